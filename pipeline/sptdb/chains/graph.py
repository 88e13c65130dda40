"""A chain with one stabilizer per site and factor of G, each a single X dressed with Z's."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

from sptdb.algebra.groups import Orders
from sptdb.chains import couplings
from sptdb.chains.cliffords import Clifford
from sptdb.chains.pauli import Pauli, Term, Word, moved, product, symmetry_on
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.limits import MAX_STRING_WORK
from sptdb.steps import counted
from sptdb.theory.forms import Element
from sptdb.theory.phases import StrongPhase


def _signed(group: Orders, word: Word) -> Term:
    """Z's that cancel round the X are written as the phase that they leave: Z X Z is −X."""
    shifted = {(w.site, w.factor) for w in word if w.kind != "Z"}
    own = [w for w in word if w.kind == "Z" and (w.site, w.factor) in shifted]
    if not own or Pauli.of(group, own).powers:
        return Term.spelled(group, word, Fraction(0))
    rest = tuple(w for w in word if w not in own)
    return Term.spelled(
        group, rest, (Pauli.of(group, word).phase - Pauli.of(group, rest).phase) % 1
    )


class GraphChain(PauliChain):
    """Here U_a = ∏ S_(i,x)^(a_i(x)), so edges and strings need no linear algebra.

    `words` has one for each site of a cell and each factor i, written with X_i^±1 on the site 0.
    """

    def __init__(
        self,
        group: Orders,
        words: tuple[Word, ...],
        cell: int = 1,
        reversals: Mapping[str, Clifford] | None = None,
    ) -> None:
        self.words = words
        placed = (moved(word, place // len(group)) for place, word in enumerate(words))
        written = (_signed(group, word) for word in placed)
        super().__init__(group, written, cell, None, reversals)

    @classmethod
    def of(cls, symmetry: SiteSymmetry, phase: StrongPhase) -> "GraphChain":
        if symmetry.moments and (found := symmetry.as_multipoles(phase)):
            rank = symmetry.moments[0].rank
            words = couplings.stabilizers(symmetry.group, rank, found.label) * symmetry.cell
        else:
            from sptdb.chains import search

            words = search.stabilizers(symmetry, phase.theta)
        return cls(symmetry.group, words, symmetry.cell)

    def _place(self, i: int, x: int) -> int:
        return x % self.cell * len(self.group) + i

    @cached_property
    def _spans(self) -> list[range]:
        return [term.sites for term in self.terms]

    def stabilizer(self, i: int, x: int) -> Pauli:
        """The one with X_i on the site x."""
        return self.terms[self._place(i, x)].shifted(x - x % self.cell)

    def places(self, sites: range) -> list[tuple[int, int]]:
        """The (i, x) of every stabilizer with its X on these sites. A factor Z1 has none."""
        return [(i, x) for i, n in enumerate(self.group) if n > 1 for x in sites]

    def fitting(self, sites: range) -> dict[tuple[int, int], Pauli]:
        """By (i, x), the stabilizers that lie wholly on these sites."""
        found = {}
        for i, x in self.places(sites):
            span, origin = self._spans[self._place(i, x)], x - x % self.cell
            if origin + span[0] in sites and origin + span[-1] in sites:
                found[i, x] = self.stabilizer(i, x)
        return found

    def generators_on(self, symmetry: SiteSymmetry, sites: range) -> list[Pauli]:
        return [symmetry_on(symmetry, p, sites) for p in range(len(symmetry.orders))]

    def edge(self, symmetry: SiteSymmetry, end: int, is_left: bool) -> list[Pauli]:
        start = end if is_left else end - self.least_length + 1
        sites = range(start, start + self.least_length)
        edge = sites[: self.reach] if is_left else sites[len(sites) - self.reach :]
        divisors = [
            (x, i, stabilizer.powers[x, i][0], stabilizer.within(edge))
            for (i, x), stabilizer in self.fitting(sites).items()
        ]
        remainders = []
        for p in counted("edge operators", range(len(symmetry.orders))):
            powers = ((s, -sign * symmetry.at(x)[p][i]) for x, i, sign, s in divisors)
            factors = [symmetry_on(symmetry, p, edge), *(s**n for s, n in powers if n)]
            remainders.append(product(self.group, factors).within(edge))
        return remainders

    def string(self, symmetry: SiteSymmetry, a: Element, sites: range) -> Pauli:
        powers = ((i, x, n) for x in sites for i, n in enumerate(symmetry.value(a, x)))
        return product(self.group, (self.stabilizer(i, x) ** n for i, x, n in powers if n))

    def _most_sites(self, symmetry: SiteSymmetry, count: int) -> int:
        per_site = len(self.group) * (max(map(len, self.words), default=0) + len(symmetry.orders))
        return MAX_STRING_WORK // max(count * per_site, 1)
