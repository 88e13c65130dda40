"""Whatever is handed to `identify`, passed to the reader for its kind."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from sptdb.detection.chain import State
from sptdb.errors import BadInput, CannotTell, SptdbError, option, quoted
from sptdb.files import user_path
from sptdb.readers.kinds import kind_of, require_no_other_text
from sptdb.readers.states import arrays, hdf5, itensor, matlab, npz, quimb, tenpy, vectors
from sptdb.readers.states.told import Told
from sptdb.readers.states.variables import Variables, in_hdf5, in_mapping, listed, several_states
from sptdb.readers.symmetry import FILE_KEYS
from sptdb.readers.text.toml import read_toml

_NAMED_ARRAYS = {"npz": npz.in_npz, "matlab": matlab.opened, "matlab-hdf5": matlab.opened_hdf5}


@contextmanager
def _coded() -> Iterator[None]:
    """A refusal with no code of its own gets one of two."""
    try:
        yield
    except (BadInput, CannotTell) as error:
        codes = {BadInput.code: "unreadable", CannotTell.code: "unsupported"}
        error.code = codes.get(error.code, error.code)
        raise


@_coded()
def read_source(
    source: Any,
    finite: bool | None,
    key: str | None = None,
    dimensions: Sequence[int] = (),
    axes: str | None = None,
    site_order: str | None = None,
) -> State | Mapping[str, Any]:
    """An MPS, or the keys of a stabilizer chain. `key` chooses among a file's or dict's states."""
    told = Told(finite, dimensions, axes, site_order)
    if not isinstance(key, str | None):
        raise BadInput(f"{option('key')} must be a name, not {quoted(key)}")
    if isinstance(source, str | os.PathLike):
        return _read_file(user_path(source), told, key)
    if name := open_file_name(source):
        is_hdf5 = hdf5.is_group(source)
        return _read_hdf5(source, told, key) if is_hdf5 else _read_file(Path(name), told, key)
    if isinstance(source, Mapping) and "stabilizers" not in source:
        if not tenpy.is_tenpy(source):
            return in_mapping(source).state(told, key)
        return _agreeing(tenpy.from_object(source, key), told, "TeNPy")
    _require_no_key(key)
    if isinstance(source, list | tuple) and source and isinstance(source[0], str):
        source = {"stabilizers": source}
    if isinstance(source, Mapping):
        told.require_no("a stabilizer chain", "axes", "site_order")
        return source
    if tenpy.is_tenpy(source):
        return _agreeing(tenpy.from_object(source), told, "TeNPy")
    if quimb.is_quimb(source):
        return _agreeing(quimb.from_object(source, told), told, "quimb")
    return arrays.from_object(source, told)


def open_file_name(source: Any) -> str | None:
    """Of what h5py or numpy.load has opened."""
    is_npz = isinstance(source, np.lib.npyio.NpzFile)
    if not (is_npz or hdf5.is_group(source)):
        return None
    if not (source.zip if is_npz else source):
        raise BadInput("this file has been closed: keep it open, or give its name", "unreadable")
    name: str | None = source.zip.filename if is_npz else source.file.filename
    return name


@_coded()
def keys_in(source: Any) -> list[str]:
    """The key of each state in a file or a dict that holds several, and none if it holds one."""
    keys: list[str] = []
    if isinstance(source, str | os.PathLike):
        kind = kind_of(path := user_path(source))
        if kind == "hdf5":
            with hdf5.opened(path) as file:
                keys = keys_in(file)
        elif kind in _NAMED_ARRAYS:
            with _NAMED_ARRAYS[kind](path) as variables:
                keys = variables.states()
    elif open_file_name(source) and hdf5.is_group(source):
        keys = _states_in(source) or in_hdf5(source).states()
    elif isinstance(source, Mapping) and "stabilizers" not in source:
        keys = tenpy.keys_in(source) if tenpy.is_tenpy(source) else in_mapping(source).states()
    return keys if len(keys) > 1 else []


def parameters_in(source: Any, key: str | None) -> dict[str, float | str]:
    """Those of the model that TeNPy saved beside a state. Any other source has none."""
    with suppress(SptdbError):
        if isinstance(source, str | os.PathLike) and kind_of(user_path(source)) == "hdf5":
            with hdf5.opened(user_path(source)) as file:
                return tenpy.parameters_of(file, key)
        if isinstance(source, Mapping) and tenpy.is_tenpy(source):
            return tenpy.parameters_of(source, key)
    return {}


def _require_no_key(key: str | None) -> None:
    if key is not None:
        raise BadInput(f"{option('key')} chooses among named states, and there are none here")


def _agreeing(state: State, told: Told, program: str) -> State:
    if program == "TeNPy":
        told.require_no("tensors with labels", "axes", "site_order")
    if told.finite not in (None, state.finite):
        raise BadInput(f"{program} says that this MPS is {'' if state.finite else 'in'}finite")
    return state


def _read_file(path: Path, told: Told, key: str | None) -> State | Mapping[str, Any]:
    kind = kind_of(path)
    if kind == "hdf5":
        with hdf5.opened(path) as file:
            return _read_hdf5(file, told, key)
    if kind in _NAMED_ARRAYS:
        with _NAMED_ARRAYS[kind](path) as variables:
            return variables.state(told, key)
    _require_no_key(key)
    if kind == "npy":
        return Variables(str(path), {"the array": npz.in_npy(path)}).state(told, "the array")
    if kind == "numbers":
        return arrays.from_array(vectors.in_text(path), str(path), told)
    told.require_no("a stabilizer chain", "axes", "site_order")
    try:
        return read_toml(path, FILE_KEYS)
    except BadInput:
        require_no_other_text(path)
        raise


def _read_hdf5(group: Any, told: Told, key: str | None) -> State:
    names = _states_in(group)
    # An object of ITensor's that is no state is refused by its own name.
    other = next(itensor.objects_in(group), None)
    if not names and other is None:
        return in_hdf5(group).state(told, key)
    if key is None and len(names) > 1:
        raise several_states(group.file.filename, names)
    if key is not None:
        node = group[_named_state(group, names, key)]
    else:
        node = group[names[0] or "."] if names else other
    if itensor.is_itensor(node):
        return _agreeing(itensor.read_node(node, told), told, "ITensor")
    return _agreeing(tenpy.read_node(node), told, "TeNPy")


def _states_in(group: Any) -> list[str]:
    """By their paths from the group."""
    theirs = [
        node.name for node in itensor.objects_in(group) if not itensor.other_than_a_state(node)
    ]
    names = [name.removeprefix(group.name) for name in sorted(theirs)] + tenpy.states_in(group)
    return [name.lstrip("/") for name in names]


def _named_state(file: Any, names: Sequence[str], key: str) -> str:
    node = file.get(key or ".")
    if hdf5.is_group(node) and (itensor.is_itensor(node) or "class" in node.attrs):
        return key or "."
    part = f"/{key.strip('/')}/"
    if len(matches := [name for name in names if part in f"/{name}/"]) == 1:
        return matches[0]
    raise BadInput(
        f"{quoted(key)} is not one state in {file.file.filename}, "
        f"which holds {listed(names) or 'none'}"
    )
