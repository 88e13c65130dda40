"""Phases up to relabelling G."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import prod
from typing import Any

from sptdb.api.classifications import classify
from sptdb.api.groups import Group
from sptdb.api.phases import Phase, PhaseLike, phase
from sptdb.errors import BadInput, CheckFailed, quoted
from sptdb.limits import MAX_SURVEYED_PHASES
from sptdb.readers.text.groups import GroupLike
from sptdb.render import tables, text
from sptdb.theory.multipoles.labels import label_orders

_SHOWN = 40


@dataclass(frozen=True, slots=True)
class Orbit:
    representative: Phase  # the one with the least label
    size: int
    phase_order: int
    edge_degeneracy: int


@dataclass(frozen=True, repr=False)
class Orbits:
    """The orbits of Aut(G) on one pair's phases, in ascending order. Made by `sptdb.orbits`."""

    group: Group
    rank: int

    @cached_property
    def _table(self) -> Any:
        """A row for each orbit: its size, order and edge degeneracy, then its least label."""
        import numpy as np

        from sptdb.theory.multipoles import bulk
        from sptdb.theory.multipoles.orbits import representatives

        group, orders = self.group.factors, label_orders(self.group.factors, self.rank)
        indices, sizes = np.unique(representatives(group, self.rank), return_counts=True)
        labels = bulk.labels_at(orders, indices.astype(np.int64))
        degeneracies = bulk.edge_degeneracies(group, self.rank, labels)
        return np.vstack([sizes, bulk.phase_orders(labels, orders), degeneracies, labels]).T

    @property
    def n_orbits(self) -> int:
        return len(self._table)

    def __len__(self) -> int:
        return self.n_orbits

    def __getitem__(self, position: int) -> Orbit:
        size, order, degeneracy, *label = self._table[position].tolist()
        return Orbit(Phase(self.group, self.rank, tuple(label)), size, order, degeneracy)

    def __iter__(self) -> Iterator[Orbit]:
        return map(self.__getitem__, range(len(self)))

    def _rows(self) -> Iterator[dict[str, Any]]:
        for orbit in self:
            yield {
                "phase_id": orbit.representative.phase_id,
                "label": list(orbit.representative.label),
                "size": orbit.size,
                "phase_order": orbit.phase_order,
                "edge_degeneracy": orbit.edge_degeneracy,
            }

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        head = {"group": self.group.name, "rank": self.rank, "n_orbits": self.n_orbits}
        return head | {"orbits": list(self._rows())}

    def text(self, full: bool = False) -> str:
        rows = [
            list(map(tables.cell_text, row.values()))
            for row in islice(self._rows(), None if full else _SHOWN)
        ]
        header = ["representative", "label", "size", "order", "edge degeneracy"]
        count, left = prod(label_orders(self.group.factors, self.rank)), len(self) - len(rows)
        lines = [
            f"{text.shortened(self.group.name, full)} at rank {self.rank}: "
            f"{count:,} phase(s) in {len(self):,} orbit(s) of Aut(G)",
            *tables.aligned([header, *rows], [False, False, True, True, True], "  "),
        ]
        return "\n".join(lines + [f"... and {left:,} more (--full shows all)"] * bool(left))

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"sptdb.orbits({self.group.name!r}, rank={self.rank})"


def _require_surveyable(group: Group, rank: int) -> None:
    if classify(group, rank).n_phases > MAX_SURVEYED_PHASES:
        raise BadInput(
            f"{quoted(group)} at rank {rank} is past the limit of {MAX_SURVEYED_PHASES:,} phases "
            "for orbits: choose a lower rank or a smaller group"
        )


def orbits(group: GroupLike, rank: int) -> Orbits:
    """Group the phases that differ only by a choice of G's generators.

    >>> [(o.representative.phase_id, o.size) for o in orbits("Z5", rank=1)]
    [('Z5.r1.0', 1), ('Z5.r1.1', 2), ('Z5.r1.2', 2)]
    """
    pair = classify(group, rank)
    _require_surveyable(pair.group, pair.rank)
    return Orbits(pair.group, pair.rank)


def equivalent(first: PhaseLike, second: PhaseLike) -> tuple[tuple[int, ...], ...] | None:
    """An automorphism φ of G such that θ_first(φ·, φ·) = θ_second, or None if there is none.

    Row i gives φ(g_i) as powers of g_1, g_2, ...: with those generators, `first` has the label of
    `second`.

    >>> equivalent("Z5.r1.1", "Z5.r1.4"), equivalent("Z5.r1.1", "Z5.r1.2")
    (((2,),), None)
    """
    from sptdb.algebra.automorphisms import elementary
    from sptdb.theory.multipoles.orbits import equivalence, relabelled

    a, b = phase(first), phase(second)
    a._require_comparable(b)
    if a == b:
        return elementary(a.group.factors, 0, 0, 1)
    if (a.phase_order, a.edge_degeneracy) != (b.phase_order, b.edge_degeneracy):
        return None
    _require_surveyable(a.group, a.rank)
    found = equivalence(a.group.factors, a.rank, a.label, b.label)
    if found is not None and relabelled(a.group.factors, a.rank, a.label, found) != b.label:
        raise CheckFailed(f"the automorphism found from {a} does not lead to {b}")
    return found
