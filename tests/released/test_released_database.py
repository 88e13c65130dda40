"""A database of format 1 opens, whole, and a new build holds the same values."""

import csv
import io
import json
import shlex
import sys
import webbrowser

import pyarrow.parquet as pq
import pytest

import sptdb

GROUPS = ["Z2", "Z3", "Z5", "Z2xZ2", "Z2xZ6"]
TABLES = [
    "groups",
    "classifications",
    "fractional_checks",
    "generators",
    "theta_templates",
    "coupling_templates",
    "phases",
    "orbits",
    "named_phases",
    "mixed_rank_symmetries",
    "exponential_symmetries",
]
QUERIES = [
    "FROM theta",
    "FROM couplings",
    "FROM phase_theta('Z2xZ6.r2.1-0-1-0-5')",
    "FROM phase_stabilizers('Z2xZ6.r2.1-0-1-0-5')",
    "FROM phase_stabilizers('Z5.r1.4')",
    "SELECT canonical_group('Z4 x Z6') AS name",
]
SOME = "SELECT phase_id, label, edge_degeneracy FROM phases WHERE group_name = 'Z5' ORDER BY 1"


def lines(rows, columns):
    return sorted(json.dumps([row[name] for name in columns], default=str) for row in rows)


def stored(folder):
    return {name: pq.read_table(folder / f"{name}.parquet") for name in TABLES}


@pytest.fixture
def ask(command):
    return lambda sql, db: json.loads(command("query", sql, "--db", db, "--format", "json"))


@pytest.fixture
def assert_answers(ask, released):
    def check(db, queries):
        for sql in queries:
            rows = ask(sql, db)
            columns = released(f"columns of {sql}", lambda rows=rows: list(rows[0]))
            assert list(rows[0])[: len(columns)] == columns, sql
            found = lines(rows, columns)
            assert found == released(sql, found.copy), sql

    return check


def test_it_is_sound(format1, command):
    found = sptdb.verify(db=format1, jobs=1, progress=False)
    assert found and found.ok and found.failures == [] and found.rows_checked > 0
    command("verify", "--db", format1 / "catalog.duckdb", "--jobs", 1)


def test_damage_is_found(format1, command):
    (format1 / "orbits.parquet").write_bytes(b"damaged")
    found = sptdb.verify(format1, jobs=1)
    assert not found and not found.ok
    failure = next(f for f in found.failures if f.file == "orbits.parquet")
    assert failure.message and all(hasattr(failure, name) for name in ("table", "key", "column"))
    command("verify", "--db", format1, "-j", 1, status=1)


def test_it_answers(format1, assert_answers, ask):
    assert_answers(format1, QUERIES)
    for name, table in stored(format1).items():
        columns = table.column_names
        assert table.num_rows
        assert lines(ask(name, format1), columns) == lines(table.to_pylist(), columns)
    info = sptdb.query(sql="build_info", db=format1)
    assert (info.format_version[0], info.package_version[0]) == (1, "0.1.0")


def test_it_exports(format1, command, keeps, tmp_path, monkeypatch):
    keeps("data frame", sptdb.query(SOME, format1).to_dict("list"))
    for suffix in ("csv", "json", "parquet", "md", "tex"):
        count = sptdb.export(table_or_sql=SOME, output=f"some.{suffix}", db=format1)
        keeps("rows exported", count)
    keeps("json export", json.loads((tmp_path / "some.json").read_text("utf-8")))
    keeps("csv export", list(csv.reader((tmp_path / "some.csv").read_text("utf-8").splitlines())))
    keeps("parquet export", pq.read_table("some.parquet").to_pylist())
    assert all("Z5.r1.4" in (tmp_path / f"some.{s}").read_text("utf-8") for s in ("md", "tex"))
    command("export", "SELECT '=1' AS a", "--output", "a.csv", "--db", format1, "--spreadsheet")
    keeps("spreadsheet", (tmp_path / "a.csv").read_text("utf-8").splitlines())
    assert "Z5.r1.4" in command("query", SOME, "--db", format1, "--format", "table")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SOME.encode()), "utf-8"))
    keeps("csv query", command("query", "-", "--db", format1, "--format", "csv").splitlines())


def test_its_page_opens(format1, command, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    assert sptdb.browse(db=format1) == format1 / "index.html"
    command("browse", "--db", format1)
    assert opened == [(format1 / "index.html").as_uri()] * 2


def test_a_new_build_replaces_it_with_the_same_values(format1, assert_answers, ask):
    before = stored(format1)
    report = sptdb.build(out=format1, groups=GROUPS, max_rank=2, max_phases=200, jobs=1)
    assert report.path == format1
    for name, new in stored(format1).items():
        columns = before[name].column_names
        assert new.column_names[: len(columns)] == columns
        assert new.schema.types[: len(columns)] == before[name].schema.types
        assert report.row_counts[name] == new.num_rows
        old = lines(before[name].to_pylist(), columns)
        for rows in (new.to_pylist(), ask(name, format1)):
            if name == "named_phases":
                assert set(old) <= set(lines(rows, columns))
            else:
                assert old == lines(rows, columns), name
    assert_answers(format1, QUERIES)
    assert ask("build_info", format1)[0]["package_version"] == sptdb.__version__


def test_the_flags_of_build(command, ask, keeps):
    flags = "--max-order 4 --max-rank 1 --list-order 3 --max-phases 2 --out small --jobs 1"
    command("build", *shlex.split(flags))
    keeps("groups built", ask("SELECT group_name FROM groups ORDER BY 1", "small"))
    keeps("phases listed", ask("SELECT phase_id FROM phases ORDER BY 1", "small"))
    command("build", "--group", "Z3", "--max-rank", 0, "-j", 1)
    assert list(sptdb.query("groups").group_name) == ["Z3"]
