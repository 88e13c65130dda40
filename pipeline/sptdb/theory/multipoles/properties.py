"""A multipole phase's relatives: one rank below, one rank above, and in a mirror."""

from math import comb

from sptdb.algebra.groups import Orders
from sptdb.theory.multipoles.labels import Label, coordinates, label_of, theta_of


def restriction(group: Orders, rank: int, label: Label) -> Label:
    """The phase of rank r−1 that is left when the top moment is given up.

    >>> restriction((5,), 3, (1, 0))
    (4,)
    """
    theta, size = theta_of(group, rank, label), rank + 1
    return tuple(
        theta.numerators[(i - 1) * size + a][j * size - 2]
        for i, j, a, _ in coordinates(group, rank - 1)
    )


def obstructions(group: Orders, rank: int) -> list[int]:
    """The label positions that must vanish for a phase of rank r+1 to restrict to this one."""
    return [p for p, c in enumerate(coordinates(group, rank)) if c.a == 0]


def mirror_image(group: Orders, rank: int, label: Label) -> Label:
    """The phase of the chain reflected by x → −x, which also swaps its two edges."""
    size, theta = rank + 1, theta_of(group, rank, label)
    # binom(−x+k−1, k) = Σ_l (−1)^l binom(k−1, l−1) binom(x+l−1, l)
    reflected = [
        tuple((first + l, (-1) ** l * comb(k - 1, l - 1)) for l in range(1, k + 1)) or ((first, 1),)
        for first in range(0, len(theta.orders), size)
        for k in range(size)
    ]
    return label_of(group, rank, theta.pulled_back(reflected, theta.orders).times(-1))
