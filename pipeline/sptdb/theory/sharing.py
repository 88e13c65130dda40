"""The phases that a string cannot tell apart: those with the same θ(a,·)."""

from collections import defaultdict
from math import gcd

from sptdb.algebra import modular
from sptdb.limits import MAX_SHARED_GENERATORS, whole_number
from sptdb.theory.forms import Label
from sptdb.theory.phases import theta_basis
from sptdb.theory.symmetry import Symmetry


def unseen(symmetry: Symmetry) -> list[dict[Label, int]]:
    """For each generator a of A, a basis of the phases with θ(a,·) = 0: labels, with their orders.

    >>> from sptdb.theory.multipoles.moments import multipoles
    >>> unseen(multipoles((3,), 2))
    [{(1,): 3}, {}, {}]
    """
    phases, orders = theta_basis(symmetry), symmetry.orders
    positions = range(len(phases.orders))
    whole_number("the number of generating phases", len(positions), 0, MAX_SHARED_GENERATORS)
    # rows[p][position] is row p of that generating phase's θ. Most rows are zero, and left out.
    rows: list[dict[int, list[int]]] = [defaultdict(lambda: [0] * len(orders)) for _ in orders]
    for position in positions:
        for (p, q), n in phases.entries(position).items():
            rows[p][position][q], rows[q][position][p] = n, -n
    found = []
    for order, seen in zip(orders, rows, strict=True):
        sources = [phases.orders[position] for position in seen]
        kernel = modular.kernel(list(seen.values()), sources, [gcd(order, n) for n in orders])
        stacks = [({n: 1}, phases.orders[n]) for n in positions if n not in seen] + [
            (dict(zip(seen, vector, strict=True)), n)
            for vector, n in zip(kernel.vectors.tolist(), kernel.orders, strict=True)
        ]
        found.append({tuple([s.get(n, 0) for n in positions]): order for s, order in stacks})
    return found
