"""A reversal on the sites, by what it makes of each qudit's X and Z."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Pauli, combination, product, single

if TYPE_CHECKING:
    from sptdb.algebra.elimination import Array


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

    def unitary(self) -> Array:
        """U|0⟩ is the state that the images of the Z's fix, and U|n⟩ = image(X^n) U|0⟩."""
        import numpy as np

        from sptdb.chains import dense

        columns = dense.fixed_state(self.group, [z for _, z in self.images])[..., None]
        for (x, _), n in zip(self.images, self.group, strict=True):
            steps = np.stack([dense.applied(x**k, columns) for k in range(n)], axis=-1)
            columns = steps.reshape(*self.group, -1)
        return dense.tidied(columns.reshape(prod(self.group), -1))
