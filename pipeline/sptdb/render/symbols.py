"""What the generators of a symmetry are called, in the order of θ's rows."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import TYPE_CHECKING

from sptdb.theory.actions import FIELD
from sptdb.theory.forms import Element
from sptdb.theory.multipoles.moments import Multipoles

if TYPE_CHECKING:
    from sptdb.chains.sites import SiteSymmetry


def _named(symmetry: SiteSymmetry, moment: str, other: str) -> list[str]:
    if symmetry.rank is not None and isinstance(symmetry.algebra, Multipoles):
        return symmetry.algebra.names(moment)
    return [other % (p + 1) for p in range(len(symmetry.orders))]


def plain(symmetry: SiteSymmetry) -> list[str]:
    return _named(symmetry, "g%d(%s)", "a%d")


def generators(symmetry: SiteSymmetry) -> list[str]:
    """For math mode."""
    return _named(symmetry, "g_{%d}^{(%s)}", "a_{%d}")


def edge_operators(symmetry: SiteSymmetry, letter: str) -> list[str]:
    """For math mode."""
    return _named(symmetry, letter + "_{%d}^{(%s)}", letter + "_{a_{%d}}")


def gauge_fields(symmetry: SiteSymmetry, is_math: bool = False) -> list[str]:
    return _named(symmetry, *(("A_{%d}^{(%s)}", "A_{%d}") if is_math else (FIELD, "A%d")))


def array_keys(symmetry: SiteSymmetry) -> list[str]:
    return _named(symmetry, "X%d_%s", "X%d")


def kept(elements: Iterable[Element]) -> list[int | None]:
    """None for a generator of A, which has its name. The others are u1, u2, …."""
    numbers = count(1)
    return [None if [c for _, c in a] == [1] else next(numbers) for a in elements]


def block_size(symmetry: SiteSymmetry) -> int:
    """The rows that belong together: a factor's moments, or else all."""
    return (len(symmetry.orders) or 1) if symmetry.rank is None else symmetry.rank + 1
