"""The cut for tables about whole pairs (G, r): a few groups a shard, or one rank of a large one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from sptdb.algebra.groups import Orders, group_name
from sptdb.database.parameters import Parameters
from sptdb.theory.multipoles.closed_form import closed_form
from sptdb.theory.multipoles.labels import Coordinate, coordinates
from sptdb.workers import Runner

_SHARD_WEIGHT = 300_000  # roughly the list entries in a shard
_SPLIT_WEIGHT = 2_000_000  # a group with this many has a shard for each rank


class Pair:
    def __init__(self, group: Orders, rank: int) -> None:
        self.group, self.rank, self.name = group, rank, group_name(group)
        self.factors = closed_form(group, rank)
        self.coordinates: tuple[Coordinate, ...] = coordinates(group, rank)


@dataclass(frozen=True)
class Batch:
    groups: list[Orders]
    parameters: Parameters
    ranks: range

    @cached_property
    def pairs(self) -> list[Pair]:
        return [Pair(group, rank) for group in self.groups for rank in self.ranks]


def batches(parameters: Parameters, _: Runner) -> Iterator[Batch]:
    groups: list[Orders] = []
    weight, ranks = 0, range(parameters.max_rank + 1)
    for group in parameters.all_groups():
        own = (len(group) + 1) ** 2 * (parameters.max_rank + 2) ** 3 // 3
        if groups and (weight >= _SHARD_WEIGHT or own >= _SPLIT_WEIGHT):
            yield Batch(groups, parameters, ranks)
            groups, weight = [], 0
        if own >= _SPLIT_WEIGHT:
            yield from (Batch([group], parameters, range(rank, rank + 1)) for rank in ranks)
        else:
            groups.append(group)
            weight += own
    if groups:
        yield Batch(groups, parameters, ranks)
