"""First route to C^(r)(G): the closed form."""

from collections import Counter
from itertools import combinations
from math import gcd

from sptdb.algebra.groups import Orders, invariant_factors

GeneralGroup = tuple[int | str, ...]  # a letter stands for any order
Gcd = tuple[int | str, ...]  # the greatest common divisor of these orders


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


def general_form(group: GeneralGroup, rank: int) -> tuple[Orders, Counter[Gcd]]:
    """The closed form's factors of known order, and a count of those that depend on a letter.

    >>> general_form(("N", 2), 1)
    ((2,), Counter({('N', 2): 2, ('N',): 1}))
    """
    counts: Counter[Gcd] = Counter()
    for n in group:
        if isinstance(n, str):
            counts[(n,)] += (rank + 1) // 2
    for pair in combinations(group, 2):
        if 1 not in pair and any(isinstance(n, str) for n in pair):
            counts[tuple(sorted(set(pair), key=group.index))] += rank + 1
    return closed_form(tuple(n for n in group if isinstance(n, int)), rank), +counts
