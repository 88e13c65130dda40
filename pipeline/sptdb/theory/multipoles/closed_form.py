"""First route to C^(r)(G): the closed form."""

from collections import Counter
from itertools import combinations
from math import gcd

from sptdb.algebra.groups import Orders, invariant_factors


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
