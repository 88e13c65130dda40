import random
import re
import shutil
import subprocess
import sys
from collections import Counter, defaultdict
from fractions import Fraction

import duckdb
import pandas as pd
import pytest

import sptdb
from spellings import ADVICE, IDS, LABELS, NAMES, NOT_IDS, NOT_LABELS, UNREADABLE
from sptdb.algebra.integers import signed
from sptdb.database.schema import stored_tables
from sptdb.readers.text.operators import read_word
from support import ROOT, random_phase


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


def theta_rows(rows, rank):
    return {
        ((i - 1) * (rank + 1) + k, (j - 1) * (rank + 1) + l): Fraction(n, d)
        for i, k, j, l, n, d in rows
        if n
    }


def per_row(alone, expression, *columns):
    """The expression's values over a table with the columns a, b and c."""
    table = ", ".join(f"unnest(?) AS {name}" for name, _ in zip("abc", columns, strict=False))
    return [value for (value,) in alone(f"SELECT {expression} FROM (SELECT {table})", *columns)]


def by_first(rows):
    gathered = defaultdict(list)
    for first, *rest in rows:
        gathered[first].append(tuple(rest))
    return gathered


@pytest.fixture(scope="module")
def pairs():
    """Two seeded random phases for each of many groups and ranks, in their IDs' factors."""
    rng = random.Random(12)
    cases = [([1], 0), ([1], 3), ([5], 0), ([2**63 - 1], 5), ([2**62, 2**62], 2)]
    for _ in range(70):
        group = rng.choices((1, 2, 3, 4, 6, 10**6), k=rng.randint(1, 3))
        cases.append((sptdb.group(group).invariant_factors, rng.randint(0, 9)))
    return [(random_phase(rng, *case), random_phase(rng, *case)) for case in cases]


def test_the_group_macro_reads_what_python_reads(alone):
    assert per_row(alone, "canonical_group(a)", list(NAMES)) == list(NAMES.values())
    for typed in UNREADABLE:
        with pytest.raises(duckdb.Error, match="cannot use the group"):
            alone("SELECT canonical_group(?)", typed)
    for typed, advice in ADVICE.items():
        with pytest.raises(duckdb.Error, match=advice):
            alone("SELECT canonical_group(?)", typed)


def test_every_macro_reads_the_ids_that_python_reads(alone):
    pasted, right = list(IDS), list(IDS.values())
    for expression in ("canonical_id(a)", "copies(a, 1)", "stack(a, copies(a, 0))"):
        assert per_row(alone, expression, pasted) == right
    for macro in ("phase_theta", "phase_stabilizers"):
        sql = f"SELECT t.* FROM unnest(?) AS ids(id), {macro}(id) AS t ORDER BY ALL"
        assert alone(sql, pasted) == alone(sql, right) != []


def test_what_is_not_an_id_is_refused(alone):
    for wrong in [*NOT_IDS, f"Z{2**63}.r1.1", f"Z{2**128}.r1.1"]:
        with pytest.raises(duckdb.Error, match=r"phase ID|limits"):
            alone("SELECT canonical_id(?)", wrong)


