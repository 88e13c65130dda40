"""From a symmetry back to profiles that generate it, written as a paper would write them.

Polynomials and exponentials are used if they give all of A. If not, each profile is a pattern
or a recurrence, and stands for its translates too. Every choice is read from a Howell form, so
the names depend on A alone and not on the generators that it came with.
"""

from collections.abc import Sequence
from itertools import count
from math import gcd, lcm, prod
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import invariant_factors
from sptdb.algebra.integers import signed
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput
from sptdb.limits import MAX_RECURRENCE

_LARGEST_BASE = 100  # of the exponentials that are sought together on one factor
_HIGHEST_DEGREE = 3  # of a polynomial that multiplies an exponential
_SHORT_PATTERN = 6  # sites


class _Named(NamedTuple):
    degree: int
    entries: list[str]  # for each factor of G
    element: list[int]  # of A

    @property
    def factors(self) -> list[int]:
        return [i for i, entry in enumerate(self.entries) if entry != "0"]

    @property
    def text(self) -> str:
        if len(self.entries) > 1 and len(self.factors) == 1:
            return f"{self.factors[0] + 1}: {self.entries[self.factors[0]]}"
        return ", ".join(self.entries)


def profile_names(symmetry: SiteSymmetry) -> list[str]:
    """In the form that `read_profiles` reads.

    >>> from sptdb.theory.symmetry import Symmetry
    >>> profile_names(SiteSymmetry.of(Symmetry.from_matrix((7, 7), [[4, 0], [0, 2]])))
    ['1: 2^x', '2: 4^x']
    """
    if not symmetry.orders:
        return [", ".join("0" for _ in symmetry.group)]
    namer = _Namer(symmetry)
    found = namer.in_closed_form() or namer.by_recurrences()
    return [named.text for named in sorted(found, key=lambda named: named.factors[0])]


