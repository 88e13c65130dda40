"""Matrix product states from arrays and .npz files. Nothing is ever unpickled."""

import re
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection.chain import Site, State
from sptdb.errors import BadInput, option, quoted

_LOOKS_FINITE = 5


def numbers(value: Any, name: str, axes: int) -> Array:
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise BadInput(f"{name} is not a rectangular array") from error
    if array.dtype.kind not in "biufc":
        raise BadInput(f"{name} is not an array of numbers")
    if array.ndim != axes or not array.size:
        wanted = "(left, physical, right)" if axes == 3 else "that of a square matrix"
        raise BadInput(f"{name} has shape {array.shape}, not {wanted}")
    if not np.isfinite(array).all():
        raise BadInput(f"{name} holds a NaN or an infinity")
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def checked_tensors(given: Sequence[Any], finite: bool | None) -> list[Array]:
    tensors = [numbers(tensor, f"A{x}", 3) for x, tensor in enumerate(given)]
    if not tensors:
        raise BadInput("the state has no tensors: name them A0, A1, ...")
    for x, tensor in enumerate(tensors):
        after = (x + 1) % len(tensors)
        if tensor.shape[2] != len(tensors[after]):
            raise BadInput(
                f"A{x} of shape {tensor.shape} does not join A{after} of shape "
                f"{tensors[after].shape}: the axes are (left, physical, right)"
            )
    if finite and len(tensors[0]) != 1:
        raise BadInput("an open chain's first and last bonds must have dimension 1")
    # Repeated as a unit cell, an open chain would be trivial whatever its bulk is.
    ends_open = len(tensors[0]) == 1 and any(len(tensor) > 1 for tensor in tensors)
    if finite is None and ends_open and len(tensors) >= _LOOKS_FINITE:
        raise BadInput(
            f"the tensors look like an open chain: "
            f"give {option('finite', True)}, or {option('finite', False)}"
        )
    return tensors


def from_arrays(given: Any, finite: bool | None) -> State:
    """One tensor, a sequence of them, or a mapping with the keys of an .npz file."""
    unitaries: list[Array] = []
    if isinstance(given, Mapping):
        unitaries = unitaries_in(given)
        flags = [given[key] for key in given if str(key).lower() == "finite"]
        if flags and finite is None:
            flag = np.asarray(flags[0])
            if flag.size != 1 or flag.item() not in (0, 1):
                raise BadInput(f"finite must be True or False, not {quoted(flags[0])}")
            finite = bool(flag.item())
        given = _numbered(given, "A", 0)
    elif not isinstance(given, Sequence | np.ndarray) or getattr(given, "ndim", 1) == 0:
        raise BadInput(f"cannot identify {quoted(given)}: give a file, a model or an MPS")
    elif len(given) and _depth(given[0]) < 3:
        given = [given]
    tensors = checked_tensors(given, finite)
    return State(tensors, bool(finite), [Site(a.shape[1]) for a in tensors], unitaries=unitaries)


def _depth(value: Any) -> int:
    if isinstance(value, list | tuple):
        return 1 + (_depth(value[0]) if value else 0)
    return int(np.ndim(value))


def unitaries_in(arrays: Mapping[str, Any]) -> list[Array]:
    return [numbers(u, f"U{i}", 2) for i, u in enumerate(_numbered(arrays, "U", 1), 1)]


def _numbered(arrays: Mapping[str, Any], letter: str, first: int) -> list[Any]:
    pattern = re.compile(rf"{letter}_?([0-9]{{0,9}})", re.IGNORECASE)
    matches = filter(None, (pattern.fullmatch(str(key)) for key in arrays))
    found = sorted((int(match[1] or first), match[0]) for match in matches)
    for expected, (number, key) in enumerate(found, first):
        if number != expected:
            raise BadInput(
                f"{key} stands where {letter}{expected} should: "
                f"number them {letter}{first}, {letter}{first + 1}, ... without gaps"
            )
    return [arrays[key] for _, key in found]


def read_npz(path: Path) -> dict[str, Array]:
    arrays, key = {}, "its contents"
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
            # numpy acts on an array's header before its checksum is reached, if it ever is.
            if damaged := zipfile.ZipFile(file).testzip():
                raise BadInput(f"{path} is damaged: {quoted(damaged)} fails its checksum")
            for key in archive:
                if re.fullmatch(r"[AU]_?[0-9]*|finite", key, re.IGNORECASE):
                    arrays[key] = archive[key]
    except BadInput:
        raise
    except (ValueError, OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        pickled = "pickle" in str(error)
        cause = "it is pickled; save each tensor as its own array of numbers" if pickled else error
        raise BadInput(f"cannot read {key} from {path}: {cause}") from error
    return arrays
