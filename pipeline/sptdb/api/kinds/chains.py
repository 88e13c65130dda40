"""What a phase of a chain has: θ, and its edges."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Self

from sptdb.api.members import Member
from sptdb.api.results import turns_matrix
from sptdb.errors import BadInput, CannotTell
from sptdb.limits import (
    MAX_EDGE_STATES,
    whole_number,
)
from sptdb.readers.text.phases import IntegersLike, read_element
from sptdb.theory.forms import Form
from sptdb.theory.multipoles import properties
from sptdb.theory.phases import StrongPhase

if TYPE_CHECKING:
    import sympy

    from sptdb.algebra.elimination import Array


class OfChain(Member):
    def _chain(self, wanted: str) -> StrongPhase:
        if self._sites.algebra.dimension == 2:
            raise BadInput(f"only a chain has {wanted}, and {self} is in the plane", "chains-only")
        return self._phase

    def _plain(self, wanted: str) -> StrongPhase:
        if self._chain(wanted).symmetry.reversals:
            raise BadInput(
                f"only a phase with no reversal has {wanted}: in place of {self}, give that of its "
                f"θ alone, {self._without_reversals()}",
                "chains-only",
            )
        return self._phase

    @property
    def ring_period(self) -> int | None:
        """A ring keeps the whole symmetry if its length is a multiple of this."""
        self._chain("a ring period")
        return self._sites.ring_period

    @property
    def _theta(self) -> Form:
        return self._chain("a θ").theta

    @property
    def theta(self) -> sympy.ImmutableMatrix:
        """θ in turns, on A's generators. For multipoles, factor i at rank k is row (i−1)(r+1)+k."""
        return turns_matrix(self._theta)

    @cached_property
    def edge_degeneracy(self) -> int:
        """The number of protected states at each edge."""
        return self._chain("an edge degeneracy").edge_degeneracy

    def cocycle(self, a: IntegersLike, b: IntegersLike) -> Fraction:
        """ω(a,b) in turns. An element of A lists a power of each generator, in θ's order.

        The ordered products V_a of `edge_representation` obey V_a V_b = exp(2πiω) V_(a+b).
        """
        from sptdb.chains.projective import cocycle

        return cocycle(self._theta, *(read_element(given, self._theta.orders) for given in (a, b)))

    def edge_representation(self) -> list[Array]:
        """Irreducible unitaries X_a, in θ's order, with X_a X_b = exp(2πiθ_ab) X_b X_a."""
        from sptdb.chains.projective import irreducible
        from sptdb.chains.sparse import matrix

        theta = self._plain("edge matrices").theta
        whole_number("the edge degeneracy, for matrices,", self.edge_degeneracy, 1, MAX_EDGE_STATES)
        return [matrix(x, range(1)).toarray() for x in irreducible(theta)]

    def mirror(self) -> Self:
        """The phase of the chain reflected by x → −x, if that keeps the symmetry."""
        phase = self._plain("a mirror image")
        if (rank := self._sites.rank) is not None:
            return type(self)(
                self._sites, properties.mirror_image(self._sites.group, rank, self.label)
            )
        if (reflection := self._sites.reflection()) is None:
            raise CannotTell(
                "the phase has no mirror image: x → −x turns its symmetry into another one"
            )
        return self._like(phase.mirror(reflection))
