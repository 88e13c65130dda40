"""Time reversal and reflection on the sites, and the phase that their signs name.

A reversal s acts at a cut as an antiunitary X_s. If s(a) = −a, the square of X_a X_s is a sign.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from math import prod
from typing import NamedTuple

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.algebra.integers import signed
from sptdb.chains.sites import SiteSymmetry
from sptdb.detection import onsite
from sptdb.detection.onsite import Representation, Sites, phase_between
from sptdb.detection.rounding import nearest_step
from sptdb.errors import BadInput, CannotTell, option
from sptdb.theory.cohomology.signs import Indices, tested
from sptdb.theory.forms import Element, Form
from sptdb.theory.phases import StrongPhase, basis
from sptdb.theory.symmetry import BOTH, K, R

NAMES = ("spin-time", "conjugation", "reflection", "reflection-of-blocks")

Acted = tuple[Sites, Representation]  # a site, and how G acts on it


class Signs(NamedTuple):
    """What one reversal shows at the cut, or with the name BOTH what two show together."""

    name: str
    ways: tuple[int, ...]  # 1 for each factor of G that it keeps, and else −1
    elements: tuple[Element, ...]  # those that are `tested`
    signs: tuple[int, ...]  # for each of them, 0 for +1 and 1 for −1


@dataclass(frozen=True, slots=True)
class Reversal:
    name: str
    unitary: Array | None = None  # that follows it on each tensor, or on each block

    @property
    def is_reflection(self) -> bool:
        return self.name.startswith("reflection")

    @property
    def kind(self) -> str:
        return R if self.is_reflection else K

    def on(self, block: Sites, facing: Sites | None = None) -> Array:
        """The unitary that follows conjugation, or that takes the facing site to this one."""
        sizes = [site.dimension for site in onsite.leaves(block)]
        own: Array = np.eye(prod(sizes))
        if self.name == "spin-time":  # exp(−iπS^y), up to its sign
            flips: list[Array] = [np.diag((-1.0) ** np.arange(n))[::-1] for n in sizes]
            own = reduce(np.kron, flips)
        elif self.name == "reflection":
            own = own[np.arange(len(own)).reshape(sizes[::-1]).T.ravel()]
        if self.is_reflection:
            own = self._reordered(block, facing or block) @ own
        if self.unitary is None:
            return own
        [given] = onsite.explicit([self.unitary], "").on(block)
        if given.shape != own.shape:
            raise BadInput(
                f"the unitary of {self.name} has shape {given.shape}, but a site has dimension "
                f"{len(own)}"
            )
        return np.asarray(given @ own)

    def _reordered(self, block: Sites, facing: Sites) -> Array:
        """Turns over each spin whose S^z is listed the other way on the site that it comes from."""
        sources = list(onsite.leaves(facing))[:: -1 if self.name == "reflection" else 1]
        each: list[Array] = []
        for site, source in zip(onsite.leaves(block), sources, strict=True):
            is_turned = site.is_spin and source.is_spin and site.is_ascending != source.is_ascending
            each.append(np.eye(site.dimension)[:: -1 if is_turned else 1])
        return reduce(np.kron, each, np.eye(1))

    def image(self, w: Array, operator: Array) -> Array:
        """Of an operator on one site, where `w` is the reversal's unitary."""
        return np.asarray(w @ (operator if self.is_reflection else operator.conj()) @ w.conj().T)

    def ways(self, symmetry: SiteSymmetry, pairs: Iterable[tuple[Acted, Acted]]) -> tuple[int, ...]:
        """What it does to each factor. Each pair is a site and the one that is taken to it."""
        found = [self._factor_signs(symmetry, *pair) for pair in pairs]
        signs = []
        for i, allowed in enumerate(zip(*found, strict=True), 1):
            if not (common := set.intersection(*allowed)):
                cause = f"{self.name} neither keeps nor inverts U{i}"
                if self.name == "reflection":
                    other = option("reversal", "reflection-of-blocks")
                    cause += f"; {other} leaves the order within a site"
                raise BadInput(cause, "reversal")
            signs.append(max(common))
        return tuple(signs)

    def inverted(self, symmetry: SiteSymmetry, ways: Sequence[int]) -> tuple[Element, ...]:
        """0, and then generators of what it inverts."""
        return tested(symmetry.reversed(**{self.kind: ways}).algebra)[self.kind]

    def _factor_signs(self, symmetry: SiteSymmetry, site: Acted, source: Acted) -> list[set[int]]:
        """For each factor of G, 1 if it is kept and −1 if it is inverted, up to a phase."""
        ours, theirs = ([s.dimension for s in onsite.leaves(block)] for block, _ in (site, source))
        if ours != (theirs[::-1] if self.name == "reflection" else theirs):
            raise CannotTell(f"{self.name} swaps tensors of different dimensions", "asymmetric")
        w, back = self.on(site[0], source[0]), self.on(source[0], site[0])
        identity, found = np.eye(len(w)), []
        if not phase_between(w @ (back if self.is_reflection else w.conj()), identity):
            raise BadInput(f"with its unitary, {self.name} does not square to a phase", "reversal")
        squared = {self.name: w}
        factors = zip(site[1].factors, source[1].factors, symmetry.group, strict=True)
        for i, (u, v, n) in enumerate(factors, 1):
            image = self.image(w, v)
            found.append({s for s, to in ((1, u), (-1, u.conj().T)) if phase_between(image, to)})
            if -1 in found[-1] or (found[-1] and n % 2 == 0):
                power = 1 if -1 in found[-1] else n // 2
                squared[f"U{i}^{power} {self.name}"] = np.linalg.matrix_power(u, power) @ w
        for name, each in squared.items():
            if not self.is_reflection and np.trace(each @ each.conj()).real < 0:
                cause = (
                    f"{name} squares to −1 on a site, so its sign alternates from bond to bond: a "
                    "Lieb-Schultz-Mattis constraint, which a block of two sites lifts"
                )
                if self.name == "spin-time" and (merged := onsite.merged_spins(site[0])):
                    cause += f"; {merged}, so split the site if they are several spins"
                raise CannotTell(cause, "lsm")
        return found


