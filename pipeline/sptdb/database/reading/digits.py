"""Refusing a query that asks a double for digits of a count which it has lost."""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from math import inf, prod

from sptdb.database.catalog import Connection
from sptdb.database.reading.plans import Plan
from sptdb.database.reading.reach import reached
from sptdb.database.reading.terms import Call, Column, Term, columns_in
from sptdb.database.reading.values import identifier
from sptdb.database.schema import exact_columns
from sptdb.errors import BadInput, CannotTell

_ROUNDED = 2**53
_MOST_SUMMED = 2**24  # rows
_WIDE = ("BIGINT", "UBIGINT", "HUGEINT", "UHUGEINT", "BIGNUM", "LONG DECIMAL")
_FIXED_POINT = re.compile(r"[%:][^a-z}]*f")  # as in %.0f and {:,.0f}


def check(session: Connection, plan: Plan) -> None:
    for scan in plan.scans:
        if scan.table and not scan.is_plain and any(c.endswith("_exact") for c in scan.columns):
            raise BadInput(f"write just {scan.table}, or its _exact columns would sort as text")
    most = cache(partial(_most, session))
    for term in _needing_digits(plan.expressions, set()):
        counts = [column.name for column in columns_in(term) if column.name in exact_columns()]
        if counts and _largest(term, most) >= _ROUNDED:
            exact = exact_columns()[counts[0]]
            raise CannotTell(
                f"the query needs every digit of a double made from {counts[0]}, and that may "
                f"be rounded, as it is from 2^53: write {exact}::HUGEINT, which is exact up to 38 "
                f"digits. Past those, {exact} itself can be compared, sorted and summed",
                "rounded",
            )


def _needing_digits(terms: list[Term], seen: set[int]) -> Iterator[Term]:
    """The doubles whose last digits decide a value. A call that many share is read once."""
    for term in terms:
        if not isinstance(term, Call) or id(term) in seen:
            continue
        seen.add(id(term))
        parts = term.arguments
        match term:
            case Call("cast", [double], ("DOUBLE", kind)) if kind in _WIDE:
                yield double
            case Call("%" | "mod" | "fmod", _, (*_, "DOUBLE")):
                yield from parts
            case Call("printf" | "format", [str(form), *values]) if _FIXED_POINT.search(form):
                yield from (
                    v for v, kind in zip(values, term.kinds[1:], strict=False) if kind == "DOUBLE"
                )
            case Call("=" | "<>", [double, float(value)]) if abs(value) >= _ROUNDED:
                yield double
            case Call("<" | "<=" | ">" | ">=", [Call("cast", [double]), other]):
                parts = [double, other]  # a bound is as good with the cast as without
        yield from _needing_digits(parts, seen)


def _largest(term: Term, most: Callable[[Column], float]) -> float:
    """A generous bound: a sum, a quotient or a choice of values is no larger than their product."""
    match term:
        case Column():
            return float(most(term))
        case Call("pow" | "power" | "**" | "^" | "product" | "list_product"):
            return inf
        case Call("over rows", [Call(name) as inner]) if name not in ("min", "max"):
            return _MOST_SUMMED * _largest(inner, most)
        case Call("either" | "any of" | "min" | "max" | "%", parts):
            return max((_largest(part, most) for part in parts), default=0)
        case Call(_, parts):
            return prod(max(2, _largest(part, most)) for part in parts)
    return abs(term) if isinstance(term, int | float) else 0


def _most(session: Connection, column: Column) -> float:
    scan = column.scan
    if column.name in exact_columns() and column.name.startswith("n_") and not scan.is_given:
        trusted = [test for test in scan.conditions if not list(_needing_digits([test], set()))]
        # No count of a pair exceeds its number of phases.
        counts = reached(session, scan, "true", "n_phases", trusted)
        return max((count for (count,) in counts), default=0)
    size = f"abs(try_cast({identifier(column.name)}::VARCHAR AS DOUBLE))"
    return session.execute(f"SELECT max({size}) FROM {scan.rows}").fetchall()[0][0] or 0
