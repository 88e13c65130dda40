"""The virtual operators of an open chain, from a long window in its bulk."""

from collections.abc import Iterator, Sequence
from math import log

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection import transfer
from sptdb.detection.infinite import ASYMMETRY
from sptdb.detection.transfer import Canonical, Cut, Twist, normalised, untwisted, weighted_norm
from sptdb.errors import BadInput, CannotTell
from sptdb.limits import MIN_FINITE_SITES

_UNTIED = 0.01  # a second singular value this small needs no projection
_DOMINANT = 0.06  # the largest second singular value that leaves one pair dominant
_DOMINANT_IN_HALF = 0.5  # the same, across half of the window
_IMBALANCE = 0.15  # what polarised ends may do to the weights in the middle
_UNCOVERED = 0.01  # the weight that the projections may leave unexamined
_MOST_PROJECTIONS = 128


def canonical(tensors: Sequence[Array]) -> Canonical:
    isometries, norm = transfer.orthonormalised(np.eye(1), tensors)
    if not norm.any():
        raise BadInput("the tensors multiply to zero, so they describe no state")
    return transfer.in_schmidt_bases(isometries, np.eye(1), np.ones(1))


def cuts(state: Canonical, twists: Sequence[Twist], bulk: range, cell: int) -> Iterator[Cut]:
    """One cut; or, if the ends are entangled, one for each way that the left end can turn out."""
    length, rng = len(state.tensors), np.random.default_rng(0)
    if length < MIN_FINITE_SITES:
        raise CannotTell(f"the chain is too short: it needs at least {MIN_FINITE_SITES} sites")
    window = range(length // 4, length - length // 4)
    if (second := _second_singular_value(state, window, rng)) < _UNTIED:
        yield _cut(state, window, twists, second, rng)
        return
    # A projection picks one branch of a cat state too, so go on until no branch is left out.
    covered = np.zeros((len(state.values(window.stop)),) * 2, dtype=complex)
    for _ in range(_MOST_PROJECTIONS):
        if (wanted := _uncovered(covered, state.values(window.stop))) is None:
            return
        branch, likelihood = _projected(state, window.stop, wanted, rng)
        if (second := _second_singular_value(branch, window, rng)) > _DOMINANT:
            raise _too_short(state)
        yield _cut(branch, window, twists, second, rng)
        covered += likelihood
    raise _too_short(state)


def _too_short(state: Canonical) -> CannotTell:
    return CannotTell(
        f"the chain of {len(state.tensors)} sites is too short for its correlation length: "
        "no one singular pair dominates its bulk"
    )


def _second_singular_value(state: Canonical, window: range, rng: np.random.Generator) -> float:
    """Of the Schmidt-weighted window, over its first: the correlation across the window."""
    before, after = state.values(window.start) ** 2, state.values(window.stop) ** 2
    x, value = transfer.random_matrix(rng, len(before)), 0.0
    right = np.sqrt(np.outer(after, after))
    for _ in range(3):
        x = normalised(x)
        y = right * state.rightward(x, window, untwisted) - x.diagonal() @ before * np.diag(after)
        y = normalised(y)
        x = state.leftward(right * y, window, untwisted) - y.diagonal() @ after * np.diag(before)
        value = float(np.linalg.norm(x))
    return value / float(np.linalg.norm(before) * np.linalg.norm(after))


def _cut(
    state: Canonical,
    window: range,
    twists: Sequence[Twist],
    second: float,
    rng: np.random.Generator,
) -> Cut:
    middle, last = window[len(window) // 2], window[-max(len(window) // 4, 1)]
    # Edge modes that reach into the window can be tied together unseen from outside it, and would
    # cancel θ. Each is then still correlated with the far half of the chain.
    for half in (range(window.start, middle), range(middle, window.stop)):
        if _second_singular_value(state, half, rng) > _DOMINANT_IN_HALF:
            raise _too_short(state)
    weights, central = state.values(window.stop), state.values(middle)
    earlier, final = _resolved(state.values(last), second), _resolved(weights, second)
    operators, asymmetries = [], []
    for twist in twists:
        x = transfer.random_matrix(rng, len(state.values(window.start)))
        for _ in range(2):  # towards the dominant singular vector
            y = normalised(state.rightward(x, window, twist)) * np.outer(weights, weights) ** 2
            x = normalised(state.leftward(y, window, twist))
        start = weighted_norm(x, state.values(window.start))
        x = state.rightward(x, range(window.start, middle), twist)
        # X must keep the weights in the bulk. If it swaps a heavy branch for a light one, the
        # state is a lopsided cat, however well the branches map into each other.
        kept = weighted_norm(central[:, None] * x, central) / np.linalg.norm(central**2)
        imbalance = 1 - kept / max(weighted_norm(x, central), start / 2, 1e-300)
        x = state.rightward(x, range(middle, last), twist)
        before = weighted_norm(x[: len(earlier), : len(earlier)], earlier)
        x = state.rightward(x, range(last, window.stop), twist)[: len(final), : len(final)]
        norm = weighted_norm(x, final)
        operators.append(x / (norm or 1))
        overlap = (norm / before) ** (1 / (window.stop - last)) if 2 * before > start else 0.0
        asymmetries.append(float(imbalance) if imbalance > _IMBALANCE else abs(1 - overlap))
    correlation_length = len(window) / -log(max(second, 1e-16))
    # What is left of the ends in the window also costs overlap.
    tolerance = ASYMMETRY / max(correlation_length, 1) + 2 * second / (window.stop - last)
    return Cut(operators, final, asymmetries, tolerance, is_short=second > 1e-3)


def _resolved(weights: Array, second: float) -> Array:
    """X is not determined on states that weigh less than the correlation across the window."""
    heavy = weights[np.cumsum(weights[::-1] ** 2)[::-1] > second / 4]
    return np.asarray(weights[weights > heavy[-1] / 2])  # so as to split no multiplet


def _uncovered(covered: Array, weights: Array) -> Array | None:
    """The projector on the Schmidt states that no branch has yet reached, if they matter."""
    ratios, states = np.linalg.eigh(covered)
    missed = states[:, ratios < 0.1]
    projector: Array = missed @ missed.conj().T
    return projector if projector.diagonal().real @ weights**2 > _UNCOVERED else None


def _projected(
    state: Canonical, far: int, wanted: Array, rng: np.random.Generator
) -> tuple[Canonical, Array]:
    """Project the first sites onto one state, which leads to `wanted` at the bond `far`.

    Returns the new chain, and its density matrix there over that of the old one.
    """
    end = len(state.tensors) // 6
    sites, schmidt, weights = range(end, far), state.values(end), state.values(far)

    def likelihood(rest: Array) -> Array:
        seen = state.rightward(np.outer(rest / schmidt, rest.conj() / schmidt), sites, untwisted)
        return np.asarray(seen / (seen.diagonal().real @ weights**2))

    def sieve(operator: Array) -> Array:
        pulled = state.leftward(operator * np.outer(weights, weights), sites, untwisted)
        return normalised(pulled / np.outer(schmidt, schmidt))

    # `rest` is the state that is left on the other sites. A product state of a few sites would
    # leave the ends somewhat entangled, so sharpen whatever it tells about the far end.
    rest = sieve(wanted) @ (schmidt * transfer.random_matrix(rng, len(schmidt))[0])
    for _ in range(6):
        sharp = sieve(likelihood(rest))
        rest = normalised(sharp @ rest)
    # Of the states that tell the same, the likeliest disturbs the bulk least.
    rest = np.linalg.svd(sharp @ sharp * schmidt)[0][:, 0]
    first = np.tensordot((rest.conj() / schmidt)[None], state.tensors[end], 1)
    branch = canonical([np.ones((1, 1, 1))] * end + [first, *state.tensors[end + 1 :]])
    return branch, likelihood(rest)
