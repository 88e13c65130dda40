"""What GAP and Mathematica are given. GAP is run; for Mathematica, sympy's parser stands in."""

import json
import shutil
import subprocess

import pytest
from sympy import Matrix
from sympy.parsing.mathematica import parse_mathematica

import sptdb
from sptdb.algebra.groups import invariant_factors

COMMANDS = [
    "classify Z2xZ4 --rank 2",
    "classify Z1xZ6 --rank 1",
    "classify Z1 --rank 0",
    "phase Z5.r1.4",
    "modulated --group Z7xZ7 --profile 2^x --profile 4^x --label 3",
    "modulated --group Z4 --profile fibonacci --cell 2",
]
# Each θ must be a form that conjugation by the group's first generator leaves fixed.
ASKED = """
gens := Cgs(sptdb.group);; kept := PositionsProperty(sptdb.orders, n -> n > 1);;
t := List(gens{[2..Length(gens)]}, a -> Exponents(a ^ gens[1]){[2..Length(gens)]});;
Print([AbelianInvariantsMultiplier(sptdb.group), sptdb.total, Length(sptdb.generators),
  Number(sptdb.generators, g -> ForAll(Flat(
    t * g.theta{kept}{kept} * TransposedMat(t) - g.theta{kept}{kept}), IsInt))], ";");
"""


def gap(program):
    command = ["gap", "-q", "-b", "-A", "--quitonbreak"]
    return subprocess.run(command, input=program, capture_output=True, text=True, check=True).stdout


@pytest.fixture(scope="module")
def polycyclic():
    if not shutil.which("gap"):
        pytest.skip("GAP is not installed")
    if gap('Print(LoadPackage("polycyclic", false));').split()[-1] != "true":
        pytest.skip("GAP lacks the package polycyclic, or one that it needs")


def test_gaps_multiplier_is_our_total(cli, polycyclic):
    program = "".join(cli(*command.split(), "--gap") + ASKED for command in COMMANDS)
    answers = list(map(json.loads, gap(program).split(";")[:-1]))
    assert len(answers) == len(COMMANDS) and answers[0][1] == [2, 2, 2, 2, 2, 4, 4]
    for multiplier, total, n_generators, n_invariant in answers:
        assert (list(invariant_factors(multiplier)), n_invariant) == (total, n_generators)


def test_the_group_with_reversals_has_their_relations(cli, polycyclic):
    flags = "--time-reversal", "inverts", "--reflection", "keeps", "--gap"
    asked = """g := Cgs(sptdb.group);; Print([IsConfluent(Collector(sptdb.group)), Order(g[1]),
      Order(g[2] * g[3]), Exponents(g[5] ^ g[2]), Length(sptdb.generators)]);"""
    program = cli("classify", "Z4", "-r", 1, *flags) + asked
    strong = sptdb.classify("Z4", 1, time_reversal="inverts", reflection="keeps").strong
    assert json.loads(gap(program)) == [True, 2, 2, [0, 0, 0, 1, 3], len(strong)]


def test_the_association_is_exact(cli):
    p = sptdb.phase("Z2xZ4.r1.0-1-0-3")
    lines = cli("phase", p.phase_id, "--mathematica").removeprefix("Association[")[:-2]
    rules = dict(line.strip(" ,").split(" -> ", 1) for line in lines.splitlines())
    assert rules['"phase_id"'] == f'"{p.phase_id}"' and rules['"strong"'] == "{2, 2, 2, 4}"
    assert Matrix(parse_mathematica(rules['"theta"'])) == p.theta
    assert Matrix(parse_mathematica(rules['"translation"'])) == Matrix(p.symmetry.translation)
    assert rules['"generators"'].count("Association[") == 4


def test_too_much_is_refused_at_once(cli):
    assert "limit" in cli("classify", "Z2^20", "--rank", 8, "--gap", status=2)
    assert "choose one" in cli("phase", "Z2.r1.1", "--gap", "--json", status=2)
