"""Running a user's query so that nothing is written and no digit is lost."""

import json
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from math import isnan
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from sptdb.database.catalog import Connection, catalog_path, open_catalog
from sptdb.database.coverage import PARTIAL
from sptdb.database.parameters import Parameters
from sptdb.database.reading import (
    digits,
    earlier,
    guard,
    keys,
    phases_of,
    syntax,
    values,
    wholeness,
)
from sptdb.database.reading.functions import Function, provide
from sptdb.database.reading.plans import plan_of
from sptdb.database.reading.sources import Sources
from sptdb.database.schema import exact_columns, stored_tables, view_definitions
from sptdb.errors import BadInput, quoted
from sptdb.files import PathLike, parquet_name

_BATCH = 1 << 14


@dataclass(frozen=True, slots=True)
class Result:
    sql: str
    version: str  # of the package that built the catalog
    session: Connection
    relation: duckdb.DuckDBPyRelation
    checked: str = ""  # the query as the session can plan it
    notes: Sequence[str] = ()  # what a reader of these rows must know
    files: Sequence[str] = ()  # all that the query can read

    @property
    def source(self) -> str:
        return "\n-- Note: ".join([self.sql, *self.notes])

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

    def _exact(self, medium: values.Medium) -> duckdb.DuckDBPyRelation:
        columns = enumerate(zip(self.columns, self.relation.types, strict=True), 1)
        return self.relation.project(
            ", ".join(
                f"{values.exact(f'#{number}', name, kind, medium)} AS {values.identifier(name)}"
                for number, (name, kind) in columns
            )
        )

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """For writing as text: numbers, lists and the like, and all else as DuckDB spells it."""
        stream = self.session.execute(self._exact("text").sql_query())  # `iter_rows` would hold all
        batches = iter(lambda: stream.fetchmany(_BATCH), [])
        # The first rows are fetched now, so that most errors come before any output.
        return chain(next(batches, ()), chain.from_iterable(batches))

    def arrow(self) -> Any:
        """A stream of batches, in types that Parquet has."""
        import pyarrow as pa

        reader = self._exact("Parquet").to_arrow_reader(_BATCH)

        def batches() -> Iterator[Any]:
            try:
                yield from reader
            except OSError as error:  # how Arrow reports a failed query, which is no disk's fault
                raise duckdb.Error(str(error)) from error

        return pa.RecordBatchReader.from_batches(reader.schema, batches())

    def data_frame(self) -> Any:
        import pandas as pd

        # DuckDB's own .df() turns HUGEINT, and pandas turns integers with NULLs, into doubles.
        rows = self._exact("a DataFrame").fetchall()
        cells = list(zip(*rows, strict=True)) or [()] * len(self.columns)
        columns = zip(self.columns, cells, self.relation.types, strict=True)
        return pd.DataFrame({n: pd.Series(v, dtype=_dtype(str(t), v)) for n, v, t in columns})


