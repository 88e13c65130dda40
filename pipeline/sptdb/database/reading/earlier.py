"""A database of an earlier format: showing it as today's, and saying what it lacks."""

import re
from pathlib import Path

import duckdb

from sptdb.database.catalog import Connection, declare
from sptdb.database.manifest import FORMAT_VERSION
from sptdb.database.reading import syntax
from sptdb.database.schema import RENAMED, view_definitions
from sptdb.errors import BadInput
from sptdb.readers.text.phases import read_theta_id


def as_today(version: int, names: list[str]) -> dict[str, str]:
    """The rows of the tables whose columns have changed, and of the views that read them."""
    if version >= RENAMED["classifications"]["n_phases_exact"][0]:
        return {}
    renamed = ", ".join(f"{old} AS {new}" for new, (_, old) in RENAMED["generators"].items())
    return {
        "generators": f"SELECT * RENAME ({renamed}) FROM sptdb.generators",
        "classifications": """SELECT * REPLACE (
            coalesce(try_cast(n_phases AS DOUBLE), 'inf') AS n_phases
        ), n_phases AS n_phases_exact FROM sptdb.classifications""",
    } | {name: definition for name, definition in view_definitions().items() if name in names}


def rebuild_advice(session: Connection, version: int, sql: str, cause: str) -> str | None:
    """If the query failed for want of something that a new build has."""
    if version == FORMAT_VERSION:
        return None
    with duckdb.connect() as new:
        declare(new, Path(":memory:"))
        added = _contents(new) - (old := _contents(session))
    # A new table's columns are no news if another table has them.
    lacking = {name for owner, name in added if not owner or ("", owner) in old}
    lacking &= set(syntax.words(sql)) & set(re.findall(r"\w+", cause.lower()))
    if not lacking:
        return None
    return (
        f"this database has format {version}, which lacks {', '.join(sorted(lacking))}: "
        "rebuild it with `sptdb build`"
    )


def later_kind_of_id(cause: str) -> str | None:
    """Why an ID was refused, if a stored macro could not read it as it is older than its kind."""
    if unread := re.search("cannot read the phase ID '(.*)': give one", cause):
        try:
            read_theta_id(unread[1])
        except BadInput as error:
            return str(error) if error.code == "chains-only" else None
    return None


def _contents(session: Connection) -> set[tuple[str, str]]:
    """(table, column) for each column, and ('', name) for each table, view and macro."""
    own = "WHERE database_name IN (current_database(), 'temp')"
    return set(
        session.execute(
            f"""SELECT table_name, column_name FROM duckdb_columns() {own}
            UNION SELECT '', table_name FROM duckdb_columns() {own}
            UNION SELECT '', function_name FROM duckdb_functions() {own}"""
        ).fetchall()
    )
