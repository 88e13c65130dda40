"""First route to C^(r)(G): the closed form."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from itertools import combinations
from math import gcd
from typing import NamedTuple

from sptdb.algebra.groups import Orders, invariant_factors

GeneralGroup = tuple[int | str, ...]  # a letter stands for any order


class GeneralOrder(NamedTuple):
    """A multiple of the greatest common divisor of some orders: N, gcd(2,N) or N/2."""

    gcd_of: GeneralGroup
    scale: Fraction = Fraction(1)

    def at(self, values: Mapping[str, int]) -> Fraction:
        return self.scale * gcd(*(values[n] if isinstance(n, str) else n for n in self.gcd_of))


# A group of phases: its factors of known order, and how often each unknown order comes.
Formula = tuple[Orders, Mapping[GeneralOrder, int]]


def letters(group: GeneralGroup) -> list[str]:
    return [n for n in dict.fromkeys(group) if isinstance(n, str)]


def closed_form(group: Orders, rank: int) -> Orders:
    """∏_i Z_Ni^⌈r/2⌉ × ∏_(i<j) Z_gcd(Ni,Nj)^(r+1), as invariant factors.

    >>> closed_form((2, 4), 2)
    (2, 2, 2, 2, 4)
    """
    counts: Counter[int] = Counter()
    for n in group:
        counts[n] += (rank + 1) // 2
    for n, m in combinations(group, 2):
        counts[gcd(n, m)] += rank + 1
    return invariant_factors(+counts)


def general_form(group: GeneralGroup, rank: int) -> Formula:
    """The closed form, where some orders may be letters.

    >>> known, powers = general_form(("N", 2), 1)
    >>> known, {order.gcd_of: power for order, power in powers.items()}
    ((2,), {('N',): 1, ('N', 2): 2})
    """
    counts: Counter[GeneralOrder] = Counter()
    for n in group:
        if isinstance(n, str):
            counts[GeneralOrder((n,))] += (rank + 1) // 2
    for pair in combinations(group, 2):
        if 1 not in pair and any(isinstance(n, str) for n in pair):
            counts[GeneralOrder(tuple(sorted(set(pair), key=group.index)))] += rank + 1
    return closed_form(tuple(n for n in group if isinstance(n, int)), rank), +counts
