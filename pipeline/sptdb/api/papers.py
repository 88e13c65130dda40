"""Tables and pictures for papers. None of them needs a database."""

from __future__ import annotations

import io
from collections.abc import Iterable
from typing import TYPE_CHECKING

from sptdb.api.any_phase import AnyPhase
from sptdb.api.classifications import classify, surveyable
from sptdb.api.database import read_groups
from sptdb.api.phases import Phase, PhaseLike
from sptdb.api.realisation import any_phase
from sptdb.errors import BadInput, quoted
from sptdb.files import PathLike
from sptdb.limits import checked_rank
from sptdb.readers.text.groups import GroupLike
from sptdb.render import papers, tables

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
    rows = papers.classifications(
        [(g, [classify(g, r).factors for r in ranks]) for g in chosen], counts
    )
    written = io.StringIO()
    tables.WRITERS[format](rows, written)
    return written.getvalue()


def plot_theta(phase: AnyPhase | PhaseLike, output: PathLike | None = None) -> Figure:
    """A phase's θ as an annotated heat map, saved as .pdf, .svg or .png if `output` is given."""
    from sptdb.render import figures

    p = any_phase(phase)
    is_retyped = isinstance(p, Phase) and p != p.canonical()
    name = f"{p} as {p._keys()['group']}" if is_retyped else str(p)
    return figures.save(figures.theta_heat_map(p._phase, name), output)


def plot_growth(
    groups: Iterable[GroupLike] | str, max_rank: int = 8, output: PathLike | None = None
) -> Figure:
    """The number of phases against the rank, one line for each group."""
    from sptdb.render import figures

    ranks = range(checked_rank(max_rank) + 1)
    sizes = {g: [classify(g, rank).factors for rank in ranks] for g in _some_groups(groups)}
    return figures.save(figures.growth(sizes), output)


def plot_degeneracies(group: GroupLike, rank: int, output: PathLike | None = None) -> Figure:
    """How many of a pair's phases have each edge degeneracy."""
    from sptdb.render import figures
    from sptdb.theory.multipoles.bulk import degeneracy_counts

    pair = surveyable(group, rank)
    counts = degeneracy_counts(pair.group.factors, pair.rank)
    return figures.save(figures.degeneracy_spread(counts, pair.group.factors, pair.rank), output)
