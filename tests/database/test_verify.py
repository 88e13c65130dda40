import json
import pickle

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import sptdb
from sptdb.api import database
from sptdb.database import pairs, symmetries
from sptdb.database.manifest import checksum
from sptdb.database.schema import stored_tables
from sptdb.database.tables import coupling_templates, fractional_checks, phases, theta_templates
from support import SMALL


def edit_manifest(db, **changes):
    manifest = json.loads((db / "manifest.json").read_text())
    manifest["checksums"] = {name: checksum(db / name) for name in manifest["checksums"]}
    (db / "manifest.json").write_text(json.dumps(manifest | changes))


def failures(db):
    return sptdb.verify(db, jobs=1).failures


def wrong(value):
    if isinstance(value, list):
        return [*value, 2]
    return not value if isinstance(value, bool) else value + type(value)(1)


def test_a_fresh_database_is_sound(cli, db):
    assert "is sound" in cli("verify", "--db", db, "--jobs", 2)


@pytest.mark.parametrize("offset", range(max(map(len, stored_tables().values()))))
def test_a_wrong_value_in_any_column_is_found_despite_fresh_checksums(own_db, offset):
    changed = {}
    for table, columns in stored_tables().items():
        if offset < len(columns):
            path, column = own_db / f"{table}.parquet", columns[offset].name
            stored = pq.read_table(path)
            values = stored.to_pylist()
            row = next(row for row in reversed(values) if row[column] is not None)
            row[column] = wrong(row[column])
            pq.write_table(pa.Table.from_pylist(values, stored.schema), path)
            changed[table] = column
    edit_manifest(own_db)
    found = failures(own_db)
    assert [failure.table for failure in found] == list(changed)
    assert all(f.column == changed[f.table] or "out of place" in f.message for f in found)


@pytest.mark.parametrize(
    ("sql", "report"),
    [
        (
            "UPDATE classifications SET ring_period = 2 WHERE group_name = 'Z2' AND rank = 2",
            "classifications: row Z2, 2: ring_period: stored '2', but it is '4'",
        ),
        ("DELETE FROM phases WHERE phase_id = 'Z3.r1.2'", "row Z3.r1.2: is missing"),
        ("INSERT INTO groups VALUES ('Z99', 99, [99], 99)", "do not belong"),
        ("CREATE OR REPLACE MACRO canonical_group(typed) AS typed", "canonical_group"),
        ("UPDATE named_phases SET source = 'Nobody (1999)'", "source: stored"),
        ("DELETE FROM named_phases WHERE rank = 0", "named_phases.parquet"),
        ("DROP TABLE generators CASCADE", "generators"),
    ],
)
def test_a_changed_catalog_is_found(cli, own_db, sql, report):
    with duckdb.connect(own_db / "catalog.duckdb") as connection:
        connection.execute(sql)
    edit_manifest(own_db)
    assert report in cli("verify", "--db", own_db, "--jobs", 1, status=1)


def test_wrong_row_counts_are_found(own_db):
    counts = json.loads((own_db / "manifest.json").read_text())["row_counts"]
    edit_manifest(own_db, row_counts=counts | {"phases": 1})
    assert [failure.file for failure in failures(own_db)] == ["manifest.json"]


def test_a_page_with_other_data_is_found(cli, own_db, tmp_path):
    other = sptdb.build(tmp_path / "other", groups="Z2", max_rank=1, jobs=1).path
    (own_db / "index.html").write_bytes((other / "index.html").read_bytes())
    edit_manifest(own_db)
    assert "index.html: its data" in cli("verify", "--db", own_db, "--jobs", 1, status=1)


@pytest.mark.parametrize(
    "name", ["phases.parquet", "index.html", "catalog.duckdb", "manifest.json"]
)
def test_a_truncated_file_is_named(cli, own_db, name):
    (own_db / name).write_bytes((own_db / name).read_bytes()[:200])
    assert name in cli("verify", "--db", own_db, "--jobs", 1, status=1)


@pytest.mark.parametrize(
    "command", [["verify", "--db"], ["query", "groups", "--db"], ["build", "--out"]]
)
def test_a_newer_format_is_refused(cli, own_db, command):
    edit_manifest(own_db, format_version=99)
    assert "format version 99" in cli(*command, own_db, status=2)


def test_reports_are_plain_data(tmp_path):
    failure = database.Failure("catalog.duckdb", "is wrong", "groups", ("Z2", [1]), "exponent")
    built, verified = (
        database.BuildReport(tmp_path, {"groups": 1}),
        database.Verification([failure], 7),
    )
    for report in (failure, built, verified):
        assert pickle.loads(pickle.dumps(report)) == report
        assert eval(repr(report), {"sptdb": database}) == report
        assert json.loads(json.dumps(report.to_dict())) == report.to_dict()
    assert verified.to_dict() == {"ok": False, "failures": [failure.to_dict()], "rows_checked": 7}


def test_messages_name_keywords_in_python_and_flags_on_the_command_line(cli, tmp_path):
    with pytest.raises(sptdb.BadInput, match=r"^max_rank must"):
        sptdb.build(tmp_path, max_rank=99)
    assert "--max-rank must" in cli("build", "--max-rank", 99, "--out", tmp_path, status=2)


def doubled(function):
    return lambda *arguments: function(*arguments) * 2


@pytest.mark.parametrize(
    ("module", "name", "fault", "report"),
    [
        (pairs, "closed_form", doubled, "disagree for Z2 at rank 1"),
        (fractional_checks, "primary_direct", doubled, "disagree for Z2 at rank 1"),
        (
            fractional_checks,
            "fractional_formula",
            lambda f: lambda g, *ranks: f(g * 2, *ranks),
            "disagree for Z2 at",
        ),
        (
            coupling_templates,
            "coupling_template",
            lambda f: lambda *a: {d: -c for d, c in f(*a).items()},
            "θ of its couplings",
        ),
        (theta_templates, "template", lambda f: lambda *a: f(*a)[::-1], "boundary condition"),
        (symmetries, "direct", doubled, "closed form disagree"),
        (symmetries, "translation_order", doubled, "closed form disagree"),
        (phases.bulk, "edge_degeneracies", doubled, "in bulk but"),
        (phases.bulk, "mirrored_indices", lambda f: lambda *a: 0 * f(*a), "mirror_id is"),
    ],
)
def test_a_failed_check_stops_the_build_and_keeps_the_old_database(
    own_db, monkeypatch, module, name, fault, report
):
    before = {path.name: path.read_bytes() for path in own_db.iterdir()}
    monkeypatch.setattr(module, name, fault(getattr(module, name)))
    with pytest.raises(sptdb.CheckFailed, match=report):
        sptdb.build(own_db, jobs=1, **SMALL)
    assert {path.name: path.read_bytes() for path in own_db.iterdir()} == before
