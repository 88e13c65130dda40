"""Gapped phases, and their duals under gauging."""

import json
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sptdb
from sptdb.algebra.groups import elements
from sptdb.chains import duality, sparse
from sptdb.chains.pauli import Letter, Pauli
from sptdb.readers.terms import read_chain
from support import phases, reference

PAIRS = reference("gauging")


@pytest.mark.parametrize("row", PAIRS, ids=lambda row: f"{row['group']}-{row['rank']}")
def test_the_reference_values_and_gauging_twice(row):
    found = sptdb.gapped(row["group"], row["rank"])
    every = list(found)
    counts = {int(n): count for n, count in row["by_ground_states"].items()}
    assert (found.n_subgroups, found.by_ground_states) == (row["n_subgroups"], counts)
    assert Counter(p.n_ground_states for p in set(every)) == counts and len(found) == len(every)
    for phase_id, wanted in row["duals"].items():
        dual = sptdb.phase(phase_id).dual()
        assert {"n_ground_states": dual.n_ground_states, "phase_id": dual.phase_id} == wanted
    duals = [p.dual() for p in every]
    assert set(duals) == set(every) and [p.dual() for p in duals] == every


def kept_by_listing(symmetry):
    """Close each set of elements under sums and translation."""
    orders, matrix = np.array(symmetry.orders), np.array(symmetry.translation)

    def closed(inner, a):
        while (a := tuple(a % orders)) not in inner:
            inner = {
                tuple((b + n * np.array(a)) % orders) for b in inner for n in range(max(orders))
            }
            a = a @ matrix
        return frozenset(inner)

    found, waiting = set(), {frozenset([(0,) * len(orders)])}
    while waiting:
        found.add(inner := waiting.pop())
        waiting |= {closed(inner, np.array(a)) for a in elements(symmetry.orders)} - found
    return found


@pytest.mark.parametrize(
    "keys",
    [
        {"group": "Z2xZ2", "profiles": ["1: fibonacci", "2: fibonacci"]},  # lines over F_4
        {"group": "Z4", "profiles": "fibonacci"},
        {"group": "Z7xZ7", "profiles": ["2^x", "4^x"]},
        {"group": "Z6", "profiles": "periodic(1,0)"},
        {"group": "Z3", "profiles": ["periodic(1,0)", "periodic(0,1)"], "cell": 2},
        {"orders": [2, 4, 3], "translation": "1,2,0; 1,1,0; 0,0,2"},
    ],
)
def test_modulated_subgroups_by_listing(keys):
    symmetry = sptdb.modulated(**keys)
    found, orders = sptdb.gapped(symmetry), symmetry.orders

    def members(p):
        rows = np.array(p.kept, dtype=int).reshape(len(p.kept), len(orders))
        return frozenset(
            tuple(np.array(n, dtype=int) @ rows % orders) for n in elements(p.kept_orders)
        )

    assert set(map(members, found)) == kept_by_listing(symmetry)
    assert [p for p in found if p.n_ground_states == 1] == list(symmetry)
    assert found == sptdb.gapped(**keys) == eval(repr(found)) and str(found)
    with pytest.raises(sptdb.BadInput, match="only a multipole phase"):
        found[-1].dual()


@given(phases(max_rank=2))
def test_a_phase_has_one_dual_however_its_group_is_typed(p):
    dual = p.dual()
    assert dual == sptdb.phase(p.phase_id).dual() and dual.dual() == p.canonical()
    assert dual.n_ground_states * p.edge_degeneracy**2 == p.group.order ** (p.rank + 1)


def test_the_dipole_label_goes_to_minus_its_inverse():
    for n in (2, 5, 8, 15):
        for k in (k for k in range(n) if np.gcd(k, n) == 1):
            assert sptdb.phase([n], 1, [k]).dual().phase_id == f"Z{n}.r1.{-pow(k, -1, n) % n}"
    assert sptdb.phase("Z3xZ5", 1, [1, 1]).dual().phase_id == "Z15.r1.13"  # of Z15.r1.8
    assert list(sptdb.gapped("Z3xZ5", 1)) == list(sptdb.gapped("Z15", 1))


