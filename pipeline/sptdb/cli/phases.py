"""Commands about classifications and phases. They need no database."""

import json
from typing import Annotated

import typer
from typer import Argument, Option

import sptdb
from sptdb.cli import options as o
from sptdb.cli.parsing import WithSignedTerms
from sptdb.cli.phase_options import takes_a_chain, takes_a_phase
from sptdb.render import text

app = typer.Typer()


@app.command(epilog="Example: sptdb classify Z2xZ4 --rank 3")
def classify(
    group: o.GroupArg,
    rank: o.RankOpt,
    time_reversal: o.TimeReversalOpt = None,
    reflection: o.ReflectionOpt = None,
    dimension: o.DimensionOpt = 1,
    as_json: o.JsonOpt = False,
    latex: o.LatexOpt = False,
    generators: Annotated[
        bool, Option("--generators", help="With --latex, typeset each generator's θ too.")
    ] = False,
    radians: o.RadiansOpt = False,
    gap: o.GapOpt = False,
    mathematica: o.MathematicaOpt = False,
    full: o.FullOpt = False,
) -> None:
    """Show the group of phases and its generators."""
    found = sptdb.classify(
        group, rank, time_reversal=time_reversal, reflection=reflection, dimension=dimension
    )
    styles = {"as_json": as_json, "latex": latex, "gap": gap, "mathematica": mathematica}
    o.show(found, **styles, full=full, generators=generators, radians=radians)


@app.command(epilog="Example: sptdb phase Z2xZ4.r2.0-1-0-0-1")
@takes_a_phase
def phase(
    given: "sptdb.Phase",
    action: Annotated[bool, Option("--action", help="Show its response action.")] = False,
    as_json: o.JsonOpt = False,
    latex: o.LatexOpt = False,
    radians: o.RadiansOpt = False,
    gap: o.GapOpt = False,
    mathematica: o.MathematicaOpt = False,
    full: o.FullOpt = False,
) -> None:
    """Show one phase: its ID, invariants and order, and a chain's edge degeneracy."""
    if action:
        o.at_most_one(action=action, radians=radians, gap=gap, mathematica=mathematica)
        return o.show(given.action(), as_json=as_json, latex=latex, full=full)
    styles = {"as_json": as_json, "latex": latex, "gap": gap, "mathematica": mathematica}
    o.show(given, **styles, full=full, radians=radians)


@app.command(epilog="Example: sptdb pullback Z8.r1.1 --subgroup Z4 --images 2")
@takes_a_phase
def pullback(
    given: "sptdb.Phase",
    subgroup: Annotated[str, Option(help="The group H that is kept.")],
    images: Annotated[str, Option(help="Each generator of H in G's factors, by rows: '1,0; 0,2'.")],
    as_json: o.JsonOpt = False,
    latex: o.LatexOpt = False,
    radians: o.RadiansOpt = False,
    full: o.FullOpt = False,
) -> None:
    """Show what survives breaking G to a subgroup, or along any homomorphism into G."""
    kept = given.pullback(subgroup, images)
    o.show(kept, as_json=as_json, latex=latex, full=full, radians=radians)


@app.command(epilog="Example: sptdb ring Z3.r2.1 --length 6", cls=WithSignedTerms)
@takes_a_chain
def ring(
    given: "sptdb.Phase | sptdb.Identification",
    length: Annotated[int, Option(help="The number of sites.")],
    as_json: o.JsonOpt = False,
    latex: o.LatexOpt = False,
    radians: o.RadiansOpt = False,
    full: o.FullOpt = False,
) -> None:
    """Show the symmetry that a ring keeps, and the charge that each flux binds."""
    phase = given if isinstance(given, sptdb.Phase) else given.phase
    o.show(phase.response(length), as_json=as_json, latex=latex, full=full, radians=radians)


@app.command(epilog="Example: sptdb orbits Z2xZ4 --rank 1")
def orbits(
    group: o.GroupArg, rank: o.RankOpt, as_json: o.JsonOpt = False, full: o.FullOpt = False
) -> None:
    """List the phases up to relabelling the group."""
    o.show(sptdb.orbits(group, rank), as_json=as_json, full=full)


@app.command(epilog="Example: sptdb equivalent Z5.r1.1 Z5.r1.4")
def equivalent(
    names: Annotated[
        list[str], Argument(metavar="PHASE...", help="Two IDs, or a group with two labels.")
    ],
    rank: o.PhaseRankOpt = None,
    label: Annotated[list[str] | None, Option(help="A label, such as 0,1. Give it twice.")] = None,
    as_json: o.JsonOpt = False,
) -> None:
    """Find a relabelling of the group that turns one phase into another."""
    labels: list[str | None] = [*label] if label else [None]
    phases = [sptdb.phase(name, rank, entries) for name in names for entries in labels]
    if len(phases) != 2:
        raise sptdb.BadInput("give two phase IDs, or a group with --rank and --label twice")
    found = sptdb.equivalent(*phases)
    if as_json:
        ids = [p.phase_id for p in phases]
        print(json.dumps({"phase_ids": ids, "equivalent": bool(found), "automorphism": found}))
    else:
        print(text.equivalence(str(phases[0]), str(phases[1]), found))
