"""A stabilizer chain in any phase with reversals, from a solution of the edge's equations.

Let the X_a act on their own twisted group algebra from the left, and let D_χ be its diagonal
characters. Translation T and the reversals are automorphisms of all these operators. Give each
qudit k of the site 1 one of them, O_k, and the site x its image under T^(x−1). The state is

    ψ(p) = tr ∏_x ∏_k O_(k,x)^p(k,x).

A qudit of G has an O that X_a charges by a(1), so a acts on it as Z^a(x). If θ is nondegenerate,
a product of the X_a will do. Otherwise O is a D_χ, and neutral qudits add enough multiplications
from the right to generate every operator on the bond. A Fourier transform then makes G act as X.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import count
from math import lcm, prod

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders, units
from sptdb.chains import vectors
from sptdb.chains.cliffords import NAMES, Clifford
from sptdb.chains.pauli import Pauli, Term, combination, single
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.theory.cohomology.edge_algebra import CONJUGATES
from sptdb.theory.cohomology.reversed_phases import ReversalBasis
from sptdb.theory.cohomology.signs import tested
from sptdb.theory.phases import StrongPhase
from sptdb.theory.symmetry import BOTH, K, R, Symmetry, T

_BOND = range(1)  # the operators on the bond are written on one site, whose qudits are A's


def _on_site(group: Orders, xs: Sequence[int] | Array, zs: Sequence[int] | Array) -> Pauli:
    return vectors.operator(group, [n for pair in zip(xs, zs, strict=True) for n in pair], _BOND)


def _character(orders: Orders, values: Sequence[int] | Array, modulus: int) -> Pauli:
    """The product of Z's that gives the generator p the phase values[p] / modulus."""
    powers = [int(value) * n // modulus for value, n in zip(values, orders, strict=True)]
    return _on_site(orders, [0] * len(orders), powers)


def _shift(orders: Orders, a: Sequence[int] | Array) -> Pauli:
    return _on_site(orders, a, [0] * len(orders))


class BondAlgebra:
    """The X_a and the D_χ of one phase, with its automorphisms."""

    def __init__(self, phase: StrongPhase) -> None:
        assert isinstance(phase.basis, ReversalBasis)
        self.symmetry, self.orders = phase.symmetry, phase.symmetry.orders
        self.modulus = 2 * lcm(*self.orders)
        self._edge = phase.basis.edge_algebra(phase.label, self.modulus)
        self._omega = self._edge.omega[0].astype(object)
        self.generators = [
            _shift(self.orders, a) * _character(self.orders, row, self.modulus)
            for a, row in zip(units(len(self.orders)), self._omega, strict=True)
        ]

    def left(self, a: Sequence[int]) -> Pauli:
        return combination(self.orders, self.generators, a)

    def right(self, b: Array) -> Pauli:
        """Multiplication by X(b) from the right, which commutes with every X_a."""
        return _shift(self.orders, b) * _character(self.orders, self._omega @ b, self.modulus)

    @cached_property
    def _images(self) -> dict[str, list[Pauli]]:
        """Of each X_p, and then of each generator's D."""
        found = {}
        for s in self.symmetry.actions:
            matrix = self.symmetry.matrix(s)
            phases = (Fraction(int(n), self.modulus) for n in self._edge.phi[s][0])
            found[s] = [
                self.left(a).rephased(turns) for a, turns in zip(matrix, phases, strict=True)
            ]
            for column, n in zip(
                modular.power(matrix, -1, self.orders).T, self.orders, strict=True
            ):
                found[s].append(_character(self.orders, column, n) ** CONJUGATES[s])
        return found

    def moved(self, s: str, operator: Pauli) -> Pauli:
        a = vectors.of(self.orders, [operator], _BOND)[0, 0::2].tolist()
        diagonal = self.left(a) ** -1 * operator
        powers = a + vectors.of(self.orders, [diagonal], _BOND)[0, 1::2].tolist()
        image = combination(self.orders, self._images[s], powers)
        return image.rephased(CONJUGATES[s] * diagonal.phase)

    def reversed(self, name: str, operator: Pauli) -> Pauli:
        """For a reflection, the transpose that takes the site 1 to itself."""
        image = self.moved(name, operator)
        return image if name == K else self.moved(T, image) ** -1


def chain_of(symmetry: SiteSymmetry, phase: StrongPhase, is_irreducible: bool) -> PauliChain:
    """With the phase's θ and its signs, except perhaps for each reversal's own."""
    bond, orders = BondAlgebra(phase), symmetry.orders
    charges = modular.reduced(symmetry.at(1), symmetry.group).T.astype(object)
    if is_irreducible:
        exponent, neutral = lcm(*orders, *symmetry.group), modular.span([], orders)
        wanted = [row * (exponent // n) for row, n in zip(charges, symmetry.group, strict=True)]
        form = phase.theta.scaled(exponent)
        site = list(map(bond.left, modular.solved(form, wanted, [exponent] * len(orders))))
    else:
        is_needed = _needed(phase, charges)
        neutral, charges = _neutral(phase.symmetry, is_needed), charges * is_needed
        site = [_character(orders, *pair) for pair in zip(charges, symmetry.group, strict=True)]
        site += map(bond.right, neutral.vectors.astype(object))
    group = symmetry.group + neutral.orders
    site = [operator.root_of_one(n) for operator, n in zip(site, group, strict=True)]
    reversals = {}
    for name, ways in symmetry.ways:
        moves = np.zeros((len(group), len(group)), dtype=object)
        moves[: len(ways), : len(ways)] = np.diag(ways) * (-1 if name == K else 1)
        images = modular.compose(neutral.vectors, _site_map(phase.symmetry, name), orders)
        for row, image in enumerate(modular.solved(neutral.vectors, images, orders), len(ways)):
            moves[row, len(ways) :] = image
        reversals[NAMES[name]] = _reversal(bond, name, site, group, moves)
    terms = _stabilizers(bond, site, group, list(reversals.values()))
    for i in (i for i, row in enumerate(charges) if not row.any()):  # the bond takes no charge
        terms = [single(group, i, z=1) if t == single(group, i, x=1) else t for t in terms]
    return PauliChain(
        group,
        [Term.of(term.fourier()) for term in terms],
        onsite=[single(group, i, x=1) for i in range(len(symmetry.group))],
        reversals={name: reversal.fourier() for name, reversal in reversals.items()},
    )


def _site_map(symmetry: Symmetry, name: str) -> Array:
    """What `BondAlgebra.reversed` does to the b of a multiplication."""
    orders = symmetry.orders
    own, step = (modular.reduced(symmetry.matrix(s), orders) for s in (name, T))
    return own if name == K else modular.compose(-own, step, orders)


def _needed(phase: StrongPhase, charges: Array) -> Array:
    """Which generators of A the bond carries. Factors of G that have no index can do without."""
    indices = phase.invariants
    involved = {p for pair in indices.entries for p in pair}
    for name, elements in tested(phase.symmetry).items():
        own = 0 if name == BOTH else indices.signs[name][0]
        signs = zip(elements, indices.signs[name], strict=True)
        involved.update(p for a, sign in signs if sign != own for p, _ in a)
    is_needed = np.zeros(len(phase.symmetry.orders), dtype=bool)
    for members, _ in phase.symmetry.components():
        is_needed[list(members)] = not involved.isdisjoint(members)
    is_shared = any(row[is_needed].any() and row[~is_needed].any() for row in charges)
    return is_needed | is_shared


def _neutral(symmetry: Symmetry, is_needed: Array) -> modular.Basis:
    """A small subgroup that the reversals keep on a site, and whose translates generate those."""
    orders, maps = symmetry.orders, [_site_map(symmetry, name) for name in symmetry.reversals]
    step, size = modular.reduced(symmetry.matrix(), orders), len(orders)
    chosen = reached = step[:0]

    def closed(rows: Array) -> Array:
        for matrix in maps:
            rows = np.vstack([rows, modular.compose(rows, matrix, orders)])
        return modular.howell(rows, orders)

    for top in modular.reduced(list(units(size)), orders)[is_needed][::-1, None]:
        if modular.solve(reached, top, orders) == [None]:
            # An odd moment has a translate that is its own mirror image.
            moved = (
                modular.compose(top, modular.power(step, -n, orders), orders)
                for n in range(-1, size)
            )
            options = (closed(np.vstack([chosen, each])) for each in moved)
            chosen = min(options, key=lambda rows: modular.span_order(rows, orders))
            reached = np.vstack([reached, chosen])
            for _ in range(size):
                reached = np.vstack([reached, modular.compose(reached, step, orders)])
                reached = modular.span(reached, orders).vectors
    return modular.span(chosen, orders)


def _reversal(
    bond: BondAlgebra, name: str, site: Sequence[Pauli], group: Orders, moves: Array
) -> Clifford:
    """If s(O(p)) = exp(2πi u(p)) O(p·moves), its unitary is |p⟩ → exp(−2πi u(p)) |p·moves⟩."""

    def u(p: Array) -> Fraction:
        before, after = (combination(bond.orders, site, powers) for powers in (p, p @ moves))
        return bond.reversed(name, before).phase - after.phase

    steps = np.eye(len(group), dtype=int).astype(object)
    linear = list(map(u, steps))
    clocks = [_character(group, column, n) for column, n in zip(moves.T, group, strict=True)]
    images = []
    for i, step in enumerate(steps):
        # u is quadratic, so a step in p changes it by a character.
        cross = (
            u(step + other) - linear[i] - own for other, own in zip(steps, linear, strict=True)
        )
        powers = [-int(turns * n) for turns, n in zip(cross, group, strict=True)]
        x = (_shift(group, moves[i]) * combination(group, clocks, powers)).rephased(-linear[i])
        images.append((x, clocks[i] ** (1 if name == R else -1)))
    return Clifford(group, name == R, tuple(images))


def _stabilizers(
    bond: BondAlgebra, site: Sequence[Pauli], group: Orders, reversals: Sequence[Clifford]
) -> list[Pauli]:
    """One for each relation among the O's, the shortest first, with its images."""
    operators, terms, size = list(site), list[Pauli](), 1
    moduli = vectors.orders(bond.orders, _BOND)
    for width in count(1):
        window, rows = range(width), vectors.of(bond.orders, operators, _BOND)
        relations = modular.kernel(rows, group * width, moduli)
        for steps in modular.howell(relations.vectors, group * width).tolist():
            term = _stabilizer(operators, group, steps)
            known = [
                t.shifted(x - t.sites.start) for t in terms for x in range(width - len(t.sites) + 1)
            ]
            if vectors.products(group, known, [term], window) is None:
                terms += _orbit(term, reversals)
        # Once a further site adds no operator, every longer relation follows from these.
        if size == (size := prod(group) ** width // prod(relations.orders)):
            break
        operators += [bond.moved(T, operator) for operator in operators[-len(site) :]]
    return terms


def _stabilizer(operators: Sequence[Pauli], group: Orders, steps: Sequence[int]) -> Pauli:
    """If ∏ O_k^steps[k] is a phase, p → p + steps changes ψ by that and by the O's commutators."""
    powers, later = {}, Pauli(operators[0].group, {})
    for k in reversed(range(len(operators))):
        x, i = divmod(k, len(group))
        powers[x, i] = steps[k], int(operators[k].commutator(later) * group[i])
        later = operators[k] ** steps[k] * later
    return Pauli(group, powers, later.phase) ** 1


def _orbit(term: Pauli, reversals: Sequence[Clifford]) -> list[Pauli]:
    """Its images round the site 0, less any that are a translate or an inverse of another."""
    found = [_centred(term)]
    for reversal in reversals:
        for image in [_centred(reversal(each)) for each in found]:
            if image not in found and image**-1 not in found:
                found.append(image)
    return found


def _centred(term: Pauli) -> Pauli:
    return term.shifted(-term.sites[(len(term.sites) - 1) // 2])
