"""Tensors whose axes are known by their labels, as ITensor and quimb keep them."""

from collections import Counter
from collections.abc import Hashable, Sequence
from math import prod

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.errors import BadInput, option
from sptdb.readers.states.arrays import checked_tensors
from sptdb.readers.states.sizes import require_small

Labels = Sequence[Hashable]


def unshared(labels: Sequence[Labels]) -> list[list[Hashable]]:
    """For each tensor, the labels that join it to no other."""
    uses = Counter(label for own in labels for label in own)
    return [[label for label in own if uses[label] == 1] for own in labels]


def _bonds(labels: Sequence[Labels]) -> list[list[Hashable]]:
    """The labels on the left of each tensor. Those of the first close a ring."""
    bonds = [[label for label in own if label in labels[x - 1]] for x, own in enumerate(labels)]
    if len(labels) < 3:  # two tensors are neighbours only once
        bonds[0] = []
    return bonds


def in_order(
    arrays: Sequence[Array], labels: Sequence[Labels], physical: Labels, finite: bool | None
) -> tuple[list[Array], bool]:
    """The tensors as (left, physical, right), and whether they are a finite chain.

    A ring is a unit cell only if `finite` is False.
    """
    bonds, tensors = _bonds(labels), []
    for x, (array, own) in enumerate(zip(arrays, labels, strict=True)):
        groups = (bonds[x], [physical[x]], bonds[(x + 1) % len(bonds)])
        axes = [own.index(label) for group in groups for label in group]
        rest = [axis for axis in range(array.ndim) if axis not in axes]
        if len(set(axes)) < len(axes) or any(array.shape[axis] > 1 for axis in rest):
            raise BadInput(
                f"tensor {x + 1} has an index that is neither its site's nor shared with one "
                "neighbour: give the MPS of a pure state on a whole chain"
            )
        shape = [prod(array.shape[own.index(label)] for label in group) for group in groups]
        tensors.append(array.transpose(axes + rest).reshape(shape))
    tensors = checked_tensors(tensors, False, [f"tensor {x + 1}" for x in range(len(tensors))])
    if len(tensors[0]) == 1:
        return tensors, True
    return (tensors, False) if finite is False else (_opened(tensors), True)


def _opened(ring: Sequence[Array]) -> list[Array]:
    """The same state as an open chain, which carries the closing bond along its length.

    Repeating a ring would make a different state, in which nothing need cross the closing bond.
    """
    closing = len(ring[0])
    require_small(
        f"the ring, unless read as a unit cell with {option('finite', False)},",
        ((closing, closing, *a.shape) for a in ring),
    )
    identity = np.eye(closing)
    tensors = [
        np.einsum("ij,anb->ianjb", identity, a).reshape(closing * len(a), a.shape[1], -1)
        for a in ring
    ]
    tensors[0] = np.tensordot(identity.reshape(1, -1), tensors[0], 1)
    tensors[-1] = tensors[-1] @ identity.reshape(-1, 1)
    return tensors
