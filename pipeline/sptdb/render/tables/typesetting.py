"""Rows as the booktabs table that a person would type."""

import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice, product
from math import ceil
from typing import TextIO

from sptdb.render.latex.layout import COLUMN, width, wrapped
from sptdb.render.tables.cells import BREAK, MARKED_BREAK, cell, heading, holds_groups
from sptdb.render.tables.rows import Rows, is_number

_PAGE, _WIDE_PAGE = 345, 469  # points across LaTeX's article class, in one column and in two
_GAP = 12  # between columns; REVTeX's own 4 would run numbers together
_NARROWEST = 40  # that a column wraps to
_FLOATING_LINES = 40
_PAGE_LINES = 48  # of REVTeX in two columns, under the headings and a caption
_SLACK = 10  # that a wrapped table leaves, as widths are estimates
_MEASURED_ROWS = 1000  # the rest are written as they arrive
_TOO_WIDE = "may be too wide for the page: choose fewer columns, smaller type or a landscape page"
_TOO_TALL = "may be too tall for the page: choose fewer rows or smaller type"
_GAPS = r"\\allowbreak | |(?<=\\times)|(?<=\))(?=[+-])"


@dataclass(frozen=True, slots=True)
class _Layout:
    widths: list[int]
    wraps: list[bool]
    splits_words: bool

    @property
    def total(self) -> int:
        return sum(self.widths) + _GAP * (len(self.widths) - 1)

    def height(self, body: Sequence[Sequence[str]]) -> int:
        """In lines."""
        return sum(
            max(1, *(ceil(_width(c) / w) for c, w in zip(row, self.widths, strict=True)))
            for row in body
        )

    def line(self, cells: Iterable[str], sides: str) -> str:
        # Since 2025, REVTeX stops at a column of type p or X. So each cell wraps in its own box.
        boxes = []
        for text, side, points, wraps in zip(cells, sides, self.widths, self.wraps, strict=True):
            if not (wraps and self.splits_words):
                text = text.replace(MARKED_BREAK, "")
            ragged = r"\raggedleft" if side == "r" else r"\raggedright"
            box = rf"\parbox[t]{{{points / 10:g}em}}{{{ragged}\strut {text}\strut}}"
            is_boxed = wraps and _width(text) > 0.75 * points  # a short cell is left as typed
            boxes.append(box if is_boxed else text.replace(BREAK, ""))
        return " & ".join(boxes) + " \\\\\n"


def _width(text: str) -> int:
    return width(text.replace(MARKED_BREAK, ""))


def _layout(grid: Sequence[Sequence[str]], rooms: Sequence[int]) -> _Layout:
    """The widest columns wrap until the table fits. A number is split only if nothing else does."""
    columns = list(zip(*grid, strict=True))
    wholes = [max(1, *map(_width, column)) for column in columns]
    for splits_words in (False, True):
        gaps = f"{_GAPS}|{re.escape(MARKED_BREAK)}" if splits_words else _GAPS
        words = [max(1, *map(_width, re.split(gaps, " ".join(column)))) for column in columns]
        for room, most in product(rooms, range(_WIDE_PAGE, _NARROWEST - 1, -1)):
            widths = [
                max(word, min(whole, most)) for word, whole in zip(words, wholes, strict=True)
            ]
            wraps = [given < whole for given, whole in zip(widths, wholes, strict=True)]
            if (layout := _Layout(widths, wraps, splits_words)).total + _SLACK * any(wraps) <= room:
                return layout
    return layout


def _comment(is_long: bool, total: int, height: int) -> str:
    """What the table needs. If it may not fit a page, that is a warning too."""
    packages = "amssymb,booktabs,longtable" if is_long else "amssymb,booktabs"
    comment = f"% Needs \\usepackage{{{packages}}}."
    if is_long:
        comment += " It wants one column, outside any float."
    elif total > COLUMN:
        comment += " It wants table* or one column."
    if total > _PAGE:
        comment += f" It is about {total} pt wide."
    if is_long:
        comment += "\n% For a float, or for two columns, give --no-longtable or longtable=False."
    faults = {_TOO_WIDE: total > _WIDE_PAGE, _TOO_TALL: height > _PAGE_LINES and not is_long}
    for fault, is_found in faults.items():
        if is_found:
            comment += f"\n% It {fault}."
            warnings.warn(f"the table {fault}", stacklevel=3)
    return comment


def write(first: Rows, file: TextIO, *below: Rows) -> None:
    """A table, and below it any more from the same source and of the same shape."""
    tables = [first, *below]
    streams = [iter(rows) for rows in tables]
    groups = [holds_groups(name, first.origins.get(name)) for name in first.columns]
    starts = [list(islice(stream, _MEASURED_ROWS)) for stream in streams]
    heads = [[heading(name, rows.origins.get(name)) for name in rows.columns] for rows in tables]
    seen = list(chain(*starts))
    sides = "".join("lr"[any(is_number(row[c]) for row in seen)] for c in range(len(groups)))
    body = [list(map(cell, row, groups)) for row in seen]
    layout = _layout(heads + body, (_PAGE, _WIDE_PAGE))
    is_tall = layout.height(body) > _FLOATING_LINES
    if is_tall and not first.longtable:  # wider, it wraps less
        layout = _layout(heads + body, (_WIDE_PAGE,))
    is_long = is_tall and first.longtable

    file.write(_comment(is_long, layout.total, layout.height(body)))
    file.write(f"\n% Made by sptdb {first.version} from:\n")
    file.writelines(f"%   {line}\n" for line in first.source.splitlines())

    file.write(f"{{\\setlength{{\\tabcolsep}}{{{_GAP // 2}pt}}%\n")
    if is_long:  # its foot is given with its head
        opening, foot = r"\begin{longtable}", "\\endhead\n\\bottomrule\n\\endfoot\n"
        ending = r"\end{longtable}"
    else:
        opening, foot, ending = r"\noindent\begin{tabular}", "", "\\bottomrule\n\\end{tabular}"
    opening += f"{{@{{}}{sides}@{{}}}}\n\\toprule\n"
    for line in wrapped(first.title, layout.total, " "):
        opening += f"\\multicolumn{{{len(sides)}}}{{@{{}}l@{{}}}}{{{line}}} \\\\\n"
    if first.title:
        opening += "\\midrule\n"
    for place, (head, start, stream) in enumerate(zip(heads, starts, streams, strict=True)):
        if place:
            file.write("\n\n\\medskip\n")
        file.write(f"{opening}{layout.line(head, sides)}\\midrule\n{foot}")
        file.writelines(layout.line(map(cell, row, groups), sides) for row in chain(start, stream))
        file.write(ending)
    file.write("}\n")
