"""Models with reversals, against `identify` and against exact diagonalisation."""

import json
import shlex
from functools import reduce
from itertools import product

import numpy as np
import pytest
from scipy.sparse.linalg import eigsh

import sptdb
import states
from sptdb.cli.app import run
from sptdb.detection.stabilizers import StabilizerChain

WAYS = (None, "keeps", "inverts")
MIXED = ("keeps,inverts", "inverts,keeps")
MOST_ENTRIES = 2**13  # of a tensor that is identified here


def classifications(group, rank, ways=WAYS):
    """Every choice of reversals, once."""
    found = {}
    for k, r in list(product(ways, repeat=2))[1:]:
        phases = sptdb.classify(group, rank, time_reversal=k, reflection=r)
        found[phases.generating_phases[0].phase_id] = phases
    return list(found.values())


def entries(model):
    return model.bond_dimension**2 * len(model.onsite[0])


def identified(tensor, phase, onsite, reversals):
    [disguised] = states.regauged(np.random.default_rng(0), [tensor])
    return sptdb.identify(disguised, phase.group, phase.rank, onsite=onsite, reversal=reversals)


@pytest.mark.parametrize(
    ("group", "rank"),
    [("Z1", 0), *product(("Z2", "Z3", "Z4", "Z2xZ2"), (0, 1, 2)), ("Z3xZ3", 0), ("Z3xZ3", 1)],
)
def test_a_generating_phase_s_model_is_in_that_phase(group, rank):
    ways = (None, *MIXED) if group == "Z3xZ3" else WAYS
    phases = [p for each in classifications(group, rank, ways) for p in each.generating_phases]
    small = [m for m in (phase.model() for phase in phases) if entries(m) <= MOST_ENTRIES]
    assert len(small) >= 4
    for model in small:
        assert model.edge_theta == model.phase.theta
        assert (
            identified(model.mps(), model.phase, model.onsite, model.reversals).phase == model.phase
        )


