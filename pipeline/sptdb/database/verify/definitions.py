"""Holding a catalog's views and macros to those of its own format."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from sptdb.database.catalog import Connection, build_info, declare, literal
from sptdb.database.failure import Failure
from sptdb.database.manifest import CATALOG, FORMAT_VERSION, Manifest
from sptdb.database.schema import sql_text
from sptdb.version import VERSION

_RELEASED = {(1, "0.1.0"): "format1.sql"}  # by format and package version


def check_definitions(session: Connection, manifest: Manifest) -> Iterator[Failure]:
    versions = (manifest.format_version, manifest.package_version)
    info = (*versions, build_info(manifest.parameters))
    if session.execute("FROM build_info").fetchall() != [info]:
        yield Failure(CATALOG, "is not of the build that the manifest describes", "build_info")
    if versions in _RELEASED or versions == (FORMAT_VERSION, VERSION):
        stored = _definitions(session)
        for name, definition in _right_definitions(_RELEASED.get(versions)).items():
            if stored.get(name) != definition:
                yield Failure(CATALOG, "its definition is missing or altered", name)


def _right_definitions(released: str | None) -> dict[str, str]:
    # DuckDB rewords SQL as it stores it, so the right definitions also go through a file.
    with TemporaryDirectory() as scratch:
        path = Path(scratch, CATALOG)
        with duckdb.connect() as fresh:
            if released:
                fresh.execute(f"ATTACH {literal(path)} AS db (STORAGE_VERSION 'v1.0.0'); USE db")
                fresh.execute(sql_text("schema.sql") + sql_text(released))
            else:
                declare(fresh, path)
            fresh.execute("CHECKPOINT db")
        with duckdb.connect(path, read_only=True) as fresh:
            return _definitions(fresh)


def _definitions(session: Connection) -> dict[str, str]:
    here = "WHERE NOT internal AND database_name = current_database()"
    query = f"""SELECT view_name, sql FROM duckdb_views() {here} UNION ALL
        SELECT function_name, macro_definition FROM duckdb_functions() {here}"""
    return dict(session.execute(query).fetchall())
