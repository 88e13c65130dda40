"""Whole or refused. The database has orders to 12 and ranks to 3, and lists orders to 8."""

import re
import warnings

import duckdb
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sptdb
from sptdb.cli.app import run
from sptdb.database.coverage import PARTIAL
from sptdb.database.reading import wholeness
from sptdb.database.reading.queries import run as queries_run
from sptdb.database.schema import stored_tables
from support import released_database

RINGS = "FROM ring_responses WHERE group_name ="
UNLISTED = "group_name = 'Z2xZ4' AND rank = 3"  # it has 1,024 phases, and up to 600 are listed


def rows(sql, db):
    with warnings.catch_warnings(action="error"):
        return [tuple(row) for row in sptdb.query(sql, db).astype(object).to_numpy().tolist()]


@pytest.fixture
def nothing_made(monkeypatch):
    """As if every missing pair were too large to make."""
    monkeypatch.setattr(wholeness, "MAX_SURVEYED_PHASES", 0)


@pytest.mark.parametrize(
    ("sql", "advice"),
    [
        ("SELECT count(*) FROM phases WHERE group_name = 'Z4xZ2'", "canonical_group('Z4xZ2')"),
        ("FROM groups g WHERE 'z2' = G.Group_Name", "write 'Z2'"),
        ("FROM theta WHERE group_name IN ('Z2', 'Z2xZ3')", "write 'Z6'"),
        ("FROM groups WHERE group_name NOT IN ('Z2', 'Z2xZ3')", "write 'Z6'"),
        ("FROM groups WHERE group_name IN ['Z2', 'S3']", "such as 'Z2xZ4'"),
        ("FROM classifications WHERE structure = canonical_group('Z2^2')", "write 'Z2^2'"),
        ("FROM classifications WHERE structure = 'Z4xZ2^99'", "write 'Z2^99xZ4'"),
        ("FROM phases WHERE phase_id = 'z5.r1.4'", "write 'Z5.r1.4'"),
        ("FROM phases WHERE phase_id = 'Z3xZ2.r1.1-1'", "IDs call this group Z6"),
        ("FROM phases_of('Z13', 1) WHERE group_name = 'z13'", "write 'Z13'"),
        ("SELECT (SELECT count(*) FILTER (group_name = 'C2') FROM phases WHERE extends)", "'Z2'"),
        ("SELECT CASE WHEN group_name = 'C2' THEN 1 END FROM groups", "'Z2'"),
        ("SELECT 1 UNION SELECT rank FROM phases WHERE group_name = 'C2'", "'Z2'"),
        ("PIVOT (FROM generators WHERE group_name = 'C2') ON rank", "'Z2'"),
        ("FROM groups WHERE group_factors = [4, 2]", "write [2, 4]"),
        ("FROM classifications WHERE factors <> [2, 3]", "write [6]"),
        ("FROM reversal_classifications WHERE reversal_total = [1]", "write []"),
        ("FROM mixed_rank_symmetries WHERE site_factors = [6] AND ranks = [1]", "ranks = [1, 1]"),
        ("FROM exponential_symmetries WHERE site_factors = [3, 2]", "multipliers in that order"),
        ("FROM reversal_classifications WHERE reflection = 'invert'", "'keeps', 'inverts' or"),
        ("FROM groups WHERE group_name IS NOT DISTINCT FROM 'C2'", "'Z2'"),
        ("FROM groups WHERE exponent = 13", "stops at 12"),
        ("FROM (VALUES ('Z2'), ('C2')) v(group_name) NATURAL JOIN groups", "'Z2'"),
        ("FROM groups LEFT JOIN (VALUES ('C2', 1)) v(g, n) ON g = group_name", "'Z2'"),
        ("FROM groups WHERE group_name = ANY(['Z2', 'Z4xZ2'])", "write 'Z2xZ4'"),
        ("FROM unnest(['Z5.r1.4', 'Z13.r1.1']) u(phase_id) NATURAL JOIN phases", "phase_of(id)"),
        ("FROM range(5) r(rank) NATURAL JOIN classifications", "rank 4 is outside"),
        ("FROM generate_series(1, 4) r(rank) NATURAL JOIN generators", "rank 4 is outside"),
        ("FROM (SELECT *, row_number() OVER () FROM groups) WHERE group_name = 'C2'", "'Z2'"),
        ("FROM (FROM groups ORDER BY exponent LIMIT 9) WHERE group_name = 'C2'", "'Z2'"),
        ("FROM groups g FULL JOIN generators t ON a = exponent WHERE t.rank = 9 OR a", "rank 9"),
        ("WITH c AS MATERIALIZED (FROM groups) FROM c, c d WHERE d.group_name = 'C2'", "'Z2'"),
        ("SELECT rank FROM generators GROUP BY ROLLUP (rank) HAVING rank = 9", "rank 9"),
        ("FROM classifications WHERE group_name = 'Z13' AND rank = 1", "'Z13' is outside"),
        ("FROM phases WHERE phase_id = 'Z13.r1.1'", "phase_of(id)"),
        ("FROM generators WHERE rank = 4", "stops at 3"),
        ("FROM generators WHERE rank > 3", "rank 4 is outside"),
        ("FROM generators WHERE rank = 4.0", "stops at 3"),
        ("FROM generators WHERE 4.00 IN (rank, 0)", "stops at 3"),
        ("FROM groups WHERE group_name ILIKE 'z4xz2'", "rising order"),
        ("FROM phases WHERE lower(group_name) = 'z4xz2'", "rising order"),
        ("FROM theta WHERE upper(group_name) IN ('Z4XZ2', 'Z2')", "matches 'Z4XZ2'"),
        ("FROM classifications WHERE group_name LIKE 'Z4xZ2%' AND rank = 1", "rising order"),
        ("FROM groups WHERE trim(group_name) = 'Z4xZ2'", "rising order"),
        ("SELECT count(*) FROM phases WHERE phase_id LIKE 'Z5.r1.1.R%'", "have no reversal"),
        ("SELECT count(*) FROM phases WHERE phase_id LIKE 'Z4xZ2.r1.%'", "canonical_id"),
        ("SELECT count(*) FROM orbits WHERE starts_with(orbit_id, 'Z13.r1.')", "phases_of("),
        ("FROM phases WHERE group_name = 'Z2' AND restricted_id LIKE '%r9%'", "no restricted_id"),
        ("FROM phases WHERE group_name = 'Z3' AND lower(phase_id) = 'Z3.r1.1'", "no phase_id"),
        ("FROM generators WHERE group_name SIMILAR TO 'Z3xZ[12]'", "rising order"),
        ("FROM generators WHERE rank BETWEEN 2 AND 9", "rank 9 is outside"),
        ("SELECT count(*) FROM groups WHERE group_order <= 100", "stops at 12"),
        ("FROM phases WHERE rank = -1", "rank -1 is outside"),
        ("FROM exponential_symmetries WHERE site_factors = [13, 13]", "sptdb modulated"),
        ("FROM exponential_symmetries WHERE group_name = 'Z2xZ2xZ2'", "sptdb modulated"),
        ("FROM mixed_rank_symmetries WHERE ranks = [5]", "sptdb modulated"),
        (f"{RINGS} 'Z4' AND rank = 3 AND ring_length = 6", "the row with ring_length = 2"),
        (f"{RINGS} 'Z4' AND rank = 1 AND ring_length IN (4, 8)", "the row with ring_length = 4"),
        (f"{RINGS} 'Z4' AND ring_length = 8", "gcd(8, ring_period)"),
        (f"{RINGS} 'Z13' AND ring_length = 2", "`sptdb ring`"),
        ("FROM ring_responses WHERE ring_length = 6", "gcd(6, ring_period)"),
        ("PIVOT classifications ON rank IN (3, 4) USING count(*) GROUP BY group_name", "rank 4"),
        ("PIVOT groups ON group_name IN (SELECT 'C2')", "'Z2'"),
        (
            "FROM (VALUES ('C2'), ('C13')) v(g) JOIN groups ON group_name = canonical_group(g)",
            "Z13",
        ),
        ("FROM range(2, 14) r(n) JOIN groups ON group_name = 'Z' || n", "'Z13' is outside"),
        ("FROM (SELECT 'Z2' UNION SELECT 'C3') v(group_name) NATURAL JOIN groups", "'Z3'"),
        ("FROM phases WHERE group_name = 'Z3' AND rank = 1 AND label = [1, 0]", "each generator"),
        ("FROM listed_phases WHERE rank = 1 AND label = [-1]", "each generator"),
        ("FROM mixed_rank_symmetries WHERE site_factors = [2, 4] AND ranks = [1]", "each prime"),
        ("FROM mixed_rank_symmetries WHERE ranks = [1, -1]", "a rank from 0"),
        (
            "FROM exponential_symmetries WHERE site_factors = [2, 4] AND multipliers = [1, 2]",
            "invertible",
        ),
        ("FROM exponential_symmetries WHERE site_factors = [2, 2, 2]", "two factors"),
        ("SELECT max(n_phases_exact) FROM sptdb.classifications", "write just classifications"),
        ("FROM ring_responses WHERE ring_length = 0", "at least one site"),
    ],
)
def test_a_constant_that_no_row_can_have_is_refused(db, sql, advice):
    with pytest.raises((sptdb.BadInput, sptdb.CannotTell)) as caught:
        sptdb.query(sql, db)
    assert advice in str(caught.value)


