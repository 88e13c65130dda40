"""One way to give a phase, for every command that takes one."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import sptdb
from sptdb.cli import options as o
from sptdb.errors import option

Command = Callable[..., None]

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


def _read_chain(
    names: Annotated[
        list[str] | None,
        Argument(
            metavar="PHASE or TERMS...", help=f"{_PHASE} Or your own stabilizers, or their file."
        ),
    ] = None,
    onsite: Annotated[
        str | None, Option(help="On your own stabilizers, G acts as the shift X or the clock Z.")
    ] = None,
    block: Annotated[
        int | None, Option(help="Take this many sites of your own stabilizers as one.")
    ] = None,
    **given: Any,
) -> "sptdb.Phase | sptdb.Identification":
    first, others = (names[0], names[1:]) if names else (None, [])
    if not (names and given["label"] is None and given["theta"] is None and _are_terms(names)):
        if others:
            raise sptdb.BadInput("give one PHASE, in quotes if it has spaces")
        if onsite is not None or block is not None:
            raise sptdb.BadInput("--onsite and --block are for your own stabilizers, not a phase")
        return _read(first, **given)
    keys = {key: given.pop(key) for key in ("group", "rank", "ranks", "cell", "symmetry")}
    keys["profiles"] = given.pop("profile") or None
    for key in (key for key, value in given.items() if value is not None):
        raise sptdb.BadInput(f"leave out {option(key)}, which is not for your own stabilizers")
    return sptdb.identify(names if others else first, onsite=onsite, block=block, **keys)


def _are_terms(names: list[str]) -> bool:
    from sptdb.readers.symmetry import symmetry_file
    from sptdb.readers.text.groups import is_group
    from sptdb.readers.text.operators import looks_like_terms
    from sptdb.readers.text.phases import looks_like_id

    if names[0].lower().endswith(".toml"):
        return len(names) == 1 and "stabilizers" in symmetry_file(names[0])
    return any(looks_like_terms(n) and not (looks_like_id(n) or is_group(n)) for n in names)


def _read_model(**given: Any) -> "sptdb.Phase | sptdb.Identification | sptdb.GeneralModel":
    from sptdb.readers.text.general_groups import has_letters

    typed = {key: value for key, value in given.items() if value not in (None, [])}
    group = " ".join(typed.pop("names", None) or [typed.pop("group", "")])
    if "rank" in typed and typed.keys() <= {"rank", "label"} and has_letters(group):
        return sptdb.general_model(group, **typed)
    return _read_chain(**given)


def _taking(read: Callable[..., Any], shared: list[Parameter]) -> Callable[[Command], Command]:
    """Put the options that `read` takes in the place of a command's first parameter."""

    def decorated(command: Command) -> Command:
        own = list(signature(command).parameters.values())[1:]

        @wraps(command)
        def run(**given: Any) -> None:
            command(read(**{p.name: given.pop(p.name) for p in shared}), **given)

        parameters = [p.replace(kind=Parameter.KEYWORD_ONLY) for p in (*shared, *own)]
        run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        return run

    return decorated


_NAME, *_OPTIONS = signature(_read).parameters.values()
_NAMES, _ONSITE, _BLOCK, _ = signature(_read_chain).parameters.values()
takes_a_phase = _taking(_read, [_NAME, *_OPTIONS])
takes_a_chain = _taking(_read_chain, [_NAMES, *_OPTIONS, _ONSITE, _BLOCK])
takes_a_model = _taking(_read_model, [_NAMES, *_OPTIONS, _ONSITE, _BLOCK])
