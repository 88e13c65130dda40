"""Running every table's invariants on a catalog."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import duckdb

from sptdb.database.catalog import Connection
from sptdb.database.failure import Failure
from sptdb.database.invariant import Invariant, Key
from sptdb.database.manifest import CATALOG, FORMAT_VERSION
from sptdb.database.parameters import Parameters
from sptdb.database.schema import sql_text
from sptdb.database.table import Table
from sptdb.database.tables import TABLES
from sptdb.database.verify.copies import MOST_FAILURES
from sptdb.steps import counted


def prepare(session: Connection, parameters: Parameters) -> None:
    session.execute(
        f"""CREATE TEMP TABLE asked AS SELECT {list(parameters.groups)}::VARCHAR[] AS chosen,
            {parameters.max_order} AS max_order, {parameters.max_rank} AS max_rank,
            {parameters.list_order} AS list_order, {parameters.max_phases} AS max_phases,
            {parameters.plane_order} AS plane_order, {parameters.plane_rank} AS plane_rank"""
    )
    session.execute(sql_text("invariants.sql"))


def check_invariants(sessions: Sequence[Connection], version: int) -> Iterator[Failure]:
    """Invariants read today's columns. Of an earlier format they judge what is not recomputed.

    The sessions work side by side, from the two ends of the list: the invariants that keep only
    Python busy are near its end, and would otherwise wait for each other.
    """
    tables = [
        table
        for table in TABLES.values()
        if version == FORMAT_VERSION or (table.since <= version and not table.recomputed)
    ]
    listed = [
        (table, invariant)
        for table in tables
        for invariant in (
            Invariant(table.key, "no two rows share a key", _repeats),
            *table.invariants,
        )
    ]
    free, waiting = list(sessions), deque(enumerate(listed))

    def checked() -> tuple[int, list[Failure]]:
        session = free.pop()
        try:
            place, task = waiting.popleft() if session is sessions[0] else waiting.pop()
            return place, check(session, *task)
        finally:
            free.append(session)

    with ThreadPoolExecutor(len(sessions)) as pool:
        try:
            running = [pool.submit(checked) for _ in listed]
            found = dict(own.result() for own in counted("invariants", running))
            for place in sorted(found):
                yield from found[place]
        finally:  # as after Ctrl-C
            pool.shutdown(wait=False, cancel_futures=True)
            for session in sessions:
                session.interrupt()


def check(session: Connection, table: Table, invariant: Invariant) -> list[Failure]:
    column = invariant.columns[0] if len(invariant.columns) == 1 else None
    try:
        keys = invariant.violations(session, table.name, ", ".join(table.key))
        return [
            Failure(CATALOG, f"breaks the rule that {invariant.claim}", table.name, key, column)
            for key in islice(keys, MOST_FAILURES)
        ]
    except (duckdb.Error, ValueError, LookupError, ArithmeticError) as error:
        # Rows that break one rule, such as a label of the wrong length, can stop another's test.
        cause = str(error).partition("\n")[0]
        message = f"cannot be tested for the rule that {invariant.claim} ({cause})"
        return [Failure(CATALOG, message, table.name, None, column)]


def _repeats(session: Connection, table: str, key: str) -> Iterator[Key]:
    yield from session.sql(
        f"SELECT {key} FROM {table} GROUP BY ALL HAVING count(*) > 1"
    ).iter_rows()
