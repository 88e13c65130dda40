"""TeNPy's states, as objects or as the HDF5 that it saves. TeNPy itself is never imported."""

from collections.abc import Mapping
from typing import Any

from sptdb.detection.chain import State
from sptdb.errors import BadInput, CannotTell, quoted
from sptdb.readers.states.hdf5 import is_group
from sptdb.readers.states.sizes import reading
from sptdb.readers.states.tenpy.mps import read_mps
from sptdb.readers.states.tenpy.results import Found, choices, find_states, is_state, parameters
from sptdb.readers.states.tenpy.saved import identity, load
from sptdb.readers.states.variables import listed, several_states


def is_tenpy(source: Any) -> bool:
    """Whether it is one of TeNPy's states, or a simulation's results or other dict with one."""
    if isinstance(source, Mapping):
        return "simulation_parameters" in source or any(map(is_state, source.values()))
    return is_state(source)


def keys_in(source: Any) -> list[str]:
    with reading("cannot read the object as TeNPy's MPS"):
        return [each.path.lstrip("/") for each in choices(source)]


def from_object(source: Any, key: str | None = None) -> State:
    with reading("cannot read the object as TeNPy's MPS"):
        found = choices(source)
        if not found:
            raise BadInput("the results hold no state: run the simulation with save_psi=True")
        keys = [each.path.lstrip("/") for each in found]
        if key is None and len(found) > 1:
            raise several_states("the dict", keys)
        if key not in (None, *keys):
            raise BadInput(f"the dict has no state {quoted(key)}: it holds {listed(keys)}")
        return _read(found[0 if key is None else keys.index(key)])


def states_in(file: Any) -> list[str]:
    """The paths in an HDF5 file of the distinct states that a user could mean."""
    with reading(f"cannot read {file.file.filename} as TeNPy's MPS"):
        return [each.path for each in choices(load(file["."]))]


def parameters_of(source: Any, key: str | None) -> dict[str, float | str]:
    """Of the model of a dict's or an HDF5 file's state, if they were saved beside it."""
    with reading("cannot read the parameters of TeNPy's model"):
        found = choices(load(source["."]) if is_group(source) else source)
        meant = [each for each in found if not key or f"/{key.strip('/')}/" in f"{each.path}/"]
        return parameters(meant[0]) if len(meant) == 1 else {}


def read_node(node: Any) -> State:
    """The state in an HDF5 group, in the light of what is saved beside it."""
    with reading(f"cannot read {node.name} in {node.file.filename} as TeNPy's MPS"):
        psi = load(node)
        if not is_state(psi):
            return from_object(psi)
        found = [
            each for each in find_states(load(node.file["/"])) if identity(each.psi) == node.id
        ]
        return _read(found[0] if found else Found(node.name, psi))


def _read(found: Found) -> State:
    if found.refusal:
        raise CannotTell(found.refusal)
    return read_mps(found.psi, found.beside, found.doubts)
