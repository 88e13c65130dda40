"""The one phase, with what follows from it."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

from sptdb.algebra.groups import Orders, units
from sptdb.api.cohomology import Cohomology
from sptdb.api.members import Member
from sptdb.api.modulations import Modulated
from sptdb.api.results import as_json, turns_matrix
from sptdb.chains.sites import WAYS, SiteSymmetry, moments_on_sites, sites_of
from sptdb.errors import BadInput, CannotTell
from sptdb.limits import (
    MAX_EDGE_STATES,
    MAX_MIXED_FACTORS,
    MAX_MODEL_MOMENTS,
    require_few_moments,
    whole_number,
)
from sptdb.readers.symmetry import WaysLike, read_ways, resolve
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.readers.text.phases import IntegersLike, read_element, read_images
from sptdb.render import modulations, planes, reversals, text
from sptdb.theory import ids
from sptdb.theory.forms import Form, Label, sparse
from sptdb.theory.multipoles import isomorphism, properties
from sptdb.theory.multipoles.moments import Multipoles, multipoles
from sptdb.theory.phases import StrongPhase, plane_basis
from sptdb.theory.symmetry import K, R

if TYPE_CHECKING:
    import sympy

    from sptdb.algebra.elimination import Array
    from sptdb.api.actions import ResponseAction
    from sptdb.api.gapped_phases import GappedPhase
    from sptdb.api.models import Model
    from sptdb.api.responses import Response


def classification(sites: SiteSymmetry) -> Modulated[Phase] | Cohomology[Phase]:
    return Modulated(sites, Phase) if sites.algebra.is_plain else Cohomology(sites, Phase)


class Phase(Member):
    """Made by `sptdb.phase`, or by a classification. Its label counts that one's generating phases.

    Phases of one symmetry stack with + and `sum`, and - inverts. What a phase's kind does not have
    raises `BadInput`.

    >>> from sptdb import phase
    >>> p = phase("Z4", rank=1, label=[1])
    >>> (p + p).phase_id, (-p).label, p.edge_degeneracy, (4 * p).is_trivial
    ('Z4.r1.2', (3,), 4, True)
    """

    @cached_property
    def symmetry(self) -> Any:
        """Its classification: a `Modulated`, or with a reversal or in the plane a `Cohomology`."""
        return classification(self._sites)

    @staticmethod
    def _of_multipoles(phase: StrongPhase) -> Phase:
        return Phase(sites_of(phase.symmetry), phase.label)

    def _chain(self, wanted: str) -> StrongPhase:
        if self._sites.algebra.dimension == 2:
            raise BadInput(f"only a chain has {wanted}, and {self} is in the plane", "chains-only")
        return self._phase

    def _plane(self, wanted: str) -> StrongPhase:
        if self._sites.algebra.dimension == 1:
            raise BadInput(f"only a phase of the plane has {wanted}, and {self} is a chain")
        return self._phase

    def _plain(self, wanted: str) -> StrongPhase:
        if self._chain(wanted).symmetry.reversals:
            raise BadInput(
                f"only a phase with no reversal has {wanted}: in place of {self}, give that of its "
                f"θ alone, {self._without_reversals()}",
                "chains-only",
            )
        return self._phase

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
    def multipole_phase(self) -> Phase | None:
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
    def ring_period(self) -> int | None:
        """A ring keeps the whole symmetry if its length is a multiple of this."""
        self._chain("a ring period")
        return self._sites.ring_period

    @property
    def extends(self) -> bool:
        """Whether some phase of rank r+1 restricts to this one."""
        return properties.extends(*self._multipoles("a rank to extend"))

    @property
    def _theta(self) -> Form:
        return self._chain("a θ").theta

    @property
    def theta(self) -> sympy.ImmutableMatrix:
        """θ in turns, on A's generators. For multipoles, factor i at rank k is row (i−1)(r+1)+k."""
        return turns_matrix(self._theta)

    @property
    def reversals(self) -> dict[str, dict[str, Any]]:
        """For each reversal: its `sign`, the `elements` of A that it inverts, and their `signs`."""
        return dict(self._signs().get("reversals", {}))

    @property
    def commutator(self) -> dict[str, Any] | None:
        """With both reversals: the `elements` that RK fixes, and their `signs` under X_R X_K."""
        return self._signs().get("commutator")

    @property
    def invariants(self) -> dict[tuple[int, ...], Fraction]:
        """In the plane: {(p,): Θ_p, (p, q): Θ_pq, (p, q, r): Θ_pqr} in turns, without the zeros."""
        return dict(self._plane("the invariants Θ").invariants.turns)

    @property
    def order_with_translation(self) -> int:
        """In the plane: the least order of a phase in `total` that leaves this strong phase."""
        phase = self._plane("an order with translation")
        return plane_basis(phase.symmetry).order_with_translation(phase.label)

    @cached_property
    def edge_degeneracy(self) -> int:
        """The number of protected states at each edge."""
        return self._chain("an edge degeneracy").edge_degeneracy

    def mirror(self) -> Phase:
        """The phase of the chain reflected by x → −x, if that keeps the symmetry."""
        phase = self._plain("a mirror image")
        if (rank := self._sites.rank) is not None:
            return Phase(self._sites, properties.mirror_image(self._sites.group, rank, self.label))
        if (reflection := self._sites.reflection()) is None:
            raise CannotTell(
                "the phase has no mirror image: x → −x turns its symmetry into another one"
            )
        return self._like(phase.mirror(reflection))

    def can_keep(self, *, time_reversal: WaysLike = None, reflection: WaysLike = None) -> bool:
        """Whether a chain in this phase can also have these reversals, given as to `classify`."""
        phase, own = self._chain("reversals"), dict(self._sites.ways)
        try:
            ways = read_ways({K: time_reversal, R: reflection}, self._sites.group)
            wider = self._sites.reversed(**own | ways)
        except BadInput as error:
            if error.code != "leaves":  # a reversal that does not even keep the symmetry
                raise
            return False
        if not set(own.items()) <= set(wider.ways):
            raise CannotTell(
                f"{self} has another reversal of that kind: the two would make a further symmetry, "
                "which is not classified",
                "reversal",
            )
        return phase.extends_to(wider.algebra)

    def _can_keep(self) -> dict[str, dict[str, bool]] | None:
        """For each reversal that it lacks, by the ways in which that could act."""
        if len(self._sites.orders) > MAX_MODEL_MOMENTS:
            return None
        choices, group = list(WAYS), self._sites.group
        if sum(n > 2 for n in group) <= MAX_MIXED_FACTORS:
            for ways in product(*(list(WAYS) if n > 2 else ["keeps"] for n in group)):
                if len({way for way, n in zip(ways, group, strict=True) if n > 2}) > 1:
                    choices.append(",".join(ways))
        lacking = [name for name in (K, R) if name not in dict(self._sites.ways)]
        return {name: {way: self.can_keep(**{name: way}) for way in choices} for name in lacking}

    def restrict(self) -> Phase:
        """The phase of rank r−1 that is left when the top moment is broken."""
        own, phase = self._moments("a top moment to break")
        if own.rank == 0:
            raise BadInput("a phase of rank 0 has no lower rank to restrict to")
        lower = multipoles(own.group, own.rank - 1, own.dimension).reversed(**own.ways)
        if own.is_plain:
            return Phase(sites_of(lower), properties.restriction(own.group, own.rank, phase.label))
        moments = own.elements(lower, list(map(sparse, units(len(own.group)))))
        return self._of_multipoles(phase.pulled_back(moments, lower))

    def pullback(self, subgroup: GroupLike, images: str | Iterable[IntegersLike]) -> Phase:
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
            return Phase(moments_on_sites(source, rank), label)
        import numpy as np

        phi = np.array(rows, dtype=object)
        whole = (
            phi @ np.array(sites.keys["images"], dtype=object) if "images" in sites.keys else phi
        )
        kept = resolve({"subgroup": source, "images": whole.tolist()}, sites.keys)
        found = sites.elements_for(lambda x: [g @ phi for g in kept.at(x)], len(kept.orders))
        return Phase(kept, phase.pulled_back(found or [], kept.algebra).label)

    def canonical(self) -> Phase:
        """The same phase in the factors of its ID."""
        if (found := ids.standard(self._cited or self._moments("an ID")[1])) is None:
            raise BadInput(f"{self} has no ID", "no-id")
        return self._of_multipoles(found)

    def conjugate(self) -> Phase:
        """The phase of the complex conjugate state, which is the inverse under stacking."""
        return -self

    def dual(self) -> GappedPhase[Phase]:
        """What gauging the multipoles makes of it, in the factors of its ID."""
        from sptdb.api.gapped_phases import GappedPhase
        from sptdb.theory.gauging import Gapped

        group, rank, _ = self._multipoles("a dual")
        require_few_moments(len(group), rank)
        own = self.canonical()
        return GappedPhase(classification(own._sites), Gapped.of(own._phase), repr(own)).dual()

    def model(self) -> Model[Phase]:
        """A solvable model in this phase."""
        from sptdb.api.models import Model

        return Model(self)

    def response(self, length: int) -> Response[Phase]:
        """What a ring of this many sites keeps, and the charge that each flux binds on it."""
        from sptdb.api.responses import Response

        self._plain("a response on a ring")
        return Response(self, length)

    def action(self) -> ResponseAction[Phase]:
        """The response action, in A's gauge fields. With reversals there is none here."""
        from sptdb.api.actions import ResponseAction

        if self._sites.ways:
            self._plain("a response action")
        return ResponseAction(self)

    def cocycle(self, a: IntegersLike, b: IntegersLike) -> Fraction:
        """ω(a,b) in turns. An element of A lists a power of each generator, in θ's order.

        The ordered products V_a of `edge_representation` obey V_a V_b = exp(2πiω) V_(a+b).
        """
        from sptdb.chains.projective import cocycle

        return cocycle(self._theta, *(read_element(given, self._theta.orders) for given in (a, b)))

    def edge_representation(self) -> list[Array]:
        """Irreducible unitaries X_a, in θ's order, with X_a X_b = exp(2πiθ_ab) X_b X_a."""
        from sptdb.chains.projective import irreducible
        from sptdb.chains.sparse import matrix

        theta = self._plain("edge matrices").theta
        whole_number("the edge degeneracy, for matrices,", self.edge_degeneracy, 1, MAX_EDGE_STATES)
        return [matrix(x, range(1)).toarray() for x in irreducible(theta)]

    def _facts(self) -> dict[str, Any]:
        sites, as_multipoles = self._sites, self._sites.as_multipoles(self._phase)
        facts: dict[str, Any] = {"theta_id": self.theta_id, "phase_order": self.phase_order}
        if sites.algebra.dimension == 2:
            facts |= as_json(self, "order_with_translation")
        else:
            facts |= as_json(self, "edge_degeneracy", "ring_period")
        if sites.rank is None and sites.algebra.dimension == 1:
            note = modulations.id_note(sites) if self._cited and not as_multipoles else None
            facts |= {
                "cell": sites.cell,
                "id_note": note,
                "basis": modulations.profile_facts(sites),
            }
        if as_multipoles:
            facts |= {
                "restricted_id": self.restrict().phase_id if self.rank else None,
                "conjugate_id": self.conjugate().phase_id,
                "names": list(self.names),
            }
        if as_multipoles and sites.algebra.is_plain:
            facts |= {"extends": self.extends, "mirror_id": self.canonical().mirror().phase_id}
        return facts

    def to_dict(self) -> dict[str, Any]:
        if self._sites.algebra.dimension == 2:
            return self._identity() | {"invariants": self._braiding(0, str)} | self._facts()
        facts = self._facts() | self._signs() | {"can_keep": self._can_keep()}
        return self._identity() | {"theta": self._theta.texts()} | facts

    def _exact(self) -> dict[str, Any]:
        return classification(self._sites)._exact() | self._own_exact()

    def text(self, full: bool = False) -> str:
        if self._sites.algebra.dimension == 2:
            return planes.phase(self._sites, self._phase.invariants, self.to_dict(), full)
        parts = [self._text(full)]
        if self._sites.ways:
            parts.append("\n".join(reversals.block(self._signs(), self._sites)))
        if len(self._sites.ways) < 2:
            parts.append(reversals.kept(self._can_keep()))
        return "\n\n".join(parts)

    def _text(self, full: bool) -> str:
        facts = self._identity() | self._facts()
        if self._sites.rank is None:
            return modulations.phase(self._phase, facts, full)
        return text.phase(self._sites, self._theta, facts, full)

    def latex(self, *, radians: bool = False, display: bool = False) -> str:
        """The ID and the invariants, for math mode. With `display`, what `--latex` prints."""
        from sptdb.render.latex import formulas

        return formulas.phase(self._sites, self._phase, self.phase_id, radians).written(display)

    def _repr_latex_(self) -> str | None:
        return None if len(self._sites.orders) > 32 else f"$${self.latex()}$$"
