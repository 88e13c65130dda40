"""Invariants find values that are wrong, even where the build's own code gives them."""

import ast
import shutil
from dataclasses import replace

import duckdb
import pytest

import sptdb
from sptdb.database import stored_counts, stored_rings, stored_theta
from sptdb.database.manifest import FORMAT_VERSION, read_manifest
from sptdb.database.schema import stored_tables
from sptdb.database.tables import TABLES, classifications, named_phases, phases, ring_responses
from sptdb.database.verify.invariants import check, check_invariants, prepare

COLUMNS = [(table, column) for table, columns in stored_tables().items() for column in columns]
TINY = {"groups": ["Z3", "Z2xZ4"], "max_rank": 2, "jobs": 1}


@pytest.fixture(scope="module")
def writable(tmp_path_factory):
    folder = sptdb.build(tmp_path_factory.mktemp("tiny"), **TINY).path
    copy = shutil.copy(folder / "catalog.duckdb", folder / "copy.duckdb")
    with duckdb.connect(copy, config={"threads": 1}) as session:
        prepare(session, read_manifest(folder / "manifest.json").parameters)
        assert list(check_invariants([session], FORMAT_VERSION)) == []
        yield session


@pytest.fixture
def catalog(writable):
    writable.begin()
    yield writable
    writable.rollback()


def broken(session, table, column):
    """The rows that the column's invariants name."""
    invariants = [i for i in TABLES[table].invariants if column in i.columns]
    return [f.key for i in invariants for f in check(session, TABLES[table], i) if f.key]


@pytest.mark.parametrize(("table", "column"), COLUMNS, ids=lambda x: getattr(x, "name", x))
def test_every_column_has_an_invariant_that_finds_one_wrong_value(catalog, table, column):
    name = column.name
    wrong = {
        "VARCHAR": f"'1' || {name}[:3]",
        "BOOLEAN": f"NOT {name}",
        "BIGINT[]": f"{name}[:-2] || [{name}[-1] * 2 + 2]",
        "DOUBLE": f"{name} + 1e-6",
    }.get(column.sql_type, f"{name} + 1")
    last = f"(SELECT max(rowid) FROM {table})"
    catalog.execute(f"UPDATE {table} SET {name} = {wrong} WHERE rowid = {last}")
    assert broken(catalog, table, name)


@pytest.mark.parametrize(
    ("table", "column", "value", "where"),
    [
        ("classifications", "ring_period", "2 * ring_period", "rank = 2"),  # not the least
        ("classifications", "response_period", "ring_period", "rank = 1"),
        ("classifications", "response_period", "1", "rank = 2"),
        ("ring_responses", "ring_length", "16", "ring_length = 8"),
        ("ring_responses", "kept_factors", "[2, 2, 2]", "kept_factors = [2, 4]"),  # the right size
        ("ring_responses", "kept_factors", "[4, 2]", "kept_factors = [2, 4]"),
        # The right size and the right exponent, and then the right number of factors.
        ("ring_responses", "response_factors", "[2, 4, 4]", "response_factors = [2, 2, 2, 4]"),
        ("ring_responses", "response_factors", "[2, 2, 2, 2]", "response_factors = [2, 2, 2, 4]"),
        ("ring_responses", "response_factors", "[1]", "response_factors = []"),
        ("mixed_rank_symmetries", "ring_period", "2 * ring_period", "true"),
        ("exponential_symmetries", "ring_period", "2 * ring_period", "true"),
        ("mixed_rank_symmetries", "weak", "[8]", "weak = [2, 4]"),  # the right size
        ("mixed_rank_symmetries", "weak", "[4, 2]", "weak = [2, 4]"),
        ("mixed_rank_symmetries", "weak", "[1, 2, 4]", "weak = [2, 4]"),
        ("phases", "label", "[3]", "phase_id = 'Z3.r1.0'"),
        ("phases", "restricted_id", "'Z3.r0.0'", "phase_id = 'Z3.r0.0'"),
        ("phases", "orbit_id", "NULL", "phase_id = 'Z3.r1.2'"),
        ("phases", "mirror_id", "'Z3.r1.2'", "phase_id = 'Z3.r1.1'"),  # the conjugate
        ("phases", "mirror_id", "phase_id", "rank = 2"),
        ("theta_templates", "coefficient", "-coefficient", "true"),  # still obeys the recurrence
        ("theta_templates", "coefficient", "-coefficient", "rank = 2 AND k = 1 AND l = 1"),
        ("named_phases", "phase_name", "'Z5 dipole chain'", "phase_id = 'Z3.r1.2'"),
        ("named_phases", "phase_id", "'Z3.r1.1'", "phase_id = 'Z3.r1.2'"),  # the conjugate
    ],
)
def test_plausible_wrong_values(catalog, table, column, value, where):
    catalog.execute(f"UPDATE {table} SET {column} = {value} WHERE {where}")
    assert broken(catalog, table, column)


