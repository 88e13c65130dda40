"""The phase of a state, and the evidence that even a refusal keeps."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from sptdb.api.identified import Identification, phase_fields, sign_facts
from sptdb.api.phases import Phase
from sptdb.chains.sites import SiteSymmetry
from sptdb.detection import advice, gap, guesses, onsite
from sptdb.detection.chain import State
from sptdb.detection.reversals import Reversal, make_a_symmetry
from sptdb.detection.rounding import Measurement
from sptdb.detection.trial import Reading, Trial
from sptdb.detection.weak import WeakIndex
from sptdb.errors import CannotTell, SptdbError, option
from sptdb.readers.onsite import plain_name, read_onsite
from sptdb.render import reversals as render
from sptdb.theory.phases import StrongPhase

_COSTLY_BOND = 100  # past this, projecting the ends of a critical chain is not worth a label


class NoGapShown(CannotTell):
    """For a state that has a phase if it has a gap."""

    found: Identification
    needs_series: bool  # whether a second bond dimension can settle it


class Inquiry:
    """One state, under the options that the user gave."""

    def __init__(
        self,
        state: State,
        sought: SiteSymmetry,
        given_onsite: Any,
        block: int,
        is_told: bool,
        reversals: Sequence[Reversal],
    ) -> None:
        """`is_told` is whether the user gave the block."""
        self.state, self.sought, self.block, self.is_told = state, sought, block, is_told
        self.action = read_onsite(given_onsite, state, sought.group)
        self.trial = Trial(state, sought.without_reversals(), reversals)
        self.says_spin = isinstance(given_onsite, str) and plain_name(given_onsite)[:4] == "spin"

    @cached_property
    def shown(self) -> gap.Entanglement:
        return gap.entanglement(self.trial.canonical, self.state.finite, self.state.is_ring)

    def identification(self, assume_gapped: bool, as_saved: bool) -> Identification:
        try:
            if self.state.doubts and not as_saved:
                with suppress(CannotTell):
                    _ = self.shown  # for the refusal's evidence
                anyway = f"{option('as_saved', True)} names it as it is"
                raise CannotTell(f"{self.state.doubts[0]}: {anyway}", "doubtful")
            found = self._identified(assume_gapped)
        except CannotTell as error:
            error.evidence = self._evidence(error)
            raise
        if not assume_gapped:
            self._require_gap(found)
        return found

    def _require_gap(self, found: Identification) -> None:
        shown, leak = self.shown, self.trial.canonical.leak
        if shown.is_too_short:
            cause = advice.too_short(shown, self.state.is_ring, has_label=True)
        elif leak:
            cause = advice.copies_mix(leak)
        elif shown.truncation > gap.MOST_TRUNCATION:
            cause = advice.truncated(shown, self.state)
        else:
            return
        evidence = {"id_if_gapped": found.phase_id} | found._measurements()
        refusal = NoGapShown(str(cause), cause.code, evidence)
        refusal.found, refusal.needs_series = found, not (shown.is_too_short or leak)
        raise refusal

    def _evidence(self, error: CannotTell) -> dict[str, Any]:
        """What is known without a phase."""
        facts: dict[str, Any] = {"onsite": self.action.meaning, "block": self.block}
        facts |= {"bond_dimension": max(map(len, self.state.tensors))} | error.evidence
        if "canonical" in vars(self.trial):  # it is too slow to make for a refusal that came first
            state, shown = self.trial.canonical, self.shown
            blocks = -(-len(state.tensors) // self.block)
            cut = blocks // 2 * self.block if self.state.finite else 0
            facts |= gap.facts_of(state.values(cut))
            facts |= {"bond_dimension": shown.bond_dimension, "correlation_length": shown.length}
            facts |= {"is_length_bound": shown.is_length_bound}
            facts |= self._of_whole()
        if "correlation_length" in facts:
            facts["correlation_length"] /= self.block
        return facts

    def _of_whole(self) -> dict[str, Any]:
        names = ("mean_entropy", "truncation", "central_charge")
        return {name: getattr(self.shown, name) for name in names}

    def _seems_critical(self) -> bool:
        """Which would explain why a chain cannot be read, or seems asymmetric."""
        if not (self.state.finite and self.shown.is_too_short):
            return False
        return abs(self.shown.central_charge or 0) > gap.CENTRAL_CHARGE

    def _measured(self, assume_gapped: bool) -> tuple[Measurement, WeakIndex, Reading]:
        trial, action, block = self.trial, self.action, self.block
        try:
            acting = trial.acting(action, block, self.is_told)
        except SptdbError as error:
            raise advice.unfit(error, trial, action, block) from error
        is_critical = not assume_gapped and self._seems_critical()
        if is_critical and self.shown.bond_dimension > _COSTLY_BOND:
            raise advice.too_short(self.shown, self.state.is_ring)
        try:
            state = trial.blocked(block)
            found = trial.measured(state, acting)
        except CannotTell as error:
            if is_critical:
                raise advice.too_short(self.shown, self.state.is_ring) from error
            raise advice.unmeasured(error, trial, action, block, self.is_told) from error
        index = trial.weak_index(state, acting, found)
        return found, index, acting.indices(found)

    def _named(self, reading: Reading) -> str:
        symmetry = self.trial.symmetry
        each = render.rows(sign_facts(reading.reversals, symmetry), symmetry)
        phase = Phase(symmetry, StrongPhase.of(symmetry.algebra, reading.theta).label)
        return f"{phase}{','.join(f' with {name} {signs}' for name, signs in each)}"

    def _identified(self, assume_gapped: bool) -> Identification:
        """But for the test of the gap."""
        found, weak, reading = self._measured(assume_gapped)
        state, trial, block = self.state, self.trial, self.block
        taken: guesses.Choice = {"onsite": self.action.guess, "block": block}
        taken.update([state.guess] if state.guess else [])
        rivals = list(guesses.rivals(trial, self.action, block, self.is_told, found.theta))
        advice.require_agreement(taken, reading, rivals, self._named)
        are_ours = make_a_symmetry(trial.reversals, trial.blocks(block)[0])
        cut: dict[str, Any] = gap.facts_of(found.schmidt_values)
        named = Identification(
            **phase_fields(self.sought, found.theta, reading.reversals, are_ours),
            **cut,
            residual=found.residual,
            asymmetry=found.asymmetry,
            schmidt_values=tuple(found.schmidt_values.tolist()),
            onsite=self.action.meaning,
            block=block,
            bond_dimension=found.bond_dimension,
            correlation_length=found.correlation_length,
            read_at=found.read_at,
            charge_per_site=weak.charges,
            charge_generators=weak.generators,
            no_charge_reason=weak.reason,
            is_length_bound=found.is_length_bound,
            **self._of_whole(),
            spin_basis=self._spin_basis(),
        )
        fold = cut["whole_degeneracy"]
        # A cut through two legs, or through a folded ring, adds two θ's that may cancel.
        is_alone = state.program == "TeNPy" and not state.block and not self.is_told
        if is_alone and reading.is_trivial and fold > 1:
            raise advice.no_lattice(fold)
        # Kramers pairs that nothing explains are those of a time reversal in another basis.
        is_unexplained = fold % (2 * named.phase.edge_degeneracy) == 0
        if is_unexplained and self._guesses_basis() and named.reversals["spin-time"]["sign"] > 0:
            raise advice.no_basis(fold)
        return named

    def _guesses_basis(self) -> bool:
        """A spin 1/2 has the same time reversal in every basis."""
        is_plain = any(r.name == "spin-time" and r.unitary is None for r in self.trial.reversals)
        sites = onsite.leaves(self.state.sites)
        is_unsaid = any(site.dimension > 2 and not site.is_spin for site in sites)
        return is_plain and is_unsaid and not self.says_spin

    def _spin_basis(self) -> str | None:
        if not any(each.name == "spin-time" for each in self.trial.reversals):
            return None
        if all(site.is_spin for site in onsite.leaves(self.state.sites)):
            return f"that of S^z, as {self.state.program} says"
        return "assumed to be that of S^z, in order, with one spin to a tensor"
