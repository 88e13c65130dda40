"""The invariants of `phases` that need θ as a matrix, which SQL is too slow for.

θ is put together from the stored generators and templates. Nothing here comes from theory/.
"""

from collections.abc import Callable, Iterator
from functools import cache, cached_property, reduce
from itertools import pairwise
from math import comb, gcd, lcm, prod
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from flint import fmpz
from numpy.typing import NDArray

from sptdb.database.invariant import Key, Session

Array = NDArray[Any]
Coordinates = list[list[int]]  # i and j from 0, a, and the order
Templates = dict[tuple[int, bool, int], list[list[int]]]
_BATCH = 1 << 12
_PAIRS = """WITH listed AS (
        SELECT group_name, rank,
            list([first_factor - 1, second_factor - 1, a, generator_order] ORDER BY position) AS own
        FROM generators SEMI JOIN (FROM classifications WHERE phases_listed)
            USING (group_name, rank) GROUP BY ALL)
    SELECT group_name, rank, group_factors, own, lower
    FROM classifications JOIN groups USING (group_name) LEFT JOIN listed USING (group_name, rank)
        LEFT JOIN (SELECT group_name, rank + 1 AS rank, own AS lower FROM listed)
            USING (group_name, rank)
    WHERE phases_listed"""
_TEMPLATES = (
    "SELECT rank, same_factor, a, list([k, l, coefficient]) FROM theta_templates GROUP BY ALL"
)


