"""Second route to C^(r)(G): the paper's fractional formula, recursing on its own results."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from sptdb.algebra.groups import Orders, elementary_divisors, group_name, invariant_factors
from sptdb.errors import CheckFailed
from sptdb.theory.multipoles.cohomology import h2


@dataclass(frozen=True, slots=True)
class Quotient:
    """H²(G^(r+1)) over ∏_(i<r) C^(i)², each as invariant factors."""

    numerator: Orders
    denominator: Orders
    result: Orders


def cancel(numerator: Counter[int], denominator: Counter[int], where: str) -> Counter[int]:
    """Remove direct summands of prime-power order. Z4 does not cancel against Z2×Z2."""
    if missing := denominator - numerator:
        raise CheckFailed(f"{where}: the fractional formula lacks a summand Z{min(missing)}")
    return numerator - denominator


def fractional_formula(group: Orders, max_rank: int, min_rank: int = 0) -> Iterator[Quotient]:
    """The quotient at each rank from `min_rank` up.

    >>> [q.result for q in fractional_formula((6,), 3)]
    [(), (6,), (6,), (6, 6)]
    """
    summands = elementary_divisors(group)
    denominator: Counter[int] = Counter()
    for rank in range(max_rank + 1):
        numerator = h2({n: count * (rank + 1) for n, count in summands.items()})
        result = cancel(numerator, denominator, f"{group_name(group)} at rank {rank}")
        if rank >= min_rank:
            yield Quotient(*map(invariant_factors, (numerator, denominator, result)))
        denominator += result + result
