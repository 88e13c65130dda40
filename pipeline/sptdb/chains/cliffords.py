"""A reversal on the sites, by what it makes of each qudit's X and Z."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Pauli, Term, combination, product, single
from sptdb.theory.symmetry import K, R

if TYPE_CHECKING:
    from sptdb.algebra.elimination import Array

NAMES = {K: "conjugation", R: "reflection"}  # as `identify` takes them


@dataclass(frozen=True)
class Clifford:
    """Conjugation of every phase, or the reflection x → 1 − x, and then one unitary on each site.

    `images` has those of each qudit's X and Z under the whole of it, written on the site 0.
    """

    group: Orders
    is_reflection: bool
    images: tuple[tuple[Pauli, Pauli], ...]

    @classmethod
    def of_ways(cls, group: Orders, is_reflection: bool, ways: Sequence[int]) -> Clifford:
        """With the unitary |n⟩ → |±n⟩ on each qudit."""
        images = (
            (single(group, i, x=way), single(group, i, z=way if is_reflection else -way))
            for i, way in enumerate(ways)
        )
        return cls(group, is_reflection, tuple(images))

    def __call__(self, operator: Pauli) -> Pauli:
        factors = (
            combination(self.group, self.images[i], powers).shifted(
                1 - x if self.is_reflection else x
            )
            for (x, i), powers in operator.powers.items()
        )
        turns = operator.phase if self.is_reflection else -operator.phase
        return product(self.group, factors).rephased(turns)

    def written(self) -> list[tuple[Term, Term]]:
        """Each X and Z of the site 0, with its image."""
        found = []
        for i, images in enumerate(self.images):
            letters = single(self.group, i, x=1), single(self.group, i, z=1)
            for letter, image in zip(letters, images, strict=True):
                if letter.powers:
                    found.append((Term.of(letter), Term.of(image.shifted(int(self.is_reflection)))))
        return found

    def fourier(self) -> Clifford:
        """The same reversal in the basis of `Pauli.fourier`."""
        images = ((z.fourier(), x.fourier() ** -1) for x, z in self.images)
        return Clifford(self.group, self.is_reflection, tuple(images))

    def unitary(self) -> Array:
        """U|0⟩ is the state that the images of the Z's fix, and U|n⟩ = image(X^n) U|0⟩."""
        import numpy as np

        from sptdb.chains import dense

        states = dense.checked_states(self.group)
        columns = dense.fixed_state(self.group, [z for _, z in self.images])[..., None]
        for (x, _), n in zip(self.images, self.group, strict=True):
            steps = np.stack([dense.applied(x**k, columns) for k in range(n)], axis=-1)
            columns = steps.reshape(*self.group, -1)
        return dense.tidied(columns.reshape(states, -1))
