"""A table's values and headings as LaTeX."""

import re
from functools import lru_cache
from typing import Any

from sptdb.render import latex
from sptdb.render.tables.rows import MathText, cell_text, is_rounded

BREAK = r"\allowbreak "
# A last resort, inside a number or a word. As in bc, a backslash says that it goes on below.
MARKED_BREAK = r"\discretionary{\textbackslash}{}{}"
_WORDS = {"id": "ID", "log2": "log₂", "theta": "θ", "n": "no. of"}
# A column that lists a group's cyclic factors has a name that ends in one of these.
_GROUPS = "factors|strong|weak|total|thetas|chains|charges|anomaly|fractional|closed_form|direct"
_MATHEMATICS = re.compile(r"(?<![^\s(])(\$(?!\s)[^$]+(?<![\s\\])\$)(?!\w)")


def _is_pivoted(name: str, query: str) -> bool:
    """Whether this heading is a value in the data, as neither we nor the query name it."""
    from sptdb.database.schema import column_comments

    words = re.findall(r"\b[a-z_]\w*", re.sub("'[^']*'", " ", query.lower()))
    is_named = name.lower() in words or name in column_comments() or _is_quoted(name, query)
    return not {"pivot", "pivot_wider"}.isdisjoint(words) and not is_named and "(" not in name


def _is_quoted(name: str, query: str) -> bool:
    """Whether the query itself spells this name, as a name and not as a value."""
    double, single = (re.escape(q + name.replace(q, 2 * q) + q) for q in "\"'")
    return bool(re.search(rf"{double}|\b(?i:as)\s+{single}", query))


def holds_groups(name: str, query: str) -> bool:
    """A column that the query only renames goes by its former name, and a pivot's by its source."""
    column = r'(?:\w+\.)?"?(\w+)"?'
    if _is_pivoted(name, query):
        # Whichever aggregate gives one list from many has picked one of them.
        aggregates = re.search(
            r"(?is)\b(?:using\s+(?=\w+\s*\()|pivot\s*\((?=\s*\w+\s*\())(.*)", query
        )
        listed = re.split(r"(?i)\b(?:group\s+by|for)\b", aggregates[1])[0] if aggregates else ""
        sources = re.findall(rf"\w\s*\(\s*(?:{column}\s*(?:[,)]|(?i:order)\b))?", listed)
    else:
        renaming = rf"""(?:select|distinct|,)\s*{column}\s+as\s+['"]?{re.escape(name)}(?!\w)"""
        sources = re.findall(renaming, query, re.IGNORECASE)[:1] or [name]
    return bool(sources) and all(re.fullmatch(rf"(?i)(\w+_)?({_GROUPS})", s) for s in sources)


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


def heading(name: str, query: str = "") -> str:
    r"""A column's name in words. Only the query's own words can be mathematics, never the data's.

    >>> print(*map(heading, ["phase_id", "n_phases", "k", "c_1"]), sep=" & ")
    phase ID & no. of phases & $k$ & c\_1
    >>> print(heading("$r$", 'SELECT rank AS "$r$"'), heading("$r$", "FROM 'mine.csv'"))
    $r$ \$r\$
    """
    if isinstance(name, MathText) or _is_pivoted(name, query):
        return cell(name)
    if re.fullmatch("[A-Za-z]", name):
        return f"${name}$"
    if name == "count_star()":  # DuckDB's name for count(*)
        return "count"
    if re.fullmatch("[a-z][a-z0-9]*(_[a-z][a-z0-9]+)+", name):
        name = " ".join(_WORDS.get(word, word) for word in name.split("_"))
        name = re.sub("^no. of (?=with|extending|mirror)", "no. ", name)
    parts = _MATHEMATICS.split(name) if _is_quoted(name, query) else [name]
    return "".join(
        re.sub(r"[^ -~]|(?<!\\)[%&#]", lambda c: latex.escape(c[0]).replace("$", " "), part)
        if place % 2
        else " ".join(map(_breakable, part.split(" ")))
        for place, part in enumerate(parts)
    )
