"""The gapped phases of a chain, with those that break its symmetry."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic

from sptdb.algebra.groups import elements, invariant_factors, order_of
from sptdb.api.phase_groups import P, PhaseGroup
from sptdb.api.results import Result, as_json, call, turns_matrix
from sptdb.errors import BadInput
from sptdb.limits import MAX_GAPPED_LISTED
from sptdb.render import gapped as render
from sptdb.render.modulations import name
from sptdb.steps import counted
from sptdb.theory.gauging import Gapped, Subgroup
from sptdb.theory.phases import ThetaBasis, theta_basis

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False, eq=False)
class GappedPhase(Result, Generic[P]):
    """An unbroken subgroup H, and a θ on it. Made by `sptdb.gapped`, or by a phase's `dual`.

    >>> import sptdb
    >>> dual = sptdb.phase("Z4.r1.2").dual()
    >>> dual.n_ground_states, dual.kept, dual.phase_id, dual.dual().phase_id
    (4, ((2, 0), (0, 2)), None, 'Z4.r1.2')
    """

    _symmetry: PhaseGroup[P]
    _gapped: Gapped
    _made_by: str

    @property
    def kept(self) -> tuple[tuple[int, ...], ...]:
        """Independent generators of H. Each lists a power of each generator of A."""
        return self._gapped.kept.generators

    @property
    def kept_orders(self) -> tuple[int, ...]:
        """The order of each of `kept`."""
        return self._gapped.kept.orders

    @property
    def n_ground_states(self) -> int:
        """On a ring whose length is a multiple of the ring period."""
        return self._gapped.kept.index

    @property
    def theta(self) -> sympy.ImmutableMatrix:
        """θ in turns, on `kept`."""
        return turns_matrix(self._gapped.theta)

    @cached_property
    def phase(self) -> P | None:
        """The SPT phase that it is, if it breaks nothing."""
        found = self._gapped.symmetric
        return None if found is None else self._symmetry._member(found.label)

    @property
    def phase_id(self) -> str | None:
        return None if self.phase is None else self.phase.phase_id

    def dual(self) -> GappedPhase[P]:
        """What it becomes when the multipoles are gauged."""
        if self._symmetry._sites.rank is None:
            raise BadInput("only a multipole phase has a dual", "not-multipoles")
        return GappedPhase(self._symmetry, self._gapped.dual(), f"{self!r}.dual()")

    def _facts(self) -> dict[str, Any]:
        own = as_json(self, "phase_id", "n_ground_states", "kept", "kept_orders")
        words = render.subgroup(self._gapped.kept, self._symmetry._sites)
        return own | {"kept_in_words": words, "theta": self._gapped.theta.texts()}

    def to_dict(self) -> dict[str, Any]:
        return {**self._symmetry._sites.keys, **self._facts()}

    def text(self, full: bool = False) -> str:
        return render.phase(self._gapped, self._symmetry._sites, self.phase_id, full)

    def __eq__(self, other: object) -> bool:
        """One that breaks nothing equals its `Phase`."""
        return self._key == (other._key if isinstance(other, GappedPhase) else other)

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def _key(self) -> object:
        return (self._symmetry._sites.identity, self._gapped) if self.phase is None else self.phase

    def __repr__(self) -> str:
        return self._made_by


@dataclass(frozen=True, repr=False)
class GappedPhases(Result, Generic[P]):
    """Made by `sptdb.gapped`. A loop or an index gives each, those that break least first."""

    _symmetry: PhaseGroup[P]
    _subgroups: list[tuple[Subgroup, ThetaBasis]] = field(init=False, compare=False)

    def __post_init__(self) -> None:
        from sptdb.theory.subgroups import kept_subgroups

        algebra = self._symmetry._sites.algebra
        kept = (Subgroup.spanned(algebra, rows) for rows in kept_subgroups(algebra))
        solved = [(h, theta_basis(h.as_symmetry())) for h in counted("θ on each", list(kept))]
        object.__setattr__(self, "_subgroups", solved)

    @property
    def n_subgroups(self) -> int:
        """Those that translation keeps."""
        return len(self._subgroups)

    @cached_property
    def by_ground_states(self) -> dict[int, int]:
        """How many phases have each number of ground states."""
        counts = dict.fromkeys((h.index for h, _ in self._subgroups), 0)
        for h, thetas in self._subgroups:
            counts[h.index] += order_of(thetas.orders)
        return counts

    @property
    def n_phases(self) -> int:
        return sum(self.by_ground_states.values())

    def __len__(self) -> int:
        return self.n_phases

    def __iter__(self) -> Iterator[GappedPhase[P]]:
        each = ((h, b.invariants(n)) for h, b in self._subgroups for n in elements(b.orders))
        made_by = repr(self)
        for position, (h, theta) in enumerate(each):
            yield GappedPhase(self._symmetry, Gapped(h, theta), f"{made_by}[{position}]")

    def __getitem__(self, position: int) -> GappedPhase[P]:
        return next(islice(self, range(self.n_phases)[position], None))

    def _rows(self, most: int) -> list[tuple[GappedPhase[P], GappedPhase[P] | None]] | None:
        """Each phase with its dual, unless there are more than so many."""
        if self.n_phases > most:
            return None
        has_duals = self._symmetry._sites.rank is not None
        return [(p, p.dual() if has_duals else None) for p in counted("phases", list(self))]

    def to_dict(self) -> dict[str, Any]:
        sites, rows = self._symmetry._sites, self._rows(MAX_GAPPED_LISTED)
        subgroups = [
            {"kept": list(map(list, h.generators)), "kept_in_words": render.subgroup(h, sites)}
            | {"n_ground_states": h.index, "thetas": list(invariant_factors(thetas.orders))}
            for h, thetas in self._subgroups
        ]
        phases = [p._facts() | {"dual": dual._facts() if dual else None} for p, dual in rows or ()]
        counts = {str(n): count for n, count in self.by_ground_states.items()}
        facts = as_json(self, "n_phases", "n_subgroups") | {"by_ground_states": counts}
        return {**sites.keys, **facts, "subgroups": subgroups, "phases": phases or None}

    def text(self, full: bool = False) -> str:
        sites, rows = self._symmetry._sites, self._rows(MAX_GAPPED_LISTED if full else render.MOST)
        title = (
            f"{name(sites)}: {self.n_phases:,} gapped phase(s), on {self.n_subgroups:,} subgroup(s)"
        )
        if rows is None:
            counts = [(h, order_of(thetas.orders)) for h, thetas in self._subgroups]
            return render.by_subgroup(title, counts, sites, full)
        return render.listed(
            title, [(p._gapped, d._gapped if d else None) for p, d in rows], sites, full
        )

    def __repr__(self) -> str:
        keys = dict(self._symmetry._sites.keys)
        if self._symmetry._sites.rank is None:
            return call("gapped", self._symmetry)
        return call("gapped", keys["group"], rank=keys["rank"])
