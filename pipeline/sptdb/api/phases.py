"""One phase."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sptdb.api.groups import Group
from sptdb.errors import BadInput, quoted
from sptdb.limits import MAX_EDGE_STATES, checked_rank, whole_number
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.readers.text.phases import (
    IntegersLike,
    looks_like_id,
    read_integers,
    read_label,
    read_phase_id,
)
from sptdb.render import latex, text
from sptdb.theory.forms import Form
from sptdb.theory.multipoles import isomorphism, labels, properties
from sptdb.theory.multipoles.moments import ring_period

if TYPE_CHECKING:
    import sympy

    from sptdb.algebra.elimination import Array
    from sptdb.api.models import Model


def turns_matrix(theta: Form) -> sympy.ImmutableMatrix:
    import sympy

    size = len(theta.orders)
    return sympy.ImmutableMatrix(size, size, lambda p, q: sympy.Rational(theta.turns(p, q)))


@dataclass(frozen=True, repr=False)
class Phase:
    """A multipole SPT phase. Made by `sptdb.phase`; its label refers to the factors as typed.

    Phases stack with +, and - inverts.

    >>> p = phase("Z4", rank=1, label=[1])
    >>> (p + p).phase_id, (-p).label, p.edge_degeneracy, (4 * p).is_trivial
    ('Z4.r1.2', (3,), 4, True)
    """

    group: Group
    rank: int
    label: tuple[int, ...]

    @cached_property
    def _theta(self) -> Form:
        return labels.theta_of(self.group.factors, self.rank, self.label)

    @property
    def _orders(self) -> tuple[int, ...]:
        return labels.label_orders(self.group.factors, self.rank)

    @cached_property
    def phase_id(self) -> str:
        """The permanent name, with the label converted to G's invariant factors."""
        return isomorphism.phase_id(self.group.factors, self.rank, self.label)

    @property
    def theta(self) -> sympy.ImmutableMatrix:
        """θ in turns. Factor i (from 1) at rank k is row (i−1)(r+1) + k."""
        return turns_matrix(self._theta)

    @property
    def is_trivial(self) -> bool:
        return not any(self.label)

    @property
    def phase_order(self) -> int:
        """The fewest copies that stack to the trivial phase."""
        return labels.stacking_order(self.label, self._orders)

    @cached_property
    def edge_degeneracy(self) -> int:
        """The number of protected states at each edge."""
        return self._theta.edge_degeneracy

    @property
    def ring_period(self) -> int:
        return ring_period(self.group.factors, self.rank)

    @property
    def extends(self) -> bool:
        """Whether some phase of rank r+1 restricts to this one."""
        return not any(
            self.label[p] for p in properties.obstructions(self.group.factors, self.rank)
        )

    def restrict(self) -> Phase:
        """The phase of rank r−1 that is left when the top moment is broken."""
        if self.rank == 0:
            raise BadInput("a phase of rank 0 has no lower rank to restrict to")
        label = properties.restriction(self.group.factors, self.rank, self.label)
        return Phase(self.group, self.rank - 1, label)

    def mirror(self) -> Phase:
        """The phase of the reflected chain."""
        label = properties.mirror_image(self.group.factors, self.rank, self.label)
        return Phase(self.group, self.rank, label)

    def conjugate(self) -> Phase:
        """The phase of the complex conjugate chain, which is the inverse under stacking."""
        return -self

    def model(self) -> Model:
        """A solvable chain in this phase."""
        from sptdb.api.models import Model

        return Model(self)

    def cocycle(self, a: IntegersLike, b: IntegersLike) -> Fraction:
        """ω(a,b) in turns. An element of A lists a power of each U_g^(k), in θ's order.

        The ordered products V_a of `edge_representation` obey V_a V_b = exp(2πiω) V_(a+b).
        """
        from sptdb.chains.projective import cocycle

        elements = [read_integers("the element", element) for element in (a, b)]
        if any(len(element) != len(self._theta.orders) for element in elements):
            raise BadInput(f"an element has {len(self._theta.orders)} entries, one for each moment")
        return cocycle(self._theta, *elements)

    def edge_representation(self) -> list[Array]:
        """Irreducible unitaries X_g^(k), in θ's order, with X_a X_b = exp(2πiθ_ab) X_b X_a."""
        from sptdb.chains.projective import irreducible
        from sptdb.chains.sparse import matrix

        whole_number("the edge degeneracy, for matrices,", self.edge_degeneracy, 1, MAX_EDGE_STATES)
        return [matrix(x, range(1)).toarray() for x in irreducible(self._theta)]

    def _require_comparable(self, other: Phase) -> None:
        if (self.group, self.rank) != (other.group, other.rank):
            raise BadInput(
                f"phases of {self.group} at rank {self.rank} and of {other.group} at rank "
                f"{other.rank} do not combine: give both the same factors and rank"
            )

    def __add__(self, other: Phase) -> Phase:
        if not isinstance(other, Phase):
            return NotImplemented
        self._require_comparable(other)
        return phase(self.group, self.rank, map(operator.add, self.label, other.label))

    def __mul__(self, copies: int) -> Phase:
        return phase(self.group, self.rank, [operator.index(copies) * n for n in self.label])

    __rmul__ = __mul__

    def __neg__(self) -> Phase:
        return self * -1

    def __sub__(self, other: Phase) -> Phase:
        return self + -other

    def _identity(self) -> dict[str, Any]:
        return {
            "phase_id": self.phase_id,
            "group": self.group.name,
            "rank": self.rank,
            "label": list(self.label),
        }

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return self._identity() | {
            "theta": self._theta.texts(),
            "phase_order": self.phase_order,
            "edge_degeneracy": self.edge_degeneracy,
            "ring_period": self.ring_period,
            "restricted_id": self.restrict().phase_id if self.rank else None,
            "extends": self.extends,
            "mirror_id": self.mirror().phase_id,
            "conjugate_id": self.conjugate().phase_id,
        }

    def text(self, full: bool = False) -> str:
        facts = [
            ("group", self.group.name),
            ("rank", str(self.rank)),
            ("label", text.listed(self.label)),
            ("order under stacking", text.integer(self.phase_order)),
            ("edge degeneracy", text.integer(self.edge_degeneracy)),
            ("ring period", text.integer(self.ring_period)),
            *([("restricts to", self.restrict().phase_id)] if self.rank else []),
            (f"extends to rank {self.rank + 1}", "yes" if self.extends else "no"),
            ("mirror image", self.mirror().phase_id),
            ("complex conjugate", self.conjugate().phase_id),
        ]
        shown = text.fields([(name, text.shortened(value, full)) for name, value in facts])
        theta = text.theta(self._theta, text.moment_names(self.group.factors, self.rank), full)
        return "\n".join([self.phase_id, *shown, "", *theta])

    def latex(self) -> str:
        """The ID and θ, for math mode."""
        table = latex.theta_table(self._theta.texts(), self.rank)
        # A label of Z4×Z6 is not the ID's label, and θ refers to the factors as typed.
        return rf"\texttt{{{self.phase_id}}}\colon\quad\theta_{{{self.group.latex()}}}={table}"

    def __str__(self) -> str:
        return self.phase_id

    def __repr__(self) -> str:
        return f"sptdb.phase({self.group.name!r}, rank={self.rank}, label={list(self.label)})"

    def _repr_latex_(self) -> str | None:
        return f"$${self.latex()}$$" if len(self._theta.orders) <= 32 else None


PhaseLike = Phase | GroupLike


def phase(name: PhaseLike, rank: int | None = None, label: IntegersLike | None = None) -> Phase:
    """A phase from its ID, or from a group, a rank and a label (entries modulo their orders).

    >>> phase("Z3xZ5", rank=1, label=[1, 1]).phase_id
    'Z15.r1.8'
    """
    if isinstance(name, Phase) or looks_like_id(name):
        if rank is not None or label is not None:
            raise BadInput(f"{quoted(name)} already has a rank and a label: give it alone")
        if isinstance(name, Phase):
            return name
        factors, rank, entries = read_phase_id(str(name))
        return Phase(Group(factors), rank, entries)
    if rank is None or label is None:
        raise BadInput(
            f"{quoted(name)} does not name a phase: give an ID such as Z2xZ4.r2.0-1-0-0-1, "
            "or a group with both --rank and --label"
        )
    on_site, rank = Group(read_group(name)), checked_rank(rank)
    orders = labels.label_orders(on_site.factors, rank)
    return Phase(on_site, rank, read_label(label, orders, f"{quoted(on_site)} at rank {rank}"))
