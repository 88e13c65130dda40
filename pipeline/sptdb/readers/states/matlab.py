"""MATLAB's .mat files: versions 5 to 7 through SciPy, and 7.3, which is HDF5."""

import io
import struct
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import IO, Any

from sptdb.detection.chain import State
from sptdb.errors import BadInput, quoted
from sptdb.limits import MIN_FINITE_SITES
from sptdb.readers.states import arrays, hdf5, vectors
from sptdb.readers.states.sizes import Shape, Variable, require_small
from sptdb.readers.states.variables import Variables

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15  # types of element
_WIDTHS = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}  # of the numeric types
_CLASSES = {1: "cell", 2: "struct", 4: "char", 5: "sparse"} | dict.fromkeys(range(6, 16), "double")
_OPAQUE = 17  # the class of strings, tables and the like, which have no dimensions
_COMPLEX = 0x800
_START_BYTES = 1024  # enough for a variable's class, dimensions and name
_NUMERIC = ("double", "single", "logical", "int", "uint")
_FAULTS = {
    "struct": "it is a struct; save its fields with save(file, '-struct', name)",
    "sparse": "it is sparse; save full() of it",
}


def _fault(kind: str, shape: Shape) -> str:
    if kind == "cell":
        return "" if len(shape) == 2 and 1 in shape else "its cells are not in one row or column"
    return "" if kind.startswith(_NUMERIC) else _FAULTS.get(kind, "it is not an array of numbers")


def _require_numbers(kind: str, name: str) -> None:
    if not kind.startswith(_NUMERIC):
        raise BadInput(f"a cell of {name} is not a full array of numbers")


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
        with _reading(path), path.open("rb") as file:
            named = dict(_elements(file, path))
        yield Variables(str(path), named, _state, prefers_ours=False)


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
            _require_numbers(_class(cell := node.file[reference]), node.name)
            yield cell

    return Variable(
        shape,
        lambda: [hdf5.values(cell).T for cell in cells()],
        _fault(kind, shape),
        lambda: (cell.shape for cell in cells()),
    )


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except BadInput:
        raise
    except (OSError, ValueError, TypeError, struct.error, zlib.error) as error:
        raise BadInput(f"cannot read {path}, which may be damaged: {quoted(error)}") from error


class _Stream:
    """An element's bytes, inflated only as far as they are read."""

    def __init__(self, data: bytes, order: str, is_compressed: bool) -> None:
        self.order, self.position = order, 0
        self._source = io.BytesIO(data)
        self._inflater = zlib.decompressobj() if is_compressed else None

    def read(self, size: int) -> bytes:
        data = bytearray()
        while len(data) < size:
            if self._inflater is None:
                more = source = self._source.read(size - len(data))
            else:
                source = self._inflater.unconsumed_tail or self._source.read(2**16)
                more = self._inflater.decompress(source, size - len(data))
            if not source and not more:
                raise ValueError("a variable is cut short")
            data += more
        self.position += size
        return bytes(data)

    def tag(self) -> tuple[int, int, int]:
        """The next part's type, its bytes of data, and the bytes that they take with padding."""
        [word] = struct.unpack(self.order + "I", self.read(4))
        if word >> 16:  # up to four bytes share the tag's eight
            return word & 0xFFFF, word >> 16, 4
        [size] = struct.unpack(self.order + "I", self.read(4))
        return word, size, size + -size % 8

    def short_part(self) -> bytes:
        _, size, padded = self.tag()
        if not size <= padded <= _START_BYTES:
            raise ValueError("a variable's header is garbled")
        return self.read(padded)[:size]

    def heading(self) -> tuple[str, str, Shape, int]:
        """A matrix's name, class and shape, and its parts: two if it is complex."""
        element, size, _ = self.tag()
        if element != _MATRIX:
            raise ValueError("a variable's header is garbled")
        if not size:
            return "", "empty", (), 0
        flags, _ = struct.unpack(self.order + "2I", self.short_part())
        sizes = b"" if flags & 0xFF == _OPAQUE else self.short_part()
        shape = struct.unpack(f"{self.order}{len(sizes) // 4}I", sizes)
        name = self.short_part().decode("latin-1")
        return name, _CLASSES.get(flags & 0xFF, "object"), shape, 2 if flags & _COMPLEX else 1

    def skip_numbers(self, shape: Shape, parts: int) -> None:
        for _ in range(parts):
            element, size, padded = self.tag()
            if element not in _WIDTHS or size != prod(shape) * _WIDTHS[element] or size > padded:
                raise ValueError(f"a variable's data do not fit its shape {shape}")
            for start in range(0, padded, 2**20):
                self.read(min(2**20, padded - start))


@dataclass(frozen=True, slots=True)
class _Element:
    """One variable of a file of version 5 to 7.

    SciPy believes every size and type in it, so they are checked first.
    """

    path: Path
    header: bytes
    start: int
    size: int

    def _stream(self, most: int) -> tuple[bytes, _Stream]:
        with self.path.open("rb") as file:
            file.seek(self.start)
            data = file.read(min(self.size, most))
        order = _byte_order(self.header)
        is_compressed = struct.unpack_from(order + "I", data) == (_COMPRESSED,)
        return data, _Stream(data[8:] if is_compressed else data, order, is_compressed)

    def heading(self) -> tuple[str, str, Shape, int]:
        return self._stream(4 * _START_BYTES)[1].heading()

    def shapes(self) -> Iterator[Shape]:
        """Each array's shape, given before its numbers are inflated."""
        with _reading(self.path):
            _, stream = self._stream(self.size)
            name, kind, shape, parts = stream.heading()
            for _ in range(prod(shape) if kind == "cell" else 1):
                if kind == "cell":
                    _, inner, shape, parts = stream.heading()
                    _require_numbers(inner, name)
                yield shape
                stream.skip_numbers(shape, parts)

    def load(self) -> Any:
        import scipy.io

        require_small(str(self.path), self.shapes())
        with _reading(self.path):
            data, stream = self._stream(self.size)
            value = scipy.io.loadmat(io.BytesIO(self.header + data))[stream.heading()[0]]
        return list(value.ravel()) if value.dtype == object else value


def _byte_order(header: bytes) -> str:
    return "<" if header.endswith(b"IM") else ">"


def _elements(file: IO[bytes], path: Path) -> Iterator[tuple[str, Variable]]:
    header, end = file.read(_HEADER_BYTES), path.stat().st_size
    if header[-4:] not in (b"\0\1IM", b"\1\0MI"):
        raise ValueError("its header is garbled")
    while (start := file.tell()) < end:
        _, size = struct.unpack(_byte_order(header) + "2I", file.read(8))
        if file.seek(size, io.SEEK_CUR) > end:
            raise ValueError("it is cut short")
        element = _Element(path, header, start, size + 8)
        name, kind, shape, _ = element.heading()
        cells = element.shapes if kind == "cell" else None
        if name:  # MATLAB's own workspace has none
            yield name, Variable(shape, element.load, _fault(kind, shape), cells)
