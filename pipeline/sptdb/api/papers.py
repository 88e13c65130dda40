"""Tables and pictures for papers. None of them needs a database."""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Iterable
from math import log2
from typing import TYPE_CHECKING

from sptdb.algebra.groups import group_name, order_text, structure
from sptdb.api.classifications import classify
from sptdb.api.database import read_groups
from sptdb.api.phases import PhaseLike
from sptdb.api.phases import phase as read_phase
from sptdb.errors import BadInput, quoted
from sptdb.files import PathLike
from sptdb.limits import MAX_SURVEYED_PHASES, checked_rank
from sptdb.readers.text.groups import GroupLike
from sptdb.render import tables
from sptdb.theory.multipoles.labels import label_orders
from sptdb.version import VERSION

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _some_groups(groups: Iterable[GroupLike] | str) -> list[tuple[int, ...]]:
    if not (chosen := read_groups(groups)):
        raise BadInput("give at least one group, such as Z2xZ4")
    return chosen


def table(
    groups: Iterable[GroupLike] | str,
    max_rank: int = 4,
    *,
    counts: bool = False,
    format: str = "table",
) -> str:
    """Classifications, or with `counts` their sizes, with groups down and ranks across.

    `format` is "table", "latex", "markdown", "csv" or "json".

    >>> print(table(["Z2", "Z2xZ2"], max_rank=2, format="csv"), end="")
    G,r=0,r=1,r=2
    Z2,Z1,Z2,Z2
    Z2xZ2,Z2,Z2^4,Z2^5
    """
    if format not in tables.FORMATS.values() and format != "table":
        raise BadInput(f"no format {quoted(format)}: choose table, latex, markdown, csv or json")
    chosen, ranks = _some_groups(groups), range(checked_rank(max_rank) + 1)
    cell = order_text if counts else structure
    values = [[group_name(g), *(cell(classify(g, r).factors) for r in ranks)] for g in chosen]
    command = f"sptdb table {' '.join(map(group_name, chosen))} --max-rank {ranks[-1]}"
    rows = tables.Rows(
        ["G", *(f"r={r}" for r in ranks)],
        values,
        VERSION,
        command + (" --counts" if counts else ""),
        latex_header=["$G$", *(f"$r={r}$" for r in ranks)],
    )
    written = io.StringIO()
    tables.WRITERS[format](rows, written)
    return written.getvalue()


def plot_theta(phase: PhaseLike, output: PathLike | None = None) -> Figure:
    """A phase's θ as an annotated heat map, saved as .pdf, .svg or .png if `output` is given."""
    from sptdb.render import figures

    p = read_phase(phase)
    name = p.phase_id if p.phase_id.startswith(f"{p.group}.") else f"{p.phase_id} as {p.group}"
    return figures.save(figures.theta_heat_map(p._theta, p.rank, name), output)


def plot_growth(
    groups: Iterable[GroupLike] | str, max_rank: int = 8, output: PathLike | None = None
) -> Figure:
    """The number of phases against the rank, one line for each group."""
    from sptdb.render import figures

    ranks = range(checked_rank(max_rank) + 1)
    sizes = {
        group: [sum(map(log2, classify(group, rank).factors)) for rank in ranks]
        for group in _some_groups(groups)
    }
    return figures.save(figures.growth(sizes), output)


def plot_degeneracies(group: GroupLike, rank: int, output: PathLike | None = None) -> Figure:
    """How many of a pair's phases have each edge degeneracy."""
    import numpy as np

    from sptdb.render import figures
    from sptdb.theory.multipoles import bulk

    c = classify(group, rank)
    if c.n_phases > MAX_SURVEYED_PHASES:
        raise BadInput(
            f"{quoted(c.group)} at rank {c.rank} is past this picture's limit of "
            f"{MAX_SURVEYED_PHASES:,} phases: choose a lower rank"
        )
    counts: Counter[int] = Counter()
    for indices in np.array_split(np.arange(c.n_phases), 1 + (c.n_phases >> 16)):
        labels = bulk.labels_at(label_orders(c.group.factors, c.rank), indices)
        counts.update(bulk.edge_degeneracies(c.group.factors, c.rank, labels).tolist())
    spread = figures.degeneracy_spread(dict(sorted(counts.items())), c.group.factors, c.rank)
    return figures.save(spread, output)
