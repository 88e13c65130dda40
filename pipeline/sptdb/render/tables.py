"""Rows as CSV, JSON, Markdown, LaTeX or aligned text, written as they arrive."""

import csv
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import Any, TextIO

from sptdb.render import latex

_FLOATING_ROWS = 30  # a longer table is a longtable, which breaks across pages
_PREVIEW_ROWS = 1000


@dataclass(slots=True)
class Rows:
    """A stream of rows, with the version and the query or command that made them."""

    columns: Sequence[str]
    values: Iterable[Sequence[Any]]
    version: str
    source: str
    count: int = 0
    latex_header: Sequence[str] | None = None

    def __iter__(self) -> Iterator[Sequence[Any]]:
        for row in self.values:
            self.count += 1
            yield row


def _json(value: Any) -> str:
    """Compact JSON that keeps a decimal's digits, and spells out NaN, which JSON lacks."""
    if type(value) is int or isinstance(value, Decimal):
        return str(value)
    if isinstance(value, list | tuple):
        return f"[{','.join([str(v) if type(v) is int else _json(v) for v in value])}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{_json(str(k))}:{_json(v)}' for k, v in value.items())}}}"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, float) and math.isfinite(value):
        return repr(value)
    return json.encoder.encode_basestring(str(value))


def cell_text(value: Any) -> str:
    """
    >>> [cell_text(value) for value in (None, True, [0, 6], 2**70)]
    ['', 'true', '[0,6]', '1180591620717411303424']
    """
    if type(value) is str:
        return value
    if value is None:
        return ""
    return _json(value) if isinstance(value, bool | list | tuple | dict) else str(value)


def _protected(value: Any) -> str:
    """A spreadsheet keeps 15 digits, runs formulas, and takes 1/2 for a date."""
    text = cell_text(value)
    if re.fullmatch(r"-?[0-9]{12,}|[0-9]+/[0-9]+", text) and len(text) <= 255:
        return f'="{text}"'  # a formula's string holds at most 255 characters
    formula = isinstance(value, str) and re.match(r"[\t\r]|\s*[-=+@]", text)
    return "'" + text if formula or re.fullmatch(r"-?[0-9]{12,}", text) else text


def _write_csv(rows: Rows, file: TextIO, cell: Callable[[Any], str] = cell_text) -> None:
    plain = csv.writer(file, lineterminator="\n")
    # The csv module would leave a bare carriage return unquoted.
    careful = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in chain([rows.columns], rows):
        cells = list(map(cell, row))
        (careful if "\r" in "".join(cells) else plain).writerow(cells)


def _write_json(rows: Rows, file: TextIO) -> None:
    keys = [_json(name) + ":" for name in rows.columns]
    file.write("[")
    for row in rows:
        fields = ",".join([key + _json(value) for key, value in zip(keys, row, strict=True)])
        file.write(f"{',' if rows.count > 1 else ''}\n{{{fields}}}")
    file.write("\n]\n")


def _markdown_line(row: Sequence[Any]) -> str:
    cells = (re.sub(r"[\\`*|<>&~$]|\](?=[(\[])|\b_|_\b", r"\\\g<0>", cell_text(v)) for v in row)
    return "| " + " | ".join(re.sub(r"\r\n?|\n", "<br>", cell) for cell in cells) + " |\n"


def _write_markdown(rows: Rows, file: TextIO) -> None:
    file.write(_markdown_line(rows.columns) + "|" + " --- |" * len(rows.columns) + "\n")
    file.writelines(map(_markdown_line, rows))
    source = "".join(f"    {line}\n" for line in rows.source.splitlines())
    file.write(f"\nMade by sptdb {rows.version} from:\n\n{source}")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _latex_cell(value: Any) -> str:
    if isinstance(value, str) and (group := latex.group_from_name(value)):
        return f"${group}$"
    text = cell_text(value)
    return f"${text}$" if re.fullmatch(r"-[0-9.]+", text) else latex.escape(text)


def _write_latex(rows: Rows, file: TextIO) -> None:
    stream = iter(rows)
    first = list(islice(stream, _FLOATING_ROWS + 1))
    environment = "longtable" if len(first) > _FLOATING_ROWS else "tabular"
    packages = "amssymb,booktabs" + (",longtable" if environment == "longtable" else "")
    numeric = [any(_is_number(row[c]) for row in first) for c in range(len(rows.columns))]
    header = " & ".join(rows.latex_header or map(latex.escape, rows.columns))
    file.write(f"% Made by sptdb {rows.version} from:\n")
    file.writelines(f"%   {line}\n" for line in rows.source.splitlines())
    file.write(f"% Needs \\usepackage{{{packages}}}\n")
    file.write(f"\\begin{{{environment}}}{{{''.join('r' if n else 'l' for n in numeric)}}}\n")
    file.write(f"\\toprule\n{header} \\\\\n\\midrule\n")
    if environment == "longtable":
        file.write("\\endhead\n\\bottomrule\n\\endfoot\n")
    file.writelines(" & ".join(map(_latex_cell, row)) + " \\\\\n" for row in chain(first, stream))
    file.write(("\\bottomrule\n" if environment == "tabular" else "") + f"\\end{{{environment}}}\n")


def aligned(grid: Sequence[Sequence[str]], right: Sequence[bool], indent: str = "") -> list[str]:
    """Columns padded to one width. Nothing is cut: a number with digits missing is a wrong one."""
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    pads = [str.rjust if flush_right else str.ljust for flush_right in right]
    return [
        (indent + "  ".join(p(c, w) for p, c, w in zip(pads, row, widths, strict=True))).rstrip()
        for row in grid
    ]


def _write_text(rows: Rows, file: TextIO) -> None:
    stream = iter(rows)
    first = list(islice(stream, _PREVIEW_ROWS))
    numeric = [any(_is_number(row[c]) for row in first) for c in range(len(rows.columns))]
    grid = [["NULL" if value is None else cell_text(value) for value in row] for row in first]
    rule = ["-" * max(map(len, column)) for column in zip(rows.columns, *grid, strict=True)]
    file.writelines(line + "\n" for line in aligned([rows.columns, rule, *grid], numeric))
    if next(stream, None) is not None:
        file.write(
            f"... only the first {_PREVIEW_ROWS:,} rows: use --format csv or export for all\n"
        )


WRITERS: dict[str, Callable[[Rows, TextIO], None]] = {
    "table": _write_text,
    "csv": _write_csv,
    "spreadsheet": lambda rows, file: _write_csv(rows, file, _protected),
    "json": _write_json,
    "markdown": _write_markdown,
    "latex": _write_latex,
}
FORMATS = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex"}


def write_file(rows: Rows, path: Path, style: str) -> int:
    """Returns the number of rows."""
    # Without a byte-order mark, Excel reads UTF-8 as a local code page.
    encoding = "utf-8-sig" if style == "spreadsheet" else "utf-8"
    with path.open("w", encoding=encoding, newline="") as file:
        WRITERS[style](rows, file)
    return rows.count
