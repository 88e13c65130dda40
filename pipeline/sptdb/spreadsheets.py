"""Text that a spreadsheet would run when it opens a CSV file."""

import re
import warnings
from collections.abc import Iterable

# Python and DuckDB read these alike.
FORMULA = r"^([\t\r]|[ \t\r\n]*[-=+@])"
NUMBER = r"[-+](([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[0-9]+/[0-9]+|inf|nan)"
# Some spreadsheets split at a semicolon or a tab, and a formula could start there.
NEEDS_QUOTES = r'[,;\t"\r\n]'
_FORMULA, _NEEDS_QUOTES = re.compile(FORMULA), re.compile(NEEDS_QUOTES)


def csv_line(cells: Iterable[str]) -> str:
    """
    >>> print(csv_line(["a", "", "x;=1+1"]), end="")
    a,,"x;=1+1"
    """
    quoted = ('"' + c.replace('"', '""') + '"' if _NEEDS_QUOTES.search(c) else c for c in cells)
    return (",".join(quoted) or '""') + "\n"  # readers skip a blank line


def is_formula(text: str) -> bool:
    """
    >>> [is_formula(text) for text in ("=1+1", "-1+1", "-12", "-1/2", "-1e-05")]
    [True, True, False, False, False]
    """
    return bool(_FORMULA.match(text)) and not re.fullmatch(NUMBER, text)


def report_guarded(guarded: int) -> None:
    if guarded:
        warnings.warn(
            f"put ' before the text in {guarded:,} row(s), or a spreadsheet would run it as a "
            "formula: JSON and Parquet keep text as it is",
            stacklevel=2,
        )
