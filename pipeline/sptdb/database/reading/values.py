"""Handing a query's values to text, Python or Parquet without changing any."""

from typing import Any, Literal

from duckdb.sqltypes import DuckDBPyType

from sptdb.database.catalog import Connection, literal
from sptdb.database.schema import exact_columns
from sptdb.errors import quoted

Medium = Literal["text", "a DataFrame", "Parquet"]
# DuckDB's ids of the types that our tables, arithmetic and a CSV give. Any other leaves as text.
_PLAIN = {"null", "boolean", "float", "double", "decimal", "varchar"} | {
    sign + size for sign in ("", "u") for size in ("tinyint", "smallint", "integer", "bigint")
}
_WIDE = ("hugeint", "uhugeint")
_TIMES = ("date", "time", "timestamp", "timestamp with time zone")
REFUSAL = r"the column '.*?' holds a value .*? cast it to VARCHAR"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def show(session: Connection, name: str, rows: str) -> None:
    """A view of these rows, in which stored digits are numbers: as text, '64' follows '256'."""
    digits = set(exact_columns().values())
    columns = (
        f"{column}::BIGNUM AS {column}" if column in digits else identifier(column)
        for column in session.sql(rows).columns
    )
    select = f"SELECT {', '.join(columns)} FROM ({rows})"
    session.execute(f"CREATE OR REPLACE TEMP VIEW {name} AS {select}")


def exact(column: str, name: str, kind: DuckDBPyType, medium: Medium) -> str:
    """SQL for the column's values as the medium can hold them. It fails on any that it cannot."""
    if kind.id in _TIMES and medium != "text":
        # Python and other programs would read infinity as a far date, and 24:00 as 00:00.
        refusal = f"the column {quoted(name)} holds a value that {medium} cannot keep exactly, "
        error = f"error({literal(refusal)} || {column} || ': cast it to VARCHAR')"
        return f"if(regexp_matches({column}::VARCHAR, 'infinity|^24:'), {error}, {column})"
    stand_in = _stand_in(kind, medium)
    return column if stand_in == str(kind) else f"CAST({column} AS {stand_in})"


def _stand_in(kind: Any, medium: Medium) -> str:
    if kind.id in _WIDE:  # Parquet would get a double
        return "DECIMAL(38,0)" if medium == "Parquet" else str(kind)
    if kind.id in ("list", "array"):
        return f"{_stand_in(dict(kind.children)['child'], medium)}[]"
    if kind.id == "map":
        return f"MAP({', '.join(_stand_in(part, medium) for _, part in kind.children)})"
    if kind.id == "struct" and kind.children:
        fields = (f"{identifier(name)} {_stand_in(part, medium)}" for name, part in kind.children)
        return f"STRUCT({', '.join(fields)})"
    return str(kind) if kind.id in _PLAIN else "VARCHAR"
