"""What a sweep says of each state: its row, alone or as one of a series."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from sptdb.api.identified import Identification
from sptdb.api.realisation import phase
from sptdb.api.states import NoGapShown
from sptdb.detection import advice
from sptdb.detection.series import Run, growth
from sptdb.errors import BadInput, CannotTell, SptdbError, option, quoted

Row = dict[str, Any]
_TO_JOIN = ("commutator", "by_rank", "schmidt_values", "squares")
_OF_THE_WHOLE = ("phase_id", "profiles", "label", "predicted_degeneracy")


@dataclass(slots=True)
class Outcome:
    """A phase, a refusal, or both if the phase only lacks evidence of a gap."""

    found: Identification | None = None
    refusal: SptdbError | None = None
    parameters: Row = field(default_factory=dict)  # of the model
    entropy_gain: float | None = None

    def cells(self) -> Row:
        row: Row = {"entropy_gain": self.entropy_gain}
        if self.found:
            row |= {"id_if_gapped": self.found.phase_id} | self.found._measurements()
        if self.refusal:
            return row | refusal(self.refusal)
        return row | (named_cells(self.found) if self.found else {})


def refusal(error: SptdbError) -> Row:
    return {"phase_id": None, "reason": error.code, "message": str(error)} | error.evidence


def named_cells(found: Identification) -> Row:
    """The database has the phase's own properties, so they are left to a join."""
    left_out = {*found.phase.to_dict(), *_TO_JOIN}
    evidence = {key: value for key, value in found.to_dict().items() if key not in left_out}
    evidence["reversals"] = {  # each index is a number in a column of its own, too
        name: own | {f"sign_{n}": sign for n, sign in enumerate(own["signs"], 1)}
        for name, own in found.reversals.items()
    }
    whole = named_cells(found.full) | {"profiles": list(found.full.profiles)} if found.full else {}
    evidence["full"] = {name: whole.get(name) for name in _OF_THE_WHOLE}
    if found.broken_monopole:  # the row is of another symmetry than its neighbours
        evidence["message"] = found.broken_monopole
    # An ID has its own factors of G, which need not be those typed.
    label = phase(own_id).label if (own_id := found.phase.phase_id) else found.label
    row = {"phase_id": found.phase_id, "theta_id": found.theta_id, "label": list(label)}
    return row | dict(_flat(evidence))


def _flat(fields: Row, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in fields.items():
        name = prefix + key.replace("-", "_")
        yield from _flat(value, f"{name}_") if isinstance(value, dict) else [(name, value)]


def varying(outcomes: Sequence[Outcome], taken: Iterable[str]) -> dict[str, list[Any]]:
    """A column for each parameter that is not the same in all the models that were saved."""
    saved = [each.parameters for each in outcomes if each.parameters]
    used, columns = {name.lower() for name in taken}, {}
    for key in dict.fromkeys(key for own in saved for key in own):
        if len({repr(own.get(key)) for own in saved}) > 1:
            values = [each.parameters.get(key) for each in outcomes]
            if any(isinstance(value, str) for value in values):
                values = [value if value is None else str(value) for value in values]
            name = key
            while name.lower() in used:  # SQL reads names in either case
                name = f"model_{name}"
            used.add(name.lower())
            columns[name] = values
    return columns


def point_of(name: object, word: str) -> str | None:
    """The name without the number after the word, which a folder's name may repeat.

    >>> point_of("chi16/h0.8_chi16.h5", "chi"), point_of("D1_D=16", "D"), point_of("h0.8", "chi")
    ('chi*/h0.8_chi*.h5', 'D1_D=*', None)
    """
    marked = rf"((?<![^\W\d_]){re.escape(word)}[-_= ]?)([0-9]+(?:[eE]-[0-9]+)?)(?!\.?[0-9])"
    if not (matches := re.findall(marked, str(name))):
        return None
    last = matches[-1][1]
    return re.sub(marked, lambda own: own[1] + ("*" if own[2] == last else own[2]), str(name))


def require_series(names: Iterable[object], word: object) -> None:
    if not isinstance(word, str) or not word or not any(point_of(name, word) for name in names):
        raise BadInput(
            f"no state's name has a whole number after {quoted(word)}: "
            f"for h0.8_chi16 and h0.8_chi32, give {option('series', 'chi')}"
        )


def judge_series(named: Sequence[tuple[Any, Outcome]], word: str, assume_gapped: bool) -> None:
    points: dict[str, list[Outcome]] = {}
    for name, outcome in named:
        if point := point_of(name, word):
            points.setdefault(point, []).append(outcome)
    for series in points.values():
        _judge(series, assume_gapped)


def _is_open(outcome: Outcome) -> bool:
    """Whether it has a phase, which nothing but its bond dimension speaks against."""
    refused = outcome.refusal
    return refused is None or (isinstance(refused, NoGapShown) and refused.needs_series)


def _run(found: Identification) -> Run:
    return Run(found.bond_dimension or 1, found.mean_entropy or 0.0, found.truncation or 0.0)


def _judge(series: Sequence[Outcome], assume_gapped: bool) -> None:
    """The largest bond dimension speaks for the point, and so for every state of it."""
    states = [(each, each.found) for each in series if each.found and each.found.bond_dimension]
    runs = [_run(found) for _, found in states]
    for (outcome, _), run in zip(states, runs, strict=True):
        outcome.entropy_gain = own.gain if (own := growth(run, runs)) else None
    if not (runs := [_run(found) for each, found in states if _is_open(each)]):
        return
    last = growth(largest := max(runs), runs)
    failures = (each.refusal for each in series if each.refusal and not _is_open(each))
    # An unreadable file or an unfinished run says nothing of the point.
    larger = (
        error
        for error in failures
        if error.code != "doubtful"
        and error.evidence.get("bond_dimension", 0) > largest.bond_dimension
    )
    phases = {(found.phase, repr(found.reversals)): found for _, found in states}
    verdict: CannotTell | None = None
    if last and not (last.has_stopped or assume_gapped):
        verdict = advice.rising(last)
    elif failure := next(larger, None):
        verdict = advice.outgrown(failure)
    elif len(phases) > 1:
        verdict = advice.disagreeing((f.bond_dimension, f.phase) for f in phases.values())
    elif last is None:  # the bond dimension did not grow, so each stands alone
        return
    for outcome, _ in states:
        if _is_open(outcome):
            outcome.refusal = verdict
