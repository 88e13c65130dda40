import json
import subprocess
import sys

import pytest

import sptdb


def test_classify(cli):
    found = json.loads(cli("classify", "Z4 x Z6", "--rank", 1, "--json"))
    assert found["group"] == "Z4xZ6"
    assert (found["factors"], found["n_phases"], found["ring_period"]) == ([2, 2, 2, 12], "96", 12)
    assert [tuple(g[key] for key in ("i", "j", "a", "order")) for g in found["generators"]] == [
        (1, 1, 0, 4), (1, 2, 0, 2), (1, 2, 1, 2), (2, 2, 0, 6),
    ]  # fmt: skip
    text = cli("classify", "Z3xZ3", "--rank", 3)
    assert "3 -1 2 -1 0" in " ".join(text.split())
    assert "further factor G" in text


def test_phase(cli):
    found = json.loads(cli("phase", "Z3xZ5", "--rank", 1, "--label", "[1,1]", "--json"))
    assert (found["phase_id"], found["group"], found["label"]) == ("Z15.r1.8", "Z3xZ5", [1, 1])
    assert found["theta"][0] == ["0", "1/3", "0", "0"]


def test_query_formats(cli, db):
    sql = "SELECT label, extends, restricted_id FROM phases WHERE phase_id = 'Z2xZ2.r0.1'"
    assert cli("query", sql, "--db", db, "--format", "csv").splitlines()[1] == "[1],false,"
    assert json.loads(cli("query", sql, "--db", db, "--format", "json")) == [
        {"label": [1], "extends": False, "restricted_id": None}
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("classify S3 --rank 1", "nonabelian"),
        ("classify U(1) --rank 1", "continuous"),
        ("classify Z0 --rank 1", "Z0"),
        ("classify Z2 --rank -1", "rank must be from 0"),
        ("classify Z2 --rank 65", "limit of 64"),
        ("classify Z2 --rank two", "--rank"),
        ("classify Z2", "--rank"),
        ("classify Z2 --rank 1 --json --latex", "choose one"),
        ("phase Z2xZ4 --rank 2 --label 1,0", "5 entries"),
        ("phase Z2", "does not name a phase"),
        ("query groups --db nowhere", "sptdb build"),
        ("verify --db nowhere", "sptdb build"),
        ("build --max-rank 33", "limit of 32"),
        ("build --jobs 0", "--jobs"),
        ("build --group Z1000000000000xZ1000000000000", "64-bit"),
        ("plot theta Z2.r1.1 --output theta.gif", ".png"),
        ("frobnicate", "frobnicate"),
    ],
)
def test_bad_input(cli, arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cause in cli(*arguments.split(), status=2)
    assert not list(tmp_path.iterdir())


def test_classify_loads_nothing_heavy():
    script = (
        "import sys\n"
        "from sptdb.cli.app import run; run(['classify', 'Z2xZ4', '--rank', '3'])\n"
        "print({'numpy', 'sympy', 'pandas', 'duckdb', 'pyarrow'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == "set()"


@pytest.mark.parametrize(
    "arguments",
    [
        "classify @Z2xZ4 --rank 1",
        "phase @Z5.r3.1-4",
        "phase --group @Z5 --rank 3 --label @1,4",
        "model @Z5.r1.4",
        "pullback @Z8.r1.1 --subgroup @Z4 --images 2",
        "orbits @Z5 --rank 1",
        "equivalent @Z5.r1.1 @Z5.r1.4",
        "equivalent @Z5 --rank 1 --label @1 --label @4",
        "identify ZXZ --group @Z2",
        "modulated --group @Z2xZ2 --ranks 1,0 --label @1,1",
        "table @Z2 @ZN",
        "plot theta @Z5.r1.4 --output a.png",
        "plot growth @Z2 --max-rank 1 --output a.png",
        "plot degeneracies @Z2 --rank 1 --output a.png",
    ],
)
def test_every_command_reads_what_is_pasted(cli, arguments, tmp_path, monkeypatch):
    def result(wrapping):
        words = [wrapping.replace("@", a[1:]) if a[0] == "@" else a for a in arguments.split()]
        return cli(*words) or (tmp_path / "a.png").read_bytes()

    monkeypatch.chdir(tmp_path)
    assert result("\ufeff(\\texttt{@\u200b}),") == result("@")


def test_a_flag_with_an_invisible_character(cli):
    assert "--js<U+200B>on" in cli("cite", "--js\u200bon", status=2)


def test_a_gate_may_open_with_a_minus(cli):
    flags = "--group", "Z2", "--rank", 0, "--dimension", 2
    assert cli("identify", "-n[0,0] n[1,0]/2", *flags).startswith("Z2.r0.d2.0")


def test_classify_says_which_generating_phase_has_a_higher_order_with_translation(cli):
    shown = cli("classify", "Z2", "--rank", 1, "--dimension", 2)
    assert "1-0-0-0  order 2, or 4 with translation" in shown and shown.count(", or 4") == 1


def test_a_clean_up_that_fails_after_ctrl_c_is_still_an_interruption(cli, monkeypatch):
    def stopped():
        try:
            raise KeyboardInterrupt
        finally:
            {}["never set"]

    monkeypatch.setattr(sptdb, "cite", stopped)
    assert "interrupted" in cli("cite", status=130)
    monkeypatch.setattr(sptdb, "cite", lambda: {}["a fault"])
    with pytest.raises(KeyError):
        cli("cite")
