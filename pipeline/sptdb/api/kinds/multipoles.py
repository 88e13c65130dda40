"""What a phase of multipoles has: a rank, an ID and relatives."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Self

from sptdb.algebra.groups import Orders, units
from sptdb.api.kinds.chains import OfChain
from sptdb.chains.sites import moments_on_sites, sites_of
from sptdb.errors import BadInput
from sptdb.readers.symmetry import resolve
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.readers.text.phases import IntegersLike, read_images
from sptdb.theory import ids
from sptdb.theory.forms import Label, sparse
from sptdb.theory.multipoles import isomorphism, properties
from sptdb.theory.multipoles.moments import Multipoles, multipoles
from sptdb.theory.phases import StrongPhase


class OfMultipoles(OfChain):
    @classmethod
    def _of_multipoles(cls, phase: StrongPhase) -> Self:
        return cls(sites_of(phase.symmetry), phase.label)

    def _moments(self, wanted: str) -> tuple[Multipoles, StrongPhase]:
        if not (moments := self._sites.moments) or not (
            found := self._sites.as_multipoles(self._phase)
        ):
            raise BadInput(
                f"only a multipole phase has {wanted}, and this is {self}", "not-multipoles"
            )
        return moments[0], found

    def _multipoles(self, wanted: str) -> tuple[Orders, int, Label]:
        """The group, rank and label of a multipole chain with no reversal."""
        self._plain(wanted)
        symmetry, found = self._moments(wanted)
        return symmetry.group, symmetry.rank, found.label

    @property
    def multipole_phase(self) -> Self | None:
        """The same phase with an ID: of G's multipoles, or else of a uniform A at rank 0."""
        return self._of_multipoles(self._cited) if self._cited else None

    @property
    def rank(self) -> int:
        return self._moments("a rank")[0].rank

    @property
    def names(self) -> tuple[str, ...]:
        """What the literature calls this phase, or a model in it."""
        from sptdb.detection.named import names_of

        return names_of(self.phase_id) if self.phase_id else ()

    @property
    def extends(self) -> bool:
        """Whether some phase of rank r+1 restricts to this one."""
        return properties.extends(*self._multipoles("a rank to extend"))

    def restrict(self) -> Self:
        """The phase of rank r−1 that is left when the top moment is broken."""
        own, phase = self._moments("a top moment to break")
        if own.rank == 0:
            raise BadInput("a phase of rank 0 has no lower rank to restrict to")
        lower = multipoles(own.group, own.rank - 1, own.dimension).reversed(**own.ways)
        if own.is_plain:
            return type(self)(
                sites_of(lower), properties.restriction(own.group, own.rank, phase.label)
            )
        moments = own.elements(lower, list(map(sparse, units(len(own.group)))))
        return self._of_multipoles(phase.pulled_back(moments, lower))

    def pullback(self, subgroup: GroupLike, images: str | Iterable[IntegersLike]) -> Self:
        """θ(φ·, φ·) for a homomorphism φ: H → G. For a subgroup, what survives breaking G to H.

        `images[i]` is φ of H's generator i, as a power of each of G's factors as typed.
        A modulated symmetry keeps the profiles whose values lie in H, which must be a subgroup.

        >>> from sptdb import phase
        >>> phase("Z8.r1.1").pullback("Z4", [[2]]).phase_id
        'Z4.r1.2'
        """
        phase, source, sites = self._plain("a pullback"), read_group(subgroup), self._sites
        rows = read_images(images, source, sites.group)
        if sites.cell == 1 and sites.moments:
            group, rank, label = self._multipoles("a pullback")
            label = isomorphism.relabel(group, rank, label, list(map(sparse, rows)), source)
            return type(self)(moments_on_sites(source, rank), label)
        import numpy as np

        phi = np.array(rows, dtype=object)
        whole = (
            phi @ np.array(sites.keys["images"], dtype=object) if "images" in sites.keys else phi
        )
        kept = resolve({"subgroup": source, "images": whole.tolist()}, sites.keys)
        found = sites.elements_for(lambda x: [g @ phi for g in kept.at(x)], len(kept.orders))
        return type(self)(kept, phase.pulled_back(found or [], kept.algebra).label)

    def canonical(self) -> Self:
        """The same phase in the factors of its ID."""
        if (found := ids.standard(self._cited or self._moments("an ID")[1])) is None:
            raise BadInput(f"{self} has no ID", "no-id")
        return self._of_multipoles(found)
