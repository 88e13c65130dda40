"""Python's functions of a phase ID, for a query to call."""

import inspect
from collections.abc import Callable, Iterable
from functools import lru_cache, wraps
from typing import Any, get_type_hints

from duckdb.func import FunctionNullHandling

from sptdb.database.catalog import Connection
from sptdb.errors import SptdbError

Function = Callable[..., Any]
_TYPES = {bool: "BOOLEAN", int: "BIGINT", str: "VARCHAR", str | None: "VARCHAR"}


def remembered(function: Function, refusals: list[SptdbError], most: int = 1 << 14) -> Function:
    """It keeps recent answers, and puts any refusal in the list: DuckDB would garble its words."""

    @lru_cache(maxsize=most)
    @wraps(function)  # DuckDB counts its parameters
    def answer(*arguments: str | None) -> Any:
        try:
            return None if arguments[0] is None else function(*arguments)
        except SptdbError as error:
            refusals.append(error)
            raise

    return answer


def provide(
    session: Connection, sql: str, functions: Iterable[Function], refusals: list[SptdbError]
) -> None:
    """Each that the query names, under its own name and with its own parameters.

    All are given as text. A NULL ID gives NULL, and any other NULL or missing argument is None.
    """
    for function in (own for own in functions if own.__name__ in sql.lower()):
        name, parameters = function.__name__, list(inspect.signature(function).parameters)
        session.create_function(
            f"_{name}",
            remembered(function, refusals),
            ["VARCHAR"] * len(parameters),
            _TYPES[get_type_hints(function)["return"]],
            null_handling=FunctionNullHandling.SPECIAL,
        )
        declared = ", ".join([parameters[0], *(f"{own} := NULL" for own in parameters[1:])])
        texts = ", ".join(f"{own}::VARCHAR" for own in parameters)
        session.execute(f"CREATE TEMP MACRO {name}({declared}) AS _{name}({texts})")
