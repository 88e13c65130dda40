"""Real processes, whose standard streams are closed or have no reader."""

import os
import subprocess
import sys
import time

import pytest

import sptdb
from sptdb import steps
from sptdb.cli.app import run
from sptdb.render import progress
from support import SPTDB

BUILD = ["build", "--group", "Z2", "--max-rank", "1", "--jobs", "1", "--out"]


@pytest.fixture
def unread():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


def test_a_closed_pipe_is_no_failure(db, unread):
    command = [*SPTDB, "query", "listed_phases", "--format", "csv", "--db", db]
    done = subprocess.run(command, stdout=unread, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_nor_does_it_stop_a_build(tmp_path, unread):
    done = subprocess.run([*SPTDB, *BUILD, tmp_path], stdout=unread, stderr=unread)
    assert done.returncode == 0
    assert (tmp_path / "manifest.json").exists()


def python(script, **streams):
    return subprocess.run([sys.executable, "-c", script], text=True, **streams)


def test_nor_does_it_stop_progress_in_python(unread):
    script = """from sptdb.render.progress import progress_bars
with progress_bars({"phases": 1}, True): pass
print("done")"""
    assert python(script, stdout=subprocess.PIPE, stderr=unread).stdout == "done\n"


def test_nor_does_it_hide_a_failed_check(unread):
    script = """import sys, sptdb, sptdb.cli
sptdb.verify = lambda *_, **__: sptdb.Verification(["wrong"] * 10_000, 1)
sys.argv[1:] = ["verify"]
sptdb.cli.main()"""
    done = python(script, stdout=unread, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, "sptdb: outputs failed verification: wrong\n")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("classify Z2 -r 1 >&-", "sptdb: cannot write to standard output: it is closed\n"),
        ("query - <&-", "sptdb: cannot read the query: standard input is closed\n"),
        ("phase Z2 2>&-", ""),
    ],
)
def test_a_closed_stream(line, said):
    done = subprocess.run(
        ["sh", "-c", f'"$@" {line}', "sh", *SPTDB], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (2, "", said)


@pytest.mark.parametrize(
    ("error", "status"), [("KeyError", 4), ("EOFError", 4), ("OSError(32, 'another pipe')", 2)]
)
def test_only_a_failed_check_exits_1(error, status):
    script = f"""import sys, sptdb, sptdb.cli
def fail(*_, **__): raise {error}
sptdb.classify = fail
sys.argv[1:] = ["classify", "Z2", "--rank", "1"]
sptdb.cli.main()"""
    done = python(script, capture_output=True)
    assert done.returncode == status
    assert done.stderr.splitlines()[-1].startswith("sptdb:")


def test_a_log_shows_progress_before_the_end(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_FIRST_LINE_SECONDS", 0.01)
    monkeypatch.setattr(progress, "_LINE_SECONDS", 0.01)
    log, deadline = "", time.monotonic() + 20
    with progress.progress_bars({"phases": 2000}, True) as advance:
        advance("phases", 1000)
        while "phases 1,000/2,000, 0:00:" not in log:
            assert time.monotonic() < deadline
            time.sleep(0.01)
            log += capsys.readouterr().err


def test_a_command_shows_its_long_loops(capsys, monkeypatch):
    monkeypatch.setattr(steps, "_QUIET_SECONDS", 0)
    monkeypatch.setattr("sptdb.cite", lambda: "".join(steps.counted("letters", "abc")))
    assert run(["cite"]) == 0
    out, err = capsys.readouterr()
    assert (out, "3/3" in err) == ("abc", True)


def test_typesetting_a_large_theta_shows_progress(capsys, monkeypatch):
    monkeypatch.setattr(steps, "_QUIET_SECONDS", 0)
    assert run(["phase", "Z3.r1.1", "--latex"]) == 0
    assert {"rows", "columns"} <= set(capsys.readouterr().err.split())


def test_only_a_large_unit_cell_shows_its_stages(capsys, monkeypatch, tmp_path):
    sptdb.model("Z3.r1.1").save_mps(path := tmp_path / "state.npz")
    for threshold, is_shown in ((3**4 + 1, False), (3**4, True)):
        monkeypatch.setattr("sptdb.api.states._SLOW_WORK", threshold)
        assert run(["identify", str(path), "--group", "Z3", "--rank", "1"]) == 0
        out, err = capsys.readouterr()
        assert (out.split()[0], "3/3" in err) == ("Z3.r1.1", is_shown)
