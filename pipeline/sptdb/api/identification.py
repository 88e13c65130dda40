"""Which phase a chain or a state is in."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING, Any

from sptdb.api.groups import Group
from sptdb.api.models import Model
from sptdb.api.phase_groups import PhaseGroup
from sptdb.api.phases import Phase
from sptdb.api.results import Result, as_json, call
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput, CannotTell, option
from sptdb.files import PathLike
from sptdb.limits import MAX_BLOCK, require_few_moments, whole_number
from sptdb.readers.symmetry import SOURCES, resolve, symmetry_file
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.readers.text.phases import IntegersLike
from sptdb.render import reversals as render
from sptdb.render.evidence import evidence
from sptdb.theory.phases import StrongPhase

if TYPE_CHECKING:
    from sptdb.detection.assumptions import Choice, Reading
    from sptdb.detection.chain import State
    from sptdb.detection.reversals import Reversal, Signs
    from sptdb.theory.forms import Form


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
    # By name: its `sign`, the `elements` of A that generate what it inverts, and their `signs`.
    reversals: dict[str, dict[str, Any]] = field(default_factory=dict, hash=False)
    commutator: dict[str, Any] | None = field(default=None, hash=False)  # as a phase has it
    are_indices_complete: bool | None = None  # whether θ and the signs tell strong phases apart

    def __post_init__(self) -> None:
        if self.charge_per_site is not None:  # a repr spells them as text
            object.__setattr__(self, "charge_per_site", tuple(map(Fraction, self.charge_per_site)))

    def __repr__(self) -> str:
        given = {field.name: getattr(self, field.name) for field in fields(self)}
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
    def predicted_degeneracy(self) -> int:
        """Every Schmidt value's multiplicity is a multiple of this."""
        return self.phase.edge_degeneracy

    @property
    def by_rank(self) -> tuple[Phase, ...]:
        """The multipole phase at each rank from 0 up."""
        phases = [own] if (own := self.phase.multipole_phase) else []
        while phases and phases[-1].rank:
            phases.append(phases[-1].restrict())
        return tuple(reversed(phases))

    def to_dict(self) -> dict[str, Any]:
        by_rank = {"by_rank": [phase.phase_id for phase in self.by_rank]}
        first = (
            self.phase.to_dict() | as_json(self, "phase_id", "residual", "highest_rank") | by_rank
        )
        evidence = [field.name for field in fields(self) if field.name != "phase"]
        return first | as_json(self, "asymmetry", "predicted_degeneracy", *evidence)

    def text(self, full: bool = False) -> str:
        return f"{self.phase._text(full)}\n\n{evidence(self.to_dict(), self.phase._sites)}"


def _sought(
    symmetry: SiteSymmetry | None, given: dict[str, Any], stored: Mapping[str, Any]
) -> SiteSymmetry | Group:
    """The symmetry to identify under, or the group if that is all there is.

    What the caller gives comes before what the source has stored.
    """
    is_given = any(given.get(key) is not None for key in SOURCES)
    group, cell = _first(given["group"], stored.get("group")), given["cell"]
    if symmetry is not None:
        if is_given:
            raise BadInput("give the symmetry once: by a rank, by profiles and ranks, or by a file")
        if cell not in (None, symmetry.cell):
            raise BadInput(f"the symmetry has a cell of {symmetry.cell}, not of {cell}")
    elif is_given:
        symmetry = resolve(given, {"group": group, "cell": stored.get("cell")})
    elif stored.keys() & SOURCES:
        symmetry = resolve(given | {"group": None if "orders" in stored else group}, stored)
    elif group is None:
        raise BadInput(f"give the on-site group, with {option('group')}")
    elif prod(read_group(group)) == 1:  # it is the same at every rank
        symmetry = resolve({"group": group, "rank": 0, "cell": cell})
    elif _first(cell, stored.get("cell"), 1) != 1:
        raise BadInput(f"a cell needs its symmetry: give {option('rank')} or {option('profiles')}")
    else:
        return Group(read_group(group))
    sites, whole = symmetry, symmetry.keys.get("group")
    if sites.algebra.dimension == 2:
        raise BadInput(
            "stabilizers and states are those of a chain, not of the plane", "chains-only"
        )
    typed = Group(read_group(_first(group, sites.group or 1)))
    if group is not None and typed.name != whole and typed.factors != sites.group:
        raise BadInput(f"the symmetry is for {Group(sites.group)}, not for {typed}")
    if sites.rank is not None:
        require_few_moments(len(sites.group), sites.rank)
    return symmetry


