"""The pipeline: shards to Parquet, then the catalog and the page, and all of it into place."""

from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path

import pyarrow as pa

from sptdb.database.building.causes import naming_the_cause
from sptdb.database.building.loading import catalog_folder, write_catalog
from sptdb.database.building.page_data import page_parts
from sptdb.database.building.parquet import write_tables
from sptdb.database.building.publish import publish, spare_earlier, staging
from sptdb.database.building.shards import all_rows
from sptdb.database.catalog import limit_memory, open_catalog
from sptdb.database.manifest import CATALOG, FORMAT_VERSION, PAGE, Manifest, checksum
from sptdb.database.parameters import Parameters
from sptdb.database.tables import schemas_of
from sptdb.files import parquet_name
from sptdb.workers import runner

PageWriter = Callable[[Iterable[tuple[str, str]]], str]


def file_names(version: int) -> list[str]:
    return [*map(parquet_name, schemas_of(version)), CATALOG, PAGE]


def build(
    folder: Path,
    parameters: Parameters,
    jobs: int | None,
    scheduler: str | None,
    page: PageWriter,
    force: bool,
) -> Manifest:
    workers = runner(jobs)
    if scheduler is not None:
        from sptdb.database.building.cluster import cluster_runner

        workers = cluster_runner(scheduler)
    schemas, names = schemas_of(FORMAT_VERSION), file_names(FORMAT_VERSION)
    with naming_the_cause(folder), staging(folder, names) as staged:
        spare_earlier(folder, parameters, force)
        with workers as running, closing(all_rows(parameters, schemas, running)) as rows:
            counts = write_tables(staged, schemas, rows)
        pa.default_memory_pool().release_unused()
        with catalog_folder(staged) as place:
            write_catalog(place, parameters)
            with open_catalog(place) as session:
                limit_memory(session, place / f"{CATALOG}.tmp", parameters.megabytes(256))
                (staged / PAGE).write_bytes(page(page_parts(session)).encode())
        checksums = {name: checksum(staged / name) for name in names}
        manifest = Manifest(parameters, counts, checksums, FORMAT_VERSION)
        spare_earlier(folder, parameters, force)  # again, as a build may take hours
        publish(folder, manifest)
    return manifest
