"""The whole phase diagram, and what gauging does to a phase and to its model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sptdb.algebra.groups import invariant_factors
from sptdb.api import realisation
from sptdb.api.gapped_phases import GappedPhase, GappedPhases
from sptdb.api.phase_groups import PhaseGroup
from sptdb.api.phases import Phase, classification
from sptdb.api.relatives import equivalent
from sptdb.api.results import Result, as_json, call
from sptdb.chains import duality
from sptdb.chains.pauli import Pauli, pauli_string, phased
from sptdb.chains.sites import moments_on_sites
from sptdb.errors import BadInput
from sptdb.readers.text.groups import GroupLike
from sptdb.render import gapped as render


def gapped(
    symmetry: GroupLike | PhaseGroup[Phase] | None = None, rank: int | None = None, **keys: Any
) -> GappedPhases[Phase]:
    """Every gapped phase whose unbroken subgroup translation keeps.

    Give a group with a rank or with the keywords of `modulated`, or give a result of that.
    Multipoles are written in G's invariant factors, as their IDs are.

    >>> [p.n_ground_states for p in gapped("Z3", rank=1)]
    [1, 1, 1, 3, 9]
    """
    if not isinstance(symmetry, PhaseGroup):
        given: dict[str, Any] = {"group": symmetry, "rank": rank} | keys
        symmetry = realisation.modulated(**given)
    elif rank is not None or keys:
        raise BadInput("give the symmetry once: as a result of `modulated`, or by its keywords")
    if not (sites := symmetry._sites).algebra.is_plain or sites.nu:
        raise BadInput(
            "the gapped phases are listed for a chain with no reversal and no projective action",
            "chains-only",
        )
    if sites.moments and sites.cell == 1:
        sites = moments_on_sites(invariant_factors(sites.group) or (1,), sites.moments[0].rank)
    return GappedPhases(classification(sites))


@dataclass(frozen=True, repr=False)
class Gauging(Result):
    """A multipole phase and its model under gauging, in its ID's factors. Made by `sptdb.gauge`."""

    phase: Phase

    @cached_property
    def dual(self) -> GappedPhase[Phase]:
        return self.phase.dual()

    @property
    def is_self_dual(self) -> bool:
        return self.dual.phase == self.phase

    @cached_property
    def _relabelling(self) -> tuple[bool | None, tuple[tuple[int, ...], ...] | None]:
        try:
            found = self.dual.phase and equivalent(self.dual.phase, self.phase)
        except BadInput as error:
            if error.code != "too-large":
                raise
            return None, None
        return bool(found), found or None

    @property
    def is_self_dual_up_to_relabelling(self) -> bool | None:
        """None past the limit of `equivalent`."""
        return self._relabelling[0]

    @property
    def relabelling(self) -> tuple[tuple[int, ...], ...] | None:
        """New generators of G, as from `equivalent`, in which the dual is the phase again."""
        return self._relabelling[1]

    @cached_property
    def _terms(self) -> tuple[list[Pauli], list[Pauli]]:
        """The model's, and their images."""
        terms, rank = self.phase.model()._chain.terms, self.phase.rank
        return terms, [duality.gauged(term, rank) for term in terms]

    @property
    def stabilizers(self) -> tuple[str, ...]:
        """The image of each stabilizer of the phase's model, in the form that `identify` reads."""
        # Over Z1 every operator is 1, which the model writes as X.
        return tuple(
            phased(pauli_string(p.word(), p.group) or "X[0]", p.phase) for p in self._terms[1]
        )

    @property
    def is_model_self_dual(self) -> bool:
        """Whether the map permutes the model's terms, and so is a noninvertible symmetry of it."""
        return duality.are_permuted(*self._terms)

    def to_dict(self) -> dict[str, Any]:
        """The dual's, and then its own."""
        own = (
            "is_self_dual",
            "is_self_dual_up_to_relabelling",
            "relabelling",
            "is_model_self_dual",
        )
        more = {"dual_of": self.phase.phase_id, "map": render.rules(self.phase.rank)}
        return self.dual.to_dict() | more | as_json(self, "stabilizers", *own)

    def text(self, full: bool = False) -> str:
        return render.gauging(self.to_dict(), self.dual.text(full), full)

    def __repr__(self) -> str:
        return call("gauge", self.phase.phase_id)


def gauge(phase: realisation.PhaseLike) -> Gauging:
    """The dual of a multipole phase and of its model, and whether it is its own dual.

    >>> gauge("Z5.r1.1").dual.phase_id, gauge("Z5.r1.2").is_self_dual
    ('Z5.r1.4', True)
    """
    given = realisation.phase(phase)
    given.dual()  # which refuses a phase that has none
    return Gauging(given.canonical())
