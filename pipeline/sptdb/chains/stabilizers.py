"""Any chain of commuting Pauli terms. Its sites are qudits, on which G acts by Pauli operators."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm, prod
from typing import TypeVar

from sptdb.algebra import modular
from sptdb.algebra.groups import Orders
from sptdb.chains import vectors
from sptdb.chains.cliffords import Clifford
from sptdb.chains.pauli import Pauli, Term, combination, product, single
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput, CannotTell
from sptdb.limits import MAX_TERM_TRANSLATES
from sptdb.theory.forms import Element

Found = TypeVar("Found")


class PauliChain:
    """H = −Σ (term + h.c.), repeated in every cell.

    `group` has the order of each qudit of a site. `onsite` is how each factor of G acts on the
    site 0: by default, as its own qudit's X. `reversals` go by the names of `--reversal`.
    Edges and strings need a ground state that is unique. `block` counts the sites, as a user
    typed them, that make one site.
    """

    def __init__(
        self,
        group: Orders,
        written: Iterable[Term],
        cell: int = 1,
        onsite: Sequence[Pauli] | None = None,
        reversals: Mapping[str, Clifford] | None = None,
        block: int = 1,
    ) -> None:
        self.group, self.written, self.cell = group, tuple(written), cell
        shifts = [single(group, i, x=1) for i in range(len(group))]
        self.onsite = shifts if onsite is None else list(onsite)
        self.has_plain_sites = self.onsite == shifts
        self.reversals, self.block = dict(reversals or {}), block

    @property
    def site_states(self) -> int:
        return prod(self.group)

    @cached_property
    def terms(self) -> list[Pauli]:
        """One for each that is `written`."""
        return [Pauli.of(self.group, term.word).rephased(term.phase) for term in self.written]

    @cached_property
    def reach(self) -> int:
        """One less than the width of the widest term."""
        return max([0, *(len(term.sites) - 1 for term in self.terms)])

    @property
    def least_length(self) -> int:
        """The shortest open chain whose two edges are apart."""
        return max(2 * self.reach, 1)

    def starting(self, sites: range) -> list[Pauli]:
        """The translates whose first site is among these."""
        firsts = [(term, term.sites.start) for term in self.terms if term.powers]
        return [
            t.shifted(x - own) for x in sites for t, own in firsts if (x - own) % self.cell == 0
        ]

    def inside(self, sites: range) -> list[Pauli]:
        return [term for term in self.starting(sites) if term.sites[-1] in sites]

    def touching(self, sites: range) -> list[Pauli]:
        return self.starting(range(sites.start - self.reach, sites.stop))

    def acting(self, symmetry: SiteSymmetry, a: Element, sites: Iterable[int]) -> Pauli:
        """U_a on these sites alone."""
        factors = (
            g.shifted(x) ** n
            for x in sites
            for g, n in zip(self.onsite, symmetry.value(a, x), strict=True)
            if n
        )
        return product(self.group, factors)

    def generators_on(self, symmetry: SiteSymmetry, sites: range) -> list[Pauli]:
        return [self.acting(symmetry, ((p, 1),), sites) for p in range(len(symmetry.orders))]

    def edge(self, symmetry: SiteSymmetry, end: int, is_left: bool) -> list[Pauli]:
        """What is left of each generator at an end site, once divided by the terms that fit."""

        def inwards(start: int, stop: int) -> range:
            return (
                range(end + start, end + stop)
                if is_left
                else range(end - stop + 1, end - start + 1)
            )

        def at_depth(depth: int) -> list[Pauli] | None:
            clear = depth + 2 * self.reach + 1  # the bulk, where nothing must be left
            terms = self.inside(inwards(0, clear + self.reach))
            whole = self.generators_on(symmetry, inwards(0, clear))
            if (
                counts := vectors.products(self.group, terms, whole, inwards(depth, clear))
            ) is None:
                return None
            divisors = (combination(self.group, terms, powers) for powers in counts)
            pairs = zip(whole, divisors, strict=True)
            return [(u * divisor**-1).within(inwards(0, depth)) for u, divisor in pairs]

        return self._narrowest(at_depth)

    def string(self, symmetry: SiteSymmetry, a: Element, sites: range) -> Pauli:
        """U_a on these sites, with the ends and the phase that make it 1 in the ground state."""
        left, right = (self._dressing(symmetry, a, x) for x in (sites.start, sites.stop))
        bare = self.acting(symmetry, a, sites) * left**-1 * right
        return bare.rephased(-self._eigenvalue(bare))

    def require_short(self, symmetry: SiteSymmetry, sites: range, count: int = 1) -> None:
        """Before making `count` strings on these sites."""
        most = self._most_sites(symmetry, count)
        if len(sites) > most:
            raise BadInput(
                f"{'a string' if count == 1 else f'{count} strings'} of {len(sites):,} sites: "
                f"for this model the limit is {most:,} sites"
            )

    def _most_sites(self, symmetry: SiteSymmetry, count: int) -> int:
        return MAX_TERM_TRANSLATES // len(self.group)

    def _dressing(self, symmetry: SiteSymmetry, a: Element, start: int) -> Pauli:
        """The narrowest operator that disturbs the terms as U_a does, from the site `start` on."""

        def within(radius: int) -> Pauli | None:
            near = range(start - radius, start + radius)
            terms, exponent = self.touching(near), lcm(*self.group)
            half = self.acting(symmetry, a, range(start, near.stop + self.reach))
            charges = [int(half.commutator(term) * exponent) for term in terms]
            duals = vectors.duals(self.group, terms, near)
            [found] = modular.solve(duals.T, [charges], [exponent] * len(terms))
            return None if found is None else vectors.operator(self.group, found, near)

        return self._narrowest(within)

    def _eigenvalue(self, operator: Pauli) -> Fraction:
        """In turns, of an operator that commutes with every term."""

        def within(margin: int) -> Fraction | None:
            sites = range(operator.sites.start - margin, operator.sites.stop + margin)
            terms = [term.nearest_stabilizer() for term in self.inside(sites)]
            if (counts := vectors.products(self.group, terms, [operator], sites)) is None:
                return None
            return operator.phase - combination(self.group, terms, counts[0]).phase

        return self._widened(within, self.reach)[1]

    def _widened(self, attempt: Callable[[int], Found | None], width: int) -> tuple[int, Found]:
        while (found := attempt(width)) is None:
            if width * len(self.group) > MAX_TERM_TRANSLATES:
                raise CannotTell(f"the symmetry has no operator within {width} sites of an edge")
            width = 2 * width + 1
        return width, found

    def _narrowest(self, attempt: Callable[[int], Found | None]) -> Found:
        failed, (width, found) = -1, self._widened(attempt, self.reach)
        while width - failed > 1:
            if (narrower := attempt(middle := (failed + width) // 2)) is None:
                failed = middle
            else:
                width, found = middle, narrower
        return found
