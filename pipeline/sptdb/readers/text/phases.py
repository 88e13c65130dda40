"""Labels and phase IDs as people type them."""

import re
from collections.abc import Callable, Iterable
from math import comb
from numbers import Integral

from sptdb.algebra.groups import Orders, group_name, invariant_factors
from sptdb.errors import BadInput, option, quoted
from sptdb.limits import checked_rank
from sptdb.readers.text.groups import read_group
from sptdb.theory import ids
from sptdb.theory.forms import Label
from sptdb.theory.multipoles.moments import Multipoles, multipoles
from sptdb.theory.phases import StrongPhase, basis, plane_basis
from sptdb.theory.symmetry import K, R

IntegersLike = str | int | Iterable[int]

_ENTRY = "[0-9]{1,4000}"  # Python reads no longer integer
DASHES = str.maketrans("−–‐‑", "----")
# The catalog's `_unwrapped` macro has the same patterns, and one list of spellings tests both.
_INVISIBLE = re.compile(r"[\u200b-\u200f\u2060\ufeff]|\\allowbreak(\{\}| )?")
_OPENING = re.compile(r"""([\s(\[{$"'`“‘„«]|\\(texttt|mathtt|text)\{|\\\()*""")
_CLOSING_REVERSED = re.compile(r"""[.,;]?((\)\\|[\s)\]}$"'`”’“»])[.,;]?)*""")


def unwrapped(pasted: str) -> str:
    r"""An ID or a label without what comes along from a sentence, a PDF or LaTeX source.

    >>> unwrapped(r"(\texttt{Z5.r3.1–4}).")
    'Z5.r3.1-4'
    """
    text = _OPENING.sub("", _INVISIBLE.sub("", pasted).translate(DASHES), count=1)
    # From the end, as searching for a suffix takes quadratic time.
    return _CLOSING_REVERSED.sub("", text[::-1], count=1)[::-1]


def read_integers(what: str, entries: IntegersLike) -> list[int]:
    """A list of integers, from a sequence or from text with or without brackets.

    >>> read_integers("the label", "[0, 6, -1]"), read_integers("the label", "0-6-1")
    ([0, 6, -1], [0, 6, 1])
    """
    if isinstance(entries, str):
        text = unwrapped(entries)
        if re.fullmatch(rf"{_ENTRY}(-{_ENTRY})+", text):
            text = text.replace("-", ",")
        pieces = re.split(r"\s*[,;]\s*|\s+", text) if text else []
        if all(re.fullmatch(f"[-+]?{_ENTRY}", piece) for piece in pieces):
            return [int(piece) for piece in pieces]
    else:
        values = list(entries) if isinstance(entries, Iterable) else [entries]
        if all(isinstance(n, Integral) and not isinstance(n, bool) for n in values):
            return [int(n) for n in values]
    raise BadInput(f"cannot read {what} {quoted(entries)}: give whole numbers, such as 0,1,0")


def read_label(entries: IntegersLike, orders: Orders, owner: str) -> Label:
    """The entries modulo their orders. A lone 0 also stands for the empty label, as in IDs."""
    values = read_integers("the label", entries)
    if not orders and values == [0]:
        return ()
    if len(values) != len(orders):
        raise BadInput(
            f"a label of {owner} has {len(orders)} entries, not {len(values)}: "
            "give one for each generator"
        )
    return tuple(n % order for n, order in zip(values, orders, strict=True))


def exact_label(entries: IntegersLike, orders: Orders, owner: Callable[[], str]) -> Label:
    """The same, where an entry out of range is refused."""
    values = read_integers("the label", entries)
    if len(values) != len(orders):
        return read_label(values, orders, owner())
    for n, order in zip(values, orders, strict=True):
        if not 0 <= n < order:
            raise BadInput(
                f"the entry {n} is out of range for a label of {owner()}: it must be from 0 to "
                f"{order - 1}"
            )
    return tuple(values)


def read_element(entries: IntegersLike, orders: Orders) -> list[int]:
    """An element of A, as a power of each generator."""
    if len(powers := read_integers("the element", entries)) != len(orders):
        raise BadInput(
            f"an element has {len(orders)} entries, one for each row of θ, not {len(powers)}"
        )
    return powers


def read_images(
    images: str | Iterable[IntegersLike], source: Orders, target: Orders
) -> list[list[int]]:
    """A homomorphism, as the image of each generator."""
    given = split_rows(unwrapped(images)) if isinstance(images, str) else images
    rows = [read_integers("the image", row) for row in given] if isinstance(given, Iterable) else []
    if len(rows) != len(source) or any(len(row) != len(target) for row in rows):
        raise BadInput(
            f"give {len(source)} image(s), one for each factor of {group_name(source)}, "
            f"each with {len(target)} power(s), one for each factor of {group_name(target)}"
        )
    for i, (n, row) in enumerate(zip(source, rows, strict=True), 1):
        if any(n * c % m for c, m in zip(row, target, strict=True)):
            raise BadInput(
                f"this is no homomorphism: generator {i} of {group_name(source)} has order {n}, "
                f"but {n} times its image {quoted(row)} is not 0 in {group_name(target)}"
            )
    return rows


