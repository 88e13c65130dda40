import gc
import json
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

import sptdb
from sptdb.cli.app import run
from support import ROOT, SMALL

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The imported libraries are many objects, and the collector would walk them again and again.
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """No test, and no process that one starts, keeps records in the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPTDB_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared_build(request, tmp_path_factory):
    """Build a database that tests only read, once for all the workers of a run."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if hasattr(request.config, "workerinput") else root

    def build(name, **options):
        folder, counts = root / name, root / f"{name}.json"
        with FileLock(root / f"{name}.lock"):
            if not counts.exists():
                counts.write_text(json.dumps(sptdb.build(folder, **options).row_counts))
        return sptdb.BuildReport(folder, json.loads(counts.read_text()))

    return build


@pytest.fixture(scope="session")
def db(shared_build):
    """A small database that tests only read."""
    return shared_build("small", jobs=1, **SMALL).path


@pytest.fixture
def own_db(db, tmp_path):
    """A copy that a test may damage."""
    return shutil.copytree(db, tmp_path / "db")


@pytest.fixture
def cli(capsys):
    """Run a command in this process, and return its output. Any failure must be one line."""

    def command(*arguments, status=0):
        capsys.readouterr()
        found = run([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert found == status, err
        if status == 0:
            return out
        [line] = [line for line in err.splitlines() if line.startswith("sptdb:")]
        assert "Traceback" not in err
        return line

    return command


@pytest.fixture
def clone(tmp_path):
    """The project's sources, as a git repository of their own."""
    folder = tmp_path / "clone"
    for name in ("pipeline", "sql", "docs", "requirements"):
        left_out = shutil.ignore_patterns("__pycache__", "*.egg-info")
        shutil.copytree(ROOT / name, folder / name, ignore=left_out)
    for name in ("pyproject.toml", "Makefile", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    (folder / "outputs").mkdir()
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    author = "-c user.name=test -c user.email=test@invalid -c commit.gpgsign=false"
    for command in ("init -q", "add .", f"{author} commit -qm sources"):
        subprocess.run(["git", *command.split()], cwd=folder, check=True)
    return folder


def _unpacked(name, folder):
    with tarfile.open(ROOT / "tests/data" / name) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / Path(member.name).name).write_bytes(archive.extractfile(member).read())
    return folder


@pytest.fixture(scope="session")
def saved_states(tmp_path_factory):
    """A folder of states that TeNPy saved."""
    return _unpacked("states.tar.xz", tmp_path_factory.mktemp("states"))


@pytest.fixture(scope="session")
def cases(tmp_path_factory):
    """A folder of states that are hard to read or to name."""
    return _unpacked("cases.tar.xz", tmp_path_factory.mktemp("cases"))
