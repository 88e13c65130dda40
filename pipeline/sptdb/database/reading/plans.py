"""The scans in DuckDB's plan of a query, each with conditions that every row it needs must meet.

Whatever is not understood here is left out of the conditions, so they can only be too wide.
"""

import json
import re
from collections.abc import Collection, Iterator
from typing import Any, Literal, NamedTuple

from sptdb.database.catalog import Connection, literal
from sptdb.database.reading import syntax
from sptdb.database.reading.syntax import Node, nodes
from sptdb.database.reading.terms import (
    INTEGERS,
    SPELLING_MACROS,
    Call,
    Column,
    Partner,
    Scan,
    Term,
    alternatives,
    call,
    columns_in,
    indirect,
    is_direct,
    only_scan,
    spelled,
    unwidened,
)
from sptdb.database.reading.values import identifier
from sptdb.errors import CannotTell

# These only move filters. The others look at the stored rows, or add scans of their own.
_OPTIMIZERS = (
    *("expression_rewriter", "filter_pullup", "filter_pushdown", "unused_columns"),
    *("cte_inlining", "cte_filter_pusher", "deliminator"),
)
_OPERATORS = {
    **{"COMPARE_EQUAL": "=", "COMPARE_LESSTHAN": "<", "COMPARE_LESSTHANOREQUALTO": "<="},
    **{"COMPARE_NOTEQUAL": "<>", "COMPARE_GREATERTHAN": ">", "COMPARE_GREATERTHANOREQUALTO": ">="},
    **{"CONJUNCTION_AND": "AND", "CONJUNCTION_OR": "OR", "OPERATOR_NOT": "NOT", "COMPARE_IN": "IN"},
    "COMPARE_NOT_DISTINCT_FROM": "IS",
}
# By the kind of join: the sides whose rows count only if they have a partner.
_NEED_PARTNERS = {"INNER": (0, 1), "SEMI": (0, 1), "RIGHT": (0,)}
_NEED_PARTNERS |= dict.fromkeys(("LEFT", "ANTI", "SINGLE"), (1,))
_LONG_NUMBER = re.compile(r"(?<![\w'.])[0-9]{39,}(?![\w'.])")
_MOST_COUNTED = 1000  # entries of a range(…)


class Rest(NamedTuple):
    """Ends a list of columns whose length is not known, and stands for each of the others."""

    term: Term


Outputs = list[Term | Rest]
Shape = Literal["look", "listing", "other"]


class Plan(NamedTuple):
    scans: list[Scan]
    expressions: list[Term]
    # A look reads one whole table as it is, or counts its rows. A listing filters or sorts it.
    shape: Shape


def plan_of(session: Connection, sql: str, apart: Collection[str]) -> Plan:
    """The tables and views in `apart` are not looked into."""
    queries = syntax.without_open_pivots(session, sql)
    if plan := _read(session, queries, apart):
        return plan
    # DuckDB has no JSON for a BIGNUM constant. It makes none if it does not optimise, which shows
    # the arithmetic as it is. The filters show as well with a narrower type.
    queries = [_LONG_NUMBER.sub(r"'\g<0>'::BIGNUM", query) for query in queries]
    written = _read(session, queries, apart, optimize=False)
    queries = [re.sub(r"(?i)\b(bignum|varint)\b", "HUGEINT", query) for query in queries]
    if written and (plan := _read(session, queries, apart, digits="HUGEINT")):
        return plan._replace(expressions=written.expressions)
    # A faulty query raises its own error here.
    [(_, drawing)] = session.execute(f"EXPLAIN (FORMAT json) {sql}").fetchall()
    if not re.search(r'"Table"|READ_|PARQUET', drawing):
        return Plan([], [], "other")
    raise CannotTell(
        "cannot tell which rows this query reads: name each table or file plainly, as in "
        "FROM 'mine.csv', and nest it less deeply",
        "unchecked",
    )


def _read(
    session: Connection,
    queries: list[str],
    apart: Collection[str],
    optimize: bool = True,
    digits: str = "BIGNUM",
) -> Plan | None:
    others = f"SELECT string_agg(name) FROM duckdb_optimizers() WHERE name NOT IN {_OPTIMIZERS}"
    [(disabled,)] = session.execute(others).fetchall()
    session.execute(f"SET disabled_optimizers = {literal(disabled)}")
    session.begin()
    try:
        _stand_in(session, apart, digits, " ".join(queries).lower())
        serialize = f"SELECT json_serialize_plan(?, optimize := {optimize}, skip_null := true)"
        texts = [session.execute(serialize, [query]).fetchall()[0][0] for query in queries]
    finally:
        session.rollback()
        session.execute("RESET disabled_optimizers")
    reader = _Reader()
    try:
        roots = [_parsed(text).get("plans", [None])[0] for text in texts]
        if not all(roots):
            return None
        for root in roots:
            reader.outputs(root)
    except RecursionError:
        return None
    return Plan(reader.scans, reader.expressions, _shape(roots[0]))


