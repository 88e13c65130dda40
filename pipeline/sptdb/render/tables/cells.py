"""A table's values and headings as LaTeX."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from sptdb.render import latex
from sptdb.render.tables.rows import MathText, cell_text, is_rounded

if TYPE_CHECKING:
    from sptdb.database.reading.origins import Origin

BREAK = r"\allowbreak "
# A last resort, inside a number or a word. As in bc, a backslash says that it goes on below.
MARKED_BREAK = r"\discretionary{\textbackslash}{}{}"
_WORDS = {"id": "ID", "log2": "log₂", "theta": "θ", "n": "no. of"}
# A column that lists a group's cyclic factors has a name that ends in one of these.
_GROUPS = "factors|strong|weak|total|thetas|chains|charges|anomaly|fractional|closed_form|direct"
_MATHEMATICS = re.compile(r"(?<![^\s(])(\$(?!\s)[^$]+(?<![\s\\])\$)(?!\w)")


def holds_groups(name: str, origin: Origin | None = None) -> bool:
    """A column that the query only renames goes by its former name, and a pivot's by its source."""
    sources = origin.sources if origin else [name]
    return all(re.fullmatch(rf"(?i)(\w+_)?({_GROUPS})", source) for source in sources)


def _breakable(word: str) -> str:
    """A long word may break after its punctuation, or with a mark after every ten characters."""
    if len(word) <= (11 if word.isdigit() else 20):
        return latex.escape(word)
    return BREAK.join(
        MARKED_BREAK.join(map(latex.escape, re.findall(r".{1,11}$|.{10}", part)))
        for part in re.split(r"(?<=[-,/_:])(?<![0-9]e-)(?<=..)(?=.)", word)
    )


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    operators = [latex.pauli(string) for string in text.split("; ")]
    if group := latex.group_from_name(text):
        return f"${group}$"
    if all(operators):
        return "; ".join(f"${operator}$" for operator in operators)
    return " ".join(map(_breakable, text.split()))


def cell(value: Any, is_group: bool = False) -> str:
    r"""
    >>> print(cell([2, 2], is_group=True), cell([1, -1]), cell("Z4"), cell("50%"))
    $\mathbb{Z}_2^{2}$ {[}1,\ensuremath{-}1{]} $\mathbb{Z}_4$ 50\%
    """
    if isinstance(value, MathText):
        return f"${value.source}$"
    if is_group and isinstance(value, list) and all(type(n) is int and n > 1 for n in value):
        return f"${latex.group(value)}$"
    text = cell_text(value)
    if is_rounded(value):
        digits, power = text.split("e+")
        return rf"${{\approx}}{digits}\times10^{{{power}}}$"
    if re.fullmatch(r"-[0-9.]{1,15}", text):
        return f"${text}$"
    is_numeric = not isinstance(value, str) and re.fullmatch(r"[][0-9,.e+-]*", text)
    return _text(text.replace("-", "−") if is_numeric else text)


def heading(name: str, origin: Origin | None = None) -> str:
    r"""A column's name in words. Only the query's own words can be mathematics, never the data's.

    >>> print(*map(heading, ["phase_id", "n_phases", "k", "c_1"]), sep=" & ")
    phase ID & no. of phases & $k$ & c\_1
    >>> print(heading("$r$"))
    \$r\$
    """
    if isinstance(name, MathText) or (origin and origin.is_pivoted):
        return cell(name)
    if re.fullmatch("[A-Za-z]", name):
        return f"${name}$"
    if name == "count_star()":  # DuckDB's name for count(*)
        return "count"
    if re.fullmatch("[a-z][a-z0-9]*(_[a-z][a-z0-9]+)+", name):
        name = " ".join(_WORDS.get(word, word) for word in name.split("_"))
        name = re.sub("^no. of (?=with|extending|mirror)", "no. ", name)
    parts = _MATHEMATICS.split(name) if origin and origin.is_spelled else [name]
    return "".join(
        re.sub(r"[^ -~]|(?<!\\)[%&#]", lambda c: latex.escape(c[0]).replace("$", " "), part)
        if place % 2
        else " ".join(map(_breakable, part.split(" ")))
        for place, part in enumerate(parts)
    )
