"""The leading eigenvector of a map on matrices, which is only ever applied."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from sptdb.algebra.elimination import Array

Map = Callable[[Array], Array]
BASIS = 20  # ARPACK's own number of Krylov vectors


def leading(
    apply: Map, start: Array, which: Literal["LM", "LR"], tolerance: float, restarts: int = 300
) -> tuple[complex, Array] | None:
    """The eigenpair of largest modulus or real part, or None if it does not converge.

    The arithmetic is real if `start` is, and the map must then be real too.
    """

    def flat(vector: Array) -> Array:
        return apply(vector.reshape(start.shape)).ravel()

    if start.size <= BASIS:
        units = np.eye(start.size, dtype=start.dtype)
        values, vectors = np.linalg.eig(np.transpose([flat(unit) for unit in units]))
    else:
        # Not at the top: a build identifies only the AKLT state, and scipy costs each worker 40 MB.
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

        operator = LinearOperator((start.size,) * 2, flat, dtype=start.dtype)
        try:
            values, vectors = eigs(
                operator, 1, which=which, v0=start.ravel(), tol=tolerance, maxiter=restarts
            )
        except ArpackError:
            return None
    best = np.argmax(abs(values) if which == "LM" else values.real)
    vector = vectors[:, best].reshape(start.shape)
    return complex(values[best]), vector if vector.imag.any() else vector.real
