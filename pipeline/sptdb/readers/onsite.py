"""How the group acts on the sites of a state."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders
from sptdb.detection import onsite
from sptdb.detection.chain import State
from sptdb.errors import BadInput, quoted
from sptdb.readers.states import arrays

_MEANINGS = {
    "shift": "g_i acts as the shift X_i",
    "clock": "g_i acts as the clock Z_i",
    "spin": "rotations by π about x and z",
    "spin-x": "rotation by π about x",
    "spin-z": "rotation by π about z",
}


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
