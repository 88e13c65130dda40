"""States in MATLAB's .mat files: versions 5 to 7, and 7.3, which is HDF5."""

from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from io import BytesIO
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from sptdb.detection.chain import State
from sptdb.errors import BadInput
from sptdb.limits import MIN_FINITE_SITES
from sptdb.readers.states import arrays, hdf5, vectors
from sptdb.readers.states.sizes import Shape, Variable, reading, require_small
from sptdb.readers.states.told import Told
from sptdb.readers.states.variables import Variables
from sptdb.workers import apart

_NUMERIC = ("double", "single", "logical", "int", "uint")
_FAULTS = {
    "struct": "it is a struct; save its fields with save(file, '-struct', name)",
    "sparse": "it is sparse; save full() of it",
}


def _state(values: Sequence[Any], names: Sequence[str], told: Told) -> State:
    if len(values) == 1 and isinstance(values[0], list):
        values, names = values[0], [f"{names[0]}{{{x + 1}}}" for x in range(len(values[0]))]
    tensors = [arrays.numbers(value, name) for value, name in zip(values, names, strict=True)]
    if len(tensors) == 1:
        [array], [name] = tensors, names
        if array.ndim > 3:
            raise BadInput(
                f"{name} has {array.ndim} axes, and their order is not known: "
                "save a cell array of tensors, or the state vector as a column"
            )
        is_product = array.ndim == 2 and len(array) == 1 and array.size in told.dimensions
        return arrays.from_array(array[:, :, None] if is_product else array, name, told)
    # MATLAB drops a last axis of length 1, so two axes are (left, physical), except that an open
    # chain may start with (physical, right).
    if told.finite is None and len(tensors) >= MIN_FINITE_SITES and tensors[-1].ndim == 2:
        told = replace(told, finite=True)
    for x, tensor in enumerate(tensors):
        starts_chain = x == 0 and tensor.shape[1] == len(tensors[1])
        if tensor.ndim == 2 and not starts_chain:
            if x < len(tensors) - 1 and len(tensors[x + 1]) > 1 and vectors.is_vector(tensor.shape):
                raise BadInput(f"{names[x]} is a vector: multiply Schmidt values into the tensors")
            tensors[x] = tensor[:, :, None]
    return arrays.from_tensors(tensors, told, names)


@contextmanager
def opened_hdf5(path: Path) -> Iterator[Variables]:
    with hdf5.opened(path) as file:
        nodes = {node.name[1:]: node for node in hdf5.children(file)}
        named = {name: _in_hdf5(node) for name, node in nodes.items() if name[0] != "#"}
        yield Variables(str(path), named, _state, prefers_ours=False)


@contextmanager
def opened(path: Path) -> Iterator[Variables]:
    from scipy.io.matlab import varmats_from_mat

    with reading(f"cannot read {path}, which may be damaged"):
        with path.open("rb") as file:
            parts = varmats_from_mat(file)
        named = {name: _in_version_5(name, part) for name, part in parts if name}
        yield Variables(str(path), named, _state, prefers_ours=False)


def _fault(kind: str, shape: Shape) -> str:
    if kind == "cell":
        return "" if len(shape) == 2 and 1 in shape else "its cells are not in one row or column"
    return "" if kind.startswith(_NUMERIC) else _FAULTS.get(kind, "it is not an array of numbers")


def _loadmat(part: BytesIO) -> Any:
    """In a worker, as one wrong bit can make SciPy crash its process."""
    from scipy.io import loadmat

    try:
        return apart(partial(loadmat, part))
    except BrokenExecutor as error:
        raise ValueError("SciPy crashed on it, or ran out of memory") from error


def _in_version_5(name: str, part: BytesIO) -> Variable:
    """From a file of this variable alone. Its cells' sizes are known only once it is loaded."""
    from scipy.io import whosmat

    data = part.getvalue()  # a header of 128 bytes, and then a type and a length
    length = int.from_bytes(data[132:136], "little" if data[126:128] == b"IM" else "big")
    if len(data) < 136 + length:
        raise ValueError("it is cut short")
    try:
        [(_, shape, kind)] = whosmat(part, chars_as_strings=False)
    except TypeError:  # a string, a table or another object has no shape
        shape, kind = (), "object"
    if kind != "cell":
        return Variable(shape, lambda: _loadmat(part)[name], _fault(kind, shape))

    @cache
    def cells() -> list[Any]:
        require_small(name, ((1,) for _ in range(prod(shape))))
        found = list(_loadmat(part)[name].ravel())
        if not all(isinstance(a, np.ndarray) and a.dtype.kind in "biufc" for a in found):
            raise BadInput(f"a cell of {name} is not a full array of numbers")
        return found

    return Variable(shape, cells, _fault(kind, shape), lambda: (a.shape for a in cells()))


def _class(node: Any) -> str:
    if "MATLAB_sparse" in node.attrs:
        return "sparse"
    return "empty" if node.attrs.get("MATLAB_empty") else hdf5.attribute(node, "MATLAB_class")


def _in_hdf5(node: Any) -> Variable:
    """Version 7.3 keeps the axes in reverse, and a cell as a reference."""
    kind, shape = _class(node), () if hdf5.is_group(node) else node.shape[::-1]
    if kind != "cell":
        return Variable(shape, lambda: hdf5.values(node).T, _fault(kind, shape))

    def cells() -> Iterator[Any]:
        require_small(node.name, ((1,) for _ in range(node.size)))
        for reference in hdf5.values(node).ravel():
            if not _class(cell := node.file[reference]).startswith(_NUMERIC):
                raise BadInput(f"a cell of {node.name[1:]} is not a full array of numbers")
            yield cell

    return Variable(
        shape,
        lambda: [hdf5.values(cell).T for cell in cells()],
        _fault(kind, shape),
        lambda: (cell.shape for cell in cells()),
    )
