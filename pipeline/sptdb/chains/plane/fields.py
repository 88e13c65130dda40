"""The terms that a gate is made of, and what each does to the symmetry.

The backward differences of n up to the rank are a field φ with values in A, to which a symmetry
adds a constant f, once each site's frame is carried along by T. Let u and v be the steps of φ to
the right and up. A square, cut along its rising diagonal, gets

    ω(φ, u, v one site to the right) − ω(φ, v, u one site up),

where the cocycle ω is a sum of trilinear terms and carries. That fixes the phase. Where T changes
ω, a polynomial in φ and its step, on each edge, makes up for it. Here φ is free on every site:
only then is a term on an edge sure to leave the phase as it is.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement, product
from math import comb, factorial, gcd, lcm, prod
from typing import Any, NamedTuple

from sptdb.algebra.groups import Orders
from sptdb.chains.plane.formulas import Difference, Product
from sptdb.theory.cohomology.braiding import Fluxes, ascending
from sptdb.theory.multipoles.moments import plane_moments

Step = tuple[int, int]
Variable = tuple[int, int, int]  # (x, y, p): component p of φ on a site
Monomial = tuple[Variable, ...]

HERE, RIGHT, UP = (0, 0), (1, 0), (0, 1)
_SHIFT = (9, 9)  # no term reaches this site, so its variables can stand for f
_IN_BINOMIALS = {1: {1: 1}, 2: {1: 1, 2: 2}, 3: {1: 1, 2: 6, 3: 6}}  # x^e = Σ_j c binom(x, j)


class Component(NamedTuple):
    """Component p, in its site's own frame, of φ or of its step along an edge."""

    p: int
    along: Step = HERE
    site: Step = HERE
    is_carry: bool = False  # then it is ⌊step / N_p⌋


class Candidate(NamedTuple):
    """A sum of products of letters, over a denominator, and the Θ that it adds."""

    words: Mapping[tuple[Component, ...], int]
    denominator: int
    invariants: Mapping[Fluxes, Fraction]


