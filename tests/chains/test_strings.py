"""String order parameters, measured in states."""

import json
import pickle
import re
from fractions import Fraction
from math import prod

import numpy as np
import pytest
from numpy.linalg import matrix_power
from tenpy.algorithms import dmrg
from tenpy.networks.mps import MPS

import sptdb
from tex import compiled, needs_tex

FAMILIES = [
    (sptdb.classify("Z3", 2), (3,)),
    (sptdb.classify("Z4", 1), (4,)),
    (sptdb.classify("Z2", 3), (2,)),
    (sptdb.classify("Z4xZ2", 0), (4, 2)),
    (sptdb.classify("Z2xZ2", 1), (2, 2)),
    (sptdb.modulated(group="Z5", profiles=["2^x", "3^x"]), (5,)),
    (sptdb.modulated(group="Z3", profiles=["periodic(1,0)", "periodic(0,1)"], cell=2), (3,)),
    (sptdb.modulated(group="Z2", profiles="fibonacci"), (2,)),  # these two have terms with Y
    (sptdb.modulated(group="Z4", profiles="periodic(1,3,0)"), (4,)),
    (sptdb.modulated(orders=[4, 4], translation=[[0, 1], [3, 3]]), (4, 4)),
]


def site_matrices(pauli, group):
    """By site, from the string as it is spelt."""
    found = {}
    for kind, factor, site, power in re.findall(r"([XZ])(\d*)\[(-?\d+)\]\^?(-?\d*)", pauli):
        i = int(factor or 1) - 1
        n = group[i]
        shift, clock = np.roll(np.eye(n), 1, axis=0), np.diag(np.exp(2j * np.pi * np.arange(n) / n))
        own = matrix_power(shift if kind == "X" else clock, int(power or 1) % n)
        whole = np.kron(np.kron(np.eye(prod(group[:i])), own), np.eye(prod(group[i + 1 :])))
        found[int(site)] = found.get(int(site), np.eye(prod(group))) @ whole
    return found


def expectation(tensors, operators, turns):
    """In a model's MPS, which forgets its left end within a few sites."""
    tensors = tensors if isinstance(tensors, list) else [tensors]
    sites = range(min(operators, default=0) - 6, max(operators, default=0) + 1)
    size = len(tensors[(sites[0] - 1) % len(tensors)])
    left = np.eye(size) / size
    for x in sites:
        a = tensors[(x - 1) % len(tensors)]
        acted = operators[x] @ a if x in operators else a
        left = np.tensordot(a.conj(), np.tensordot(left, acted, 1), [(0, 1), (0, 1)])
    return np.exp(2j * np.pi * float(Fraction(turns))) * np.trace(left)


def sharing(family, phase, found):
    """The labels that a string's JSON says share it, the phase's own included."""
    phases = {phase.label: phase}
    for unseen in found["unseen_phases"]:
        step = family.phase(unseen["label"])
        stacks = (p + n * step for p in phases.values() for n in range(unseen["order"]))
        phases = {p.label: p for p in stacks}
    return set(phases)


@pytest.mark.parametrize(("family", "group"), FAMILIES)
def test_a_string_is_1_in_its_model_and_0_where_theta_differs(family, group):
    phases, zeros = list(family), 0
    states = [(other, other.theta, other.model().mps()) for other in phases]
    for phase in phases[-3:]:
        for p, found in enumerate(phase.model().to_dict(15, strings=True)["strings"]):
            operators, row, alike = site_matrices(found["pauli"], group), phase.theta[p, :], set()
            for other, theta, tensors in states:
                if theta[p, :] == row:
                    alike.add(other.label)
                else:
                    assert abs(expectation(tensors, operators, found["turns"])) < 1e-12
                    zeros += 1
            assert np.isclose(expectation(phase.model().mps(), operators, found["turns"]), 1)
            assert sharing(family, phase, found) == alike
            assert found["n_other_phases"] == str(len(alike) - 1)
    assert zeros


@pytest.mark.parametrize(("family", "group"), FAMILIES)
def test_any_element_on_any_stretch_has_expectation_1(family, group):
    rng, model = np.random.default_rng(0), list(family)[-1].model()
    for sites in (1, 2, 3, 6, 11):
        a, start = rng.integers(-9, 9, model.phase.theta.rows), rng.integers(-20, 20)
        string = model.string_order(a, start, start + sites - 1)
        assert np.isclose(
            expectation(model.mps(), site_matrices(string.pauli, group), string.turns), 1
        )


def test_the_ends_have_the_charges_that_are_printed():
    model = sptdb.model("Z5.r1.4")
    for found in model.to_dict(7, strings=True)["strings"]:
        for side in ("left", "right"):
            ends = site_matrices(found[f"{side}_end"], (5,))
            for k, charge in enumerate(found[f"{side}_charges"]):
                shifts = {x: np.roll(np.eye(5), x**k, axis=0) for x in ends}
                factor = prod((u @ ends[x] @ u.T)[0, 0] for x, u in shifts.items())
                assert np.isclose(factor, np.exp(2j * np.pi * float(Fraction(charge))))


