"""Commands about the whole phase diagram."""

from typing import Annotated

import typer
from typer import Argument, Option

import sptdb
from sptdb.cli import options as o
from sptdb.cli.phase_options import group_or_file, takes_a_phase

app = typer.Typer()


@app.command(epilog="Example: sptdb gapped Z3 --rank 1")
def gapped(
    name: Annotated[
        str | None, Argument(metavar="GROUP", help="A group, or a symmetry's TOML file.")
    ] = None,
    rank: Annotated[
        int | None, Option("--rank", "-r", help="The highest conserved moment.")
    ] = None,
    group: o.GroupOpt = None,
    profile: o.ProfileOpt = None,
    ranks: o.RanksOpt = None,
    orders: o.OrdersOpt = None,
    translation: o.TranslationOpt = None,
    cell: o.CellOpt = None,
    symmetry: o.SymmetryOpt = None,
    as_json: o.JsonOpt = False,
    full: o.FullOpt = False,
) -> None:
    """List every gapped phase, with those that break the symmetry, and each one's dual."""
    name, symmetry = group_or_file(name, group, symmetry)
    keys = {"profiles": profile or None, "ranks": ranks, "orders": orders, "cell": cell}
    found = sptdb.gapped(name, rank, file=symmetry, translation=translation, **keys)
    o.show(found, as_json=as_json, full=full)


@app.command(epilog="Example: sptdb gauge Z5.r1.1")
@takes_a_phase
def gauge(given: "sptdb.Phase", as_json: o.JsonOpt = False, full: o.FullOpt = False) -> None:
    """Show a multipole phase's Kramers-Wannier dual, and whether it is its own."""
    o.show(sptdb.gauge(given), as_json=as_json, full=full)
