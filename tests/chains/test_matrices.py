"""The models as numbers: the MPS, exact diagonalisation and TeNPy."""

import random
from functools import reduce
from math import comb

import numpy as np
import pytest
from hypothesis import given
from numpy.linalg import inv, matrix_power
from tenpy.algorithms.exact_diag import get_numpy_Hamiltonian

import sptdb
from support import groups, phases

SMALL = phases(groups(2, (1, 2, 3, 4, 5, 6)), 3).filter(lambda p: p.model().bond_dimension <= 40)


def proportional(a, b):
    return np.isclose(abs(np.vdot(a, b)), np.linalg.norm(a) * np.linalg.norm(b))


def assert_commutators(operators, phase):
    for p, x in enumerate(operators):
        for q, y in enumerate(operators):
            assert np.allclose(x @ y, np.exp(2j * np.pi * float(phase._theta.turns(p, q))) * y @ x)


def shifted(tensor, group, i, power):
    """(X_i^power · A)^n = A^(n − power)."""
    split = tensor.reshape(len(tensor), *group, -1)
    return np.roll(split, power, axis=1 + i).reshape(tensor.shape)


def sandwich(left, tensor, right):
    return np.tensordot(left, tensor, 1) @ right


@given(SMALL)
def test_bulk_relation_and_recursion(phase):
    a, xs = phase.model().mps(), phase.model().virtual_operators()
    assert_commutators(xs, phase)
    for i in range(len(phase.group.factors)):
        x = xs[i * (phase.rank + 1) :]
        assert proportional(shifted(a, phase.group.factors, i, 1), sandwich(inv(x[0]), a, x[0]))
        for k in range(phase.rank):
            assert proportional(np.tensordot(inv(x[k]), a, 1), sandwich(inv(x[k + 1]), a, x[k + 1]))


@given(SMALL.filter(lambda p: p.group.order <= 9))
@pytest.mark.parametrize("length", [1, 3])
def test_boundary_action(length, phase):
    a, xs = phase.model().mps(), phase.model().virtual_operators()
    for p, x in enumerate(xs):
        i, k = divmod(p, phase.rank + 1)
        acted = [shifted(a, phase.group.factors, i, comb(s + k, k)) for s in range(length)]
        plain, acted = (
            reduce(lambda u, v: np.tensordot(u, v, 1), t) for t in ([a] * length, acted)
        )
        right = [matrix_power(xs[p - n], comb(length + n - 1, n)) for n in range(k + 1)]
        assert proportional(acted, sandwich(inv(x), plain, reduce(np.matmul, right)))


@given(phases(groups(2), 3).filter(lambda p: p.edge_degeneracy <= 40))
def test_the_edge_representation_is_irreducible_and_has_the_cocycle(phase):
    xs, orders, rng = phase.edge_representation(), phase._theta.orders, random.Random(1)
    assert {x.shape for x in xs} == {(phase.edge_degeneracy,) * 2}
    assert_commutators(xs, phase)
    a, b = ([rng.randrange(n) for n in orders] for _ in range(2))
    total = [(x + y) % n for x, y, n in zip(a, b, orders, strict=True)]
    va, vb, both = (reduce(np.matmul, map(matrix_power, xs, c)) for c in (a, b, total))
    assert np.allclose(va @ vb, np.exp(2j * np.pi * float(phase.cocycle(a, b))) * both)


def ground_states(matrix):
    energies, states = np.linalg.eigh(matrix.toarray())
    return states[:, energies < energies[0] + 1e-8]


def assert_symmetric(model, matrix, length):
    assert all(abs(u @ matrix - matrix @ u).max() < 1e-9 for u in model.symmetry_operators(length))


@pytest.mark.parametrize(
    ("name", "length"),
    [
        ("Z2.r1.1", 2),
        ("Z2.r3.1-1", 8),
        ("Z3.r2.1", 3),
        ("Z3.r2.2", 6),
        ("Z4.r1.1", 4),
        ("Z2xZ2.r2.1-1-0-1-0", 4),
        ("Z3xZ3.r1.1-2-1-0", 3),
        ("Z2xZ4.r0.1", 3),
    ],
)
def test_a_ring_has_one_ground_state_and_it_is_the_mps(name, length):
    model = sptdb.model(name)
    matrix = model.hamiltonian(length, "ring")
    assert_symmetric(model, matrix, length)
    [state] = ground_states(matrix).T
    chain = reduce(lambda u, v: np.tensordot(u, v, 1), [model.mps()] * length)
    assert proportional(state, np.trace(chain, axis1=0, axis2=-1).ravel())


@pytest.mark.parametrize(
    ("name", "length", "bare"),
    [
        ("Z2.r1.1", 6, 4),
        ("Z2.r2.1", 9, 16),
        ("Z2.r3.1-0", 8, 16),
        ("Z4.r1.2", 5, 16),
        ("Z4.r1.1", 4, 16),
        ("Z5.r1.2", 4, 25),
        ("Z6.r1.2", 4, 36),
        ("Z2xZ2.r1.1-1-0-0", 5, 16),
        ("Z2xZ4.r0.1", 3, 8),
    ],
)
def test_symmetric_edge_terms_leave_the_protected_states(name, length, bare):
    model = sptdb.model(name)
    matrix = model.hamiltonian(length, edge_terms=True)
    assert_symmetric(model, matrix, length)
    assert ground_states(matrix).shape[1] == model.phase.edge_degeneracy**2
    assert ground_states(model.hamiltonian(length)).shape[1] == bare


@pytest.mark.parametrize(
    ("name", "length", "options"),
    [
        ("Z3.r1.1", 4, {"edge_terms": True}),
        ("Z3.r2.1", 6, {"boundary": "ring"}),
        ("Z3.r1.1", 5, {"boundary": "ring", "flux": [1, 2]}),
        ("Z3.r2.1", 3, {"boundary": "ring", "flux": [1, 0, 1]}),
        ("Z2xZ4.r0.1", 3, {"boundary": "ring", "flux": [1, 1]}),
        ("Z4.r1.3", 4, {}),
        ("Z3xZ3.r0.1", 3, {}),
    ],
)
def test_tenpy_gets_the_same_hamiltonian(name, length, options):
    model = sptdb.model(name)
    theirs = get_numpy_Hamiltonian(model.to_tenpy(length, **options))
    assert np.allclose(theirs, model.hamiltonian(length, **options).toarray())


def test_refusals():
    model = sptdb.model("Z2.r2.1")
    for make in (model.hamiltonian, model.to_tenpy):
        with pytest.raises(sptdb.BadInput, match="at least 5 sites"):
            make(3, "ring")
        with pytest.raises(sptdb.BadInput, match="only a ring takes a flux"):
            make(8, flux=[1, 0, 0])
        with pytest.raises(sptdb.BadInput, match="has 3 entries"):
            make(8, "ring", flux=[1, 0])
        with pytest.raises(sptdb.BadInput, match="no boundary"):
            make(8, "twisted")
    with pytest.raises(sptdb.BadInput, match="limit"):
        model.hamiltonian(10**6)
