"""What a phase of any symmetry can do."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from sptdb.api.results import Result, turns_matrix
from sptdb.errors import BadInput
from sptdb.limits import MAX_EDGE_STATES, whole_number
from sptdb.readers.text.phases import IntegersLike, read_element
from sptdb.render.latex import formulas
from sptdb.theory.forms import Form
from sptdb.theory.phases import StrongPhase

if TYPE_CHECKING:
    import sympy

    from sptdb.algebra.elimination import Array
    from sptdb.api.models import Model
    from sptdb.api.responses import Response


@dataclass(frozen=True, repr=False)
class AnyPhase(Result):
    """Phases of one symmetry stack with + and `sum`, and - inverts.

    A subclass says how the symmetry was given, and so how the phase is named.
    """

    @property
    def _phase(self) -> StrongPhase:
        raise NotImplementedError

    @property
    def _owner(self) -> str:
        """The symmetry, for messages."""
        raise NotImplementedError

    @property
    def phase_id(self) -> str | None:
        raise NotImplementedError

    @property
    def ring_period(self) -> int | None:
        """A ring keeps the whole symmetry if its length is a multiple of this."""
        raise NotImplementedError

    def _like(self, phase: StrongPhase) -> Self:
        raise NotImplementedError

    def _keys(self) -> dict[str, Any]:
        """The symmetry, as a file gives it."""
        raise NotImplementedError

    def _identity(self) -> dict[str, Any]:
        return {"phase_id": self.phase_id, **self._keys(), "label": list(self._phase.label)}

    @property
    def _theta(self) -> Form:
        return self._phase.theta

    @property
    def theta(self) -> sympy.ImmutableMatrix:
        """θ in turns, on A's generators. For multipoles, factor i at rank k is row (i−1)(r+1)+k."""
        return turns_matrix(self._theta)

    @property
    def is_trivial(self) -> bool:
        return not any(self._phase.label)

    @property
    def phase_order(self) -> int:
        """The fewest copies that stack to the trivial phase."""
        return self._phase.order

    @cached_property
    def edge_degeneracy(self) -> int:
        """The number of protected states at each edge."""
        return self._theta.edge_degeneracy

    def mirror(self) -> Self:
        """The phase of the chain reflected by x → −x, if that keeps the symmetry."""
        return self._like(self._phase.mirror())

    def conjugate(self) -> Self:
        """The phase of the complex conjugate chain, which is the inverse under stacking."""
        return -self

    def model(self) -> Model[Self]:
        """A solvable chain in this phase."""
        from sptdb.api.models import Model

        return Model(self)

    def response(self, length: int) -> Response[Self]:
        """What a ring of this many sites keeps, and the charge that each flux binds on it."""
        from sptdb.api.responses import Response

        return Response(self, length)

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

        whole_number("the edge degeneracy, for matrices,", self.edge_degeneracy, 1, MAX_EDGE_STATES)
        return [matrix(x, range(1)).toarray() for x in irreducible(self._theta)]

    def to_dict(self) -> dict[str, Any]:
        return self._identity() | {"theta": self._theta.texts()} | self._facts()

    def _facts(self) -> dict[str, Any]:
        return {
            "phase_order": self.phase_order,
            "edge_degeneracy": self.edge_degeneracy,
            "ring_period": self.ring_period,
        }

    def latex(self, *, radians: bool = False, display: bool = False) -> str:
        """The ID and θ, for math mode. With `display`, what `--latex` prints."""
        return formulas.phase(self._phase, self.phase_id, radians).written(display)

    def _require_comparable(self, other: AnyPhase) -> None:
        if not self._phase.symmetry.acts_like(other._phase.symmetry):
            raise BadInput(
                f"phases of {self._owner} and of {other._owner} do not combine: "
                "give both the same symmetry, on the same factors"
            )

    def __add__(self, other: AnyPhase) -> Self:
        if not isinstance(other, AnyPhase):
            return NotImplemented
        self._require_comparable(other)
        copies = map(operator.add, self._phase.label, other._phase.label)
        return self._like(StrongPhase.stacked(self._phase.symmetry, copies))

    def __radd__(self, start: int) -> Self:
        return self if start == 0 else NotImplemented  # where `sum` begins

    def __mul__(self, times: int) -> Self:
        copies = [operator.index(times) * n for n in self._phase.label]
        return self._like(StrongPhase.stacked(self._phase.symmetry, copies))

    __rmul__ = __mul__

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: AnyPhase) -> Self:
        return self + -other

    def _repr_latex_(self) -> str | None:
        if len(self._theta.orders) > 32:
            return None
        return f"$${formulas.phase(self._phase, self.phase_id, radians=False).bare()}$$"
