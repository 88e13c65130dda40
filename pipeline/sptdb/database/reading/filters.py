"""Which groups, ranks, ring lengths and IDs a query asks of each table, by `=` and `IN`.

A column is followed through aliases, joins, subqueries and WITH for as long as it is unchanged.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, product
from typing import Any

import duckdb

from sptdb.algebra.groups import group_name, invariant_factors
from sptdb.database.catalog import Connection
from sptdb.database.reading import phases_of, syntax
from sptdb.database.reading.syntax import Node
from sptdb.errors import BadInput
from sptdb.readers.text.groups import read_group

ID_COLUMNS = ("phase_id", "orbit_id", "mirror_id", "restricted_id")
COLUMNS = ("group_name", "rank", "ring_length", *ID_COLUMNS)
Name = tuple[str, ...]  # of a column, alone or after its table's
Wanted = dict[str, str]  # a value for each of some columns, as text
_MOST_CHOICES = 4096  # AND multiplies them; a longer list is checked this far
_EQUAL = ("COMPARE_EQUAL", "COMPARE_NOT_DISTINCT_FROM")


@dataclass(frozen=True, slots=True)
class Scan:
    """One use of a table: what its columns are called here, and the choices of rows asked for."""

    table: str
    columns: dict[Name, str]
    choices: list[Wanted]


class Filters:
    def __init__(self, session: Connection) -> None:
        self._session = session
        self._scans: list[Scan] = []

    def of(self, sql: str) -> Iterator[tuple[str, Wanted]]:
        """Each table, with each choice of values that the query asks it for."""
        for tree in syntax.trees(self._session, sql):
            self._query(tree, {})
        asked = {(s.table, frozenset(w.items())): w for s in self._scans for w in s.choices if w}
        return ((table, wanted) for (table, _), wanted in asked.items())

    @cached_property
    def _tables(self) -> dict[str, list[str]]:
        found = self._session.execute(
            "SELECT table_name, column_name FROM duckdb_columns() WHERE database_name = 'sptdb'"
        )
        tables: dict[str, list[str]] = {}
        for table, column in found.fetchall():
            if column in COLUMNS:
                tables.setdefault(table, []).append(column)
        return tables | {phases_of.NAME: tables["phases"]}

    def _query(self, node: Node, named: dict[str, list[Scan]]) -> list[Scan]:
        """The scans behind the query's result. `named` has those of each WITH in sight."""
        for entry in node.get("cte_map", {}).get("map", []):
            name, body = entry["key"].lower(), entry["value"]
            scans = self._query(body.get("query_node", {}), named)
            named = named | {name: [] if body.get("aliases") else scans}
        if node.get("type") != "SELECT_NODE":
            # One side of a UNION may well supply what the other lacks.
            for side in node.get("children") or filter(None, map(node.get, ("left", "right"))):
                self._query(side, named)
            return []
        scans = self._source(node["from_table"], named)
        # After WHERE, a name may mean the result's column rather than the table's.
        hidden = any(item.get("alias", "").lower() in COLUMNS for item in node["select_list"])
        clauses = ("where_clause",) if hidden else ("where_clause", "having", "qualify")
        for clause in filter(None, map(node.get, clauses)):
            scans = self._filtered(scans, clause)
        expressions = [part for key, part in node.items() if key not in ("cte_map", "from_table")]
        for part in syntax.nodes(expressions, closed=["SUBQUERY"]):
            if part.get("class") == "SUBQUERY":
                self._query(part["subquery"]["node"], named)
            elif "filter" in part:
                self._filtered(scans, part["filter"])
        return [_selected(scan, node["select_list"]) for scan in scans]

    def _source(self, node: Node, named: dict[str, list[Scan]]) -> list[Scan]:
        if node["type"] == "JOIN":
            return self._joined(node, named)
        name = (node.get("table_name") or node.get("function", {}).get("function_name", "")).lower()
        scans = []
        if node["type"] == "SUBQUERY":
            scans = self._query(node["subquery"]["node"], named)
        elif node["type"] == "PIVOT":
            self._source(node["source"], named)
        elif "query" in node:  # DESCRIBE or SUMMARIZE
            self._query(node["query"], named)
        elif name in named:
            scans = named[name]
        elif name in self._tables:
            scans = [Scan(name, {(column,): column for column in self._tables[name]}, [{}])]
        if node.get("column_name_alias"):
            return []
        alias = node.get("alias", name).lower()
        return [
            replace(s, columns=s.columns | {(alias, *n): c for n, c in s.columns.items()})
            for s in scans
        ]

    def _joined(self, node: Node, named: dict[str, list[Scan]]) -> list[Scan]:
        left, right = self._source(node["left"], named), self._source(node["right"], named)
        if node["join_type"] == "RIGHT":
            left, right = right, left
        using = [name.lower() for name in node.get("using_columns", [])]
        for name in COLUMNS if node["ref_type"] == "NATURAL" else using:
            if node["join_type"] in ("INNER", "SEMI"):
                both = _linked(left + right, (name,), (name,))
                left, right = both[: len(left)], both[len(left) :]
            else:  # the bare name is the other side's column
                right = [
                    replace(s, columns={n: c for n, c in s.columns.items() if n != (name,)})
                    for s in right
                ]
        if "condition" not in node:
            return left + right
        matched = self._filtered(left + right, node["condition"])
        return matched if node["join_type"] in ("INNER", "SEMI") else left + matched[len(left) :]

    def _filtered(self, scans: list[Scan], condition: Node) -> list[Scan]:
        terms = condition["children"] if condition["type"] == "CONJUNCTION_AND" else [condition]
        for term in terms:
            if term["type"] in _EQUAL and _name(term["left"]) and _name(term["right"]):
                scans = _linked(scans, _name(term["left"]), _name(term["right"]))
        scans = [replace(s, choices=_both(s.choices, self._choices(condition, s))) for s in scans]
        self._scans += scans
        return scans

    def _choices(self, condition: Node, scan: Scan) -> list[Wanted]:
        """The condition as an OR of ANDs, leaving out whatever is not an equality."""
        kind, children = condition["type"], condition.get("children", [])
        if kind == "CONJUNCTION_AND":
            choices: list[Wanted] = [{}]
            for child in children:
                choices = _both(choices, self._choices(child, scan))
            return choices
        if kind == "CONJUNCTION_OR":
            return [choice for child in children for choice in self._choices(child, scan)]
        if kind in _EQUAL:
            return self._equal(condition["left"], condition["right"], scan)
        if condition.get("function_name") == "contains":  # x IN [a, b]
            listed, *sought = _arguments(condition)
            if listed.get("function_name") == "list_value":
                kind, children = "COMPARE_IN", sought + _arguments(listed)
        if kind == "COMPARE_IN":
            return [c for item in children[1:] for c in self._equal(children[0], item, scan)]
        return [{}]

    def _equal(self, left: Node, right: Node, scan: Scan) -> list[Wanted]:
        if left.get("function_name") == right.get("function_name") == "row":
            choices: list[Wanted] = [{}]
            for one, other in zip(_arguments(left), _arguments(right), strict=False):
                choices = _both(choices, self._equal(one, other, scan))
            return choices
        for one, other in ((left, right), (right, left)):
            one = _canonical_argument(one) or one  # a stored name is canonical already
            if (column := scan.columns.get(_name(one))) and (
                value := self._value(other)
            ) is not None:
                return [{column: value}]
        return [{}]

    def _value(self, expression: Node) -> str | None:
        if expression["class"] == "CONSTANT":
            given = expression["literal"]
            return str(given.get("text")) if given["kind"] in ("STRING", "INTEGER") else None
        if not syntax.is_constant(expression):
            return None
        try:
            # Binding this macro a second time would slow a common query.
            if argument := _canonical_argument(expression):
                typed = self._value(argument)
                return typed and group_name(invariant_factors(read_group(typed)))
            value = syntax.value_of(self._session, expression)
        except (duckdb.Error, BadInput):  # the query itself will say so
            return None
        return str(value) if isinstance(value, str | int) else None


