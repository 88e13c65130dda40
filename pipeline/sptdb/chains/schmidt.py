"""The ground state of any chain of commuting Pauli terms as an exact MPS.

The left halves of the terms across a cut act irreducibly on its Schmidt states, as matrices v.
A term that has the operator s on a site then gives an equation for its tensor: (v ⊗ s) A = A v′.
So the tensor is itself a stabilizer state, of the site and its two bonds.
"""

from collections import defaultdict
from fractions import Fraction
from math import lcm, prod

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders, units
from sptdb.chains import dense, vectors
from sptdb.chains.edges import commutators
from sptdb.chains.pauli import Pauli, combination, product
from sptdb.chains.projective import irreducible
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.chains.tensors import require_fits

Place = tuple[int, int]  # a term's number in the cell, and one of its own sites
_ONE = range(1)


class SchmidtBond:
    """Between the sites x and x+1. A term across it goes by its last site on the left."""

    def __init__(self, chain: PauliChain, x: int) -> None:
        self.halves = {
            (n, last): term.within(range(term.sites.start, last + 1)).shifted(x - last)
            for n, term in enumerate(chain.terms)
            for last in term.sites[:-1]
            if (x - last) % chain.cell == 0
        }
        orders = (lcm(*chain.group),) * len(self.halves)
        matrices = irreducible(commutators(list(self.halves.values()), orders))
        self.group: Orders = matrices[0].group if matrices else ()
        self.matrices = dict(zip(self.halves, matrices, strict=True))


class SchmidtState:
    def __init__(self, chain: PauliChain) -> None:
        self.chain, self.exponent = chain, lcm(*chain.group)
        self.cuts = [SchmidtBond(chain, x) for x in range(chain.cell)]
        self.bond_dimension = max(prod(cut.group) for cut in self.cuts)

    def tensors(self) -> list[Array]:
        """A[left, physical, right] on the sites 1 … cell, normalised so that Σ_n A^n A^n† = 1."""
        require_fits(self.bond_dimension, self.chain.cell * self.chain.site_states)
        sites = [self._equations(x) for x in range(1, self.chain.cell + 1)]
        phases, found = self._phases(sites), []
        for before, (group, equations) in zip(self.cuts, sites, strict=True):
            fixing = (
                e.rephased(phases[n, y - 1] - phases[n, y]) for (n, y), e in equations.items()
            )
            left, state = prod(before.group), dense.fixed_state(group, fixing)
            found.append(dense.tidied(state.reshape(left, self.chain.site_states, -1) * left**0.5))
        return found

    def _equations(self, x: int) -> tuple[Orders, dict[Place, Pauli]]:
        """The qudits of the tensor at x, and v ⊗ s ⊗ v′* for each term on it."""
        chain, before, after = self.chain, self.cuts[x - 1], self.cuts[x % self.chain.cell]
        group, start = before.group + chain.group + after.group, len(before.group)

        def placed(operator: Pauli, offset: int, sign: int = 1) -> Pauli:
            powers = {(0, i + offset): (a, sign * b) for (_, i), (a, b) in operator.powers.items()}
            return Pauli(group, powers, sign * operator.phase)

        equations, one = {}, Pauli((), {})
        for n, term in enumerate(chain.terms):
            for y in (y for y in term.sites if (x - y) % chain.cell == 0):
                phase = term.nearest_stabilizer().phase * (y == term.sites.start)
                parts = [
                    placed(before.matrices.get((n, y - 1), one), 0),
                    placed(term.within(range(y, y + 1)), start),
                    placed(after.matrices.get((n, y), one), start + len(chain.group), -1),
                ]
                equations[n, y] = product(group, parts).rephased(phase)
        return group, equations

    def _phases(self, sites: list[tuple[Orders, dict[Place, Pauli]]]) -> dict[Place, Fraction]:
        """Of each v, so that no product of one tensor's equations reads 1 = another phase."""
        unknowns, modulus = [place for cut in self.cuts for place in cut.halves], 2 * self.exponent
        columns, wanted = [], []
        for group, equations in sites:
            fixing, size = list(equations.values()), len(equations)
            rows, orders = vectors.of(group, fixing, _ONE), vectors.orders(group, _ONE)
            relations = modular.kernel(rows, [self.exponent] * size, orders).vectors.tolist()
            for counts in relations + [[self.exponent * n for n in row] for row in units(size)]:
                own = dict(zip(equations, counts, strict=True))
                columns.append([own.get((n, y), 0) - own.get((n, y + 1), 0) for n, y in unknowns])
                wanted.append(int(combination(group, fixing, counts).phase * modulus))
        matrix = np.array(columns, dtype=object).reshape(len(wanted), len(unknowns)).T
        [found] = modular.solved(matrix, [wanted], [modulus] * len(wanted))
        pairs = zip(unknowns, found, strict=True)
        return defaultdict(Fraction, {place: Fraction(n, modulus) for place, n in pairs})

    def virtual_operators(self, symmetry: SiteSymmetry) -> list[Array]:
        """X_a at the cut between the sites 0 and 1, which charges each v as U_a does its half."""
        cut = self.cuts[0]
        scale = self.exponent // lcm(*cut.group)
        duals = vectors.duals(cut.group, list(cut.matrices.values()), _ONE) * scale
        charges = [
            [int(u.commutator(half) * self.exponent) for half in cut.halves.values()]
            for u in self.chain.generators_on(symmetry, range(-self.chain.reach, 1))
        ]
        found = modular.solved(duals.T, charges, [self.exponent] * len(duals))
        pairs = zip(found, symmetry.orders, strict=True)
        return [dense.matrix(vectors.operator(cut.group, x, _ONE).root_of_one(n)) for x, n in pairs]
