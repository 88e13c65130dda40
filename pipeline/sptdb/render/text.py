"""Classifications and phases as text for people."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from math import prod
from typing import TYPE_CHECKING, Any

from sptdb.algebra.groups import Orders, group_name, invariant_factors, order_text, structure
from sptdb.errors import option
from sptdb.limits import MAX_SURVEYED_PHASES
from sptdb.render import symbols
from sptdb.render.tables import aligned, cell_text
from sptdb.theory.forms import Form
from sptdb.theory.multipoles import counts
from sptdb.theory.multipoles.labels import coordinates, generator_name, label_orders
from sptdb.theory.multipoles.moments import ring_period
from sptdb.theory.multipoles.properties import denominator_factors, numerator_factors
from sptdb.theory.multipoles.responses import response_period
from sptdb.theory.multipoles.templates import template

if TYPE_CHECKING:
    from sptdb.chains.sites import SiteSymmetry

_MOST_GENERATORS = 12
_MOST_ORBITS = 40
_MOST_DEGENERACIES = 12
_MOST_MOMENTS = 500  # past this, the fractional formula has too many factors to list at once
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
    return f"{text[:40]}...{text[-20:]} ({len(text):,} {unit}; {option('full', True)} shows all)"


def more(count: int) -> str:
    return f"... and {count:,} more ({option('full', True)} shows all)"


def listed(entries: Sequence[int]) -> str:
    return f"[{','.join(map(str, entries))}]"


def fields(pairs: Sequence[tuple[str, str]]) -> list[str]:
    return aligned(pairs, [False, False], "  ")


def grid(corner: str, names: Sequence[str], cells: Sequence[Sequence[str]]) -> list[str]:
    rows = [[corner, *names], *([name, *row] for name, row in zip(names, cells, strict=True))]
    return aligned(rows, [True] * (len(names) + 1), "    ")


def classification(
    group: Orders, rank: int, factors: Orders, spread: counts.Spread | None, full: bool
) -> str:
    name, generators = shortened(group_name(group), full), coordinates(group, rank)
    facts = [
        ("phases", shortened(order_text(factors), full)),
        ("generators", f"{len(generators):,}"),
        ("ring period", shortened(integer(ring_period(group, rank)), full)),
        ("response period", shortened(integer(response_period(group, rank)), full)),
    ]
    if full or len(group) * (rank + 1) <= _MOST_MOMENTS:
        above, below = numerator_factors(group, rank), denominator_factors(group, rank)
        fraction = f"({structure(above)}) / ({structure(below)})"
        facts.append(("fractional formula", shortened(fraction, full)))
    if group_name(invariant_factors(group)) != group_name(group):
        facts.append(("name in IDs", shortened(group_name(invariant_factors(group)), full)))
    lines = [f"C^({rank})({name}) = {shortened(structure(factors), full)}", *fields(facts)]
    shown = generators if full else generators[:_MOST_GENERATORS]
    tabulated = full or rank < _WIDEST_TEMPLATE
    for position, c in enumerate(shown):
        if tabulated or position == 0:
            lines.append("")
        lines.append(
            f"generator {position}: {generator_name(c, rank)}, (i, j, a) = ({c.i}, {c.j}, {c.a}), "
            f"order {c.order}"
        )
        if tabulated:
            cells = [list(map(str, row)) for row in template(rank, c.i == c.j, c.a)]
            lines.append(f"  θ_(g{c.i},g{c.j})(k,l) in units of 1/{c.order} turn")
            lines += grid("k\\l", [str(k) for k in range(rank + 1)], cells)
    if len(shown) < len(generators):
        lines += ["", more(len(generators) - len(shown))]
    elif generators and not tabulated:
        lines += ["", f"The θ tables are left out ({option('full', True)} shows them)."]
    note = (
        "Papers that count translation as a symmetry get a further factor G: the charge per site."
    )
    return "\n".join([*lines, "", note, "", *_counts(group, rank, spread, full)])


def _counts(group: Orders, rank: int, spread: counts.Spread | None, full: bool) -> list[str]:
    facts = [
        (f"extend to rank {rank + 1}", order_text(counts.extending(group, rank))),
        ("mirror symmetric", order_text(counts.mirror_symmetric(group, rank))),
    ]
    shown = list(islice((spread or {}).items(), None if full else _MOST_DEGENERACIES))
    facts += [(f"edge degeneracy {degeneracy}", integer(n)) for degeneracy, n in shown]
    if spread is None:
        is_near = counts.parts_to_list(group, rank, MAX_SURVEYED_PHASES) is not None
        advice = f" ({option('full', True)} counts them)" if is_near else ""
        facts.append(("by edge degeneracy", "not counted" + advice))
    lines = fields([(name, shortened(value, full)) for name, value in facts])
    left = len(spread or ()) - len(shown)
    return [
        "Numbers of phases (our own counts, not the paper's):",
        *lines,
        *([more(left)] if left else []),
    ]


def theta(form: Form, names: Sequence[str], full: bool) -> list[str]:
    if len(names) > _WIDEST_THETA and not full:
        return [f"θ is {len(names)}×{len(names)}: {option('full', True)} shows it."]
    return ["θ in turns: X_row X_column = exp(2πiθ) X_column X_row", *grid("", names, form.texts())]


def _ways(given: object) -> str:
    return ",".join(re.findall(r"\w+", str(given)))


def phase(symmetry: SiteSymmetry, form: Form, facts: Mapping[str, Any], full: bool) -> str:
    """A multipole phase."""
    shown = [
        *(("name", name) for name in facts["names"]),
        ("group", facts["group"]),
        ("rank", str(facts["rank"])),
        *((name.replace("_", " "), _ways(facts[name])) for name, _ in symmetry.ways),
        ("label", listed(facts["label"])),
        ("θ alone", facts["theta_id"] if symmetry.ways else None),
        ("order under stacking", integer(facts["phase_order"])),
        ("edge degeneracy", integer(facts["edge_degeneracy"])),
        ("ring period", integer(facts["ring_period"])),
        ("restricts to", facts["restricted_id"]),
        (
            f"extends to rank {facts['rank'] + 1}",
            {True: "yes", False: "no"}.get(facts.get("extends", "")),
        ),
        ("mirror image", facts.get("mirror_id")),
        ("complex conjugate", facts["conjugate_id"]),
    ]
    lines = fields([(name, shortened(value, full)) for name, value in shown if value])
    table = theta(form, symbols.plain(symmetry), full)
    return "\n".join([facts["phase_id"] or "A phase with no ID", *lines, "", *table])


def orbits(
    group: Orders, rank: int, count: int, rows: Iterable[Mapping[str, Any]], full: bool
) -> str:
    shown = [list(map(cell_text, r.values())) for r in islice(rows, None if full else _MOST_ORBITS)]
    header = ["representative", "label", "size", "order", "edge degeneracy"]
    lines = [
        f"{shortened(group_name(group), full)} at rank {rank}: "
        f"{prod(label_orders(group, rank)):,} phase(s) in {count:,} orbit(s) of Aut(G)",
        *aligned([header, *shown], [False, False, True, True, True], "  "),
    ]
    return "\n".join(lines + [more(count - len(shown))] * (count > len(shown)))


def word(names: Sequence[str], powers: Sequence[int]) -> str:
    pairs = zip(names, powers, strict=True)
    return " ".join(name + (f"^{n}" if n > 1 else "") for name, n in pairs if n) or "1"


def equivalence(first: str, second: str, automorphism: Sequence[Sequence[int]] | None) -> str:
    if automorphism is None:
        return f"{first} and {second} are not equivalent: no relabelling of G joins them."
    images = (word([f"g{j + 1}" for j in range(len(row))], row) for row in automorphism)
    lines = (f"  g{i} → {image}" for i, image in enumerate(images, 1))
    return "\n".join([f"{first} is equivalent to {second}, by the new generators", *lines])
