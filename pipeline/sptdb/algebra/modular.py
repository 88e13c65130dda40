"""Subgroups and homomorphisms of finite abelian groups.

Elements are rows of coordinates. Row p of a map's matrix is the image of generator p.
Results come back in a type wide enough for a product of two entries.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd, lcm, prod
from typing import Any

import numpy as np

from sptdb.algebra.elimination import Array, diagonalise, exact_dtype
from sptdb.algebra.groups import element_order, units
from sptdb.algebra.integers import factorise
from sptdb.steps import counted

Rows = Array | Sequence[Sequence[int]]
_LARGE = 500  # rows and columns, from which FLINT's rank repays the copy


@dataclass(frozen=True, slots=True)
class Basis:
    """Independent generators of a subgroup, with their orders."""

    vectors: Array
    orders: tuple[int, ...]


def wide_dtype(modulus: int, terms: int = 2) -> Any:
    """int64 if a sum of `terms` products of residues fits in it, else Python's integers."""
    return object if exact_dtype(terms * modulus**2) is object else np.int64


def reduced(rows: Rows, orders: Sequence[int], modulus: int = 1) -> Array:
    """The rows modulo their columns' orders, with room to multiply by residues of `modulus`."""
    dtype = wide_dtype(lcm(modulus, *set(orders)))
    array = rows if isinstance(rows, np.ndarray) else np.array(rows, dtype=object)
    through = object if array.dtype == object else dtype
    shaped = array.astype(through).reshape(len(rows), len(orders))
    result: Array = (shaped % np.array(orders, dtype=through)).astype(dtype, copy=False)
    return result


def compose(left: Array, right: Array, orders: Sequence[int]) -> Array:
    """left · right modulo the columns' orders."""
    largest = max((int(abs(m).max()) for m in (left, right) if m.size), default=1)
    if max(len(right), 1) * largest**2 < 2**53:  # floats are then exact, and far faster
        return reduced((left.astype(float) @ right.astype(float)).astype(np.int64), orders)
    dtype = wide_dtype(largest, max(len(right), 1))
    return reduced(left.astype(dtype) @ right.astype(dtype), orders)


