"""What Python users reach for."""

import json
from itertools import islice

import pytest
from hypothesis import given

import sptdb
from support import phases, reference


@pytest.mark.parametrize("case", reference("relatives"), ids=lambda case: case["phase_id"])
def test_reference_relatives(cli, case):
    p = sptdb.phase(case["group"], case["rank"], case["label"])
    facts = p.to_dict()
    assert (facts["phase_id"], facts["mirror_id"]) == (case["phase_id"], case["mirror_id"])
    assert facts["conjugate_id"] == (-p).phase_id
    assert p.pullback(case["subgroup"], case["images"]).phase_id == case["pullback_id"]
    assert p.canonical() == sptdb.phase(case["phase_id"])
    flags = [f"--{key}={case[key]}" for key in ("rank", "label", "subgroup", "images")]
    assert (
        json.loads(cli("pullback", case["group"], *flags, "--json"))["phase_id"]
        == case["pullback_id"]
    )


@pytest.mark.parametrize(
    ("subgroup", "images", "cause"),
    [("Z2", [[1]], "no homomorphism"), ("Z2xZ2", [[2]], "2 image"), ("Z2", [[2, 0]], "1 power")],
)
def test_a_bad_homomorphism(subgroup, images, cause):
    with pytest.raises(sptdb.BadInput, match=cause):
        sptdb.phase("Z4.r1.1").pullback(subgroup, images)


def test_looping_and_summing():
    c = sptdb.classify("Z4xZ2", 1)
    everything = list(c)
    assert len(set(everything)) == len(c) == 32
    assert [p.label for p in everything] == sorted(p.label for p in everything)
    assert everything[5] in c
    assert everything[5].canonical() not in c
    assert sum(everything[1:4]) == everything[1] + everything[2] + everything[3]
    huge = sptdb.classify([10**40, 10**40], 8)
    assert huge
    assert [p.label[-1] for p in islice(huge, 3)] == [0, 1, 2]
    with pytest.raises(TypeError):
        1 + everything[1]


@given(phases())
def test_a_phase_from_its_theta(p):
    for theta in (p.theta, p.to_dict()["theta"]):
        assert sptdb.phase(p.group, p.rank, theta=theta) == p


@pytest.mark.parametrize(
    ("rank", "theta", "cause"),
    [
        (1, "0,1/3; 2/3,0", "multiple of 1/4"),
        (1, "0,1/4; 1/4,0", "not alternating"),
        (1, "1/2,0; 0,0", "not alternating"),
        (1, "0", "2 rows"),
        (2, "0,1/4,0; 3/4,0,0; 0,0,0", r"θ\(k,l\) = θ\(k\+1,l\)|k \+ l < r"),
        (2, "0,0,1/4; 0,0,0; 3/4,0,0", r"θ\(k\+1,l\) \+ θ\(k,l\+1\).*\(0,1\) is 0.*be 1/4"),
    ],
)
def test_a_bad_theta_is_told_its_constraint(rank, theta, cause):
    with pytest.raises(sptdb.BadInput, match=cause):
        sptdb.phase("Z4", rank, theta=theta)


def test_theta_that_translation_moves():
    with pytest.raises(sptdb.BadInput, match=r"k \+ l < r.*\(g1,g2\)\(0,0\) is 1/2"):
        sptdb.phase("Z2xZ2", 1, theta="0,1/2,1/2,0; 1/2,0,1/2,0; 1/2,1/2,0,0; 0,0,0,0")
    with pytest.raises(sptdb.BadInput, match=r"θ\(Ta,Tb\) = θ\(a,b\) for a1 and a2"):
        sptdb.modulated(group="Z7xZ7", profiles=["2^x", "2^x"]).phase(theta="0,1/7; 6/7,0")


def test_the_fractional_formulas_two_parts(db):
    c = sptdb.classify("Z2xZ4", 1)
    assert (c.numerator_factors, c.denominator_factors) == ((2, 2, 2, 2, 2, 4), (2, 2))
    assert "(Z2^5xZ4) / (Z2^2)" in str(c)
    for row in sptdb.query("FROM fractional_checks", db).itertuples():
        found = sptdb.classify(row.group_name, row.rank).to_dict()
        assert found["numerator_factors"] == list(row.numerator_factors)
        assert found["denominator_factors"] == list(row.denominator_factors)


def test_named_phases(cli, db):
    for name in ("Haldane", "haldane phase", "AKLT"):
        assert sptdb.phase(name).phase_id == "Z2xZ2.r0.1"
    for row in sptdb.query("FROM named_phases", db).itertuples():
        assert sptdb.phase(row.phase_name).phase_id == row.phase_id
        assert row.phase_name in sptdb.phase(row.phase_id).names
    assert "Haldane phase" in cli("phase", "Z2xZ2.r0.1")
    assert "X1[0]" in cli("model", "Haldane")
    assert sptdb.phase("Z5.r1.1").names == ()
    assert "Z2.r1.1" in cli("phase", "cluster", status=2)
    for typed in ("Kitaev", "Z5 1", "Z5 k=1", "Z5⊗Z5 dipole", "Z3 Z3 second class"):
        assert "does not name a phase" in cli("phase", typed, status=2)


def test_slices_of_orbits():
    orbits = sptdb.orbits("Z2xZ4", 1)
    assert orbits[1:7:2] == list(orbits)[1:7:2]
    assert orbits[-2:] == [orbits[-2], orbits[-1]]


