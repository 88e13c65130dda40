"""The unitaries by which G acts on one site, which may be a block of several tensors."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce
from itertools import accumulate, combinations
from math import gcd, prod
from operator import mul

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders, group_name
from sptdb.detection.chain import Charge, Site, State
from sptdb.errors import BadInput, CannotTell, option

# Matrices typed to five digits pass, and those typed to three do not.
_TOLERANCE = 1e-4

Sites = Sequence[Site]


@dataclass(frozen=True, slots=True)
class SiteAction:
    meaning: str
    on: Callable[[Sites], list[Array]]  # a unitary for each factor of G
    guess: str = ""  # its name, if neither the user nor the file gave it


def leaves(block: Sites) -> Iterator[Site]:
    for site in block:
        yield from leaves(site.parts) if site.parts else [site]


def _on_each(own: Sequence[Sequence[Array]]) -> list[Array]:
    """From each tensor's unitaries, the block's."""
    return [np.real_if_close(reduce(np.kron, factors)) for factors in zip(*own, strict=True)]


def _spin(axes: str, block: Sites) -> list[Array]:
    def rotations(site: Site) -> list[Array]:
        """exp(iπS) about each axis."""
        from_top = np.arange(site.dimension)[:: -1 if site.is_ascending else 1]
        signs = {"x": np.eye(site.dimension)[::-1], "z": np.diag((-1.0) ** from_top)}
        return [1j ** (site.dimension - 1) * signs[axis] for axis in axes]

    return _on_each([rotations(site) for site in leaves(block)])


def shift_and_clock(n: int) -> tuple[Array, Array]:
    return np.roll(np.eye(n), 1, axis=0), np.diag(np.exp(2j * np.pi * np.arange(n) / n))


def _clocks(is_shift: bool, group: Orders, block: Sites) -> list[Array]:
    """Each tensor holds the next of G's factors, in row-major order, round and round."""
    dimensions = [site.dimension for site in leaves(block)]
    ends = list(accumulate(dimensions, mul))
    qudits = group * next(
        (n for n in range(1, len(ends)) if prod(group) ** n >= ends[-1]), len(ends)
    )
    is_aligned = set(ends) <= {1, *accumulate(qudits, mul)} and max(dimensions) <= prod(group)
    if ends[-1] != prod(qudits) or not is_aligned:
        raise BadInput(
            f"a site has dimension {'×'.join(map(str, dimensions))}, which is not the order of "
            f"{group_name(group)}, so say how the group acts on it, with {option('onsite')} or "
            "with U1, U2, ... in the file",
            "onsite",
        )
    own = []
    for place, n in enumerate(qudits):
        unitaries = [np.eye(n)] * len(group)
        unitaries[place % len(group)] = shift_and_clock(n)[not is_shift]
        own.append(unitaries)
    return _on_each(own)


def _charges(chosen: Sequence[tuple[int, int]], block: Sites) -> list[Array]:
    """Each factor's unitary is exp(2πi q / period), for the (place of q, period) chosen."""
    return _on_each(
        [
            [np.diag(np.exp(2j * np.pi * np.array(site.charges[c].values) / n)) for c, n in chosen]
            for site in block
        ]
    )


def _charge_of_each_factor(group: Orders, kinds: Sequence[Charge]) -> list[int] | None:
    """The place of a charge of the factor's order, or else of a U(1) one; all must be used."""
    free, chosen = list(range(len(kinds))), {}
    for wanted in (group, (0,) * len(group)):
        for i, modulus in enumerate(wanted):
            if i not in chosen and (fits := [c for c in free if kinds[c].modulus == modulus]):
                chosen[i] = fits[0]
                free.remove(fits[0])
    return None if free or len(chosen) < len(group) else [chosen[i] for i in range(len(group))]


def _through_charges(group: Orders, state: State) -> SiteAction | None:
    kinds = state.sites[0].charges
    if (places := _charge_of_each_factor(group, kinds)) is None:
        return None
    periods = []
    for n, c in zip(group, places, strict=True):
        # A U(1) charge counts in its own smallest step: 2Sz goes up in twos.
        spectra = {site.charges[c].values for site in state.sites}
        step = gcd(*(q - values[0] for values in spectra for q in values)) or 1
        periods.append((c, kinds[c].modulus or n * step))
    each = (
        f"exp(2πi {kinds[c].name or f'q{c + 1}'}/{period}) for g{i}"
        for i, (c, period) in enumerate(periods, 1)
    )
    meaning = f"the charges that {state.program} conserves, as {' and '.join(each)}"
    return SiteAction(meaning, partial(_charges, periods))


def _given(unitaries: Sequence[Array], block: Sites) -> list[Array]:
    """They are for the whole block, or else for each tensor, or for each part of one."""
    if len({u.shape for u in unitaries}) > 1:
        raise BadInput("U1, U2, ... differ in shape")
    size = unitaries[0].shape[0] if unitaries else 0
    dimension = prod(site.dimension for site in block)
    for sites in (block, list(leaves(block))):
        if sites and size != dimension and all(site.dimension == size for site in sites):
            return _on_each([unitaries] * len(sites))
    return list(unitaries)


