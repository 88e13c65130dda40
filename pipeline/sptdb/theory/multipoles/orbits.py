"""Phases up to relabelling G. An automorphism φ sends θ to θ(φ·, φ·), alike at every rank."""

from math import lcm, prod

import numpy as np

from sptdb.algebra.automorphisms import Matrix, elementary, generators, then
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders
from sptdb.errors import CheckFailed
from sptdb.steps import counted
from sptdb.theory.forms import Label, sparse
from sptdb.theory.multipoles.bulk import edge_degeneracies, image_indices, labels_at, phase_orders
from sptdb.theory.multipoles.isomorphism import relabel
from sptdb.theory.multipoles.labels import coordinates, label_orders, theta_of, unit_labels

_CHUNK = 1 << 14


def relabelled(group: Orders, rank: int, label: Label, automorphism: Matrix) -> Label:
    return relabel(group, rank, label, list(map(sparse, automorphism)), group)


def _on_labels(group: Orders, rank: int, with_powers: bool = False) -> dict[Matrix, list[Label]]:
    """Generators of Aut(G), each with its images of the generating phases."""
    orders, size = label_orders(group, rank), len(group)
    if not orders:
        return {}
    modulus = lcm(*orders)
    thetas = [theta_of(group, rank, unit).scaled(modulus) for unit in unit_labels(group, rank)]
    # columns[p, a, i, j] is θ_ij(a, r) of generator p, on which φ acts as φ θ φᵀ.
    columns = np.reshape(thetas, (-1, size, rank + 1, size, rank + 1))[..., rank].swapaxes(1, 2)
    i, j, a, _ = np.array(coordinates(group, rank)).T
    images = {}
    for matrix in generators(group, modulus, with_powers):
        phi = np.array([[entry % modulus for entry in row] for row in matrix])
        moved = phi @ columns % modulus @ phi.T % modulus
        images[matrix] = list(map(tuple, (moved[:, a, i - 1, j - 1] * orders // modulus).tolist()))
    return images


def _moved(indices: Array, images: list[Label], orders: Orders) -> Array:
    chunks = np.split(indices, range(_CHUNK, len(indices), _CHUNK))
    moved = [image_indices(labels_at(orders, chunk), images, orders) for chunk in chunks]
    return np.concatenate(moved).astype(np.int32)


def representatives(group: Orders, rank: int) -> Array:
    """For each phase, by index, the index of the least label in its orbit.

    >>> representatives((5,), 1).tolist()
    [0, 1, 2, 2, 1]
    """
    orders = label_orders(group, rank)
    everything = np.arange(prod(orders))
    least = everything.astype(np.int32)
    # One generator at a time, so that memory does not grow with their number.
    for images in counted("automorphisms", _on_labels(group, rank).values()):
        least = _joined(least, least, least[_moved(everything, images, orders)])
    return least


def _joined(least: Array, left: Array, right: Array) -> Array:
    """Union-find on arrays: merge the class whose least member is left[n] with that of right[n]."""
    while (apart := left != right).any():
        left, right = left[apart], right[apart]
        np.minimum.at(least, np.maximum(left, right), np.minimum(left, right))
        while ((lower := least.take(least)) != least).any():
            least = lower
        left, right = least.take(left), least.take(right)
    return least


def leaders(group: Orders, rank: int) -> Array:
    """A row for each orbit: the index of its least label, and its size."""
    sizes = np.bincount(representatives(group, rank))
    indices = np.flatnonzero(sizes)
    return np.column_stack([indices, sizes[indices]])


def orbit_table(group: Orders, rank: int, some_leaders: Array) -> Array:
    """A row for each of these orbits: its size, order and edge degeneracy, then its least label."""
    orders, (indices, sizes) = label_orders(group, rank), some_leaders.T
    labels = labels_at(orders, indices)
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
        for number, (_, images) in enumerate(counted("automorphisms", moves)):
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
