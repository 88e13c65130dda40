"""Multipoles with a rank of its own for each factor of G."""

from collections.abc import Iterator
from itertools import combinations, product
from math import gcd, lcm

from sptdb.algebra.enumeration import groups_up_to
from sptdb.algebra.groups import Orders
from sptdb.database.coverage import prime_powers
from sptdb.database.invariant import are_exactly, holds, is_least_period
from sptdb.database.parameters import Parameters
from sptdb.database.symmetries import group_invariants, solved_row
from sptdb.database.table import Row, Table
from sptdb.database.tables.classifications import moments_repeat
from sptdb.theory.multipoles.moments import mixed_multipoles, ring_period
from sptdb.workers import Runner

ORDER, FACTORS, RANK = 32, 3, 3  # the table's range, which is part of the format
Shard = tuple[Orders, range]  # the factors, and the values of the highest of their ranks


def sites(parameters: Parameters, _: Runner) -> Iterator[Shard]:
    """Split into prime powers, so that Z6 can have a Z2 quadrupole with a Z3 dipole."""
    for group in groups_up_to(ORDER):
        factors = prime_powers(group)
        if 1 <= len(factors) <= FACTORS and parameters.covers(group, 0):
            yield factors, range(min(parameters.max_rank, RANK) + 1)


def missing(group: Orders, rank: int) -> Iterator[Shard]:
    yield prime_powers(group), range(rank, rank + 1)


def rows(shard: Shard) -> Iterator[Row]:
    site, highest = shard
    for ranks in product(range(highest.stop), repeat=len(site)):
        if max(ranks) not in highest:
            continue
        factors = list(zip(site, ranks, strict=True))
        strong = [n for n, r in factors for _ in range((r + 1) // 2)]
        for (n, r), (m, s) in combinations(factors, 2):
            strong += [gcd(n, m)] * (min(r, s) + 1)
        period = lcm(*(ring_period((n,), r) for n, r in factors))
        symmetry = mixed_multipoles(site, ranks)
        yield solved_row(site, {"ranks": ranks}, symmetry, strong, site, period)


INVARIANTS = (
    are_exactly(
        "group_name, site_factors, ranks",
        "each group in range has every choice of ranks for its prime powers",
        """SELECT *, [choice // (base ** p)::BIGINT % base FOR p IN range(n)] AS ranks FROM (
            SELECT group_name, least(max_rank, 3) + 1 AS base, site_factors, len(site_factors) AS n,
                unnest(range((base ** n)::BIGINT)) AS choice
            FROM asked, (SELECT group_name, prime_powers(group_factors) AS site_factors
                FROM groups WHERE group_order <= 32)
            WHERE len(site_factors) BETWEEN 1 AND 3)""",
    ),
    *group_invariants(
        strong="""flatten([flatten([
            repeat([gcd(site_factors[i], site_factors[j])],
                if(i = j, (ranks[i] + 1) // 2, least(ranks[i], ranks[j]) + 1))
            FOR j IN range(1, i + 1)]) FOR i IN range(1, len(ranks) + 1)])""",
        weak="site_factors",
    ),
    holds(
        "ring_period",
        "it is the least length over which every moment repeats",
        lambda ring_period, site_factors, ranks: is_least_period(
            ring_period,
            lambda length: all(
                moments_repeat(length, n, r) for n, r in zip(site_factors, ranks, strict=True)
            ),
        ),
    ),
)
TABLE = Table(
    "mixed_rank_symmetries", ("site_factors", "ranks"), sites, rows, INVARIANTS, missing=missing
)
