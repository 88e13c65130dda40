"""`verify`, as docs/building.md describes it: files, definitions, values, then invariants."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pyarrow as pa

from sptdb.database.building.build import file_names
from sptdb.database.building.page_data import page_parts
from sptdb.database.building.publish import RECORD
from sptdb.database.building.shards import all_rows
from sptdb.database.catalog import Connection, DamagedCatalog, limit_memory, open_catalog
from sptdb.database.failure import Failure
from sptdb.database.manifest import CATALOG, MANIFEST, PAGE, Manifest, checksum, read_manifest
from sptdb.database.tables import TABLES, schemas_of
from sptdb.database.verify.copies import UNREADABLE, Copy, catalog_batches, parquet_batches
from sptdb.database.verify.definitions import check_definitions
from sptdb.database.verify.invariants import check_invariants, prepare
from sptdb.errors import BadInput, CheckFailed, option
from sptdb.files import parquet_name
from sptdb.version import VERSION
from sptdb.workers import runner

PageReader = Callable[[str], Iterable[tuple[str, str]]]


def verify(folder: Path, jobs: int | None, read_page: PageReader) -> tuple[list[Failure], int]:
    """What is wrong with the database, and how many rows were checked."""
    if (folder / RECORD).exists():
        read_manifest(folder / RECORD)
        return [Failure(str(folder), "is half-published: run `sptdb build` to finish it")], 0
    if not (folder / MANIFEST).is_file():
        raise BadInput(
            f"there is no database with a {MANIFEST} at {folder}: "
            f"run `sptdb build`, or point {option('db')} at a database's folder"
        )
    try:
        manifest = read_manifest(folder / MANIFEST)
    except CheckFailed:
        return [Failure(MANIFEST, "is truncated or altered")], 0
    failures = list(_check_files(folder, manifest))
    readable = not any(failure.file == CATALOG for failure in failures)
    if readable:
        try:
            with open_catalog(folder) as session:
                failures += check_definitions(session, manifest)
        except (DamagedCatalog, duckdb.Error, UnicodeError):
            failures.append(Failure(CATALOG, UNREADABLE))
            readable = False
    with open_catalog(folder) if readable else nullcontext() as session:
        wrong, count = _check_values(folder, manifest, session, jobs)
    failures += wrong
    pa.default_memory_pool().release_unused()
    # What follows would only say again that an altered value is wrong. And it runs inside the
    # catalog, where an added macro could shadow a function that an invariant calls.
    if not failures:
        with TemporaryDirectory() as scratch, open_catalog(folder) as session:
            limit_memory(session, scratch, 2 * manifest.parameters.megabytes(128))
            session.execute("SET threads = 1")  # for each of two sessions
            with session.cursor() as second:
                second.execute("USE sptdb; SET enable_progress_bar = false")
                for each in (session, second):
                    prepare(each, manifest.parameters)
                failures += check_invariants([session, second], manifest.format_version)
            # Another release may put other data in its page.
            if not failures and manifest.package_version == VERSION:
                failures += _check_page(session, folder / PAGE, read_page)
    return failures, count


def _check_values(
    folder: Path,
    manifest: Manifest,
    session: Connection | None,
    jobs: int | None,
) -> tuple[list[Failure], int]:
    schemas = schemas_of(version := manifest.format_version)
    recomputed = {table: schema for table, schema in schemas.items() if TABLES[table].recomputed}
    copies = [
        Copy(version, path.name, table, schema, parquet_batches(path))
        for table, schema in schemas.items()
        if (path := folder / parquet_name(table)).is_file()
    ]
    counts = dict.fromkeys(schemas, 0)

    def compare(table: str, rows: pa.Table) -> None:
        counts[table] += len(rows)
        for copy in copies:
            if copy.table == table:
                copy.compare(rows)

    def finish_before(table: str) -> None:
        """The cuts come one after another, and a finished copy frees its buffers."""
        for copy in copies:
            if counts[copy.table] and TABLES[copy.table].cut is not TABLES[table].cut:
                copy.finish()
        pa.default_memory_pool().release_unused()

    if session:
        megabytes = manifest.parameters.megabytes(48)  # beside the workers
        session.execute(f"SET memory_limit = '{megabytes}MB'; SET threads = 1")
        copies += [
            Copy(version, CATALOG, t, s, catalog_batches(session, t)) for t, s in recomputed.items()
        ]
    with (
        runner(jobs) as workers,
        closing(all_rows(manifest.parameters, recomputed, workers)) as shards,
    ):
        for shard in shards:
            for table, rows in shard.items():
                if not counts[table]:
                    finish_before(table)
                compare(table, rows)
    for table in schemas.keys() - recomputed.keys():
        # The catalog's copy stands for the right rows here, and the invariants judge it.
        stated, rows = manifest.row_counts.get(table, 0), None
        if session:
            own = Copy(version, CATALOG, table, schemas[table], catalog_batches(session, table))
            taken = own.take(stated)
            rows = taken if own.in_step else None
            own.finish()
            copies.append(own)
        if rows is not None:
            compare(table, rows)
        else:
            copies = [copy for copy in copies if copy.table != table or copy.file == CATALOG]
            counts[table] = stated
    for copy in copies:
        copy.finish()
    failures = [failure for copy in copies for failure in copy.failures]
    if counts != manifest.row_counts:
        failures.append(Failure(MANIFEST, "its row counts are not those of its parameters"))
    return failures, sum(counts.values())


def _check_files(folder: Path, manifest: Manifest) -> Iterator[Failure]:
    for name in file_names(manifest.format_version):
        if not (folder / name).is_file():
            yield Failure(name, "is missing")
        elif checksum(folder / name) != manifest.checksums.get(name):
            yield Failure(name, "is truncated or altered: its checksum is not the manifest's")
        elif name == PAGE and not (folder / name).read_bytes().rstrip().endswith(b"</html>"):
            yield Failure(name, "is truncated")
    if (folder / f"{CATALOG}.wal").exists():
        yield Failure(CATALOG, f"is altered by the changes waiting in {CATALOG}.wal")


def _check_page(session: Connection, path: Path, read_page: PageReader) -> Iterator[Failure]:
    # Unpacked, because another machine's zlib may compress the same data differently.
    try:
        same = dict(read_page(path.read_text("utf-8"))) == dict(page_parts(session))
    except (ValueError, AttributeError, EOFError, OSError, zlib.error):
        same = False
    if not same:
        yield Failure(PAGE, "its data is not the catalog's")
