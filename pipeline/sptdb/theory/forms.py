"""θ: an alternating bilinear form on a finite abelian group, exact, in turns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import gcd, isqrt, lcm
from typing import TypeVar

from sptdb.algebra.groups import Orders
from sptdb.algebra.integers import coprime_base, part_of
from sptdb.steps import counted

T = TypeVar("T")
Label = tuple[int, ...]  # how many copies of each generating phase
Element = tuple[tuple[int, int], ...]  # of A, as its nonzero (generator, coefficient) pairs
Entries = dict[tuple[int, int], int]  # numerators of θ above its diagonal


def sparse(coordinates: Iterable[int]) -> Element:
    return tuple((p, int(c)) for p, c in enumerate(coordinates) if c)


def dense(element: Iterable[tuple[int, int]], size: int) -> list[int]:
    """A power of each generator. One that is listed twice has the sum."""
    powers = [0] * size
    for p, c in element:
        powers[p] += c
    return powers


@dataclass(frozen=True, slots=True)
class Form:
    """θ(e_p, e_q) = numerators[p][q] / gcd(orders[p], orders[q]), in [0, 1).

    >>> theta = Form.of((4, 6), [[0, 1], [-1, 0]])
    >>> theta.texts(), theta.order, theta.edge_degeneracy
    ([['0', '1/2'], ['1/2', '0']], 2, 2)
    """

    orders: Orders
    numerators: tuple[tuple[int, ...], ...]

    @classmethod
    def of(cls, orders: Orders, numerators: Iterable[Iterable[int]]) -> "Form":
        gcds = {n: [gcd(n, m) for m in orders] for n in set(orders)}
        rows = (
            tuple([int(value) % d for value, d in zip(row, gcds[n], strict=True)])
            for n, row in zip(orders, numerators, strict=True)
        )
        return cls(orders, tuple(rows))

    @classmethod
    def over(cls, orders: Orders, scaled: Iterable[Iterable[int]], denominator: int) -> "Form":
        """From values scaled[p][q] / denominator, which the orders must allow."""
        rows = (
            [int(value) * gcd(n, m) // denominator for value, m in zip(row, orders, strict=True)]
            for n, row in zip(orders, scaled, strict=True)
        )
        return cls.of(orders, rows)

    def scaled(self, denominator: int) -> list[list[int]]:
        """The values times a common multiple of their denominators."""
        units = {n: [denominator // gcd(n, m) for m in self.orders] for n in set(self.orders)}
        return [
            [value * unit for value, unit in zip(row, units[n], strict=True)]
            for n, row in zip(self.orders, self.numerators, strict=True)
        ]

    def turns(self, p: int, q: int) -> Fraction:
        return Fraction(self.numerators[p][q], gcd(self.orders[p], self.orders[q]))

    @property
    def entries(self) -> Entries:
        rows = enumerate(self.numerators)
        return {(p, q): n for p, row in rows for q, n in enumerate(row) if n and p < q}

    def texts(self) -> list[list[str]]:
        return self.spelled(str)

    def spelled(self, spell: Callable[[Fraction], T]) -> list[list[T]]:
        """The matrix of `spell`(turns). A large θ has few distinct values."""
        spelled = lru_cache(maxsize=1 << 12)(lambda n, d: spell(Fraction(n, d)))
        return [
            [spelled(value, gcd(n, m)) for value, m in zip(row, self.orders, strict=True)]
            for n, row in zip(self.orders, counted("rows of θ", self.numerators), strict=True)
        ]

    def times(self, copies: int) -> "Form":
        return Form.of(self.orders, ([copies * value for value in row] for row in self.numerators))

    def __add__(self, other: "Form") -> "Form":
        pairs = zip(self.numerators, other.numerators, strict=True)
        return Form.of(self.orders, (map(sum, zip(*pair, strict=True)) for pair in pairs))

    def pulled_back(self, images: Sequence[Element], orders: Orders) -> "Form":
        """θ on new generators, of the given orders, that map to `images`."""
        denominator = lcm(*self.orders)
        columns = [
            [sum([c * row[q] for q, c in image]) for image in images]
            for row in self.scaled(denominator)
        ]
        rows = (
            [sum([c * columns[p][b] for p, c in image]) for b in range(len(images))]
            for image in images
        )
        return Form.over(orders, rows, denominator)

    @property
    def order(self) -> int:
        """The fewest copies that stack to zero."""
        size = range(len(self.orders))
        return lcm(*{self.turns(p, q).denominator for p in size for q in range(p)})

    @property
    def edge_degeneracy(self) -> int:
        """√(|A| / |radical|): the dimension of the irreducible projective representations."""
        from sptdb.algebra.modular import span_order

        # |A| / |radical| is the size of the image of a ↦ θ(a,·), a product over coprime parts.
        exponent = lcm(*self.orders)
        scaled = self.scaled(exponent)
        image = 1
        for base in coprime_base(self.orders):
            active = [p for p, n in enumerate(self.orders) if n % base == 0 and any(scaled[p])]
            rows = [[scaled[p][q] for q in active] for p in active]
            image *= span_order(rows, [part_of(exponent, base)] * len(active))
        return isqrt(image)
