"""Classifications and phases as text for people."""

from collections.abc import Sequence
from decimal import Decimal

from sptdb.algebra.groups import Orders, group_name, invariant_factors, order_text, structure
from sptdb.render.tables import aligned
from sptdb.theory.forms import Form
from sptdb.theory.multipoles.labels import coordinates, generator_name
from sptdb.theory.multipoles.moments import ring_period
from sptdb.theory.multipoles.templates import template

_MOST_GENERATORS = 12
_WIDEST_TEMPLATE = 9
_WIDEST_THETA = 24
_LONGEST = 200


def integer(n: int) -> str:
    """Any integer in decimal; `str` refuses past 4,300 digits."""
    return f"{Decimal(n):f}"


def shortened(text: str, full: bool = False) -> str:
    if full or len(text) <= _LONGEST:
        return text
    unit = "digits" if text.isdigit() else "characters"
    return f"{text[:40]}...{text[-20:]} ({len(text):,} {unit}; --full shows all)"


def listed(entries: Sequence[int]) -> str:
    return f"[{','.join(map(str, entries))}]"


def fields(pairs: Sequence[tuple[str, str]]) -> list[str]:
    return aligned(pairs, [False, False], "  ")


def grid(corner: str, names: Sequence[str], cells: Sequence[Sequence[str]]) -> list[str]:
    rows = [[corner, *names], *([name, *row] for name, row in zip(names, cells, strict=True))]
    return aligned(rows, [True] * (len(names) + 1), "    ")


def classification(group: Orders, rank: int, factors: Orders, full: bool) -> str:
    name, generators = shortened(group_name(group), full), coordinates(group, rank)
    facts = [
        ("phases", shortened(order_text(factors), full)),
        ("generators", f"{len(generators):,}"),
        ("ring period", shortened(integer(ring_period(group, rank)), full)),
    ]
    if group_name(invariant_factors(group)) != group_name(group):
        facts.append(("name in IDs", shortened(group_name(invariant_factors(group)), full)))
    lines = [f"C^({rank})({name}) = {shortened(structure(factors), full)}", *fields(facts)]
    shown = generators if full else generators[:_MOST_GENERATORS]
    tabulated = full or rank < _WIDEST_TEMPLATE
    for position, c in enumerate(shown):
        lines += [""] * (tabulated or position == 0)
        lines.append(
            f"generator {position}: {generator_name(c, rank)}, (i, j, a) = ({c.i}, {c.j}, {c.a}), "
            f"order {c.order}"
        )
        if tabulated:
            cells = [list(map(str, row)) for row in template(rank, c.i == c.j, c.a)]
            lines.append(f"  θ_(g{c.i},g{c.j})(k,l) in units of 1/{c.order} turn")
            lines += grid("k\\l", [str(k) for k in range(rank + 1)], cells)
    if len(shown) < len(generators):
        lines += [
            "",
            f"... and {len(generators) - len(shown):,} more generators (--full shows all)",
        ]
    elif generators and not tabulated:
        lines += ["", "The θ tables are left out (--full shows them)."]
    note = (
        "Papers that count translation as a symmetry get a further factor G: the charge per site."
    )
    return "\n".join([*lines, "", note])


def moment_names(group: Orders, rank: int) -> list[str]:
    return [f"g{i + 1}({k})" for i in range(len(group)) for k in range(rank + 1)]


def theta(form: Form, names: Sequence[str], full: bool) -> list[str]:
    if len(names) > _WIDEST_THETA and not full:
        return [f"θ is {len(names)}×{len(names)}: --full or --json shows it."]
    return ["θ in turns: X_row X_column = exp(2πiθ) X_column X_row", *grid("", names, form.texts())]


def equivalence(first: str, second: str, automorphism: Sequence[Sequence[int]] | None) -> str:
    if automorphism is None:
        return f"{first} and {second} are not equivalent: no relabelling of G joins them."
    images = (
        " ".join(f"g{j}" + (f"^{n}" if n > 1 else "") for j, n in enumerate(row, 1) if n) or "1"
        for row in automorphism
    )
    lines = (f"  g{i} → {image}" for i, image in enumerate(images, 1))
    return "\n".join([f"{first} is equivalent to {second}, by the new generators", *lines])
