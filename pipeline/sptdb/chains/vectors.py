"""Pauli operators as vectors: their powers site by site, then by qudit, X before Z."""

from collections.abc import Sequence
from math import lcm, prod

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Pauli


def orders(group: Orders, sites: range) -> Orders:
    return tuple(n for n in group for _ in "XZ") * len(sites)


def of(group: Orders, operators: Sequence[Pauli], sites: range) -> Array:
    """A row for each operator's part on these sites."""
    shape = (len(operators), len(sites), len(group), 2)
    vectors = np.zeros(shape, dtype=modular.wide_dtype(lcm(*group)))
    for vector, operator in zip(vectors, operators, strict=True):
        for (site, i), pair in operator.powers.items():
            if site in sites:
                vector[site - sites.start, i] = pair
    return vectors.reshape(len(operators), prod(shape[1:]))


def duals(group: Orders, operators: Sequence[Pauli], sites: range) -> Array:
    """vector(P) · dual(Q) is their commutator, in units of one turn over the group's exponent."""
    vectors, exponent = of(group, operators, sites), lcm(*group)
    swapped = np.empty_like(vectors)
    swapped[:, 0::2], swapped[:, 1::2] = -vectors[:, 1::2], vectors[:, 0::2]
    units = np.array([exponent // n for n in orders(group, sites)], dtype=swapped.dtype)
    return np.asarray(swapped * units)


def operator(group: Orders, vector: Sequence[int], sites: range) -> Pauli:
    places = ((x, i) for x in sites for i in range(len(group)))
    pairs = zip(map(int, vector[0::2]), map(int, vector[1::2]), strict=True)
    return Pauli(group, dict(zip(places, pairs, strict=True))) ** 1


def products(
    group: Orders, factors: Sequence[Pauli], wanted: Sequence[Pauli], sites: range
) -> list[list[int]] | None:
    """For each wanted operator, powers of the factors whose product is it on these sites."""
    rows, targets = of(group, factors, sites), of(group, wanted, sites)
    counts = modular.solved(rows, targets, orders(group, sites))
    return counts if len(counts) == len(wanted) else None
