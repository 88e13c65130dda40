import re
import shutil
import subprocess

import matplotlib
import pytest
from matplotlib.figure import Figure

import sptdb
from support import ROOT
from tex import compiled, needs_tex


@needs_tex
def test_the_commands_latex_compiles(cli, tmp_path):
    commands = [
        "classify Z2^3xZ12 --rank 3 --latex",
        "classify Z1 --rank 0 --latex",
        "phase Z4xZ6 --rank 5 --label 1,0,0,1,0,0,0,0,1,0,5,1 --latex",
        "table Z2 Z2xZ4 --format latex",
        "classify Z4 --rank 1 --reflection keeps --latex",
    ]
    body = "\n".join(cli(*command.split()) for command in commands)
    assert body.count("\n% This is sptdb's own computation") == 1
    assert "Output written" in compiled(tmp_path, body)


def test_notebooks_show_mathematics():
    for thing in (sptdb.group("Z5"), sptdb.classify("Z5", 1), sptdb.phase("Z5.r1.2")):
        assert r"\mathbb{Z}_5" in thing._repr_latex_()
    assert r"\frac{2}{5}" in thing._repr_latex_()


@pytest.mark.parametrize(
    ("picture", "name", "start"),
    [
        ("theta Z5.r3.1-2", "a.pdf", b"%PDF"),
        ("growth Z2 Z2xZ2", "a.svg", b"<?xml"),
        ("degeneracies Z2xZ4 --rank 2", "a.png", b"\x89PNG"),
    ],
)
def test_picture_formats(cli, tmp_path, picture, name, start):
    cli("plot", *picture.split(), "--output", tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_pictures_show_the_right_numbers():
    theta, spread = sptdb.plot_theta("Z5.r1.2").axes[0], sptdb.plot_degeneracies("Z4", 1)
    assert [text.get_text() for text in theta.texts] == ["0", "2/5", "3/5", "0"]
    assert theta.get_yticklabels()[1].get_text() == "$g_{1}^{(1)}$"  # as in the LaTeX
    assert list(sptdb.plot_growth("Z2", 3).axes[0].lines[0].get_ydata()) == [0, 1, 1, 2]
    assert [bar.get_height() for bar in spread.axes[0].patches] == [1, 1, 2]
    assert "own computation" in spread.axes[0].texts[-1].get_text()


def test_plots_draw_in_panels(tmp_path):
    figure = Figure(layout="constrained")
    panels = [part.subplots() for part in figure.subfigures(1, 3)]
    assert sptdb.plot_theta("Z5.r1.2", ax=panels[0]) is figure
    assert sptdb.plot_growth("Z2", 3, ax=panels[1]) is figure
    assert sptdb.plot_degeneracies("Z4", 1, tmp_path / "a.pdf", ax=panels[2]) is figure
    drawn = [(len(p.images), len(p.lines), len(p.patches)) for p in panels]
    assert drawn == [(1, 0, 0), (0, 1, 0), (0, 0, 3)]
    assert "own computation" in panels[2].texts[-1].get_text()
    assert b"/Type3" not in (tmp_path / "a.pdf").read_bytes()
    with pytest.raises(sptdb.BadInput, match="one of matplotlib's Axes"):
        sptdb.plot_growth("Z2", ax=panels)


def test_a_picture_names_the_typed_factors():
    assert (
        sptdb.plot_theta(sptdb.phase("Z3xZ2", 1, [1, 1])).axes[0].get_title().endswith(" as Z3xZ2")
    )
    assert sptdb.plot_theta("Z5.r1.2").axes[0].get_title() == "Z5.r1.2"


def test_pdfs_embed_no_type_3_fonts(tmp_path):
    with matplotlib.rc_context({"pdf.fonttype": 3}):
        sptdb.plot_theta("Z5.r1.2", tmp_path / "ours.pdf").savefig(tmp_path / "theirs.pdf")
        assert matplotlib.rcParams["pdf.fonttype"] == 3
    for name in ("ours.pdf", "theirs.pdf"):
        pdf = (tmp_path / name).read_bytes()
        assert b"/FontFile2" in pdf
        assert b"/Type3" not in pdf


def test_cite_says_what_the_citation_file_says(cli):
    lines = re.findall(r'^[ -]*([\w-]+): "?(.+?)"?$', (ROOT / "CITATION.cff").read_text(), re.M)

    def stated(key):
        return [value for name, value in lines if name == key]

    paper, software = (
        dict(re.findall(r"(\w+) = (.*),", re.sub("[{}]", "", entry)))
        for entry in cli("cite").split("\n\n")
    )
    people = map(", ".join, zip(stated("family-names"), stated("given-names"), strict=True))
    assert paper["author"] == " and ".join(people)
    assert [software["title"], paper["title"]] == stated("title")
    assert [paper["year"], paper["url"]] == stated("year") + stated("url")
    assert [software["author"], software["version"]] == stated("name") + stated("version")
    assert [software["year"]] == [date[:4] for date in stated("date-released")]


@needs_tex
@pytest.mark.skipif(not shutil.which("bibtex"), reason="bibtex is not installed")
def test_cite_runs_through_bibtex(tmp_path):
    (tmp_path / "refs.bib").write_text(sptdb.cite())
    (tmp_path / "a.aux").write_text("\\citation{*}\n\\bibstyle{apalike}\n\\bibdata{refs}\n")
    done = subprocess.run(["bibtex", "a"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Warning" not in done.stdout
    printed = " ".join((tmp_path / "a.bbl").read_text().split())
    assert "arXiv:2509.09244" in printed
    assert f"version {sptdb.__version__}" in printed
