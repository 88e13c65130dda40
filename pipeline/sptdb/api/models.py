"""A solvable chain in a given phase."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sptdb import limits
from sptdb.api.phases import Phase, PhaseLike, turns_matrix
from sptdb.api.phases import phase as read_phase
from sptdb.chains import couplings, edges
from sptdb.chains.graph import GraphChain
from sptdb.chains.pauli import Pauli, pauli_string, symmetry_on
from sptdb.errors import BadInput, CheckFailed, quoted
from sptdb.files import PathLike, replacing
from sptdb.readers.text.phases import IntegersLike
from sptdb.render import operators, text
from sptdb.theory.action import Action, multipole_action
from sptdb.theory.forms import Form

if TYPE_CHECKING:
    import sympy

    from sptdb.algebra.elimination import Array
    from sptdb.chains.tensors import GroundState


@dataclass(frozen=True, repr=False)
class Model:
    """H = −Σ over translates of (stabilizer + h.c.), with Z X = ω X Z and X|n⟩ = |n+1⟩.

    Made by `sptdb.model` or `Phase.model`. Lists of operators are in the order of θ's rows.

    >>> m = model("Z5.r1.4")
    >>> m.stabilizers, m.left_edge[0], m.bond_dimension
    (('Z[-1] Z[0]^-1 X[0] Z[0]^-1 Z[1]',), 'X[1] Z[1]^-1 Z[2]', 5)
    """

    phase: Phase

    def __post_init__(self) -> None:
        if len(self._group) * (self.phase.rank + 1) > limits.MAX_MODEL_MOMENTS:
            raise BadInput(
                f"a model's factors × (rank + 1) is limited to {limits.MAX_MODEL_MOMENTS}, "
                f"and this is {len(self._group)} × {self.phase.rank + 1}"
            )

    @property
    def _group(self) -> tuple[int, ...]:
        return self.phase.group.factors or (1,)

    @cached_property
    def _chain(self) -> GraphChain:
        words = couplings.stabilizers(self._group, self.phase.rank, self.phase.label)
        return GraphChain(self._group, words)

    @cached_property
    def _action(self) -> Action:
        return multipole_action(self._group, self.phase.rank)

    @cached_property
    def _state(self) -> GroundState:
        from sptdb.chains.tensors import GroundState

        return GroundState(self._chain)

    def _strings(self, paulis: Iterable[Pauli]) -> tuple[str, ...]:
        return tuple(pauli_string(p.word(), self._group) for p in paulis)

    @property
    def stabilizers(self) -> tuple[str, ...]:
        """One Pauli string for each factor of G."""
        return tuple(pauli_string(word, self._group) for word in self._chain.words)

    @cached_property
    def _left(self) -> tuple[list[Pauli], Form]:
        left = edges.left_edge(self._chain, self._action)
        theta = edges.commutators(left, self._action.symmetry.orders).times(-1)
        if theta != self.phase._theta:
            raise CheckFailed(f"the edge operators of the model of {self.phase} give another θ")
        return left, theta

    @property
    def left_edge(self) -> tuple[str, ...]:
        """Each U_g^(k) at the left end of the sites 1, 2, ..., up to a phase."""
        return self._strings(self._left[0])

    def right_edge(self, length: int) -> tuple[str, ...]:
        """Each U_g^(k) at the right end of the sites 1…L, up to a phase."""
        return self._strings(edges.right_edge(self._chain, self._action, _length(length)))

    @property
    def edge_theta(self) -> sympy.ImmutableMatrix:
        """θ from the stabilizers alone, by L_a L_b = exp(−2πi θ_ab) L_b L_a."""
        return turns_matrix(self._left[1])

    @property
    def bond_dimension(self) -> int:
        return self._state.bond_dimension

    def mps(self) -> Array:
        """The ground state's tensor, of shape (left, physical, right)."""
        return self._state.tensor()

    def virtual_operators(self) -> list[Array]:
        """The X_g^(k) of that tensor, with X_a X_b = exp(2πi θ_ab) X_b X_a."""
        return self._state.virtual_operators(self._action)

    def save_mps(self, output: PathLike) -> None:
        """Write the tensor as A0, and X_gi^(k) as Xi_k, to an .npz file."""
        import numpy as np

        if Path(output).suffix.lower() != ".npz":
            raise BadInput(f"cannot write an MPS to {quoted(output)}: end the name in .npz")
        arrays: dict[str, Any] = {"A0": self.mps()}
        for p, x in enumerate(self.virtual_operators()):
            arrays[f"X{p // (self.phase.rank + 1) + 1}_{p % (self.phase.rank + 1)}"] = x
        with replacing(output) as scratch, scratch.open("wb") as file:
            np.savez_compressed(file, **arrays)

    def _terms(self, length: int, boundary: str, edge_terms: bool, known: str) -> list[Pauli]:
        from sptdb.chains.edge_terms import edge_terms as pinning

        if boundary not in known.split(", "):
            raise BadInput(f"no boundary {quoted(boundary)}: choose from {known}")
        if boundary == "open":
            added = pinning(self._chain, self._action, length) if edge_terms else []
            return self._chain.open_terms(length) + added
        if edge_terms:
            raise BadInput("only an open chain takes edge terms")
        if boundary == "infinite":
            cell = [s for s in self._chain.stabilizers if s.powers]
            return [s.shifted(x + 1 - s.sites.start) for s in cell for x in range(length)]
        if length % self.phase.ring_period:
            raise BadInput(
                f"a ring of {length} sites breaks the symmetry: its length must be a multiple "
                f"of the ring period, {self.phase.ring_period}"
            )
        return self._chain.ring_terms(length)

    def hamiltonian(self, length: int, boundary: str = "open", *, edge_terms: bool = False) -> Any:
        """A scipy sparse matrix on an "open" chain or a "ring" of the sites 1…L.

        An open chain keeps the stabilizers that fit. `edge_terms` adds symmetric terms that leave
        only the protected ground states.
        """
        from sptdb.chains import sparse

        sparse.checked_states(self._group, _length(length))
        terms = self._terms(length, boundary, edge_terms, "open, ring")
        return sparse.hamiltonian(self._group, terms, length)

    def symmetry_operators(self, length: int) -> list[Any]:
        """Each U_g^(k) as a sparse matrix, in the basis of `hamiltonian`."""
        from sptdb.chains import sparse

        sparse.checked_states(self._group, _length(length))
        sites, action = range(1, length + 1), self._action
        return [
            sparse.matrix(symmetry_on(action, p, sites), sites) for p in range(len(action.names))
        ]

    def to_tenpy(self, length: int, boundary: str = "open", *, edge_terms: bool = False) -> Any:
        """A TeNPy model: "open", "ring", or "infinite" with a unit cell of `length` sites."""
        limits.whole_number("a site's dimension", self.phase.group.order, 2, limits.MAX_TENPY_SITE)
        length = limits.whole_number("the length", length, 1, limits.MAX_TENPY_LENGTH)
        terms = self._terms(length, boundary, edge_terms, "open, ring, infinite")
        if not terms:
            raise BadInput(f"no stabilizer fits on {length} sites: lengthen the chain")
        try:
            from sptdb.chains.tenpy_model import StabilizerModel
        except ImportError as error:
            raise BadInput("this needs TeNPy: in a clone, pip install '.[tenpy]'") from error
        return StabilizerModel(self._group, terms, length, boundary == "infinite")

    def to_dict(self, length: int | None = None) -> dict[str, Any]:
        """What `--json` prints. With a length it has the right edge too."""
        right = {} if length is None else {"right_edge": list(self.right_edge(length))}
        found = {"stabilizers": list(self.stabilizers), "left_edge": list(self.left_edge)}
        return self.phase._identity() | found | right | {"theta": self._left[1].texts()}

    def text(self, full: bool = False, length: int | None = None) -> str:
        names = text.moment_names(self._group, self.phase.rank)
        ends = {"Left edge, on the sites from 1": self.left_edge}
        if length is not None:
            ends[f"Right edge, on the sites up to {length}"] = self.right_edge(length)
        lines = [
            f"{self.phase}, on sites {self.phase.group} with Z X = ω X Z",
            "H = -Σ over translates of (stabilizer + h.c.), for the stabilizers",
            *(f"  {stabilizer}" for stabilizer in self.stabilizers),
        ]
        for title, strings in ends.items():
            shown = [text.shortened(string or "1", full) for string in strings]
            lines += ["", f"{title}:", *text.fields(list(zip(names, shown, strict=True)))]
        return "\n".join([*lines, "", "The left edge's commutators give this phase's θ."])

    def latex(self) -> str:
        """The Hamiltonian, for math mode."""
        return operators.hamiltonian_latex(self._chain.words, self._group)

    def toml(self) -> str:
        """The stabilizer-chain file that `identify` reads."""
        return operators.chain_toml(self._chain.words, self._group, self.phase.rank)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"{self.phase!r}.model()"

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"


def _length(length: object) -> int:
    return limits.whole_number("the length", length, 1, limits.MAX_LENGTH)


def model(phase: PhaseLike, rank: int | None = None, label: IntegersLike | None = None) -> Model:
    """A commuting stabilizer chain in the phase, which is given as to `sptdb.phase`."""
    return Model(read_phase(phase, rank, label))
