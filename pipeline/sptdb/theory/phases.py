"""The one phase: a θ on a symmetry's A that its translation leaves fixed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import gcd, lcm
from typing import TYPE_CHECKING

from sptdb.errors import CannotTell, CheckFailed
from sptdb.theory.forms import Form, Label
from sptdb.theory.multipoles.labels import TemplateBasis
from sptdb.theory.multipoles.moments import Multipoles, multipoles
from sptdb.theory.multipoles.recognition import as_multipoles, standard_multipoles
from sptdb.theory.symmetry import Symmetry

if TYPE_CHECKING:
    from sptdb.theory.modulations import SolvedBasis


@lru_cache(maxsize=32)
def basis(symmetry: Symmetry) -> "TemplateBasis | SolvedBasis":
    """The phases that a label counts. Multipoles use the database's, however they were given."""
    if moments := standard_multipoles(symmetry):
        return TemplateBasis(moments.group, moments.rank)
    from sptdb.theory.modulations import SolvedBasis

    return SolvedBasis(symmetry)


def has_ids(symmetry: Symmetry) -> bool:
    """Whether any of its phases can have an ID."""
    return symmetry.is_uniform or as_multipoles(symmetry) is not None


@dataclass(frozen=True)
class StrongPhase:
    """The stack of label[p] copies of each phase in the symmetry's basis.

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
    def of(cls, symmetry: Symmetry, theta: Form) -> "StrongPhase":
        phase = cls(symmetry, basis(symmetry).label(theta))
        if phase.theta != theta:
            raise CheckFailed("the θ that was found does not meet the constraints on a phase")
        return phase

    @cached_property
    def theta(self) -> Form:
        return basis(self.symmetry).theta(self.label)

    @property
    def order(self) -> int:
        """The fewest copies that stack to the trivial phase."""
        pairs = zip(self.label, basis(self.symmetry).orders, strict=True)
        return lcm(*(order // gcd(n, order) for n, order in pairs))

    def mirror(self) -> "StrongPhase":
        """−θ(R·,R·) with (Rf)(x) = f(−x): reflecting a chain also swaps its two edges."""
        if (reflection := self.symmetry.reflection()) is None:
            raise CannotTell(
                "the phase has no mirror image: x → −x turns its symmetry into another one"
            )
        reflected = self.theta.pulled_back(reflection, self.symmetry.orders)
        return self.of(self.symmetry, reflected.times(-1))

    def as_multipoles(self) -> "tuple[Multipoles, Label] | None":
        """If A is all the multipoles of the sites' G, and one-site translation fixes θ."""
        if isinstance(self.symmetry, Multipoles):
            return self.symmetry, self.label
        if (found := as_multipoles(self.symmetry)) is None:
            return None
        moments, elements = found
        theta = self.theta.pulled_back(elements, moments.orders)
        return None if moments.moved(theta) else (moments, self.of(moments, theta).label)

    def as_uniform(self) -> "tuple[Multipoles, Label] | None":
        """If translation fixes all of A: a phase of rank 0, with A's generators as its factors."""
        if not self.symmetry.is_uniform:
            return None
        charges = multipoles(self.symmetry.orders or (1,), 0)
        return charges, basis(charges).label(self.theta)
