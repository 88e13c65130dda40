import signal
import subprocess

import pyarrow.parquet as pq
import pytest

import sptdb
from sptdb.database.tables import phases
from sptdb.theory.multipoles import orbits
from support import SPTDB, released_database


def rows(sql, db):
    return [tuple(row) for row in sptdb.query(sql, db).to_numpy().tolist()]


@pytest.fixture(scope="module")
def format1(tmp_path_factory):
    return released_database(1, tmp_path_factory.mktemp("format1"))


@pytest.mark.parametrize(("group", "rank"), [("Z1", 0), ("Z5", 1), ("Z6", 3), ("Z2xZ4", 2)])
def test_it_agrees_with_the_table(db, group, rank, monkeypatch):
    monkeypatch.setattr(phases, "PHASES_PER_SHARD", 25)
    stored = sptdb.query(f"FROM phases WHERE group_name = '{group}' AND rank = {rank}", db)
    assert len(stored) == sptdb.classify(group, rank).n_phases
    assert sptdb.query(f"FROM phases_of('{group}', {rank})", db).equals(stored)


@pytest.mark.parametrize(("group", "rank"), [("Z7 x Z7", 1), (f"Z6 x Z{10**30}", 0), ("Z2", 11)])
def test_it_agrees_with_single_phases_beyond_the_database(db, tmp_path, group, rank):
    sql = f"FROM phases_of('{group}', {rank})"
    assert sptdb.export(sql, tmp_path / "a.parquet", db) == sptdb.classify(group, rank).n_phases
    table = pq.read_table(tmp_path / "a.parquet")
    assert table.schema.metadata[b"sptdb_query"].decode() == sql
    assert len(set(table["orbit_id"].to_pylist())) == len(sptdb.orbits(group, rank))
    for row in table.to_pylist()[1::401]:
        right = sptdb.phase(row["phase_id"]).to_dict()
        for column in ("label", "phase_order", "edge_degeneracy", "extends"):
            assert row[column] == right[column]


@pytest.mark.parametrize(
    ("sql", "answer"),
    [
        ("SELECT 'θ', count(rank) FROM \"Phases_OF\" /* ( */ ('ℤ₃×ℤ₂', 3 - 2)", ("θ", 6)),
        ("SELECT max(group_name) FROM phases_of([3, 2], 1 -- )\n)", ("Z6",)),
        ("SELECT count(*) FROM phases_of(canonical_group('Z' || 5), 1) AS p(id)", (5,)),
        ("SELECT count(*) FROM phases_of('Z5', 1) a, phases_of('5', 1) b, phases_of(3, 1)", (75,)),
        (
            """WITH top AS (FROM phases_of('Z3', 2)) SELECT count(*) FROM top
            WHERE restricted_id IN (SELECT phase_id FROM phases_of('Z3', 1) WHERE extends)""",
            (3,),
        ),
        ("SELECT min(phase_id) FROM phases_of('Z5', 1) WHERE phase_order = 5", ("Z5.r1.1",)),
        ("PIVOT (SELECT phase_order FROM phases_of('Z5', 1)) ON phase_order", (1, 4)),
        ("SELECT 'phases_of(1, 2)' -- phases_of(x)", ("phases_of(1, 2)",)),
        ("WITH phases_of(n) AS (SELECT 3) FROM phases_of", (3,)),
    ],
)
def test_it_stands_wherever_a_table_can(db, sql, answer):
    assert rows(sql, db) == [answer]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("phases_of('Z2', 45)", "past the limit of 4,194,304"),
        ("phases_of('Z2', 65)", "the rank must be"),
        ("phases_of('Z2', 1.5)", "whole number"),
        ("phases_of('S3', 1)", "S3"),
        ("phases_of('Z2')", "a group and a rank"),
        ("phases_of()", "a group and a rank"),
        ("phases_of(unnest([2, 3]), 1)", "takes constants"),
        ("phases_of(rank := 2, g := 3)", "unnamed"),
        ("phases_of(NULL, 1)", "NULL"),
        ("groups, phases_of(group_name, 1)", "takes constants"),
        ("phases_of((SELECT max(group_name) FROM groups), 1)", "takes constants"),
    ],
)
def test_bad_calls_are_refused_before_any_work(cli, db, monkeypatch, call, cause):
    monkeypatch.delattr(phases, "shards_of")
    assert cause in cli("query", f"FROM {call}, phases_of('Z2', 1)", "--db", db, status=2)


