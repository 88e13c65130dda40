"""Real build processes, stopped at chosen moments."""

import errno
import fcntl
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

import sptdb
from sptdb import workers
from sptdb.cli.app import run
from sptdb.database.building import loading
from sptdb.database.building.build import file_names
from sptdb.database.building.publish import RECORD, STAGING, staging
from sptdb.database.manifest import FORMAT_VERSION, read_manifest
from support import SPTDB

NEW = ["build", "--group", "Z5", "--max-rank", "2", "--jobs", "1", "--force", "--out"]
RENAMES = len(file_names(FORMAT_VERSION)) + 2  # the record first, and the manifest last
KILLED_AT_RENAME = """
import os, signal, sys
from sptdb.cli.app import run

left, replace = int(sys.argv[1]), os.replace

def counted(source, target):
    global left
    if ".sptdb-staging" not in str(source):
        return replace(source, target)
    replace(source, target)
    left -= 1
    if left == 0:
        os.kill(os.getpid(), signal.SIGKILL)

os.replace = counted
run(sys.argv[2:])
"""


def contents(folder):
    return {
        name: (folder / name).read_bytes()
        for name in [*file_names(FORMAT_VERSION), "manifest.json"]
    }


SOUND = []


def assert_sound(folder):
    """Verify, unless these very bytes have passed already."""
    assert not (folder / RECORD).exists()
    if (found := contents(folder)) not in SOUND:
        assert sptdb.verify(folder, jobs=1).ok
        SOUND.append(found)


def assert_the_same_command_succeeds(cli, folder):
    cli(*NEW, folder)
    assert_sound(folder)
    assert {path.name for path in folder.iterdir()} <= {*contents(folder), ".sptdb.lock"}


def assert_the_renames_can_be_finished(cli, folder):
    assert len(sptdb.query("groups", folder)) in (1, 17)
    assert "half-published" in cli("verify", "--db", folder, status=1)
    with staging(folder, file_names(FORMAT_VERSION)):  # the first step of any build
        pass
    assert_sound(folder)
    assert len(sptdb.query("groups", folder)) == 1


