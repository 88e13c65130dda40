"""A query, with the functions that need Python. Any other is added to `FUNCTIONS`."""

from functools import partial

from sptdb.api.realisation import phase
from sptdb.database.reading import queries


def can_keep(id: str, time_reversal: str | None, reflection: str | None) -> bool:
    return phase(id).can_keep(time_reversal=time_reversal, reflection=reflection)


def dual_id(id: str) -> str | None:
    return phase(id).dual().phase_id


FUNCTIONS = (can_keep, dual_id)
run = partial(queries.run, functions=FUNCTIONS)
