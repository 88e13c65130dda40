"""The widths of a table's columns, in em, for each line that it may have to fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from sptdb.limits import MAX_COLUMN_POINTS
from sptdb.render.tables.cells import LONGEST_WORD, Cell

_GAP, _WIDE_GAP = 0.8, 1.4  # between columns: the least, and where there is room
_SLACK = 0.15  # for kerning and rounding
# The usual lines, in the em of \footnotesize: REVTeX's page, its preprint, article's page
# at 10 and at 12 points, REVTeX's column, and article's column at 10 and at 12 points.
PAGE, COLUMN = 59.5, MAX_COLUMN_POINTS / 8.5
_LINES = (PAGE, 46.5, 40.5, 38.8, 28.8, COLUMN, 22.5)
_TIGHT = 5.0  # rather than cut a table into panels, wrap its text down to this width
_IN_PANELS = 8.0

Panel = dict[int, float]  # the columns that stand side by side, with their widths


@dataclass(slots=True)
class Column:
    """What the cells seen so far need."""

    natural: float = 0.5  # to stand on one line
    least: float = 0.5  # for their longest piece
    heading: float = 0.0
    is_numeric: bool = False

    @classmethod
    def under(cls, heading: Cell) -> "Column":
        longest, whole = max((0.5, *heading.widths)) + _SLACK, sum(heading.widths) + _SLACK
        # A heading wraps before it widens its column, but not to many lines.
        return cls(max(longest, whole / 3), longest, whole)

    def add(self, cell: Cell) -> None:
        if cell.widths:
            self.natural = max(self.natural, sum(cell.widths) + _SLACK)
            self.least = max(self.least, max(cell.widths) + _SLACK)

    def merge(self, other: "Column") -> None:
        self.natural, self.least = max(self.natural, other.natural), max(self.least, other.least)

    def wrapped(self, width: float) -> float:
        return max(self.least, min(self.natural, width))


@dataclass(frozen=True, slots=True)
class Layout:
    panels: list[Panel]
    line: float
    is_small: bool = True

    @property
    def width(self) -> float:
        return min(self.line, max(span(list(p.values()), _WIDE_GAP) for p in self.panels))

    def gap(self, panel: Panel) -> float:
        """What makes every panel as wide as the widest."""
        return (self.width - sum(panel.values())) / max(1, len(panel) - 1)


def span(widths: Sequence[float], gap: float = _GAP) -> float:
    return sum(widths) + gap * (len(widths) - 1)


def unwrapped(columns: Sequence[Column]) -> list[float]:
    return [max(column.natural, column.heading) for column in columns]


def _widened(panel: Panel, columns: Sequence[Column], line: float) -> Panel:
    """Share out the rest of the line: to the first column, the other cells, then the headings."""
    names = [columns[0].wrapped(LONGEST_WORD)] + [0.0] * len(columns)
    for goals in (names, [column.natural for column in columns], unwrapped(columns)):
        wanted = {c: max(0, min(goals[c], line) - width) for c, width in panel.items()}
        spare = line - span(list(panel.values()))
        share = min(1, spare / (sum(wanted.values()) or 1))
        panel = {c: width + share * wanted[c] for c, width in panel.items()}
    return panel


def _panels(columns: Sequence[Column], shown: range, line: float) -> list[Panel]:
    """The fewest panels, as even as they can be. Column 0, which names the rows, is in each."""
    widths = [column.wrapped(_IN_PANELS) for column in columns]

    def filled(limit: float) -> list[Panel]:
        panels: list[Panel] = []
        for c in shown:
            if not panels or span([*panels[-1].values(), widths[c]]) > limit:
                panels.append({0: widths[0]})
            panels[-1][c] = widths[c]
        return panels

    tries = [filled(line * tenths / 10) for tenths in range(5, 11)]
    return min(tries, key=len)


def fitted(columns: Sequence[Column], first: int, line: float) -> Layout:
    """The columns from `first` on, side by side if they can be, and else in panels."""
    for width in (LONGEST_WORD, _TIGHT):
        whole = {c: columns[c].wrapped(width) for c in range(first, len(columns))}
        if span(list(whole.values())) <= line:
            return Layout([_widened(whole, columns, line)], line)
    panels = _panels(columns, range(1, len(columns)), line)
    return Layout([_widened(panel, columns, line) for panel in panels], line)


def layouts(columns: Sequence[Column], first: int) -> list[Layout]:
    """From the best, which is the widest, to the narrowest."""
    whole = Layout([dict(list(enumerate(unwrapped(columns)))[first:])], inf, is_small=False)
    found = [whole] if whole.width <= PAGE else []
    for line in _LINES:
        if not found or not found[-1].is_small or found[-1].width > line:
            found.append(fitted(columns, first, line))
    return found
