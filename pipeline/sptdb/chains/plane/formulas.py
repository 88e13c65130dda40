"""A phase, in turns, as a formula in the values n of the sites."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import comb, lcm, prod
from typing import NamedTuple

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders


class Difference(NamedTuple):
    """⌊(∇x^k ∇y^l n[x,y] + offset) / divisor⌋, with ∇x n[x,y] = n[x,y] − n[x−1,y]."""

    x: int
    y: int
    factor: int = 0
    k: int = 0
    l: int = 0
    divisor: int = 1
    offset: int = 0

    def weights(self) -> dict[tuple[int, int], int]:
        """How often it counts each site."""
        steps = product(range(self.k + 1), range(self.l + 1))
        return {
            (self.x - a, self.y - b): (-1) ** (a + b) * comb(self.k, a) * comb(self.l, b)
            for a, b in steps
        }

    def moved(self, x: int, y: int) -> "Difference":
        return self._replace(x=self.x + x, y=self.y + y)


Product = tuple[Difference, ...]
Term = tuple[Product, Fraction]


@dataclass(frozen=True)
class Formula:
    """A sum of products of differences, modulo one turn. Each n is from 0 to its order less 1."""

    terms: tuple[Term, ...] = ()

    @classmethod
    def of(cls, terms: Iterable[Term]) -> "Formula":
        """With like terms collected, the longest first, and coefficients above −1/2, to 1/2."""
        turns: dict[Product, Fraction] = defaultdict(Fraction)
        for factors, coefficient in terms:
            turns[tuple(sorted(factors, key=lambda d: (d.divisor, d)))] += coefficient
        least = ((factors, t % 1 - (2 * (t % 1) > 1)) for factors, t in turns.items() if t % 1)
        return cls(tuple(sorted(least, key=lambda term: (-len(term[0]), term[0]))))

    @property
    def letters(self) -> int:
        """Its length in print."""
        return sum(len(set(factors)) for factors, _ in self.terms)

    @cached_property
    def denominator(self) -> int:
        return lcm(*(turns.denominator for _, turns in self.terms))

    @property
    def width(self) -> int:
        """The side of the smallest square that would hold any one term."""
        sites = ([s for d in factors for s in d.weights()] for factors, _ in self.terms if factors)
        return max((1 + int(np.ptp(own, axis=0).max()) for own in sites), default=1)

    def as_gate(self) -> "Formula":
        """With the same sum over all translates: each term moved to the corner (0,0)."""
        return Formula.of((_cornered(factors), turns) for factors, turns in self.terms if factors)

    def on_factors(self, places: Sequence[int]) -> "Formula":
        return Formula.of(
            (tuple(d._replace(factor=places[d.factor]) for d in factors), turns)
            for factors, turns in self.terms
        )

    def shortest(self, group: Orders, *, is_gate: bool) -> "Formula":
        """Itself or its expansion. That is the same for n in range, and only there."""
        expanded = self.expanded(group)
        return min(expanded.as_gate() if is_gate else expanded, self, key=lambda f: f.letters)

    def expanded(self, group: Orders) -> "Formula":
        """In the sites' own values, wherever no floor is in the way."""

        def summands(d: Difference) -> list[tuple[Difference, int]]:
            if d.divisor > 1:
                return [(d, 1)]
            return [(Difference(*site, d.factor), n) for site, n in d.weights().items()]

        def plain(factors: Sequence[Difference]) -> Product:
            qubits = {d for d in factors if group[d.factor] == 2 and d.divisor == 1}  # n² = n
            return (*qubits, *(d for d in factors if d not in qubits))

        return Formula.of(
            (plain([d for d, _ in chosen]), turns * prod(n for _, n in chosen))
            for factors, turns in self.terms
            for chosen in product(*map(summands, factors))
        )

    def change(self, factor: int) -> "Formula":
        """What the sum over all translates gains when n[0,0] of one factor grows by 1."""
        return Formula.of(
            term
            for factors, turns in self.terms
            for x, y in {site for d in factors if d.factor == factor for site in d.weights()}
            for term in _gained([d.moved(-x, -y) for d in factors], turns, factor)
        )

    def total(self, n: Array, *, periodic: bool = False) -> Fraction:
        """For a gate: its sum over all translates, on a torus or with 0 all around n."""
        reach, (columns, rows, factors) = self._reach, n.shape
        largest = (int(n.max(initial=0)) + 1) << self._order
        is_exact = largest**self._degree * (columns + reach) * (rows + reach) < 2**63
        if periodic:
            field = np.pad(n, [(reach, reach), (reach, reach), (0, 0)], "wrap")
        else:  # a term has a factor at its corner, so those from before n vanish
            field = np.zeros((columns + 3 * reach, rows + 3 * reach, factors), np.int64)
            field[reach:, reach:][:columns, :rows] = n
            columns, rows = columns + reach, rows + reach
        field = field if is_exact else field.astype(object)

        differenced = {
            (i, k, l): np.diff(np.diff(field[:, :, i], k, axis=0), l, axis=1)
            for i, k, l in {(d.factor, d.k, d.l) for d in self.differences}
        }
        values = {}
        for d in self.differences:
            x, y = reach + d.x - d.k, reach + d.y - d.l
            own = differenced[d.factor, d.k, d.l][x : x + columns, y : y + rows].ravel()
            values[d] = (own + d.offset) // d.divisor if d.divisor > 1 else own

        total, modulus = 0, self.denominator
        for (first, *rest), turns in self.terms:
            count = int(prod((values[d] for d in rest), start=values[first]).sum())
            total += count * turns.numerator * (modulus // turns.denominator)
        return Fraction(total % modulus, modulus)

    @cached_property
    def differences(self) -> set[Difference]:
        return {d for factors, _ in self.terms for d in factors}

    @cached_property
    def _order(self) -> int:
        return max((d.k + d.l for d in self.differences), default=0)

    @cached_property
    def _degree(self) -> int:
        return max((len(factors) for factors, _ in self.terms), default=1)

    @cached_property
    def _reach(self) -> int:
        """No two sites of a term are further apart."""
        return self._order + max((max(d.x, d.y) for d in self.differences), default=0)


def _cornered(factors: Product) -> Product:
    x, y = min(d.x for d in factors), min(d.y for d in factors)
    return tuple(d.moved(-x, -y) for d in factors)


def _gained(factors: Sequence[Difference], turns: Fraction, factor: int) -> Iterator[Term]:
    """The product after n[0,0] has grown by 1, less the product before."""
    after: list[Mapping[Product, int]] = []
    for d in factors:
        step = d.weights().get((0, 0), 0) if d.factor == factor else 0
        after.append({(d,): 1, (): step} if d.divisor == 1 else {(d._replace(offset=step),): 1})
    for chosen in product(*(own.items() for own in after)):
        yield sum((part for part, _ in chosen), ()), turns * prod(n for _, n in chosen)
    yield tuple(factors), -turns
