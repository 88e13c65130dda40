"""Drive the Z4 and Z2 dipole chains through their transitions with iDMRG, and sweep the states.

H = −Σ (stabilizer + h.c.) − h Σ (X + h.c.). The gates that make the chain's ground state from
a product state swap the two sums' roles, so the phases lie either side of h = 1.
Each field is run at two bond dimensions, which are judged together as a series.

Needs the tenpy extra. Run: python docs/examples/dmrg.py dmrg.png
"""

import logging
import sys
import warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from tenpy.algorithms import dmrg
from tenpy.networks.mps import MPS

import sptdb

# The two bond dimensions of each point, and the fields.
RUNS = {
    "Z4.r1.1": ((16, 28), [0.0, 0.4, 0.8, 1.0, 1.25, 2.0]),
    "Z2.r1.1": ((8, 16), [0.0, 0.5, 0.8, 0.97, 1.0, 1.03, 1.25, 2.0]),
}


def ground_state(phase: sptdb.Phase, field: float, bond: int) -> MPS:
    model = phase.model().to_tenpy(2, "infinite")
    model.add_onsite(-field, 0, "X", plus_hc=True)  # X commutes with every moment
    model.init_H_from_terms()
    start = (
        np.ones((2, phase.group.order)) / phase.group.order**0.5
    )  # the ground state at large field
    psi = MPS.from_product_state(
        model.lat.mps_sites(), list(start), bc="infinite", dtype=complex, unit_cell_width=2
    )
    options = {
        "trunc_params": {"chi_max": bond, "svd_min": 1e-7},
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


def draw(phase: sptdb.Phase, labels: Axes, entropy: Axes, spectrum: Axes) -> None:
    bonds, fields = RUNS[str(phase)]
    states = {f"h{h}_chi{bond}": ground_state(phase, h, bond) for h in fields for bond in bonds}
    table = sptdb.sweep(states, phase.group, phase.rank, series="chi")
    smaller, larger = table[0::2], table[1::2]
    for bond, rows, marker in zip(bonds, (smaller, larger), "x.", strict=True):
        entropy.plot(fields, rows.entropy, marker, label=rf"$\chi$ = {bond}")
    # Each field stands for the stretch to halfway to its neighbours.
    edges = [fields[0], *np.convolve(fields, [0.5, 0.5], "valid"), fields[-1]]
    for n, (field, row) in enumerate(zip(fields, larger.itertuples(), strict=True)):
        if row.reason:
            print(f"h = {field:.2f}  refused: {row.reason}  entropy gain {row.entropy_gain:.2f}")
            for axes in (labels, entropy, spectrum):
                axes.axvspan(edges[n], edges[n + 1], color="C3", alpha=0.15, linewidth=0)
            labels.text(field, 2.5, "refused" * (field == 1), ha="center", color="C3")
        else:
            print(f"h = {field:.2f}  {row.phase_id}  residual {row.residual:.0e}")
            labels.plot(field, row.label[0], "o", color="C0")
        psi = states[row.source]
        levels = -2 * np.log(np.sort(psi.get_SL(0))[::-1][:16])
        # Side by side in fours, so that a degenerate level shows as a row.
        spectrum.plot(
            field + 0.022 * (np.arange(len(levels)) % 4 - 1.5),
            levels,
            ".",
            markersize=3,
            color="C0",
        )
    labels.set(ylabel="label", yticks=range(4), ylim=(-0.4, 3.4), title=f"{phase} in a field")
    entropy.set(ylabel="entropy")
    entropy.legend(frameon=False)
    spectrum.set(xlabel="field $h$", ylabel=r"entanglement energy $-\ln\lambda^2$", ylim=(-0.5, 14))


def main(output: str) -> None:
    logging.disable(logging.WARNING)
    warnings.filterwarnings("ignore", module="tenpy")
    figure = Figure(figsize=(9, 6.4), layout="constrained")
    columns = figure.subplots(3, 2, sharex=True, height_ratios=[1, 1.2, 2.4]).T
    for name, axes in zip(RUNS, columns, strict=True):
        draw(sptdb.phase(name), *axes)
    figure.savefig(output, dpi=130)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "dmrg.png")
