"""The strong phases of the square lattice, against cocycles that are written out."""

import json
import random
from fractions import Fraction
from itertools import product
from math import gcd, lcm, prod

import numpy as np
import pytest

import sptdb
from cocycles import all_fluxes, cocycle, measured, steps
from sptdb.algebra import automorphisms, modular
from sptdb.theory.cohomology.braiding import Braiding
from sptdb.theory.forms import sparse
from sptdb.theory.multipoles.moments import multipoles
from sptdb.theory.phases import StrongPhase
from sptdb.theory.symmetry import Symmetry
from support import reference

HALF = Fraction(1, 2)


def drawn_plane(rng, orders):
    """Two commuting automorphisms."""
    moves, t = automorphisms.generators(orders, max(orders)), np.eye(len(orders), dtype=int)
    for move in rng.choices(moves, k=12):
        t = t @ np.array(move) % orders
    x, y = (modular.power(t, rng.randrange(1, 5), orders) for _ in range(2))
    return sptdb.modulated(orders=orders, translation=x, second_translation=y)


def is_fixed(braiding):
    symmetry = braiding.symmetry
    return all(braiding.pulled_back(t, symmetry) == braiding for t in symmetry.actions.values())


def spanned(phases, orders):
    keys, exponent = all_fluxes(orders), lcm(*orders)
    rows = [[int(turns.get(key, 0) * exponent) for key in keys] for turns in phases]
    return modular.span_order(rows, [exponent] * len(keys))


