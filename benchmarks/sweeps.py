"""Identifying a folder of states."""

import csv
import tempfile
from pathlib import Path

import numpy as np
from measure import SPTDB, cost

import sptdb


def _state(phase: sptdb.Phase, rng: np.random.Generator, bond: int) -> np.ndarray:
    """The model's state under a random operator that is diagonal in X, in a random gauge."""
    exact, fourier = phase.model().mps(), np.fft.fft(np.eye(4)) / 2
    extra = bond // len(exact)
    diagonal = rng.normal(size=(extra, 4, extra, 2)) @ [1, 1j]
    dressed = np.einsum("anb,cnd->acnbd", fourier @ exact, diagonal).reshape(bond, 4, bond)
    gauge = rng.normal(size=(bond, bond))
    return np.tensordot(gauge, fourier.conj().T @ dressed, 1) @ np.linalg.inv(gauge)


def sweep() -> None:
    rng = np.random.default_rng(0)
    phases = [sptdb.phase("Z4", 1, [1 + n % 3]) for n in range(100)]
    with tempfile.TemporaryDirectory() as folder:
        (runs := Path(folder, "runs")).mkdir()
        for n, phase in enumerate(phases):
            np.savez(runs / f"run{n}.npz", A0=_state(phase, rng, 16))
        table = Path(folder, "sweep.csv")
        for jobs in ("2", "1"):
            flags = ("--group", "Z4", "--rank", "1", "--jobs", jobs, "--output", str(table))
            spent = cost(SPTDB, "identify", str(runs), *flags)
            rows = zip(csv.DictReader(table.read_text().splitlines()), phases, strict=True)
            # These states have no light Schmidt values, so they show no gap: each is measured
            # in full, and then refused.
            if any(row["id_if_gapped"] != phase.phase_id for row, phase in rows):
                raise SystemExit("a state got no label, or a wrong one")
            print(f"100 states at D = 16, d = 4, r = 1, --jobs {jobs}: {spent}")
