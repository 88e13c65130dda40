"""The same state on other tensors: groups of sites split, and the sites of a rung reordered."""

from collections.abc import Sequence

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection.chain import Site
from sptdb.errors import BadInput
from sptdb.limits import MAX_TENSOR_ENTRIES


def _split(tensor: Array, dimension: int) -> tuple[Array, Array]:
    """The first site of a tensor, and the rest. Only rounding errors are cut from the new bond."""
    matrix = tensor.reshape(len(tensor) * dimension, -1)
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    rank = max(1, int(np.sum(values > values[0] * max(matrix.shape) * np.finfo(float).eps)))
    first = (left * values)[:, :rank].reshape(len(tensor), dimension, rank)
    return first, right[:rank].reshape(rank, -1, tensor.shape[-1])


def ungrouped(tensors: Sequence[Array], sites: Sequence[Site]) -> tuple[list[Array], list[Site]]:
    pieces = []
    for tensor, site in zip(tensors, sites, strict=True):
        rest = tensor
        for part in site.parts[:-1]:
            first, rest = _split(rest, part.dimension)
            pieces.append(first)
        pieces.append(rest)
    return pieces, [part for site in sites for part in site.parts]


def reordered(
    tensors: Sequence[Array], sites: Sequence[Site], places: Sequence[int]
) -> tuple[list[Array], list[Site]]:
    """Move each site to its place by swapping neighbours."""
    tensors, sites, places = list(tensors), list(sites), list(places)
    for start in range(1, len(places)):
        x = start
        while x and places[x - 1] > places[x]:
            left, right = tensors[x - 1], tensors[x]
            if left[..., 0].size * right[0].size > MAX_TENSOR_ENTRIES:
                raise BadInput(
                    f"putting the rungs in one order passes the limit of {MAX_TENSOR_ENTRIES:,} "
                    "entries: use order='default'"
                )
            swapped = np.tensordot(left, right, 1).transpose(0, 2, 1, 3)
            tensors[x - 1], tensors[x] = _split(swapped, right.shape[1])
            sites[x - 1], sites[x] = sites[x], sites[x - 1]
            places[x - 1], places[x] = places[x], places[x - 1]
            x -= 1
    return tensors, sites
