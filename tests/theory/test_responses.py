"""Rings of any length: the reference values, and the definitions by enumeration."""

import json
import random
from collections import Counter
from fractions import Fraction
from math import lcm, prod

import pytest

import brute
import sptdb
from sptdb.theory.multipoles.moments import mixed_multipoles, multipoles
from sptdb.theory.responses import response_factors
from support import reference


def test_the_reference_values():
    for row in reference("rings"):
        phases = sptdb.classify(row["group"], row["rank"])
        found = next(iter(phases)).response(row["ring_length"])
        assert list(found.kept_factors) == row["kept_factors"], row
        assert prod(found.response_factors) == row["n_responses"], row
        assert found.n_alike * row["n_responses"] == phases.n_phases, row


def agrees_with_enumeration(phases, orders, translation, length, cell=1):
    moved = {a: a for a in brute.elements(orders)}
    step = {a: brute.apply(translation, a, orders) for a in moved}
    for _ in range(length // cell):
        moved = {a: step[b] for a, b in moved.items()}
    fixed = [a for a, b in moved.items() if a == b]
    ring = phases[0].response(length)
    spanned = [brute.apply(ring.kept, c, orders) for c in brute.elements(ring.kept_orders)]
    assert sorted(spanned) == fixed
    units = [tuple(int(p == q) for q in range(len(orders))) for p in range(len(orders))]
    if len(fixed) == prod(orders):
        assert list(ring.kept) == units

    thetas = [brute.fractions(p.to_dict()["theta"]) for p in phases]
    whole = [tuple(brute.pair(theta, b, a) for b in units for a in ring.kept) for theta in thetas]
    counts = Counter(whole)
    census = Counter(lcm(*(Fraction(c).denominator for c in charges)) for charges in counts)
    assert census == brute.order_census(ring.response_factors)
    for phase, charges in zip(phases, whole, strict=True):
        found = phase.response(length)
        assert sum(brute.fractions(found.to_dict()["response"]), ()) == charges
        assert (found.is_visible, found.n_alike) == (any(charges), counts[charges])


@pytest.mark.parametrize(
    ("group", "rank"),
    [((4,), 3), ((8,), 2), ((9,), 2), ((12,), 2), ((4, 2), 1), ((4, 6), 0), ((2, 3), 2)],
)
def test_multipoles_by_enumeration(group, rank):
    phases, symmetry = list(sptdb.classify(group, rank)), multipoles(group, rank)
    for length in (1, 2, 3, 4, 6, 8):
        agrees_with_enumeration(phases, symmetry.orders, symmetry.matrix(), length)


@pytest.mark.parametrize("orders", [(2, 4, 4), (2, 2, 8), (3, 9), (6, 12), (2, 2, 2, 2), (7, 7)])
def test_any_symmetry_by_enumeration(orders):
    rng = random.Random(1)
    for cell in (1, 1, 2):
        matrix = brute.automorphism(rng, orders)
        own = sptdb.modulated(orders=orders, translation=matrix, cell=cell)
        for cells in (1, 2, 3, 4):
            agrees_with_enumeration(list(own), orders, own.translation, cells * cell, cell)


def test_mixed_ranks_by_enumeration():
    own = sptdb.modulated(group="Z2xZ4xZ2", ranks=[0, 2, 0])
    agrees_with_enumeration(list(own), own.orders, own.translation, 2)


@pytest.mark.parametrize("group", [(16,), (27, 9), (4, 8, 8), (12, 18), (2**40, 2**35), (1, 5)])
def test_the_short_cut_for_multipoles_is_the_general_route(group):
    for rank in (0, 1, 4, 5):
        general = mixed_multipoles(group, [rank] * len(group))
        for length in (1, 2, 6, 8, 36, 2**36):
            quick = response_factors(multipoles(group, rank), length)
            assert quick == response_factors(general, length), (rank, length)


def test_a_quadrupole_phase_shows_on_some_rings_only(cli):
    seen, unseen = (cli("ring", "Z3.r2.1", "--length", length) for length in (6, 7))
    assert "This ring tells the phase from the trivial one" in seen
    assert "No other phase has this response" in seen
    assert "does not tell the phase from the trivial one" in unseen
    assert "2 other phases have the same response" in unseen
    assert "This is the trivial phase" in cli("ring", "Z3.r2.0", "--length", 6)


def test_the_sign_and_the_keys(cli):
    found = json.loads(cli("ring", "Z5.r1.1", "--length", 7, "--json"))
    assert (found["kept_factors"], found["kept"]) == ([5], [[1, 0]])
    assert found["response"] == [["0"], ["4/5"]]  # θ(dipole, monopole) = −θ(monopole, dipole)
    assert r"\frac{8\pi}{5}" in cli("ring", "Z5.r1.1", "--length", 7, "--latex", "--radians")


def test_a_ring_that_keeps_nothing(cli):
    given = ("ring", "Z7xZ7", "--profile", "2^x", "--profile", "4^x", "--label", 1, "--length", 4)
    assert "6 other phases" in cli(*given)
    assert json.loads(cli(*given, "--json"))["response"] == [[], []]
    assert "array" not in cli(*given, "--latex")


def test_only_the_gcd_with_the_period_matters():
    exponential = sptdb.modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).phase([1])
    for phase, short, long in [(sptdb.phase("Z4.r3.1-1"), 2, 10**29 + 2), (exponential, 3, 3**60)]:
        first, second = (phase.response(length).to_dict() for length in (short, long))
        assert first | {"ring_length": long} == second


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("Z3.r1.1 --length 0", "must be from 1"),
        (f"Z3.r1.1 --length {10**30 + 1}", "to the limit"),
        ("Z3.r1.1", "--length"),
        (f"Z{10**30 + 1}.r1.1 --length 2", "a factor's order"),
        ("Z3 --rank 1 --cell 2 --label 1 --length 7", "multiple of the cell, 2"),
    ],
)
def test_refusals(cli, arguments, cause):
    assert cause in cli("ring", *arguments.split(), status=2)


def test_too_many_moments():
    with pytest.raises(sptdb.BadInput, match="limit of 650"):
        sptdb.classify("Z2^11", 64).generator(0).response(4)


@pytest.mark.parametrize("group", ["Z3", "Z8", "Z12", "Z4xZ2", "Z9xZ6"])
def test_the_response_period_picks_the_rings_that_tell_all_phases_apart(group):
    for rank in range(4):
        phases = sptdb.classify(group, rank)
        period = phases.to_dict()["response_period"]
        for length in range(1, phases.ring_period + 1):
            assert (next(iter(phases)).response(length).n_alike == 1) == (length % period == 0)