def test_id_of_reads_the_labels_that_python_reads(alone):
    assert set(per_row(alone, "id_of('Z5', 3, a)", list(map(str, LABELS)))) == {"Z5.r3.1-4"}
    assert alone("SELECT id_of('Z_1 × Z_5', 0, []), id_of([2, 2], 0, 3)") == [
        ("Z5.r0.0", "Z2xZ2.r0.1")
    ]
    for wrong in NOT_LABELS:
        with pytest.raises(duckdb.Error, match="label"):
            alone("SELECT id_of('Z5', 3, ?)", wrong)


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        ("count(*) FROM phase_theta('Z5.r1.5')", "out of range"),
        ("count(*) FROM phase_stabilizers('Z5.r1.5')", "out of range"),
        ("copies('Z5.r1.5', 0)", "out of range"),
        ("stack('Z5.r1.1', 'Z5.r1.5')", "out of range"),
        ("stack('Z5.r1.1', 'Z7.r1.1')", "same group and rank"),
        ("stack('Z5.r1.1', 'Z5.r2.1')", "same group and rank"),
        ("copies('Z5.r1.1', 1.5)", "whole number"),
        (f"copies('Z5.r1.1', '{2**127}')", "38 digits"),
        ("id_of('Z3xZ5', 1, [1, 1])", "invariant factors"),
        ("id_of('Z4xZ2', 1, [1, 0, 0, 0])", "invariant factors"),
        ("canonical_group('Z_{2^127}')", "past the limit"),
        (f"canonical_group('Z{2**127 - 1}')", "38 digits"),
        (f"canonical_group('Z{2**64}xZ{2**63 + 1}')", "past the limit"),
        ("id_of('S3', 1, [1])", "cannot use the group"),
        ("id_of('Z5', 0, [1])", "has 0 entries, not 1"),
        ("id_of('Z5', 1.5, [1])", "whole number"),
        ("id_of('Z5', -1, [])", "limits"),
        (f"id_of('Z{2**63}', 1, [1])", "limits"),
    ],
)
def test_macros_name_what_is_wrong(alone, sql, cause):
    with pytest.raises(duckdb.Error, match=cause):
        alone(f"SELECT {sql}")


def test_null_gives_null(alone):
    calls = "canonical_group(a), canonical_id(a), stack(a, b), stack(b, a), copies(a, 2)"
    calls += ", copies(b, a), id_of(a, 1, [1]), id_of('Z5', a, [1]), id_of('Z5', 1, a)"
    assert per_row(alone, f"[{calls}]", [None], ["Z5.r1.1"]) == [[None] * 9]
    assert alone("FROM phase_theta(NULL)") == alone("FROM phase_stabilizers(NULL)") == []


def test_the_algebra_macros(alone, pairs):
    ps, qs = zip(*pairs, strict=True)
    ids = [p.phase_id for p in ps]
    stacked = per_row(alone, "stack(a, b)", ids, [q.phase_id for q in qs])
    assert stacked == [(p + q).phase_id for p, q in pairs]
    for n in (-1, -7, 2**127 - 1, -(2**127)):
        assert per_row(alone, f"copies(a, '{n}')", ids) == [(n * p).phase_id for p in ps]
    labels = [[m - n for m, n in zip(p.label, q.label, strict=True)] for p, q in pairs]
    named = per_row(
        alone, "id_of(a, b, c)", [p.group.name for p in ps], [p.rank for p in ps], labels
    )
    assert named == [(p - q).phase_id for p, q in pairs]


def test_the_theta_and_stabilizer_macros(alone, pairs):
    ids = {p.phase_id: p for p, _ in pairs}
    sql = "FROM unnest(?) AS ids(id), {}(id) ORDER BY ALL"
    thetas = by_first(alone(sql.format("phase_theta"), list(ids)))
    stabilizers = by_first(alone(sql.format("phase_stabilizers"), list(ids)))
    for phase_id, p in ids.items():
        assert len(thetas[phase_id]) == (len(p.group.factors) * (p.rank + 1)) ** 2
        assert theta_rows(thetas[phase_id], p.rank) == p.theta.todok()
        assert stabilizers[phase_id] == list(enumerate(p.model().stabilizers, 1))


def test_the_macros_at_the_limits(alone):
    p = sptdb.phase([10**18 + 3], 64, [-1 - n for n in range(32)])
    rows = alone("FROM phase_theta(?)", p.phase_id)
    assert rows == sorted(rows)
    assert theta_rows(rows, 64) == p.theta.todok()
    assert alone("FROM phase_stabilizers(?)", p.phase_id) == [(1, *p.model().stabilizers)]


