"""A multipole phase."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sptdb.api.any_phase import AnyPhase
from sptdb.api.groups import Group
from sptdb.api.results import call
from sptdb.errors import BadInput, option, quoted
from sptdb.limits import checked_rank
from sptdb.readers.text import phases as read
from sptdb.readers.text.groups import GroupLike, is_group, read_group
from sptdb.readers.text.matrices import read_phase
from sptdb.readers.text.phases import IntegersLike
from sptdb.render import text
from sptdb.theory.multipoles import isomorphism, labels, moments, properties
from sptdb.theory.phases import StrongPhase


@dataclass(frozen=True, repr=False)
class Phase(AnyPhase):
    """A multipole SPT phase. Made by `sptdb.phase`; its label refers to the factors as typed.

    >>> p = phase("Z4", rank=1, label=[1])
    >>> (p + p).phase_id, (-p).label, p.edge_degeneracy, (4 * p).is_trivial
    ('Z4.r1.2', (3,), 4, True)
    """

    group: Group
    rank: int
    label: tuple[int, ...]

    def __post_init__(self) -> None:
        if not isinstance(self.group, Group):
            object.__setattr__(self, "group", Group(read_group(self.group)))
        object.__setattr__(self, "rank", checked_rank(self.rank))
        orders = labels.label_orders(self.group.factors, self.rank)
        object.__setattr__(self, "label", read.exact_label(self.label, orders, self._owner))

    @cached_property
    def _phase(self) -> StrongPhase:
        return StrongPhase(moments.multipoles(self.group.factors, self.rank), self.label)

    @property
    def _owner(self) -> str:
        return f"{self.group} at rank {self.rank}"

    def _like(self, phase: StrongPhase) -> Phase:
        return Phase(self.group, self.rank, phase.label)

    def _keys(self) -> dict[str, Any]:
        return {"group": self.group.name, "rank": self.rank}

    @cached_property
    def phase_id(self) -> str:
        """The permanent name, with the label converted to G's invariant factors."""
        return isomorphism.phase_id(self.group.factors, self.rank, self.label)

    @property
    def names(self) -> tuple[str, ...]:
        """What the literature calls this phase, or a model in it."""
        from sptdb.detection.named import names_of

        return names_of(self.phase_id)

    @property
    def ring_period(self) -> int:
        return moments.ring_period(self.group.factors, self.rank)

    @property
    def extends(self) -> bool:
        """Whether some phase of rank r+1 restricts to this one."""
        return properties.extends(self.group.factors, self.rank, self.label)

    def mirror(self) -> Phase:
        """The phase of the chain reflected by x → −x."""
        label = properties.mirror_image(self.group.factors, self.rank, self.label)
        return Phase(self.group, self.rank, label)

    def restrict(self) -> Phase:
        """The phase of rank r−1 that is left when the top moment is broken."""
        if self.rank == 0:
            raise BadInput("a phase of rank 0 has no lower rank to restrict to")
        label = properties.restriction(self.group.factors, self.rank, self.label)
        return Phase(self.group, self.rank - 1, label)

    def pullback(self, subgroup: GroupLike, images: str | Iterable[IntegersLike]) -> Phase:
        """θ(φ·, φ·) for a homomorphism φ: H → G. For a subgroup, what survives breaking G to H.

        `images[i]` is φ of H's generator i, as a power of each of G's factors as typed.

        >>> phase("Z8.r1.1").pullback("Z4", [[2]]).phase_id
        'Z4.r1.2'
        """
        source, target = read_group(subgroup), self.group.factors
        elements = read.read_images(images, source, target)
        label = isomorphism.relabel(target, self.rank, self.label, elements, source)
        return Phase(Group(source), self.rank, label)

    def canonical(self) -> Phase:
        """The same phase in the factors of its ID."""
        return phase(self.phase_id)

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | {
            "restricted_id": self.restrict().phase_id if self.rank else None,
            "extends": self.extends,
            "mirror_id": self.mirror().phase_id,
            "conjugate_id": self.conjugate().phase_id,
            "names": list(self.names),
        }

    def text(self, full: bool = False) -> str:
        return text.phase(self._phase, self._identity() | self._facts(), full)

    def __str__(self) -> str:
        return self.phase_id

    def __repr__(self) -> str:
        return call("phase", self.group.name, rank=self.rank, label=list(self.label))


PhaseLike = Phase | GroupLike


def phase(
    name: PhaseLike,
    rank: int | None = None,
    label: IntegersLike | None = None,
    *,
    theta: Any = None,
) -> Phase:
    """A phase from its ID or its name; or from a group and a rank, with a label or θ in turns.

    A label's entries are taken modulo their orders.

    >>> phase("Z3xZ5", rank=1, label=[1, 1]).phase_id, phase("Haldane").phase_id
    ('Z15.r1.8', 'Z2xZ2.r0.1')
    """
    is_alone = rank is None and label is None and theta is None
    if isinstance(name, AnyPhase) or read.looks_like_id(name):
        if not is_alone:
            raise BadInput(f"{quoted(name)} already has a rank and a label: give it alone")
        if isinstance(name, Phase):
            return name
        if isinstance(name, AnyPhase):
            raise BadInput("this needs a multipole phase: give the phase's ID, if it has one")
        factors, rank, entries = read.read_phase_id(str(name))
        return Phase(Group(factors), rank, entries)
    if is_alone and isinstance(name, str) and not is_group(name):
        from sptdb.readers.text.names import read_name

        if phase_id := read_name(name):
            return phase(phase_id)
    if rank is None or (label is None) == (theta is None):
        raise BadInput(
            f"{quoted(name)} does not name a phase: give an ID such as Z2xZ4.r2.0-1-0-0-1, "
            f"a name such as Haldane, or a group with {option('rank')} and one of "
            f"{option('label')} and {option('theta')}"
        )
    on_site, rank = Group(read_group(name)), checked_rank(rank)
    symmetry, owner = moments.multipoles(on_site.factors, rank), f"{quoted(on_site)} at rank {rank}"
    return Phase(on_site, rank, read_phase(symmetry, label, theta, owner).label)