@given(st.sampled_from([(2,), (3,), (4,), (2, 6)]), st.integers(0, 3), st.data())
def test_the_map_keeps_products(group, rank, data):
    def symmetric():
        places = st.tuples(st.integers(0, len(group) - 1), st.integers(-2, 2), st.booleans())
        found = Pauli(group, {})
        for i, x, is_bond in data.draw(st.lists(places, max_size=4)):
            word = duality.bond(rank, i) if is_bond else [Letter("X", i, 0, 1)]
            found *= Pauli.of(group, word).shifted(x)
        return found

    a, b = symmetric(), symmetric()
    assert duality.gauged(a * b, rank) == duality.gauged(a, rank) * duality.gauged(b, rank)


def test_a_term_with_another_sign_is_another_term():
    term = Pauli.of((3,), duality.bond(1))
    assert duality.are_permuted([term], [term.shifted(2) ** -1])
    assert not duality.are_permuted([term], [term.rephased(Fraction(1, 3))])


def test_a_charged_operator_cannot_be_gauged():
    with pytest.raises(sptdb.CheckFailed):
        duality.gauged(Pauli.of((3,), duality.bond(0)), 1)


@pytest.mark.parametrize(
    ("group", "rank", "length"),
    [("Z2", 1, 6), ("Z2", 3, 8), ("Z3", 1, 6), ("Z4", 1, 4), ("Z2xZ2", 0, 4)],
)
def test_a_ring_has_the_predicted_ground_states(group, rank, length):
    for p in sptdb.classify(group, rank):
        gauging = sptdb.gauge(p)
        terms = []
        for image, x in product(gauging._terms[1], range(length)):
            word = (w._replace(site=(w.site + x) % length + 1) for w in image.word())
            terms.append(Pauli.of(p.group.factors, word).rephased(image.phase))
        levels = np.linalg.eigvalsh(sparse.hamiltonian(p.group.factors, terms, length).toarray())
        assert np.isclose(levels, levels[0]).sum() == gauging.dual.n_ground_states, p


@settings(max_examples=40)
@given(phases(max_rank=2))
def test_the_mapped_stabilizers_are_in_the_dual_phase(p):
    gauging, p = sptdb.gauge(p), p.canonical()
    if (dual := gauging.dual).phase_id:
        assert sptdb.identify(gauging.stabilizers, p.group, p.rank).phase_id == dual.phase_id
        return
    with pytest.raises(sptdb.CannotTell) as caught:
        sptdb.identify(gauging.stabilizers, p.group, p.rank)
    assert caught.value.code == "broken-symmetry"
    assert f"has {dual.n_ground_states} ground states" in str(caught.value)
    chain = read_chain({"stabilizers": gauging.stabilizers}, p.group.factors)
    assert chain.gapped(p._sites) == dual._gapped


@pytest.mark.parametrize(
    ("terms", "flags", "words"),
    [
        ("Z[0] Z[1]", "Z2", "has 2 ground states, and keeps nothing"),
        ("-Z[0] Z[1]", "Z2", "has 2 ground states, and keeps nothing"),
        ("Z[0] Z[2]", "Z2", "Z2 at rank 1, has 4 ground states"),
        ("X[0]^2, Z[0]^2 Z[1]^2", "Z4 --rank 0", "has 2 ground states, and keeps Z2 charge"),
        ("X[0] X[1]", "Z2 --onsite clock", "has 2 ground states"),
        ("Z[0] Z[1]", "Z3", "has 3 ground states"),
        ("Z1[0] Z1[1]^-2, X2[0]", "Z7xZ7 --profile 4^x --profile 2^x", "keeps a2 (a1 = f1(x);"),
        ("Z[0] Z[2]", "Z2 --rank 0", "degenerate, or breaks a symmetry"),
        ("X[0] X[1]", "Z2 --rank 0", "degenerate, or breaks a symmetry"),
        ("Z[0] Z[1], -Z[0] Z[2]", "Z2 --rank 0", "frustrated"),
    ],
)
def test_a_chain_that_breaks_the_symmetry(cli, terms, flags, words):
    assert words in cli("identify", *terms.split(", "), "--group", *flags.split(), status=3)


