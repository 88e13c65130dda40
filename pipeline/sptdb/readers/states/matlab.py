"""States in MATLAB's .mat files: versions 5 to 7, and 7.3, which is HDF5."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sptdb.detection.chain import State
from sptdb.errors import BadInput
from sptdb.limits import MIN_FINITE_SITES
from sptdb.readers.states import arrays, hdf5, mat5, vectors
from sptdb.readers.states.sizes import Variable, require_small
from sptdb.readers.states.variables import Variables


def _state(
    values: Sequence[Any], names: Sequence[str], finite: bool | None, dimensions: Sequence[int]
) -> State:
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
        is_product = array.ndim == 2 and len(array) == 1 and array.size in dimensions
        return arrays.from_array(
            array[:, :, None] if is_product else array, name, finite, dimensions
        )
    # MATLAB drops a last axis of length 1, so two axes are (left, physical), except that an open
    # chain may start with (physical, right).
    if finite is None and len(tensors) >= MIN_FINITE_SITES and tensors[-1].ndim == 2:
        finite = True
    for x, tensor in enumerate(tensors):
        starts_chain = x == 0 and tensor.shape[1] == len(tensors[1])
        if tensor.ndim == 2 and not starts_chain:
            if x < len(tensors) - 1 and len(tensors[x + 1]) > 1 and vectors.is_vector(tensor.shape):
                raise BadInput(f"{names[x]} is a vector: multiply Schmidt values into the tensors")
            tensors[x] = tensor[:, :, None]
    return arrays.from_tensors(tensors, finite, names)


@contextmanager
def opened(path: Path, is_hdf5: bool) -> Iterator[Variables]:
    if is_hdf5:
        with hdf5.opened(path) as file:
            nodes = {node.name[1:]: node for node in hdf5.children(file)}
            named = {name: _in_hdf5(node) for name, node in nodes.items() if name[0] != "#"}
            yield Variables(str(path), named, _state, prefers_ours=False)
    else:
        yield Variables(str(path), mat5.in_file(path), _state, prefers_ours=False)


def _class(node: Any) -> str:
    if "MATLAB_sparse" in node.attrs:
        return "sparse"
    return "empty" if node.attrs.get("MATLAB_empty") else hdf5.attribute(node, "MATLAB_class")


def _in_hdf5(node: Any) -> Variable:
    """Version 7.3 keeps the axes in reverse, and a cell as a reference."""
    kind, shape = _class(node), () if hdf5.is_group(node) else node.shape[::-1]
    if kind != "cell":
        return Variable(shape, lambda: hdf5.values(node).T, mat5.fault(kind, shape))

    def cells() -> Iterator[Any]:
        require_small(node.name, ((1,) for _ in range(node.size)))
        for reference in hdf5.values(node).ravel():
            mat5.require_numbers(_class(cell := node.file[reference]), node.name[1:])
            yield cell

    return Variable(
        shape,
        lambda: [hdf5.values(cell).T for cell in cells()],
        mat5.fault(kind, shape),
        lambda: (cell.shape for cell in cells()),
    )