def test_orbits_are_worked_out_only_if_used(db, monkeypatch):
    asked, least = [], orbits.representatives
    monkeypatch.setattr(orbits, "representatives", lambda *p: asked.append(p) or least(*p))
    sql = """WITH a AS (FROM phases_of('Z5', 1)), b AS (FROM phases_of('Z7', 1))
        SELECT count(DISTINCT a.orbit_id), max(b.phase_order) FROM a, b"""
    assert rows(sql, db) == [(3, 7)]
    assert asked == [((5,), 1)]


@pytest.mark.parametrize(
    ("sql", "answer", "columns"),
    [
        ("SELECT count(*) FROM phases WHERE group_name = 'Z11' AND rank = 3", 121, set()),
        ("SELECT count(*) FROM phases_of('Z11', 3) WHERE extends", 11, {"extends", "label"}),
        ("SELECT count(*) FROM orbits WHERE group_name = 'Z11' AND rank = 3", 25, set()),
    ],
)
def test_only_the_columns_that_are_read_are_made(db, monkeypatch, sql, answer, columns):
    made, right = set(), phases.Shard._column
    monkeypatch.setattr(phases.Shard, "_column", lambda s, name: made.add(name) or right(s, name))
    assert (rows(sql, db), made) == ([(answer,)], columns)


def test_a_made_column_is_checked_as_in_a_build(db, monkeypatch):
    monkeypatch.setattr(phases.bulk, "mirrored_indices", lambda _, __, labels: 0 * labels[0])
    with pytest.raises(sptdb.CheckFailed, match=r"mirror_id is Z7\.r1\.0 in bulk"):
        sptdb.query("SELECT max(mirror_id) FROM phases_of('Z7', 1)", db)


def test_ctrl_c_stops_the_making_of_a_column(cli, db, monkeypatch):
    monkeypatch.setattr(phases.bulk, "extend", lambda *_: signal.default_int_handler(2, None))
    sql = "SELECT max(extends) FROM phases_of('Z7', 1)"
    assert cli("query", sql, "--db", db, status=130) == "sptdb: interrupted"


def test_it_runs_in_a_process_of_its_own(db, cli):
    """There, Arrow is kept from loading pandas."""
    arguments = ["query", "FROM phases_of('Z7', 1)", "--db", db, "--format", "csv"]
    assert subprocess.check_output([*SPTDB, *arguments], text=True) == cli(*arguments)


def test_it_has_the_columns_of_an_older_database(format1):
    stored = sptdb.query("FROM phases WHERE group_name = 'Z5' AND rank = 1", format1)
    assert sptdb.query("FROM phases_of('Z5', 1)", format1).equals(stored)


@pytest.mark.parametrize(
    ("sql", "lacking"),
    [
        ("SELECT p.mirror_id FROM phases p", "mirror_id"),
        ("SELECT STACK('Z5.r1.1', 'Z5.r1.1')", "stack"),
        ("FROM phase_thetas", "phase_thetas"),
        ("phase_thetas", "phase_thetas"),
    ],
)
def test_an_older_database_says_to_rebuild(cli, format1, sql, lacking):
    assert f"lacks {lacking}: rebuild" in cli("query", sql, "--db", format1, status=2)


def test_a_slip_is_not_blamed_on_an_older_database(cli, format1):
    assert "rebuild" not in cli("query", "SELECT numerator FROM phases", "--db", format1, status=2)
