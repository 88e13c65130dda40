import json
import random
from collections import Counter
from fractions import Fraction
from itertools import count
from math import prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute
import sptdb
from support import groups, phases, reference

GROUPS = ("strong", "weak", "total", "anomaly")


@st.composite
def symmetries(draw):
    orders = draw(groups(4, (1, 2, 2, 3, 4, 4, 6, 8, 9)).filter(lambda g: prod(g) <= 130))
    matrix = brute.automorphism(random.Random(draw(st.integers(0, 999))), orders)
    return sptdb.modulated(orders=orders, translation=matrix)


def minus(a, b):
    return tuple(
        tuple((x - y) % 1 for x, y in zip(u, v, strict=True)) for u, v in zip(a, b, strict=True)
    )


def theta_of(thing):
    return brute.fractions(thing.to_dict()["theta"])


def test_reference_symmetries(cli, tmp_path):
    for case in reference("modulated"):
        (tmp_path / "a.toml").write_text(
            f"orders = {case['orders']}\ntranslation = {case['translation']}"
        )
        found = json.loads(cli("modulated", tmp_path / "a.toml", "--json"))
        assert {key: found[key] for key in case if key in GROUPS} == {
            key: case[key] for key in GROUPS
        }


@given(symmetries())
def test_every_group_by_enumeration(s):
    orders, t = s.orders, s.translation
    forms = list(brute.alternating_forms(orders))
    invariant = [theta for theta in forms if brute.translated(theta, t) == theta]
    labels = brute.elements([g.phase_order for g in s.generators])
    assert sorted(theta_of(s.phase(label)) for label in labels) == sorted(invariant)
    assert Counter(map(brute.form_order, invariant)) == brute.order_census(s.strong)
    fixed = [a for a in brute.elements(orders) if brute.apply(t, a, orders) == a]
    assert Counter(brute.element_order(a, orders) for a in fixed) == brute.order_census(s.weak)
    exact = {minus(theta, brute.translated(theta, t)) for theta in forms}
    classes = Counter(
        next(n for n in count(1) if tuple(tuple(n * x % 1 for x in row) for row in nu) in exact)
        for nu in forms
    )
    assert {n: size // len(exact) for n, size in classes.items()} == brute.order_census(s.anomaly)
    power, period = t, 1
    while any(brute.apply(power, a, orders) != a for a in brute.elements(orders)):
        power, period = [brute.apply(t, row, orders) for row in power], period + 1
    assert s.ring_period == period
    last = s.phase(labels[-1])
    assert last.edge_degeneracy == brute.edge_degeneracy(theta_of(last), orders)


@given(symmetries(), st.integers(0, 99))
def test_projective_actions_by_enumeration(s, seed):
    forms, rng = list(brute.alternating_forms(s.orders)), random.Random(seed)
    boundary = {theta: minus(theta, brute.translated(theta, s.translation)) for theta in forms}
    for nu in (rng.choice(forms), boundary[rng.choice(forms)]):
        found, allowed = s.constraint(nu), [theta for theta in forms if boundary[theta] == nu]
        assert (found.anomalous, found.n_allowed) == (not allowed, len(allowed))
        if allowed:
            assert theta_of(found) in allowed
            assert found.least_edge_degeneracy == min(
                brute.edge_degeneracy(t, s.orders) for t in allowed
            )


@given(symmetries(), st.integers(0, 99))
def test_the_basis_of_a_does_not_matter(s, seed):
    orders = s.orders
    change = brute.automorphism(random.Random(seed), orders)
    back = {brute.apply(change, a, orders): a for a in brute.elements(orders)}
    matrix = [back[brute.apply(s.translation, row, orders)] for row in change]
    other = sptdb.modulated(orders=orders, translation=matrix)
    assert all(getattr(s, key) == getattr(other, key) for key in (*GROUPS, "ring_period"))


def test_exponentials():
    assert sptdb.modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).strong == (7,)
    assert sptdb.modulated(group="Z7xZ7", profiles=["2^x", "2^x"]).strong == ()
    assert sptdb.modulated(group="Z7", profiles=["2^x", "4^x", "2^(x+1)"]).orders == (7, 7)
    assert sptdb.modulated(group="Z7xZ7", profiles="2^x, 2^x").orders == (7,)


