"""The table against reference values, and against θ on the kept symmetry by enumeration."""

import json
from collections import Counter
from itertools import product
from math import gcd, lcm, prod

import numpy as np
import pyarrow as pa
import pytest

import sptdb
from sptdb.database.parameters import Parameters
from sptdb.database.tables import ring_responses
from sptdb.theory.multipoles.closed_form import closed_form
from sptdb.theory.multipoles.moments import moment, ring_period
from sptdb.theory.multipoles.responses import primary_ring, response_period
from support import ROOT


def shards(groups, max_rank):
    return list(ring_responses.shards(Parameters(1, max_rank, 0, 0, tuple(groups)), None))


def table(groups, max_rank):
    made = (pa.table(ring_responses.rows(shard)) for shard in shards(groups, max_rank))
    return [row for rows in made for row in rows.to_pylist()]


def test_the_reference_values():
    reference = json.loads((ROOT / "tests/data/rings.json").read_text())
    pairs = {(row["group"], row["rank"]) for row in reference}
    found = {
        (r["group_name"], r["rank"], r["ring_length"]): (
            r["kept_factors"],
            prod(r["response_factors"]),
        )
        for r in table({group for group, _ in pairs}, max(rank for _, rank in pairs))
        if (r["group_name"], r["rank"]) in pairs
    }
    assert found == {
        (r["group"], r["rank"], r["ring_length"]): (r["kept_factors"], r["n_responses"])
        for r in reference
    }


def census(elements, orders):
    """How many elements have each order, which determines an abelian group."""
    orders = np.array(orders, dtype=int)
    return Counter(np.lcm.reduce(orders // np.gcd(elements, orders), axis=1, initial=1).tolist())


def everything(orders):
    return np.array(list(product(*map(range, orders))), dtype=int)


@pytest.mark.parametrize(
    ("group", "rank"),
    [((2, 8), 2), ((2, 4), 3), ((3, 9), 1), ((2, 6), 2), ((2, 2, 4), 1), ((9,), 3), ((25,), 2)],
)
def test_against_enumeration(group, rank):
    name, modulus = "x".join(f"Z{n}" for n in group), group[-1]
    orders = [n for n in group for _ in range(rank + 1)]
    symmetry = everything(orders)
    generators = sptdb.classify(name, rank).generators
    thetas = [sptdb.classify(name, rank).generator(p) for p in range(len(generators))]
    basis = np.array([(p.theta * modulus).tolist() for p in thetas], dtype=int)
    labels = everything([p.phase_order for p in thetas])

    def profiles(x):
        powers = [moment(k, x) for k in range(rank + 1)]
        return symmetry.reshape(-1, len(group), rank + 1) @ powers % group

    rows = [row for row in table([name], rank) if row["rank"] == rank]
    for row in rows:
        length = row["ring_length"]
        same = [(profiles(x) == profiles(x + length)).all(axis=1) for x in range(rank + 1)]
        kept = symmetry[np.all(same, axis=0)]
        factors = row["kept_factors"]
        assert census(kept, orders) == census(everything(factors), factors)

        charges = np.unique((basis @ kept.T % modulus).reshape(len(basis), -1), axis=1)
        responses = {tuple(response) for response in (labels @ charges % modulus).tolist()}
        factors = row["response_factors"]
        found = Counter(modulus // gcd(modulus, *response) for response in responses)
        assert found == census(everything(factors), factors)
        assert (len(responses) == len(labels)) == (length % response_period(group, rank) == 0)


@pytest.mark.parametrize(
    "part", [(2,), (4,), (8,), (32,), (2, 16), (4, 4), (3,), (27,), (3, 81), (5,), (25,), (49,)]
)
def test_the_response_period_is_the_least_length_that_tells_all(part):
    prime = next(p for p in (2, 3, 5, 7) if part[0] % p == 0)
    for rank in (*range(11), 16):
        period, phases = response_period(part, rank), closed_form(part, rank)
        assert ring_period(part, rank) % period == 0
        assert primary_ring(prime, part, rank, period)[1] == phases
        assert period == 1 or primary_ring(prime, part, rank, period // prime)[1] != phases


def test_the_response_period_takes_factors_as_typed():
    for rank in range(5):
        parts = lcm(response_period((2, 4), rank), response_period((9,), rank))
        assert response_period((4, 1, 18), rank) == parts
    assert response_period((), 3) == 1


def test_a_period_with_many_divisors_is_cut_into_shards(monkeypatch):
    groups = ["Z1", "Z2xZ2520", "Z7"]
    whole = table(groups, 2)
    monkeypatch.setattr(ring_responses, "_SHARD_WEIGHT", 100)
    assert len(shards(groups, 2)) > 10
    assert table(groups, 2) == whole


def test_the_largest_orders_verify(tmp_path):
    groups = [f"Z2xZ{2**40}", f"Z{2**61 - 1}"]
    built = sptdb.build(tmp_path, groups=groups, max_rank=2, max_phases=0, jobs=1)
    assert built.row_counts["ring_responses"] == (1 + 41 + 42) + (1 + 2 + 2)
    expected = Parameters(1, 2, 0, 0, tuple(groups)).expected_rows()
    assert expected == {name: built.row_counts[name] for name in expected}
    assert sptdb.verify(tmp_path, jobs=1).failures == []
