"""Edge operators, and θ from their commutators. Nothing here reads a label."""

from collections.abc import Sequence
from math import lcm

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Pauli
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.errors import BadInput, CheckFailed
from sptdb.steps import counted
from sptdb.theory.forms import Form


def left_edge(chain: PauliChain, symmetry: SiteSymmetry) -> list[Pauli]:
    """For each generator of A, up to a phase, on a chain that starts at the site 1."""
    return chain.edge(symmetry, 1, is_left=True)


def right_edge(chain: PauliChain, symmetry: SiteSymmetry, length: int) -> list[Pauli]:
    """The same on a chain that ends at the site L."""
    require_two_edges(chain, length)
    return chain.edge(symmetry, length, is_left=False)


def require_two_edges(chain: PauliChain, length: int) -> None:
    if length < chain.least_length:
        raise BadInput(
            f"the edges overlap on {length} sites: this model needs at least {chain.least_length}"
        )


def commutators(operators: Sequence[Pauli], orders: Orders) -> Form:
    """θ for the right edge's operators, and −θ for the left's."""
    exponent = lcm(*orders)
    scaled = [[0] * len(orders) for _ in orders]
    for p, first in enumerate(counted("commutators", operators)):
        for q, second in enumerate(operators[:p]):
            scaled[p][q] = int(first.commutator(second) * exponent)
            scaled[q][p] = -scaled[p][q]
    return Form.over(orders, scaled, exponent)


def left_theta(left: Sequence[Pauli], expected: Form) -> Form:
    """θ by L_a L_b = exp(−2πi θ_ab) L_b L_a, which must be the one that the model was made for."""
    if (theta := commutators(left, expected.orders).times(-1)) != expected:
        raise CheckFailed("the model's edge operators give another θ than its phase has")
    return theta