@pytest.mark.parametrize(("group", "rank"), [("Z2", 0), ("Z2", 1), ("Z4", 0), ("Z2xZ2", 0)])
def test_every_phase_with_both_reversals_has_a_model(group, rank):
    phases = list(sptdb.classify(group, rank, time_reversal="keeps", reflection="keeps"))
    for phase in phases[:: 1 + len(phases) // 24]:
        assert sptdb.identify(phase.model()).phase == phase


@pytest.mark.parametrize(("group", "rank"), [("Z2", 1), ("Z3", 1), ("Z4", 0), ("Z2xZ2", 0)])
def test_the_stack_of_two_models_is_in_the_sum(group, rank):
    for each in classifications(group, rank):
        first, second = (phase.model() for phase in (each.generating_phases * 2)[-2:])
        if entries(first) * entries(second) > 8 * MOST_ENTRIES:
            continue
        onsite = [np.kron(u, v) for u, v in zip(first.onsite, second.onsite, strict=True)]
        reversals = {
            name: np.kron(u, second.reversals[name]) for name, u in first.reversals.items()
        }
        found = identified(np.kron(first.mps(), second.mps()), first.phase, onsite, reversals)
        assert found.phase == first.phase + second.phase


@pytest.mark.parametrize(
    ("name", "stabilizers", "site", "bond"),
    [
        ("Z2.r0.0.Tk01", ("Z[-1] X[0] Z[1]",), 2, 2),
        ("Z3.r2.0.Rk00", ("X[0]",), 3, 1),
        ("Z1.r0.0.Tk1", ("Z[-1] X[0] Z[1]",), 2, 2),
        ("Z1.r0.0.Rk1", ("-X2[0] X1[1]", "-Z2[0] Z1[1]"), 4, 2),
    ],
)
def test_small_cases_stay_small(name, stabilizers, site, bond):
    model = sptdb.model(name)
    assert (model.stabilizers, model.mps().shape) == (stabilizers, (bond, site, bond))


def test_the_haldane_phase_with_a_reflection_needs_only_its_two_qubits():
    phases = [
        p for p in sptdb.classify("Z2xZ2", 0, reflection="keeps") if p.theta_id == "Z2xZ2.r0.1"
    ]
    assert sorted(p.model().mps().shape for p in phases) == [(2, 4, 2)] * 4 + [(4, 16, 4)] * 4


def test_a_factor_with_no_index_needs_no_neutral_qudit():
    assert sptdb.model("Z2xZ2.r0.0.Rkk010").mps().shape == (2, 8, 2)


@pytest.mark.parametrize(("group", "rank"), [("Z4", 2), ("Z2xZ2", 2), ("Z2xZ4", 3), ("Z6", 4)])
def test_larger_models_have_one_ground_state_and_a_symmetric_hamiltonian(group, rank):
    """Too large for a tensor: the terms are tested as `identify` tests a user's."""
    phases = sptdb.classify(group, rank, time_reversal="inverts", reflection="keeps")
    model = sum(phases.generating_phases).model()
    chain = model._chain
    checked = StabilizerChain(chain.group, chain.written)
    checked.require_gap()
    assert checked._n_ground_states == 1
    near = chain.starting(range(-2 * chain.reach - 2, 2 * chain.reach + 2))
    for term, reversal in product(chain.terms, chain.reversals.values()):
        assert reversal(term) in near or reversal(term) ** -1 in near
    assert model.edge_theta == model.phase.theta


def lowest(matrix, count):
    if matrix.shape[0] <= 256:
        return np.linalg.eigh(matrix.toarray())
    energies, vectors = eigsh(
        matrix, count, which="SA", v0=np.random.default_rng(0).normal(size=matrix.shape[0])
    )
    return np.sort(energies), vectors[:, np.argsort(energies)]


def on_each_site(unitary, state, length):
    for x in range(length):
        state = np.moveaxis(
            np.tensordot(unitary, state.reshape([len(unitary)] * length), (1, x)), 0, x
        )
    return state.ravel()


def small_models():
    both = {"time_reversal": "keeps", "reflection": "keeps"}
    for group, rank, reversals in [
        ("Z1", 0, both),
        ("Z2", 0, both),
        ("Z2", 1, {"time_reversal": "keeps"}),
        ("Z2", 1, {"reflection": "keeps"}),
        ("Z3", 1, {"reflection": "keeps"}),
        ("Z2xZ2", 0, both),
    ]:
        models = (phase.model() for phase in sptdb.classify(group, rank, **reversals))
        yield from [
            model for model in models if 1 < len(model.onsite[0]) <= 4 and model._chain.reach < 4
        ][-6:]


def test_exact_diagonalisation():
    rng = np.random.default_rng(0)
    for model in small_models():
        site = len(model.onsite[0])
        length = {2: 8, 3: 6, 4: 4}[site]
        ring = model.hamiltonian(length, "ring")
        energies, vectors = lowest(ring, 2)
        assert energies[1] - energies[0] > 0.5
        ground = vectors[:, 0]
        tensors = reduce(lambda a, b: np.tensordot(a, b, 1), [model.mps()] * length)
        exact = np.trace(tensors, axis1=0, axis2=-1).ravel()
        assert np.isclose(abs(np.vdot(ground, exact)), np.linalg.norm(exact))
        assert np.linalg.norm(exact) > 0.5

        def reversed_by(name, state, model=model, length=length, site=site):
            turned = state.conj() if name == "conjugation" else state.reshape([site] * length).T
            return on_each_site(model.reversals[name], turned, length)

        probe = states.gaussian(rng, site**length)
        for u in model.symmetry_operators(length, "ring"):
            assert np.allclose(u @ (ring @ probe), ring @ (u @ probe))
        for name in model.reversals:
            assert np.allclose(reversed_by(name, ring @ probe), ring @ reversed_by(name, probe))
        energies = np.linalg.eigvalsh(model.hamiltonian(length - (site == 3)).toarray())
        assert np.isclose(energies, energies[0]).sum() >= model.phase.edge_degeneracy**2


def test_the_virtual_operators_act_as_the_symmetry_does():
    phase = sptdb.classify("Z3xZ3", 0, reflection="keeps,inverts").generating_phases[-1]
    model = phase.model()
    tensor, (first, second) = model.mps(), model.virtual_operators()
    assert np.allclose(
        first @ second, np.exp(2j * np.pi * float(phase.theta[0, 1])) * second @ first
    )
    for u, x in zip(model.onsite, (first, second), strict=True):
        moved = np.einsum("ab,bnc,cd->and", x.conj().T, tensor, x)
        assert np.isclose(abs(np.vdot(u @ tensor, moved)), np.vdot(tensor, tensor))


@pytest.mark.parametrize(
    "symmetry",
    [
        {"group": "Z7", "profiles": ["2^x", "4^x"], "reflection": "keeps"},
        {"group": "Z2xZ2", "ranks": [1, 0], "reflection": "keeps", "time_reversal": "keeps"},
        {"group": "Z2", "profiles": ["periodic(1,1,0)"], "time_reversal": "keeps"},  # not ZYZ
        {"group": "Z2", "rank": 1, "cell": 2, "time_reversal": "keeps"},
        {"group": "Z3", "rank": 1, "cell": 3, "reflection": "keeps"},
    ],
)
def test_modulated_symmetries_have_models_too(symmetry):
    for phase in sptdb.modulated(**symmetry).generating_phases:
        assert sptdb.identify(phase.model()).phase == phase


@pytest.mark.parametrize(
    "name", ["Z2.r0.0.Tk01", "Z1.r0.0.Tk0", "Z1.r0.0.Tk1.Rk1", "Z2.r0.0.Rk01", "Z5.r1.4"]
)
def test_the_printed_command_reads_the_file_back(cli, capsys, tmp_path, name):
    assert run(["model", name, "--mps", str(tmp_path / "my state.npz")]) == 0
    command = shlex.split(capsys.readouterr().err.partition("back with: sptdb ")[2])
    assert len(command) == 6
    assert cli(*command).splitlines()[0] == name


def test_one_of_a_file_s_reversals_can_be_asked_for(tmp_path):
    sptdb.model("Z1.r0.0.Tk1.Rk1").save_mps(path := tmp_path / "haldane.npz")
    assert sptdb.identify(path, "Z1", reversal="conjugation").phase_id == "Z1.r0.0.Tk1"


def test_the_text_says_how_the_symmetry_acts(cli):
    assert "takes i → -i, and X[0] → X[0], Z[0] → -Z[0]" in cli("model", "Z1.r0.0.Tk1")
    facts = json.loads(cli("model", "Z1.r0.0.Rk1", "--json"))
    assert (facts["site"], facts["onsite"]) == ([2, 2], ["1"])
    assert facts["reversal_images"]["reflection"]["X1[0]"] == "X2[1]"
    assert r"R(X_{1,0})&=X_{2,1}" in sptdb.model("Z1.r0.0.Rk1").latex()


def test_what_such_a_model_lacks_is_refused():
    model = sptdb.model("Z2.r0.0.Tk01")
    with pytest.raises(sptdb.BadInput, match="edge terms"):
        model.hamiltonian(6, edge_terms=True)
    with pytest.raises(sptdb.BadInput, match="write its state"):
        model.toml()
    with pytest.raises(sptdb.BadInput, match="1,024"):
        _ = sptdb.model("Z2048.r0.0").onsite


def test_tenpy_has_the_same_hamiltonian():
    pytest.importorskip("tenpy")
    from tenpy.algorithms.exact_diag import get_numpy_Hamiltonian

    model = sptdb.model("Z2.r0.0.Rk01")
    assert np.allclose(get_numpy_Hamiltonian(model.to_tenpy(4)), model.hamiltonian(4).toarray())
