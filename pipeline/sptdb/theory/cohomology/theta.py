"""The phases that θ tells apart, for any pair (A, T): generators of H²(A, U(1))^T."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from math import gcd, prod

from sptdb.algebra import modular
from sptdb.algebra.groups import Orders
from sptdb.algebra.integers import factorise
from sptdb.errors import BadInput
from sptdb.limits import MAX_FAST_ORDER, MAX_SLOW_UNKNOWNS
from sptdb.theory.cohomology.summands import stacks
from sptdb.theory.direct import Block, blocks, distinct_blocks, invariant_forms, unknowns
from sptdb.theory.forms import Entries, Form, Label
from sptdb.theory.symmetry import Symmetry


@dataclass(frozen=True, slots=True)
class Generator:
    order: int
    entries: Entries


@dataclass(frozen=True)
class PlacedBlock:
    """A block, with the generators of A that its two sides stand for."""

    block: Block
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    component: Symmetry  # on the rows, with all its primes

    @cached_property
    def places(self) -> list[tuple[int, int, int]]:
        """The (p, q, order) of each unknown."""
        first, second, orders = unknowns(self.block)
        places = zip(first.tolist(), second.tolist(), orders, strict=True)
        return [(self.rows[a], self.columns[b], n) for a, b, n in places]

    @property
    def prime(self) -> int:
        return factorise(self.block.modulus)[0][0]

    def entries(self, vector: Iterable[int], orders: Orders) -> Entries:
        return {
            (min(p, q), max(p, q)): (1 if p < q else -1) * n * (gcd(orders[p], orders[q]) // order)
            for (p, q, order), n in zip(self.places, vector, strict=True)
            if n
        }

    def vector(self, theta: Form) -> list[int]:
        """This block's share of θ."""
        return [
            theta.numerators[p][q] * pow(gcd(theta.orders[p], theta.orders[q]) // n, -1, n) % n
            for p, q, n in self.places
        ]


def placed_blocks(symmetry: Symmetry) -> Iterator[PlacedBlock]:
    for (rows, left), (columns, right) in combinations_with_replacement(symmetry.components(), 2):
        for block in blocks(left, None if rows == columns else right):
            yield PlacedBlock(block, rows, columns, left)


def require_tractable(symmetry: Symmetry) -> None:
    for block, _ in distinct_blocks(symmetry):
        if block.modulus > MAX_FAST_ORDER and len(unknowns(block)[2]) > MAX_SLOW_UNKNOWNS:
            raise BadInput(
                f"where a prime power above {MAX_FAST_ORDER:,} divides the orders, translation "
                f"may tie at most {MAX_SLOW_UNKNOWNS} entries of θ together"
            )


def combined(terms: Iterable[tuple[int, Entries]]) -> Entries:
    total: Entries = defaultdict(int)
    for count, entries in terms:
        for place, n in entries.items():
            total[place] += count * n
    return dict(total)


def form_of(entries: Entries, orders: Orders) -> Form:
    rows = [[0] * len(orders) for _ in orders]
    for (p, q), n in entries.items():
        rows[p][q], rows[q][p] = n, -n
    return Form.of(orders, rows)


def primary_generators(
    symmetry: Symmetry, forms: Callable[[Block], modular.Basis] = invariant_forms
) -> dict[int, list[Generator]]:
    """For each prime, independent forms whose orders are its powers."""
    found = defaultdict(list)
    for placed in placed_blocks(symmetry):
        basis = forms(placed.block)
        for order, vector in zip(basis.orders, basis.vectors.tolist(), strict=True):
            found[placed.prime].append(Generator(order, placed.entries(vector, symmetry.orders)))
    return found


def stacked(primary: Mapping[int, list[Generator]]) -> list[Generator]:
    """Generators whose orders are the invariant factors, ascending, from those of each prime."""
    generators = (g for found in primary.values() for g in found)
    return [
        Generator(prod(g.order for g in stack), combined((1, g.entries) for g in stack))
        for stack in stacks(generators, lambda g: g.order)
    ]


class SolvedBasis:
    """A basis of H²(A, U(1))^T whose orders are its invariant factors, ascending."""

    is_complete = True

    def __init__(self, symmetry: Symmetry) -> None:
        self.symmetry, generators = symmetry, stacked(primary_generators(symmetry))
        self.orders = tuple(g.order for g in generators)
        self._entries = [g.entries for g in generators]

    def label_of(self, entries: Entries) -> Label:
        return self.label(form_of(entries, self.symmetry.orders))

    def entries(self, position: int) -> Entries:
        return self._entries[position]

    def invariants(self, label: Label) -> Form:
        terms = ((n, entries) for n, entries in zip(label, self._entries, strict=True) if n)
        return form_of(combined(terms), self.symmetry.orders)

    def label(self, theta: Form, /) -> Label:
        """The label of θ, if it is T-invariant."""
        places = sorted({place for entries in self._entries for place in entries})
        [counts] = modular.solve(
            [[entries.get(place, 0) for place in places] for entries in self._entries],
            [[theta.numerators[p][q] for p, q in places]],
            [gcd(theta.orders[p], theta.orders[q]) for p, q in places],
        )
        counts = counts or [0] * len(self.orders)
        return tuple(n % order for n, order in zip(counts, self.orders, strict=True))
