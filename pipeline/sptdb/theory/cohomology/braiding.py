"""What tells the strong phases of the plane apart: the braiding of fluxes once A is gauged.

With carry_q(b,c) = ⌊(b_q + c_q)/N_q⌋, each class in H³(A, U(1)) has one cocycle, in turns,

    ω(a,b,c) = Σ_(p≤q) k_pq a_p carry_q(b,c) / N_p + Σ_(p<q<r) k_pqr a_p b_q c_r / N_pqr,

where N with several indices is a gcd. The k are its levels, and its invariants are Θ_p = k_pp/N_p,
Θ_pq = k_pq/N_pq and Θ_pqr = k_pqr/N_pqr (Wang and Levin, arXiv:1412.1781).
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from math import gcd, lcm

from sptdb.algebra.groups import Orders
from sptdb.theory.forms import Element
from sptdb.theory.symmetry import Symmetry

Fluxes = tuple[int, ...]  # one, two or three generators of A, ascending: they name an invariant


def in_order(fluxes: Fluxes) -> tuple[int, Fluxes]:
    """To sort by: every Θ_p, then every Θ_pq, then every Θ_pqr. IDs depend on this order."""
    return len(fluxes), fluxes


def steps(fluxes: Fluxes, orders: Orders) -> int:
    """The invariant is a multiple of 1/steps turn."""
    return gcd(*(orders[p] for p in fluxes))


def ascending(generators: Sequence[int]) -> tuple[Fluxes, int]:
    """And the sign that this costs: Θ_pq is symmetric, and Θ_pqr alternates."""
    swaps = sum(p > q for p, q in combinations(generators, 2)) if len(generators) == 3 else 0
    return tuple(sorted(generators)), -1 if swaps % 2 else 1


@dataclass(frozen=True)
class Braiding:
    """Θ in turns, from 0 to 1, in order and without the zeros.

    >>> from sptdb.theory.multipoles.moments import multipoles
    >>> Braiding(multipoles((4,), 1, 2), {(1, 2): Fraction(-1, 2), (0,): Fraction(1)}).levels
    {(1, 2): 2}
    """

    symmetry: Symmetry
    turns: Mapping[Fluxes, Fraction]

    def __post_init__(self) -> None:
        reduced = ((key, self.turns[key] % 1) for key in sorted(self.turns, key=in_order))
        object.__setattr__(self, "turns", {key: turns for key, turns in reduced if turns})

    def __hash__(self) -> int:
        return hash((self.symmetry, *self.turns.items()))

    @property
    def levels(self) -> dict[Fluxes, int]:
        """The k of ω, with (p,) for k_pp."""
        orders = self.symmetry.orders
        return {key: int(turns * steps(key, orders)) for key, turns in self.turns.items()}

    def pulled_back(self, images: Sequence[Element], symmetry: Symmetry) -> "Braiding":
        """Those of ω(φ·, φ·, φ·), where φ takes the generators of `symmetry` to these in A."""
        old, new = self.symmetry.orders, symmetry.orders
        sources = defaultdict(list)  # for a generator of A, each (i, c) with c of it in φ(e_i)
        for i, image in enumerate(images):
            for p, c in image:
                sources[p].append((i, c))
        turns: dict[Fluxes, Fraction] = defaultdict(Fraction)
        for key, level in self.levels.items():
            if len(key) < 3:
                # The multiples of φ(e_j) carry M_j d / N_q times, where M_j is the order of e_j.
                p, q = key[0], key[-1]
                for (i, c), (j, d) in product(sources[p], sources[q]):
                    count = level * c * d * lcm(new[i], new[j])
                    turns[tuple(sorted({i, j}))] += Fraction(count, old[p] * old[q])
                continue
            for (i, c), (j, d), (l, e) in product(*(sources[p] for p in key)):
                if len({i, j, l}) == 3:
                    fluxes, count = ascending((i, j, l))
                else:  # Σ_n n over the multiples of the repeated generator: 0 or half a turn
                    fluxes, repeated = tuple(sorted({i, j, l})), sorted((i, j, l))[1]
                    count = lcm(new[i], new[j], new[l]) * (new[repeated] - 1) // 2
                turns[fluxes] += self.turns[key] * (count * c * d * e)
        return Braiding(symmetry, turns)
