import json
import shutil
import webbrowser
from urllib.parse import unquote, urlsplit

import duckdb
import pytest

import sptdb
from sptdb.database.building import build
from sptdb.database.parameters import Parameters
from sptdb.database.tables import classifications, phases
from support import SMALL


def parquet(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.parquet")}


def test_the_default_range():
    default = Parameters(1024, 8, 32, 65536, ())
    assert default.expected_rows() == {
        "classifications": 19548,
        "phases": 1731123,
        "ring_responses": 247466,
    }
    assert len(list(default.listed_pairs())) == 344


def test_files_do_not_depend_on_the_number_of_jobs(db, tmp_path):
    assert parquet(sptdb.build(tmp_path, jobs=3, **SMALL).path) == parquet(db)


def test_a_pair_cut_into_shards_is_the_same_pair(db, tmp_path, monkeypatch):
    monkeypatch.setattr(phases, "PHASES_PER_SHARD", 100)
    sptdb.build(tmp_path, jobs=1, **SMALL)
    assert sptdb.query("phases", tmp_path).equals(sptdb.query("phases", db))


def test_the_stored_mirrors_are_those_of_single_phases(db):
    stored = sptdb.query("SELECT phase_id, mirror_id FROM listed_phases", db)[::13]
    assert (stored.phase_id != stored.mirror_id).any()
    assert [sptdb.phase(i).mirror().phase_id for i in stored.phase_id] == list(stored.mirror_id)


def test_orbits_past_their_limit_are_marked_as_not_listed(tmp_path, monkeypatch):
    for module in (classifications, phases):
        monkeypatch.setattr(module, "MAX_SURVEYED_PHASES", 5)
    sptdb.build(tmp_path, groups="Z5", max_rank=3, jobs=1)
    assert sptdb.query("classifications", tmp_path).orbits_listed.tolist() == [True] * 3 + [False]
    assert sptdb.query("phases", tmp_path).orbit_id.isna().sum() == 25


def test_chosen_groups_beyond_the_range_up_to_rank_32(tmp_path):
    folder = tmp_path / "it's [odd] é"
    sptdb.build(folder, groups=["Z3 x Z1000", "Z3000"], max_rank=32, jobs=1)
    assert sptdb.query("groups", folder).group_name.tolist() == ["Z3000"]
    assert len(sptdb.query("phases", folder)) == 6001
    assert sptdb.verify(folder, jobs=1).failures == []
    assert (
        sptdb.query("SELECT max(abs(coefficient)) FROM theta_templates", folder).iat[0, 0] > 2**60
    )


def test_a_build_works_while_the_old_catalog_is_open(own_db):
    with duckdb.connect(own_db / "catalog.duckdb", read_only=True) as notebook:
        sptdb.build(own_db, groups="Z7", max_rank=1, jobs=1, force=True)
        assert notebook.execute("SELECT count(*) FROM groups").fetchone() == (17,)
        assert len(sptdb.query("groups", own_db)) == 1


@pytest.mark.parametrize("name", ["why?x=1", "a\\b", """*[a] 'it' "is" #1 %20 rank=7"""])
def test_any_name_serves_for_the_folder(own_db, tmp_path, monkeypatch, name):
    # Where the name would lead, if it were read as a path or a pattern.
    for decoy in ("a/b", """xa 'it' "is" #1 %20 rank=7"""):
        shutil.copytree(own_db, tmp_path / decoy)
    folder = sptdb.build(tmp_path / name, groups="Z5", max_rank=1, jobs=1).path
    assert sptdb.query("groups", folder).group_name.tolist() == ["Z5"]
    assert sptdb.verify(folder, jobs=1).failures == []
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    sptdb.browse(folder)
    assert unquote(urlsplit(opened[0]).path) == str(folder / "index.html")
    assert {path.name for path in tmp_path.iterdir() if path.name[0] != "x"} == {"a", "db", name}


def test_a_link_to_a_folder_that_duckdb_cannot_write_in(tmp_path):
    (tmp_path / "why?").mkdir()
    (link := tmp_path / "link").symlink_to("why?")
    sptdb.build(link, groups="Z5", max_rank=1, jobs=1)
    assert sptdb.query("groups", link).group_name.tolist() == ["Z5"]


@pytest.mark.parametrize(
    ("old", "new", "lost"),
    [
        ((8, 2, 4, 99, ()), (8, 2, 4, 99, ()), None),
        ((8, 2, 4, 99, ()), (9, 3, 5, 100, ()), None),
        ((4, 2, 99, 99, ()), (4, 2, 4, 99, ()), None),
        ((99, 2, 0, 99, ("Z4",)), (4, 2, 4, 99, ()), None),
        ((2, 2, 2, 99, ()), (1, 2, 0, 99, ("Z1", "Z2")), None),
        ((8, 2, 4, 99, ()), (8, 1, 4, 99, ()), "rank 2"),
        ((7, 2, 4, 99, ()), (6, 2, 4, 99, ()), "Z7"),
        ((8, 2, 4, 99, ()), (8, 2, 4, 99, ("Z1", "Z3")), "Z2"),
        ((8, 2, 4, 99, ("Z9",)), (8, 2, 9, 99, ()), "Z9"),
        ((8, 2, 4, 99, ("Z5",)), (8, 2, 4, 99, ()), "the phases of Z5 at rank 0"),
        ((8, 2, 3, 99, ()), (8, 2, 2, 99, ()), "the phases of Z3 at rank 0"),
        ((8, 2, 3, 99, ()), (8, 2, 3, 2, ()), "the phases of Z3 at rank 1"),
        ((8, 2, 0, 99, ()), (8, 2, 0, 2, ()), "the range of max_phases=99"),
    ],
)
def test_what_a_narrower_range_leaves_out(old, new, lost):
    assert Parameters(*new).leaves_out(Parameters(*old)) == lost


def test_a_wider_database_is_spared(cli, db, own_db):
    words = ["build", "--group", "Z3", "--max-rank", 1, "--jobs", 1, "--out", own_db]
    assert "--force" in cli(*words, status=2)
    assert parquet(own_db) == parquet(db)
    cli(*words, "--force")
    cli(*words)
    assert json.loads((own_db / "manifest.json").read_text())["row_counts"]["groups"] == 1


@pytest.mark.parametrize(
    "change",
    [
        "CREATE TABLE mine AS SELECT 1",
        "CREATE VIEW mine AS SELECT 1",
        "CREATE MACRO mine() AS 1",
        "UPDATE named_phases SET source = 'mine'",
    ],
)
def test_the_users_work_in_the_catalog_is_spared(own_db, change):
    with duckdb.connect(catalog := own_db / "catalog.duckdb") as session:
        session.execute(change)
    before = catalog.read_bytes()
    with pytest.raises(sptdb.BadInput, match=r"catalog\.duckdb has changed.*force=True"):
        sptdb.build(own_db, jobs=1, **SMALL)
    assert catalog.read_bytes() == before


def test_a_look_at_the_catalog_is_no_change_but_work_during_the_build_is(tmp_path, monkeypatch):
    def execute(sql):
        with duckdb.connect(tmp_path / "catalog.duckdb") as session:
            session.execute(sql)

    def page_parts(_):
        execute("CREATE TABLE mine AS SELECT 1 AS a")
        return []

    sptdb.build(tmp_path, groups="Z2", max_rank=0, jobs=1)
    execute("FROM groups")
    monkeypatch.setattr(build, "page_parts", page_parts)
    with pytest.raises(sptdb.BadInput, match="has changed"):
        sptdb.build(tmp_path, groups="Z2", max_rank=0, jobs=1)
    assert sptdb.query("mine", tmp_path).a.tolist() == [1]
