"""Cluster, dipole and dimerised chains by DMRG, named from the object and from its file."""

import numpy as np
import pytest
from tenpy.algorithms.dmrg import TwoSiteDMRGEngine
from tenpy.models.lattice import Lattice
from tenpy.models.model import CouplingModel, MPOModel
from tenpy.networks.mps import MPS
from tenpy.networks.site import ClockSite, SpinHalfSite, set_common_charges
from tenpy.tools import hdf5_io

import sptdb

pytestmark = [
    pytest.mark.filterwarnings("ignore"),
    pytest.mark.parametrize("finite", [True, False], ids=["finite", "infinite"]),
    pytest.mark.parametrize("conserve", [True, False], ids=["charges", "plain"]),
]

# A term's letters, each with its step along the chain and its place in the unit cell.
DIPOLE = [[("Z", -1, 0), ("Zhc X Zhc", 0, 0), ("Z", 1, 0)]]  # label N − 1
CLUSTER = [  # Γ_12 = (1 − t)/t, which is label 1
    [("Z", -1, 1), ("X", 0, 0), ("Zhc", 0, 1)],
    [("Zhc", 0, 0), ("X", 0, 1), ("Z", 1, 0)],
]
# Our X and Z among ClockSite's operators. Its X shifts down, and the charge that it conserves is Z.
PLAIN = {"X": "Xhc", "Z": "Z", "Zhc": "Zhc"}
WITH_CHARGES = {"X": "Z", "Z": "X", "Zhc": "Xhc"}
FIELD = 0.1  # takes a chain off its fixed point


def ground_state(cell, length, finite, terms, start, chi):
    bc, bc_mps = ("open", "finite") if finite else ("periodic", "infinite")
    lattice = Lattice([length], cell, bc=bc, bc_MPS=bc_mps)
    couplings = CouplingModel(lattice)
    for strength, term in terms:
        if len(term) == 1:
            couplings.add_onsite(strength, term[0][2], term[0][0], plus_hc=True)
        else:
            couplings.add_multi_coupling(strength, term, plus_hc=True)
    psi = MPS.from_lat_product_state(lattice, [start])
    options = {
        "trunc_params": {"chi_max": chi, "svd_min": 1e-7},
        "mixer": True,
        "mixer_params": {"amplitude": 1e-3, "disable_after": 2 if finite else 4},
        "max_sweeps": 3 if finite else 11,
        "N_sweeps_check": 1 if finite else 4,
        "max_trunc_err": 1,
        "diag_method": "lanczos",
        "lanczos_params": {"N_max": 6},
    }
    TwoSiteDMRGEngine(psi, MPOModel(lattice, couplings.calc_H_MPO()), options).run()
    return psi


def clock_chain(n, stabilizers, length, finite, conserve, chi):
    cell = [ClockSite(n, "Z" if conserve else None) for _ in stabilizers]
    set_common_charges(cell, "independent")
    names = WITH_CHARGES if conserve else PLAIN
    terms = [
        (-1, [(" ".join(names[a] for a in word.split()), x, u) for word, x, u in stabilizer])
        for stabilizer in stabilizers
    ]
    terms += [(-FIELD, [(names["X"], 0, u)]) for u in range(len(cell))]
    neutral = "0" if conserve else np.ones(n) / np.sqrt(n)
    return ground_state(cell, length, finite, terms, [neutral] * len(cell), chi)


@pytest.fixture
def names(cli, tmp_path):
    def check(psi, phase_id):
        group, rank, _ = phase_id.split(".")
        assert sptdb.identify(psi, group, int(rank[1:])).phase_id == phase_id
        hdf5_io.save({"psi": psi}, path := str(tmp_path / "psi.h5"))
        assert cli("identify", path, "--group", group, "--rank", rank[1:]).startswith(phase_id)

    return check


def test_the_z3_dipole_chain(names, finite, conserve):
    names(clock_chain(3, DIPOLE, 18 if finite else 3, finite, conserve, 9), "Z3.r1.2")


@pytest.mark.parametrize("n", [2, 3])
def test_the_cluster_chains(names, n, finite, conserve):
    psi = clock_chain(n, CLUSTER, 10 if finite else 2, finite, conserve, n * n)
    names(psi, f"Z{n}xZ{n}.r0.1")


@pytest.mark.parametrize(("within", "between", "label"), [(1, 0.3, 0), (0.3, 1, 1)])
def test_both_dimerisations_of_the_spin_half_chain(names, within, between, label, finite, conserve):
    terms = [
        (coupling / 2, [(a, 0, u), (b, u, 1 - u)])
        for u, coupling in enumerate([within, between])
        for a, b in [("Sp", "Sm"), ("Sz", "Sz")]
    ]
    cell = [SpinHalfSite("Sz" if conserve else None)] * 2
    psi = ground_state(cell, 10 if finite else 1, finite, terms, ["up", "down"], 8)
    names(psi, f"Z2xZ2.r0.{label}")
