"""No label without evidence of a gap: saved states, and DMRG across three transitions."""

from itertools import combinations
from math import prod

import numpy as np
import pytest

import ground_states
import sptdb
import states
from sptdb.detection import finite, gap
from sptdb.detection.open_chains import branches
from sptdb.detection.transfer import Canonical

SPIN = {"group": "Z2xZ2", "rank": 0, "onsite": "spin"}
OPEN, PAIRS = SPIN | {"finite": True}, SPIN | {"finite": True, "block": 2}


def verdict(state, **options):
    try:
        return sptdb.identify(state, **options).phase_id
    except sptdb.CannotTell as error:
        return error.code


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("heisenberg_open32.npz", PAIRS, "gapless"),
        ("tb_open32.npz", OPEN, "gapless"),
        ("tb_infinite.npz", SPIN, "gapless"),
        ("tb_infinite.npz", SPIN | {"assume_gapped": True}, "Z2xZ2.r0.1"),
        ("z3_dipole_critical.npz", {"group": "Z3", "rank": 1, "finite": True}, "gapless"),
        ("j1j2_dimer_open16.npz", PAIRS, "gapless"),
        ("haldane_D0.5_itebd.npz", SPIN, "gapless"),
        ("dimer_within40.npz", PAIRS, "Z2xZ2.r0.0"),
        ("haldane_open60.npz", OPEN, "Z2xZ2.r0.1"),
        ("aklt_spin2.npz", SPIN, "Z2xZ2.r0.0"),
        ("ring_cluster_h10.npy", {"group": "Z2", "rank": 1, "ring": True}, "Z2.r1.0"),
        ("ring_dimer_trivial.npz", PAIRS | {"ring": True}, "Z2xZ2.r0.0"),
    ],
)
def test_saved_states(cases, name, options, right):
    assert verdict(cases / name, **options) == right


def test_a_refusal_says_what_would_settle_it(cases):
    with pytest.raises(sptdb.CannotTell, match="larger bond dimension") as caught:
        sptdb.identify(cases / "haldane_D0.9_idmrg.h5", "Z2xZ2", 0)
    assert "onsite" not in str(caught.value)
    with pytest.raises(sptdb.CannotTell, match=r"at least 5 tensors.*longer chain.*assume_gapped"):
        sptdb.identify(cases / "heisenberg_open32.npz", **PAIRS)
    with pytest.raises(sptdb.CannotTell, match="ring=True"):
        sptdb.identify(cases / "ring_dimer_trivial.npz", **PAIRS)


def test_the_evidence_shows_a_bound_as_a_bound(cases):
    found = sptdb.identify(cases / "heisenberg_open32.npz", **PAIRS, assume_gapped=True)
    assert "at least 3 sites" in found.text()
    assert found.central_charge == pytest.approx(1, abs=0.1)
    found = sptdb.identify(cases / "aklt_spin2.npz", **SPIN)
    assert (found.whole_degeneracy, found.is_length_bound, found.central_charge) == (3, False, None)


def test_the_laws_of_an_open_chain_and_of_a_ring():
    """Flat spectra of 4 and 8 values, whose entropies differ by ln 2."""
    spectra = [np.full(n, n**-0.5) for n in [4] * 6 + [8] * 10]
    state = Canonical([None] * 16, spectra)
    assert gap.central_charge(state, 1, is_ring=False) == pytest.approx(12)
    assert gap.central_charge(state, 1, is_ring=True) == pytest.approx(6)


def test_an_uneven_entropy_is_no_doubt_if_correlations_stop():
    zero = np.array([0.0, 1, 0]).reshape(1, 3, 1)
    pair = [np.eye(3)[None], (np.eye(3)[::-1] * [1, -1, 1])[:, :, None]]
    chain = [zero] * 11 + pair + [zero] * 11
    assert gap.central_charge(finite.canonical(chain), 1, is_ring=False) > 1
    assert verdict(chain, **OPEN) == "Z2xZ2.r0.0"


@pytest.mark.parametrize("length", [12, 16])
def test_a_ring_in_the_haldane_phase(length):
    ring = states.open_chain(None, states.aklt(), length, entangled=True)
    assert verdict(ring, **OPEN, ring=True) == "Z2xZ2.r0.1"


