"""Lines of mathematics that fit a column. The atlas's latex.js follows the same rules.

Sizes are estimates in points, for Computer Modern at 10 pt.
"""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sptdb.errors import option
from sptdb.limits import MAX_COLUMN_POINTS, MAX_PAGE_POINTS
from sptdb.steps import counted

HELD = r"\\*"  # no page ends here
SPACED = r"\\[2ex]"
_COLUMN_GAP = 10
_CORNER_WIDTH = 16
_MOST_LOOSE_NAMES = 7  # more of them fit a column only by reaching into the gaps
_STRUT = r"\rule{0pt}{2.9ex}"  # keeps a row clear of the rule above it


class Piece(NamedTuple):
    text: str
    width: int


class Line(NamedTuple):
    text: str
    width: int
    height: int = 17
    end: str = r"\\"


def wrapped(pieces: Iterable[Piece], room: int, joint: str = "") -> list[Piece]:
    """As many pieces to a line as fit, and at least one.

    >>> wrapped([Piece("a", 2), Piece("b", 2), Piece("c", 2)], 5, " ")
    [Piece(text='a b', width=4), Piece(text='c', width=2)]
    """
    lines: list[Piece] = []
    for text, width in pieces:
        if lines and lines[-1].width + width <= room:
            lines[-1] = Piece(lines[-1].text + joint + text, lines[-1].width + width)
        else:
            lines.append(Piece(text, width))
    return lines


def table(
    corner: str,
    names: Sequence[Piece],
    cells: Sequence[Sequence[Piece]],
    block: int,
    is_tall: bool,
    header: Sequence[Piece] | None = None,
) -> list[Line]:
    """A table, ruled into blocks. If too wide, its columns go on below.

    A tall one has fractions, and names with sub- and superscripts. With a `header`, the
    columns have names of their own, and only the rows come in blocks.
    """
    header, across = (names, block) if header is None else (header, len(header))
    size = len(header)
    if is_tall and size > _MOST_LOOSE_NAMES:
        header = [Piece(rf"\!{text}\!", width - 4) for text, width in header]
    widths = [_COLUMN_GAP + max(c.width for c in own) for own in zip(header, *cells, strict=True)]
    margin = _COLUMN_GAP + 1 + max(_CORNER_WIDTH, *(name.width for name in names))
    for count in range(1, size + 1):
        step = -(-size // count)
        step += -step % across if step > across else 0
        panels = {
            range(start, min(start + step, size)): margin + sum(widths[start : start + step])
            for start in range(0, size, step)
        }
        if max(panels.values()) <= MAX_COLUMN_POINTS:
            break
    end, row_height = (r" \\[3pt]", 19) if is_tall else (r" \\", 12)
    lines = []
    for columns, width in counted("columns", panels.items()):
        spec = "".join("|c" if q == columns[0] or q % across == 0 else "c" for q in columns)
        rows = [" & ".join([corner, *(header[q].text for q in columns)])] + [
            (rf"\hline{_STRUT} " if p % block == 0 else "")
            + " & ".join([name.text, *(row[q].text for q in columns)])
            for p, (name, row) in enumerate(zip(names, cells, strict=True))
        ]
        body = f"{end}\n".join(rows)
        text = f"\\begin{{array}}{{c{spec}}}\n{body}\n\\end{{array}}"
        lines.append(Line(text, width, row_height * len(rows) + 10, SPACED))
    return lines


@dataclass(frozen=True, slots=True)
class Formula:
    """Lines that are centred, or else aligned at their &."""

    lines: Sequence[Line]
    is_aligned: bool = False

    def _within(self, environment: str, breaks: bool) -> str:
        *above, last = self.lines
        ends = {} if breaks else {HELD: r"\\"}
        body = "".join(f"{line.text} {ends.get(line.end, line.end)}\n" for line in above)
        return f"\\begin{{{environment}}}\n{body}{last.text}\n\\end{{{environment}}}"

    @property
    def _height(self) -> int:
        return sum(line.height for line in self.lines)

    def _unbroken_heights(self) -> Iterator[int]:
        """Of each line, with those that are held above it."""
        held = 0
        for line in self.lines:
            yield held + line.height
            held = held + line.height if line.end == HELD else 0

    def bare(self) -> str:
        """For math mode, as one box."""
        if len(self.lines) == 1:
            return self.lines[0].text
        return self._within("aligned" if self.is_aligned else "gathered", breaks=False)

    def display(self) -> str:
        """A whole display. Past half a page, it may go on to the next."""
        if 2 * self._height <= MAX_PAGE_POINTS:
            return f"\\[\n{self.bare()}\n\\]"
        body = self._within("align*" if self.is_aligned else "gather*", breaks=True)
        return f"\\begingroup\\allowdisplaybreaks\n{body}\n\\endgroup"

    def written(self, display: bool) -> str:
        """Either of the two, with a warning if it cannot fit."""
        faults = []
        if (width := max(line.width for line in self.lines)) > MAX_COLUMN_POINTS:
            faults.append(
                f"has a line about {width:,} pt wide that cannot break, "
                f"and one of two columns has {MAX_COLUMN_POINTS} pt"
            )
        if (height := max(self._unbroken_heights())) > MAX_PAGE_POINTS:
            faults.append(
                f"has a part about {height:,} pt tall that cannot break, "
                f"and a page has {MAX_PAGE_POINTS} pt"
            )
        elif not display and self._height > MAX_PAGE_POINTS:
            faults.append(f"is taller than a page: {option('display', True)} lets it break")
        if faults:
            warnings.warn(f"this LaTeX {'; it '.join(faults)}", stacklevel=3)
        return self.display() if display else self.bare()
