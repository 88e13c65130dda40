"""DataFrames in a query, and as what is exported."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

import sptdb

JOINED = "SELECT h, edge_degeneracy FROM runs JOIN phases USING (phase_id) ORDER BY h"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def runs(*ids):
    return pd.DataFrame({"h": range(len(ids)), "phase_id": list(ids)})


def test_a_join_makes_the_rows_that_are_not_stored(db):
    frame = runs("Z3.r1.1", None, "Z11.r1.1", sptdb.phase("Z2.r1.1"))
    assert sptdb.query(JOINED, db, runs=frame).values.tolist() == [[0, 3], [2, 11], [3, 2]]
    assert sptdb.query(JOINED, db, runs=runs(None)).empty
    assert sptdb.export(JOINED, "joined.csv", db, runs=frame) == 3


@pytest.mark.parametrize("phase_id", ["Z2xZ3.r1.1-1", "Z2003.r1.1", "Z3.r1.1 "])
def test_keys_are_checked_as_in_a_file(db, phase_id):
    runs(phase_id).to_parquet("runs.parquet")
    with pytest.raises(sptdb.SptdbError) as of_file:
        sptdb.query(JOINED.replace("runs", "'runs.parquet'"), db)
    with pytest.raises(type(of_file.value)) as of_frame:
        sptdb.query(JOINED, db, runs=runs(phase_id))
    assert str(of_frame.value) == str(of_file.value)


def test_no_digit_is_lost(db):
    frame = pd.DataFrame({"n": [2**70 + 1, 0, None], "m": pd.array([2**60 + 1, None, 0], "Int64")})
    found = sptdb.query("SELECT max(n), max(m), count(m) FROM Mine", db, mine=frame)
    assert found.astype(object).iloc[0].tolist() == [2**70 + 1, 2**60 + 1, 2]
    assert len(sptdb.query("mine", db, mine=frame)) == 3


@pytest.mark.parametrize("cells", [[10**40], [Fraction(1, 2)], [9, "n/a"], [2**60 + 1, 0.5]])
def test_numbers_that_fit_no_type_are_refused_in_a_query_and_exported_whole(db, cells):
    frame = pd.DataFrame({"n": pd.Series(cells, dtype=object)})
    with pytest.raises(sptdb.BadInput, match="the column 'n' of mine"):
        sptdb.query("FROM mine", db, mine=frame)
    sptdb.export(frame, "n.csv")
    assert Path("n.csv").read_text().split() == ["n", *map(str, cells)]


@pytest.mark.parametrize(
    ("frames", "cause"),
    [
        ({"Phases": runs()}, "no table has"),
        ({"_given_0": runs()}, "start with a letter"),
        ({"a": runs(), "A": runs()}, "no table has"),
        ({"mine": [1]}, "must be a pandas DataFrame"),
        ({"mine": pd.DataFrame()}, "needs columns"),
        ({"mine": pd.DataFrame({"n": [1], "N": [2]})}, "a name of its own"),
    ],
)
def test_refusals(db, frames, cause):
    with pytest.raises(sptdb.BadInput, match=cause):
        sptdb.query("SELECT 1", db, **frames)


@pytest.mark.filterwarnings("ignore:the table may be too wide")
def test_a_loop_over_phases_is_exported_as_a_query_is(db):
    columns = ["phase_id", "label", "edge_degeneracy", "extends"]
    frame = pd.DataFrame(p.to_dict() for p in sptdb.classify("Z4", 2))
    sql = f"SELECT {', '.join(columns)} FROM phases WHERE group_name = 'Z4' AND rank = 2 ORDER BY 1"
    for suffix in ("csv", "json", "md", "tex"):
        assert sptdb.export(frame, f"all.{suffix}") == 4
        sptdb.export(frame[columns], ours := Path(f"frame.{suffix}"))
        sptdb.export(sql, theirs := Path(f"query.{suffix}"), db)
        assert ours.read_text().replace("a DataFrame", sql) == theirs.read_text()
    sptdb.export(frame, "all.parquet")
    assert pq.read_table("all.parquet")["label"].to_pylist() == [[0], [1], [2], [3]]


def test_a_worked_table_keeps_its_index_and_its_text():
    frame = pd.DataFrame({"g": ["=a", "=a", "b"], "n": [1, 2, np.nan]})
    sptdb.export(frame.groupby("g").agg({"n": ["min", "count"]}), "worked.json")
    assert json.loads(Path("worked.json").read_text()) == [
        {"g": "=a", "n_min": 1.0, "n_count": 2},
        {"g": "b", "n_min": None, "n_count": 0},
    ]
    sptdb.export(frame[1:].rename(columns={"n": r"$\input{x}$"}), "worked.tex")
    assert r"\input{x}" not in Path("worked.tex").read_text()
    Path("mine.csv").write_text("mine")
    with pytest.raises(sptdb.BadInput):
        sptdb.export(frame, "mine.csv")
    assert Path("mine.csv").read_text() == "mine"


def test_a_column_with_no_value_keeps_its_type(db):
    frame = pd.DataFrame({"x": [np.nan], "n": pd.array([None], "Int64"), "text": [None]})
    assert sptdb.query("FROM runs WHERE x > 0.5 OR n > 1", db, runs=frame).empty
    sptdb.export(frame, "a.parquet")
    assert list(map(str, pq.read_schema("a.parquet").types)) == ["double", "int64", "string"]
