"""The invariants of `ring_responses`, from the definitions and the stored templates.

Nothing here comes from theory/ or algebra/. The build has short cuts for large primes and for
blocks between two factors; here every block is worked out in full, by an elimination of its own.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import combinations_with_replacement, groupby, zip_longest
from math import gcd, prod
from typing import Any

import numpy as np
from flint import fmpz, nmod_mat
from numpy.typing import NDArray

from sptdb.database.invariant import Key, Session

Array = NDArray[Any]
Factors = list[int]
Primary = Callable[[tuple[int, ...], int, int], Factors]  # of a p-group, a rank and a power of p
_EDGES = """SELECT rank, same_factor, a, k, l, coefficient FROM theta_templates
    WHERE k = rank OR l = rank"""
_COUNTED = """SELECT group_name, rank, coalesce(ring_period, 0), count(ring_length),
        count(*) FILTER (ring_length > 0 AND ring_period % ring_length = 0)
    FROM (SELECT group_name, rank, ring_period FROM classifications)
        FULL JOIN ring_responses USING (group_name, rank) GROUP BY ALL"""


def prime_powers(n: int) -> list[tuple[int, int]]:
    return [(int(p), int(e)) for p, e in fmpz(n).factor()]


def wrong_lengths(session: Session, table: str, _: str) -> Iterator[Key]:
    """A pair whose lengths are wrong is named with its ring period."""
    for name, rank, period, stored, dividing in session.sql(_COUNTED).iter_rows():
        if not stored == dividing == prod(e + 1 for _, e in prime_powers(period)):
            yield name, rank, period


def wrong_kept(session: Session, *_: str) -> Iterator[Key]:
    fixed = cache(lambda order, rank, length: _fixed(order, rank, length)[0])

    def kept(part: tuple[int, ...], rank: int, length: int) -> Factors:
        return [n for order in part for n in fixed(order, rank, length)]

    return _differing(session, "kept_factors", kept)


def wrong_responses(session: Session, *_: str) -> Iterator[Key]:
    # A response is fixed by the flux of the top moments, whose translates generate A.
    edges: dict[tuple[int, bool], Array] = {}  # θ(·, r) and θ(r, ·), by moment and template
    for rank, same, a, k, l, coefficient in session.sql(_EDGES).fetchall():
        if (rank, same) not in edges:
            edges[rank, same] = np.zeros((2, rank + 1, rank + 1), object)
        if l == rank:
            edges[rank, same][0, k, a] = coefficient
        if k == rank:
            edges[rank, same][1, l, a] = coefficient
    fixed = lru_cache(maxsize=1024)(_fixed)

    @cache
    def block(first: int, second: int, same: bool, rank: int, length: int) -> Factors:
        if (rank, same) not in edges:
            return []
        order = gcd(first, second)
        charges = [
            residues(fixed(n, rank, length)[1], order) @ residues(edge, order) % order
            for n, edge in zip((first, second), edges[rank, same], strict=True)
        ]
        return [order // pivot for pivot in pivots_of(np.vstack(charges), order, rank + 1)]

    def responses(part: tuple[int, ...], rank: int, length: int) -> Factors:
        places = combinations_with_replacement(range(len(part)), 2)
        return [n for i, j in places for n in block(part[i], part[j], i == j, rank, length)]

    return _differing(session, "response_factors", responses)


def residues(matrix: Array, order: int) -> Array:
    """With room for a sum of 128 products."""
    if order < 2**28:
        return np.array(matrix % order, np.int64)
    return np.array(matrix.astype(object) % order)


def _fixed(order: int, rank: int, length: int) -> tuple[Factors, Array]:
    """The cyclic factors and the generators of the moments of Z_order that T^length fixes."""
    one = np.eye(size := rank + 1, dtype=np.int64)
    shift = nmod_mat((one - np.eye(size, k=-1, dtype=np.int64)).tolist(), order) ** length
    # T^L is constant along its diagonals, as T is.
    column = np.array([int(shift[k, 0]) for k in range(size)])
    moved = np.tril(column[np.subtract.outer(range(size), range(size))]) - one
    graph = residues(np.hstack([moved, one]), order)
    orders = pivots_of(graph, order, size)
    orders += [order] * (size - len(orders))
    multiples = np.array([[order // n] for n in orders])
    return [n for n in orders if n > 1], graph[:, size:] * multiples % order


def pivots_of(rows: Array, order: int, width: int) -> list[int]:
    """Combine the rows, in place, until their first `width` columns are independent.

    Modulo a prime power, an entry with the fewest factors of p divides all the others.
    """
    pivots: list[int] = []
    while (rest := rows[len(pivots) :])[:, :width].any():
        shared = np.gcd(rest[:, :width], order)
        row, column = divmod(int(shared.argmin()), width)
        pivots.append(pivot := int(shared[row, column]))
        chosen = rest[row] * pow(int(rest[row, column]) // pivot, -1, order) % order
        rest[row] = rest[0]
        rest[0] = chosen
        rest[1:] = (rest[1:] - rest[1:, column, None] // pivot * chosen) % order
    return pivots


def _differing(session: Session, column: str, primary: Primary) -> Iterator[Key]:
    """The rows whose column is not the product of what `primary` gives for each prime."""

    @lru_cache(maxsize=2048)
    def descending(part: tuple[int, ...], rank: int, length: int) -> Factors:
        return sorted(primary(part, rank, length), reverse=True)

    stored = f"""SELECT group_factors, group_name, rank, ring_length, {column}
        FROM ring_responses JOIN groups USING (group_name) WHERE ring_length > 0"""
    for group, rows in groupby(session.sql(stored).iter_rows(), lambda row: row[0]):
        # 64 factors of p are more than any stored integer has.
        towers = [p**64 for p, _ in prime_powers(max(group, default=1))]
        parts = [(tuple(gcd(n, t) for n in group if gcd(n, t) > 1), t) for t in towers]
        for _, name, rank, length, found in rows:
            factors = [descending(part, rank, gcd(length, tower)) for part, tower in parts]
            if found[::-1] != list(map(prod, zip_longest(*factors, fillvalue=1))):
                yield name, rank, length
