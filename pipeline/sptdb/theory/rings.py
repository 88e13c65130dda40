"""A ring of any length: the part A_L of the symmetry that it keeps."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations
from math import gcd, prod

from sptdb.algebra import modular
from sptdb.algebra.groups import Orders, element_order
from sptdb.theory.forms import Element, dense, sparse
from sptdb.theory.symmetry import Symmetry


@dataclass(frozen=True, slots=True)
class Kept:
    """A_L, as independent elements of A and their orders."""

    generators: tuple[Element, ...]
    orders: Orders

    def rows(self, size: int) -> list[list[int]]:
        """Each generator as a power of each of A's `size` generators."""
        return [dense(a, size) for a in self.generators]


def kept(symmetry: Symmetry, length: int) -> Kept:
    """What T^length fixes. If that is all of A, its own generators.

    >>> kept(Symmetry.from_matrix((4, 4), [[1, 0], [-1, 1]]), 6)
    Kept(generators=(((0, 1),), ((1, 2),)), orders=(4, 2))
    """
    found = []
    for members, component in symmetry.components():
        own = _kept(component, length)
        for element, order in zip(own.generators, own.orders, strict=True):
            found.append((tuple([(members[p], c) for p, c in element]), order))
    found.sort(key=lambda pair: pair[0][::-1])
    return Kept(tuple([a for a, _ in found]), tuple([order for _, order in found]))


@lru_cache(maxsize=1024)
def _kept(component: Symmetry, length: int) -> Kept:
    """With generators that are easy to read."""
    moved, orders = component.displacement(length), component.orders
    if not any(map(any, moved)):
        return Kept(tuple([((p, 1),) for p in range(len(orders))]), orders)
    basis = modular.kernel(moved, orders, orders)
    # The least multiple of each generator that is kept. Often these are the whole of A_L.
    least = [element_order(row, orders) for row in moved]
    plain = {((p, m),): orders[p] // m for p, m in enumerate(least) if m < orders[p]}
    if prod(plain.values()) == prod(basis.orders):
        return Kept(tuple(plain), tuple(plain.values()))
    return Kept(_shortened(basis, orders), basis.orders)


def _shortened(basis: modular.Basis, orders: Orders) -> tuple[Element, ...]:
    """Cancel entries of one generator with multiples of another that leave its order alone."""

    def size(vector: list[int]) -> tuple[int, int]:
        entries = [min(c, n - c) for c, n in zip(vector, orders, strict=True) if c]
        return len(entries), sum(entries)

    def added(vector: list[int], times: int, other: list[int]) -> list[int]:
        return [(c + times * d) % n for c, d, n in zip(vector, other, orders, strict=True)]

    vectors: list[list[int]] = basis.vectors.tolist()
    zero = [0] * len(orders)
    for i, j in 2 * list(permutations(range(len(vectors)), 2)):
        step = added(zero, basis.orders[j] // gcd(basis.orders[i], basis.orders[j]), vectors[j])
        if entries := sparse(step):
            p, c = min(entries, key=lambda entry: gcd(entry[1], orders[entry[0]]))
            common = gcd(c, orders[p])
            if times := vectors[i][p] // common:
                times *= pow(c // common, -1, orders[p] // common)
                vectors[i] = min(vectors[i], added(vectors[i], -times, step), key=size)
    return tuple([sparse(min(vector, added(zero, -1, vector), key=sum)) for vector in vectors])
