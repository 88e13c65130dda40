"""Counts are numbers, with every digit beside them."""

import json
import math

import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

import sptdb
from sptdb.database import stored_counts
from sptdb.database.parameters import Parameters
from sptdb.database.tables import TABLES, degeneracy_counts
from sptdb.render.tables.cells import cell
from sptdb.render.tables.rows import cell_text
from sptdb.theory.multipoles import bulk
from sptdb.workers import Runner


def test_counts_sort_as_numbers(db):
    sql = "SELECT max(n_phases) FROM classifications WHERE group_name = 'Z3xZ3'"
    assert sptdb.query(sql, db).iat[0, 0] == 3**8
    frame = pd.read_parquet(db / "classifications.parquet")
    assert frame.n_phases.max() == max(map(int, frame.n_phases_exact))
    assert pl.read_parquet(db / "classifications.parquet")["n_phases"].max() == frame.n_phases.max()


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (131072.0, "131072"),
        (2.0**53 - 1, "9007199254740991"),
        (float(2**53 + 1), "9.007199254740992e+15"),
        (1e20, "1e+20"),
        (math.inf, "inf"),
        ([2.0, 0.5, 2.0**53], "[2,0.5,9.007199254740992e+15]"),
    ],
)
def test_a_rounded_count_never_looks_exact(value, text):
    assert cell_text(value) == text


def test_latex_marks_a_rounded_count():
    assert cell(64.0) == "64"
    assert cell(float(3**39)) == r"${\approx}4.052555153018976\times10^{18}$"


def test_a_count_past_every_double(cli, tmp_path):
    sptdb.build(tmp_path, groups=["Z2^33"], max_rank=1, jobs=1)
    assert sptdb.verify(tmp_path, jobs=1).failures == []
    sql = "SELECT n_phases, n_phases_exact FROM classifications WHERE rank = 1"
    rows = json.loads(cli("query", sql, "--db", tmp_path, "--format", "json"))
    assert rows == [{"n_phases": "inf", "n_phases_exact": str(2**1089)}]


def test_partial_tables_say_so_in_the_catalog_and_in_parquet(db):
    listed = """SELECT table_name, comment FROM duckdb_tables()
        UNION SELECT view_name, comment FROM duckdb_views() WHERE NOT internal"""
    with duckdb.connect(db / "catalog.duckdb", read_only=True) as catalog:
        comments = dict(catalog.sql(listed).fetchall())
    for name in TABLES:
        stored = pq.read_metadata(db / f"{name}.parquet").metadata
        assert stored[b"comment"].decode() == comments[name]
    partial = "phases orbits phase_thetas mixed_rank_symmetries exponential_symmetries"
    partial += " degeneracy_counts"
    assert all(comments[name].startswith("Partial: it holds") for name in partial.split())


def test_stored_counts_are_those_of_classify(db):
    spreads = {}
    for row in sptdb.query("FROM listed_degeneracy_counts", db).to_dict("records"):
        own = spreads.setdefault((row["group_name"], row["rank"]), {})
        own[row["edge_degeneracy"]] = int(row["n_with_degeneracy_exact"])
    for row in sptdb.query("classifications", db).to_dict("records"):
        pair = sptdb.classify(*(key := (row["group_name"], row["rank"])))
        assert row["n_extending"] == pair.n_extending
        assert row["n_mirror_symmetric"] == pair.n_mirror_symmetric
        assert spreads.get(key) == (pair.degeneracy_counts if row["degeneracies_counted"] else None)


def test_a_shared_part_is_listed_once_and_in_stretches(monkeypatch):
    calls, right = [], bulk.degeneracy_counts
    monkeypatch.setattr(bulk, "degeneracy_counts", lambda *a: calls.append(a) or right(*a))
    monkeypatch.setattr(degeneracy_counts, "_PHASES_PER_TASK", 3)
    [shard] = degeneracy_counts.shards(Parameters(1, 1, 0, 4, ("Z4", "Z12", "Z20")), Runner())
    assert calls == [((4,), 1, range(3)), ((4,), 1, range(3, 4))]
    assert shard[-1] == ((20,), 1, {(4,): {1: 1, 2: 1, 4: 2}})


def test_wrong_counts_are_found_without_the_rows_of_phases(own_db):
    pair = "WHERE group_name = 'Z6' AND rank = 3"
    with duckdb.connect(own_db / "catalog.duckdb") as catalog:
        # The sum stays 36.
        catalog.execute(f"""UPDATE degeneracy_counts SET n_with_degeneracy_exact =
            CASE edge_degeneracy WHEN 6 THEN '4' WHEN 12 THEN '2' ELSE n_with_degeneracy_exact END
            {pair}""")
        catalog.execute(f"UPDATE classifications SET n_mirror_symmetric_exact = '18' {pair}")
        assert set(stored_counts.wrong_spreads(catalog)) == {("Z6", 3, 6), ("Z6", 3, 12)}
        assert list(stored_counts.wrong_mirror_counts(catalog)) == [("Z6", 3)]


def test_a_sum_over_pairs_that_are_not_counted_counts_them(tmp_path):
    sptdb.build(tmp_path, groups=["Z3", "Z4"], max_rank=1, max_phases=0, jobs=1)
    sql = "SELECT sum(n_with_degeneracy) FROM degeneracy_counts"
    assert sptdb.query(sql + " WHERE group_name = 'Z3'", tmp_path).iat[0, 0] == 4
    assert sptdb.query(sql, tmp_path).iat[0, 0] == 4 + 5
    assert sptdb.query(sql.replace("FROM ", "FROM listed_"), tmp_path).iat[0, 0] == 4 + 1
