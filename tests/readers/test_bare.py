"""Vectors in text, arrays in HDF5, and the shortest unit cells."""

import h5py
import numpy as np
import pytest

import sptdb
from sptdb.readers.sources import keys_in, read_source
from sptdb.readers.states import networks
from sptdb.readers.states.told import Told

CHIRAL = sptdb.phase("Z3xZ3.r0.1")  # its mirror image is another phase


@pytest.mark.parametrize(
    "text",
    [
        " (5.0e-01+0.0e+00j)\n (0.0e+00-2.5e-01j)\n",
        "% MATLAB\r\n0.5+0i,-0-0.25i\r\n",
        '"psi"\n"0.5"\n"-0.25i"\n',
        "0.5 + 0.0im\n0.0 - 0.25im\n",
        " ( 5.0D-01, 0.0D+00)\n ( 0.0D+00,-2.5D-01)\n",
    ],
)
def test_a_vector_in_text(tmp_path, text):
    (tmp_path / "psi.txt").write_text(text)
    [tensor] = read_source(tmp_path / "psi.txt", None, dimensions=[2]).tensors
    np.testing.assert_allclose(tensor.ravel(), [1, -0.5j])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.5 0\n0.5 1\n", "2 columns"),
        ("0,5\n0,5\n", "2 columns"),
        ("1\nx\n", "one number"),
        ("0.5\n(0.5)\n", "brackets"),
        ("psi\nNaN\n1\n", "NaN"),
        ('"0,5","0,5"', "one number"),
    ],
)
def test_text_that_is_not_one_vector(tmp_path, text, cause):
    (tmp_path / "psi.txt").write_text(text)
    with pytest.raises(sptdb.BadInput, match=cause):
        read_source(tmp_path / "psi.txt", None, dimensions=[2])


def test_bare_arrays_in_hdf5(tmp_path):
    with h5py.File(path := tmp_path / "runs.h5", "w") as file:
        for n in (1, 2):
            file[f"run{n}/A/0"] = file[f"run{n}/A/1"] = sptdb.model(f"Z3.r1.{n}").mps()
        file["vector"], file["energy"] = np.ones(3**8), -1.0
    found = {key: sptdb.identify(path, "Z3", 1, key=key).label for key in keys_in(path)}
    assert found == {"run1/A": (1,), "run2/A": (2,), "vector": (0,)}


@pytest.mark.parametrize(
    ("labels", "directions"),
    [(["lpr"], 2), (["bpb"], 2), (["apb", "bqa"], 2), (["lpb", "bqr"], 1)],
)
def test_a_short_unit_cell_with_labels(labels, directions):
    arrays, physical = [CHIRAL.model().mps()] * len(labels), [own[1] for own in labels]
    state = networks.state_of(arrays, labels, physical, Told())
    readings = [state, *state.others]
    assert not state.finite
    found = [sptdb.identify(each.tensors, "Z3xZ3", 0).phase for each in readings]
    assert found == [CHIRAL, -CHIRAL][:directions]


def test_a_ring_of_two_from_quimb():
    tn = pytest.importorskip("quimb.tensor")
    psi = tn.MatrixProductState([CHIRAL.model().mps()] * 2, shape="lpr")
    with pytest.raises(sptdb.CannotTell, match="axes='lpr' gives"):
        sptdb.identify(psi, "Z3xZ3", 0)
    assert sptdb.identify(psi, "Z3xZ3", 0, axes="lpr").phase == CHIRAL
    psi = tn.MatrixProductState([sptdb.model("Z3.r1.1").mps()], shape="lpr")
    assert sptdb.identify(psi, "Z3", 1, finite=False).phase_id == "Z3.r1.1"


@pytest.mark.filterwarnings("ignore")
def test_tenpys_groups_are_blocks_and_an_unfinished_run_is_refused():
    tenpy = pytest.importorskip("tenpy")
    site = tenpy.SpinHalfSite("Sz")
    psi = tenpy.MPS.from_singlets(site, 2, [(1, 2)], bc="infinite", unit_cell_width=2)
    psi.group_sites(2)
    assert sptdb.identify(psi, "Z2xZ2", 0).phase_id == "Z2xZ2.r0.1"
    run = {"psi": psi, "simulation_parameters": {}, "finished_run": False}
    with pytest.raises(sptdb.CannotTell, match="had not finished"):
        sptdb.identify(run, "Z2xZ2", 0, assume_gapped=True)
    assert sptdb.identify(run, "Z2xZ2", 0, as_saved=True).phase_id == "Z2xZ2.r0.1"
