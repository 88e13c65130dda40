"""One row per phase of the listed pairs, made as whole columns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from itertools import product
from math import prod
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sptdb.algebra.elimination import Array, exact_dtype
from sptdb.algebra.groups import Orders, group_name
from sptdb.chains.sites import moments_on_sites
from sptdb.database import stored_theta
from sptdb.database.invariant import Invariant, holds
from sptdb.database.parameters import Parameters
from sptdb.database.table import Columns, Row, Table
from sptdb.errors import CheckFailed
from sptdb.limits import MAX_SURVEYED_PHASES
from sptdb.theory.forms import Label
from sptdb.theory.ids import id_prefix, theta_id
from sptdb.theory.multipoles import bulk
from sptdb.theory.multipoles.labels import label_orders
from sptdb.theory.multipoles.orbits import representatives
from sptdb.theory.phases import StrongPhase
from sptdb.workers import Runner

PHASES_PER_SHARD = 1 << 14
_MOST_SPELLINGS = 1 << 10
_COLUMNS = (
    *("phase_id", "group_name", "rank", "label", "phase_order", "edge_degeneracy"),
    *("restricted_id", "extends", "orbit_id", "mirror_id"),
)


@dataclass(frozen=True)
class Shard:
    """The phases of one pair with these indices, and their part of `orbit_columns`."""

    group: Orders
    rank: int
    indices: range
    orbits: Array | None
    _made: Columns = field(default_factory=dict, init=False)

    def column(self, name: str) -> Any:
        """Made when it is first asked for, with one phase again by the code for single phases."""
        if name not in self._made:
            made, place = self._column(name), len(self.indices) * 5 // 7
            made = pa.array(made) if isinstance(made, np.ndarray) else made
            if name != "label":
                label = tuple(self.column("label")[place].as_py())
                _spot_check(self.group, self.rank, label, name, made[place].as_py())
            self._made[name] = made
        return self._made[name]

    @cached_property
    def _labels(self) -> Array:
        indices = np.arange(self.indices.start, self.indices.stop)
        return bulk.labels_at(label_orders(self.group, self.rank), indices)

    def _column(self, name: str) -> Any:
        pair, labels, count = (self.group, self.rank), self._labels, len(self.indices)
        match name:
            case "phase_id":
                return ids(*pair, np.arange(self.indices.start, self.indices.stop))
            case "group_name":
                return pa.repeat(group_name(self.group), count)
            case "rank":
                return np.full(count, self.rank, dtype=np.int32)
            case "label":
                offsets = np.arange(count + 1, dtype=np.int32) * len(labels)
                return pa.ListArray.from_arrays(offsets, labels.T.ravel())
            case "phase_order":
                return bulk.phase_orders(labels, label_orders(*pair))
            case "edge_degeneracy":
                if self.orbits is None:
                    return bulk.edge_degeneracies(*pair, labels)
                return self.orbits[2].astype(np.int64)
            case "restricted_id" if self.rank:
                return ids(self.group, self.rank - 1, bulk.restricted_indices(*pair, labels))
            case "extends":
                return bulk.extend(*pair, labels)
            case "orbit_id" if self.orbits is not None:
                return ids(*pair, self.orbits[0].astype(np.int64))
            case "mirror_id":
                return ids(*pair, bulk.mirrored_indices(*pair, labels))
        return pa.nulls(count, pa.string())


def orbit_columns(group: Orders, rank: int) -> Array | None:
    """Three rows, by phase: its orbit's least index, the orbit's size if it is that least, and
    its edge degeneracy, which is the dearest column and is worked out once for each orbit."""
    if prod(orders := label_orders(group, rank)) > MAX_SURVEYED_PHASES:
        return None
    least = representatives(group, rank)
    sizes = np.bincount(least, minlength=len(least))
    degeneracies, firsts = np.zeros_like(sizes), np.flatnonzero(sizes)
    for some in np.split(firsts, range(PHASES_PER_SHARD, len(firsts), PHASES_PER_SHARD)):
        degeneracies[some] = bulk.edge_degeneracies(group, rank, bulk.labels_at(orders, some))
    dtype = exact_dtype(max(len(least), int(degeneracies.max())))
    return np.array([least, sizes, degeneracies.astype(dtype)[least]], dtype=dtype)


def shards_of(group: Orders, rank: int, orbits: Array | None) -> Iterator[Shard]:
    """Any one pair, listed or not."""
    count = prod(label_orders(group, rank))
    for start in range(0, count, PHASES_PER_SHARD):
        stop = min(start + PHASES_PER_SHARD, count)
        part = None if orbits is None else orbits[:, start:stop].copy()
        yield Shard(group, rank, range(start, stop), part)


def shards(parameters: Parameters, runner: Runner) -> Iterator[Shard]:
    # Orbits need a whole pair at once, so they are tasks of their own.
    orbits = runner.map(partial(orbit_columns, g, r) for g, r, _ in parameters.listed_pairs())
    for (group, rank, _), whole in zip(parameters.listed_pairs(), orbits, strict=True):
        yield from shards_of(group, rank, whole)


def rows(shard: Shard) -> Columns:
    return {name: shard.column(name) for name in _COLUMNS}


def ids(group: Orders, rank: int, indices: Array) -> Any:
    """Each ID is joined from a few stretches of its label, whose spellings are looked up."""
    orders, pieces = label_orders(group, rank) or (1,), []
    while orders:
        cut = next((p for p in range(len(orders)) if prod(orders[p:]) <= _MOST_SPELLINGS), -1)
        orders, stretch = orders[:cut], orders[cut:]
        higher = indices // prod(stretch)
        own, indices = pa.array(indices - higher * prod(stretch)), higher
        opening = "-" if orders else id_prefix(group, rank)
        if prod(stretch) > _MOST_SPELLINGS:
            pieces.append(pc.binary_join_element_wise(opening, own.cast(pa.string()), ""))
        else:
            pieces.append(_spellings(stretch, opening).take(own))
    return pc.binary_join_element_wise(*pieces[::-1], "") if len(pieces) > 1 else pieces[0]


@lru_cache(maxsize=128)
def _spellings(orders: Orders, opening: str) -> Any:
    labels = product(*(map(str, range(order)) for order in orders))
    return pa.array([opening + "-".join(label) for label in labels], pa.string())


def _spot_check(group: Orders, rank: int, label: Label, column: str, found: Any) -> None:
    if (alone := _alone(group, rank, label).get(column, found)) != found:
        own = theta_id(group, rank, label)
        raise CheckFailed(f"{own}: {column} is {found} in bulk but {alone} alone")


@lru_cache(maxsize=8)
def _alone(group: Orders, rank: int, label: Label) -> Row:
    symmetry = moments_on_sites(group, rank)
    phase = StrongPhase(symmetry.algebra, label)
    return {
        "phase_id": theta_id(group, rank, label),
        "phase_order": phase.theta.order,
        "edge_degeneracy": phase.theta.edge_degeneracy,
        "mirror_id": theta_id(group, rank, phase.mirror(symmetry.reflection()).label),
    }


_GENERATORS = """JOIN (
    SELECT group_name, rank, coalesce(orders, []) AS orders, coalesce(lowest, []) AS lowest,
        orbits_listed
    FROM classifications LEFT JOIN (
        SELECT group_name, rank, list(generator_order ORDER BY position) AS orders,
            list(position + 1) FILTER (a = 0) AS lowest
        FROM generators SEMI JOIN (FROM classifications WHERE phases_listed)
            USING (group_name, rank) GROUP BY ALL
    ) USING (group_name, rank) WHERE phases_listed
) USING (group_name, rank)"""
INVARIANTS = (
    holds(
        "phase_id, group_name, rank",
        "the ID spells the group, the rank and the label",
        """phase_id = group_name || '.r' || rank || '.'
            || if(len(label) = 0, '0', replace((label::VARCHAR)[2:-2], ', ', '-'))""",
    ),
    holds(
        "label",
        "the pair is listed, and each entry is below its generator's order",
        """len(label) = len(orders)
            AND len(list_filter(label, lambda n, p: n NOT BETWEEN 0 AND orders[p] - 1)) = 0""",
        "LEFT " + _GENERATORS,
    ),
    holds(
        "phase_order",
        "it is the least common multiple of the entries' orders",
        """phase_order = list_reduce(list_transform(label,
            lambda n, p: orders[p] // gcd(n, orders[p])), lambda m, n: lcm(m, n), 1::BIGINT)""",
        _GENERATORS,
    ),
    Invariant(
        ("edge_degeneracy",),
        "it is the product of the orders of θ's conjugate pairs",
        stored_theta.wrong_degeneracies,
    ),
    holds(
        "phase_order, edge_degeneracy",
        "order and degeneracy are constant on an orbit",
        "orbit_id IS NULL OR shared = (phase_order, edge_degeneracy)",
        """LEFT JOIN (SELECT orbit_id, (phase_order, edge_degeneracy) AS shared FROM orbits)
            USING (orbit_id)""",
    ),
    Invariant(
        ("restricted_id",), "it is θ without the top moment", stored_theta.wrong_restrictions
    ),
    holds(
        "extends",
        "a phase extends exactly if its entries with a = 0 vanish",
        "extends = (coalesce(list_max(list_select(label, lowest)), 0) = 0)",
        _GENERATORS,
    ),
    holds(
        "extends",
        "where the next rank is listed, its restrictions are exactly the phases that extend",
        "next_listed IS NOT TRUE OR extends = (reached IS NOT NULL)",
        """LEFT JOIN (SELECT group_name, rank - 1 AS rank, phases_listed AS next_listed
            FROM classifications) USING (group_name, rank)
        LEFT JOIN (SELECT DISTINCT restricted_id AS reached FROM phases) ON reached = phase_id""",
    ),
    holds(
        "orbit_id",
        "it is NULL exactly where the orbits are not listed",
        "orbits_listed = (orbit_id IS NOT NULL)",
        _GENERATORS,
    ),
    Invariant(
        ("orbit_id",), "it is the least phase that relabelling G reaches", stored_theta.wrong_orbits
    ),
    Invariant(("mirror_id",), "it is −θ of the reflected profiles", stored_theta.wrong_mirrors),
)
TABLE = Table("phases", ("phase_id",), shards, rows, INVARIANTS, columns_since={"mirror_id": 2})
