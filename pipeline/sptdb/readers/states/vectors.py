"""A state vector, as exact diagonalisation gives it, split into an open chain."""

from collections.abc import Sequence
from math import log, prod

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection.chain import Site, State
from sptdb.errors import BadInput, option
from sptdb.limits import MAX_VECTOR_ENTRIES

# Of the largest Schmidt value. A smaller one has a weight that double precision cannot hold.
_NEGLIGIBLE = 1e-8
_MOST_TENSOR_AXES = 4  # of a stack of tensors


def is_vector(shape: Sequence[int]) -> bool:
    """Whether this is a flat vector, a row, a column, or an array with an axis for each site."""
    return len(shape) == 1 or (len(shape) == 2 and 1 in shape) or len(shape) > _MOST_TENSOR_AXES


def require_short(shape: Sequence[int]) -> None:
    if prod(shape) > MAX_VECTOR_ENTRIES:
        raise BadInput(f"the state vector is past the limit of {MAX_VECTOR_ENTRIES:,} entries")


def from_vector(vector: Array, finite: bool | None, dimensions: Sequence[int]) -> State:
    """A flat vector's sites have the first of `dimensions` that fits, and the first is slowest."""
    if finite is False:
        raise BadInput(f"a state vector is a finite chain: leave out {option('finite', False)}")
    if vector.ndim > 2:
        return split(vector, [n for n in vector.shape if n > 1])
    sizes = _site_dimensions(vector.size, dimensions)
    reading = (
        f"The vector was read as {len(sizes)} sites of dimension {sizes[0]}, with the first site "
        "slowest, as in kron(first, second, ...). The opposite order would give the mirror image."
    )
    return split(vector, sizes, (reading,))


def _site_dimensions(length: int, dimensions: Sequence[int]) -> list[int]:
    tried = list(dict.fromkeys(d for d in dimensions if d > 1))
    for dimension in tried:
        if length > 1 and dimension ** (count := round(log(length, dimension))) == length:
            return [dimension] * count
    unlike = f"is no power of {' or '.join(map(str, tried))}" if tried else "does not fix its sites"
    raise BadInput(
        f"the state vector's length, {length:,}, {unlike}: give it in the full basis, not in one "
        f"symmetry sector, and give {option('onsite')} or reshape it to an axis for each site"
    )


def split(vector: Array, sizes: Sequence[int], warnings: tuple[str, ...] = ()) -> State:
    if not (largest := np.abs(vector).max()):
        raise BadInput("the state vector is zero")
    rest, tensors = vector.reshape(1, -1) / largest, []
    for size in sizes[:-1]:
        left, values, right = _svd(rest.reshape(len(rest) * size, -1))
        kept = values > _NEGLIGIBLE * values[0]
        tensors.append(left[:, kept].reshape(len(rest), size, -1))
        rest = values[kept, None] * right[kept]
    tensors.append(rest[:, :, None])
    return State(tensors, True, [Site(a.shape[1]) for a in tensors], warnings=warnings)


def _svd(matrix: Array) -> Sequence[Array]:
    try:
        return np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:  # the fast driver can fail on degenerate values
        import scipy.linalg

        return list(scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd"))
