import json
import pickle
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sptdb
import states
from support import groups, phases

SMALL = phases(groups(2, (1, 2, 3, 4, 5, 6)), 3).filter(
    lambda p: p.model().bond_dimension * p.group.order <= 64
)
SEEDS = st.integers(0, 99).map(np.random.default_rng)
PAULIS = [np.array([[0, 1], [1, 0]]), np.diag([1, -1])]


@given(SMALL, SEEDS)
def test_model_then_identify_through_a_circuit_a_gauge_and_noise(phase, rng):
    a = phase.model().mps()
    assert sptdb.identify(a, phase.group, phase.rank).residual < 1e-12
    cell = [states.after_a_circuit(rng, a, phase.group)] * int(rng.integers(1, 4))
    found = sptdb.identify(
        states.regauged(rng, states.noisy(rng, cell, 1e-6)), phase.group, phase.rank
    )
    assert found.phase == phase
    assert max(found.residual, found.asymmetry) < 1e-5
    assert found.measured_degeneracy % found.predicted_degeneracy == 0


@given(SMALL, SEEDS)
def test_noise_on_top_of_the_gauge(phase, rng):
    cell = states.noisy(rng, states.regauged(rng, [phase.model().mps()] * 2), 1e-6)
    assert sptdb.identify(cell, phase.group, phase.rank).phase == phase


@given(SMALL, SEEDS)
def test_open_chains(phase, rng):
    a = phase.model().mps()
    chain = states.noisy(rng, states.open_chain(rng, a, 36, entangled=len(a) <= 5), 1e-6)
    assert sptdb.identify(chain, phase.group, phase.rank, finite=True).phase == phase


@pytest.mark.parametrize(
    "name", ["Z2.r3.1-1", "Z2.r4.1-0", "Z2.r2.1", "Z3.r2.1", "Z2xZ2.r1.0-1-0-0"]
)
def test_a_short_chain_is_named_rightly_or_not_at_all(name, monkeypatch):
    # Trying other blocks only words the refusal, and would take most of the time.
    monkeypatch.setattr("sptdb.detection.guesses.MAX_TRIED_BLOCK", 1)
    phase, rng = sptdb.phase(name), np.random.default_rng(0)
    a = phase.model().mps()
    for length in range(3, 24):
        with suppress(sptdb.CannotTell):
            chain = states.open_chain(rng, a, length, entangled=len(a) <= 4 and length % 2)
            assert sptdb.identify(chain, phase.group, phase.rank, finite=True).phase == phase
        if not phase.extends:
            with pytest.raises(sptdb.CannotTell):
                sptdb.identify(chain, phase.group, phase.rank + 1, finite=True)


@pytest.mark.parametrize(
    ("name", "length"),
    [("Z2.r2.1", 8), ("Z4.r2.2", 8), ("Z3.r2.1", 8), ("Z2.r3.1-1", 8), ("Z2.r3.1-1", 12)],
)
def test_a_ring_too_short_to_show_that_its_ends_are_tied(name, length):
    """Its outer quarters are uncorrelated, as a trivial open chain's are."""
    phase = sptdb.phase(name)
    ring = states.open_chain(None, phase.model().mps(), length, entangled=True)
    assert "too short" in refused(ring, phase.group, phase.rank, finite=True)


@pytest.mark.parametrize("size", [1e-3, 1e-2, 0.1, 0.3, 1])
def test_more_noise_ends_in_a_refusal_never_in_another_label(size):
    phase, rng = sptdb.phase("Z5.r1.2"), np.random.default_rng(1)
    noisy = states.noisy(rng, [phase.model().mps()], size)
    if size < 0.05:
        assert sptdb.identify(noisy, "Z5", 1).phase == phase
    else:
        with pytest.raises(sptdb.CannotTell, match="breaks the symmetry"):
            sptdb.identify(noisy, "Z5", 1)


def test_aklt():
    rng = np.random.default_rng(2)
    found = sptdb.identify(states.aklt(), "Z2xZ2", 0, onsite="spin")
    assert (found.label, found.predicted_degeneracy, found.measured_degeneracy) == ((1,), 2, 2)
    for length, entangled in ((40, True), (100, True), (40, False)):
        chain = states.open_chain(rng, states.aklt(), length, entangled)
        assert sptdb.identify(chain, "Z2xZ2", 0, onsite="spin", finite=True).label == (1,)


def test_a_basis_where_the_symmetry_is_diagonal_and_conjugation():
    phase = sptdb.phase("Z5.r1.2")
    a = phase.model().mps()
    assert sptdb.identify(np.fft.ifft(np.eye(5)) @ a, "Z5", 1, onsite="clock").phase == phase
    assert sptdb.identify(a.conj(), "Z5", 1).phase == -phase


def test_a_long_correlation_length():
    """AKLT with a dominant S^z = 0 component keeps its phase, while ξ grows to about 100."""
    a = states.aklt() * np.array([0.05, 1, 0.05])[:, None]
    assert "may be gapless" in refused(a, "Z2xZ2", 0, onsite="spin")
    assert sptdb.identify(a, "Z2xZ2", 0, onsite="spin", assume_gapped=True).label == (1,)
    chain = states.open_chain(np.random.default_rng(0), a, 40, entangled=True)
    with pytest.raises(sptdb.CannotTell, match=r"too short|cat state"):
        sptdb.identify(chain, "Z2xZ2", 0, onsite="spin", finite=True)


def refused(source, group, rank, **options):
    with pytest.raises(sptdb.CannotTell) as caught:
        sptdb.identify(source, group, rank, **options)
    return str(caught.value)


