"""What a state's entanglement shows, and whether that is evidence of a gap.

It is all read from the tensors as given, so no block or cell changes the verdict.
"""

from dataclasses import dataclass
from math import lcm, log, pi, sin

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection.open_chains import windows
from sptdb.detection.transfer import Canonical
from sptdb.limits import MAX_BLOCK

# Truncation splits a multiplet by less than this fraction, and distinct levels by more.
_SAME_LEVEL = 1e-2
# The weight of the spectrum's tail, where truncation cuts through multiplets.
_TAIL = 1e-3
# Schmidt values beyond a fall by this factor are noise or padding, which truncation did not set.
_CLIFF = 1e3
_FLAT = 0.9  # of the largest Schmidt value: the ends of a short chain split a multiplet so much
# Of `truncation`. Gapless chains had 0.024 or more; docs/evidence.md has the measurements.
MOST_TRUNCATION = 0.016
# In tensors. Noise of 1e-6 gives nearly this correlation length to a state that has none.
_NO_LENGTH = 0.5
CENTRAL_CHARGE = 0.45  # the critical Ising chain shows 0.5
# Weak or strong end bonds can cancel most of that rise. So an open chain whose correlations are not
# seen to decay needs a level entropy. This is a sixth of the Ising chain's rise.
_LEVEL = 0.005
# Of the chain's length. Correlations that end sooner show a gap, however uneven the entropy is.
_REACH = 0.03
_NEARLY_PURE = 0.9  # the weight of a site's likeliest state


def degeneracy(values: Array) -> int:
    """Of the largest Schmidt value."""
    return int((values > values[0] * (1 - _SAME_LEVEL)).sum())


def whole_degeneracy(values: Array) -> int:
    """The size of the multiplets that the whole spectrum falls into, but for its tail."""
    heavy = int((np.cumsum(values[::-1] ** 2) > _TAIL).sum())
    return next(
        fold
        for fold in range(degeneracy(values), 0, -1)
        if all(degeneracy(values[n:]) >= fold for n in range(0, heavy, fold))
    )


def entropy(values: Array) -> float:
    return abs(float(values**2 @ np.log(values**2)))


def facts_of(values: Array) -> dict[str, float]:
    """Of one cut, by their names in an `Identification`."""
    return {
        "entropy": entropy(values),
        "lightest_weight": float(values[-1] ** 2),
        "measured_degeneracy": degeneracy(values),
        "whole_degeneracy": whole_degeneracy(values),
    }


@dataclass(frozen=True, slots=True)
class Entanglement:
    length: float  # of correlations, in tensors
    is_length_bound: bool
    bond_dimension: int
    mean_entropy: float  # over a unit cell, or the middle of a finite chain
    # The weight of the lightest quarter of the Schmidt states, times the square of the correlation
    # length in qubits. Where the bond dimension sets that length, it stays large. With a gap the
    # length stops growing, and it falls to 0.
    truncation: float
    # For a finite chain:
    is_too_short: bool = False  # whether its entropy depends on the distance to the ends
    unevenness: float = 0.0  # by how much, across the middle half
    central_charge: float | None = None
    is_nearly_product: bool = False


def entanglement(state: Canonical, is_finite: bool, is_ring: bool = False) -> Entanglement:
    count, bond = len(state.tensors), max(map(len, state.schmidt))
    bulk = range(count // 4, count - count // 4) if is_finite else range(count)
    cuts = range(max(count // 2 - 2, 0), min(count // 2 + 2, count)) if is_finite else bulk
    spectra = [state.values(x) for x in cuts]
    mean = float(np.mean([entropy(values) for values in spectra]))
    qubits = float(np.mean([np.log2(state.tensors[x].shape[1]) for x in bulk]))
    if not is_finite:
        length = state.correlation_length or 0.0
        return Entanglement(length, False, bond, mean, _truncation(spectra, length, qubits))
    length, is_bound = windows.correlation_length(state, bulk)
    entropies = np.array([entropy(state.values(x)) for x in range(bulk.start, bulk.stop + 1)])
    uneven, period = _unevenness(entropies)
    charge = central_charge(state, period, is_ring)
    is_rising = abs(charge) > CENTRAL_CHARGE and (is_bound or length > _REACH * count)
    return Entanglement(
        length,
        is_bound,
        bond,
        mean,
        _truncation(spectra, length, qubits),
        is_too_short=is_rising or (is_bound and not is_ring and uneven > _LEVEL),
        unevenness=uneven,
        central_charge=charge,
        is_nearly_product=all(_purity(state, x) > _NEARLY_PURE for x in cuts),
    )


def _truncation(spectra: list[Array], length: float, qubits: float) -> float:
    """In qubits, so that storing several spins as one tensor does not shorten the length."""
    if length < _NO_LENGTH:
        return 0.0
    return max(_tail(values, length) for values in spectra) * (length * qubits) ** 2


def _tail(values: Array, length: float) -> float:
    flat = int((values > _FLAT * values[0]).sum())
    if (values[flat:] ** 2).sum() < _TAIL and length <= flat + 1:
        return 0.0  # an exact state such as AKLT was never truncated
    kept = _above_noise(values)
    return _lightest_quarter(kept if len(kept) > flat else values)


def _above_noise(values: Array) -> Array:
    [cliffs] = np.nonzero(values[:-1] > _CLIFF * values[1:])
    return values[: cliffs[0] + 1] if len(cliffs) else values


def _lightest_quarter(values: Array) -> float:
    from_the_end = np.cumsum([0, *values[::-1] ** 2])
    return float(np.interp(len(values) / 4, np.arange(len(from_the_end)), from_the_end))


def _unevenness(entropies: Array) -> tuple[float, int]:
    """The widest spread among cuts a period apart, for the period that suits best; and that."""
    periods = range(1, min(max(len(entropies) // 2, 1), MAX_BLOCK) + 1)
    spreads = {p: max(float(np.ptp(entropies[x::p])) for x in range(p)) for p in periods}
    least = min(spreads.values())
    return least, next(p for p, spread in spreads.items() if spread <= 2 * least + _TAIL)


def _purity(state: Canonical, x: int) -> float:
    centre = (state.tensors[x] * state.values(x + 1)).transpose(1, 0, 2)
    return float(np.linalg.norm(centre.reshape(len(centre), -1), 2) ** 2)


def central_charge(state: Canonical, period: int, is_ring: bool) -> float:
    """The c that would explain how the entropy rises from a quarter of the chain to its middle.

    In a critical chain it is c/6 times the logarithm of the chord, and twice that on a ring.
    It may alternate, and then hardly rises at an open chain's odd bonds, so both cuts are even.
    """
    sites, step = len(state.tensors), lcm(2, period)
    middle = sites // 2 if is_ring else sites // 4 * 2
    quarter = middle - step * max(round((middle - sites / 4) / step), 1)
    if quarter < 1:
        return 0.0
    rise = entropy(state.values(middle)) - entropy(state.values(quarter))
    chords = sin(pi * middle / sites) / sin(pi * quarter / sites)
    return float((3 if is_ring else 6) * rise / log(chords))
