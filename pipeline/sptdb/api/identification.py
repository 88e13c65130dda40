"""Which phase a chain or a state is in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sptdb.api.classifications import classify
from sptdb.api.groups import Group
from sptdb.api.models import Model
from sptdb.api.modulations import Modulated, ModulatedPhase, modulated
from sptdb.api.phases import Phase
from sptdb.api.results import Result
from sptdb.errors import BadInput, option
from sptdb.files import PathLike
from sptdb.limits import checked_rank, require_few_moments
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.readers.text.phases import IntegersLike
from sptdb.render import text
from sptdb.theory.phases import StrongPhase

_WAYS = ("rank", "profiles", "ranks", "orders", "translation")  # to give a symmetry


@dataclass(frozen=True, repr=False)
class Identification(Result):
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
        return f"{self.phase.text(full)}\n\n{text.evidence(self.to_dict())}"


def _trivial_phase(group: GroupLike, rank: int) -> Phase:
    require_few_moments(len(read_group(group)), checked_rank(rank))
    return next(iter(classify(group, rank)))


def _sought(
    symmetry: Modulated | PathLike | None, given: dict[str, Any], stored: Mapping[str, Any]
) -> Phase | ModulatedPhase | Group:
    """The trivial phase of the symmetry to identify under, or the group if that is all there is.

    What the caller gives comes before what the source has stored.
    """
    keys = {key: value for key, value in given.items() if value is not None}
    if symmetry is None and not keys.keys() & _WAYS:
        keys = {key: stored[key] for key in _WAYS if key in stored} | keys
    group, rank = keys.pop("group", stored.get("group")), keys.pop("rank", None)
    cell = keys.pop("cell", stored.get("cell") if symmetry is None else None)
    if (rank is not None) + (symmetry is not None) + bool(keys) > 1:
        raise BadInput("give the symmetry once: by a rank, by profiles and ranks, or by a file")
    if isinstance(symmetry, Modulated):
        if cell not in (None, symmetry.cell):
            raise BadInput(f"the symmetry has a cell of {symmetry.cell}, not of {cell}")
    elif symmetry is not None or "orders" in keys:
        symmetry = modulated(symmetry, cell=cell, **keys)
    elif group is None:
        raise BadInput(f"give the on-site group, with {option('group')}")
    elif keys:
        symmetry = modulated(group=group, cell=cell, **keys)
    elif cell in (None, 1):
        return Group(read_group(group)) if rank is None else _trivial_phase(group, rank)
    elif rank is None:
        raise BadInput(f"a cell needs its symmetry: give {option('rank')} or {option('profiles')}")
    else:
        symmetry = modulated(group=group, ranks=checked_rank(rank), cell=cell)
    if group is not None and (own := Group(symmetry._symmetry.group)) != Group(read_group(group)):
        raise BadInput(f"the symmetry is for {own}, not for {Group(read_group(group))}")
    return next(iter(symmetry))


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
    cell: int | None = None,
) -> Identification:
    """Name the phase of a stabilizer chain or an MPS, or raise `CannotTell` with the reason.

    `source` is a file (.toml, .npz, or TeNPy's .h5), a `Model`, a list of Pauli strings, a TeNPy
    MPS, or tensors of shape (left, physical, right). In place of `rank`, the symmetry may be given
    by `profiles`, `ranks` or `symmetry`, with a `cell`, as to `sptdb.modulated`.
    `onsite` says how G acts on a site of an MPS: one unitary per factor, an .npz file with U1,
    U2, ..., or one of "shift", "clock", "spin", "spin-x" and "spin-z". `finite` says that tensors
    are a whole open chain.

    >>> identify(["Z[-1] X[0] Z[1]"], "Z2").phase_id
    'Z2.r1.1'
    """
    from sptdb.detection.chain import State
    from sptdb.detection.onsite import twists
    from sptdb.detection.rounding import measure, prepared
    from sptdb.detection.stabilizers import StabilizerChain
    from sptdb.readers import sources
    from sptdb.readers.onsite import read_onsite
    from sptdb.readers.terms import read_terms

    if isinstance(source, Model):
        source = source.phase._keys() | {"stabilizers": source.stabilizers}
    read = sources.read_source(source, finite)
    given = {"group": group, "rank": rank, "profiles": profiles, "ranks": ranks, "cell": cell}
    sought = _sought(symmetry, given, {} if isinstance(read, State) else read)
    if isinstance(read, State):
        if isinstance(sought, Group):
            raise BadInput(
                f"an MPS needs its symmetry: give {option('rank')}, or {option('profiles')}"
            )
        own = sought._phase.symmetry
        unitaries, acting = read_onsite(onsite, read, own.group)
        found = measure(
            prepared(read.tensors, read.finite),
            read.finite,
            twists(unitaries, own, read.sites[0].dimension),
            own,
            range(len(read.tensors)),
        )
        return Identification(
            sought._like(StrongPhase.of(own, found.theta)),
            found.residual,
            asymmetry=found.asymmetry,
            measured_degeneracy=found.degeneracy,
            schmidt_values=tuple(found.schmidt_values.tolist()),
            onsite=acting,
        )
    if onsite is not None or finite is not None:
        raise BadInput(
            f"{option('onsite')} and {option('finite')} are for an MPS, not for a stabilizer chain"
        )
    bound = None
    if isinstance(sought, Group):
        chain = StabilizerChain(sought.factors, read_terms(read, sought.factors))
        rank, bound = chain.highest_rank()
        sought = _trivial_phase(sought, rank)
        own = sought._phase.symmetry
    else:
        own = sought._phase.symmetry
        chain = StabilizerChain(own.group, read_terms(read, own.group), own.cell)
    return Identification(sought._like(StrongPhase.of(own, chain.theta(own))), highest_rank=bound)
