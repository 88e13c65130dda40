"""Paths that users give, and the files that an output must spare."""

import errno
import io
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sptdb
from sptdb.api.outputs import replacing
from support import SPTDB


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SPTDB_CACHE", str(folder := tmp_path_factory.mktemp("cache") / "sptdb"))
    return folder


def assert_is_part_of_a_database(path):
    with pytest.raises(sptdb.BadInput, match="part of the database"), replacing(path, force=True):
        pass


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_no_file_of_a_database_is_replaced(cli, own_db):
    before = contents(own_db)
    for name in (*json.loads(before["manifest.json"])["checksums"], "manifest.json"):
        assert_is_part_of_a_database(own_db / name)
    assert contents(own_db) == before
    for _ in range(2):
        cli("table", "Z2", "--output", own_db / "mine.csv")


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.csv", lambda path, db: sptdb.export("groups", path, db)),
        ("a.parquet", lambda path, db: sptdb.export("groups", path, db)),
        ("a.svg", lambda path, _: sptdb.plot_theta("Z2.r1.1", path)),
        ("a.npz", lambda path, _: sptdb.model("Z2.r1.1").save_mps(path)),
    ],
)
def test_nor_through_a_link(name, write, db, own_db, tmp_path):
    before = contents(own_db)
    (tmp_path / "folder").symlink_to(own_db)
    (tmp_path / name).symlink_to("folder/phases.parquet")
    with pytest.raises(sptdb.BadInput, match="part of the database"):
        write(tmp_path / name, db)
    assert contents(own_db) == before


def test_nor_one_that_is_itself_a_link(own_db, tmp_path):
    moved = (own_db / "phases.parquet").rename(tmp_path / "moved")
    (own_db / "phases.parquet").symlink_to(moved)
    (tmp_path / "a.csv").symlink_to(own_db / "phases.parquet")
    for path in (own_db / "phases.parquet", tmp_path / "a.csv"):
        assert_is_part_of_a_database(path)


@pytest.mark.parametrize("damage", [b"", b'{"checksums": {"cat', b"\xff", b"[]", b"{}", None])
def test_nor_with_a_damaged_manifest(own_db, damage):
    manifest = own_db / "manifest.json"
    manifest.unlink() if damage is None else manifest.write_bytes(damage)
    before = contents(own_db)
    for name in [name for name in before if not name.startswith(".")]:
        assert_is_part_of_a_database(own_db / name)
    assert contents(own_db) == before


def test_another_programs_manifest_guards_nothing(cli, tmp_path):
    (tmp_path / "manifest.json").write_text('{"name": "a web page"}')
    cli("table", "Z2", "--output", tmp_path / "manifest.json", "--force")


@pytest.mark.parametrize(
    ("folder", "cause"), [("~nosuchuser", "no home folder"), ("loop", "links form a loop")]
)
@pytest.mark.parametrize(
    "arguments",
    [
        "table Z2 --output @/a.csv",
        "export groups --db DB --output @/a.csv",
        "plot theta Z2.r1.1 --output @/a.svg",
        "model Z2.r1.1 --mps @/a.npz",
        "build --group Z2 --out @/db",
        "verify --db @",
        "browse --db @",
        "query groups --db @",
        "identify @/a.npz",
        "identify state.npz --group Z2 --rank 1 --onsite @/u.npz",
        "modulated @/a.toml",
        "phase --symmetry @/a.toml --label 1",
    ],
)
def test_a_path_that_leads_nowhere(cli, arguments, folder, cause, db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "loop").symlink_to("loop")
    sptdb.model("Z2.r1.1").save_mps("state.npz")
    words = [db if word == "DB" else word.replace("@", folder) for word in arguments.split()]
    assert cause in cli(*words, status=2)
    assert {path.name for path in tmp_path.iterdir()} == {"loop", "state.npz"}


