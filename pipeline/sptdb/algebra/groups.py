"""Finite abelian groups, written as the orders of their cyclic factors."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from functools import lru_cache
from itertools import groupby
from math import gcd, lcm, prod
from operator import mod

from sptdb.algebra.integers import coprime_base, factorise, part_of

Orders = tuple[int, ...]


def invariant_factors(orders: Iterable[int] | Mapping[int, int]) -> Orders:
    """The group's factors in the one form where each divides the next.

    A mapping gives each order with its multiplicity.

    >>> invariant_factors([4, 6]), invariant_factors({2: 2, 3: 1}), invariant_factors([1])
    ((2, 12), (2, 6), ())
    """
    counts = orders if isinstance(orders, Mapping) else Counter(orders)
    distinct = sorted(counts)
    if not any(map(mod, distinct[1:], distinct)):  # they divide each other already
        return sum([(n,) * counts[n] for n in distinct if n > 1], ())
    descending: list[int] = []
    for parts in _coprime_parts(frozenset(counts)):
        start = 0
        for power, order in parts:
            stop = start + counts[order]
            shared = [n * power for n in descending[start:stop]]
            descending[start:stop] = shared + [power] * (stop - start - len(shared))
            start = stop
    return tuple(descending[::-1])


@lru_cache(maxsize=256)
def _coprime_parts(orders: frozenset[int]) -> list[list[tuple[int, int]]]:
    """For each coprime base, the (part, order) pairs in descending order."""
    return [
        sorted(((part_of(n, base), n) for n in orders if n % base == 0), reverse=True)
        for base in coprime_base(orders)
    ]


def direct_sum(summands: Iterable[tuple[Orders, int]]) -> Orders:
    """The invariant factors of these groups together, each taken so many times."""
    counts: Counter[int] = Counter()
    for orders, times in summands:
        for order in orders:
            counts[order] += times
    return invariant_factors(counts)


@lru_cache(maxsize=16)
def primary_parts(group: Orders) -> list[tuple[int, Orders]]:
    """Each prime with its p-part of a group in invariant factors."""
    primes = factorise(max(group, default=1))
    return [(p, tuple(part_of(n, p) for n in group if n % p == 0)) for p, _ in primes]


def elementary_divisors(orders: Iterable[int]) -> Counter[int]:
    """The indecomposable summands: prime powers with their multiplicities."""
    return Counter(p**e for n in orders for p, e in factorise(n))


def group_name(orders: Orders) -> str:
    """Every factor spelled out, as in phase IDs.

    >>> group_name((2, 2, 4)), group_name(())
    ('Z2xZ2xZ4', 'Z1')
    """
    return "x".join(f"Z{n}" for n in orders) or "Z1"


def runs(orders: Iterable[int]) -> list[tuple[int, int]]:
    """(order, repeats) for each stretch of equal factors."""
    return [(n, len(list(same))) for n, same in groupby(orders)]


def structure(orders: Iterable[int]) -> str:
    """The name with repeats as powers.

    >>> structure((2, 2, 2, 4))
    'Z2^3xZ4'
    """
    return "x".join(f"Z{n}^{c}" if c > 1 else f"Z{n}" for n, c in runs(orders)) or "Z1"


def order_of(orders: Iterable[int]) -> int:
    """The group's order. With thousands of equal factors, powers are far quicker than products."""
    return prod(n**count for n, count in Counter(orders).items())


def element_order(element: Iterable[int], orders: Iterable[int]) -> int:
    """
    >>> element_order((2, 2), (4, 6))
    6
    """
    return lcm(*(n // gcd(c, n) for c, n in zip(element, orders, strict=True)))


def order_text(orders: Iterable[int]) -> str:
    """The group's order in decimal, exactly.

    Decimal arithmetic reaches millions of digits at once; `str` of an int refuses past 4,300.
    """
    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)
    total = Decimal(1)
    for n, count in Counter(orders).items():
        total = exact.multiply(total, exact.power(Decimal(n), count))
    return f"{total:f}"


def elements(orders: Orders) -> Iterator[tuple[int, ...]]:
    """Every element in ascending order, one at a time however many there are.

    >>> list(elements((2, 2)))
    [(0, 0), (0, 1), (1, 0), (1, 1)]
    """
    element = [0] * len(orders)
    while True:
        yield tuple(element)
        for p in reversed(range(len(orders))):
            element[p] = (element[p] + 1) % orders[p]
            if element[p]:
                break
        else:
            return


def units(size: int) -> Iterator[tuple[int, ...]]:
    """The generators of a group with this many factors."""
    return ((0,) * p + (1,) + (0,) * (size - p - 1) for p in range(size))
