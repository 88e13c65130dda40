"""Building, checking and asking the database."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from sptdb.algebra.groups import group_name
from sptdb.api.groups import Group
from sptdb.errors import BadInput
from sptdb.files import PathLike
from sptdb.readers.text.groups import GroupLike, read_group

if TYPE_CHECKING:
    import pandas as pd

    from sptdb.database.checks import Failure


@dataclass(frozen=True, slots=True)
class BuildReport:
    path: Path
    row_counts: dict[str, int]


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
    groups: Iterable[GroupLike] | str = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> BuildReport:
    """Build the database in the folder `out`. The arguments are those of `sptdb build`."""
    from sptdb.database.build import build as run
    from sptdb.database.parameters import Parameters

    names = tuple(map(group_name, read_groups(groups)))
    parameters = Parameters(max_order, max_rank, list_order, max_phases, names)
    folder = Path(out).expanduser().absolute()
    return BuildReport(folder, run(folder, parameters, jobs, scheduler, progress).row_counts)


def verify(
    db: PathLike = "outputs", *, jobs: int | None = None, progress: bool = False
) -> Verification:
    """Check the files' checksums, and recompute every stored value."""
    from sptdb.database import checks
    from sptdb.database.manifest import CATALOG

    path = Path(db).expanduser()
    folder = path.parent if path.name == CATALOG else path
    return Verification(*checks.verify(folder, jobs, progress))


def browse(db: PathLike = "outputs") -> Path:
    """Open the database's page in a web browser, if there is one; return the page's path."""
    import webbrowser

    from sptdb.database.manifest import PAGE

    given = Path(db).expanduser().absolute()
    path = (given.parent if given.is_file() else given) / PAGE
    if not path.is_file():
        raise BadInput(
            f"there is no {PAGE} at {db}: run `sptdb build`, or point --db at a database"
        )
    if not webbrowser.open(path.as_uri()):
        warnings.warn("found no web browser: open the page yourself", stacklevel=2)
    return path


def query(sql: str, db: PathLike = "outputs") -> pd.DataFrame:
    """Run one read-only query, or read a whole table. Integers keep every digit."""
    from sptdb.database import queries

    with queries.run(sql, db) as result:
        frame: pd.DataFrame = result.data_frame()
        return frame


def export(
    table_or_sql: str, output: PathLike, db: PathLike = "outputs", *, spreadsheet: bool = False
) -> int:
    """Write a table or query as .csv, .parquet, .json, .md or .tex; return the number of rows."""
    from sptdb.database import exports

    return exports.export(table_or_sql, output, db, spreadsheet)
