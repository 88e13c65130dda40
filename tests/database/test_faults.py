"""Real build processes, stopped at chosen moments."""

import os
import resource
import signal
import subprocess
import sys
import time

import psutil
import pytest

import sptdb
from sptdb.database.building.build import file_names
from sptdb.database.building.publish import STAGING, staging
from sptdb.database.manifest import FORMAT_VERSION
from support import SPTDB

NEW = ["build", "--group", "Z5", "--max-rank", "2", "--jobs", "1", "--out"]
RENAMES = len(file_names(FORMAT_VERSION)) + 2  # the record first, and the manifest last
KILLED_AT_RENAME = """
import os, signal, sys
from sptdb.cli.app import run

left, replace = int(sys.argv[1]), os.replace

def counted(source, target):
    global left
    if ".sptdb-staging" not in str(source):
        return replace(source, target)
    if left == 0:
        os.kill(os.getpid(), signal.SIGKILL)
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


def assert_the_same_command_succeeds(cli, folder):
    cli(*NEW, folder)
    assert sptdb.verify(folder, jobs=1).ok
    assert {path.name for path in folder.iterdir()} <= {*contents(folder), ".sptdb.lock"}


@pytest.mark.parametrize("renames", [0, 1, 2, RENAMES // 2, RENAMES - 2, RENAMES - 1, RENAMES])
def test_killed_among_the_renames(cli, own_db, renames):
    old = contents(own_db)
    done = subprocess.run([sys.executable, "-c", KILLED_AT_RENAME, str(renames), *NEW, own_db])
    assert done.returncode == -signal.SIGKILL
    assert len(sptdb.query("groups", own_db)) in (1, 17)
    if renames == 0:
        assert contents(own_db) == old
    else:
        assert "half-published" in cli("verify", "--db", own_db, status=1)
        with staging(own_db, file_names(FORMAT_VERSION)):  # the first step of any build
            pass
        assert sptdb.verify(own_db, jobs=1).ok
        assert len(sptdb.query("groups", own_db)) == 1
    assert_the_same_command_succeeds(cli, own_db)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
@pytest.mark.parametrize("moment", ["groups.parquet", "catalog.duckdb"])
def test_stopped_while_working(cli, own_db, stop, moment):
    old = contents(own_db)
    build = psutil.Popen(
        [*SPTDB, "build", "--max-order", "16", "--jobs", "2", "--out", own_db],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not (own_db / STAGING / moment).exists():
        assert build.poll() is None
        time.sleep(0.005)
    assert "another build" in cli(*NEW, own_db, status=2)
    time.sleep(0.1)
    (os.killpg if stop == signal.SIGINT else os.kill)(build.pid, stop)
    _, err = build.communicate(timeout=120)  # returns once the workers are gone too
    if stop == signal.SIGINT:
        assert (build.returncode, "Traceback" in err) == (130, False), err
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
    assert "nothing is lost" in done.stderr
    assert contents(own_db) == old
    assert_the_same_command_succeeds(cli, own_db)


@pytest.mark.parametrize("name", ["phases.parquet", "manifest.json", "catalog.duckdb.wal"])
def test_other_peoples_files_are_refused_and_kept(cli, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert name in cli(*NEW, tmp_path, status=2)
    assert (tmp_path / name).read_text() == "mine"


def test_unrelated_files_survive_a_build(cli, own_db):
    (own_db / "mine.parquet").write_text("mine")
    cli(*NEW, own_db)
    assert (own_db / "mine.parquet").read_text() == "mine"
