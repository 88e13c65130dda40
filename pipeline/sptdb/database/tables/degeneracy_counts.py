"""One row per edge degeneracy of each counted pair."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import islice

from sptdb.algebra.groups import Orders, group_name, order_of
from sptdb.database import stored_counts
from sptdb.database.invariant import Invariant, holds, rounds_exact
from sptdb.database.parameters import Parameters
from sptdb.database.table import Row, Table, count_columns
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
    # Many groups share a p-part, so the parts are tasks of their own.
    wanted = {(part, rank) for _, rank, parts in _counted(parameters) for part in parts}
    stretches = [
        (part, rank, range(order_of(closed_form(part, rank)))[start : start + _PHASES_PER_TASK])
        for part, rank in sorted(wanted)
        for start in range(0, order_of(closed_form(part, rank)), _PHASES_PER_TASK)
    ]
    found = runner.map(partial(bulk.degeneracy_counts, *stretch) for stretch in stretches)
    listed: dict[tuple[Orders, int], Counter[int]] = defaultdict(Counter)
    for (part, rank, _), spread in zip(stretches, found, strict=True):
        listed[part, rank].update(spread)
    pairs = ((g, r, {part: listed[part, r] for part in own}) for g, r, own in _counted(parameters))
    while shard := list(islice(pairs, _PAIRS_PER_SHARD)):
        yield shard


def missing(group: Orders, rank: int) -> Iterator[Shard]:
    parts = counts.parts_to_list(group, rank, MAX_SURVEYED_PHASES) or []
    yield [(group, rank, {part: Counter(bulk.degeneracy_counts(part, rank)) for part in parts})]


def rows(shard: Shard) -> Iterator[Row]:
    for group, rank, listed in shard:
        pair = {"group_name": group_name(group), "rank": rank}
        for degeneracy, count in counts.degeneracy_counts(group, rank, listed).items():
            number = count_columns("n_with_degeneracy", str(count))
            yield {**pair, "edge_degeneracy": degeneracy, **number}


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
