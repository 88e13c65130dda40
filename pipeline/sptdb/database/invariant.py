"""Facts that stored rows must obey. They are worked out from the catalog, not by the build's code.

Their SQL can use the macros of sql/invariants.sql, and the build's parameters as the table `asked`.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

Key = tuple[Any, ...]
Session = Any  # a DuckDB connection; workers import this file, and do without DuckDB


@dataclass(frozen=True, slots=True)
class Invariant:
    columns: tuple[str, ...]  # those whose wrong values it finds
    claim: str
    violations: Callable[[Session, str, str], Iterable[Key]]  # given the table and its key, as SQL


def holds(columns: str, claim: str, test: str | Callable[..., bool], join: str = "") -> Invariant:
    """A test of each row: a condition in SQL, or a function of columns, by their names."""

    def violations(session: Session, table: str, key: str) -> Iterator[Key]:
        if isinstance(test, str):
            query = f"SELECT {key} FROM {table} {join} WHERE ({test}) IS NOT TRUE"
            yield from session.sql(query).iter_rows()
            return
        names = test.__code__.co_varnames[: test.__code__.co_argcount]
        query = f"SELECT {', '.join(names)}, {key} FROM {table} {join}"
        for row in session.sql(query).iter_rows():
            if not test(*row[: len(names)]):
                yield row[len(names) :]

    return Invariant(tuple(columns.split(", ")), claim, violations)


def are_exactly(columns: str, claim: str, expected: str) -> Invariant:
    """These columns, which include the key, hold the rows of a query: no more and no fewer."""

    def violations(session: Session, table: str, key: str) -> Iterator[Key]:
        yield from session.sql(
            f"""SELECT {key} FROM (SELECT {columns}, 1 AS copies FROM {table}
                UNION ALL SELECT {columns}, -1 FROM ({expected}))
            GROUP BY {columns} HAVING sum(copies) <> 0"""
        ).iter_rows()

    return Invariant(tuple(columns.split(", ")), claim, violations)


def rounds_exact(count: str) -> Invariant:
    return holds(count, f"it is {count}_exact, rounded", f"{count} = {count}_exact::DOUBLE")


def is_least_period(length: int, repeats: Callable[[int], bool]) -> bool:
    """The periods are the multiples of the least, so it is enough to divide by each prime."""
    from flint import fmpz

    if length < 1 or not repeats(length):
        return False
    # Not the build's `factorise`. A stored length has 64 bits, which FLINT factors at once.
    return not any(repeats(length // int(p)) for p, _ in fmpz(length).factor())
