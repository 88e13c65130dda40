"""The one phase: a symmetry and a label. Only this file picks the kind."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, Protocol

from sptdb.algebra.groups import Orders, element_order, invariant_factors, units
from sptdb.errors import CheckFailed
from sptdb.theory.cohomology import PhaseBasis
from sptdb.theory.forms import Element, Entries, Form, Label
from sptdb.theory.multipoles.closed_form import closed_form
from sptdb.theory.multipoles.labels import TemplateBasis
from sptdb.theory.multipoles.moments import Multipoles
from sptdb.theory.symmetry import Symmetry

if TYPE_CHECKING:
    from sptdb.theory.cohomology.plane_phases import PlaneBasis


class ThetaBasis(PhaseBasis[Form], Protocol):
    def entries(self, position: int) -> Entries:
        """One generating phase's θ, without its zeros."""

    def label_of(self, entries: Entries) -> Label:
        """The same as `label`, for θ without its zeros."""


@lru_cache(maxsize=32)
def theta_basis(symmetry: Symmetry) -> ThetaBasis:
    """Of a chain with no reversal. That of multipoles is the database's."""
    if isinstance(symmetry, Multipoles):
        return TemplateBasis(symmetry.group, symmetry.rank)
    from sptdb.theory.cohomology.theta import SolvedBasis

    return SolvedBasis(symmetry)


@lru_cache(maxsize=32)
def plane_basis(symmetry: Symmetry) -> "PlaneBasis":
    from sptdb.theory.cohomology.plane_phases import PlaneBasis

    return PlaneBasis(symmetry)


@lru_cache(maxsize=32)
def basis(symmetry: Symmetry) -> PhaseBasis[Any]:
    """The strong phases that a label counts."""
    if symmetry.is_plain:
        return theta_basis(symmetry)
    if symmetry.dimension == 2:
        return plane_basis(symmetry)
    from sptdb.theory.cohomology.reversed_phases import ReversalBasis

    return ReversalBasis(symmetry)


def groups(symmetry: Symmetry) -> dict[str, Orders]:
    """`total` and `strong`, and what else its kind has, as invariant factors."""
    if not symmetry.is_plain:
        from sptdb.theory.cohomology import planes, reversals

        solver = planes if symmetry.dimension == 2 else reversals
        return dict(solver.classify(symmetry)._asdict())
    if isinstance(symmetry, Multipoles):
        weak = invariant_factors(symmetry.group)
        strong = closed_form(weak, symmetry.rank)
    else:
        from sptdb.theory.direct import direct
        from sptdb.theory.modulations import weak_indices

        strong, weak = direct(symmetry), weak_indices(symmetry)
    return {"total": invariant_factors(strong + weak), "strong": strong, "weak": weak}


@dataclass(frozen=True)
class StrongPhase:
    """The stack of label[p] copies of each phase in the symmetry's basis.

    >>> from sptdb.theory.multipoles.moments import multipoles
    >>> StrongPhase.stacked(multipoles((4,), 1), [6]).theta.texts()
    [['0', '1/2'], ['1/2', '0']]
    """

    symmetry: Symmetry
    label: Label

    @classmethod
    def stacked(cls, symmetry: Symmetry, copies: Iterable[int]) -> "StrongPhase":
        pairs = zip(copies, basis(symmetry).orders, strict=True)
        return cls(symmetry, tuple([n % order for n, order in pairs]))

    @classmethod
    def find(cls, symmetry: Symmetry, invariants: Any) -> "StrongPhase | None":
        """The phase with these invariants, if there is just one."""
        phase = cls(symmetry, basis(symmetry).label(invariants))
        return phase if phase.invariants == invariants and phase.basis.is_complete else None

    @classmethod
    def of(cls, symmetry: Symmetry, invariants: Any) -> "StrongPhase":
        """The same, where there must be one."""
        if (phase := cls.find(symmetry, invariants)) is None:
            raise CheckFailed(
                "the invariants that were found do not meet the constraints on a phase"
            )
        return phase

    @property
    def basis(self) -> PhaseBasis[Any]:
        return basis(self.symmetry)

    @cached_property
    def invariants(self) -> Any:
        """A `Form` for a chain, `Indices` with reversals, and a `Braiding` in the plane."""
        return self.basis.invariants(self.label)

    @property
    def theta(self) -> Form:
        theta: Form = self.invariants if self.symmetry.is_plain else self.invariants.theta
        return theta

    @property
    def order(self) -> int:
        """The fewest copies that stack to the trivial phase."""
        return element_order(self.label, self.basis.orders)

    @property
    def edge_degeneracy(self) -> int:
        degeneracy: int = self.invariants.edge_degeneracy
        return degeneracy

    def without_reversals(self) -> "StrongPhase":
        """The phase of its θ alone."""
        if not self.symmetry.reversals:
            return self
        plain = self.symmetry.without_reversals()
        return StrongPhase(plain, theta_basis(plain).label_of(self.invariants.entries))

    def extends_to(self, symmetry: Symmetry) -> bool:
        """Whether a chain in this phase can have a symmetry with more reversals."""
        from sptdb.algebra.modular import solve
        from sptdb.theory.cohomology.reversals import survives

        if not self.symmetry.reversals:
            return survives(symmetry, self.theta)
        generators = map(basis(symmetry).invariants, units(len(basis(symmetry).orders)))
        labels = list(map(self.basis.label, generators))  # which reads only its own signs
        return solve(labels, [self.label], self.basis.orders) != [None]

    def invariants_on(self, images: Sequence[Element], symmetry: Symmetry) -> Any:
        """For a symmetry of the same kind, whose generators map to these elements of A."""
        onto = symmetry.orders if symmetry.is_plain else symmetry
        return self.invariants.pulled_back(images, onto)

    def pulled_back(self, images: Sequence[Element], symmetry: Symmetry) -> "StrongPhase":
        """The same as a phase, for a map that commutes with every action."""
        return self.of(symmetry, self.invariants_on(images, symmetry))

    def mirror(self, reflection: Sequence[Element]) -> "StrongPhase":
        """−θ(R·,R·): reflecting a chain also swaps its two edges."""
        reflected = self.theta.pulled_back(reflection, self.symmetry.orders)
        return self.of(self.symmetry, reflected.times(-1))
