"""Phases with reversals: their generators, IDs, signs and edges."""

import json
import random
from dataclasses import replace
from itertools import product
from math import lcm, prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sptdb
from sptdb.algebra import modular
from sptdb.algebra.groups import elements
from sptdb.theory import phases as theory
from sptdb.theory.cohomology import reversals, reversed_phases, signs, summands
from sptdb.theory.forms import Form, sparse
from sptdb.theory.symmetry import Symmetry

WORDS = [None, "keeps", "inverts"]
MIXED = [None, "keeps,inverts", "inverts,keeps"]
RANGE = [
    *product(["Z2", "Z3", "Z4", "Z2xZ2"], range(3), WORDS, WORDS),
    *product(["Z3xZ3"], range(2), MIXED, [*MIXED, "keeps"]),
]


def classified(group, rank, time_reversal=None, reflection=None):
    return sptdb.classify(group, rank, time_reversal=time_reversal, reflection=reflection)


@st.composite
def reversed_phase(draw, groups=((2,), (4,), (8,), (2, 2), (4, 2), (6, 4), (3, 3), (4, 4))):
    group = draw(st.sampled_from(groups))
    ways = st.lists(st.sampled_from(WORDS[1:]), min_size=len(group), max_size=len(group))
    k, r = draw(st.tuples(ways | st.none(), ways | st.none()).filter(any))
    found = classified(group, draw(st.integers(0, 2)), k, r)
    return found.phase([draw(st.integers(0, n - 1)) for n in found.strong])


def test_the_ids_are_distinct_and_as_many_as_strong_says():
    for choice in RANGE:
        found = classified(*choice)
        assert tuple(sorted(p.phase_order for p in found.generating_phases)) == found.strong
        assert len({p.phase_id for p in found} - {None}) == len(found) == prod(found.strong), choice


FROZEN = {
    ("Z1", 0, "keeps", None): ["Z1.r0.0.Tk1"],
    ("Z2", 0, "inverts", None): ["Z2.r0.0.Tk11", "Z2.r0.0.Tk01"],
    ("Z3", 1, None, "keeps"): ["Z3.r1.1.Rk11"],
    ("Z3xZ3", 0, "keeps,inverts", None): ["Z3xZ3.r0.1.Tki11"],
    ("Z4", 2, "inverts", "keeps"): [
        "Z4.r2.0.Ti1111.Rk000.TR00",
        "Z4.r2.0.Ti0000.Rk111.TR00",
        "Z4.r2.2.Ti0010.Rk000.TR00",
        "Z4.r2.0.Ti0001.Rk000.TR00",
        "Z4.r2.0.Ti0000.Rk011.TR11",
    ],
}


def generating_ids(choice):
    return [p.phase_id for p in classified(*choice).generating_phases]


@pytest.mark.parametrize("choice", FROZEN)
def test_frozen_ids(choice):
    assert generating_ids(choice) == FROZEN[choice]
    for position, phase_id in enumerate(FROZEN[choice]):
        for typed in (phase_id, phase_id.lower(), phase_id.upper()):
            assert sptdb.phase(typed) == classified(*choice).generating_phases[position]


def test_what_an_id_says():
    phase = sptdb.phase("Z4.r2.0.Ti0000.Rk011.TR11")
    assert phase.reversals == {
        "time_reversal": {"sign": 1, "elements": np.eye(3).tolist(), "signs": [1, 1, 1]},
        "reflection": {"sign": 1, "elements": [[1, 0, 2], [0, 2, 2]], "signs": [-1, -1]},
    }


def test_ids_do_not_follow_the_solvers_unknowns(monkeypatch):
    def forget():
        caches = reversals.solved, reversed_phases._summand, signs._tested, signs.tested
        for cache in (*caches, theory.basis):
            cache.cache_clear()

    def shuffled(matrix, source, target):
        order = rng.sample(range(len(source)), len(source))
        found = kernel([matrix[n] for n in order], [source[n] for n in order], target)
        return modular.Basis(found.vectors[:, np.argsort(order)], found.orders)

    choices = [*FROZEN, ("Z8", 3, "keeps", "inverts"), ("Z2xZ4", 2, None, "keeps")]
    before, kernel, rng = list(map(generating_ids, choices)), modular.kernel, random.Random(0)
    monkeypatch.setattr(modular, "kernel", shuffled)
    try:
        for _ in range(3):
            forget()
            assert list(map(generating_ids, choices)) == before
    finally:
        forget()


@given(reversed_phase())
def test_an_id_is_read_back_and_stacks(p):
    assert p.theta == sptdb.phase(p.group, p.rank, theta=p.theta).theta
    assert p.theta_id == sptdb.phase(p.group, p.rank, theta=p.theta).phase_id
    assert eval(repr(p), {"sptdb": sptdb}) == p and p in p.symmetry
    if p.phase_id is None:  # Z6×Z4 is Z2×Z12, and a reversal may invert just one part of the Z12
        assert p.group.factors == (6, 4)
        return
    assert p.phase_id.startswith(f"{p.theta_id}.")
    named = sptdb.phase(p.phase_id)
    assert named == p.canonical() and named.phase_id == p.phase_id
    assert (named.phase_order, named.edge_degeneracy) == (p.phase_order, p.edge_degeneracy)
    other = sum(p.symmetry.generating_phases)
    assert (p + other).phase_id == (named + other.canonical()).phase_id
    for name, own in (p + other).reversals.items():
        assert own["signs"] == list(np.multiply(*(q.reversals[name]["signs"] for q in (p, other))))


