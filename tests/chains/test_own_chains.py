"""A user's own stabilizers as a model, against matrices that are built here from the text."""

import json
import random
import re
from fractions import Fraction
from functools import reduce
from itertools import product

import numpy as np
import pytest
from scipy import sparse

import sptdb
import states
from sptdb.chains import vectors
from sptdb.chains.pauli import Pauli
from sptdb.readers.text.operators import read_word

# Terms, G, the options, the order of each qudit of a site, and a length that keeps all of A.
CHAINS = {
    "cluster": (["Z[-1] X[0] Z[1]"], "Z2", {}, (2,), 6),
    "three X": (["Z[0] X[1] X[2] X[3] Z[4]"], "Z2", {}, (2,), 8),
    "clock": (["X[-1] Z[0]^-1 X[0]^-2 X[1]"], "Z3", {"onsite": "clock"}, (3,), 6),
    "no monopole": (["Z[-1] X[0] Z[1]"], "Z3", {}, (3,), 4),
    "cell": (["Z[-1]^-1 X[0] Z[1]", "Z[0] X[1] Z[2]^-1"], "Z3", {"cell": 2}, (3,), 6),
    "two factors": (["Z2[-1] X1[0] Z2[0]", "Z1[0] X2[0] Z1[1]"], "Z2xZ2", {}, (2, 2), 4),
    "redundant": (["Z[-1] X[0] Z[1]", "Z[-1] X[0] Z[0] Z[1] X[1] Z[2]"], "Z2", {}, (2,), 8),
}


def matrix(text, site, length, shift=0, is_ring=False):
    """Of a printed product on the sites 1…L, or None if it does not fit."""
    qudits = [np.eye(n) for _ in range(length) for n in site]
    for kind, factor, x, power in re.findall(r"([XZ])(\d*)\[(-?\d+)\](?:\^(-?\d+))?", text):
        x, i = int(x) + shift - 1, int(factor or 1) - 1
        if not (is_ring or 0 <= x < length):
            return None
        n, place = site[i], x % length * len(site) + i
        own = (
            np.roll(np.eye(n), 1, 0)
            if kind == "X"
            else np.diag(np.exp(2j * np.pi * np.arange(n) / n))
        )
        qudits[place] = qudits[place] @ np.linalg.matrix_power(own, int(power or 1) % n)
    return reduce(sparse.kron, map(sparse.csr_array, qudits)).toarray()


def hamiltonian(terms, site, length, cell, is_ring):
    shifts = range(0, length, cell) if is_ring else range(-4 * cell, length + 4, cell)
    each = (matrix(term, site, length, x, is_ring) for term in terms for x in shifts)
    return -sum(m + m.conj().T for m in each if m is not None)


def ground_space(h):
    energies, found = np.linalg.eigh(h)
    return found[:, np.isclose(energies, energies[0])]


@pytest.fixture(params=CHAINS.values(), ids=CHAINS)
def chain(request):
    terms, group, options, site, length = request.param
    model = sptdb.identify(terms, group, **options).model()
    return (
        model,
        site,
        length,
        lambda is_ring: hamiltonian(terms, site, length, options.get("cell", 1), is_ring),
    )


def test_the_edge_operators_commute_with_the_user_s_h_and_give_theta(chain):
    model, site, length, built = chain
    h = built(is_ring=False)
    assert np.allclose(model.hamiltonian(length).toarray(), h)
    left, right = (
        [matrix(text, site, length) for text in end]
        for end in (model.left_edge, model.right_edge(length))
    )
    ground, theta = ground_space(h), model.phase.theta
    assert not model.phase.is_trivial
    for a, b, u in zip(left, right, model.symmetry_operators(length), strict=True):
        assert np.allclose(a @ h, h @ a) and np.allclose(b @ h, h @ b)
        assert np.isclose(abs(np.vdot(u @ ground, a @ b @ ground)), ground.shape[1])
    for (p, a), (q, b) in product(enumerate(left), repeat=2):
        assert np.allclose(
            a @ (b @ ground), np.exp(-2j * np.pi * float(theta[p, q])) * b @ (a @ ground)
        )


