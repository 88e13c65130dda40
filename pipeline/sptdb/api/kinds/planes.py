"""What a phase of the plane has: the braiding of its fluxes."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from sptdb.api.members import Member
from sptdb.errors import BadInput
from sptdb.theory.phases import StrongPhase, plane_basis


class OfPlane(Member):
    def _plane(self, wanted: str) -> StrongPhase:
        if self._sites.algebra.dimension == 1:
            raise BadInput(f"only a phase of the plane has {wanted}, and {self} is a chain")
        return self._phase

    @property
    def invariants(self) -> dict[tuple[int, ...], Fraction]:
        """In the plane: {(p,): Θ_p, (p, q): Θ_pq, (p, q, r): Θ_pqr} in turns, without the zeros."""
        return dict(self._plane("the invariants Θ").invariants.turns)

    @property
    def order_with_translation(self) -> int:
        """In the plane: the least order of a phase in `total` that leaves this strong phase."""
        phase = self._plane("an order with translation")
        return plane_basis(phase.symmetry).order_with_translation(phase.label)

    def _braiding(self, first: int, spell: Callable[[Fraction], Any]) -> list[dict[str, Any]]:
        """The invariants of the plane, with A's generators counted from `first`."""
        turns = self._phase.invariants.turns
        return [{"fluxes": [first + p for p in key], "turns": spell(turns[key])} for key in turns]
