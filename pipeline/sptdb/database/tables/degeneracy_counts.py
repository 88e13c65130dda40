"""One row per edge degeneracy of each counted pair."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa

from sptdb.algebra.groups import Orders, group_name, order_of
from sptdb.database import stored_counts
from sptdb.database.invariant import Invariant, holds, rounds_exact
from sptdb.database.parameters import Parameters
from sptdb.database.table import Columns, Table
from sptdb.limits import MAX_SURVEYED_PHASES
from sptdb.theory.multipoles import bulk, counts
from sptdb.theory.multipoles.closed_form import closed_form
from sptdb.workers import Runner

_PAIRS_PER_SHARD = 512
_PHASES_PER_TASK = 1 << 16
Shard = list[tuple[Orders, int, dict[Orders, Counter[int]]]]  # pairs, with their listed p-parts


def _counted(parameters: Parameters) -> Iterator[tuple[Orders, int, list[Orders]]]:
    for group in parameters.all_groups():
        for rank in range(parameters.max_rank + 1):
            if (parts := counts.parts_to_list(group, rank, parameters.max_phases)) is not None:
                yield group, rank, parts


def shards(parameters: Parameters, runner: Runner) -> Iterator[Shard]:
    """Many groups share a p-part, so the parts are tasks of their own."""
    listed: dict[tuple[Orders, int], Counter[int]] = defaultdict(Counter)
    pairs = _counted(parameters)
    while some := list(islice(pairs, _PAIRS_PER_SHARD)):
        new = {(part, rank) for _, rank, parts in some for part in parts} - listed.keys()
        stretches = [
            (part, rank, range(order_of(closed_form(part, rank)))[start : start + _PHASES_PER_TASK])
            for part, rank in sorted(new)
            for start in range(0, order_of(closed_form(part, rank)), _PHASES_PER_TASK)
        ]
        found = runner.map(partial(bulk.degeneracy_counts, *stretch) for stretch in stretches)
        for (part, rank, _), spread in zip(stretches, found, strict=True):
            listed[part, rank].update(spread)
        yield [(g, rank, {part: listed[part, rank] for part in parts}) for g, rank, parts in some]


def missing(group: Orders, rank: int) -> Iterator[Shard]:
    parts = counts.parts_to_list(group, rank, MAX_SURVEYED_PHASES) or []
    yield [(group, rank, {part: Counter(bulk.degeneracy_counts(part, rank)) for part in parts})]


def rows(shard: Shard) -> Columns:
    spreads = [counts.degeneracy_counts(*pair) for pair in shard]
    owners = np.repeat(np.arange(len(shard)), list(map(len, spreads)))
    digits = [str(count) for spread in spreads for count in spread.values()]
    return {
        "group_name": pa.array([group_name(group) for group, _, _ in shard]).take(owners),
        "rank": np.array([rank for _, rank, _ in shard])[owners],
        "edge_degeneracy": [degeneracy for spread in spreads for degeneracy in spread],
        "n_with_degeneracy": list(map(float, digits)),
        "n_with_degeneracy_exact": digits,
    }


INVARIANTS = (
    rounds_exact("n_with_degeneracy"),
    holds(
        "group_name, rank, edge_degeneracy, n_with_degeneracy_exact",
        "it counts the rows of phases, where those are listed",
        "NOT phases_listed OR n_with_degeneracy_exact = found::VARCHAR",
        """LEFT JOIN classifications USING (group_name, rank) LEFT JOIN (
            SELECT group_name, rank, edge_degeneracy, count(*) AS found FROM phases GROUP BY ALL
        ) USING (group_name, rank, edge_degeneracy)""",
    ),
    Invariant(
        ("edge_degeneracy", "n_with_degeneracy_exact"),
        "counts multiply over primes and come in multiples of p − 1, and each square divides |A|",
        stored_counts.wrong_spreads,
    ),
)
TABLE = Table(
    "degeneracy_counts",
    ("group_name", "rank", "edge_degeneracy"),
    shards,
    rows,
    INVARIANTS,
    since=3,
    missing=missing,
)
