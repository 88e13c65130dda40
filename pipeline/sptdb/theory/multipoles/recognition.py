"""Telling that a symmetry given by profiles or by a matrix is the multipoles."""

from functools import lru_cache
from math import prod

from sptdb.theory.forms import Element
from sptdb.theory.multipoles.moments import Multipoles, multipoles
from sptdb.theory.symmetry import Symmetry


def with_multipole_sites(bare: Symmetry) -> Symmetry:
    """The matrix of multipoles, as the database orders them, also says how they act on sites."""
    for rank in range(len(bare.orders)):
        moments = multipoles(bare.orders[:: rank + 1], rank)
        if (moments.orders, moments.matrix()) == (bare.orders, bare.matrix()):
            sites = (moments.names, moments.group, moments.values)
            return Symmetry(bare.orders, bare.translation, *sites)
    return bare


@lru_cache(maxsize=32)
def as_multipoles(symmetry: Symmetry) -> tuple[Multipoles, list[Element]] | None:
    """If A is all the multipoles of G to some rank: those, and each as an element of A."""
    for rank in range(len(symmetry.orders)):
        if prod(symmetry.group) ** (rank + 1) == prod(symmetry.orders):
            moments = multipoles(symmetry.group, rank)
            found = symmetry.elements_for(moments.at, rank + 1)
            return None if found is None else (moments, found)
    return None


def standard_multipoles(symmetry: Symmetry) -> Multipoles | None:
    """The multipoles, if A's generators are the moments themselves and the cell is one site."""
    if isinstance(symmetry, Multipoles):
        return symmetry
    found = symmetry.cell == 1 and as_multipoles(symmetry)
    units = [((p, 1),) for p in range(len(symmetry.orders))]
    return found[0] if found and found[1] == units else None
