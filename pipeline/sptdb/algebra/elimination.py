"""Diagonalising a matrix modulo any N, without factoring N.

This is the Smith normal form less its divisibility chain, which no caller needs.
"""

from dataclasses import dataclass
from math import gcd
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sptdb.steps import counted

Array = NDArray[Any]


def exact_dtype(largest: int) -> Any:
    """The narrowest type that holds ±largest: Python's own integers if no machine type does."""
    for dtype, bits in ((np.int8, 7), (np.int16, 15), (np.int32, 31), (np.int64, 63)):
        if largest < 1 << bits:
            return dtype
    return object


@dataclass(frozen=True, slots=True)
class Diagonal:
    """U·M·V = diag(pivots) mod N, for invertible U and V. Each pivot is a proper divisor of N."""

    pivots: list[int]
    rows: Array  # U, or its first `tracked` columns
    solutions: list[Array | None]  # for each target t, some c with c·M = t


def diagonalise(
    matrix: Array, modulus: int, *, tracked: int = 0, targets: Array | None = None
) -> Diagonal:
    """Diagonalise a matrix whose entries are reduced modulo `modulus`.

    >>> diagonalise(np.array([[2, 3], [4, 0]]), 12).pivots
    [1]
    """
    n_rows, n_columns = matrix.shape
    n_targets = 0 if targets is None else len(targets)
    tracked = n_rows if n_targets else tracked
    # A step adds less than N² to an entry, so whole-matrix reductions can wait for many steps.
    dtype = exact_dtype(32 * modulus**2)
    patience = 1 << 30 if dtype is object else np.iinfo(dtype).max // modulus**2 - 1
    work = np.zeros((n_rows + n_targets, n_columns + tracked), dtype=dtype)
    work[:n_rows, :n_columns] = matrix
    if targets is not None:
        work[n_rows:, :n_columns] = targets
    work[range(tracked), range(n_columns, n_columns + tracked)] = 1 % modulus

    pivots: list[int] = []
    for column in counted("elimination", range(n_columns)):
        if (top := len(pivots)) == n_rows:
            break
        rest = work[top:, column:]
        divisor = _place_pivot(rest, n_rows - top, n_columns - column, modulus)
        if divisor:
            _clear_column(rest, divisor, modulus)
            pivots.append(divisor)
            if len(pivots) % patience == 0:
                rest %= modulus
    work %= modulus
    solutions = [
        None if row[:n_columns].any() else -row[n_columns:] % modulus for row in work[n_rows:]
    ]
    return Diagonal(pivots, work[:n_rows, n_columns:], solutions)


def _place_pivot(rest: Array, n_rows: int, n_columns: int, modulus: int) -> int:
    """Bring to the corner an entry that divides its row and column; return its gcd with N."""
    while True:
        rest[:, 0] %= modulus
        candidates = rest[:n_rows, 0].nonzero()[0]
        if not len(candidates):
            return 0
        best = candidates[0]
        if gcd(int(rest[best, 0]), modulus) > 1:
            best = candidates[np.gcd(rest[candidates, 0], modulus).argmin()]
        if best:
            rest[[0, best]] = rest[[best, 0]]
        rest[0] %= modulus
        divisor = gcd(int(rest[0, 0]), modulus)
        if divisor == 1:
            return 1
        # Each Bézout step lowers the divisor, so there are at most log N of them.
        if len(stubborn := (rest[:n_rows, 0] % divisor).nonzero()[0]):
            _bezout(rest, stubborn[0], modulus)
        elif len(stubborn := (rest[0, :n_columns] % divisor).nonzero()[0]):
            _bezout(rest.T, stubborn[0], modulus)
        else:
            return divisor


def _bezout(rest: Array, other: int, modulus: int) -> None:
    """Mix row 0 with another, invertibly, so that the corner is the gcd of their first entries."""
    first, second = rest[0] % modulus, rest[other] % modulus
    common = gcd(int(first[0]), int(second[0]))
    a, b = int(first[0]) // common, int(second[0]) // common
    s = pow(a, -1, b)
    t = (1 - s * a) // b
    rest[0] = (s * first + t * second) % modulus
    rest[other] = (a * second - b * first) % modulus


def _clear_column(rest: Array, divisor: int, modulus: int) -> None:
    below = rest[1:]
    hit = below[:, 0].nonzero()[0]
    if not len(hit):
        return
    inverse = pow(int(rest[0, 0]) // divisor, -1, modulus // divisor)
    rows = hit if 3 * len(hit) < len(below) else slice(None)
    multiples = below[rows, 0] // divisor * inverse % modulus
    below[rows] -= multiples[:, None] * rest[0]
