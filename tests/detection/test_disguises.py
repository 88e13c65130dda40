"""A known phase, hidden as well as we can hide it, is named rightly or refused."""

import warnings

import numpy as np
import pytest
import scipy.io

import sptdb
import states
from blocks import split

PAIRS = [("Z2", 1), ("Z3", 1), ("Z4", 1), ("Z3", 2), ("Z2xZ2", 0), ("Z3xZ3", 0), ("Z2xZ4", 0)]


def unitary(rng, size):
    return np.linalg.qr(states.gaussian(rng, size, size))[0]


def shifts(group):
    own = [np.roll(np.eye(n), 1, axis=0) for n in group]
    if len(group) == 1:
        return own
    return [np.kron(own[0], np.eye(group[1])), np.kron(np.eye(group[0]), own[1])]


def in_a_block(rng, a, group):
    """The tensors of one site, and the unitaries on all of them, in a random basis for each."""
    unitaries, block = shifts(group), [a]
    if len(group) == 2 and rng.integers(2):
        block = split(a, group)
    if a.shape[1] <= 4 and rng.integers(2):  # a paramagnet on a second leg
        block.append(np.einsum("ab,n->anb", np.eye(len(a)), np.ones(a.shape[1])))
        unitaries = [np.kron(u, u) for u in unitaries]
    if rng.integers(2):
        return block, None
    whole = np.eye(1)
    for x, tensor in enumerate(block):
        basis = unitary(rng, tensor.shape[1])
        block[x], whole = basis @ tensor, np.kron(whole, basis)
    return block, [whole @ u @ whole.conj().T for u in unitaries]


def saved(rng, tensors, finite, folder):
    """In one of the forms that we read, with the options that it needs."""
    form = rng.choice(["list", "npz", "unnamed npz", "mat", "itensor" if finite else "list"])
    path = folder / f"state.{'h5' if form == 'itensor' else form.split()[-1]}"
    if finite and form != "itensor" and rng.integers(2):
        tensors = [tensors[0][0], *tensors[1:-1], tensors[-1][:, :, 0]]
    if form == "npz":
        np.savez(path, **{f"A{x}": tensor for x, tensor in enumerate(tensors)})
    elif form == "unnamed npz":
        np.savez(path, *tensors)
    elif form == "mat":
        scipy.io.savemat(path, {f"A{x}": tensor for x, tensor in enumerate(tensors, 1)})
    elif form == "itensor":
        write_itensor(path, tensors)
    return tensors if form == "list" else path


def disguised(seed, folder):
    rng = np.random.default_rng(seed)
    pair = sptdb.classify(*PAIRS[seed % len(PAIRS)])
    phase = pair.phase([rng.integers(g.order) for g in pair.generators])
    a, group = phase.model().mps(), pair.group.factors
    if a.shape[0] * a.shape[1] <= 9 and rng.integers(2):
        a = states.after_a_circuit(rng, a, group)
    block, unitaries = in_a_block(rng, a, group)
    finite = bool(rng.integers(2))
    cell = block * int(rng.integers(12, 32) if finite else rng.integers(1, 3))
    if len(a) <= 4 and rng.integers(2):  # stored twice
        cell = [np.einsum("ij,anb->ianjb", np.eye(2), t).reshape(2 * len(t), t.shape[1], -1) for t in cell]
    if rng.integers(2):
        cell = [np.pad(tensor, ((0, 2), (0, 0), (0, 2))) for tensor in cell]
    if rng.integers(2):
        cell = states.regauged(rng, cell)
    if finite:
        left, right = states.gaussian(rng, 2, len(cell[0]))
        cell = [np.tensordot(left[None], cell[0], 1), *cell[1:-1], cell[-1] @ right[:, None]]
    options = {"onsite": unitaries, "block": len(block), "finite": finite}
    return phase, saved(rng, cell, finite, folder), options


def is_named(seed, folder):
    phase, source, options = disguised(seed, folder)
    try:
        with warnings.catch_warnings(action="ignore"):
            found = sptdb.identify(source, phase.group, phase.rank, **options)
    except sptdb.CannotTell:
        return False
    assert found.phase == phase, seed
    return True


@pytest.mark.parametrize("first", [0, 50])
def test_a_hidden_phase_is_found_or_refused(tmp_path, first):
    assert sum(is_named(seed, tmp_path) for seed in range(first, first + 50)) >= 45
