"""Classifications, phases, responses and models as displayed mathematics."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from sptdb.algebra.groups import Orders
from sptdb.render import OWN, latex, symbols
from sptdb.render.latex.layout import COLUMN, HELD, SPACED, Formula, table, width, wrapped
from sptdb.theory.multipoles.labels import coordinates
from sptdb.theory.multipoles.templates import template
from sptdb.theory.symmetry import BOTH, K, R

if TYPE_CHECKING:
    from sptdb.chains.pauli import Word
    from sptdb.chains.sites import SiteSymmetry
    from sptdb.chains.stabilizers import PauliChain
    from sptdb.theory.cohomology.braiding import Braiding
    from sptdb.theory.cohomology.signs import Indices
    from sptdb.theory.phases import StrongPhase
    from sptdb.theory.responses import RingResponse

_LEAD_WIDTH = 22  # of what opens an operator's line
_REVERSALS = {K: "K", R: "R"}
_SIDES = (("Left", "ge"), ("Right", "le"))

Edge = tuple[int, Sequence["Word"]]  # the chain's end site, and each generator's operator there


def _group(before: str, orders: Orders, after: str = "") -> list[str]:
    """A piece for each power, so that a line may break before any ×."""
    return re.split(r"(?=\\times)", before + latex.group(orders) + after)


def _held(pieces: Iterable[str]) -> list[str]:
    return [line + HELD for line in wrapped(pieces)]


def _id(phase_id: str) -> list[str]:
    parts = re.findall(r".{1,43}$|.{0,42}[-.x]|.{43}", phase_id)  # 43 letters fill a column
    return [rf"\texttt{{{part}}}{HELD}" for part in parts]


def _unit(radians: bool) -> tuple[str, str]:
    """The factor before θ in an exponent, and θ's unit."""
    return ("i", "radians") if radians else (r"2\pi i", "turns")


def angle(turns: Fraction, radians: bool) -> str:
    above, below = map(str, (2 * turns if radians else turns).as_integer_ratio())
    if radians and turns:
        above = ("" if above == "1" else above) + r"\pi"
    return above if below == "1" else rf"\frac{{{above}}}{{{below}}}"


def classification(group: Orders, rank: int, factors: Orders) -> Formula:
    left = _group(rf"\mathcal{{C}}^{{({rank})}}(", group, ")")
    return Formula(_held(left + _group(r"\cong", factors)))


def groups(
    symmetry: SiteSymmetry,
    named: Mapping[str, Orders],
    phases: Sequence[tuple[StrongPhase, str | None]],
    radians: bool,
) -> Formula:
    """The symmetry and its groups of phases, and then these phases with their IDs."""
    lines = heading(symmetry, None)
    for name, orders in named.items():
        lines += _held(_group(rf"\text{{{name}}}\cong", orders))
    for own, phase_id in phases:
        lines[-1] = lines[-1].removesuffix(HELD).removesuffix(SPACED) + SPACED
        lines += [*(_id(phase_id) if phase_id else []), *_invariants(symmetry, own, radians)]
    return marked(lines)


def marked(lines: Sequence[str]) -> Formula:
    """As our own computation."""
    return Formula([f"% {OWN}\n{lines[0]}", *lines[1:]])


def basis(group: Orders, rank: int, factors: Orders, ids: Sequence[str], radians: bool) -> Formula:
    """The classification, then each generator's ID and its one nonzero block of θ."""
    lines = list(classification(group, rank, factors).lines)
    if ids:
        g, h = "X_g^{(k)}", "X_h^{(l)}"
        relation = rf"{g}{h}=e^{{{_unit(radians)[0]}\theta_{{g,h}}(k,l)}}{h}{g}"
        lines.append(relation + SPACED)
    ranks = [str(k) for k in range(rank + 1)]
    for phase_id, (i, j, a, order) in zip(ids, coordinates(group, rank), strict=True):
        unit = rf"2\pi/{order}\text{{ radians}}" if radians else rf"1/{order}\text{{ turn}}"
        title = rf"\theta_{{g_{{{i}}},g_{{{j}}}}}(k,l)\text{{ in units of }}{unit}"
        cells = [list(map(str, row)) for row in template(rank, i == j, a)]
        lines += [*_id(phase_id), title + HELD]
        lines += table(r"k\backslash l", ranks, cells, rank + 1, is_tall=False)
    return Formula(lines)


