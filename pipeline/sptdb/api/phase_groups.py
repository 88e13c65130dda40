"""The one classification. `Classification`, `Modulated` and `Cohomology` are its views."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from sptdb.algebra.groups import Orders, elements, order_of, units
from sptdb.api.results import Exportable
from sptdb.readers.text.phases import IntegersLike
from sptdb.theory.forms import Label
from sptdb.theory.phases import basis, groups

if TYPE_CHECKING:
    from sptdb.api.members import Member
    from sptdb.chains.sites import SiteSymmetry

P = TypeVar("P", bound="Member")


class PhaseGroup(Exportable, Generic[P], ABC):
    """The phases of one symmetry. Groups of phases are given as ascending invariant factors.

    A loop gives every strong phase, in ascending order of label.
    """

    @property
    @abstractmethod
    def _sites(self) -> SiteSymmetry: ...

    @abstractmethod
    def _member(self, label: Label) -> P: ...

    @cached_property
    def _groups(self) -> dict[str, Orders]:
        return groups(self._sites.algebra)

    @property
    def total(self) -> Orders:
        """All the phases, with translation counted as a symmetry."""
        return self._groups["total"]

    @property
    def strong(self) -> Orders:
        """What is left of them when translation is forgotten."""
        return self._groups["strong"]

    @property
    def generating_phases(self) -> tuple[P, ...]:
        """Independent strong phases. A label counts the copies of each."""
        return tuple(map(self._member, units(len(basis(self._sites.algebra).orders))))

    def phase(self, label: IntegersLike | None = None, *, theta: Any = None) -> P:
        """The stack of so many copies of each generating phase, or the phase with this θ."""
        from sptdb.readers.text.matrices import read_phase
        from sptdb.render.modulations import name

        return self._member(read_phase(self._sites, label, theta, name(self._sites)).label)

    def __iter__(self) -> Iterator[P]:
        return map(self._member, elements(basis(self._sites.algebra).orders))

    def __contains__(self, item: object) -> bool:
        from sptdb.api.members import Member

        return isinstance(item, Member) and item._label_in(self._sites) is not None

    def __len__(self) -> int:
        return order_of(self.strong)

    def __bool__(self) -> bool:
        return True  # `len` stops at 2^63

    def _exact(self) -> dict[str, Any]:
        from sptdb.render import programs

        facts = programs.symmetry_facts(self._sites, self._groups)
        return facts | {"generators": [p._own_exact() for p in self.generating_phases]}


@dataclass(frozen=True, repr=False, eq=False)
class SymmetryView(PhaseGroup[P]):
    """Of a symmetry that is at hand. A phase makes one of these, and so gives its own type."""

    _symmetry: SiteSymmetry
    _phase_type: type[P]

    @property
    def _sites(self) -> SiteSymmetry:
        return self._symmetry

    def _member(self, label: Label) -> P:
        return self._phase_type(self._sites, label)

    def __eq__(self, other: object) -> bool:
        """Whether the two have the same generators, whatever they are called."""
        return isinstance(other, SymmetryView) and self._sites.is_same(other._sites)

    def __hash__(self) -> int:
        return hash(self._sites.identity)
