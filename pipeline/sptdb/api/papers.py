"""Tables and pictures for papers. None of them needs a database."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from sptdb.algebra.groups import Orders
from sptdb.api import realisation
from sptdb.api.classifications import classify
from sptdb.api.groups import Group
from sptdb.api.outputs import replacing
from sptdb.api.realisation import PhaseLike, classified
from sptdb.errors import BadInput, option, quoted
from sptdb.files import PathLike
from sptdb.limits import MAX_COUNTED_BITS, MAX_SURVEYED_PHASES, checked_rank
from sptdb.readers.symmetry import WaysLike
from sptdb.readers.text.general_groups import read_general_group
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.render import citation, papers, tables
from sptdb.theory.multipoles.closed_form import GeneralGroup, general_form, letters

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Read = TypeVar("_Read")


def _some_groups(
    groups: Iterable[GroupLike] | str, read: Callable[[GroupLike], _Read]
) -> list[_Read]:
    if not (chosen := [read(g) for g in ([groups] if isinstance(groups, str | Group) else groups)]):
        raise BadInput("give at least one group, such as Z2xZ4")
    return chosen


def _checked_format(name: str) -> str:
    if name not in tables.FORMATS.values() and name != "table":
        raise BadInput(f"no format {quoted(name)}: choose table, latex, markdown, csv or json")
    return name


def table(
    groups: Iterable[GroupLike] | str,
    max_rank: int | None = None,
    *,
    counts: bool = False,
    format: str = "table",
    time_reversal: WaysLike = None,
    reflection: WaysLike = None,
    dimension: int = 1,
    only: str | None = None,
    longtable: bool = True,
) -> str:
    """Classifications, or with `counts` their sizes, with groups down and ranks across.

    `format` is "table", "latex", "markdown", "csv" or "json". A group's orders may be letters, as
    in "ZN" and "ZNxZM", which gives the general formula. The reversals and `dimension` are as
    for `classify`. They give a group several rows, of which `only` picks one, such as "strong".
    Their formulas are fitted and not proved, and the table says on which orders they were checked.
    By default the ranks go to 4, or in two dimensions to 2.

    >>> print(table(["Z2", "Z2xZ2"], max_rank=2, format="csv"), end="")
    G,r=0,r=1,r=2
    Z2,Z1,Z2,Z2
    Z2xZ2,Z2,Z2^4,Z2^5
    """
    last = (2 if dimension == 2 else 4) if max_rank is None else checked_rank(max_rank)
    style, ranks = _checked_format(format), range(last + 1)
    more: dict[str, Any] = {"time_reversal": time_reversal, "reflection": reflection}
    more = {name: words for name, words in more.items() if words not in (None, "none")}
    more |= {} if dimension == 1 else {"dimension": dimension}
    if only is not None and not more:
        raise BadInput(
            f"{option('only')} picks one of the rows that a reversal or {option('dimension', 2)} "
            "gives: without those a group has one row"
        )
    lines: list[papers.Line] = []
    for group in _some_groups(groups, read_general_group):
        if more:
            lines += _solved_lines(group, ranks, more, only)
        else:
            lines.append(papers.Line(group, [general_form(group, r) for r in ranks]))
    typed = {name: _spelled(value) for name, value in more.items()}
    typed |= {} if only is None else {"only": lines[0].kind}
    return papers.classifications(lines, counts, typed, style, longtable)


def _solved_lines(
    group: GeneralGroup, ranks: range, more: dict[str, Any], only: str | None
) -> Iterator[papers.Line]:
    """With a reversal or in the plane, where there is no closed form."""
    from sptdb.theory.formulas import checked_values, fitted

    @cache
    def solved(orders: GeneralGroup) -> list[dict[str, Orders]]:
        # The highest rank first, as it may be past a limit.
        return [classified({"group": orders, "rank": r, **more})._groups for r in ranks[::-1]][::-1]

    def by_rank(kind: str, orders: GeneralGroup) -> list[Orders]:
        return [found[kind] for found in solved(orders)]

    if letters(group) and len(set(group) - {1}) > 2:
        raise BadInput(
            f"with a reversal or in two dimensions, a formula takes two different orders at most, "
            f"as in ZNxZM, and {papers.name(group)} has more"
        )
    for kind in _kinds(list(solved((1,) * len(group))[0]), only):
        if not letters(group):
            yield papers.Line(group, [(found, {}) for found in by_rank(kind, group)], kind)
        elif cases := fitted(group, partial(by_rank, kind)):
            for parities, formulas in cases.items():
                yield papers.Line(group, formulas, kind, parities, checked_values(group))
        else:
            raise BadInput(
                f"no formula was found for the row {kind} of {papers.name(group)} to rank "
                f"{ranks[-1]}, even by parity: give numbers for the letters, a lower "
                f"{option('max_rank')}, or another row with {option('only')}"
            )


def _kinds(known: list[str], only: str | None) -> list[str]:
    if only is None:
        return known
    if (kind := str(only).strip().lower()) not in known:
        raise BadInput(f"this table has no row {quoted(only)}: choose from {', '.join(known)}")
    return [kind]


def _spelled(value: object) -> str:
    """A keyword that `classify` has accepted, as one word of a command."""
    words = ",".join(re.findall(r"\w+", str(value).lower()))
    return re.sub(r"(keep|invert)\b", r"\1s", words)


def theta_table(rank: int, *, format: str = "table", longtable: bool = True) -> str:
    """The paper's Table 1 at any rank: θ(k,l) from its last column, for two factors and for one.

    >>> print(theta_table(1), end="")
    factors  k  l=0         l=1
    -------  -  ----------  ---------
    gh       0  0           θ_gh(0,1)
    gh       1  -θ_gh(0,1)  θ_gh(1,1)
    gg       0  0           θ_gg(0,1)
    gg       1  -θ_gg(0,1)  0
    """
    return papers.theta(checked_rank(rank), _checked_format(format), longtable)


def cite() -> str:
    """BibTeX for the paper and for this version of sptdb."""
    return citation.bibtex()


def _drawn(draw: Callable[[], Figure], output: PathLike | None, force: bool) -> Figure:
    from sptdb.render import figures

    if output is None:
        return draw()
    kind = Path(output).suffix.lower()[1:]
    if kind not in ("pdf", "svg", "png"):
        raise BadInput(f"cannot draw {quoted(output)}: end the name in .pdf, .svg or .png")
    with replacing(output, force) as scratch:
        scratch.write_bytes(figures.picture(figure := draw(), kind))
    return figure


def plot_theta(
    phase: PhaseLike, output: PathLike | None = None, *, ax: Axes | None = None, force: bool = False
) -> Figure:
    """A phase's θ as an annotated heat map, saved as .pdf, .svg or .png if `output` is given.

    With `ax`, each plot draws in those axes, and returns and saves the figure that holds them.
    """
    from sptdb.render import figures

    def draw() -> Figure:
        p = realisation.phase(phase)
        is_retyped = p._sites.rank is not None and p.group.factors != p.group.invariant_factors
        return figures.theta_heat_map(p._sites, p._theta, str(p), is_retyped, ax)

    return _drawn(draw, output, force)


def plot_growth(
    groups: Iterable[GroupLike] | str,
    max_rank: int = 8,
    output: PathLike | None = None,
    *,
    ax: Axes | None = None,
    force: bool = False,
) -> Figure:
    """The number of phases against the rank, one line for each group."""
    from sptdb.render import figures

    def draw() -> Figure:
        ranks, chosen = range(checked_rank(max_rank) + 1), _some_groups(groups, read_group)
        return figures.growth(
            {g: [classify(g, rank).factors for rank in ranks] for g in chosen}, ax
        )

    return _drawn(draw, output, force)


def plot_degeneracies(
    group: GroupLike,
    rank: int,
    output: PathLike | None = None,
    *,
    ax: Axes | None = None,
    force: bool = False,
) -> Figure:
    """How many of a pair's phases have each edge degeneracy."""
    from sptdb.render import figures

    def draw() -> Figure:
        pair = classify(group, rank)
        if (counts := pair.degeneracy_counts) is None:
            raise BadInput(
                f"{quoted(pair.group)} at rank {rank} is past the limit of {MAX_SURVEYED_PHASES:,} "
                f"phases in a p-part that must be listed, or of 2^{MAX_COUNTED_BITS} symmetries: "
                "choose a lower rank or a smaller group"
            )
        return figures.degeneracy_spread(counts, pair.group.factors, pair.rank, ax)

    return _drawn(draw, output, force)