@pytest.mark.parametrize(
    ("profile", "values"),
    [
        ("3ˣ", lambda x: 3**x),
        ("(-1)**X * (2x + 1)", lambda x: (-1) ** x * (2 * x + 1)),
        ("-x² + 3^(-x)", lambda x: -(x**2) + 7**x),
        ("x(x+1)/2", lambda x: x * (x + 1) // 2),
        ("binom(x + 2, 3)", lambda x: x * (x + 1) * (x + 2) // 6),
        ("periodic(1, 0, 4)", lambda x: (1, 0, 4)[x % 3]),
        ("periodic(1 -1 -1)", lambda x: (1, -1, -1)[x % 3]),
        ("periodic([2 +4 0]) -1", lambda x: (1, 3, -1)[x % 3]),
        ("periodic(2, 5 - 1)", lambda x: (2, 4)[x % 2]),
        ("recurrence(2 -1; 5 -5)", lambda x: 5 - 10 * x),
        ("Fibonacci", lambda x: round(((1 + 5**0.5) / 2) ** x / 5**0.5)),
        ("recurrence(2, -1; 3, 5)", lambda x: 3 + 2 * x),
    ],
)
def test_a_is_the_span_of_a_profiles_translates(profile, values):
    s = sptdb.modulated(group="Z20", profiles=profile)
    action, sites = s._sites, range(12)
    generators = [[action.at(x)[p][0] for x in sites] for p in range(len(s.orders))]
    ours = [brute.apply(generators, c, [20] * 12) for c in brute.elements(s.orders)]
    right = {(0,) * 12}
    for shift in range(4):
        step = [values(x + shift) for x in sites]
        if tuple(n % 20 for n in step) not in right:
            right = {brute.apply([f, step], (1, n), [20] * 12) for f in right for n in range(20)}
    assert sorted(ours) == sorted(right)
    for p, image in enumerate(s.translation):
        assert brute.apply(generators, image, [20] * 12) == tuple(
            action.at(x - 1)[p][0] for x in sites
        )


def test_powers_of_x_are_not_the_multipoles():
    powers = sptdb.modulated(group="Z4", profiles=["1", "x", "x^2"])
    assert prod(powers.orders) == 32
    assert "32 elements" in str(powers)
    assert "have 64" in str(powers)
    assert powers.generators[0].phase_id is None
    assert sptdb.modulated(group="Z5", profiles=["1", "x", "x^2"]).to_dict()["notes"] == []


@given(phases(groups(orders=(2, 3, 4, 6, 9)), 3))
def test_multipoles_give_the_databases_answer(phase):
    s = sptdb.modulated(group=phase.group, ranks=phase.rank)
    assert s.strong == sptdb.classify(phase.group, phase.rank).factors
    assert (s.weak, s.ring_period) == (phase.group.invariant_factors, phase.ring_period)
    assert s.phase(phase.label).multipole_phase == phase
    as_matrix = sptdb.modulated(orders=s.orders, translation=s.translation)
    assert as_matrix.phase(phase.label).phase_id == phase.phase_id


def test_site_actions():
    half = "0, 1/2; 1/2, 0"
    assert sptdb.modulated(group="Z2xZ2", ranks=0).constraint(site_nu=half).anomalous
    # Z X = ω X Z on each site, with a uniform charge and an exponential one.
    found = sptdb.modulated(group="Z5xZ5", profiles=["1", "2^x"]).constraint(site_nu="0,1/5;-1/5,0")
    assert (found.anomalous, found.n_allowed, found.least_edge_degeneracy) == (False, 1, 5)
    assert found.theta[0, 1] * (1 - 3) % 1 == Fraction(1, 5)  # T multiplies 2^x by 1/2 = 3


@given(phases(groups(2, (2, 3, 4, 5)), 2).filter(lambda p: p.model().bond_dimension <= 16))
def test_identification_under_profiles_agrees_with_multipoles(phase):
    top = f"binom(x, {phase.rank})"
    options = {"profiles": [top] * len(phase.group.factors)}
    for source in (list(phase.model().stabilizers), phase.model().mps()):
        assert sptdb.identify(source, phase.group, **options).phase_id == phase.phase_id


def test_identification_under_exponentials(cli, tmp_path):
    terms = ["X1[0] Z2[0] Z2[1]^-2", "X2[0] Z1[0] Z1[-1]^-2"]
    (tmp_path / "a.toml").write_text(
        f"group = 'Z7xZ7'\nprofiles = ['2^x', '4^x']\nstabilizers = {terms}"
    )
    exact = json.loads(cli("identify", tmp_path / "a.toml", "--json"))
    assert (exact["phase_id"], exact["edge_degeneracy"]) == (None, 7)
    assert "breaks f2(x)" in cli(
        "identify", tmp_path / "a.toml", "--profile", "2^x", "--profile", "2^x", status=3
    )
    # The same graph state: amplitude ω^(n m − 2 n m′), where the bond carries n.
    n, m, before = np.ogrid[:7, :7, :7]
    tensor = np.einsum("nml,nr->lnmr", np.exp(2j * np.pi * (n - 2 * before) * m / 7), np.eye(7))
    found = sptdb.identify(tensor.reshape(7, 49, 7), "Z7xZ7", profiles=["2^x", "4^x"])
    assert found.to_dict()["theta"] == exact["theta"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--orders 2,4 --translation 1,1;0,1", "row 1, column 2: 1 is not well defined"),
        ("--orders 4,4 --translation 1,0;0,2", "not invertible"),
        ("--orders 4,4 --translation 1,0", "2 rows"),
        ("--orders 0 --translation 1", "order of generator 1"),
        ("--orders 4 --translation 1.5", "whole number"),
        (f"--orders {'2,' * 65} --translation 1", "limit of 64"),
        ("--group Z4 --profile 2^x", "2, is not coprime to 4"),
        ("--group Z4 --profile recurrence(1,2;0,1)", "not coprime"),
        ("--group Z4 --profile x/2", "not a whole number"),
        ("--group Z4 --profile 3^2x", "ambiguous"),
        ("--group Z4 --profile periodic(1-1-1)", "put commas"),
        (f"--group Z4 --profile x^{'9' * 20}", "a power is"),
        ("--group Z4 --profile x^x", "a power is"),
        ("--group Z4 --profile ((9^99)^99)^99", "limit"),
        ("--group Z4 --profile __import__('os')", "unexpected"),
        (f"--group Z4 --profile {'(' * 1500}", "nested"),
        (f"--group Z5 --profile periodic(1{',0' * 70})", "limit of 64"),
        ("--group Z4xZ4 --profile x", "1: 2^x"),
        ("--group Z4xZ4 --ranks 40,40", "limit of 64"),
        ("--group Z4xZ4 --ranks 1 --site-nu 0,1/3;2/3,0", "multiple of 1/4"),
        ("--group Z4xZ4 --ranks 1 --site-nu 0,1/4;1/4,0", "not alternating"),
        ("--group Z4", "profiles or ranks"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input(cli, arguments, cause):
    assert cause in cli("modulated", *arguments.split(), status=2)


@pytest.mark.parametrize("typed", ["0 1; -1 0", "0 1\n-1 0", "[[ 0 1]\n [-1 0]]", "{{0,1},{-1,0}}"])
def test_spaces_part_the_entries_of_a_matrix(typed):
    keys = sptdb.modulated(orders="5 5", translation=typed)._sites.keys
    assert keys == {"orders": [5, 5], "translation": [[0, 1], [4, 0]]}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"group": "Z5", "profiles": "periodic(1 - 1)"}, "put commas"),
        ({"group": "Z5", "profiles": "recurrence(1 1 - 2; 0 1)"}, "put commas"),
        ({"group": "Z3xZ3", "profiles": ["1 -1", "x -x"]}, "with commas"),
        ({"orders": "5", "translation": [["1 1"]]}, "not a number"),
        ({"orders": "5", "translation": [[10**5000]]}, "limit of 99 digits"),
    ],
)
def test_an_ambiguous_or_huge_entry_is_refused(keys, cause):
    with pytest.raises(sptdb.BadInput, match=cause):
        sptdb.modulated(**keys)
