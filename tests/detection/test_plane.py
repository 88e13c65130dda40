"""Measuring a state in the plane, from functions that are written out here."""

from fractions import Fraction

import numpy as np
import pytest

import sptdb

HALF = Fraction(1, 2)


def levin_gu(s):
    return s(0, 0) * ((s(1, 0) + s(0, 1) + 1) * s(1, 1) + s(1, 0) + s(0, 1) + 1)


def z2_dipole(s):
    across = (s(0, 1) + s(1, 0)) * (s(1, 1) + s(2, 1))
    return s(0, 0) * (across + (s(1, 1) + s(2, 0)) * s(2, 1))


def z3_dipole(s):
    n, a, b, c = s(0, 0), s(0, 1), s(1, 0), s(1, 1)
    return n**2 * (a + b + c) + n * (a**2 + b**2 + c**2 + a * c + b * c)


def summed(gate, denominator, number=Fraction, is_torus=False):
    def psi(n):
        n = n[:, :, 0] if is_torus else np.pad(n[:, :, 0], (0, 12))
        return number(int(gate(lambda x, y: np.roll(n, (-x, -y), (0, 1))).sum())) / denominator

    return psi


def measured(psi, group="Z2", rank=0, **options):
    return sptdb.identify(psi, group, rank, dimension=2, **options)


def refusal(*arguments, **options):
    with pytest.raises(sptdb.SptdbError) as caught:
        measured(*arguments, **options)
    return caught.value.code, str(caught.value)


@pytest.mark.parametrize("is_torus", [False, True])
@pytest.mark.parametrize("number", [Fraction, float, np.float64])
@pytest.mark.parametrize(
    ("gate", "order", "rank", "invariants"),
    [
        (levin_gu, 2, 0, {(0,): HALF}),
        (z2_dipole, 2, 1, {(1,): HALF, (1, 2): HALF}),
        (z3_dipole, 3, 1, {(0, 1, 2): Fraction(1, 3)}),
    ],
)
def test_three_polynomials_give_their_invariants(gate, order, rank, invariants, number, is_torus):
    found = measured(summed(gate, order, number, is_torus), order, rank)
    assert found.phase.invariants == invariants
    assert found.residual < 1e-9