def make_a_symmetry(reversals: Sequence[Reversal], site: Sites) -> bool:
    """Two that are of a kind, or do not commute, make a further symmetry, which is none of ours."""
    if len(reversals) < 2:
        return True
    if sorted(each.kind for each in reversals) != sorted([K, R]):
        return False
    k, r = (each.on(site) for each in sorted(reversals, key=lambda each: each.is_reflection))
    return bool(phase_between(k @ r.conj(), r @ k))


def with_reversals(symmetry: SiteSymmetry, found: Iterable[Signs]) -> SiteSymmetry:
    return symmetry.reversed(**{Reversal(s.name).kind: s.ways for s in found if s.name != BOTH})


def commutator(
    symmetry: SiteSymmetry, found: Sequence[Signs], operators: Sequence[Array], weights: Array
) -> Signs:
    """Of X_R X_K with each X_a. `operators` has each generator's X, then one for each sign."""
    first, second = operators[len(symmetry.orders)], operators[-len(found[1].signs)]
    k, r = (second, first) if Reversal(found[0].name).is_reflection else (first, second)
    both, elements = r @ k.conj(), tested(with_reversals(symmetry, found).algebra)[BOTH]
    signs = []
    for a in elements:
        x = np.eye(len(weights))
        for p, c in a:
            power = signed(c, symmetry.orders[p])
            step = operators[p] if power > 0 else operators[p].conj().T
            x = x @ np.linalg.matrix_power(step, abs(power))
        phase = complex(np.vdot(both @ x * weights, x @ both * weights))
        signs.append(nearest_step(phase, 2, "of the commutator of the reversals", 0.0)[0] % 2)
    return Signs(BOTH, (), elements, tuple(signs))


def named_phase(symmetry: SiteSymmetry, theta: Form, found: Sequence[Signs]) -> StrongPhase | None:
    """For a symmetry `with_reversals`. None if the indices do not tell its phases apart."""
    if not basis(symmetry.algebra).is_complete:
        return None
    signs = {s.name if s.name == BOTH else Reversal(s.name).kind: s.signs for s in found}
    indices = Indices(symmetry.algebra, theta.entries, signs)
    if (phase := StrongPhase.find(symmetry.algebra, indices)) is None:
        raise CannotTell(
            "the state breaks translation: its signs do not meet the constraints on a phase; "
            f"if it repeats every N sites, give {option('cell')} or {option('block')}",
            "translation",
        )
    return phase
