"""Where each column of a result comes from, by the query's parse."""

from collections.abc import Iterator
from typing import NamedTuple

from sptdb.database.catalog import Connection
from sptdb.database.reading import syntax
from sptdb.database.reading.syntax import Node, nodes
from sptdb.database.reading.values import identifier


class Origin(NamedTuple):
    sources: list[str]  # the columns whose values it holds, by their first names
    is_spelled: bool  # whether the query itself spells the heading, as a name
    is_pivoted: bool  # whether the heading is a value in the data


def origins(session: Connection, sql: str, columns: list[str]) -> dict[str, Origin]:
    parts = list(nodes(syntax.tree(session, syntax.without_open_pivots(session, sql)[0])))
    # Of two columns with one name, the first counts, as in a UNION.
    renamed = {p["alias"]: _column(p) for p in reversed(parts) if "class" in p and "alias" in p}
    # Whichever aggregate gives one list from many has picked one of them.
    spread = {
        value: [_column(each.get("arguments")) for each in part["aggregates"]]
        for part in parts
        if "aggregates" in part
        for value in _pivoted_values(session, part["pivots"][0])
    }
    found, words = {}, syntax.words(sql)
    for name in columns:
        picked = next((own for v, own in spread.items() if f"{name}_".startswith(f"{v}_")), None)
        is_spelled = name in renamed or name.lower() in words
        found[name] = Origin(picked or [renamed.get(name) or name], is_spelled, bool(picked))
    return found


def _column(expression: Node | list[Node] | None) -> str:
    """Its name if the expression, or a call's first argument, is a bare column."""
    match expression:
        case {"column_names": [*_, name]} | [{"expression": {"column_names": [*_, name]}}, *_]:
            return str(name)
    return ""


def _pivoted_values(session: Connection, pivot: Node) -> Iterator[str]:
    if enum := pivot.get("pivot_enum"):
        yield from session.sql(f"SELECT enum_range(NULL::{identifier(enum)})").fetchall()[0][0]
    for entry in nodes(pivot.get("entries")):  # a constant has a text, and a bare word a value
        yield from (entry[key] for key in ("text", "value") if key in entry)
