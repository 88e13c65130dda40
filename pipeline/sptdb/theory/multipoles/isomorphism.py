"""Changing the generators of G, and the one change that leads to the factors of an ID."""

from collections.abc import Sequence
from math import lcm

from sptdb.algebra.groups import Orders, invariant_factors
from sptdb.algebra.integers import coprime_base, idempotent, part_of
from sptdb.steps import counted
from sptdb.theory.forms import Element, Label, sparse
from sptdb.theory.multipoles.labels import factor_pairs, last_columns
from sptdb.theory.multipoles.moments import Multipoles, multipoles
from sptdb.theory.multipoles.templates import fill, free_ranks


def standard_generators(group: Orders) -> list[Element]:
    """The invariant factors' generators, in terms of the factors as typed.

    Each typed generator is the sum of its primary components. For each prime these are sorted by
    (order, factor) and aligned with the last invariant factors.

    >>> standard_generators((4, 6))
    [((1, 3),), ((0, 1), (1, 4))]
    """
    images = [[0] * len(group) for _ in invariant_factors(group)]
    # All primes of one coprime part sort alike, so there is no need to factor it.
    for base in coprime_base(group):
        parts = sorted((part_of(n, base), i) for i, n in enumerate(group) if n % base == 0)
        for image, (part, i) in zip(images[-len(parts) :], parts, strict=True):
            image[i] = (image[i] + idempotent(group[i], part)) % group[i]
    return [sparse(image) for image in images]


def relabel(
    group: Orders, rank: int, label: Label, images: Sequence[Element], new_group: Orders
) -> Label:
    """θ(φ·, φ·) at every rank, where φ sends the generators of `new_group` to `images` in G."""
    # A label reads only the last columns θ(·, r), here over one denominator.
    denominator, zeros = lcm(*group), [0] * (rank + 1)
    columns = [[zeros] * len(group) for _ in group]
    for i, j, order, column in last_columns(group, rank, label):
        unit = denominator // order
        columns[j][i] = [-n % order * unit for n in fill(column)[rank]]
        columns[i][j] = [n * unit for n in column]

    def combined(image: Element, terms: Sequence[list[int]]) -> list[int]:
        return [sum([c * terms[i][a] for i, c in image]) for a in range(rank + 1)]

    halfway = [[combined(image, row) for row in columns] for image in counted("factors", images)]
    entries = []
    for i, j, order in factor_pairs(new_group):
        column = combined(images[i], halfway[j])
        entries += [column[a] * order // denominator % order for a in free_ranks(rank, i == j)]
    return tuple(entries)


def standard_label(group: Orders, rank: int, label: Label) -> Label:
    standard = invariant_factors(group)
    if standard == group:
        return label
    return relabel(group, rank, label, standard_generators(group), standard)


def standard_symmetry(own: Multipoles) -> tuple[Multipoles, list[Element]] | None:
    """On G's invariant factors, with each of its generators as an element of the given A.

    None if a reversal keeps one part of an invariant factor and inverts another.
    """
    group, generators = invariant_factors(own.group) or (1,), standard_generators(own.group) or [()]
    ways = {}
    for name, typed in own.ways.items():
        # A part of order 2 is both kept and inverted.
        each = [{typed[i] for i, c in g if 2 * c % own.group[i]} for g in generators]
        if any(len(found) > 1 for found in each):
            return None
        ways[name] = [min(found, default=1) for found in each]
    symmetry = multipoles(group, own.rank, own.dimension).reversed(**ways)
    return symmetry, own.elements(symmetry, generators)
