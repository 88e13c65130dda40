"""Many states at once, with a row for each."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from glob import glob
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sptdb.api.groups import Group
from sptdb.api.identification import Identification, _block, _given_symmetry, _sought, identify
from sptdb.api.models import Model
from sptdb.api.outputs import replacing, spare_inputs
from sptdb.api.realisation import phase
from sptdb.database.runners import runner
from sptdb.errors import BadInput, SptdbError, on_command_line, option, quoted, visible
from sptdb.files import PathLike
from sptdb.readers.onsite import site_dimensions
from sptdb.readers.reversals import named as reversals_named
from sptdb.readers.reversals import read_reversals
from sptdb.readers.sources import keys_in
from sptdb.readers.states.told import Told
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.render import sweeps
from sptdb.steps import counted

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]


def sweep(
    sources: Any, group: GroupLike | None = None, rank: int | None = None, **options: Any
) -> pd.DataFrame:
    """Identify many states: a row for each, with its phase or the `reason` that it has none.

    `sources` is a file, a pattern or a folder, or a list or a dict of those or of states. The
    options are those of `identify`, and `jobs`, `output` and `force` as on the command line.
    """
    import pandas as pd

    return pd.DataFrame(rows_of(sources, group=group, rank=rank, **options))


def rows_of(
    sources: Any,
    output: PathLike | None = None,
    force: bool = False,
    jobs: int | None = None,
    **options: Any,
) -> list[Row]:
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
    _check(options, [source for _, source in named])
    if output is None:
        return _rows(named, options, jobs)
    write = sweeps.writer(output)
    with replacing(output, force) as scratch:  # which refuses before the work is done
        write(rows := _rows(named, options, jobs), scratch)
    return rows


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
    if isinstance(sources, Mapping):
        return list(sources.items())
    is_one = _is_path(sources) or hasattr(sources, "shape") or not isinstance(sources, Iterable)
    given = [sources] if is_one else list(sources)
    if not all(map(_is_path, given)):
        return list(enumerate(given))
    files = dict.fromkeys(file for name in given for file in files_in(name))
    return [(visible(file), file) for file in sorted(files, key=_natural)]


def _check(options: Row, sources: list[Any]) -> None:
    """A fault in the options would be every row's, so it is said once."""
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
    if not has_chains and isinstance(_sought(symmetry, given, {}), Group):
        raise BadInput(f"states need their symmetry: give {option('rank')} or {option('profiles')}")


def _rows(named: list[tuple[Any, Any]], options: Row, jobs: int | None) -> list[Row]:
    """A file of several states gives its keys at first, and its rows in a second round."""
    task = partial(partial, _row, on_command_line.get())
    first = _all([task(source, options) for _, source in named], jobs)
    keyed = [(s, k) for (_, s), row in zip(named, first, strict=True) for k in row.get("keys", ())]
    second = iter(_all([task(source, options | {"key": key}) for source, key in keyed], jobs))
    rows: list[Row] = []
    for (name, _), row in zip(named, first, strict=True):
        inner = [{"source": f"{name}:{key}"} | next(second) for key in row.get("keys", ())]
        rows += inner or [{"source": name} | row]
    # The same columns, whatever is refused.
    blank: Row = {"sign": None, "elements": [], "signs": []}
    signs = {name: blank for name, _ in reversals_named(options.get("reversal"))}
    usual = _cells(Identification(phase("Z2.r1.1"), reversals=signs))
    columns = dict.fromkeys(["source", *usual, *(column for row in rows for column in row)])
    return [columns | row for row in rows]


def _all(tasks: Sequence[Callable[[], Row]], jobs: int | None) -> list[Row]:
    return [row for _, row in zip(counted("states", tasks), _surviving(tasks, jobs), strict=True)]


def _surviving(tasks: Sequence[Callable[[], Row]], jobs: int | None) -> Iterator[Row]:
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
                yield refusal(SptdbError(str(error), "crashed"))
                done += 1
            else:
                suspects = done + ahead + 1


def _row(is_command: bool, source: Any, options: Row) -> Row:
    on_command_line.set(is_command)  # a worker's messages name the options as its caller would
    try:
        with warnings.catch_warnings(action="ignore"):  # a library's would break the progress bar
            if options.get("key") is None and (keys := keys_in(source)):
                return {"keys": sorted(keys, key=_natural)}
            return _cells(identify(source, **options))
    except SptdbError as error:
        return refusal(error)
    except Exception as error:
        return refusal(SptdbError(f"{error!r}: identify this state alone for more", "fault"))


def refusal(error: SptdbError) -> Row:
    return {"phase_id": None, "reason": error.code, "message": str(error)}


def _cells(found: Identification) -> Row:
    """The database has the phase's own properties, so they are left to a join."""
    left_out = {*found.phase.to_dict(), "commutator", "by_rank", "schmidt_values"}
    evidence = {key: value for key, value in found.to_dict().items() if key not in left_out}
    evidence["reversals"] = {  # each index is a number in a column of its own, too
        name: own | {f"sign_{n}": sign for n, sign in enumerate(own["signs"], 1)}
        for name, own in found.reversals.items()
    }
    row = {"phase_id": found.phase_id, "theta_id": found.theta_id, "label": list(found.label)}
    return row | {"reason": "", "message": ""} | dict(_flat(evidence))


def _flat(fields: Row, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in fields.items():
        name = prefix + key.replace("-", "_")
        yield from _flat(value, f"{name}_") if isinstance(value, dict) else [(name, value)]
