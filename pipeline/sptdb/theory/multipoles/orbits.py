"""Phases up to relabelling G. An automorphism φ sends θ to θ(φ·, φ·), alike at every rank."""

from math import lcm, prod

import numpy as np

from sptdb.algebra.automorphisms import Matrix, elementary, generators, then
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders
from sptdb.errors import CheckFailed
from sptdb.theory.forms import Label, sparse
from sptdb.theory.multipoles.bulk import edge_degeneracies, image_indices, labels_at, phase_orders
from sptdb.theory.multipoles.isomorphism import relabel
from sptdb.theory.multipoles.labels import label_orders, unit_labels

_CHUNK = 1 << 14


def relabelled(group: Orders, rank: int, label: Label, automorphism: Matrix) -> Label:
    return relabel(group, rank, label, list(map(sparse, automorphism)), group)


def _on_labels(group: Orders, rank: int, with_powers: bool = False) -> dict[Matrix, list[Label]]:
    """Generators of Aut(G), each with its images of the generating phases."""
    return {
        matrix: [relabelled(group, rank, unit, matrix) for unit in unit_labels(group, rank)]
        for matrix in generators(group, lcm(*label_orders(group, rank)), with_powers)
    }


def _moved(indices: Array, images: list[Label], orders: Orders) -> Array:
    chunks = np.split(indices, range(_CHUNK, len(indices), _CHUNK))
    moved = [image_indices(labels_at(orders, chunk), images, orders) for chunk in chunks]
    return np.concatenate(moved).astype(np.int32)


def representatives(group: Orders, rank: int) -> Array:
    """For each phase, by index, the index of the least label in its orbit.

    >>> representatives((5,), 1).tolist()
    [0, 1, 2, 2, 1]
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    orders = label_orders(group, rank)
    everything = np.arange(prod(orders))
    count, orbit = len(everything), everything.astype(np.int32)
    # One generator at a time, so that memory does not grow with their number.
    for images in _on_labels(group, rank).values():
        edges = (orbit, orbit[_moved(everything, images, orders)])
        graph = csr_array((np.ones(len(orbit), dtype=bool), edges), shape=(count, count))
        count, merged = connected_components(graph, directed=False)
        orbit = merged[orbit]
    least = np.full(count, len(orbit), dtype=np.int32)
    np.minimum.at(least, orbit, everything.astype(np.int32))
    return np.asarray(least[orbit])


def orbit_table(group: Orders, rank: int) -> Array:
    """A row for each orbit: its size, order and edge degeneracy, then its least label."""
    orders = label_orders(group, rank)
    indices, sizes = np.unique(representatives(group, rank), return_counts=True)
    labels = labels_at(orders, indices.astype(np.int64))
    degeneracies = edge_degeneracies(group, rank, labels)
    return np.vstack([sizes, phase_orders(labels, orders), degeneracies, labels]).T


def equivalence(group: Orders, rank: int, start: Label, goal: Label) -> Matrix | None:
    """An automorphism that turns one label into the other, by breadth-first search."""
    orders = label_orders(group, rank)
    moves = list(_on_labels(group, rank, with_powers=True).items())
    first, last = (int(np.ravel_multi_index((0, *label), (1, *orders))) for label in (start, goal))
    parent, move = np.full((2, prod(orders)), -1, dtype=np.int32)
    parent[first], frontier = first, np.array([first])
    while len(frontier) and parent[last] < 0:
        reached = [frontier[:0]]
        for number, (_, images) in enumerate(moves):
            moved = _moved(frontier, images, orders)
            new = parent[moved] < 0
            parent[moved[new]], move[moved[new]] = frontier[new], number
            reached.append(moved[new])
        frontier = np.concatenate(reached)
    if parent[last] < 0:
        return None
    automorphism = elementary(group, 0, 0, 1)
    while last != first:
        automorphism, last = then(automorphism, moves[move[last]][0], group), parent[last]
    if relabelled(group, rank, start, automorphism) != goal:
        raise CheckFailed(f"the automorphism found from the label {start} does not lead to {goal}")
    return automorphism
