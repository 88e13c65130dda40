"""Commands that build, check and read the database."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

import sptdb
from sptdb.cli import options as o
from sptdb.cli.streams import ReaderLeft
from sptdb.files import decoded
from sptdb.render import text
from sptdb.without_pandas import without_pandas

app = typer.Typer()

_OUTPUTS = Path("outputs")
SqlArg = Annotated[
    str, Argument(metavar="SQL", help="One query, a table's name, or - to read standard input.")
]


def _sql(argument: str) -> str:
    if argument != "-":
        return argument
    if sys.stdin is None:
        raise sptdb.BadInput("cannot read the query: standard input is closed")
    return decoded(sys.stdin.buffer.read())


@app.command(epilog="Example: sptdb build --group Z2xZ4 --max-rank 3 --out small")
def build(
    max_order: Annotated[int, Option(help="Classify every group up to this order.")] = 1024,
    max_rank: o.MaxRankOpt = 8,
    list_order: Annotated[int, Option(help="List the phases of groups up to this order.")] = 32,
    max_phases: Annotated[int, Option(help="List a pair if it has at most this many.")] = 65536,
    plane_order: Annotated[int, Option(help="In two dimensions, go up to this order.")] = 16,
    plane_rank: Annotated[int, Option(help="In two dimensions, go up to this rank.")] = 2,
    group: Annotated[list[str] | None, Option(help="Build only this group. Repeatable.")] = None,
    out: Annotated[Path, Option(help="The folder to build in.")] = _OUTPUTS,
    jobs: o.JobsOpt = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
    ] = None,
    force: o.ForceOpt = False,
) -> None:
    """Compute and cross-check every classification, and write the database."""
    with without_pandas():
        report = sptdb.build(
            out,
            max_order=max_order,
            max_rank=max_rank,
            list_order=list_order,
            max_phases=max_phases,
            plane_order=plane_order,
            plane_rank=plane_rank,
            groups=group or (),
            jobs=jobs,
            scheduler=scheduler,
            force=force,
        )
    counts = [(name, f"{count:,}") for name, count in report.row_counts.items()]
    print(f"Built {out}; the three routes agree on every pair.", *text.fields(counts), sep="\n")


@app.command(epilog="Example: sptdb verify --db outputs")
def verify(db: o.DbOpt = _OUTPUTS, jobs: o.JobsOpt = None) -> None:
    """Check the files, recompute the stored values, and test their invariants."""
    with without_pandas():
        report = sptdb.verify(db, jobs=jobs)
    if report.failures:
        with suppress(ReaderLeft, sptdb.BadInput):  # the verdict stands, read or not
            print(*report.failures, sep="\n", flush=True)
        raise sptdb.CheckFailed(f"{db} failed verification: {report.failures[0]}")
    print(f"{db} is sound: {report.rows_checked:,} rows checked, in both copies.")


@app.command(
    epilog='Example: sptdb query "FROM classifications WHERE rank = 2 LIMIT 5"',
    # A pasted query may open with a -- comment.
    context_settings={"ignore_unknown_options": True},
)
def query(
    sql: SqlArg,
    db: o.DbOpt = _OUTPUTS,
    style: Annotated[Literal["table", "csv", "json"], Option("--format", help="How to print.")] = (
        "table"
    ),
) -> None:
    """Run one read-only SQL query. FROM phases_of('Z7xZ7', 2) gives any pair's phases."""
    from sptdb.api import queries

    with without_pandas(), queries.run(_sql(sql), db) as result:
        if style == "table" and result.columns == ["explain_key", "explain_value"]:
            print(*(plan for _, plan in result.rows()), sep="\n")  # a drawing, not a cell
        else:
            queries.write(result, sys.stdout, style)


@app.command(
    epilog="Example: sptdb export groups --output groups.csv",
    context_settings={"ignore_unknown_options": True},
)
def export(
    sql: SqlArg,
    output: Annotated[Path, Option("--output", help="A .csv, .parquet, .json, .md or .tex file.")],
    db: o.DbOpt = _OUTPUTS,
    spreadsheet: Annotated[
        bool, Option("--spreadsheet", help="Keep long numbers and fractions whole in CSV.")
    ] = False,
    longtable: o.LongtableOpt = True,
    force: o.ForceOpt = False,
) -> None:
    """Write a table or a query's result to a file."""
    with without_pandas():
        count = sptdb.export(
            _sql(sql), output, db, spreadsheet=spreadsheet, longtable=longtable, force=force
        )
    print(f"Wrote {count:,} rows to {output}", file=sys.stderr)


@app.command(epilog="Example: sptdb browse --db outputs")
def browse(db: o.DbOpt = _OUTPUTS) -> None:
    """Open the atlas, a page that needs no server and no network."""
    print(sptdb.browse(db).as_uri())