@pytest.mark.parametrize(("macro", "rows"), [("phase_theta", 20), ("phase_stabilizers", 5)])
def test_a_macro_sees_only_the_rows_that_pass_the_filter(alone, macro, rows):
    spoilt = "SELECT *, if(group_name = 'Z5', phase_id, 'no ID') AS id FROM phases"
    sql = f"FROM ({spoilt}) AS p, {macro}(p.id) WHERE group_name = 'Z5' AND rank = 1"
    assert len(alone(sql)) == rows


@pytest.mark.parametrize(
    "call", ["stack(p.phase_id, p.phase_id)", "id_of(canonical_group(p.group_name), 1, p.label)"]
)
def test_a_join_on_a_macro_does_not_try_every_pair_of_rows(alone, call):
    [(_, plan)] = alone(
        f"EXPLAIN (FORMAT json) FROM phases AS p JOIN phases AS q ON q.phase_id = {call}"
    )
    assert re.findall(r"\w+_JOIN|CROSS_PRODUCT", plan) == ["HASH_JOIN"]


@pytest.mark.parametrize("name", ["own", "given", "asked", "pasted", "two", "ns", "r", "id", "f"])
def test_a_users_names_do_not_meet_those_inside_the_macros(alone, name):
    calls = f"stack({name}, {name}), copies({name}, 3), id_of('Z_5', 1, {name}[-1]), sum(numerator)"
    table = f"(SELECT 'Z5.r1.2' AS {name}, 7 AS entries, 7 AS base) AS {name}"
    assert alone(f"SELECT {calls} FROM {table}, phase_theta({name}) GROUP BY {name}") == [
        ("Z5.r1.4", "Z5.r1.1", "Z5.r1.2", 5)
    ]


def test_the_phase_thetas_view(alone):
    columns = "phase_id, group_name, rank, i, k, j, l, numerator, denominator"
    by_macro = f"SELECT {columns} FROM phases, phase_theta(phase_id) WHERE numerator <> 0"
    rows = alone("FROM phase_thetas ORDER BY ALL")
    assert rows == alone(f"{by_macro} ORDER BY ALL")
    for phase_id, entries in list(by_first(rows).items())[::20]:
        p = sptdb.phase(phase_id)
        assert theta_rows([entry[2:] for entry in entries], p.rank) == p.theta.todok()


def test_the_subgroup_example_is_the_pullback(alone):
    rows = alone((ROOT / "sql/examples/20_survive_breaking_to_a_subgroup.sql").read_text())
    phases = sptdb.classify("Z2xZ4", 1)
    assert dict(rows) == {p.phase_id: p.pullback("Z4", [[1, 1]]).phase_id for p in phases}


def test_the_couplings_view(alone):
    c = sptdb.classify("Z2xZ6", 3)
    sql = "SELECT i, j, distance, power FROM couplings WHERE group_name = 'Z2xZ6' AND rank = 3"
    for position in range(len(c.generators)):
        powers = Counter()  # the on-site Z is written in two halves
        for i, stabilizer in enumerate(c.generator(position).model().stabilizers, 1):
            for z in read_word(stabilizer.removeprefix("-"), (2, 6), "the model"):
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
    ("sql", "cause"),
    [
        ("SELEC 1", "syntax"),
        ("phasez", "choose from"),
        ("FROM phasez", "The tables are"),
        ("DELETE FROM groups", "read-only"),
        ("COPY groups TO 'copied.csv'", "read-only"),
        ("SELECT 1; DROP TABLE groups", "one SQL query"),
        ("SELECT canonical_group('S3')", "failed: cannot use the group 'S3'"),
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


def test_a_lock_is_explained(cli, own_db):
    script = "import duckdb, sys; c = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    command = [sys.executable, "-c", script, own_db / "catalog.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        assert "read_only=True" in cli("query", "groups", "--db", own_db, status=2)
        holder.communicate(b"\n")
