import csv
import json
import re
from itertools import product
from math import gcd, prod

import pytest

import sptdb
from sptdb.algebra.groups import invariant_factors
from sptdb.cli.app import run
from sptdb.theory import direct
from sptdb.theory.multipoles.moments import multipoles


def test_table_1_is_the_papers(cli):
    a, b, c, d = (rf"\theta_{{g,h}}({k},3)" for k in range(4))
    papers = [
        ["0", "0", "0", a],
        ["0", "0", f"-{a}", b],
        ["0", a, f"-{a}-{b}", c],
        [f"-{a}", f"2{a}+{b}", f"-{a}-{b}-{c}", d],
    ]
    source = cli("table", "--theta", "--rank", 3, "--format", "latex").replace("$", "")
    source = re.sub(r"\\parbox\S+ |\\strut\}", "", source)
    rows = re.findall(r"\nk=\d & (.*) \\\\", source)
    assert [row.split(" & ") for row in rows[:4]] == papers


@pytest.mark.parametrize(("n", "rank"), [(3, 0), (3, 2), (5, 3), (4, 4), (7, 7)])
@pytest.mark.parametrize("factors", ["gh", "gg"])
def test_the_symbolic_theta_is_the_solvers(n, rank, factors):
    rows = json.loads(sptdb.theta_table(rank, format="json"))
    entries = {
        (row["k"], l): re.findall(rf"([+-]?)(\d*)θ_{factors}\((\d+),{rank}\)", row[f"l={l}"])
        for row in rows
        for l in range(rank + 1)
        if row["factors"] == factors
    }
    one = multipoles((n,), rank)
    [block] = direct.blocks(one, one if factors == "gh" else None)
    first, second, _ = direct.unknowns(block)
    solutions = direct.invariant_forms(block).vectors.tolist()
    assert len(solutions) == len({a for terms in entries.values() for *_, a in terms})
    for solution in solutions:
        theta = dict(zip(zip(first.tolist(), second.tolist(), strict=True), solution, strict=True))
        if factors == "gg":
            theta |= {(l, k): -value for (k, l), value in theta.items()}
        for place in product(range(rank + 1), repeat=2):
            terms = [int(s + (c or "1")) * theta[int(a), rank] for s, c, a in entries[place]]
            assert (sum(terms) - theta.get(place, 0)) % n == 0


@pytest.mark.parametrize("style", ["table", "markdown", "csv", "json"])
def test_theta_in_plain_formats(cli, style):
    assert "2θ_gh(0,3)+θ_gh(1,3)" in cli("table", "--theta", "-r", 3, "--format", style)


@pytest.mark.parametrize("group", ["ZN", "ZNxZM", "ZNxZN", "Z2xZ6xZN", "ZMxZ1xZNxZM"])
def test_the_general_formula_by_substitution(group):
    def cells(counts):
        return list(csv.reader(sptdb.table(group, 5, counts=counts, format="csv").splitlines()))[1]

    def orders(formula, separator):
        for factor in formula.replace("Z", "").split(separator):
            base, _, power = factor.partition("^")
            yield from [gcd(*map(int, re.findall(r"\d+", base)))] * int(power or 1)

    groups, sizes = cells(False), cells(True)
    for n, m in [(2, 2), (4, 6), (3, 5), (9, 12)]:
        values = str.maketrans({"N": str(n), "M": str(m)})
        for rank in range(6):
            found = sptdb.classify(group.translate(values), rank)
            assert (
                invariant_factors(orders(groups[rank + 1].translate(values), "x")) == found.factors
            )
            assert prod(orders(sizes[rank + 1].translate(values), "*")) == found.n_phases


@pytest.mark.parametrize(
    "typed",
    [
        "Z_N × Z_M",
        r"$\mathbb{Z}_{N}\times\mathbb{Z}_M$",
        "znxzm",
        "Z/N x Z/M",
        "ℤₙ×ℤₘ",
        "N,M",
        "Z(N)*Z(M)",
    ],
)
def test_general_groups_as_people_type_them(typed):
    assert sptdb.table(typed, 1, format="csv").endswith('ZNxZM,"Zgcd(N,M)","ZNxZMxZgcd(N,M)^2"\n')


def test_general_groups_stand_beside_ordinary_ones(cli):
    source = cli("table", "Z2xZ4", "ZNxZM", "--max-rank", 2, "--format", "latex")
    assert (
        r"& $\mathbb{Z}_2^{3}\times\mathbb{Z}_4$ & $\mathbb{Z}_2^{4}\times\mathbb{Z}_4$ \\"
        in source
    )
    assert r"$\mathbb{Z}_{N}\times\mathbb{Z}_{M}\times\mathbb{Z}_{\gcd(N,M)}^{3}$ \\" in source


@pytest.mark.parametrize("style", ["table", "latex", "markdown", "csv", "json"])
def test_what_is_not_the_paper_s_is_marked_once(capsys, style):
    for flags in ("", "--reflection none", "--reflection keeps", "--dimension 2"):
        assert run(f"table Z2 --max-rank 1 --format {style} {flags}".split()) == 0
        marks = [text.count("own computation") for text in capsys.readouterr()]
        wanted = [1, 0] if style in ("latex", "markdown") else [0, 1]
        assert marks == (wanted if flags.endswith(("keeps", "2")) else [0, 0])


def test_a_table_names_the_command_that_makes_it_again(cli):
    table = sptdb.table("Z2xZ4", 1, format="markdown", time_reversal=["keeps", "inverts"])
    command = re.search("^    sptdb (.*)", table, re.M)[1]
    assert cli(*command.split(), "--format", "markdown") == table


def test_only_gives_one_of_a_groups_rows(cli):
    words = ["table", "Z2", "Z4", "--max-rank", 2, "--time-reversal", "keeps", "--format"]
    _, *rows = csv.reader(cli(*words, "csv").splitlines())
    _, *strong = csv.reader(cli(*words, "csv", "--only", "Strong").splitlines())
    assert strong == [[group, *cells] for group, kind, *cells in rows if kind == "strong"] != []
    table = cli(*words, "latex", "--only", "strong", "--no-longtable")
    assert cli(*re.search("^%   sptdb (.*)", table, re.M)[1].split(), "--format", "latex") == table


@pytest.mark.parametrize(
    ("keywords", "title"),
    [
        ({}, ""),
        ({"time_reversal": "Keep", "only": "strong"}, "time reversal keeps $G$; phases: strong"),
        ({"reflection": ["keeps", "inverts"]}, "reflection keeps, inverts $G$'s factors"),
        ({"dimension": 2}, "on the square lattice"),
    ],
)
def test_latex_names_the_reversals(keywords, title):
    table = sptdb.table("Z2xZ4", 1, format="latex", **keywords)
    assert " ".join(re.findall(r"^\\multicolumn.*@\{\}\}\{(.*)\}", table, re.M)) == title


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("Z2 --only strong", "a reversal or --dimension 2"),
        ("Z2 --reflection keeps --only chains", "choose from total, strong"),
        ("", "at least one group"),
        ("--theta", "needs a rank"),
        ("--theta --rank 65", "limit"),
        ("Z2 --theta --rank 3", "takes no GROUP"),
        ("Z2 --rank 3", "--max-rank"),
        ("SU(N)", "continuous"),
        ("Z2xQ8", "nonabelian"),
        *((group, f"the group '{group}'") for group in ("Z2N", "Z2^N", "Z_{N^2}", "ZNM", "Q8")),
    ],
)
def test_bad_requests(cli, arguments, cause):
    assert cause in cli("table", *arguments.split(), status=2)