@given(reversed_phase(((2,), (4,), (3,), (2, 2))))
def test_profiles_give_the_same_phases(p):
    keys = {key: value for key, value in p.to_dict().items() if key in p.reversals}
    moments = ["1", "x+1", "x(x-1)/2"][: p.rank + 1][::-1]
    profiles = [f"{i + 1}: {f}" for i in range(len(p.group.factors)) for f in moments]
    general = sptdb.modulated(group=p.group, profiles=profiles, **keys)
    other = general.phase(p.label)
    assert other == sptdb.phase(other.phase_id) and other in p.symmetry
    assert other.edge_degeneracy == sptdb.phase(other.phase_id).edge_degeneracy
    assert other + p == sptdb.phase(other.phase_id) + p


def least_multiplet(phase):
    """Of a random Hamiltonian with the symmetry, on a space that has every representation."""
    algebra = phase._sites.algebra
    modulus, orders = 2 * lcm(*algebra.orders), algebra.orders
    edge, every = (
        phase._phase.basis.edge_algebra(phase.label, modulus),
        np.array([*elements(orders)]),
    )

    def matrix(images, turns):
        found = np.zeros((len(every), len(every)), complex)
        rows = np.ravel_multi_index((images % orders).T, orders)
        found[rows, range(len(every))] = np.exp(2j * np.pi * turns / modulus)
        return found

    k = matrix(every @ algebra.matrix("time_reversal"), edge.acted("time_reversal", every)[0])
    k = np.kron(k, [[0, phase.reversals["time_reversal"]["sign"]], [1, 0]])
    h = np.random.default_rng(0).normal(size=(len(k), len(k), 2)) @ [1, 1j]
    xs = (np.kron(matrix(every + a, a @ edge.omega[0] @ every.T), np.eye(2)) for a in every)
    h = sum(x @ (h + h.conj().T) @ x.conj().T for x in xs)
    levels = np.linalg.eigvalsh(h + k @ h.conj() @ k.conj().T)
    return np.isclose(levels, levels[:, None], rtol=0, atol=1e-7).sum(axis=1).min()


@pytest.mark.parametrize(
    "choice",
    [
        *product(["Z4", "Z2xZ2"], [1], WORDS[1:]),
        *product(["Z4xZ4", "Z2xZ4"], [0], [*WORDS[1:], "keeps,inverts"]),
        ("Z2", 2, "keeps"),
        ("Z3xZ3", 0, "keeps,inverts"),
    ],
)
def test_the_edge_degeneracy_is_that_of_the_least_multiplet(choice):
    for phase in classified(*choice):
        assert phase.edge_degeneracy == least_multiplet(phase), phase


@pytest.mark.parametrize(
    ("group", "ways", "part"),
    [
        ("Z2xZ3", "keeps,inverts", ".Ti"),
        ("Z6xZ4", "inverts,keeps", None),
        ("Z6xZ2", "inverts", ".Tki"),
    ],
)
def test_an_id_needs_one_way_for_each_invariant_factor(group, ways, part):
    phase_id = classified(group, 0, ways).generating_phases[0].phase_id
    assert phase_id is None if part is None else part in phase_id


def test_the_haldane_chain():
    trivial, haldane = classified("Z1", 0, "keeps")
    assert (haldane.is_trivial, haldane.edge_degeneracy, haldane.theta_id) == (False, 2, "Z1.r0.0")
    assert haldane != trivial != sptdb.phase("Z1.r0.0") and 2 * haldane == trivial
    assert sptdb.phase("Z1.r0.0.Rk1").edge_degeneracy == 1
    with pytest.raises(sptdb.BadInput, match="do not combine"):
        haldane + sptdb.phase("Z1.r0.0.Rk1")


def test_an_obstruction_that_theta_does_not_show():
    """K's signs are a quadratic form over θ that T and R must keep, and here none does."""
    t = [[1, 1, 1, 1], [0, 0, 1, 1], [0, 1, 0, 1], [0, 0, 0, 1]]
    r = [[0, 0, 1, 1], [1, 1, 1, 1], [1, 1, 1, 0], [0, 1, 1, 0]]
    above = np.array([[0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 0, 1], [0, 0, 0, 0]])
    every = np.array([*elements((2,) * 4)])
    for linear in every:
        q = [((a @ above + linear) * a).sum(axis=1) % 2 for a in (every, every @ t, every @ r)]
        assert not (q[0] == q[1]).all() or not (q[0] == q[2]).all()

    t, r, k = (tuple(map(sparse, matrix)) for matrix in (t, r, np.eye(4, dtype=int)))
    theta, mirror = Form.of((2,) * 4, above + above.T), Symmetry((2,) * 4, t, reflection=r)
    for symmetry, is_kept in (
        (mirror, True),
        (replace(mirror, time_reversal=k, reflection=None), True),
        (replace(mirror, time_reversal=k), False),
    ):
        assert reversals.survives(symmetry, theta) is is_kept
        phases = theory.basis(symmetry)
        assert (theta in {phases.invariants(n).theta for n in elements(phases.orders)}) is is_kept