def _parsed(text: str) -> Any:
    return json.loads(text.replace('"value":NAN', '"value":NaN') or "{}")


def _stand_in(session: Connection, apart: Collection[str], digits: str, sql: str) -> None:
    """Empty tables for these, and macros that keep their names and arguments in the plan."""
    for name in apart:
        rows = session.sql(f"FROM {name}")
        columns = ", ".join(
            f"{identifier(column)} {str(kind).replace('BIGNUM', digits)}"
            for column, kind in zip(rows.columns, rows.types, strict=True)
        )
        session.execute(f"DROP VIEW IF EXISTS temp.main.{name}")
        session.execute(f"CREATE TEMP TABLE {name} ({columns})")
    for name in (name for name in SPELLING_MACROS if name in sql):
        marked = f"replace(sptdb.main.{name}(typed), 'macro {name}', typed::VARCHAR)"
        session.execute(f"CREATE TEMP MACRO {name}(typed) AS {marked}")


def _shape(node: Node) -> Shape:
    kinds = []
    while len(node["children"]) == 1:
        kinds.append("count" if _is_count(node) else node["type"].removeprefix("LOGICAL_"))
        [node] = node["children"]
    if node["type"] != "LOGICAL_GET":
        return "other"
    steps = set(kinds) - {"PROJECTION"}
    if any(node["table_filters"].values()):
        steps.add("FILTER")
    if steps in (set(), {"LIMIT"}, {"count"}):
        return "look"
    # Sorted and cut short, it would be a ranking.
    return "listing" if steps <= {"FILTER", "LIMIT"} or steps <= {"FILTER", "ORDER_BY"} else "other"


def _is_count(node: Node) -> bool:
    if node["type"] != "LOGICAL_AGGREGATE_AND_GROUP_BY" or node["groups"]:
        return False
    return all(_name(e) == "count_star" and not e.get("filter") for e in node["expressions"])


def _name(node: Node) -> str:
    name = node.get("qname", {}).get("path", [node["type"]])[-1]
    return str(_OPERATORS.get(node["type"], name))


