"""A unit cell's canonical form, and the spectrum of its untwisted transfer matrix."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import inf, log

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection import transfer
from sptdb.detection.transfer import Canonical, normalised
from sptdb.detection.unit_cells.krylov import Map, leading
from sptdb.errors import BadInput

# Accuracies, not verdicts: each is far below anything that a verdict turns on.
SETTLED = 1e-11  # of a fixed point: a little above the rounding in a sweep
FORGOTTEN = 1e-8  # of a virtual operator: commutators err by its square
_DECAY = 1e-6  # of the second eigenvalue: loose enough to be quick, too tight to pass over a cat
_FIRST_SITES = 32  # of power iteration, which ends an exact model's decay where Arnoldi stumbles


@dataclass(frozen=True, slots=True)
class Sweeps:
    """Square roots of the two half chains' Gram matrices, as QR sweeps build them up."""

    tensors: Sequence[Array]
    left: Array
    right: Array
    change: float = inf  # of the state at the cut, in the last sweep

    @classmethod
    def of(cls, tensors: Sequence[Array]) -> "Sweeps":
        """The start, which is also the end if the tensors are canonical in their Schmidt bases."""
        backwards = transfer.mirrored(tensors)
        return cls(tensors, _first_guess(tensors), _first_guess(backwards))

    def further(self, most: int) -> "Sweeps":
        left, right, change = self.left, self.right, self.change
        backwards = transfer.mirrored(self.tensors)
        for _ in range(most):
            if change <= SETTLED:
                break
            old_left, left = left, transfer.orthonormalised(left, self.tensors)[1]
            old_right, right = right, transfer.orthonormalised(right, backwards)[1]
            if not (left @ right.T).any():
                raise BadInput("the tensors multiply to zero, so they describe no state")
            change = max(_change(old_left, left, right), _change(old_right, right, left))
        return Sweeps(self.tensors, left, right, change)

    def _opened(self) -> tuple[list[Array], Array, Array]:
        """Isometries from the Schmidt basis on, the centre after them, and the Schmidt values."""
        first, values, v = transfer.schmidt_basis(self.left @ self.right.T)
        isometries, after = transfer.orthonormalised(first.conj().T @ self.left, self.tensors)
        return isometries, normalised(after @ self.right.T @ v.conj().T), values

    def similar(self) -> tuple[list[Array], Array]:
        """The same state however few the sweeps, nearly canonical, and its rough Schmidt values."""
        isometries, centre, values = self._opened()
        return [*isometries[:-1], isometries[-1] @ (centre / values)], values

    def closed(self) -> Canonical:
        """A canonical state, which is the given one once the sweeps have settled."""
        isometries, centre, values = self._opened()
        # The basis of the next cell's first bond that matches this one's.
        u, _, w = np.linalg.svd(centre, full_matrices=False)
        cell = transfer.in_schmidt_bases(isometries, u @ w, values)
        return replace(cell, schmidt=[values, *cell.schmidt[1:]])


def _first_guess(tensors: Sequence[Array]) -> Array:
    """For right-canonical tensors the squared Schmidt values are a Markov chain's steady state."""
    identity = np.eye(len(tensors[0]))
    for tensor in tensors:
        rows = tensor.reshape(len(tensor), -1)
        gram = rows @ rows.conj().T
        if not gram[0, 0] or not np.allclose(gram / gram[0, 0], np.eye(len(gram)), atol=_DECAY):
            return identity
    rates = [(abs(tensor) ** 2).sum(axis=1) for tensor in tensors]
    steps = reduce(np.matmul, [rate / rate.sum(axis=1, keepdims=True) for rate in rates])
    # Lazy, so that it has no period. Sums of positive terms keep the small weights accurate.
    return np.diag(np.linalg.matrix_power((identity + steps) / 2, 2**12).mean(axis=0) ** 0.5)


def _change(old: Array, new: Array, other_side: Array) -> float:
    a, b = (normalised(side @ other_side.T) for side in (old, new))
    return float(np.linalg.norm(a.conj().T @ a - b.conj().T @ b))


def hermitian(packed: Array, tensors: Sequence[Array]) -> Array:
    """From one real matrix: its symmetric part is the real part, and the rest the imaginary."""
    symmetric = (packed + packed.T) / 2
    is_complex = any(map(np.iscomplexobj, tensors))
    return np.asarray(symmetric + 1j * (packed - symmetric) if is_complex else symmetric)


def channel(tensors: Sequence[Array]) -> Map:
    """The transfer matrix on packed Hermitian matrices, where it is real."""
    if not any(map(np.iscomplexobj, tensors)):
        return lambda x: transfer.mixed(x, tensors, tensors)

    def apply(packed: Array) -> Array:
        image = transfer.mixed(hermitian(packed, tensors), tensors, tensors)
        return np.asarray(image.real + image.imag)

    return apply


def fixed_point(tensors: Sequence[Array], guess: Array) -> tuple[float, Array] | None:
    """The largest eigenvalue, and its packed eigenvector."""
    if (found := leading(channel(tensors), guess, "LR", SETTLED / 10)) is None:
        return None
    point = normalised(found[1].real)
    return found[0].real, -point if point.trace() < 0 else point


def root(packed: Array, tensors: Sequence[Array]) -> Array:
    """R with R†R the fixed point. Weights lost in its rounding come back in the next sweep."""
    weights, basis = np.linalg.eigh(hermitian(packed, tensors))
    return np.asarray((basis * np.where(weights > SETTLED / 1000, weights, 0) ** 0.5).conj().T)


def deflated(tensors: Sequence[Array], value: float, point: Array) -> Map:
    """The transfer matrix over its largest eigenvalue, with that eigenvector taken out."""
    apply, unit = channel(tensors), normalised(point)

    def rest(x: Array) -> Array:
        image = apply(x) / value
        return np.asarray(image - np.vdot(unit, image) * unit)

    return rest


def decay(rest: Map, size: int, cell: int) -> tuple[float, float]:
    """The correlation length, and the sites that it takes to forget an operator."""
    x = normalised(np.random.default_rng(0).normal(size=(size, size)))
    left = [1.0]
    while left[-1] > FORGOTTEN and len(left) <= max(_FIRST_SITES // cell, 2):
        x = rest(x)
        left.append(float(np.linalg.norm(x)))
    cells = len(left) - 1
    if left[-1] <= SETTLED * left[-2]:
        return 0.0, cells * cell
    if left[-1] <= FORGOTTEN:
        half = cells // 2
        return length((left[-1] / left[half]) ** (1 / (cells - half)), cell), cells * cell
    found = leading(rest, x, "LM", _DECAY)
    sites = length(abs(found[0]), cell) if found else inf
    return sites, cells * cell + sites * log(left[-1] / FORGOTTEN)


def length(ratio: float, cell: int) -> float:
    """The sites over which something falls by e, if it falls by `ratio` over a cell."""
    return 0.0 if ratio <= 0 else cell / -log(ratio) if ratio < 1 else inf
