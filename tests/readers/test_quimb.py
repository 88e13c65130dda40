"""Against quimb itself, where it is installed: with its compiler it is too large to require."""

import numpy as np
import pytest

import sptdb
import states
from sptdb.readers.sources import read_source

qtn = pytest.importorskip("quimb.tensor")


def overlap(state, vector):
    ours = state.tensors[0]
    for tensor in state.tensors[1:]:
        ours = np.tensordot(ours, tensor, 1)
    return abs(np.vdot(ours, vector)) / np.linalg.norm(ours) / np.linalg.norm(vector)


@pytest.mark.parametrize("length", [2, 3, 6])
@pytest.mark.parametrize("cyclic", [False, True])
def test_any_order_and_names_of_indices(length, cyclic):
    rng = np.random.default_rng(0)
    options = {"site_ind_id": "s{}", "site_tag_id": "T{}", "normalize": False}
    psi = qtn.MPS_rand_state(length, 3, 2, cyclic=cyclic, dtype=complex, seed=1, **options)
    for tensor in psi:
        tensor.transpose_(*map(str, rng.permutation(tensor.inds)))
    state = read_source(psi, None)
    assert state.finite
    assert overlap(state, psi.to_dense()) == pytest.approx(1)


def test_dense_states():
    psi = qtn.MPS_rand_state(6, 3, dtype=complex, seed=1)
    ket = psi.to_dense()
    for source in (ket, qtn.Dense1D(ket)):
        assert overlap(read_source(source, None, None, [2]), ket) == pytest.approx(1)


@pytest.mark.filterwarnings("ignore:the whole entanglement")  # a cut ring has two edges
def test_phases():
    a = sptdb.model("Z3xZ3.r0.1").mps()
    ring = qtn.MatrixProductState([a] * 12, shape="lpr")
    first, *bulk, last = states.open_chain(np.random.default_rng(0), a, 12)
    chain = qtn.MatrixProductState([first[0], *bulk, last[..., 0]], shape="lpr")
    for psi, finite in ((chain, None), (ring, None), (ring, False)):
        assert sptdb.identify(psi, "Z3xZ3", 0, finite=finite).phase_id == "Z3xZ3.r0.1"
    with pytest.raises(sptdb.BadInput, match="quimb says that this MPS is finite"):
        read_source(chain, False)


def test_what_is_no_mps():
    psi = qtn.MPS_rand_state(6, 2, seed=1)
    for source, cause in (
        (qtn.MPO_ham_heis(6), "MatrixProductOperator is not a state"),
        (qtn.PEPS.rand(2, 2, 2), "PEPS is not a state"),
        (psi[0], "Tensor is not a state"),
        (psi.gate(np.eye(2), 2, contract=False), "7 tensors for 6 sites"),
    ):
        with pytest.raises(sptdb.BadInput, match=cause):
            read_source(source, None)


@pytest.mark.parametrize(("fermionic", "cause"), [(False, "block-sparse"), (True, "fermions")])
def test_symmetric_backends(fermionic, cause):
    symmray = pytest.importorskip("symmray")
    psi = symmray.MPS_abelian_rand("Z2", 4, 2, fermionic=fermionic, seed=0)
    with pytest.raises(sptdb.SptdbError, match=cause):
        read_source(psi, None)
