"""A solvable model in a given phase."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from sptdb import limits
from sptdb.api.outputs import replacing
from sptdb.api.phase_groups import P
from sptdb.api.results import Result, turns_matrix
from sptdb.api.strings import StringOrder
from sptdb.chains import edges
from sptdb.chains import strings as ordering
from sptdb.chains.models import Solvable, ground_state, model_of
from sptdb.chains.pauli import Pauli, pauli_string
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.errors import BadInput, option, quoted
from sptdb.files import PathLike
from sptdb.readers.text.phases import IntegersLike, read_element
from sptdb.render import circuits, operators, symbols
from sptdb.render.latex import formulas
from sptdb.render.latex.strings import strings as typeset
from sptdb.theory.forms import Element, Form, Label
from sptdb.theory.forms import dense as dense_powers
from sptdb.theory.forms import sparse as nonzero

if TYPE_CHECKING:
    from fractions import Fraction

    import sympy

    from sptdb.algebra.elimination import Array
    from sptdb.chains.plane.circuits import Circuit
    from sptdb.chains.schmidt import SchmidtState
    from sptdb.chains.strings import Dressed
    from sptdb.chains.tensors import GroundState

Kind = TypeVar("Kind")


@dataclass(frozen=True, repr=False)
class Model(Result, Generic[P]):
    """H = −Σ over translates of (stabilizer + h.c.), with Z X = ω X Z and X|n⟩ = |n+1⟩.

    Made by `sptdb.model`, or the `model` of a phase or of an `Identification` of stabilizers.
    Lists of operators are in the order of θ's rows.
    In the plane it has a `gate`, `changes` and `amplitude`.
    What a model's kind does not have raises `BadInput`.

    >>> import sptdb
    >>> m = sptdb.model("Z5.r1.4")
    >>> m.stabilizers, m.left_edge[0], m.bond_dimension
    (('Z[-1] Z[0]^-1 X[0] Z[0]^-1 Z[1]',), 'X[1] Z[1]^-1 Z[2]', 5)
    """

    phase: P
    _given: Solvable | None = None  # in place of the phase's own

    def __post_init__(self) -> None:
        _ = self._kind  # a phase with no model is refused at once

    @property
    def _symmetry(self) -> SiteSymmetry:
        return self.phase._sites

    @cached_property
    def _kind(self) -> Solvable:
        return self._given or model_of(self._symmetry, self.phase._phase)

    @property
    def _plain(self) -> P:
        return self.phase._without_reversals()

    def _as(self, kind: type[Kind], wanted: str) -> Kind:
        if not isinstance(self._kind, kind):
            raise BadInput(f"this model of {self.phase} has no {wanted}", "chains-only")
        return self._kind

    @cached_property
    def _chain(self) -> PauliChain:
        return self._as(PauliChain, "stabilizers, nor what follows from them")

    @property
    def _circuit(self) -> Circuit:
        from sptdb.chains.plane.circuits import Circuit

        return self._as(Circuit, "gate: that is for the plane")

    def _is_circuit(self, length: int | None, strings: bool) -> bool:
        """Only a chain has ends and strings, so with those it is taken for one."""
        return self._symmetry.algebra.dimension == 2 and length is None and not strings

    @property
    def gate(self) -> str:
        """In turns, as `identify` reads it. Ψ is its sum over all translates."""
        return circuits.written(self._circuit.gate, self._circuit)

    @property
    def changes(self) -> tuple[str, ...]:
        """For each factor of G, the Δ in the Hamiltonian's term −X[0,0] exp(2πi Δ) + h.c."""
        return tuple(circuits.written(change, self._circuit) for change in self._circuit.changes)

    def amplitude(self, n: Any, *, periodic: bool = False) -> Fraction:
        """Ψ in turns, from 0 to 1, where n has the amplitude exp(2πi Ψ) in the ground state.

        n[x − 1, y − 1, factor] are integers. Every other site has 0, unless n is `periodic`.
        """
        return self._circuit.amplitude(n, periodic=periodic)

    @cached_property
    def _state(self) -> GroundState | SchmidtState:
        return ground_state(self._chain)

    def _strings(self, paulis: Iterable[Pauli]) -> tuple[str, ...]:
        return tuple(pauli_string(p.word(), self._chain.group) for p in paulis)

    @property
    def stabilizers(self) -> tuple[str, ...]:
        """Those of one cell. A graph state has one for each site, from 0, and each factor of G."""
        return tuple(term.text for term in self._chain.written)

    @property
    def onsite(self) -> list[Array]:
        """The unitary of each factor of G on a site, as `identify` takes them."""
        from sptdb.chains import dense

        return list(map(dense.matrix, self._chain.onsite))

    @property
    def reversals(self) -> dict[str, Array]:
        """The unitary on each site that follows "conjugation" or "reflection"."""
        return {name: reversal.unitary() for name, reversal in self._chain.reversals.items()}

    @cached_property
    def _left(self) -> tuple[list[Pauli], Form]:
        left = edges.left_edge(self._chain, self._symmetry)
        return left, edges.left_theta(left, self.phase._phase.theta)

    @property
    def left_edge(self) -> tuple[str, ...]:
        """Each generator of A at the left end of the sites 1, 2, ..., up to a phase."""
        return self._strings(self._left[0])

    def right_edge(self, length: int) -> tuple[str, ...]:
        """Each generator of A at the right end of the sites 1…L, up to a phase."""
        return self._strings(edges.right_edge(self._chain, self._symmetry, _length(length)))

    @property
    def edge_theta(self) -> sympy.ImmutableMatrix:
        """θ from the stabilizers alone, by L_a L_b = exp(−2πi θ_ab) L_b L_a."""
        return turns_matrix(self._left[1])

    @property
    def bond_dimension(self) -> int:
        """The largest, if the bonds of a cell differ."""
        return self._state.bond_dimension

    def mps(self) -> Any:
        """The ground state's tensor (left, physical, right); with a cell, a list from x = 1."""
        tensors = self._state.tensors()
        return tensors if len(tensors) > 1 else tensors[0]

    def virtual_operators(self) -> list[Array]:
        """Each generator's X_a on the first tensor's left, with X_a X_b = exp(2πi θ_ab) X_b X_a."""
        return self._state.virtual_operators(self._symmetry)

    def _arrays(self) -> dict[str, Any]:
        """The state, by the names that `identify` reads."""
        arrays: dict[str, Any] = {f"A{x}": a for x, a in enumerate(self._state.tensors())}
        if self._chain.cell > 1:
            arrays["finite"] = False  # a cell whose first bond is 1 could pass for an open chain
        if self._chain.reversals or not self._chain.has_plain_sites:
            arrays |= {f"U{i}": u for i, u in enumerate(self.onsite, 1)} | self.reversals
        return arrays

    def _source(self) -> dict[str, Any]:
        """For `identify`: the stabilizers, which it reads exactly, if each site carries just G."""
        chain = self._chain
        if not chain.has_plain_sites or (chain.reversals and chain.site_states == 1):
            return self._arrays()
        return {**self._symmetry.keys, "stabilizers": self.stabilizers}

    def save_mps(self, output: PathLike, *, force: bool = False) -> None:
        """Write the tensors as A0, A1, ..., and the virtual operators, to an .npz file.

        With reversals it has `onsite` as U1, U2, ..., and `reversals` by their names.
        A file that sptdb did not write, or that was changed since, is replaced only with `force`.
        """
        import numpy as np

        if Path(output).suffix.lower() != ".npz":
            raise BadInput(f"cannot write an MPS to {quoted(output)}: end the name in .npz")
        with replacing(output, force) as scratch, scratch.open("wb") as file:
            arrays = self._arrays()
            arrays.update(
                zip(symbols.array_keys(self._symmetry), self.virtual_operators(), strict=True)
            )
            np.savez_compressed(file, **arrays)

    def _element(self, given: IntegersLike) -> Element:
        orders = self._symmetry.orders
        return nonzero(c % n for c, n in zip(read_element(given, orders), orders, strict=True))

    def _terms(
        self, length: int, boundary: str, edge_terms: bool, flux: IntegersLike | None
    ) -> list[Pauli]:
        from sptdb.chains import terms

        if flux is not None and boundary != "ring":
            raise BadInput(f"only a ring takes a flux: give {option('boundary', 'ring')}")
        if boundary == "open":
            added = terms.edge_terms(self._chain, self._symmetry, length) if edge_terms else []
            return [*self._chain.inside(range(1, length + 1)), *added]
        if edge_terms:
            raise BadInput("only an open chain takes edge terms")
        if boundary == "infinite":
            return terms.infinite_terms(self._chain, length)
        terms.require_ring(self._chain, self._symmetry, length)
        threaded = () if flux is None else self._element(flux)
        return terms.ring_terms(self._chain, self._symmetry, length, threaded)

    def hamiltonian(
        self,
        length: int,
        boundary: str = "open",
        *,
        edge_terms: bool = False,
        flux: IntegersLike | None = None,
    ) -> Any:
        """A scipy sparse matrix on an "open" chain or a "ring" of the sites 1…L.

        An open chain keeps the stabilizers that fit. `edge_terms` adds symmetric terms that leave
        only the protected ground states. A ring's `flux` b lists a power of each generator of A.
        It multiplies the ground state's charge under a by exp(2πi θ(b,a)).
        """
        from sptdb.chains import sparse

        sparse.checked_states(self._chain.group, length := _length(length))
        terms = self._terms(length, _boundary(boundary, "open", "ring"), edge_terms, flux)
        return sparse.hamiltonian(self._chain.group, terms, length)

    def symmetry_operators(self, length: int, boundary: str = "open") -> list[Any]:
        """Each generator of A as a sparse matrix, in the basis of `hamiltonian`.

        For a "ring", each generator of the part that it keeps: the `kept` of the phase's response.
        """
        from sptdb.chains import sparse
        from sptdb.theory import rings

        sparse.checked_states(self._chain.group, length := _length(length))
        if _boundary(boundary, "open", "ring") == "ring":
            kept = rings.kept(self._plain._sites.algebra, self._symmetry.cells(length)).generators
        else:
            kept = tuple(((p, 1),) for p in range(len(self._symmetry.orders)))
        sites = range(1, length + 1)
        return [sparse.matrix(self._chain.acting(self._symmetry, a, sites), sites) for a in kept]

    def to_tenpy(
        self,
        length: int,
        boundary: str = "open",
        *,
        edge_terms: bool = False,
        flux: IntegersLike | None = None,
    ) -> Any:
        """A TeNPy model: "open", "ring", or "infinite" with a unit cell of `length` sites."""
        limits.whole_number("a site's dimension", self._chain.site_states, 2, limits.MAX_TENPY_SITE)
        length = limits.whole_number("the length", length, 1, limits.MAX_TENPY_LENGTH)
        boundary = _boundary(boundary, "open", "ring", "infinite")
        if not (terms := self._terms(length, boundary, edge_terms, flux)):
            raise BadInput(f"no stabilizer fits on {length} sites: lengthen the chain")
        try:
            from sptdb.chains.tenpy_model import StabilizerModel
        except ImportError as error:
            raise BadInput("this needs TeNPy: in a clone, pip install '.[tenpy]'") from error
        return StabilizerModel(self._chain.group, terms, length, boundary == "infinite")

    def string_order(self, a: IntegersLike, start: int, stop: int) -> StringOrder:
        """U_a on the sites start…stop, both included, with the operator that dresses each end.

        `a` lists a power of each generator of A. This is ∏ S_(i,x)^(a_i(x)) over those sites.
        """
        element = self._element(a)
        start = limits.whole_number("the start", start, -limits.MAX_LENGTH, limits.MAX_LENGTH)
        stop = limits.whole_number("the stop", stop, start, limits.MAX_LENGTH)
        self._chain.require_short(self._symmetry, sites := range(start, stop + 1))
        powers = dense_powers(element, len(self._symmetry.orders))
        made_by = f"{self!r}.string_order({powers}, {start}, {stop})"
        return StringOrder(self._chain.string(self._symmetry, element, sites), made_by)

    def _ordered(self, length: int | None) -> tuple[int, list[Dressed], list[dict[Label, int]]]:
        """The strings' last site; each generator's string; and the phases that each cannot see."""
        from sptdb.theory.sharing import unseen

        # By default, two sites of the bulk show between the ends.
        length = self._chain.least_length + 2 if length is None else _length(length)
        edges.require_two_edges(self._chain, length)
        hidden = unseen(self._plain._sites.algebra)
        found = ordering.of_generators(self._chain, self._symmetry, length)
        ordering.require_charges(found, self.phase._phase.theta)
        return length, found, hidden

    def to_dict(self, length: int | None = None, *, strings: bool = False) -> dict[str, Any]:
        """What `--json` prints. With a length it has the right edge too.

        `strings` adds the string order parameter of each generator of A, on the sites 1…L.
        """
        if self._is_circuit(length, strings):
            return self.phase._identity() | {"gate": self.gate, "changes": list(self.changes)}
        added = {"strings": operators.string_facts(*self._ordered(length))} if strings else {}
        right = {} if length is None else {"right_edge": list(self.right_edge(length))}
        found: dict[str, Any] = {
            "stabilizers": list(self.stabilizers),
            "left_edge": list(self.left_edge),
        }
        found |= operators.site_facts(self._chain)
        return self.phase._identity() | found | right | {"theta": self._left[1].texts()} | added

    def text(self, full: bool = False, length: int | None = None, *, strings: bool = False) -> str:
        """With `strings`, the string order parameters in place of the edge operators."""
        if self._is_circuit(length, strings):
            return circuits.text(str(self.phase), self._circuit, full)
        head = operators.hamiltonian(
            str(self.phase), self._symmetry, self._chain, bool(self._given)
        )
        facts = self.to_dict(length, strings=strings)
        if not strings:
            return operators.model(head, self._symmetry, facts, length, full)
        return operators.strings(
            self._symmetry,
            self._plain._phase,
            head,
            facts,
            lambda other: self._plain._like(other).phase_id,
            full,
        )

    def latex(
        self, length: int | None = None, *, strings: bool = False, display: bool = False
    ) -> str:
        """The Hamiltonian, for math mode. With `display`, what `--latex` prints.

        With a length it has the edge operators of the sites 1…L too. With `strings` it is the
        string order parameters alone.
        """
        if self._is_circuit(length, strings):
            return circuits.latex(self._circuit).written(display)
        if strings:
            return typeset(self._chain, self._symmetry, *self._ordered(length)).written(display)
        ends = []
        if length is not None:
            right = edges.right_edge(self._chain, self._symmetry, _length(length))
            ends = [(1, [p.word() for p in self._left[0]]), (length, [p.word() for p in right])]
        return formulas.model(self._chain, self._symmetry, ends).written(display)

    def toml(self) -> str:
        """The stabilizer-chain file that `identify` reads."""
        if self._chain.reversals or not self._chain.has_plain_sites:
            raise BadInput(
                "a file of stabilizers cannot say how this model's symmetry acts: write its state, "
                f"with {option('mps')}"
            )
        return operators.chain_toml(self._symmetry.keys, self.stabilizers)

    def __repr__(self) -> str:
        return f"<a chain in {self.phase!r}>" if self._given else f"{self.phase!r}.model()"

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"


def _length(length: object) -> int:
    return limits.whole_number("the length", length, 1, limits.MAX_LENGTH)


def _boundary(boundary: str, *known: str) -> str:
    if boundary not in known:
        raise BadInput(f"no boundary {quoted(boundary)}: choose from {', '.join(known)}")
    return boundary