def test_killed_among_the_renames(cli, own_db):
    command = [sys.executable, "-c", KILLED_AT_RENAME, str(RENAMES // 2), *NEW, own_db]
    assert subprocess.run(command).returncode == -signal.SIGKILL
    assert_the_renames_can_be_finished(cli, own_db)
    assert_the_same_command_succeeds(cli, own_db)


@pytest.fixture(scope="module")
def moments(db, tmp_path_factory):
    """What a kill would leave after each number of renames: the folder just as it then is."""
    root = tmp_path_factory.mktemp("moments")
    folder, copies, replace = shutil.copytree(db, root / "db"), [], os.replace

    def copy():
        copies.append(shutil.copytree(folder, root / str(len(copies))))

    def copying(source, target):
        if not copies:
            copy()
        replace(source, target)
        copy()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "replace", lambda s, t: (copying if STAGING in str(s) else replace)(s, t))
        assert run([*NEW, str(folder)]) == 0
    assert len(copies) == RENAMES + 1
    return copies


@pytest.mark.parametrize("renames", [0, 1, 2, RENAMES - 2, RENAMES - 1, RENAMES])
def test_each_moment_among_the_renames(cli, db, moments, renames):
    folder = moments[renames]
    if renames == 0:
        assert len(sptdb.query("groups", folder)) == 17
        assert contents(folder) == contents(db)
    else:
        assert_the_renames_can_be_finished(cli, folder)
    assert_the_same_command_succeeds(cli, folder)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("moment", ["groups.parquet", "catalog.duckdb"])
def test_stopped_while_working(cli, own_db, stop, moment):
    old = contents(own_db)
    build = psutil.Popen(
        [*SPTDB, "build", "--group", "Z8", "--plane-rank", "0", "-j2", "--force", "--out", own_db],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not (own_db / STAGING / moment).exists():
        assert build.poll() is None
        time.sleep(0.005)
    build.suspend()  # so that it cannot finish meanwhile
    assert "another build" in cli(*NEW, own_db, status=2)
    (os.killpg if stop == signal.SIGINT else os.kill)(build.pid, stop)
    build.resume()
    _, err = build.communicate(timeout=120)  # returns once the workers are gone too
    if stop != signal.SIGKILL:
        assert (build.returncode, "Traceback" in err) == (128 + stop, False), err
        assert not (own_db / STAGING).exists()
    assert contents(own_db) == old
    assert_the_same_command_succeeds(cli, own_db)


@pytest.mark.parametrize("room", [1000, 300_000], ids=["parquet", "catalog"])
def test_a_full_disk(cli, own_db, room):
    old = contents(own_db)
    done = subprocess.run(
        [*SPTDB, *NEW, own_db],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "Traceback" in done.stderr) == (2, False), done.stderr
    assert "nothing is lost; check the disk's space" in done.stderr
    assert contents(own_db) == old
    assert_the_same_command_succeeds(cli, own_db)


def test_duckdbs_memory_limit_is_named(cli, own_db, monkeypatch):
    old = contents(own_db)
    monkeypatch.setattr(loading, "limit_memory", lambda s, *_: s.execute("SET memory_limit='1MB'"))
    message = cli(*NEW, own_db, status=2)
    assert "DuckDB reached its memory limit" in message and "disk" not in message
    assert contents(own_db) == old


def failing(code):
    def call(*_):
        raise OSError(code, os.strerror(code))

    return call


@pytest.mark.parametrize(
    ("call", "code"),
    [("flock", errno.ENOLCK), ("flock", errno.EOPNOTSUPP), ("lockf", errno.ENOSYS)],
)
def test_a_file_system_without_locks_is_named(cli, tmp_path, monkeypatch, call, code):
    monkeypatch.setattr(fcntl, call, failing(code))
    assert "has no file locks" in cli(*NEW, tmp_path, status=2)


@pytest.mark.filterwarnings("ignore:flock not supported")
def test_a_file_system_that_lacks_only_flock_still_keeps_builds_apart(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", failing(errno.ENOSYS))
    with staging(tmp_path, []):
        assert "another build" in cli(*NEW, tmp_path, status=2)
    assert_the_same_command_succeeds(cli, tmp_path)


def test_a_folder_that_refuses_fsync(cli, tmp_path, monkeypatch):
    refuse = failing(errno.EINVAL)
    monkeypatch.setattr(os, "fsync", lambda file: os.path.isdir(file) and refuse())
    assert_the_same_command_succeeds(cli, tmp_path)
    monkeypatch.setattr(os, "fsync", failing(errno.EIO))  # but a file's data must arrive
    assert os.strerror(errno.EIO) in cli("table", "Z2", "--output", tmp_path / "a.csv", status=2)


def test_any_user_can_open_the_lock(tmp_path):
    before = os.umask(0o077)
    try:
        with staging(tmp_path, []):
            assert (tmp_path / ".sptdb.lock").stat().st_mode & 0o777 == 0o666
    finally:
        os.umask(before)


def test_the_disk_is_not_blamed_for_other_errors(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(workers.Runner, "map", failing(errno.EMFILE))
    message = cli(*NEW, tmp_path, status=2)
    assert os.strerror(errno.EMFILE) in message and "check the disk" not in message


def test_a_local_worker_that_crashes_is_named():
    with pytest.raises(sptdb.SptdbError, match="worker process crashed"), workers.runner(2) as pool:
        list(pool.map([partial(os._exit, 1)]))


@pytest.mark.parametrize("name", ["phases.parquet", "manifest.json", "catalog.duckdb.wal"])
def test_other_peoples_files_are_refused_and_kept(cli, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert name in cli(*NEW, tmp_path, status=2)
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize(
    "change",
    [{"format_version": float("inf")}, *({"row_counts": {"groups": n}} for n in ("x", -1, 1.5))],
)
def test_a_manifest_with_impossible_numbers_is_damaged(own_db, change):
    path = own_db / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(sptdb.CheckFailed, match="damaged"):
        read_manifest(path)


def test_unrelated_files_survive_a_build(cli, own_db):
    (own_db / "mine.parquet").write_text("mine")
    cli(*NEW, own_db)
    assert (own_db / "mine.parquet").read_text() == "mine"
