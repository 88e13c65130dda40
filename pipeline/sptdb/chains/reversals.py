"""The model of a phase with reversals: the smaller of two constructions, on the sites that carry G.

Neither can choose the reversals' own signs. One or two neutral qubits supply any that it lacks.
"""

from fractions import Fraction
from math import prod

from sptdb.chains import bond_algebra, search
from sptdb.chains.cliffords import NAMES, Clifford
from sptdb.chains.graph import GraphChain
from sptdb.chains.pauli import Pauli, Term, single
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.errors import CannotTell
from sptdb.theory.cohomology.signs import Indices
from sptdb.theory.phases import StrongPhase
from sptdb.theory.symmetry import K, R

_HALF = Fraction(1, 2)


def chain_of(symmetry: SiteSymmetry, phase: StrongPhase) -> PauliChain:
    indices: Indices = phase.invariants
    own = {name: indices.signs[name][0] for name, _ in symmetry.ways}
    found = []
    if (words := search.with_reversals(symmetry, indices)) is not None:
        group, ways = symmetry.group, symmetry.ways
        reversals = {NAMES[name]: Clifford.of_ways(group, name == R, own) for name, own in ways}
        graph = GraphChain(group, words, symmetry.cell, reversals)
        if not any(own.values()):
            return graph
        found.append(_with_signs(graph, own))
    if symmetry.cell == 1 and 1 < phase.theta.edge_degeneracy**2 == prod(symmetry.orders):
        lacking = {name: int(indices.irreducible_differs(name)) for name in own}
        found.append(_with_signs(bond_algebra.chain_of(symmetry, phase, True), lacking))
    if found:
        return min(found, key=lambda chain: chain.site_states)
    if symmetry.cell > 1:
        raise CannotTell(
            "with a cell, a model with reversals must be a graph state, and none is in this phase"
        )
    return _with_signs(bond_algebra.chain_of(symmetry, phase, False), own)


def _with_signs(chain: PauliChain, signs: dict[str, int]) -> PauliChain:
    """Stacked with a neutral chain that has these signs."""
    if not any(signs.values()):
        return chain
    if signs.get(R):  # singlets on the bonds, whose two spins the reflection swaps
        group: tuple[int, ...] = (2, 2)
        pairs = [{(0, 1): powers, (1, 0): powers} for powers in ((1, 0), (0, 1))]
        terms = [Pauli(group, powers, _HALF) for powers in pairs]
        flips = (_HALF * signs.get(K, 0),) * 2
    else:  # the cluster chain, with the time reversal ∏X K
        group = (2,)
        terms = [Pauli(group, {(-1, 0): (0, 1), (0, 0): (1, 0), (1, 0): (0, 1)})]
        flips = (Fraction(0), _HALF)
    letters = [(single(group, i, x=1), single(group, i, z=1)) for i in range(len(group))]
    images = {
        K: [(x.rephased(flips[0]), z.rephased(flips[1])) for x, z in letters],
        R: letters[::-1],
    }
    reversals = {NAMES[name]: Clifford(group, name == R, tuple(images[name])) for name in signs}
    written = [Term.of(term.shifted(x)) for x in range(chain.cell) for term in terms]
    neutral = [Pauli(group, {})] * len(chain.onsite)
    haldane = PauliChain(group, written, chain.cell, neutral, reversals)
    return haldane if chain.site_states == 1 else _stacked(chain, haldane)


def _stacked(first: PauliChain, second: PauliChain) -> PauliChain:
    """The second's qudits, on which G does not act, follow the first's."""
    group = first.group + second.group
    parts = (first, 0), (second, len(first.group))

    def placed(operator: Pauli, offset: int) -> Pauli:
        powers = {(x, i + offset): pair for (x, i), pair in operator.powers.items()}
        return Pauli(group, powers, operator.phase)

    written = [
        Term.spelled(group, tuple(w._replace(factor=w.factor + n) for w in term.word), term.phase)
        for chain, n in parts
        for term in chain.written
    ]
    reversals = {}
    for name, reversal in first.reversals.items():
        images = [
            (placed(x, n), placed(z, n)) for c, n in parts for x, z in c.reversals[name].images
        ]
        reversals[name] = Clifford(group, reversal.is_reflection, tuple(images))
    return PauliChain(group, written, first.cell, [placed(g, 0) for g in first.onsite], reversals)
