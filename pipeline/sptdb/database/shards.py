"""A build as a sequence of small independent tasks.

The cuts depend on the parameters alone, so the files do not depend on who runs the tasks.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from math import prod

from sptdb.algebra.groups import Orders
from sptdb.database.modulated_rows import (
    exponential_rows,
    exponential_sites,
    mixed_rank_rows,
    mixed_sites,
)
from sptdb.database.named_rows import named_rows
from sptdb.database.parameters import Parameters
from sptdb.database.phase_rows import orbit_columns, phase_rows
from sptdb.database.rows import Tables, group_rows
from sptdb.database.runners import Runner
from sptdb.database.template_rows import template_rows
from sptdb.theory.multipoles.labels import label_orders

PHASES_PER_SHARD = 1 << 15
_GROUP_WEIGHT = 300_000  # roughly the list entries in a shard of classifications


def _group_batches(parameters: Parameters) -> Iterator[list[Orders]]:
    batch: list[Orders] = []
    weight = 0
    for group in parameters.all_groups():
        batch.append(group)
        weight += (len(group) + 1) ** 2 * (parameters.max_rank + 2) ** 3 // 3
        if weight >= _GROUP_WEIGHT:
            yield batch
            batch, weight = [], 0
    if batch:
        yield batch


def listed_pairs(parameters: Parameters) -> Iterator[tuple[Orders, int, int]]:
    """(G, r, number of phases) for each pair whose phases are listed."""
    for group in parameters.listable_groups():
        for rank in range(parameters.max_rank + 1):
            count = prod(label_orders(group, rank))
            if parameters.lists(group, count):
                yield group, rank, count


def expected_rows(parameters: Parameters) -> dict[str, int]:
    """The sizes of the tables by which progress is measured."""
    return {
        "classifications": sum(parameters.max_rank + 1 for _ in parameters.all_groups()),
        "phases": sum(count for _, _, count in listed_pairs(parameters)),
    }


def all_rows(parameters: Parameters, runner: Runner) -> Iterator[Tables]:
    """Every stored row, in order."""
    templates = (partial(template_rows, rank) for rank in range(parameters.max_rank + 1))
    groups = (partial(group_rows, batch, parameters) for batch in _group_batches(parameters))
    others = chain(
        [partial(named_rows, parameters)],
        (partial(mixed_rank_rows, site, parameters.max_rank) for site in mixed_sites(parameters)),
        (partial(exponential_rows, site) for site in exponential_sites(parameters)),
    )
    return runner.map(chain(templates, groups, others, _phase_shards(parameters, runner)))


def _phase_shards(parameters: Parameters, runner: Runner) -> Iterator[Callable[[], Tables]]:
    # Orbits need a whole pair at once; each shard then gets its own part of them.
    orbits = runner.map(partial(orbit_columns, g, r) for g, r, _ in listed_pairs(parameters))
    for (group, rank, count), whole in zip(listed_pairs(parameters), orbits, strict=True):
        for start in range(0, count, PHASES_PER_SHARD):
            shard = range(start, min(start + PHASES_PER_SHARD, count))
            part = None if whole is None else whole[:, start : shard.stop].copy()
            yield partial(phase_rows, group, rank, shard, part)
