"""Which phase a chain or a state is in."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sptdb.api.groups import Group
from sptdb.api.models import Model
from sptdb.api.modulations import Modulated, ModulatedPhase, modulated
from sptdb.api.phases import Phase
from sptdb.errors import BadInput, CheckFailed
from sptdb.files import PathLike
from sptdb.limits import MAX_MODEL_MOMENTS, MAX_RANK, checked_rank, whole_number
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.readers.text.phases import IntegersLike
from sptdb.render import text
from sptdb.theory.action import Action, multipole_action
from sptdb.theory.forms import Form
from sptdb.theory.multipoles.labels import label_of

if TYPE_CHECKING:
    from sptdb.detection.stabilizers import StabilizerChain


@dataclass(frozen=True)
class Identification:
    """A named phase, with the evidence. Fields that do not apply to the input are None."""

    phase: Phase | ModulatedPhase
    residual: float = 0.0  # the largest distance from a measured commutator to the phase's
    # For a stabilizer chain without a rank: "exactly" or "at least" phase.rank, or "every rank".
    highest_rank: str | None = None
    # For an MPS:
    asymmetry: float | None = None  # the worst loss of overlap per site under a symmetry
    measured_degeneracy: int | None = None  # of the largest Schmidt value
    schmidt_values: tuple[float, ...] | None = None
    onsite: str | None = None  # how G was taken to act

    @property
    def phase_id(self) -> str | None:
        return self.phase.phase_id

    @property
    def label(self) -> tuple[int, ...]:
        return self.phase.label

    @property
    def predicted_degeneracy(self) -> int:
        """Every Schmidt value's multiplicity is a multiple of this."""
        return self.phase.edge_degeneracy

    @property
    def by_rank(self) -> tuple[Phase, ...]:
        """The multipole phase at each rank from 0 up."""
        phases = [self.phase] if isinstance(self.phase, Phase) else []
        while phases and phases[-1].rank:
            phases.append(phases[-1].restrict())
        return tuple(reversed(phases))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return self.phase.to_dict() | {
            "residual": self.residual,
            "highest_rank": self.highest_rank,
            "by_rank": [phase.phase_id for phase in self.by_rank],
            "asymmetry": self.asymmetry,
            "predicted_degeneracy": self.predicted_degeneracy,
            "measured_degeneracy": self.measured_degeneracy,
            "schmidt_values": self.schmidt_values and list(self.schmidt_values),
            "onsite": self.onsite,
        }

    def text(self, full: bool = False) -> str:
        lines = [self.phase.text(full), ""]
        if self.highest_rank == "every rank":
            lines.append("The chain has no Z: it is trivial at every rank.")
        elif self.highest_rank:
            bound = "at least " if self.highest_rank == "at least" else ""
            lines.append(
                f"The highest rank that the chain respects is {bound}{len(self.by_rank) - 1}."
            )
            lines += text.fields([(f"rank {p.rank}", p.phase_id) for p in self.by_rank])
        elif self.asymmetry is None:
            lines.append("Found exactly, from the stabilizers.")
        else:
            degeneracy = (
                f"{self.predicted_degeneracy} predicted, {self.measured_degeneracy} measured"
            )
            facts = [
                ("on-site action", str(self.onsite)),
                ("residual", f"{self.residual:.1e}"),
                ("asymmetry per site", f"{self.asymmetry:.1e}"),
                ("entanglement degeneracy", f"{degeneracy} at the largest Schmidt value"),
            ]
            lines += ["Found numerically, from the MPS:", *text.fields(facts)]
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.text()


def _multipoles(group: tuple[int, ...], rank: object) -> Action:
    moments = len(group) * (checked_rank(rank) + 1)
    whole_number("factors × (rank + 1)", moments, 1, MAX_MODEL_MOMENTS)
    return multipole_action(group, checked_rank(rank))


def _named(theta: Form, action: Action, symmetry: Modulated | None) -> Phase | ModulatedPhase:
    from sptdb.theory.modulations import coordinates_in

    phase: Phase | ModulatedPhase
    if symmetry is None:
        rank = len(action.names) // len(action.group) - 1
        phase = Phase(Group(action.group), rank, label_of(action.group, rank, theta))
    else:
        phase = ModulatedPhase(symmetry, coordinates_in(symmetry._basis, theta))
    if phase._theta != theta:
        raise CheckFailed("the θ that was found does not meet the constraints on a phase")
    return phase


