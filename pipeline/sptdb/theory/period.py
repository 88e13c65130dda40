"""The order of translation: the fewest cells of a ring that keeps the whole symmetry."""

from math import lcm

import numpy as np
from flint import fmpz_poly, nmod_mat, nmod_poly

from sptdb.algebra import modular
from sptdb.algebra.integers import factorise, part_of
from sptdb.errors import BadInput
from sptdb.theory.symmetry import Symmetry


def translation_order(symmetry: Symmetry) -> int | None:
    """None if it would take the factors of a number too large to factor.

    >>> translation_order(Symmetry.from_matrix((10, 10), [[0, 1], [1, 1]]))
    60
    """
    period, whole = 1, symmetry.matrix()
    for prime in {p for n in symmetry.orders for p, _ in factorise(n)}:
        kept = [p for p, n in enumerate(symmetry.orders) if n % prime == 0]
        orders = tuple(part_of(symmetry.orders[p], prime) for p in kept)
        matrix = modular.reduced([[whole[p][q] for q in kept] for p in kept], orders)
        # T's eigenvalues on A/pA give the part of its order that p does not divide.
        order = 1
        for factor, _ in nmod_mat((matrix % prime).tolist(), prime).charpoly().factor()[1]:
            try:
                order = lcm(order, _root_order(factor, prime))
            except BadInput:
                return None
        rest = modular.power(matrix, order, orders)
        while (rest != np.eye(len(orders), dtype=np.int64)).any():
            rest, order = modular.power(rest, prime, orders), order * prime
        period = lcm(period, order)
    return period


def _root_order(irreducible: nmod_poly, prime: int) -> int:
    degree, t = irreducible.degree(), nmod_poly([0, 1], prime)
    order: int = prime**degree - 1
    for d in (d for d in range(1, degree + 1) if degree % d == 0):
        for p, _ in factorise(int(fmpz_poly.cyclotomic(d)(prime))):
            while order % p == 0 and t.pow_mod(order // p, irreducible).is_one():
                order //= p
    return order