class _Reader:
    def __init__(self) -> None:
        self.scans: list[Scan] = []
        self.expressions: list[Term] = []
        self._ctes: dict[int, Outputs] = {}

    def outputs(self, node: Node) -> Outputs:
        """What each column of an operator holds."""
        kind, sides = node["type"].removeprefix("LOGICAL_"), []
        for child in node["children"]:
            sides.append(self.outputs(child))
            if kind == "MATERIALIZED_CTE":
                self._ctes[node["table_index"]] = sides[0]
        if kind == "GET" and not sides:
            return self._scanned(node)
        if kind == "EXPRESSION_GET":
            return self._spelled_out([self._terms(row, []) for row in node["expressions"]])
        if kind in ("COMPARISON_JOIN", "CROSS_PRODUCT"):
            return self._joined(node, *sides)
        given = [column for side in sides for column in side]
        terms = self._terms([value for key, value in node.items() if key != "children"], given)
        match kind:
            case "PROJECTION":
                return [*terms]
            case "FILTER":
                _narrow(terms)
                return _picked(given, node.get("projection_map"))
            case "AGGREGATE_AND_GROUP_BY":
                # A condition on the keys drops whole groups, unless a ROLLUP sums them again.
                keys = self._terms(node["groups"], given)
                sums = _indirect([*self._terms(node["expressions"], given), Rest(None)])
                return (_indirect([*keys]) if len(node["grouping_sets"]) > 1 else keys) + sums
            case "WINDOW":
                # Likewise it drops whole partitions, if every window has this key.
                shared = [self._terms(e.get("partitions"), given) for e in node["expressions"]]
                kept = [
                    c if all(c in keys for keys in shared) else _indirect([c])[0] for c in given
                ]
                return kept + _indirect([*terms])
            case "UNNEST":
                return _indirect(given) + [self._unnested(term) for term in terms]
            case "ORDER_BY" | "LIMIT" | "DISTINCT" | "EXCEPT" | "INTERSECT":
                return _picked(_indirect(sides[0]), node.get("projections"))
            case "UNION":
                places = range(node["column_count"])
                return _indirect([Call("either", [_at(s, p) for s in sides]) for p in places])
            case "MATERIALIZED_CTE":
                return _indirect(sides[1])
            case "CTE_REF":
                return _indirect(self._ctes.get(node["cte_index"], [Rest(None)]))
            case "DUMMY_SCAN":
                return [None]
        return _made_of(given)

    def _scanned(self, node: Node) -> Outputs:
        places = [column["index"] for column in node["column_indexes"]]
        if "table" not in (source := node.get("function_data") or {}):
            values = _listed(_name(node), list(map(_value, node["parameters"])))
            return self._spelled_out([[v] for v in values]) if places == [0] else [Rest(None)]
        names = [node["names"][p] if p < len(node["names"]) else "" for p in places]
        table, is_plain = source["table"], source["catalog"] == "temp"
        rows = identifier(table) if is_plain else f"sptdb.{table}"
        self.scans.append(scan := Scan(table, rows, names, is_plain))
        columns: Outputs = [Column(scan, name) for name in names]
        for entry in node["table_filters"].get("filters", ()):
            scan.conditions += self._pushed(entry["value"], Column(scan, names[entry["key"]]))
        for entry in node["table_filters"].get("multi_column_filters", ()):
            scan.conditions += self._terms(entry["expr"], _picked(columns, entry["column_indexes"]))
        self.expressions += scan.conditions
        return _picked(columns, node.get("projection_ids"))

    def _pushed(self, test: Node, column: Column) -> Iterator[Term]:
        if test["filter_type"] == "LEGACY_CONJUNCTION_AND":
            for part in test["child_filters"]:
                yield from self._pushed(part, column)
        elif test["filter_type"] == "LEGACY_CONSTANT_COMPARISON":
            operator = _OPERATORS.get(test["comparison_type"], "")
            yield call(operator, [column, _value(test["constant"])])
        elif test["filter_type"] == "EXPRESSION_FILTER":
            yield _term(test["expr"], [column])

    def _spelled_out(self, rows: list[list[Term]]) -> Outputs:
        """Rows that the query gives, as with VALUES, are a table of the user's like any other."""
        if not rows:
            return [Rest(None)]
        names = [f"col{place}" for place in range(len(rows[0]))]
        texts = [list(map(spelled, row)) for row in rows]
        values = ", ".join(f"({', '.join(row)})" for row in texts)
        self.scans.append(scan := Scan("", f"(VALUES {values})", names))
        columns = zip(names, zip(*texts, strict=True), strict=True)
        return [None if "NULL" in own else Column(scan, name) for name, own in columns]

    def _unnested(self, term: Term) -> Term:
        match term:
            case Call(_, [list(values)]):
                return _at(self._spelled_out([[value] for value in values]), 0)
        return indirect(term)

    def _joined(self, node: Node, left: Outputs, right: Outputs) -> Outputs:
        kind = node.get("join_type", "INNER")
        equal: list[tuple[Column, Term]] = []
        for condition in node.get("conditions", ()):
            if "right" not in condition:
                self._terms(condition["left"], left + right)
                continue
            sides = self._terms(condition["left"], left) + self._terms(condition["right"], right)
            operator = _OPERATORS.get(condition["comparison"], "")
            self.expressions.append(call(operator, sides))
            # EXISTS is as SEMI, but IN can tell NULL from false.
            for side in (
                (1,) if (kind, operator) == ("MARK", "IS") else _NEED_PARTNERS.get(kind, ())
            ):
                own, other = unwidened(sides[side]), unwidened(sides[1 - side])
                if not isinstance(own, Column) or not own.is_direct:
                    continue
                # IS is how a correlated subquery is joined. It is = for what is never NULL.
                if operator == "=" or (operator == "IS" and own.is_never_null):
                    equal.append((own, other))
        for scan, condition in list(_partners(equal)):
            scan.conditions.append(condition)
        left = _picked(left, node.get("left_projection_map"))
        right = _picked(right, node.get("right_projection_map"))
        match kind:
            case "INNER":
                return left + right
            case "SEMI" | "ANTI":
                return left
            case "MARK":
                return [*left, None]
            case "LEFT" | "SINGLE":
                return left + _indirect(right)
        return _indirect(left + right) if kind in ("RIGHT", "FULL") else _made_of(left + right)

    def _terms(self, root: Any, given: Outputs) -> list[Term]:
        terms = [_term(expression, given) for expression in _expressions(root)]
        self.expressions += terms
        return terms


def _narrow(conditions: list[Term]) -> None:
    for scan in {column.scan for column in columns_in(*conditions) if column.is_direct}:
        scan.conditions += conditions


