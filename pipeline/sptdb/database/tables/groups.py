"""One row per group G."""

from collections.abc import Iterator
from math import lcm, prod

from sptdb.algebra.groups import group_name
from sptdb.database.invariant import are_exactly, holds
from sptdb.database.pairs import Batch, batches
from sptdb.database.table import Row, Table


def rows(batch: Batch) -> Iterator[Row]:
    for group in batch.groups if 0 in batch.ranks else ():
        yield {
            "group_name": group_name(group),
            "group_order": prod(group),
            "group_factors": group,
            "exponent": lcm(*group),
        }


INVARIANTS = (
    are_exactly(
        "group_name",
        "the groups are those asked for",
        """WITH RECURSIVE chains(factors, size) AS (
            SELECT []::BIGINT[], 1::BIGINT FROM asked WHERE len(chosen) = 0
            UNION ALL
            SELECT list_append(factors, n), size * n FROM (
                SELECT *, coalesce(factors[-1], 1) AS step,
                    unnest(range(greatest(step, 2), max_order // size + 1, step)) AS n
                FROM chains, asked))
        SELECT named(factors) AS group_name FROM chains
        UNION ALL SELECT unnest(chosen) FROM asked""",
    ),
    holds(
        "group_factors",
        "each factor divides the next, and they spell the name",
        "is_chain(group_factors) AND named(group_factors) = group_name",
    ),
    holds("group_order", "it is the factors' product", "group_order = size_of(group_factors)"),
    holds("exponent", "it is the last factor", "exponent = coalesce(group_factors[-1], 1)"),
)
TABLE = Table("groups", ("group_name",), batches, rows, INVARIANTS)
