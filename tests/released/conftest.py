"""Comparing with the release's results, and running the command line."""

import gc
import json
import os
import sys
import tarfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy

import sptdb
from sptdb.cli import main

HERE = Path(__file__).parent
RECORDED = HERE / "recorded.json"
# Wording and numerical evidence may change, so only their presence is promised.
UNPINNED = {"notes", "onsite", "residual", "asymmetry"}


def plain(value):
    """A result as JSON data."""
    if isinstance(value, sptdb.Group):
        return {"factors": list(value.factors)}
    if isinstance(value, sptdb.Phase):
        return plain({"id": value.phase_id, "group": value.group, "label": value.label})
    if isinstance(value, sptdb.ModulatedPhase):
        return plain({"label": value.label, "theta": value.theta})
    if isinstance(value, Fraction | sympy.Rational):
        return str(value)
    if isinstance(value, complex):
        return [value.real, value.imag]
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    assert value is None or isinstance(value, str | int | float), type(value)
    return value


def assert_keeps(found, released, where):
    """Equal, but for added keys and rounding."""
    if isinstance(released, dict):
        unpinned = set(UNPINNED)
        if released.get("phase_id", "") is None:  # a modulated phase may gain an ID
            unpinned |= {"phase_id", "by_rank"}
        for key, item in released.items():
            assert key in found, f"{where} has lost {key}"
            if key not in unpinned:
                assert_keeps(found[key], item, f"{where}[{key!r}]")
    elif isinstance(released, list):
        assert isinstance(found, list) and len(found) == len(released), where
        for position, item in enumerate(released):
            assert_keeps(found[position], item, f"{where}[{position}]")
    elif isinstance(released, float):
        assert np.isclose(found, released, rtol=0, atol=1e-7), where
    else:
        assert (type(found), found) == (type(released), released), where


@pytest.fixture(scope="session")
def released():
    """released(key, now) is what the release gave for the key. `now` is used only to record."""
    if not os.environ.get("SPTDB_RECORD"):
        results = json.loads(RECORDED.read_text("utf-8"))
        yield lambda key, now: results[key]
        return
    assert sptdb.__version__ == "0.1.0", "only the release may be recorded"
    results = {}
    yield lambda key, now: results.setdefault(key, plain(now()))
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in results.items()]
    RECORDED.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


@pytest.fixture
def keeps(released):
    return lambda key, found: assert_keeps(plain(found), released(key, lambda: found), key)


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs `sptdb` in an empty folder, checks its exit status, and returns what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["sptdb", *map(str, arguments)])
        threshold, digits = gc.get_threshold(), sys.get_int_max_str_digits()
        capsys.readouterr()
        try:
            with pytest.raises(SystemExit) as stopped:
                sys.exit(main())
        finally:
            gc.unfreeze()
            gc.set_threshold(*threshold)
            sys.set_int_max_str_digits(digits)
        printed = capsys.readouterr()
        assert (stopped.value.code or 0) == status, printed.err
        return printed.out

    return run


@pytest.fixture
def format1(tmp_path):
    """A copy of the database that the release built."""
    folder = tmp_path / "format1"
    folder.mkdir()
    with tarfile.open(HERE / "format1.tar.xz") as archive:
        for member in archive:
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder
