"""The cohomology groups in the paper's formulas. A group is a count of cyclic summands."""

from collections import Counter
from collections.abc import Mapping
from itertools import combinations, product
from math import comb, gcd


def h2(summands: Mapping[int, int]) -> Counter[int]:
    """H²(G, U(1)) = ∏_(i<j) Z_gcd(Ni,Nj).

    >>> dict(h2({2: 1, 4: 2}))
    {2: 2, 4: 1}
    """
    result = Counter({n: comb(count, 2) for n, count in summands.items()})
    for n, m in combinations(summands, 2):
        result[gcd(n, m)] += summands[n] * summands[m]
    del result[1]
    return +result


def h1_h1(summands: Mapping[int, int]) -> Counter[int]:
    """H¹(G, H¹(G, U(1))) = ∏_(i,j) Z_gcd(Ni,Nj)."""
    result: Counter[int] = Counter()
    for n, m in product(summands, repeat=2):
        result[gcd(n, m)] += summands[n] * summands[m]
    del result[1]
    return +result
