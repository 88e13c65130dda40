"""The symmetry of a lattice: each element of A is a profile f, acting as ∏ g_x^f(x)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, lru_cache, partial
from math import lcm, prod
from operator import mul
from typing import Any, Self

from sptdb.algebra.groups import Orders, group_name, units
from sptdb.errors import BadInput
from sptdb.theory.forms import Element, Form, sparse
from sptdb.theory.multipoles.moments import (
    Multipoles,
    all_moments,
    moment,
    moment_name,
    moment_row,
    multipoles,
    one_way,
    reflected_moments,
    ring_period,
)
from sptdb.theory.phases import StrongPhase, basis
from sptdb.theory.symmetry import Action, K, R, Symmetry

Values = tuple[tuple[int, ...], ...]  # on one site, the element of G for each generator of A

WAYS = {"keeps": 1, "inverts": -1}  # what a reversal does to a factor of G


@dataclass(frozen=True)
class SiteSymmetry:
    """The sites, and how translation and the reversals act. Every result and phase holds one.

    Translation is f(x) → f(x − cell), so the values on one cell fix those on every site.

    >>> [SiteSymmetry.of(Symmetry.from_matrix((7,), [[4]])).at(x) for x in (0, 1, -1)]
    [((1,),), ((2,),), ((4,),)]
    """

    algebra: Symmetry
    group: Orders  # G, which each site carries
    values: tuple[Values, ...]  # on the sites 0 … cell−1
    names: tuple[str, ...] = ()  # of the generators; none for a bare matrix
    _: KW_ONLY
    ways: tuple[tuple[str, tuple[int, ...]], ...] = ()  # of each reversal, on each factor of G
    nu: Form | None = None  # the projective action on a cell
    keys: Mapping[str, Any] = field(default_factory=dict, compare=False)  # that give it again
    profiles: tuple[str, ...] = field(default=(), compare=False)  # as typed: f1, f2, …
    notes: tuple[str, ...] = field(default=(), compare=False)

    @staticmethod
    def of(bare: Symmetry) -> "SiteSymmetry":
        """With no sites given, each carries A itself, and a acts at x as T^(−x) a.

        But the matrix of multipoles, as the database orders them, keeps the multipoles' sites.
        """
        for rank in range(len(bare.orders)):
            own = moments_on_sites(bare.orders[:: rank + 1], rank)
            if (own.orders, own.algebra.matrix()) == (bare.orders, bare.matrix()):
                return SiteSymmetry(own.algebra, own.group, own.values, own.names)
        size = range(len(bare.orders))
        identity = tuple(tuple(int(p == q) % bare.orders[q] for q in size) for p in size)
        return SiteSymmetry(bare, bare.orders, (identity,))

    @property
    def orders(self) -> Orders:
        return self.algebra.orders

    @property
    def cell(self) -> int:
        return len(self.values)

    @property
    def rank(self) -> int | None:
        """Of multipoles that were given as such, and whose generators are called after them."""
        return None

    @property
    def definitions(self) -> list[str]:
        """What f1, f2, … stand for."""
        return [f"f{n} = {text}" for n, text in enumerate(self.profiles, 1)]

    @property
    def has_sites(self) -> bool:
        """False for a bare matrix, whose sites carry A itself."""
        return "group" in self.keys or bool(self.names)

    @cached_property
    def identity(self) -> tuple[Any, ...]:
        """Equal for two symmetries with the same generators, whatever they are called."""
        actions = [(name, *map(tuple, self.algebra.matrix(name))) for name in self.algebra.actions]
        return self.orders, self.group, self.values, self.ways, *actions

    def is_same(self, other: "SiteSymmetry") -> bool:
        if self.rank is not None and other.rank is not None:  # without their dense matrices
            return self.algebra == other.algebra
        return self.identity == other.identity

    def given(self, **keys: Any) -> Self:
        """With more of the keys that give it."""
        return replace(self, keys={**self.keys, **keys})

    @cached_property
    def ring_period(self) -> int | None:
        """In sites; None if that needs the factors of a number too large to factor."""
        from sptdb.theory.period import translation_order

        cells = translation_order(self.algebra.without_reversals())
        return cells and cells * self.cell

    def cells(self, length: int) -> int:
        """Of a ring of so many sites."""
        if length % self.cell:
            raise BadInput(
                f"a ring's length must be a multiple of the cell, {self.cell}, not {length:,}"
            )
        return length // self.cell

    def name(self, p: int) -> str:
        return self.names[p] if self.names else f"a{p + 1}"

    @cached_property
    def _known(self) -> dict[int, Values]:
        return dict(enumerate(self.values))

    @cached_property
    def _steps(self) -> dict[int, Any]:
        """By a distance of one cell, the matrix that takes the values that far."""
        from sptdb.algebra.modular import power

        return {n * self.cell: power(self.algebra.matrix(), -n, self.orders) for n in (1, -1)}

    def at(self, x: int) -> Values:
        """Generator p of A acts on the site x as the element `at(x)[p]` of G."""
        if x not in self._known:
            self._known[x] = self._at(x)
        return self._known[x]

    def value(self, a: Element, x: int) -> tuple[int, ...]:
        """The element of G as which a acts on the site x."""
        values, orders = self.at(x), enumerate(self.group)
        return tuple([sum([c * values[p][i] for p, c in a]) % n for i, n in orders])

    def _at(self, x: int) -> Values:
        from sptdb.algebra.modular import compose, power, reduced

        step = self.cell if x > 0 else -self.cell
        if (start := x - step) in self._known:
            matrix = self._steps[step]
        else:
            start = x % self.cell
            matrix = power(self._steps[step], abs(x // self.cell), self.orders)
        moved = compose(matrix, reduced(self._known[start], self.group), self.group)
        return tuple(map(tuple, moved.tolist()))

    def with_cell(self, cell: int) -> "SiteSymmetry":
        """The same A, from a cell of one site, keeping only the translation by `cell` sites."""
        from sptdb.algebra.modular import power

        algebra = Symmetry.from_matrix(self.orders, power(self.algebra.matrix(), cell, self.orders))
        return SiteSymmetry(algebra, self.group, tuple(map(self.at, range(cell))), self.names)

    def blocked(self, copies: int = 1) -> "SiteSymmetry":
        """With a cell as one site, and with each of its sites carrying so many copies of G."""
        if self.cell == copies == 1:
            return self
        joined = (sum((g * copies for g in parts), ()) for parts in zip(*self.values, strict=True))
        group = self.group * copies * self.cell
        return SiteSymmetry(self.algebra, group, (tuple(joined),), self.names)

    def within(self, subgroup: Orders, images: Sequence[Sequence[int]]) -> "SiteSymmetry":
        """The profiles whose values all lie in a subgroup of G, on sites that carry only that."""
        import numpy as np

        from sptdb.algebra.modular import compose, kernel, reduced, solved

        # An element lies in the subgroup if every character that is trivial there kills it.
        exponent = lcm(*self.group)
        scale = np.array([exponent // n for n in self.group], dtype=object)
        paired = (reduced(images, self.group) * scale).T
        characters = (kernel(paired, self.group, [exponent] * len(subgroup)).vectors * scale).T
        sites = range(max(len(self.orders), 1) * self.cell)
        charges = np.hstack([reduced(self.at(x), self.group) @ characters for x in sites])
        kept = kernel(charges, self.orders, [exponent] * charges.shape[1])
        algebra = self.algebra.on(kept.vectors, kept.orders)
        values = []
        for site in self.values:
            acting = compose(kept.vectors, reduced(site, self.group), self.group)
            found = reduced(solved(images, acting, self.group), subgroup)
            values.append(tuple(map(tuple, found.tolist())))
        names = (
            " + ".join(self.name(p) if c == 1 else f"{c} ({self.name(p)})" for p, c in sparse(a))
            for a in kept.vectors
        )
        return SiteSymmetry(algebra, subgroup, tuple(values), tuple(names))

    def elements_for(self, at: Callable[[int], Any], depth: int) -> list[Element] | None:
        """Other profiles, whose recurrence has `depth` terms, as elements of A; or None."""
        from sptdb.algebra.modular import reduced, solved

        # By Cayley-Hamilton, two profiles that agree on this many cells agree on all.
        sites = range((len(self.orders) + depth) * self.cell)
        ours, theirs = (
            [[n for g in profile for n in g] for profile in zip(*map(values, sites), strict=True)]
            for values in (self.at, at)
        )
        found = solved(ours, theirs, self.group * len(sites))
        return list(map(sparse, reduced(found, self.orders))) if len(found) == len(theirs) else None

    def reflection(self) -> list[Element] | None:
        """Each generator's f(−x), if A holds them all."""
        return self.elements_for(lambda x: self.at(-x), len(self.orders))

    def reversed(self, **given: Sequence[int]) -> Self:
        """With `time_reversal` or `reflection`, each given by ±1 for each factor of G."""
        ways = {name: one_way(self.group, given[name]) for name in (K, R) if name in given}
        if isinstance(self.algebra, Multipoles):
            algebra: Symmetry = self.algebra.reversed(**ways)
        else:
            actions = {name: self._reversal(name, own) for name, own in ways.items()}
            algebra = Symmetry(self.orders, self.algebra.translation, **actions)
        words = {name: _words(own, self.group) for name, own in ways.items()}
        keys = {key: value for key, value in self.keys.items() if key not in (K, R)} | words
        return replace(self, algebra=algebra, ways=tuple(ways.items()), keys=keys)

    def without_reversals(self) -> Self:
        return self.reversed() if self.ways else self

    def _reversal(self, name: str, signs: Sequence[int]) -> Action:
        def image(x: int) -> list[list[int]]:
            site = self.at(1 - x if name == R else x)
            return [list(map(mul, g, signs)) for g in site]

        if (found := self.elements_for(image, size := len(self.orders))) is not None:
            return tuple(found)
        stays = (self.elements_for(partial(_only, image, p), size) for p in range(size))
        leaving = self.name(next(p for p, found in enumerate(stays) if found is None))
        raise BadInput(
            f"the {name.replace('_', ' ')} does not map the symmetry to itself: the image of the "
            f"profile {leaving} is not in it",
            "leaves",
        )

    def cell_nu(self, site_nu: Form) -> Form:
        """ν on A for the cell that ends at the site 0, if each site has `site_nu` on G."""
        first, *rest = (
            site_nu.pulled_back(list(map(sparse, self.at(-x))), self.orders)
            for x in range(self.cell)
        )
        return sum(rest, first)

    @cached_property
    def moments(self) -> tuple[Multipoles, list[Element]] | None:
        """If A is all the multipoles of G to some rank: those, and each as an element of A."""
        for rank in range(len(self.orders) if self.algebra.dimension == 1 else 0):
            if prod(self.group) ** (rank + 1) == prod(self.orders):
                found = self.elements_for(moments_on_sites(self.group, rank).at, rank + 1)
                algebra = multipoles(self.group, rank).reversed(**dict(self.ways))
                return None if found is None else (algebra, found)
        return None

    def recognised(self) -> "SiteSymmetry":
        """Generators that are the moments themselves take the database's labels."""
        if self.cell == 1 and self.moments:
            algebra, elements = self.moments
            if elements == list(map(sparse, units(len(self.orders)))):
                return replace(self, algebra=algebra)
        return self

    def as_multipoles(self, phase: StrongPhase) -> StrongPhase | None:
        """If A is all the multipoles of G, and the phase can keep translation by one site."""
        if self.moments is None:
            return None
        algebra, elements = self.moments
        if phase.symmetry == algebra and self.rank is not None:
            return phase
        return StrongPhase.find(algebra, phase.invariants_on(elements, algebra))

    def cited(self, phase: StrongPhase) -> StrongPhase | None:
        """The same, or else as a phase of rank 0 if translation fixes all of A."""
        found = self.as_multipoles(phase)
        if found or not (self.algebra.is_plain and self.algebra.is_uniform):
            return found
        algebra = multipoles(self.orders or (1,), 0)
        return StrongPhase(algebra, basis(algebra).label(phase.theta))