def identify(
    source: Any,
    group: GroupLike | None = None,
    rank: int | None = None,
    *,
    profiles: Iterable[str] | str | None = None,
    ranks: IntegersLike | None = None,
    symmetry: PhaseGroup[Phase] | PathLike | None = None,
    onsite: Any = None,
    finite: bool | None = None,
    cell: int | None = None,
    block: int | None = None,
    key: str | None = None,
    assume_gapped: bool = False,
    ring: bool = False,
    axes: str | None = None,
    site_order: str | None = None,
    reversal: str | Iterable[str] | Mapping[str, Any] | None = None,
) -> Identification:
    """Name the phase of a stabilizer chain or an MPS, or raise `CannotTell` with the reason.

    `source` is a file, a `Model`, stabilizers as text, a TeNPy or quimb MPS, tensors of shape
    (left, physical, right), or a state vector; `key` picks one of a file's states. In place of
    `rank`, the symmetry may be given by `profiles`, `ranks` or `symmetry`, with a `cell`, as to
    `sptdb.modulated`. `block` takes so many tensors as one site. `onsite` says how G acts: one
    unitary per factor, an .npz file with U1, U2, ..., or one of "shift", "clock", "spin",
    "spin-x", "spin-z" and "charges". `finite` says that tensors are a whole open chain. `axes`
    orders the letters "lpr" as the tensors' axes are, and `site_order` says whether a vector's
    "first" or "last" site is slowest. A label that rests on a guess at one of these is refused.
    `reversal` asks for the signs of "spin-time", "conjugation", "reflection" or
    "reflection-of-blocks", or of several; "NAME:FILE.npz" or {NAME: matrix} adds a unitary.

    >>> identify(["Z[-1] X[0] Z[1]"], "Z2").phase_id
    'Z2.r1.1'
    """
    from sptdb.detection.chain import State
    from sptdb.readers.onsite import site_dimensions
    from sptdb.readers.reversals import read_reversals
    from sptdb.readers.sources import read_source
    from sptdb.readers.text.operators import looks_like_terms

    reversals = read_reversals(reversal)
    if isinstance(source, Model):
        source = {**source.phase._sites.keys, "stabilizers": source.stabilizers}
    elif isinstance(source, str) and not os.path.exists(source) and looks_like_terms(source):
        source = [source]
    sites, beside = _given_symmetry(symmetry, cell)
    block, onsite = _first(block, beside.get("block")), _first(onsite, beside.get("onsite"))
    block = None if block is None else _block(block)
    site = sites.group if sites else read_group(_first(group, 1))
    read = read_source(
        source, finite, key, site_dimensions(onsite, site, block or 1), axes, site_order
    )
    given = {"group": group, "rank": rank, "profiles": profiles, "ranks": ranks, "cell": cell}
    if isinstance(read, State):
        if ring and not read.finite:
            raise BadInput(f"{option('ring')} is for a finite state, and this was read as infinite")
        state = replace(read, is_ring=True) if ring else read
        sought = _sought(sites, given, {})
        return _of_state(state, sought, onsite, block, assume_gapped, reversals)
    if ring or finite is not None:
        raise BadInput(
            f"{option('ring' if ring else 'finite')} is for a state, not for a stabilizer chain"
        )
    block, onsite = _first(block, read.get("block"), 1), _first(onsite, read.get("onsite"))
    return _of_stabilizers(read, _sought(sites, given, read), onsite, _block(block), reversals)


def _given_symmetry(
    symmetry: PhaseGroup[Phase] | PathLike | None, cell: int | None
) -> tuple[SiteSymmetry | None, Mapping[str, Any]]:
    """That of a classification or of a file, and the file's keys."""
    if symmetry is None or isinstance(symmetry, PhaseGroup):
        return symmetry._sites if symmetry else None, {}
    keys = symmetry_file(symmetry)
    return resolve({"cell": cell}, keys), keys


def _first(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)


