"""The signs of a reversal s on a stabilizer chain, exactly.

The left halves P of the terms across the cut generate every operator on its Schmidt states. So
the sign is that of Σ ⟨P s(P)⟩, with P† for the second P if s is a reflection. The terms that do
not vanish are a quadratic form with values ±1, and the sum's sign is its Arf invariant.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from math import prod

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders
from sptdb.chains import vectors
from sptdb.chains.pauli import Letter, Pauli, combination, element_on, product
from sptdb.chains.sites import SiteSymmetry
from sptdb.detection import onsite
from sptdb.detection.chain import Site, State
from sptdb.detection.reversals import Reversal, Signs, make_a_symmetry, with_reversals
from sptdb.detection.rounding import nearest
from sptdb.detection.stabilizers import StabilizerChain
from sptdb.errors import BadInput, CannotTell
from sptdb.theory.cohomology.signs import tested
from sptdb.theory.forms import Element
from sptdb.theory.symmetry import BOTH

_MOST_STATES = 256  # of a site, on which the reversal is a dense matrix

Image = Callable[[Pauli], Pauli]


def signs(
    chain: StabilizerChain, symmetry: SiteSymmetry, reversals: Sequence[Reversal]
) -> list[Signs]:
    """For a chain whose θ has been found, and so whose ground state is unique."""
    if not 1 < (states := prod(chain.tensors)) <= _MOST_STATES:
        raise BadInput(
            f"a reversal needs 2 to {_MOST_STATES} states on a site of a stabilizer chain, and "
            f"this group gives it {states:,}"
        )
    block = [Site(n) for n in chain.tensors]
    action = onsite.named("clock" if chain.clock else "shift", chain.site, State((), True, block))
    site = block, onsite.representation(action.on(block), chain.site, states)
    found, images = [], []
    for reversal in reversals:
        ways = reversal.ways(symmetry, [(site, site)])
        elements = reversal.inverted(symmetry, ways)
        images.append(image := _on_paulis(chain, reversal, reversal.on(block)))
        for name, term in chain.stabilizers.items():
            if chain.eigenvalue(image(term)) != 0:
                raise CannotTell(
                    f"the ground state breaks {reversal.name}, at {name}", "asymmetric"
                )
        sign = _squares(chain, symmetry, image, reversal.is_reflection)
        found.append(Signs(reversal.name, ways, elements, tuple(map(sign, elements))))
    if len(reversals) == 2 and make_a_symmetry(reversals, block):
        elements = tested(with_reversals(symmetry, found).algebra)[BOTH]
        both = (_commutator(chain, symmetry, images[0], images[1], a) for a in elements)
        found.append(Signs(BOTH, (), elements, tuple(both)))
    return found


def _commutator(
    chain: StabilizerChain, symmetry: SiteSymmetry, first: Image, second: Image, a: Element
) -> int:
    """The sign of X_R X_K against X_a: the eigenvalue of U_a right of the cut, times its image.

    That half of U_a acts on the ground state as a local L, and the image as the image of L.
    """
    near = range(-2 * chain.width, 2 * chain.width + 1)
    wider, cut = range(near.start, near.stop + chain.width), (0, len(chain.group) // chain.cell)
    whole = element_on(symmetry.blocked(chain.copies), a, wider)
    right = Pauli(chain.group, {k: v for k, v in whole.powers.items() if k >= cut})
    [vector] = chain.stand_ins([right], near)
    local = vectors.operator(chain.group, vector, near)
    eigenvalue = chain.eigenvalue(local * first(second(local)))
    return int(((eigenvalue or 0) + (whole * right**-1).commutator(local)) % 1 != 0)


def _squares(
    chain: StabilizerChain, symmetry: SiteSymmetry, image: Image, is_reflection: bool
) -> Callable[[Element], int]:
    """The sign of each element that the reversal inverts."""
    size = len(chain.group) // chain.cell
    halves = [  # The cell 0 starts with the site 0.
        Pauli(chain.group, {k: v for k, v in term.powers.items() if k < (0, size)})
        for term in chain.translates(range(1 - chain.width, 1))
    ]
    power, around = -1 if is_reflection else 1, range(-chain.width, chain.width + 1)
    charges = chain.charges([p * image(p**power) for p in halves], around)
    kept = modular.kernel(charges, *([chain.exponent] * n for n in charges.shape))
    pairs = _symplectic_pairs([combination(chain.group, halves, c) for c in kept.vectors])

    def sign(a: Element) -> int:
        acting = element_on(symmetry.blocked(chain.copies), a, around)

        def is_negative(p: Pauli) -> bool:
            other = image(p**power)
            return chain.eigenvalue(p * other.rephased(acting.commutator(other))) != 0

        return sum(all(map(is_negative, pair)) for pair in pairs) % 2

    return sign


def _symplectic_pairs(rest: list[Pauli]) -> list[tuple[Pauli, Pauli]]:
    """Pairs that anticommute, and commute with all the others, from Paulis that do either."""
    pairs = []
    while rest:
        p = rest.pop()
        if q := next((q for q in rest if p.commutator(q)), None):
            pairs.append((p, q))
            rest = [r * p ** bool(r.commutator(q)) * q ** bool(r.commutator(p)) for r in rest]
    return pairs


def _on_paulis(chain: StabilizerChain, reversal: Reversal, w: Array) -> Image:
    qudits = chain.site * chain.copies

    def matrix(i: int, is_x: bool) -> Array:
        n = qudits[i]
        shift, clock = onsite.shift_and_clock(n)
        own = ((clock, shift.T) if chain.clock else (shift, clock))[not is_x]
        return np.kron(np.kron(np.eye(prod(qudits[:i])), own), np.eye(prod(qudits[i + 1 :])))

    letters = [(matrix(i, True), matrix(i, False)) for i in range(len(qudits))]
    images = [[_pauli(reversal.image(w, m), letters, qudits) for m in pair] for pair in letters]

    def image(operator: Pauli) -> Pauli:
        factors = []
        for (cell, i), powers in operator.powers.items():
            x = cell * chain.cell + i // len(qudits)
            to, place = divmod(1 - x if reversal.is_reflection else x, chain.cell)
            own = combination(qudits, images[i % len(qudits)], powers)
            moved = {(to, place * len(qudits) + j): pair for (_, j), pair in own.powers.items()}
            factors.append(Pauli(chain.group, moved, own.phase))
        turns = operator.phase if reversal.is_reflection else -operator.phase
        return product(chain.group, factors).rephased(turns)

    return image


def _pauli(matrix: Array, letters: list[tuple[Array, Array]], qudits: Orders) -> Pauli:
    """The matrix as a product of each qudit's X and Z, whose powers its commutators show."""
    word, factors = [], []
    for i, ((x, z), n) in enumerate(zip(letters, qudits, strict=True)):
        for kind, own, (a, b) in (("X", x, (z, matrix)), ("Z", z, (matrix, x))):
            word.append(Letter(kind, i, 0, nearest(complex(np.vdot(b @ a, a @ b)), n) % n))
            factors.append(np.linalg.matrix_power(own, word[-1].power))
    if (phase := onsite.phase_between(matrix, reduce(np.matmul, factors))) is None:
        raise BadInput(
            "on a stabilizer chain a reversal must take X and Z to products of X and Z: for any "
            "other, give the ground state as an MPS",
            "reversal",
        )
    steps = 2 * len(matrix)
    return Pauli.of(qudits, word).rephased(Fraction(nearest(phase, steps), steps))
