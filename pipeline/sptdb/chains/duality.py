"""Gauging the multipoles, on operators: B_x → X_x, and X_x → B_(x−r−1)^((−1)^r)."""

from collections.abc import Sequence

from sptdb.chains.pauli import Letter, Pauli, Word, moved, product
from sptdb.errors import CheckFailed
from sptdb.theory.gauging import difference


def bond(rank: int, factor: int = 0) -> Word:
    """B_0 of one factor."""
    return tuple(Letter("Z", factor, k, b) for k, b in enumerate(difference(rank)))


def gauged(term: Pauli, rank: int) -> Pauli:
    """The image of a symmetric operator, which is some X's and then some B's."""
    group, b = term.group, difference(rank)
    of_shifts = [
        Pauli.of(group, moved(bond(rank, i), x - rank - 1)) ** ((-1) ** rank * n)
        for (x, i), (n, _) in term.powers.items()
    ]
    of_bonds = []
    for i, order in enumerate(group):  # long division of the Z's by B, from the left
        rest = [term.powers.get((x, i), (0, 0))[1] for x in term.sites]
        for place, x in enumerate(term.sites[: -rank - 1]):
            of_bonds.append(Letter("X", i, x, count := rest[place] % order))
            for k, power in enumerate(b):
                rest[place + k] -= count * power
        if any(n % order for n in rest):
            raise CheckFailed("a term of the model is not symmetric, and so cannot be gauged")
    return product(group, [*of_shifts, Pauli.of(group, of_bonds)]).rephased(term.phase)


def are_permuted(terms: Sequence[Pauli], images: Sequence[Pauli]) -> bool:
    """Whether both give one H = −Σ over translates of (term + h.c.)."""

    def summands(some: Sequence[Pauli]) -> Sequence[object]:
        both = (p**n for p in some for n in (1, -1))
        return sorted((sorted(p.shifted(-p.sites.start).powers.items()), p.phase) for p in both)

    return summands(terms) == summands(images)
