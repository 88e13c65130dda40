"""The response action S of a phase, in A's gauge fields.

The field A_p is an integer on each edge of a triangulation, flat modulo N_p. So δA_q/N_q on a
triangle is the carry of its two edges, and each term of the phase's cocycle is a cup product:

    a chain     S/2π = ∫ Σ_(p<q) θ_pq A_p ∪ A_q
    the plane   S/2π = ∫ Σ_(p≤q) k_pq A_p ∪ δA_q / (N_p N_q) + Σ_(p<q<r) Θ_pqr A_p ∪ A_q ∪ A_r

A chain's spacetime is oriented as dx ∧ dt. With a flux b round a ring and a acting in time,
S/2π is then θ(b,a): the charge that the flux binds.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from sptdb.algebra.integers import signed
from sptdb.theory.forms import Element
from sptdb.theory.phases import StrongPhase
from sptdb.theory.symmetry import Symmetry

FIELD = "A%d(%s)"  # of a factor and a moment


class CupProduct(NamedTuple):
    """A cup product of the fields of these generators, with δ on the last if `has_delta`."""

    turns: Fraction
    fields: tuple[int, ...]
    has_delta: bool = False

    def factors(self, names: Sequence[str], delta: str = "δ") -> list[str]:
        *first, last = (names[p] for p in self.fields)
        return [*first, delta + last if self.has_delta else last]

    def text(self, names: Sequence[str]) -> str:
        """
        >>> CupProduct(Fraction(1, 4), (0, 1), True).text(["A1", "A2"])
        '1/4 A1 ∪ δA2'
        """
        return f"{self.turns} {' ∪ '.join(self.factors(names))}"


def terms(phase: StrongPhase) -> list[CupProduct]:
    """Of S/2π. The signs of reversals are not in it."""
    if phase.symmetry.dimension == 1:
        theta = phase.theta
        return [CupProduct(theta.turns(p, q), (p, q)) for p, q in theta.entries]
    orders, found = phase.symmetry.orders, []
    for fluxes, level in phase.invariants.levels.items():
        if len(fluxes) == 3:
            found.append(CupProduct(phase.invariants.turns[fluxes], fluxes))
        else:
            p, q = fluxes[0], fluxes[-1]
            found.append(CupProduct(Fraction(level, orders[p] * orders[q]), (p, q), has_delta=True))
    return found


def integrand(found: Sequence[CupProduct], names: Sequence[str]) -> str:
    return " + ".join(term.text(names) for term in found) or "0"


def carried(symmetry: Symmetry, translation: str) -> dict[int, Element]:
    """For each field A_q that T changes, its image: the component q of T Σ_p A_p e_p.

    >>> from sptdb.theory.multipoles.moments import multipoles
    >>> carried(multipoles((5,), 1), "translation")
    {0: ((0, 1), (1, -1))}
    """
    images: list[list[tuple[int, int]]] = [[] for _ in symmetry.orders]
    for p, image in enumerate(symmetry.actions[translation]):
        for q, c in image:
            if c := signed(c, symmetry.orders[q]):
                images[q].append((p, c))
    return {q: tuple(image) for q, image in enumerate(images) if image not in ([], [(q, 1)])}
