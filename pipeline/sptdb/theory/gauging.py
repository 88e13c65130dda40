"""The gapped phases of a chain, and their duals under gauging."""

from dataclasses import dataclass
from functools import lru_cache
from math import comb, lcm, prod

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders, units
from sptdb.theory.forms import Form, sparse
from sptdb.theory.multipoles.moments import Multipoles, moment
from sptdb.theory.phases import StrongPhase
from sptdb.theory.symmetry import Symmetry


@dataclass(frozen=True)
class Subgroup:
    """Of A, with independent generators that the subgroup alone decides."""

    symmetry: Symmetry
    generators: tuple[tuple[int, ...], ...]
    orders: Orders

    @classmethod
    def spanned(cls, symmetry: Symmetry, rows: modular.Rows) -> "Subgroup":
        basis = modular.canonical(rows, symmetry.orders)
        if prod(basis.orders) == prod(symmetry.orders):
            return cls.whole(symmetry)
        return cls(symmetry, tuple(map(tuple, basis.vectors.tolist())), basis.orders)

    @classmethod
    def whole(cls, symmetry: Symmetry) -> "Subgroup":
        return cls(symmetry, tuple(units(len(symmetry.orders))), symmetry.orders)

    @property
    def index(self) -> int:
        return prod(self.symmetry.orders) // prod(self.orders)

    def as_symmetry(self) -> Symmetry:
        """If translation keeps it."""
        return self.symmetry if self.index == 1 else self.symmetry.on(self.generators, self.orders)


@dataclass(frozen=True)
class Gapped:
    """An unbroken subgroup H that translation keeps, and a θ on it that translation fixes."""

    kept: Subgroup
    theta: Form

    @classmethod
    def of(cls, phase: StrongPhase) -> "Gapped":
        return cls(Subgroup.whole(phase.symmetry), phase.theta)

    @property
    def symmetric(self) -> StrongPhase | None:
        """The SPT phase that it is, if it breaks nothing."""
        return StrongPhase.of(self.kept.symmetry, self.theta) if self.kept.index == 1 else None

    def dual(self) -> "Gapped":
        """For multipoles. It keeps each g for which some f in H has θ(f,h) = β(h,g) on all of H.

        Its θ′(g,g′) is −θ(f,f′).

        >>> from sptdb.theory.multipoles.moments import multipoles
        >>> Gapped.of(StrongPhase(multipoles((5,), 1), (1,))).dual().symmetric.label
        (4,)
        """
        symmetry, size = self.kept.symmetry, len(self.kept.orders)
        assert isinstance(symmetry, Multipoles)
        orders, exponent = symmetry.orders, lcm(*symmetry.orders)
        moduli = [exponent] * size
        kept = modular.reduced(self.kept.generators, orders)
        charges = modular.compose(_order_parameters(symmetry).T, kept.T, moduli)
        equations = np.vstack([modular.reduced(self.theta.scaled(exponent), moduli), -charges])
        pairs = modular.kernel(equations, self.kept.orders + orders, moduli).vectors
        dual = Subgroup.spanned(symmetry, pairs[:, size:])
        counts = modular.solved(pairs[:, size:], dual.generators, orders)
        partners = modular.compose(
            modular.reduced(counts, [exponent] * len(pairs)), pairs[:, :size], self.kept.orders
        )
        return Gapped(
            dual, self.theta.pulled_back(list(map(sparse, partners)), dual.orders).times(-1)
        )


def difference(rank: int) -> list[int]:
    """b(k) in B_x = ∏_k Z_(x+k)^b(k), the shortest product of Z's that keeps every moment.

    >>> difference(1)
    [1, -2, 1]
    """
    return [(-1) ** k * comb(rank + 1, k) for k in range(rank + 2)]


@lru_cache(maxsize=32)
def _order_parameters(symmetry: Multipoles) -> Array:
    """β(f,g) in row f: the charge under f of the order parameter that g names, times the exponent.

    On each factor, β(f,g) = Σ_(y ≥ 1) Σ_(x ≤ 0) f(y) g(x) b(y − x) / N.
    """
    ranks, exponent = range(symmetry.rank + 1), lcm(*symmetry.group)
    b = difference(symmetry.rank) + [0] * symmetry.rank
    right = np.array([[moment(k, 1 + n) for n in ranks] for k in ranks], dtype=object)
    left = np.array([[moment(k, -n) for n in ranks] for k in ranks], dtype=object)
    across = np.array([[b[1 + m + n] for n in ranks] for m in ranks], dtype=object)
    steps = np.diag(np.array([exponent // n for n in symmetry.group], dtype=object))
    return modular.reduced(
        np.kron(steps, right @ across @ left.T), [exponent] * len(symmetry.orders)
    )
