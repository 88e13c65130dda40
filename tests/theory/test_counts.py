"""The formulas for counts, against listing."""

import subprocess
import sys
from collections import Counter
from math import prod

import numpy as np
import pytest

import sptdb
from sptdb.algebra.groups import order_of
from sptdb.algebra.modular import kernel
from sptdb.theory.multipoles import bulk, counts
from sptdb.theory.multipoles.labels import label_orders
from sptdb.theory.multipoles.properties import generator_mirrors, obstructions
from support import reference


@pytest.mark.parametrize("row", reference("counts"), ids=lambda row: f"{row['group']}{row['rank']}")
def test_the_reference_counts(row):
    pair = sptdb.classify(row["group"], row["rank"])
    for name in ("n_extending", "n_mirror_symmetric"):
        assert str(getattr(pair, name)) == pair.to_dict()[name] == row[name]
    assert pair.degeneracy_counts == {int(d): int(n) for d, n in row["by_degeneracy"].items()}


@pytest.mark.parametrize("p", [2, 3, 5, 7])
def test_the_recursion_gives_what_listing_does(p):
    for group in ((p,) * m for m in range(1, 7)):
        for rank in range(12):
            if 1 < prod(label_orders(group, rank)) <= 2**15:
                listed = bulk.degeneracy_counts(group, rank)
                assert counts.degeneracy_counts(group, rank, {}) == listed


@pytest.mark.parametrize("group", [(4, 6), (3, 5), (2, 8), (1, 9, 3)])
@pytest.mark.parametrize("rank", [0, 1, 2])
def test_groups_as_typed(group, rank):
    assert sptdb.classify(group, rank).degeneracy_counts == bulk.degeneracy_counts(group, rank)


@pytest.mark.parametrize("rank", [*range(8), 15, 32])
@pytest.mark.parametrize("group", [(8, 12), (9, 3)])
def test_the_subgroups_are_the_kernels(group, rank):
    orders, pair = label_orders(group, rank), sptdb.classify(group, rank)
    moved = np.array(generator_mirrors(group, rank)) - np.eye(len(orders), dtype=int)
    assert pair.n_mirror_symmetric == order_of(kernel(moved, orders, orders).orders)
    assert pair.n_extending * prod(orders[p] for p in obstructions(group, rank)) == pair.n_phases


@pytest.mark.parametrize("part", [(4,), (8,), (9,), (27,), (2, 4), (4, 8), (3, 9), (2, 2, 4)])
def test_a_small_part_has_the_counts_of_the_bulk_code(part, monkeypatch):
    monkeypatch.setattr(counts, "_MOST_ENTRIES", 1 << 30)
    for rank in range(9):
        if prod(label_orders(part, rank)) <= 2200:
            assert counts.by_listing(part, rank) == bulk.degeneracy_counts(part, rank)


@pytest.mark.parametrize(("group", "rank"), [((36,), 3), ((4, 8), 1), ((3, 9), 2), ((6, 12), 0)])
def test_one_phase_stands_for_its_multiples_by_units(group, rank):
    orders = label_orders(group, rank)
    each = bulk.edge_degeneracies(group, rank, bulk.labels_at(orders, np.arange(prod(orders))))
    assert bulk.degeneracy_counts(group, rank) == Counter(each.tolist())


def test_classify_shows_the_counts_last(cli):
    assert [line.split() for line in cli("classify", "Z3", "--rank", 2).splitlines()[-4:]] == [
        ["extend", "to", "rank", "3", "3"],
        ["mirror", "symmetric", "3"],
        ["edge", "degeneracy", "1", "1"],
        ["edge", "degeneracy", "3", "2"],
    ]
    assert "not counted (--full counts them)" in cli("classify", "Z2xZ4", "--rank", 7)
    assert cli("classify", "Z2xZ4", "--rank", 3).split()[-2:] == ["64", "256"]
    assert cli("classify", "Z2^64", "--rank", 64).endswith("not counted\n")


def test_the_counts_load_nothing_heavy():
    script = """import sptdb, sys
for group in ("Z6xZ6", "Z2xZ4"):
    sptdb.classify(group, 3).text(), sptdb.classify(group, 3).to_dict()
assert not {"numpy", "flint"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_plot_of_more_phases_than_can_be_listed():
    bars = sptdb.plot_degeneracies("Z3xZ3", 7).axes[0].patches
    assert sum(bar.get_height() for bar in bars) == 3**16
    for group, rank in (("Z4xZ4", 7), ("Z2^30", 1), ("Z30030", 7)):
        with pytest.raises(sptdb.BadInput, match="limit"):
            sptdb.plot_degeneracies(group, rank)
