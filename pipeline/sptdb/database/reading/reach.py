"""The pairs that a scan can reach, from its conditions.

The conditions are tried in SQL on one row for each pair. What that row cannot tell is NULL, and
SQL's logic of three values then rules out only the pairs that no row could pass.
"""

from collections.abc import Iterator
from typing import Any

from sptdb.algebra.groups import group_name, invariant_factors
from sptdb.database.catalog import Connection, literal
from sptdb.database.coverage import PARTIAL
from sptdb.database.reading.terms import (
    SPELLING_MACROS,
    Call,
    Column,
    Partner,
    Scan,
    Term,
    columns_in,
    in_own_row,
    only_scan,
    spelled,
)
from sptdb.database.reading.values import identifier
from sptdb.theory import ids

# The rank of the phase that each column names, less the row's own.
ID_COLUMNS = {
    "phase_id": 0,
    "orbit_id": 0,
    "mirror_id": 0,
    "restricted_id": -1,
    "plane_phase_id": 0,
}
_PAIRS = "(FROM classifications JOIN groups USING (group_name))"
_INFIX = ("=", "<>", "<", "<=", ">", ">=", "+", "-", "*", "%", "//", "||")
_LIKE = ("~~", "~~*", "!~~", "!~~*")
_MATCHING = ("prefix", "suffix", "starts_with", "contains", "regexp_matches", "regexp_full_match")
# Each is NULL if an argument is, and gives the same answer every time.
_FUNCTIONS = (
    "len",
    "length",
    "gcd",
    "lower",
    "upper",
    "trim",
    "replace",
    "split_part",
    *_MATCHING,
    *SPELLING_MACROS,
)


def reached(
    session: Connection,
    scan: Scan,
    such_that: str,
    columns: str,
    conditions: list[Term] | None = None,
) -> list[tuple[Any, ...]]:
    """These columns of `classifications`, for the pairs in reach, with the smallest group first."""
    conditions = scan.conditions if conditions is None else conditions
    sql = f"""SELECT {columns} FROM {_PAIRS} AS t0
        WHERE ({such_that}) AND {_possible(scan, conditions, 0)}
        ORDER BY group_order, group_name, rank"""
    return session.execute(sql).fetchall()


def given_values(session: Connection, term: Term) -> list[Any]:
    """A constant, or the values that the term takes on the user's rows which pass their filters."""
    if not isinstance(term, Call | Column):
        return [] if term is None else [term]
    if not (scan := only_scan(term)) or not scan.is_given:
        return []
    # A partner would rule out just the rows whose keys are wrong.
    filters = [condition for condition in scan.conditions if not _has_partner(condition)]
    sql = f"""SELECT DISTINCT {_sql(in_own_row(term), scan, 0)} FROM {scan.rows} AS t0
        WHERE {_possible(scan, filters, 0)} ORDER BY 1"""
    return [value for (value,) in session.execute(sql).fetchall() if value not in (None, "")]


def _has_partner(term: Term) -> bool:
    if isinstance(term, Call):
        return any(map(_has_partner, term.arguments))
    return isinstance(term, Partner)


def unmatched_patterns(session: Connection, scan: Scan, column: str, rows: str) -> Iterator[str]:
    """The text of each test on the column, such as a LIKE, that none of these rows passes."""
    name, waiting = Column(scan, column), list(scan.conditions)
    bounds = [(s, t) for c, s, t in scan.comparisons if c == column and t and isinstance(t, str)]
    for text in (text for sign, text in bounds if sign == ">="):
        if ("<", text[:-1] + chr(ord(text[-1]) + 1)) in bounds:  # as LIKE 'Z2%' becomes
            waiting.append(Call("prefix", [name, text]))
    while waiting:
        match term := waiting.pop():
            case Call("NOT") if column in ID_COLUMNS:
                pass  # as NOT LIKE '%.T%' is for a user's own IDs: it rightly leaves out nothing
            case Call("AND" | "OR" | "NOT", parts):
                waiting += parts
            case Call("=", [Column(), _]):
                pass  # a key in full, whose spelling is checked
            case Call(test, [_, str(text), *_]) if test in ("=", "~~", "~~*", *_MATCHING):
                passing = f"""FROM {rows}
                    WHERE {column} IS NOT NULL AND ({_on_row(term)}) IS NOT FALSE LIMIT 1"""
                if set(columns_in(term)) == {name} and not session.execute(passing).fetchall():
                    yield text


def _on_row(term: Term) -> str:
    if isinstance(term, Call):
        return _called(term, list(map(_on_row, term.arguments)))
    return identifier(term.name) if isinstance(term, Column) else spelled(term)


