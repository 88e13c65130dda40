"""Phases up to relabelling G."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, overload

from sptdb.api.classifications import surveyable
from sptdb.api.groups import Group
from sptdb.api.phases import Phase
from sptdb.api.realisation import PhaseLike, phase
from sptdb.api.results import Result, as_json, call
from sptdb.readers.text.groups import GroupLike
from sptdb.render import text
from sptdb.steps import counted

_PAGE = 1 << 14  # orbits


@dataclass(frozen=True, slots=True, repr=False)
class Orbit:
    representative: Phase  # the one with the least label
    size: int
    phase_order: int
    edge_degeneracy: int

    def to_dict(self) -> dict[str, Any]:
        named = as_json(self.representative, "phase_id", "label")
        return named | as_json(self, "size", "phase_order", "edge_degeneracy")

    __repr__ = Result.__repr__


@dataclass(frozen=True, repr=False)
class Orbits(Result):
    """The orbits of Aut(G) on one pair's phases, in ascending order. Made by `sptdb.orbits`."""

    group: Group
    rank: int

    @cached_property
    def _leaders(self) -> Any:
        from sptdb.theory.multipoles.orbits import leaders

        return leaders(self.group.factors, self.rank)

    @cached_property
    def _pages(self) -> dict[int, Any]:
        return {}

    def _row(self, position: int) -> Any:
        """Edge degeneracies are dear, so they are worked out a page at a time, when asked for."""
        from sptdb.theory.multipoles.orbits import orbit_table

        page, line = divmod(position, _PAGE)
        if page not in self._pages:
            some = self._leaders[page * _PAGE : (page + 1) * _PAGE]
            self._pages[page] = orbit_table(self.group.factors, self.rank, some)
        return self._pages[page][line].tolist()

    @property
    def n_orbits(self) -> int:
        return len(self._leaders)

    def __len__(self) -> int:
        return self.n_orbits

    @overload
    def __getitem__(self, position: int) -> Orbit: ...
    @overload
    def __getitem__(self, position: slice) -> list[Orbit]: ...
    def __getitem__(self, position: int | slice) -> Orbit | list[Orbit]:
        if isinstance(position, slice):
            return [self[n] for n in range(len(self))[position]]
        size, order, degeneracy, *label = self._row(range(len(self))[position])
        return Orbit(phase(self.group, self.rank, label), size, order, degeneracy)

    def __iter__(self) -> Iterator[Orbit]:
        return (self[n] for n in range(len(self)))

    def to_dict(self) -> dict[str, Any]:
        head = {"group": self.group.name, "rank": self.rank, "n_orbits": self.n_orbits}
        return head | {"orbits": list(self._dicts())}

    def _dicts(self) -> Iterator[dict[str, Any]]:
        return (self[n].to_dict() for n in counted("orbits", range(len(self))))

    def text(self, full: bool = False) -> str:
        return text.orbits(self.group.factors, self.rank, len(self), self._dicts(), full)

    def __repr__(self) -> str:
        return call("orbits", self.group.name, rank=self.rank)


def orbits(group: GroupLike, rank: int) -> Orbits:
    """Group the phases that differ only by a choice of G's generators.

    >>> [(o.representative.phase_id, o.size) for o in orbits("Z5", rank=1)]
    [('Z5.r1.0', 1), ('Z5.r1.1', 2), ('Z5.r1.2', 2)]
    """
    pair = surveyable(group, rank)
    return Orbits(pair.group, pair.rank)


def equivalent(first: PhaseLike, second: PhaseLike) -> tuple[tuple[int, ...], ...] | None:
    """An automorphism φ of G such that θ_first(φ·, φ·) = θ_second, or None if there is none.

    Row i gives φ(g_i) as powers of g_1, g_2, ...: with those generators, `first` has the label of
    `second`.

    >>> equivalent("Z5.r1.1", "Z5.r1.4"), equivalent("Z5.r1.1", "Z5.r1.2")
    (((2,),), None)
    """
    from sptdb.algebra.automorphisms import elementary
    from sptdb.theory.multipoles.orbits import equivalence

    a, b = phase(first), phase(second)
    b = Phase(a._sites, a._as_own(b))
    (group, rank, start), (*_, goal) = (p._multipoles("an orbit") for p in (a, b))
    if a == b:
        return elementary(group, 0, 0, 1)
    if (a.phase_order, a.edge_degeneracy) != (b.phase_order, b.edge_degeneracy):
        return None
    surveyable(group, rank)
    return equivalence(group, rank, start, goal)
