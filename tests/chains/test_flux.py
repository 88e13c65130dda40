"""Flux through a ring, by exact diagonalisation. Nothing that is measured here reads θ."""

from functools import reduce

import numpy as np
import pytest
from numpy.linalg import matrix_power
from scipy import sparse
from scipy.sparse.linalg import eigsh
from tenpy.algorithms.exact_diag import get_numpy_Hamiltonian

import sptdb

EXPONENTIAL = sptdb.modulated(group="Z5", profiles=["2^x", "3^x"])
ALTERNATING = sptdb.modulated(group="Z3", profiles=["1", "x", "2^x"])
EVEN_ODD = sptdb.modulated(group="Z3", profiles=["periodic(1,0)", "periodic(0,1)"], cell=2)
WITH_Y = sptdb.modulated(group="Z2", profiles="fibonacci")


def ground_state(matrix):
    if matrix.shape[0] < 100:
        energies, states = np.linalg.eigh(matrix.toarray())
    else:
        start = np.random.default_rng(1).normal(size=matrix.shape[0])
        energies, states = eigsh(matrix, 2, which="SA", v0=start, tol=1e-10)
    lowest, following = np.argsort(energies)[:2]
    assert energies[following] - energies[lowest] > 0.1
    return states[:, lowest]


def bound_charges(model, length, fluxes, perturbation=0):
    """Row b, column a: the factor by which the flux b multiplies the charge under a."""
    kept, charges = model.symmetry_operators(length, "ring"), []
    for flux in [None, *fluxes]:
        matrix = model.hamiltonian(length, "ring", flux=flux) + perturbation
        assert all(abs(u @ matrix - matrix @ u).max() < 1e-9 for u in kept)
        state = ground_state(matrix)
        charges.append([np.vdot(state, u @ state) for u in kept])
    return np.array(charges[1:]) / charges[0]


def predicted(phase, length):
    return np.exp(2j * np.pi * np.array(phase.response(length).response, dtype=float))


def generators(phase):
    return np.eye(phase.theta.rows, dtype=int)


@pytest.mark.parametrize(
    ("phase", "length"),
    [
        (sptdb.phase("Z3.r1.1"), 4),
        (sptdb.phase("Z3.r1.2"), 5),
        (sptdb.phase("Z5.r1.4"), 3),
        (sptdb.phase("Z4.r1.1"), 5),
        (sptdb.phase("Z4.r2.1"), 6),
        (sptdb.phase("Z3.r2.1"), 3),  # shorter than its terms
        (sptdb.phase("Z3xZ3.r0.1"), 3),
        (sptdb.phase("Z3xZ2", rank=1, label=[1, 1]), 4),
        (sptdb.phase("Z2xZ4.r1.1-0-0-1"), 3),
        (sptdb.phase("Z3xZ6.r0.1"), 1),
        (EXPONENTIAL.phase([2]), 4),
        (sptdb.modulated(group="Z9xZ9", profiles=["2^x", "5^x"]).phase([1]), 2),  # of period 6
        (ALTERNATING.phase([1]), 5),
        (EVEN_ODD.phase([1]), 4),
    ],
    ids=str,
)
def test_a_flux_binds_the_predicted_charge_and_not_its_opposite(phase, length):
    found = bound_charges(phase.model(), length, generators(phase))
    assert np.allclose(found, predicted(phase, length))
    assert not np.allclose(found, predicted(-phase, length))


@pytest.mark.parametrize(
    ("phase", "length"),
    [(WITH_Y.phase([1]), 6), (sptdb.phase("Z2xZ4.r1.0-1-0-0"), 4), (sptdb.phase("Z2.r3.1-1"), 10)],
    ids=str,
)
def test_charges_of_half_a_turn(phase, length):
    found = bound_charges(phase.model(), length, generators(phase))
    assert np.allclose(found, predicted(phase, length))
    assert np.isclose(found, -1).any()


def test_a_quadrupole_phase_is_seen_on_6_sites_and_not_on_7():
    phase = sptdb.phase("Z3.r2.1")
    seen, unseen = (bound_charges(phase.model(), n, generators(phase)) for n in (6, 7))
    assert np.allclose(seen, predicted(phase, 6)) and not np.allclose(seen, 1)
    assert unseen.shape == (3, 1) and np.allclose(unseen, 1)


def test_fluxes_add():
    phase, flux = sptdb.phase("Z3.r2.1"), [5, -1, 1]
    [found] = bound_charges(phase.model(), 3, [flux])
    assert np.allclose(found, np.prod(predicted(phase, 3) ** np.c_[flux], axis=0))


X, Z = np.roll(np.eye(3), 1, axis=0), np.diag(np.exp(2j * np.pi * np.arange(3) / 3))


def on_sites(length, operators):
    factors = (operators.get(x, np.eye(3)) for x in range(1, length + 1))
    return reduce(lambda a, b: sparse.kron(a, b, "csr"), factors)


@pytest.mark.parametrize("length", [5, 6])
def test_a_symmetric_perturbation_leaves_the_charges(length):
    phase, rng = sptdb.phase("Z3.r1.1"), np.random.default_rng(length)
    terms = [{x: X} for x in range(1, length + 1)]
    terms += [{x: X, x % length + 1: X} for x in range(1, length + 1)]
    terms += [{x - 1: Z, x: Z, x + 1: Z} for x in range(2, length)]  # none crosses the seam
    half = sum(0.4 * np.exp(2j * np.pi * rng.random()) * on_sites(length, t) for t in terms)
    model, perturbation = phase.model(), half + half.conj().T
    plain = model.hamiltonian(length, "ring")
    assert abs(np.vdot(ground_state(plain), ground_state(plain + perturbation))) < 0.99
    found = bound_charges(model, length, generators(phase), perturbation)
    assert np.allclose(found, predicted(phase, length))
    assert not np.allclose(found, predicted(-phase, length))


def test_the_flux_conjugates_the_terms_that_cross_the_seam():
    model, half = sptdb.model("Z3.r1.1"), 0
    assert model.stabilizers == ("Z[-1]^-1 Z[0] X[0] Z[0] Z[1]^-1",)
    for centre in range(-1, 3):
        term = {centre - 1: Z.conj(), centre: Z @ X @ Z, centre + 1: Z.conj()}
        if centre in (0, 1):
            twists = {x: matrix_power(X, 1 + x if x >= 1 else 0) for x in term}
            term = {x: twists[x] @ own @ twists[x].T for x, own in term.items()}
        half -= on_sites(4, {(x - 1) % 4 + 1: own for x, own in term.items()})
    assert abs(model.hamiltonian(4, "ring", flux=[1, 1]) - half - half.conj().T).max() < 1e-12


@pytest.mark.parametrize(("phase", "length"), [(EVEN_ODD.phase([1]), 4), (WITH_Y.phase([1]), 5)])
def test_tenpy_threads_the_same_flux(phase, length):
    model = phase.model()
    theirs = get_numpy_Hamiltonian(model.to_tenpy(length, "ring", flux=[1, 1]))
    assert np.allclose(theirs, model.hamiltonian(length, "ring", flux=[1, 1]).toarray())
    assert not np.allclose(theirs, model.hamiltonian(length, "ring").toarray())


def test_a_ring_may_keep_nothing():
    assert EXPONENTIAL.phase([1]).model().symmetry_operators(3, "ring") == []


def test_a_ring_holds_whole_cells():
    model = EVEN_ODD.phase([1]).model()
    for make in (model.hamiltonian, model.to_tenpy, model.symmetry_operators):
        with pytest.raises(sptdb.BadInput, match="multiple of the cell"):
            make(5, "ring")
