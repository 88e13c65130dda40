"""The one symmetry: a finite abelian group A of profiles f: Z → G, and translation on it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any

from sptdb.algebra.groups import Orders
from sptdb.theory.forms import Element, Form, sparse

Values = tuple[tuple[int, ...], ...]  # on one site, the element of G for each generator of A


@dataclass(frozen=True)
class Symmetry:
    """A = ∏ Z_orders[p], with `translation[p]` the image of generator p under f(x) → f(x − cell).

    The solver needs only those two fields. The values on one cell fix those on every site.

    >>> [Symmetry.from_matrix((7,), [[4]]).at(x) for x in (0, 1, -1)]
    [((1,),), ((2,),), ((4,),)]
    """

    orders: Orders
    translation: tuple[Element, ...]
    names: tuple[str, ...] = ()  # of the generators; none for a bare matrix
    group: Orders = ()  # G, which each site carries
    values: tuple[Values, ...] = ()  # on the sites 0 … cell−1
    cell: int = 1

    @classmethod
    def from_matrix(cls, orders: Sequence[int], matrix: Iterable[Iterable[int]]) -> "Symmetry":
        """With no sites given, each carries A itself, and a acts at x as T^(−x) a."""
        rows = (sparse(c % n for c, n in zip(row, orders, strict=True)) for row in matrix)
        size = range(len(orders))
        own = tuple(tuple(int(p == q) % orders[q] for q in size) for p in size)
        return cls(tuple(orders), tuple(rows), (), tuple(orders), (own,))

    def acts_like(self, other: "Symmetry") -> bool:
        """Whether the two have the same generators, whatever they are called."""
        ours, theirs = ((s.orders, s.group, s.values) for s in (self, other))
        return self is other or (ours == theirs and self.matrix() == other.matrix())

    def name(self, p: int) -> str:
        return self.names[p] if self.names else f"a{p + 1}"

    @cached_property
    def _known(self) -> dict[int, Values]:
        return dict(enumerate(self.values))

    @cached_property
    def _steps(self) -> dict[int, Any]:
        """By a distance of one cell, the matrix that takes the values that far."""
        from sptdb.algebra.modular import power

        return {n * self.cell: power(self.matrix(), -n, self.orders) for n in (1, -1)}

    def at(self, x: int) -> Values:
        """Generator p of A acts on the site x as the element `at(x)[p]` of G."""
        if x not in self._known:
            from sptdb.algebra.modular import compose, power, reduced

            step = self.cell if x > 0 else -self.cell
            if (start := x - step) in self._known:
                matrix = self._steps[step]
            else:
                start = x % self.cell
                matrix = power(self._steps[step], abs(x // self.cell), self.orders)
            moved = compose(matrix, reduced(self._known[start], self.group), self.group)
            self._known[x] = tuple(map(tuple, moved.tolist()))
        return self._known[x]

    def with_cell(self, cell: int) -> "Symmetry":
        """The same A, from a cell of one site, keeping only the translation by `cell` sites."""
        from sptdb.algebra.modular import power

        translation = tuple(map(sparse, power(self.matrix(), cell, self.orders).tolist()))
        values = tuple(map(self.at, range(cell)))
        return Symmetry(self.orders, translation, self.names, self.group, values, cell)

    def blocked(self) -> "Symmetry":
        """With the sites 0 … cell−1 as one site, which carries G^cell."""
        if self.cell == 1:
            return self
        joined = tuple(sum(parts, ()) for parts in zip(*self.values, strict=True))
        return replace(self, group=self.group * self.cell, values=(joined,), cell=1)

    def elements_for(self, at: Callable[[int], Values], depth: int) -> list[Element] | None:
        """Other profiles, whose recurrence has `depth` terms, as elements of A; or None."""
        from sptdb.algebra.modular import reduced, solved

        # By Cayley-Hamilton, two profiles that agree on this many cells agree on all.
        sites = range((len(self.orders) + depth) * self.cell)
        ours, theirs = (
            [[n for g in profile for n in g] for profile in zip(*map(values, sites), strict=True)]
            for values in (self.at, at)
        )
        found = solved(ours, theirs, self.group * len(sites))
        return list(map(sparse, reduced(found, self.orders))) if len(found) == len(theirs) else None

    def reflection(self) -> list[Element] | None:
        """Each generator's f(−x), if A holds them all."""
        return self.elements_for(lambda x: self.at(-x), len(self.orders))

    def moved(self, theta: Form) -> tuple[int, int] | None:
        """The first two generators whose θ translation changes. A phase has none."""
        after = theta.pulled_back(self.translation, self.orders).numerators
        pairs = combinations(range(len(self.orders)), 2)
        return next(((p, q) for p, q in pairs if after[p][q] != theta.numerators[p][q]), None)

    @property
    def is_uniform(self) -> bool:
        """Whether translation fixes every element of A."""
        return all(self.at(x + self.cell) == self.at(x) for x in range(self.cell))

    def matrix(self) -> list[list[int]]:
        rows = [[0] * len(self.orders) for _ in self.orders]
        for row, image in zip(rows, self.translation, strict=True):
            for q, c in image:
                row[q] = c % self.orders[q]
        return rows

    def components(self) -> list[tuple[tuple[int, ...], "Symmetry"]]:
        """The smallest sets of generators that T keeps apart, each as a symmetry of its own."""
        members = [[p] for p in range(len(self.orders))]
        for p, image in enumerate(self.translation):
            for q, _ in image:
                if members[p] is not members[q]:
                    merged, absorbed = members[q], members[p]
                    merged += absorbed
                    for other in absorbed:
                        members[other] = merged
        return [self._restricted(sorted(m)) for p, m in enumerate(members) if m[0] == p]

    def _restricted(self, generators: list[int]) -> tuple[tuple[int, ...], "Symmetry"]:
        place = {p: n for n, p in enumerate(generators)}
        images = [tuple([(place[q], c) for q, c in self.translation[p]]) for p in generators]
        orders = [self.orders[p] for p in generators]
        return tuple(generators), Symmetry(tuple(orders), tuple(images))
