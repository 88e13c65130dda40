"""What a flux shows on a ring: θ on A × A_L, and which phases that tells apart."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement
from math import comb, lcm

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import diagonalise
from sptdb.algebra.groups import Orders, direct_sum, invariant_factors, order_of, primary_parts
from sptdb.algebra.integers import part_of
from sptdb.theory.direct import Block, blocks, invariant_forms, unknowns
from sptdb.theory.multipoles.moments import Multipoles
from sptdb.theory.multipoles.responses import primary_ring
from sptdb.theory.phases import StrongPhase
from sptdb.theory.rings import Kept, kept
from sptdb.theory.symmetry import Symmetry


@dataclass(frozen=True)
class RingResponse:
    """A phase on a ring of `length` cells, which keeps `kept`."""

    phase: StrongPhase
    length: int
    kept: Kept

    @property
    def kept_factors(self) -> Orders:
        return invariant_factors(self.kept.orders)

    @cached_property
    def charges(self) -> tuple[tuple[Fraction, ...], ...]:
        """Row b, column a: the flux b multiplies the charge under a by exp(2πi θ(b,a))."""
        exponent = lcm(*self.phase.symmetry.orders)
        turns = lru_cache(maxsize=1 << 12)(lambda n: Fraction(n, exponent))
        elements = self.kept.generators
        return tuple(
            tuple([turns(sum([c * row[q] for q, c in a]) % exponent) for a in elements])
            for row in self.phase.theta.scaled(exponent)
        )

    @property
    def is_visible(self) -> bool:
        return any(map(any, self.charges))

    @cached_property
    def factors(self) -> Orders:
        return response_factors(self.phase.symmetry, self.length)

    @property
    def n_alike(self) -> int:
        """The phases with this response, this one included."""
        return order_of(self.phase.basis.orders) // order_of(self.factors)


def response_factors(symmetry: Symmetry, length: int) -> Orders:
    """The responses of all phases, a quotient of their group, as invariant factors.

    >>> from sptdb.theory.multipoles.moments import multipoles
    >>> [response_factors(multipoles((4,), 3), length) for length in (1, 2, 8)]
    [(4,), (2, 4), (4, 4)]
    """
    if isinstance(symmetry, Multipoles):
        parts = primary_parts(invariant_factors(symmetry.group))
        rings = (primary_ring(p, part, symmetry.rank, part_of(length, p)) for p, part in parts)
        return direct_sum((responses, 1) for _, responses in rings)
    counts = Counter(component for _, component in symmetry.components())
    summands = []
    for left, right in combinations_with_replacement(counts, 2):
        sides = [kept(c, length).rows(len(c.orders)) for c in (left, right)]
        between = comb(counts[left], 2) if left is right else counts[left] * counts[right]
        for other, count in ((right, between), (None, counts[left] * (left is right))):
            if count:
                summands += [(_of_block(block, *sides), count) for block in blocks(left, other)]
    return direct_sum(summands)


def _of_block(block: Block, left: list[list[int]], right: list[list[int]]) -> Orders:
    """`left` and `right` generate what the ring keeps of the block's two components."""
    modulus, (first, second, orders) = block.modulus, unknowns(block)
    solutions = invariant_forms(block).vectors
    if not len(solutions):
        return ()
    sizes = len(block.left.orders), len((block.right or block.left).orders)
    forms = np.zeros((len(solutions), *sizes), dtype=modular.wide_dtype(modulus))
    forms[:, first, second] = solutions * np.array([modulus // n for n in orders], forms.dtype)
    swapped = forms.transpose(0, 2, 1)
    sides = [(forms, right), (swapped, left)] if block.right else [(forms - swapped, left)]
    charges = []
    for thetas, rows in sides:
        elements = modular.reduced(rows, (modulus,) * thetas.shape[2])
        found = modular.compose(
            thetas.reshape(-1, thetas.shape[2]), elements.T, (modulus,) * len(rows)
        )
        charges.append(found.reshape(len(thetas), thetas.shape[1] * len(rows)))
    stacked = np.hstack(charges)
    pivots = diagonalise(stacked[:, (stacked != 0).any(axis=0)], modulus).pivots
    return tuple([modulus // pivot for pivot in pivots])
