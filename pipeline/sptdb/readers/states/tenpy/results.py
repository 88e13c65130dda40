"""The states among whatever was saved, and which of a simulation's is its result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from numbers import Integral, Real
from typing import Any

from sptdb.readers.states.tenpy.saved import Instance, identity, members

# Long lists of numbers, and settings, in which a state would be an input.
_RECORDS = ("simulation_parameters", "measurements", "sweep_stats", "update_stats")


@dataclass(slots=True)
class Found:
    path: str
    psi: Any
    beside: list[Mapping[str, Any]] = field(default_factory=list)  # the dicts around it
    is_spare: bool = False  # a simulation has its result elsewhere
    refusal: str = ""
    doubts: tuple[str, ...] = ()


def is_state(value: Any) -> bool:
    if isinstance(value, Instance):
        return any(key in value.node for key in ("tensors_AR", "canonical_form", "GS_uMPS"))
    return hasattr(value, "get_B") or hasattr(value, "uMPS_GS")


def is_uniform(psi: Any) -> bool:
    return hasattr(psi, "_AR")


def find_states(root: Any) -> list[Found]:
    """Each state once, however many names it has."""
    states: dict[Any, Found] = {}
    seen, simulations = set(), []

    def visit(path: str, value: Any, around: list[Mapping[str, Any]]) -> None:
        if is_state(value):
            states.setdefault(identity(value), Found(path or "/", value)).beside += around
        elif identity(value) not in seen:
            seen.add(identity(value))
            is_results = isinstance(value, Mapping) and "simulation_parameters" in value
            if is_results:
                simulations.append(value)
            if isinstance(value, Mapping):
                around = [value, *around]
            for name, member in members(value):
                if not (is_results and name in _RECORDS):
                    visit(f"{path}/{name}", member, around)

    visit("", root, [])
    for results in simulations:
        _judge(results, states)
    return list(states.values())


def choices(root: Any) -> list[Found]:
    return [each for each in find_states(root) if not each.is_spare]


def _setting(beside: Sequence[Mapping[str, Any]], *paths: str) -> Any:
    """The first of these that the dicts around a state hold, the nearest first."""
    for around, path in product(beside, paths):
        value: Any = around
        for name in path.split("/"):
            value = value.get(name) if isinstance(value, Mapping) else getattr(value, name, None)
        if value is not None:
            return value
    return None


def largest_bond(beside: Sequence[Mapping[str, Any]]) -> int | None:
    most = _setting(beside, "simulation_parameters/algorithm_params/trunc_params/chi_max")
    return int(most) if isinstance(most, Integral) else None


def parameters(found: Found) -> dict[str, float | str]:
    """Those of its model that are one number or one word."""
    places = ("simulation_parameters/model_params", "model_params", "parameters", "model/options")
    given = _setting(found.beside, *places)
    given = getattr(given, "options", given)  # a Config would count each as used
    values = {str(key): given[key] for key in given} if isinstance(given, Mapping) else {}
    return {
        key: float(value) if isinstance(value, Real) else value
        for key, value in values.items()
        if isinstance(value, Real | str)
    }


def _judge(results: Mapping[str, Any], states: Mapping[Any, Found]) -> None:
    """Mark what a simulation's results say about the states in them."""
    holders = (results, results.get("resume_data") or {})
    psi, resumed = (states.get(identity(holder.get("psi"))) for holder in holders)
    own = [each for each in states.values() if any(results is d for d in each.beside)]
    parameters = results["simulation_parameters"]
    is_vumps = "VUMPS" in str(parameters.get("algorithm_class"))
    result = psi or resumed
    if psi and not is_uniform(psi.psi) and (is_vumps or (resumed and is_uniform(resumed.psi))):
        result = resumed or psi
        psi.refusal = "psi is the state that VUMPS started from: " + (
            "its result is resume_data/psi"
            if resumed
            else "run it with save_resume_data=True to keep its result"
        )
    for each in (psi, resumed):
        if each and each is not result:
            each.is_spare = True
    if "excitation_energies" in results:
        for each in own:
            each.is_spare = each is not (result or own[0])
            each.refusal = "this simulation looked for excitations: give the ground state's own"
    if result and not results.get("finished_run", True):
        result.doubts += ("the simulation had not finished, so the state may not have converged",)
    if result and "final_time" in parameters:
        result.doubts += ("the state was evolved in time, so it need not be a ground state",)
