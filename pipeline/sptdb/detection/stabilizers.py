"""The θ of any translation-invariant commuting Pauli Hamiltonian, by linear algebra.

U_a cut off at the left of the site 1 disturbs only the terms across that cut. If the ground
state is unique, a local Pauli operator disturbs them in the same way: it is the left-edge
operator, and its charge under U_b is −θ_ab.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement
from math import lcm, prod

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders
from sptdb.chains import vectors as pauli_vectors
from sptdb.chains.pauli import Pauli, Term, Word, combination, element_on, pauli_string, symmetry_on
from sptdb.chains.sites import SiteSymmetry, moments_on_sites
from sptdb.chains.stabilizers import PauliChain
from sptdb.errors import BadInput, CannotTell, CheckFailed, quoted
from sptdb.limits import MAX_MODEL_MOMENTS, MAX_RANK, MAX_TERM_QUDITS, MAX_TERM_TRANSLATES
from sptdb.steps import counted
from sptdb.theory.forms import Form, sparse
from sptdb.theory.gauging import Gapped, Subgroup
from sptdb.theory.multipoles.moments import all_moments

_DEGENERATE = "the ground state is degenerate, or breaks a symmetry"


class StabilizerChain:
    """H = −Σ over translates of (term + h.c.). Terms that do not commute are refused.

    A site carries `copies` of the group `site`, which acts on each as X, or as Z if `clock`.
    `advice` ends the refusal of a chain with too few terms. `tensors` are the dimensions of the
    sites, as they were typed, that make one site.
    """

    def __init__(
        self,
        site: Orders,
        words: Sequence[Word | Term],
        cell: int = 1,
        *,
        copies: int = 1,
        clock: bool = False,
        advice: str = "",
        tensors: Orders = (),
    ) -> None:
        # A cell is taken as one site, on which the terms are invariant under translation.
        self.group = group = site * copies * cell
        self.site, self.copies, self.advice = site, copies, advice
        self.cell, self.exponent = cell, lcm(*group)
        self.clock, self.tensors = clock, tensors or (prod(site),) * copies
        given, self._written = {}, []
        for n, term in enumerate(words, 1):
            if not isinstance(term, Term):
                term = Term(term, Fraction(0), pauli_string(term, site))
            self._written.append(term)
            word = _blocked(term.word, len(site) * copies, cell)
            pauli = Pauli.of(group, word).rephased(term.phase)
            given[f"term {n} ({quoted(term.text)})"] = pauli.fourier() if clock else pauli
        self.origins = {name: term.sites.start for name, term in given.items()}
        self.terms = {n: t.shifted(-t.sites.start) for n, t in given.items() if t.powers}
        self.width = max((len(term.sites) for term in self.terms.values()), default=1)
        for count, what, limit in (
            (len(group), "factors of G", MAX_TERM_QUDITS),
            (len(self.terms), "terms", MAX_TERM_TRANSLATES),
        ):
            if count * self.width > limit:
                raise BadInput(
                    f"{count} {what} × the widest term's {self.width:,} sites "
                    f"is past the limit of {limit:,}"
                )
        self._require_commuting()

    @property
    def has_z(self) -> bool:
        return any(z for term in self.terms.values() for _, z in term.powers.values())

    def as_model(self) -> PauliChain:
        """On the sites and in the basis in which it was typed, with a block as one site."""
        qudits, factors = self.site * self.copies, len(self.site)
        letter = (0, 1) if self.clock else (1, 0)
        onsite = [
            Pauli(qudits, {(0, place): letter for place in range(i, len(qudits), factors)}) ** 1
            for i in range(factors)
        ]
        written = [Term.spelled(qudits, term.word, term.phase) for term in self._written]
        return PauliChain(qudits, written, self.cell, onsite, block=len(self.tensors))

    def _require_commuting(self) -> None:
        terms, names = list(self.terms.values()), list(self.terms)
        window = range(self.width)
        vectors = pauli_vectors.of(self.group, terms, window)
        for x in sorted(range(1 - self.width, self.width), key=abs):
            duals = pauli_vectors.duals(self.group, [term.shifted(x) for term in terms], window)
            clashes = modular.compose(vectors, duals.T, [self.exponent] * len(terms))
            for p, q in combinations_with_replacement(range(len(terms)), 2):
                if clashes[p, q]:
                    moved = x + self.origins[names[p]] - self.origins[names[q]]
                    raise CannotTell(
                        f"{names[p]} does not commute with {names[q]}"
                        + (f" moved by {moved * self.cell} sites" if moved else "")
                    )

    def broken(self, symmetry: SiteSymmetry) -> dict[int, str]:
        """For each generator of A that is not a symmetry, a term that breaks it."""
        found = {}
        for p in range(len(symmetry.orders)):
            acting = symmetry_on(symmetry, p, range(self.width))
            if charged := [name for name, t in self.terms.items() if t.commutator(acting)]:
                found[p] = charged[0]
        return found

    def breach(self, symmetry: SiteSymmetry) -> str | None:
        """In words, a term that breaks the symmetry of the sites, if any does."""
        broken = self.broken(symmetry.blocked(self.copies)).items()
        return next((f"{name} breaks {symmetry.name(p)}" for p, name in broken), None)

    def highest_rank(self) -> tuple[int, str]:
        """The highest rank of multipoles that it keeps: "exactly", "at least" or "every rank"."""
        if not self.has_z:
            return 0, "every rank"
        most = min(MAX_RANK, MAX_MODEL_MOMENTS // len(self.site) - 1)
        rows = all_moments(self.site, most + 1)
        acting = moments_on_sites(self.site, most + 1).blocked(self.copies)
        broken = [rows[p][1] for p in self.broken(acting)]
        return max(min(broken, default=most + 1) - 1, 0), "exactly" if broken else "at least"

    def theta(self, symmetry: SiteSymmetry) -> Form:
        """Of a chain with one ground state."""
        if (found := self.gapped(symmetry)).kept.index > 1:
            raise self._degenerate()
        return found.theta

    def gapped(self, symmetry: SiteSymmetry) -> Gapped:
        """Its phase, if all its ground states but one come from breaking this symmetry."""
        if breach := self.breach(symmetry):
            raise CannotTell(breach)
        blocked, count = symmetry.blocked(self.copies), self._n_ground_states
        kept = self._unbroken(blocked) if count > 1 else Subgroup.whole(symmetry.algebra)
        if kept.index != count:
            raise self._degenerate()
        self._require_unfrustrated()
        return Gapped(kept, self._edge_theta(blocked, kept))

    def _unbroken(self, symmetry: SiteSymmetry) -> Subgroup:
        """What leaves each order parameter neutral: those commute with every term."""
        window, orders = range(self.width), symmetry.orders
        terms, letters = self._touching(window), pauli_vectors.orders(self.group, window)
        order = modular.kernel(terms.T, letters, [self.exponent] * len(terms))
        generators = [symmetry_on(symmetry, p, window) for p in range(len(orders))]
        acting = pauli_vectors.duals(self.group, generators, window)
        moduli = [self.exponent] * len(order.orders)
        charges = modular.compose(acting, order.vectors.T, moduli)
        return Subgroup.spanned(symmetry.algebra, modular.kernel(charges, orders, moduli).vectors)

    def _edge_theta(self, symmetry: SiteSymmetry, kept: Subgroup) -> Form:
        w, elements = self.width, list(map(sparse, kept.generators))
        for sites in (range(1, w), range(1 - w, 2 * w)):
            halves = [element_on(symmetry, a, range(1, sites.stop + w)) for a in elements]
            if len(edges := self.stand_ins(halves, sites)) == len(halves):
                whole = [element_on(symmetry, a, sites) for a in elements]
                duals = pauli_vectors.duals(self.group, whole, sites)
                charges = modular.compose(edges, duals.T, [self.exponent] * len(elements))
                return Form.over(kept.orders, (-charges).tolist(), self.exponent)
        raise CannotTell(
            "the symmetry has no local operator at an edge: the ground state breaks it"
        )

    @property
    def stabilizers(self) -> dict[str, Pauli]:
        """The terms, with the phases that make each 1 in the ground state."""
        return {name: term.nearest_stabilizer() for name, term in self.terms.items()}

    def _touching(self, sites: range, on: range | None = None) -> Array:
        """The dual of each term that touches these sites, on them or on others."""
        terms = self.translates(range(sites.start + 1 - self.width, sites.stop))
        return pauli_vectors.duals(self.group, terms, sites if on is None else on)

    def charges(self, operators: Sequence[Pauli], sites: range, on: range | None = None) -> Array:
        """The commutators with each term that touches the sites, of operators there or `on`."""
        terms = self._touching(sites, on)
        vectors = pauli_vectors.of(self.group, operators, sites if on is None else on)
        return modular.compose(vectors, terms.T, [self.exponent] * len(terms))

    def stand_ins(self, operators: Sequence[Pauli], sites: range) -> Array:
        """Vectors on these sites that disturb the terms there as each operator does, if any can."""
        around = range(sites.start - self.width, sites.stop + self.width)
        terms, wanted = self._touching(sites), self.charges(operators, sites, around)
        found = modular.solved(terms.T, wanted, [self.exponent] * len(terms))
        return modular.reduced(found, pauli_vectors.orders(self.group, sites))

    def eigenvalue(self, operator: Pauli) -> Fraction | None:
        """In turns, if the one ground state is an eigenstate of it."""
        reach = self._generated_in_window[1] + self.width
        starts = range(operator.sites.start - reach, operator.sites.stop + reach)
        stabilizers = self.stabilizers.values()
        terms = [term.shifted(x) for x in starts for term in stabilizers]
        sites = range(starts.start, starts.stop + self.width)
        if (counts := pauli_vectors.products(self.group, terms, [operator], sites)) is None:
            return None
        return (operator.phase - combination(self.group, terms, counts[0]).phase) % 1

    def require_gap(self) -> None:
        """The terms must leave a number of ground states that does not grow with the length."""
        _ = self._n_ground_states
        self._require_unfrustrated()

    def _degenerate(self) -> CannotTell:
        return CannotTell(
            f"{_DEGENERATE}: some operator commutes with every term but is no product of them"
            + self.advice
        )

    @cached_property
    def _n_ground_states(self) -> int:
        """The operators that commute with every term, up to products of the terms.

        If the terms have as many first letters as a site has states, they can shorten any such
        operator to the widest term's sites.
        """
        window = range(self.width)
        orders, site = pauli_vectors.orders(self.group, window), 2 * len(self.group)
        generated, _ = self._generated_in_window
        terms = self._touching(window)
        detected = modular.span_order(terms.T, [self.exponent] * len(terms))
        per_site = modular.span_order(generated.vectors[:, :site], orders[:site])
        if per_site != prod(self.group):
            raise self._degenerate()
        return prod(orders) // (prod(generated.orders) * detected)

    def _require_unfrustrated(self) -> None:
        steps = self._generated_in_window[1]
        for name, term in self.terms.items():
            if (term**term.order).phase == Fraction(1, 2):
                raise CannotTell(f"{_DEGENERATE}: {name} has two best eigenvalues")
        # Each term takes its eigenvalue nearest 1. Then every relation among them must read 1 = 1.
        terms = [term.nearest_stabilizer() for term in self.translates(range(2 * steps + 1))]
        sites = range(2 * steps + self.width)
        sizes = [term.order for term in terms]
        relations = modular.kernel(
            pauli_vectors.of(self.group, terms, sites),
            sizes,
            pauli_vectors.orders(self.group, sites),
        )
        if any(combination(self.group, terms, counts).phase for counts in relations.vectors):
            raise CannotTell("the terms are frustrated: no state minimises all of them at once")

    @cached_property
    def _generated_in_window(self) -> tuple[modular.Basis, int]:
        """The products of translates that lie on `width` sites, and how far those translates go."""
        window = range(self.width)
        orders, site = pauli_vectors.orders(self.group, window), 2 * len(self.group)
        basis = modular.span(
            pauli_vectors.of(self.group, list(self.terms.values()), window), orders
        )
        # Each step but the last at least doubles the group.
        for steps in counted("translates", range(1, prod(orders).bit_length() + 2)):
            rows = [basis.vectors]
            for end, step in ((slice(0, site), -site), (slice(-site, None), site)):
                clear = modular.kernel(basis.vectors[:, end], basis.orders, orders[end])
                moved = np.roll(modular.compose(clear.vectors, basis.vectors, orders), step, axis=1)
                rows.append(moved)
            larger = modular.span(np.vstack(rows), orders)
            if prod(larger.orders) == prod(basis.orders):
                return basis, steps
            basis = larger
        raise CheckFailed("the terms generate more operators than their sites have")

    def translates(self, starts: range) -> list[Pauli]:
        return [term.shifted(x) for x in starts for term in self.terms.values()]


def _blocked(word: Word, factors: int, cell: int) -> Word:
    return tuple(
        w._replace(factor=w.site % cell * factors + w.factor, site=w.site // cell) for w in word
    )