class _Namer:
    def __init__(self, symmetry: SiteSymmetry) -> None:
        self.symmetry, self.orders, self.group = symmetry, symmetry.orders, symmetry.group
        self.exponent = lcm(*self.group)
        self.rank = len(invariant_factors(self.orders))
        # By Cayley-Hamilton, a sum of shifted profiles that is 0 on so many sites is 0 on all.
        self.depth = self.rank * symmetry.cell
        if self.depth > MAX_RECURRENCE:
            raise BadInput(
                f"{self.rank} generators × a cell of {symmetry.cell} sites is past the limit of "
                f"{MAX_RECURRENCE}"
            )

    def _sampled(self, sites: range) -> Array:
        """By generator, site and factor."""
        values = [modular.reduced(self.symmetry.at(x), self.group) for x in sites]
        return np.stack(values, axis=1)

    def _canonical(self, vanishing: Array, coordinates: Array) -> list[tuple[Array, list[int]]]:
        """The elements on which one linear map vanishes: the Howell form of their coordinates."""
        vanishing, coordinates = (m.reshape(len(m), -1) for m in (vanishing, coordinates))
        zeros, orders = (
            self.group * (m.shape[1] // len(self.group)) for m in (vanishing, coordinates)
        )
        kept = modular.kernel(vanishing, self.orders, zeros).vectors
        both = np.hstack([modular.compose(kept, coordinates, orders), kept])
        rows = modular.howell(both, orders + self.orders)
        size = len(orders)
        return [(row[:size].reshape(-1, len(self.group)), row[size:].tolist()) for row in rows]

    def _size(self, named: Sequence[_Named]) -> int:
        return modular.span_order([each.element for each in named], self.orders)

    def in_closed_form(self) -> list[_Named]:
        """Polynomials alone, or with exponentials if that is shorter. None if A has more."""
        polynomials = [*self._sublattices(), *self._polynomials_times(1)]
        plain = self._fewest(polynomials)
        if plain and not any(" " in entry for named in plain for entry in named.entries):
            return plain
        exponentials = [named for a in self._bases() for named in self._polynomials_times(a)]
        complete = filter(None, [plain, self._fewest(polynomials + exponentials)])
        return min(complete, key=lambda each: sum(len(n.text) for n in each), default=[])

    def _fewest(self, candidates: Sequence[_Named]) -> list[_Named]:
        """Those of lowest degree that generate A, or none."""
        if self._size(candidates) < prod(self.orders):
            return []
        kept: list[_Named] = []
        size = 1
        for named in sorted(candidates, key=lambda named: named.degree):
            if size < prod(self.orders) and (larger := self._size([*kept, named])) > size:
                kept, size = [*kept, named], larger
        for named in kept[::-1]:
            others = [other for other in kept if other is not named]
            if len(others) >= self.rank and self._size(others) == size:
                kept = others
        return kept

    def _sublattices(self) -> list[_Named]:
        """The profiles that repeat with the cell."""
        cell = self.symmetry.cell
        values = self._sampled(range(self.depth + cell))
        rows = self._canonical(values[:, cell:] - values[:, :-cell], values[:, :cell])
        return [_Named(0, self._entries(element), element) for _, element in rows]

    def _bases(self) -> list[int]:
        """The a for which some multiple of a^x may lie in A: a^(−cell) is an eigenvalue of T."""
        characteristic, n = fmpz_mat(self.symmetry.algebra.matrix()).charpoly(), self.exponent
        units = (a for a in (-1, *range(2, min(n - 1, _LARGEST_BASE + 1))) if gcd(a, n) == 1)
        cell = self.symmetry.cell
        return [a for a in units if gcd(int(characteristic(pow(a, -cell, n))), n) > 1]

    def _polynomials_times(self, base: int) -> list[_Named]:
        """The profiles a^x Σ c_k binom(x+k−1, k). c_k is the k-th backward difference at 0."""
        terms = self.rank if base == 1 else min(self.rank, _HIGHEST_DEGREE + 1)
        values = self._sampled(sites := range(0, -terms - self.depth, -1))
        moduli = np.array(self.group, dtype=values.dtype)
        undone = np.array([pow(base, -x, self.exponent) for x in sites], dtype=values.dtype)
        values, coefficients = values * undone[:, None] % moduli, []
        for _ in range(terms):
            coefficients.append(values[:, 0])
            values = (values[:, :-1] - values[:, 1:]) % moduli
        found = []
        for highest_first, element in self._canonical(values, np.stack(coefficients[::-1], axis=1)):
            columns = zip(highest_first[::-1].T.tolist(), self.group, strict=True)
            degree = terms - 1 - int(highest_first.nonzero()[0][0])
            found.append(_Named(degree, [_closed_form(c, base, n) for c, n in columns], element))
        return found

    def by_recurrences(self) -> list[_Named]:
        values = self._sampled(range(self.depth))
        step = modular.reduced(self.symmetry.algebra.matrix(), self.orders)
        kept, generated = [], step[:0]
        for _, element in self._canonical(values[:, :1] * 0, values):
            if modular.solve(generated, [element], self.orders)[0] is None:
                kept.append(_Named(0, self._entries(element), element))
                translates = [modular.reduced([element], self.orders)]
                for _ in range(1, self.rank):
                    translates.append(modular.compose(translates[-1], step, self.orders))
                generated = modular.span(np.vstack([generated, *translates]), self.orders).vectors
        return kept

    def _entries(self, element: list[int]) -> list[str]:
        values = self._sampled(sites := range(3 * self.depth + _SHORT_PATTERN))
        row = modular.reduced([element], self.orders)
        own = modular.compose(row, values.reshape(len(values), -1), self.group * len(sites))
        columns = zip(own.reshape(len(sites), -1).T.tolist(), self.group, strict=True)
        return [_sequence(column, n, self.depth) for column, n in columns]


def _closed_form(coefficients: Sequence[int], base: int, n: int) -> str:
    """
    >>> _closed_form([1, 0, 2], 1, 5), _closed_form([3, 1], -1, 4)
    ('2*binom(x+1,2) + 1', '(x - 1)*(-1)^x')
    """
    moments = ["", "x", *(f"binom(x+{k - 1},{k})" for k in range(2, len(coefficients)))]
    terms = [_times(_small(c, n), m) for c, m in zip(coefficients, moments, strict=False) if c]
    polynomial = " + ".join(reversed(terms)).replace("+ -", "- ") or "0"
    if not terms or base % n == 1:
        return polynomial
    power = f"{a}^x" if (a := _small(base, n)) > 0 else f"({a})^x"
    if not any(coefficients[1:]):
        return _times(_small(coefficients[0], n), power)
    return f"{polynomial}*{power}" if len(terms) == 1 else f"({polynomial})*{power}"


def _small(c: int, n: int) -> int:
    """The residue as one would write it: 4 modulo 7, but −1 for 6."""
    return c % n if c % n <= min(_LARGEST_BASE, max(n - 2, 1)) else signed(c, n)


def _times(c: int, name: str) -> str:
    return {1: name, -1: f"-{name}"}.get(c, f"{c}*{name}") if name else str(c)


def _sequence(values: Sequence[int], n: int, depth: int) -> str:
    """For the first values of a sequence modulo n that obeys a recurrence of `depth` terms.

    >>> _sequence([0, 1, 1, 2, 3, 5, 1, 6, 0, 6, 6, 5], 7, 2)
    'recurrence(1,1; 0,1)'
    """
    if not any(values):
        return "0"
    coefficients = _recurrence(values, n, depth)
    if len(coefficients) == 1:
        return _closed_form(values[:1], coefficients[0], n)

    def listed(entries: Sequence[int]) -> str:
        return ",".join(str(signed(c, n)) for c in entries)

    for period in range(2, max(2 * len(coefficients), _SHORT_PATTERN) + 1):
        if values[period : period + depth] == values[:depth]:
            return f"periodic({listed(values[:period])})"
    return f"recurrence({listed(coefficients)}; {listed(values[: len(coefficients)])})"


def _recurrence(values: Sequence[int], n: int, depth: int) -> list[int]:
    """The shortest f(x) = c1 f(x−1) + c2 f(x−2) + …, with a unit as its last coefficient."""
    shifted, orders = [values[x : x + depth] for x in range(depth + 1)], [n] * depth
    length = len(invariant_factors(modular.span(shifted, orders).orders))
    [found] = modular.solved(shifted[:length], [shifted[length]], orders)
    # Modulo a prime that needs fewer terms, the coefficients can be changed until it is a unit.
    relations = modular.kernel(shifted[:length], [n] * length, orders).vectors
    change = [*modular.howell(relations, [n] * length).tolist(), [0] * length][0]
    times = next(t for t in count() if gcd(found[0] + t * change[0], n) == 1)
    return [(c + times * d) % n for c, d in zip(found, change, strict=True)][::-1]
