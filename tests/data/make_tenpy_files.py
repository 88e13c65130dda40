"""Save small states with whichever TeNPy is installed, for tenpy_versions.tar.xz."""

from pathlib import Path

import h5py
import tenpy
from tenpy.models.spins import SpinModel
from tenpy.networks.mps import MPS
from tenpy.networks.site import BosonSite, FermionSite, GroupedSite, SpinHalfSite, SpinSite
from tenpy.tools import hdf5_io

FOLDER = Path(tenpy.__version__)


def save(name, data):
    with h5py.File(FOLDER / f"{name}.h5", "w") as file:
        hdf5_io.save_to_hdf5(file, data)


def simulate(name, model, start, algorithm="TwoSiteDMRGEngine", **parameters):
    path = FOLDER / f"{name}.h5"
    tenpy.run_simulation(
        "GroundStateSearch",
        output_filename=str(path),
        overwrite_output=True,
        log_params={"skip_setup": True},
        model_class=model,
        model_params={"L": 2, "bc_MPS": "infinite", **parameters},
        initial_state_params={"method": "lat_product_state", "product_state": start},
        algorithm_class=algorithm,
        algorithm_params={
            "trunc_params": {"chi_max": 8},
            "max_sweeps": 8,
            "N_sweeps_check": 2,
            "max_trunc_err": 1,
        },
    )


FOLDER.mkdir(parents=True, exist_ok=True)
neel = [["up"], ["down"]]
simulate("aklt", "AKLTChain", neel)
simulate("ladder", "SpinModel", [["up", "down"]], lattice="Ladder", Jx=0, Jy=0)
ring = {"L": 6, "bc_MPS": "finite", "bc_x": "periodic", "order": "folded"}
simulate("folded", "SpinModel", neel, lattice="Chain", **ring)
if not tenpy.__version__.startswith("0."):
    simulate("vumps", "AKLTChain", neel, "TwoSiteVUMPSEngine")

ladder = SpinModel({"lattice": "Ladder", "L": 3})
rungs = MPS.from_lat_product_state(ladder.lat, [["up", "down"]])
save("with_lattice", {"psi": rungs, "lattice": ladder.lat})
save("alone", rungs)

spin, half = SpinSite(1, "parity", sort_charge=True), SpinHalfSite("Sz", sort_charge=True)
pair = GroupedSite([spin, half], charges="independent")
products = {
    "spin": (spin, ["-1.0", "0.0", "1.0"]),
    "half": (half, ["up", "down"]),
    "boson": (BosonSite(3, "parity"), ["0", "1", "2", "3"]),
    "pair": (pair, [f"{m}_0 {s}_1" for m in ("-1.0", "0.0", "1.0") for s in ("up", "down")]),
    "fermion": (FermionSite(None), ["empty", "full"]),
}
# Site n is in its standard state n.
states = {k: MPS.from_product_state([s] * len(p), p) for k, (s, p) in products.items()}
save("products", states)