def implied(column: str, value: Any) -> dict[str, Any]:
    """What a row's pair must be, if its column has this value.

    >>> implied("restricted_id", "Z5.r1.4"), implied("site_factors", [2, 3])
    ({'group_name': 'Z5', 'rank': 2}, {'group_name': 'Z6'})
    """
    if column in ("group_name", "rank"):
        return {column: value}
    if column in ID_COLUMNS and (found := ids.parts(str(value))):
        return {"group_name": found.group, "rank": found.rank - ID_COLUMNS[column]}
    if isinstance(value, list) and value and all(type(n) is int and n >= 0 for n in value):
        if column == "ranks":
            return {"rank": max(value)}
        if column in ("site_factors", "group_factors") and all(value):
            return {"group_name": group_name(invariant_factors(value))}
    return {}


def _by_pair(scan: Scan, depth: int) -> bool:
    """Whether its conditions are tried on the pairs, which have few of its columns."""
    if depth:
        return scan.table in PARTIAL
    return not scan.is_given and scan.table not in ("classifications", "groups")


def _possible(scan: Scan, conditions: list[Term], depth: int) -> str:
    tests = dict.fromkeys(f"({_sql(term, scan, depth)}) IS NOT FALSE" for term in conditions)
    return " AND ".join(tests) or "true"


def _id_prefix(term: Term, scan: Scan, depth: int) -> str:
    """The group and rank with which an ID begins."""
    match term:
        case Column(_, name) if name in ID_COLUMNS and _by_pair(scan, depth):
            return f"(t{depth}.group_name || '.r' || (t{depth}.rank + {ID_COLUMNS[name]}) || '.')"
    whole = _sql(term, scan, depth)
    start = literal(rf"^{ids.START}\.")
    return whole if whole == "NULL" else f"regexp_extract({whole}::VARCHAR, {start})"


def _sql(term: Term, scan: Scan, depth: int) -> str:
    by_pair = _by_pair(scan, depth)
    match term:
        case Column(own, name, is_direct):
            is_known = name in ("group_name", "rank") if by_pair else bool(name)
            is_own = own is scan and is_direct
            return f"t{depth}.{identifier(name)}" if is_own and is_known else "NULL"
        case Partner():
            return _partnered(term, depth)
        case Call("=", [Column(own, name, True), str() | list() as value]) if (
            own is scan and by_pair and name != "group_name"
        ):
            tests = [f"t{depth}.{key} = {literal(v)}" for key, v in implied(name, value).items()]
            return f"({' AND '.join([*tests, 'NULL'])})"
        case Call("<" | "<=" | ">" | ">=" as sign, [Column(own, name, True), str(text)]) if (
            own is scan and by_pair and name in ID_COLUMNS
        ):  # as LIKE 'Z2.%' becomes
            prefix, bound = _id_prefix(term.arguments[0], scan, depth), literal(text)
            return f"if(starts_with({bound}, {prefix}), NULL, {prefix} {sign} {bound})"
        case Call():
            return _called(term, [_sql(argument, scan, depth) for argument in term.arguments])
    return spelled(term)


def _called(term: Call, parts: list[str]) -> str:
    """The query may guard a call, as it does a division, so here a failure is just unknown."""
    if term.name in ("AND", "OR"):
        return f"({f' {term.name} '.join(dict.fromkeys(parts))})"
    if "NULL" in parts:
        return "NULL"
    if term.name in (*_INFIX, *_LIKE) and len(parts) == 2:
        return f"try({f' {term.name} '.join(parts)})"
    if term.name == "cast" and term.kinds[1] == "VARCHAR":
        return f"({parts[0]}::VARCHAR)"
    return f"try({term.name}({', '.join(parts)}))" if term.name in (*_FUNCTIONS, "NOT") else "NULL"


def _partnered(partner: Partner, depth: int) -> str:
    other, tests = partner.scan, []
    for own, theirs in partner.equal:
        side = _id_prefix if own.name in ID_COLUMNS else _sql
        sides = side(own, own.scan, depth), side(in_own_row(theirs), other, depth + 1)
        if "NULL" not in sides:
            tests.append(" = ".join(sides))
    if not tests:
        return "NULL"
    tests.append(_possible(other, partner.conditions, depth + 1))
    rows = _PAIRS if _by_pair(other, depth + 1) else other.rows
    return f"EXISTS (FROM {rows} AS t{depth + 1} WHERE {' AND '.join(tests)})"