@pytest.mark.parametrize(
    "sql",
    [
        "FROM phases WHERE group_name = canonical_group('Z4xZ2') AND rank = 2",
        f"{RINGS} 'Z2xZ4' AND rank = 3 AND ring_length = 8",
        "FROM ring_responses WHERE ring_length = 1",
        "FROM ring_responses NATURAL JOIN classifications WHERE ring_length = gcd(6, ring_period)",
        "FROM phases WHERE group_name = 'Z2' AND rank = 0 AND edge_degeneracy = 7",
        "FROM phases WHERE phase_id = 'Z5.r1.4' OR group_name = NULL",
        "FROM phases WHERE phase_id LIKE 'Z2xZ4.r2.%'",
        "FROM phases WHERE group_name = 'Z2' AND phase_id NOT LIKE '%.T%'",
        "FROM phases WHERE group_name ILIKE 'z2xz4' AND rank = 2.0",
        "FROM phases WHERE regexp_matches(group_name, '^z[23]$', 'i')",
        "FROM generators WHERE rank < 3.5 AND group_name NOT LIKE '%x%'",
        "FROM phases WHERE group_name = 'Z2xZ4' AND rank = 1 OR group_name = 'Z2' AND rank = 3",
        "FROM phases WHERE (group_name, rank) IN (('Z2', 3), ('Z2xZ4', 1))",
        "FROM phases WHERE lower(group_name) = 'z2' -- AND group_name = 'z2'",
        "SELECT max(rank) FROM phases JOIN groups USING (group_name) WHERE group_order <= 5",
        "FROM phases JOIN classifications USING (group_name, rank) WHERE phases_listed LIMIT 1",
        "FROM phases p JOIN phases q ON q.phase_id = p.restricted_id WHERE p.group_name = 'Z4'",
        "FROM classifications WHERE structure = 'Z2^2' AND rank < 4 AND rank >= 0",
        "FROM exponential_symmetries WHERE site_factors = [2, 3]",
        "SELECT count(*) FROM mixed_rank_symmetries WHERE site_factors = [2, 4] AND ranks = [2, 1]",
        "SELECT max(edge_degeneracy) FROM listed_phases",
        "PIVOT (FROM orbits WHERE group_name IN ('Z2', 'Z3')) ON phase_order",
        "SELECT \"2\" FROM (PIVOT (FROM orbits WHERE group_name = 'Z2') ON phase_order)",
        "FROM groups, range(20) t(rank) WHERE rank = 12",
        "FROM (VALUES ('Z4xZ2')) t(group_name) WHERE group_name = 'Z4xZ2'",
        "WITH phases AS (SELECT 'z2' AS group_name) FROM phases WHERE group_name = 'z2'",
        "FROM (SELECT rank() OVER (ORDER BY exponent) AS rank FROM groups) WHERE rank = 9",
        "FROM phases WHERE group_name = 'Z2' AND phase_order < 1" + " + 1" * 400,
        "DESCRIBE phases",
        "SELECT count(*) FROM (VALUES ('Z2',3), ('Z5',1)) v(group_name, rank) NATURAL JOIN orbits",
        "FROM groups NATURAL JOIN (SELECT unnest(split(name, '-')) AS group_name FROM generators)",
        "SELECT rank FROM unnest([7, 9]) WITH ORDINALITY u(n, rank) NATURAL JOIN generators",
        "FROM range(4) r(rank) NATURAL JOIN classifications",
        "FROM groups JOIN unnest([[2], [2, 2]]) u(group_factors) USING (group_factors)",
    ],
)
def test_a_whole_answer_needs_no_rows_and_no_note(db, nothing_made, sql):
    found, notes = answer(sql, db)
    assert (sorted(found, key=repr), notes) == (sorted(plainly(sql, db), key=repr), [])


