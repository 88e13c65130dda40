"""Counts over all the phases of a pair (G, r). docs/physics.md says what each rests on."""

from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from itertools import combinations, repeat
from math import comb, gcd, prod
from operator import add

from sptdb.algebra.groups import Orders, invariant_factors, order_of, primary_parts
from sptdb.limits import MAX_COUNTED_BITS
from sptdb.theory.multipoles.closed_form import closed_form
from sptdb.theory.multipoles.labels import label_orders, theta_of, unit_labels

Spread = Mapping[int, int]  # the number of phases with each edge degeneracy
_MOST_ENTRIES = 1 << 16  # of all the θ that are listed without NumPy


def extending(group: Orders, rank: int) -> Orders:
    """The cyclic factors of the subgroup of phases that extend: the coordinates with a > 0."""
    return group * (rank // 2) + _between(group) * rank


def mirror_symmetric(group: Orders, rank: int) -> Orders:
    """The same for the phases that are their own mirror images, as all within one factor are."""
    between = _between(group)
    return (group + between) * ((rank + 1) // 2) + tuple(gcd(n, 2) for n in between)


def _between(group: Orders) -> Orders:
    return tuple(gcd(n, m) for n, m in combinations(group, 2))


def parts_to_list(group: Orders, rank: int, most: int) -> list[Orders] | None:
    """The p-parts with no formula, or None if one has over `most` phases or A is too large."""
    seen = _seen(group, rank == 0)
    if (prod(seen) ** (rank + 1)).bit_length() > MAX_COUNTED_BITS:
        return None
    parts = [part for p, part in primary_parts(seen) if part[-1] > p]
    return parts if all(_n_phases(part, rank) <= most for part in parts) else None


@lru_cache(maxsize=1024)
def _n_phases(part: Orders, rank: int) -> int:
    return order_of(closed_form(part, rank))


def by_listing(part: Orders, rank: int) -> Spread:
    """For a p-part. A small one is done here, in less time than NumPy takes to load."""
    orders, modulus = label_orders(part, rank), part[-1]
    if prod(orders) * (size := len(part) * (rank + 1)) ** 2 > _MOST_ENTRIES:
        from sptdb.theory.multipoles import bulk

        return bulk.degeneracy_counts(part, rank)
    thetas = [tuple((0,) * a for a in range(size))]  # below the diagonal
    for unit, order in zip(unit_labels(part, rank), orders, strict=True):
        step = theta_of(part, rank, unit).scaled(modulus)
        for n in range(len(thetas) * (order - 1)):
            thetas.append(tuple(map(tuple, map(map, repeat(add), thetas[n], step))))
    return Counter(_degeneracy(theta, modulus) for theta in thetas)


@lru_cache(maxsize=1024)
def _degeneracy(below: tuple[tuple[int, ...], ...], modulus: int) -> int:
    """Split off the two edge operators whose commutator has the highest order, and go on."""
    shared = [gcd(modulus, *row) for row in below]
    if (step := min(shared, default=modulus)) == modulus:
        return 1
    a = shared.index(step)
    b = next(b for b, n in enumerate(below[a]) if gcd(n, modulus) == step)
    inverse = pow(below[a][b] // step, -1, modulus)
    rest = [c for c in range(len(below)) if c not in (a, b)]
    x, y = ([below[e][c] if c < e else -below[c][e] for c in rest] for e in (a, b))
    schur = []
    for i, c in enumerate(rest):
        row, u, v = below[c], x[i] // step * inverse, y[i] // step * inverse
        schur.append(tuple([(row[rest[j]] - u * y[j] + v * x[j]) % modulus for j in range(i)]))
    return modulus // step * _degeneracy(tuple(schur), modulus)


def degeneracy_counts(group: Orders, rank: int, listed: Mapping[Orders, Spread]) -> dict[int, int]:
    """Ascending. `listed` has those of `parts_to_list`: degeneracies multiply, and so do counts.

    >>> degeneracy_counts((6,), 1, {})
    {1: 1, 2: 1, 3: 2, 6: 2}
    """
    total = {1: 1}
    for p, part in primary_parts(_seen(group, rank == 0)):
        own = listed[part] if part[-1] > p else _elementary(p, len(part), rank)
        total = {d * e: m * n for d, m in total.items() for e, n in own.items()}
    return dict(sorted(total.items()))


@lru_cache(maxsize=16)
def _seen(group: Orders, only_charges: bool) -> Orders:
    """G as θ sees it: at rank 0, Z2×Z8 has the phases of Z2×Z2."""
    factors = invariant_factors(group)
    return factors[:-1] + factors[-2:-1] if only_charges else factors


@lru_cache(maxsize=4096)
def _elementary(p: int, m: int, rank: int) -> Spread:
    """For Z_p^m, by the rank k of the matrix θ_ij(0, r), which pairs off k(r+1) edge operators.

    What is left is a uniformly random phase of rank r − 1 on m − k factors.
    """
    if rank < 0 or m == 0:
        return {1: 1}

    def log_phases_below(factors: int) -> int:
        return factors * (rank // 2) + comb(factors, 2) * rank

    spread: Counter[int] = Counter()
    for k in range(0, m + 1, 1 if rank % 2 else 2):
        ways = _matrices(p, m, k, rank % 2 == 1)
        ways *= p ** (log_phases_below(m) - log_phases_below(m - k))
        for degeneracy, count in _elementary(p, m - k, rank - 1).items():
            spread[degeneracy * p ** (k * (rank + 1) // 2)] += ways * count
    return spread


def _matrices(p: int, m: int, k: int, symmetric: bool) -> int:
    """MacWilliams' count of the symmetric, or else alternating, m × m matrices of rank k."""
    halves = range(1, k // 2 + 1)
    powers: int = prod(p ** (2 * i if symmetric else 2 * i - 2) for i in halves)
    above: int = prod(p ** (m - i) - 1 for i in range(k))
    below: int = prod(p ** (2 * i) - 1 for i in halves)
    return powers * above // below
