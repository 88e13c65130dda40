"""The whole symmetry of a stabilizer chain: every product of X that commutes with its terms.

∏ X_x^f(x) commutes with a term ∏ Z_x^z(x) when Σ z(x) f(x) = 0. Over all translates that is a
linear recurrence for f, and its solutions on the whole line are A. Its leading coefficient may be
a zero divisor, so a solution on a window counts only if it goes on for ever in both directions.
"""

from collections.abc import Iterable
from functools import cached_property
from math import lcm, prod

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders, invariant_factors
from sptdb.chains.pauli import Pauli, shifts
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput, CheckFailed
from sptdb.limits import MAX_COMMUTANT_QUDITS, MAX_GENERATORS
from sptdb.theory.symmetry import Symmetry


class Commutant:
    """Of terms that repeat with a cell, and whose sites are cells: `cell` copies of `site`.

    >>> term = Pauli((3,), {(-1, 0): (0, 1), (0, 0): (1, 0), (1, 0): (0, 1)})
    >>> found = Commutant([term], (3,), 1)
    >>> found.is_finite, found.symmetry().orders, found.symmetry().ring_period
    (True, (3, 3), 4)
    """

    def __init__(self, terms: Iterable[Pauli], site: Orders, cell: int) -> None:
        self.site, self.cell, self.group = site, cell, site * cell
        self.exponent = lcm(*site)
        self.checks = [self._check(term) for term in terms if _places_of_z(term)]
        self.width = max([2, *map(len, self.checks)])
        if self.width * len(self.group) > MAX_COMMUTANT_QUDITS:
            raise BadInput(
                f"{len(site)} factor(s) × a recurrence over {self.width * cell:,} sites "
                f"is past the limit of {MAX_COMMUTANT_QUDITS}"
            )

    def _check(self, term: Pauli) -> Array:
        """z(x), cell by cell, in units of 1/exponent turn."""
        places = _places_of_z(term)
        first, last = places[0][0], places[-1][0]
        check = np.zeros((last - first + 1, len(self.group)), modular.wide_dtype(self.exponent))
        for x, i in places:
            check[x - first, i] = term.powers[x, i][1] * (self.exponent // self.group[i])
        return check

    def _solutions(self, length: int, margin: int) -> modular.Basis:
        """The f on so many cells, and 0 on a margin each side, that pass the checks in between."""
        columns: list[list[int]] = []
        for check in self.checks:
            for start in range(length + 2 * margin - len(check) + 1):
                placed = np.zeros((length + 2 * margin, len(self.group)), check.dtype)
                placed[start : start + len(check)] = check
                columns.append(placed[margin : margin + length].ravel().tolist())
        orders = self.group * length
        matrix = modular.reduced(columns, [self.exponent] * len(orders)).T
        return modular.kernel(matrix, orders, [self.exponent] * len(columns))

    @cached_property
    def _windows(self) -> modular.Basis:
        """What the elements of A look like on `width` cells."""
        windows, size = self._solutions(self.width, 0), len(self.group)
        orders, overlap = self.group * self.width, self.group * (self.width - 1)
        while True:
            # A window goes on if its tail is another's head, and its head another's tail.
            heads, tails = windows.vectors[:, :-size], windows.vectors[:, size:]
            pairs = (tails, heads), (heads, tails)
            stuck = np.hstack([modular.classes(*pair, overlap, self.exponent) for pair in pairs])
            if not stuck.any():
                return windows
            kept = modular.kernel(stuck, windows.orders, [self.exponent] * stuck.shape[1])
            vectors = modular.compose(kept.vectors, windows.vectors, orders)
            windows = modular.Basis(vectors, kept.orders)

    @cached_property
    def is_finite(self) -> bool:
        """Whether the rest of a window fixes its last cell, and so all of f."""
        heads = self._windows.vectors[:, : -len(self.group)]
        overlap = self.group * (self.width - 1)
        return modular.span_order(heads, overlap) == prod(self._windows.orders)

    def symmetry(self) -> SiteSymmetry:
        """A, if it is finite, on generators that mean nothing."""
        vectors, orders, size = self._windows.vectors, self._windows.orders, len(self.group)
        if len(invariant_factors(orders)) > MAX_GENERATORS:
            raise BadInput(f"it is past the limit of {MAX_GENERATORS} generators")
        # The head of f(x) is the tail of f(x − cell).
        overlap = self.group * (self.width - 1)
        translation = modular.solved(vectors[:, size:], vectors[:, :-size], overlap)
        values = vectors[:, :size].reshape(len(orders), self.cell, len(self.site)).swapaxes(0, 1)
        on_sites = tuple(tuple(map(tuple, site)) for site in values.tolist())
        algebra = Symmetry.from_matrix(orders, modular.reduced(translation, orders).tolist())
        return SiteSymmetry(algebra, self.site, on_sites)

    def local_product(self) -> Pauli:
        """If A is infinite, an element on few sites. These are sites, not cells."""
        # The windows that lead from 0, or to it, double with each cell until there are no more.
        length, enough = 1, self.width + 2 * prod(self._windows.orders).bit_length()
        while not (found := self._solutions(length, self.width - 1)).orders:
            if length > enough:
                raise CheckFailed("an infinite symmetry has no element on a few sites")
            length *= 2
        latest = modular.howell(found.vectors, self.group * length)[-1]
        product = shifts(self.site, enumerate(latest.reshape(-1, len(self.site)).tolist()))
        return product.shifted(-(product.sites.start // self.cell) * self.cell)


def _places_of_z(term: Pauli) -> list[tuple[int, int]]:
    return sorted(place for place, (_, z) in term.powers.items() if z)
