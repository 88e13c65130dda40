"""Measuring a state under an assumed on-site action and block, and saying what else would suit."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import product
from math import gcd, lcm, prod

from sptdb.algebra.elimination import Array
from sptdb.detection import onsite
from sptdb.detection.chain import Site, State
from sptdb.detection.onsite import Action
from sptdb.detection.rounding import Asymmetric, Measurement, measure, prepared
from sptdb.detection.transfer import Canonical, Twist
from sptdb.errors import BadInput, CannotTell, SptdbError, option
from sptdb.limits import MAX_TENSOR_ENTRIES, MAX_TRIED_BLOCK, MAX_TRIED_STATES
from sptdb.theory.symmetry import Symmetry

Representation = Callable[[tuple[int, ...]], Array]


class Trial:
    """One state and one symmetry, under any action and block."""

    def __init__(self, state: State, symmetry: Symmetry) -> None:
        self.state, self.symmetry = state, symmetry

    @cached_property
    def _canonical(self) -> Canonical:
        return prepared(self.state.tensors, self.state.finite)

    def measured(self, action: Action, block: int, is_told: bool = True) -> Measurement:
        """Or a refusal that says what was assumed. `is_told` is whether the user gave the block."""
        tensors = f"{block} tensors" if block > 1 else "one tensor"
        assumed = f"assumed: {action.meaning}, with {tensors} to a site"
        try:
            acting = self._acting(action, block, is_told)
        except SptdbError as error:
            raise type(error)(f"{error} ({assumed}){self._advice(action, block)}") from error
        try:
            return self._measured(*acting, block)
        except CannotTell as error:
            advice = self._advice(action, block) if isinstance(error, Asymmetric) else ""
            if "translation" in str(error):
                advice = (
                    f"; if it repeats every N sites, give {option('cell')} or {option('block')}"
                )
            raise CannotTell(f"{error} ({assumed}){advice}") from error

    def _blocks(self, size: int) -> list[tuple[Site, ...]]:
        sites = list(self.state.sites)
        if not self.state.finite:
            sites *= lcm(len(sites), size) // len(sites)
        return [tuple(sites[x : x + size]) for x in range(0, len(sites), size)]

    def _states(self, size: int) -> int:
        return max(prod(site.dimension for site in block) for block in self._blocks(size))

    def _acting(self, action: Action, size: int, is_told: bool) -> tuple[list[Twist], range]:
        """Each generator's twist, and the sites on which it is known."""
        blocks, states = self._blocks(size), self._states(size)
        bond = max(len(tensor) for tensor in self.state.tensors)
        if states * max(states, bond**2) > MAX_TENSOR_ENTRIES:
            raise BadInput(
                f"a site of {states:,} states at bond dimension {bond:,} is past the limit of "
                f"{MAX_TENSOR_ENTRIES:,} entries for its tensor and its unitaries"
            )
        # An open chain may end in other sites, such as the spins 1/2 that cap a Haldane chain.
        margin = len(blocks) // 4 if self.state.finite else 0
        inner = range(margin, len(blocks) - margin)
        known = {
            b: self._representation(action, b) for b in dict.fromkeys(blocks[x] for x in inner)
        }
        for block in set(blocks) - known.keys():
            if len(block) == size:
                with suppress(SptdbError):
                    known[block] = self._representation(action, block)
        others = [x for x, block in enumerate(blocks) if block not in known]
        start = max((x + 1 for x in others if x < inner.start), default=0)
        stop = min((x for x in others if x >= inner.stop), default=len(blocks))
        if not is_told:
            self._require_alike([blocks[x] for x in inner], size)

        def twist(p: int) -> Twist:
            def on(x: int) -> Array | None:
                element = self.symmetry.at(x + 1)[p]
                return known[blocks[x % len(blocks)]](element) if any(element) else None

            return on

        return [twist(p) for p in range(len(self.symmetry.orders))], range(start, stop)

    def _representation(self, action: Action, block: Sequence[Site]) -> Representation:
        dimension = prod(site.dimension for site in block)
        return onsite.representation(action.on(block), self.symmetry.group, dimension)

    def _require_alike(self, blocks: list[tuple[Site, ...]], size: int) -> None:
        """Where sites alternate, a tensor's number is unlikely to be its x, on which A depends."""
        cell = self.symmetry.cell
        if blocks[cell:] != blocks[:-cell] and not (cell == 1 and self.symmetry.is_uniform):
            period = next(n for n in range(1, len(blocks) + 1) if blocks[n:] == blocks[:-n])
            raise CannotTell(
                "the sites are not all alike, so it is not plain what x counts: give "
                f"{option('block', size * period)} if so many tensors make one site, or "
                f"{option('block', size)} to have x count as it does now"
            )

    def _measured(self, twists: list[Twist], bulk: range, size: int) -> Measurement:
        state = self._canonical
        if not self.state.finite and (repeats := size // gcd(size, len(state.tensors))) > 1:
            tensors, schmidt = [*state.tensors] * repeats, [*state.schmidt] * repeats
            state = replace(state, tensors=tensors, schmidt=schmidt)
        blocked = state if size == 1 else state.blocked(size)
        return measure(blocked, self.state.finite, twists, self.symmetry, bulk)

    def _advice(self, action: Action, block: int) -> str:
        for name, other, size in self._alternatives(action, block):
            with suppress(SptdbError):
                self._measured(*self._acting(other, size, True), size)
                changes = [option("onsite", name)] * (other.meaning != action.meaning)
                changes += [option("block", size)] * (size != block)
                return f"; the state is symmetric with {' and '.join(changes)}"
        return f"; for another action or site, give {option('onsite')} or {option('block')}"

    def _alternatives(self, action: Action, block: int) -> Iterator[tuple[str, Action, int]]:
        """The built-in actions and the small blocks, with the least change first."""
        actions = {action.meaning: ("", action)}
        for name in onsite.NAMES:
            with suppress(BadInput):
                other = onsite.named(name, self.symmetry.group, self.state)
                actions.setdefault(other.meaning, (name, other))
        sizes = dict.fromkeys([block, *range(1, MAX_TRIED_BLOCK + 1)])
        for size, (name, other) in product(sizes, actions.values()):
            if (name or size != block) and (
                size == block or self._states(size) <= MAX_TRIED_STATES
            ):
                yield name, other, size
