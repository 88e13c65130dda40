"""The one symmetry: a finite abelian group A, and what translations and reversals do to it."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import accumulate, combinations
from math import gcd
from typing import Any, Self

from sptdb.algebra.groups import Orders
from sptdb.theory.forms import Element, Form, sparse

Action = tuple[Element, ...]  # the image of each generator

T, K, R = "translation", "time_reversal", "reflection"
BOTH = "commutator"  # the signs that only K and R together have


@dataclass(frozen=True)
class Symmetry:
    """A = ∏ Z_orders[p]. A chain may have either reversal, and a plane has a second translation.

    >>> Symmetry.from_matrix((7,), [[-3]]).matrix()
    [[4]]
    """

    orders: Orders
    translation: Action
    _: KW_ONLY
    time_reversal: Action | None = None
    reflection: Action | None = None
    second_translation: Action | None = None

    @property
    def actions(self) -> dict[str, Action]:
        """Those that it has, by name."""
        names = (T, K, R, "second_translation")
        return {name: action for name in names if (action := getattr(self, name)) is not None}

    @property
    def reversals(self) -> dict[str, Action]:
        return {name: action for name, action in self.actions.items() if name in (K, R)}

    @property
    def dimension(self) -> int:
        return 1 if self.second_translation is None else 2

    @property
    def is_plain(self) -> bool:
        """Whether it is that of a chain with no reversal, whose phases θ tells apart."""
        return len(self.actions) == 1

    def without_reversals(self) -> Self:
        return replace(self, time_reversal=None, reflection=None)

    @classmethod
    def from_matrix(cls, orders: Sequence[int], matrix: Iterable[Iterable[int]]) -> "Symmetry":
        rows = (sparse(c % n for c, n in zip(row, orders, strict=True)) for row in matrix)
        return cls(tuple(orders), tuple(rows))

    def moved(self, theta: Form) -> tuple[int, int] | None:
        """The first two generators whose θ translation changes. A phase has none."""
        after = theta.pulled_back(self.translation, self.orders).numerators
        pairs = combinations(range(len(self.orders)), 2)
        return next(((p, q) for p, q in pairs if after[p][q] != theta.numerators[p][q]), None)

    @property
    def is_uniform(self) -> bool:
        """Whether translation fixes every element of A."""
        rows = enumerate(self.matrix())
        return all(c == (p == q) % self.orders[q] for p, row in rows for q, c in enumerate(row))

    def matrix(self, action: str = T) -> list[list[int]]:
        rows = [[0] * len(self.orders) for _ in self.orders]
        for row, image in zip(rows, self.actions[action], strict=True):
            for q, c in image:
                row[q] = c % self.orders[q]
        return rows

    def displacement(self, steps: int) -> list[list[int]]:
        """The matrix of T^steps − 1."""
        from sptdb.algebra.modular import power

        moved: list[list[int]] = power(self.matrix(), steps, self.orders).tolist()
        for p, row in enumerate(moved):
            row[p] = (row[p] - 1) % self.orders[p]
        return moved

    def components(self) -> list[tuple[tuple[int, ...], "Symmetry"]]:
        """The smallest sets of generators that no action mixes, each as a symmetry of its own."""
        members = [[p] for p in range(len(self.orders))]
        for p, image in (pair for action in self.actions.values() for pair in enumerate(action)):
            for q, _ in image:
                if members[p] is not members[q]:
                    merged, absorbed = members[q], members[p]
                    merged += absorbed
                    for other in absorbed:
                        members[other] = merged
        sets = [tuple(sorted(m)) for p, m in enumerate(members) if m[0] == p]
        return [(generators, self._restricted(generators)) for generators in sets]

    def _restricted(self, generators: Sequence[int]) -> "Symmetry":
        place = {p: n for n, p in enumerate(generators)}
        actions = {
            name: tuple([tuple([(place[q], c) for q, c in a[p] if q in place]) for p in generators])
            for name, a in self.actions.items()
        }
        return Symmetry(tuple([self.orders[p] for p in generators]), **actions)

    def on(self, generators: Any, orders: Orders) -> "Symmetry":
        """A subgroup that translation keeps, from independent generators and their orders."""
        from sptdb.algebra.modular import compose, reduced, solved

        rows = reduced(generators, self.orders)
        moved = compose(rows, reduced(self.matrix(), self.orders), self.orders)
        return Symmetry.from_matrix(orders, solved(rows, moved, self.orders))

    def modulo(self, modulus: int) -> "Symmetry":
        """A / modulus·A, on the same generators."""
        return Symmetry(tuple([gcd(n, modulus) for n in self.orders]), **self.actions)

    def without_ones(self) -> "Symmetry":
        return self._restricted([p for p, n in enumerate(self.orders) if n > 1])

    @staticmethod
    def joined(parts: Sequence["Symmetry"]) -> "Symmetry":
        """The direct sum."""
        placed = list(zip(parts, accumulate([0, *(len(s.orders) for s in parts)]), strict=False))
        actions = {
            name: tuple(tuple((q + n, c) for q, c in a) for s, n in placed for a in s.actions[name])
            for name in parts[0].actions
        }
        return Symmetry(sum((part.orders for part in parts), ()), **actions)
