"""Every product of X that commutes with a stabilizer chain, and the phase under them."""

import itertools
import json
import pickle
import random
import re
import shlex
from math import lcm, prod

import numpy as np
import pytest

import sptdb
from sptdb.chains import profile_names

CLUSTER = ["Z[2j-1] X[2j] Z[2j+1]^-1", "Z[2j]^-1 X[2j+1] Z[2j+2]"]
EXPONENTIAL = ["X1[0] Z2[0]^3 Z2[1]", "Z1[-1] Z1[0]^3 X2[0]"]


def size(found):
    return prod(found.phase.symmetry.orders)


@pytest.mark.parametrize(
    ("group", "term", "facts"),
    [
        ("Z3", "Z[-1] X[0] Z[1]", (9, 4, 3)),
        ("Z2", "Z[-3] X[0] Z[3]", (64, 6, 8)),
        ("Z2", "ZXXXZ", (16, 4, 4)),
        ("Z4", "Z[-2]^2 Z[-1] X[0] Z[1] Z[2]^2", (16, 4, 4)),
    ],
)
def test_size_ring_period_and_edge_degeneracy(group, term, facts):
    full = sptdb.identify(term, group).full
    assert (size(full), full.phase.ring_period, full.predicted_degeneracy) == facts


@pytest.mark.parametrize(
    ("group", "terms", "profiles"),
    [
        ("Z2", "ZXXXZ", ["1", "x", "binom(x+1,2)", "binom(x+2,3)"]),
        ("Z7xZ7", EXPONENTIAL, ["1: 2^x", "2: 4^x"]),
        ("Z9xZ9", ["X1[0] Z2[0] Z2[1]^-4", "Z1[-1]^-4 Z1[0] X2[0]"], ["1: 4^x", "2: 7^x"]),
        ("Z7", "Z[-1] Z[0] X[0] Z[1]", ["2^x", "4^x"]),
        ("Z5", "Z[-1] Z[0] X[0] Z[0] Z[1]", ["(-1)^x", "x*(-1)^x"]),
        ("Z4", "Z[-1] Z[0] X[0] Z[0] Z[1]", ["1", "x"]),
        ("Z6", "Z[-1] Z[0]^-1 X[0] Z[0]^-1 Z[1]", ["1", "x"]),
        ("Z3", "ZXZ", ["periodic(1,0,-1,0)"]),
        ("Z7", "Z[-1] Z[0]^-3 X[0] Z[1]", ["recurrence(3,-1; 1,0)"]),
        (
            "Z1009xZ1009",
            ["X1[0] Z2[0]^-2 Z2[1]", "Z1[-1] Z1[0]^-2 X2[0]"],
            ["1: (-504)^x", "2: 2^x"],
        ),
    ],
)
def test_profiles_as_a_paper_writes_them(group, terms, profiles):
    assert list(sptdb.identify(terms, group).full.profiles) == profiles


def test_the_exponential_chain_is_named_from_its_terms():
    phase = sptdb.modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).phase([3])
    assert sptdb.identify(phase.model().stabilizers, "Z7xZ7").phase == phase


def seeded_chain(rng, group, cell):
    """A graph state's terms, and each one's powers of Z by cell and qudit."""
    qudits = group * cell
    reach = 1 if len(qudits) > 1 else 2
    z = np.zeros((len(qudits), 2 * reach + 1, len(qudits)), int)
    for i, j in itertools.combinations_with_replacement(range(len(qudits)), 2):
        common = np.gcd(qudits[i], qudits[j])
        for d in range(0 if i == j else -reach, reach + 1):
            n = rng.choice([0, 1, rng.randrange(common)])
            z[i, reach + d, j] += n * qudits[j] // common
            z[j, reach - d, i] += n * qudits[i] // common

    def letter(kind, x, q):
        return f"{kind}{q % len(group) + 1}[{x * cell + q // len(group)}]"

    terms = [
        " ".join(
            [letter("X", reach, i), *(f"{letter('Z', *at)}^{n}" for at, n in np.ndenumerate(own))]
        )
        for i, own in enumerate(z)
    ]
    return terms, z


