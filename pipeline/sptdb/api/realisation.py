"""The ways in: a symmetry from its description, and a phase from its ID, its name or its label."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from sptdb.api.phases import Phase, classification
from sptdb.chains.sites import sites_of
from sptdb.errors import BadInput, option, quoted
from sptdb.files import PathLike
from sptdb.readers.symmetry import EXTENSIONS, KEYS, WaysLike, resolve, symmetry_file
from sptdb.readers.text import phases as read
from sptdb.readers.text.groups import GroupLike, is_group
from sptdb.readers.text.phases import IntegersLike

if TYPE_CHECKING:
    from sptdb.api.models import Model
    from sptdb.api.phase_groups import PhaseGroup

PhaseLike = Phase | GroupLike


def classified(given: Mapping[str, Any], file: PathLike | None = None) -> PhaseGroup[Phase]:
    found = classification(resolve(given, None if file is None else symmetry_file(file)))
    if not found._sites.algebra.is_plain:
        _ = found.total  # so that a limit, or a check that fails, shows at once
    return found


def modulated(
    file: PathLike | None = None,
    *,
    group: GroupLike | None = None,
    rank: int | None = None,
    profiles: Iterable[str] | str | None = None,
    ranks: IntegersLike | None = None,
    orders: IntegersLike | None = None,
    translation: Any = None,
    nu: Any = None,
    site_nu: Any = None,
    cell: int | None = None,
    subgroup: GroupLike | None = None,
    images: Any = None,
    time_reversal: WaysLike = None,
    reflection: WaysLike = None,
    second_translation: Any = None,
) -> Any:
    """Classify a symmetry given by a TOML file, or by keywords that override the file's keys.

    Give `group` with `profiles` or `ranks`; or else `orders` with the one-site `translation`.
    With a `cell`, only translation by that many sites is a symmetry. With a `subgroup` and its
    `images`, as in `Phase.pullback`, only the profiles with values in it are.

    The result is a `Modulated`. With `time_reversal` or `reflection`, as for `classify`, or with a
    `second_translation` that commutes with the first, it is a `Cohomology`.

    >>> modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).strong
    (7,)
    """
    given = (group, rank, profiles, ranks, orders, translation, cell, subgroup, images, nu, site_nu)
    more = (time_reversal, reflection, None, second_translation)
    return classified(dict(zip(KEYS + EXTENSIONS, given + more, strict=True)), file)


def phase(
    name: PhaseLike,
    rank: int | None = None,
    label: IntegersLike | None = None,
    *,
    theta: Any = None,
    time_reversal: WaysLike = None,
    reflection: WaysLike = None,
    dimension: int | None = None,
) -> Phase:
    """A phase from its ID or its name; or from a group and a rank, with a label or θ in turns.

    A label's entries are taken modulo their orders. With `time_reversal`, `reflection` or
    `dimension`, as for `classify`, it counts the generating phases of that classification.

    >>> phase("Z3xZ5", rank=1, label=[1, 1]).phase_id, phase("Haldane").phase_id
    ('Z15.r1.8', 'Z2xZ2.r0.1')
    >>> phase("Z1", 0, [1], time_reversal="keeps").phase_id
    'Z1.r0.0.Tk1'
    """
    more = {"time_reversal": time_reversal, "reflection": reflection, "dimension": dimension}
    is_alone = rank is None and label is None and theta is None
    if is_alone and isinstance(name, str) and not (read.looks_like_id(name) or is_group(name)):
        from sptdb.readers.text.names import read_name

        name = read_name(name) or name
    if isinstance(name, Phase) or read.looks_like_id(name):
        if not is_alone:
            raise BadInput(f"{quoted(name)} already has a rank and a label: give it alone")
        for key in (key for key, value in more.items() if value is not None):
            raise BadInput(
                f"{quoted(name)} already says what its symmetry is, so it takes no {option(key)}: "
                "`classify` takes that, and lists IDs that have it"
            )
        if isinstance(name, Phase):
            return name
        found = read.read_phase_id(str(name))
        return Phase(sites_of(found.symmetry), found.label)
    if rank is None or (label is None) == (theta is None):
        from sptdb.readers.text.operators import looks_like_terms

        if isinstance(name, str) and not is_group(name) and looks_like_terms(name):
            raise BadInput(
                f"{quoted(name)} does not name a phase: `identify` takes stabilizers, and its "
                "result has their `phase` and their `model`"
            )
        raise BadInput(
            f"{quoted(name)} does not name a phase: give an ID such as Z2xZ4.r2.0-1-0-0-1, "
            f"a name such as Haldane, or a group with {option('rank')} and one of "
            f"{option('label')} and {option('theta')}"
        )
    return classification(resolve({"group": name, "rank": rank, **more})).phase(label, theta=theta)


def model(
    phase: PhaseLike,
    rank: int | None = None,
    label: IntegersLike | None = None,
    *,
    time_reversal: WaysLike = None,
    reflection: WaysLike = None,
    dimension: int | None = None,
) -> Model[Phase]:
    """A solvable model in a phase, given as to `sptdb.phase`."""
    return _phase(
        phase, rank, label, time_reversal=time_reversal, reflection=reflection, dimension=dimension
    ).model()


_phase = phase  # `model` has a parameter of that name
