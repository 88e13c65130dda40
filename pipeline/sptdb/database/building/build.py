"""The pipeline: shards to Parquet, then the catalog and the page, and all of it into place."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb
import pyarrow as pa

from sptdb.database.building.loading import write_catalog
from sptdb.database.building.page_data import page_parts
from sptdb.database.building.parquet import parquet_name, write_tables
from sptdb.database.building.publish import publish, staging
from sptdb.database.building.shards import Progress, all_rows
from sptdb.database.catalog import limit_memory, open_catalog
from sptdb.database.manifest import CATALOG, FORMAT_VERSION, PAGE, Manifest, checksum
from sptdb.database.parameters import Parameters
from sptdb.database.runners import runner
from sptdb.database.tables import schemas_of
from sptdb.errors import SptdbError

PageWriter = Callable[[Iterable[tuple[str, str]]], str]


def file_names(version: int) -> list[str]:
    return [*map(parquet_name, schemas_of(version)), CATALOG, PAGE]


def build(
    folder: Path,
    parameters: Parameters,
    jobs: int | None,
    scheduler: str | None,
    page: PageWriter,
    progress: Progress,
) -> Manifest:
    workers = runner(jobs, scheduler)
    schemas, names = schemas_of(FORMAT_VERSION), file_names(FORMAT_VERSION)
    with _disk_errors(folder), staging(folder, names) as staged:
        with workers as running, closing(all_rows(parameters, schemas, running, progress)) as rows:
            counts = write_tables(staged, schemas, rows)
        pa.default_memory_pool().release_unused()
        with progress({"catalog, page": 2}) as advance:
            write_catalog(staged, parameters)
            advance("catalog, page", 1)
            with open_catalog(staged) as session:
                limit_memory(session, staged / f"{CATALOG}.tmp")
                (staged / PAGE).write_bytes(page(page_parts(session)).encode())
            advance("catalog, page", 1)
        checksums = {name: checksum(staged / name) for name in names}
        manifest = Manifest(parameters, counts, checksums, FORMAT_VERSION)
        publish(folder, manifest)
    return manifest


@contextmanager
def _disk_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        cause = str(error).splitlines()[0]
        raise SptdbError(
            f"cannot write the database in {folder} ({cause}): nothing is lost; "
            "check the disk's space and permissions, then run the same command"
        ) from error
