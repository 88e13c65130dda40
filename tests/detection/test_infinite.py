"""Infinite chains: copies, padding, and a state on each side of every threshold."""

import json
from dataclasses import replace

import numpy as np
import pytest

import sptdb
import states
from sptdb.detection import gap, infinite

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ONE, X, Z = np.eye(2), np.array([[0.0, 1], [1, 0]]), np.diag([1.0, -1])


def tensor(*matrices):
    return np.stack(matrices, axis=1)


def parity(cell, assume_gapped=True):
    """Identified under a Z2 that is −1 on each site's last state alone."""
    size = (cell[0] if isinstance(cell, list) else cell).shape[1]
    return sptdb.identify(
        cell, "Z2", 0, onsite=[np.diag([1] * (size - 1) + [-1])], assume_gapped=assume_gapped
    )


def haldane(a):
    return sptdb.identify(a, "Z2xZ2", 0, onsite="spin", assume_gapped=True)


def stretched_aklt(length):
    """Its transfer matrix has the eigenvalues 1 + 2w, 1 − 2w, −1 and −1."""
    weight = np.expm1(1 / length) / 2
    return states.aklt() * np.array([weight, 1, weight])[:, None] ** 0.5


def times(a, matrix):
    return np.einsum("anb,cd->acnbd", a, matrix).reshape(len(a) * len(matrix), a.shape[1], -1)


def two_rooms(weight, leaving, asymmetry=0.0):
    """A Markov chain that spends `weight` of its time in a second state, with ξ = 1/`leaving`."""
    entering = leaving * weight / (1 - weight)
    a = np.zeros((2, 5, 2))
    a[0, 0, 0], a[0, 4, 0] = (1 - entering) * np.array([1 - asymmetry / 2, asymmetry / 2])
    a[0, 1, 1], a[1, 2, 0], a[1, 3, 1] = entering, leaving, 1 - leaving
    return a**0.5


def mixing_copies(a, leak):
    """Two copies, and two new states of the site that pass `leak` between them in any basis."""
    rare = leak**0.5 * np.eye(len(a))[:, None]
    return np.concatenate([times(rare, X), times(rare, Z), times(a, ONE)], axis=1)


@pytest.mark.parametrize("name", ["Z3.r1.1", "Z2xZ2.r0.1", "Z2.r3.1-1", "Z4.r1.0"])
@pytest.mark.parametrize(
    "copies", [np.eye(2), np.eye(3), X, np.diag([1, 1j]), np.array([[0, 1], [-1, 0]])]
)
def test_a_state_stored_several_times_is_reduced(name, copies):
    phase, rng = sptdb.phase(name), np.random.default_rng(0)
    a = phase.model().mps()
    once = sptdb.identify(a, phase.group, phase.rank)
    for cell in ([times(a, copies)], states.regauged(rng, [times(a, copies)] * 2)):
        found = sptdb.identify(cell, phase.group, phase.rank)
        assert (found.phase, found.bond_dimension) == (phase, once.bond_dimension)


@pytest.mark.parametrize("noise", [0, 1e-6])
def test_a_cat_is_refused_even_if_its_branches_are_in_one_phase_or_stored_twice(noise):
    rng, one = np.random.default_rng(0), stretched_aklt(2)
    for a in (one, times(one, ONE)):
        other = stretched_aklt(1)
        other *= np.linalg.norm(one) / np.linalg.norm(other)
        cell = states.regauged(rng, states.noisy(rng, [states.cat(a, other)], noise))
        with pytest.raises(sptdb.CannotTell, match="cat state"):
            haldane(cell)


@pytest.mark.parametrize("name", ["Z3.r1.1", "Z2.r1.1", "Z2xZ2.r0.1", "Z3.r1.0"])
@pytest.mark.parametrize("padding", [(0, 1), (1, 0), (2, 3)])
def test_zeros_round_a_tensor_change_nothing(name, padding):
    phase = sptdb.phase(name)
    a = phase.model().mps()
    found = sptdb.identify(np.pad(a, [padding, (0, 0), padding]), phase.group, phase.rank)
    assert found.phase == phase
    assert found.measured_degeneracy == found.bond_dimension == len(a)


@pytest.mark.parametrize("length", [10, 800])
def test_a_copy_that_dies_out_is_no_part_of_the_correlation_length(length):
    a = times(states.aklt(), np.diag([1, np.exp(-1 / length)]))
    found = haldane(states.regauged(np.random.default_rng(0), [a]))
    assert (found.label, found.bond_dimension) == ((1,), 2)
    assert found.correlation_length == pytest.approx(1 / np.log(3), rel=1e-3)


@pytest.mark.parametrize("length", [2, 60, 490])
def test_the_correlation_length_is_in_sites(length):
    rng = np.random.default_rng(0)
    found = haldane(states.regauged(rng, [stretched_aklt(length)] * 3))
    assert found.label == (1,)
    assert found.correlation_length == pytest.approx(length, rel=1e-3)


@pytest.mark.parametrize("length", [510, 1500, 1e5])
def test_a_correlation_length_past_the_limit(length):
    with pytest.raises(sptdb.CannotTell, match=f"correlation length is {length:,.0f} sites"):
        haldane(stretched_aklt(length))


