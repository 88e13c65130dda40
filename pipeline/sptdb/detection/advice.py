"""Why a state is refused, in words, and what to try."""

from collections.abc import Callable, Iterable, Sequence

from sptdb.detection import guesses, onsite
from sptdb.detection.chain import State
from sptdb.detection.gap import MOST_TRUNCATION, Entanglement
from sptdb.detection.guesses import Choice
from sptdb.detection.onsite import SiteAction
from sptdb.detection.series import Growth
from sptdb.detection.trial import Reading, Trial
from sptdb.errors import BadInput, CannotTell, SptdbError, option

_FULL = 0.75  # of the largest bond dimension allowed: keeping multiplets whole gives up less


def _spelled(choice: Choice) -> str:
    return " and ".join(option(*each) for each in choice.items())


def _assumed(action: SiteAction, block: int) -> str:
    tensors = f"{block} tensors" if block > 1 else "one tensor"
    return f"(assumed: {action.meaning}, with {tensors} to a site)"


def _either() -> str:
    return f"; for another action or site, give {option('onsite')} or {option('block')}"


def _symmetric_with(others: Iterable[tuple[Choice, Reading]]) -> str:
    return next((f"; the state is symmetric with {_spelled(each)}" for each, _ in others), "")


def unfit(error: SptdbError, trial: Trial, action: SiteAction, block: int) -> SptdbError:
    """For an action that does not fit the sites."""
    cause, code = f"{error} {_assumed(action, block)}", error.code
    merged = onsite.merged_spins(trial.state.sites)
    if code == "lsm" and merged and merged in action.meaning:
        cause = f"{merged}: if they are several spins, split the site or give its U1, U2"
        code = "ambiguous"
    others = guesses.others(trial, action, block, True, guesses.small_blocks(trial))
    cause += _symmetric_with(others) or _either()
    return type(error)(cause, "onsite" if code == BadInput.code else code)


def unmeasured(
    error: CannotTell, trial: Trial, action: SiteAction, block: int, is_told: bool
) -> CannotTell:
    """For a state that gave no phase. `is_told` is whether the user gave the block."""
    advice = ""
    if error.code in ("asymmetric", "mixed-phases"):
        # Any state has some symmetry. One that protects it is likely the one meant.
        others = guesses.unstated(trial, action, block, is_told)
        advice = _symmetric_with(each for each in others if not each[1].is_trivial)
        if not advice and action.guess:
            advice = _either()
    elif error.code == "translation":
        advice = f"; if it repeats every N sites, give {option('cell')} or {option('block')}"
    return CannotTell(f"{error} {_assumed(action, block)}{advice}", error.code, error.evidence)


def require_agreement(
    taken: Choice,
    found: Reading,
    rivals: Sequence[tuple[Choice, Reading]],
    named: Callable[[Reading], str],
) -> None:
    """Refuse a reading that another value of some option would not bear out."""
    if open_ := {name for choice, rival in rivals if not rival.bears_out(found) for name in choice}:
        own: Choice = {name: value for name, value in taken.items() if name in open_}
        choices = [(own, found), *((own | c, t) for c, t in rivals if c.keys() <= open_)]
        gives = {_spelled(choice): named(rival) for choice, rival in choices}
        each = "; ".join(f"{choice} gives {result}" for choice, result in gives.items())
        raise CannotTell(f"the phase depends on what was not given: {each}", "ambiguous")


def no_lattice(fold: int) -> CannotTell:
    return CannotTell(
        f"θ is trivial over a wholly {fold}-fold degenerate spectrum, "
        "and the state does not say its lattice: a folded ring has no label, a ladder of "
        f"two legs needs {option('block', 2)}, and a chain {option('block', 1)}",
        "ambiguous",
    )


def no_basis(fold: int) -> CannotTell:
    return CannotTell(
        f"spin-time gives +1 over a wholly {fold}-fold degenerate spectrum, and the state does not "
        "say that its basis is that of S^z: in the basis x, y, z of a spin 1, as for the three "
        f"Pauli matrices, time reversal is {option('reversal', 'conjugation')}; if the basis is "
        f"that of S^z, say so with {option('onsite', 'spin')}, or with the identity as the "
        "unitary of spin-time",
        "ambiguous",
    )


def _anyway(what: str = "the tensors as they are") -> str:
    return f"; {option('assume_gapped', True)} gives the label of {what}"


def too_short(shown: Entanglement, is_ring: bool, has_label: bool = False) -> CannotTell:
    """For a finite chain whose entropy depends on the distance to its ends."""
    cause = "is gapless, or too short to show its gap"
    if shown.is_nearly_product:
        cause = "is nearly a product state, but too short to show a gap"
    periodic = "" if is_ring else f"; a ring needs {option('ring', True)}"
    return CannotTell(
        f"the chain {cause}: its entropy changes by {shown.unevenness:.2g} across the middle half, "
        f"and its correlation length is {_length(shown)}; in a longer chain with a gap, the "
        f"entropy levels off{periodic}{_anyway() if has_label else ''}",
        "too-short" if shown.is_nearly_product else "gapless",
    )


def _length(shown: Entanglement) -> str:
    return f"{'at least ' if shown.is_length_bound else ''}{shown.length:.3g} tensors"


def truncated(shown: Entanglement, state: State) -> CannotTell:
    bond, most = shown.bond_dimension, state.largest_bond
    grow = "with twice the bond dimension (if a cutoff such as svd_min stopped it, lower that)"
    if most is not None and bond < _FULL * most:
        grow = f"with a lower svd_min or trunc_cut, which stopped it short of chi_max = {most}"
    elif most is not None:
        grow = f"with chi_max = {2 * most}"
    return CannotTell(
        f"the state may be gapless: its correlation length, {_length(shown)}, is long for what the "
        f"bond dimension {bond} leaves out ({shown.truncation:.3g}, where {MOST_TRUNCATION} shows "
        f"a gap); run it again {grow}, and sweep both states with {option('series', 'chi')}, for "
        f"names such as chi{bond} and chi{2 * bond}{_anyway()}",
        "gapless",
    )


def copies_mix(leak: float) -> CannotTell:
    return CannotTell(
        f"the tensors hold copies of one state that mix by {leak:.1g} per tensor, which can change "
        "the phase: truncation does that, so try another bond dimension or starting "
        f"state{_anyway('one copy')}",
        "copies-mix",
    )


def rising(last: Growth) -> CannotTell:
    smaller, larger = last.smaller.bond_dimension, last.larger.bond_dimension
    cause = f"the bond dimension {larger} still leaves out much ({last.larger.truncation:.2g})"
    if last.is_rising:
        cause = (
            f"its entropy changes by {last.gain:.2g} from the bond dimension {smaller} to "
            f"{larger}, where up to {last.allowed:.2g} shows a gap"
        )
    return CannotTell(
        f"the point may be gapless: {cause}; add a larger bond dimension to the series", "gapless"
    )


def outgrown(failure: SptdbError) -> CannotTell:
    return CannotTell(
        f"the state of this series with the bond dimension {failure.evidence['bond_dimension']} is "
        f"refused as {failure.code}, so a smaller one cannot name the point: see its row",
        "series-disagrees",
    )


def disagreeing(phases: Iterable[tuple[int | None, object]]) -> CannotTell:
    each = " and ".join(f"{phase} at the bond dimension {bond}" for bond, phase in phases)
    return CannotTell(
        f"the states of this series differ in θ or in a sign, with {each}: add a larger bond "
        "dimension, and leave out those that are too small",
        "series-disagrees",
    )
