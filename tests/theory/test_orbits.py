import json
import random

import pytest
from hypothesis import given

import brute
import sptdb
from sptdb.chains.pauli import pauli_string
from sptdb.readers.text.operators import read_word
from support import phases, random_phase, reference


def relabelled(theta, matrix):
    size = len(theta) // len(matrix)
    lifted = [
        [c * (k == l) for c in row for l in range(size)] for row in matrix for k in range(size)
    ]
    return brute.translated(theta, lifted)


def test_reference_counts():
    for case in reference("orbits"):
        found = sptdb.orbits(case["group"], case["rank"])
        assert found.n_orbits == case["n_orbits"], case
        assert sum(o.size for o in found) == sptdb.classify(case["group"], case["rank"]).n_phases


@pytest.mark.parametrize(
    ("group", "rank"),
    [((4, 2), 1), ((16,), 3), ((6, 4), 1), ((3, 9), 0), ((2, 2, 2), 0), ((5, 1, 3), 1)],
)
def test_orbits_and_equivalence_over_every_automorphism(group, rank):
    automorphisms, rng = list(brute.automorphisms(group)), random.Random(0)
    c = sptdb.classify(group, rank)
    everything = map(c.phase, brute.elements([g.order for g in c.generators]))
    by_theta = {brute.fractions(p.to_dict()["theta"]): p for p in everything}
    for orbit in sptdb.orbits(group, rank):
        least = orbit.representative
        theta = brute.fractions(least.to_dict()["theta"])
        members = {by_theta[relabelled(theta, matrix)] for matrix in automorphisms}
        assert (orbit.size, least.label) == (len(members), min(p.label for p in members))
        assert (orbit.phase_order, orbit.edge_degeneracy) == (
            least.phase_order,
            least.edge_degeneracy,
        )
        for other in (max(members, key=lambda p: p.label), random_phase(rng, group, rank)):
            found = sptdb.equivalent(least, other)
            assert found in automorphisms if other in members else found is None
            assert found is None or by_theta[relabelled(theta, found)] == other


def test_a_long_cycle_of_units():
    [[u]] = sptdb.equivalent("Z65521.r1.1", f"Z65521.r1.{12345**2 % 65521}")
    assert u in (12345, 65521 - 12345)


@given(phases())
def test_mirror_image_and_conjugate_on_the_model(phase):
    group = phase.group.factors
    words = [
        read_word(string.removeprefix("-"), group, "test") for string in phase.model().stabilizers
    ]

    def identified(change):
        strings = [pauli_string(tuple(map(change, word)), group) for word in words]
        return sptdb.identify(strings, group, phase.rank).phase

    assert identified(lambda w: w._replace(site=-w.site)) == phase.mirror()
    assert (
        identified(lambda w: w._replace(power=-w.power) if w.kind == "Z" else w)
        == phase.conjugate()
    )


def test_the_commands(cli):
    assert json.loads(cli("orbits", "Z5", "--rank", 1, "--json"))["n_orbits"] == 3
    assert "g1 → g1^2" in cli("equivalent", "Z5", "--rank", 1, "--label", 1, "--label", 4)
    assert json.loads(cli("equivalent", "Z5.r1.1", "Z5.r1.2", "--json"))["equivalent"] is False
    assert "limit" in cli("orbits", "Z2^3", "--rank", 5, status=2)
    assert "same factors" in cli("equivalent", "Z5.r1.1", "Z5.r2.1", status=2)
