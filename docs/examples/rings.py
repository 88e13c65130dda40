"""Tell the phase of the Z3 dipole chain in a field without an edge: by flux, and by string order.

H = −Σ (stabilizer + h.c.) − h Σ (X + h.c.) is in the phase Z3.r1.1 below h = 1, and trivial above.

Needs the tenpy extra. Run: python docs/examples/rings.py rings.png
"""

import logging
import sys
import warnings

import numpy as np
from matplotlib.figure import Figure
from scipy.sparse.linalg import eigsh
from tenpy.algorithms import dmrg
from tenpy.networks.mps import MPS

import sptdb

PHASE = sptdb.phase("Z3.r1.1")
TRIVIAL = 0 * PHASE
MONOPOLE, DIPOLE = [1, 0], [0, 1]
RING = 7  # sites: not a multiple of 3, so the ring keeps the monopole alone
STRING = 30  # sites
FIELDS = [0.0, 0.5, 0.7, 0.85, 1.15, 1.4, 2.0]


def ring_charge(field: float, flux: list[int] | None) -> complex:
    """The ground state's eigenvalue under the monopole symmetry, by exact diagonalisation."""
    chain = PHASE.model().hamiltonian(RING, "ring", flux=flux)
    # The trivial phase's model is −Σ (X + h.c.). Its terms have one site, so no flux changes them.
    hamiltonian = chain + field * TRIVIAL.model().hamiltonian(RING, "ring")
    start = np.random.default_rng(0).normal(size=hamiltonian.shape[0])
    state = eigsh(hamiltonian, k=1, which="SA", v0=start)[1][:, 0]
    [monopole] = PHASE.model().symmetry_operators(RING, "ring")
    return np.vdot(state, monopole @ state)


def bound_charge(field: float) -> float:
    """In turns, what a dipole flux adds to the charge."""
    turns = np.angle(ring_charge(field, DIPOLE) / ring_charge(field, None)) / (2 * np.pi)
    return round(turns, 6) % 1


def ground_state(field: float) -> MPS:
    """Of the infinite chain, by DMRG."""
    model = PHASE.model().to_tenpy(2, "infinite")
    model.add_onsite(-field, 0, "X", plus_hc=True)
    model.init_H_from_terms()
    start = np.ones((2, 3)) / np.sqrt(3)
    psi = MPS.from_product_state(
        model.lat.mps_sites(), list(start), bc="infinite", dtype=complex, unit_cell_width=2
    )
    options = {
        "trunc_params": {"chi_max": 15, "svd_min": 1e-7},
        "mixer": True,
        "mixer_params": {"amplitude": 1e-2, "disable_after": 4},
        "N_sweeps_check": 2,
        "max_sweeps": 16,
        "max_E_err": 1e-7,
        "max_S_err": 1e-3,
        "max_trunc_err": 1e-2,
    }
    dmrg.run(psi, model, options)
    return psi


def string_order(psi: MPS, phase: sptdb.Phase) -> float:
    """The size in the state of that phase's monopole string."""
    factor, term = phase.model().string_order(MONOPOLE, 2, STRING + 1).to_tenpy()
    return abs(factor * psi.expectation_value_term(term))


def main(output: str) -> None:
    logging.disable(logging.WARNING)
    warnings.filterwarnings("ignore", module="tenpy")
    rows = []
    print("   h  charge  string  bare string")
    for field in FIELDS:
        psi = ground_state(field)
        rows.append((bound_charge(field), string_order(psi, PHASE), string_order(psi, TRIVIAL)))
        print("{:.2f}  {:6.3f}  {:6.2f}  {:11.2f}".format(field, *rows[-1]))
    charges, own, bare = zip(*rows, strict=True)

    figure = Figure(figsize=(5.6, 5), layout="constrained")
    flux, strings = figure.subplots(2, sharex=True, height_ratios=[1, 1.5])
    predicted = float(PHASE.response(RING).response[1, 0])
    flux.plot([0, 1, np.nan, 1, 2], [predicted] * 2 + [np.nan, 0, 0], color="0.7", label="from θ")
    flux.plot(FIELDS, charges, "o", label=f"exact diagonalisation, $L$ = {RING}")
    flux.set(title=f"{PHASE} in a field", ylabel="charge bound to a\ndipole flux, in turns")
    flux.set_yticks([0, 1 / 3, 2 / 3], ["0", "1/3", "2/3"])
    flux.set_ylim(-0.1, 0.8)
    flux.legend(loc="center left")
    strings.plot(FIELDS, own, "o", label=f"string of {PHASE}")
    strings.plot(FIELDS, bare, "s", color="C1", label="bare string, $X \\cdots X$")
    strings.set(xlabel="field $h$", ylabel=f"string order over\n{STRING} sites, by DMRG")
    strings.legend(loc="center left")
    figure.savefig(output, dpi=130)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "rings.png")
