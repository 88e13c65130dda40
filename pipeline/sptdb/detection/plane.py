"""The phase of a state in the plane whose amplitudes are exp(2πi Ψ(n)), for a local Ψ.

Fill a square with three profiles, a above, b at the lower left and c at the lower right, and call
its Ψ W(a,b,c). With J(a,b,c) = W(a,b,c) − W(a,b,b) − W(b,b,c) + W(b,b,b), the cocycle is

    ω(a,b,c) = J(x,y,z) − J(w,y,z) + J(w,x,z) − J(w,x,y),  for w, x, y, z = 0, a, a+b, a+b+c.

That is exact once no gate reaches from the centre to the rim. Its invariants Θ are those of Wang
and Levin, arXiv:1412.1781. Nothing here is shared with the models, of which it is the check.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import gcd, lcm
from numbers import Rational, Real
from typing import Any, NamedTuple

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.errors import BadInput, CannotTell, option, quoted
from sptdb.limits import MAX_GATE_WIDTH, MAX_MEASURED_WORK, whole_number
from sptdb.steps import counted
from sptdb.theory.cohomology.braiding import Braiding, Fluxes
from sptdb.theory.multipoles.moments import Multipoles, moment, plane_moments
from sptdb.theory.phases import StrongPhase

TRIALS = 24  # a fault that shows in half of all configurations escapes once in 10⁷
TOLERANCE = 1e-6  # turns, if Ψ is a float
Powers = tuple[int, ...]  # an element of A


class Measured(NamedTuple):
    phase: StrongPhase
    width: int  # the side of a square that holds a gate
    squares: tuple[int, int]  # the sides of those that gave the phase
    residual: float


def measure(
    psi: Callable[[Array], Any], symmetry: Multipoles, width: object = None, least: int = 1
) -> Measured:
    """Or a refusal, if seeded configurations show a wider gate or a broken symmetry.

    `least` is a width that the gate is known to have, which the default must cover.
    """
    size, largest = len(symmetry.orders), max(symmetry.orders, default=1)
    if size**2 * (size + largest) > MAX_MEASURED_WORK:
        raise BadInput(
            f"to measure in the plane, m² (m + N) is limited to {MAX_MEASURED_WORK:,}, and this "
            f"has m = {size:,} moments, of orders up to N = {quoted(largest)}",
            "too-large",
        )
    width = max(symmetry.rank + 3, least) if width is None else width
    state = Amplitudes(psi, symmetry, whole_number("the width", width, 1, MAX_GATE_WIDTH))
    state.require_symmetric()
    sides = 2 * state.width, 3 * state.width + 1
    first, second = (state.invariants(side) for side in sides)
    wider = f"if a gate is wider than {state.width} sites, raise {option('width')}"
    if not all(state.is_whole(first[key] - second[key]) for key in first):
        raise CannotTell(
            f"squares of {sides[0]} and {sides[1]} sites a side give different invariants: {wider}",
            "too-wide",
        )
    steps = {key: gcd(*(symmetry.orders[p] for p in key)) for key in first}
    nearest = {key: Fraction(round(first[key] * steps[key]), steps[key]) for key in first}
    errors = [first[key] - nearest[key] for key in first]
    phase = StrongPhase.find(symmetry, Braiding(symmetry, nearest))
    if phase is None or not all(map(state.is_whole, errors)):
        raise CannotTell(
            f"the invariants are those of no phase, so Ψ is not both local and symmetric: {wider}",
            "residual",
        )
    return Measured(phase, state.width, sides, float(max(map(abs, errors), default=0)))


class Amplitudes:
    """Ψ, as a black box."""

    def __init__(self, psi: Callable[[Array], Any], symmetry: Multipoles, width: int) -> None:
        self.psi, self.symmetry, self.width = psi, symmetry, width
        self.group = np.array(symmetry.group, dtype=np.int64)
        self.moments = [
            (i, k, l) for i in range(len(self.group)) for k, l in plane_moments(symmetry.rank)
        ]
        self.is_exact = True

    def __call__(self, n: Array) -> Fraction:
        # The zeros keep the rims apart, for a Ψ that takes its array as a torus.
        padded = np.zeros((len(n) + self.width, len(n) + self.width, len(self.group)), np.int64)
        padded[: len(n), : len(n)] = n % self.group
        value = self.psi(padded)
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.flat[0]
        if isinstance(value, Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if not isinstance(value, Real):
            raise BadInput(
                "Ψ must return one real number, the phase in turns and not exp(2πi Ψ): it "
                f"returned {quoted(repr(value))}"
            )
        number: Any = value if isinstance(value, np.floating) else float(value)
        if not np.spacing(abs(number)) < TOLERANCE / 100:
            raise BadInput(
                f"Ψ returned {quoted(repr(value))}, which does not fix a phase to 8 digits: "
                "return a Fraction, or a float of 64 bits with its whole turns left out"
            )
        self.is_exact = False
        return Fraction(float(number))

    def is_whole(self, turns: Fraction) -> bool:
        return abs(turns - round(turns)) <= (0 if self.is_exact else TOLERANCE)

    def profiles(self, side: int) -> Array:
        """[p, x − 1, y − 1, factor] is what generator p adds to n."""
        found = np.zeros((len(self.moments), side, side, len(self.group)), np.int64)
        for p, (i, k, l) in enumerate(self.moments):
            order = self.symmetry.group[i]
            x, y = ([moment(m, s) % order for s in range(1, side + 1)] for m in (k, l))
            found[p, :, :, i] = np.outer(x, y)
        return found

    def require_symmetric(self) -> None:
        """Each configuration is 0 near the rim, so that the rim's share of Ψ cancels."""
        width, side = self.width, 6 * self.width
        profiles = self.profiles(side)
        empty, bare = self(0 * profiles.sum(axis=0)), [self(f) for f in profiles]
        seeded = list(self._seeded(side))
        values = [self(n) for n in seeded]
        if {empty, *bare, *values} == {1, -1}:
            raise BadInput("Ψ must return the phase in turns: 0 and 1/2, in place of 1 and −1")
        for n, value in zip(seeded, values, strict=True):
            for axis in (0, 1):
                self._require_local(n, value, axis)
        for n, value in zip(counted("configurations", seeded), values, strict=True):
            inner = np.zeros_like(n)
            inner[width : -width - 1, width : -width - 1] = n[: -2 * width - 1, : -2 * width - 1]
            value = self(inner)
            for axis, name in enumerate("xy"):
                if not self.is_whole(self(np.roll(inner, 1, axis)) - value):
                    raise CannotTell(f"Ψ breaks translation along {name}", "translation")
            for (i, k, l), f, alone in zip(self.moments, profiles, bare, strict=True):
                if not self.is_whole(self(inner + f) - alone - value + empty):
                    factor = f" of factor {i + 1}" if len(self.group) > 1 else ""
                    raise CannotTell(
                        f"Ψ, taken in turns, breaks the moment ({k},{l}){factor}, so it has no "
                        f"phase at rank {k + l} or above",
                        "asymmetric",
                    )

    def _seeded(self, side: int) -> Iterator[Array]:
        """Mostly dense, and some sparse, for a gate that looks for runs of equal sites."""
        random, shape = np.random.default_rng(0), (side, side, len(self.group))
        for trial in range(TRIALS):
            kept = random.random(shape) < (1 if trial % 4 else 0.25)
            yield random.integers(self.group, size=shape) * kept

    def _require_local(self, n: Array, value: Fraction, axis: int) -> None:
        """To empty two parts that no gate joins changes Ψ by the sum of what each does."""
        places = np.indices(n.shape)[axis]
        first, second = places <= 2 * self.width, places >= 3 * self.width
        changes = self(n * ~first) + self(n * ~second) - self(n * ~(first | second)) - value
        if not self.is_whole(changes):
            raise CannotTell(
                f"Ψ joins sites that no gate {self.width} sites wide would reach: if it is local, "
                f"raise {option('width')}",
                "too-wide",
            )

    def invariants(self, side: int) -> dict[Fluxes, Fraction]:
        orders, omega = self.symmetry.orders, self._cocycle(side)
        generators = range(len(orders))
        e = np.eye(len(orders), dtype=np.int64)

        def chi(a: Array, b: Array, c: Array) -> Fraction:
            return omega(a, b, c) - omega(b, a, c) + omega(b, c, a)

        def loop(p: int, q: int) -> Fraction:
            return sum((chi(e[p], e[q], n * e[q]) for n in range(orders[q])), Fraction())

        found: dict[Fluxes, Fraction] = {(p,): loop(p, p) for p in generators}
        for p, q in counted("pairs of fluxes", list(combinations(generators, 2))):
            both = lcm(orders[p], orders[q])
            found[p, q] = both // orders[q] * loop(p, q) + both // orders[p] * loop(q, p)
            for r in generators[q + 1 :]:
                found[p, q, r] = chi(e[p], e[q], e[r]) - chi(e[p], e[r], e[q])
        return found

    def _cocycle(self, side: int) -> Callable[[Array, Array, Array], Fraction]:
        profiles, half = self.profiles(side), side // 2
        orders = np.array(self.symmetry.orders, dtype=np.int64)

        @cache
        def filled(a: Powers, b: Powers, c: Powers) -> Fraction:
            n, left, right = np.tensordot([a, b, c], profiles, 1)
            n[:half, :half], n[half:, :half] = left[:half, :half], right[half:, :half]
            return self(n)

        @cache
        def junction(a: Powers, b: Powers, c: Powers) -> Fraction:
            return filled(a, b, c) - filled(a, b, b) - filled(b, b, c) + filled(b, b, b)

        def omega(a: Array, b: Array, c: Array) -> Fraction:
            w, x, y, z = (tuple((s % orders).tolist()) for s in (0 * a, a, a + b, a + b + c))
            return junction(x, y, z) - junction(w, y, z) + junction(w, x, z) - junction(w, x, y)

        return omega