@pytest.mark.parametrize(
    "sql",
    [
        "SELECT max(edge_degeneracy) FROM phases WHERE group_name = 'Z2xZ4'",
        "SELECT count(*) FROM phase_thetas WHERE k = 0",
        "SELECT count(*) FILTER (extends) FROM phases",
        "SELECT DISTINCT rank FROM orbits",
        "FROM phases ORDER BY edge_degeneracy DESC LIMIT 1",
        f"FROM phases WHERE {UNLISTED}",
        "FROM groups ANTI JOIN phases USING (group_name)",
        "FROM (SELECT phase_order AS rank FROM phases) WHERE rank IN (0, 1) ORDER BY 1 LIMIT 1",
        "SELECT count(*) FROM (FROM phases ORDER BY phase_order LIMIT 9) WHERE group_name = 'Z2'",
        """SELECT count(*) FROM (SELECT lower(group_name) AS g FROM phases LIMIT 99)
            WHERE g = 'z2'""",
        "SELECT count(*) FROM query_table('pha' || 'ses') WHERE extends",
        "PIVOT orbits ON rank",
        "SELECT count(*) FROM phases LEFT JOIN (VALUES ('Z2')) v(group_name) USING (group_name)",
        "FROM phases NATURAL JOIN (VALUES ('Z2') UNION ALL SELECT 'Z9') v(group_name)",
        """WITH RECURSIVE r(rank) AS (VALUES (0) UNION ALL SELECT DISTINCT rank + 1
            FROM r NATURAL JOIN phases WHERE group_name = 'Z2xZ4') FROM r""",
        "SUMMARIZE phases",
        "PIVOT classifications ON group_name IN (SELECT DISTINCT group_name FROM phases)",
    ],
)
def test_an_answer_that_missing_rows_could_change_is_refused(cli, db, nothing_made, sql):
    message = cli("query", sql, "--db", db, status=3)
    assert " at rank " in message and "listed_" in message


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Z3^3 has 3^39 phases at rank 8."""
    folder = tmp_path_factory.mktemp("large")
    return sptdb.build(folder, groups="Z3^3", max_rank=8, max_phases=1, plane_rank=0, jobs=1).path


COUNTS = [sptdb.classify("Z3^3", rank).n_phases for rank in range(9)]


@pytest.mark.parametrize(
    ("sql", "right"),
    [
        ("SELECT {}::HUGEINT FROM classifications WHERE rank = 8", 3**39),
        ("SELECT sum({})::HUGEINT FROM classifications", sum(COUNTS)),
        ("SELECT count(*) FROM classifications WHERE {} % 2 = 1", 9),
        ("SELECT count(*) FROM classifications WHERE {}::BIGNUM::HUGEINT % 2 = 1", 9),
        (f"SELECT count(*) FROM classifications WHERE {{}} = {3**39 + 1}", 0),
        ("SELECT ({0} * {0})::HUGEINT FROM classifications WHERE rank = 4", COUNTS[4] ** 2),
        ("WITH c AS (SELECT {} + 1 n FROM classifications) SELECT max(n % 3) FROM c, range(2)", 1),
        ("SELECT max(n % 3) FROM (SELECT 0 n UNION SELECT {} FROM classifications)", 0),
        ("SELECT list_max([n % 3 FOR n IN list({})]) FROM classifications", 0),
        ("SELECT max(n % 3) FROM (SELECT sum({}) OVER () n FROM classifications)", 0),
    ],
)
def test_a_rounded_count_is_refused_and_the_hint_gives_every_digit(large, sql, right):
    with pytest.raises(sptdb.CannotTell) as caught:
        rows(sql.format("n_phases"), large)
    hint = re.search(r"write (\S+),", str(caught.value))[1]
    assert rows(sql.format(hint), large) == [(right,)]


@pytest.mark.parametrize(
    "sql",
    [
        "SELECT sum(n_extending::BIGNUM) FROM classifications WHERE rank > 5",
        "SELECT n_with_degeneracy::BIGINT FROM listed_degeneracy_counts WHERE edge_degeneracy > 1",
        "SELECT n_phases_exact::BIGNUM % 2 FROM classifications",
        "SELECT (n_phases_exact * 3)::HUGEINT FROM classifications WHERE n_phases_exact > 5",
        "SELECT n_phases::DECIMAL(38, 0) FROM classifications",
        "SELECT product(n_phases)::HUGEINT FROM classifications WHERE rank < 4",
        "PIVOT classifications ON rank USING sum(n_phases % 2) GROUP BY group_name",
    ],
)
def test_no_other_double_passes_for_an_exact_count(large, sql):
    with pytest.raises(sptdb.CannotTell, match=r"write n_\w+_exact"):
        rows(sql, large)


def test_counts_that_keep_their_digits_are_answered(large):
    for sql, right in {
        "SELECT n_phases::HUGEINT FROM classifications WHERE rank = 1": 3**9,
        "SELECT sum(n_phases)::BIGINT FROM classifications WHERE rank < 3": sum(COUNTS[:3]),
        "SELECT max(n_phases::BIGINT) FROM classifications WHERE n_phases < 1e6": 3**12,
        "SELECT count(*) FROM classifications WHERE n_phases::BIGNUM > 64::BIGNUM": 8,
        "SELECT max(log2(n_phases)::INTEGER) FROM classifications": 62,
        "SELECT max((n_phases / n_phases)::DECIMAL(5, 2)) FROM classifications": 1,
        "SELECT count(*) FROM (SUMMARIZE SELECT n_phases, n_phases_exact FROM classifications)": 2,
        "SELECT max(n_phases_exact) FROM classifications": str(3**39),
        "SELECT sum(n_phases_exact) FROM classifications": str(sum(COUNTS)),
        "SELECT rank FROM classifications ORDER BY n_phases_exact DESC LIMIT 1": 8,
        f"SELECT rank FROM classifications WHERE n_phases_exact = {3**39}": 8,
        f"SELECT count(*) FROM classifications WHERE n_phases_exact < {10**50}": 9,
        "SELECT min(coupling) FROM coupling_templates WHERE rank = 4": "-126",
    }.items():
        assert rows(sql, large) == [(right,)], sql
    with pytest.raises(sptdb.CannotTell, match="rank 9"):  # keys are checked beside a BIGNUM too
        rows("FROM classifications WHERE n_phases_exact > 5 AND rank BETWEEN 1 AND 9", large)


@pytest.mark.parametrize(
    ("select", "where", "right"),
    [
        ("phase_id FROM phases", "group_name = 'Z3' AND rank = 1 AND {label = [-1]}", "Z3.r1.2"),
        ("phase_id FROM phases_of('Z13', 1)", "{label = [14]}", "Z13.r1.1"),
        (
            "strong FROM mixed_rank_symmetries",
            "{site_factors = [4, 2] AND ranks = [3, 0]}",
            [2, 4, 4],
        ),
        ("strong FROM mixed_rank_symmetries", "{site_factors = [6] AND ranks = [1]}", [6]),
        (
            "weak FROM exponential_symmetries",
            "{site_factors = [4, 3] AND multipliers = [1, -1]}",
            [4],
        ),
        (
            "strong FROM exponential_symmetries",
            "site_factors = [3, 3] AND {multipliers = [-1, -1]}",
            [3],
        ),
        ("exponent FROM groups", "group_name = {'Z3xZ2'}", 6),
        ("exponent FROM groups", "group_factors = {[4, 2]}", 4),
        ("phase_order FROM phases", "phase_id = {' z5.r1.4'}", 5),
        ("group_name FROM classifications", "rank = 2 AND structure = {'Z2xZ5'}", "Z10"),
    ],
)
def test_following_a_hint_gives_the_right_answer(db, select, where, right):
    before, typed, after = re.split("[{}]", f"SELECT {select} WHERE {where}")
    with pytest.raises(sptdb.BadInput) as caught:
        rows(before + typed + after, db)
    hint = re.search(r": write (.*?)(, or |$)", str(caught.value))[1]
    assert rows(before + hint + after, db) == [(right,)]


@pytest.mark.parametrize(
    ("sql", "right"),
    [
        ("SELECT [x FOR x IN factors IF x > 8] FROM {Z11} AND rank = 1", [([11],)]),
        (
            "SELECT count(*) FROM phases WHERE group_name = 'Z4' AND (rank = 0 OR 2 % rank = 0)",
            [(9,)],
        ),
        ("SELECT (SELECT count(*) {own}) FROM {Z4} ORDER BY rank", [(1,), (4,), (4,), (16,)]),
        ("SELECT rank FROM {Z4} AND NOT EXISTS ({own} AND edge_degeneracy > 1)", [(0,)]),
        ("SELECT max((SELECT phase_order {own} ORDER BY 1 DESC LIMIT 1)) FROM {Z4}", [(4,)]),
        (
            "SELECT rank FROM (VALUES ('z5.R1.4')) v(x) JOIN phases ON phase_id = canonical_id(x)",
            [(1,)],
        ),
        (
            "SELECT n FROM (VALUES (1, 'Z2'), (2, 'S3')) v(n, g), groups WHERE g = group_name"
            " AND n < 2",
            [(1,)],
        ),
    ],
)
def test_a_valid_query_runs(db, nothing_made, sql, right):
    pairs = {name: f"classifications c WHERE group_name = '{name}'" for name in ("Z4", "Z11")}
    own = "FROM phases p WHERE p.group_name = c.group_name AND p.rank = c.rank"
    assert rows(sql.format(own=own, **pairs), db) == right


def test_a_table_is_listed_once(db):
    names = rows("SHOW TABLES", db)
    assert len(set(names)) == len(names) and ("listed_phases",) in names


def test_each_partial_table_makes_what_a_build_stores(db, own_db, tmp_path):
    """The rows are taken out of a copy, and a query puts them back."""
    with duckdb.connect(own_db / "catalog.duckdb") as catalog:
        catalog.execute("UPDATE classifications SET degeneracies_counted = false")
        for table in ("degeneracy_counts", "plane_classifications", "mixed_rank_symmetries"):
            catalog.execute(f"DELETE FROM {table}")
    for table in ("degeneracy_counts", "plane_classifications", "mixed_rank_symmetries"):
        where = "group_name IN ('Z2xZ4', 'Z6')" + (" AND rank < 2" if "mixed" not in table else "")
        sql = f"FROM {{}}{table} WHERE {where} ORDER BY ALL"
        assert rows(sql.format(""), own_db) == rows(sql.format("listed_"), db) != []
        assert rows(sql.format("listed_"), own_db) == []


def test_rows_are_made_beside_the_stored_ones_of_their_group(tmp_path):
    db = sptdb.build(tmp_path, groups=["Z30", "Z35"], max_rank=4, max_phases=1, jobs=1).path
    counted = "SELECT site_factors, count(*) FROM {} WHERE group_name = '{}' GROUP BY 1 ORDER BY 1"
    for table, group, right in (
        ("exponential_symmetries", "Z30", [([2, 15], 8), ([3, 10], 8), ([5, 6], 8)]),
        ("exponential_symmetries", "Z35", [([5, 7], 24)]),
        ("mixed_rank_symmetries", "Z30", [([2, 3, 5], 5**3)]),
    ):
        assert rows(counted.format(table, group), db) == right
    with pytest.raises(sptdb.CannotTell, match=r"Z30 at rank 0.*listed_plane_classifications"):
        rows("SELECT count(*) FROM plane_classifications WHERE len(plane_strong) > 1", db)


def test_listed_phases_without_their_orbits_are_partial(own_db, nothing_made):
    with duckdb.connect(own_db / "catalog.duckdb") as catalog:
        catalog.execute("UPDATE classifications SET orbits_listed = false WHERE group_name = 'Z5'")
        catalog.execute("UPDATE phases SET orbit_id = NULL WHERE group_name = 'Z5'")
    sql = "SELECT count(DISTINCT {}) FROM phases WHERE group_name = 'Z5' AND rank = 1"
    assert rows(sql.format("phase_id"), own_db) == [(5,)]
    with pytest.raises(sptdb.CannotTell, match="Z5 at rank 1"):
        rows(sql.format("orbit_id"), own_db)


@pytest.mark.parametrize(
    "sql",
    [
        """SELECT max(n) FROM (SELECT *, count(*) OVER (PARTITION BY rank) AS n FROM phases)
            WHERE group_name = 'Z2' AND rank = 2""",
        """SELECT max(n) FROM (SELECT group_name, count(*) AS n FROM phases GROUP BY ROLLUP (1))
            WHERE group_name = 'Z2' OR n > 20""",
        "SELECT count(*) FROM phases WHERE restricted_id = 'Z2xZ2.r1.0-0-0-0'",
        """SELECT count(*) FROM phases p JOIN phases q ON q.restricted_id = p.phase_id
            WHERE p.group_name = 'Z2xZ2' AND p.rank = 1""",
    ],
)
def test_rows_that_a_filter_seems_to_leave_out_are_made(partial_and_full, sql):
    partial, full = partial_and_full
    assert rows(sql, partial) == plainly(sql, full) != plainly(sql, partial)


def test_missing_rows_are_made(db):
    counted = f"SELECT count(*), count(DISTINCT orbit_id) FROM phases WHERE {UNLISTED}"
    n_orbits = len(sptdb.orbits("Z2xZ4", 3))
    assert rows(counted, db) == [(1024, n_orbits)]
    assert rows(f"SELECT sum(orbit_size), count(*) FROM orbits WHERE {UNLISTED}", db) == [
        (1024, n_orbits)
    ]
    assert rows("SELECT numerator FROM phase_thetas WHERE phase_id = 'Z9.r1.4' AND k = 0", db) == [
        (4,)
    ]
    assert rows(f"SELECT count(*) FROM listed_phases WHERE {UNLISTED}", db) == [(0,)]
    with pytest.raises(sptdb.CannotTell):  # no view can stand in for this name
        rows(f"SELECT count(*) FROM sptdb.phases WHERE {UNLISTED}", db)


@pytest.mark.parametrize("source", ["'{}'", '"{}"', "read_csv('{}', header = true)", "'{}*.csv'"])
def test_a_users_ids_are_all_found_or_refused(db, tmp_path, nothing_made, source):
    (path := tmp_path / "my ids.csv").write_text("phase_id,note\nZ5.r1.4,a\nZ7.r1.6,b\n,c\n")
    file = source.format(path.with_suffix("") if "*" in source else path)
    assert rows(f"SELECT count(*) FROM {file} JOIN phases USING (phase_id)", db) == [(2,)]
    path.write_text("phase_id\nZ5.r1.4\nZ101.r1.7\n")
    with pytest.raises(sptdb.CannotTell, match=r"'Z101' is outside.*phase_of"):
        rows(f"FROM {file} JOIN phases USING (phase_id)", db)
    assert rows(f"SELECT phase_of(phase_id).edge_degeneracy FROM {file}", db) == [(5,), (101,)]
    path.write_text("g\nZ4xZ2\n")
    for join in (f"{file} JOIN groups", f"groups LEFT JOIN {file}"):
        with pytest.raises(sptdb.BadInput, match="write 'Z2xZ4'"):
            rows(f"FROM {join} ON g = group_name", db)
    assert len(rows(f"FROM {file} JOIN groups ON canonical_group(g) = group_name", db)) == 1


def test_a_file_named_without_quotes_is_checked_too(db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text("group_name,csv\nZ4xZ2,1\n")
    with pytest.raises(sptdb.BadInput, match="write 'Z2xZ4'"):
        rows("FROM mine.csv JOIN groups USING (group_name)", db)
    assert rows("SELECT mine.csv FROM mine.csv", db) == [(1,)]


def test_a_users_file_gets_unstored_rows_and_has_its_columns_shown(db, tmp_path):
    (ids := tmp_path / "ids.csv").write_text("phase_id\nZ5.r1.4\nZ11.r1.7\n")
    assert len(rows(f"FROM '{ids}' JOIN phases USING (phase_id)", db)) == 2
    assert rows(f"SELECT DISTINCT filename FROM read_csv('{ids}')", db) == [(str(ids),)]
    with pytest.raises(sptdb.BadInput, match="as the columns 'phase_id'"):
        rows(f"SELECT id FROM '{ids}'", db)


def test_a_listing_says_that_there_may_be_more(db, tmp_path, capsys, nothing_made):
    [(stored,)] = rows("SELECT count(*) FROM listed_phases", db)
    assert run(["query", "SELECT count(*) AS n FROM phases", "--db", str(db), "--format=csv"]) == 0
    out, err = capsys.readouterr()
    assert out == f"n\n{stored}\n" and "there may be more" in err
    for sql in ("FROM phases LIMIT 5", "FROM orbits WHERE rank = 3 ORDER BY 1"):
        with pytest.warns(UserWarning, match="there may be more") as caught:
            assert len(sptdb.query(sql, db))
        assert caught[0].filename == __file__
    for sql in ("FROM phases LIMIT 2", "FROM orbits WHERE rank = 3"):  # a CSV carries no note
        with pytest.raises(sptdb.CannotTell, match="write listed_"):
            sptdb.export(sql, tmp_path / "a.csv", db)
    assert not (tmp_path / "a.csv").exists()
    for name in ("a.md", "a.tex", "a.parquet"):
        with pytest.warns(UserWarning):
            sptdb.export("orbits", tmp_path / name, db)
    assert b"may be more" in pq.read_schema(tmp_path / "a.parquet").metadata[b"sptdb_notes"]
    assert all("may be more" in (tmp_path / name).read_text() for name in ("a.md", "a.tex"))


def test_phase_of_gives_the_row_of_any_id(db):
    sql = "SELECT {} FROM listed_phases WHERE group_name IN ('Z1', 'Z6', 'Z2xZ4') ORDER BY phase_id"
    assert rows(sql.format("unnest(phase_of(phase_id))"), db) == rows(sql.format("*"), db)
    huge = "phase_of('Z1000.r5.0-3-0')"
    assert rows(f"SELECT {huge}.phase_order, {huge}.orbit_id IS NULL", db) == [(1000, True)]
    with pytest.raises(sptdb.BadInput, match="out of range"):
        rows("SELECT phase_of('Z5.r1.7').rank", db)


def test_every_table_that_leaves_out_a_pair_is_declared(db):
    # A pair may have no generator, and the named phases are a selection, not a range.
    with duckdb.connect(db / "catalog.duckdb", read_only=True) as catalog:
        for table, columns in stored_tables().items():
            if "group_name" in [c.name for c in columns] and table not in PARTIAL:
                absent = catalog.sql(f"FROM groups ANTI JOIN {table} t USING (group_name)")
                assert not absent.fetchall() or table in ("generators", "named_phases")


GROUPS = ["Z2", "Z3", "Z4", "Z2xZ2", "Z5", "Z6"]


@pytest.fixture(scope="module")
def partial_and_full(tmp_path_factory):
    def built(**listing):
        return sptdb.build(
            tmp_path_factory.mktemp("db"), max_order=6, max_rank=2, jobs=1, **listing
        )

    return built(list_order=5, max_phases=16).path, built().path


@st.composite
def conditions(draw, table, depth=2):
    group, other = (repr(draw(st.sampled_from(GROUPS))) for _ in range(2))
    rank, sign = draw(st.integers(0, 2)), draw(st.sampled_from(["=", "<=", ">=", "<>"]))
    own = "phase_id" if table == "phases" else "orbit_id"
    simple = [
        *[f"p.group_name = {group}", f"p.group_name IN ({group}, {other})", f"p.rank = {rank}"] * 2,
        f"p.rank {sign} {rank}",
        f"p.rank BETWEEN {rank} AND 2",
        f"p.rank {sign} {rank}.{draw(st.sampled_from('05'))}",
        f"p.group_name ILIKE {group.lower()}",
        f"p.group_name {sign} {group}",
        f"p.{own} LIKE '{group[1:-1]}.%'",
        f"p.{own} {sign} 'Z6.r1.1'",
        f"p.edge_degeneracy {sign} {rank + 1}",
        f"p.rank + p.phase_order {sign} 3",
        f"(p.group_name, p.rank) IN (({group}, {rank}), ({other}, 1))",
        f"p.group_name IN (SELECT group_name FROM groups WHERE exponent {sign} {rank + 2})",
        f"(p.rank = 0 OR 2 % p.rank = {rank})",
        f"{draw(st.sampled_from(['', 'NOT']))} EXISTS (FROM phases s WHERE s.rank = p.rank"
        f" AND s.group_name = p.group_name AND s.edge_degeneracy {sign} 2)",
        f"(SELECT count(*) FROM orbits s WHERE s.rank = p.rank) {sign} 12",
        f"coalesce(p.rank, 0) {sign} {rank}",
    ]
    if not depth or draw(st.integers(0, 2)) == 0:
        return draw(st.sampled_from(simple))
    joined = draw(st.sampled_from(["{} AND {}", "{} AND {}", "({} OR {})", "{} AND NOT ({})"]))
    return joined.format(*(draw(conditions(table, depth - 1)) for _ in range(2)))


@st.composite
def queries(draw):
    table = draw(st.sampled_from(["phases", "phases", "orbits"]))
    kind = draw(st.sampled_from(["", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"]))
    order = draw(st.integers(2, 6))
    source = draw(
        st.sampled_from(
            [
                *[f"{table} p"] * 2,
                f"{table} p {kind} JOIN groups g ON p.group_name = g.group_name"
                f" AND g.group_order <= {order}",
                f"(FROM groups WHERE group_order < {order}) g LEFT JOIN {table} p"
                " ON p.group_name = g.group_name",
                f"{table} p {kind} JOIN phases q ON q.restricted_id = p.orbit_id",
                f"{table} p {kind} JOIN phase_thetas t ON t.phase_id = p.orbit_id",
                f"{table} p {kind} JOIN (FROM classifications WHERE phases_listed OR true) c"
                " ON c.group_name = p.group_name AND c.rank = p.rank + 1",
                f"(SELECT * REPLACE (2 - rank AS rank) FROM {table}) p",
                f"(FROM {table} ORDER BY edge_degeneracy DESC, 1 LIMIT 20) p",
                f"(FROM {table} QUALIFY phase_order = max(phase_order) OVER (PARTITION BY rank)) p",
                f"{table} p {kind} JOIN (VALUES ('Z2', 1), ('Z6', {order % 3})) v(g, r)"
                " ON g = p.group_name AND r = p.rank",
                f"range({order // 2}) v(r) {kind.replace('SEMI', '').replace('ANTI', '')} JOIN"
                f" {table} p ON r = p.rank",
                f"(SELECT * REPLACE (count(*) OVER (PARTITION BY rank) AS phase_order)"
                f" FROM {table}) p",
                f"""(SELECT group_name, rank, min(orbit_id) orbit_id, min(orbit_id) phase_id,
                count(*) phase_order, max(edge_degeneracy) edge_degeneracy FROM {table}
                GROUP BY {"ROLLUP (1, 2)" if order % 2 else "1, 2"}) p""",
                f"{table} p, groups g",
                "common p",
                "common p JOIN common q ON p.rank = q.rank AND q.group_name = 'Z2'",
            ]
        )
    )
    asked, end = draw(
        st.sampled_from(
            [
                ("count(*), max(p.edge_degeneracy)", ""),
                ("p.rank, sum(p.phase_order), count(DISTINCT p.orbit_id)", "GROUP BY 1 ORDER BY 1"),
                ("p.edge_degeneracy, p.orbit_id", "ORDER BY 1 DESC, 2 LIMIT 3"),
            ]
        )
    )
    where = draw(conditions(table))
    return f"WITH common AS (FROM {table}) SELECT {asked} FROM {source} WHERE {where} {end}"


def plainly(sql, db):
    with duckdb.connect(db / "catalog.duckdb", read_only=True) as catalog:
        return catalog.sql(sql).fetchall()


def answer(sql, db):
    with queries_run(sql, db) as result:
        return list(result.rows()), result.notes


@settings(max_examples=80)
@given(queries(), st.sampled_from([0, 0, 40, 2**22]))
def test_a_query_gives_what_a_full_database_gives_or_is_refused(partial_and_full, sql, most):
    partial, full = partial_and_full
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(wholeness, "MAX_SURVEYED_PHASES", most)
        try:
            found = answer(sql, partial)
        except sptdb.CannotTell as refusal:
            assert refusal.code == "partial" and most < 2**22
            found = None
    # What was refused is answered once the rows may be made.
    assert (found or answer(sql, partial)) == (plainly(sql, full), [])


@pytest.mark.parametrize("version", [1, 2])
def test_an_earlier_format_is_asked_as_todays(db, tmp_path, version):
    old = released_database(version, tmp_path)
    for sql in (
        "SELECT max(n_phases), max(n_phases_exact) FROM classifications WHERE group_name = 'Z2xZ2'",
        "SELECT count(*) FROM couplings NATURAL JOIN generators WHERE group_name = 'Z2xZ2'",
        "SELECT count(*), sum(edge_degeneracy) FROM phases WHERE group_name = 'Z2xZ6'",
    ):
        assert rows(f"{sql} AND rank <= 2", old) == rows(f"{sql} AND rank <= 2", db)


def test_a_pattern_for_an_id_is_tried_on_the_rows_that_are_made(db):
    count = "SELECT count(*) FROM phases WHERE"
    assert rows(f"{count} phase_id LIKE 'Z11.r1.1%'", db) == [(2,)]
    assert rows(f"{count} group_name = 'Z11' AND lower(phase_id) = 'z11.r1.1'", db) == [(1,)]


@pytest.mark.parametrize(
    "on", ["'r' || rank", "rank >= 0", "rank + gcd(1, 2), group_name IN ('Z11')", "-rank, rank * 2"]
)
def test_a_pivot_on_an_expression_is_checked_and_runs(db, on):
    source = "(SELECT group_name, rank, 0 AS free FROM phases WHERE group_name = '{}' AND rank = 1)"
    pivot = f"PIVOT {source} ON {on} USING count(*) GROUP BY free"
    assert rows(pivot.format("Z11"), db) == [(0, 11)]
    with pytest.raises(sptdb.BadInput, match="write 'Z11'"):
        sptdb.query(pivot.format("C11"), db)
