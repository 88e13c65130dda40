"""Loading the Parquet files into the catalog."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sptdb.database.catalog import build_info, declare, limit_memory, literal, new_session
from sptdb.database.manifest import CATALOG, FORMAT_VERSION
from sptdb.database.parameters import Parameters
from sptdb.database.schema import stored_tables
from sptdb.version import VERSION


@contextmanager
def catalog_folder(staged: Path) -> Iterator[Path]:
    """A folder with the staged Parquet files, where DuckDB can make the catalog for `staged`."""
    # DuckDB cuts a catalog's real path at "?" to name its log, and takes a backslash for a slash.
    real = staged.resolve()
    if os.name == "nt" or not {"?", "\\"} & set(str(real)):
        yield real
        return
    with TemporaryDirectory(prefix="sptdb-") as scratch:
        for file in real.glob("*.parquet"):
            Path(scratch, file.name).symlink_to(file)
        yield Path(scratch)
        shutil.move(Path(scratch, CATALOG), real / CATALOG)


def write_catalog(folder: Path, parameters: Parameters) -> None:
    """Copy the folder's Parquet files into a new catalog beside them."""
    path = folder / CATALOG
    with new_session() as session:
        limit_memory(session, f"{path}.tmp", parameters.megabytes(256))
        declare(session, path)
        # Each row group goes to the file as it is made, and no Parquet is cached.
        session.execute("SET write_buffer_row_group_count = 1")
        session.execute("SET enable_external_file_cache = false")
        # Literals, because binding a parameter makes DuckDB load pandas.
        info = ", ".join(map(literal, (FORMAT_VERSION, VERSION, build_info(parameters))))
        session.execute(f"INSERT INTO build_info VALUES ({info})")
        for table in stored_tables():
            # DuckDB takes these characters in a path for wildcards, unless they are bracketed.
            source = "".join(f"[{c}]" if c in "*?[" else c for c in str(folder / table))
            session.execute(
                f"INSERT INTO {table} "
                f"FROM read_parquet({literal(source + '.parquet')}, hive_partitioning = false)"
            )
        session.execute("CHECKPOINT db")
