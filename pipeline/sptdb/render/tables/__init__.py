"""Rows as CSV, JSON, Markdown, LaTeX or aligned text, written as they arrive."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import Any, TextIO

from sptdb.render.tables import typesetting
from sptdb.render.tables.rows import Rows as Rows
from sptdb.render.tables.rows import cell_text as cell_text
from sptdb.render.tables.rows import is_number, json_text
from sptdb.spreadsheets import csv_line, is_formula, report_guarded

_PREVIEW_ROWS = 1000
_PREVIEW_NOTE = f"... only the first {_PREVIEW_ROWS:,} rows: use --format csv or export for all\n"
# An underscore is plain only between two letters or digits.
_MARKUP = re.compile(r"[\\`*|<>&~$]|\](?=[(\[])|(?<![^\W_])_|_(?![^\W_])")


def _protected(value: Any) -> str:
    """A spreadsheet keeps 15 digits, and takes 1/2 for a date."""
    text = cell_text(value)
    is_long = isinstance(value, Decimal) and len(re.sub("[-.]", "", text).strip("0")) > 15
    if (is_long or re.fullmatch(r"-?([0-9]{12,}|[0-9]+/[0-9]+)", text)) and len(text) <= 255:
        return f'="{text}"'  # a formula's string holds at most 255 characters
    return "'" + text if re.fullmatch(r"-?[0-9]{12,}", text) else text


def _plain(value: Any) -> str:
    return cell_text(value, for_people=False)


def _write_csv(rows: Rows, file: TextIO, cell: Callable[[Any], str] = _plain) -> None:
    guarded = 0
    for row in chain([rows.columns], rows):
        cells = list(map(cell, row))
        if formulas := [n for n, v in enumerate(row) if isinstance(v, str) and is_formula(v)]:
            cells = ["'" + text if n in formulas else text for n, text in enumerate(cells)]
            guarded += 1
        file.write(csv_line(cells))
    report_guarded(guarded)


def _write_json(rows: Rows, file: TextIO) -> None:
    keys = [json_text(name) + ":" for name in rows.columns]
    file.write("[")
    for row in rows:
        fields = ",".join([key + json_text(value) for key, value in zip(keys, row, strict=True)])
        file.write(f"{',' if rows.count > 1 else ''}\n{{{fields}}}")
    file.write("\n]\n")


def _markdown_line(row: Sequence[Any]) -> str:
    cells = (_MARKUP.sub(r"\\\g<0>", cell_text(v)) for v in row)
    return "| " + " | ".join(re.sub(r"\r\n?|\n", "<br>", cell) for cell in cells) + " |\n"


def _write_markdown(rows: Rows, file: TextIO) -> None:
    file.write(_markdown_line(rows.columns) + "|" + " --- |" * len(rows.columns) + "\n")
    file.writelines(map(_markdown_line, rows))
    source = "".join(f"    {line}\n" for line in rows.source.splitlines())
    file.write(f"\nMade by sptdb {rows.version} from:\n\n{source}")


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
    numeric = [any(is_number(row[c]) for row in first) for c in range(len(rows.columns))]
    grid = [["NULL" if value is None else cell_text(value) for value in row] for row in first]
    rule = ["-" * max(map(len, column)) for column in zip(rows.columns, *grid, strict=True)]
    file.writelines(line + "\n" for line in aligned([rows.columns, rule, *grid], numeric))
    if next(stream, None) is not None:
        file.write(_PREVIEW_NOTE)


WRITERS: dict[str, Callable[[Rows, TextIO], None]] = {
    "table": _write_text,
    "csv": _write_csv,
    "spreadsheet": lambda rows, file: _write_csv(rows, file, _protected),
    "json": _write_json,
    "markdown": _write_markdown,
    "latex": typesetting.write,
}
FORMATS = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex"}


def opened(path: Path, style: str) -> TextIO:
    # Without a byte-order mark, Excel reads UTF-8 as a local code page.
    return path.open("w", encoding="utf-8-sig" if style == "spreadsheet" else "utf-8", newline="")


def write_file(rows: Rows, path: Path, style: str) -> int:
    """Returns the number of rows."""
    with opened(path, style) as file:
        WRITERS[style](rows, file)
    return rows.count
