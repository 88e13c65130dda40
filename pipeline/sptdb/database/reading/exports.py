"""A query's result as a file."""

from collections.abc import Callable
from pathlib import Path

from sptdb.database.catalog import catalog_path
from sptdb.database.manifest import MANIFEST
from sptdb.database.reading import queries
from sptdb.database.schema import stored_tables
from sptdb.errors import BadInput
from sptdb.files import PathLike, replacing


def export(
    table_or_sql: str, output: PathLike, db: PathLike, write: Callable[[queries.Result, Path], int]
) -> int:
    """Stream the rows to `output` through `write`, and return their number."""
    _spare_the_database(Path(output).expanduser(), catalog_path(db))
    with queries.run(table_or_sql, db) as result, replacing(output) as scratch:
        return write(result, scratch)


def _spare_the_database(output: Path, catalog: Path) -> None:
    names = (catalog.name, MANIFEST, *(f"{table}.parquet" for table in stored_tables()))
    for own in map(catalog.with_name, names):
        if output.exists() and own.exists() and output.samefile(own):
            raise BadInput(f"{output} is part of the database: export to another name or folder")


def write_parquet(result: queries.Result, path: Path) -> int:
    import pyarrow.parquet as pq

    batches = result.arrow()
    provenance = {"sptdb_version": result.version, "sptdb_query": result.sql}
    count = 0
    with pq.ParquetWriter(
        path, batches.schema.with_metadata(provenance), compression="zstd"
    ) as writer:
        for batch in batches:
            writer.write_batch(batch)
            count += len(batch)
    return count
