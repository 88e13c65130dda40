"""Response actions, integrated on triangles and tetrahedra."""

import json
import random
from fractions import Fraction
from math import prod

import numpy as np
import pytest

import sptdb
from cocycles import cocycle
from tex import compiled, needs_tex


def on_simplex(action, orders, *edges):
    """S/2π, with these elements of A on the edges 01, 12, …."""
    total = Fraction(0)
    for turns, fields, has_delta in action.terms:
        values = [int(edge[p]) for edge, p in zip(edges, fields, strict=False)]
        if has_delta:
            b, c = (int(edge[fields[1]]) for edge in edges[1:])
            values[1] = b + c - (b + c) % orders[fields[1]]
        total += turns * prod(values)
    return total


@pytest.mark.parametrize("phase_id", ["Z5.r1.1", "Z3.r2.1", "Z2xZ4.r1.0-1-0-3"])
def test_a_flux_binds_the_charge_that_a_ring_gives(phase_id):
    phase = sptdb.phase(phase_id)
    ring, orders = phase.response(phase.ring_period), phase._sites.orders
    assert ring.is_visible
    for p, flux in enumerate(np.eye(len(orders), dtype=int)):
        for q, acting in enumerate(ring.kept):
            # The torus is two triangles: one goes along x and then t, and has its orientation.
            first = on_simplex(phase.action(), orders, flux, acting)
            second = on_simplex(phase.action(), orders, acting, flux)
            assert (first - second) % 1 == ring.response[p, q]


@pytest.mark.parametrize("group", ["Z2", "Z4xZ6", "Z3xZ3"])
def test_a_tetrahedron_has_the_phases_cocycle(group):
    rng, phase = random.Random(0), sum(sptdb.classify(group, 1, dimension=2).generating_phases)
    orders = phase._sites.orders
    for _ in range(20):
        edges = [[rng.randrange(n) for n in orders] for _ in range(3)]
        expected = cocycle(phase.invariants, orders)(*edges)
        assert (on_simplex(phase.action(), orders, *edges) - expected) % 1 == 0


def test_the_fields_are_carried_as_a_profile_is(cli):
    """f = A(0,0) + A(1,0) x + A(0,1) y goes to f(x − 1, y), and 2^x to half of itself."""
    found = json.loads(cli("phase", "Z5.r1.d2.0-0-0-1", "--action", "--json"))
    assert [tuple(rule.values()) for rule in found["carried"]] == [
        ("x", "A1(0,0)", "A1(0,0) - A1(1,0)"),
        ("y", "A1(0,0)", "A1(0,0) - A1(0,1)"),
    ]
    exponential = sptdb.modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).phase([1])
    assert "along x: A1 → -3 A1\n  along x: A2 → 2 A2" in str(exponential.action())


def test_the_commands(cli):
    assert "S/2π = 0\n" in cli("phase", "Z2.r0.d2.0", "--action")
    assert "S/2π = ∫ 1/5 A1(0) ∪ A1(1)\n" in cli("phase", "Z5.r1.1", "--action")
    assert "choose one" in cli("phase", "Z5.r1.1", "--action", "--gap", status=2)
    assert "θ alone, Z1.r0.0" in cli("phase", "Z1.r0.0.Tk1", "--action", status=2)


@needs_tex
def test_actions_and_phases_of_the_plane_fit_a_column(cli, tmp_path):
    large = sum(sptdb.classify("Z2xZ4", 1, dimension=2).generating_phases).phase_id
    names = (large, "Z2.r1.d2.1-0-0-0", "Z1.r0.d2.0")
    body = [cli("phase", name, "--latex", *more) for name in names for more in ([], ["--action"])]
    body.append(cli("phase", "Z3.r4.1-2", "--action", "--latex"))
    body.append(cli("classify", "Z4", "-r", 1, "--dimension", 2, "--latex", "--generators"))
    assert r"\frac{1}{4}A_{1}^{(0,0)}\cup \delta A_{1}^{(0,0)}" in body[3]
    assert "Overfull" not in compiled(tmp_path, "".join(body), "[twocolumn]{article}")