def test_refusals():
    rng, up, down = np.random.default_rng(3), *np.eye(2).reshape(2, 1, 2, 1)
    one, two = (sptdb.model("Z3", 1, n).mps() for n in (1, 2))
    assert "breaks the symmetry under the monopole" in refused(up, "Z2", 0)
    assert "quadrupole" in refused(one, "Z3", 2)
    assert "cat state" in refused(states.regauged(rng, [states.cat(up, down)]), "Z2", 0)
    assert "cat state" in refused(states.noisy(rng, [states.cat(one, two)], 1e-6), "Z3", 1)
    neel = np.stack([[[0, 1], [0, 0]], [[0, 0], [1, 0]]], axis=1)
    assert "cat state" in refused(states.regauged(rng, [neel]), "Z2", 0)
    assert "Lieb-Schultz-Mattis" in refused(up, "Z2xZ2", 0, onsite=PAULIS)
    assert "too short" in refused(states.open_chain(rng, one, 5), "Z3", 1, finite=True)


@pytest.mark.parametrize("weight", [1, 0.5, 0.15])
def test_finite_cats_are_refused(weight):
    up, down = np.eye(2).reshape(2, 1, 2, 1)
    for a, b, group, rank in (
        (up, down, "Z2", 0),
        (sptdb.model("Z3.r1.1").mps(), sptdb.model("Z3.r1.2").mps(), "Z3", 1),
    ):
        both, ends = states.cat(a, b), np.zeros(2 * len(a))
        ends[0], ends[-1] = 1, weight**0.5
        chain = [np.tensordot(ends[None], both, 1), *[both] * 38, both @ ends[:, None]]
        assert "cat state" in refused(chain, group, rank, finite=True)


def test_a_state_that_breaks_translation():
    """Cluster chains on the even sites alone: X on every other site is a Z2 dipole moment."""
    a = sptdb.model("Z2xZ2.r0.1").mps()
    idle = np.einsum("ab,n->anb", np.eye(2), np.ones(4))
    assert sptdb.identify([a, idle], "Z2xZ2", 0).label == (1,)
    assert "one-site translation" in refused([a, idle], "Z2xZ2", 1)


def test_a_residual_too_large_to_round(monkeypatch):
    from sptdb.detection import infinite

    def spoiled(*arguments):
        cut = right(*arguments)
        cut.operators[0] = (cut.operators[0] + np.eye(2)) / 2**0.5
        return cut

    right = infinite.cut
    monkeypatch.setattr(infinite, "cut", spoiled)
    assert "too large to round" in refused(sptdb.model("Z2.r1.1").mps(), "Z2", 1)


def test_files(cli, tmp_path):
    path, rng = tmp_path / "state.npz", np.random.default_rng(4)
    phase = sptdb.phase("Z4xZ6", 1, [3, 1, 0, 3])
    cli("model", "Z4xZ6", "--rank", 1, "--label", str(phase.label), "--mps", path)
    found = json.loads(cli("identify", path, "--group", "Z4xZ6", "--rank", 1, "--json"))
    assert (found["phase_id"], found["theta"]) == (phase.phase_id, phase.to_dict()["theta"])
    assert "--rank" in cli("identify", path, "--group", "Z4xZ6", status=2)
    chain = {f"A{x}": a for x, a in enumerate(states.open_chain(rng, states.aklt(), 30, True))}
    turns = {"U1": np.eye(3)[::-1], "U2": np.diag([-1, 1, -1])}
    np.savez(path, finite=True, **chain, **turns)
    assert cli("identify", path, "--group", "2,2", "--rank", 0).startswith("Z2xZ2.r0.1")
    np.savez(path, **chain, **turns)
    assert "--finite" in cli("identify", path, "--group", "2,2", "--rank", 0, status=2)


ONE = np.ones((1, 2, 1))


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"tensor": ONE}, "no tensors"),
        ({"A0": ONE, "A2": ONE}, "A2 stands where A1"),
        ({"A0": np.ones((2, 2))}, "A0 has shape"),
        ({"A0": np.ones((2, 4, 3))}, "does not join"),
        ({"A0": ONE * np.nan}, "NaN"),
        ({"A0": ONE * 0}, "zero"),
        ({"A0": np.ones((1, 3, 1))}, "--onsite"),
        ({"A0": ONE, "U1": np.ones((2, 2))}, "not unitary"),
        ({"A0": ONE, "U1": np.diag([1, 1j])}, "does not represent"),
        ({"A0": ONE, "finite": "maybe"}, "True or False"),
        ({"A0": np.array([ONE, None], dtype=object)}, "pickled"),
    ],
)
def test_malformed_files(cli, tmp_path, arrays, cause):
    np.savez(tmp_path / "bad.npz", **arrays)
    assert cause in cli("identify", tmp_path / "bad.npz", "--group", "Z2", "--rank", 0, status=2)


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.h5", pickle.dumps(ONE), "convert it"),
        ("a.npz", b"PK\x03\x04 cut short", "cannot read"),
        ("a.h5", b"\x89HDF cut short", "cannot read"),
    ],
    ids=["pickle", "npz", "hdf5"],
)
def test_damaged_files(cli, tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data)
    assert cause in cli("identify", tmp_path / name, "--group", "Z2", "--rank", 0, status=2)


@pytest.mark.parametrize(
    ("old", "new"), [(b"}", b" "), (b"'<f8'", b"',f8'"), (b"'<f8'", b"'<f4'"), (b"False", b"True ")]
)
def test_a_damaged_header_is_not_believed(cli, tmp_path, old, new):
    path = tmp_path / "state.npz"
    np.savez(path, A0=np.ones((30, 2, 30)))  # long enough that the header is read on its own
    path.write_bytes(path.read_bytes().replace(old, new, 1))
    assert "A0" in (message := cli("identify", path, "--group", "Z2", "--rank", 0, status=2))
    assert "damaged" in message
