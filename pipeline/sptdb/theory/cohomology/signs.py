"""The invariants of a chain with reversals: θ, and signs.

A reversal s acts at a cut as an antiunitary X_s. If s(a) = −a, the square of X_a X_s is a sign
q(a), with q(a+b) = q(a) q(b) q(0) exp(2πi θ(a,b)). With both reversals X_R X_K is unitary, and its
square is a phase. So its commutator with X_a, for an a that RK fixes, is a sign too.

Here a sign is 0 for +1 and 1 for −1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import combinations
from math import lcm

import numpy as np

from sptdb.algebra import modular
from sptdb.theory.cohomology.theta import form_of
from sptdb.theory.forms import Element, Entries, Form, dense, sparse
from sptdb.theory.symmetry import BOTH, K, R, Symmetry


@lru_cache(maxsize=256)
def tested(symmetry: Symmetry) -> dict[str, tuple[Element, ...]]:
    """For each kind of sign, the elements whose signs give all the others.

    They are the rows of a Howell form, which the subgroup alone decides. A reversal's start with 0.

    >>> tested(Symmetry((4,), (((0, 1),),), time_reversal=(((0, 1),),)))
    {'time_reversal': ((), ((0, 2),))}
    """
    found: dict[str, list[Element]] = {name: [()] for name in symmetry.reversals}
    if len(found) == 2:
        found[BOTH] = []
    for members, component in symmetry.components():
        for name, rows in _tested(component).items():
            found[name] += [tuple([(members[p], c) for p, c in a]) for a in rows]
    return {name: tuple(sorted(elements)) for name, elements in found.items()}


@lru_cache(maxsize=1024)
def _tested(component: Symmetry) -> dict[str, list[Element]]:
    orders, one = component.orders, np.eye(len(component.orders), dtype=int)
    acts = {name: modular.reduced(component.matrix(name), orders) for name in component.reversals}
    vanishing = {name: matrix + one for name, matrix in acts.items()}
    if len(acts) == 2:
        vanishing[BOTH] = modular.compose(acts[K], acts[R], orders) - one
    return {
        name: list(map(sparse, modular.howell(modular.kernel(m, orders, orders).vectors, orders)))
        for name, m in vanishing.items()
    }


@dataclass(frozen=True)
class Indices:
    """θ, and for each kind of sign one for each element that is `tested`."""

    symmetry: Symmetry = field(compare=False)
    entries: Entries  # reduced, and without zeros
    signs: Mapping[str, tuple[int, ...]]

    @cached_property
    def theta(self) -> Form:
        return form_of(self.entries, self.symmetry.orders)

    def signs_at(self, name: str, elements: Sequence[Element]) -> tuple[int, ...]:
        """Of any elements that have this kind of sign."""
        orders = self.symmetry.orders
        known, wanted = (
            [dense(a, len(orders)) for a in some]
            for some in (tested(self.symmetry)[name], elements)
        )
        if name == BOTH:
            sums = (np.dot(c, self.signs[name]) for c in modular.solved(known, wanted, orders))
            return tuple(int(total) % 2 for total in sums)
        return tuple(map(self._square(name), modular.solved(known, wanted, orders)))

    def _square(self, name: str) -> "_Quadratic":
        elements = tested(self.symmetry)[name]
        halves = self.theta.pulled_back(elements, (2,) * len(elements))
        return _Quadratic(self.signs[name], halves.numerators)

    def irreducible_differs(self, name: str) -> bool:
        """For a nondegenerate θ: whether its one irreducible edge has the other sign q(0).

        On that edge the sum of q(a) is positive, by Schur's orthogonality.
        """
        gauss = self._square(name).gauss_sum()
        return gauss is not None and gauss[0] < 0

    def pulled_back(self, images: Sequence[Element], symmetry: Symmetry) -> "Indices":
        """Of a symmetry whose generators map to `images`, in a way that keeps its reversals."""

        def image(a: Element) -> Element:
            return tuple([(q, c * d) for p, c in a for q, d in images[p]])

        elements = tested(symmetry)
        signs = {name: self.signs_at(name, list(map(image, elements[name]))) for name in elements}
        return Indices(symmetry, self.theta.pulled_back(images, symmetry.orders).entries, signs)

    @property
    def edge_degeneracy(self) -> int:
        """The least dimension of a projective representation of A and time reversal.

        That is θ's own d if one of θ's irreducible representations is real, and else 2d. The
        Frobenius-Schur indicators of them all add up to Σ q(a) / d.
        """
        least, orders = self.theta.edge_degeneracy, self.symmetry.orders
        if K not in self.signs:
            return least
        q, exponent = self._square(K), lcm(*orders)
        elements = [dense(a, len(orders)) for a in tested(self.symmetry)[K]]
        moduli = [exponent] * len(orders)
        charges = modular.compose(
            modular.reduced(elements, orders),
            modular.reduced(self.theta.scaled(exponent), moduli),
            moduli,
        )
        central = modular.kernel(charges, [exponent] * len(elements), moduli).vectors.tolist()
        if any(q(counts) != q.signs[0] for counts in central):
            return 2 * least  # K swaps the representations in pairs
        # Those that K keeps are all Kramers pairs if the sum is as negative as it can be.
        gauss = q.gauss_sum()
        is_kramers = gauss == (-1, modular.span_order(charges, moduli) // least)
        return 2 * least if is_kramers else least


@dataclass(frozen=True, slots=True)
class _Quadratic:
    """q of the sum of so many copies of each tested element. `halves` is 2θ between those."""

    signs: Sequence[int]
    halves: Sequence[Sequence[int]]

    def __call__(self, counts: Sequence[int]) -> int:
        odd = [n for n, count in enumerate(counts) if count % 2]
        linear = sum(self.signs[n] - self.signs[0] for n in odd)
        return (
            self.signs[0] + linear + sum(self.halves[m][n] for m, n in combinations(odd, 2))
        ) % 2

    def gauss_sum(self) -> tuple[int, int] | None:
        """The mean of the sign ±1, as a sign over a power of two; None if it is zero."""
        form, rest = np.array(self.halves), np.eye(len(self.signs), dtype=int)
        sign, size = self.signs[0], 1
        while len(rest):
            a, rest = rest[0], rest[1:]
            with_a = rest @ (form @ a) % 2
            if not with_a.any():
                if self(a.tolist()) != self.signs[0]:
                    return None
                continue
            # Split off a pair that anticommutes. It adds to the Arf invariant.
            b = rest[with_a.argmax()]
            rest = (rest + np.outer(rest @ (form @ b) % 2, a) + np.outer(with_a, b)) % 2
            rest = np.delete(rest, with_a.argmax(), axis=0)
            sign += self(a.tolist()) == self(b.tolist()) != self.signs[0]
            size *= 2
        return (-1) ** sign, size
