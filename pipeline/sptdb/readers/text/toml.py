"""TOML files as people save them."""

import re
import tomllib
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from sptdb.errors import BadInput, quoted
from sptdb.files import decoded
from sptdb.limits import MAX_TEXT_BYTES

_NOTES = ("name", "description", "source", "label")  # for the reader of the file, not for us
_TYPOGRAPHY = str.maketrans("“”„‘’−\u00a0\u202f", '"""\'\'-  ', "\u200b\ufeff\x1a")


def opening(path: Path, size: int) -> bytes:
    """The file's first bytes."""
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from error


def read_text(path: Path, limit: int = MAX_TEXT_BYTES, advice: str = "") -> str:
    if len(data := opening(path, limit + 1)) > limit:
        raise BadInput(f"{path} is past the limit of {limit >> 20} MiB for a text file{advice}")
    return decoded(data).translate(_TYPOGRAPHY)


def read_toml(path: Path, keys: Collection[str]) -> dict[str, Any]:
    """The file's values, by lower-case key. An unknown key is refused: it may be a misspelling."""
    text = read_text(path)
    try:
        given = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = "; put LaTeX in 'single quotes'" if "Unescaped" in str(error) else ""
        raise BadInput(f"{path} is not valid TOML: {error}{hint}") from error
    values: dict[str, Any] = {}
    for typed, value in given.items():
        key = typed.strip().lower().replace("iser", "izer").replace("-", "_")
        if key in values:
            raise BadInput(f"{path} gives {key} twice")
        if key not in keys and key not in _NOTES:
            raise BadInput(f"{path} has the key {quoted(typed)}: its keys are {', '.join(keys)}")
        if key in _NOTES:
            continue
        digits = isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", value)
        values[key] = int(value) if digits and key in ("rank", "cell", "block") else value
    return values


def texts(values: Any, what: str) -> list[str]:
    """A list of strings, or one given alone."""
    listed = [values] if isinstance(values, str) else values
    listed = list(listed) if isinstance(listed, Iterable) else [listed]
    if not all(isinstance(text, str) for text in listed):
        raise BadInput(f"{what} must be a list of strings, not {quoted(values)}")
    return list(listed)