@pytest.mark.parametrize("choice", [("Z4", 1), ("Z2", 2), ("Z2xZ2", 0)])
def test_which_phases_with_one_reversal_can_keep_the_other(choice):
    both = {p.phase_id.partition(".R")[0] for p in classified(*choice, "inverts", "keeps")}
    for p in classified(*choice, "inverts"):
        assert p.can_keep(reflection="keeps") == (p.phase_id in both)
        assert p.can_keep(time_reversal="inverts")


def test_two_time_reversals_cannot_be_told():
    with pytest.raises(sptdb.CannotTell, match="further symmetry"):
        sptdb.phase("Z3.r0.0.Tk1").can_keep(time_reversal="inverts")


def test_indices_that_are_not_complete_give_no_id(monkeypatch):
    monkeypatch.setattr(summands.Summand, "is_complete", False)
    theory.basis.cache_clear()
    try:
        found = classified("Z2", 0, "keeps")
        assert {p.phase_id for p in found} == {None} and len(set(found)) == 4
    finally:
        theory.basis.cache_clear()


def test_a_summand_keeps_phases_that_its_invariants_miss():
    rows, classes = np.array([[2, 1], [2, 3]]), np.array([[0], [2]])
    found = summands.Summand.spanned(rows, 4, 1, classes)
    assert (found.orders, found.is_complete) == ((2, 2), False)
    assert summands.Summand.spanned(rows, 4, 1, classes[:, :0]).is_complete


@given(st.lists(st.sampled_from([2, 3, 4, 6, 8]), min_size=1, max_size=3), st.data())
def test_the_howell_form_depends_only_on_the_subgroup(orders, data):
    row = st.tuples(*(st.integers(0, n - 1) for n in orders))
    rows = np.array(data.draw(st.lists(row, min_size=1, max_size=3)))
    everything = np.unique(
        np.array([*elements([lcm(*orders)] * len(rows))]) @ rows % orders, axis=0
    )
    form = modular.howell(rows, orders)
    assert form.tolist() == modular.howell(everything[::-1], orders).tolist()
    leading = [next(n // c for c, n in zip(a, orders, strict=True) if c) for a in form]
    assert prod(leading) == len(everything)


def test_the_commands(cli):
    flags = "Z4", "-r", 2, "--time-reversal", "inverts", "--reflection", "keeps"
    ids = FROZEN["Z4", 2, "inverts", "keeps"]
    assert all(phase_id in cli("classify", *flags) for phase_id in ids)
    listed = json.loads(cli("classify", *flags, "--json"))["generating_phases"]
    assert [p["phase_id"] for p in listed] == ids
    assert cli("phase", *flags, "--label", "0,0,1,0,0") == cli("phase", ids[2])
    typeset = cli("classify", *flags, "--latex")
    assert r"G=\mathbb{Z}_4,\quad r=2" in typeset and r"K\colon g_{1}\mapsto g_{1}^{-1}" in typeset
    assert "X_K^2=-1" in cli("phase", ids[0], "--latex")
    assert '"sign" -> -1' in cli("phase", ids[0], "--mathematica")
    assert "time reversal keeps,inverts   yes" in cli("phase", "Z3xZ3.r0.1")
    assert sptdb.phase(ids[2]).restrict().theta_id == sptdb.phase("Z4.r2.2").restrict().phase_id


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("phase Z2.r0.0.Ti01", "IDs write k"),
        ("phase Z2.r0.0.Tkk01", "each of the 1"),
        ("phase Z2.r0.0.Tk1", "2 sign(s), not 1"),
        ("phase Z2.r0.0.Tk01.Rk00", "part TR must have 1"),
        ("phase Z2.r0.0.Tk01.TR1", "part TR must have 0"),
        ("phase Z2.r1.0.Tk010", "no one phase"),
        ("phase Z3.r1.1.Tk0", "no one phase"),
        ("phase Z2.r0.0.Rk00.Tk01", "cannot read"),
        ("phase Z2.r1.1 --reflection keeps", "`classify` takes that"),
        ("phase Z2 -r 0 --reflection keeps --theta 0", "does not fix"),
        ("ring Z2.r1.1.Rk00 --length 4", "θ alone, Z2.r1.1"),
        ("equivalent Z2.r1.1.Rk00 Z2.r1.1.Rk11", "no reversal"),
        ("pullback Z2.r1.1.Rk00 --subgroup Z2 --images 1", "no reversal"),
        ("modulated --orders 7,7 --translation 2,0;0,4 --reflection keeps", "no reflection"),
    ],
)
def test_refusals(cli, command, advice):
    assert advice in cli(*command.split(), status=2)
