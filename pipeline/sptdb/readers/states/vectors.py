"""A state vector, as exact diagonalisation gives it, split into an open chain."""

import re
from collections.abc import Sequence
from dataclasses import replace
from math import log, prod
from pathlib import Path

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection.chain import Site, State
from sptdb.detection.transfer import mirrored
from sptdb.errors import BadInput, option, quoted
from sptdb.limits import MAX_VECTOR_ENTRIES
from sptdb.readers.kinds import NUMBER_LINE
from sptdb.readers.states.sizes import reading
from sptdb.readers.states.told import Told
from sptdb.readers.text.toml import read_text

# Of the largest Schmidt value. A smaller one has a weight that double precision cannot hold.
_NEGLIGIBLE = 1e-8
_MOST_TENSOR_AXES = 4  # of a stack of tensors
_MOST_TEXT_BYTES = 2**27  # 2^22 real entries from numpy.savetxt, or 2^21 complex ones


def is_vector(shape: Sequence[int]) -> bool:
    """Whether this is a flat vector, a row, a column, or an array with an axis for each site."""
    return len(shape) == 1 or (len(shape) == 2 and 1 in shape) or len(shape) > _MOST_TENSOR_AXES


def require_short(shape: Sequence[int]) -> None:
    if prod(shape) > MAX_VECTOR_ENTRIES:
        raise BadInput(f"the state vector is past the limit of {MAX_VECTOR_ENTRIES:,} entries")


def from_vector(vector: Array, told: Told) -> State:
    """A flat vector's sites have the first dimension that fits. Other arrays have an axis each."""
    if told.finite is False:
        raise BadInput(f"a state vector is a finite chain: leave out {option('finite', False)}")
    told.require_no("a state vector", "axes")
    is_flat, sizes = vector.ndim <= 2, [n for n in vector.shape if n > 1]
    first = split(vector, _site_dimensions(vector.size, told.dimensions) if is_flat else sizes)
    last = State(mirrored(first.tensors), True, first.sites[::-1], guess=("site_order", "last"))
    if is_flat and told.site_order is None:
        return replace(first, guess=("site_order", "first"), others=[last])
    return last if told.site_order == "last" else first


def in_text(path: Path) -> Array:
    """One column or one row of numbers, as NumPy, MATLAB, Julia or Fortran writes them."""
    text = read_text(path, _MOST_TEXT_BYTES, ": save the vector with numpy.save")
    text = re.sub(r"[#%].*", "", text)
    first = NUMBER_LINE.search(text)  # what is above it is a header
    header, text = text[: (start := first.start() if first else 0)], text[start:].lower()
    text = re.sub(r'"([^",]*)"', r"\1", text)
    if negative := re.search(r"\([0-9.e+\- ]+\)", text):
        raise BadInput(f"{path} has {quoted(negative[0])}: write a sign in place of the brackets")
    text = re.sub(r"\( *([^(), ]+) *, *([^(), ]+) *\)", r"\1+\2j", text)
    text = re.sub(r" *([-+]) +", r"\1", re.sub(r"(?<=[\d.])im?\b", "j", text))
    rows = re.sub(r"[,;]", " ", text.replace("+-", "-").replace("d", "e")).splitlines()
    with reading(f"cannot read {path} as a state vector, with one number to a line"):
        table = np.loadtxt(rows, complex, ndmin=2)
    if table.shape[1] > 1 and (len(table) > 1 or header.strip()):
        raise BadInput(
            f"{path} has {table.shape[1]} columns, like a CSV table: give one, with a point for "
            "decimals, and write a complex number as 0.5-0.25j"
        )
    # A comma between digits parts two entries only if nothing else does.
    if re.search(r"\d,\d", text) and re.search(r"[\dj)][\s;]+[-+(.\d]", text):
        raise BadInput(f"{path} seems to have decimal commas: write 0.5 for 0,5")
    return table if table.imag.any() else table.real


def _site_dimensions(length: int, dimensions: Sequence[int]) -> list[int]:
    tried = list(dict.fromkeys(d for d in dimensions if d > 1))
    for dimension in tried:
        if length > 1 and dimension ** (count := round(log(length, dimension))) == length:
            return [dimension] * count
    unlike = f"is no power of {' or '.join(map(str, tried))}" if tried else "does not fix its sites"
    raise BadInput(
        f"the state vector's length, {length:,}, {unlike}: lift a symmetry sector to the full "
        "basis, in QuSpin with basis.project_from(vector, sparse=False); for other sites, give "
        f"{option('onsite')} or reshape it to an axis for each site"
    )


def split(vector: Array, sizes: Sequence[int]) -> State:
    if not (largest := np.abs(vector).max()):
        raise BadInput("the state vector is zero")
    rest, tensors = vector.reshape(1, -1) / largest, []
    for size in sizes[:-1]:
        left, values, right = _svd(rest.reshape(len(rest) * size, -1))
        kept = values > _NEGLIGIBLE * values[0]
        tensors.append(left[:, kept].reshape(len(rest), size, -1))
        rest = values[kept, None] * right[kept]
    tensors.append(rest[:, :, None])
    return State(tensors, True, [Site(a.shape[1]) for a in tensors])


def _svd(matrix: Array) -> Sequence[Array]:
    try:
        return np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:  # the fast driver can fail on degenerate values
        import scipy.linalg

        return list(scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd"))