def _name(expression: Node) -> Name:
    """Empty for all but a column."""
    return tuple(part.lower() for part in expression.get("column_names", [])[-2:])


def _arguments(call: Node) -> list[Any]:
    return [argument["expression"] for argument in call.get("arguments", [])]


def _canonical_argument(expression: Node) -> Node | None:
    is_call = expression.get("function_name", "").lower() == "canonical_group"
    return next(iter(_arguments(expression)), None) if is_call else None


def _both(these: list[Wanted], those: list[Wanted]) -> list[Wanted]:
    pairs = islice(product(these, those), _MOST_CHOICES)
    merged = (a | b for a, b in pairs if a | b == b | a)
    return list({frozenset(wanted.items()): wanted for wanted in merged}.values())


def _linked(scans: list[Scan], one: Name, other: Name) -> list[Scan]:
    """Two columns are equal, so each goes by the other's names too."""
    owned = [{s.columns[n] for n in (one, other) if n in s.columns} for s in scans]
    pairs = list(zip(scans, owned, strict=True))
    names = {one, other} | {n for s, own in pairs for n, c in s.columns.items() if c in own}
    return [
        replace(s, columns=dict.fromkeys(names, min(own)) | s.columns) if own else s
        for s, own in pairs
    ]


def _selected(scan: Scan, select_list: list[Node]) -> Scan:
    """The scan under the names that its columns have in the result."""
    columns: dict[Name, str] = {}
    for item in select_list:
        if (name := _name(item)) in scan.columns:
            columns[(item.get("alias", name[-1]).lower(),)] = scan.columns[name]
        elif item["class"] == "STAR" and not item.keys() & {"replace_list", "rename_list", "expr"}:
            table = (item["relation_name"].lower(),) if "relation_name" in item else ()
            left_out = [str(name).lower() for name in item.get("exclude_list", [])]
            columns |= {
                n[-1:]: c
                for n, c in scan.columns.items()
                if n[:-1] == table and n[-1] not in left_out
            }
    return replace(scan, columns=columns)
