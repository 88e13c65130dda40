"""Properties of many phases at once.

Labels are arrays of shape (coordinates, phases). A phase's index is its place in the ascending
list of labels. A pair has at most 2^31 listed phases, so Σ order² and every sum here fit in int64.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from math import lcm, prod

import numpy as np

from sptdb.algebra.batch import combination_degeneracies
from sptdb.algebra.batch import labels_at as labels_at
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders
from sptdb.algebra.integers import factorise, part_of
from sptdb.steps import counted
from sptdb.theory.multipoles.labels import label_orders, theta_of, unit_labels
from sptdb.theory.multipoles.properties import generator_mirrors, obstructions, restriction

_SHARED_PHASES = 1 << 16  # a p-part up to this size is tabulated once for all the groups with it


def image_indices(labels: Array, images: Sequence[Sequence[int]], orders: Orders) -> Array:
    """The index of each label's image under the map that sends generator p to images[p]."""
    indices = np.zeros(labels.shape[1], dtype=np.int64)
    for position, order in enumerate(orders):
        entry = np.zeros_like(indices)
        for row, image in zip(labels, images, strict=True):
            if c := image[position]:
                entry += row if c == 1 else c * row
        indices -= entry // order
        indices *= order
        indices += entry
    return indices


def phase_orders(labels: Array, orders: Orders) -> Array:
    exponent = lcm(*orders)
    result = np.ones(labels.shape[1], dtype=np.int64)
    for p, e in factorise(exponent):
        for k in range(e):
            # Does the p-part survive p^k copies?
            survives = np.zeros(labels.shape[1], dtype=bool)
            for row, order in zip(labels, orders, strict=True):
                if (step := part_of(order, p) // p**k) > 1:
                    survives |= row // step * step != row
            result[survives] *= p
    return result


def restricted_indices(group: Orders, rank: int, labels: Array) -> Array:
    images = [restriction(group, rank, unit) for unit in unit_labels(group, rank)]
    return image_indices(labels, images, label_orders(group, rank - 1))


def mirrored_indices(group: Orders, rank: int, labels: Array) -> Array:
    return image_indices(labels, generator_mirrors(group, rank), label_orders(group, rank))


def extend(group: Orders, rank: int, labels: Array) -> Array:
    return np.asarray(~labels[obstructions(group, rank)].any(axis=0))


def edge_degeneracies(group: Orders, rank: int, labels: Array) -> Array:
    """The product over G's p-parts."""
    orders = label_orders(group, rank)
    result = np.ones(labels.shape[1], dtype=np.int64)
    for p, e in factorise(lcm(*orders)):
        # θ cannot see beyond p^e: at rank 0, Z2×Z8 has the same phases as Z2×Z2.
        part = tuple(min(part_of(n, p), p**e) for n in group if n % p == 0)
        part_orders = label_orders(part, rank)
        # The p-component of n/d is n·(d/q)^−1 / q, where q is the p-part of d.
        entries = np.array(
            [
                row * pow(d // q, -1, q) % q if d > q else row
                for row, d in zip(labels, orders, strict=True)
                if (q := part_of(d, p)) > 1
            ]
        )
        if prod(part_orders) <= min(_SHARED_PHASES, labels.shape[1]):
            result *= _tabulated(part, rank)[np.ravel_multi_index(tuple(entries), part_orders)]
        else:
            result *= _primary_degeneracies(part, rank, entries)
    return result


@lru_cache(maxsize=128)
def _tabulated(part: Orders, rank: int) -> Array:
    orders = label_orders(part, rank)
    labels = labels_at(orders, np.arange(prod(orders)))
    return _primary_degeneracies(part, rank, labels).astype(np.int32)


def _primary_degeneracies(part: Orders, rank: int, labels: Array) -> Array:
    modulus = max(part)
    basis = [theta_of(part, rank, unit).scaled(modulus) for unit in unit_labels(part, rank)]
    return combination_degeneracies(np.array(basis), labels, modulus)


def degeneracy_counts(group: Orders, rank: int, among: range | None = None) -> dict[int, int]:
    """How many of a pair's phases have each edge degeneracy, or the share of these indices in that.

    Copies of a phase, as many as a unit, have its degeneracy. So the phases whose last entry is a
    divisor of its order stand for all those whose last entry has that gcd with it.
    """
    orders = label_orders(group, rank)
    among, last = among or range(prod(orders)), orders[-1] if orders else 1
    weights = {1: 1}  # by that gcd, the number of such entries
    for p, e in factorise(last):
        own = {p**k: p ** (e - k) - p ** (e - k) // p for k in range(e + 1)}
        weights = {d * q: m * n for d, m in weights.items() for q, n in own.items()}
    counts: Counter[int] = Counter()
    for start in counted("sets of phases", among[::_SHARED_PHASES]):
        stop = min(start + _SHARED_PHASES, among.stop)
        alike = [np.arange(start + (d - start) % last, stop, last) for d in weights]
        if len(indices := np.concatenate(alike)):
            found = edge_degeneracies(group, rank, labels_at(orders, indices))
            values, places = np.unique(found, return_inverse=True)
            totals = np.zeros(len(values), np.int64)
            np.add.at(totals, places, np.repeat(list(weights.values()), list(map(len, alike))))
            counts.update(dict(zip(values.tolist(), totals.tolist(), strict=True)))
    return dict(sorted(counts.items()))
