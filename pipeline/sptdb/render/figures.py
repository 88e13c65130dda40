"""Pictures. They use no pyplot, so they need no screen and leave no global state."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from math import log2
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sptdb.algebra.groups import Orders, group_name
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput
from sptdb.limits import MAX_PLOTTED_BARS, MAX_PLOTTED_DIGITS, MAX_PLOTTED_ROWS, whole_number
from sptdb.render import OWN, latex, symbols, text
from sptdb.theory.forms import Form

_MARKERS = "osD^vP*X"
_TRUETYPE: Any = {"pdf.fonttype": 42, "ps.fonttype": 42}


class _PaperFigure(Figure):
    """Embeds its fonts as TrueType, whoever saves it: publishers refuse matplotlib's Type 3."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with rc_context(_TRUETYPE):
            super().savefig(*args, **kwargs)


def _canvas(given: Axes | None, width: float, height: float) -> tuple[Figure, Axes]:
    """The user's axes in their figure, or else new ones of this size in inches."""
    if given is None:
        figure = _PaperFigure(figsize=(width, height), layout="constrained")
        return figure, figure.subplots()
    if not isinstance(given, Axes):
        raise BadInput(
            f"ax takes one of matplotlib's Axes, such as axes[0], not {type(given).__name__}"
        )
    return given.figure.figure, given  # the whole figure, also from a subfigure


def picture(figure: Figure, kind: str) -> bytes:
    # In memory: matplotlib hides a full disk behind an error of its own.
    with rc_context(_TRUETYPE):
        figure.savefig(drawn := BytesIO(), format=kind, dpi=150)
    return drawn.getvalue()


def theta_heat_map(
    symmetry: SiteSymmetry, theta: Form, name: str, is_retyped: bool, ax: Axes | None
) -> Figure:
    block = symbols.block_size(symmetry)
    size = whole_number(
        "the number of θ's rows, for a picture,", len(theta.orders), 1, MAX_PLOTTED_ROWS
    )
    texts = theta.texts()
    turns = [[float(theta.turns(p, q)) for q in range(size)] for p in range(size)]
    longest = min(max(len(cell) for row in texts for cell in row), 9)
    side = max(2.6, size * max(0.42, 0.09 * longest))
    figure, axes = _canvas(ax, side + 1.7, side + 0.9)
    # θ lives on a circle, so the colours do too.
    image = axes.imshow(turns, cmap="twilight", vmin=0, vmax=1)
    for p, row in enumerate(texts):
        for q, cell in enumerate(row):
            colour = "0.55" if cell == "0" else "white" if 0.2 < turns[p][q] < 0.8 else "black"
            shown = cell if len(cell) <= 9 else f"≈{turns[p][q]:.2g}"
            axes.text(q, p, shown, ha="center", va="center", color=colour, fontsize=9)
    names = [f"${symbol}$" for symbol in symbols.generators(symmetry)]
    axes.set_xticks(range(size), names)
    axes.set_yticks(range(size), names)
    axes.tick_params(length=0)
    for edge in range(block, size, block):
        axes.axhline(edge - 0.5, color="white", linewidth=2.5)
        axes.axvline(edge - 0.5, color="white", linewidth=2.5)
    name = name if len(name) <= 48 else name[:45] + "..."
    # θ refers to the factors as typed, which the ID does not show.
    axes.set_title(f"{name} as {group_name(symmetry.group)}" if is_retyped else name)
    axes.figure.colorbar(
        image, ax=axes, label="θ (turns)", shrink=0.8, ticks=[0, 0.25, 0.5, 0.75, 1]
    )
    return figure


def growth(factors_by_rank: Mapping[Orders, Sequence[Orders]], ax: Axes | None) -> Figure:
    figure, axes = _canvas(ax, 5.6, 3.8)
    for number, (group, classifications) in enumerate(factors_by_rank.items()):
        sizes = [sum(map(log2, factors)) for factors in classifications]
        marker = _MARKERS[number % len(_MARKERS)]
        axes.plot(sizes, marker=marker, markersize=5, label=f"${latex.group(group)}$")
    axes.set(xlabel="rank $r$", ylabel="number of phases")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    # Logarithms are plotted, because the counts themselves outgrow a float.
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(lambda power, _: f"$2^{{{power:.0f}}}$" if power else "1")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    return figure


def degeneracy_spread(
    counts: Mapping[int, int], group: Orders, rank: int, ax: Axes | None
) -> Figure:
    whole_number("the number of degeneracies, for a picture,", len(counts), 1, MAX_PLOTTED_BARS)
    digits = len(text.integer(max(counts.values())))
    whole_number("the digits of a count, for a picture,", digits, 1, MAX_PLOTTED_DIGITS)
    figure, axes = _canvas(ax, max(5.6, 0.55 * len(counts)), 3.8)
    bars = axes.bar([text.integer(d) for d in counts], list(map(float, counts.values())), log=True)
    labels = [f"{n:,}" if n < 10**8 else f"≈{float(n):.2g}" for n in counts.values()]
    axes.bar_label(bars, labels, fontsize=8)
    axes.set(xlabel="edge degeneracy", ylabel="number of phases")
    axes.set_ylim(0.5, 3 * max(counts.values()) ** 1.04)
    axes.set_title(f"${latex.group(group)}$ at rank {rank}")
    style: Any = {"ha": "center", "va": "top", "fontsize": 7, "color": "0.35"}
    axes.annotate(OWN, (0.5, -0.4), xycoords=axes.xaxis.label, **style)
    if len(counts) > 10:
        axes.tick_params(axis="x", labelrotation=45)
    return figure