def split_rows(matrix: str) -> list[str]:
    """The rows of "0,1; 1,0", of "[[0,1],[1,0]]" with any brackets, or one to a line."""
    return re.split(r"[])}][\s,;]*[\[({]|;\s*|(?<!,)\n\s*", matrix.strip("[](){} \n"))


def looks_like_id(text: object) -> bool:
    return isinstance(text, str) and bool(re.match(ids.START, unwrapped(text), re.I | re.S))


def plane_multipoles(group: Orders, rank: int) -> Multipoles:
    from sptdb.theory.cohomology.planes import require_small

    require_small([comb(rank + 2, 2)])  # before a huge symmetry is made
    return multipoles(group, rank, 2)


def read_phase_id(text: str) -> StrongPhase:
    """A phase has one ID, so no other spelling is converted.

    >>> read_phase_id("Z2xZ4.r1.0-1-0-3").label
    (0, 1, 0, 3)
    """
    if (parts := ids.parts(unwrapped(text))) is None:
        raise BadInput(
            f"cannot read the phase {quoted(text)}: give an ID such as Z2xZ4.r2.0-1-0-0-1, "
            f"or a group with {option('rank')} and {option('label')}"
        )
    group, rank, entries = read_group(parts.group), checked_rank(parts.rank), parts.entries
    name, symmetry = group_name(invariant_factors(group)), multipoles(group, rank)
    if parts.group.lower().replace("×", "x") != name.lower():
        cause = f"IDs call this group {name}"
    elif parts.dimension == 2:
        return _in_the_plane(text, plane_multipoles(group, rank), entries)
    else:
        label = read_label(entries, orders := basis(symmetry).orders, f"{name} at rank {rank}")
        if not label or list(label) == entries:
            phase = StrongPhase(symmetry, label)
            return _with_reversals(text, symmetry, phase, parts) if parts.signs else phase
        n, order = next((n, d) for n, d in zip(entries, orders, strict=True) if n >= d)
        cause = f"the entry {n} is out of range (it must be below {order})"
    hint = f"; for that label give {group_name(group)} {option('rank', rank)} "
    hint = "" if parts.signs or parts.dimension == 2 else hint + option("label", entries)
    raise BadInput(f"{quoted(text)} is not a phase ID: {cause}{hint}")


def read_theta_id(text: str) -> tuple[Orders, int, Label]:
    """The group, rank and label, where only a chain with no reversal will do."""
    own = (phase := read_phase_id(text)).symmetry
    if not (isinstance(own, Multipoles) and own.is_plain):
        kind, hint = "in the plane", ""
        if own.reversals:
            theta = ids.phase_id(phase.without_reversals())
            kind, hint = (
                "with reversals",
                f"; its θ alone is {theta}, which a sweep has as theta_id",
            )
        raise BadInput(
            f"{quoted(text)} is a phase {kind}, and only those of a chain with no reversal will "
            f"do here: `sptdb phase` describes it{hint}",
            "chains-only",
        )
    return own.group, own.rank, phase.label


def _in_the_plane(text: str, symmetry: Multipoles, entries: list[int]) -> StrongPhase:
    phases = plane_basis(symmetry)
    if len(entries) != (count := len(phases.leading) or 1):
        cause = f"it must have {count} level(s), not {len(entries)}"
    else:
        phase = StrongPhase(symmetry, phases.with_leading(entries) if phases.leading else ())
        if ids.leading_levels(phase) == entries:
            return phase
        cause = "no phase has those levels"
    raise BadInput(
        f"{quoted(text)} is not a phase ID: {cause}; `classify`, with {option('dimension', 2)}, "
        "lists the generating phases"
    )


def _with_reversals(
    text: str, plain: Multipoles, theta: StrongPhase, parts: ids.Parts
) -> StrongPhase:
    from sptdb.theory.cohomology.signs import Indices, tested

    def refusal(cause: str) -> BadInput:
        return BadInput(
            f"{quoted(text)} is not a phase ID: {cause}; `classify`, with {option(K)} or "
            f"{option(R)}, lists the generating phases"
        )

    if any(len(ways) != len(plain.group) for ways in parts.ways.values()):
        raise refusal(f"a reversal has a k or an i for each of the {len(plain.group)} factor(s)")
    symmetry = plain.reversed(**parts.ways)
    if any(list(own) != parts.ways[name] for name, own in symmetry.ways.items()):
        raise refusal("to invert a factor of order 1 or 2 is to keep it, and IDs write k")
    signs = dict.fromkeys(elements := tested(symmetry), ()) | parts.signs
    for name, own in signs.items():
        if len(own) != (count := len(elements.get(name, ()))):
            raise refusal(f"its part {ids.MARKS[name]} must have {count} sign(s), not {len(own)}")
    if (phase := StrongPhase.find(symmetry, Indices(symmetry, theta.theta.entries, signs))) is None:
        raise refusal("no one phase with these reversals has that θ and those signs")
    return phase
