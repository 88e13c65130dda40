"""What declares a stored table, beside its columns in sql/schema.sql."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sptdb.algebra.groups import Orders
from sptdb.database.invariant import Invariant
from sptdb.database.parameters import Parameters
from sptdb.workers import Runner

Row = dict[str, Any]  # values by column name
Columns = dict[str, Any]  # whole columns by name, for tables too long to make row by row
Cut = Callable[[Parameters, Runner], Iterable[Any]]


def count_columns(name: str, digits: str) -> Row:
    """A count as a double, which is infinite past 2^1024, and with every digit."""
    return {name: float(digits), f"{name}_exact": digits}


@dataclass(frozen=True, slots=True)
class Table:
    """`cut` divides the work into shards, and a worker calls `rows` on each of them.

    Tables with the same cut are made from the same shard, and so share what it has cached.
    """

    name: str
    key: tuple[str, ...]
    cut: Cut
    rows: Callable[[Any], Iterable[Row] | Columns]
    invariants: Sequence[Invariant]
    since: int = 1  # the format version that added the table
    columns_since: Mapping[str, int] = field(default_factory=dict)  # of those added after it
    recomputed: bool = True  # false if another release may rightly store other rows
    # For a partial table: the shards that hold the rows of a pair (G, r) which are not stored.
    missing: Callable[[Orders, int], Iterable[Any]] | None = None

    def has(self, column: str, version: int) -> bool:
        return self.columns_since.get(column, self.since) <= version
