"""Labels: the coordinates of a multipole phase, and θ from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement
from math import gcd
from typing import NamedTuple

from sptdb.algebra.groups import Orders, units
from sptdb.steps import counted
from sptdb.theory.forms import Entries, Form, Label
from sptdb.theory.multipoles.moments import moment_name, moment_row
from sptdb.theory.multipoles.templates import fill, free_ranks, last_column, template


class Coordinate(NamedTuple):
    """The integer n in θ_(gi,gj)(a, r) = n / order. Factors count from 1, ranks from 0."""

    i: int
    j: int
    a: int
    order: int

    def to_dict(self) -> dict[str, int]:
        return self._asdict()

    def __repr__(self) -> str:
        return f"sptdb.Coordinate(i={self.i}, j={self.j}, a={self.a}, order={self.order})"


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


@lru_cache(maxsize=64)
def label_orders(group: Orders, rank: int) -> Orders:
    return tuple(c.order for c in coordinates(group, rank))


def unit_labels(group: Orders, rank: int) -> Iterator[Label]:
    """The generators' labels."""
    return units(len(coordinates(group, rank)))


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
    orders = tuple(n for n in group for _ in range(rank + 1))
    rows = [[0] * len(orders) for _ in orders]
    for i, j, order, column in counted("blocks of θ", list(last_columns(group, rank, label))):
        for p, values in enumerate(fill(column), moment_row(rank, i, 0)):
            for q, value in enumerate(values, moment_row(rank, j, 0)):
                rows[p][q], rows[q][p] = value % order, -value % order
    return Form(orders, tuple(map(tuple, rows)))


def label_of(group: Orders, rank: int, theta: Form) -> Label:
    """The label of a T-invariant θ."""
    return tuple(
        theta.numerators[moment_row(rank, i - 1, a)][moment_row(rank, j - 1, rank)]
        for i, j, a, _ in coordinates(group, rank)
    )


@dataclass(frozen=True, slots=True)
class TemplateBasis:
    """The generating phases of multipoles: one for each coordinate."""

    group: Orders
    rank: int

    @property
    def orders(self) -> Orders:
        return label_orders(self.group, self.rank)

    @property
    def is_complete(self) -> bool:
        return True

    def entries(self, position: int) -> Entries:
        i, j, a, _ = coordinates(self.group, self.rank)[position]
        return {
            (moment_row(self.rank, i - 1, k), moment_row(self.rank, j - 1, l)): c
            for k, row in enumerate(template(self.rank, i == j, a))
            for l, c in enumerate(row)
            if c and (i < j or k < l)
        }

    def label_of(self, entries: Entries) -> Label:
        rank = self.rank
        return tuple(
            entries.get((moment_row(rank, i - 1, a), moment_row(rank, j - 1, rank)), 0) % order
            for i, j, a, order in coordinates(self.group, rank)
        )

    def invariants(self, label: Label) -> Form:
        return theta_of(self.group, self.rank, label)

    def label(self, theta: Form, /) -> Label:
        return label_of(self.group, self.rank, theta)
