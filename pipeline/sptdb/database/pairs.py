"""The cut for tables about whole pairs (G, r): a few groups a shard, at every rank."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from sptdb.algebra.groups import Orders, group_name
from sptdb.database.parameters import Parameters
from sptdb.database.runners import Runner
from sptdb.theory.multipoles.closed_form import closed_form
from sptdb.theory.multipoles.labels import Coordinate, coordinates

_SHARD_WEIGHT = 300_000  # roughly the list entries in a shard


class Pair:
    def __init__(self, group: Orders, rank: int) -> None:
        self.group, self.rank, self.name = group, rank, group_name(group)
        self.factors = closed_form(group, rank)
        self.coordinates: tuple[Coordinate, ...] = coordinates(group, rank)


@dataclass(frozen=True)
class Batch:
    groups: list[Orders]
    parameters: Parameters

    @cached_property
    def pairs(self) -> list[Pair]:
        ranks = range(self.parameters.max_rank + 1)
        return [Pair(group, rank) for group in self.groups for rank in ranks]


def batches(parameters: Parameters, _: Runner) -> Iterator[Batch]:
    groups: list[Orders] = []
    weight = 0
    for group in parameters.all_groups():
        groups.append(group)
        weight += (len(group) + 1) ** 2 * (parameters.max_rank + 2) ** 3 // 3
        if weight >= _SHARD_WEIGHT:
            yield Batch(groups, parameters)
            groups, weight = [], 0
    if groups:
        yield Batch(groups, parameters)
