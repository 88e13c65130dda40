"""Building, checking and asking the database."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sptdb.algebra.groups import group_name
from sptdb.api.groups import Group
from sptdb.api.outputs import replacing, spare_inputs
from sptdb.database.failure import Failure as Failure
from sptdb.database.manifest import CATALOG, PAGE
from sptdb.errors import BadInput, option, quoted
from sptdb.files import PathLike, user_path
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.render.progress import Display
from sptdb.version import VERSION

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, slots=True)
class BuildReport:
    """Where a database was built, and how many rows each table has."""

    path: Path
    row_counts: dict[str, int]

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", Path(self.path))

    def to_dict(self) -> dict[str, Any]:
        return {"path": str(self.path), "row_counts": dict(self.row_counts)}

    def __repr__(self) -> str:
        return f"sptdb.BuildReport(path={str(self.path)!r}, row_counts={self.row_counts!r})"


@dataclass(frozen=True, slots=True)
class Verification:
    """Each failure has a `file` and a `message`, and where known a `table`, `key` and `column`."""

    failures: list[Failure]
    rows_checked: int

    @property
    def ok(self) -> bool:
        return not self.failures

    def __bool__(self) -> bool:
        return self.ok

    def to_dict(self) -> dict[str, Any]:
        failures = [failure.to_dict() for failure in self.failures]
        return {"ok": self.ok, "failures": failures, "rows_checked": self.rows_checked}

    def __repr__(self) -> str:
        return f"sptdb.Verification(failures={self.failures!r}, rows_checked={self.rows_checked})"


def read_groups(groups: Iterable[GroupLike] | str) -> list[tuple[int, ...]]:
    """Several groups, or one given alone."""
    return [read_group(g) for g in ([groups] if isinstance(groups, str | Group) else groups)]


def build(
    out: PathLike = "outputs",
    *,
    max_order: int = 1024,
    max_rank: int = 8,
    list_order: int = 32,
    max_phases: int = 65536,
    plane_order: int = 16,
    plane_rank: int = 2,
    groups: Iterable[GroupLike] | str = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    force: bool = False,
) -> BuildReport:
    """Build the database in the folder `out`. The arguments are those of `sptdb build`."""
    from sptdb.database.building.build import build as run
    from sptdb.database.parameters import Parameters
    from sptdb.render.page import page

    names = tuple(map(group_name, read_groups(groups)))
    parameters = Parameters(
        max_order, max_rank, list_order, max_phases, names, plane_order, plane_rank
    )
    folder = user_path(out).absolute()
    with Display(sys.stderr).shown() if progress else nullcontext():
        manifest = run(folder, parameters, jobs, scheduler, page, force)
    return BuildReport(folder, manifest.row_counts)


def verify(
    db: PathLike = "outputs", *, jobs: int | None = None, progress: bool = False
) -> Verification:
    """Check the files' checksums, recompute the stored values, and test their invariants."""
    from sptdb.database.verify import checks
    from sptdb.render.page import unpacked

    path = user_path(db)
    folder = path.parent if path.name == CATALOG else path
    with Display(sys.stderr).shown() if progress else nullcontext():
        return Verification(*checks.verify(folder, jobs, unpacked))


def browse(db: PathLike = "outputs") -> Path:
    """Open the database's page in a web browser, if there is one; return the page's path."""
    import webbrowser

    given = user_path(db).absolute()
    path = (given.parent if given.is_file() else given) / PAGE
    if not path.is_file():
        raise BadInput(
            f"there is no {PAGE} at {db}: run `sptdb build`, or point {option('db')} at a database"
        )
    if not webbrowser.open(path.as_uri()):
        warnings.warn("found no web browser: open the page yourself", stacklevel=2)
    return path


def query(sql: str, db: PathLike = "outputs", **frames: pd.DataFrame) -> pd.DataFrame:
    """Run one read-only query, or read a whole table. Integers keep every digit.

    Each further keyword names a DataFrame, which the query can read as a table.
    """
    from sptdb.api import queries

    with queries.run(sql, db, frames=frames) as result:
        frame: pd.DataFrame = result.data_frame()
        return frame


def export(
    table_or_sql: str | pd.DataFrame,
    output: PathLike,
    db: PathLike = "outputs",
    *,
    spreadsheet: bool = False,
    longtable: bool = True,
    force: bool = False,
    **frames: pd.DataFrame,
) -> int:
    """Write a table, query or DataFrame as .csv, .parquet, .json, .md or .tex; count the rows.

    A query takes DataFrames by name, as in `query`. A DataFrame alone needs no database.
    """
    from sptdb.api import queries
    from sptdb.database.reading import exports
    from sptdb.render import tables

    suffix = Path(output).suffix.lower()
    if suffix not in (*tables.FORMATS, ".parquet"):
        raise BadInput(
            f"cannot tell a format from {quoted(output)}: "
            "end the name in .csv, .parquet, .json, .md or .tex"
        )
    if spreadsheet and suffix != ".csv":
        raise BadInput(f"{option('spreadsheet', True)} applies to .csv files only")
    form = "spreadsheet" if spreadsheet else tables.FORMATS.get(suffix, "parquet")
    if not isinstance(table_or_sql, str):
        if frames:
            raise BadInput(f"{min(frames)} is no option, and only a query takes named DataFrames")
        with replacing(output, force) as scratch:
            return _write_frame(table_or_sql, scratch, form, longtable)

    with (
        replacing(output, force) as scratch,
        queries.run(table_or_sql, db, is_export=True, frames=frames) as result,
    ):
        spare_inputs(output, () if force else result.files)
        if form == "parquet":
            return exports.write_parquet(result, scratch)
        with tables.opened(scratch, form) as file:
            return queries.write(result, file, form, longtable)


def _write_frame(frame: pd.DataFrame, path: Path, form: str, longtable: bool) -> int:
    import pyarrow.parquet as pq

    from sptdb.database.reading.frames import as_arrow
    from sptdb.render import tables

    table = as_arrow(frame, "the table to export", is_queried=False)
    if form == "parquet":
        pq.write_table(table.replace_schema_metadata({"sptdb_version": VERSION}), path)
        return len(table)
    values = (list(row.values()) for row in table.to_pylist())
    rows = tables.Rows(table.column_names, values, VERSION, "a DataFrame", longtable=longtable)
    return tables.write_file(rows, path, form)
