"""The square lattice."""

import json
import random

import numpy as np
import pytest

import sptdb
from sptdb.algebra import automorphisms, modular
from sptdb.theory.cohomology import planes, resolution
from support import reference

NAMES = ("total", "strong", "chains", "charges")


def test_the_reference_values(db):
    for row in reference("planes"):
        found = sptdb.classify(row["group"], row["rank"], dimension=2).to_dict()
        assert [found[name] for name in NAMES] == [row[name] for name in NAMES], row


@pytest.mark.parametrize("seed", range(12))
def test_the_groups_do_not_depend_on_the_generators_or_the_axes(seed):
    """Dense matrices commute only modulo the orders, which the multipoles' never show."""
    rng, orders = random.Random(seed), [(4, 4, 4), (2, 4, 8), (3, 9), (2, 2, 2, 2)][seed % 4]
    moves = automorphisms.generators(orders, max(orders))

    def product(*matrices):
        found = np.eye(len(orders), dtype=int)
        for matrix in matrices:
            found = found @ np.array(matrix) % orders
        return found

    t, change = (product(*rng.choices(moves, k=12)) for _ in range(2))
    x, y = (modular.power(t, rng.randrange(1, 5), orders) for _ in range(2))
    back = modular.power(change, -1, orders)
    bases = [(x, y), (y, product(x, y)), (product(change, x, back), product(change, y, back))]
    found = [sptdb.modulated(orders=orders, translation=a, second_translation=b) for a, b in bases]
    assert len({tuple(getattr(each, name) for name in NAMES) for each in found}) == 1


@pytest.mark.parametrize(
    ("owner", "name", "wrong", "group", "rank", "check"),
    [
        (planes, "weak_layers", lambda *_: ((3,) * 4, (3,)), "Z3", 1, "layers"),
        (resolution, "_contracted", lambda chain: {}, "Z3", 1, "boundary of a boundary|layers"),
        (planes, "_boundary", lambda cell, _: {}, "Z3", 0, "layers|uniform"),
        (planes, "_pieces", lambda symmetry: [], "Z3", 0, "uniform"),
    ],
)
def test_each_check_can_fail(monkeypatch, owner, name, wrong, group, rank, check):
    monkeypatch.setattr(planes, "solved", planes.solved.__wrapped__)
    monkeypatch.setattr(owner, name, wrong)
    with pytest.raises(sptdb.CheckFailed, match=check):
        sptdb.classify(group, rank, dimension=2)


def test_a_wrong_homotopy_stops_a_build(monkeypatch, tmp_path):
    right = resolution.Resolution.homotopy

    def wrong(self, first, second):
        return {cell: {} for cell in right(self, first, second)}

    monkeypatch.setattr(planes, "solved", planes.solved.__wrapped__)
    monkeypatch.setattr(resolution.Resolution, "homotopy", wrong)
    with pytest.raises(sptdb.CheckFailed, match="boundary of a boundary"):
        sptdb.build(tmp_path, groups=["Z4"], max_rank=2, jobs=1)


def test_the_commands(cli):
    assert "not the product of the other three, Z2^8" in cli(
        "classify", "Z2", "-r", 1, "--dimension", 2
    )
    assert "is the product" in cli("classify", "Z3", "-r", 1, "--dimension", 2)
    rows = json.loads(cli("table", "Z2", "--dimension", 2, "--format", "json"))
    assert [row["r=1"] for row in rows] == ["Z2^6xZ4", "Z2^4", "Z2^3", "Z2"]
    exponential = ["--orders", "7,7", "--translation", "2,0; 0,4", "--second-translation"]
    assert json.loads(cli("modulated", *exponential, "1,0; 0,1", "--json"))["chains"] == [7, 7]
    assert "do not commute" in cli("modulated", *exponential, "0,1; 1,0", status=2)
    assert "Θ(a1, a2) = 3/7" in cli("modulated", *exponential, "1,0;0,1", "--label", 3)


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("classify Z2 -r 6 --dimension 2", "limited"),
        ("classify Z2^64 -r 64 --dimension 2", "limited"),
        ("classify Z2xZ2 -r 4 --dimension 2", "limited"),
        ("classify Z2 -r 1 --dimension 3", "dimension"),
        ("classify Z2 -r 1 --dimension 2 --reflection keeps", "only for chains"),
        ("ring Z2.r1.1 --length 4 --dimension 2", "takes no --dimension"),
        ("identify ZXZ --group Z2 --dimension 2", "--dimension"),
    ],
)
def test_refusals(cli, command, advice):
    assert advice in cli(*command.split(), status=2)
