"""The LaTeX says what the numbers say."""

import re
from fractions import Fraction

import pytest

import sptdb
from sptdb.render import latex

WIDE = sptdb.phase("Z1024.r8.1023-333-511-777")
TALL = sptdb.phase("Z3^3", 8, [1] * len(sptdb.classify("Z3^3", 8).factors))
EXPONENTIAL = ["--group", "Z7xZ7", "--profile", "2^x", "--profile", "4^x", "--label", 3]


def entries(text):
    """Each cell of each array, by the names of its row and its column."""
    for body in re.findall(r"\\begin\{array\}\S+\n(.*?)\n\\end\{array\}", text, re.S):
        body = re.sub(r"\\hline\S+| \\\\\S*|\{\\!|\\!\}", "", body)
        (_, *columns), *rows = ([c.strip() for c in row.split("&")] for row in body.splitlines())
        for name, *cells in rows:
            yield from (((name, c), cell) for c, cell in zip(columns, cells, strict=True))


def number(cell):
    cell = re.sub(r"(?<![0-9])\\pi", "1", cell).replace(r"\pi", "")
    return Fraction(re.sub(r"\\frac\{(.*)\}\{(.*)\}", r"\1/\2", cell))


@pytest.mark.parametrize("radians", [False, True])
@pytest.mark.parametrize(
    "phase", [WIDE, TALL, sptdb.phase("Z6xZ4xZ2", 3, [1] * 18), sptdb.phase("Z1.r0.0")], ids=str
)
def test_every_entry_of_theta_stands_once_under_its_names(phase, radians):
    text, theta = phase.latex(radians=radians, display=True), phase.to_dict()["theta"]
    factors, ranks = range(1, len(phase.group.factors) + 1), range(phase.rank + 1)
    names = [f"g_{{{i}}}^{{({k})}}" for i in factors for k in ranks]
    assert sorted((place, number(cell)) for place, cell in entries(text)) == sorted(
        ((a, b), Fraction(theta[p][q]) * (2 if radians else 1))
        for p, a in enumerate(names)
        for q, b in enumerate(names)
    )
    assert all((r"\pi" in cell) == radians for _, cell in entries(text) if cell != "0")
    assert ("in radians" in text, "in turns" in text) == (radians, not radians)
    assert (r"e^{2\pi i\theta" in text) != radians


def test_the_id_has_lines_of_its_own():
    assert WIDE.latex().splitlines()[1] == rf"\texttt{{{WIDE}}} \\"
    long = sptdb.phase("Z12xZ12xZ12", 3, [11] * 18)
    parts = re.findall(r"^\\texttt\{(.*)\} \\\\\*$", long.latex(display=True), re.M)
    assert len(parts) > 1 and "".join(parts) == long.phase_id


def test_the_generators_are_the_basis(cli):
    pair = sptdb.classify("Z4xZ6", 2)
    text = cli("classify", "Z4xZ6", "-r", 2, "--latex", "--generators")
    blocks = text.split(r"\texttt")[1:]
    assert pair.latex() in text and len(blocks) == 5
    for position, block in enumerate(blocks):
        phase = pair.generator(position)
        i, j, order = map(int, re.search(r"g_\{(.)\},g_\{(.)\}.* of \}1/(\d+)", block).groups())
        assert block.startswith(f"{{{phase}}}") and len(dict(entries(block))) == 9
        for (k, l), cell in entries(block):
            right = phase.to_dict()["theta"][3 * i - 3 + int(k)][3 * j - 3 + int(l)]
            assert Fraction(int(cell), order) % 1 == Fraction(right)
    assert r"units of }2\pi/6\text{ radians}" in pair.latex(generators=True, radians=True)
    assert sptdb.classify("Z5", 0).latex(generators=True) == sptdb.classify("Z5", 0).latex()


@pytest.mark.parametrize(
    "phase",
    [WIDE, sptdb.phase("Z2xZ4.r1.0-0-0-1"), sptdb.modulated(group="Z7", profiles="2^x").phase([])],
    ids=str,
)
def test_a_length_adds_the_edge_operators(phase):
    model = phase.model()
    text = model.latex(50, display=True).replace(" \\\\\n&\\quad\\times", "")
    for side, strings in {"L": model.left_edge, "R": model.right_edge(50)}.items():
        found = re.findall(rf"^{side}_\S+&=(.*?)(?: \\\\\S*)?$", text, re.M)
        assert found == [(latex.pauli(s) or "1").replace(r"\allowbreak", "") for s in strings]
    assert "edge" not in model.latex()


def test_commands_print_a_display_of_what_python_gives(cli):
    dipole = sptdb.phase("Z5.r1.4")
    exponential = sptdb.modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).phase([3])
    for command, bare in [
        (["classify", "Z5", "-r", 1], r"\mathcal{C}^{(1)}(\mathbb{Z}_5)\cong\mathbb{Z}_5"),
        (["phase", dipole, "--radians"], dipole.latex(radians=True)),
        (
            ["pullback", dipole, "--subgroup", "Z5", "--images", 1, "--radians"],
            dipole.latex(radians=True),
        ),
        (["modulated", *EXPONENTIAL, "--radians"], exponential.latex(radians=True)),
        (["model", dipole, "--length", 9], dipole.model().latex(9)),
    ]:
        assert cli(*command, "--latex") == f"\\[\n{bare}\n\\]\n"


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (["phase", "Z5.r1.4", "--radians"], "needs --latex"),
        (["modulated", *EXPONENTIAL, "--radians", "--json"], "needs --latex"),
        (["model", "Z5.r1.4", "--latex", "--length", 1], "edges overlap"),
        (["classify", "Z2^12", "-r", 8, "--latex", "--generators"], "limit of 500"),
    ],
)
def test_refusals(cli, command, cause):
    assert cause in cli(*command, status=2)


def test_only_a_long_display_may_break_across_pages():
    assert r"\allowdisplaybreaks" in WIDE.model().latex(100, display=True)
    assert r"\allowdisplaybreaks" not in WIDE.model().latex(display=True)
    assert WIDE._repr_latex_().startswith(r"$$\begin{gathered}")


@pytest.mark.parametrize("text", ["", "Z", "Z[0] and", "Z[0]  X[1]", r"Z[0]^\input"])
def test_other_text_is_no_pauli_string(text):
    assert latex.pauli(text) is None
