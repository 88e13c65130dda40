"""The strong phases with reversals: generators, from the solutions of the edge's equations."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd

import numpy as np

from sptdb.algebra import modular
from sptdb.theory.cohomology import reversals
from sptdb.theory.cohomology.edge_algebra import EdgeAlgebras
from sptdb.theory.cohomology.signs import Indices, tested
from sptdb.theory.cohomology.summands import DirectSum, Summand
from sptdb.theory.cohomology.theta import PlacedBlock, form_of, placed_blocks
from sptdb.theory.direct import Block, unknowns
from sptdb.theory.forms import Element, Entries, Label, dense
from sptdb.theory.symmetry import BOTH, Symmetry

# ("theta", p, q); ("sign", name, a), less the reversal's own unless a is 0; ("phi", action, p)
Key = tuple[str, int | str, int | Element]


@lru_cache(maxsize=1024)
def _summand(block: Block, component: Symmetry | None) -> Summand:
    """Its columns are θ, then for a block within a `component` the signs and the phases φ."""
    solved, modulus = reversals.solved(block), 2 * block.modulus
    first, second, _ = unknowns(block)
    edges = solved.edges
    thetas = edges.forms[:, first, second]
    if component is None:
        return Summand.spanned(thetas, modulus, len(first), thetas[:, :0])
    signs = [
        edges.signs(name, [dense(a, len(component.orders)) for a in elements if a])
        for name, elements in tested(component).items()
    ]
    rows = np.hstack([thetas, *signs, *edges.phi.values()])
    n_invariants = len(first) + sum(own.shape[1] for own in signs)
    return Summand.spanned(rows, modulus, n_invariants, solved.classes)


def _part(placed: PlacedBlock) -> tuple[Summand, list[Key]]:
    component = None if placed.block.right else placed.component
    if not (summand := _summand(placed.block, component)).orders:
        return summand, []
    keys: list[Key] = [("theta", p, q) for p, q, _ in placed.places]
    if component:
        for name, elements in tested(component).items():
            whole = (tuple([(placed.rows[p], c) for p, c in a]) for a in elements if a)
            keys += [("sign", name, a) for a in whole]
        keys += [("phi", action, p) for action in component.actions for p in placed.rows]
    return summand, keys


class ReversalBasis:
    """Generating phases whose orders are the invariant factors of `strong`, ascending.

    >>> haldane = ReversalBasis(Symmetry((), (), time_reversal=()))
    >>> haldane.orders, haldane.invariants((1,)).signs
    ((2,), {'time_reversal': (1,)})
    """

    def __init__(self, symmetry: Symmetry) -> None:
        self.symmetry, self._sum = symmetry, DirectSum(self._parts(symmetry))
        self.orders = self._sum.orders

    @staticmethod
    def _parts(symmetry: Symmetry) -> Iterator[tuple[Summand, list[Key]]]:
        for name in symmetry.reversals:  # its own sign, as for trivial G
            yield Summand((2,), np.ones((1, 1), dtype=int), 2, 1), [("sign", name, ())]
        yield from map(_part, placed_blocks(symmetry))

    @cached_property
    def is_complete(self) -> bool:
        return self._sum.is_complete

    def _entries(self, values: dict[Key, Fraction]) -> Entries:
        orders, entries = self.symmetry.orders, {}
        for (_, p, q), turns in values.items():
            if isinstance(p, int) and isinstance(q, int):
                above = turns if p < q else 1 - turns
                entries[min(p, q), max(p, q)] = int(above * gcd(orders[p], orders[q]))
        return entries

    def invariants(self, label: Label) -> Indices:
        values, signs = self._sum.values(label), {}
        for name, elements in tested(self.symmetry).items():
            own = ("sign", name, ()) in values
            signs[name] = tuple(
                int(own ^ (bool(a) and ("sign", name, a) in values)) for a in elements
            )
        return Indices(self.symmetry, self._entries(values), signs)

    def label(self, indices: Indices, /) -> Label:
        orders = self.symmetry.orders
        known: dict[Key, Fraction] = defaultdict(Fraction)
        for (p, q), n in indices.entries.items():
            turns = Fraction(n, gcd(orders[p], orders[q]))
            known["theta", p, q], known["theta", q, p] = turns, 1 - turns
        for name, elements in tested(self.symmetry).items():
            own = 0 if name == BOTH else indices.signs[name][0]
            for a, sign in zip(elements, indices.signs[name], strict=True):
                known["sign", name, a] = Fraction(sign ^ own if a else sign, 2)
        return self._sum.label(known.__getitem__)

    def edge_algebra(self, label: Label, modulus: int) -> EdgeAlgebras:
        """One solution in this phase. `modulus` is a multiple of twice A's exponent."""
        values, orders = self._sum.values(label), self.symmetry.orders
        moduli, size = [modulus] * len(orders), range(len(orders))
        form = modular.reduced(form_of(self._entries(values), orders).scaled(modulus), moduli)
        phi = {
            s: modular.reduced(
                [[int(values.get(("phi", s, p), 0) * modulus) for p in size]], moduli
            )
            for s in self.symmetry.actions
        }
        return EdgeAlgebras(self.symmetry, modulus, form[None], phi)