def test_the_ring_s_state_its_strings_and_its_charge_under_a_flux(chain):
    model, _, length, built = chain
    ring = built(is_ring=True)
    assert np.allclose(model.hamiltonian(length, "ring").toarray(), ring)
    [ground], tensors = ground_space(ring).T, model.mps()
    cell = tensors if isinstance(tensors, list) else [tensors]
    whole = reduce(lambda a, b: np.tensordot(a, b, 1), cell * (length // len(cell)))
    exact = np.trace(whole, axis1=0, axis2=-1).ravel()
    assert np.isclose(abs(np.vdot(ground, exact)), np.linalg.norm(exact)) and exact.any()
    kept, response = model.symmetry_operators(length, "ring"), model.phase.response(length)
    for p, a in enumerate(np.eye(response.response.rows, dtype=int).tolist()):
        string = model.string_order(a, length // 2, length // 2 + 1)
        if string._operator.sites.start >= 1 and string._operator.sites.stop <= length + 1:
            assert np.isclose(np.vdot(ground, string.matrix(length) @ ground), 1)
        [threaded] = ground_space(model.hamiltonian(length, "ring", flux=a).toarray()).T
        for q, u in enumerate(kept):
            bound = np.vdot(threaded, u @ threaded) / np.vdot(ground, u @ ground)
            assert np.isclose(bound, np.exp(2j * np.pi * float(response.response[p, q])))
    assert len(model.to_dict(strings=True)["strings"]) == response.response.rows
    assert sptdb.identify(model).phase == model.phase


def test_the_clock_acts_as_z():
    terms, group, options, site, _ = CHAINS["clock"]
    [unitary] = sptdb.identify(terms, group, **options).model().onsite
    assert np.allclose(unitary, matrix("Z[1]", site, 1))


def test_a_string_has_the_phase_that_makes_it_1():
    def string(term):
        return str(sptdb.identify([term], "Z2").model().string_order([0, 1], 1, 5))

    assert string("Z[-1] X[0] Z[1]") == "Z[0] X[1] X[3] X[5] Z[6]"
    assert string("-Z[-1] X[0] Z[1]") == "-Z[0] X[1] X[3] X[5] Z[6]"


@pytest.mark.parametrize("group", ["Z2", "Z4", "Z6", "Z2xZ4"])
@pytest.mark.parametrize("seed", range(3))
def test_seeded_chains_that_are_no_graph_states(group, seed):
    """A symmetric circuit takes each Z[x] to X[x−1]^k Z[x] X[x+1]^k."""
    rng = random.Random(f"{group}{seed}")
    phase = rng.choice([p for p in sptdb.classify(group, 1 + seed % 2) if not p.is_trivial])
    k, orders = rng.randint(1, 3), phase.group.factors

    def dressed(found):
        factor, x, power = found[1], int(found[2]), int(found[3] or 1)
        return f"X{factor}[{x - 1}]^{k * power} {found[0]} X{factor}[{x + 1}]^{k * power}"

    terms = [
        re.sub(r"Z(\d*)\[(-?\d+)\](?:\^(-?\d+))?", dressed, s) for s in phase.model().stabilizers
    ]
    model = sptdb.identify(terms, group, phase.rank).model()
    own = [Pauli.of(orders, read_word(t.removeprefix("-"), orders, "")) for t in terms]
    fitting = [t.shifted(x - t.sites.start) for t in own for x in range(1, 30)]
    left = [Pauli.of(orders, read_word(text, orders, "")) for text in model.left_edge]
    assert not any(a.commutator(term) for a in left for term in fitting)
    for (p, a), (q, b) in product(enumerate(left), repeat=2):
        assert -a.commutator(b) % 1 == Fraction(str(phase.theta[p, q]))
    model.to_dict(strings=True)  # its ends' charges are checked against θ
    if model.bond_dimension <= 16:
        [tensor] = states.regauged(np.random.default_rng(seed), [model.mps()])
        assert sptdb.identify(tensor, group, phase.rank, onsite=model.onsite).phase == phase


def test_a_term_with_a_power_that_is_narrower_than_itself():
    model = sptdb.identify(["Z[-2]^2 Z[-1] X[0] Z[1] Z[2]^2"], "Z4").model()
    assert model.bond_dimension == 4  # its couplings over a cut, [[1, 2], [2, 0]], span one Z4
    chain, sites = model._chain, range(1, 13)
    wholes = chain.generators_on(model._symmetry, sites)
    for u, left, right in zip(wholes, model.left_edge, model.right_edge(12), strict=True):
        bulk = u * Pauli.of((4,), read_word(f"{left} {right}", (4,), "")) ** -1
        assert vectors.products((4,), chain.inside(sites), [bulk], sites)


def test_a_block_is_one_site(cli):
    terms = ("Z[-1] X[0] Z[1]", "Z[0] X[1] Z[2]")
    found = sptdb.identify(list(terms), "Z2xZ2", 0, block=2)
    assert found.model().stabilizers == ("Z1[0] X2[0] Z1[1]", "Z2[0] X1[1] Z2[1]")
    assert np.allclose(
        found.model().hamiltonian(3).toarray(), hamiltonian(terms, (2,), 6, 2, False)
    )
    assert "block of the sites 1…2" in cli("model", *terms, "--group", "Z2xZ2", "--block", 2)
    copies = sptdb.identify(list(terms), "Z2", 0, block=2).model()
    assert copies.to_dict()["onsite"] == ["X1[0] X2[0]"]


def test_tenpy_has_the_user_s_hamiltonian():
    pytest.importorskip("tenpy")
    from tenpy.algorithms.exact_diag import get_numpy_Hamiltonian

    terms = ["Z[-1] X[0] Z[1]"]
    model = sptdb.identify(terms, "Z3").model().to_tenpy(4)
    assert np.allclose(get_numpy_Hamiltonian(model), hamiltonian(terms, (3,), 4, 1, False))


def test_the_commands(cli, tmp_path):
    found = json.loads(cli("model", "-ZXXXZ", "--group", "Z2", "--json"))
    assert (found["rank"], found["stabilizers"]) == (3, ["-Z[0] X[1] X[2] X[3] Z[4]"])
    (path := tmp_path / "chain.toml").write_text(cli("model", "ZXZ", "--group", "Z3", "--toml"))
    assert cli("model", path) == cli("model", "ZXZ", "--group", "Z3")
    assert cli("ring", "ZXZ", "--group", "Z2", "--length", 4) == cli(
        "ring", "Z2.r1.1", "--length", 4
    )
    assert "leave out --reflection" in cli("model", "ZXZ", "--reflection", "keeps", status=2)
    assert "own stabilizers" in cli("model", "Z2.r1.1", "--block", 2, status=2)
    assert "in quotes" in cli("model", "Z5", "dipole", status=2)
    assert "does not commute" in cli("model", "ZXX", "--group", "Z2", status=3)
    with pytest.raises(sptdb.BadInput, match="only stabilizers"):
        sptdb.identify(states.aklt(), "Z2xZ2", 0, onsite="spin").model()


@pytest.mark.parametrize(("n", "rank"), list(product((2, 4, 5, 6), range(6))))
def test_a_model_in_letters_is_ours_at_each_n(n, rank):
    general, rng = sptdb.general_model("ZN", rank), random.Random(n + rank)
    values = {k: rng.randrange(n) for k in general.label}

    def power(found):
        terms = re.findall(r"([-+]?)(\d*)(k\d*)", found[1])
        return f"^{sum(int(sign + (c or '1')) * values[k] for sign, c, k in terms)}"

    text = re.sub(r"\^\((.*?)\)", power, general.stabilizers[0])
    ours = sptdb.model(n, rank, list(values.values()))
    assert [Pauli.of((n,), read_word(text, (n,), ""))] == ours._chain.terms


def test_a_group_in_letters(cli):
    shown = cli("model", "ZN", "--rank", 2, "--label", "k")
    assert "Z[-2]^(k) Z[-1]^(-4k) Z[0]^(3k) X[0] Z[0]^(3k) Z[1]^(-4k) Z[2]^(k)" in shown
    assert "k_{2}" in cli("model", "Z_N", "--rank", 3, "--latex")
    assert "2 letter(s)" in cli("model", "ZN", "--rank", 3, "--label", "k", status=2)
    for command in ("classify", "orbits", "gapped"):
        assert "`table`" in cli(command, "ZNxZM", "--rank", 1, status=2)