class _Pair:
    """A listed pair. basis[p, i, k, j, l] / modulus is θ_ij(k, l) of generator p, from 0."""

    def __init__(
        self,
        name: str,
        rank: int,
        group: list[int],
        coordinates: Coordinates | None,
        lower: Coordinates | None,
        templates: Templates,
    ) -> None:
        self.name, self.rank, self.group = name, rank, group
        self.coordinates, self.lower = coordinates or [], lower or []
        self.orders = [order for *_, order in self.coordinates]
        self.modulus = lcm(*self.orders)
        self.basis = np.zeros((len(self.orders), *(len(group), rank + 1) * 2), dtype=np.int64)
        for p, (i, j, a, order) in enumerate(self.coordinates):
            for k, l, coefficient in templates.get((rank, i == j, a), []):
                value = coefficient * (self.modulus // order)
                self.basis[p, j, l, i, k] = -value % self.modulus
                self.basis[p, i, k, j, l] = value % self.modulus

    @cached_property
    def least_in_orbit(self) -> Array:
        """For each phase, by its place among the ascending labels."""
        permutations = [_permutation(self, move) for move in _automorphisms(self)]
        least, before = np.arange(prod(self.orders), dtype=np.int32), None
        while before is None or (least != before).any():
            before = least
            for step in permutations:
                # Steps that double take the least round a whole cycle.
                while (least[step] < least).any():
                    least, step = np.minimum(least, least[step]), step[step]
        return least

    def spelled(self, rank: int, labels: Array) -> Any:
        """The IDs of phases of this group."""
        entries = [pa.array(column).cast(pa.string()) for column in labels.T] or [
            pa.repeat("0", len(labels))
        ]
        label = pc.binary_join_element_wise(*entries, "-")
        return pc.binary_join_element_wise(f"{self.name}.r{rank}", label, ".")


def _differing(
    session: Session, column: str, where: str, right: Callable[[_Pair, Array], Any]
) -> Iterator[Key]:
    """The phases whose column is not what `right` makes of their labels, in one pass."""
    templates = {row[:3]: row[3] for row in session.sql(_TEMPLATES).fetchall()}
    pairs = {row[:2]: row for row in session.sql(_PAIRS).fetchall()}
    query = f"SELECT group_name, rank, phase_id, label, {column} FROM phases WHERE {where}"
    pair = None
    for batch in session.sql(query).to_arrow_reader(_BATCH):
        changes = np.logical_or(*(np.array(pc.not_equal(c[1:], c[:-1])) for c in batch.columns[:2]))
        for start, stop in pairwise([0, *np.flatnonzero(changes) + 1, len(batch)]):
            names, ranks, ids, labels, stored = batch[start:stop].columns
            key = names[0].as_py(), ranks[0].as_py()
            if pair is None or (pair.name, pair.rank) != key:
                name, rank, group, coordinates, lower = pairs[key]
                pair = _Pair(name, rank, group, coordinates, lower, templates)
            entries = labels.flatten().to_numpy().reshape(len(ids), len(pair.orders))
            wrong = pc.not_equal(stored, right(pair, entries)).fill_null(True)
            yield from ((phase_id,) for phase_id in ids.filter(wrong).to_pylist())


def wrong_restrictions(session: Session, *_: str) -> Iterator[Key]:
    def restricted(pair: _Pair, labels: Array) -> Any:
        i, j, a, orders = np.array(pair.lower, dtype=np.int64).reshape(-1, 4).T
        thetas = labels @ pair.basis[:, i, a, j, pair.rank - 1] % pair.modulus
        return pair.spelled(pair.rank - 1, thetas * orders // pair.modulus)

    lowest = "SELECT phase_id FROM phases WHERE rank = 0 AND restricted_id IS NOT NULL"
    yield from session.sql(lowest).fetchall()
    yield from _differing(session, "restricted_id", "rank > 0", restricted)


def wrong_mirrors(session: Session, *_: str) -> Iterator[Key]:
    def mirrored(pair: _Pair, labels: Array) -> Any:
        i, j, a, orders = np.array(pair.coordinates, dtype=np.int64).reshape(-1, 4).T
        reflection = (reflection_of(pair.rank) % pair.modulus).astype(np.int64)
        last_columns = _dot(pair.basis, reflection[pair.rank], pair.modulus)
        images = _dot(last_columns[:, i, :, j], reflection[a][:, None], pair.modulus)
        thetas = -labels @ images.T % pair.modulus
        return pair.spelled(pair.rank, thetas * orders // pair.modulus)

    return _differing(session, "mirror_id", "true", mirrored)


def _dot(left: Array, right: Array, modulus: int) -> Array:
    """Over the last axis. Each product is reduced, so that no sum overflows."""
    return np.asarray((left * right % modulus).sum(axis=-1) % modulus)


@cache
def reflection_of(rank: int) -> Array:
    """Row k holds the moments of binom(−x+k−1, k), which are its backward differences at x = 0."""
    moments = range(rank + 1)
    values = np.array([[comb(s + k - 1, k) if k else 1 for s in moments] for k in moments], object)
    return np.array([(-1) ** l * np.diff(values, l)[:, 0] for l in moments]).T


def wrong_degeneracies(session: Session, *_: str) -> Iterator[Key]:
    """Only each orbit's least phase is worked out: two other invariants carry it to the rest."""

    def degeneracies(pair: _Pair, labels: Array) -> Array:
        size = len(pair.group) * (pair.rank + 1)
        basis = pair.basis.reshape(len(pair.basis), size, size)
        thetas = np.einsum("pab,pn->abn", basis, labels.T.copy())
        states = np.ones(len(labels), dtype=np.int64)
        for prime, power in fmpz(pair.modulus).factor():
            states *= _degeneracies(thetas, int(prime), power)
        return states

    least = "orbit_id IS NULL OR orbit_id = phase_id"
    return _differing(session, "edge_degeneracy", least, degeneracies)


def _degeneracies(thetas: Array, prime: int, power: int) -> Array:
    """Split off pairs of edge operators with a commutator of order q, each worth q states."""
    size, _, count = thetas.shape  # the phases come last, where NumPy is quickest
    each, states = np.arange(count), np.ones(count, dtype=np.int64)
    places = np.arange(size**2, dtype=np.min_scalar_type(size**2)).reshape(size, size, 1)
    order = prime**power
    thetas = (thetas - thetas // order * order).astype(np.min_scalar_type(-2 * order**2))
    while order > 1:
        while (units := thetas // prime * prime != thetas).any():
            a, b = np.divmod((units * places).max(axis=(0, 1)), size)
            found = units[a, b, each]
            states[found] *= order
            # What commutes with the pair (a, b) keeps θ_ab θ − θ_a ∧ θ_b, up to a unit.
            first, second = (thetas[row, :, each].T.copy() for row in (a, b))
            wedge = (first * found)[:, None] * second
            thetas *= np.where(found, thetas[a, b, each], 1)
            thetas -= wedge - wedge.swapaxes(0, 1)
            thetas -= thetas // order * order
        thetas //= prime
        order //= prime
    return states


def wrong_orbits(session: Session, *_: str) -> Iterator[Key]:
    def least(pair: _Pair, labels: Array) -> Any:
        places = np.array([prod(pair.orders[p + 1 :]) for p in range(len(pair.orders))], np.int64)
        indices = pair.least_in_orbit[labels @ places, None]
        return pair.spelled(pair.rank, indices // places % np.array(pair.orders, np.int64))

    return _differing(session, "orbit_id", "orbit_id IS NOT NULL", least)


def _automorphisms(pair: _Pair) -> Iterator[Array]:
    """Generators of Aut(G): a factor to a power, or times a power of the factor beside it."""
    size = len(pair.group)
    for i, n in enumerate(pair.group):
        changes = [(i, unit) for unit in _units(gcd(n, pair.modulus))]
        for j in {i - 1, i + 1} & set(range(size)):
            changes.append((j, pair.group[j] // gcd(n, pair.group[j]) % pair.modulus))
        for j, entry in changes:
            matrix = np.eye(size, dtype=np.int64)
            matrix[i, j] = entry
            yield matrix


def _units(n: int) -> Iterator[int]:
    """Enough units modulo n to generate them all."""
    reached = np.arange(n) == 1
    for unit in range(2, n):
        if not reached[unit] and gcd(unit, n) == 1:
            yield unit
            for doublings in range(n.bit_length()):
                reached[np.flatnonzero(reached) * pow(unit, 2**doublings, n) % n] = True


def _permutation(pair: _Pair, move: Array) -> Array:
    """Where θ → θ(φ·, φ·) sends each phase, by its place among the ascending labels."""
    last_columns = pair.basis[..., pair.rank] @ move.T % pair.modulus
    moved = np.einsum("ih,phkj->pikj", move, last_columns) % pair.modulus
    places = np.zeros(prod(pair.orders), dtype=np.int64)
    for i, j, a, order in pair.coordinates:
        steps = moved[:, i, a, j] // (pair.modulus // order)
        terms = [np.arange(n) * step for n, step in zip(pair.orders, steps, strict=True)]
        entry = reduce(lambda later, term: np.add.outer(term, later).ravel(), reversed(terms))
        places = (places - entry // order) * order + entry
    return places.astype(np.int32)