@pytest.mark.parametrize("number", [errno.ENOSPC, None])
def test_a_failed_export_names_the_users_file(cli, db, tmp_path, monkeypatch, number):
    def fail(path, *_, **__):  # in Arrow's words
        raise OSError(number, f"Failed to open local file '{path}'")

    monkeypatch.setattr("pyarrow.parquet.ParquetWriter", fail)
    message = cli("export", "groups", "--db", db, "--output", tmp_path / "a.parquet", status=2)
    assert "a.parquet" in message
    assert ".part" not in message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_sql_on_standard_input_ignores_the_locale(cli, db, monkeypatch, encoding):
    saved = io.BytesIO("-- a note\r\nSELECT 'θ×' AS a;\r\n".encode(encoding))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(saved, "cp1252"))
    assert cli("query", "-", "--db", db, "--format", "csv") == "a\nθ×\n"


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("table Z# --output", "paper.tex"),
        ("table --theta --rank # --output", "notes.MD"),
        ("table Z# --output", "a.txt"),
        ("export SELECT(#) --db DB --output", "runs.csv"),
        ("export SELECT(#) --db DB --output", "runs.json"),
        ("export SELECT(#) --db DB --output", "runs.parquet"),
        ("plot growth Z# --max-rank 1 --output", "paper.pdf"),
        ("model Z#.r1.1 --mps", "psi.npz"),
    ],
)
def test_only_our_own_unchanged_file_is_replaced(cli, db, tmp_path, command, name):
    def write(number, *more, status=0):
        words = [db if w == "DB" else w.replace("#", str(number)) for w in command.split()]
        return cli(*words, path, *more, status=status)

    (path := tmp_path / name).touch()
    write(2)
    first = path.read_bytes()
    path.write_bytes(first.replace(b"\n", b"\r\n"))  # as git does on Windows
    write(3)
    ours = path.read_bytes()
    assert ours != first
    for theirs in (b"My work", b"a" + ours, ours + b"\n", ours[:-1]):
        path.write_bytes(theirs)
        assert "--force" in write(2, status=2)
        assert contents(tmp_path) == {name: theirs}
    write(2, "--force")
    assert path.read_bytes() != theirs


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.csv", lambda path, db: sptdb.export("FROM no_such_table", path, db)),
        ("a.png", lambda path, _: sptdb.plot_degeneracies("Z64xZ64xZ64", 8, path)),
    ],
)
def test_the_refusal_comes_before_the_work(name, write, db, tmp_path):
    (tmp_path / name).write_text("mine")
    with pytest.raises(sptdb.BadInput, match="force=True"):
        write(tmp_path / name, db)


def test_a_file_that_is_saved_during_the_work_is_spared(tmp_path):
    def work():
        with replacing(tmp_path / "a.csv") as scratch:
            scratch.write_text("ours")
            (tmp_path / "a.csv").write_text("mine")

    with pytest.raises(sptdb.BadInput, match="force=True"):
        work()
    assert contents(tmp_path) == {"a.csv": b"mine"}


@pytest.mark.parametrize("name", ["run.h5", "paper.pdf", "table"])
def test_table_refuses_a_suffix_that_it_does_not_write(cli, tmp_path, name):
    words = ["table", "Z2", "--format", "latex", "--force", "--output", tmp_path / name]
    assert "end the name in" in cli(*words, status=2)
    assert contents(tmp_path) == {}


def test_a_lost_cache_needs_force_once(cli, tmp_path, cache):
    cli("table", "Z2", "--output", path := tmp_path / "a.csv")
    shutil.rmtree(cache)
    assert "no record" in cli("table", "Z3", "--output", path, status=2)
    cli("table", "Z3", "--output", path, "--force")
    cli("table", "Z4", "--output", path.rename(tmp_path / "moved.csv"))


def test_a_cache_that_cannot_be_written(tmp_path, cache):
    cache.touch()
    with pytest.warns(UserWarning, match="set SPTDB_CACHE"):
        sptdb.model("Z2.r1.1").save_mps(path := tmp_path / "a.npz")
    assert sptdb.identify(path, "Z2", 1).phase_id == "Z2.r1.1"
    with pytest.raises(sptdb.BadInput, match="force=True"):
        sptdb.model("Z2.r1.0").save_mps(path)


@pytest.mark.parametrize(("variable", "inside"), [("HOME", ".cache"), ("XDG_CACHE_HOME", "")])
def test_where_the_cache_is(cli, tmp_path, monkeypatch, variable, inside):
    monkeypatch.delenv("SPTDB_CACHE")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv(variable, str(tmp_path))
    cli("table", "Z2", "--output", tmp_path / "a.csv")
    assert len(list((tmp_path / inside / "sptdb/written").iterdir())) == 1