@pytest.mark.parametrize("length", [16, 22, 40, 64])
def test_the_heisenberg_chain_is_refused(length):
    chain = ground_states.open_chain(ground_states.spins(2), length, 16, sweeps=length // 8)
    assert not verdict(chain, **PAIRS).startswith("Z")


@pytest.mark.parametrize("length", [10, 14])
def test_a_critical_chain_whose_middle_bond_is_strong(length):
    """Its entropy hardly rises from odd bond to odd bond."""
    chain = ground_states.spins(2)
    further = [((0.24, 0.24), [a, np.eye(2), b]) for _, (a, b) in chain.terms[:3]]
    state = ground_states.open_chain(chain._replace(terms=chain.terms + further), length, 16, 2)
    assert verdict(state, group="Z2", rank=0, onsite="spin-z", finite=True) == "gapless"


def test_a_critical_ring_is_called_gapless_before_it_is_projected(monkeypatch):
    """Free fermions at half filling, which are the XX ring."""
    vector = np.zeros([2] * 14)
    for places in combinations(range(14), 7):
        chords = (np.sin(np.pi * (b - a) / 14) for a, b in combinations(places, 2))
        vector[tuple(int(x in places) for x in range(14))] = prod(chords)
    monkeypatch.delattr(branches, "projected")
    assert verdict(vector, group="Z1", reversal="conjugation", ring=True) == "gapless"
    with pytest.raises(sptdb.CannotTell, match="a ring needs ring=True"):
        sptdb.identify(vector, "Z1", reversal="conjugation")


def test_two_critical_legs_have_a_short_length_for_their_bond():
    """At c = 2 it stays under half of the bond dimension."""
    leg, one = ground_states.spins(2), np.eye(2)
    pairs = [pair for _, pair in leg.terms[:3]]
    terms = [((1, 1), [np.kron(a, one) for a in pair]) for pair in pairs]
    terms += [((1, 1), [np.kron(one, a) for a in pair]) for pair in pairs]
    ladder = ground_states.Chain(terms, [1, 2], [[2, 0, 0, -2]] * 2)
    state = ground_states.infinite(ladder, 16, steps=60)
    options = {"group": "Z2", "rank": 0, "onsite": [np.diag([1, -1, -1, 1])]}
    assert sptdb.identify(state, **options, assume_gapped=True).correlation_length < 5
    assert verdict(state, **options) == "gapless"


def test_blocks_do_not_hide_a_long_correlation_length():
    """At D = 4 the Heisenberg chain's is 4 tensors, and so only 2 blocks."""
    state = ground_states.infinite(ground_states.spins(2), 4, steps=60)
    assert verdict(state, **SPIN, block=2) == "gapless"


# The chain, its options and open length; two points of label 1, the critical one, and two of 0.
TRANSITIONS = {
    "cluster": (
        ground_states.cluster,
        SPIN | {"onsite": [np.diag([1, 1, -1, -1]), np.diag([1, -1, 1, -1])]},
        16,
        [0.4, 0.95, 1, 1.05, 1.6],
    ),
    "large-D": (lambda d: ground_states.spins(3, anisotropy=d), SPIN, 64, [0, 0.7, 0.968, 1.2, 2]),
    "dimers": (
        lambda delta: ground_states.spins(2, 1 + delta, 1 - delta),
        SPIN | {"block": 2},
        32,
        [-0.3, -0.02, 0, 0.02, 0.3],
    ),
}


@pytest.mark.parametrize("is_open", [True, False], ids=["open", "infinite"])
@pytest.mark.parametrize("name", TRANSITIONS)
def test_across_a_transition(name, is_open):
    chain, options, length, points = TRANSITIONS[name]
    labels = []
    for point in points:
        if is_open:
            state = ground_states.open_chain(chain(point), length, 16, sweeps=3)
        else:
            state = ground_states.infinite(chain(point), 16, steps=200)
        found = verdict(state, **options, finite=is_open)
        labels.append(found[-1] if found.startswith("Z") else "?")
    assert "".join(labels) in ("11?00", "1??00", "11??0", "1???0")
