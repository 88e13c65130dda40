"""A user's CSV file. DuckDB guesses its form, and no guess may lose a row or a number."""

import re
from itertools import dropwhile, takewhile
from pathlib import Path

import duckdb

from sptdb.database.catalog import Connection, literal
from sptdb.database.reading import syntax
from sptdb.database.reading.terms import Scan
from sptdb.database.reading.values import identifier
from sptdb.errors import BadInput, quoted
from sptdb.files import decoded
from sptdb.limits import MAX_TEXT_BYTES

_SEPARATOR = "[,;\t]"
# Outside quotes: a line with nothing in its cells, or a spreadsheet's mark for a missing value.
_BLANK = re.compile(r'("[^"]*")|^[ ,;\t]+$|(?<![^,;\t\n])#N/A(?![^,;\t\n])', re.MULTILINE)
_KEY = re.compile(r"Z[0-9]+(xZ[0-9]+)*(\.r[0-9].*)?")


def has_types(options: str) -> bool:
    said = set(syntax.words(options))
    return bool(said & {"types", "dtypes", "column_types", "columns", "all_varchar"})


def readable(session: Connection, file: str, options: str, scratch: Path) -> str:
    """The file, or a copy of it in plain UTF-8. `options` are the user's, for read_csv."""
    path, said, text, read = Path(file), set(syntax.words(options)), "", file
    is_text = path.suffix not in (".gz", ".zst") and not said & {"encoding", "compression"}
    if is_text and path.stat().st_size <= MAX_TEXT_BYTES:
        text = _BLANK.sub(r"\1", decoded(saved := path.read_bytes()))
        if saved not in (text.encode(), text.replace("\n", "\r\n").encode()):
            copy = scratch.joinpath("copies", *path.resolve().parts[1:])
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(text.encode())
            read = str(copy)
    guesses = "Delimiter, Comment, SkipRows, HasHeader, Columns[1].name, len(Columns)"
    try:
        sniffed = f"SELECT {guesses} FROM sniff_csv({literal(read)}{options})"
        [guessed] = session.execute(sniffed).fetchall()
    except duckdb.Error:
        return read  # the options leave nothing to guess, or reading it will say what is wrong
    separator, comment, skipped, has_heading, heading, width = guessed
    lines = text.splitlines()
    # A spreadsheet pads a title with empty cells, and DuckDB takes that for the heading.
    padded = list(takewhile(lambda line: line[-1:] in separator, lines[skipped:]))
    if has_heading and len(padded) < len(lines) - skipped:
        skipped += len(padded)
    # pandas leaves its index unnamed, and a list of keys may have no heading at all.
    is_doubtful = _KEY.fullmatch(heading) if has_heading else text.startswith(separator)
    below = dropwhile(lambda line: line[:1] in "#", lines)
    if comment == "#" and "comment" not in said and (not text or "#" in "".join(below)):
        cause = "has a # that may start a comment or be data"
        advice = "comment = '#'", "comment = ''"
    elif "skip" not in said and any(separator in s and s[0] != "#" for s in lines[:skipped]):
        cause = f"has {skipped} line(s) at its top that may be a title, or rows with fewer cells"
        advice = f"skip = {skipped}", "skip = 0, null_padding = true"
    elif is_doubtful and not said & {"header", "names", "column_names", "columns"}:
        cause = "has a first line that may be its heading, or a row"
        advice = "header = true", "header = false"
    elif width == 1 and re.search(_SEPARATOR, heading) and not said & {"delim", "sep"}:
        cause = "has rows with different numbers of cells"
        advice = "null_padding = true", "comment = '#'"
    else:
        return read
    calls = (f"read_csv({literal(file)}{options}, {option})" for option in advice)
    raise BadInput(f"{quoted(file)} {cause}: write {', or else '.join(calls)}")


def require_numbers(session: Connection, scan: Scan, source: str) -> None:
    """A column of numbers that was taken for text would sort and compare as text."""
    relation = session.sql(f"FROM {scan.rows}")
    for name, kind in zip(relation.columns, relation.types, strict=True):
        if name not in scan.columns or kind != "VARCHAR":
            continue
        cells = f"(SELECT {identifier(name)} AS cell FROM {scan.rows} WHERE cell IS NOT NULL)"
        [(share, odd)] = session.execute(
            f"""SELECT avg((try_cast(replace(cell, ',', '.') AS DOUBLE) IS NOT NULL)::INTEGER),
                min(cell) FILTER (try_cast(cell AS DOUBLE) IS NULL) FROM {cells}"""
        ).fetchall()
        if odd is not None and share >= 0.5:
            if re.fullmatch(r"[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?", odd.strip()):
                advice = "decimal_separator = ',' for a decimal comma, or thousands = ','"
            else:
                advice = f"nullstr = ['', {literal(odd)}] if that is a missing value"
            raise BadInput(
                f"the numbers in the column {quoted(name)} of {source} would be read as text, "
                f"because of {quoted(odd)}: give read_csv the option {advice}, "
                f"or else types = {{{literal(name)}: 'VARCHAR'}}"
            )
