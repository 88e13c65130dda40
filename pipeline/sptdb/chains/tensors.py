"""A graph chain's ground state as an exact MPS.

The amplitude of |n⟩ is exp(2πi Q(n)) for a quadratic Q. All that the sites left of a cut tell
those on its right is a product of Z's, the field. The fields that occur form a group, and its
elements are the virtual states: their number is the Schmidt rank, so no smaller tensor exists.
"""

from functools import cached_property
from math import lcm, prod

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.chains.graph import GraphChain
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput
from sptdb.limits import MAX_TENSOR_ENTRIES


class Bond:
    """The virtual states between the sites x and x+1."""

    def __init__(self, chain: GraphChain, x: int, depth: int) -> None:
        self.chain, self.orders, factors = chain, chain.group * depth, range(len(chain.group))
        ahead = [(x + d, j) for d in range(1, depth + 1) for j in factors]
        behind = (chain.stabilizer(i, x - s) for s in range(depth) for i in factors)
        # sources[s·m + i] is the field, on the sites ahead, of a unit of factor i on site x−s.
        self.sources = [[s.powers.get(place, (0, 0))[1] for place in ahead] for s in behind]
        self.basis = modular.span(self.sources, self.orders)
        self.dimension = prod(self.basis.orders)

    @cached_property
    def fields(self) -> Array:
        require_fits(self.dimension, self.chain.site_states)
        return modular.compose(_elements(self.basis.orders), self.basis.vectors, self.orders)

    def indices(self, fields: Array) -> Array:
        place = {tuple(field): n for n, field in enumerate(self.fields.tolist())}
        return np.array([place[tuple(field)] for field in (fields % self.orders).tolist()])

    def coordinates(self, fields: Array) -> Array:
        size = self.basis.orders
        indices = np.unravel_index(self.indices(fields), size or (1,))
        return np.array(indices).T[:, : len(size)]


class GroundState:
    def __init__(self, chain: GraphChain) -> None:
        self.chain = chain
        self.depth = max([1, *(letter.site for word in chain.words for letter in word)])
        self.bonds = [Bond(chain, x, self.depth) for x in range(chain.cell)]
        self.bond_dimension = max(bond.dimension for bond in self.bonds)

    def tensors(self) -> list[Array]:
        """A[left, physical, right] on the sites 1 … cell, normalised so that Σ_n A^n A^n† = 1."""
        require_fits(self.bond_dimension, self.chain.cell * self.chain.site_states)
        return [self._tensor(x) for x in range(1, self.chain.cell + 1)]

    def _tensor(self, x: int) -> Array:
        before, after = self.bonds[x - 1], self.bonds[x % self.chain.cell]
        fields, group, m = before.fields, self.chain.group, len(self.chain.group)
        spins = _elements(group)
        turns = self._on_site(x, spins) + _pairing(fields[:, :m], spins, group)
        passed_on = after.coordinates(np.pad(fields[:, m:], ((0, 0), (0, m))))
        added = spins @ after.coordinates(np.array(after.sources[:m]))
        right = np.zeros(turns.shape, dtype=np.int64)
        for p, n in enumerate(after.basis.orders):
            right = right * n + (passed_on[:, p, None] + added[:, p]) % n
        tensor = np.zeros((len(fields), len(spins), after.dimension), dtype=complex)
        values = np.exp(2j * np.pi * turns) / np.sqrt(len(spins))
        np.put_along_axis(tensor, right[:, :, None], values[:, :, None], axis=2)
        return tensor

    def _on_site(self, x: int, spins: Array) -> Array:
        """The terms of Q on the site x alone."""
        group, turns = self.chain.group, np.zeros(len(spins))
        for i, n in enumerate(group):
            stabilizer = self.chain.stabilizer(i, x)
            # Z^(h/2) X Z^(h/2) has the phase h/2N, and Q has the term h n²/2N.
            own = int(stabilizer.phase * 2 * n)
            turns += spins[:, i] ** 2 % (2 * n) * own % (2 * n) / (2 * n)
            for j in range(i + 1, len(group)):
                z = stabilizer.powers.get((x, j), (0, 0))[1]
                turns += spins[:, i] * spins[:, j] * z % group[j] / group[j]
        return turns

    def virtual_operators(self, symmetry: SiteSymmetry) -> list[Array]:
        """X_a for each generator of A, at the cut between the sites 0 and 1."""
        bond, operators = self.bonds[0], []
        for p in range(len(symmetry.orders)):
            left = np.array([n for s in range(self.depth) for n in symmetry.at(-s)[p]])
            right = np.array([[n for x in range(self.depth) for n in symmetry.at(x + 1)[p]]])
            moved = bond.indices(bond.fields + left @ np.array(bond.sources))
            turns = _pairing(bond.fields, right, bond.orders)[:, 0]
            x = np.zeros((bond.dimension, bond.dimension), dtype=complex)
            x[moved, range(bond.dimension)] = np.exp(2j * np.pi * turns)
            operators.append(x)
        return operators


def require_fits(bond: int, states: int) -> None:
    if bond**2 * states > MAX_TENSOR_ENTRIES:
        shown = f"{bond:,}" if bond < 10**30 else f"above 2^{bond.bit_length() - 1}"
        raise BadInput(
            f"with bond dimension {shown} the tensor would not fit in memory: "
            f"it is past the limit of {MAX_TENSOR_ENTRIES:,} entries (1 GiB)"
        )


def _elements(orders: tuple[int, ...]) -> Array:
    return np.indices(orders).reshape(len(orders), prod(orders)).T


def _pairing(fields: Array, spins: Array, orders: tuple[int, ...]) -> Array:
    """The phase, in turns, of each product of Z's on each configuration."""
    exponent = lcm(*orders)
    return np.asarray(fields * [exponent // n for n in orders] @ spins.T % exponent / exponent)