def test_a_string_as_a_matrix_and_for_tenpy():
    model = sptdb.model("Z3.r1.1")
    state = np.linalg.eigh(model.hamiltonian(5, "ring").toarray())[1][:, 0]
    sites = model.to_tenpy(5, "ring").lat.mps_sites()
    tensors = [a.transpose(1, 0, 2) for a in [model.mps()] * 5]
    psi = MPS.from_Bflat(sites, tensors, bc="infinite", form=None, unit_cell_width=5)
    psi.canonical_form()
    strings = [model.string_order(a, 2, 4) for a in np.ndindex(3, 3)]
    assert {string.turns for string in strings} > {0}
    for string in strings:
        assert np.allclose(string.matrix(5) @ state, state)
        factor, term = string.to_tenpy()
        assert np.isclose(factor * psi.expectation_value_term(term), 1)
        assert pickle.loads(pickle.dumps(string)) == eval(repr(string)) == string


@pytest.mark.filterwarnings("ignore")
def test_dmrg_gives_the_cluster_chain_its_known_string_order():
    sublattices = sptdb.modulated(group="Z2", profiles=["periodic(1,0)", "periodic(0,1)"])
    model, field = sublattices.phase([1]).model(), 0.5
    assert model.stabilizers == ("-Z[-1] X[0] Z[1]",)
    # That is −ZXZ, so H is 2 Σ ZXZ until these make it −Σ ZXZ − h Σ X.
    chain = model.to_tenpy(2, "infinite")
    chain.add_multi_coupling(-3, [("Z", -1, 0), ("X", 0, 0), ("Z", 1, 0)])
    chain.add_onsite(-field, 0, "X")
    chain.init_H_from_terms()
    psi = MPS.from_product_state(
        chain.lat.mps_sites(), [np.ones(2) / 2**0.5] * 2, bc="infinite", unit_cell_width=2
    )
    options = {"trunc_params": {"chi_max": 16}, "max_sweeps": 12, "N_sweeps_check": 4}
    dmrg.run(psi, chain, options | {"mixer": True, "mixer_params": {"disable_after": 4}})
    for a in ([1, 0], [0, 1]):
        factor, term = model.string_order(a, 2, 41).to_tenpy()  # of 20 stabilizers: no sign
        assert abs(factor * psi.expectation_value_term(term) - (1 - field**2) ** 0.25) < 1e-3


def test_the_command(cli):
    shown = cli("model", "Z2xZ4.r1.1-0-1-2", "--strings")
    assert re.findall("shared with +(.*)", shown)[::3] == [
        "7 other phases: this one plus any stack of Z2xZ4.r1.0-0-1-0, Z2xZ4.r1.0-0-0-1",
        "1 other phase: Z2xZ4.r1.0-0-1-2",
    ]
    assert "the trivial one among them: Z3.r2.0, Z3.r2.2" in cli("model", "Z3.r2.1", "--strings")
    found = json.loads(cli("model", "Z5.r1.4", "--strings", "--json", "--length", 9))["strings"][1]
    assert sptdb.model("Z5.r1.4").string_order([0, 1], 1, 9).to_dict().items() < found.items()
    assert "at least 4" in cli("model", "Z5.r1.4", "--strings", "--length", 3, status=2)
    assert "limit" in cli("model", "Z5.r1.4", "--strings", "--length", 10**9, status=2)
    assert "choose one" in cli("model", "Z5.r1.4", "--strings", "--toml", status=2)


def test_refusals():
    model = sptdb.model("Z3.r1.1")
    for arguments, message in [
        (([1], 1, 4), "has 2 entries"),
        (([1, 0], 4, 3), "the stop must be from 4"),
        (([1, 0], 1.5, 3), "whole number"),
        (([1, 0], 1, 10**8), "limit"),
    ]:
        with pytest.raises(sptdb.BadInput, match=message):
            model.string_order(*arguments)
    with pytest.raises(sptdb.BadInput, match="covers the sites 0 to 5"):
        model.string_order([1, 0], 1, 4).matrix(5)


def test_wrong_charges_are_noticed():
    model = sptdb.model("Z3.r1.1")
    vars(model)["_chain"] = sptdb.model("Z3.r1.2")._chain
    with pytest.raises(sptdb.CheckFailed, match="ends of the model's strings"):
        model.latex(strings=True)


@needs_tex
def test_the_latex_fits_a_column(tmp_path):
    phases = ["Z5.r1.4", "Z101.r2.57", "Z2xZ4.r3.1-1-1-0-1-1-3-2", "Z2xZ2xZ2.r1.1-1-0-1-0-1-1-1-1"]
    models = [*map(sptdb.model, phases), list(FAMILIES[6][0])[1].model()]
    displays = [model.latex(strings=True, display=True) for model in models]
    assert r"\mathcal{O}_{1}^{(0)}&=e^{8\pi i/5} Z_{0} X_{1} Z_{1}^{-1} X_{2}" in displays[0]
    body = "\n\n".join([*displays, models[0].latex(120, strings=True, display=True)])
    assert "Overfull" not in compiled(tmp_path, body, "[twocolumn]{article}")
