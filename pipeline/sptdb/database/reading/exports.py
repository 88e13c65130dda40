"""A query's result as a file."""

import csv
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from sptdb.database.catalog import catalog_path
from sptdb.database.manifest import MANIFEST
from sptdb.database.reading import queries
from sptdb.database.schema import stored_tables
from sptdb.errors import BadInput
from sptdb.files import PathLike, replacing

_QUOTED = """if(regexp_matches({0}, '[,"\\r\\n]'), '"' || replace({0}, '"', '""') || '"', {0})"""
_CSV_CELLS = dict.fromkeys(("BOOLEAN", "INTEGER", "BIGINT"), "{0}::VARCHAR") | {
    "VARCHAR": _QUOTED,
    "BIGINT[]": """if(len({0}) > 1, '"' || to_json({0}) || '"', to_json({0})::VARCHAR)""",
}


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


def has_plain_columns(result: queries.Result) -> bool:
    """Whether `write_plain_csv` applies. A lone column does not: its empty cell needs quotes."""
    return len(result.columns) > 1 and set(map(str, result.relation.types)) <= _CSV_CELLS.keys()


def write_plain_csv(result: queries.Result, file: TextIO) -> int:
    """DuckDB spells the lines, several times faster than Python: lists of phases are long."""
    kinds = enumerate(map(str, result.relation.types), 1)
    cells = ", ',', ".join(_CSV_CELLS[kind].format(f"#{number}") for number, kind in kinds)
    lines = replace(result, relation=result.relation.project(f"concat({cells}, chr(10))")).rows()
    csv.writer(file, lineterminator="\n").writerow(result.columns)
    count = 0
    for (line,) in lines:
        file.write(line)
        count += 1
    return count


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
