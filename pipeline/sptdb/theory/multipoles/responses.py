"""What a ring tells of all the phases of a pair (G, r), by p-parts and blocks.

A ring of length L keeps A_L, and a phase's response is θ on A × A_L. Both split by prime, where
only the power of p in L matters, and then by the blocks of θ: one for each two factors of G.
"""

from functools import lru_cache
from math import lcm

from sptdb.algebra.groups import Orders, invariant_factors
from sptdb.theory.multipoles.moments import moved_moments, ring_period
from sptdb.theory.multipoles.templates import free_ranks, template


def response_period(group: Orders, rank: int) -> int:
    """A ring tells all the phases apart exactly if its length is a multiple of this.

    The moments of Z_N are the ring Z_N[D]/D^(r+1), with T = 1 − D. So are the blocks of θ of order
    N, and those with no response are the multiples of T^L − 1. Between two factors every block is
    a phase, so T^L must be 1. Within one factor the multiples of D^r are not, so T^L need be 1 only
    below the top moment. At r = 2 and 4 | N, half that length leaves no alternating multiple.

    >>> response_period((3,), 1), response_period((4,), 2), response_period((2, 4), 2)
    (1, 2, 4)
    """
    if rank == 0:
        return 1
    *_, second, exponent = (1, 1, *invariant_factors(group))
    within = ring_period((exponent,), rank - 1)
    if rank == 2 and exponent % 4 == 0:
        within //= 2
    return lcm(within, ring_period((second,), rank))


def primary_ring(prime: int, part: Orders, rank: int, length: int) -> tuple[Orders, Orders]:
    """The invariant factors of A_L and of the group of responses.

    `part` is a p-group in ascending factors, and `length` a power of p.

    >>> primary_ring(2, (2, 4), 2, 2)
    ((2, 2, 4, 4), (2, 2, 2, 4))
    """
    kept: list[int] = []
    responses: list[int] = []
    for place, order in enumerate(part, 1):
        own, within = _cyclic_ring(prime, order, rank, length)
        kept += own
        # With each later factor, the responses are dual to what this one keeps: what the larger
        # factor keeps reduces into that, and so adds nothing.
        responses += within + own * (len(part) - place)
    return tuple(sorted(kept)), tuple(sorted(responses))


@lru_cache(maxsize=1 << 14)
def _cyclic_ring(prime: int, order: int, rank: int, length: int) -> tuple[Orders, Orders]:
    """The same for one cyclic factor."""
    free = free_ranks(rank, same_factor=True)
    if length % ring_period((order,), rank) == 0:
        return (order,) * (rank + 1), (order,) * len(free)
    if prime > rank:
        # T^L − 1 is L·D times a unit: the charge is kept whole, and Z_L of each other moment.
        kept = [order] + [length] * rank
        return tuple(n for n in kept if n > 1), tuple(kept[a] for a in free if kept[a] > 1)

    from sptdb.algebra.modular import compose, kernel, reduced, span  # these load numpy

    orders = [order] * (rank + 1)
    fixed = kernel(moved_moments(order, rank, length), orders, orders)
    # The top moment's translates generate A, so its flux alone decides a response.
    tops = reduced([template(rank, True, a)[rank] for a in free], orders)
    charges = compose(tops, fixed.vectors.T, targets := [order] * len(fixed.orders))
    return fixed.orders, span(charges, targets).orders
