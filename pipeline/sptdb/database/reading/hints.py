"""Telling a user when a query's answer is not what it seems, or why an old database has none."""

import json
import re
from contextlib import suppress
from math import gcd, prod
from pathlib import Path

import duckdb

from sptdb.algebra.groups import Orders, group_name, invariant_factors
from sptdb.database.catalog import Connection, declare
from sptdb.database.manifest import FORMAT_VERSION
from sptdb.database.parameters import Parameters
from sptdb.database.reading import phases_of, syntax
from sptdb.database.reading.filters import COLUMNS, ID_COLUMNS, Filters, Wanted
from sptdb.errors import BadInput, quoted
from sptdb.limits import MAX_RANK, MAX_SURVEYED_PHASES
from sptdb.readers.text.groups import read_group
from sptdb.readers.text.phases import read_phase_id
from sptdb.theory.multipoles.isomorphism import phase_id
from sptdb.theory.multipoles.labels import label_orders
from sptdb.theory.multipoles.moments import ring_period

_NAME = r"(\w+\.)?n_phases\b(?!\s*::)"
_TEXT_ORDER = re.compile(rf"(order\s+by|\b(min|max)\s*\()\s*{_NAME}|\b{_NAME}\s*[<>]=?\s*'", re.I)
_OF_LISTED_PAIRS = ("phases", "phase_thetas", "orbits")
_MOST_HINTS = 3


def hints(session: Connection, sql: str, parameters: str) -> list[str]:
    """`parameters` is the range that was built, as the catalog stores it."""
    found: list[str] = []
    words = {token.word for token in syntax.tokens(sql)}
    if words & set(COLUMNS) and words & {"where", "on", "having", "qualify", "filter"}:
        built = Parameters(**json.loads(parameters))
        with suppress(RecursionError):  # a query nested that deep still runs
            missing = (_missing(table, wanted, built) for table, wanted in Filters(session).of(sql))
            found = list(dict.fromkeys(filter(None, missing)))
    if len(found) > _MOST_HINTS:
        found[_MOST_HINTS:] = [f"the same goes for {len(found) - _MOST_HINTS:,} more in this query"]
    if _TEXT_ORDER.search(sql):
        found.append(
            "n_phases is text, in which '100' < '64': sort by log2_phases or n_phases::BIGNUM"
        )
    return found


def _missing(table: str, wanted: Wanted, built: Parameters) -> str | None:
    """Why the table has no such rows, if that is the spelling's doing or the range's."""
    group = rank = None
    if re.fullmatch("-?[0-9]{1,9}", wanted.get("rank", "")):
        rank = int(wanted["rank"])
    if (typed := wanted.get("group_name")) is not None:
        try:
            group = invariant_factors(read_group(typed))
        except BadInput:
            return f"no group is named {quoted(typed)}: canonical_group gives names such as Z2xZ4"
        if typed != group_name(group):
            return (
                f"no group is named {quoted(typed)}: write {quoted(group_name(group))}, "
                f"or canonical_group({quoted(typed)})"
            )
    for column in ID_COLUMNS:
        if (typed := wanted.get(column)) is not None:
            try:
                group, rank, label = read_phase_id(typed)
            except BadInput:
                return (
                    f"no phase has the ID {quoted(typed)}: an ID such as Z2xZ4.r1.0-1-0-3 has the "
                    "name that canonical_group gives, and phases_of(group, rank) lists them"
                )
            if typed != (spelled := phase_id(group, rank, label)):
                return (
                    f"no phase has the ID {quoted(typed)}: write {quoted(spelled)}, "
                    "as canonical_id and canonical_group spell it"
                )
            rank += column == "restricted_id"
    if table == phases_of.NAME:
        return None
    if outside := _out_of_range(table, group, rank, built):
        return outside
    if re.fullmatch("-?[0-9]{1,38}", wanted.get("ring_length", "")):
        return _other_length(int(wanted["ring_length"]), group, rank, built)
    return None


def _other_length(
    length: int, group: Orders | None, rank: int | None, built: Parameters
) -> str | None:
    """A ring of any length has a row, but under a divisor of the ring period."""
    if length < 1:
        return f"there is no ring_length {length}: a ring has at least one site"
    general = f"join classifications, and ask for ring_length = gcd({length}, ring_period)"
    if group is None:
        partial = (
            f"ring_length = {length} leaves out the pairs whose ring period it does not divide"
        )
        return f"{partial}: for every ring of {length} sites, {general}" if length > 1 else None
    period = ring_period(group, built.max_rank if rank is None else rank)
    if period % length == 0:
        return None
    name = quoted(group_name(group))
    if rank is None:
        return f"{length} divides no ring period of {name} in this database: {general}"
    return (
        f"{length} does not divide {period}, the ring period of {name} at rank {rank}: "
        f"a ring of {length} sites has the row with ring_length = {gcd(length, period)}"
    )


def _out_of_range(
    table: str, group: Orders | None, rank: int | None, built: Parameters
) -> str | None:
    name = "group" if group is None else quoted(group_name(group))
    remedy = f"phases_of({name}, {'rank' if rank is None else rank}) gives the phases"
    if rank is not None and not 0 <= rank <= MAX_RANK:
        return f"there is no rank {rank}: ranks are from 0, and phases_of reaches {MAX_RANK}"
    # A group has its fewest phases at rank 0.
    count = 1 if group is None else prod(label_orders(group, rank or 0))
    if count > MAX_SURVEYED_PHASES:
        remedy = "there are too many phases for phases_of, but `sptdb classify` describes them"
    if table == "ring_responses":
        remedy = "`sptdb ring` gives the response of any phase"
    if rank is not None and rank > built.max_rank:
        return f"rank {rank} is outside this database, which stops at {built.max_rank}: {remedy}"
    if group is None:
        return None
    if not built.covers(group, 0):
        return f"{name} is outside this database: {remedy}"
    listed = built.lists(group, count) and (table != "orbits" or count <= MAX_SURVEYED_PHASES)
    if table in _OF_LISTED_PAIRS and not listed:
        pair = name if rank is None else f"{name} at rank {rank}"
        return f"{pair} is not listed, so {table} has no row for it: {remedy}"
    return None


def rebuild_advice(session: Connection, version: int, sql: str, cause: str) -> str | None:
    """If the query failed for want of something that a new build has."""
    if version == FORMAT_VERSION:
        return None
    with duckdb.connect() as new:
        declare(new, Path(":memory:"))
        added = _contents(new) - (old := _contents(session))
    # A new table's columns are no news if another table has them.
    lacking = {name for owner, name in added if not owner or ("", owner) in old}
    lacking &= {token.word for token in syntax.tokens(sql)} & set(re.findall(r"\w+", cause.lower()))
    if not lacking:
        return None
    return (
        f"this database has format {version}, which lacks {', '.join(sorted(lacking))}: "
        "rebuild it with `sptdb build`"
    )


def _contents(session: Connection) -> set[tuple[str, str]]:
    """(table, column) for each column, and ('', name) for each table, view and macro."""
    own = "WHERE database_name = current_database()"
    return set(
        session.execute(
            f"""SELECT table_name, column_name FROM duckdb_columns() {own}
            UNION SELECT '', table_name FROM duckdb_columns() {own}
            UNION SELECT '', function_name FROM duckdb_functions() {own}"""
        ).fetchall()
    )
