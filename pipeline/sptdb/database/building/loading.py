"""Loading the Parquet files into the catalog."""

from pathlib import Path

from sptdb.database.catalog import build_info, declare, limit_memory, new_session
from sptdb.database.manifest import CATALOG, FORMAT_VERSION
from sptdb.database.parameters import Parameters
from sptdb.database.schema import stored_tables
from sptdb.version import VERSION


def write_catalog(folder: Path, parameters: Parameters) -> None:
    """Copy the folder's Parquet files into a new catalog beside them."""
    path = folder / CATALOG
    with new_session() as session:
        limit_memory(session, f"{path}.tmp")
        declare(session, path)
        info = [FORMAT_VERSION, VERSION, build_info(parameters)]
        session.execute("INSERT INTO build_info VALUES (?, ?, ?)", info)
        for table in stored_tables():
            # DuckDB takes these characters in a path for wildcards, unless they are bracketed.
            source = "".join(f"[{c}]" if c in "*?[" else c for c in str(folder / table))
            session.execute(
                f"INSERT INTO {table} FROM read_parquet(?, hive_partitioning = false)",
                [f"{source}.parquet"],
            )
        session.execute("CHECKPOINT db")
