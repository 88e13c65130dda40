"""No silent zero. The database has orders to 12 and ranks to 3, and lists orders to 8."""

import pytest

import sptdb
from sptdb.cli.app import run
from sptdb.database.catalog import open_catalog
from sptdb.database.reading.hints import hints

UNLISTED = "phases_of('Z2xZ4', 3)"  # it has 1,024 phases, and the database lists up to 600
RINGS = "FROM ring_responses WHERE group_name ="


@pytest.fixture(scope="module")
def hints_for(db):
    with open_catalog(db) as session:
        [(parameters,)] = session.execute("SELECT parameters FROM build_info").fetchall()

        def found(sql):
            session.sql(sql)  # it is a valid query
            return hints(session, sql, parameters)

        yield found


@pytest.mark.parametrize(
    ("sql", "advice"),
    [
        ("SELECT count(*) FROM phases WHERE group_name = 'Z4xZ2'", "canonical_group('Z4xZ2')"),
        ("FROM groups g WHERE 'z2' = G.Group_Name", "write 'Z2'"),
        ("FROM groups WHERE canonical_group(group_name) = 'Z3xZ2'", "write 'Z6'"),
        ("FROM theta WHERE group_name IN ('Z2', 'Z2xZ3')", "write 'Z6'"),
        ("FROM groups WHERE group_name IN ['Z2', 'S3']", "canonical_group"),
        ("FROM phases WHERE group_name = 'Z2xZ4' AND rank IN (1, 3)", UNLISTED),
        ("FROM orbits WHERE group_name = canonical_group('4,2') AND rank = 1 + 2", UNLISTED),
        ("FROM phases WHERE (group_name, rank) IN (('Z2', 1), ('Z2xZ4', 3))", UNLISTED),
        ("FROM phases WHERE phase_id = 'Z2xZ4.r3.0-0-0-0-0-0-0-1'", UNLISTED),
        ("FROM phases WHERE restricted_id = 'Z2xZ4.r2.0-0-0-0-1'", UNLISTED),
        ("FROM phase_thetas WHERE phase_id = canonical_id('z9.r1.4.')", "phases_of('Z9', 1)"),
        ("FROM phases WHERE phase_id = 'z5.r1.4'", "write 'Z5.r1.4'"),
        ("FROM phases WHERE phase_id = 'Z3xZ2.r1.1-1'", "canonical_group"),
        ("FROM phases WHERE group_name = 'Z3xZ3'", "phases_of('Z3xZ3', rank)"),
        ("FROM classifications WHERE group_name = 'Z13' AND rank = 1", "outside this database"),
        ("FROM generators WHERE rank = 4", "stops at 3: phases_of(group, 4)"),
        (f"{RINGS} 'Z4' AND rank = 3 AND ring_length = 6", "the row with ring_length = 2"),
        (f"{RINGS} 'Z4' AND rank = 1 AND ring_length IN (4, 8)", "the row with ring_length = 4"),
        (f"{RINGS} 'Z4' AND ring_length = 16", "gcd(16, ring_period)"),
        (f"{RINGS} 'Z13' AND ring_length = 2", "outside this database: `sptdb ring`"),
        ("FROM ring_responses WHERE ring_length = 6", "leaves out the pairs"),
        ("FROM ring_responses WHERE ring_length = 0", "at least one site"),
        ("FROM phases WHERE rank = -1", "ranks are from 0"),
        ("FROM phases WHERE group_name = 'Z99xZ99' AND rank = 3", "too many phases for phases_of"),
        (
            """WITH p AS (SELECT group_name AS g FROM phases WHERE rank = 3)
            FROM (FROM p) q WHERE q.g = 'Z2xZ4'""",
            UNLISTED,
        ),
        (
            """FROM classifications c JOIN phases USING (group_name, rank)
            WHERE c.group_name = 'Z2xZ4' AND c.rank = 3""",
            UNLISTED,
        ),
        (
            """FROM groups g JOIN phases p ON p.group_name = g.group_name AND rank = 3
            WHERE g.group_name = 'Z2xZ4'""",
            UNLISTED,
        ),
        ("SELECT (SELECT count(*) FILTER (group_name = 'C2') FROM phases WHERE extends)", "'Z2'"),
        ("SELECT count(*) FILTER (group_name = 'C2') FROM phases", "'Z2'"),
        ("SELECT 1 UNION SELECT rank FROM phases WHERE group_name = 'C2'", "'Z2'"),
        ("PIVOT (FROM phases WHERE group_name = 'Z2xZ4' AND rank = 3) ON extends", UNLISTED),
    ],
)
def test_a_filter_that_cannot_match_gets_one_hint(hints_for, sql, advice):
    [hint] = hints_for(sql)
    assert advice in hint


