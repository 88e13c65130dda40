import json
import random
from fractions import Fraction
from functools import cache
from math import comb

import pytest
import sympy
from hypothesis import given

import brute
import sptdb
from sptdb.algebra.enumeration import groups_up_to
from sptdb.chains import couplings, edges
from sptdb.chains.graph import GraphChain
from sptdb.chains.pauli import Pauli, product, shifts
from sptdb.chains.sites import moments_on_sites
from sptdb.readers.text.operators import read_word
from support import phases, random_phase, reference

SMALL_PAIRS = [
    (group, rank)
    for group in groups_up_to(16)
    for rank in range(4)
    if sptdb.classify(group, rank).n_phases <= 4096
]


def paulis(strings, group):
    return [Pauli.of(group, [letter(text, group) for text in string.split()]) for string in strings]


@cache
def letter(text, group):
    """Reading is most of these tests' time, and the letters repeat."""
    [found] = read_word(text.removeprefix("-"), group, "test")
    return found


def assert_realises(phase):
    """From the printed strings alone."""
    model, group = phase.model(), phase.group.factors
    terms, action = paulis(model.stabilizers, group), moments_on_sites(group, phase.rank)
    near = range(-2 * phase.rank - 2, 2 * phase.rank + 3)
    moved = [term.shifted(x) for term in terms for x in near]
    symmetries = [
        shifts(group, ((x, action.at(x)[p]) for x in near)) for p in range(len(action.names))
    ]
    assert not any(term.commutator(other) for term in terms for other in moved + symmetries)
    left = edges.commutators(paulis(model.left_edge, group), action.orders)
    assert left.times(-1) == phase._theta


@pytest.mark.parametrize(("group", "rank"), SMALL_PAIRS, ids=str)
def test_every_small_phase(group, rank):
    c = sptdb.classify(group, rank)
    for label in brute.elements([g.order for g in c.generators]):
        assert_realises(c.phase(label))


@pytest.mark.parametrize("rank", range(13))
def test_random_phases_to_rank_12(rank):
    rng = random.Random(rank)
    for group in ("Z4xZ6", "Z2xZ4xZ8", "Z30", "9,1,3", [10**18, 6]):
        assert_realises(random_phase(rng, group, rank))


@given(phases())
def test_the_symmetry_is_its_two_edges_times_stabilizers(phase):
    model, group, length = phase.model(), phase.group.factors, 23
    left, right = paulis(model.left_edge, group), paulis(model.right_edge(length), group)
    action, sites = moments_on_sites(group, phase.rank), range(1, length + 1)
    assert edges.commutators(right, action.orders) == phase._theta
    for p in range(len(left)):
        bulk = [
            term.shifted(x) ** action.at(x)[p][i]
            for i, term in enumerate(paulis(model.stabilizers, group))
            for x in sites
            if set(term.shifted(x).sites) <= set(sites)
        ]
        whole = shifts(group, ((x, action.at(x)[p]) for x in sites))
        assert product(group, [left[p], right[p], *bulk]).powers == whole.powers


def test_any_phase_carries_through_products_and_powers():
    """Z X = ω X Z, and (X Z)² = ω X² Z², with ω a quarter of a turn."""
    x, z = paulis(["X[0]", "Z[0]"], (4,))
    x, z = x.rephased(Fraction(1, 7)), z.rephased(Fraction(2, 3))
    both, quarter = Fraction(1, 7) + Fraction(2, 3), Fraction(1, 4)
    assert ((x * z).phase, (z * x).phase) == (both, (both + quarter) % 1)
    assert (((x * z) ** 2).phase, (x**-1).phase) == ((2 * both + quarter) % 1, Fraction(6, 7))


