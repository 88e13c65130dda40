"""One way to give a phase, for every command that takes one."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import sptdb
from sptdb.cli import options as o

_PHASE = "A phase ID or name; or a group or a symmetry's TOML file, with --label."


def group_or_file(
    name: str | None, group: str | None, symmetry: Path | None
) -> tuple[str | None, Path | None]:
    """A command's first argument may stand for `--group` or for `--symmetry`."""
    if name and name.lower().endswith(".toml") and symmetry is None:
        return group, Path(name)
    if name is not None and group is not None:
        raise sptdb.BadInput("give the group once: as the first argument or as --group")
    return group if name is None else name, symmetry


def _read(
    name: Annotated[str | None, Argument(metavar="PHASE", help=_PHASE)] = None,
    rank: o.PhaseRankOpt = None,
    label: o.LabelOpt = None,
    theta: Annotated[str | None, Option(help="In place of a label: '0,1/2; 1/2,0'.")] = None,
    group: o.GroupOpt = None,
    profile: o.ProfileOpt = None,
    ranks: o.RanksOpt = None,
    orders: o.OrdersOpt = None,
    translation: o.TranslationOpt = None,
    cell: o.CellOpt = None,
    symmetry: o.SymmetryOpt = None,
    time_reversal: o.TimeReversalOpt = None,
    reflection: o.ReflectionOpt = None,
    dimension: Annotated[int | None, Option(help="2 for a label of the square lattice.")] = None,
) -> "sptdb.Phase":
    name, symmetry = group_or_file(name, group, symmetry)
    keys = {"profiles": profile, "ranks": ranks, "orders": orders, "translation": translation}
    more: dict[str, Any] = {"time_reversal": time_reversal, "reflection": reflection}
    more["dimension"] = dimension
    if symmetry is None and cell is None and not any(keys.values()):
        if name is None:
            raise sptdb.BadInput("give a PHASE, such as Z5.r1.4 (see --help)")
        return sptdb.phase(name, rank, label, theta=theta, **more)
    from sptdb.api.realisation import classified

    given = keys | more | {"group": name, "profiles": profile or None, "rank": rank, "cell": cell}
    return classified(given, symmetry).phase(label, theta=theta)


def takes_a_phase(command: Callable[..., None]) -> Callable[..., None]:
    """Put the options that give a phase in the place of the command's first parameter."""
    shared = signature(_read).parameters
    own = list(signature(command).parameters.values())[1:]

    @wraps(command)
    def run(**given: Any) -> None:
        command(_read(**{name: given.pop(name) for name in shared}), **given)

    parameters = [p.replace(kind=Parameter.KEYWORD_ONLY) for p in (*shared.values(), *own)]
    run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run
