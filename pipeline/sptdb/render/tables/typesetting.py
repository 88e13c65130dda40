"""Rows as LaTeX that fits the line and the pages wherever it is input.

A small table is a tabular. Any other carries several layouts, and takes the first that fits the
line. It stacks its rows as boxes, because longtable works neither in two columns nor in a float.
"""

import math
import pickle
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import islice, permutations, zip_longest
from typing import IO, TextIO

from sptdb.render.tables import layout
from sptdb.render.tables.cells import EMPTY, Cell, cell, heading
from sptdb.render.tables.layout import Column, Layout
from sptdb.render.tables.rows import Rows, is_number

_FLOATING_ROWS = 30  # no more rows than these are expected to fit a float
_FLOAT_LINES = 54  # of small type, beside a caption
_TABULAR_WIDTH = 18.0  # em: the narrowest column, less an indent
_TABULAR_ROWS = 24  # more, so widely spaced, would not fit a float at 12 points
_BLOCK_ROWS = 100  # panels take turns after this many rows
_CELL_LINES = 24  # a taller cell goes on in another row, so that a page can break there

_MACROS = r"""\def\sptdbLayout#1#2#3{\ifx\sptdbPanels\relax
  \setbox6\hbox{#1\kern#2em}\ifdim\wd6>\linewidth\else
  #1\def\sptdbPanels{#3}\fi\fi}%
\def\sptdbBlock#1{\def\sptdbRows{#1}\sptdbPanels}%
\def\sptdbPanel#1#2#3{\def\sptdbNext{#3}\ifx\sptdbNext\sptdbWidths\else\sptdbClose
  \let\sptdbWidths\sptdbNext\def\sptdbPad{#1pt}\def\sptdbGap{#2em}\fi\sptdbRows}%
\def\sptdbCells#1#2,#3;#4&{\ifdim#2em>0pt
  \if\relax\detokenize\expandafter{\sptdbStop#4.}\relax\kern#2em\else
  \vtop{\hsize#2em\if#1r\raggedleft\else\raggedright\fi\noindent\strut
    \ignorespaces#4\unskip\strut\par}\fi\kern\sptdbGap\fi
  \ifx\relax#3\relax\unkern\expandafter\sptdbStop\else\expandafter\sptdbMore\fi{#3}}%
\def\sptdbStop#1{}\def\sptdbMore#1{\sptdbCells#1;}%
\def\sptdbSet#1#2{\setbox#1\hbox{\expandafter\sptdbCells\sptdbWidths;#2&}}%
\def\sptdbPut#1{\nointerlineskip\moveright\sptdbShift#1}%
\def\sptdbRule#1{\sptdbPut{\vbox{\kern2pt\hrule height#1 width\sptdbSpan\kern2pt}}}%
\def\sptdbClose{\ifx\sptdbSpan\relax\else
  \sptdbRule\heavyrulewidth\let\sptdbSpan\relax\medskip\fi}%
\def\sptdbRoom#1{\ifinner\else\ifdim\dimexpr\pagetotal+\pagedepth+\ht8+\dp8+#1+9pt\relax>\pagegoal
  \sptdbClose\newpage\fi\fi}%
\def\sptdbRow#1\\{\sptdbSet8{#1}\ifdim\ht8>0pt \expandafter\sptdbPlace\fi}%
\def\sptdbPlace{\dp8\dimexpr\dp8+\sptdbPad\relax\ht8\dimexpr\ht8+\sptdbPad\relax
  \ifx\sptdbSpan\relax\else\sptdbRoom{0pt}\fi
  \ifx\sptdbSpan\relax\expandafter\sptdbSet\expandafter6\expandafter{\sptdbHead}%
    \penalty9999 \sptdbRoom{\ht6+\dp6+4\baselineskip}\edef\sptdbSpan{\the\wd8}%
    \edef\sptdbShift{\the\dimexpr\sptdbIndent\relax}%
    \sptdbRule\heavyrulewidth\sptdbPut{\box6}\sptdbRule\lightrulewidth
  \else\penalty0 \fi\sptdbPut{\box8}}%
\let\sptdbSpan\relax\hyphenpenalty10000 \exhyphenpenalty0 \binoppenalty0
\medmuskip2mu \lineskiplimit2pt \lineskip2pt
"""
# In a box of the user's, such as \resizebox makes, the table is one box of its own width.
_OPENING = r"""\par\ifhmode\vbox\bgroup\def\sptdbIndent{0pt}\else
\medskip\bgroup\def\sptdbIndent{(\linewidth-\wd8)/2+\csname @totalleftmargin\endcsname}\fi
"""
# Outside floats and boxes, a tabular must not run on with the text.
_APART = "\\ifcsname @captype\\endcsname\\else\\ifinner\\else\\par\\medskip\\fi\\fi\n"


