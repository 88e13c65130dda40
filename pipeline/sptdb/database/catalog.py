"""catalog.duckdb: one file with every table, view and macro."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from sptdb.database.coverage import PARTIAL
from sptdb.database.manifest import CATALOG, MANIFEST, read_manifest, refuse_newer
from sptdb.database.parameters import Parameters
from sptdb.database.schema import column_comments, sql_text
from sptdb.errors import BadInput, CheckFailed, option
from sptdb.files import PathLike, user_path
from sptdb.readers.text.groups import MISTAKES, REWRITES
from sptdb.theory import ids

Connection = duckdb.DuckDBPyConnection
_MACROS = ("common", "groups", "ids", "theta", "stabilizers")  # each may use those before it


class DamagedCatalog(BadInput):
    """A file that cannot be opened as a catalog."""


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


@contextmanager
def new_session() -> Iterator[Connection]:
    # The catalog is attached to a fresh session: connecting to its path would reuse any
    # connection that this process holds, and show old data after a rebuild.
    # With no extension but those built in, a query can reach nothing but files.
    config: Any = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    try:
        with duckdb.connect(config=config) as session:
            session.execute("SET enable_progress_bar = false")
            session.execute("SET python_enable_replacements = false")
            yield session
    except RuntimeError as error:
        if str(error) == "Query interrupted":  # how DuckDB reports Ctrl-C
            raise KeyboardInterrupt from error
        raise


def limit_memory(session: Connection, spill: PathLike, megabytes: int = 256) -> None:
    """Keep memory flat, however large the tables are."""
    session.execute(f"SET temp_directory = {literal(spill)}")
    session.execute(f"SET memory_limit = '{megabytes}MB'; SET threads = 2")


def declare(session: Connection, path: Path) -> None:
    """Create a catalog of empty tables, views and macros, with their comments, and use it."""
    # The oldest storage format, so that a coauthor's older DuckDB opens the file.
    session.execute(f"ATTACH {literal(path)} AS db (STORAGE_VERSION 'v1.0.0'); USE db")
    session.begin()  # one write to the disk, not one for each statement
    rewrites = (f".regexp_replace({literal(old)}, {literal(new)}, 'g')" for old, new in REWRITES)
    mistakes = (f"WHEN regexp_matches(plain, {literal(p)}) THEN {literal(c)}" for p, c in MISTAKES)
    files = ("schema", "views", *(f"macros/{name}" for name in _MACROS))
    sql = "".join(sql_text(f"{name}.sql") for name in files)
    sql = sql.replace("/* rewrites */", "".join(rewrites))
    sql = sql.replace("/* ID */", literal(f"(?i)^{ids.PATTERN}$"))
    session.execute(sql.replace("/* mistakes */", " ".join(mistakes)))
    for table in PARTIAL:
        comment = literal(f"The stored rows of {table}, also in sptdb query, which adds none here.")
        session.execute(f"CREATE VIEW listed_{table} AS FROM {table}")
        session.execute(f"COMMENT ON VIEW listed_{table} IS {comment}")
    comments = column_comments()
    columns = "SELECT table_name, column_name FROM duckdb_columns() WHERE NOT internal"
    session.execute(
        ";".join(
            f'COMMENT ON COLUMN "{table}"."{column}" IS {literal(comments[column])}'
            for table, column in session.execute(columns).fetchall()
        )
    )
    session.commit()


def build_info(parameters: Parameters) -> str:
    return json.dumps(asdict(parameters), sort_keys=True)


def catalog_path(db: PathLike) -> Path:
    """`db` is a database's folder, or a catalog on its own."""
    given = user_path(db)
    path = given if given.is_file() else given / CATALOG
    if not path.is_file():
        raise BadInput(
            f"there is no database at {db}: run `sptdb build`, or point {option('db')} at one"
        )
    return path.absolute()


@contextmanager
def _attachable(path: Path) -> Iterator[Path]:
    """DuckDB takes a backslash for a slash, except in the target of a link."""
    if os.name == "nt" or "\\" not in str(path):
        yield path
        return
    with TemporaryDirectory() as scratch:
        (link := Path(scratch, CATALOG)).symlink_to(path)
        yield link


@contextmanager
def open_catalog(db: PathLike) -> Iterator[Connection]:
    """A session that can read the catalog and cannot change it."""
    path = catalog_path(db)
    if path.name == CATALOG and path.with_name(MANIFEST).is_file():
        with suppress(CheckFailed):  # a damaged manifest is for `verify` to report
            read_manifest(path.with_name(MANIFEST))
    with _attachable(path) as link, new_session() as session:
        try:
            session.execute(f"ATTACH {literal(link)} AS sptdb (TYPE duckdb, READ_ONLY); USE sptdb")
            [(stated,)] = session.execute("SELECT format_version FROM build_info").fetchall()
            version = int(stated)
        except (duckdb.Error, ValueError, TypeError) as error:
            if "lock" in str(error).lower().split():
                raise BadInput(
                    f"another program has locked {path} for writing: close it, "
                    "or have it connect with read_only=True"
                ) from error
            raise DamagedCatalog(
                f"{path} is damaged, or is not a catalog of sptdb: run `sptdb build --force`"
            ) from error
        refuse_newer(version, path)
        yield session
