"""Models in the plane. Their formulas are checked as printed, by Python's own arithmetic."""

import json
import re
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, lcm

import numpy as np
import pytest
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator, eigsh

import sptdb
from tex import compiled, needs_tex

REQUIRED = [*product(["Z2", "Z3", "Z4", "Z5", "Z2xZ2"], [0, 1]), ("Z5", 2)]


def generating(group, rank):
    return sptdb.classify(group, rank, dimension=2).generating_phases


def value(formula, n):
    """In turns, for tori n[..., x, y, factor], with the origin at [0, 0]."""

    @cache
    def site(factor, steps, x, y):
        if not steps:
            return n[..., x % n.shape[-3], y % n.shape[-2], factor - 1].astype(np.int64)
        back = (x - 1, y) if steps[0] == "x" else (x, y - 1)
        return site(factor, steps[1:], x, y) - site(factor, steps[1:], *back)

    code = re.sub(
        r"n(\d*)_?([xy]*)\[(-?\d+),(-?\d+)\]",
        lambda m: f"site({m[1] or 1},'{m[2]}',{m[3]},{m[4]})",
        formula,
    )
    code = re.sub(r"(?<=[\d)]) (?=[sf])", "*", code).replace("^", "**")
    return eval(code, {"site": site, "floor": np.floor})


def are_whole(turns):
    return np.allclose(np.exp(2j * np.pi * np.asarray(turns, float)), 1, atol=1e-7)


def profiles(group, rank, side):
    for i, k, l in product(range(len(group)), range(rank + 1), range(rank + 1)):
        if k + l <= rank:
            f = np.zeros((side, side, len(group)), int)
            f[..., i] = np.outer(*([comb(x + m, m) for x in range(side)] for m in (k, l)))
            yield f


@pytest.mark.parametrize(("group", "rank"), REQUIRED)
def test_each_generating_phase_has_a_symmetric_model_that_is_measured_as_it(group, rank):
    random = np.random.default_rng(1)
    for phase in generating(group, rank):
        model, orders = phase.model(), phase.group.factors
        side = 2 * lcm(*orders)  # every moment here is single-valued on this torus
        for f in profiles(orders, rank, side):
            gains = {
                (model.amplitude(n + f, periodic=True) - model.amplitude(n, periodic=True)) % 1
                for n in random.integers(orders, size=(4, side, side, len(orders)))
            }
            assert len(gains) == 1
        assert sptdb.identify(model).phase == phase


@pytest.mark.parametrize(
    ("group", "rank"), [("Z6", 1), ("Z3xZ1xZ2", 1), ("Z4xZ2", 1), ("Z4xZ8xZ2", 0), ("Z2", 2)]
)
def test_a_stack_has_a_model_however_the_group_is_typed(group, rank):
    phase = -sum(generating(group, rank))
    model = phase.model()
    assert sptdb.identify(model.amplitude, group, rank, dimension=2).phase == phase

    # The gate and each Δ, as printed, are the amplitude and its changes.
    orders = phase.group.factors
    for n in np.random.default_rng(2).integers(orders, size=(6, 7, 7, len(orders))):
        psi = model.amplitude(n, periodic=True)
        moved = np.array([np.roll(n, step, (0, 1)) for step in product(range(7), repeat=2)])
        assert are_whole(value(model.gate, moved).sum() - psi)
        for i, change in enumerate(model.changes):
            raised = n.copy()
            raised[0, 0, i] += 1
            assert are_whole(value(change, n) + psi - model.amplitude(raised, periodic=True))


