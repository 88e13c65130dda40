"""Blocks, sites that differ, the default action, and what a refusal advises."""

import json

import numpy as np
import pytest

import sptdb
import states
from blocks import split
from sptdb.detection import onsite
from sptdb.detection.chain import Charge, Site, State

SINGLET = [np.eye(2).reshape(1, 2, 2), np.array([[0, 1], [-1, 0]]).reshape(2, 2, 1)]
PAULIS = [np.array([[0, 1], [1, 0]]), np.diag([1, -1])]


def refusal(*arguments, **options):
    with pytest.raises(sptdb.SptdbError) as caught:
        sptdb.identify(*arguments, **options)
    return str(caught.value)


@pytest.mark.parametrize("acting", ["spin", PAULIS, [np.kron(u, u) for u in PAULIS]])
def test_the_two_dimerisations(acting):
    options = {"onsite": acting, "block": 2}
    assert sptdb.identify(SINGLET, "Z2xZ2", 0, **options).phase_id == "Z2xZ2.r0.0"
    assert sptdb.identify(SINGLET[::-1], "Z2xZ2", 0, **options).phase_id == "Z2xZ2.r0.1"
    free = np.array([1.0, 0]).reshape(1, 2, 1)
    for chain, label in ((SINGLET * 12, 0), ([free, *SINGLET * 11, free], 1)):
        found = sptdb.identify(chain, "Z2xZ2", 0, finite=True, **options)
        assert (found.label, found.block) == ((label,), 2)


def test_a_refusal_names_its_assumptions_and_what_would_suit():
    message = refusal(SINGLET, "Z2xZ2", 0, onsite="spin")
    assert "Lieb-Schultz-Mattis" in message
    assert "assumed: rotations by π about x and z, with one tensor to a site" in message
    assert message.endswith("symmetric with block=2")
    assert refusal(states.aklt(), "Z2xZ2", 0).endswith("symmetric with onsite='spin'")
    diagonal = np.fft.ifft(np.eye(3)) @ sptdb.model("Z3.r1.1").mps()
    assert refusal(diagonal, "Z3", 1).endswith("symmetric with onsite='clock'")
    lopsided = np.array([1, 0.5]).reshape(1, 2, 1)
    assert refusal(lopsided, "Z2", 0).endswith("give onsite or block")


def test_a_haldane_chain_with_its_caps():
    chain = [SINGLET[0], *[states.aklt()] * 30, SINGLET[1]]
    assert sptdb.identify(chain, "Z2xZ2", 0, onsite="spin", finite=True).phase_id == "Z2xZ2.r0.1"
    middle = [*chain[:15], np.einsum("ab,n->anb", np.eye(2), [1, 0]), *chain[15:]]
    assert "Lieb-Schultz-Mattis" in refusal(middle, "Z2xZ2", 0, onsite="spin", finite=True)


def test_a_block_may_hold_the_factors_one_by_one():
    phase = sptdb.phase("Z2xZ4", 1, [1, 1, 0, 1])
    pair = split(phase.model().mps(), (2, 4))
    assert sptdb.identify(pair, "Z2xZ4", 1, block=2).phase == phase
    assert "dimension 2×4" in refusal(pair, "Z4xZ2", 1, block=2)
    assert "symmetric with block=2" in refusal(pair, "Z2xZ4", 1)


def test_x_counts_blocks():
    """A dipole chain on one leg of a ladder, and a paramagnet on the other."""
    leg = sptdb.model("Z5.r1.2").mps()
    ladder = [leg, np.einsum("ab,n->anb", np.eye(5), np.ones(5))]
    for cell in (ladder, ladder * 3):
        assert sptdb.identify(cell, "Z5", 1, block=2).phase_id == "Z5.r1.2"


def test_sites_that_alternate_need_their_block():
    """Spins 1 and 2 by turns, each in its state with S^z = 0."""
    cell = [np.eye(d)[d // 2].reshape(1, d, 1) for d in (3, 5)]
    assert sptdb.identify(cell, "Z2", 0, onsite="spin-z").phase_id == "Z2.r0.0"
    assert "block=2" in refusal(cell, "Z2", 1, onsite="spin-z")
    assert sptdb.identify(cell, "Z2", 1, onsite="spin-z", block=2).phase_id == "Z2.r1.0"


def acting(group, *sites):
    action = onsite.default(group, State((), False, sites))
    return [u / u[0, 0] if u[0, 0] else u for u in action.on(sites)]


def test_the_default_action():
    third = np.exp(2j * np.pi / 3)
    twice_sz = Charge("2*Sz", 0, (-2, 0, 2))
    spin = Site(3, True, (twice_sz,))
    assert np.allclose(acting((3,), spin), [np.diag([1, third, third**2])])
    assert np.allclose(acting((2,), spin), [np.diag([1, -1, 1])])
    assert np.allclose(acting((2, 2), spin)[0], -np.eye(3)[::-1])
    parities = Site(3, True, (Charge("a", 2, (0, 1, 1)), Charge("b", 2, (1, 1, 0))))
    assert np.allclose(acting((2, 2), parities), [np.diag([1, -1, -1]), np.diag([1, 1, -1])])
    # Charges are matched to the factors by their orders.
    mixed = Site(2, False, (Charge("a", 3, (0, 1)), Charge("b", 2, (0, 1))))
    assert np.allclose(acting((2, 3), mixed), [np.diag([1, -1]), np.diag([1, third])])
    assert np.allclose(acting((3,), Site(3)), [np.roll(np.eye(3), 1, axis=0)])


@pytest.mark.parametrize(("error", "is_accepted"), [(2e-5, True), (2e-4, False)])
def test_unitaries_may_be_typed_to_five_digits(error, is_accepted):
    plus, typed = np.ones((1, 2, 1)), [PAULIS[0] * (1 + error)]
    if is_accepted:
        assert sptdb.identify(plus, "Z2", 0, onsite=typed).phase_id == "Z2.r0.0"
    else:
        assert "not unitary" in refusal(plus, "Z2", 0, onsite=typed)


def test_the_evidence(cli, tmp_path):
    np.savez(tmp_path / "a.npz", A0=states.aklt())
    flags = [tmp_path / "a.npz", "--group", "Z2xZ2", "--rank", 0, "--onsite", "spin"]
    found = json.loads(cli("identify", *flags, "--json"))
    assert (found["bond_dimension"], found["block"]) == (2, 1)
    assert found["correlation_length"] == pytest.approx(1 / np.log(3), rel=1e-3)
    assert found["read_at"] == [0]
    assert "0.91 sites" in cli("identify", *flags)


def test_a_symmetrys_file_may_give_the_block(cli, tmp_path):
    np.savez(tmp_path / "a.npz", A0=SINGLET[1], A1=SINGLET[0])
    (tmp_path / "s.toml").write_text('group = "Z2xZ2"\nranks = 0\nblock = 2\nonsite = "spin"')
    assert "Z2xZ2.r0.1" in cli("identify", tmp_path / "a.npz", "--symmetry", tmp_path / "s.toml")


@pytest.mark.parametrize(
    "terms",
    [["ZXZ"], ["-Z[0] X[1] Z[2]"], [r"-Z_{j-1}^\dagger X_j Z_{j+1} + h.c."], ["ZXZ", "ZYYZ"]],
)
def test_terms_on_the_command_line(cli, terms):
    assert cli("identify", *terms, "--group", "Z2", "-r", 1).startswith("Z2.r1.1")