@pytest.mark.parametrize(
    "sql",
    [f"DELETE FROM {t} WHERE rowid = 1" for t in TABLES if TABLES[t].recomputed]
    + ["INSERT INTO named_phases FROM named_phases LIMIT 1"],
)
def test_a_missing_or_repeated_row(catalog, sql):
    catalog.execute(sql)
    assert next(check_invariants([catalog], FORMAT_VERSION), None)


def test_a_degeneracy_that_is_wrong_on_a_whole_orbit(catalog):
    for table in ("phases", "orbits"):
        catalog.execute(f"UPDATE {table} SET edge_degeneracy = 9 WHERE orbit_id = 'Z3.r1.1'")
    assert broken(catalog, "phases", "edge_degeneracy") == [("Z3.r1.1",)]


def test_a_phase_that_extends_must_be_a_restriction(catalog):
    catalog.execute("UPDATE phases SET restricted_id = 'Z3.r1.1' WHERE phase_id = 'Z3.r2.0'")
    assert ("Z3.r1.1",) in broken(catalog, "phases", "extends")


def with_rows(table, change):
    def patch(monkeypatch):
        rows = TABLES[table].rows
        wrong = replace(TABLES[table], rows=lambda shard: [r | change(r) for r in rows(shard)])
        monkeypatch.setitem(TABLES, table, wrong)

    return patch


def with_function(module, name, change):
    def patch(monkeypatch):
        right = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *arguments: change(right(*arguments)))

    return patch


def swapped(row):
    return {
        "numerator_factors": row["denominator_factors"],
        "denominator_factors": row["numerator_factors"],
    }


def test_verify_names_the_columns_that_the_builds_own_code_gets_wrong(tmp_path, monkeypatch):
    for patch in (
        with_function(classifications, "ring_period", lambda period: 2 * period),
        with_function(classifications, "response_period", lambda period: 2 * period),
        with_function(ring_responses, "multiplied", lambda factors: factors[:, 1:]),
        with_function(phases.bulk, "extend", lambda extends: extends | True),
        with_function(phases.bulk, "restricted_indices", lambda indices: 0 * indices),
        with_function(phases.bulk, "mirrored_indices", lambda indices: indices[::-1]),
        with_function(phases, "orbit_columns", lambda rows: rows * [[0], [1], [1]]),
        with_rows("fractional_checks", swapped),
        with_rows("classifications", lambda r: {"log2_phases": 0, "n_generators": r["rank"]}),
        with_rows("groups", lambda r: {"exponent": r["group_order"]}),
    ):
        patch(monkeypatch)
    monkeypatch.setattr(phases, "_spot_check", lambda *_: None)  # it would stop the build
    failures = sptdb.verify(sptdb.build(tmp_path, **TINY).path, jobs=1).failures
    assert all("breaks the rule" in failure.message for failure in failures)
    named = "ring_period extends restricted_id orbit_id numerator_factors denominator_factors"
    named += " log2_phases n_generators exponent mirror_id"
    named += " response_period kept_factors response_factors"
    assert {failure.column for failure in failures} >= set(named.split())


def test_a_later_edit_to_the_named_phases_fails_no_database(db, monkeypatch):
    models = [replace(m, name=m.name + ", renamed") for m in named_phases.named_models()]
    monkeypatch.setattr(named_phases, "named_models", lambda: models[1:])
    assert sptdb.verify(db, jobs=1).failures == []


@pytest.mark.parametrize("checks", [stored_theta, stored_rings, stored_counts])
def test_the_matrix_invariants_import_no_mathematics_of_the_build(checks):
    with open(checks.__file__, encoding="utf-8") as file:
        nodes = ast.walk(ast.parse(file.read()))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    others = {m for m in modules if "sptdb" in m and not m.startswith("sptdb.database.stored_")}
    assert others == {"sptdb.database.invariant"}