@dataclass(frozen=True)
class SiteMoments(SiteSymmetry):
    """The multipoles, in closed form."""

    algebra: Multipoles

    @property
    def rank(self) -> int:
        return self.algebra.rank

    @cached_property
    def moments(self) -> tuple[Multipoles, list[Element]]:
        return self.algebra, [((p, 1),) for p in range(len(self.orders))]

    @property
    def ring_period(self) -> int:
        return ring_period(self.group, self.rank)

    def _at(self, x: int) -> Values:
        return _moments_at(self.group, self.rank, x)

    def reflection(self) -> list[Element]:
        reflected = reflected_moments(self.rank)
        return [
            tuple((moment_row(self.rank, i, l), c) for l, c in reflected[k])
            for i, k in all_moments(self.group, self.rank)
        ]


def _words(ways: Sequence[int], group: Orders) -> str:
    """One word for all of G where that will do."""
    words = [{1: "keeps", -1: "inverts"}[way] for way in ways]
    telling = {word for word, n in zip(words, group, strict=True) if n > 2}
    return ",".join(words) if len(telling) > 1 else min(telling, default="keeps")


def _only(at: Callable[[int], Any], p: int, x: int) -> Any:
    return at(x)[p : p + 1]


def _moments_at(group: Orders, rank: int, x: int) -> Values:
    zeros, powers = (0,) * len(group), [moment(k, x) for k in range(rank + 1)]
    return tuple(
        [(*zeros[:i], powers[k] % group[i], *zeros[i + 1 :]) for i, k in all_moments(group, rank)]
    )


@lru_cache(maxsize=32)
def moments_on_sites(group: Orders, rank: int) -> SiteMoments:
    """
    >>> moments_on_sites((5,), 2).at(3)
    ((1,), (3,), (1,))
    """
    names = [
        f"the {moment_name(k)} moment U^({k}) of g{i + 1}" for i, k in all_moments(group, rank)
    ]
    values, keys = (_moments_at(group, rank, 0),), {"group": group_name(group), "rank": rank}
    return SiteMoments(multipoles(group, rank), group, values, tuple(names), keys=keys)


def sites_of(algebra: Symmetry) -> SiteSymmetry:
    """Those of multipoles of any kind."""
    assert isinstance(algebra, Multipoles)
    chain = moments_on_sites(algebra.group, algebra.rank)
    if algebra.dimension == 1:
        return chain.reversed(**algebra.ways) if algebra.ways else chain
    zero = (0,) * len(algebra.group)
    origin = [g if k == 0 else zero for g in units(len(zero)) for k in range(algebra.per_factor)]
    return SiteMoments(algebra, chain.group, (tuple(origin),), keys={**chain.keys, "dimension": 2})