def heading(symmetry: SiteSymmetry, phase_id: str | None) -> list[str]:
    lines = _id(phase_id) if phase_id else []
    # A label of Z4×Z6 is not the ID's label, and θ refers to the factors as typed.
    if symmetry.rank is not None:
        lines += _held(_group("G=", symmetry.group, rf",\quad r={symmetry.rank}"))
    else:
        lines += _held(_group("A=", symmetry.orders))
    for name, ways in symmetry.ways:
        images = [f"g_{{{i}}}" + ("^{-1}" if way < 0 else "") for i, way in enumerate(ways, 1)]
        title = rf"\text{{{name.replace('_', ' ')} }}{_REVERSALS[name]}\colon "
        first, *rest = (rf"g_{{{i}}}\mapsto {image}" for i, image in enumerate(images, 1))
        lines += _held([title, first, *(rf",\ {each}" for each in rest)])
    if symmetry.algebra.dimension == 2:
        lines.append(rf"\text{{square lattice}}{HELD}")
    return lines


def phase(symmetry: SiteSymmetry, own: StrongPhase, phase_id: str | None, radians: bool) -> Formula:
    lines = [*heading(symmetry, phase_id), *_invariants(symmetry, own, radians)]
    return Formula(lines) if own.symmetry.is_plain else marked(lines)


def _invariants(symmetry: SiteSymmetry, own: StrongPhase, radians: bool) -> list[str]:
    if own.symmetry.dimension == 2:
        return _braiding(own.invariants, symbols.generators(symmetry), radians)
    factor, unit = _unit(radians)
    lines = [rf"X_aX_b=e^{{{factor}\theta_{{ab}}}}X_bX_a,\quad\theta\text{{ in {unit}}}{HELD}"]
    if names := symbols.generators(symmetry):
        cells = own.theta.spelled(lambda turns: angle(turns, radians))
        lines += table(r"a\backslash b", names, cells, symbols.block_size(symmetry), is_tall=True)
    return lines + _signs(own.invariants, names) if symmetry.ways else lines


def _braiding(braiding: Braiding, names: Sequence[str], radians: bool) -> list[str]:
    lines = [
        rf"\Theta({','.join(names[p] for p in fluxes)})={angle(turns, radians)}"
        for fluxes, turns in braiding.turns.items()
    ]
    title = rf"\text{{the nonzero }}\Theta\text{{, in {_unit(radians)[1]}:}}{HELD}"
    return [title, *lines] if lines else [r"\Theta=0"]


def _signs(indices: Indices, names: Sequence[str]) -> list[str]:
    from sptdb.theory.cohomology.signs import tested

    lines = []
    for name, elements in tested(indices.symmetry).items():
        for a, sign in zip(elements, indices.signs[name], strict=True):
            word = [rf"X_{{{names[p]}}}" + (f"^{{{c}}}" if c > 1 else "") for p, c in a]
            value = "-1" if sign else "+1"
            if name == BOTH:
                lines += wrapped(["[X_RX_K,", *word, f"]={value}"])
            elif word:
                lines += wrapped(["(", *word, f"X_{_REVERSALS[name]})^2={value}"])
            else:
                lines.append(f"X_{_REVERSALS[name]}^2={value}")
    return lines


def response(
    symmetry: SiteSymmetry, ring: RingResponse, phase_id: str | None, radians: bool
) -> Formula:
    """A_L, with any generator that is not one of A's spelled out, and θ on A × A_L."""
    factor, unit = _unit(radians)
    lines, names = heading(symmetry, phase_id), symbols.generators(symmetry)
    sites = ring.length * symmetry.cell
    lines += _held([rf"L={sites},\quad ", *_group(r"A_L\cong ", ring.kept_factors)])
    header = []
    for name, element in zip(symbols.kept(ring.kept.generators), ring.kept.generators, strict=True):
        if name is None:
            header.append(names[element[0][0]])
            continue
        header.append(f"u_{{{name}}}")
        first, *others = (f"{c if c > 1 else ''}{names[p]}" for p, c in element)
        lines += _held([f"{header[-1]}={first}", *(f"+{term}" for term in others)])
    if header:
        relation = rf"U_a\to e^{{{factor}\theta_{{ba}}}}U_a\text{{ under a flux }}b"
        lines += [relation + HELD, rf"\theta_{{ba}}\text{{ in {unit}}}{HELD}"]
        cells = [[angle(turns, radians) for turns in row] for row in ring.charges]
        lines += table(r"b\backslash a", names, cells, symbols.block_size(symmetry), True, header)
    return Formula(lines)


