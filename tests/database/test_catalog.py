import shutil
import subprocess
import sys
from collections import Counter
from fractions import Fraction

import duckdb
import pandas as pd
import pytest
from hypothesis import given

import sptdb
from spellings import NAMES, UNREADABLE
from sptdb.algebra.integers import signed
from sptdb.database.schema import stored_tables
from sptdb.readers.text.operators import read_word
from support import ROOT, groups, phases


@pytest.fixture(scope="module")
def alone(db, tmp_path_factory):
    """The catalog, copied elsewhere by itself and opened in plain DuckDB."""
    copy = shutil.copy(db / "catalog.duckdb", tmp_path_factory.mktemp("mailed") / "copy.duckdb")
    with duckdb.connect(copy, read_only=True) as connection:
        yield lambda sql, *values: connection.execute(sql, values).fetchall()


def test_everything_has_a_comment(alone):
    for things in ("duckdb_columns()", "duckdb_tables()", "duckdb_views()"):
        comments = alone(f"SELECT comment FROM {things} WHERE NOT internal")
        assert comments
        assert all(comment and comment.endswith(".") for (comment,) in comments)


def test_a_column_name_has_one_type(alone):
    sql = "SELECT column_name FROM duckdb_columns() WHERE NOT internal GROUP BY 1"
    assert alone(sql + " HAVING count(DISTINCT data_type) > 1") == []


def test_the_group_macro_reads_what_python_reads(alone):
    found = alone("SELECT typed, canonical_group(typed) FROM unnest(?) t(typed)", list(NAMES))
    assert dict(found) == NAMES
    for typed in UNREADABLE:
        with pytest.raises(duckdb.Error, match="cannot use the group"):
            alone("SELECT canonical_group(?)", typed)


def theta_rows(rows, rank):
    return {
        ((i - 1) * (rank + 1) + k, (j - 1) * (rank + 1) + l): Fraction(n, d)
        for i, k, j, l, n, d in rows
        if n
    }


@given(phases(groups(orders=(2, 3, 4, 6, 10**6)), max_rank=9))
def test_the_theta_macro(alone, p):
    p = sptdb.phase(p.phase_id)
    assert theta_rows(alone("FROM phase_theta(?)", p.phase_id), p.rank) == p.theta.todok()


def test_the_macros_at_the_limits(alone):
    p = sptdb.phase([10**18 + 3], 64, [-1 - n for n in range(32)])
    assert theta_rows(alone("FROM phase_theta(?)", p.phase_id), 64) == p.theta.todok()
    assert alone("FROM phase_stabilizers(?)", p.phase_id) == [(1, *p.model().stabilizers)]


@pytest.mark.parametrize(
    "wrong", ["", "Z2", "Z4xZ6.r0.1", "Z5.r1.5", "Z5.r1.1-1", "Z2.r65.0", None]
)
@pytest.mark.parametrize("macro", ["phase_theta", "phase_stabilizers"])
def test_macros_refuse_what_is_not_an_id(alone, macro, wrong):
    with pytest.raises(duckdb.Error, match=r"phase ID|limits"):
        alone(f"FROM {macro}(?)", wrong)


@given(phases(groups(orders=(1, 2, 3, 4, 6, 10**6)), max_rank=9))
def test_the_stabilizer_macro(alone, p):
    right = sptdb.model(p.phase_id).stabilizers
    assert alone("FROM phase_stabilizers(?)", p.phase_id) == list(enumerate(right, 1))


def test_the_couplings_view(alone):
    c = sptdb.classify("Z2xZ6", 3)
    sql = "SELECT i, j, distance, power FROM couplings WHERE group_name = 'Z2xZ6' AND rank = 3"
    for position in range(len(c.generators)):
        powers = Counter()  # the on-site Z is written in two halves
        for i, stabilizer in enumerate(c.generator(position).model().stabilizers, 1):
            for z in read_word(stabilizer, (2, 6), "the model"):
                if z.kind == "Z":
                    powers[i, z.factor + 1, z.site] += z.power
        right = [
            (i, j, site, power)
            for (i, j, site), total in powers.items()
            if (power := signed(total, (2, 6)[j - 1]))
        ]
        assert sorted(alone(sql + " AND position = ?", position)) == sorted(right)


def test_the_theta_view(alone):
    c = sptdb.classify("Z2xZ6", 3)
    sql = "SELECT i, k, j, l, numerator, denominator FROM theta WHERE group_name = 'Z2xZ6'"
    for position in range(len(c.generators)):
        rows = alone(sql + " AND rank = 3 AND position = ?", position)
        assert theta_rows(rows, 3) == c.generator(position).theta.todok()


