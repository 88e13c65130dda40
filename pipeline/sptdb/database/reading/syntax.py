"""A query's text as DuckDB's own tokenizer and parser read it."""

import json
import re
from collections.abc import Callable, Collection, Iterator
from itertools import pairwise
from pathlib import PurePath
from typing import Any, NamedTuple

import duckdb

from sptdb.database.catalog import Connection, literal
from sptdb.database.reading.values import identifier
from sptdb.errors import BadInput, quoted

Node = dict[str, Any]  # of the tree that json_serialize_sql gives
# The parser takes these for spaces, but the tokenizer for letters.
_SPACES = re.compile("[\u00a0\u2000-\u200f\u202f\u205f\u2060\u3000\ufeff]")
_NAME = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|\w+(?:\.\w+)+""")


class Token(NamedTuple):
    start: int  # in bytes
    word: str  # in lower case, and without a name's quotes


def tokens(sql: str) -> list[Token]:
    """All but the comments.

    >>> [token.word for token in tokens('''FROM "F" /* g */ ('h')''')]
    ['from', 'f', '(', "'h'", ')']
    """
    text = _SPACES.sub(lambda space: " " * len(space[0].encode()), sql)
    data, found = text.encode(), duckdb.tokenize(text)
    stops = [start for start, _ in found[1:]] + [len(data)]
    return [
        Token(start, data[start:stop].strip().strip(b'"').lower().decode())
        if not data.startswith((b'"(', b'")'), start)  # a name is no bracket
        else Token(start, data[start:stop].decode())
        for (start, kind), stop in zip(found, stops, strict=False)
        if kind.name != "comment"
    ]


def words(sql: str) -> list[str]:
    return [token.word for token in tokens(sql) if token.word != ";"]


def between(sql: str, start: int, stop: int | None = None) -> str:
    return sql.encode()[start:stop].decode()


def closing(found: list[Token], opening: int) -> int:
    """The place of the bracket that closes the one at this place."""
    depth = 0
    for place in range(opening, len(found)):
        depth += {"(": 1, ")": -1}.get(found[place].word, 0)
        if not depth:
            return place
    raise BadInput("the query failed: a bracket is not closed")


def parses(session: Connection, sql: str) -> bool:
    try:
        session.extract_statements(sql)
    except duckdb.ParserException:
        return False
    return True


def replace_calls(
    session: Connection, sql: str, names: Collection[str], replacement: Callable[[str, str], str]
) -> str:
    """Put `replacement(name, arguments)` for each call of these functions, innermost first."""
    found = tokens(sql)
    for place in reversed(range(len(found) - 1)):
        name, opening = found[place : place + 2]
        if name.word in names and opening.word == "(":
            stop = found[closing(found, place + 1)].start
            head, tail = between(sql, 0, name.start), between(sql, stop + 1)
            # An alias with its columns looks like a call, but cannot take a number.
            if parses(session, f"{head} f(1){tail}"):
                sql = head + replacement(name.word, between(sql, opening.start + 1, stop)) + tail
                found = tokens(sql)
    return sql


def first_argument(arguments: str) -> tuple[str, str]:
    """And the others, from their comma on.

    >>> first_argument("['a', 'b'], skip = 1")
    ("['a', 'b']", ', skip = 1')
    """
    depth = 0
    for start, word in tokens(arguments):
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(word, 0)
        if word == "," and not depth:
            return between(arguments, 0, start), between(arguments, start)
    return arguments, ""


def replace_tables(
    session: Connection, sql: str, is_file: Callable[[str], bool], replacement: Callable[[str], str]
) -> str:
    """Put `replacement(name)` for each file that stands as a table, in any quotes or none."""
    found = tokens(sql)
    for before, token in reversed(list(pairwise(found))):
        if before.word == "." or not (match := _NAME.match(rest := between(sql, token.start))):
            continue
        name, quote = match[0], match[0][0]
        if quote in "'\"":
            name = name[1:-1].replace(quote * 2, quote)
        head, tail = between(sql, 0, token.start), rest[match.end() :]
        if not is_file(name):
            continue
        # Only a table's place takes a name of two parts, and no number.
        if parses(session, f"{head} a.b {tail}") and not parses(session, f"{head} 1 {tail}"):
            head += f" {replacement(name)} "
            alias = f"AS {identifier(PurePath(name).name.split('.')[0] or name)} "
            sql = head + (alias if parses(session, head + alias + tail) else "") + tail
    return sql


def without_open_pivots(session: Connection, sql: str) -> list[str]:
    """The query with each PIVOT's values given, and then any subqueries that found them.

    DuckDB hands out no plan of a PIVOT that finds its own columns, but keeps them in an enum.
    """
    if session.extract_statements(sql)[0].type.name != "MULTI":
        return [sql]
    session.execute(f"EXPLAIN {sql}")
    made = "SELECT type_name FROM duckdb_types() WHERE type_name ^@ '__pivot' ORDER BY type_oid"
    enums = [name for (name,) in session.execute(made).fetchall()]
    found, subqueries = [*tokens(sql), Token(len(sql.encode()), "")], []
    first = next(place for place, token in enumerate(found) if token.word.startswith("pivot"))
    place = len(found)
    while enums and (place := place - 1) > first:
        start, word = found[place]
        head, tail, subquery = between(sql, 0, start), between(sql, start), ""
        if word == "in" and found[place + 1].word == "(":
            inside = tokens(tail)
            stop = inside[closing(inside, 1)].start
            if not parses(session, subquery := between(tail, inside[1].start + 1, stop)):
                continue
            tail = between(tail, stop + 1)
        # An expression such as 'r' || rank takes its values only in brackets.
        opening = _start_of_column(found, place)
        before, column = between(sql, 0, found[opening].start), between(head, found[opening].start)
        for resumed, own in ((place, head), (opening, f"{before}({column}\n)")):
            if parses(session, f"{own}\nIN (1 AS a) {tail}"):  # only a PIVOT's has aliases
                sql, place = f"{own}\nIN {identifier(enums.pop())} {tail}", resumed
                subqueries += without_open_pivots(session, subquery) if subquery else []
                break
    return [sql, *subqueries]


def _start_of_column(found: list[Token], end: int) -> int:
    """Where the column that a PIVOT is ON would start, if it ends here and lists no values."""
    depth = 0
    for place in reversed(range(end)):
        if not depth and found[place].word in ("on", ",", "in"):
            return end if found[place].word == "in" else place + 1
        depth += {")": 1, "(": -1}.get(found[place].word, 0)
    return end


def tree(session: Connection, sql: str) -> Node | None:
    """None for all but a query, for a PIVOT that finds its own columns, and if nested too deep."""
    serialize = f"SELECT json_serialize_sql({literal(sql)}, skip_null := true, skip_empty := true)"
    [(text,)] = session.execute(serialize).fetchall()
    try:
        statements = json.loads(text).get("statements")
    except RecursionError:
        return None
    return statements[0]["node"] if statements else None


def nodes(root: Any, closed: Callable[[Node], bool] = lambda _: False) -> Iterator[Node]:
    """Every node under the root, but none inside one that is `closed`."""
    waiting = [root]
    while waiting:
        if isinstance(item := waiting.pop(), list):
            waiting += reversed(item)
        elif isinstance(item, dict):
            yield item
            if not closed(item):
                waiting += reversed(item.values())


def is_constant(expression: Node) -> bool:
    return not any(n.get("class") in ("COLUMN_REF", "SUBQUERY", "STAR") for n in nodes(expression))


def deserialized(session: Connection, serialized: str) -> str:
    [(sql,)] = session.execute(f"SELECT json_deserialize_sql({literal(serialized)})").fetchall()
    return str(sql)


def constants(session: Connection, function: str, arguments: str) -> list[Any]:
    """The values of a call's arguments, which are needed before the query runs."""
    if not tokens(arguments):
        return []
    select = f"SELECT {arguments}\n"
    parsed = tree(session, select)
    # A subquery could name a table that the query's own WITH hides.
    if parsed and not any(node.get("class") == "SUBQUERY" for node in nodes(parsed)):
        try:
            rows = session.execute(select).fetchmany(2)
            if len(rows) == 1 and not any("alias" in item for item in parsed["select_list"]):
                return list(rows[0])
        except duckdb.BinderException:
            if is_constant(parsed):  # a column may be a lambda's own
                raise
    raise BadInput(
        f"{function} takes constants, unnamed and with text in single quotes, not "
        f"{quoted(arguments)}: for a column or a subquery, write one call for each value, "
        "joined by UNION ALL"
    )
