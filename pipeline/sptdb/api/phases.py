"""The one phase, with what follows from it."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sptdb.api.cohomology import Cohomology
from sptdb.api.kinds.multipoles import OfMultipoles
from sptdb.api.kinds.planes import OfPlane
from sptdb.api.kinds.reversals import WithReversals
from sptdb.api.modulations import Modulated
from sptdb.api.results import as_json
from sptdb.chains.sites import SiteSymmetry
from sptdb.limits import (
    require_few_moments,
)
from sptdb.render import modulations, planes, reversals, text

if TYPE_CHECKING:
    from sptdb.api.actions import ResponseAction
    from sptdb.api.gapped_phases import GappedPhase
    from sptdb.api.models import Model
    from sptdb.api.responses import Response


def classification(sites: SiteSymmetry) -> Modulated[Phase] | Cohomology[Phase]:
    return Modulated(sites, Phase) if sites.algebra.is_plain else Cohomology(sites, Phase)


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Phase(OfMultipoles, WithReversals, OfPlane):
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

    def _own_exact(self) -> dict[str, Any]:
        own = {"phase_id": self.phase_id, "label": list(self.label), "order": self.phase_order}
        if self._sites.algebra.dimension == 2:
            return own | {"invariants": self._braiding(1, Fraction)}
        return own | {"theta": self._theta.spelled(Fraction)} | self._signs()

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
