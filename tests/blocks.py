"""One tensor as several."""

import numpy as np


def split(a, dimensions):
    """Two tensors, with these physical dimensions, whose product is `a`."""
    first, second = dimensions
    u, values, v = np.linalg.svd(a.reshape(len(a) * first, -1), full_matrices=False)
    kept = values > 1e-12
    left, right = u[:, kept] * values[kept], v[kept]
    return [left.reshape(len(a), first, -1), right.reshape(-1, second, a.shape[2])]