@pytest.mark.parametrize("level", [1, 2])
def test_the_sign_is_that_of_the_cocycle_on_the_lower_triangle(level):
    def gate(s):
        def omega(a, b, c):
            return level * a * (((b - a) % 5 + (c - b) % 5) // 5)

        return omega(s(0, 0), s(1, 0), s(1, 1)) - omega(s(0, 0), s(0, 1), s(1, 1))

    assert measured(summed(gate, 5), "Z5").phase.invariants == {(0,): Fraction(level, 5)}


def test_weak_phases_and_whole_turns_are_trivial():
    assert measured(summed(lambda s: s(0, 0) * (s(1, 0) + 1), 2), "Z2", 1).phase.is_trivial
    assert measured(lambda n: n.sum(), "Z3", 1).phase.is_trivial
    assert measured(lambda n: sum(sum(n)) / 3, "Z3", 1).phase.is_trivial  # an array of one
    assert measured(lambda n: 0, "Z1", 1).phase_id == "Z1.r1.d2.0"


def test_the_result_says_what_it_assumed():
    found = measured(summed(z2_dipole, 2), "Z2", 1)
    assert (found.gate_width, found.squares) == (4, (8, 13))
    assert "at most 4 sites wide" in found.text()
    assert found.to_dict()["by_rank"] == ["Z2.r0.d2.0", "Z2.r1.d2.0-1-0-1"]


def test_a_broken_moment_is_named():
    bare = summed(lambda s: s(0, 0) * s(1, 0) * s(1, 1), 2)
    assert refusal(bare, "Z2", 1)[0] == "asymmetric"
    assert "moment (1,0)" in refusal(summed(levin_gu, 2), "Z2", 1)[1]
    assert "moment (0,1)" in refusal(summed(lambda s: s(0, 0) != s(0, 1), 3), "Z2", 1)[1]


@pytest.mark.parametrize(("axis", "name"), [(0, "x"), (1, "y")])
def test_a_broken_translation_is_named(axis, name):
    def stripes(n):
        return Fraction(int(np.moveaxis(n, axis, 0)[::2].sum()), 2)

    assert refusal(stripes) == ("translation", f"Ψ breaks translation along {name}")


@pytest.mark.parametrize("steps", [(3, 1), (1, 3), (7, 7)])
def test_a_wide_gate_is_refused_until_the_width_is_raised(steps):
    wide = summed(lambda s: levin_gu(lambda x, y: s(steps[0] * x, steps[1] * y)), 2)
    code, message = refusal(wide)
    assert code == "too-wide"
    assert "raise width" in message
    assert measured(wide, width=max(steps) + 1).phase_id == "Z2.r0.d2.1"


def test_two_squares_must_agree():
    psi = summed(levin_gu, 2)
    code, message = refusal(lambda n: psi(n) if len(n) > 10 else 0)
    assert code == "too-wide"
    assert "squares of 6 and 10 sites" in message


def test_invariants_of_no_phase_are_refused():
    psi = summed(levin_gu, 6)  # it is 0 on the arrays that test the symmetry
    assert refusal(lambda n: psi(n) if len(n) < 20 else 0)[0] in {"residual", "too-wide"}


@pytest.mark.parametrize(
    ("psi", "words"),
    [
        (lambda n: 1j, "one real number"),
        (lambda n: None, "one real number"),
        (lambda n: n, "one real number"),
        (lambda n: float("nan"), "8 digits"),
        (lambda n: 1e17 + n.sum() / 2, "8 digits"),
        (lambda n: (-1) ** int(2 * summed(levin_gu, 2)(n)), "in place of 1 and −1"),
        (np.zeros((2, 2)), "give a function"),
    ],
)
def test_what_is_no_phase_in_turns_is_refused(psi, words):
    assert words in refusal(psi)[1]


def test_options_are_checked():
    assert "limit of 32" in refusal(lambda n: 0, width=33)[1]
    assert "is limited to 10,000" in refusal(lambda n: 0, "Z4xZ4xZ4xZ4", 2)[1]
    assert "block is for a chain" in refusal(lambda n: 0, block=2)[1]
    assert "give group and rank" in refusal(lambda n: 0, "Z2", None)[1]
    with pytest.raises(sptdb.BadInput, match="dimension=2"):
        sptdb.identify(lambda n: 0, "Z2", 0)
    with pytest.raises(sptdb.BadInput, match="dimension=2"):
        sptdb.identify("ZXZ", "Z2", width=4)


def test_a_model_is_measured_under_another_rank_or_a_classification():
    model = sptdb.model("Z2.r1.d2.1-0-0-0")
    assert sptdb.identify(model, rank=0).phase_id == "Z2.r0.d2.1"
    whole = model.phase.symmetry
    assert sptdb.identify(model.amplitude, symmetry=whole).phase == model.phase
    assert refusal(model, "Z2", 2)[0] == "asymmetric"
    assert "sites carry Z2" in refusal(model, "Z4", 1)[1]


def test_a_gate_is_read_as_people_type_it():
    typed = "(n00² (n01 + n10 + n11) + n00 (n01**2 + n10^2 + n11² + n01*n11 − 2 n10 n11))/3"
    assert measured(typed, "Z3", 1).phase.invariants == {(0, 1, 2): Fraction(1, 3)}
    wide = measured("0.5 n[0,0] n[5,0] n[5,1] + 1/2 n[0,-1] n[0,0] n[5,0]")
    assert (wide.phase_id, wide.gate_width) == ("Z2.r0.d2.1", 6)


@pytest.mark.parametrize(
    ("text", "group", "words"),
    [
        ("n[0,0] m[1,0]/2", "Z2", "cannot read 'm[1,0]/2'"),
        ("n00/0", "Z2", "division by zero"),
        ("n00/n10", "Z2", "cannot read 'n10'"),
        ("n[0,0]/2", "Z2xZ2", "from n1[x,y] to n2[x,y]"),
        ("n3[0,0]/2", "Z2xZ2", "from n1[x,y] to n2[x,y]"),
        ("n00^99/2", "Z2", "limited to"),
        ("(n00/2", "Z2", "cannot read the end"),
    ],
)
def test_an_unreadable_gate_gets_its_cause(text, group, words):
    assert words in refusal(text, group)[1]


def test_a_sweep_stores_states_of_the_plane(tmp_path):
    states = {"whole": summed(levin_gu, 2), "third": summed(levin_gu, 3)}
    rows = sptdb.sweep(states, "Z2", 0, dimension=2, jobs=1, output=tmp_path / "rows.parquet")
    assert list(rows.phase_id) == ["Z2.r0.d2.1", None]
    assert (rows.gate_width[0], rows.reason[1]) == (3, "asymmetric")