def _block(block: object) -> int:
    return whole_number("the block", block, 1, MAX_BLOCK)


def _named(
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
    return {"phase": phase, "are_indices_complete": is_complete} | _sign_facts(signs, plain)


def _sign_facts(signs: Iterable[Signs], symmetry: SiteSymmetry) -> dict[str, Any]:
    return render.facts(((s.name, s.elements, s.signs) for s in signs), len(symmetry.orders))


def _of_state(
    state: State,
    sought: SiteSymmetry | Group,
    onsite: Any,
    block: int | None,
    assume_gapped: bool,
    reversals: Sequence[Reversal],
) -> Identification:
    from sptdb.detection.assumptions import Trial, spelled
    from sptdb.detection.reversals import make_a_symmetry
    from sptdb.readers.onsite import read_onsite

    if isinstance(sought, Group):
        raise BadInput(
            f"a state needs its symmetry: give {option('rank')}, or {option('profiles')}"
        )
    symmetry, size = sought.without_reversals(), block or _block(state.block or 1)
    action = read_onsite(onsite, state, symmetry.group)
    if state.doubts and not assume_gapped:
        raise CannotTell(
            f"{state.doubts[0]}: {option('assume_gapped', True)} names it as it is", "doubtful"
        )

    def named(reading: Reading) -> str:
        each = render.rows(_sign_facts(reading.reversals, symmetry), symmetry)
        phase = Phase(symmetry, StrongPhase.of(symmetry.algebra, reading.theta).label)
        return f"{phase}{','.join(f' with {name} {signs}' for name, signs in each)}"

    trial, is_told = Trial(state, symmetry, assume_gapped, reversals), block is not None
    found, weak, indices = trial.measured(action, size, is_told)
    rivals = list(trial.rivals(action, size, is_told, found.theta))
    if open_ := {
        name for choice, rival in rivals if not rival.bears_out(indices) for name in choice
    }:
        taken: Choice = {"onsite": action.guess, "block": size}
        taken.update([state.guess] if state.guess else [])
        own: Choice = {name: value for name, value in taken.items() if name in open_}
        choices = [(own, indices), *((own | c, t) for c, t in rivals if c.keys() <= open_)]
        gives = {spelled(choice): named(rival) for choice, rival in choices}
        each = "; ".join(f"{choice} gives {result}" for choice, result in gives.items())
        raise CannotTell(f"the phase depends on what was not given: {each}", "ambiguous")
    if not is_told:
        trial.require_lattice(found, indices)
    are_ours = make_a_symmetry(reversals, trial.blocks(size)[0])
    return Identification(
        **_named(sought, found.theta, indices.reversals, are_ours),
        residual=found.residual,
        asymmetry=found.asymmetry,
        measured_degeneracy=found.degeneracy,
        schmidt_values=tuple(found.schmidt_values.tolist()),
        onsite=action.meaning,
        block=size,
        bond_dimension=found.bond_dimension,
        correlation_length=found.correlation_length,
        read_at=found.read_at,
        charge_per_site=weak.charges,
        charge_generators=weak.generators,
        no_charge_reason=weak.reason,
        whole_degeneracy=found.whole_degeneracy,
        is_length_bound=found.is_length_bound,
        central_charge=found.central_charge,
    )


def _of_stabilizers(
    keys: Mapping[str, Any],
    sought: SiteSymmetry | Group,
    onsite: Any,
    block: int,
    reversals: Sequence[Reversal],
) -> Identification:
    from sptdb.detection.chain import Site
    from sptdb.detection.reversals import make_a_symmetry
    from sptdb.detection.stabilizer_signs import signs
    from sptdb.readers.terms import read_chain

    if isinstance(sought, Group):
        chain = read_chain(keys, sought.factors, block=block, onsite=onsite)
        rank, bound = chain.highest_rank()
        sought = resolve({"group": sought, "rank": rank})
    else:
        bound = None
        chain = read_chain(keys, sought.group, cell=sought.cell, block=block, onsite=onsite)
    theta = chain.theta(symmetry := sought.without_reversals())
    found = signs(chain, symmetry, reversals) if reversals else []
    are_ours = make_a_symmetry(reversals, list(map(Site, chain.tensors)))
    return Identification(**_named(sought, theta, found, are_ours), highest_rank=bound)
