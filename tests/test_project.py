import ast
import os
import re
import shutil
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

import sptdb
from support import ROOT, SPTDB

LAYERS = ["algebra", "theory", "chains", "detection", "readers", "database", "render", "api", "cli"]


PACKAGE = ROOT / "pipeline/sptdb"


def imports(path):
    """The package's files that this one imports, anywhere in it, as dotted names."""
    tree = ast.parse(path.read_text())
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("sptdb."):
            module = node.module.removeprefix("sptdb.")
            for alias in node.names:
                inner = PACKAGE / module.replace(".", "/") / f"{alias.name}.py"
                yield f"{module}.{alias.name}" if inner.exists() else module


def test_no_files_import_each_other():
    graph = {
        ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): set(
            imports(path)
        )
        for path in PACKAGE.rglob("*.py")
    }
    assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)


def test_every_limit_has_one_home():
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "limits.py"}:
        assert not re.search(r"^(MAX|MIN)_\w+ =", path.read_text(), re.M), path


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    for path in (ROOT / "pipeline/sptdb" / layer).rglob("*.py"):
        used = {module.split(".")[0] for module in imports(path)}
        assert not used & set(LAYERS[LAYERS.index(layer) + 1 :]), path


def test_the_routes_share_only_the_algebra():
    def reached(module):
        found = [
            m
            for m in imports(ROOT / f"pipeline/sptdb/{module.replace('.', '/')}.py")
            if "theory" in m
        ]
        return {module}.union(*map(reached, found))

    routes = [
        reached(f"theory.{name}")
        for name in (
            "multipoles.closed_form",
            "multipoles.fractional",
            "direct",
            "multipoles.boundary",
        )
    ]
    assert sum(map(len, routes)) == len(set().union(*routes))


def test_the_examples_use_only_public_names():
    scripts = list((ROOT / "docs/examples").glob("*.py"))
    assert scripts
    for path in scripts:
        assert set(re.findall(r"\bsptdb\.(\w+)", path.read_text())) <= set(sptdb.__all__), path


def test_links_to_sections_arrive():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
        return {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}

    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for file, anchor in re.findall(r"\]\(([\w./]*)#([^)]+)\)", page.read_text()):
            assert anchor in anchors(page.parent / file if file else page), (page.name, anchor)


def test_the_public_surface():
    """Later releases must keep every one of these."""
    released = """BadInput CannotTell CheckFailed Classification Constraint Group Identification
        Model Modulated Orbit Orbits Phase SptdbError __version__ browse build
        classify equivalent export group identify model modulated orbits phase plot_degeneracies
        plot_growth plot_theta query table verify"""
    added = """BuildReport Cohomology Coordinate Failure Response StringOrder Verification cite
        ResponseAction sweep theta_table GappedPhase GappedPhases Gauging gapped gauge
        GeneralModel general_model"""
    assert sorted(sptdb.__all__) == sorted(f"{released} {added}".split())
    assert f"version: {sptdb.__version__}" in (ROOT / "CITATION.cff").read_text()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_works_outside_the_checkout(clone, tmp_path, source):
    def run(*command, **options):
        done = subprocess.run(command, capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    package, site = f"git+{clone.as_uri()}", tmp_path / "site"
    if source == "wheel":  # by way of the sdist, so that it is tested too
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, clone)
        [package] = tmp_path.glob("*.whl")
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    run(sys.executable, "-m", "pip", "install", *offline, "--target", site, package)
    shutil.rmtree(clone)
    there = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    located = "import sptdb.sql, sptdb.render.page as p; print(sptdb.sql.__file__, p.__file__)"
    assert run(sys.executable, "-c", located, **there).count(str(site)) == 2
    run(*SPTDB, "build", "--group", "Z4", "--max-rank", "1", "--jobs", "2", **there)
    assert "Z2xZ12" in run(*SPTDB, "query", "SELECT canonical_group('4,6')", **there)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("exit 1", "3.11 or newer"),
        ('case "$2" in *venv*) exit 1;; esac', "lacks the venv module"),
    ],
)
def test_make_says_what_python_lacks(clone, script, cause):
    python = clone / "python"
    python.write_text(f"#!/bin/sh\n{script}\n")
    python.chmod(0o755)
    done = subprocess.run(
        ["make", "database", f"PYTHON={python}"], cwd=clone, capture_output=True, text=True
    )
    assert done.returncode != 0
    assert cause in done.stderr