@pytest.mark.parametrize(
    ("weight", "leaving", "named", "refused"),
    [(0, 1, 5e-4, 2e-3), (0.01, 0.01, 5e-6, 2e-5)],
    ids=["short", "long"],
)
def test_the_asymmetry_tolerated_is_per_correlation_length(weight, leaving, named, refused):
    assert parity(two_rooms(weight, leaving, named)).asymmetry == pytest.approx(named, rel=0.05)
    with pytest.raises(sptdb.CannotTell, match="breaks the symmetry"):
        parity(two_rooms(weight, leaving, refused))


def test_a_slow_correlation_among_states_of_no_weight_does_not_lower_the_tolerance():
    assert parity(two_rooms(1e-9, 0.01, 3e-4)).correlation_length > 90
    with pytest.raises(sptdb.CannotTell, match="breaks the symmetry"):
        parity(two_rooms(1e-7, 0.01, 3e-4))


def test_how_much_copies_may_differ():
    def pair(loss):
        angle = np.arccos(1 - loss)
        return tensor(np.diag([1, np.cos(angle)]), np.diag([0, np.sin(angle)]), 0 * ONE)

    assert parity(pair(3e-5)).bond_dimension == 1
    with pytest.raises(sptdb.CannotTell, match="cat state"):
        parity(pair(3e-4))


def test_how_much_exact_copies_may_mix():
    a = np.array([1.0, 0]).reshape(1, 2, 1)
    found = parity(mixing_copies(a, 3e-11), assume_gapped=False)
    assert found.bond_dimension == 1
    with pytest.raises(sptdb.CannotTell, match="cat state"):
        parity(mixing_copies(a, 3e-10))


@pytest.mark.parametrize(
    ("named", "refused"),
    [((1e-7, 3e-7), (1e-7, 3e-6)), ((3e-4, 1e-6), (3e-3, 1e-6))],
    ids=["leak", "tail"],
)
def test_truncated_copies_may_mix_by_about_their_lightest_weight(named, refused):
    def state(lightest, leak):
        return mixing_copies(two_rooms(2 * lightest, 0.5), leak)

    found = parity(state(*named))
    assert found.bond_dimension == 2
    with pytest.raises(sptdb.CannotTell, match=f"mix by {named[1]:.1g}") as caught:
        parity(state(*named), assume_gapped=False)
    assert caught.value.code == "copies-mix"
    with pytest.raises(sptdb.CannotTell, match="cat state"):
        parity(state(*refused))


@pytest.mark.parametrize(("value", "bond"), [(3e-10, 2), (3e-11, 1)])
def test_the_smallest_schmidt_value_that_counts(value, bond):
    pair = [np.diag([1, value])[None], ONE[:, :, None]]
    assert parity(pair).bond_dimension == bond


def test_the_largest_residual_that_is_rounded(monkeypatch):
    def with_residual(residual):
        tilted = (1 - residual / 2) ** 0.5 * Z + (residual / 2) ** 0.5 * X
        monkeypatch.setattr(infinite, "cut", lambda *a: replace(cut(*a), operators=[X, tilted]))
        return haldane(states.aklt())

    cut = infinite.cut
    found = with_residual(0.08)
    assert (found.label, found.residual) == ((1,), pytest.approx(0.08))
    with pytest.raises(sptdb.CannotTell, match="too large to round"):
        with_residual(0.12)


@pytest.mark.parametrize(
    ("values", "fold"),
    [
        ([1, 0.995], 2),
        ([1, 0.98], 1),
        ([1, 1, 0.03], 2),  # truncation cut a light pair
        ([1, 1, 0.08], 1),
        ([1, 1, 1, 1, 0.5, 0.5], 2),
        ([1, 1, 1, 1, 0.5, 0.5, 0.5, 0.5], 4),
    ],
)
def test_the_degeneracy_of_a_whole_spectrum(values, fold):
    assert gap.whole_degeneracy(np.array(values) / np.linalg.norm(values)) == fold


@pytest.mark.parametrize("name", ["Z2.r1.1", "Z3.r1.2", "Z4.r1.2", "Z2xZ2.r0.1", "Z3.r1.0"])
def test_ordinary_gapped_states_get_no_warning(name):
    phase, rng = sptdb.phase(name), np.random.default_rng(0)
    a = phase.model().mps()
    for cell in ([a], states.regauged(rng, [states.after_a_circuit(rng, a, phase.group)] * 2)):
        assert sptdb.identify(cell, phase.group, phase.rank).phase == phase


def test_more_degeneracy_than_the_phase_explains_is_no_warning():
    assert sptdb.identify(states.aklt(), "Z2", 0, onsite="spin-z").phase_id == "Z2.r0.0"
    assert sptdb.identify(sptdb.model("Z2.r2.1").mps(), "Z2", 2).phase_id == "Z2.r2.1"


def test_saved_states(cli, saved_states):
    with pytest.raises(sptdb.CannotTell, match="may be gapless"):
        sptdb.identify(saved_states / "gapless.h5", "Z2xZ2", 0)
    path = saved_states / "stored_twice.h5"
    found = json.loads(cli("identify", path, "--group", "Z3", "--rank", 1, "--json"))
    assert (found["phase_id"], found["measured_degeneracy"]) == ("Z3.r1.2", 3)
    assert "warnings" not in found
    assert sptdb.identify(saved_states / "vumps.h5", "Z2xZ2", 0).phase_id == "Z2xZ2.r0.1"
