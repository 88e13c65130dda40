"""Making a model, and identifying a state."""

import tempfile
import time
import warnings
from collections.abc import Callable
from itertools import product
from pathlib import Path

import numpy as np
from measure import SPTDB, median_seconds, time_and_memory

import sptdb
from sptdb.detection.rounding import prepared

PHASE = sptdb.phase("Z4.r2.1")


def model() -> None:
    label = ",".join("1" for _ in sptdb.classify("Z2xZ4xZ8", 8).generators)
    seconds = median_seconds(SPTDB, "model", "Z2xZ4xZ8", "--rank", "8", "--label", label)
    print(f"model of Z2xZ4xZ8 at r = 8, with edge operators: {seconds:.2f} s")


def gauge() -> None:
    rng = np.random.default_rng(0)
    label = ",".join(str(rng.integers(2)) for _ in sptdb.classify("Z2^10", 8).generators)
    seconds = median_seconds(SPTDB, "gauge", "Z2^10", "--rank", "8", "--label", label)
    print(f"gauge of a phase of Z2^10 at r = 8, with its model: {seconds:.2f} s")


def whole_symmetry() -> None:
    for term in ("Z[-16] X[0] Z[16]", "Z[-16] Z[-5] Z[-2] X[0] Z[2] Z[5] Z[16]"):
        if len(sptdb.identify(term, "Z2").full.phase.symmetry.orders) != 32:
            raise SystemExit(f"{term} got a wrong symmetry")
        seconds = median_seconds(SPTDB, "identify", term, "--group", "Z2")
        print(f"identify of {term} over Z2, with its whole symmetry: {seconds:.2f} s")


def _state(bond: int) -> np.ndarray:
    """The model's state under a random symmetric matrix product operator, in a random gauge.

    It has no light Schmidt values, so it may not show its gap.
    """
    rng, exact = np.random.default_rng(0), PHASE.model().mps()
    fourier, extra = np.fft.fft(np.eye(4)) / 2, bond // len(exact)
    diagonal = rng.normal(size=(extra, 4, extra, 2)) @ [1, 1j]  # ξ is 1 to 4 sites at any size
    dressed = np.einsum("anb,cnd->acnbd", fourier @ exact, diagonal).reshape(bond, 4, bond)
    gauge = rng.normal(size=(bond, bond))
    return np.tensordot(gauge, fourier.conj().T @ dressed, 1) @ np.linalg.inv(gauge)


def identify() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "state.npz"))
        np.savez(path, A0=_state(128))
        seconds, megabytes = time_and_memory(
            SPTDB, "identify", path, "--group", "Z4", "--rank", "2", "--assume-gapped"
        )
        print(f"sptdb identify, D = 128, d = 4, r = 2: {seconds:.1f} s, {megabytes:.0f} MB")
    times = []
    for bond in (64, 128, 256, 512):
        tensor, start = _state(bond), time.process_time()
        if sptdb.identify(tensor, "Z4", 2, assume_gapped=True).phase != PHASE:
            raise SystemExit(f"the state with D = {bond} got a wrong label")
        times.append(time.process_time() - start)
        growth = f", as D^{np.log2(times[-1] / times[-2]):.1f}" if len(times) > 1 else ""
        print(f"D = {bond}: {times[-1]:.2f} s{growth}")
    _beside_tenpy()


def _haldane(bond: int, length: float, is_complex: bool) -> np.ndarray:
    """AKLT in the basis x, y, z, times a random tensor so near 1 that ξ is about `length`."""
    rng, extra = np.random.default_rng(0), bond // 2
    paulis = np.array([[[0, 1], [1, 0]], [[0, -1], [1, 0]], [[1, 0], [0, -1]]])
    jumps = rng.normal(size=(3, extra, extra, 2)) @ ([1, 1j] if is_complex else [1, 0])
    jumps -= jumps.mean(axis=0)
    # Rates that fall along the bond give a falling entanglement spectrum, as a ground state has.
    jumps *= np.exp(-abs(np.subtract.outer(*[np.arange(extra)] * 2)) / 8)
    jumps *= 1 + np.triu(np.ones((extra, extra)), 1) / 2

    def tensor(step: float) -> np.ndarray:
        pairs = zip(paulis, jumps, strict=True)
        return np.stack([np.kron(p, np.eye(extra) + step * jump) for p, jump in pairs], axis=1)

    step = 0.2
    for _ in range(3):  # ξ goes as 1/step²
        step *= (prepared([tensor(step)], False).correlation_length / length) ** 0.5
    return tensor(step)


def _cpu_seconds(call: Callable[..., object], *arguments: object) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        call(*arguments)
        times.append(time.process_time() - start)
    return min(times)


def _beside_tenpy() -> None:
    """All of `identify`, against TeNPy's two twisted eigenvectors and its correlation length."""
    from tenpy.linalg.charges import LegCharge
    from tenpy.networks.mps import MPS, TransferMatrix
    from tenpy.networks.site import Site

    warnings.filterwarnings("ignore", module="tenpy")
    turns = {"Rx": np.diag([1.0, -1, -1]), "Rz": np.diag([-1.0, -1, 1])}
    site = Site(LegCharge.from_trivial(3), **turns)

    def ours(tensor: np.ndarray) -> None:
        found = sptdb.identify(tensor, "Z2xZ2", 0, onsite=list(turns.values()), assume_gapped=True)
        if found.label != (1,):
            raise SystemExit("the state got a wrong label")

    def canonical(tensor: np.ndarray) -> MPS:
        stored = [tensor.transpose(1, 0, 2)]
        psi = MPS.from_Bflat([site], stored, bc="infinite", form=None, unit_cell_width=1)
        psi.canonical_form()
        return psi

    def theirs(psi: MPS) -> float:
        for name in turns:
            turned = psi.copy()
            turned.apply_local_op(0, name, unitary=True)
            TransferMatrix(psi, turned).eigenvectors()
        return float(psi.correlation_length2())

    for is_complex, bond, length in product((False, True), (64, 128), (10, 150)):
        tensor = _haldane(bond, length, is_complex)
        psi = canonical(tensor)
        gauge = np.random.default_rng(1).normal(size=(bond, bond))
        scrambled = np.tensordot(gauge, tensor, 1) @ np.linalg.inv(gauge)
        own, peer = _cpu_seconds(ours, psi.get_B(0).to_ndarray()), _cpu_seconds(theirs, psi)
        print(
            f"{'complex' if is_complex else 'real'}, D = {max(psi.chi)}, ξ = {theirs(psi):.0f}: "
            f"{own:.2f} s, TeNPy {peer:.2f} s; in a random gauge "
            f"{_cpu_seconds(ours, scrambled):.2f} s, "
            f"TeNPy {peer + _cpu_seconds(canonical, scrambled):.2f} s"
        )
