"""How the group acts on the sites of a state."""

import os
from collections.abc import Iterable
from math import prod
from typing import Any

from sptdb.algebra.groups import Orders
from sptdb.detection import onsite
from sptdb.detection.chain import State
from sptdb.errors import BadInput, quoted
from sptdb.files import user_path
from sptdb.readers.states import arrays, npz


def read_onsite(given: Any, state: State, group: Orders) -> onsite.SiteAction:
    is_named = isinstance(given, str) and plain_name(given) in onsite.NAMES
    if (given is None or is_named) and prod(group) == 1:
        return onsite.trivial(group)
    if given is None and state.unitaries:
        return onsite.explicit(state.unitaries, onsite.STORED)
    if given is None:
        return onsite.default(group, state)
    if is_named:
        return onsite.named(plain_name(given), group, state)
    if isinstance(given, str | os.PathLike) and (path := user_path(given)).is_file():
        return onsite.explicit(arrays.unitaries_in(npz.read_npz(path)), str(given))
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise BadInput(
            f"no on-site action {quoted(given)}: choose from {', '.join(onsite.NAMES)}, "
            "or name an .npz file with U1, U2, ..."
        )
    unitaries = [arrays.numbers(u, f"U{i}", 2) for i, u in enumerate(given, 1)]
    return onsite.explicit(unitaries, "the unitaries given")


def plain_name(text: str) -> str:
    return text.strip().lower().replace("_", "-")


def site_dimensions(given: Any, group: Orders, block: int) -> tuple[int, ...]:
    """For a state vector, which does not say its sites: the likely dimensions, best first."""
    small = (2, 3, 5, 7)
    if given is None or (isinstance(given, str) and plain_name(given) in ("shift", "clock")):
        spread = group[:1] if len(group) == block and len(set(group)) == 1 else ()
        return tuple(n for n in (*spread, prod(group), *small) if n > 1)
    if isinstance(given, str) and plain_name(given) in onsite.NAMES:
        return small
    unitaries = read_onsite(given, State((), True, ()), group).on(())
    size = len(unitaries[0]) if unitaries else 0
    return (*(n for n in small if n**block == size), size)