class _Measured:
    """A table's cells, kept in a file until the widths of all of them are known."""

    def __init__(self, rows: Rows, spool: IO[bytes]) -> None:
        self.spool, self.count = spool, 0
        self.head = [heading(name) for name in ("row", *rows.columns)]
        self.columns = [Column.under(name) for name in self.head]
        names: set[Cell] = set()
        stream = iter(rows)
        while block := list(islice(stream, _BLOCK_ROWS)):
            cells = [self._measured(row) for row in block]
            if self.count <= _BLOCK_ROWS:
                names = {row[1] for row in cells}
            pickle.dump(cells, spool)
        # Panels repeat the first column if it tells the rows apart, and else number the rows.
        is_named = len(names) == self.count and len(self.columns) > 2
        fits = len(layout.layouts(self.columns, 1)[-1].panels) == 1
        self.is_numbered = not is_named and not fits
        self.first = int(self.is_numbered)
        if not self.is_numbered:
            del self.head[0], self.columns[0]

    def _measured(self, values: Sequence[object]) -> list[Cell]:
        self.count += 1
        cells = []
        for column, value in zip(self.columns, (self.count, *values), strict=True):
            cells.append(cell(value))
            column.add(cells[-1])
            column.is_numeric = column.is_numeric or is_number(value)
        return cells

    def blocks(self) -> Iterator[list[list[Cell]]]:
        self.spool.seek(0)
        for _ in range(0, self.count, _BLOCK_ROWS):
            yield [row[1 - self.first :] for row in pickle.load(self.spool)]

    @property
    def is_small(self) -> bool:
        width = layout.span(layout.unwrapped(self.columns), gap=1.2) + 1.2
        return self.count <= _TABULAR_ROWS and width <= _TABULAR_WIDTH

    def side(self, column: int) -> str:
        return "r" if self.columns[column].is_numeric else "l"


def _line(cells: Sequence[Cell]) -> str:
    return " & ".join([c.source for c in cells])


def _write_tabular(table: _Measured, file: TextIO) -> None:
    sides = "".join(map(table.side, range(len(table.columns))))
    file.write(_APART + "{\\renewcommand{\\arraystretch}{1.2}\\setlength{\\tabcolsep}{0.6em}%\n")
    file.write(f"\\begin{{tabular}}{{{sides}}}\n")
    file.write(f"\\toprule\n{_line(table.head)} \\\\\n\\midrule\n")
    file.writelines(f"{_line(row)} \\\\\n" for block in table.blocks() for row in block)
    file.write("\\bottomrule\n\\end{tabular}}%\n" + _APART)


