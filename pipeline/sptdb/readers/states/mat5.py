"""The variables in a .mat file of version 5 to 7, checked before SciPy reads them.

SciPy alone is not enough. whosmat does not look inside a cell array, where an MPS is kept, and
loadmat believes every size and type: one wrong bit makes it ask for gigabytes, or crash Python.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import IO, Any

from sptdb.errors import BadInput, quoted
from sptdb.readers.states.sizes import Shape, Variable, require_small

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


def fault(kind: str, shape: Shape) -> str:
    if kind == "cell":
        return "" if len(shape) == 2 and 1 in shape else "its cells are not in one row or column"
    return "" if kind.startswith(_NUMERIC) else _FAULTS.get(kind, "it is not an array of numbers")


def require_numbers(kind: str, name: str) -> None:
    if not kind.startswith(_NUMERIC):
        raise BadInput(f"a cell of {name} is not a full array of numbers")


def in_file(path: Path) -> dict[str, Variable]:
    with _reading(path), path.open("rb") as file:
        return dict(_elements(file, path))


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
    """One variable, which SciPy is given alone."""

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
                    require_numbers(inner, name)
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
            yield name, Variable(shape, element.load, fault(kind, shape), cells)
