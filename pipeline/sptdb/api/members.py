"""What a phase of any kind is: a symmetry and a label, with an ID, that stacks."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, Self

from sptdb.api.groups import Group
from sptdb.api.results import Exportable, call
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput
from sptdb.readers.text.phases import IntegersLike, exact_label
from sptdb.render.modulations import name
from sptdb.theory import ids
from sptdb.theory.forms import Label
from sptdb.theory.phases import StrongPhase, basis


class HasSites(Protocol):
    @property
    def _sites(self) -> SiteSymmetry: ...


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Member(Exportable):
    """The base of `Phase`. What a phase leads to, such as its model, knows it by this alone."""

    _sites: SiteSymmetry
    label: tuple[int, ...]

    def __init__(self, symmetry: SiteSymmetry | HasSites, label: IntegersLike) -> None:
        sites = symmetry if isinstance(symmetry, SiteSymmetry) else symmetry._sites
        exact = exact_label(label, basis(sites.algebra).orders, lambda: name(sites))
        object.__setattr__(self, "_sites", sites)
        object.__setattr__(self, "label", exact)

    @cached_property
    def _phase(self) -> StrongPhase:
        return StrongPhase(self._sites.algebra, self.label)

    def _like(self, phase: StrongPhase) -> Self:
        return type(self)(self._sites, phase.label)

    @cached_property
    def _cited(self) -> StrongPhase | None:
        return self._sites.cited(self._phase)

    @cached_property
    def phase_id(self) -> str | None:
        """The permanent name, in G's invariant factors."""
        return ids.phase_id(self._cited) if self._cited else None

    def _without_reversals(self) -> Self:
        """The phase of its θ alone."""
        if not self._sites.ways:
            return self
        return type(self)(self._sites.without_reversals(), self._phase.without_reversals().label)

    @property
    def theta_id(self) -> str | None:
        """The ID of a chain's θ alone, which joins to the table `phases`."""
        return self._without_reversals().phase_id if self._sites.algebra.dimension == 1 else None

    @property
    def group(self) -> Group:
        """G, which each site carries, with its factors as typed."""
        return Group(self._sites.group)

    @property
    def is_trivial(self) -> bool:
        return not any(self.label)

    @property
    def phase_order(self) -> int:
        """The fewest copies that stack to the trivial phase."""
        return self._phase.order

    def _identity(self) -> dict[str, Any]:
        return {"phase_id": self.phase_id, **self._sites.keys, "label": list(self.label)}

    def _own_exact(self) -> dict[str, Any]:
        """What GAP and Mathematica are told of it, beside its symmetry."""
        raise NotImplementedError

    @cached_property
    def _key(self) -> object:
        """What decides equality: multipoles are the same however they were given."""
        found = self._sites.as_multipoles(self._phase) if self._sites.cell == 1 else None
        return found or (self._sites.identity, self.label)

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Member) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def _label_in(self, sites: SiteSymmetry) -> Label | None:
        """Among the phases of that symmetry, if it is this one's."""
        if sites.is_same(own := self._sites):
            return self.label
        moments = sites.moments and own.moments and sites.moments[0] == own.moments[0]
        if not moments or (sites.cell, own.cell) != (1, 1):
            return None
        elements = own.elements_for(sites.at, len(sites.orders))
        return self._phase.pulled_back(elements or [], sites.algebra).label

    def _as_own(self, other: Member) -> Label:
        if (label := other._label_in(self._sites)) is None:
            raise BadInput(
                f"phases of {name(self._sites)} and of {name(other._sites)} do not combine: "
                "give both the same symmetry, on the same factors"
            )
        return label

    def __add__(self, other: Self) -> Self:
        if not isinstance(other, Member):
            return NotImplemented
        copies = map(operator.add, self.label, self._as_own(other))
        return self._like(StrongPhase.stacked(self._sites.algebra, copies))

    def __radd__(self, start: int) -> Self:
        return self if start == 0 else NotImplemented  # where `sum` begins

    def __mul__(self, times: int) -> Self:
        copies = [operator.index(times) * n for n in self.label]
        return self._like(StrongPhase.stacked(self._sites.algebra, copies))

    __rmul__ = __mul__

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: Self) -> Self:
        return self + -other

    def __str__(self) -> str:
        is_named = self._sites.rank is not None and self.phase_id
        return is_named or f"phase {list(self.label)} of {name(self._sites)}"

    def __repr__(self) -> str:
        keys, label = dict(self._sites.keys), list(self.label)
        if self._sites.rank is None:
            return f"{call('modulated', **keys)}.phase({label})"
        return call("phase", keys.pop("group"), rank=keys.pop("rank"), label=label, **keys)
