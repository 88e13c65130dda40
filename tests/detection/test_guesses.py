"""No label rests on a guess at the block, the action, a vector's order or a tensor's axes."""

from dataclasses import replace
from functools import reduce

import numpy as np
import pytest

import sptdb
import states
from sptdb.detection import guesses, onsite, trial
from sptdb.detection.transfer import mirrored
from sptdb.readers.sources import read_source

D2 = {"group": "Z2xZ2", "rank": 0}
SPIN = D2 | {"onsite": "spin"}


def refusal(source, *arguments, **options):
    with pytest.raises(sptdb.SptdbError) as caught:
        sptdb.identify(source, *arguments, **options)
    return caught.value.code, str(caught.value)


@pytest.mark.parametrize(
    ("name", "options", "label", "said"),
    [
        ("ladder_tenpy111.h5", {"group": "Z2", "rank": 1, "block": 2}, "Z2.r1.1", "shift X_i"),
        ("staggered_dimer_ladder.npz", SPIN | {"block": 2}, "Z2xZ2.r0.1", "rotations"),
        ("itensor_z3z3_named_A_B.h5", {}, "Z3xZ3.r0.2", "A/3) for g1 and exp(2πi B/3) for g2"),
        ("itensor_z3z3_named_Tau_Sig.h5", {}, "Z3xZ3.r0.1", "Sig/3) for g1 and exp(2πi Tau/3)"),
        ("itensor_z3_dipole_dmrg.h5", {"group": "Z3", "rank": 1}, "Z3.r1.2", "T/3) for g1"),
        ("itensor_aklt_CustomSpin.h5", D2, "Z2xZ2.r0.1", "rotations"),
        ("clocksite_z3.h5", {"group": "Z3", "rank": 1}, "Z3.r1.1", "own X is our X†"),
        ("aklt_lrp.mat", SPIN | {"finite": True}, "Z2xZ2.r0.1", "rotations"),
        ("aklt_zero_based.h5", SPIN, "Z2xZ2.r0.1", "rotations"),
    ],
)
def test_cases_that_are_named(cases, name, options, label, said):
    found = sptdb.identify(cases / name, **options or {"group": "Z3xZ3", "rank": 0})
    assert found.phase_id == label
    assert said in found.text()


@pytest.mark.parametrize(
    ("name", "options", "code", "said", "unsaid"),
    [
        ("ladder_tenpy111.h5", {"group": "Z2", "rank": 1}, "ambiguous", "=2 gives Z2.r1.1", "θ"),
        ("folded_alone.h5", D2, "ambiguous", "a folded ring", "Z2xZ2.r0"),
        ("staggered_dimer_ladder.npz", D2 | {"block": 2}, "ambiguous", "n' gives Z2xZ2.r0.1", "θ"),
        ("quspin_sz_sector.npy", SPIN | {"block": 2}, "unreadable", "basis.project_from", "θ"),
        ("rung_singlets_d4.npz", SPIN, "ambiguous", "4 states were read as a spin 3/2", "Lieb"),
        ("neel_product.npz", SPIN | {"block": 2}, "asymmetric", "breaks the symmetry", "onsite"),
        ("neel_product.npz", D2 | {"block": 2}, "asymmetric", "breaks the symmetry", "clock"),
    ],
)  # fmt: skip
def test_cases_that_are_refused(cases, name, options, code, said, unsaid):
    found, message = refusal(cases / name, **options)
    assert found == code and said in message and unsaid not in message


def legs(one, other):
    """A ladder's two tensors."""
    first = np.einsum("anb,cd->acnbd", one, np.eye(len(other)))
    second = np.einsum("ab,cnd->acnbd", np.eye(len(one)), other)
    bond = len(one) * len(other)
    return [first.reshape(bond, -1, bond), second.reshape(bond, -1, bond)]


@pytest.mark.parametrize("finite", [False, True])
def test_a_ladder_of_bare_tensors_needs_its_block(finite):
    ladder = legs(sptdb.model("Z3.r1.1").mps(), np.ones((1, 3, 1)))
    if finite:
        ladder = [ladder[0][:1], ladder[1], *ladder * 22, ladder[0], ladder[1][..., :1]]
    _, message = refusal(ladder, "Z3", 1, finite=finite)
    assert message.endswith("block=1 gives Z3.r1.2; block=2 gives Z3.r1.1")
    assert sptdb.identify(ladder, "Z3", 1, finite=finite, block=2).phase_id == "Z3.r1.1"