def test_phases_listed_is_all_or_nothing(alone):
    counts = alone(
        """SELECT phases_listed, n_phases::INT, count(phase_id), group_order FROM classifications
        JOIN groups USING (group_name) LEFT JOIN phases USING (group_name, rank)
        GROUP BY group_name, rank, 1, 2, 4"""
    )
    assert {listed for listed, *_ in counts} == {True, False}
    for listed, size, rows, order in counts:
        assert listed == (size <= 600 and order <= 8)
        assert rows == size * listed


def test_orbits_partition_every_listed_pair(alone):
    assert alone("SELECT orbit_id, orbit_size FROM orbits ORDER BY 1") == alone(
        "SELECT orbit_id, count(*) FROM phases GROUP BY 1 ORDER BY 1"
    )
    sums = alone("SELECT group_name, rank, sum(orbit_size) FROM orbits GROUP BY ALL")
    sizes = alone("SELECT group_name, rank, n_phases::INT FROM classifications WHERE orbits_listed")
    assert set(sums) == set(sizes)
    assert not alone("FROM phases ANTI JOIN orbits USING (orbit_id, phase_order, edge_degeneracy)")


def test_named_phases(alone):
    named = dict(alone("SELECT phase_name, phase_id FROM named_phases"))
    assert named["Haldane phase"] == named["cluster chain, two qubits a site"] == "Z2xZ2.r0.1"
    assert named["Z5 dipole chain"] == "Z5.r1.4"
    assert named["Z3xZ3 monopole-quadrupole chain, first class, ξ = 1"] == "Z3xZ3.r2.0-2-0-0-0"
    assert named["Z3xZ3 quadrupole-quadrupole chain, third class, ξ = 1"] == "Z3xZ3.r2.0-0-0-2-0"


@pytest.mark.parametrize("table", ["mixed_rank_symmetries", "exponential_symmetries"])
def test_modulated_rows_are_those_of_the_modulated_command(db, table):
    for row in sptdb.query(table, db).to_dict("records")[::3]:
        profiles = [f"{a}^x" for a in row.get("multipliers", [])] or None
        right = sptdb.modulated(
            group=row["site_factors"], ranks=row.get("ranks"), profiles=profiles
        )
        for column in ("strong", "weak", "total", "anomaly", "ring_period"):
            assert row[column] == right.to_dict()[column]


def test_stored_phases_are_those_of_the_phase_command(db):
    for row in sptdb.query("FROM phases", db).to_dict("records")[::5]:
        right = sptdb.phase(row["phase_id"]).to_dict()
        for column in ("label", "phase_order", "edge_degeneracy", "extends"):
            assert row[column] == right[column]
        assert row["rank"] == 0 or row["restricted_id"] == right["restricted_id"]


@pytest.mark.parametrize("table", stored_tables())
def test_parquet_opens_in_pandas(db, alone, table):
    assert [(len(pd.read_parquet(db / f"{table}.parquet")),)] == alone(
        f"SELECT count(*) FROM {table}"
    )


@pytest.mark.parametrize(
    "path", sorted((ROOT / "sql/examples").glob("*.sql")), ids=lambda p: p.stem
)
def test_example_queries_answer(db, path):
    assert len(sptdb.query(path.read_text(), db)) > 0


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        ("SELEC 1", "syntax"),
        ("phasez", "choose from"),
        ("FROM phasez", "The tables are"),
        ("DELETE FROM groups", "read-only"),
        ("COPY groups TO 'copied.csv'", "read-only"),
        ("SELECT 1; DROP TABLE groups", "one SQL query"),
        ("SELECT canonical_group('S3')", "cannot use the group"),
    ],
)
def test_bad_queries_change_nothing(cli, db, sql, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = (db / "catalog.duckdb").read_bytes()
    assert cause in cli("query", sql, "--db", db, status=2)
    assert (db / "catalog.duckdb").read_bytes() == before
    assert not list(tmp_path.iterdir())


def test_data_frames_keep_every_digit(db):
    sql = "SELECT sum(n) AS total, max(n) AS top FROM (VALUES (?), (?), (NULL)) t(n)"
    frame = sptdb.query(sql.replace("?", str(2**63 - 1)), db)
    assert frame.to_dict("records") == [{"total": 2**64 - 2, "top": 2**63 - 1}]


def test_sorting_sizes_as_text_is_warned_of(db):
    with pytest.warns(UserWarning, match="log2_phases"):
        sptdb.query("SELECT max(n_phases) FROM classifications", db)


def test_a_lock_is_explained(cli, own_db):
    script = "import duckdb, sys; c = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    command = [sys.executable, "-c", script, own_db / "catalog.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        assert "read_only=True" in cli("query", "groups", "--db", own_db, status=2)
        holder.communicate(b"\n")
