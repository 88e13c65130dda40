import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sptdb
from sptdb.chains.pauli import Pauli, pauli_string
from support import phases, random_phase, reference


def test_reference_chains():
    for case in reference("models"):
        found = sptdb.identify(case["stabilizers"], case["group"], case["rank"])
        assert list(found.label) == case["label"], case["name"]


@pytest.mark.parametrize("rank", [0, 1, 2, 5, 8, 12])
def test_model_then_identify(cli, tmp_path, rank):
    for group in ("Z4xZ6", "Z2xZ4xZ8", "Z1xZ30", [10**18]):
        phase = random_phase(random.Random(rank), group, rank)
        (tmp_path / "chain.toml").write_text(phase.model().toml())
        found = json.loads(cli("identify", tmp_path / "chain.toml", "--json"))
        assert (found["phase_id"], found["residual"]) == (phase.phase_id, 0)


def spelled(term):
    """A string with the term's phase too, which commutators of X and Z supply."""
    phase = " ".join(
        f"Z{i + 1}[0]^{n} X{i + 1}[0] Z{i + 1}[0]^{-n} X{i + 1}[0]^-1"
        for i, order in enumerate(term.group)
        if order == max(term.group)
        for n in [int(term.phase * order)]
    )
    return f"{phase} {pauli_string(term.word(), term.group)}"


def circuit(term, distance):
    """Conjugation by two-site gates that are diagonal in X: Z[x] becomes X[x−d] Z[x] X[x+d]."""
    letters = []
    for letter in term.word():
        sides = [letter._replace(kind="X", site=letter.site + d) for d in (-distance, distance)]
        letters += [letter, *sides] if letter.kind == "Z" else [letter]
    return Pauli.of(term.group, letters).rephased(term.phase)


@given(
    phases(st.sampled_from([(2,), (4,), (6,), (9,), (2, 4), (3, 6), (2, 8)]), 3), st.integers(0, 99)
)
def test_the_same_chain_in_disguise(phase, seed):
    rng, group = random.Random(seed), phase.group.factors
    terms = list(phase.model()._chain.terms)
    if len(terms) > 1:
        terms[0] *= terms[1].shifted(rng.randint(-2, 2)) ** rng.randint(1, 3)
    terms.append(terms[-1] * terms[0].shifted(rng.randint(1, 3)))
    strings = [spelled(circuit(term, 1 + seed % 2).shifted(rng.randint(-50, 50))) for term in terms]
    assert sptdb.identify(strings, group, phase.rank).phase == phase


def test_terms_whose_products_are_shorter_than_they_are():
    assert sptdb.identify(["X[0] X[1]", "X[0] X[1] X[2]"], "Z2", 2).label == (0,)
    assert sptdb.identify(["X[0]^2", "X[0]^3"], "Z6", 1).label == (0,)
    assert sptdb.identify(["X[0] X[3]^2"], "Z4", 1).label == (0,)


def test_without_a_rank():
    found = sptdb.identify(["Z[-2] Z[-1]^-4 Z[0]^3 X[0] Z[0]^3 Z[1]^-4 Z[2]"], "Z5")
    assert [p.phase_id for p in found.by_rank] == ["Z5.r0.0", "Z5.r1.0", "Z5.r2.1", "Z5.r3.4-0"]
    assert "respects is 3" in str(found)
    assert "trivial at every rank" in str(sptdb.identify(["X[0]"], "Z7"))
    far = sptdb.identify(["Z[-64] X[0] Z[64]"], "Z2")
    assert (far.phase.rank, "at least 64" in str(far)) == (64, True)


@pytest.mark.parametrize(
    ("terms", "group", "rank", "cause"),
    [
        (["X[0]", "Z[0] Z[1]"], "Z2", 0, "term 1 ('X[0]') does not commute with term 2"),
        (["X[0] Z[1] Z[2]"], "Z2", 0, "does not commute with term 1"),
        (["Z[-1] X[0] Z[1]"], "Z2", 2, "term 1 ('Z[-1] X[0] Z[1]') breaks the quadrupole"),
        (["Z[0]"], "Z2", None, "breaks the monopole"),
        (["Z[0] Z[1]"], "Z2", 0, "degenerate"),
        (["X[0] X[1]"], "Z2", None, "degenerate"),
        (["X[0]^2"], "Z4", 0, "degenerate"),
        (["X1[0]"], "Z2xZ2", 0, "degenerate"),
        (["X[0]^2", "Z[0]^2 Z[1]^2"], "Z4", 0, "degenerate"),
        (["Z[-1] X[0] Z[0]^2 Z[1]", "Z[-1] Z[0] X[0] Z[0] Z[1]"], "Z4", 1, "frustrated"),
    ],
)
def test_refusals(terms, group, rank, cause):
    with pytest.raises(sptdb.CannotTell) as caught:
        sptdb.identify(terms, group, rank)
    assert cause in str(caught.value)


CLEAN = 'group = "Z5"\nrank = 1\nstabilizers = ["Z[-1] Z[0]^-1 X[0] Z[0]^-1 Z[1]"]\n'


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.upper().encode(),
        CLEAN.lower().encode(),
        CLEAN.replace(" ", "   ").replace("[0]", " [ 0 ] ").encode(),
        CLEAN.replace("^-1", "†").replace("] ", "] * ").encode(),
        CLEAN.replace("^-1", "^{−1}").replace('"', "”").encode(),
        CLEAN.replace("1\n", '"1"\n').replace("izers", "isers").encode(),
    ],
    ids=range(9),
)
def test_toml_as_people_save_it(cli, tmp_path, data):
    (tmp_path / "chain.txt").write_bytes(data)
    assert cli("identify", tmp_path / "chain.txt").startswith("Z5.r1.4")
    assert cli("identify", tmp_path / "chain.txt", "--rank", 0).startswith("Z5.r0.0")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("rank = 1", "rank = ", "line 2"),
        ("rank = 1", "rnak = 1", "rnak"),
        ("rank = 1", "rank = 1.5", "whole number"),
        ('group = "Z5"', "", "--group"),
        ('"Z5"', '"Z5xZ5"', "number of its factor"),
        ("X[0]", "W[0]", "stabilizer 1: cannot read 'W[0]"),
        ("X[0]", "X2[0]", "names factor 2"),
        ("X[0]", "X[0]^", "cannot read"),
        ("Z[1]", "Z[1000000000]", "limit"),
        ('["', '[3, "', "list of strings"),
    ],
)
def test_malformed_toml(cli, tmp_path, old, new, cause):
    (tmp_path / "chain.toml").write_text(CLEAN.replace(old, new))
    assert cause in cli("identify", tmp_path / "chain.toml", status=2)


def test_a_term_on_every_other_site_is_told_so(cli):
    flags = (
        "--group",
        "Z2",
        "--cell",
        2,
        "--profile",
        "periodic(1,0)",
        "--profile",
        "periodic(0,1)",
    )
    refusal = cli("identify", "ZXZ", *flags, status=3)
    assert "repeated only every 2 sites" in refusal
    advised = refusal.split("'")[-2]
    assert json.loads(cli("identify", advised, *flags, "--json"))["label"] == [1]
    assert "repeated" not in cli("identify", r"\sum_j X_j X_{j+1}", *flags, status=3)