def _subscript(chain: PauliChain, factor: int, site: int, is_bulk: bool) -> str:
    numbered = f"{factor + 1}," if len(chain.group) > 1 else ""
    origin = "x" if chain.cell == 1 else f"{chain.cell}x"
    return numbered + (origin + (f"{site:+}" if site else "") if is_bulk else str(site))


def letters(chain: PauliChain, word: Word, is_bulk: bool = False) -> list[str]:
    found = [latex.letter(kind, _subscript(chain, i, x, is_bulk), n) for kind, i, x, n in word]
    return found or ["1"]


def factor(turns: Fraction) -> list[str]:
    if turns.denominator <= 2:
        return ["-"] * turns.numerator
    above, below = (2 * turns).as_integer_ratio()
    return [rf"e^{{{above if above != 1 else ''}\pi i/{below}}}"]


def equation(name: str, pieces: Iterable[str], indent: int, lead: str = r"\times") -> Iterator[str]:
    """Aligned lines. `lead` opens each after the first, and `indent` is the widest name's width."""
    for n, line in enumerate(wrapped(pieces, COLUMN - indent - _LEAD_WIDTH, " ")):
        yield (rf"&\quad{lead} " if n else f"{name}&=") + line


def _site(chain: PauliChain) -> list[str]:
    """How G and the reversals act on the site 0, unless that is as G's shifts alone."""
    from sptdb.chains.pauli import Term

    def spelled(term: Term) -> str:
        return " ".join(factor(term.phase) + letters(chain, term.word))

    lines = []
    for i, g in enumerate([] if chain.has_plain_sites else chain.onsite, 1):
        lines.append(f"g_{{{i},0}}&={spelled(Term.of(g))}")
    for reversal in chain.reversals.values():
        name = _REVERSALS[R if reversal.is_reflection else K]
        lines += [f"{name}({spelled(a)})&={spelled(b)}" for a, b in reversal.written()]
    return lines


def model(chain: PauliChain, symmetry: SiteSymmetry, edges: Sequence[Edge]) -> Formula:
    """With the left edge and the right, or with neither."""
    from sptdb.chains.graph import GraphChain

    count = len(chain.group)
    if isinstance(chain, GraphChain):
        places = [divmod(place, count) for place in range(len(chain.written))]
        subscripts, is_numbered = [_subscript(chain, i, x, True) for x, i in places], count > 1
    else:
        is_numbered = len(chain.written) > 1
        subscripts = [f"{n + 1},x" if is_numbered else "x" for n in range(len(chain.written))]
    names = [latex.letter("S", subscript, 1) for subscript in subscripts]
    indent = max(24, *map(width, names))  # an edge operator's name takes 24
    total = r"\sum_{i,x}(S_{i,x}" if is_numbered else r"\sum_x(S_{x}"
    lines = [rf"H&=-{total}+\mathrm{{h.c.}}){HELD}"]
    for name, term in zip(names, chain.written, strict=True):
        pieces = factor(term.phase) + letters(chain, term.word, is_bulk=True)
        lines += equation(name, pieces, indent)
    lines += _site(chain)
    for (side, bound), (site, words) in zip(_SIDES, edges, strict=False):
        lines[-1] += SPACED
        title = rf"&\text{{{side} edge, }}x\{bound} {site}\text{{, up to phase factors:}}"
        lines.append(title + HELD)
        for symbol, word in zip(symbols.edge_operators(symmetry, side[0]), words, strict=True):
            lines += equation(symbol, letters(chain, word), indent)
    if chain.reversals:
        lines[0] = f"% {OWN}\n{lines[0]}"
    return Formula(lines, is_aligned=True)
