"""The subgroups of A that translation keeps."""

from collections.abc import Iterator
from math import lcm, prod

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import elements
from sptdb.algebra.integers import factorise
from sptdb.errors import BadInput
from sptdb.limits import MAX_GAPPED_GENERATORS, MAX_SUBGROUPS
from sptdb.steps import counted
from sptdb.theory.symmetry import Symmetry

Rows = tuple[tuple[int, ...], ...]  # a Howell form


def kept_subgroups(symmetry: Symmetry) -> list[Rows]:
    """The largest first. Each is reached from a smaller one, by a step that cannot be divided.

    >>> kept_subgroups(Symmetry.from_matrix((3, 3), [[1, 0], [-1, 1]]))
    [((1, 0), (0, 1)), ((1, 0),), ()]
    """
    orders = symmetry.orders
    if len(orders) > MAX_GAPPED_GENERATORS:
        raise BadInput(
            f"the gapped phases are listed for at most {MAX_GAPPED_GENERATORS} generators of A, "
            f"which for multipoles are factors × (rank + 1), and here there are {len(orders)}"
        )
    translation = modular.reduced(symmetry.matrix(), orders)
    kinds = list(_simple_kinds(symmetry))
    found: dict[Rows, None] = {(): None}
    waiting: list[Rows] = [()]
    for _ in counted("subgroups", range(MAX_SUBGROUPS)):
        if not waiting:
            break
        inner = modular.reduced(waiting.pop(), orders)
        for kind in kinds:
            for added in _steps(symmetry, translation, inner, *kind):
                form = modular.howell(np.vstack([inner, added]), orders)
                if (rows := tuple(map(tuple, form.tolist()))) not in found:
                    found[rows] = None
                    waiting.append(rows)
                    _require_few(len(found))
    return sorted(found, key=lambda rows: (modular.span_order(rows, orders), rows), reverse=True)


def _require_few(count: int) -> None:
    if count > MAX_SUBGROUPS:
        raise BadInput(
            f"translation keeps more subgroups than the limit of {MAX_SUBGROUPS:,}: choose a lower "
            "rank or a smaller group"
        )


def _simple_kinds(symmetry: Symmetry) -> Iterator[tuple[int, int, Array]]:
    """A step is a field F_p[T]/g(T), for an irreducible g. For each: p, g's degree, and g(T)."""
    from flint import fmpz_mod_ctx, fmpz_mod_mat

    orders, translation = symmetry.orders, modular.reduced(symmetry.matrix(), symmetry.orders)
    one = np.eye(len(orders), dtype=translation.dtype)
    for prime, _ in factorise(lcm(*orders)):
        matrix = fmpz_mod_mat(symmetry.modulo(prime).without_ones().matrix(), fmpz_mod_ctx(prime))
        for factor, _ in matrix.charpoly().factor()[1]:
            value = 0 * one
            for coefficient in reversed(factor.coeffs()):  # Horner's rule
                value = modular.compose(value, translation, orders) + int(coefficient) * one
            yield prime, factor.degree(), value


def _steps(
    symmetry: Symmetry, translation: Array, inner: Array, prime: int, degree: int, g: Array
) -> Iterator[Array]:
    """What each step of one kind adds to `inner`: a line among what p and g(T) send into it."""
    orders, modulus = symmetry.orders, lcm(*symmetry.orders)
    killers = (prime * np.eye(len(orders), dtype=g.dtype), g)
    outside = np.hstack([modular.classes(m, inner, orders, modulus) for m in killers])
    candidates = modular.kernel(outside, orders, [modulus] * outside.shape[1])

    def line(a: Array) -> Array:
        rows = [a]
        while len(rows) < degree:
            rows.append(modular.compose(rows[-1], translation, orders))
        return np.vstack(rows)

    lines = prod(candidates.orders) // modular.span_order(inner, orders)
    _require_few(_subspaces(lines, prime**degree))
    earlier = inner[:0]
    for a in candidates.vectors[:, None]:
        if modular.solve(np.vstack([inner, earlier]), a, orders) == [None]:
            for counts in elements((prime,) * len(earlier)):
                shift = modular.compose(np.array([counts], dtype=earlier.dtype), earlier, orders)
                yield line(a + shift)
            earlier = np.vstack([earlier, line(a)])


def _subspaces(size: int, field: int) -> int:
    """Of a vector space of this size, by the recursion of Goldman and Rota.

    >>> _subspaces(8, 2)
    16
    """
    count, following, power = 1, 2, 1
    while power < size:
        power *= field
        count, following = following, 2 * following + (power - 1) * count
    return count
