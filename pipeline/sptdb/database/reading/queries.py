"""Running a user's query so that nothing is written and no digit is lost."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import duckdb

from sptdb.database.catalog import Connection, open_catalog
from sptdb.errors import BadInput, quoted
from sptdb.files import PathLike

_BATCH = 1 << 14
_WIDE = re.compile(r"\b(U?HUGEINT|BIGNUM)\b(?=$|[,)\[])")
_NAME = r"(\w+\.)?n_phases\b(?!\s*::)"
_TEXT_ORDER = re.compile(rf"(order\s+by|\b(min|max)\s*\()\s*{_NAME}|\b{_NAME}\s*[<>]=?\s*'", re.I)


@dataclass(frozen=True, slots=True)
class Result:
    sql: str
    version: str  # of the package that built the catalog
    relation: duckdb.DuckDBPyRelation

    @property
    def columns(self) -> list[str]:
        """The names, made distinct so that no value hides another in a row object."""
        names: list[str] = []
        for given in self.relation.columns:
            name, repeats = given, 0
            while name in names or (repeats and name in self.relation.columns):
                repeats += 1
                name = f"{given}_{repeats}"
            names.append(name)
        return names

    def rows(self) -> Iterator[tuple[Any, ...]]:
        # The first rows are fetched now, so that most errors come before any output.
        rows = self.relation.iter_rows()
        first = list(islice(rows, _BATCH))
        return chain(first, rows)

    def arrow(self) -> Any:
        """A stream of batches, with HUGEINT as a 38-digit decimal and BIGNUM as text."""
        casts = []
        for number, (name, kind) in enumerate(zip(self.columns, self.relation.types, strict=True)):
            exact = _WIDE.sub(
                lambda m: "VARCHAR" if m[1] == "BIGNUM" else "DECIMAL(38,0)", str(kind)
            )
            cast = "" if exact == str(kind) else f"::{exact}"
            identifier = name.replace('"', '""')
            casts.append(f'#{number + 1}{cast} AS "{identifier}"')
        return self.relation.project(", ".join(casts)).to_arrow_reader(_BATCH)

    def data_frame(self) -> Any:
        import pandas as pd

        # DuckDB's own .df() turns HUGEINT, and pandas turns integers with NULLs, into doubles.
        values = list(zip(*self.relation.fetchall(), strict=True)) or [()] * len(self.columns)
        columns = zip(self.columns, values, self.relation.types, strict=True)
        return pd.DataFrame({n: pd.Series(v, dtype=_dtype(str(t), v)) for n, v, t in columns})


def _dtype(kind: str, values: tuple[Any, ...]) -> Any:
    if re.fullmatch(r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER", kind):
        present = [value for value in values if value is not None]
        if present and not -(2**63) <= min(present) <= max(present) < 2**63:
            return object
        return "int64" if len(present) == len(values) else "Int64"
    if kind == "BOOLEAN":
        return "boolean" if None in values else "bool"
    return {"DOUBLE": "float64", "FLOAT": "float64", "VARCHAR": None}.get(kind, object)


@contextmanager
def run(table_or_sql: str, db: PathLike) -> Iterator[Result]:
    """The result, to be read inside the block."""
    with open_catalog(db) as session:
        try:
            sql = _single_select(session, table_or_sql)
            [(version,)] = session.execute("SELECT package_version FROM build_info").fetchall()
            yield Result(sql, version, session.sql(sql))
        except duckdb.Error as error:
            raise BadInput(_explained(session, error)) from error


def _table_names(session: Connection) -> list[str]:
    return [name for (name,) in session.execute("SHOW TABLES").fetchall()]


def _single_select(session: Connection, text: str) -> str:
    sql = text.strip().removeprefix("\ufeff")
    if word := re.fullmatch(r"([\w-]+);?", sql):
        names = _table_names(session)
        if word[1].lower() not in names:
            raise BadInput(f"there is no table {quoted(word[1])}: choose from {', '.join(names)}")
        return f"SELECT * FROM {word[1].lower()}"
    statements = session.extract_statements(sql)
    if len(statements) != 1:
        raise BadInput(f"give one SQL query, not {len(statements)} statements")
    # A read-only catalog still allows COPY ... TO. A PIVOT is reported as several statements.
    opening = sql.encode()[duckdb.tokenize(sql)[0][0] :].upper()
    kind = statements[0].type.name
    pivots = kind == "MULTI" and opening.startswith((b"PIVOT", b"SELECT", b"FROM"))
    if kind != "SELECT" and not pivots:
        raise BadInput("only a query can run here, as the catalog is read-only: use SELECT")
    if _TEXT_ORDER.search(sql):
        warnings.warn(
            "n_phases is text, in which '100' < '64': sort by log2_phases or n_phases::BIGNUM",
            stacklevel=5,
        )
    return sql


def _explained(session: Connection, error: duckdb.Error) -> str:
    cause = " ".join(re.split(r"\n\s*LINE \d+:", str(error))[0].split())
    cause = cause if len(cause) < 400 else cause[:400] + "..."
    if isinstance(error, duckdb.CatalogException) and "Table with name" in cause:
        return f"{cause} The tables are {', '.join(_table_names(session))}"
    return f"the query failed: {cause}"
