"""The stored generating phases of the plane."""

import shutil

import duckdb
import pytest

import sptdb
from sptdb.database.manifest import read_manifest
from sptdb.database.tables import TABLES, plane_generators
from sptdb.database.verify.invariants import check, prepare
from sptdb.theory.cohomology import plane_phases
from sptdb.theory.phases import plane_basis


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    groups = ["Z1", "Z3", "Z4", "Z2xZ6", "Z17"]
    folder = tmp_path_factory.mktemp("plane")
    return sptdb.build(folder, groups=groups, max_rank=1, max_phases=1, jobs=1).path


def rows(sql, db):
    return sptdb.query(sql, db).values.tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("group", ["Z1", "Z2xZ6", "Z17"])  # the last is not stored
def test_the_rows_are_the_generating_phases(small, group):
    phases = sptdb.classify(group, 1, dimension=2).generating_phases
    sql = f"FROM plane_generators WHERE group_name = '{group}' AND rank = 1 ORDER BY position"
    assert rows(sql, small) == [
        [group, 1, n, p.phase_order, p.phase_id, p.order_with_translation, p.action().integrand]
        for n, p in enumerate(phases)
    ]


@pytest.mark.filterwarnings("error")
def test_an_id_leads_to_its_row_or_is_refused(small):
    sql = "SELECT position FROM plane_generators WHERE plane_phase_id = '{}'"
    assert rows(sql.format("Z17.r1.d2.0-0-1-0"), small) == [[2]]
    for typed, advice in [
        ("z3.r1.d2.0-0-1-0", "write 'Z3.r1.d2.0-0-1-0'"),
        ("Z3.r1.d2.0-0-1", "4 level"),
        ("Z3.r1.1", "a chain"),
    ]:
        with pytest.raises(sptdb.BadInput, match=advice):
            rows(sql.format(typed), small)


def test_a_pair_with_too_many_generators_has_no_rows_and_is_refused(small, monkeypatch):
    for module in (plane_generators, plane_phases):
        monkeypatch.setattr(module, "MAX_PLANE_GENERATORS", 3)
    plane_basis.cache_clear()
    assert list(plane_generators.rows(((17,), 1))) == []
    with pytest.raises(sptdb.BadInput, match="number of generating phases"):
        rows("SELECT count(*) FROM plane_generators WHERE group_name = 'Z17'", small)


@pytest.mark.parametrize(
    ("phase_id", "change", "claim"),
    [
        # Translation moves Θ_0, and a cubic term with no Chern-Simons terms beside it.
        ("Z3.r1.d2.1-0-0-0", "response_action = '1/9 A1(0,0) ∪ δA1(0,0)'", "translations"),
        ("Z3.r1.d2.1-0-0-0", "response_action = '1/9 A1(0,0) ∪ δA1(0,1)'", "translations"),
        (
            "Z4.r1.d2.2-0-0-0-1",
            "response_action = '1/4 A1(0,0) ∪ A1(1,0) ∪ A1(0,1)'",
            "translations",
        ),
        ("Z4.r1.d2.0-1-0-0-0", "response_action = '1/8 A1(1,0) ∪ δA1(1,0)'", "order"),
        ("Z3.r1.d2.1-0-0-0", "response_action = '2/9 A1(1,0) ∪ δA1(1,0)'", "leading"),
        (
            "Z4.r0.d2.1",
            "plane_phase_id = 'Z4.r0.d2.2', response_action = '1/8 A1(0,0) ∪ δA1(0,0)'",
            "independent",
        ),
        ("Z3.r1.d2.1-0-0-0", "plane_phase_id = 'Z3.r1.d2.0-1-0-0'", "leading"),
        ("Z4.r1.d2.2-0-0-0-1", "order_with_translation = 16", "exponent"),
        ("Z4.r1.d2.2-0-0-0-1", "order_with_translation = 2", "exponent"),
        ("Z2xZ6.r0.d2.1-0-0", "order_with_translation = 6", "product"),
    ],
)
def test_verify_finds_a_plausible_wrong_value(small, tmp_path, phase_id, change, claim):
    table, copy = TABLES["plane_generators"], shutil.copy(small / "catalog.duckdb", tmp_path)
    [invariant] = [
        i for i in table.invariants if claim in i.claim and change.split()[0] in i.columns
    ]
    with duckdb.connect(copy, config={"threads": 1}) as session:
        prepare(session, read_manifest(small / "manifest.json").parameters)
        assert check(session, table, invariant) == []
        session.execute(f"UPDATE plane_generators SET {change} WHERE plane_phase_id = '{phase_id}'")
        assert [failure for failure in check(session, table, invariant) if failure.key]
