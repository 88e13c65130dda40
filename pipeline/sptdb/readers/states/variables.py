"""Which of the named arrays in a file or a dict make up the state."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from typing import Any

import numpy as np

from sptdb.chains.cliffords import NAMES
from sptdb.detection.chain import State
from sptdb.errors import BadInput, option, quoted
from sptdb.limits import MIN_FINITE_SITES
from sptdb.readers.states import arrays, hdf5, vectors
from sptdb.readers.states.sizes import Variable, require_small
from sptdb.readers.states.told import Told
from sptdb.steps import counted

_USUAL = ("A", "arr", "MPS")  # ours, that of numpy.savez(file, *tensors), and SeeMPS's
_MOST_LISTED = 8

Build = Callable[[Sequence[Any], Sequence[str], Told], State]


def listed(names: Iterable[str]) -> str:
    shown = [quoted(name) for name in names]
    more = len(shown) - _MOST_LISTED
    return ", ".join(shown[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def several_states(where: object, names: Collection[str]) -> BadInput:
    return BadInput(
        f"{where} holds {len(names)} states, {listed(names)}: choose one with {option('key')}",
        "ambiguous",
    )


def _stem(name: str) -> str:
    stem = re.sub(r"_?[0-9]*$", "", name)
    return "A" if stem == "a" else stem


def _is_usual(stem: str) -> bool:
    return stem.rpartition("/")[2] in _USUAL


def _plain(values: Sequence[Any], names: Sequence[str], told: Told) -> State:
    if len(values) == 1:
        return arrays.from_array(values[0], names[0], told)
    return arrays.from_tensors(values, told, names)


def _in_either_order(build: Callable[[Told], State], told: Told, unitaries: list[Any]) -> State:
    """Julia, MATLAB and Fortran write HDF5 with the axes in reverse, and the file does not say."""
    state = build(told)
    if not (state.others or told.axes or told.site_order):
        if state.guess is None:  # a vector with an axis for each site
            last = replace(build(replace(told, site_order="last")), guess=("site_order", "last"))
            state = replace(state, guess=("site_order", "first"), others=[last])
        elif state.guess == ("axes", "lpr"):
            with suppress(BadInput):  # the bonds may join one way only
                state = replace(state, others=[build(replace(told, axes="rpl"))])

    def acted_on(reading: State) -> State:
        name, order = reading.guess or ("", "")
        is_transposed = name == "axes" and order.index("r") < order.index("l")
        return replace(reading, unitaries=[u.T if is_transposed else u for u in unitaries])

    return replace(acted_on(state), others=list(map(acted_on, state.others)))


@dataclass(frozen=True, slots=True)
class Variables:
    """Named arrays, of which only those that the state needs are loaded."""

    where: str
    named: Mapping[str, Variable]
    build: Build = _plain  # the state, from the chosen values and their names
    prefers_ours: bool = True  # whether A0, A1, ... are the state whatever vectors are beside them
    may_be_transposed: bool = False  # whether the writer may have reversed every array's axes

    def state(self, told: Told, key: str | None) -> State:
        names = self._members(self._default(self.states()) if key is None else key)
        matrices = [name for name, v in self.named.items() if v.shape not in ((), (1, 1))]
        extras = arrays.numbered(matrices, "U", 1)  # a lone number U is an interaction
        flags = [name for name in self.named if name.lower() == "finite" and told.finite is None]
        reversals = [name for name in NAMES.values() if name in self.named]
        reversals = [name for name in reversals if len(self.named[name].shape) == 2]
        values = self.loaded([*names, *extras, *flags, *reversals])
        if flags:
            told = replace(told, finite=_flag(values[flags[0]]))
        build = partial(self.build, [values[name] for name in names], names)
        unitaries = arrays.unitaries_in({name: values[name] for name in extras})
        if self.may_be_transposed:
            return _in_either_order(build, told, unitaries)
        stored = {name: values[name] for name in reversals}
        return replace(build(told), unitaries=unitaries, reversals=stored)

    def states(self) -> list[str]:
        """The keys that a user could mean. Beside our own A0, A1, ... a long vector is a record."""
        found = self._candidates()
        if "A" in found and self.prefers_ours:
            return [name for name in found if name == "A" or not self._stands_alone(name)]
        return found

    def _candidates(self) -> list[str]:
        """What could be a state: numbered tensors by their stem, and other arrays by name."""
        families: dict[str, list[str]] = {}
        for name in self.named:
            families.setdefault(_stem(name), []).append(name)
        found = []
        for stem, names in families.items():
            members = [self.named[name] for name in names]
            whole = [name for name in names if self._is_whole(self.named[name])]
            has_tensors = any(len(member.shape) == 3 for member in members)
            if len(whole) < len(names) and (has_tensors or _is_usual(stem)):
                found.append(stem if len(names) > 1 or _is_usual(stem) else names[0])
            else:
                found += whole
        return found

    def _is_whole(self, variable: Variable) -> bool:
        """Whether it is a state on its own. Short vectors are energies or Schmidt values."""
        if variable.cells is not None:
            return True
        is_long = prod(variable.shape) >= 2**MIN_FINITE_SITES
        return is_long and vectors.is_vector(variable.shape) and not variable.fault

    def _default(self, found: list[str]) -> str:
        if len(found) > 1:
            raise several_states(self.where, found)
        # A tensor by another name may be only a part of a state, such as Γ without λ.
        if found and (_is_usual(found[0]) or self._stands_alone(found[0])):
            return found[0]
        if not self.named:
            raise BadInput(f"{self.where} has no tensors: name them A0, A1, ...")
        if len(self.named) == 1 and not found and next(iter(self.named.values())).shape:
            return next(iter(self.named))  # reading it says what is wrong with it
        raise BadInput(
            f"{self.where} has no tensors named A0, A1, ...: rename them, or choose among "
            f"{listed(found or self.named)} with {option('key')}"
        )

    def _stands_alone(self, name: str) -> bool:
        return name in self.named and self._is_whole(self.named[name])

    def _members(self, key: str) -> list[str]:
        if key in self.named and (_stem(key) != key or self._stands_alone(key)):
            return [key]
        # Only our own stem is matched in either case: b may well be a field, and B the tensors.
        family = [name for name in self.named if _stem(name) == _stem(key)]
        if _stem(key) == key.rstrip("_") and (names := arrays.numbered(family, _stem(key), 0)):
            return names
        held = listed(self._candidates() or self.named)
        raise BadInput(f"{self.where} has no {quoted(key)}: it holds {held}")

    def loaded(self, names: Sequence[str]) -> dict[str, Any]:
        wanted = {name: self.named[name] for name in names}
        for name, variable in wanted.items():
            if variable.fault:
                raise BadInput(f"cannot read {name} from {self.where}: {variable.fault}")
            if variable.cells is None and vectors.is_vector(variable.shape):
                vectors.require_short(variable.shape)
        require_small(self.where, (shape for v in wanted.values() for shape in v.shapes()))
        return {name: variable.load() for name, variable in counted("arrays read", wanted.items())}


def _flag(value: Any) -> bool:
    flag = np.asarray(value)
    if flag.size != 1 or flag.item() not in (0, 1):
        raise BadInput(f"finite must be True or False, not {quoted(value)}")
    return bool(flag.item())


def in_hdf5(file: Any) -> Variables:
    """Bare arrays at any depth. MPS[0] and MPS/0 are both MPS_0."""
    nodes = list(hdf5.datasets(file))
    names = (node.name.removeprefix(file.name).lstrip("/") for node in nodes)
    named = {
        re.sub(r"[\[/]([0-9]+)\]?$", r"_\1", name): Variable(
            node.shape or (), partial(hdf5.values, node)
        )
        for name, node in zip(names, nodes, strict=True)
    }
    if any(hdf5.attribute(node.parent, "type") == "MPS" for node in nodes):  # as SeeMPS marks it
        return Variables(file.file.filename, {"finite": Variable((), lambda: True)} | named)
    return Variables(file.file.filename, named, may_be_transposed=True)


def in_mapping(given: Mapping[Any, Any]) -> Variables:
    """A dict with the keys of an .npz file."""

    def variable(key: Any) -> Variable:
        try:
            shape = np.shape(given[key])
        except (ValueError, TypeError, RuntimeError):  # said better if it is ever needed
            shape = (0,)
        return Variable(shape, lambda: given[key])

    return Variables("the dict", {str(key): variable(key) for key in given})