def searched(z, qudits):
    """Every window that passes the terms, less those that cannot be continued both ways."""
    turn, k = lcm(*qudits), len(qudits)
    every = np.indices(qudits * z.shape[1]).reshape(z[0].size, -1).T
    charges = every @ (z * [turn // n for n in qudits]).reshape(len(z), -1).T % turn
    windows = set(map(tuple, every[~charges.any(axis=1)].tolist()))
    while True:
        heads, tails = {w[:-k] for w in windows}, {w[k:] for w in windows}
        kept = {w for w in windows if w[k:] in heads and w[:-k] in tails}
        if kept == windows:
            return windows, len(windows) == len(heads)
        windows = kept


def windows_of(found, length):
    sites = found.phase._sites
    generators = np.hstack([sites.at(x) for x in range(length)])
    elements = np.array(list(itertools.product(*map(range, sites.orders))))
    return set(map(tuple, (elements @ generators % (sites.group * length)).tolist()))


def commutes(product, z, group, cell):
    f = np.zeros((40, cell, len(group)), int)
    for i, x, n in re.findall(r"X(\d?)\[(\d+)\](?:\^(-?\d+))?", product):
        f[10 + int(x) // cell, int(x) % cell, int(i or 1) - 1] = int(n or 1)
    f = f.reshape(40, -1) * [lcm(*group) // n for n in group * cell]
    charges = [(z * f[x : x + z.shape[1]]).sum(axis=(1, 2)) for x in range(30)]
    return f.any() and not (np.array(charges) % lcm(*group)).any()


@pytest.mark.parametrize(
    ("group", "cell"),
    [
        *(
            ((n,) * factors, cell)
            for n in (2, 3, 4, 6)
            for factors, cell in ((1, 1), (2, 1), (1, 2))
        ),
        ((2, 4), 1),
        ((6, 2), 1),
    ],
)
def test_a_search_over_windows_agrees(group, cell):
    rng, finite = random.Random(f"{group}{cell}"), 0
    for _ in range(16):
        terms, z = seeded_chain(rng, group, cell)
        windows, is_finite = searched(z, group * cell)
        nothing = ",".join("0" for _ in group)
        found = sptdb.identify(terms, group, profiles=[nothing], cell=cell)
        assert (found.full is not None, found.local_symmetry is None) == (is_finite,) * 2, terms
        if not is_finite:
            assert commutes(found.local_symmetry, z, group, cell), terms
        elif len(windows) == 1:
            assert size(found.full) == 1, terms
        else:
            finite += 1
            assert windows_of(found.full, z.shape[1] * cell) == windows, terms
            assert size(found.full) == len(windows)
    assert finite


def test_profiles_that_miss_a_part_are_noticed(monkeypatch):
    monkeypatch.setattr(profile_names, "profile_names", lambda _: ["1"])
    with pytest.raises(sptdb.CheckFailed):
        sptdb.identify("ZXZ", "Z2")


@pytest.mark.parametrize(
    ("terms", "group", "options"),
    [
        (["ZXZ"], "Z3", []),
        (["Z[-3] X[0] Z[3]"], "Z2", []),
        (EXPONENTIAL, "Z7xZ7", []),
        (CLUSTER, "Z3", ["--cell", "2"]),
        (CLUSTER, "Z3", ["--block", "2"]),
        (CLUSTER, "Z3xZ3", ["--block", "2", "--cell", "2"]),
    ],
)
def test_the_printed_options_read_back(cli, terms, group, options):
    command = ["identify", *terms, "--group", group]
    given = shlex.split(re.search("given by(.*)", cli(*command, *options))[1])
    full = json.loads(cli(*command, *options, "--json"))["full"]
    again = json.loads(cli(*command, *given, "--json"))
    assert (again["theta"], again["label"]) == (full["theta"], full["label"])
    assert any(full["label"])


def test_what_comes_first():
    broken = sptdb.identify("ZXZ", "Z3")
    assert str(broken).startswith("The chain breaks the monopole: term 1")
    assert broken.phase == broken.full.phase
    larger = sptdb.identify("Z[-3] X[0] Z[3]", "Z2")
    assert (larger.phase_id, larger.broken_monopole) == ("Z2.r1.1", None)
    assert re.match(r"Z2.r1.1\n.*more symmetry.*edge degeneracy +8", str(larger), re.S)
    same = sptdb.identify("ZXXXZ", "Z2")
    assert same.full.phase == same.phase
    assert str(same).endswith("That is the chain's whole symmetry.")
    with pytest.raises(sptdb.CannotTell, match="breaks the monopole"):
        sptdb.identify("ZXZ", "Z3", 0)


def test_the_cluster_chain_on_even_and_odd_sites():
    assert sptdb.identify(CLUSTER, "Z3", cell=2).phase_id == "Z3xZ3.r0.1"
    assert (
        sptdb.identify({"group": "Z3", "cell": 2, "stabilizers": CLUSTER}).phase_id == "Z3xZ3.r0.1"
    )
    blocked = sptdb.identify(CLUSTER, "Z3", block=2)
    assert (blocked.phase_id, blocked.full.phase_id) == ("Z3.r0.0", "Z3xZ3.r0.1")
    with pytest.raises(sptdb.CannotTell, match="list its translates too"):
        sptdb.identify("ZXZ", "Z2", cell=2)
    with pytest.raises(sptdb.BadInput, match="the cell must be"):
        sptdb.identify("ZXZ", "Z2", cell=0)


def test_a_symmetry_that_acts_as_z():
    assert sptdb.identify("XZX", "Z3", onsite="clock").profiles == ("periodic(1,0,-1,0)",)
    assert sptdb.identify("X[-1]^2 Z[0] X[1]^2", "Z4", onsite="clock").local_symmetry == "Z[0]^2"
    with pytest.raises(sptdb.CannotTell, match=r"symmetry is trivial.*onsite='clock'"):
        sptdb.identify("XZX", "Z2")
    assert size(sptdb.identify("XZX", "Z2", profiles=["0"]).full) == 1


def test_an_infinite_symmetry():
    found = sptdb.identify("Z[-1]^2 X[0] Z[1]^2", "Z4")
    assert (found.phase_id, found.full, found.local_symmetry) == ("Z4.r1.2", None, "X[0]^2")
    assert "infinite, since X[0]^2 commutes" in str(found)
    assert (
        sptdb.identify(["Z[1]", "X[2]"], "Z2xZ2", profiles="2: 1", block=2).local_symmetry == "X[2]"
    )
    with pytest.raises(sptdb.CannotTell, match=r"breaks the monopole.*infinite, since X\[0\]\^3"):
        sptdb.identify("Z[-1]^2 X[0] Z[1]^2", "Z6")


@pytest.mark.parametrize(("reach", "limit"), [(33, "64 generators"), (128, "limit of 256")])
def test_past_a_limit_the_rank_is_still_named(reach, limit):
    found = sptdb.identify(f"Z[-{reach}] X[0] Z[{reach}]", "Z2", 1)
    assert (found.phase_id, found.full) == (f"Z2.r1.{reach % 2}", None)
    assert limit in found.full_note


def test_reversals():
    found = sptdb.identify("ZXXXZ", "Z2", 1, reversal="reflection")
    assert found.full.phase == sptdb.identify("ZXXXZ", "Z2", 3, reversal="reflection").phase
    assert found.full.phase_id.startswith("Z2.r3.1-1.R")
    with pytest.raises(sptdb.CannotTell) as refusal:
        sptdb.identify("ZXZ", "Z3", reversal="conjugation")
    assert refusal.value.code == "asymmetric"


def test_a_reversal_that_the_whole_symmetry_cannot_take():
    """The swap of two legs keeps their diagonal Z2, but takes one leg's X to the other's."""
    legs, swap = [r"\sum_j Z[j-2] X[j] Z[j+2]"], np.eye(4)[[0, 2, 1, 3]]
    for reversal in ("reflection-of-blocks", {"conjugation": swap}):
        found = sptdb.identify(legs, "Z2", block=2, reversal=reversal)
        assert found.reversals and not found.full.reversals
        assert size(found.full) == 16
        assert "has no reversals" in str(found)


@pytest.mark.parametrize(
    ("terms", "group", "options"),
    [
        ("ZXZ", "Z3", {}),
        ("ZXZ", "Z3", {"reversal": "reflection"}),
        (CLUSTER, "Z3", {"block": 2}),
        ("X[0]", "Z2", {}),
        ("X[0]", "Z1", {}),
    ],
)
def test_the_result_survives(terms, group, options):
    found = sptdb.identify(terms, group, **options)
    for copy in (pickle.loads(pickle.dumps(found)), eval(repr(found))):
        assert (copy, hash(copy), str(copy)) == (found, hash(found), str(found))
        assert json.dumps(copy.to_dict()) == json.dumps(found.to_dict())


def test_a_sweep(tmp_path):
    chains = {"broken": ["ZXZ"], "dipole": ["Z[-1] Z[0] X[0] Z[1]"], "infinite": ["X[0]"]}
    rows = sptdb.sweep(chains, "Z3", jobs=1, output=tmp_path / "rows.parquet").set_index("source")
    assert rows.full_profiles.tolist() == [["periodic(1,0,-1,0)"], ["1", "x"], None]
    assert rows.full_phase_id.dropna().to_dict() == {"dipole": "Z3.r1.2"}
    assert "breaks the monopole" in rows.message["broken"]
    assert rows.local_symmetry["infinite"] == "X[0]"


def test_a_sweep_keeps_a_degeneracy_past_64_bits(tmp_path):
    chains = {"wide": ["Z[-7] X[0] Z[7]"], "infinite": ["X[0]"]}
    rows = sptdb.sweep(chains, "Z1009", jobs=1, output=tmp_path / "rows.parquet")
    assert rows.full_predicted_degeneracy.tolist() == [str(1009**7), None]
