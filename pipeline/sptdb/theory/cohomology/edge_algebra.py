"""The operators at a cut, and what translation and the reversals do to them.

Each generator of A has an operator X_p with X_p^(N_p) = 1, and X(a) is their ordered product.
They commute up to θ, and each action s has phases φ_s: s(X_p) = exp(2πi φ_s(p)) X(s p).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.theory.symmetry import BOTH, K, R, Symmetry, T

CONJUGATES = {T: 1, K: -1, R: -1}  # K and R conjugate every phase


@dataclass(frozen=True)
class EdgeAlgebras:
    """Several at once, in units of 1/modulus turn. Every result is linear in θ and φ.

    `forms` has each one's θ, and `phi` a row for each. Rows past the last form have θ = 0.
    """

    symmetry: Symmetry
    modulus: int
    forms: Array
    phi: Mapping[str, Array]

    @cached_property
    def matrices(self) -> dict[str, Array]:
        # No sum here has more terms than A has generators, and each is reduced before the next.
        size = len(self.symmetry.orders)
        dtype = modular.wide_dtype(self.modulus, 4 * size)
        return {
            s: np.array(self.symmetry.matrix(s), dtype).reshape(size, size)
            for s in self.symmetry.actions
        }

    @cached_property
    def omega(self) -> Array:
        """X(a) X(b) = exp(2πi a·ω·b) X(a+b)."""
        return np.tril(self.forms, -1).astype(self.matrices[T].dtype)

    @cached_property
    def _between(self) -> dict[str, Array]:
        """ω between the images of two generators."""
        modulus = self.modulus
        return {s: m @ self.omega % modulus @ m.T % modulus for s, m in self.matrices.items()}

    def _elements(self, powers: modular.Rows) -> Array:
        return np.array(powers, self.matrices[T].dtype).reshape(len(powers), self.forms.shape[1])

    def acted(self, s: str, powers: modular.Rows) -> Array:
        """The phase of s(∏_p X_p^a_p) against X(s a), in a column for each row a of `powers`.

        It is Σ_p a_p φ_s(p) + Σ_p binom(a_p, 2) ω(sp, sp) + Σ_(p<q) a_p a_q ω(sp, sq).
        """
        a, between, modulus = self._elements(powers), self._between[s], self.modulus
        pairs = self._elements([[comb(int(n), 2) % modulus for n in row] for row in a])
        found = self.phi[s].astype(a.dtype) @ a.T
        found[: len(between)] += between.diagonal(axis1=1, axis2=2) @ pairs.T
        found[: len(between)] += (a @ np.triu(between, 1) % modulus * a).sum(axis=2)
        return np.asarray(found % modulus)

    def along(self, word: Sequence[str], powers: modular.Rows) -> Array:
        """The same under one action after another."""
        a, orders = self._elements(powers), self._elements([self.symmetry.orders])
        phase = np.zeros((len(self.phi[T]), len(a)), a.dtype)
        for s in word:
            a, phase = a @ self.matrices[s] % orders, CONJUGATES[s] * phase + self.acted(s, a)
        return np.asarray(phase % self.modulus)

    def signs(self, name: str, powers: modular.Rows) -> Array:
        """X(a) s(X(a)) for a reversal s, which is q(a)/q(0). For both, the phase that RK gives."""
        if name == BOTH:
            return self.along((K, R), powers)
        a, found = self._elements(powers), self.acted(name, powers)
        found[: len(self.forms)] -= (a @ self.omega % self.modulus * a).sum(axis=2)
        return np.asarray(found % self.modulus)