class Field:
    """φ for up to three factors. Each of its terms involves them all."""

    def __init__(self, group: Orders, rank: int) -> None:
        self.group, self.rank = group, rank
        self.moments = [(i, k, l) for i in range(len(group)) for k, l in plane_moments(rank)]
        self.orders = [group[i] for i, _, _ in self.moments]
        self._rows = {moment: p for p, moment in enumerate(self.moments)}

    def on_squares(self) -> Iterator[Candidate]:
        generators = range(len(self.orders))
        for p, q, r in filter(self._involve_all, product(generators, repeat=3)):
            words = {(Component(p), *word): n for word, n in self._wedge(q, r, False).items()}
            orders = [self.orders[s] for s in sorted((p, q, r))]
            fluxes, count = ascending((p, q, r))
            if len(set(fluxes)) < 3:  # Σ n over the multiples of the repeated generator
                fluxes, count = tuple(sorted({p, q, r})), lcm(*orders) * (orders[1] - 1) // 2
            yield Candidate(words, gcd(*orders), {fluxes: Fraction(count, gcd(*orders))})
        if self.group != (2,) * len(self.group):  # there a carry is a trilinear term
            # φ_p times the curl of the carries, summed by parts.
            for p, q in filter(self._involve_all, product(generators, repeat=2)):
                turns = Fraction(1, gcd(self.orders[p], self.orders[q]))
                invariants = {tuple(sorted({p, q})): turns}
                yield Candidate(self._wedge(p, q, True), self.orders[p], invariants)

    def on_edges(self, *, is_fine: bool) -> Iterator[Candidate]:
        """Fine terms have the denominators of binomials, and of a product of two residues."""
        exponent = lcm(*self.group)
        generators = range(len(self.orders))
        words = dict.fromkeys(
            word
            for degree in (1, 2, 3)
            for along in (RIGHT, UP)
            for word in combinations_with_replacement(
                [Component(p, step) for step in (HERE, along) for p in generators], degree
            )
            if self._involve_all(letter.p for letter in word)
        )
        for word in words:
            denominator = gcd(*(self.orders[letter.p] for letter in word))
            if is_fine and len(word) == 3:
                denominator *= gcd(exponent, prod(map(factorial, Counter(word).values())))
            elif is_fine:
                denominator = exponent**2 * gcd(exponent, 6)
            yield Candidate({word: 1}, denominator, {})

    def in_sites(self, word: Sequence[Component]) -> Product | None:
        """For the φ of a real n. None if it vanishes: only the top moments then have steps."""
        found = []
        for p, (right, up), (x, y), is_carry in word:
            i, k, l = self.moments[p]
            if (right or up) and k + l < self.rank:
                return None
            divisor = self.orders[p] if is_carry else 1
            found.append(Difference(x + right, y + up, i, k + right, l + up, divisor))
        return tuple(found)

    def defects(self, candidate: Candidate) -> dict[Any, int]:
        """The numerators of what its sum over the plane gains from f, and from N_p on one site.

        They multiply products of binomials, so the gain is whole turns just when they all are.
        """
        found: dict[Any, int] = defaultdict(int)
        for word, count in candidate.words.items():
            gains = [(None, monomial, n) for monomial, n in self._shifted(word)]
            for p, monomial, n in gains + list(self._wound(word)):
                for binomials, m in _in_binomials(monomial):
                    found[p, binomials] += count * n * m
        return found

    def _involve_all(self, generators: Iterable[int]) -> bool:
        return len({self.moments[p][0] for p in generators}) == len(self.group)

    def _carried(self, p: int, back: Step) -> dict[int, int]:
        """Component p in a site's frame, from the components in that of a site further on."""
        i, k, l = self.moments[p]
        steps = product(range(back[0] + 1), range(back[1] + 1))
        moments = (((i, k + a, l + b), (-1) ** (a + b)) for a, b in steps)
        return {self._rows[moment]: sign for moment, sign in moments if moment in self._rows}

    def _wedge(self, p: int, q: int, is_carry: bool) -> dict[tuple[Component, ...], int]:
        """u_p v_q − v_p u_q around the square, in the frame of its corner."""
        return {
            (Component(p, first), Component(s, second, first, is_carry)): sign * n
            for first, second, sign in ((RIGHT, UP, 1), (UP, RIGHT, -1))
            for s, n in self._carried(q, first).items()
        }

    def _linear(self, letter: Component) -> dict[Variable, int]:
        p, (right, up), (x, y), _ = letter
        if letter.along == HERE:
            return {(x, y, p): 1}
        ahead = {(x + right, y + up, q): n for q, n in self._carried(p, letter.along).items()}
        return ahead | {(x, y, p): -1}

    def _shifted(self, word: Sequence[Component]) -> Iterator[tuple[Monomial, int]]:
        """The gain from φ → φ + f, less its constant. Each monomial is moved to the origin."""
        for are_shifts in product(*([False, True][: 1 + (a.along == HERE)] for a in word)):
            shifts = [a.p for a, is_shift in zip(word, are_shifts, strict=True) if is_shift]
            rest = [a for a, is_shift in zip(word, are_shifts, strict=True) if not is_shift]
            if not shifts or not rest:
                continue
            for monomial, n in _multiplied(map(self._linear, rest)):
                corner = min(x for x, _, _ in monomial), min(y for _, y, _ in monomial)
                for f, m in _multiplied(self._carried(p, corner) for p in shifts):
                    yield (*_seen_from(corner, monomial), *((*_SHIFT, p) for p in f)), n * m

    def _wound(self, word: Sequence[Component]) -> Iterator[tuple[int, Monomial, int]]:
        """For each p, the gain when φ_p at the origin grows by its order."""
        for monomial, n in _multiplied(map(self._linear, word)):
            if word[-1].is_carry:  # it grows by 1, and the letter before it by whole turns
                x, y, p = monomial[-1]
                yield p, _seen_from((x, y), monomial[:-1]), n
                continue
            for (x, y, p), power in Counter(monomial).items():
                rest = _seen_from((x, y), [v for v in monomial if v != (x, y, p)])
                for kept in range(power):
                    times = comb(power, kept) * self.orders[p] ** (power - kept)
                    yield p, rest + ((0, 0, p),) * kept, n * times


def _multiplied(sums: Iterable[Mapping[Any, int]]) -> Iterator[tuple[tuple[Any, ...], int]]:
    for chosen in product(*(own.items() for own in sums)):
        yield tuple([v for v, _ in chosen]), prod([n for _, n in chosen])


def _seen_from(site: Step, monomial: Sequence[Variable]) -> Monomial:
    return tuple([(x - site[0], y - site[1], p) for x, y, p in monomial])


@lru_cache(maxsize=1 << 14)
def _in_binomials(monomial: Monomial) -> list[tuple[Monomial, int]]:
    """A variable that stands j times in the result is binom(variable, j)."""
    variables = sorted(set(monomial))
    return [
        (tuple([v for v, j in zip(variables, powers, strict=True) for _ in range(j)]), n)
        for powers, n in _multiplied(_IN_BINOMIALS[monomial.count(v)] for v in variables)
    ]
