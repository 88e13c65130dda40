"""θ between two factors of G, from its last column, by the paper's Proposition 1."""

from collections.abc import Sequence
from functools import lru_cache
from math import comb

Table = tuple[tuple[int, ...], ...]


def free_ranks(rank: int, same_factor: bool) -> range:
    """The a for which θ(a, r) is free. Within one factor, θ(k,k) = 0 fixes every other one."""
    return range((rank + 1) % 2, rank, 2) if same_factor else range(rank + 1)


def template_keys(rank: int) -> list[tuple[bool, int]]:
    """Every (same_factor, a) that has a template at this rank."""
    return [(same, a) for same in (False, True) for a in free_ranks(rank, same)]


def last_column(rank: int, same_factor: bool, free: Sequence[int]) -> list[int]:
    """θ(a, r) for every a, from the free ones.

    >>> last_column(3, True, [1, 0])
    [1, -1, 0, 0]
    """
    column = [0] * (rank + 1)
    for a, n in zip(free_ranks(rank, same_factor), free, strict=True):
        column[a] = n
    if same_factor:
        for b in range(rank % 2, rank, 2):
            k = (b + rank) // 2  # θ(k,k) is the first diagonal entry that θ(b,r) reaches
            column[b] = -sum(column[a] * comb(k - a - 1, rank - k - 1) for a in range(b))
    return column


def fill(column: Sequence[int]) -> Table:
    """The whole table: row 0 is zero before its end, and θ(k+1,l) = θ(k,l) − θ(k,l+1)."""
    rank = len(column) - 1
    rows = [(0,) * rank + (column[0],)]
    for last in column[1:]:
        above = rows[-1]
        rows.append((*(above[l] - above[l + 1] for l in range(rank)), last))
    return tuple(rows)


@lru_cache(maxsize=1024)
def template(rank: int, same_factor: bool, a: int) -> Table:
    """The integer table of the generator with θ(a, r) = 1/gcd.

    >>> template(2, False, 0)
    ((0, 0, 1), (0, -1, 0), (1, -1, 0))
    """
    free = [int(b == a) for b in free_ranks(rank, same_factor)]
    return fill(last_column(rank, same_factor, free))
