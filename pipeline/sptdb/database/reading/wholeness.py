"""A query's answer is whole, is made whole, or is refused."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from sptdb.algebra.groups import Orders, group_name
from sptdb.database.catalog import Connection
from sptdb.database.coverage import PARTIAL
from sptdb.database.reading.phases_of import Maker, Pair
from sptdb.database.reading.plans import Shape
from sptdb.database.reading.reach import reached
from sptdb.database.reading.terms import Scan
from sptdb.errors import CannotTell
from sptdb.limits import MAX_SURVEYED_PHASES

_NAMED = 3


class Gap(NamedTuple):
    group: Orders
    rank: int
    cost: float


def settle(
    session: Connection, sql: str, scans: list[Scan], shape: Shape, maker: Maker
) -> list[str]:
    """Make the rows that the query needs, or refuse it. A mere listing gets a note instead."""
    wanted: dict[str, dict[Pair, None]] = {}
    work = 0.0
    for scan in scans:
        for group, rank, cost in _gaps(session, scan):
            pairs = wanted.setdefault(PARTIAL[scan.table].made_with or scan.table, {})
            if (group, rank) not in pairs:
                pairs[group, rank] = None
                work += cost
            if shape == "look" or not scan.is_plain or work > MAX_SURVEYED_PHASES:
                return [_note(session, sql, scan, shape)]
    for table, pairs in wanted.items():
        maker.add(table, list(pairs))
    return []


def _gaps(session: Connection, scan: Scan) -> Iterator[Gap]:
    if scan.table not in PARTIAL:
        return
    # A pair with too many phases for its orbits may be listed, but has no orbit_id.
    partial = PARTIAL["orbits" if "orbit_id" in scan.columns else scan.table]
    for factors, rank in reached(session, scan, f"NOT ({partial.stored})", "group_factors, rank"):
        if cost := partial.cost(tuple(factors), rank):
            yield Gap(tuple(factors), rank, cost)


def _note(session: Connection, sql: str, scan: Scan, shape: Shape) -> str:
    """For rows that are not made. If the answer could mislead without them, it is refused."""
    gaps = list(islice(_gaps(session, scan), _NAMED + 1))
    at_rank = "" if scan.table == "exponential_symmetries" else " at rank {}"
    names = [group_name(gap.group) + at_rank.format(gap.rank) for gap in gaps]
    lack = f"{scan.table} lacks rows for {', '.join(names[:_NAMED])}"
    if len(gaps) > _NAMED:
        lack += " and more"
    if shape == "look" or (shape == "listing" and session.sql(sql).limit(1).fetchall()):
        return f"these are only the stored rows, and there may be more: {lack}"
    why = ", which would take too long to make" if scan.is_plain else ""
    instead = PARTIAL[scan.table].instead.format(group=group_name(gaps[0].group))
    raise CannotTell(
        f"the answer may depend on rows that are not stored: {lack}{why}. Filter those out; "
        "if the query does, by a subquery or a function that is not followed, repeat the filter "
        f"on {scan.table} itself. Or use {instead}; "
        f"or write listed_{scan.table} if you mean just the stored rows",
        "partial",
    )
