"""Commands that make tables and pictures for papers."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option

import sptdb
from sptdb.api.outputs import replacing
from sptdb.cli import options as o
from sptdb.cli.phase_options import takes_a_phase
from sptdb.errors import BadInput, quoted
from sptdb.render import OWN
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
    groups: Annotated[
        list[str] | None,
        Argument(metavar="[GROUP]...", help="Finite abelian groups, or general ones: ZN, ZNxZM."),
    ] = None,
    max_rank: Annotated[
        int | None, Option("--max-rank", help="Cover the ranks from 0 to this. By default 4 or 2.")
    ] = None,
    theta: Annotated[
        bool, Option("--theta", help="Give the paper's Table 1: θ from its last column.")
    ] = False,
    rank: Annotated[int | None, Option("--rank", "-r", help="The rank, with --theta.")] = None,
    counts: Annotated[bool, Option("--counts", help="Give the number of phases.")] = False,
    time_reversal: o.TimeReversalOpt = None,
    reflection: o.ReflectionOpt = None,
    dimension: o.DimensionOpt = 1,
    only: Annotated[
        str | None, Option(help="With a reversal or two dimensions, just this row, such as strong.")
    ] = None,
    style: Annotated[
        Literal["table", "latex", "markdown", "csv", "json"] | None,
        Option("--format", help="By default plain text, or what --output's name implies."),
    ] = None,
    longtable: o.LongtableOpt = True,
    output: Annotated[Path | None, Option(help="A .tex, .md, .csv, .json or .txt file.")] = None,
    force: o.ForceOpt = False,
) -> None:
    """Tabulate classifications, with groups down and ranks across, or θ at one rank."""
    suffix = output.suffix.lower() if output else ".txt"
    if suffix not in (*FORMATS, ".txt"):
        raise BadInput(
            f"cannot write a table to {quoted(output)}: end the name in {', '.join(FORMATS)} "
            "or .txt, or leave out --output to print it"
        )
    chosen = style or FORMATS.get(suffix, "table")
    more: dict[str, Any] = {"time_reversal": time_reversal, "reflection": reflection}
    is_own = dimension != 1 or any(words not in (None, "none") for words in more.values())
    if theta:
        if groups or counts or only or max_rank is not None or is_own:
            raise BadInput(
                "--theta holds for every group, and takes no GROUP or flag of a classification; "
                "for one group's tables use `sptdb classify --latex --generators`"
            )
        if rank is None:
            raise BadInput("--theta needs a rank, such as --rank 3")
        make = partial(sptdb.theta_table, rank)
    elif rank is not None:
        raise BadInput("--rank goes with --theta: for groups give --max-rank")
    else:
        make = partial(
            sptdb.table,
            groups or (),
            max_rank,
            counts=counts,
            dimension=dimension,
            only=only,
            **more,
        )
    if output is None:
        print(written := make(format=chosen, longtable=longtable), end="")
    else:
        with replacing(output, force) as scratch:
            scratch.write_text(
                written := make(format=chosen, longtable=longtable), encoding="utf-8"
            )
    if is_own and OWN not in written:
        print(OWN, file=sys.stderr)


@app.command(epilog="Example: sptdb cite")
def cite() -> None:
    """Print BibTeX for the paper and for this version of sptdb."""
    print(sptdb.cite(), end="")


@plot.command(epilog="Example: sptdb plot theta Z5.r3.1-2 --output theta.pdf")
@takes_a_phase
def theta(phase: "sptdb.Phase", output: PictureOpt, force: o.ForceOpt = False) -> None:
    """A phase's θ as an annotated heat map."""
    sptdb.plot_theta(phase, output, force=force)


@plot.command(epilog="Example: sptdb plot growth Z2 Z3 Z2xZ2 --output growth.svg")
def growth(
    groups: o.GroupsArg, output: PictureOpt, max_rank: o.MaxRankOpt = 8, force: o.ForceOpt = False
) -> None:
    """The number of phases against the rank."""
    sptdb.plot_growth(groups, max_rank, output, force=force)


@plot.command(epilog="Example: sptdb plot degeneracies Z2xZ4 --rank 3 --output spread.png")
def degeneracies(
    group: o.GroupArg, rank: o.RankOpt, output: PictureOpt, force: o.ForceOpt = False
) -> None:
    """How many phases have each edge degeneracy."""
    sptdb.plot_degeneracies(group, rank, output, force=force)