@pytest.mark.parametrize("seed", range(12))
def test_a_pullback_has_the_invariants_of_the_cocycle_pulled_back(seed):
    rng = random.Random(seed)
    old, new = (rng.choice([(2, 2, 2), (2, 4, 4), (6, 4, 2), (3, 3, 6)]) for _ in range(2))
    turns = {key: Fraction(rng.randrange(12), steps(key, old)) for key in all_fluxes(old)}
    images = np.array([[rng.randrange(-9, 9) * n // gcd(n, m) for n in old] for m in new])
    source, target = Symmetry(old, ()), Symmetry(new, ())
    braiding = Braiding(source, turns)
    expected = Braiding(target, measured(cocycle(braiding.turns, old), images, new))
    assert braiding.pulled_back(list(map(sparse, images)), target) == expected


def test_the_generating_phases_span_the_reference_groups_and_are_fixed():
    for row in reference("planes"):
        phases = sptdb.classify(row["group"], row["rank"], dimension=2).generating_phases
        assert [p.phase_order for p in phases] == row["strong"], row
        assert all(is_fixed(p._phase.invariants) for p in phases), row
        orders = phases[0]._phase.symmetry.orders
        assert spanned([p.invariants for p in phases], orders) == prod(row["strong"]), row


@pytest.mark.parametrize("seed", range(8))
def test_the_phases_of_any_matrices_are_fixed(seed):
    orders = [(4, 4, 4), (2, 12, 6), (3, 9, 6), (10, 15, 6, 2)][seed % 4]
    found = drawn_plane(random.Random(seed), orders)
    assert all(is_fixed(p._phase.invariants) for p in found.generating_phases)
    assert spanned([p.invariants for p in found.generating_phases], orders) == len(found)


@pytest.mark.parametrize("group", ["Z6xZ4", "Z4xZ2xZ4", "Z15xZ3", "Z3xZ9xZ3", f"Z{2**70}xZ6"])
def test_the_phases_of_factors_in_any_order_are_fixed(group):
    for phase in sptdb.classify(group, 1, dimension=2).generating_phases:
        assert is_fixed(phase._phase.invariants)
        assert sptdb.phase(phase.phase_id) == phase.canonical()


def test_the_phases_of_factors_whose_moments_alternate_are_fixed():
    dipole, shuffled = multipoles((3, 3), 1, 2), [0, 3, 4, 1, 2, 5]
    x, y = (np.array(dipole.matrix(name))[shuffled][:, shuffled] for name in dipole.actions)
    found = sptdb.modulated(orders=dipole.orders, translation=x, second_translation=y)
    assert all(is_fixed(p._phase.invariants) for p in found.generating_phases)


def test_invariants_that_a_translation_moves_are_no_phase():
    dipole = multipoles((2,), 1, 2)
    for values in product([0, HALF], repeat=7):
        braiding = Braiding(dipole, dict(zip(all_fluxes(dipole.orders), values, strict=True)))
        assert (StrongPhase.find(dipole, braiding) is not None) == is_fixed(braiding)
    assert StrongPhase.find(dipole, Braiding(dipole, {(1,): Fraction(1, 4)})) is None


@pytest.mark.parametrize(
    ("phase_id", "invariants"),
    [
        ("Z2.r0.d2.1", {(0,): "1/2"}),
        ("Z2.r1.d2.0-1-0-0", {(1,): "1/2"}),
        ("Z2.r1.d2.0-1-0-1", {(1,): "1/2", (1, 2): "1/2"}),
        ("Z2.r1.d2.1-0-0-0", {(0,): "1/2", (0, 1): "1/2", (0, 2): "1/2", (0, 1, 2): "1/2"}),
        ("Z3.r1.d2.0-0-0-1", {(0, 1, 2): "1/3"}),
        ("Z4.r1.d2.2-0-0-0-1", {(0,): "1/2", (0, 1): "1/2", (0, 2): "1/2", (0, 1, 2): "1/4"}),
        ("Z4.r1.d2.0-0-0-0-2", {(0, 1, 2): "1/2"}),
        ("Z6.r1.d2.0-0-0-3-2", {(1, 2): "1/2", (0, 1, 2): "1/3"}),
        ("Z2xZ4.r0.d2.0-3-1", {(1,): "3/4", (0, 1): "1/2"}),
        ("Z1.r2.d2.0", {}),
    ],
)
def test_ids_are_for_ever(phase_id, invariants):
    phase = sptdb.phase(phase_id)
    assert {key: str(turns) for key, turns in phase.invariants.items()} == invariants
    assert phase.phase_id == phase_id


@pytest.mark.parametrize(("group", "rank"), [("Z4", 1), ("Z6", 1), ("Z2", 2)])
def test_an_id_lists_the_levels_that_lead_in_some_phase(group, rank):
    phases = list(sptdb.classify(group, rank, dimension=2))
    orders = phases[0]._phase.symmetry.orders
    keys = all_fluxes(orders)
    firsts = {min(p.invariants, key=keys.index) for p in phases if p.invariants}
    for phase in phases[::7]:
        levels = [
            phase.invariants.get(key, 0) * steps(key, orders) for key in keys if key in firsts
        ]
        assert phase.phase_id == f"{group}.r{rank}.d2." + "-".join(map(str, levels))
        assert sptdb.phase(phase.phase_id.lower()) == phase


def test_an_id_is_the_same_however_the_group_was_typed():
    def named(group, rank, turns):
        symmetry = multipoles(group, rank, 2)
        label = StrongPhase.of(symmetry, Braiding(symmetry, turns)).label
        return sptdb.phase(group, rank, label, dimension=2).phase_id

    # Z15's generator is (1, 1), on which Z3's cocycle carries five times, and Z5's three times.
    in_parts = {(1,): Fraction(1, 3), (4,): Fraction(1, 5)}
    assert named((3, 5), 1, in_parts) == named((15,), 1, {(1,): Fraction(5, 3) + Fraction(3, 5)})
    assert named((4, 2), 1, {(1,): Fraction(1, 4), (2, 5): HALF}) == named(
        (2, 4), 1, {(4,): Fraction(1, 4), (2, 5): HALF}
    )
    ids = [{p.phase_id for p in sptdb.classify(g, 0, dimension=2)} for g in ("Z4xZ6", "Z2xZ12")]
    assert ids[0] == ids[1]
    assert len(ids[0]) == 48


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Z2.r1.d2.0-1-0", "4 level(s), not 3"),
        ("Z2.r1.d2.0-2-0-0", "no phase has those levels"),
        ("Z4.r1.d2.1-0-0-0-0", "no phase has those levels"),
        ("Z1.r1.d2.1", "no phase has those levels"),
        ("Z3xZ5.r0.d2.1-1", "IDs call this group Z15"),
        ("Z2.r40.d2.0", "limited"),
        ("x".join(["Z2"] * 40) + ".r0.d2.0", "number of generating phases"),
    ],
)
def test_an_id_that_names_no_phase_is_refused(cli, text, cause):
    assert cause in cli("phase", text, status=2)


def with_values_in(symmetry, m):
    """The invariants of each ω that keeps both translations with m-th roots of unity alone.

    That is a cocycle on A with T_x ω − ω = dα, T_y ω − ω = dβ and (T_y − 1)α − (T_x − 1)β = dγ.
    """
    orders = symmetry.orders
    elements = list(product(*map(range, orders)))[1:]
    degrees = {"ω": 3, "α": 2, "β": 2, "γ": 1}
    cells = [(name, g) for name, n in degrees.items() for g in product(elements, repeat=n)]
    column = {cell: n for n, cell in enumerate(cells)}
    generators = np.eye(len(orders), dtype=int)

    def reduced(a):
        return tuple(int(c) % n for c, n in zip(a, orders, strict=True))

    def at(name, *g):
        row = np.zeros(len(cells), dtype=int)
        if (cell := (name, tuple(map(reduced, g)))) in column:  # else it is normalised to 0
            row[column[cell]] = 1
        return row

    def d(name, g):
        inner = [(*g[:i], np.add(g[i], g[i + 1]), *g[i + 2 :]) for i in range(len(g) - 1)]
        return sum((-1) ** i * at(name, *h) for i, h in enumerate([g[1:], *inner, g[:-1]]))

    def moved(name, g, t):
        return at(name, *np.array(g) @ t) - at(name, *g)

    x, y = (np.array(symmetry.matrix(name)) for name in symmetry.actions)
    equations = [d("ω", g) for g in product(generators, *[elements] * 3)]
    for g in product(elements, repeat=3):
        equations += [moved("ω", g, x) - d("α", g), moved("ω", g, y) - d("β", g)]
    for g in product(elements, repeat=2):
        equations.append(moved("α", g, y) - moved("β", g, x) - d("γ", g))
    solutions = modular.kernel(np.array(equations).T, [m] * len(cells), [m] * len(equations))
    values = measured(lambda *g: at("ω", *g), generators, orders)
    rows = solutions.vectors @ np.array(list(values.values())).T
    return [{key: Fraction(int(n), m) for key, n in zip(values, row, strict=True)} for row in rows]


@pytest.mark.parametrize(
    ("orders", "x", "y"),
    [
        ("2,2,2", "1,0,0; 1,1,0; 0,0,1", "1,0,0; 0,1,0; 1,0,1"),
        ("2,4", "1,2; 0,1", "1,0; 0,3"),
        ("2,4", "1,0; 1,1", "1,0; 0,3"),
    ],
)
def test_the_order_with_translation_is_the_least_that_a_cocycle_needs(orders, x, y):
    phases = sptdb.modulated(orders=orders, translation=x, second_translation=y)
    symmetry = phases._sites.algebra
    for m in (2, 4):
        possible = with_values_in(symmetry, m)
        ours = [p.invariants for p in phases if m % p.order_with_translation == 0]
        sizes = [spanned(rows, symmetry.orders) for rows in (possible, possible + ours)]
        assert sizes == [len(ours)] * 2


def test_half_of_the_z2_dipoles_phases_need_quarter_turns():
    phases = list(sptdb.classify("Z2", 1, dimension=2))[1:]
    assert [p.order_with_translation for p in phases] == [2] * 7 + [4] * 8
    assert [(0,) in p.invariants for p in phases] == [False] * 7 + [True] * 8
    assert sptdb.phase("Z6", 1, [1, 0, 0, 0], dimension=2).order_with_translation == 12


def test_a_phase_stacks_restricts_and_comes_back_from_its_repr():
    first, second = sptdb.classify("Z4xZ3", 2, dimension=2).generating_phases[-2:]
    both = {key: first.invariants.get(key, 0) + turns for key, turns in second.invariants.items()}
    assert (first + second).invariants == {
        key: turns % 1 for key, turns in (first.invariants | both).items() if turns % 1
    }
    assert (first - first).is_trivial
    assert eval(repr(first)) == first
    phase = sum(sptdb.classify("Z2", 2, dimension=2).generating_phases)
    lower = {key: turns for key, turns in phase.invariants.items() if max(key) < 3}
    assert phase.restrict().invariants == lower != {}


def test_what_only_one_kind_has_is_refused(cli):
    with pytest.raises(sptdb.BadInput, match="only a phase of the plane"):
        _ = sptdb.phase("Z2.r1.1").invariants
    assert "only a chain" in cli("ring", "Z2.r0.d2.1", "--length", 4, status=2)


def test_json_counts_generators_from_0_and_gap_from_1(cli):
    found = json.loads(cli("phase", "Z2.r1.d2.0-0-0-1", "--json"))
    assert found["invariants"] == [{"fluxes": [1, 2], "turns": "1/2"}]
    assert "rec(fluxes := [2, 3], turns := 1/2)" in cli("phase", "Z2.r1.d2.0-0-0-1", "--gap")