def _partners(equal: list[tuple[Column, Term]]) -> Iterator[tuple[Scan, Term]]:
    """Values that are direct come from one row of their scan. Any others may each have its own."""
    together: dict[tuple[Scan, Scan], list[tuple[Column, Term]]] = {}
    for own, other in equal:
        if (scan := only_scan(other)) and is_direct(other):
            together.setdefault((own.scan, scan), []).append((own, other))
            continue
        choices: list[Term] = []
        for choice in alternatives(other):
            if scan := only_scan(choice):
                choices.append(Partner(scan, [(own, choice)], list(scan.conditions)))
            else:
                choices.append(Call("=", [own, choice]))
        yield own.scan, Call("OR", choices)
    for (own_scan, scan), pairs in together.items():
        yield own_scan, Partner(scan, pairs, list(scan.conditions))


def _indirect(given: Outputs) -> Outputs:
    return [Rest(indirect(c.term)) if isinstance(c, Rest) else indirect(c) for c in given]


def _made_of(given: Outputs) -> Outputs:
    """Columns of which nothing is known, but that they come from these."""
    terms = (c.term if isinstance(c, Rest) else c for c in given)
    return [Rest(indirect(Call("any of", list(dict.fromkeys(columns_in(*terms))))))]


def _picked(given: Outputs, places: list[int] | None) -> Outputs:
    return [_at(given, place) for place in places] if places else given


def _at(given: Outputs, place: int) -> Term:
    for number, column in enumerate(given):
        if isinstance(column, Rest):
            return _at(_made_of(given[number:]), 0) if len(given) > number + 1 else column.term
        if number == place:
            return column
    return None


def _listed(function: str, arguments: list[Any]) -> list[Any]:
    match function, arguments:
        case "unnest", [list(values)]:
            return values
        case "range" | "generate_series", [int()] | [int(), int()]:
            *_, start, stop = 0, *arguments
            stop += function == "generate_series"
            return [*range(start, stop)] if stop - start <= _MOST_COUNTED else []
    return []


def _value(constant: Node, kind: Node | None = None) -> Any:
    """An entry of a list has a type of its own only in some lists."""
    kind = constant.get("type", kind)
    if constant["is_null"] or kind is None:
        return None
    if kind["id"] in ("LIST", "TUPLE"):
        entry = kind["type_info"].get("child_type")
        kinds = [part["second"] for part in kind["type_info"].get("child_types", ())]
        return [
            _value(part, kinds[place] if kinds else entry)
            for place, part in enumerate(constant["value"]["children"])
        ]
    if kind["id"] == "DECIMAL" and isinstance(constant["value"], int):
        whole, rest = divmod(constant["value"], 10 ** kind["type_info"].get("scale", 0))
        return None if rest else whole
    return constant["value"] if kind["id"] in ("VARCHAR", "BOOLEAN", "DOUBLE", *INTEGERS) else None


def _expressions(root: Any) -> Iterator[Node]:
    found = nodes(root, closed=lambda item: "expression_class" in item)
    return (item for item in found if "expression_class" in item)


def _kind(node: Node) -> str:
    kind = node.get("return_type", {})
    sizes = kind.get("type_info", {})
    is_long = sizes.get("width", 0) - sizes.get("scale", 0) > 15  # past a double's digits
    return "LONG DECIMAL" if is_long else str(kind.get("id", ""))


def _term(node: Node, given: Outputs) -> Term:
    if node["type"] == "BOUND_REF":
        return _at(given, node["index"])
    if node["type"] == "VALUE_CONSTANT":
        return _value(node["value"])  # type: ignore[no-any-return]
    # CASE, FILTER and OVER keep their parts beside the children.
    others = [part for key, part in node.items() if key not in ("children", "function_data")]
    parts = list(_expressions([node.get("children"), others]))
    arguments = [_term(part, given) for part in parts if part["type"] != "LAMBDA"]
    for part in (part for part in parts if part["type"] == "LAMBDA"):
        # It numbers its own parameters, which come from the call's other arguments.
        arguments.append(_term(part["lambda_expr"], _made_of([*arguments])))
    if node["type"] == "OPERATOR_CAST":
        kinds = _kind(parts[0]), _kind(node)
        return arguments[0] if set(kinds) <= set(INTEGERS) else Call("cast", arguments, kinds)
    if node["expression_class"] in ("BOUND_AGGREGATE", "BOUND_WINDOW"):
        return Call("over rows", [Call(_name(node), arguments)])
    return call(_name(node), arguments, (*map(_kind, parts), _kind(node)))
