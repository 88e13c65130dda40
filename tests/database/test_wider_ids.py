"""IDs with reversals or in the plane, and the functions of a query that Python works out."""

import json
from itertools import product

import duckdb
import pytest

import sptdb
from spellings import IDS, NOT_IDS, UNREAL_IDS, WIDER_IDS
from sptdb.algebra.groups import order_of
from sptdb.database.manifest import CATALOG, FORMAT_VERSION
from sptdb.database.reading import queries
from support import released_database

WORDS = ("none", "keeps", "inverts")
BOTH_KINDS = {"Z5.r1.1.Rk11": "with reversals", "Z2.r1.d2.0-1-0-0": "in the plane"}


def literal(text):
    return "'" + text.replace("'", "''") + "'"


def test_the_phases_that_can_keep_a_reversal_are_as_many_as_the_stored_thetas(db):
    rows = sptdb.query(
        """SELECT reversal_thetas, count(*) FILTER (can_keep(phase_id, time_reversal, reflection)) n
        FROM phases JOIN reversal_classifications USING (group_name, rank)
        WHERE group_name IN ('Z3', 'Z4', 'Z2xZ2') AND rank <= 2
        GROUP BY group_name, rank, time_reversal, reflection, reversal_thetas""",
        db,
    )
    assert len(rows) == 81 and list(rows.n) == list(map(order_of, rows.reversal_thetas))


def test_a_phase_with_one_reversal_can_keep_another_if_some_phase_with_both_has_it(db):
    ids = [p.phase_id for p in sptdb.classify("Z4", 1, time_reversal="inverts")]
    ids += [p.phase_id for p in sptdb.classify("Z4", 1, reflection="keeps")]
    both = sptdb.classify("Z4", 1, time_reversal="inverts", reflection="keeps")
    parts = [p.phase_id.split(".") for p in both]
    wanted = {".".join([*own[:3], own[place]]) for own in parts for place in (3, 4)}
    sql = f"SELECT id FROM unnest({ids}) t(id) WHERE can_keep(id, 'inverts', 'keeps')"
    assert set(sptdb.query(sql, db).id) == wanted < set(ids)


def test_can_keep_takes_an_absent_or_a_mixed_reversal_in_any_way(db, cli, tmp_path):
    calls = {
        "'Z3.r1.1', 'none', 'keeps'": True,
        "'Z3.r1.1', NULL, 'keeps'": True,
        "'Z3.r1.1', reflection := 'keeps'": True,
        "'Z3.r1.1', 'keeps'": False,
        "'Z3xZ3.r0.1', 'keeps,inverts', NULL": True,
        "'Z3xZ3.r0.1', ['keeps', 'inverts'], NULL": True,
        "'Z3xZ3.r0.1', 'inverts', NULL": False,
        "'Z101.r1.7', NULL, NULL": True,
        "NULL, 'keeps', 'keeps'": None,
    }
    sql = f"SELECT [{', '.join(f'CAN_KEEP({call})' for call in calls)}] AS found"
    cli("export", sql, "--db", db, "--output", output := tmp_path / "kept.json")
    wanted = [{"found": list(calls.values())}]
    assert json.loads(output.read_text()) == wanted
    assert json.loads(cli("query", sql, "--db", db, "--format", "json")) == wanted


@pytest.mark.parametrize(
    ("call", "cause", "status"),
    [
        ("'Z5.r1.1.Rk11', NULL, 'inverts'", "another reversal of that kind", 3),
        ("'Z2.r0.d2.1', 'keeps', NULL", "chain", 2),
        ("'Z2.r0.0', 'yes', NULL", "give keeps or inverts", 2),
    ],
)
def test_can_keep_refuses_in_python_s_words(db, cli, call, cause, status):
    assert cause in cli("query", f"SELECT can_keep({call})", "--db", db, status=status)


def test_can_keep_reads_the_ids_that_python_reads(db):
    good = [*IDS, *(typed for typed, (own, _) in WIDER_IDS.items() if ".d2" not in own)]
    bad = [*NOT_IDS, *UNREAL_IDS]
    listed = ", ".join(map(literal, good + bad))
    sql = f"SELECT id FROM unnest([{listed}]) t(id) WHERE try(can_keep(id))"
    assert list(sptdb.query(sql, db).id) == good


def test_a_further_function_needs_only_its_python(db):
    def halved(id: str) -> str | None:
        phase = sptdb.phase(id)
        return next((p.phase_id for p in sptdb.classify(phase.group, 1) if 2 * p == phase), None)

    with queries.run("SELECT halved('Z4.r1.2'), halved('Z4.r1.1')", db, functions=[halved]) as own:
        assert list(own.rows()) == [("Z4.r1.1", None)]


def test_every_macro_refuses_them_in_plain_duckdb(db):
    uses = ["SELECT canonical_id(?)", "SELECT copies(?, 2)", "SELECT stack('Z5.r1.1', ?)"]
    uses += ["FROM phase_theta(?)", "FROM phase_stabilizers(?)"]
    cases = [*product(uses, BOTH_KINDS), *product(uses[:1], [*WIDER_IDS, *UNREAL_IDS])]
    with duckdb.connect(db / CATALOG, read_only=True) as plain:
        for sql, typed in cases:
            with pytest.raises(duckdb.Error, match="with reversals or in the plane"):
                plain.execute(sql, [typed]).fetchall()


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_query_refuses_them_and_says_why_in_every_format(version, db, tmp_path):
    folder = db if version == FORMAT_VERSION else released_database(version, tmp_path)
    for phase_id, kind in BOTH_KINDS.items():
        (mine := tmp_path / "mine.csv").write_text(f"phase_id\nZ5.r1.1\n{phase_id}\n")
        for sql in (
            f"SELECT {'canonical_id' if version > 1 else 'phase_of'}(phase_id) FROM '{mine}'",
            f"SELECT phase_of('{phase_id}').edge_degeneracy",
            f"SELECT count(*) FROM phases WHERE phase_id = '{phase_id}'",
            f"FROM '{mine}' LEFT JOIN phases USING (phase_id)",
        ):
            with pytest.raises(sptdb.BadInput, match=kind):
                sptdb.query(sql, folder)
    with pytest.raises(sptdb.BadInput, match="with reversals"):
        sptdb.query("FROM phase_theta('Z5.r1.1.Rk11')", folder)
    assert not sptdb.query("SELECT can_keep('Z5.r1.1.Rk11', 'keeps') AS kept", folder).kept[0]
