"""The phases of a chain with time reversal K or a reflection R: H²(A⋊S, U(1)).

A phase is an edge algebra that respects the orders of the X_p and the relations among the actions.
Rescaling the X_p changes only its φ. Between two components of A there is θ alone.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import lcm
from typing import NamedTuple

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders, direct_sum
from sptdb.theory.cohomology.edge_algebra import CONJUGATES, EdgeAlgebras
from sptdb.theory.cohomology.theta import Generator, primary_generators, stacked
from sptdb.theory.direct import Block, distinct_blocks, invariant_forms, unknowns
from sptdb.theory.forms import Form
from sptdb.theory.symmetry import K, R, Symmetry, T

_RELATIONS = [((K, K), ()), ((R, R), ()), ((T, R, T), (R,)), ((K, T), (T, K)), ((K, R), (R, K))]


class ReversalGroups(NamedTuple):
    total: Orders
    strong: Orders  # its image when translation is forgotten
    thetas: Orders  # its image in H²(A, U(1))


def classify(symmetry: Symmetry) -> ReversalGroups:
    """
    >>> haldane = Symmetry((2, 2), one := (((0, 1),), ((1, 1),)), time_reversal=one)
    >>> classify(haldane)
    ReversalGroups(total=(2, 2, 2, 2, 2, 2), strong=(2, 2, 2, 2), thetas=(2,))
    """
    parts = [(without_charges(symmetry), 1)]
    parts += [(solved(block).groups, count) for block, count in distinct_blocks(symmetry)]
    return ReversalGroups(*(direct_sum((own[n], count) for own, count in parts) for n in range(3)))


def without_charges(symmetry: Symmetry) -> ReversalGroups:
    """For trivial A: a sign for K, and one for each kind of mirror, of which a cut sees one."""
    k, r = (name in symmetry.actions for name in (K, R))
    return ReversalGroups((2,) * (k + 2 * r), (2,) * (k + r), ())


def surviving(symmetry: Symmetry) -> list[Generator]:
    """Generators of `thetas`, whose orders are its invariant factors."""
    return stacked(primary_generators(symmetry, lambda block: solved(block).thetas))


def survives(symmetry: Symmetry, theta: Form) -> bool:
    """Whether a chain with this symmetry can have a θ that translation leaves fixed."""
    modulus = 2 * lcm(*symmetry.orders)
    for action in symmetry.reversals.values():
        if theta.pulled_back(action, symmetry.orders) != theta.times(-1):
            return False
    scaled = np.array(theta.scaled(modulus), dtype=object)
    for members, component in symmetry.components():
        if (form := scaled[np.ix_(members, members)]).any():
            own, *rest = _distinct(_conditions(component, form[None], modulus))
            if modular.solve(np.array(rest), [own], [modulus] * len(own)) == [None]:
                return False
    return True


@dataclass(frozen=True)
class Solutions:
    """Of one block. The unknowns count each of `forms`, and then the least step of each φ_s(p)."""

    block: Block
    forms: Array  # that translation fixes, in units of 1/(2·modulus) turn
    vectors: Array
    sizes: list[int]  # the order of each unknown
    thetas: modular.Basis  # the θ that survive, as values of the block's own unknowns

    @cached_property
    def _rescalings(self) -> Array:
        """Row q: what multiplying X_q by an N_q-th root of unity does to the unknowns."""
        symmetry = self.block.left
        orders = np.array(symmetry.orders, dtype=object)
        changes = [np.zeros((len(orders), len(self.forms)), dtype=object)]
        for s in symmetry.actions:
            moved = np.array(symmetry.matrix(s), dtype=object).T * orders // orders[:, None]
            changes.append(2 * (CONJUGATES[s] * np.eye(len(orders), dtype=int) - moved))
        return np.hstack(changes)

    def _at_cut(self) -> tuple[Array, Array, list[int]]:
        """The solutions, the rescalings and the sizes, without φ_T."""
        count = len(self.forms)
        kept = np.r_[:count, count + len(self.block.left.orders) : len(self.sizes)]
        return self.vectors[:, kept], self._rescalings[:, kept], [self.sizes[n] for n in kept]

    @cached_property
    def groups(self) -> ReversalGroups:
        thetas = self.thetas.orders
        if self.block.right:
            return ReversalGroups(thetas, thetas, thetas)
        total = modular.subquotient(self.vectors, self._rescalings, self.sizes)
        return ReversalGroups(total, modular.subquotient(*self._at_cut()), thetas)

    @property
    def classes(self) -> Array:
        """Rows that are equal just where two solutions are one strong phase."""
        return modular.classes(*self._at_cut(), 2 * self.block.modulus)

    @property
    def edges(self) -> EdgeAlgebras:
        """One for each solution. Between two components, only their `forms` mean anything."""
        left, modulus, count = self.block.left, 2 * self.block.modulus, len(self.forms)
        shape = self.forms.shape[1:]
        moduli = [modulus] * (shape[0] * shape[1])
        flat = modular.reduced(self.forms.reshape(count, len(moduli)), moduli)
        forms = modular.compose(self.vectors[:, :count], flat, moduli)
        steps = np.array([modulus // n for n in self.sizes[count:]], dtype=self.vectors.dtype)
        phi = np.hsplit(self.vectors[:, count:] * steps, len(left.actions))
        by_action = dict(zip(left.actions, phi, strict=True))
        return EdgeAlgebras(left, modulus, forms.reshape(len(forms), *shape), by_action)


@lru_cache(maxsize=4096)
def solved(block: Block) -> Solutions:
    left, right, modulus = block.left, block.right or block.left, 2 * block.modulus
    plain = Block(
        left.without_reversals(), block.right and right.without_reversals(), block.modulus
    )
    basis, (first, second, orders) = invariant_forms(plain), unknowns(block)
    forms = np.zeros((len(basis.orders), len(left.orders), len(right.orders)), dtype=object)
    forms[:, first, second] = basis.vectors * np.array([modulus // n for n in orders], dtype=object)
    sizes = list(basis.orders)
    if block.right is None:
        forms = (forms - forms.transpose(0, 2, 1)) % modulus
        sizes += [2 * n for _ in left.actions for n in left.orders]
        matrix = _distinct(_conditions(left, forms, modulus))
    else:
        matrix = _distinct(_reversed_forms(left, right, forms, modulus))
    vectors = modular.kernel(matrix, sizes, [modulus] * matrix.shape[1]).vectors
    thetas = modular.span(modular.compose(vectors[:, : len(forms)], basis.vectors, orders), orders)
    return Solutions(block, forms, vectors, sizes, thetas)


def _distinct(matrix: Array) -> Array:
    """Most conditions are repeats."""
    return matrix[
        :, list({tuple(column): n for n, column in enumerate(matrix.T.tolist())}.values())
    ]


def _reversed_forms(left: Symmetry, right: Symmetry, forms: Array, modulus: int) -> Array:
    """A row for each form: θ(s·,s·) + θ, for each reversal s."""
    ours, theirs = (EdgeAlgebras(side, modulus, forms, {}).matrices for side in (left, right))
    forms = forms.astype(np.result_type(ours[T], theirs[T]))
    changes = [ours[s] @ forms % modulus @ theirs[s].T + forms for s in left.reversals]
    flat = [change.reshape(len(forms), forms[:1].size) for change in changes]
    return np.asarray(np.hstack([np.zeros((len(forms), 1), forms.dtype), *flat]) % modulus)


def _conditions(symmetry: Symmetry, forms: Array, modulus: int) -> Array:
    """What must vanish, in units of 1/modulus turn: a row for each form, then for each φ_s(p).

    The row of φ_s(p) is for 1/(2 N_p) turn, the least step that it can take.
    """
    actions, size = symmetry.actions, len(symmetry.orders)
    orders = np.array(symmetry.orders, modular.wide_dtype(modulus, 4 * size))
    steps = np.zeros((len(forms) + len(actions) * size, len(actions) * size), orders.dtype)
    steps[len(forms) :] = np.diag(np.tile(modulus // (2 * orders), len(actions)))
    phi = dict(zip(actions, np.hsplit(steps, len(actions)), strict=True))
    edges, generators = EdgeAlgebras(symmetry, modulus, forms, phi), np.eye(size, dtype=int)
    reversed_forms = _reversed_forms(symmetry, symmetry, forms, modulus)
    below = np.zeros((len(steps) - len(forms), reversed_forms.shape[1]), orders.dtype)
    conditions = [
        np.vstack([reversed_forms, below]),
        *(edges.acted(s, np.diag(orders)) for s in actions),  # s(X_p)^(N_p) = 1
        *(
            edges.along(u, generators) - edges.along(v, generators)
            for u, v in _RELATIONS
            if set(u) <= actions.keys()
        ),
    ]
    return np.asarray(np.hstack(conditions) % modulus)
