"""Ground states that TeNPy finds for its own models."""

from fractions import Fraction

import h5py
import numpy as np
import pytest
import tenpy
from tenpy.models.clock import ClockChain

import sptdb

pytestmark = pytest.mark.filterwarnings("ignore")


def simulate(folder, model, length, chi, start, **couplings):
    """The MPS, and the file that the simulation saved."""
    path = folder / "results.h5"
    results = tenpy.run_simulation(
        simulation_class="GroundStateSearch",
        output_filename=str(path),
        save_resume_data=(length or 2) < 40,  # a long chain takes seconds to write it
        log_params={"skip_setup": True},
        model_class=model,
        model_params={"L": length or 2, "bc_MPS": "finite" if length else "infinite", **couplings},
        initial_state_params={"method": "lat_product_state", "product_state": start},
        algorithm_params={
            "trunc_params": {"chi_max": chi, "svd_min": 1e-9},
            "max_sweeps": 1 if length else 30,
            "max_trunc_err": 1,
            # These gapped chains need no mixer and few Lanczos steps, which saves most of the time.
            "mixer": False,
            "combine": True,
            "diag_method": "lanczos",
            "lanczos_params": {"N_max": 6},
            **({} if length else {"update_env": 0}),
        },
    )
    return results["psi"], path


@pytest.mark.parametrize(
    ("length", "chi", "conserve", "anisotropy", "label"),
    [
        (None, 20, "Sz", 0, 1),
        (None, 20, "parity", 0, 1),
        (None, 17, None, 0, 1),
        (40, 24, None, 0, 1),
        (100, 24, "Sz", 0, 1),
        (None, 16, "Sz", 2, 0),
        (40, 16, "parity", 2, 0),
    ],
)
def test_the_spin_1_chain(cli, tmp_path, length, chi, conserve, anisotropy, label):
    neel = [["up"], ["down"]]
    psi, path = simulate(
        tmp_path, "SpinChain", length, chi, neel, S=1, conserve=conserve, D=anisotropy
    )
    found = sptdb.identify(psi, "Z2xZ2", 0)
    assert found.label == (label,)
    # The large-D phase is that of S^z = 0 on every site, which a half turn about x negates.
    assert found.charge_per_site == (None if length else (0, 0) if label else (1 / 2, 0))
    assert cli("identify", path, "--group", "Z2xZ2", "--rank", 0).startswith(f"Z2xZ2.r0.{label}")


class TurnedClockChain(ClockChain):
    """Its field favours Z = ω^charge."""

    def init_terms(self, model_params):
        field = 3 * np.exp(-2j * np.pi * model_params.get("charge", 0) / 3)
        self.add_onsite(-field, 0, "Z", plus_hc=True)
        self.add_coupling(-1, 0, "X", 0, "Xhc", 1, plus_hc=True)


@pytest.mark.parametrize(("charge", "conserve"), [(0, "None"), (1, "Z"), (2, "None")])
def test_a_clock_chain_in_a_field(tmp_path, charge, conserve):
    start = [[str(charge if conserve == "Z" else 0)]]
    couplings = {"q": 3, "charge": charge, "conserve": conserve}
    _, path = simulate(tmp_path, "TurnedClockChain", None, 6, start, **couplings)
    found = sptdb.identify(path, "Z3", 0, onsite=None if conserve == "Z" else "clock")
    assert found.bond_dimension > 1
    assert found.charge_per_site == (Fraction(charge, 3),)


def test_the_singlet_of_the_spin_1_chain(cli, tmp_path):
    """S^z = 0 everywhere has the singlet's symmetry, so the two ends come out entangled."""
    psi, path = simulate(tmp_path, "SpinChain", 40, 64, [["0.0"]], S=1, conserve="Sz")
    assert sorted(psi.get_SL(20))[-4] > 0.3
    # Its entropy is then no more level than a gapless chain's can be.
    with pytest.raises(sptdb.CannotTell, match="too short to show its gap") as refused:
        sptdb.identify(psi, "Z2xZ2", 0)
    assert refused.value.evidence["id_if_gapped"] == "Z2xZ2.r0.1"
    flags = ["--group", "Z2xZ2", "--rank", 0, "--assume-gapped"]
    assert cli("identify", path, *flags).startswith("Z2xZ2.r0.1")


@pytest.mark.parametrize("length", [None, 40])
@pytest.mark.parametrize("conserve", ["parity", None])
@pytest.mark.parametrize("field", [0.3, 0.8])
def test_the_ordered_ising_chain_is_refused(cli, tmp_path, length, conserve, field):
    psi, path = simulate(tmp_path, "TFIChain", length, 12, [["up"]], g=field, conserve=conserve)
    assert psi.correlation_function("Sigmax", "Sigmax", [10], [30]).item() > 0.5
    for onsite in ([], ["--onsite", "spin-z"]):
        message = cli("identify", path, "--group", "Z2", "--rank", 0, *onsite, status=3)
        assert "cat state" in message or "breaks the symmetry" in message


def test_the_file_is_only_data(cli, tmp_path):
    psi, path = simulate(tmp_path, "TFIChain", 24, 8, [["up"]], g=3, conserve="parity")
    psi.convert_form(["A"] * 9 + ["Th"] + ["B"] * 5 + ["G"] * 4 + ["A"] * 5)
    assert sptdb.identify(psi, "Z2", 0).onsite.startswith("the charges that TeNPy conserves, as")
    with h5py.File(path, "r+") as file:
        file["psi"].attrs["module"] = "a_module_that_must_not_be_imported"
    assert cli("identify", path, "--group", "Z2", "--rank", 0).startswith("Z2.r0.0")
    with h5py.File(path, "r+") as file:
        del file["psi/tensors/3/blocks"]
    assert "site 3" in cli("identify", path, "--group", "Z2", "--rank", 0, status=2)
