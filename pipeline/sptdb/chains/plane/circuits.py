"""The model of a phase in the plane: a diagonal circuit on |+⟩, with one gate for each site."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders, group_name, invariant_factors
from sptdb.chains.plane.formulas import Formula
from sptdb.chains.plane.gates import Turns, gates
from sptdb.errors import BadInput
from sptdb.limits import MAX_GATE_EXPONENT, MAX_GATE_FACTORS, MAX_GATE_RANK
from sptdb.steps import counted
from sptdb.theory.cohomology.braiding import Braiding, Fluxes
from sptdb.theory.multipoles.moments import Multipoles

Factors = tuple[int, ...]  # places among those of G


@dataclass(frozen=True)
class Circuit:
    """n has the amplitude exp(2πi Ψ(n)), where Ψ is the sum of the gate over all translates.

    H = −Σ (X exp(2πi Δ) + h.c.), over sites and factors, where Δ is what Ψ gains from that X.
    """

    group: Orders
    pieces: tuple[Formula, ...]  # they add up to the gate, and each is symmetric on its own

    @classmethod
    def of(cls, braiding: Braiding) -> "Circuit":
        symmetry = _within_reach(braiding)
        parts = _by_factors(braiding, symmetry.per_factor)
        alike: dict[Orders, list[Factors]] = defaultdict(list)  # these share their equations
        for factors in parts:
            alike[tuple(symmetry.group[i] for i in factors)].append(factors)
        pieces: list[Formula] = []
        for orders in counted("gates", alike):
            found = gates(orders, symmetry.rank, [parts[factors] for factors in alike[orders]])
            pieces += map(Formula.on_factors, found, alike[orders])
        return cls(symmetry.group, tuple(pieces))

    @cached_property
    def gate(self) -> Formula:
        shortest = (piece.shortest(self.group, is_gate=True) for piece in self.pieces)
        return Formula.of(term for piece in shortest for term in piece.terms)

    @cached_property
    def changes(self) -> tuple[Formula, ...]:
        """Δ at the origin for each factor. The pieces, unlike the gate, let n + 1 reach N."""
        return tuple(
            Formula.of(
                term
                for piece in self.pieces
                for term in piece.change(factor).shortest(self.group, is_gate=False).terms
            )
            for factor in range(len(self.group))
        )

    def amplitude(self, n: object, *, periodic: bool = False) -> Fraction:
        return self.gate.total(self._residues(n), periodic=periodic)

    def _residues(self, n: object) -> Array:
        shape = f"(columns, rows, {len(self.group)})"
        refusal = BadInput(f"a configuration is an array of whole numbers, of shape {shape}")
        try:
            array = np.atleast_3d(given := np.asarray(n))
        except ValueError as error:
            raise refusal from error
        is_whole = array.dtype.kind in "biu" and given.ndim > 1 and array.size
        if not is_whole or array.shape[2:] != (len(self.group),):
            raise refusal
        residues: Array = array % np.array(self.group)
        return residues.astype(np.int64)


def _within_reach(braiding: Braiding) -> Multipoles:
    symmetry = braiding.symmetry
    if not isinstance(symmetry, Multipoles):
        raise BadInput("in the plane only a phase of multipoles has a model", "not-multipoles")
    factors = invariant_factors(symmetry.group)
    if (
        symmetry.rank > MAX_GATE_RANK + (len(factors) < 2)
        or len(factors) > MAX_GATE_FACTORS
        or lcm(*factors) > MAX_GATE_EXPONENT
    ):
        raise BadInput(
            f"a model in the plane is limited to rank {MAX_GATE_RANK} ({MAX_GATE_RANK + 1} if G is "
            f"cyclic), and to {MAX_GATE_FACTORS} invariant factors of order up to "
            f"{MAX_GATE_EXPONENT:,}: this is {group_name(factors)} at rank {symmetry.rank}",
            "too-large",
        )
    return symmetry


def _by_factors(braiding: Braiding, per_factor: int) -> dict[Factors, Turns]:
    """The invariants that involve each set of factors, on the generators of those alone."""
    parts: dict[Factors, dict[Fluxes, Fraction]] = defaultdict(dict)
    for fluxes, turns in braiding.turns.items():
        factors = tuple(sorted({p // per_factor for p in fluxes}))
        own = (factors.index(p // per_factor) * per_factor + p % per_factor for p in fluxes)
        parts[factors][tuple(own)] = turns
    return dict(parts)