def _layout_line(table: _Measured, choice: Layout, is_last: bool) -> str:
    panels = []
    for panel in choice.panels:
        # Rows of several lines need more air between them than their lines have.
        wraps = any(table.columns[c].natural > width + 0.01 for c, width in panel.items())
        widths = (f"{table.side(c)}{round(panel.get(c, 0), 2):g}," for c in range(len(table.head)))
        padding = 2.5 if wraps else 1.5 if choice.is_small else 0.75
        spacing = f"{{{padding}}}{{{choice.gap(panel):.2f}}}"
        panels.append(f"\\sptdbPanel{spacing}{{{''.join(widths)}}}")
    size = r"\footnotesize" if choice.is_small else ""
    needs = 0 if is_last else round(choice.width, 2)
    return f"\\sptdbLayout{{{size}}}{{{needs}}}{{" + "%\n  ".join(panels) + "}%\n"


def _write_fitting(table: _Measured, file: TextIO) -> None:
    choices = layout.layouts(table.columns, table.first)
    narrowest = [
        min(panel.get(c, math.inf) for choice in choices for panel in choice.panels)
        for c in range(len(table.columns))
    ]
    file.write("{\\let\\sptdbPanels\\relax\n")
    file.writelines(_layout_line(table, choice, choice is choices[-1]) for choice in choices)
    file.write(f"\\def\\sptdbHead{{{_line(table.head)}}}%\n")
    tall = [c for c, column in enumerate(table.columns) if column.natural > narrowest[c] * 2]
    for block in table.blocks() if table.count else [[[EMPTY] * len(table.head)]]:
        file.write("\\sptdbBlock{%\n")
        for row in block:
            if not row[0].source:  # a row with nothing in it would be passed over
                row[0] = Cell((r"\strut",), (0,))
            parts = [
                one.parts(narrowest[c], _CELL_LINES) if c in tall else [one]
                for c, one in enumerate(row)
            ]
            for line in zip_longest(*parts, fillvalue=EMPTY):
                file.write(f"\\sptdbRow {_line(line)} \\\\%\n")
        file.write("}%\n")
    file.write("\\sptdbClose}%\n")


def _lines(table: _Measured, choice: Layout) -> float:
    """About how many lines tall the table is."""
    rows = [table.head, *(row for block in table.blocks() for row in block)]
    return sum(
        0.3 + max(len(list(row[c].parts(width + 0.01, 1))) for c, width in panel.items())
        for panel in choice.panels
        for row in rows
    )


def _misfit(table: _Measured, copies: int) -> str | None:
    on_a_page = layout.fitted(table.columns, table.first, layout.PAGE)
    if len(on_a_page.panels) > 1:
        return (
            "the table is too wide for a page, "
            "so its columns are set in several panels, one under another"
        )
    if table.count <= _FLOATING_ROWS:
        in_a_column = layout.fitted(table.columns, table.first, layout.COLUMN)
        for where, choice in (("a page", on_a_page), ("one of two columns", in_a_column)):
            if copies * _lines(table, choice) > _FLOAT_LINES:
                return (
                    f"the table is too tall to fit {where}: "
                    "input it outside any float, where it can break across pages"
                )
    return None


def write(tables: Sequence[Rows], file: TextIO) -> None:
    """Tables from one source and of one shape, one under another."""
    file.write(f"% Made by sptdb {tables[0].version} from:\n")
    file.writelines(f"%   {line}\n" for line in tables[0].source.splitlines())
    file.write("% Needs \\usepackage{amssymb,booktabs}\n")
    with ExitStack() as spools:
        measured = [_Measured(t, spools.enter_context(tempfile.TemporaryFile())) for t in tables]
        if len(measured) == 1 and measured[0].is_small:
            _write_tabular(measured[0], file)
            return
        for one, other in permutations(measured, 2):
            for column, twin in zip(one.columns, other.columns, strict=True):
                column.merge(twin)
        file.write("% These macros fit the table to the line. Its rows follow them.\n")
        file.write(_OPENING + _MACROS)
        for table in measured:
            _write_fitting(table, file)
        file.write("\\egroup\n")
        if misfit := _misfit(measured[0], len(measured)):
            warnings.warn(misfit, stacklevel=2)
