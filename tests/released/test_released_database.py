"""A database of each earlier format opens whole and verifies, and a new build keeps its values."""

import json
import webbrowser
from fractions import Fraction

import duckdb
import pyarrow.parquet as pq
import pytest

import sptdb
from sptdb.chains.pauli import Pauli
from sptdb.database.manifest import CATALOG, FORMAT_VERSION, MANIFEST, checksum
from sptdb.database.schema import RENAMED
from sptdb.readers.text.operators import read_word
from support import released_database

GROUPS = ["Z2", "Z3", "Z5", "Z2xZ2", "Z2xZ6"]
VIEWS_AND_MACROS = [
    "FROM theta",
    "FROM couplings",
    "FROM phase_theta('Z2xZ6.r2.1-0-1-0-5')",
    "FROM phase_stabilizers('Z5.r1.4')",
    "FROM phase_stabilizers('Z2xZ6.r2.1-0-1-0-5')",
    "SELECT canonical_group('Z4 x Z6') AS name",
]
# Where the Z's round an X cancel, a new build prints the sign that they leave.
RESPELLED = {
    "Z1[-2] Z2[-2]^3 Z1[0] X1[0] Z1[0] Z1[2] Z2[2]^3": "-Z1[-2] Z2[-2]^3 X1[0] Z1[2] Z2[2]^3",
    "Z1[-2] Z2[-2]^-1 Z2[-1]^-2 Z2[0]^3 X2[0] Z2[0]^3 Z2[1]^-2 Z1[2] Z2[2]^-1": (
        "-Z1[-2] Z2[-2]^-1 Z2[-1]^-2 X2[0] Z2[1]^-2 Z1[2] Z2[2]^-1"
    ),
}


@pytest.fixture(params=range(1, FORMAT_VERSION), ids="format{}".format)
def version(request):
    return request.param


@pytest.fixture
def old(version, tmp_path):
    return released_database(version, tmp_path)


@pytest.fixture
def ask(cli, old):
    return lambda sql: json.loads(cli("query", sql, "--db", old, "--format", "json"))


def tables(folder):
    return json.loads((folder / MANIFEST).read_text())["row_counts"]


def test_it_verifies(old):
    found = sptdb.verify(old, jobs=1)
    assert found.failures == [] and found.rows_checked == sum(tables(old).values())


@pytest.mark.parametrize(
    ("table", "change", "column"),
    [
        ("phases", "edge_degeneracy = 3 WHERE phase_id = 'Z5.r1.4'", "edge_degeneracy"),
        ("named_phases", "source = 'hearsay' WHERE rowid = 0", "source"),
    ],
)
def test_a_wrong_value_is_found_in_both_copies_under_fresh_checksums(old, table, change, column):
    with duckdb.connect(old / CATALOG) as session:
        session.execute(f"UPDATE {table} SET {change}")
        rows = session.sql(f"FROM {table}").to_arrow_table()
    path = old / f"{table}.parquet"
    pq.write_table(rows.cast(pq.read_schema(path)), path)
    manifest = json.loads((old / MANIFEST).read_text())
    manifest["checksums"] = {name: checksum(old / name) for name in manifest["checksums"]}
    (old / MANIFEST).write_text(json.dumps(manifest))
    assert {(f.table, f.column) for f in sptdb.verify(old, jobs=1).failures} == {(table, column)}


@pytest.mark.filterwarnings("ignore:these are only the stored rows")
def test_every_row_and_the_page_open(old, version, ask, monkeypatch):
    for name, count in tables(old).items():
        rows = ask(name)
        assert len(rows) == count > 0
        stored = pq.read_table(old / f"{name}.parquet")
        today = {was: now for now, (since, was) in RENAMED.get(name, {}).items() if version < since}
        for column in stored.column_names:
            assert [row[today.get(column, column)] for row in rows] == stored[column].to_pylist()
    assert ask("build_info")[0]["format_version"] == version
    monkeypatch.setattr(webbrowser, "open", lambda address: True)
    assert sptdb.browse(old) == old / "index.html"


@pytest.mark.parametrize(("was", "now"), RESPELLED.items())
def test_a_respelled_stabilizer_is_the_same_operator(was, now):
    first, second = (Pauli.of((2, 6), read_word(s, (2, 6), "test")) for s in (was, now[1:]))
    assert (first, now[0]) == (second.rephased(Fraction(1, 2)), "-")


def test_a_new_build_replaces_it_with_the_same_values(old, ask):
    def lines(rows, columns):
        return sorted(json.dumps([row[name] for name in columns]) for row in rows)

    before = {sql: ask(sql) for sql in [*tables(old), *VIEWS_AND_MACROS]}
    sptdb.build(old, groups=GROUPS, max_rank=2, max_phases=200, jobs=1)
    assert ask("build_info")[0]["format_version"] == FORMAT_VERSION
    for row in before["FROM phase_stabilizers('Z2xZ6.r2.1-0-1-0-5')"]:
        row["stabilizer"] = RESPELLED[row["stabilizer"]]
    for sql, rows in before.items():
        was, now = lines(rows, rows[0]), lines(ask(sql), rows[0])
        assert set(was) <= set(now) if sql == "named_phases" else was == now, sql
