"""Real processes, whose standard streams are closed or have no reader."""

import os
import re
import subprocess
import sys
import time
from contextlib import suppress

import pytest

import sptdb
from sptdb import steps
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
    assert (done.returncode, re.sub(rb"working for .*\n", b"", done.stderr)) == (0, b"")


def test_nor_does_it_stop_a_build(tmp_path, unread):
    done = subprocess.run([*SPTDB, *BUILD, tmp_path], stdout=unread, stderr=unread)
    assert done.returncode == 0
    assert (tmp_path / "manifest.json").exists()


def python(script, **streams):
    return subprocess.run([sys.executable, "-c", script], text=True, **streams)


def test_nor_does_it_stop_progress_in_python(unread):
    script = """import sys, time
from sptdb import steps
from sptdb.render import progress
progress._QUIET_SECONDS = 0
with progress.Display(sys.stderr).shown(), steps.counting("phases", 1): time.sleep(0.5)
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


SLOW = """import sys, time, sptdb, sptdb.cli
from sptdb import steps
from sptdb.render import progress
progress._QUIET_SECONDS, progress._TICK_SECONDS = 0.3, 0.02
def work(seconds=0.7):
    end = time.monotonic() + seconds
    while time.monotonic() < end: pass
def cite():
    %s
    return "result\\n"
sptdb.cite, sys.argv[1:] = cite, ["cite"]
sptdb.cli.main()"""


def test_any_long_work_shows_in_a_log_with_its_counts():
    body = "work(); [n and work() for n in steps.counted('sites', range(2))]"
    done = python(SLOW % body, capture_output=True)
    assert done.stdout == "result\n"
    assert re.fullmatch(r"(working for 0:\d\d(, sites 1/2)?\n)+", done.stderr)
    assert "sites" in done.stderr


def test_work_with_no_counts_shows_too_but_never_within_a_line_of_results():
    body = "print('one', end='', flush=True); work(); print(' line', flush=True); work()"
    done = python(SLOW % body, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    log = r"(working for 0:\d\d\n)"
    assert re.fullmatch(rf"{log}*one line\n{log}+result\n", done.stdout)


def test_waiting_for_the_keyboard_is_no_work():
    body = "print('ready', file=sys.stderr); sys.stdin.read(); print('read', file=sys.stderr)"
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", SLOW % body], text=True, **pipes) as process:
        assert "ready\n" in process.stderr
        time.sleep(0.7)
        process.stdin.close()
        assert process.stderr.readline() == "read\n"


def test_bars_leave_a_terminal_before_the_result():
    screen, terminal = os.openpty()
    script = SLOW % "[work() for _ in steps.counted('sites', range(2))]"
    python(script, stdout=terminal, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    os.close(terminal)
    drawn = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as lines:
        for line in lines:
            drawn += line
    assert b"1/2" in drawn
    assert drawn.endswith(b"\x1b[2Kresult\r\n")  # the code that erases a line


def test_python_shows_progress_only_if_asked(capsys, db, monkeypatch):
    def slow(*_):
        with steps.counting("rows", 2):
            time.sleep(0.3)
        return [], 0

    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_TICK_SECONDS", 0.01)
    monkeypatch.setattr("sptdb.database.verify.checks.verify", slow)
    sptdb.verify(db)
    assert capsys.readouterr().err == ""
    sptdb.verify(db, progress=True)
    assert "rows 0/2" in capsys.readouterr().err


def test_typesetting_a_large_theta_counts_its_steps(cli):
    class Recorded(list):
        def remove(self, _):
            pass

    token = steps.running.set(counts := Recorded())
    cli("phase", "Z3.r1.1", "--latex")
    steps.running.reset(token)
    assert {"rows of θ", "columns"} <= {count.name for count in counts}
