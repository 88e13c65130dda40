"""A phase's response action, as text and as displayed mathematics."""

from collections.abc import Iterator, Sequence

from sptdb.chains.sites import SiteSymmetry
from sptdb.render import OWN, symbols
from sptdb.render.latex import formulas
from sptdb.render.latex.layout import Formula, wrapped
from sptdb.render.modulations import some
from sptdb.theory.actions import CupProduct, carried


def rules(symmetry: SiteSymmetry, names: Sequence[str]) -> Iterator[tuple[str, str, list[str]]]:
    """For each field that a translation changes: the axis, the field, and its image's terms."""
    for axis, translation in zip("xy", symmetry.algebra.actions, strict=False):
        for q, image in carried(symmetry.algebra, translation).items():
            first, *rest = (
                ("- " if c < 0 else "+ ") + (f"{abs(c)} " if abs(c) > 1 else "") + names[p]
                for p, c in image
            )
            yield axis, names[q], [first.removeprefix("+ ").replace("- ", "-"), *rest]


def text(symmetry: SiteSymmetry, terms: Sequence[CupProduct], name: str, full: bool) -> str:
    names = symbols.gauge_fields(symmetry)
    first, *rest = [f"∫ {term.text(names)}" for term in terms] or ["0"]
    action = some([f"  S/2π = {first}", *(f"       + {term}" for term in rest)], full)
    if symmetry.rank is None:
        meaning = "Ap is the gauge field of the generator ap"
    else:
        moment = "(k,l)" if symmetry.algebra.dimension == 2 else "(k)"
        meaning = f"Ai{moment} is the gauge field of the moment {moment} of G's factor i"
    moved = [f"  along {x}: {a} → {' '.join(image)}" for x, a, image in rules(symmetry, names)]
    step = "one site" if symmetry.cell == 1 else f"a cell of {symmetry.cell} sites"
    lines = [
        f"The response of {name} is exp(iS), with",
        *action,
        "",
        f"{meaning}: an integer on each edge, flat modulo its order.",
        f"Translation by {step} changes {'these fields' if moved else 'no field'}, "
        "and leaves exp(iS) as it is.",
        *some(moved, full),
    ]
    return "\n".join([*lines, "", OWN])


def latex(symmetry: SiteSymmetry, terms: Sequence[CupProduct], phase_id: str | None) -> Formula:
    names = symbols.gauge_fields(symmetry, is_math=True)
    first, *rest = [
        formulas.angle(term.turns, False) + r"\cup ".join(term.factors(names, r"\delta "))
        for term in terms
    ] or [""]
    pieces = [rf"S=2\pi\int\Big({first}", *(f"+{term}" for term in rest)]
    pieces[-1] += r"\Big)"
    lines = [*formulas.heading(symmetry, phase_id), *wrapped(pieces if terms else ["S=0"])]
    for axis, field, image in rules(symmetry, names):
        lines += wrapped([rf"T_{axis}\colon {field}\mapsto ", *image])
    return formulas.marked(lines)
