"""Multipole symmetry as a pair (A, T). Generator (i, k) of A is U^(k) of G's factor i."""

from collections.abc import Sequence
from math import comb, lcm

from sptdb.algebra.groups import Orders
from sptdb.theory.symmetry import Element, Symmetry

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


def multipoles(group: Orders, rank: int) -> Symmetry:
    return mixed_multipoles(group, [rank] * len(group))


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
