"""Z_N × Z_M with the profiles a^x and b^x."""

from collections.abc import Iterator
from itertools import combinations_with_replacement, product
from math import gcd

from sptdb.algebra.groups import Orders
from sptdb.database.coverage import EXPONENTIAL_ORDER, two_factors
from sptdb.database.invariant import are_exactly, holds, is_least_period
from sptdb.database.parameters import Parameters
from sptdb.database.symmetries import group_invariants, solved_row
from sptdb.database.table import Row, Table
from sptdb.theory.symmetry import Symmetry
from sptdb.workers import Runner


def sites(parameters: Parameters, _: Runner) -> Iterator[Orders]:
    pairs = combinations_with_replacement(range(2, EXPONENTIAL_ORDER + 1), 2)
    return (pair for pair in pairs if parameters.covers(pair, 0))


def missing(group: Orders, _: int) -> Iterator[Orders]:
    return (site for site in two_factors(group) if site[1] > EXPONENTIAL_ORDER)


def rows(site: Orders) -> Iterator[Row]:
    n, m = site
    for a, b in product(range(1, n), range(1, m)):
        if gcd(a, n) == gcd(b, m) == 1:
            # (Tf)(x) = f(x−1) divides a^x by a.
            symmetry = Symmetry.from_matrix(site, [[pow(a, -1, n), 0], [0, pow(b, -1, m)]])
            period = next(L for L in range(1, n * m) if pow(a, L, n) == pow(b, L, m) == 1)
            strong, weak = [gcd(n, m, a * b - 1)], [gcd(n, a - 1), gcd(m, b - 1)]
            yield solved_row(site, {"multipliers": (a, b)}, symmetry, strong, weak, period)


INVARIANTS = (
    are_exactly(
        "group_name, site_factors, multipliers",
        "each group in range has every pair of invertible multipliers",
        """SELECT group_name, [n, m] AS site_factors, [a, b] AS multipliers
        FROM range(2, 13) ns(n), range(2, 13) ms(m), range(12) xs(a), range(12) ys(b), groups
        WHERE n <= m AND a < n AND b < m AND gcd(a, n) = 1 AND gcd(b, m) = 1
            AND group_order = n * m AND exponent = lcm(n, m) AND len(group_factors) <= 2""",
    ),
    *group_invariants(
        strong="[gcd(gcd(site_factors[1], site_factors[2]), multipliers[1] * multipliers[2] - 1)]",
        weak="[gcd(site_factors[i], multipliers[i] - 1) FOR i IN [1, 2]]",
    ),
    holds(
        "ring_period",
        "it is the least length over which both profiles repeat",
        lambda ring_period, site_factors, multipliers: is_least_period(
            ring_period,
            lambda length: all(
                pow(a, length, n) == 1 for a, n in zip(multipliers, site_factors, strict=True)
            ),
        ),
    ),
)
TABLE = Table(
    "exponential_symmetries",
    ("site_factors", "multipliers"),
    sites,
    rows,
    INVARIANTS,
    missing=missing,
)
