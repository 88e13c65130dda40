"""The invariants of `phases` that need θ as a matrix, which SQL is too slow for.

θ is put together from the stored generators and templates. Nothing here comes from theory/.
"""

from collections.abc import Iterator
from functools import reduce
from math import gcd, lcm, prod
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from flint import fmpz
from numpy.typing import NDArray

from sptdb.database.invariant import Key, Session

Array = NDArray[Any]
_BATCH = 1 << 12


class _Pair:
    """A listed pair. basis[p, i, k, j, l] / modulus is θ_ij(k, l) of generator p, from 0."""

    def __init__(self, session: Session, name: str, rank: int, group: list[int]) -> None:
        self.session, self.name, self.rank, self.group = session, name, rank, group
        self.coordinates = self.coordinates_at(rank)
        self.orders = [order for *_, order in self.coordinates]
        self.modulus = lcm(*self.orders)
        self.basis = np.zeros((len(self.orders), *(len(group), rank + 1) * 2), dtype=np.int64)
        entries = f"""SELECT position, i - 1, k, j - 1, l, coefficient, generator_order
            FROM generators JOIN theta_templates USING (rank, a)
            WHERE same_factor = (i = j) AND {self._where(rank)}"""
        for p, i, k, j, l, coefficient, order in session.sql(entries).fetchall():
            value = coefficient * (self.modulus // order)
            self.basis[p, j, l, i, k] = -value % self.modulus
            self.basis[p, i, k, j, l] = value % self.modulus

    def _where(self, rank: int) -> str:
        name = self.name.replace("'", "''")
        return f"group_name = '{name}' AND rank = {rank}"

    def coordinates_at(self, rank: int) -> list[tuple[int, int, int, int]]:
        query = f"""SELECT i - 1, j - 1, a, generator_order FROM generators
            WHERE {self._where(rank)} ORDER BY position"""
        return list(self.session.sql(query).fetchall())

    def phases(self, column: str, where: str = "true") -> Iterator[tuple[Any, Array, Any]]:
        """The IDs, the labels and one more column, in batches."""
        query = f"""SELECT phase_id, label, {column} FROM phases
            WHERE {self._where(self.rank)} AND ({where})"""
        for batch in self.session.sql(query).to_arrow_reader(_BATCH):
            labels = batch[1].flatten().to_numpy().reshape(len(batch), len(self.orders))
            yield batch[0], labels, batch[2]

    def spelled(self, rank: int, labels: Array) -> Any:
        """The IDs of phases of this group."""
        entries = [pa.array(column).cast(pa.string()) for column in labels.T] or [
            pa.repeat("0", len(labels))
        ]
        label = pc.binary_join_element_wise(*entries, "-")
        return pc.binary_join_element_wise(f"{self.name}.r{rank}", label, ".")


def _pairs(session: Session, where: str) -> Iterator[_Pair]:
    query = f"""SELECT group_name, rank, group_factors
        FROM classifications JOIN groups USING (group_name) WHERE {where}"""
    return (_Pair(session, *row) for row in session.sql(query).fetchall())


def _differing(ids: Any, stored: Any, right: Any) -> list[Key]:
    wrong = pc.not_equal(stored, right).fill_null(True)
    return [(phase_id,) for phase_id in ids.filter(wrong).to_pylist()]


def wrong_restrictions(session: Session, *_: str) -> Iterator[Key]:
    lowest = "SELECT phase_id FROM phases WHERE rank = 0 AND restricted_id IS NOT NULL"
    yield from session.sql(lowest).fetchall()
    for pair in _pairs(session, "phases_listed AND rank > 0"):
        lower = pair.coordinates_at(pair.rank - 1)
        i, j, a, orders = np.array(lower, dtype=np.int64).reshape(-1, 4).T
        images = pair.basis[:, i, a, j, pair.rank - 1]
        for ids, labels, stored in pair.phases("restricted_id"):
            restricted = labels @ images % pair.modulus // (pair.modulus // orders)
            yield from _differing(ids, stored, pair.spelled(pair.rank - 1, restricted))


def wrong_degeneracies(session: Session, *_: str) -> Iterator[Key]:
    """Only each orbit's least phase is worked out: two other invariants carry it to the rest."""
    for pair in _pairs(session, "phases_listed"):
        size = len(pair.group) * (pair.rank + 1)
        basis = pair.basis.reshape(len(pair.orders), size**2)
        least = "orbit_id IS NULL OR orbit_id = phase_id"
        for ids, labels, stored in pair.phases("edge_degeneracy", least):
            thetas = (labels @ basis).reshape(len(labels), size, size)
            right = np.ones(len(labels), dtype=np.int64)
            for prime, power in fmpz(pair.modulus).factor():
                right *= _degeneracies(thetas, int(prime), power)
            yield from _differing(ids, stored, right)


def _degeneracies(thetas: Array, prime: int, power: int) -> Array:
    """Split off pairs of edge operators with a commutator of order q, each worth q states."""
    count, size, _ = thetas.shape
    each, states = np.arange(count), np.ones(count, dtype=np.int64)
    order = prime**power
    thetas = (thetas % order).astype(np.min_scalar_type(-2 * order**2))
    while order > 1:
        while (units := thetas // prime * prime != thetas).any():
            a, b = np.divmod(units.reshape(count, -1).argmax(axis=1), size)
            found = units[each, a, b]
            states[found] *= order
            # What commutes with the pair (a, b) keeps θ_ab θ − θ_a ∧ θ_b, up to a unit.
            wedge = (thetas[each, a] * found[:, None])[:, :, None] * thetas[each, b][:, None, :]
            thetas *= np.where(found, thetas[each, a, b], 1)[:, None, None]
            thetas -= wedge - wedge.transpose(0, 2, 1)
            thetas -= thetas // order * order
        thetas //= prime
        order //= prime
    return states


def wrong_orbits(session: Session, *_: str) -> Iterator[Key]:
    for pair in _pairs(session, "orbits_listed"):
        least = _least_reached([_permutation(pair, move) for move in _automorphisms(pair)], pair)
        places = np.array([prod(pair.orders[p + 1 :]) for p in range(len(pair.orders))], np.int64)
        for ids, labels, stored in pair.phases("orbit_id"):
            right = least[labels @ places, None] // places % np.array(pair.orders, np.int64)
            yield from _differing(ids, stored, pair.spelled(pair.rank, right))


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


def _least_reached(permutations: list[Array], pair: _Pair) -> Array:
    least, before = np.arange(prod(pair.orders), dtype=np.int32), None
    while before is None or (least != before).any():
        before = least
        for step in permutations:
            # Steps that double take the least round a whole cycle.
            while (least[step] < least).any():
                least, step = np.minimum(least, least[step]), step[step]
    return least
