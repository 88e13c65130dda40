"""The model of a phase. Only this file picks the kind."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

from sptdb import limits
from sptdb.chains.graph import GraphChain
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.theory.phases import StrongPhase

if TYPE_CHECKING:
    from sptdb.chains.plane.circuits import Circuit
    from sptdb.chains.schmidt import SchmidtState
    from sptdb.chains.tensors import GroundState

Solvable: TypeAlias = "PauliChain | Circuit"  # the union of the kinds


def model_of(symmetry: SiteSymmetry, phase: StrongPhase) -> Solvable:
    if symmetry.algebra.dimension == 2:
        from sptdb.chains.plane.circuits import Circuit

        return Circuit.of(phase.invariants)
    if symmetry.rank is not None:
        limits.require_few_moments(len(symmetry.group), symmetry.rank)
    if symmetry.ways:
        from sptdb.chains import reversals

        return reversals.chain_of(symmetry, phase)
    return GraphChain.of(symmetry, phase)


def ground_state(chain: PauliChain) -> GroundState | SchmidtState:
    from sptdb.chains.schmidt import SchmidtState
    from sptdb.chains.tensors import GroundState

    return GroundState(chain) if isinstance(chain, GraphChain) else SchmidtState(chain)
