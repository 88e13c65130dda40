"""Pauli operators of one site, on arrays with an axis for each of its qudits."""

from collections.abc import Iterable
from math import prod

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Pauli
from sptdb.errors import CheckFailed
from sptdb.limits import MAX_EDGE_STATES, whole_number


def applied(operator: Pauli, state: Array) -> Array:
    """Any axes after those of the qudits are left alone."""
    phases = np.full((1,) * state.ndim, np.exp(2j * np.pi * float(operator.phase)))
    for (_, i), (_, z) in operator.powers.items():
        if z:
            clock = np.exp(2j * np.pi * (np.arange(n := operator.group[i]) * z % n) / n)
            phases = phases * clock.reshape(n, *[1] * (state.ndim - i - 1))
    state = state * phases
    for (_, i), (x, _) in operator.powers.items():
        if x:
            state = np.roll(state, x, axis=i)
    return np.asarray(state)


def checked_states(group: Orders) -> int:
    return whole_number("a site's dimension, for matrices,", prod(group), 1, MAX_EDGE_STATES)


def matrix(operator: Pauli) -> Array:
    states = checked_states(operator.group)
    return tidied(applied(operator, np.eye(states).reshape(*operator.group, -1))).reshape(
        states, -1
    )


def fixed_state(group: Orders, stabilizers: Iterable[Pauli]) -> Array:
    """The one state that they all fix, with norm 1 and its first amplitude positive."""
    state = np.asarray(np.random.default_rng(0).normal(size=group), dtype=complex)
    for each in stabilizers:
        state = sum((applied(each**k, state) for k in range(1, each.order)), state) / each.order
    if (largest := abs(state).max()) < 1e-9:
        raise CheckFailed("the stabilizers of a site fix no state")
    # Every amplitude of a stabilizer state is 0 or has the same size.
    state[abs(state) < largest / 2] = 0
    state /= state.ravel()[np.flatnonzero(state)[0]]
    return np.asarray(state / np.linalg.norm(state))


def tidied(array: Array) -> Array:
    """Without the rounding errors in its zeros."""
    for part in (array.real, array.imag):
        part[abs(part) < 1e-13] = 0
    return array
