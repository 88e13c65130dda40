"""The command for symmetries beyond multipoles."""

import json
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import sptdb
from sptdb.cli import options as o

app = typer.Typer()


@app.command(epilog="Example: sptdb modulated --group Z7xZ7 --profile 2^x --profile 4^x")
def modulated(
    file: Annotated[Path | None, Argument(help="A TOML file. Flags override its keys.")] = None,
    group: o.GroupOpt = None,
    profile: o.ProfileOpt = None,
    ranks: o.RanksOpt = None,
    orders: o.OrdersOpt = None,
    translation: o.TranslationOpt = None,
    second_translation: Annotated[
        str | None, Option(help="The same along y, for the square lattice.")
    ] = None,
    cell: o.CellOpt = None,
    time_reversal: o.TimeReversalOpt = None,
    reflection: o.ReflectionOpt = None,
    nu: Annotated[str | None, Option(help="A projective action on A: '0,1/2; 1/2,0'.")] = None,
    site_nu: Annotated[str | None, Option(help="The same on the factors of the group.")] = None,
    label: Annotated[str | None, Option(help="Show this stack of the generators too.")] = None,
    as_json: o.JsonOpt = False,
    latex: o.LatexOpt = False,
    radians: o.RadiansOpt = False,
    gap: o.GapOpt = False,
    mathematica: o.MathematicaOpt = False,
    full: o.FullOpt = False,
) -> None:
    """Classify any modulated symmetry: strong phases, weak indices and anomalies."""
    symmetry = sptdb.modulated(
        file,
        group=group,
        profiles=profile or None,
        ranks=ranks,
        orders=orders,
        translation=translation,
        cell=cell,
        nu=nu,
        site_nu=site_nu,
        time_reversal=time_reversal,
        reflection=reflection,
        second_translation=second_translation,
    )
    phase = None if label is None else symmetry.phase(label)
    if latex and phase is None and isinstance(symmetry, sptdb.Modulated):
        raise sptdb.BadInput("--latex typesets one phase's θ: give its --label")
    if latex or gap or mathematica or radians:
        styles = {"as_json": as_json, "latex": latex, "gap": gap, "mathematica": mathematica}
        o.show(phase or symmetry, **styles, full=full, radians=radians)
    elif as_json:
        print(json.dumps(symmetry.to_dict() | {"phase": phase and phase.to_dict()}))
    else:
        print(symmetry.text(full) + (f"\n\n{phase.text(full)}" if phase else ""))
