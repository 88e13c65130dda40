"""A ring of any length: the part A_L of the symmetry that it keeps."""

from dataclasses import dataclass
from functools import lru_cache
from math import gcd, lcm, prod

from sptdb.algebra import modular
from sptdb.algebra.groups import Orders, units
from sptdb.errors import BadInput
from sptdb.theory.forms import Element, sparse
from sptdb.theory.symmetry import Symmetry


@dataclass(frozen=True, slots=True)
class Kept:
    """A_L, as independent elements of A and their orders."""

    generators: tuple[Element, ...]
    orders: Orders


def kept(symmetry: Symmetry, length: int) -> Kept:
    """The profiles with f(x + length) = f(x). If that is all of A, its own generators.

    >>> kept(Symmetry.from_matrix((4, 4), [[1, 0], [-1, 1]]), 6)
    Kept(generators=(((0, 1),), ((1, 2),)), orders=(4, 2))
    """
    if length % symmetry.cell:
        raise BadInput(
            f"a ring's length must be a multiple of the cell, {symmetry.cell}, not {length:,}"
        )
    found = []
    for members, component in symmetry.components():
        own = _fixed(component, length // symmetry.cell)
        for element, order in zip(own.generators, own.orders, strict=True):
            found.append((tuple([(members[p], c) for p, c in element]), order))
    found.sort(key=lambda pair: pair[0][::-1])
    return Kept(tuple([a for a, _ in found]), tuple([order for _, order in found]))


@lru_cache(maxsize=256)
def _fixed(component: Symmetry, cells: int) -> Kept:
    orders = component.orders
    moved = modular.power(component.matrix(), cells, orders)
    moved = modular.reduced(moved - modular.reduced(list(units(len(orders))), orders), orders)
    if not moved.any():
        return Kept(tuple([((p, 1),) for p in range(len(orders))]), orders)
    basis = modular.kernel(moved, orders, orders)
    # The least multiple of each generator that is kept. Often these are the whole of A_L.
    least = [_order(row, orders) for row in moved.tolist()]
    plain = {((p, m),): orders[p] // m for p, m in enumerate(least) if m < orders[p]}
    if prod(plain.values()) == prod(basis.orders):
        return Kept(tuple(plain), tuple(plain.values()))
    return Kept(tuple(map(sparse, basis.vectors.tolist())), basis.orders)


def _order(element: list[int], orders: Orders) -> int:
    return lcm(*[n // gcd(c, n) for c, n in zip(element, orders, strict=True)])
