"""Many states at once, with a row for each."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext, suppress
from copy import copy
from functools import partial
from glob import glob
from inspect import signature
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sptdb.api.groups import Group
from sptdb.api.identification import _block, _given_symmetry, _sought, identify
from sptdb.api.models import Model
from sptdb.api.outputs import replacing, spare_inputs
from sptdb.api.rows import Outcome, Row, judge_series, require_series, varying
from sptdb.api.states import NoGapShown
from sptdb.errors import BadInput, SptdbError, on_command_line, option, quoted, visible
from sptdb.files import PathLike
from sptdb.limits import MAX_STORED_INTEGER
from sptdb.readers.kinds import is_note
from sptdb.readers.onsite import site_dimensions
from sptdb.readers.reversals import named as reversals_named
from sptdb.readers.reversals import read_reversals
from sptdb.readers.sources import keys_in, open_file_name, parameters_in
from sptdb.readers.states.told import Told
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.render import sweeps
from sptdb.steps import counted
from sptdb.workers import can_be_sent, runner

if TYPE_CHECKING:
    import pandas as pd

Answer = Outcome | list[str]  # a source of several states gives their keys
Task = Callable[[], Answer]


def sweep(
    sources: Any, group: GroupLike | None = None, rank: int | None = None, **options: Any
) -> pd.DataFrame:
    """Identify many states: a row for each, with its phase or the `reason` that it has none.

    `sources` is a file, a pattern or a folder, or a list or a dict of those or of states. The
    options are those of `identify`, and `series`, `jobs`, `output` and `force` as on the command
    line: `series="chi"` judges h0.8_chi16 and h0.8_chi32 together, as names of files or as keys.
    """
    return sweeps.as_frame(rows_of(sources, group=group, rank=rank, **options))


def rows_of(
    sources: Any,
    output: PathLike | None = None,
    force: bool = False,
    jobs: int | None = None,
    series: str | None = None,
    **options: Any,
) -> sweeps.Sweep:
    named = _named(sources)
    options = {key: list(v) if isinstance(v, Iterator) else v for key, v in options.items()}
    unitaries = (unitary for _, unitary in reversals_named(options.get("reversal")))
    inputs = [*(source for _, source in named), *options.values(), *unitaries]
    if output is not None and not force:
        spare_inputs(output, [i for i in inputs if _is_path(i) and os.path.exists(i)])
    elif output is not None:  # an earlier table in the folder is no state
        target = os.path.realpath(os.path.expanduser(output))
        named = [(n, s) for n, s in named if not _is_path(s) or os.path.realpath(s) != target]
    if not any(not _is_path(source) or os.path.exists(source) for _, source in named):
        missing = f": there is no {quoted(named[0][1])}" if named else ""
        raise BadInput(f"found no file or state to read{missing}")
    generators = _check(options, [source for _, source in named])
    if series is not None:
        require_series(_names_and_keys(named), series)

    def table() -> sweeps.Sweep:
        outcomes = _outcomes(named, options, jobs)
        if series is not None:
            judge_series(outcomes, series, bool(options.get("assume_gapped")))
        reversals = [name for name, _ in reversals_named(options.get("reversal"))]
        return _table(outcomes, sweeps.reversal_columns(reversals, generators))

    if output is None:
        return table()
    write = sweeps.writer(output)
    with replacing(output, force) as scratch:  # which refuses before the work is done
        write(made := table(), scratch)
    return made


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def _natural(name: str) -> list[Any]:
    parts = re.split(r"((?:(?<=[=_])-)?[0-9]+(?:\.[0-9]+)?(?:e[-+][0-9]+)?)", name)
    return [float(part) if place % 2 else part for place, part in enumerate(parts)]


def files_in(given: PathLike) -> list[str]:
    """What a pattern matches, or a folder holds. Any other name stands for itself."""
    name = os.path.expanduser(given)
    if os.path.isdir(name):
        found = [str(p) for p in Path(name).iterdir() if p.name[0] != "."]
    elif os.path.lexists(name) or not (matches := glob(name, recursive=True)):
        return [name]
    else:
        found = [file for match in matches for file in files_in(match)]
    return [file for file in found if os.path.isfile(file) or not os.path.exists(file)]


def _named(sources: Any) -> list[tuple[Any, Any]]:
    if name := open_file_name(sources):  # it has its states under keys, as a closed one has
        return [(name, sources)]
    if hasattr(sources, "tolist") and getattr(sources, "ndim", 0) == 1:  # a Series, or an array
        if any(map(_is_path, sources)):  # its rows must line up with the others of its table
            found = (files_in(each) if _is_path(each) else [each] for each in sources)
            return [(visible(str(file)), file) for own in found for file in own]
        if hasattr(sources, "to_dict") and sources.dtype == object:
            return list(sources.items())
    if isinstance(sources, Mapping):
        return list(sources.items())
    is_one = _is_path(sources) or hasattr(sources, "shape") or not isinstance(sources, Iterable)
    given = [sources] if is_one else list(sources)
    if not all(map(_is_path, given)):
        return list(enumerate(given))
    files = dict.fromkeys(file for name in given for file in files_in(name))
    return [(visible(file), file) for file in sorted(files, key=_natural)]


def _names_and_keys(named: list[tuple[Any, Any]]) -> Iterator[object]:
    yield from (name for name, _ in named)
    for _, source in named:
        with suppress(SptdbError):
            yield from keys_in(source)


def _check(options: Row, sources: list[Any]) -> int:
    """A fault in the options would be every row's, so it is said once.

    Returns the number of A's generators, or 0 if each chain has its own.
    """
    signature(identify).bind(None, **options)
    Told(axes=options.get("axes"), site_order=options.get("site_order"))
    read_reversals(options.get("reversal"))
    given = {key: options.get(key) for key in ("group", "rank", "profiles", "ranks", "cell")}
    block = 1 if options.get("block") is None else _block(options["block"])
    site = read_group(1 if given["group"] is None else given["group"])
    site_dimensions(options.get("onsite"), site, block)
    symmetry, _ = _given_symmetry(options.get("symmetry"), given["cell"])
    has_chains = any(  # a stabilizer chain may bring its own symmetry
        isinstance(s, Model | Mapping)
        or (_is_path(s) and str(s).lower().endswith(".toml"))
        or (isinstance(s, list | tuple) and all(map(_is_path, s)))
        for s in sources
    )
    with suppress(BadInput) if has_chains else nullcontext():
        if isinstance(sought := _sought(symmetry, given, {}), Group):
            raise BadInput(
                f"states need their symmetry: give {option('rank')} or {option('profiles')}"
            )
        return sum(order > 1 for order in sought.orders)
    return 0


def _outcomes(
    named: list[tuple[Any, Any]], options: Row, jobs: int | None
) -> list[tuple[Any, Outcome]]:
    """A file of several states gives its keys at first, and its states in a second round."""
    task = partial(partial, _row, on_command_line.get())
    first = _all([task(source, options) for _, source in named], jobs)
    found: list[tuple[Any, Any]] = []
    tasks: dict[int, Task] = {}
    for (name, source), result in zip(named, first, strict=True):
        if isinstance(result, list):
            for key in result:
                tasks[len(found)] = task(source, options | {"key": key})
                found.append((f"{name}:{key}", None))
        elif len(named) == 1 or not _is_passed_over(source, result):
            found.append((name, result))
    for place, result in zip(tasks, _all(list(tasks.values()), jobs), strict=True):
        found[place] = found[place][0], result
    if not found:
        raise BadInput("found no state to read, but only logs or other text")
    return found


def _is_passed_over(source: Any, outcome: Outcome) -> bool:
    is_unreadable = outcome.refusal is not None and outcome.refusal.code == "unreadable"
    return is_unreadable and _is_path(source) and is_note(Path(source))


def _table(named: list[tuple[Any, Outcome]], signs: dict[str, Any]) -> sweeps.Sweep:
    """The same columns, whatever is refused."""
    cells = [outcome.cells() for _, outcome in named]
    types = sweeps.COLUMNS | signs
    for found in (outcome.found for _, outcome in named if outcome.found):
        # A source may bring its own symmetry, or its own reversals.
        types |= sweeps.reversal_columns(found.reversals, len(found.phase._sites.orders))
    for row in cells:  # such as the width of a gate in the plane
        types |= {name: type(v) for name, v in row.items() if name not in types and v is not None}
    for name in [name for name, kind in types.items() if kind is int]:
        if any((row.get(name) or 0) > MAX_STORED_INTEGER for row in cells):  # keep every digit
            types[name] = str
            cells = [row | {name: row.get(name) and str(row[name])} for row in cells]
    parameters = varying([outcome for _, outcome in named], ["source", *types])
    kinds = {n: str if str in map(type, values) else float for n, values in parameters.items()}
    types = {"source": str} | kinds | types
    rows = []
    for place, ((name, _), row) in enumerate(zip(named, cells, strict=True)):
        row |= {"source": name} | {column: values[place] for column, values in parameters.items()}
        rows.append({column: row.get(column) for column in types})
    return sweeps.Sweep(types, rows, list(parameters))


def _all(tasks: Sequence[Task], jobs: int | None) -> list[Answer]:
    """Those that no worker can be given, as for an open file, run here in their turn."""
    are_sent = [jobs == 1 or can_be_sent(task) for task in tasks]
    with closing(_surviving(list(compress(tasks, are_sent)), jobs)) as sent:
        each = zip(counted("states", tasks), are_sent, strict=True)
        return [next(sent) if is_sent else task() for task, is_sent in each]


def _surviving(tasks: Sequence[Task], jobs: int | None) -> Generator[Answer, None, None]:
    """A crash loses every task under way. Those run again one by one, to find whose it was."""
    done = suspects = ahead = 0
    while done < len(tasks):
        pool = runner(jobs)
        try:
            with pool as workers:
                ahead = workers.ahead
                for batch in (*([task] for task in tasks[done:suspects]), None):
                    for row in workers.map(batch or tasks[done:]):
                        yield row
                        done += 1
        except Exception as error:
            if done < suspects:
                yield Outcome(refusal=SptdbError(str(error), "crashed"))
                done += 1
            else:
                suspects = done + ahead + 1


def _row(is_command: bool, source: Any, options: Row) -> Answer:
    on_command_line.set(is_command)  # a worker's messages name the options as its caller would
    outcome = Outcome()
    try:
        with warnings.catch_warnings(action="ignore"):  # a library's would break the progress bar
            if options.get("key") is None and (keys := keys_in(source)):
                return sorted(keys, key=_natural)
            outcome.parameters = parameters_in(source, options.get("key"))
            outcome.found = identify(source, **options)
    except SptdbError as error:
        outcome.found = error.found if isinstance(error, NoGapShown) else None
        outcome.refusal = copy(error)  # without its traceback, which holds the whole state
    except Exception as error:
        outcome.refusal = SptdbError(f"{error!r}: identify this state alone for more", "fault")
    return outcome
