"""The one state that a unit cell describes, however many times it is stored."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection import transfer
from sptdb.detection.gap import facts_of
from sptdb.detection.transfer import Canonical
from sptdb.detection.unit_cells import gauge
from sptdb.detection.unit_cells.gauge import SETTLED, Sweeps
from sptdb.detection.unit_cells.krylov import leading
from sptdb.errors import CannotTell
from sptdb.limits import MAX_CORRELATION_LENGTH

# The overlap lost per correlation length between two copies of a state. Truncation makes them
# differ a little. A tenth of the asymmetry that is tolerated, so that no symmetry tells them apart.
_SAME_STATE = 1e-4
# The weight per site that noise of 1e-5 passes from one copy to another. More may be physics: AKLT
# with few spins ±1 is nearly |000…⟩ stored twice, but is not in its phase.
_NOISE = 1e-10
# Truncation that cuts through the copies passes more, which `doubts` refuses: in iDMRG, up to three
# times the weight of the lightest state.
_LIGHTEST_STATES = 10
_TRUNCATED = 1e-3  # a spectrum that ends above this weight has no tail, so it was not truncated
_MEASURABLE = 1e5  # past this correlation length, the Schmidt values are those of no one state
_SWEEPS = 4  # to tame the gauge, before Arnoldi and after it


def canonical(tensors: Sequence[Array]) -> Canonical:
    """With its correlation length. Of several copies one is kept, and a cat state is refused."""
    sweeps = Sweeps.of(tensors).further(_SWEEPS)
    similar, values = sweeps.similar()
    identity, cell = np.eye(len(values)), len(tensors)
    is_settled = sweeps.change <= SETTLED
    if (left := (1.0, identity) if is_settled else gauge.fixed_point(similar, identity)) is None:
        raise _undecided(inf)
    rest = gauge.deflated(similar, *left)
    length, memory = gauge.decay(rest, len(values), cell)
    # A copy of smaller norm dies out, and its overlap with the state takes twice as long to.
    if length > 2 * MAX_CORRELATION_LENGTH:
        if copy := _one_copy(Sweeps.of(similar), left[0], length):
            return copy
        if length > _MEASURABLE:
            raise _undecided(length)
    if not is_settled:
        backwards = transfer.mirrored(similar)
        if (right := gauge.fixed_point(backwards, np.diag(values**2))) is None:
            raise _undecided(length)
        sweeps = Sweeps(similar, gauge.root(left[1], similar), gauge.root(right[1], similar))
        sweeps = sweeps.further(_SWEEPS)
    state = sweeps.closed()
    if length > 2 * MAX_CORRELATION_LENGTH:
        raise _undecided(length, state)
    if (bond := len(state.values(0))) < len(values):  # what died out is no part of the state
        length, memory = gauge.decay(gauge.deflated(state.tensors, 1.0, np.eye(bond)), bond, cell)
    if length > MAX_CORRELATION_LENGTH:
        raise _undecided(length, state)
    return replace(state, correlation_length=length, memory=memory)


def _figure(length: float) -> str:
    return f"{length:,.0f} sites" if length < 1 / gauge.FORGOTTEN else "infinite"


def _undecided(length: float, state: Canonical | None = None) -> CannotTell:
    evidence = {"correlation_length": length} if length < 1 / gauge.FORGOTTEN else {}
    return CannotTell(
        f"the state is a cat state, or gapless: its correlation length is {_figure(length)}, "
        f"where the limit is {MAX_CORRELATION_LENGTH} sites; DMRG can also fill a spare bond "
        "dimension with copies of a gapped state, so try a smaller one, or another starting state",
        "cat-or-gapless",
        evidence | (facts_of(state.values(0)) if state else {}),
    )


def _one_copy(sweeps: Sweeps, norm: float, length: float) -> Canonical | None:
    """Sweeps keep every branch, where Arnoldi would pick the one that noise favours.

    They need not settle: phases between copies turn for ever, but `closed` leaves those unitary.
    """
    cell, done = len(sweeps.tensors), 0
    # Copies differ in norm by no more than in overlap, so they would decay more slowly than this.
    while length * _SAME_STATE > 1 and done * cell < _SWEEPS * MAX_CORRELATION_LENGTH:
        more = max(3 * done, _SWEEPS)
        sweeps, done = sweeps.further(more), done + more
        branches = _branches(sweeps.closed())
        if branches and all(_is_in(branch, sweeps.tensors, norm) for branch in branches):
            if _is_in(branches[0], branches[1].tensors, 1.0):
                return branches[0]
            raise CannotTell(
                "the state is a cat state, a sum of different states: "
                f"its correlation length is {_figure(length)}",
                "cat",
            )
        if sweeps.change <= SETTLED:
            break
    return None


def _branches(state: Canonical) -> list[Canonical]:
    """Two states that it is the sum of, the heavier first; or none."""
    tensors, weights = state.tensors, state.values(0)
    size = len(weights)
    rest = gauge.deflated(tensors, 1.0, np.eye(size))
    start = np.random.default_rng(0).normal(size=(size, size))
    if size == 1 or (found := leading(rest, start, "LR", SETTLED)) is None:
        return []
    # A second fixed point commutes with the tensors, so its eigenspaces do not mix.
    # The symmetric part of a real one can vanish: then the copies are complex conjugates.
    packed = found[1].real
    point = gauge.hermitian(packed, tensors)
    if np.linalg.norm(point) < np.linalg.norm(packed - point.real) and not np.iscomplexobj(point):
        point = 1j * (packed - point)
    levels, basis = np.linalg.eigh(point)
    parts = np.split(basis, [np.argmax(np.diff(levels)) + 1], axis=1)
    leak, lightest = max(_leak(state, *parts), _leak(state, *parts[::-1])), weights[-1] ** 2
    if leak > _NOISE + (_LIGHTEST_STATES * lightest if lightest < _TRUNCATED else 0):
        return []
    parts.sort(key=lambda part: -np.linalg.norm(weights @ abs(part)))
    branches = [canonical(_restricted(tensors, part)) for part in parts]
    leak = max(leak if leak > _NOISE else 0.0, *(branch.leak for branch in branches))
    return [replace(branch, leak=leak) for branch in branches]


def _leak(state: Canonical, part: Array, other: Array) -> float:
    """The share of the weight in `other` that came from `part` over the last site."""
    reached = transfer.mixed(part @ part.conj().T, state.tensors, state.tensors)
    density = other @ ((other.conj().T * state.values(0) ** 2) @ other) @ other.conj().T
    return float(abs(np.vdot(density, reached) / density.trace())) / len(state.tensors)


def _restricted(tensors: Sequence[Array], part: Array) -> list[Array]:
    opened = [np.tensordot(part.conj().T, tensors[0], 1), *tensors[1:]]
    return [*opened[:-1], opened[-1] @ part]


def _is_in(state: Canonical, tensors: Sequence[Array], norm: float) -> bool:
    """Whether the state is a branch of the tensors, whose transfer matrix has radius `norm`."""
    shape = len(state.tensors[0]), len(tensors[0])
    start = np.random.default_rng(0).normal(size=shape).astype(complex)
    found = leading(
        lambda x: transfer.mixed(x, state.tensors, tensors), start, "LM", gauge.FORGOTTEN
    )
    overlap = (abs(found[0]) / norm**0.5) ** (1 / len(tensors)) if found else 0.0
    return bool(abs(1 - overlap) * max(state.correlation_length or 0, 1) <= _SAME_STATE)