@pytest.mark.parametrize(
    ("phase_id", "as_it_stands", "relabelled", "model", "words"),
    [
        ("Z2.r1.1", True, True, True, "has that noninvertible symmetry"),
        ("Z2xZ2.r0.1", True, True, True, "has that noninvertible symmetry"),
        ("Z5.r1.2", True, True, False, "does not permute"),
        ("Z2.r3.1-1", True, True, False, "does not permute"),
        ("Z5.r1.1", False, True, False, "up to relabelling G, by g1 → g1^"),
        ("Z3.r1.1", False, False, False, "no chain in it can keep"),
        ("Z4.r1.2", False, False, False, "Z2 charge and Z2 dipole"),
        ("Z8388617.r1.1", False, None, False, "cannot tell"),
    ],
)
def test_self_duality(cli, phase_id, as_it_stands, relabelled, model, words):
    facts = json.loads(cli("gauge", phase_id, "--json"))
    assert facts["is_self_dual"] is as_it_stands
    assert facts["is_self_dual_up_to_relabelling"] is relabelled
    assert facts["is_model_self_dual"] is model
    shown = cli("gauge", phase_id)
    assert words in shown and (" has that" in shown) is model
    if relabelled:
        dual = sptdb.phase(facts["phase_id"])
        assert dual.pullback(dual.group, facts["relabelling"]).phase_id == phase_id


def test_dual_id_in_sql(db, cli):
    sql = "SELECT phase_id, dual_id(phase_id) d FROM phases WHERE group_name = 'Z4' AND rank = 1"
    shown = cli("query", f"{sql} ORDER BY 1", "--db", db, "--format", "csv")
    assert shown.split()[1:] == ["Z4.r1.0,", "Z4.r1.1,Z4.r1.3", "Z4.r1.2,", "Z4.r1.3,Z4.r1.1"]
    for phase_id in ("Z2.r1.1.Rk00", "Z2.r0.d2.1"):
        assert "a dual" in cli("query", f"SELECT dual_id('{phase_id}')", "--db", db, status=2)


def test_the_list(cli):
    rows = [line.split("  ") for line in cli("gapped", "Z3", "-r", 1).splitlines()[2:7]]
    assert [[cell.strip() for cell in row if cell][1:] for row in rows] == [
        ["charge and dipole", "1", "θ = 0", "Z3.r1.0", "row 4"],
        ["charge and dipole", "1", "θ(g1(0), g1(1)) = 1/3", "Z3.r1.1", "Z3.r1.2"],
        ["charge and dipole", "1", "θ(g1(0), g1(1)) = 2/3", "Z3.r1.2", "Z3.r1.1"],
        ["charge", "3", "θ = 0", "itself"],
        ["nothing", "9", "θ = 0", "Z3.r1.0"],
    ]
    summary = cli("gapped", "Z3xZ3", "-r", 1)
    assert "161 gapped phase(s), on 23 subgroup(s)" in summary and "--full shows each" in summary
    whole = cli("gapped", "Z3xZ3", "-r", 1, "--full")
    assert all(p.phase_id in whole for p in sptdb.classify("Z3xZ3", 1))
    facts = json.loads(
        cli("gapped", "--group", "Z7xZ7", "--profile=2^x", "--profile=4^x", "--json")
    )
    assert facts["by_ground_states"] == {"1": 7, "7": 2, "49": 1}
    assert "1 gapped phase" in cli("gapped", "Z1", "-r", 1)


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("gapped Z2^12 -r 0", "more subgroups than the limit"),
        ("gapped Z1000003^2 -r 0", "more subgroups than the limit"),
        ("gapped Z2 -r 40", "at most 16 generators"),
        ("gapped Z2", "give a group with"),
        ("gauge Z2.r1.1.Rk00", "θ alone, Z2.r1.1"),
        ("gauge --group Z7xZ7 --profile 2^x --profile 4^x --label 1", "only a multipole phase"),
        ("gauge Z2^5 -r 64 --label " + ",".join("0" * 810), "limited to 260"),
    ],
)
def test_refusals(cli, command, advice):
    assert advice in cli(*command.split(), status=2)
