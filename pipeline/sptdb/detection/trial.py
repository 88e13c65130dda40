"""Measuring a state under one action and one block."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import gcd, lcm, prod
from typing import NamedTuple

from sptdb.algebra.elimination import Array
from sptdb.chains.sites import SiteSymmetry
from sptdb.detection import onsite, weak
from sptdb.detection.chain import Site, State
from sptdb.detection.onsite import Representation, SiteAction
from sptdb.detection.reversals import Reversal, Signs, commutator, make_a_symmetry
from sptdb.detection.rounding import Measurement, measure, prepared
from sptdb.detection.transfer import Canonical, Reversed, Twist, acted
from sptdb.detection.weak import WeakIndex
from sptdb.errors import BadInput, CannotTell, SptdbError, option
from sptdb.limits import MAX_TENSOR_ENTRIES
from sptdb.theory.forms import Element, Form


class Reading(NamedTuple):
    theta: Form
    reversals: tuple[Signs, ...] = ()

    @property
    def is_trivial(self) -> bool:
        return self.theta.order == 1 and not any(any(each.signs) for each in self.reversals)

    def bears_out(self, other: "Reading") -> bool:
        return self.theta == other.theta and self.reversals in ((), other.reversals)


class _Reversing(NamedTuple):
    reversal: Reversal
    ways: tuple[int, ...]
    elements: tuple[Element, ...]  # 0, and generators of what it inverts
    unitaries: Sequence[Array | None]  # on each site


@dataclass(frozen=True, slots=True)
class Acting:
    """How A acts along an open chain, or along a unit cell."""

    symmetry: SiteSymmetry
    sites: Sequence[Representation | None]
    bulk: range  # the sites on which the action is known
    reversals: Sequence[_Reversing] = ()
    has_commutator: bool = False

    def twist(self, a: Element) -> Twist:
        def on(x: int) -> Array | None:
            element, site = self.symmetry.value(a, x + 1), self.sites[x % len(self.sites)]
            if not any(element):
                return None
            if site is None:
                raise IndexError(f"the site {x + 1} is outside the bulk")
            return site(element)

        return on

    def twists(self) -> list[Twist]:
        return [self.twist(((p, 1),)) for p in range(len(self.symmetry.orders))]

    def reversed(self, by: _Reversing, a: Element) -> Reversed:
        """The reversal, and then a."""
        twist = self.twist(a)

        def on(x: int) -> Array:
            if (unitary := by.unitaries[x % len(self.sites)]) is None:
                raise IndexError(f"the site {x + 1} is outside the bulk")
            return acted(twist(x), unitary)

        return Reversed(by.reversal.name, by.reversal.is_reflection, on)

    def indices(self, found: Measurement) -> Reading:
        signs = (int(sign < 0) for sign in found.signs)
        each = [
            Signs(by.reversal.name, by.ways, by.elements, tuple(islice(signs, len(by.elements))))
            for by in self.reversals
        ]
        if self.has_commutator:
            each.append(commutator(self.symmetry, each, found.operators, found.schmidt_values))
        return Reading(found.theta, tuple(each))

    def is_like(self, other: "Acting") -> bool:
        pairs = set(zip(self.sites, other.sites, strict=True))
        return all(a.acts_like(b, up_to_phases=True) for a, b in pairs if a and b)


class Trial:
    """One state and one symmetry with its reversals, under any action and block."""

    def __init__(
        self,
        state: State,
        symmetry: SiteSymmetry,
        reversals: Sequence[Reversal] = (),
    ) -> None:
        self.state, self.symmetry, self.reversals = state, symmetry, reversals
        if state.finite and any(reversal.is_reflection for reversal in reversals):
            raise CannotTell(
                "a reflection is read from infinite states only: it swaps the two ends of a finite "
                "chain, whose edge states need not match, so give the state from iDMRG or iTEBD",
                "finite",
            )

    @cached_property
    def canonical(self) -> Canonical:
        return prepared(self.state.tensors, self.state.finite)

    def blocks(self, size: int) -> list[tuple[Site, ...]]:
        sites = list(self.state.sites)
        if not self.state.finite:
            sites *= lcm(len(sites), size) // len(sites)
        return [tuple(sites[x : x + size]) for x in range(0, len(sites), size)]

    def states(self, size: int) -> int:
        return max(prod(site.dimension for site in block) for block in self.blocks(size))

    def acting(self, action: SiteAction, size: int, is_told: bool) -> Acting:
        blocks, states = self.blocks(size), self.states(size)
        bond = max(len(tensor) for tensor in self.state.tensors)
        if states * max(states, bond**2) > MAX_TENSOR_ENTRIES:
            raise BadInput(
                f"a site of {states:,} states at bond dimension {bond:,} is past the limit of "
                f"{MAX_TENSOR_ENTRIES:,} entries for its tensor and its unitaries",
                "too-large",
            )
        # An open chain may end in other sites, such as the spins 1/2 that cap a Haldane chain.
        margin = len(blocks) // 4 if self.state.finite else 0
        inner = range(margin, len(blocks) - margin)
        known = {
            b: self._representation(action, b) for b in dict.fromkeys(blocks[x] for x in inner)
        }
        for block in set(blocks) - known.keys():
            if len(block) == size and not self.reversals:
                with suppress(SptdbError):
                    known[block] = self._representation(action, block)
        others = [x for x, block in enumerate(blocks) if block not in known]
        start = max((x + 1 for x in others if x < inner.start), default=0)
        stop = min((x for x in others if x >= inner.stop), default=len(blocks))
        if not is_told:
            self._require_alike([blocks[x] for x in inner], size)
        reversals = []
        for reversal in self.reversals:
            sources = blocks[::-1] if reversal.is_reflection else blocks
            pairs = dict.fromkeys((blocks[x], sources[x]) for x in inner)
            sites = [((a, known[a]), (b, known[b])) for a, b in pairs]
            elements = reversal.inverted(self.symmetry, ways := reversal.ways(self.symmetry, sites))
            facing = list(zip(blocks, sources, strict=True))
            own = {pair: reversal.on(*pair) for pair in set(facing) if pair[0] in known}
            reversals.append(_Reversing(reversal, ways, elements, [own.get(p) for p in facing]))
        has_both = len(reversals) == 2 and make_a_symmetry(self.reversals, blocks[0])
        acted_on = [known.get(b) for b in blocks]
        return Acting(self.symmetry, acted_on, range(start, stop), reversals, has_both)

    def _representation(self, action: SiteAction, block: Sequence[Site]) -> Representation:
        dimension = prod(site.dimension for site in block)
        return onsite.representation(action.on(block), self.symmetry.group, dimension)

    def _require_alike(self, blocks: list[tuple[Site, ...]], size: int) -> None:
        """Where sites alternate, a tensor's number is unlikely to be its x, on which A depends."""
        cell = self.symmetry.cell
        if blocks[cell:] != blocks[:-cell] and not (cell == 1 and self.symmetry.algebra.is_uniform):
            period = next(n for n in range(1, len(blocks) + 1) if blocks[n:] == blocks[:-n])
            raise CannotTell(
                "the sites are not all alike, so it is not plain what x counts: give "
                f"{option('block', size * period)} if so many tensors make one site, or "
                f"{option('block', size)} to have x count as it does now",
                "ambiguous",
            )

    def blocked(self, size: int) -> Canonical:
        state = self.canonical
        if not self.state.finite:
            state = state.repeated(size // gcd(size, len(state.tensors)))
        return state if size == 1 else state.blocked(size)

    def measured(self, state: Canonical, acting: Acting) -> Measurement:
        twists = acting.twists()
        twists += [acting.reversed(by, a) for by in acting.reversals for a in by.elements]
        return measure(
            state,
            self.state.finite,
            twists,
            self.symmetry,
            acting.bulk,
            self.state.is_ring,
        )

    def reading(self, action: SiteAction, block: int) -> Reading:
        acting = self.acting(action, block, True)
        return acting.indices(self.measured(self.blocked(block), acting))

    def weak_index(self, state: Canonical, acting: Acting, found: Measurement) -> WeakIndex:
        if self.state.finite:
            return WeakIndex(reason="it is read from infinite states only")
        sites = [site for site in acting.sites if site]
        return weak.index(state, self.symmetry, sites, acting.twist, found.operators)