@pytest.mark.parametrize("finite", [False, True])
def test_blocks_that_only_rename_the_moments_are_no_rival(finite):
    """Over pairs of sites, the dipole moment of Z2 is the quadrupole moment."""
    a, rng = sptdb.model("Z2xZ2.r2.0-1-0-0-0").mps(), np.random.default_rng(0)
    chain = states.open_chain(rng, a, 48) if finite else states.regauged(rng, [a, a])
    single, paired = (sptdb.identify(chain, "Z2xZ2", 1, finite=finite, block=n) for n in (None, 2))
    assert single.phase == sptdb.phase("Z2xZ2.r2.0-1-0-0-0").restrict() != paired.phase


def test_other_choices_are_ruled_out_without_a_measurement(monkeypatch):
    calls, measure = [], trial.measure
    monkeypatch.setattr(trial, "measure", lambda *a, **k: calls.append(1) or measure(*a, **k))
    rng = np.random.default_rng(1)
    for name in ("Z2.r1.1", "Z3.r1.1", "Z2xZ2.r0.1"):
        phase = sptdb.phase(name)
        a = states.after_a_circuit(rng, phase.model().mps(), phase.group)
        assert sptdb.identify([a, a], phase.group, phase.rank).phase == phase
    assert len(calls) == 3


def vector_of(tensors):
    return reduce(lambda a, b: np.tensordot(a, b, 1), tensors)[0, ..., 0]


def test_a_vectors_order_matters_only_if_the_mirror_image_is_another_phase():
    rng = np.random.default_rng(2)
    cluster = vector_of(states.open_chain(rng, sptdb.model("Z2.r1.1").mps(), 16)).ravel()
    assert sptdb.identify(cluster, "Z2", 1).phase_id == "Z2.r1.1"

    # Entangled pairs of qutrits across the bonds: a site's halves carry inverse algebras.
    x, z = np.roll(np.eye(3), 1, axis=0), np.diag(np.exp(2j * np.pi * np.arange(3) / 3))
    tensors = states.open_chain(rng, np.eye(9).reshape(3, 3, 9).transpose(0, 2, 1), 12)
    options = {"group": "Z3xZ3", "rank": 0, "onsite": [np.kron(u.conj(), u) for u in (x, z)]}
    phase = sptdb.identify(tensors, finite=True, **options).phase
    assert phase.mirror() != phase
    # Its vector would have 9^12 entries, so the reader's two readings are made by hand.
    first = read_source(tensors, True)
    last = replace(first, tensors=mirrored(tensors), guess=("site_order", "last"))
    tried = trial.Trial(replace(first, others=[last]), phase._sites)
    action = onsite.explicit(options["onsite"], "")
    [(_, indices)] = guesses.rivals(tried, action, 1, True, phase._phase.theta)
    assert indices == trial.Trial(last, phase._sites).reading(action, 1)
    assert indices.theta == phase.mirror()._phase.theta


def test_a_vector_whose_blocks_change_in_the_mirror():
    """Singlets, and then a spare spin: from the other end every singlet is cut."""
    singlet = np.array([0, 1, -1, 0])
    vector = reduce(np.kron, [*[singlet] * 8, [1, 0]])
    options = SPIN | {"block": 2}
    assert refusal(vector, **options)[1].endswith(
        "site_order='first' gives Z2xZ2.r0.0; site_order='last' gives Z2xZ2.r0.1"
    )
    for order, label in (("first", (0,)), ("last", (1,))):
        assert sptdb.identify(vector, site_order=order, **options).label == label


def test_axes_that_join_in_two_ways():
    assert sptdb.identify(states.aklt().transpose(0, 2, 1), **SPIN).label == (1,)
    phase = sptdb.phase("Z3xZ3.r0.1")
    stored = phase.model().mps().transpose(1, 0, 2)
    code, message = refusal(stored, "Z3xZ3", 0)
    assert code == "ambiguous" and f"'plr' gives {phase}; axes='prl' gives {-phase}" in message
    assert sptdb.identify(stored, "Z3xZ3", 0, axes="plr").phase == phase


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (states.aklt(), {"ring": True}, "ring is for a finite state"),
        ("ZXZ", {"ring": True}, "ring is for a state"),
        ("ZXZ", {"axes": "lpr"}, "leave out axes"),
        (np.ones(256), {"axes": "lpr"}, "leave out axes"),
        (states.aklt(), {"site_order": "last"}, "leave out site_order"),
        (states.aklt(), {"axes": "lp"}, "an order of the letters"),
        (np.ones(256), {"site_order": "up"}, "first or last"),
    ],
)
def test_an_option_that_does_not_apply_is_refused(source, options, cause):
    assert cause in refusal(source, "Z2", 0, **options)[1]
