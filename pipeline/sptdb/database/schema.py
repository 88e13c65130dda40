"""The tables' columns, as sql/schema.sql declares them."""

import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple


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


def column_comments() -> dict[str, str]:
    """The note beside each column's first use, which DuckDB would drop."""
    text = sql_text("schema.sql") + sql_text("views.sql")
    return dict(re.findall(r"^ +(?:.* AS )?(\w+)\b.*? -- (.*)$", text, re.M))
