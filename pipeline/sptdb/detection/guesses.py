"""The other actions, blocks and orders that may be meant, where nobody has said which."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import copy
from functools import cache
from itertools import islice

import numpy as np

from sptdb.detection import likeness, onsite
from sptdb.detection.onsite import SiteAction
from sptdb.detection.trial import Acting, Reading, Trial
from sptdb.errors import BadInput, SptdbError
from sptdb.limits import MAX_TRIED_BLOCK, MAX_TRIED_STATES
from sptdb.theory.forms import Form

_REPEATS = 0.01  # a state repeats if translation loses less overlap than this, per tensor

Choice = dict[str, str | int]  # options of `identify`


def rivals(
    trial: Trial, action: SiteAction, block: int, is_told: bool, theta: Form
) -> Iterator[tuple[Choice, Reading]]:
    """The other ordinary values of what was not given, each with its indices if it has any."""
    if trial.reversals:  # a rival θ stands even where the reversals do not fit
        plain = copy(trial)
        plain.reversals = ()
        yield from rivals(plain, action, block, is_told, theta)
    yield from unstated(trial, action, block, is_told, theta)
    for state in trial.state.others:
        choice: Choice = dict([state.guess] if state.guess else [])
        is_mirror = "site_order" in choice and not trial.reversals
        if is_mirror and (mirrored := _mirrored(trial, action, block, theta)):
            yield choice, Reading(mirrored)
            continue
        with suppress(SptdbError):
            other = Trial(state, trial.symmetry, trial.reversals)
            is_stored = action.meaning == onsite.STORED and state.unitaries
            own = onsite.explicit(state.unitaries, onsite.STORED) if is_stored else action
            yield choice, other.reading(own, block)


def _mirrored(trial: Trial, action: SiteAction, block: int, theta: Form) -> Form | None:
    """θ of the tensors in reverse, if that takes blocks to blocks and A to itself."""
    sites, reflection = trial.blocks(block)[0], trial.symmetry.reflection()
    if reflection is None or trial.symmetry.cell > 1 or len(trial.state.sites) % block:
        return None
    turned = np.arange(trial.states(block)).reshape([s.dimension for s in sites]).T.ravel()
    if all(np.allclose(u, u[np.ix_(turned, turned)]) for u in action.on(sites)):
        return theta.pulled_back(reflection, trial.symmetry.orders).times(-1)
    return None


def small_blocks(trial: Trial) -> list[int]:
    return [n for n in range(1, MAX_TRIED_BLOCK + 1) if trial.states(n) <= MAX_TRIED_STATES]


def _periods(trial: Trial) -> list[int]:
    """The small block with which the state repeats, if it does not with every tensor."""

    @cache
    def loss(size: int) -> float:
        return likeness.loss(trial.canonical, trial.state.finite, size)

    if loss(1) < _REPEATS:  # blocks would only give its moments other names
        return []
    return list(islice((n for n in small_blocks(trial) if loss(n) < loss(1) / 2), 1))


def unstated(
    trial: Trial, action: SiteAction, block: int, is_told: bool, theta: Form | None = None
) -> Iterator[tuple[Choice, Reading]]:
    """The other values of the action, if it is a guess, and of the block, if it is one."""
    sizes = []
    is_modulated = trial.symmetry.cell == 1 and not trial.symmetry.algebra.is_uniform
    if not is_told and (is_modulated or trial.reversals):
        # What the file says stands if it gives a phase.
        sizes = _periods(trial) if not trial.state.block else [] if theta else [1]
        of_blocks = any(each.name.endswith("blocks") for each in trial.reversals)
        if of_blocks and not trial.state.block and 2 in small_blocks(trial):
            sizes.append(2)  # a ladder of two equal legs repeats with every tensor
    return others(trial, action, block, bool(action.guess), sizes)


def others(
    trial: Trial, action: SiteAction, block: int, any_action: bool, sizes: Iterable[int]
) -> Iterator[tuple[Choice, Reading]]:
    """The built-in actions and these blocks, where they give a θ, the least change first."""
    actions = {action.meaning: ("", action)}
    # A rotation by π represents Z4 too, but nobody means that.
    names = (n for n in onsite.NAMES if set(trial.symmetry.group) == {2} or "spin" not in n)
    for name in names if any_action else ():
        with suppress(BadInput):
            other = onsite.named(name, trial.symmetry.group, trial.state)
            actions.setdefault(other.meaning, (name, other))
    blocked = cache(trial.blocked)
    for size in dict.fromkeys([block, *sizes]):
        tried: list[Acting] = []
        for name, other in actions.values():
            changes: Choice = {"onsite": name} if name else {}
            changes |= {"block": size} if size != block else {}
            with suppress(SptdbError):
                acting = trial.acting(other, size, True)
                is_new = not any(map(acting.is_like, tried))
                tried.append(acting)
                if not (changes and is_new):
                    continue
                if likeness.may_keep(blocked(size), trial.state.finite, acting.twists()):
                    yield changes, acting.indices(trial.measured(blocked(size), acting))
