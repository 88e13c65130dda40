"""The model of a phase. Only this file picks the kind."""

from sptdb import limits
from sptdb.chains.graph import GraphChain
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.errors import BadInput
from sptdb.theory.phases import StrongPhase

Solvable = PauliChain  # the union of the kinds


def model_of(symmetry: SiteSymmetry, phase: StrongPhase) -> Solvable:
    if not symmetry.algebra.is_plain:
        raise BadInput("only a chain with no reversal has a model", "chains-only")
    if symmetry.rank is not None:
        limits.require_few_moments(len(symmetry.group), symmetry.rank)
    return GraphChain.of(symmetry, phase)
