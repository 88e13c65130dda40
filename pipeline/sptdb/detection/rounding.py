"""From numerical virtual operators to an exact θ, or to a refusal."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import gcd, pi, sin
from typing import NamedTuple

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.chains.sites import SiteSymmetry
from sptdb.detection import finite, infinite
from sptdb.detection.transfer import Canonical, Cut, Reversed, Twist, normalised
from sptdb.detection.unit_cells import copies
from sptdb.errors import CannotTell
from sptdb.limits import MIN_MEASURED_STEP
from sptdb.theory.forms import Form

# Edge operators that commute no better than this are not those of a symmetry, even where θ has so
# few values that the nearest is plain.
_RESIDUAL = 0.1
_SLIGHT = 0.01  # an asymmetry that truncation can cause; a wrong action or an order causes more


@dataclass(frozen=True, slots=True)
class Measurement:
    theta: Form
    residual: float  # the largest distance from a commutator to its rounded value
    asymmetry: float
    schmidt_values: Array
    correlation_length: float | None = None  # in sites
    bond_dimension: int | None = None  # the largest, of the state as it was measured
    read_at: tuple[int, ...] = ()  # θ was read just right of these sites x
    operators: Sequence[Array] = ()  # each generator's X, where θ was first read
    is_length_bound: bool = False  # whether the correlation length is only known to be longer
    signs: tuple[int, ...] = ()  # of the twists that are reversals


class _Reading(NamedTuple):
    cut: Cut
    theta: Form
    signs: tuple[int, ...]
    residual: float

    @property
    def indices(self) -> tuple[Form, tuple[int, ...]]:
        return self.theta, self.signs


def prepared(tensors: Sequence[Array], is_finite: bool) -> Canonical:
    """The state in canonical form. One serves every action and block that is tried."""
    tensors = [normalised(tensor if tensor.imag.any() else tensor.real) for tensor in tensors]
    return finite.canonical(tensors) if is_finite else copies.canonical(tensors)


def measure(
    state: Canonical,
    is_finite: bool,
    twists: Sequence[Twist],
    symmetry: SiteSymmetry,
    bulk: range,
    is_ring: bool = False,
) -> Measurement:
    """`twists[p](n)` is generator p's unitary on tensor n, which is the site x = n + 1.

    On an open chain it is known only for the tensors in `bulk`. Any reversals come last.
    """
    if is_finite:
        cuts = finite.cuts(state, twists, bulk, symmetry.cell, is_ring)
        shown = state.values(len(state.tensors) // 2)
    else:
        cuts, shown = [infinite.cut(state, twists, symmetry.cell)], state.values(0)
    names = [t.name if isinstance(t, Reversed) else symmetry.name(p) for p, t in enumerate(twists)]
    readings = []
    for cut in cuts:
        _require_symmetric(cut, names, is_finite)
        theta, residual = rounded(cut, symmetry)
        signs = []
        for name, square in zip(names[len(symmetry.orders) :], cut.squares(), strict=True):
            n, residual = nearest_step(square, 2, f"of the sign of {name}", residual)
            signs.append(-1 if n else 1)
        readings.append(_Reading(cut, theta, tuple(signs), residual))
    if symmetry.algebra.moved(theta := _agreed(readings)):
        step = "one-site translation" if symmetry.cell == 1 else "translation by a cell"
        raise CannotTell(
            f"the state breaks {step}: its θ does not meet the constraints on a phase",
            "translation",
        )
    length, is_bound = max((cut.correlation_length, cut.is_length_bound) for cut in cuts)
    central = readings[0].cut.place  # the others, from shorter windows, only confirm it
    return Measurement(
        theta,
        max(reading.residual for reading in readings if reading.cut.place == central),
        max(max(reading.cut.asymmetries, default=0.0) for reading in readings),
        shown,
        length,
        max(map(len, state.schmidt)),
        tuple(sorted({reading.cut.place for reading in readings})),
        readings[0].cut.operators,
        is_bound,
        readings[0].signs,
    )


def _agreed(readings: Sequence[_Reading]) -> Form:
    firsts: dict[int, _Reading] = {}
    for reading in readings:
        first = firsts.setdefault(reading.cut.branch, reading)
        if first.indices != reading.indices and first.cut.place != reading.cut.place:
            one, other = sorted((first, reading), key=lambda each: each.cut.place)
            raise CannotTell(
                f"parts of the chain are in different phases: θ is {_spelled(one)} right "
                f"of site {one.cut.place}, but {_spelled(other)} right of site "
                f"{other.cut.place}",
                "mixed-phases",
            )
    if len({reading.indices for reading in readings}) > 1:
        raise CannotTell("the state is a cat state of different phases", "cat")
    return readings[0].theta


def _spelled(reading: _Reading) -> str:
    theta = "[" + "; ".join(" ".join(row) for row in reading.theta.texts()) + "]"
    return f"{theta} with the signs {list(reading.signs)}" if reading.signs else theta


def _require_symmetric(cut: Cut, names: Sequence[str], is_finite: bool) -> None:
    for p, asymmetry in enumerate(cut.asymmetries):
        if not asymmetry <= cut.tolerance:
            is_slight = max(cut.asymmetries) <= _SLIGHT
            advice = "; truncation can break it so little, so try a larger bond dimension"
            raise CannotTell(
                ("the chain is too short for its correlation length, or " if cut.is_short else "")
                + f"the state breaks the symmetry under {names[p]}"
                + (", or is a cat state of states that do" if is_finite else "")
                + f": the asymmetry is {asymmetry:.2g}, where {cut.tolerance:.2g} is tolerated"
                + (advice if is_slight else ""),
                "nearly-symmetric" if is_slight else "asymmetric",
                {"asymmetry": float(max(cut.asymmetries))},
            )


def nearest(phase: complex, steps: int) -> int:
    """The n of the nearest exp(2πi n / steps)."""
    if 1 / steps < MIN_MEASURED_STEP:
        raise CannotTell(f"steps of 1/{steps} turn are too fine to tell from an MPS", "too-fine")
    return round(float(np.angle(phase)) / (2 * pi) * steps)


def distance(phase: complex, n: int, steps: int) -> float:
    return float(abs(phase - np.exp(2j * pi * n / steps)))


def most_residual(steps: int) -> float:
    """A quarter of the way to the next allowed value, at most."""
    return min(_RESIDUAL, sin(pi / max(steps, 2)) / 2)


def nearest_step(phase: complex, steps: int, what: str, worst: float) -> tuple[int, float]:
    """The nearest step, and the worst residual so far."""
    n = nearest(phase, steps)
    if (residual := distance(phase, n, steps)) > (allowed := most_residual(steps)):
        raise CannotTell(
            f"the residual {residual:.2g} {what} is too large to round (at most {allowed:.2g}): "
            "converge the state further, or lengthen the chain",
            "residual",
        )
    return n, max(worst, residual)


def rounded(cut: Cut, symmetry: SiteSymmetry) -> tuple[Form, float]:
    orders = symmetry.orders
    numerators, worst = [[0] * len(orders) for _ in orders], 0.0
    pairs = combinations(range(len(orders)), 2)
    for (p, q), commutator in zip(pairs, cut.commutators(), strict=True):
        between = f"between {symmetry.name(p)} and {symmetry.name(q)}"
        n, worst = nearest_step(commutator, gcd(orders[p], orders[q]), between, worst)
        numerators[p][q], numerators[q][p] = n, -n
    return Form.of(orders, numerators), worst