def test_reference_chains_give_their_labels():
    for case in reference("models"):
        phase = sptdb.phase(case["group"], case["rank"], case["label"])
        group, words = phase.group.factors, []
        for string in case["stabilizers"]:
            word = read_word(string, group, "test")
            [origin] = [letter.site for letter in word if letter.kind == "X"]
            words.append(tuple(letter._replace(site=letter.site - origin) for letter in word))
        left = edges.left_edge(GraphChain(group, tuple(words)), moments_on_sites(group, phase.rank))
        assert edges.commutators(left, phase._theta.orders).times(-1) == phase._theta, case["name"]


@pytest.mark.parametrize("rank", range(1, 8))
def test_same_factor_couplings_are_powers_of_the_laplacian(rank):
    t = sympy.Symbol("t")
    for s in range(rank // 2 + 1, rank + 1):
        gamma = 0
        for a in range(rank - 1, -1, -2):
            if a + rank + 1 >= 2 * s:
                n = (-1) ** (rank + s) * comb(rank - s, a + rank + 1 - 2 * s)
                gamma += sum(
                    n * c * t**d for d, c in couplings.coupling_template(rank, True, a).items()
                )
        assert sympy.expand(gamma - (2 - t - 1 / t) ** s) == 0


def test_a_wrong_model_is_caught_by_its_edges(monkeypatch):
    right = couplings.stabilizers
    monkeypatch.setattr(couplings, "stabilizers", lambda g, r, label: right(g, r, [-label[0]]))
    with pytest.raises(sptdb.CheckFailed, match="another θ"):
        sptdb.model("Z5.r1.1").to_dict()


@given(phases())
def test_the_cocycle_is_closed_and_has_theta_as_its_commutator(phase):
    rng, orders = random.Random(0), phase._theta.orders
    a, b, c = ([rng.randrange(n) for n in orders] for _ in range(3))
    ab, bc = (
        [(x + y) % n for x, y, n in zip(u, v, orders, strict=True)] for u, v in ((a, b), (b, c))
    )
    w = phase.cocycle
    assert isinstance(w(a, b), Fraction)
    assert (w(a, b) + w(ab, c) - w(b, c) - w(a, bc)) % 1 == 0
    assert (w(a, b) - w(b, a)) % 1 == brute.pair(brute.fractions(phase.to_dict()["theta"]), a, b)


def test_the_command(cli, tmp_path):
    found = json.loads(cli("model", "Z5", "--rank", 1, "--label", 4, "--json", "--length", 9))
    assert found["stabilizers"] == ["Z[-1] Z[0]^-1 X[0] Z[0]^-1 Z[1]"]
    assert (found["phase_id"], len(found["left_edge"]), len(found["right_edge"])) == (
        "Z5.r1.4",
        2,
        2,
    )
    assert "at least 4" in cli("model", "Z5.r1.4", "--length", 3, status=2)
    assert "bond dimension 1,000,000" in cli(
        "model", "Z1000000.r1.1", "--mps", tmp_path / "a.npz", status=2
    )
    assert "limited to" in cli("model", "Z1^64", "--rank", 9, "--label", 0, status=2)
    assert not list(tmp_path.iterdir())


def test_the_on_site_z_keeps_its_released_sign_at_even_order():
    # Z X Z is −X on a qubit, so either choice has the right θ, and they differ in charge.
    assert sptdb.model("Z2.r4.1-0").stabilizers == ("Z[-3] Z[-1] X[0] Z[1] Z[3]",)
    signed = sptdb.model("Z2xZ12.r4.1-1-1-0-1-0-1-0-3").stabilizers[0]
    assert signed.startswith("-") and "Z1[0]" not in signed
    assert sptdb.model("Z2.r1.1").stabilizers == ("-Z[-1] X[0] Z[1]",)
    assert sptdb.model("Z4.r1.2").stabilizers == ("-Z[-1]^2 X[0] Z[1]^2",)
    assert sptdb.model("Z2.r1.1")._chain.terms == [
        Pauli.of((2,), read_word("Z[-1] Z[0] X[0] Z[0] Z[1]", (2,), "as released"))
    ]
