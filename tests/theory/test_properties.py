from itertools import count
from math import comb

import numpy as np
import pytest
import sympy
from hypothesis import given

import brute
import sptdb
from sptdb.theory.multipoles import bulk
from support import groups, phases, reference

TINY = phases(groups(2, (2, 3, 4, 6)), max_rank=1) | phases(groups(1), max_rank=2)


def all_phases(group, rank):
    c = sptdb.classify(group, rank)
    return [c.phase(label) for label in brute.elements([g.order for g in c.generators])]


def test_reference_phases():
    for case in reference("phases"):
        found = sptdb.phase(case["group"], case["rank"], case["label"]).to_dict()
        assert {key: found[key] for key in case} == case


@given(TINY)
def test_order_and_degeneracy_by_definition(p):
    theta = brute.fractions(p.to_dict()["theta"])
    orders = [n for n in p.group for _ in range(p.rank + 1)]
    assert p.phase_order == next(n for n in count(1) if (n * p).is_trivial)
    assert p.phase_order == brute.form_order(theta)
    assert p.edge_degeneracy == brute.edge_degeneracy(theta, orders)


@given(phases())
def test_stacking_adds_theta(p):
    q = sptdb.phase(p.group, p.rank, range(len(p.label)))
    assert isinstance(p.theta, sympy.ImmutableMatrix)
    assert (p + q).theta == (p.theta + q.theta).applyfunc(lambda x: x % 1)
    assert (p + -p).is_trivial
    assert p - q + q == p


@given(phases().filter(lambda p: p.rank))
def test_restriction_drops_the_top_moment(p):
    kept = [n for n in range(p.theta.rows) if n % (p.rank + 1) < p.rank]
    assert p.restrict().theta == p.theta.extract(kept, kept)


@pytest.mark.parametrize(("group", "rank"), [("Z4", 2), ("Z6", 3), ("Z2xZ4", 1), ("Z3xZ3", 0)])
def test_extension_by_definition(group, rank):
    restrictions = {p.restrict() for p in all_phases(group, rank + 1)}
    assert {p for p in all_phases(group, rank) if p.extends} == restrictions


@pytest.mark.parametrize("group", [(1,), (2,), (3,), (4,), (5,), (2, 6), (9,)])
@pytest.mark.parametrize("rank", range(6))
def test_ring_period_by_definition(group, rank):
    def closes(length):
        return all(
            (comb(x + length + k - 1, k) - comb(x + k - 1, k)) % n == 0
            for x in range(1, rank + 3)
            for k in range(rank + 1)
            for n in group
        )

    assert sptdb.classify(group, rank).ring_period == next(filter(closes, count(1)))


@pytest.mark.parametrize(
    ("group", "rank"), [("Z4xZ6", 1), ("Z3xZ5", 2), ("Z4xZ2", 2), ("6,1,2", 1)]
)
def test_ids_are_one_to_one_and_keep_the_physics(group, rank):
    typed = all_phases(group, rank)
    assert len({p.phase_id for p in typed}) == len(typed)
    for p in typed:
        standard = sptdb.phase(p.phase_id)
        assert standard.phase_id == p.phase_id
        assert standard.edge_degeneracy == p.edge_degeneracy
        assert (standard + standard).phase_id == (p + p).phase_id
        assert standard.restrict().phase_id == p.restrict().phase_id


@pytest.mark.parametrize(("group", "rank"), [((2, 12), 1), ((2, 8), 0), ((30,), 2), ((3, 9), 1)])
def test_bulk_agrees_with_single_phases(group, rank):
    single = all_phases(group, rank)
    orders = tuple(g.order for g in sptdb.classify(group, rank).generators)
    labels = bulk.labels_at(orders, np.arange(len(single)))
    assert bulk.phase_orders(labels, orders).tolist() == [p.phase_order for p in single]
    assert bulk.extend(group, rank, labels).tolist() == [p.extends for p in single]
    degeneracies = bulk.edge_degeneracies(group, rank, labels)
    assert degeneracies.tolist() == [p.edge_degeneracy for p in single]


def test_far_outside_the_database():
    n = 10**18
    c = sptdb.classify([n] * 64, 64)
    assert len(c.factors) == 64 * 32 + comb(64, 2) * 65
    assert len(str(c)) < 5000
    assert sptdb.classify([n], 63).generator(0).edge_degeneracy == n**32
