"""The reversals to measure: each a name, with or without an on-site unitary."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from sptdb.detection.onsite import phase_between
from sptdb.detection.reversals import NAMES, Reversal
from sptdb.errors import BadInput, quoted
from sptdb.files import user_path
from sptdb.readers.onsite import plain_name
from sptdb.readers.states import arrays, npz


def named(given: Any) -> list[tuple[str, Any]]:
    """From NAME or NAME:FILE, a list of those, or a dict: each name, and its unitary or None."""
    if given is None or isinstance(given, Mapping):
        return [(plain_name(str(name)), unitary) for name, unitary in (given or {}).items()]
    texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    parts = (text.partition(":") for text in dict.fromkeys(map(str, texts)))
    return [(plain_name(name), file.strip() if colon else None) for name, colon, file in parts]


def read_reversals(given: Any) -> list[Reversal]:
    found: dict[str, Reversal] = {}
    for name, unitary in named(given):
        if name not in NAMES:
            raise BadInput(f"no reversal {quoted(name)}: choose from {', '.join(NAMES)}")
        if name in found:
            raise BadInput(f"give {name} once, since its signs go by its name")
        found[name] = Reversal(name, None if unitary is None else _unitary(name, unitary))
    return list(found.values())


def with_stored(asked: list[Reversal], stored: Mapping[str, Any]) -> list[Reversal]:
    """A source's own reversals: all of them, or those that are asked for by their name alone."""
    own = {reversal.name: reversal for reversal in read_reversals(stored)}
    found = [own.get(each.name, each) if each.unitary is None else each for each in asked]
    return found or list(own.values())


def _unitary(name: str, given: Any) -> Any:
    if isinstance(given, str | os.PathLike):
        is_file = (path := user_path(given)).is_file()
        if not is_file or len(found := arrays.unitaries_in(npz.read_npz(path))) != 1:
            raise BadInput(f"{name} needs an .npz file with one matrix U, not {quoted(given)}")
        [given] = found
    u = arrays.numbers(given, f"the unitary of {name}", 2)
    if u.shape != u.T.shape or abs((phase_between(u @ u.conj().T, np.eye(len(u))) or 0) - 1) > 1e-4:
        raise BadInput(f"the matrix of {name} is not unitary")
    return u
