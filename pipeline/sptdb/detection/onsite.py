"""The unitaries by which G acts on one site."""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import combinations
from math import prod

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders, group_name
from sptdb.detection.transfer import Twist
from sptdb.errors import BadInput, CannotTell, option
from sptdb.theory.symmetry import Symmetry

_TOLERANCE = 1e-4


def named(name: str, group: Orders, dimension: int) -> list[Array]:
    """X_i or Z_i on |n_1 … n_m⟩, or rotations by π about x and z of a spin in the S^z basis."""
    if name.startswith("spin"):
        about = {"x": np.eye(dimension)[::-1], "z": np.diag((-1.0) ** np.arange(dimension))}
        return [about[axis] for axis in name[5:] or "xz"]
    if dimension != prod(group):
        raise BadInput(
            f"a site has dimension {dimension}, not the order of {group_name(group)}, so say how "
            f"the group acts on it: add U1, U2, ... to the file, "
            f"or give {option('onsite')}, such as spin"
        )
    unitaries = []
    for i, n in enumerate(group):
        clock = np.diag(np.exp(2j * np.pi * np.arange(n) / n))
        own = np.roll(np.eye(n), 1, axis=0) if name == "shift" else clock
        unitaries.append(
            np.kron(np.kron(np.eye(prod(group[:i])), own), np.eye(prod(group[i + 1 :])))
        )
    return unitaries


def _phase_between(a: Array, b: Array) -> complex | None:
    phase = complex(np.vdot(b, a) / len(a))
    return phase if abs(a - phase * b).max() < _TOLERANCE < abs(phase) else None


def representation(
    unitaries: Sequence[Array], group: Orders, dimension: int
) -> Callable[[tuple[int, ...]], Array]:
    """The unitary of each element of G, once those of its factors are checked."""
    if len(unitaries) != len(group):
        raise BadInput(
            f"{group_name(group)} needs {len(group)} on-site unitaries, not {len(unitaries)}"
        )
    identity = np.eye(dimension)
    for i, (u, n) in enumerate(zip(unitaries, group, strict=True), 1):
        if u.shape != identity.shape:
            raise BadInput(f"U{i} has shape {u.shape}, but a site has dimension {dimension}")
        if abs(u.conj().T @ u - identity).max() > _TOLERANCE:
            raise BadInput(f"U{i} is not unitary")
        if _phase_between(np.linalg.matrix_power(u, n), identity) is None:
            raise BadInput(f"U{i} does not represent Z{n}: its power {n} is not a phase")
    for (i, u), (j, v) in combinations(enumerate(unitaries, 1), 2):
        if (phase := _phase_between(u @ v, v @ u)) is None:
            raise BadInput(f"U{i} and U{j} do not commute, so they do not represent the group")
        if abs(phase - 1) > _TOLERANCE:
            raise CannotTell(
                f"U{i} and U{j} commute only up to a phase: a Lieb-Schultz-Mattis constraint "
                "forbids a symmetric, translation-invariant, short-range entangled state"
            )

    @cache
    def unitary(element: tuple[int, ...]) -> Array:
        return reduce(np.matmul, map(np.linalg.matrix_power, unitaries, element), identity)

    return unitary


def twists(unitaries: Sequence[Array], symmetry: Symmetry, dimension: int) -> list[Twist]:
    unitary = representation(unitaries, symmetry.group, dimension)

    def twist(p: int) -> Twist:
        return lambda x: unitary(tuple(g)) if any(g := symmetry.at(x + 1)[p]) else None

    return [twist(p) for p in range(len(symmetry.orders))]
