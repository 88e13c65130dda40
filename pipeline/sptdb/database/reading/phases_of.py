"""phases_of(group, rank): the rows of `phases` for any pair, made as the build makes them.

They wait in a scratch file, so that memory stays flat and a query can read them more than once.
"""

from functools import cache
from math import prod
from pathlib import Path
from threading import Lock
from typing import Any

from sptdb.algebra.groups import Orders, group_name, invariant_factors
from sptdb.database.catalog import Connection, literal
from sptdb.database.reading import syntax
from sptdb.errors import BadInput, quoted
from sptdb.limits import MAX_SURVEYED_PHASES, checked_rank
from sptdb.readers.text.groups import read_group
from sptdb.theory.multipoles.labels import label_orders

NAME = "phases_of"


def provide(session: Connection, sql: str, version: int, scratch: Path) -> str:
    """Make the pairs that the query calls for, and return the query that reads them."""
    pairs: dict[tuple[Orders, int], int] = {}

    def numbered_call(_: str, arguments: str) -> str:
        pair = _pair(syntax.constants(session, NAME, arguments))
        return f"{NAME}({pairs.setdefault(pair, len(pairs))})"

    # Every call is read before any is worked out, so that a refusal comes at once.
    sql = syntax.replace_calls(session, sql, [NAME], numbered_call)
    for (group, rank), number in pairs.items():
        _create_view(session, f"_{NAME}_{number}", group, rank, version, scratch)
    if pairs:
        session.execute(f"CREATE TEMP MACRO {NAME}(n) AS TABLE FROM query_table('_{NAME}_' || n)")
    return sql


def _pair(values: list[Any]) -> tuple[Orders, int]:
    if len(values) != 2 or None in values:
        raise BadInput(f"{NAME} takes a group and a rank, neither NULL: {NAME}('Z7xZ7', 2)")
    group, rank = invariant_factors(read_group(values[0])), checked_rank(values[1])
    if prod(label_orders(group, rank)) > MAX_SURVEYED_PHASES:
        raise BadInput(
            f"{quoted(group_name(group))} at rank {rank} is past the limit of "
            f"{MAX_SURVEYED_PHASES:,} phases for {NAME}: choose a lower rank or a smaller group"
        )
    return group, rank


def _create_view(
    session: Connection, name: str, group: Orders, rank: int, version: int, scratch: Path
) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq
    from duckdb.func import PythonUDFType

    from sptdb.database.tables import phases, schemas_of
    from sptdb.theory.multipoles.orbits import representatives

    schema, path = schemas_of(version)["phases"], scratch / f"{name}.parquet"
    repeating = ["group_name", "label.list.element"]
    with pq.ParquetWriter(path, schema, use_dictionary=repeating, write_statistics=False) as writer:
        for shard in phases.shards_of(group, rank, None):
            writer.write_table(pa.table(phases.rows(shard), schema=schema))

    orbits, once = cache(lambda: representatives(group, rank)), Lock()

    def orbit_ids(indices: Any) -> Any:
        with once:
            found = orbits()
        return phases.ids(group, rank, found[indices.to_numpy()].astype("int64"))

    # DuckDB drops the columns that a query does not use, and then never asks for the orbits.
    session.create_function(
        f"{name}_orbit", orbit_ids, ["BIGINT"], "VARCHAR", type=PythonUDFType.ARROW
    )
    session.execute(
        f"""CREATE TEMP VIEW {name} AS
        SELECT * EXCLUDE (file_row_number) REPLACE ({name}_orbit(file_row_number) AS orbit_id)
        FROM read_parquet({literal(path)}, file_row_number = true, hive_partitioning = false)"""
    )
