"""A named phase with its evidence: what `identify` returns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING, Any

from sptdb.api.models import Model
from sptdb.api.phases import Phase
from sptdb.api.results import Result, as_json, call
from sptdb.chains.sites import SiteSymmetry
from sptdb.chains.stabilizers import PauliChain
from sptdb.errors import BadInput, option
from sptdb.render import reversals as render
from sptdb.render import whole_symmetry
from sptdb.render.evidence import evidence
from sptdb.theory.phases import StrongPhase

if TYPE_CHECKING:
    from sptdb.detection.reversals import Signs
    from sptdb.theory.forms import Form

_MEASURED = (
    *("residual", "asymmetry", "onsite", "block", "read_at", "spin_basis", "bond_dimension"),
    *("correlation_length", "is_length_bound", "entropy", "mean_entropy", "lightest_weight"),
    *("truncation", "central_charge", "measured_degeneracy", "whole_degeneracy"),
)


@dataclass(frozen=True, repr=False)
class Identification(Result):
    """A named phase, with the evidence. Fields that do not apply to the input are None."""

    phase: Phase
    residual: float = 0.0  # the largest distance from a measured commutator to the phase's
    # For a stabilizer chain without a rank: "exactly" or "at least" phase.rank, or "every rank".
    highest_rank: str | None = None
    # For an MPS:
    asymmetry: float | None = None  # the worst loss of overlap per site under a symmetry
    measured_degeneracy: int | None = None  # of the largest Schmidt value
    schmidt_values: tuple[float, ...] | None = None
    onsite: str | None = None  # how G was taken to act
    block: int | None = None  # the tensors taken as one site
    bond_dimension: int | None = None
    correlation_length: float | None = None  # in sites
    read_at: tuple[int, ...] | None = None  # θ was read just right of these sites x
    # The weak index of an infinite MPS, in turns per site, block or cell:
    charge_per_site: tuple[Fraction, ...] | None = None
    charge_generators: tuple[tuple[int, ...], ...] | None = None  # as powers of A's generators
    no_charge_reason: str | None = None
    whole_degeneracy: int | None = None  # of every Schmidt value
    is_length_bound: bool | None = None  # whether the correlation length is only a lower bound
    central_charge: float | None = None  # that the rise of a finite chain's entropy would mean
    entropy: float | None = None  # of the Schmidt values
    mean_entropy: float | None = None  # over a unit cell's bonds, or a finite chain's middle four
    lightest_weight: float | None = None  # the last Schmidt value, squared
    truncation: float | None = None  # how far the bond dimension sets the correlation length
    spin_basis: str | None = None  # in which `spin-time` acted
    # By name: its `sign`, the `elements` of A that generate what it inverts, and their `signs`.
    reversals: dict[str, dict[str, Any]] = field(default_factory=dict, hash=False)
    commutator: dict[str, Any] | None = field(default=None, hash=False)  # as a phase has it
    are_indices_complete: bool | None = None  # whether θ and the signs tell strong phases apart
    # For a stabilizer chain, under every product of X that commutes with it. Its own is None.
    full: Identification | None = None
    full_note: str | None = None  # why there is none, or why it has no reversals
    local_symmetry: str | None = None  # such a product on a few sites, if they are infinitely many
    broken_monopole: str | None = None  # the term because of which `phase` is that of `full`
    _chain: PauliChain | None = field(default=None, compare=False, repr=False)
    # In the plane, in sites a side: the widest gate allowed for, and the squares that agree.
    gate_width: int | None = None
    squares: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        if self.charge_per_site is not None:  # a repr spells them as text
            object.__setattr__(self, "charge_per_site", tuple(map(Fraction, self.charge_per_site)))

    def __repr__(self) -> str:
        given = {field.name: getattr(self, field.name) for field in fields(self) if field.repr}
        return call("Identification", **given | as_json(self, "charge_per_site"))

    @property
    def phase_id(self) -> str | None:
        """None if the indices are not complete: `phase` is then that of θ alone."""
        return None if self.are_indices_complete is False else self.phase.phase_id

    @property
    def theta_id(self) -> str | None:
        """The ID of θ alone, which joins to the table `phases`."""
        return self.phase.theta_id

    @property
    def label(self) -> tuple[int, ...]:
        return self.phase.label

    @property
    def profiles(self) -> tuple[str, ...]:
        """Those that gave the symmetry, as `identify` and `modulated` read them."""
        return tuple(self.phase._sites.keys.get("profiles", ()))

    @property
    def predicted_degeneracy(self) -> int | None:
        """Every Schmidt value's multiplicity, in a chain, is a multiple of this."""
        return None if self.squares else self.phase.edge_degeneracy

    @property
    def by_rank(self) -> tuple[Phase, ...]:
        """The multipole phase at each rank from 0 up."""
        phases = [own] if (own := self.phase.multipole_phase) else []
        while phases and phases[-1].rank:
            phases.append(phases[-1].restrict())
        return tuple(reversed(phases))

    def model(self) -> Model[Phase]:
        """The stabilizer chain that was given, under this symmetry without its reversals."""
        if self._chain is None:
            raise BadInput(
                "only stabilizers have a model of their own: for ours in this phase, take "
                "phase.model()"
            )
        return Model(self.phase._without_reversals(), self._chain)

    def _measurements(self) -> dict[str, Any]:
        """The evidence that stands even if the phase does not."""
        return as_json(self, *_MEASURED)

    def to_dict(self) -> dict[str, Any]:
        by_rank = {"by_rank": [phase.phase_id for phase in self.by_rank]}
        first = (
            self.phase.to_dict() | as_json(self, "phase_id", "residual", "highest_rank") | by_rank
        )
        evidence = [field.name for field in fields(self) if field.repr and field.name != "phase"]
        whole = {"full": self.full and self.full.to_dict()}
        return first | as_json(self, "asymmetry", "predicted_degeneracy", *evidence) | whole

    def text(self, full: bool = False) -> str:
        own = self.phase._sites
        head = self.phase.text(full) if self.squares else self.phase._text(full)
        parts = [head, evidence(replace(self, full=None).to_dict(), own)]
        if self.full:
            whole = self.full.phase._sites
            if self.broken_monopole:
                warning = whole_symmetry.warning(self.broken_monopole)
                parts = [warning, whole_symmetry.described(whole, self.block, full), *parts]
            elif whole.keys == own.keys:
                parts.append(whole_symmetry.described(whole, self.full.block, full))
            elif prod(whole.orders) > prod(own.orders):
                larger = whole_symmetry.described(whole, self.full.block, full)
                parts += [whole_symmetry.LARGER, larger, self.full.text(full)]
            else:
                parts.append("That is the chain's whole symmetry.")
        if self.full_note:
            parts.append(f"{self.full_note[0].upper()}{self.full_note[1:]}.")
        return "\n\n".join(parts)


def phase_fields(
    sought: SiteSymmetry, theta: Form, signs: Sequence[Signs], are_ours: bool
) -> dict[str, Any]:
    """The fields that say which phase it is. `are_ours` is whether the reversals are classified."""
    from sptdb.detection.reversals import named_phase, with_reversals

    plain = sought.without_reversals()
    sites = with_reversals(plain, signs) if signs and are_ours else plain
    for name, _ in set(sought.ways) - set(sites.ways):
        raise BadInput(
            f"the symmetry has a {name.replace('_', ' ')} that {sought.keys[name]} G: say how it "
            f"acts on the sites, with {option('reversal')}",
            "reversal",
        )
    found = named_phase(sites, theta, signs) if sites.ways else None
    if found is None:
        phase = Phase(plain, StrongPhase.of(plain.algebra, theta).label)
    else:
        phase = Phase(sites, found.label)
    is_complete = found is not None if signs else None
    return {"phase": phase, "are_indices_complete": is_complete} | sign_facts(signs, plain)


def sign_facts(signs: Iterable[Signs], symmetry: SiteSymmetry) -> dict[str, Any]:
    return render.facts(((s.name, s.elements, s.signs) for s in signs), len(symmetry.orders))
