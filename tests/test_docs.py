"""Every example in the docs, run in order in one folder for each page."""

import doctest
import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
import typer

import sptdb
from sptdb.cli.app import app
from sptdb.database.schema import column_comments, stored_tables
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BIN = Path(sys.executable).parent
# These would install into, or start again, the environment that is running this test.
DRY_RUNS = {
    "make ": "make --dry-run ",
    "pip install ": "pip install --dry-run --no-deps --no-index --no-build-isolation ",
    ". .venv/bin/activate": f". {BIN}/activate",
}


@pytest.fixture(scope="module")
def default_build(shared_build):
    return shared_build("default")


@pytest.fixture
def background():
    processes = []
    yield processes
    for process in processes:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return str(probe.getsockname()[1])


def run_console(block, background):
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}", "BROWSER": "true"}
    for example in re.split(r"^\$ ", block.replace("8786", free_port()), flags=re.M)[1:]:
        command, _, wanted = example.replace("\n> ", " ").partition("\n")
        for start, dry in DRY_RUNS.items():
            command = dry + command.removeprefix(start) if command.startswith(start) else command
        arguments = ["bash", "-c", command.removesuffix("&")]
        if command.endswith("&"):
            background.append(subprocess.Popen(arguments, env=environment, start_new_session=True))
            continue
        done = subprocess.run(arguments, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, f"{command}\n{done.stderr}"
        matches = doctest.OutputChecker().check_output(wanted, done.stdout, doctest.ELLIPSIS)
        assert matches or not wanted, f"{command}\n{done.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_examples_and_links(page, clone, default_build, background, monkeypatch):
    text, names = page.read_text(), {}
    for target in re.findall(r'(?:\]\(|src=")(?!https:)([^)"#]+)', text):
        assert (page.parent / target).exists(), target
    monkeypatch.chdir(clone)
    for built in default_build.path.iterdir():
        (clone / "outputs" / built.name).symlink_to(built)
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S):
        if language == "toml":
            Path(block.split()[1]).write_text(block)
        elif language == "console":
            run_console(block, background)
        else:
            example = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            failed, tried = doctest.DocTestRunner().run(example, clear_globs=False)
            assert tried and not failed
            names = example.globs


def test_the_default_database(default_build):
    counts = default_build.row_counts
    assert [counts[t] for t in ("groups", "classifications", "generators", "phases")] == [
        2172, 19548, 254965, 1731123,
    ]  # fmt: skip
    sql = """SELECT count(*) FROM classifications JOIN fractional_checks USING (group_name, rank)
        LEFT JOIN (SELECT group_name, rank, sum(orbit_size) AS n FROM listed_orbits GROUP BY ALL)
            USING (group_name, rank)
        WHERE fractional = direct AND direct = factors AND phases_listed = (n IS NOT NULL)
            AND coalesce(n, n_phases) = n_phases"""
    assert sptdb.query(sql, default_build.path).iat[0, 0] == 19548
    sql = "SELECT count_if(degeneracies_counted) FROM classifications"
    assert sptdb.query(sql, default_build.path).iat[0, 0] >= 15113
    assert (default_build.path / "index.html").stat().st_size < 5e6


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", sorted(ROOT.glob("sql/examples/*.sql")), ids=lambda p: p.stem)
def test_an_example_query_has_a_whole_answer(default_build, path):
    assert len(sptdb.query(path.read_text(), default_build.path)) > 0


def test_the_readmes_export_opens_in_pandas_and_polars(default_build, tmp_path):
    sql = re.search(r'sptdb export "(.*?)"', PAGES[0].read_text(), re.S)[1].replace("\n>", "")
    sptdb.export(sql, path := tmp_path / "quadrupole.csv", default_build.path)
    for frame in (pd.read_csv(path), pl.read_csv(path)):
        assert len(frame) == 2172
        assert frame["log2_phases"].max() == 145


def test_the_whole_paper_is_reproduced():
    done = subprocess.run([sys.executable, ROOT / "docs/examples/paper.py"], capture_output=True)
    assert done.returncode == 0, done.stderr


def test_every_command_is_documented_and_has_an_example(cli):
    page = (ROOT / "docs/commands.md").read_text()
    for name in typer.main.get_command(app).commands:
        assert f"| `sptdb {name}" in page
        assert f"Example: sptdb {name}" in cli(name, "--help")


def test_the_tables_page_is_the_schemas():
    page = (ROOT / "docs/tables.md").read_text()
    for table, columns in stored_tables().items():
        assert re.search(rf"\| `{table}` \|.*\| {', '.join(c.name for c in columns)} \|", page)
        for column in columns:
            assert f"| `{column.name}` | {column.sql_type} |" in page
    for name, comment in column_comments().items():
        assert re.search(rf"\| `{name}` \| \S+ \| {re.escape(comment)} \|", page), comment
