from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute
import sptdb
from sptdb.theory import direct
from sptdb.theory.multipoles.boundary import boundary_violation
from sptdb.theory.multipoles.closed_form import closed_form
from sptdb.theory.multipoles.fractional import cancel, fractional_formula
from sptdb.theory.multipoles.moments import multipoles
from sptdb.theory.multipoles.templates import template, template_keys
from support import groups, reference


def routes(group, rank):
    *_, quotient = fractional_formula(group, rank)
    return {closed_form(group, rank), quotient.result, direct.direct(multipoles(group, rank))}


def test_every_route_gives_gaps_answer():
    for case in reference("classifications"):
        group = sptdb.group(case["group"]).factors
        assert routes(group, case["rank"]) == {tuple(case["factors"])}, case


@given(groups(4), st.integers(0, 7))
def test_routes_agree_on_groups_as_typed(group, rank):
    assert len(routes(group, rank)) == 1


@given(groups(4))
def test_ranks_0_and_1_are_the_known_results(factors):
    """C^(0) = H², and C^(1) = H² × H¹(G,H¹)/H², which is H¹(G,H¹)."""
    group = sptdb.group(factors)
    assert sptdb.classify(group, 0).factors == group.h2
    assert sptdb.classify(group, 1).factors == group.h1_h1


@pytest.mark.parametrize(
    ("group", "rank"),
    [
        ((2,), 4),
        ((3,), 3),
        ((4,), 3),
        ((6,), 2),
        ((2, 2), 1),
        ((2, 4), 1),
        ((4, 6), 1),
        ((3, 3), 1),
    ],
)
def test_labels_are_exactly_the_solutions_of_proposition_1(group, rank):
    c = sptdb.classify(group, rank)
    labels = brute.elements([g.order for g in c.generators])
    ours = [brute.fractions(c.phase(label).to_dict()["theta"]) for label in labels]
    assert sorted(ours) == sorted(brute.proposition_1(group, rank))
    assert Counter(map(brute.form_order, ours)) == brute.order_census(c.factors)


@pytest.mark.parametrize(("n", "rank"), [(3, 2), (3, 3), (4, 3), (5, 2)])
def test_the_solvers_own_theta_meets_proposition_1(n, rank):
    """A plus sign in T would give the right group, and fail here."""
    [block] = direct.blocks(multipoles((n,), rank), None)
    system = direct.equations(block)
    allowed = {
        tuple(theta[p][q] for p, q in zip(system.first, system.second, strict=True))
        for theta in brute.proposition_1((n,), rank)
    }
    vectors = direct.invariant_forms(block).vectors.tolist()
    assert vectors
    assert {tuple(Fraction(value, n) for value in vector) for vector in vectors} <= allowed


def test_cancellation_compares_groups_not_sizes():
    assert cancel(Counter({2: 2, 4: 1}), Counter({4: 1}), "here") == {2: 2}
    with pytest.raises(sptdb.CheckFailed, match="lacks a summand Z4"):
        cancel(Counter({2: 2}), Counter({4: 1}), "here")


def test_table_1():
    a, b, c, d = 1, 10, 100, 1000
    printed = [[0, 0, 0, a], [0, 0, -a, b], [0, a, -a - b, c], [-a, 2 * a + b, -a - b - c, d]]
    tables = [template(3, False, n) for n in range(4)]
    ours = [[sum(10**n * tables[n][k][l] for n in range(4)) for l in range(4)] for k in range(4)]
    assert ours == printed


def test_reference_templates():
    for case in reference("templates"):
        table = template(case["rank"], case["same_factor"], case["a"])
        assert list(map(list, table)) == case["table"]


@pytest.mark.parametrize("rank", [1, 2, 3, 6, 9])
def test_the_boundary_check_passes_templates_and_fails_any_changed_entry(rank):
    for key in template_keys(rank):
        assert boundary_violation(template(rank, *key)) is None
    for k, l in brute.elements([rank + 1] * 2)[:-1]:  # θ(r,r) is free
        table = list(map(list, template(rank, False, 0)))
        table[k][l] += 1
        assert boundary_violation(table) is not None
