"""A query, with the functions that need Python. Any other is added to `FUNCTIONS`."""

from functools import partial
from typing import TextIO

from sptdb.api.realisation import phase
from sptdb.database.reading import exports, queries
from sptdb.database.reading.origins import origins
from sptdb.render import tables


def can_keep(id: str, time_reversal: str | None, reflection: str | None) -> bool:
    return phase(id).can_keep(time_reversal=time_reversal, reflection=reflection)


def dual_id(id: str) -> str | None:
    return phase(id).dual().phase_id


FUNCTIONS = (can_keep, dual_id)
run = partial(queries.run, functions=FUNCTIONS)


def write(result: queries.Result, file: TextIO, style: str, longtable: bool = True) -> int:
    """Returns the number of rows."""
    if style == "csv" and exports.has_plain_columns(result):
        return exports.write_plain_csv(result, file)
    # Before the rows: any other statement would end their stream.
    found = origins(result.session, result.checked, result.columns) if style == "latex" else {}
    rows = tables.Rows(result.columns, result.rows(), result.version, result.source)
    rows.longtable, rows.origins = longtable, found
    tables.WRITERS[style](rows, file)
    return rows.count
