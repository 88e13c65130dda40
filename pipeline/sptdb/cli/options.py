"""Arguments and output that several commands share."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from sptdb.errors import BadInput

GroupArg = Annotated[
    str, Argument(metavar="GROUP", help="A finite abelian group: Z2xZ4, Z2^3, 4,6.")
]
GroupsArg = Annotated[list[str], Argument(metavar="GROUP...", help="Finite abelian groups.")]
RankOpt = Annotated[int, Option("--rank", "-r", help="The highest conserved moment: 1 is dipole.")]
PhaseRankOpt = Annotated[int | None, Option("--rank", "-r", help="The rank, if PHASE is a group.")]
LabelOpt = Annotated[str | None, Option("--label", help="The label, such as 0,1,0,0,1.")]
GroupOpt = Annotated[str | None, Option("--group", help="The on-site group.")]
ProfileOpt = Annotated[
    list[str] | None, Option("--profile", help="A profile: '2^x', '2: x(x+1)/2'. Repeatable.")
]
RanksOpt = Annotated[str | None, Option("--ranks", help="A multipole rank for each factor: 2,1.")]
OrdersOpt = Annotated[str | None, Option(help="The orders of A's generators: 7,7.")]
TranslationOpt = Annotated[
    str | None, Option(help="Their images one site on, by rows: '2,0; 0,4'.")
]
CellOpt = Annotated[int | None, Option(help="Translation is by this many sites. By default 1.")]
SymmetryOpt = Annotated[Path | None, Option(help="A modulated symmetry's TOML file.")]
_SIGNS = "keeps or inverts G, or a list with one for each factor."
TimeReversalOpt = Annotated[str | None, Option(help=f"Require time reversal, which {_SIGNS}")]
ReflectionOpt = Annotated[str | None, Option(help=f"Require a reflection, which {_SIGNS}")]
DimensionOpt = Annotated[int, Option(help="1 for a chain, or 2 for the square lattice.")]
MaxRankOpt = Annotated[int, Option("--max-rank", help="Cover the ranks from 0 to this.")]
DbOpt = Annotated[Path, Option("--db", help="The database's folder, or a catalog file.")]
JobsOpt = Annotated[
    int | None, Option("--jobs", "-j", help="Local processes. By default one a core, up to 4.")
]
JsonOpt = Annotated[bool, Option("--json", help="Print one JSON object.")]
LatexOpt = Annotated[bool, Option("--latex", help="Print LaTeX.")]
GapOpt = Annotated[bool, Option("--gap", help="Print code for GAP.")]
MathematicaOpt = Annotated[bool, Option("--mathematica", help="Print an association.")]
RadiansOpt = Annotated[bool, Option("--radians", help="With --latex, give θ in radians.")]
ForceOpt = Annotated[bool, Option("--force", help="Replace what would otherwise be spared.")]
LongtableOpt = Annotated[bool, Option(help="Let a long table in LaTeX run over several pages.")]
FullOpt = Annotated[bool, Option("--full", help="Do not shorten long output.")]


def at_most_one(**flags: bool) -> None:
    if len(given := [f"--{name}" for name, on in flags.items() if on]) > 1:
        raise BadInput(f"choose one of {' and '.join(given)}")


def require_latex(latex: bool, radians: bool) -> None:
    if radians and not latex:
        raise BadInput("--radians needs --latex: all other output gives θ in turns")


def show(
    result: Any,
    *,
    as_json: bool,
    latex: bool = False,
    gap: bool = False,
    mathematica: bool = False,
    full: bool = False,
    **typeset: bool,
) -> None:
    """`typeset` has the options of the result's `latex`."""
    at_most_one(json=as_json, latex=latex, gap=gap, mathematica=mathematica)
    require_latex(latex, typeset.get("radians", False))
    if as_json:
        print(json.dumps(result.to_dict()))
    elif latex:
        print(result.latex(display=True, **typeset))
    elif gap or mathematica:
        print(result.gap() if gap else result.mathematica())
    else:
        print(result.text(full))
