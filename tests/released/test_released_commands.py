"""Every command and flag of the release."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import sptdb

FILES = {
    "chain.toml": 'group = "Z5"\n'
    'stabilizers = ["Z[-2] Z[-1]^-4 Z[0]^3 X[0] Z[0]^3 Z[1]^-4 Z[2]"]\n',
    "dipole.toml": 'group = "Z5"\nprofiles = ["1", "x"]\n',
    "matrix.toml": "orders = [7, 7]\ntranslation = [[2, 0], [0, 4]]\n",
    "ising.toml": 'group = "Z2"\nrank = 0\nstabilizers = ["Z[0] Z[1]"]\n',
}
COMMANDS = [
    "",
    "build",
    "verify",
    "query",
    "export",
    "browse",
    "classify",
    "phase",
    "orbits",
    "equivalent",
    "model",
    "identify",
    "modulated",
    "table",
    "plot theta",
    "plot growth",
    "plot degeneracies",
]
JSON = [
    "classify Z4xZ6 --rank 3 --json",
    "classify Z2^3 -r 1 --json",
    "phase Z2xZ4.r2.0-1-0-0-1 --json",
    "phase Z3xZ5 --rank 1 --label 1,1 --json",
    "orbits Z2xZ4 --rank 1 --json",
    "equivalent Z5.r1.1 Z5.r1.4 --json",
    "equivalent Z5 -r 1 --label 1 --label 2 --json",
    "model Z5.r3.1-2 --length 12 --json",
    "model Z4xZ6 --rank 1 --label 1,1,0,5 --json",
    "identify chain.toml --json",
    "identify chain.toml --rank 2 --json",
    "identify state.npz --group Z5 -r 1 --onsite shift --infinite --json",
    "identify state.npz --group Z5 --profile 1 --profile x --json",
    "identify state.npz --group Z5 --ranks 1 --json",
    "identify state.npz --symmetry dipole.toml --json",
    "identify product.npz --group Z2 --rank 1 --finite --json",
    "modulated --group Z7xZ7 --profile '1: 2^x' --profile '2: 4^x' --label 3 --json",
    "modulated --group Z2xZ4 --ranks 2,1 --json",
    "modulated matrix.toml --json",
    "modulated --orders 2,2 --translation '1,0; 0,1' --nu '0,1/2; 1/2,0' --json",
    "modulated --group Z2xZ2 --ranks 1,0 --site-nu '0,1/2; 1/2,0' --json",
    "table Z2 Z4xZ6 --max-rank 3 --counts --format json",
]
TEXT = {
    "--version": sptdb.__version__,
    "classify Z5 -r 1 --full": "Z5",
    "classify Z5 -r 1 --latex": "5",
    "phase Z5.r1.4 --full": "Z5.r1.4",
    "phase Z5.r1.4 --latex": "Z5.r1.4",
    "orbits Z5 -r 1 --full": "Z5.r1.2",
    "equivalent Z5.r1.1 Z5.r1.4": "Z5.r1.4",
    "model Z5.r1.4 --full": "X[0]",
    "model Z5.r1.4 --latex": "X",
    "identify chain.toml --full": "Z5.r3.4-0",
    "modulated matrix.toml --full": "Z7",
    "table Z5 --format table": "Z5",
    "table Z5 --format latex": "5",
    "table Z5 --format markdown": "|",
}
STATUSES = {
    "classify S3 -r 1": 2,
    "classify Z2": 2,
    "phase Z5.r1.7": 2,
    "identify missing.toml": 2,
    "query groups --db missing": 2,
    "identify ising.toml": 3,
}


@pytest.fixture
def run(command):
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")
    command("model", "Z5.r1.4", "--mps", "state.npz")
    np.savez("product.npz", **{f"A{x}": np.ones((1, 2, 1)) for x in range(24)})
    return lambda line, status=0: command(*shlex.split(line), status=status)


@pytest.mark.parametrize("name", COMMANDS)
def test_flags(command, released, name):
    flags = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", command(*name.split(), "-h")))
    assert set(released(f"flags of sptdb {name}", lambda: sorted(flags))) <= flags


@pytest.mark.parametrize("line", JSON)
def test_json(run, keeps, line):
    keeps(line, json.loads(run(line)))


@pytest.mark.parametrize("line", TEXT)
def test_text(run, line):
    assert TEXT[line] in run(line)


@pytest.mark.parametrize("line", STATUSES)
def test_exit_status(run, line):
    assert run(line, STATUSES[line]) == ""


def test_files(run, keeps):
    keeps("toml", run("model Z2xZ4.r2.0-1-0-0-1 --toml"))
    with np.load("state.npz") as arrays:
        keeps("npz", {name: arrays[name].astype(complex) for name in arrays.files})
    run("table Z2 Z4xZ6 --output table.csv")
    keeps("table.csv", Path("table.csv").read_text("utf-8").splitlines())


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("plot theta Z5 --rank 1 --label 4 --output a.pdf", b"%PDF"),
        ("plot growth Z2 Z3 --max-rank 2 --output a.svg", b"<?xml"),
        ("plot degeneracies Z2 --rank 1 --output a.png", b"\x89PNG"),
    ],
)
def test_plots(run, line, start):
    run(line)
    assert Path(line.split()[-1]).read_bytes().startswith(start)
