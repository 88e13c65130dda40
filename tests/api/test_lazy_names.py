"""Most public names are loaded at their first use."""

import subprocess
import sys

import pytest

import sptdb


def test_classify_loads_no_chain_and_no_database():
    program = (
        "import sys; from sptdb.cli.app import run; run(['classify', 'Z2xZ4', '-r', '3'])\n"
        "print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    loaded = set(done.stderr.decode().split())
    assert "sptdb.api.classifications" in loaded
    assert not loaded & {"sptdb.chains", "sptdb.database", "sptdb.api.modulations"}


@pytest.mark.parametrize("name", sorted(set(sptdb.__all__) - {"__version__"}))
def test_a_public_name_is_the_function_or_class_of_that_name(name):
    found = getattr(sptdb, name)
    assert callable(found)
    assert found.__name__ == name
    assert name in dir(sptdb)


def test_a_private_name_of_a_module_is_not_offered():
    assert not hasattr(sptdb, "read_groups")
