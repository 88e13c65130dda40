"""The tables' columns, as sql/schema.sql declares them."""

import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple

# By table and today's name: the format version that renamed a column, and its name before that.
RENAMED = {
    "classifications": {"n_phases_exact": (3, "n_phases")},
    "generators": {"first_factor": (3, "i"), "second_factor": (3, "j")},
}


def stored_name(table: str, column: str, version: int) -> str:
    """What a database of this format calls one of today's columns."""
    since, former = RENAMED.get(table, {}).get(column, (0, column))
    return former if version < since else column


class Column(NamedTuple):
    name: str
    sql_type: str
    nullable: bool


def sql_text(name: str) -> str:
    return files("sptdb.sql").joinpath(name).read_text(encoding="utf-8")


@cache
def stored_tables() -> dict[str, list[Column]]:
    import duckdb

    tables: dict[str, list[Column]] = {}
    described = """SELECT table_name, column_name, data_type, is_nullable FROM duckdb_columns()
        WHERE NOT internal ORDER BY table_oid, column_index"""
    with duckdb.connect(config={"threads": 1}) as session:
        session.execute(sql_text("schema.sql"))
        for table, *column in session.execute(described).fetchall():
            tables.setdefault(table, []).append(Column(*column))
    return tables


@cache
def exact_columns() -> dict[str, str]:
    """Each column of integers that may pass 2^63, with the column that has their digits as text."""
    counts = re.findall(r"^ +(\w+)_exact ", sql_text("schema.sql"), re.M)
    exact = {name + end: f"{name}_exact" for name in counts for end in ("", "_exact")}
    return exact | {"coupling": "coupling"}


def table_comments() -> dict[str, str]:
    found = re.findall(r"^COMMENT ON TABLE (\w+) IS '(.*)';$", sql_text("schema.sql"), re.M)
    return {table: comment.replace("''", "'") for table, comment in found}


def column_comments() -> dict[str, str]:
    """The note beside each column's first use, which DuckDB would drop."""
    text = sql_text("schema.sql") + sql_text("views.sql")
    return dict(re.findall(r"^ +(?:.* AS )?(\w+)\b.*? -- (.*)$", text, re.M))


def view_definitions() -> dict[str, str]:
    return dict(re.findall(r"^CREATE VIEW (\w+) AS\n(.*?);$", sql_text("views.sql"), re.M | re.S))