def explicit(unitaries: Sequence[Array], meaning: str) -> SiteAction:
    return SiteAction(meaning, partial(_given, unitaries))


def trivial(group: Orders) -> SiteAction:
    return SiteAction("G is trivial", lambda b: [np.eye(prod(s.dimension for s in b))] * len(group))


STORED = "the U1, U2, ... of the state"
NAMES = ("shift", "clock", "spin", "spin-x", "spin-z", "charges")


def merged_spins(sites: Sites) -> str:
    """Words for the sites that are taken as one spin, and could be several."""
    sizes = {site.dimension for site in leaves(sites) if not site.is_spin}
    merged = (n for n in sorted(sizes) if any(n % k == 0 for k in range(2, n)))
    return " and ".join(f"{n} states were read as a spin {Fraction(n - 1, 2)}" for n in merged)


def named(name: str, group: Orders, state: State) -> SiteAction:
    if name.startswith("spin"):
        axes = name[5:] or "xz"
        meaning = f"rotation by π about {axes}" if name[5:] else "rotations by π about x and z"
        if merged := merged_spins(state.sites):
            meaning += f", where {merged}"
        return SiteAction(meaning, partial(_spin, axes))
    if name != "charges":
        meaning = f"g_i acts as the {name} {'X' if name == 'shift' else 'Z'}_i"
        if name == "shift" and any(site.shifts_down for site in leaves(state.sites)):
            meaning += ", where the site's own X is our X†"
        return SiteAction(meaning, partial(_clocks, name == "shift", group))
    if action := _through_charges(group, state):
        return action
    raise BadInput(
        f"the state does not conserve one charge for each factor of {group_name(group)}", "onsite"
    )


def default(group: Orders, state: State) -> SiteAction:
    """Charges whose group is G; the π rotations of spins; U(1) charges; or else the shift."""
    has_u1 = not all(kind.modulus for kind in state.sites[0].charges)
    is_spin = group == (2, 2) and all(site.is_spin for site in leaves(state.sites))
    if (charges := _through_charges(group, state)) and not (has_u1 and is_spin):
        return charges
    name = "spin" if is_spin else "shift"
    is_said = is_spin and state.sites[0].charges  # spins that conserve S^z or its parity
    return replace(named(name, group, state), guess="" if is_said else name)


def phase_between(a: Array, b: Array) -> complex | None:
    phase = complex(np.vdot(b, a) / len(a))
    return phase if abs(a - phase * b).max() < _TOLERANCE < abs(phase) else None


class Representation:
    """The unitary of each element of G on one site."""

    def __init__(self, factors: Sequence[Array], is_exact: Sequence[bool], dimension: int) -> None:
        self.factors = factors
        self.is_exact = is_exact  # for each factor, whether U^N is 1 and not only a phase
        self._dimension = dimension
        self._known: dict[tuple[int, ...], Array] = {}

    def __call__(self, element: tuple[int, ...]) -> Array:
        if element not in self._known:
            powers = map(np.linalg.matrix_power, self.factors, element)
            self._known[element] = reduce(np.matmul, powers, np.eye(self._dimension))
        return self._known[element]

    def acts_like(self, other: "Representation", up_to_phases: bool = False) -> bool:
        pairs = zip(self.factors, other.factors, strict=True)
        return self is other or (
            self._dimension == other._dimension
            and all(
                phase_between(u, v) if up_to_phases else abs(u - v).max() < _TOLERANCE
                for u, v in pairs
            )
        )


def representation(unitaries: Sequence[Array], group: Orders, dimension: int) -> Representation:
    """From the unitaries of G's factors, which are checked."""
    if len(unitaries) != len(group):
        raise BadInput(
            f"{group_name(group)} needs {len(group)} on-site unitaries, not {len(unitaries)}"
        )
    identity, is_exact = np.eye(dimension), []
    for i, (u, n) in enumerate(zip(unitaries, group, strict=True), 1):
        if u.shape != identity.shape:
            raise BadInput(f"U{i} has shape {u.shape}, but a site has dimension {dimension}")
        if abs(u.conj().T @ u - identity).max() > _TOLERANCE:
            raise BadInput(f"U{i} is not unitary")
        if (phase := phase_between(np.linalg.matrix_power(u, n), identity)) is None:
            raise BadInput(f"U{i} does not represent Z{n}: its power {n} is not a phase")
        is_exact.append(abs(phase - 1) <= _TOLERANCE)
    for (i, u), (j, v) in combinations(enumerate(unitaries, 1), 2):
        if (phase := phase_between(u @ v, v @ u)) is None:
            raise BadInput(f"U{i} and U{j} do not commute, so they do not represent the group")
        if abs(phase - 1) > _TOLERANCE:
            raise CannotTell(
                f"U{i} and U{j} commute only up to a phase: a Lieb-Schultz-Mattis constraint "
                "forbids a symmetric, translation-invariant, short-range entangled state",
                "lsm",
            )
    return Representation(unitaries, is_exact, dimension)