@pytest.mark.parametrize(
    "sql",
    [
        "FROM phases WHERE group_name = canonical_group('Z4xZ2') AND rank = 2",
        "FROM phases WHERE group_name = 'Z2xZ4'",
        f"{RINGS} 'Z2xZ4' AND rank = 3 AND ring_length = 8",
        f"{RINGS} 'Z4' AND ring_length = 8",
        "FROM ring_responses WHERE ring_length = 1",
        "FROM ring_responses NATURAL JOIN classifications WHERE ring_length = gcd(6, ring_period)",
        "FROM phases WHERE group_name = 'Z2' AND rank = 0 AND edge_degeneracy = 7",
        "FROM phases WHERE phase_id = 'Z5.r1.4' OR group_name = NULL",
        "FROM phases WHERE group_name = 'Z2xZ4' AND rank = 1 OR group_name = 'Z2' AND rank = 3",
        "FROM phases WHERE NOT (group_name = 'Z2xZ4' AND rank = 3) AND group_name <> 'Z99'",
        "FROM phases WHERE lower(group_name) = 'z2' -- AND group_name = 'z2'",
        "FROM classifications WHERE group_name = 'Z2xZ4' AND rank = 3",
        "SELECT rank + 9 AS rank FROM phases GROUP BY 1 HAVING rank = 9",
        "FROM groups, range(20) t(rank) WHERE rank = 12",
        "FROM (VALUES ('Z4xZ2')) t(group_name) WHERE group_name = 'Z4xZ2'",
        "WITH phases AS (SELECT 'z2' AS group_name) FROM phases WHERE group_name = 'z2'",
        "FROM (SELECT * REPLACE (rank + 9 AS rank) FROM phases) WHERE rank = 9",
        "FROM (SELECT rank() OVER (ORDER BY phase_order) AS rank FROM phases) WHERE rank = 9",
        "FROM phases p, classifications c WHERE p.rank = 1 AND c.group_name = 'Z3xZ3'",
        "FROM groups ANTI JOIN phases USING (group_name) WHERE group_name = 'Z3xZ3'",
    ],
)
def test_a_good_query_gets_none(hints_for, sql):
    assert hints_for(sql) == []


def test_a_pair_gets_a_hint_exactly_if_it_has_no_rows(db, hints_for):
    pairs = sptdb.query("SELECT group_name, rank, phases_listed FROM classifications", db)
    for group, rank, listed in pairs.to_numpy()[1::2]:
        sql = f"FROM phases WHERE group_name = '{group}' AND rank = {rank}"
        assert len(hints_for(sql)) == (not listed)


def test_a_deeply_nested_query_still_runs(hints_for):
    assert hints_for("FROM phases WHERE rank = 1 AND phase_order < 1" + " + 1" * 400) == []


def test_many_hints_are_cut_short(hints_for):
    found = hints_for(f"FROM phases WHERE rank IN {tuple(range(14))}")
    assert len(found) == 4
    assert "7 more" in found[-1]


def test_a_hint_goes_to_stderr_or_is_a_warning(db, capsys):
    sql = "SELECT count(*) AS n FROM phases WHERE group_name = 'Z4xZ2'"
    assert run(["query", sql, "--db", str(db), "--format", "csv"]) == 0
    out, err = capsys.readouterr()
    assert out == "n\n0\n"
    assert "canonical_group" in err
    with pytest.warns(UserWarning, match="canonical_group") as caught:
        sptdb.query(sql, db)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_phases_of_needs_no_listing_but_the_right_spelling(db):
    sql = "FROM phases_of('Z13', 1) WHERE group_name = '{}'"
    assert len(sptdb.query(sql.format("Z13"), db)) == 13
    with pytest.raises(UserWarning, match="canonical_group"):
        sptdb.query(sql.format("z13"), db)
