"""A group of phases as the direct sum of small ones, each solved alone and of one prime."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from math import lcm, prod
from typing import Generic, TypeVar

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders
from sptdb.algebra.integers import factorise, idempotent, part_of
from sptdb.theory.forms import Label

Key = TypeVar("Key", bound=Hashable)  # names one value of a phase
Member = TypeVar("Member")


def stacks(primary: Iterable[Member], order: Callable[[Member], int]) -> list[list[Member]]:
    """Generators of prime power order, in stacks whose orders are the invariant factors.

    >>> stacks([2, 3, 4], int)
    [[2], [4, 3]]
    """
    by_prime = defaultdict(list)
    for member in primary:
        by_prime[factorise(order(member))[0][0]].append(member)
    descending = (sorted(found, key=order)[::-1] for found in by_prime.values())
    return [[m for m in stack if m is not None] for stack in zip_longest(*descending)][::-1]


@dataclass(frozen=True, slots=True)
class Summand:
    """Independent phases of one prime, each a row of values in units of 1/modulus turn.

    The first `n_invariants` columns are invariants. The rest depend on choices.
    """

    orders: Orders
    rows: Array
    modulus: int
    n_invariants: int

    @classmethod
    def spanned(cls, rows: Array, modulus: int, n_invariants: int, classes: Array) -> "Summand":
        """With generators that the invariants fix, whichever rows are given.

        Two rows are one phase if they have the same invariants and the same row of `classes`.
        """
        phases = np.hstack([rows[:, :n_invariants], classes])
        moduli = [modulus] * phases.shape[1]
        chosen = modular.canonical(phases, moduli)
        solved = modular.solved(phases, chosen.vectors, moduli)
        counts = modular.reduced(solved, [modulus] * len(rows))
        found = modular.compose(counts, rows, [modulus] * rows.shape[1])
        return cls(chosen.orders, found, modulus, n_invariants)

    @property
    def invariants(self) -> Array:
        return self.rows[:, : self.n_invariants]

    @property
    def is_complete(self) -> bool:
        moduli = [self.modulus] * self.n_invariants
        return modular.span_order(self.invariants, moduli) == prod(self.orders)

    def counts(self, invariants: Sequence[Fraction]) -> list[int]:
        """The copies of each phase that give this prime's part of these turns, or else zeros."""
        if not any(invariants):
            return [0] * len(self.orders)
        [(prime, _)] = factorise(self.orders[0])
        whole = lcm(*(turns.denominator for turns in invariants))
        share = idempotent(whole, part_of(whole, prime)) * self.modulus
        wanted = [int(turns * share) for turns in invariants]
        [counts] = modular.solve(self.invariants, [wanted], [self.modulus] * self.n_invariants)
        return counts or [0] * len(self.orders)


class DirectSum(Generic[Key]):
    """Summands, each with the keys of its columns. The generators' orders are invariant factors."""

    def __init__(self, parts: Iterable[tuple[Summand, Sequence[Key]]]) -> None:
        self.parts = [(summand, keys) for summand, keys in parts if summand.orders]
        primary = [
            (order, n, row)
            for n, (summand, _) in enumerate(self.parts)
            for row, order in enumerate(summand.orders)
        ]
        self._stacks = stacks(primary, lambda member: member[0])
        self.orders = tuple(prod(order for order, *_ in stack) for stack in self._stacks)

    @property
    def is_complete(self) -> bool:
        distinct = {id(summand): summand for summand, _ in self.parts}
        return all(summand.is_complete for summand in distinct.values())

    def counts(self, label: Label) -> dict[int, Label]:
        """By its place in `parts`, the label of the stack's share in each summand that has one."""
        found: dict[int, list[int]] = {}
        for copies, stack in zip(label, self._stacks, strict=True):
            for order, n, row in stack:
                if count := copies % order:
                    found.setdefault(n, [0] * len(self.parts[n][0].orders))[row] = count
        return {n: tuple(counts) for n, counts in found.items()}

    def values(self, label: Label) -> dict[Key, Fraction]:
        """Those of the stack that are not zero, in turns."""
        total: dict[Key, Fraction] = defaultdict(Fraction)
        for n, counts in self.counts(label).items():
            summand, keys = self.parts[n]
            for count, row in zip(counts, summand.rows, strict=True):
                if count:
                    for key, value in zip(keys, row.tolist(), strict=True):
                        if value:
                            total[key] += Fraction(count * value, summand.modulus)
        return {key: turns % 1 for key, turns in total.items() if turns % 1}

    def label(self, invariant: Callable[[Key], Fraction]) -> Label:
        counts = [
            summand.counts([invariant(key) for key in keys[: summand.n_invariants]])
            for summand, keys in self.parts
        ]
        return tuple(
            sum(counts[n][row] * idempotent(whole, order) for order, n, row in stack) % whole
            for whole, stack in zip(self.orders, self._stacks, strict=True)
        )
