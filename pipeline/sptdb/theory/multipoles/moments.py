"""Multipole symmetry as a Symmetry. Generator (i, k) of A is U^(k) of G's factor i."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import comb, lcm

from sptdb.algebra.groups import Orders
from sptdb.theory.forms import Element
from sptdb.theory.symmetry import Action, K, R, Symmetry

_MOMENTS = ("monopole", "dipole", "quadrupole", "octupole", "hexadecapole")


def moment_name(k: int) -> str:
    return _MOMENTS[k] if k < len(_MOMENTS) else f"rank{k}"


def moment(k: int, x: int) -> int:
    """binom(x+k−1, k), the power of g on site x in U_g^(k), for any integer x.

    >>> [moment(2, x) for x in range(-2, 4)]
    [1, 0, 0, 1, 3, 6]
    """
    return comb(x + k - 1, k) if x > 0 else (-1 if k % 2 else 1) * comb(-x, k)


def mixed_multipoles(group: Orders, ranks: Sequence[int]) -> Symmetry:
    """Each factor with its own rank: T e_k = e_k − e_(k−1)."""
    orders: list[int] = []
    translation: list[Element] = []
    for n, rank in zip(group, ranks, strict=True):
        first = len(orders)
        orders += [n] * (rank + 1)
        translation.append(((first, 1),))
        translation += [((p - 1, -1), (p, 1)) for p in range(first + 1, first + rank + 1)]
    return Symmetry(tuple(orders), tuple(translation))


def moment_row(rank: int, i: int, k: int) -> int:
    """The row of θ for moment k of factor i, both counted from 0."""
    return i * (rank + 1) + k


def all_moments(group: Orders, rank: int) -> list[tuple[int, int]]:
    """The (i, k) of each row."""
    return [(i, k) for i in range(len(group)) for k in range(rank + 1)]


@dataclass(frozen=True)
class Multipoles(Symmetry):
    """The symmetry whose generators are G's moments up to `rank`, which have closed forms."""

    group: Orders
    rank: int

    @property
    def per_factor(self) -> int:
        """The moments of each factor of G."""
        return len(self.orders) // len(self.group)

    def names(self, pattern: str) -> list[str]:
        """For each generator, the pattern with its factor, from 1, and its moment.

        >>> multipoles((2,), 1, 2).names("g%d(%s)")
        ['g1(0,0)', 'g1(1,0)', 'g1(0,1)']
        """
        moments = list(map(str, range(self.rank + 1)))
        if self.dimension == 2:
            moments = [f"{k},{l}" for k, l in plane_moments(self.rank)]
        return [pattern % (i + 1, k) for i in range(len(self.group)) for k in moments]

    @property
    def ways(self) -> dict[str, tuple[int, ...]]:
        """For each reversal, 1 for each factor that it keeps and −1 for each that it inverts."""
        return {
            name: tuple(c for [(_, c)] in action[:: self.per_factor])
            for name, action in self.reversals.items()
        }

    def reversed(self, **ways: Sequence[int]) -> "Multipoles":
        """With `time_reversal` or `reflection`, each given as in `ways`."""
        actions = {name: self._reversal(name, own) for name, own in ways.items()}
        return replace(self, time_reversal=actions.get(K), reflection=actions.get(R))

    def _reversal(self, name: str, ways: Sequence[int]) -> Action:
        rank, ways = self.rank, one_way(self.group, ways)
        if name != R:
            return tuple(((p, ways[p // (rank + 1)]),) for p in range(len(self.orders)))
        # binom(−x+k, k) = Σ_l (−1)^l binom(k, l) binom(x+l−1, l)
        return tuple(
            tuple((moment_row(rank, i, l), ways[i] * (-1) ** l * comb(k, l)) for l in range(k + 1))
            for i, k in all_moments(self.group, rank)
        )

    def elements(self, other: "Multipoles", factors: Sequence[Element]) -> list[Element]:
        """The moments of another group, to no higher a rank, if its factors map to these in G."""
        size, moments = self.per_factor, range(other.per_factor)
        return [tuple([(i * size + k, c) for i, c in g]) for g in factors for k in moments]

    def displacement(self, steps: int) -> list[list[int]]:
        if self.dimension == 2:
            return super().displacement(steps)
        zeros, last = [0] * (self.rank + 1), len(self.group) - 1
        return [
            zeros * i + row + zeros * (last - i)
            for i, n in enumerate(self.group)
            for row in moved_moments(n, self.rank, steps)
        ]

    def components(self) -> list[tuple[tuple[int, ...], Symmetry]]:
        if not self.is_plain:
            return super().components()
        size = self.rank + 1
        return [
            (tuple(range(i * size, (i + 1) * size)), multipoles((n,), self.rank))
            for i, n in enumerate(self.group)
        ]


def one_way(group: Orders, ways: Sequence[int]) -> tuple[int, ...]:
    """To invert a factor of order 2 is to keep it."""
    return tuple(way if n > 2 else 1 for n, way in zip(group, ways, strict=True))


def plane_moments(rank: int) -> list[tuple[int, int]]:
    """The (k, l) of one factor's generators, each the profile binom(x+k−1, k) binom(y+l−1, l).

    >>> plane_moments(2)
    [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    """
    return [(degree - l, l) for degree in range(rank + 1) for l in range(degree + 1)]


@lru_cache(maxsize=128)
def multipoles(group: Orders, rank: int, dimension: int = 1) -> Multipoles:
    """In the plane T_x e_(k,l) = e_(k,l) − e_(k−1,l), and T_y likewise."""
    if dimension == 1:
        bare = mixed_multipoles(group, [rank] * len(group))
        return Multipoles(bare.orders, bare.translation, group, rank)
    moments = [(i, k, l) for i in range(len(group)) for k, l in plane_moments(rank)]
    row = {moment: p for p, moment in enumerate(moments)}
    x = [((row[i, k - 1, l], -1), (p, 1)) if k else ((p, 1),) for (i, k, l), p in row.items()]
    y = [((row[i, k, l - 1], -1), (p, 1)) if l else ((p, 1),) for (i, k, l), p in row.items()]
    orders = tuple(group[i] for i, *_ in moments)
    return Multipoles(orders, tuple(x), group, rank, second_translation=tuple(y))


def reflected_moments(rank: int) -> list[Element]:
    """Each moment's f(−x), by binom(−x+k−1, k) = Σ_l (−1)^l binom(k−1, l−1) binom(x+l−1, l)."""
    return [((0, 1),)] + [
        tuple((l, (-1) ** l * comb(k - 1, l - 1)) for l in range(1, k + 1))
        for k in range(1, rank + 1)
    ]


def moved_moments(order: int, rank: int, length: int) -> list[list[int]]:
    """Row k is (T^L − 1) e_k for one cyclic group: T^L e_k = Σ_j (−1)^j binom(L, j) e_(k−j)."""
    ranks = range(rank + 1)
    weights = [0] + [(-1) ** j * comb(length, j) % order for j in ranks[1:]]
    return [weights[k::-1] + [0] * (rank - k) for k in ranks]


def ring_period(group: Orders, rank: int) -> int:
    """The least length of a ring on which every moment up to `rank` is single-valued.

    >>> [ring_period((2,), r) for r in range(6)]
    [1, 2, 4, 4, 8, 8]
    """
    if rank == 0:
        return 1
    period = exponent = lcm(*group)
    for p in range(2, rank + 1):
        if exponent % p == 0 and all(p % d for d in range(2, p)):
            power = p
            while power <= rank:
                period, power = period * p, power * p
    return period