@pytest.mark.parametrize(
    ("name", "side"), [("Z2.r0.d2.1", 3), ("Z2.r1.d2.1-0-0-0", 4), ("Z3.r1.d2.1-0-2-1", 3)]
)
def test_on_a_torus_the_hamiltonian_is_symmetric_and_has_one_ground_state(name, side):
    model, rank = sptdb.model(name), int(name[4])
    [order], [change] = model.phase.group.factors, model.changes
    size = order**side**2
    places = order ** np.arange(side**2).reshape(side, side, 1)
    n = (np.arange(size)[:, None, None, None] // places % order).astype(np.int8)

    def operator(added, turns=0):
        to = ((n + added) % order * places).sum(axis=(1, 2, 3))
        return sparse.csr_array((np.exp(2j * np.pi * turns) * np.ones(size), (to, range(size))))

    h, psi = sparse.csr_array((size, size)), 0
    for x, y in product(range(side), repeat=2):
        seen = np.roll(n, (-x, -y), (1, 2))
        h -= operator(places == places[x, y], value(change, seen))
        psi += value(model.gate, seen)
    h += h.conj().T

    for f in profiles([order], rank, side):
        u = operator(f)
        assert abs(u @ h - h @ u).max() < 1e-9
    u = operator(places == 1)
    assert abs(u @ h - h @ u).max() > 1

    state, least = np.exp(2j * np.pi * psi) / size**0.5, -2 * side**2
    assert np.allclose(h @ state, least * state)
    rest = LinearOperator(
        h.shape, lambda v: h @ v - least * state * np.vdot(state, v), dtype=complex
    )
    start = np.random.default_rng(3).normal(size=size)
    [following], _ = eigsh(rest, 1, which="SA", v0=start, tol=1e-8)
    assert following - least == pytest.approx(2 - 2 * np.cos(2 * np.pi / order))


def test_levin_and_gus_state_has_a_sign_for_each_domain_wall():
    model = sptdb.model("Z2.r0.d2.1")
    ring = np.ones((3, 3), int)
    assert model.amplitude([[1]]) == model.amplitude(ring) == Fraction(1, 2)
    ring[1, 1] = 0
    assert model.amplitude(ring) == model.amplitude([[1, 0, 1]]) == 0
    assert model.amplitude(np.eye(2, dtype=int)) == Fraction(1, 2)  # the rising diagonal is an edge


def test_only_the_phases_of_order_four_have_quarter_turns():
    for phase in sptdb.classify("Z2", 1, dimension=2):
        assert ("/4" in phase.model().gate) == (phase.order_with_translation == 4)


def test_amplitude_has_zeros_all_around_and_takes_any_residue():
    model = sptdb.model("Z3.r1.d2.1-1-1-1")
    values = set()
    for n in np.random.default_rng(4).integers(3, size=(12, 2, 5, 1)):
        values.add(psi := model.amplitude(n))
        assert psi == model.amplitude(np.pad(n, [(4, 3), (2, 5), (0, 0)]), periodic=True)
        assert psi == model.amplitude(n - 6) == model.amplitude(n[..., 0].tolist())
    assert values == {0, Fraction(1, 3), Fraction(2, 3)}


@pytest.mark.parametrize("n", [[0, 1], [[0.5]], [[0, 1], [0]], np.zeros((2, 2, 2), int), "n", None])
def test_amplitude_refuses_what_is_no_configuration(n):
    with pytest.raises(sptdb.BadInput, match=r"shape \(columns, rows, 1\)"):
        sptdb.model("Z2.r0.d2.1").amplitude(n)


@pytest.mark.parametrize(("group", "rank"), [("Z2", 4), ("Z2xZ2", 3), ("Z1001", 0), ("Z2^7", 0)])
def test_a_model_past_the_limit_is_refused(group, rank):
    with pytest.raises(sptdb.BadInput, match="a model in the plane is limited to"):
        generating(group, rank)[0].model()


def test_each_kind_of_model_refuses_what_only_the_other_has():
    plane = sptdb.model("Z2.r0.d2.1")
    for call in (plane.mps, plane.toml, lambda: plane.text(length=4), lambda: plane.hamiltonian(4)):
        with pytest.raises(sptdb.BadInput):
            call()
    with pytest.raises(sptdb.BadInput, match="no gate"):
        sptdb.model("Z2.r1.1").amplitude([[0]])


@pytest.mark.parametrize("name", ["Z4.r1.d2.2-0-0-3-1", "Z2xZ2.r0.d2.1-0-1", "Z3.r0.d2.0"])
def test_the_printed_gate_is_read_back(cli, name):
    facts = json.loads(cli("model", name, "--json"))
    flags = "--group", facts["group"], "--rank", facts["rank"], "--dimension", 2, "--json"
    assert json.loads(cli("identify", facts["gate"], *flags))["phase_id"] == name


@needs_tex
def test_models_typeset_within_a_column(tmp_path):
    names = ["Z2.r0.d2.1", "Z3.r0.d2.0", "Z3.r0.d2.1", "Z4.r1.d2.2-0-0-3-1", "Z2xZ2.r0.d2.0-0-1"]
    phases = [*map(sptdb.phase, names), sum(generating("Z3xZ3", 1)), sum(generating("Z5", 2))]
    body = "\n\n".join(phase.model().latex(display=True) for phase in phases)
    assert "Overfull" not in compiled(tmp_path, body, "[twocolumn]{article}")
