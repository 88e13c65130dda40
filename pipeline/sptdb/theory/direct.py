"""Third route: solve θ(T·,T·) = θ for alternating θ on A, modulo the orders.

The equations for θ between two T-connected components involve no other entries, and split again
by prime. These blocks repeat within a group and across groups, so each is solved once.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from math import comb, gcd, lcm

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array, exact_dtype
from sptdb.algebra.groups import Orders, direct_sum
from sptdb.algebra.integers import factorise
from sptdb.theory.symmetry import Symmetry


@dataclass(frozen=True, slots=True)
class Block:
    """θ between two components (or within one, if `right` is None) with values in Z/modulus."""

    left: Symmetry
    right: Symmetry | None
    modulus: int


@dataclass(frozen=True, slots=True)
class Equations:
    """Unknown u is θ(first[u], second[u]) in units of 1/orders[u]; the map is θ(T·,T·) − θ."""

    first: Array
    second: Array
    orders: Orders
    matrix: Array


def blocks(left: Symmetry, right: Symmetry | None) -> Iterator[Block]:
    """One block for each prime that the two components share."""
    shared = gcd(lcm(*left.orders), lcm(*(right or left).orders))
    for p, e in factorise(shared):
        yield Block(left.modulo(p**e), right and right.modulo(p**e), p**e)


def unknowns(block: Block) -> tuple[Array, Array, Orders]:
    """For each free entry of θ: its row, its column and its order."""
    sides, dtype = (block.left, block.right or block.left), modular.wide_dtype(block.modulus)
    gcds = np.gcd.outer(*(np.array(side.orders, dtype=dtype) for side in sides))
    a, b = np.nonzero(gcds > 1 if block.right else np.triu(gcds > 1, 1))
    return a, b, tuple(gcds[a, b].tolist())


def equations(block: Block) -> Equations:
    left, right, modulus = block.left, block.right or block.left, block.modulus
    narrow = exact_dtype(2 * modulus**2)  # the matrix may have millions of entries
    t_left, t_right = (
        modular.reduced(s.matrix(), s.orders, modulus).T.astype(narrow) for s in (left, right)
    )
    a, b, orders = unknowns(block)
    matrix = t_left[a][:, a] * t_right[b][:, b]
    if block.right is None:
        matrix -= t_left[b][:, a] * t_left[a][:, b]
    matrix[np.diag_indices(len(a))] -= 1
    units = modulus // np.array(orders, dtype=t_left.dtype)
    # Unknown u counts units[u]/modulus turns: scale each row by that, and read columns in theirs.
    matrix %= modulus
    if (units > 1).any():
        matrix = matrix * units[:, None] % modulus // units
    return Equations(a, b, orders, matrix.astype(modular.wide_dtype(modulus)))


@lru_cache(maxsize=4096)
def invariant_forms(block: Block) -> modular.Basis:
    system = equations(block)
    return modular.kernel(system.matrix, system.orders, system.orders)


def distinct_blocks(symmetry: Symmetry) -> Iterator[tuple[Block, int]]:
    """The blocks, each with the number of times that it occurs."""
    counts = Counter(component for _, component in symmetry.components())
    for component, count in counts.items():
        yield from ((block, count) for block in blocks(component, None))
        if count > 1:
            yield from ((block, comb(count, 2)) for block in blocks(component, component))
    for left, right in combinations(counts, 2):
        yield from ((block, counts[left] * counts[right]) for block in blocks(left, right))


def direct(symmetry: Symmetry) -> Orders:
    """H²(A, U(1))^T as invariant factors.

    >>> direct(Symmetry.from_matrix((7, 7), [[2, 0], [0, 4]]))
    (7,)
    """
    return direct_sum((invariant_forms(b).orders, n) for b, n in distinct_blocks(symmetry))
