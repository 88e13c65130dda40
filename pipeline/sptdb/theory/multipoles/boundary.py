"""The fourth check: the paper's condition before Proposition 1 simplifies it.

On L sites U^(k) acts as X^(k)† on the left and ∏_m X^(m)^binom(L+k−m−1, k−m) on the right.
The two ends' commutators must cancel at every L.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import comb

from flint import fmpz_mat


def boundary_violation(
    table: Sequence[Sequence[int]], modulus: int = 0
) -> tuple[int, int, int] | None:
    """The first (L, k, l) at which the ends do not cancel, or None.

    θ(k,l) = table[k][l] / modulus; modulus 0 asks for cancellation over the integers, and so for
    every group at once. The mismatch is an integer-valued polynomial in L of degree at most 2r,
    so 2r+1 consecutive lengths decide all of them.

    >>> boundary_violation([[0, 1], [-1, 0]]), boundary_violation([[0, 1], [1, 0]], 3)
    (None, (1, 1, 1))
    """
    size = len(table)
    theta = fmpz_mat([list(row) for row in table])
    for length, (right, transposed) in enumerate(_right_ends(size), 1):
        mismatch = right * theta * transposed - theta
        if not mismatch.is_zero():
            for place, value in enumerate(mismatch.entries()):
                if value % modulus if modulus else value:
                    return length, place // size, place % size
    return None


@lru_cache(maxsize=1)  # all templates of one rank share them
def _right_ends(size: int) -> list[tuple[fmpz_mat, fmpz_mat]]:
    """For each L from 1, the action at the right end, and its transpose."""
    ends = []
    for length in range(1, 2 * size):
        weights = [comb(length + step - 1, step) for step in range(size)]
        right = fmpz_mat([weights[k::-1] + [0] * (size - k - 1) for k in range(size)])
        ends.append((right, right.transpose()))
    return ends