@pytest.mark.parametrize("label", [(7,), (5,), (-1,), (1, 1), (), (0.5,)])
def test_a_constructor_refuses_a_wrong_label(label):
    with pytest.raises(sptdb.BadInput):
        sptdb.Phase(sptdb.modulated(group="Z5", ranks=1), label)


def test_phase_reduces_a_label():
    assert sptdb.phase("Z5", 1, [7]) == sptdb.Phase(sptdb.modulated(group="Z5", rank=1), [2])


@pytest.mark.parametrize(
    ("given", "label"),
    [
        ({"group": "Z3", "ranks": [1]}, [1]),
        ({"group": "Z3", "profiles": ["1", "x"]}, [1]),
        ({"group": "Z3", "profiles": ["x", "2"]}, [1]),
        ({"orders": [3, 3], "translation": "1,0; -1,1"}, [1]),
    ],
)
def test_a_phase_is_the_same_however_its_symmetry_is_given(given, label):
    a, b = sptdb.phase("Z3.r1.1"), sptdb.modulated(**given).phase(label)
    assert sptdb.Phase is type(b)
    assert (b.phase_id, b.rank, b.restrict(), b.canonical()) == (a.phase_id, 1, a.restrict(), a)
    assert a == b and len({a, b}) == 1 and b in sptdb.classify("Z3", 1)
    assert a + b == b + a == 2 * a != b
    assert sptdb.equivalent(b, a) == sptdb.equivalent(a, b) == ((1,),)
    assert b.pullback("Z9", [[1]]) == a.pullback("Z9", [[1]])
    assert sptdb.identify(b.model()).by_rank == (a.restrict(), a)


def test_phases_of_other_sites_differ():
    exponential = sptdb.modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).phase([1])
    swapped = sptdb.modulated(group="Z7xZ7", profiles=["2: 2^x", "1: 4^x"]).phase([1])
    assert exponential.theta == swapped.theta and exponential != swapped
    with pytest.raises(sptdb.BadInput, match="do not combine"):
        exponential + swapped
    for wanted in ("rank", "extends"):
        with pytest.raises(sptdb.BadInput) as caught:
            getattr(exponential, wanted)
        assert caught.value.code == "not-multipoles"


def test_a_modulated_phase_keeps_the_profiles_in_a_subgroup():
    whole = sptdb.modulated(group="Z9xZ9", profiles=["2^x", "5^x"]).phase(theta="0,1/9; 8/9,0")
    # θ(3a, b) = 1/3, and θ(3a, 3b) = 0.
    kept = whole.pullback("Z3xZ9", "3,0; 0,1")
    assert (kept.group.name, kept.edge_degeneracy) == ("Z3xZ9", 3)
    assert kept.pullback("Z3xZ3", "1,0; 0,3").is_trivial
    assert whole.pullback("Z9", "1,1").symmetry.orders == (3,)  # 2^x = 5^x only modulo 3
    assert eval(repr(kept), {"sptdb": sptdb}) == kept == sptdb.identify(kept.model()).phase
    with pytest.raises(sptdb.BadInput, match="not one to one"):
        whole.pullback("Z27", "1,0")


@given(phases(max_rank=2))
def test_both_pullbacks_agree_on_multipoles(p):
    halves = [2 - n % 2 for n in p.group]
    subgroup = [n // h for n, h in zip(p.group, halves, strict=True)]
    images = [[h * (i == j) for j in range(len(halves))] for i, h in enumerate(halves)]
    with_cell = sptdb.modulated(group=p.group, ranks=p.rank, cell=2)
    if with_cell.orders == p.symmetry.orders:  # no factor Z1
        found = with_cell.phase(theta=p.theta).pullback(subgroup, images)
        assert found.edge_degeneracy == (wanted := p.pullback(subgroup, images)).edge_degeneracy
        assert found.phase_id == wanted.phase_id or set(subgroup) == {1}


def test_json_defines_the_profiles():
    symmetry = sptdb.modulated(group="Z7xZ7", profiles=["2^x", "4^x"])
    for facts in (symmetry.to_dict(), symmetry.phase([1]).to_dict()["basis"]):
        assert facts["profiles"] == ["f1(x)", "f2(x)"]
        assert facts["definitions"] == {"f1": "1: 2^x", "f2": "2: 4^x"}


def test_python_is_told_keywords_and_the_shell_flags(cli):
    mps = sptdb.model("Z2.r1.1").mps()
    for mistake in (
        lambda: sptdb.phase("Z5"),
        lambda: sptdb.phase("Z5.r1.7"),
        lambda: sptdb.phase("Z5.r1.x"),
        lambda: sptdb.identify(mps),
        lambda: sptdb.identify(mps, "Z2"),
        lambda: sptdb.identify(mps, "Z3", 1),
        lambda: sptdb.identify(["X[0]"], "Z2", finite=True),
        lambda: sptdb.build(max_rank=99),
        lambda: sptdb.build(jobs=0),
        lambda: sptdb.query("groups", "nowhere"),
    ):
        with pytest.raises(sptdb.BadInput) as caught:
            mistake()
        assert "--" not in str(caught.value)
    assert "--rank 1 --label 7" in cli("phase", "Z5.r1.7", status=2)
    assert "full=True" in str(sptdb.classify("Z2^4", 3))
    assert "--full" in cli("classify", "Z2^4", "--rank", 3)


def test_stabilizers_are_sent_to_identify():
    with pytest.raises(sptdb.BadInput, match="`identify` takes stabilizers"):
        sptdb.model("Z[-1] X[0] Z[1]")
