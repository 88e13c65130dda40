"""Whatever is handed to `identify`. A file is known by its contents, not by its name."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Word
from sptdb.detection import onsite
from sptdb.detection.chain import State
from sptdb.errors import BadInput, quoted
from sptdb.readers.states import arrays, tenpy
from sptdb.readers.text.operators import read_word
from sptdb.readers.text.toml import opening, read_toml, texts

_CHAIN_KEYS = ("group", "rank", "stabilizers", "profiles", "ranks", "orders", "translation", "cell")
_MEANINGS = {
    "shift": "g_i acts as the shift X_i",
    "clock": "g_i acts as the clock Z_i",
    "spin": "rotations by π about x and z",
    "spin-x": "rotation by π about x",
    "spin-z": "rotation by π about z",
}


def read_source(source: Any, finite: bool | None) -> State | Mapping[str, Any]:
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


def read_terms(chain: Mapping[str, Any], group: Orders) -> list[Word]:
    if not (terms := texts(chain.get("stabilizers", []), "stabilizers")):
        raise BadInput('the chain has no terms: list them, as in stabilizers = ["Z[-1] X[0] Z[1]"]')
    return [read_word(term, group, f"stabilizer {n}") for n, term in enumerate(terms, 1)]


def read_onsite(given: Any, state: State, group: Orders) -> tuple[Sequence[Array], str]:
    """The unitary of each factor of G, and what they are in words."""
    if given is None and state.unitaries:
        return state.unitaries, "the U1, U2, ... of the state"
    if given is None and state.sites[0].is_spin and group == (2, 2):
        given = "spin"
    elif given is None and tuple(c.modulus for c in state.sites[0].charges) == group:
        clocks = [
            np.diag(np.exp(2j * np.pi * np.array(q) / n)) for _, n, q in state.sites[0].charges
        ]
        return clocks, "the charges that TeNPy conserves"
    name = "shift" if given is None else given
    if isinstance(name, str) and name.lower() in _MEANINGS:
        return onsite.named(name.lower(), group, state.tensors[0].shape[1]), _MEANINGS[name.lower()]
    if isinstance(given, str | os.PathLike) and Path(given).expanduser().is_file():
        return arrays.unitaries_in(arrays.read_npz(Path(given).expanduser())), str(given)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise BadInput(
            f"no on-site action {quoted(given)}: choose from {', '.join(_MEANINGS)}, "
            "or name an .npz file with U1, U2, ..."
        )
    return [arrays.numbers(u, f"U{i}", 2) for i, u in enumerate(given, 1)], "the unitaries given"