def test_commands_that_run_at_once_keep_every_record(tmp_path):
    def write(number):
        with replacing(tmp_path / f"{number % 3}.csv") as scratch:
            scratch.write_text(f"{number}\n" * 1000)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write, range(60)))
    assert [len(set(text.split())) for text in contents(tmp_path).values()] == [1, 1, 1]


def test_standard_output_is_not_replaced(tmp_path):
    (link := tmp_path / "a.csv").symlink_to("/dev/stdout")
    (log := tmp_path / "log").write_text("earlier\n")
    command = [*SPTDB, "table", "Z2", "--output", link, "--force"]
    with log.open("a") as appended:
        for stream, cause in ((appended, "prints to it"), (subprocess.PIPE, "not a regular file")):
            done = subprocess.run(command, stdout=stream, stderr=subprocess.PIPE, text=True)
            assert (done.returncode, cause in done.stderr) == (2, True)
    assert log.read_text() == "earlier\n"


def test_a_users_state_is_spared(cli, tmp_path):
    path = tmp_path / "psi.npz"
    for phase in ("Z2.r1.1", "Z3.r1.1"):
        cli("model", phase, "--mps", path)
    with np.load(path) as ours:
        np.savez(path, **dict(ours), energy=-1.0)
    theirs = path.read_bytes()
    assert "--force" in cli("model", "Z3.r1.2", "--mps", path, status=2)
    with pytest.raises(sptdb.BadInput, match="force=True"):
        sptdb.model("Z3.r1.2").save_mps(path)
    assert path.read_bytes() == theirs
    cli("model", "Z3.r1.2", "--mps", path, "--force")
    assert sptdb.identify(path, "Z3", 1).phase_id == "Z3.r1.2"


def test_a_manuscript_is_spared_through_a_link(cli, tmp_path):
    (paper := tmp_path / "paper.tex").write_text("My paper")
    (link := tmp_path / "a.svg").symlink_to(paper)
    with pytest.raises(sptdb.BadInput, match="force=True"):
        sptdb.plot_theta("Z2.r1.1", link)
    assert paper.read_text() == "My paper"
    cli("plot", "theta", "Z2.r1.1", "--output", link, "--force")
    assert "<svg" in paper.read_text()


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("mine.csv", "'mine.csv'"),
        ("mine.csv", "'m*.csv'"),
        ("mine.csv", "read_csv(['./mi' || 'ne.csv'])"),
        ("mine.csv", "'link.csv'"),
        ("mine.csv", "'hard.csv'"),
        ("mine.json", "query('FROM ''mine.json''')"),
        ("mine.parquet", "read_parquet('**/*.parquet')"),
    ],
)
def test_a_querys_input_is_spared(cli, db, tmp_path, monkeypatch, name, source):
    monkeypatch.chdir(tmp_path)
    for _ in range(2):  # a file that the query does not read is replaced
        sptdb.export("SELECT 1 AS a, 2 AS b", name, db)
    os.symlink(name, "link.csv")
    os.link(name, "hard.csv")
    before = contents(tmp_path)
    words = ["export", f"SELECT a FROM {source}", "--db", db, "--output", name]
    assert "also an input" in cli(*words, status=2)
    assert contents(tmp_path) == before
    cli(*words, "--force")
    assert list(sptdb.query(f"FROM '{name}'", db)) == ["a"]


def test_a_pdf_on_a_full_disk(cli, tmp_path):
    sptdb.plot_theta("Z2.r1.1", path := tmp_path / "a.pdf")
    before, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        message = cli("plot", "theta", "Z3.r1.1", "--output", path, status=2)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert os.strerror(errno.EFBIG) in message
    assert contents(tmp_path) == before


def test_a_terminated_export_leaves_nothing(db, tmp_path):
    command = [*SPTDB, "export", "FROM range(1000000)", "--db", db, "--output", tmp_path / "a.csv"]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(tmp_path)}) as export:
        while not any(part.stat().st_size for part in tmp_path.glob(".*.part")):
            assert export.poll() is None
            time.sleep(0.01)
        export.terminate()
    assert (export.returncode, list(tmp_path.iterdir())) == (128 + signal.SIGTERM, [])
