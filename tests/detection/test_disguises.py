"""However a state is written down, it gets its own phase or a refusal, and never another."""

import warnings
from functools import reduce

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat
from scipy.stats import unitary_group

import sptdb
import states
import writers
from blocks import split

PAIRS = [((2,), 1), ((3,), 1), ((3,), 2), ((4,), 1), ((5,), 1), ((2, 2), 0), ((3, 3), 0)]
PAIRS += [((2, 4), 0), ((2, 3), 1), ((2, 2), 1)]


def shifts(group):
    return [
        reduce(np.kron, [np.roll(np.eye(n), i == j, axis=0) for j, n in enumerate(group)])
        for i in range(len(group))
    ]


def in_blocks(rng, a, group):
    """The tensors of one site, and the unitaries of the whole of it."""
    way = rng.choice(["whole", "ladder", "factors"][: 1 + len(group)])
    if way == "ladder":
        paramagnet = np.einsum("ab,n->anb", np.eye(len(a)), np.ones(a.shape[1]))
        return [a, paramagnet][:: rng.choice([1, -1])], [np.kron(u, u) for u in shifts(group)]
    return split(a, group) if way == "factors" else [a], shifts(group)


def in_other_bases(rng, site, unitaries):
    bases = [unitary_group.rvs(a.shape[1], random_state=rng) for a in site]
    whole = reduce(np.kron, bases)
    turned = [basis @ a for basis, a in zip(bases, site, strict=True)]
    return turned, [whole @ u @ whole.conj().T for u in unitaries]


def saved(rng, tensors, is_open, folder):
    way = rng.choice(["list", "named", "unnamed", "mat", "mat73", "itensor"][: 5 + is_open])
    path = folder / f"{rng.integers(2**62)}.{'npz' if 'named' in way else way}"
    if way == "named":
        np.savez(path, **{f"A{x}": a for x, a in enumerate(tensors)})
    elif way == "unnamed":
        np.savez(path, *tensors)
    elif way == "mat":
        savemat(path, {"psi": writers.cell(tensors)}, appendmat=False)
    elif way == "mat73":
        writers.save_mat73(path, {"psi": writers.cell(tensors)})
    elif way == "itensor":
        writers.save_itensor(path, tensors, rng=rng)
    return tensors if way == "list" else path


def is_named(seed, folder):
    rng = np.random.default_rng(seed)
    group, rank = PAIRS[rng.integers(len(PAIRS))]
    phases = [p for p in sptdb.classify(group, rank) if p.model().bond_dimension <= 9]
    phase = phases[rng.integers(len(phases))]
    a = phase.model().mps()
    if len(a) * a.shape[1] <= 9 and rng.random() < 0.5:
        a = states.after_a_circuit(rng, a, group)
    if len(a) <= 5 and rng.random() < 0.4:
        a = np.stack([np.kron(a[:, n], np.eye(2)) for n in range(a.shape[1])], axis=1)
    site, unitaries = in_blocks(rng, a, group)
    options = {"block": len(site), "finite": bool(rng.random() < 0.4)}
    if rng.random() < 0.6:
        site, options["onsite"] = in_other_bases(rng, site, unitaries)
    tensors = site * (24 if options["finite"] else rng.integers(1, 4))
    if options["finite"]:
        left, right = states.gaussian(rng, 2, len(a))
        tensors[0], tensors[-1] = np.tensordot([left], tensors[0], 1), tensors[-1] @ right[:, None]
    if (way := rng.choice(["plain", "gauged", "padded"])) == "gauged":
        tensors = states.regauged(rng, tensors)
    elif way == "padded":
        tensors = [np.pad(t, [(0, 2), (0, 0), (0, 2)]) for t in tensors]
        if options["finite"]:
            tensors[0], tensors[-1] = tensors[0][:1], tensors[-1][..., :1]
    try:
        with warnings.catch_warnings(action="ignore"):
            source = saved(rng, tensors, options["finite"], folder)
            found = sptdb.identify(source, group, rank, **options)
    except sptdb.SptdbError:
        return False
    assert found.phase == phase
    return True


def test_a_disguised_phase_is_never_mistaken(tmp_path):
    named = []

    @settings(max_examples=80)
    @given(st.integers(0, 2**32))
    def disguise(seed):
        named.append(is_named(seed, tmp_path))

    disguise()
    assert np.mean(named) > 0.9  # refusing everything would be no achievement
