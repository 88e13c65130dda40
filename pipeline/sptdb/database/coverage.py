"""The tables that have rows for only some pairs of the built range."""

from collections.abc import Callable
from itertools import product
from math import comb, gcd, inf, prod
from typing import NamedTuple

from sptdb.algebra.groups import Orders, order_of, primary_parts
from sptdb.limits import MAX_SURVEYED_PHASES
from sptdb.theory.multipoles.closed_form import closed_form
from sptdb.theory.multipoles.counts import parts_to_list
from sptdb.theory.multipoles.labels import label_orders

EXPONENTIAL_ORDER = 12  # of each factor: the stored range, which is part of the format


class Entries(NamedTuple):
    """A key that is a list, with an entry for each of some cyclic factors."""

    column: str
    rule: str
    factors: Callable[[Orders, int], list[Orders]]  # each choice of them that a pair has
    stored: Callable[[int, int], int | None]  # an entry as its factor stores it, if it can


class Partial(NamedTuple):
    stored: str  # SQL on a pair's rows of classifications and groups: are all its rows there?
    # The work of making a pair's missing rows, where listing a phase is 1. It is 0 if it has none.
    cost: Callable[[Orders, int], float]
    instead: str  # what to ask where that is too much
    entries: Entries | None = None
    made_with: str = ""  # the table from whose rows these follow


def prime_powers(group: Orders) -> Orders:
    return tuple(sorted(n for _, part in primary_parts(group) for n in part))


def two_factors(group: Orders) -> list[Orders]:
    """Each way to write G as Z_N × Z_M, with 2 ≤ N ≤ M.

    >>> two_factors((30,)), two_factors((2, 12)), two_factors((8,))
    ([(2, 15), (3, 10), (5, 6)], [(2, 12), (4, 6)], [])
    """
    if len(group) > 2:
        return []
    choices = [(1, *part)[-2:] for _, part in primary_parts(group)]
    splits = {(n, prod(group) // n) for n in map(prod, product(*choices))}
    return sorted((n, m) for n, m in splits if 2 <= n <= m)


def _phases(group: Orders, rank: int) -> float:
    return min(order_of(label_orders(group, rank)), 2**64)


def _degeneracies(group: Orders, rank: int) -> float:
    parts = parts_to_list(group, rank, MAX_SURVEYED_PHASES)
    return inf if parts is None else 100 + sum(order_of(closed_form(p, rank)) for p in parts)


def _plane(group: Orders, rank: int) -> float:
    """Fitted to the solver's times. Equal factors share their pieces of the complex."""
    pieces = sum(1 if len(p) == 1 else 5 * len(set(p)) ** 2 for _, p in primary_parts(group))
    return 2000 + 20 * comb(rank + 2, 2) ** 4 * pieces


def _plane_generators(group: Orders, rank: int) -> float:
    invariants = comb(len(group) * comb(rank + 2, 2) + 2, 3)
    return _plane(group, rank) + 100 * invariants if group else 0


def _mixed(group: Orders, rank: int) -> float:
    """A pair has the rows whose highest rank is its own."""
    count = len(prime_powers(group))
    rows: int = (rank + 1) ** count - rank**count
    return rows * (300 + 5 * (count * (rank + 1)) ** 2)


def _exponential(group: Orders, _: int) -> float:
    return sum(150 * n * m for n, m in two_factors(group) if m > EXPONENTIAL_ORDER)


_COUNTS = (
    "the counts in classifications and degeneracy_counts, or phase_of(id) for single phases, "
    "as in phase_of(restricted_id).edge_degeneracy"
)
_MODULATED = "`sptdb modulated --group {group} %s`, which classifies any such symmetry"
PARTIAL = {
    "phases": Partial(
        "phases_listed",
        _phases,
        _COUNTS,
        Entries(
            "label",
            "an entry for each generator, from 0 to below its order",
            lambda group, rank: [label_orders(group, rank)],
            lambda entry, order: entry % order,
        ),
    ),
    "phase_thetas": Partial(
        "phases_listed", _phases, "phase_theta(id), for any phase", made_with="phases"
    ),
    "orbits": Partial("orbits_listed", _phases, _COUNTS, made_with="phases"),
    "degeneracy_counts": Partial(
        "degeneracies_counted",
        _degeneracies,
        "`sptdb.classify({group!r}, rank).degeneracy_counts` in Python",
    ),
    "plane_classifications": Partial(
        "(group_name, rank) IN (SELECT (group_name, rank) FROM plane_classifications)",
        _plane,
        "`sptdb classify {group} --rank R --dimension 2`",
    ),
    "plane_generators": Partial(
        "(group_name, rank) IN (SELECT (group_name, rank) FROM plane_generators)",
        _plane_generators,
        "`sptdb classify {group} --rank R --dimension 2`",
    ),
    "mixed_rank_symmetries": Partial(
        "rank <= 3 AND group_name IN (SELECT group_name FROM mixed_rank_symmetries)",
        _mixed,
        _MODULATED % "--ranks ...",
        Entries(
            "ranks",
            "a rank from 0 for each prime-power factor of the group",
            lambda group, _: [prime_powers(group)] if group else [],
            lambda entry, _: entry if entry >= 0 else None,
        ),
    ),
    "exponential_symmetries": Partial(
        "rank > 0",  # its rows have no rank, and count as those of rank 0
        _exponential,
        _MODULATED % "--profile a^x --profile b^x",
        Entries(
            "multipliers",
            "an invertible multiplier for each of two factors, from 1 to below its order",
            lambda group, _: two_factors(group),
            lambda entry, order: entry % order if gcd(entry, order) == 1 else None,
        ),
    ),
}
