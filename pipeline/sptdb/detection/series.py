"""One point of a model at several bond dimensions: whether its entropy has stopped rising.

Without a gap it gains ln 2 / (√(12/c) + 1) whenever the bond dimension doubles (Pollmann et al.,
arXiv:0812.2903), which is 0.12 even for the Ising chain.
"""

from collections.abc import Iterable
from math import log2
from typing import NamedTuple

from sptdb.detection.gap import MOST_TRUNCATION

MOST_GAIN = 0.04  # for each doubling; docs/evidence.md has the measurements
_GROWN = 1.4  # the least ratio of bond dimensions that shows anything
# At a very small bond dimension the entropy can stall by chance, while the tail is still heavy.
_STALLED = 10 * MOST_TRUNCATION


class Run(NamedTuple):
    bond_dimension: int
    mean_entropy: float
    truncation: float


class Growth(NamedTuple):
    smaller: Run
    larger: Run

    @property
    def gain(self) -> float:
        return self.larger.mean_entropy - self.smaller.mean_entropy

    @property
    def allowed(self) -> float:
        return MOST_GAIN * log2(self.larger.bond_dimension / self.smaller.bond_dimension)

    @property
    def is_rising(self) -> bool:
        """A fall counts too: one of the two runs has then not converged."""
        return abs(self.gain) > self.allowed

    @property
    def has_stopped(self) -> bool:
        return not self.is_rising and self.larger.truncation <= _STALLED


def growth(state: Run, others: Iterable[Run]) -> Growth | None:
    """From the state with nearest to half of its bond dimension, if any is small enough."""
    bond = state.bond_dimension
    smaller = [other for other in others if other.bond_dimension * _GROWN <= bond]
    half = min(smaller, key=lambda other: abs(log2(bond / other.bond_dimension) - 1), default=None)
    return None if half is None else Growth(half, state)
