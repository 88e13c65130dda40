"""One row per entry of a label."""

from sptdb.database.invariant import are_exactly, holds
from sptdb.database.pairs import Batch, batches
from sptdb.database.table import Columns, Table
from sptdb.theory.multipoles.labels import generator_name


def rows(batch: Batch) -> Columns:
    pairs = [pair for pair in batch.pairs for _ in pair.coordinates]
    entries = [c for pair in batch.pairs for c in pair.coordinates]
    return {
        "group_name": [pair.name for pair in pairs],
        "rank": [pair.rank for pair in pairs],
        "position": [p for pair in batch.pairs for p in range(len(pair.coordinates))],
        "i": [c.i for c in entries],
        "j": [c.j for c in entries],
        "a": [c.a for c in entries],
        "generator_order": [c.order for c in entries],
        "name": [generator_name(c, pair.rank) for c, pair in zip(entries, pairs, strict=True)],
    }


INVARIANTS = (
    are_exactly(
        "group_name, rank, position, i, j, a",
        "they are the (i, j, a) with i < j, or with i = j and r − a odd, in ascending order",
        """SELECT *, row_number() OVER (PARTITION BY group_name, rank ORDER BY i, j, a) - 1
            AS position
        FROM (SELECT group_name, rank, i, j, unnest(range(rank + 1)) AS a FROM (
            SELECT *, unnest(range(i, n + 1)) AS j FROM (
                SELECT group_name, rank, len(group_factors) AS n, unnest(range(1, n + 1)) AS i
                FROM classifications JOIN groups USING (group_name))))
        WHERE i < j OR (rank - a) % 2 = 1""",
    ),
    holds(
        "generator_order",
        "it is gcd(N_i, N_j)",
        "generator_order = gcd(group_factors[i], group_factors[j])",
        "JOIN groups USING (group_name)",
    ),
    holds("name", "it names the moments a and r", "name = in_words(a) || '-' || in_words(rank)"),
)
TABLE = Table("generators", ("group_name", "rank", "position"), batches, rows, INVARIANTS)