def _embedded(rows: Rows, orders: Sequence[int], modulus: int) -> Array:
    """The same elements inside (Z/modulus)^n, where one modulus serves every column."""
    array = reduced(rows, orders, modulus)
    result: Array = array * np.array([modulus // n for n in orders], dtype=array.dtype)
    return result


def span_order(rows: Rows, orders: Sequence[int]) -> int:
    """The number of elements that the rows generate.

    >>> span_order([[2, 1], [0, 1]], (4, 2))
    4
    """
    modulus = lcm(*orders)
    matrix = _embedded(rows, orders, modulus)
    if min(matrix.shape) >= _LARGE and modulus < 2**63:
        from flint import nmod_mat

        if all(e == 1 for _, e in factorise(modulus)):  # a product of fields
            primes = counted("primes", [p for p, _ in factorise(modulus)])
            return prod(p ** int(nmod_mat((matrix % p).tolist(), p).rank()) for p in primes)
    pivots = diagonalise(matrix, modulus).pivots
    return prod(modulus // pivot for pivot in pivots)


def span(rows: Rows, orders: Sequence[int]) -> Basis:
    """A basis of the subgroup that the rows generate."""
    modulus = lcm(*orders)
    diagonal = diagonalise(_embedded(rows, orders, modulus), modulus, tracked=len(rows))
    vectors = compose(diagonal.rows[: len(diagonal.pivots)], reduced(rows, orders), orders)
    return Basis(vectors, tuple(modulus // pivot for pivot in diagonal.pivots))


def kernel(matrix: Rows, source: Sequence[int], target: Sequence[int]) -> Basis:
    """A basis of the elements that the map sends to zero.

    >>> kernel([[2]], (8,), (4,)).orders
    (4,)
    """
    modulus = lcm(*source, *target)
    diagonal = diagonalise(_embedded(matrix, target, modulus), modulus, tracked=len(source))
    orders = diagonal.pivots + [modulus] * (len(source) - len(diagonal.pivots))
    kept = [p for p, order in enumerate(orders) if order > 1]
    vectors = diagonal.rows[kept].astype(wide_dtype(modulus))
    vectors *= np.array([modulus // orders[p] for p in kept], dtype=vectors.dtype)[:, None]
    if all(n == modulus for n in source):
        return Basis(vectors % modulus, tuple(orders[p] for p in kept))
    return span(vectors, source)


def cokernel(matrix: Rows, target: Sequence[int]) -> tuple[int, ...]:
    """The cyclic factors of the target modulo the map's image."""
    modulus = lcm(*target)
    relations = np.diag(np.array([n % modulus for n in target], dtype=wide_dtype(modulus)))
    stacked = np.vstack([reduced(matrix, target), relations[relations.any(axis=1)]])
    pivots = diagonalise(stacked, modulus).pivots
    return tuple(n for n in pivots + [modulus] * (len(target) - len(pivots)) if n > 1)


def subquotient(rows: Rows, modulo: Rows, orders: Sequence[int]) -> tuple[int, ...]:
    """The cyclic factors of the group that the rows generate, in the quotient by other rows.

    >>> subquotient([[2, 0]], [[4, 0], [0, 1]], (8, 2))
    (2,)
    """
    modulus = lcm(*orders)
    stacked = np.vstack([_embedded(part, orders, modulus) for part in (rows, modulo)])
    diagonal = diagonalise(stacked, modulus, tracked=len(rows))
    relations = diagonal.rows.astype(stacked.dtype)
    for relation, pivot in zip(relations, diagonal.pivots, strict=False):
        relation *= modulus // pivot
    relations %= modulus
    return cokernel(relations[(relations != 0).any(axis=1)], [modulus] * len(rows))


def classes(rows: Rows, modulo: Rows, orders: Sequence[int], modulus: int) -> Array:
    """The rows in the quotient by other rows, as elements of (Z/modulus)^n.

    Their entries are the values of the characters that kill those others.

    >>> classes([[1], [3], [2]], [[2]], (4,), 4).tolist()
    [[2], [2], [0]]
    """
    characters = kernel(_embedded(modulo, orders, modulus).T, orders, [modulus] * len(modulo))
    moduli = [modulus] * len(characters.orders)
    return compose(_embedded(rows, orders, modulus), characters.vectors.T, moduli)


def howell(rows: Rows, orders: Sequence[int]) -> Array:
    """The Howell form: generators that depend only on the subgroup that the rows generate.

    Each leading entry is the least divisor of its order that the subgroup has after so many zeros,
    and the entries above it are below it.

    >>> howell([[2, 3]], (4, 4)).tolist()
    [[2, 1], [0, 2]]
    """
    rest = reduced(rows, orders)
    found, moduli, modulus = rest[:0], np.array(orders, dtype=rest.dtype), lcm(*orders)
    for column, order in enumerate(orders):
        pivot, least = np.zeros_like(moduli), order
        for row in rest[rest[:, column] != 0]:
            if (entry := int(row[column])) % least:
                common = gcd(least, entry)
                times = pow(entry // common, -1, least // common)
                kept = (common - times * entry) // least % modulus
                pivot, least = (kept * pivot + times * row) % moduli, common
        if least < order:
            found, rest = (m - m[:, column, None] // least * pivot for m in (found, rest))
            found = np.vstack([found, pivot]) % moduli
            rest = np.vstack([rest, order // least * pivot]) % moduli
            rest = rest[(rest != 0).any(axis=1)]
    return found


def canonical(rows: Rows, orders: Sequence[int]) -> Basis:
    """A basis that depends only on the subgroup: its Howell form, if those rows are independent."""
    form = howell(rows, orders)
    basis = Basis(form, tuple(element_order(row, orders) for row in form.tolist()))
    return basis if prod(basis.orders) == span_order(form, orders) else span(form, orders)


def solve(matrix: Rows, wanted: Rows, target: Sequence[int]) -> list[list[int] | None]:
    """For each wanted element, integers c with c·matrix equal to it, or None.

    >>> solve([[2]], [[4], [3]], (6,))
    [[2], None]
    """
    modulus = lcm(*target)
    diagonal = diagonalise(
        _embedded(matrix, target, modulus), modulus, targets=_embedded(wanted, target, modulus)
    )
    return [None if c is None else c.tolist() for c in diagonal.solutions]


def power(matrix: Rows, exponent: int, orders: Sequence[int]) -> Array:
    """Any whole power of an automorphism.

    >>> power([[2]], -2, (7,)).tolist()
    [[2]]
    """
    identity = list(units(len(orders)))
    if exponent < 0:
        matrix = solved(matrix, identity, orders)
    base, result = reduced(matrix, orders), reduced(identity, orders)
    for bit in f"{abs(exponent):b}":
        result = compose(result, result, orders)
        if bit == "1":
            result = compose(result, base, orders)
    return result


def solved(matrix: Rows, wanted: Rows, target: Sequence[int]) -> list[list[int]]:
    """The same as `solve`, less the elements that have no solution."""
    return [c for c in solve(matrix, wanted, target) if c is not None]
