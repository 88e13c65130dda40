"""Labels: the coordinates of a multipole phase, and θ from them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement
from math import gcd, lcm
from typing import NamedTuple

from sptdb.algebra.groups import Orders
from sptdb.theory.forms import Form
from sptdb.theory.multipoles.moments import moment_name
from sptdb.theory.multipoles.templates import fill, free_ranks, last_column

Label = tuple[int, ...]


class Coordinate(NamedTuple):
    """The integer n in θ_(gi,gj)(a, r) = n / order. Factors count from 1, ranks from 0."""

    i: int
    j: int
    a: int
    order: int


def factor_pairs(group: Orders) -> Iterator[tuple[int, int, int]]:
    """(i, j, gcd) for i ≤ j, counted from 0, where the gcd is not 1."""
    for i, j in combinations_with_replacement(range(len(group)), 2):
        if (order := gcd(group[i], group[j])) > 1:
            yield i, j, order


@lru_cache(maxsize=64)
def coordinates(group: Orders, rank: int) -> tuple[Coordinate, ...]:
    """What each entry of a label means.

    >>> [tuple(c) for c in coordinates((2, 4), 1)]
    [(1, 1, 0, 2), (1, 2, 0, 2), (1, 2, 1, 2), (2, 2, 0, 4)]
    """
    return tuple(
        Coordinate(i + 1, j + 1, a, order)
        for i, j, order in factor_pairs(group)
        for a in free_ranks(rank, i == j)
    )


def generator_name(coordinate: Coordinate, rank: int) -> str:
    return f"{moment_name(coordinate.a)}-{moment_name(rank)}"


def label_orders(group: Orders, rank: int) -> Orders:
    return tuple(c.order for c in coordinates(group, rank))


def unit_labels(group: Orders, rank: int) -> Iterator[Label]:
    """The generators' labels."""
    count = len(coordinates(group, rank))
    return (tuple(int(q == p) for q in range(count)) for p in range(count))


def last_columns(
    group: Orders, rank: int, label: Sequence[int]
) -> Iterator[tuple[int, int, int, list[int]]]:
    """(i, j, gcd, numerators of θ_ij(·, r)) for each pair i ≤ j, counted from 0, with θ_ij ≠ 0."""
    start = 0
    for i, j, order in factor_pairs(group):
        free = label[start : start + len(free_ranks(rank, i == j))]
        start += len(free)
        if any(free):
            yield i, j, order, [n % order for n in last_column(rank, i == j, free)]


def theta_of(group: Orders, rank: int, label: Sequence[int]) -> Form:
    """θ, with factor i (from 0) and rank k in row i(r+1) + k."""
    size = rank + 1
    rows = [[0] * (len(group) * size) for _ in range(len(group) * size)]
    for i, j, _, column in last_columns(group, rank, label):
        for k, values in enumerate(fill(column)):
            for l, value in enumerate(values):
                rows[i * size + k][j * size + l] = value
                rows[j * size + l][i * size + k] = -value
    return Form.of(tuple(n for n in group for _ in range(size)), rows)


def label_of(group: Orders, rank: int, theta: Form) -> Label:
    """The label of a T-invariant θ."""
    size = rank + 1
    return tuple(
        theta.numerators[(i - 1) * size + a][j * size - 1]
        for i, j, a, _ in coordinates(group, rank)
    )


def stacking_order(label: Sequence[int], orders: Orders) -> int:
    """The fewest copies that stack to the trivial phase.

    >>> stacking_order((4, 1), (6, 2))
    6
    """
    return lcm(*(d // gcd(n, d) for n, d in zip(label, orders, strict=True)))