def _dtype(kind: str, cells: tuple[Any, ...]) -> Any:
    if re.fullmatch(r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER", kind):
        present = [value for value in cells if value is not None]
        if present and not -(2**63) <= min(present) <= max(present) < 2**63:
            return object
        return "int64" if len(present) == len(cells) else "Int64"
    if kind == "BOOLEAN":
        return "boolean" if None in cells else "bool"
    if kind in ("DOUBLE", "FLOAT"):
        # NaN can stand for NULL only where it does not stand for itself too.
        return object if None in cells and any(v and isnan(v) for v in cells) else "float64"
    return None if kind == "VARCHAR" else object


@contextmanager
def run(
    table_or_sql: str,
    db: PathLike,
    is_export: bool = False,
    functions: Sequence[Function] = (),
    frames: Mapping[str, Any] | None = None,
) -> Iterator[Result]:
    """The result, to be read inside the block. A query to export must give all its rows."""
    if not isinstance(table_or_sql, str):
        raise BadInput(f"give a query or a table's name as text, not {quoted(table_or_sql)}")
    with TemporaryDirectory(prefix="sptdb-") as scratch, open_catalog(db) as session:
        guard.confine(session, Path(scratch, "spill"))
        info = "SELECT format_version, package_version, parameters FROM build_info"
        try:
            [(version, package, parameters)] = session.execute(info).fetchall()
        except duckdb.Error as error:
            raise BadInput(f"the catalog at {db} is damaged: run `sptdb build --force`") from error
        sql = typed = table_or_sql.strip().removeprefix("\ufeff")
        names, catalog = _table_names(session), catalog_path(db)
        own = {catalog: ""} | {catalog.with_name(parquet_name(name)): name for name in names}
        sources = Sources(session, Path(scratch), own)
        maker = phases_of.Maker(session, version)
        try:
            taken = list(names)
            for name, frame in (frames or {}).items():
                if name.lower() in taken or not re.fullmatch("[a-zA-Z][a-zA-Z0-9_]*", name):
                    raise BadInput(
                        f"a DataFrame cannot be called {quoted(name)}: start with a letter, and "
                        "take a plain name that no table has"
                    )
                sources.add_frame(name, frame)
                taken.append(name.lower())
            sql = _as_query(session, typed, version, taken)
            checked = guard.reading_only(session, sql)
            provide(session, checked, functions, maker.refusals)
            checked = sources.provide(maker.provide(checked))
            shown, notes = _show_tables(session, version, names, checked), []
            # Before the query starts: any other statement would end its stream of rows.
            if guard.reads_rows(checked):
                plan = plan_of(session, checked, [*shown, *maker.views, *sources.views])
                built = Parameters(**json.loads(parameters))
                for scan in plan.scans:
                    sources.check(scan)
                    if not scan.is_given:
                        keys.check(session, scan, built, maker.views.get(scan.table))
                digits.check(session, plan)
                shape = "other" if is_export and sql == typed else plan.shape
                notes = wholeness.settle(session, checked, plan.scans, shape, maker)
                for scan in () if notes else plan.scans:
                    keys.check_id_patterns(session, scan)
            relation = session.sql(sources.direct(_shown_once(checked)))
            for note in notes:
                warnings.warn(note, stacklevel=4)
            yield Result(sql, package, session, relation, checked, notes, sources.paths)
        except duckdb.Error as error:
            if "the UDF: KeyboardInterrupt" in str(error):  # Ctrl-C in one of our functions
                raise KeyboardInterrupt from None
            if maker.refusals:
                raise maker.refusals[0] from None
            raise BadInput(_explained(session, version, sql, error, sources)) from error


def _show_tables(session: Connection, version: int, names: list[str], sql: str) -> set[str]:
    """Put views before the stored tables that need them. Returns those that a plan must name."""
    shown, exact = earlier.as_today(version, names), set(exact_columns().values())
    named = {name for name in names if name in sql.lower()}
    for name in named & PARTIAL.keys():  # this must not see the rows that are made
        shown[f"listed_{name}"] = view_definitions().get(name, f"FROM sptdb.{name}")
    for name in named & stored_tables().keys():
        if exact & {column.name for column in stored_tables()[name]}:
            shown.setdefault(name, f"FROM sptdb.{name}")
    for name, rows in shown.items():
        values.show(session, name, rows)
    return {name for name in [*shown, *(named & PARTIAL.keys())] if name in sql.lower()}


def _shown_once(sql: str) -> str:
    """DuckDB would list a table twice if a view stands before it."""
    if syntax.words(sql) == ["show", "tables"]:
        return "SELECT DISTINCT name FROM (SHOW TABLES) ORDER BY name"
    return sql


def _table_names(session: Connection) -> list[str]:
    """With the listed_ views, which an earlier format lacks."""
    names = {name for (name,) in session.execute("SHOW TABLES").fetchall() if name[0] != "_"}
    return sorted(names | {f"listed_{name}" for name in names & PARTIAL.keys()})


def _as_query(session: Connection, text: str, version: int, names: list[str]) -> str:
    """A table's name stands for all its rows."""
    if re.search("[\ud800-\udfff]", text):
        raise BadInput("the query is not valid Unicode: save or type it as UTF-8")
    if not (word := re.fullmatch(r"([\w-]+);?", text)):
        return text
    if word[1].lower() not in names:
        cause = f"there is no table {quoted(word[1])}"
        advice = earlier.rebuild_advice(session, version, text, cause)
        raise BadInput(advice or f"{cause}: choose from {', '.join(names)}")
    return f"SELECT * FROM {word[1].lower()}"


def _explained(
    session: Connection, version: int, sql: str, error: duckdb.Error, sources: Sources
) -> str:
    cause = " ".join(re.split(r"\n\s*LINE \d+:", str(error))[0].split())
    if refused := re.search(values.REFUSAL, cause):
        return refused[0]
    if file := re.search(r'Cannot access file "(.*)" - file system', cause):
        return (
            f"found no file {quoted(file[1])} among those that the query plainly names: check "
            "that it exists, and write its path as in FROM 'mine.csv' or read_csv('mine.csv')"
        )
    if "Out of Memory Error" in cause:
        return (
            "the query needs more memory than DuckDB may use: ask for fewer rows or columns, "
            f"or split it into parts ({cause.partition(' Possible solutions')[0][:200]})"
        )
    if isinstance(error, duckdb.CatalogException | duckdb.BinderException) and (
        advice := earlier.rebuild_advice(session, version, sql, cause)
    ):
        return advice
    if refused_id := earlier.later_kind_of_id(cause):
        return refused_id
    if refusal := re.search(r"Could not convert string 'sptdb: (.*)' to BOOL", cause):
        cause = refusal[1]  # see _refuse in sql/macros/common.sql
    cause = cause if len(cause) < 400 else cause[:400] + "..."
    if isinstance(error, duckdb.CatalogException) and "Table with name" in cause:
        return f"{cause} The tables are {', '.join(_table_names(session))}"
    if isinstance(error, duckdb.BinderException):
        cause += sources.described()
    return f"the query failed: {cause}"
