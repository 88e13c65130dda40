"""From a phase, however it is given, to its model."""

from typing import Any, TypeVar, overload

from sptdb.api.any_phase import AnyPhase
from sptdb.api.models import Model
from sptdb.api.phases import Phase, PhaseLike
from sptdb.api.phases import phase as multipole_phase
from sptdb.readers.text.groups import GroupLike
from sptdb.readers.text.phases import IntegersLike

P = TypeVar("P", bound=AnyPhase)


def any_phase(
    given: AnyPhase | PhaseLike, rank: int | None = None, label: IntegersLike | None = None
) -> AnyPhase:
    """A phase of any symmetry as it is, or a multipole phase as `sptdb.phase` reads it."""
    if isinstance(given, AnyPhase) and rank is None and label is None:
        return given
    return multipole_phase(given, rank, label)  # type: ignore[arg-type]


@overload
def model(phase: P) -> Model[P]: ...
@overload
def model(
    phase: GroupLike, rank: int | None = None, label: IntegersLike | None = None
) -> Model[Phase]: ...
def model(phase: Any, rank: int | None = None, label: IntegersLike | None = None) -> Model[Any]:
    """A commuting stabilizer chain in a phase of any symmetry, or one given as to `sptdb.phase`."""
    return any_phase(phase, rank, label).model()
