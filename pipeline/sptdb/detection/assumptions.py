"""Measuring a state under an action and a block, and under the others that may be meant."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice
from math import gcd, lcm, prod
from typing import NamedTuple

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.chains.sites import SiteSymmetry
from sptdb.detection import likeness, onsite, weak
from sptdb.detection.chain import Site, State
from sptdb.detection.onsite import Action, Representation
from sptdb.detection.reversals import Reversal, Signs, commutator, make_a_symmetry
from sptdb.detection.rounding import Measurement, measure, prepared
from sptdb.detection.transfer import Canonical, Reversed, Twist, acted
from sptdb.detection.weak import WeakIndex
from sptdb.errors import BadInput, CannotTell, SptdbError, option
from sptdb.limits import MAX_TENSOR_ENTRIES, MAX_TRIED_BLOCK, MAX_TRIED_STATES
from sptdb.steps import stages
from sptdb.theory.forms import Element, Form

_SLOW_WORK = 5 * 10**7  # Σ d D³ over a unit cell, from which it takes seconds and shows progress
_REPEATS = 0.01  # a state repeats if translation loses less overlap than this, per tensor

Choice = dict[str, str | int]  # options of `identify`


def spelled(choice: Choice) -> str:
    return " and ".join(option(*each) for each in choice.items())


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
class _Acting:
    """How A acts along an open chain, or along a unit cell."""

    symmetry: SiteSymmetry
    sites: Sequence[Representation | None]
    bulk: range  # the sites on which the action is known
    reversals: Sequence[_Reversing] = ()
    has_commutator: bool = False

    def twist(self, a: Element) -> Twist:
        def on(x: int) -> Array | None:
            values, site = self.symmetry.at(x + 1), self.sites[x % len(self.sites)]
            orders = enumerate(self.symmetry.group)
            element = tuple([sum([c * values[p][i] for p, c in a]) % n for i, n in orders])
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

    def is_like(self, other: "_Acting") -> bool:
        pairs = set(zip(self.sites, other.sites, strict=True))
        return all(a.acts_like(b, up_to_phases=True) for a, b in pairs if a and b)


class Trial:
    """One state and one symmetry with its reversals, under any action and block."""

    def __init__(
        self,
        state: State,
        symmetry: SiteSymmetry,
        assume_gapped: bool = False,
        reversals: Sequence[Reversal] = (),
    ) -> None:
        self.state, self.symmetry, self.assume_gapped = state, symmetry, assume_gapped
        self.reversals = reversals
        if state.finite and any(reversal.is_reflection for reversal in reversals):
            raise CannotTell(
                "a reflection is read from infinite states only: it swaps the two ends of a finite "
                "chain, whose edge states need not match, so give the state from iDMRG or iTEBD",
                "finite",
            )

    @cached_property
    def _canonical(self) -> Canonical:
        return prepared(self.state.tensors, self.state.finite)

    def measured(
        self, action: Action, block: int, is_told: bool = True
    ) -> tuple[Measurement, WeakIndex, Reading]:
        """Or a refusal that says what was assumed. `is_told` is whether the user gave the block."""
        tensors = f"{block} tensors" if block > 1 else "one tensor"
        assumed = f"assumed: {action.meaning}, with {tensors} to a site"
        either = f"; for another action or site, give {option('onsite')} or {option('block')}"
        try:
            acting = self._acting(action, block, is_told)
        except SptdbError as error:
            cause, code = f"{error} ({assumed})", error.code
            merged = onsite.merged_spins(self.state.sites)
            if code == "lsm" and merged and merged in action.meaning:
                cause = f"{merged}: if they are several spins, split the site or give its U1, U2"
                code = "ambiguous"
            cause += _advice(self._others(action, block, True, self._small_blocks())) or either
            raise type(error)(cause, "onsite" if code == BadInput.code else code) from error
        work = sum(tensor.size * len(tensor) for tensor in self.state.tensors)
        with stages("stages", 3, not self.state.finite and work >= _SLOW_WORK) as done:
            try:
                state = self._blocked(block)
                done()
                found = self._measured(state, acting)
                done()
            except CannotTell as error:
                advice = ""
                if error.code in ("asymmetric", "mixed-phases"):
                    # Any state has some symmetry. One that protects it is likely the one meant.
                    others = self._unstated(action, block, is_told)
                    advice = _advice(each for each in others if not each[1].is_trivial)
                    advice = advice or either * bool(action.guess)
                elif error.code == "translation":
                    advice = (
                        f"; if it repeats every N sites, give {option('cell')} or {option('block')}"
                    )
                raise CannotTell(f"{error} ({assumed}){advice}", error.code) from error
            index = self._weak_index(state, acting, found)
            done()
        return found, index, acting.indices(found)

    def rivals(
        self, action: Action, block: int, is_told: bool, theta: Form
    ) -> Iterator[tuple[Choice, Reading]]:
        """The other ordinary values of what was not given, each with its indices if it has any."""
        if self.reversals:  # a rival θ stands even where the reversals do not fit
            plain = copy(self)
            plain.reversals = ()
            yield from plain.rivals(action, block, is_told, theta)
        yield from self._unstated(action, block, is_told, theta)
        for state in self.state.others:
            choice: Choice = dict([state.guess] if state.guess else [])
            is_mirror = "site_order" in choice and not self.reversals
            if is_mirror and (mirrored := self._mirrored(action, block, theta)):
                yield choice, Reading(mirrored)
                continue
            with suppress(SptdbError):
                other = Trial(state, self.symmetry, self.assume_gapped, self.reversals)
                is_stored = action.meaning == onsite.STORED and state.unitaries
                own = onsite.explicit(state.unitaries, onsite.STORED) if is_stored else action
                acting = other._acting(own, block, True)
                yield choice, acting.indices(other._measured(other._blocked(block), acting))

    def require_lattice(self, found: Measurement, indices: Reading) -> None:
        """A cut through two legs, or through a folded ring, adds two θ's that may cancel."""
        is_alone = self.state.program == "TeNPy" and not self.state.block
        if is_alone and indices.is_trivial and found.whole_degeneracy > 1:
            raise CannotTell(
                f"θ is trivial over a wholly {found.whole_degeneracy}-fold degenerate spectrum, "
                "and the state does not say its lattice: a folded ring has no label, a ladder of "
                f"two legs needs {option('block', 2)}, and a chain {option('block', 1)}",
                "ambiguous",
            )

    def _mirrored(self, action: Action, block: int, theta: Form) -> Form | None:
        """θ of the tensors in reverse, if that takes blocks to blocks and A to itself."""
        sites, reflection = self.blocks(block)[0], self.symmetry.reflection()
        if reflection is None or self.symmetry.cell > 1 or len(self.state.sites) % block:
            return None
        turned = np.arange(self._states(block)).reshape([s.dimension for s in sites]).T.ravel()
        if all(np.allclose(u, u[np.ix_(turned, turned)]) for u in action.on(sites)):
            return theta.pulled_back(reflection, self.symmetry.orders).times(-1)
        return None

    def blocks(self, size: int) -> list[tuple[Site, ...]]:
        sites = list(self.state.sites)
        if not self.state.finite:
            sites *= lcm(len(sites), size) // len(sites)
        return [tuple(sites[x : x + size]) for x in range(0, len(sites), size)]

    def _states(self, size: int) -> int:
        return max(prod(site.dimension for site in block) for block in self.blocks(size))

    def _acting(self, action: Action, size: int, is_told: bool) -> _Acting:
        blocks, states = self.blocks(size), self._states(size)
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
            own = {block: reversal.on(block) for block in known}
            reversals.append(_Reversing(reversal, ways, elements, [own.get(b) for b in blocks]))
        has_both = len(reversals) == 2 and make_a_symmetry(self.reversals, blocks[0])
        acted_on = [known.get(b) for b in blocks]
        return _Acting(self.symmetry, acted_on, range(start, stop), reversals, has_both)

    def _representation(self, action: Action, block: Sequence[Site]) -> Representation:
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

    def _blocked(self, size: int) -> Canonical:
        state = self._canonical
        if not self.state.finite:
            state = state.repeated(size // gcd(size, len(state.tensors)))
        return state if size == 1 else state.blocked(size)

    def _measured(self, state: Canonical, acting: _Acting) -> Measurement:
        twists = acting.twists()
        twists += [acting.reversed(by, a) for by in acting.reversals for a in by.elements]
        return measure(
            state,
            self.state.finite,
            twists,
            self.symmetry,
            acting.bulk,
            self.state.is_ring,
            self.assume_gapped,
        )

    def _weak_index(self, state: Canonical, acting: _Acting, found: Measurement) -> WeakIndex:
        if self.state.finite:
            return WeakIndex(reason="it is read from infinite states only")
        sites = [site for site in acting.sites if site]
        return weak.index(state, self.symmetry, sites, acting.twist, found.operators)

    def _small_blocks(self) -> list[int]:
        return [n for n in range(1, MAX_TRIED_BLOCK + 1) if self._states(n) <= MAX_TRIED_STATES]

    def _periods(self) -> list[int]:
        """The small block with which the state repeats, if it does not with every tensor."""

        @cache
        def loss(size: int) -> float:
            return likeness.loss(self._canonical, self.state.finite, size)

        if loss(1) < _REPEATS:  # blocks would only give its moments other names
            return []
        return list(islice((n for n in self._small_blocks() if loss(n) < loss(1) / 2), 1))

    def _unstated(
        self, action: Action, block: int, is_told: bool, theta: Form | None = None
    ) -> Iterator[tuple[Choice, Reading]]:
        """The other values of the action, if it is a guess, and of the block, if it is one."""
        sizes = []
        is_modulated = self.symmetry.cell == 1 and not self.symmetry.algebra.is_uniform
        if not is_told and (is_modulated or self.reversals):
            # What the file says stands if it gives a phase.
            sizes = self._periods() if not self.state.block else [] if theta else [1]
            if not self.state.block and any(r.name.endswith("blocks") for r in self.reversals):
                sizes.append(2)  # a ladder of two equal legs repeats with every tensor
        return self._others(action, block, bool(action.guess), sizes)

    def _others(
        self, action: Action, block: int, any_action: bool, sizes: Iterable[int]
    ) -> Iterator[tuple[Choice, Reading]]:
        """The built-in actions and these blocks, where they give a θ, the least change first."""
        actions = {action.meaning: ("", action)}
        # A rotation by π represents Z4 too, but nobody means that.
        names = (n for n in onsite.NAMES if set(self.symmetry.group) == {2} or "spin" not in n)
        for name in names if any_action else ():
            with suppress(BadInput):
                other = onsite.named(name, self.symmetry.group, self.state)
                actions.setdefault(other.meaning, (name, other))
        blocked = cache(self._blocked)
        for size in dict.fromkeys([block, *sizes]):
            tried: list[_Acting] = []
            for name, other in actions.values():
                changes: Choice = {"onsite": name} if name else {}
                changes |= {"block": size} if size != block else {}
                with suppress(SptdbError):
                    acting = self._acting(other, size, True)
                    is_new = not any(map(acting.is_like, tried))
                    tried.append(acting)
                    if not (changes and is_new):
                        continue
                    if likeness.may_keep(blocked(size), self.state.finite, acting.twists()):
                        yield changes, acting.indices(self._measured(blocked(size), acting))


def _advice(others: Iterable[tuple[Choice, Reading]]) -> str:
    return next((f"; the state is symmetric with {spelled(each)}" for each, _ in others), "")