def _at_highest_rank(chain: StabilizerChain) -> Identification:
    most = min(MAX_RANK, MAX_MODEL_MOMENTS // len(chain.group) - 1)
    if chain.has_z:
        broken = [p % (most + 2) for p in chain.broken(multipole_action(chain.group, most + 1))]
        rank = max(min(broken, default=most + 1) - 1, 0)
        bound = "exactly" if broken else "at least"
    else:
        rank, bound = 0, "every rank"
    action = multipole_action(chain.group, rank)
    return Identification(_named(chain.theta(action), action, None), highest_rank=bound)


def identify(
    source: Any,
    group: GroupLike | None = None,
    rank: int | None = None,
    *,
    profiles: Iterable[str] | str | None = None,
    ranks: IntegersLike | None = None,
    symmetry: Modulated | PathLike | None = None,
    onsite: Any = None,
    finite: bool | None = None,
) -> Identification:
    """Name the phase of a stabilizer chain or an MPS, or raise `CannotTell` with the reason.

    `source` is a file (.toml, .npz, or TeNPy's .h5), a `Model`, a list of Pauli strings, a TeNPy
    MPS, or tensors of shape (left, physical, right). In place of `rank`, the symmetry may be given
    by `profiles`, `ranks` or `symmetry`, as to `sptdb.modulated`. `onsite` says how G acts on a
    site of an MPS: one unitary per factor, an .npz file with U1, U2, ..., or one of "shift",
    "clock", "spin", "spin-x" and "spin-z". `finite` says that tensors are a whole open chain.

    >>> identify(["Z[-1] X[0] Z[1]"], "Z2").phase_id
    'Z2.r1.1'
    """
    from sptdb.detection.rounding import measure
    from sptdb.detection.stabilizers import StabilizerChain
    from sptdb.readers import sources
    from sptdb.readers.states.arrays import State

    if isinstance(source, Model):
        source = {
            "group": source.phase.group,
            "rank": source.phase.rank,
            "stabilizers": source.stabilizers,
        }
    read = sources.read_source(source, finite)
    stored = {} if isinstance(read, State) else read
    if all(given is None for given in (rank, profiles, ranks, symmetry)):
        rank, profiles, ranks = map(stored.get, ("rank", "profiles", "ranks"))
    has_profiles = profiles is not None or ranks is not None
    if (rank is not None) + (symmetry is not None) + has_profiles > 1:
        raise BadInput("give the symmetry once: by a rank, by profiles and ranks, or by a file")
    group = stored.get("group") if group is None else group
    if symmetry is None and group is None:
        raise BadInput("give the on-site group, with --group")
    if has_profiles:
        symmetry = modulated(group=group, profiles=profiles, ranks=ranks)
    elif symmetry is not None and not isinstance(symmetry, Modulated):
        symmetry = modulated(symmetry)
    action = None if symmetry is None else symmetry._described.action
    if symmetry is not None and action is None:
        raise BadInput("a matrix does not say how a symmetry acts on sites: give its profiles")
    factors = (
        action.group if action and group is None else read_group(() if group is None else group)
    )
    if action and action.group != factors:
        raise BadInput(f"the symmetry is for {Group(action.group)}, not for {Group(factors)}")
    if action is None and rank is not None:
        action = _multipoles(factors, rank)

    if not isinstance(read, State):
        if onsite is not None or finite is not None:
            raise BadInput("--onsite and --finite are for an MPS, not for a stabilizer chain")
        chain = StabilizerChain(factors, sources.read_terms(read, factors))
        if action is None:
            return _at_highest_rank(chain)
        return Identification(_named(chain.theta(action), action, symmetry))
    if action is None:
        raise BadInput("an MPS needs its symmetry: give --rank, or --profile")
    unitaries, acting = sources.read_onsite(onsite, read, factors)
    found = measure(read.tensors, read.finite, unitaries, action)
    return Identification(
        _named(found.theta, action, symmetry),
        found.residual,
        asymmetry=found.asymmetry,
        measured_degeneracy=found.degeneracy,
        schmidt_values=tuple(found.schmidt_values.tolist()),
        onsite=acting,
    )
