"""`identify` in the plane: from a function Ψ, a gate as text, or a model."""

from collections.abc import Mapping
from inspect import isroutine
from typing import Any

from sptdb.api.identified import Identification
from sptdb.api.models import Model
from sptdb.api.phases import Phase
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput, option
from sptdb.limits import whole_number
from sptdb.readers.symmetry import resolve
from sptdb.theory.multipoles.moments import Multipoles


def is_in_the_plane(
    source: Any, sites: SiteSymmetry | None, dimension: object, width: object
) -> bool:
    """A model knows its dimension, and so does a symmetry that comes with a function."""
    known = (
        source.phase._sites if isinstance(source, Model) else sites if callable(source) else None
    )
    if dimension is None:
        dimension = known.algebra.dimension if known else 1
    if whole_number("the dimension", dimension, 1, 2) == 2:
        return True
    if isroutine(source) or width is not None:
        wanted = "a function Ψ" if width is None else option("width")
        raise BadInput(f"{wanted} is for the plane: give {option('dimension', 2)}")
    return False


def of_plane(
    source: Any,
    sites: SiteSymmetry | None,
    given: Mapping[str, Any],
    width: int | None,
    others: Mapping[str, Any],
) -> Identification:
    """`given` has the group and the rank, and `others` the options that only a chain takes."""
    from sptdb.detection.plane import measure
    from sptdb.readers.text.gates import read_gate

    for key in (key for key, value in others.items() if value is not None and value is not False):
        raise BadInput(f"{option(key)} is for a chain, not for the plane", "chains-only")
    own = source.phase._sites if isinstance(source, Model) else None
    if sites is None:
        if own is None and None in given.values():
            raise BadInput(
                f"{option('dimension', 2)} measures a gate, and not a chain: give "
                f"{option('group')} and {option('rank')} with it"
            )
        sites = resolve({**given, "dimension": 2}, own.keys if own else None)
    elif any(value is not None for value in given.values()):
        raise BadInput("give the symmetry once: by a group and a rank, or as a whole")
    if not isinstance(sites.algebra, Multipoles) or sites.algebra.dimension != 2:
        raise BadInput("in the plane only multipoles of the plane are measured", "not-multipoles")
    if own and own.group != sites.group:
        raise BadInput(f"the model's sites carry {source.phase.group}, with the factors as typed")
    gate = source._circuit.gate if own else None
    if isinstance(source, str):
        gate = read_gate(source, len(sites.group))
    elif not own and not callable(source):
        raise BadInput("in the plane give a function Ψ, a gate as text, or a model")
    found = measure(gate.total if gate else source, sites.algebra, width, gate.width if gate else 1)
    phase = Phase(sites, found.phase.label)
    return Identification(phase, found.residual, gate_width=found.width, squares=found.squares)
