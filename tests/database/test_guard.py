"""Every query that only reads runs, and none writes a file."""

import tempfile
from pathlib import Path

import duckdb
import pytest

import sptdb
from sptdb.database.catalog import literal
from sptdb.database.reading import guard, queries

WRITES = "WITH a AS (COPY (SELECT 1) TO 'mine.csv') SELECT 1"
SERIALIZED = f"FROM json_execute_serialized_sql(json_serialize_sql({literal(WRITES)}))"
FEW = "(FROM groups WHERE group_order < 4)"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, whose one file must outlive the test unchanged and alone."""
    monkeypatch.chdir(tmp_path)
    Path("mine.csv").write_text("copy\n7\n")
    yield tmp_path
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("mine.csv", "copy\n7\n")]


@pytest.mark.parametrize(
    ("sql", "column"),
    [
        (f"WITH g AS {FEW} PIVOT g ON group_name", "Z3"),
        (f"/* first */ (PIVOT {FEW} ON group_name);", "Z3"),
        ("UNPIVOT groups ON exponent, group_order", "value"),
        ("EXPLAIN FROM groups", "explain_value"),
        ("EXPLAIN (FROM groups)", "explain_value"),
        (f"explain (analyze, format json) PIVOT {FEW} ON group_name", "explain_value"),
        ("PRAGMA table_info('phases')", "notnull"),
        ("DESCRIBE phases", "column_type"),
        ("SUMMARIZE SELECT exponent FROM groups", "max"),
        ("SHOW TABLES", "name"),
        ("CALL phase_stabilizers('Z5.r1.4')", "stabilizer"),
        ("SELECT copy, 'COPY t TO x' AS update FROM 'mine.csv' -- checkpoint()", "update"),
        ("WITH query(a) AS (SELECT 1) FROM query AS checkpoint(b)", "b"),
        ("FROM query('FROM ' || 'groups')", "exponent"),
        ("FROM json_execute_serialized_sql(json_serialize_sql('FROM groups'))", "exponent"),
    ],
)
def test_whatever_only_reads_runs(db, folder, sql, column):
    with queries.run(sql, db) as result:
        assert len(result.arrow().read_all()[column]) > 0


@pytest.mark.parametrize(
    "sql",
    [
        WRITES,
        WRITES.replace("(COPY", "(\u00a0cOpY/**/"),
        WRITES.removesuffix("SELECT 1") + "PIVOT groups ON exponent",
        f"PIVOT ({WRITES} AS n) ON n",
        "COPY (PIVOT groups ON exponent) TO 'mine.csv'",
        "CREATE TEMP TABLE t AS PIVOT groups ON exponent",
        "EXPLAIN ANALYZE COPY groups TO 'mine.csv'",
        "EXPLAIN (ANALYZE) COPY groups TO 'mine.csv'",
        "EXPLAIN ANALYZE CREATE TEMP TABLE t AS FROM groups",
        "EXPORT DATABASE 'folder'",
        "ATTACH 'new.duckdb'",
        f"EXPLAIN ANALYZE {WRITES}",
        f"FROM query({literal(WRITES)})",
        SERIALIZED,
        SERIALIZED.replace(
            "FROM json_execute_serialized_sql", 'CALL\u3000"JSON_execute_serialized_sql"'
        ),
        f"FROM system.main.query(reverse({literal(SERIALIZED[::-1])}))",
        SERIALIZED.replace("FROM", "PRAGMA", 1),
        "CALL enable_logging(storage = 'file', storage_path = 'logs')",
        "FROM enable_profiling(save_location = 'profile.json')",
        "PRAGMA profiling_output = 'mine.csv'",
        "PRAGMA enable_profiling",
        "SET log_query_path = 'mine.csv'",
        "WITH a AS (DELETE FROM groups RETURNING *) FROM a",
    ],
)
def test_whatever_writes_is_refused(db, folder, sql):
    with pytest.raises(sptdb.BadInput, match="read-only"):
        sptdb.query(sql, db)


def test_an_export_writes_only_its_output(cli, db, folder):
    assert "read-only" in cli("export", WRITES, "--output", "a.csv", "--db", db, status=2)


def test_a_plan_is_printed_as_drawn(cli, db):
    assert "explain_value" not in cli("query", "EXPLAIN FROM groups", "--db", db)


def test_a_query_in_another_encoding_is_refused(cli, db):
    assert "UTF-8" in cli("query", "SELECT 'Z2\udcd7Z4'", "--db", db, status=2)


def test_planning_a_write_does_not_write(db, folder):
    assert len(sptdb.query(f"SELECT json_serialize_plan({literal(WRITES)})", db)) == 1


def test_settings_are_locked_behind_the_list_of_functions(db, folder, monkeypatch):
    monkeypatch.setattr(guard, "ACTING_FUNCTIONS", set())
    with pytest.raises(sptdb.BadInput, match="locked"):
        sptdb.query("CALL enable_logging(storage = 'file', storage_path = 'logs')", db)


def test_every_table_function_of_duckdb_is_accounted_for():
    """A new DuckDB may bring a function that writes."""
    reading = (
        *("duckdb_", "pragma_", "parquet_", "read_", "test_", "python_", "arrow_scan", "repeat"),
        *("generate_series", "glob", "icu_calendar_names", "json_each", "json_tree", "range"),
        *("pandas_scan", "pg_timezone_names", "query_table", "seq_scan", "sniff_csv", "summary"),
        *("unnest", "which_secret"),
    )
    with duckdb.connect() as session:
        listed = session.sql("FROM duckdb_functions() SELECT function_name, function_type")
        names = {name for name, kind in listed.fetchall() if kind == "table"}
    others = {name for name in names if not name.startswith(reading)}
    assert others == guard.ACTING_FUNCTIONS | guard.RUNNING_FUNCTIONS


def test_a_query_spills_to_a_private_folder(db, folder):
    with queries.run("SELECT current_setting('temp_directory')", db) as result:
        [(spill,)] = result.rows()
        private = Path(spill).parent
        assert private.parent == Path(tempfile.gettempdir())
        assert private.stat().st_mode & 0o077 == 0
    assert not private.exists()


@pytest.fixture
def little_memory(monkeypatch):
    confine = guard.confine

    def tightly(session, scratch):
        session.execute("SET memory_limit = '24MB'; SET threads = 1")
        confine(session, scratch)

    monkeypatch.setattr(guard, "confine", tightly)


def test_a_query_spills_where_the_working_folder_takes_no_files(
    db, tmp_path, monkeypatch, little_memory
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    Path(".tmp").write_text("in the way")  # of DuckDB's own folder, and even for root
    with queries.run("SELECT range, hash(range) FROM range(2000000) ORDER BY 2", db) as result:
        next(result.rows())
        [spill] = tmp_path.glob("sptdb-*/spill")
        assert any(spill.iterdir())


@pytest.mark.parametrize("output", ["a.csv", "a.parquet"])
def test_the_memory_limit_has_its_own_message(cli, db, folder, little_memory, output):
    sql = "SELECT len(list(range)) FROM range(20000000)"
    line = cli("export", sql, "--output", output, "--db", db, status=2)
    assert line.startswith("sptdb: the query needs more memory")


def test_a_catalog_without_its_parameters_is_called_damaged(cli, own_db):
    with duckdb.connect(own_db / "catalog.duckdb") as session:
        session.execute("ALTER TABLE build_info DROP parameters")
    assert "is damaged" in cli("query", "groups", "--db", own_db, status=2)
