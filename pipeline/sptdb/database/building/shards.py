"""A build as a sequence of small independent tasks.

The cuts depend on the parameters alone, so the files do not depend on who runs the tasks.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

import pyarrow as pa

from sptdb.database.parameters import Parameters
from sptdb.database.tables import TABLES, Schemas
from sptdb.steps import counting
from sptdb.workers import Runner

Tables = dict[str, Any]  # Arrow tables by name


def all_rows(
    parameters: Parameters, schemas: Schemas, runner: Runner
) -> Generator[Tables, None, None]:
    """The rows of these tables, in order."""
    totals = parameters.expected_rows()
    with ExitStack() as stack:
        counts = [stack.enter_context(counting(*total)) for total in totals.items()]
        for shard in runner.map(_tasks(parameters, schemas, runner)):
            yield shard
            for count in counts:
                count.done += len(shard.get(count.name, ()))


def _tasks(
    parameters: Parameters, schemas: Schemas, runner: Runner
) -> Iterator[Callable[[], Tables]]:
    for cut in dict.fromkeys(TABLES[name].cut for name in schemas):
        # The schemas travel with the task, so that no worker loads DuckDB.
        makers = [(n, TABLES[n].rows, s) for n, s in schemas.items() if TABLES[n].cut is cut]
        yield from (partial(make, makers, shard) for shard in cut(parameters, runner))


def make(makers: list[tuple[str, Callable[[Any], Any], Any]], shard: Any) -> Tables:
    """Arrow raises on a value that its column cannot hold, so no overflow passes unseen."""
    tables = {}
    for name, rows, schema in makers:
        made = rows(shard)
        if not isinstance(made, dict):
            listed = list(made)
            made = {column: [row[column] for row in listed] for column in schema.names}
        if made and len(table := pa.table(made, schema=schema)):
            tables[name] = table
    return tables
