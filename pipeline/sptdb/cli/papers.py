"""Commands that make tables and pictures for papers."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Option

import sptdb
from sptdb.api.any_phase import AnyPhase
from sptdb.cli import options as o
from sptdb.cli.phase_options import takes_a_phase
from sptdb.files import replacing
from sptdb.render.tables import FORMATS

app = typer.Typer()
plot = typer.Typer(
    help="Draw a picture as PDF, SVG or PNG.",
    epilog="Example: sptdb plot theta Z5.r3.1-2 --output theta.pdf",
)
app.add_typer(plot, name="plot")

PictureOpt = Annotated[Path, Option("--output", help="A .pdf, .svg or .png file.")]


@app.command(epilog="Example: sptdb table Z2 Z3 Z2xZ2 --max-rank 4 --format latex")
def table(
    groups: o.GroupsArg,
    max_rank: o.MaxRankOpt = 4,
    counts: Annotated[bool, Option("--counts", help="Give the number of phases.")] = False,
    style: Annotated[
        Literal["table", "latex", "markdown", "csv", "json"] | None,
        Option("--format", help="By default plain text, or what --output's name implies."),
    ] = None,
    output: Annotated[Path | None, Option(help="Write to this file.")] = None,
) -> None:
    """Tabulate classifications, with groups down and ranks across."""
    implied = FORMATS.get(output.suffix.lower(), "table") if output else "table"
    written = sptdb.table(groups, max_rank, counts=counts, format=style or implied)
    if output is None:
        print(written, end="")
        return
    with replacing(output) as scratch:
        scratch.write_text(written, encoding="utf-8")


@plot.command(epilog="Example: sptdb plot theta Z5.r3.1-2 --output theta.pdf")
@takes_a_phase
def theta(phase: AnyPhase, output: PictureOpt) -> None:
    """A phase's θ as an annotated heat map."""
    sptdb.plot_theta(phase, output)


@plot.command(epilog="Example: sptdb plot growth Z2 Z3 Z2xZ2 --output growth.svg")
def growth(groups: o.GroupsArg, output: PictureOpt, max_rank: o.MaxRankOpt = 8) -> None:
    """The number of phases against the rank."""
    sptdb.plot_growth(groups, max_rank, output)


@plot.command(epilog="Example: sptdb plot degeneracies Z2xZ4 --rank 3 --output spread.png")
def degeneracies(group: o.GroupArg, rank: o.RankOpt, output: PictureOpt) -> None:
    """How many phases have each edge degeneracy."""
    sptdb.plot_degeneracies(group, rank, output)
