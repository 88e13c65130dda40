"""Rows about symmetries beyond multipoles: solved directly, and checked by closed forms."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement, product
from math import gcd, lcm

from sptdb.algebra.enumeration import groups_up_to
from sptdb.algebra.groups import Orders, elementary_divisors, group_name, invariant_factors
from sptdb.database.parameters import Parameters
from sptdb.database.rows import Row, Tables, as_tables
from sptdb.errors import CheckFailed
from sptdb.theory.direct import direct
from sptdb.theory.modulations import anomaly_group, weak_indices
from sptdb.theory.multipoles.moments import mixed_multipoles, ring_period
from sptdb.theory.period import translation_order
from sptdb.theory.symmetry import Symmetry

MIXED_ORDER, MIXED_FACTORS, MIXED_RANK = 32, 3, 3
EXPONENTIAL_ORDER = 12


def mixed_sites(parameters: Parameters) -> Iterator[Orders]:
    """Split into prime powers, so that Z6 can have a Z2 quadrupole with a Z3 dipole."""
    for group in groups_up_to(MIXED_ORDER):
        factors = tuple(sorted(elementary_divisors(group).elements()))
        if 1 <= len(factors) <= MIXED_FACTORS and parameters.covers(group, 0):
            yield factors


def exponential_sites(parameters: Parameters) -> Iterator[Orders]:
    pairs = combinations_with_replacement(range(2, EXPONENTIAL_ORDER + 1), 2)
    return (pair for pair in pairs if parameters.covers(pair, 0))


def _checked_row(
    site: Orders,
    given: Orders,
    symmetry: Symmetry,
    strong: Sequence[int],
    weak: Sequence[int],
    period: int,
) -> Row:
    solved = direct(symmetry), weak_indices(symmetry), anomaly_group(symmetry)
    closed = invariant_factors(strong), invariant_factors(weak), invariant_factors(strong)
    if (solved, translation_order(symmetry)) != (closed, period):
        raise CheckFailed(
            f"the direct route and the closed form disagree for {group_name(site)} with {given}"
        )
    total = invariant_factors(solved[0] + solved[1])
    return group_name(invariant_factors(site)), site, given, *solved[:2], total, solved[2], period


def mixed_rank_rows(site: Orders, max_rank: int) -> Tables:
    rows = []
    for ranks in product(range(min(max_rank, MIXED_RANK) + 1), repeat=len(site)):
        factors = list(zip(site, ranks, strict=True))
        strong = [n for n, r in factors for _ in range((r + 1) // 2)]
        for (n, r), (m, s) in combinations(factors, 2):
            strong += [gcd(n, m)] * (min(r, s) + 1)
        period = lcm(*(ring_period((n,), r) for n, r in factors))
        rows.append(_checked_row(site, ranks, mixed_multipoles(site, ranks), strong, site, period))
    return as_tables(mixed_rank_symmetries=rows)


def exponential_rows(site: Orders) -> Tables:
    (n, m), rows = site, []
    for a, b in product(range(1, n), range(1, m)):
        if gcd(a, n) == gcd(b, m) == 1:
            # (Tf)(x) = f(x−1) divides a^x by a.
            symmetry = Symmetry.from_matrix(site, [[pow(a, -1, n), 0], [0, pow(b, -1, m)]])
            period = next(L for L in range(1, n * m) if pow(a, L, n) == pow(b, L, m) == 1)
            strong, weak = [gcd(n, m, a * b - 1)], [gcd(n, a - 1), gcd(m, b - 1)]
            rows.append(_checked_row(site, (a, b), symmetry, strong, weak, period))
    return as_tables(exponential_symmetries=rows)
