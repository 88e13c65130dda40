"""Many elements, or many small matrices, at once."""

import numpy as np

from sptdb.algebra.elimination import Array, exact_dtype
from sptdb.algebra.groups import Orders
from sptdb.algebra.integers import factorise

_BATCH_ENTRIES = 1 << 19  # matrix entries per batch: small enough to stay in the cache
_BINARY_BATCH = 1 << 10  # matrices


def span_exponents(matrices: Array, prime: int, exponent: int) -> Array:
    """log_p of the size of each matrix's row space modulo p^exponent.

    `matrices[row, column, which]` holds reduced entries. The batch is the last axis, and no step
    branches, so that every operation runs over contiguous memory.

    >>> span_exponents(np.array([[[2, 1], [1, 0]]]), 2, 2).tolist()
    [2, 2]
    """
    modulus = prime**exponent
    n_rows, n_columns, count = matrices.shape
    dtype = exact_dtype(max(2 * modulus**2, (exponent + 1) * n_rows))
    work = matrices.astype(dtype)
    powers = np.array([prime**k for k in range(exponent + 1)], dtype=dtype)
    row_numbers = np.arange(n_rows, dtype=exact_dtype((exponent + 1) * n_rows))[:, None]
    batch = np.arange(count)
    total = np.zeros(count, dtype=np.int64)
    for _ in range(n_columns):
        column, work = work[:, 0], work[:, 1:]
        # The pivot is the entry with the fewest factors of p; a key's remainder is its row.
        keys = np.repeat(row_numbers, count, axis=1)
        for power in powers[1:]:
            keys += (column // power * power == column) * keys.dtype.type(n_rows)
        valuation, row = np.divmod(keys.min(axis=0), n_rows)
        total += exponent - valuation
        multiples = column // powers[valuation] if exponent > 1 else column.copy()
        unit = multiples[row, batch] + (valuation == exponent)
        # The pivot row is not dropped: the multiple of it that clears this column stays.
        multiples[row, batch] -= np.where(valuation < exponent, powers[exponent - valuation], 0)
        pivot_row = np.ascontiguousarray(work[row, :, batch].T)
        work = work * unit
        work -= multiples[:, None] * pivot_row
        work -= work // modulus * modulus
    return total


def _binary_ranks(basis: Array, coefficients: Array) -> Array:
    """The rank of each Σ_p coefficients[p]·basis[p] modulo 2, with a row in one machine word."""
    bits = np.uint64(1) << np.arange(basis.shape[2], dtype=np.uint64)
    words = basis.astype(np.uint64) @ bits
    ranks = []
    for start in range(0, coefficients.shape[1], _BINARY_BATCH):
        batch = coefficients[:, start : start + _BINARY_BATCH].astype(np.uint64) & np.uint64(1)
        rows = np.zeros((basis.shape[1], batch.shape[1]), dtype=np.uint64)
        for word, taken in zip(words, batch, strict=True):
            rows ^= word[:, None] & -taken
        for top, pivot in enumerate(rows[:-1], 1):
            # Adding the pivot makes a row smaller just when it clears the pivot's highest bit.
            np.minimum(rows[top:], rows[top:] ^ pivot, out=rows[top:])
        ranks.append(np.count_nonzero(rows, axis=0))
    return np.concatenate(ranks)


def labels_at(orders: Orders, indices: Array) -> Array:
    """The labels with these indices.

    >>> labels_at((2, 3), np.array([0, 4])).T.tolist()
    [[0, 0], [1, 1]]
    """
    labels = np.empty((len(orders), len(indices)), dtype=np.int64)
    for position in reversed(range(len(orders))):
        higher = indices // orders[position]
        labels[position] = indices - higher * orders[position]
        indices = higher
    return labels


def combination_degeneracies(basis: Array, coefficients: Array, modulus: int) -> Array:
    """The edge degeneracy of each θ = Σ_p coefficients[p]·basis[p] / modulus, a prime power."""
    if modulus == 2 and basis.shape[1] <= 64:
        return np.asarray(1 << _binary_ranks(basis % 2, coefficients) // 2)
    [(prime, exponent)] = factorise(modulus)
    dtype = exact_dtype(len(basis) * modulus**2)
    size = basis.shape[1]
    terms = [(*place, int(basis[tuple(place)])) for place in np.argwhere(basis).tolist()]
    step = max(256, _BATCH_ENTRIES // size**2)
    exponents = []
    for start in range(0, coefficients.shape[1], step):
        batch = coefficients[:, start : start + step].astype(dtype)
        thetas = np.zeros((size, size, batch.shape[1]), dtype=dtype)
        for position, row, column, value in terms:
            thetas[row, column] += value * batch[position]
        thetas -= thetas // modulus * modulus
        exponents.append(span_exponents(thetas, prime, exponent) // 2)
    total = np.concatenate(exponents)
    powers = [prime**k for k in range(int(total.max()) + 1)]
    result: Array = np.array(powers, dtype=np.int64 if powers[-1] < 2**63 else object)[total]
    return result
