"""Whatever is handed to `identify`. A file is known by its contents, not by its name."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sptdb.detection.chain import State
from sptdb.errors import BadInput
from sptdb.readers.states import arrays, tenpy
from sptdb.readers.text.toml import opening, read_toml

_CHAIN_KEYS = (
    "group",
    "rank",
    "stabilizers",
    "profiles",
    "ranks",
    "orders",
    "translation",
    "cell",
    "onsite",
    "block",
)


def read_source(
    source: Any, finite: bool | None, key: str | None = None, dimensions: Sequence[int] = ()
) -> State | Mapping[str, Any]:
    """An MPS, or the keys of a stabilizer chain."""
    if isinstance(source, str | os.PathLike):
        return _read_file(Path(source).expanduser(), finite)
    if isinstance(source, Mapping) and "stabilizers" in source:
        return source
    if isinstance(source, list | tuple) and source and isinstance(source[0], str):
        return {"stabilizers": source}
    if hasattr(source, "get_B"):
        return _agreeing(tenpy.from_object(source), finite)
    return arrays.from_arrays(source, finite)


def _agreeing(state: State, finite: bool | None) -> State:
    if finite not in (None, state.finite):
        raise BadInput(f"TeNPy says that this MPS is {'' if state.finite else 'in'}finite")
    return state


def _read_file(path: Path, finite: bool | None) -> State | Mapping[str, Any]:
    start, suffix = opening(path, 8), path.suffix.lower()
    if start.startswith((b"\x80", b"\x1f\x8b")) or suffix in (".pkl", ".pklz", ".pickle"):
        raise BadInput(
            f"{path} looks like a pickle, which can run code and is never opened; if you trust it, "
            "convert it: from tenpy.tools.hdf5_io import load, save; save(load('a.pkl'), 'a.h5')"
        )
    if start.startswith(b"\x93NUMPY"):
        raise BadInput(f"{path} is a lone array: save it with numpy.savez('state.npz', A0=tensor)")
    if start.startswith(b"\x89HDF") or (suffix in (".h5", ".hdf5") and not start.startswith(b"PK")):
        return _agreeing(tenpy.read_hdf5(path), finite)
    if start.startswith(b"PK\x03\x04") or suffix == ".npz":
        return arrays.from_arrays(arrays.read_npz(path), finite)
    return read_toml(path, _CHAIN_KEYS)
