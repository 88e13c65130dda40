"""Nine rows per pair (G, r): time reversal and reflection are each absent, keep G or invert it."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
import pyarrow as pa

from sptdb.algebra.groups import Orders, group_name, primary_parts
from sptdb.chains.sites import WAYS
from sptdb.database.factor_lists import Array, as_lists, multiplied, padded
from sptdb.database.invariant import are_exactly, holds
from sptdb.database.pairs import Batch, batches
from sptdb.database.parameters import Parameters
from sptdb.database.table import Columns, Table
from sptdb.theory.cohomology import reversals
from sptdb.theory.direct import Block
from sptdb.theory.multipoles.moments import multipoles
from sptdb.theory.symmetry import K, R, Symmetry
from sptdb.workers import Runner

Choice = tuple[str, ...]  # of time reversal, then of reflection
_CHOICES: list[Choice] = list(product(("none", *WAYS), repeat=2))
Key = tuple[int, bool]  # a block's order, and whether it lies between a factor and a later one
Shard = tuple[Batch, dict[Key, list[reversals.ReversalGroups]]]  # by rank, and then by choice


def shards(parameters: Parameters, runner: Runner) -> Iterator[Shard]:
    """Many groups share a block, so the blocks are tasks of their own."""
    solved: dict[tuple[Key, int], list[reversals.ReversalGroups]] = {}
    for batch in batches(parameters, runner):
        parts = {part for group in batch.groups for part in _parts(group)}
        keys = {key for part in parts for key, _ in _blocks(*part)}
        new = [task for task in product(sorted(keys), batch.ranks) if task not in solved]
        found = runner.map(partial(_solved, *key, rank) for key, rank in new)
        solved.update(zip(new, found, strict=True))
        yield batch, {key: [own for r in batch.ranks for own in solved[key, r]] for key in keys}


def _parts(group: Orders) -> list[tuple[int, Orders]]:
    """The factor for trivial G comes once, with the 2-part."""
    return list(({2: ()} | dict(primary_parts(group))).items())


def _blocks(prime: int, part: Orders) -> Iterator[tuple[Key, int]]:
    """A p-part's blocks, each with its order."""
    if prime == 2:
        yield (1, False), 1
    for later, order in enumerate(reversed(part)):
        # For odd p a block is a sum of eigenspaces, whose ranks are the same for every order.
        for is_between in [False] + [True] * later:
            yield (order if prime == 2 else 3, is_between), order


def _solved(order: int, is_between: bool, rank: int) -> list[reversals.ReversalGroups]:
    symmetries = [_cyclic(order, rank, choice) for choice in _CHOICES]
    if order == 1:
        return list(map(reversals.without_charges, symmetries))
    return [reversals.solved(Block(s, s if is_between else None, order)).groups for s in symmetries]


def rows(shard: Shard) -> Columns:
    batch, solved = shard
    count = len(batch.ranks) * len(_CHOICES)

    def column(place: int) -> Any:
        tables = {key: padded([own[place] for own in found]) for key, found in solved.items()}

        @cache
        def primary(prime: int, part: Orders) -> Array:
            summands = [
                tables[key] if prime == 2 else np.where(tables[key] > 1, order, 1)
                for key, order in _blocks(prime, part)
            ]
            return np.sort(np.hstack(summands))

        return as_lists([multiplied([primary(*p) for p in own], count) for own in parts])

    parts = list(map(_parts, batch.groups))
    owners, steps, choices = np.indices((len(batch.groups), len(batch.ranks), 9)).reshape(3, -1)
    return {
        "group_name": pa.array(list(map(group_name, batch.groups))).take(owners),
        "rank": steps + batch.ranks.start,
        "time_reversal": pa.array([choice[0] for choice in _CHOICES]).take(choices),
        "reflection": pa.array([choice[1] for choice in _CHOICES]).take(choices),
    } | {f"reversal_{name}": column(c) for c, name in enumerate(reversals.ReversalGroups._fields)}


def _cyclic(order: int, rank: int, choice: Choice) -> Symmetry:
    ways = {name: [WAYS[way]] for name, way in zip((K, R), choice, strict=True) if way in WAYS}
    return multipoles((order,), rank).reversed(**ways)


_PAIR = """JOIN (SELECT group_name, rank, factors FROM classifications) USING (group_name, rank)
    JOIN groups USING (group_name)"""
# Time reversal negates every θ. A reflection keeps θ(a, r) for odd r − a, to leading order.
_WITHIN = "if(time_reversal = 'none', (rank + 1) // 2, 0)"
_BETWEEN = f"if(time_reversal = 'none' AND reflection = 'none', rank + 1, {_WITHIN})"
_CHARGE = "(time_reversal <> 'keeps' AND reflection <> 'inverts')::INTEGER"
INVARIANTS = (
    are_exactly(
        "group_name, rank, time_reversal, reflection",
        "each pair has all nine choices",
        """FROM classifications, unnest(['none', 'keeps', 'inverts']) k(time_reversal),
            unnest(['none', 'keeps', 'inverts']) r(reflection)""",
    ),
    holds(
        "reversal_strong, reversal_thetas, reversal_total",
        "with no reversal they are C^(r)(G), and that times G",
        """time_reversal <> 'none' OR reflection <> 'none' OR (
            reversal_strong = factors AND reversal_thetas = factors
            AND reversal_total = list_sort(factors || group_factors))""",
        _PAIR,
    ),
    holds(
        "reversal_strong, reversal_thetas, reversal_total",
        "their odd parts are the eigenspaces of the reversals",
        f"""odd(reversal_thetas) = repeated(odd(group_factors), {_WITHIN}, {_BETWEEN}, 0)
            AND odd(reversal_strong) = odd(reversal_thetas)
            AND odd(reversal_total)
                = repeated(odd(group_factors), {_WITHIN} + {_CHARGE}, {_BETWEEN}, 0)""",
        "JOIN groups USING (group_name)",
    ),
    holds(
        "reversal_strong, reversal_thetas, reversal_total",
        "the thetas divide C^(r)(G) and the strong phases, which divide the total",
        """divides(reversal_thetas, factors) AND divides(reversal_thetas, reversal_strong)
            AND divides(reversal_strong, reversal_total)""",
        _PAIR,
    ),
)
_KEY = ("group_name", "rank", "time_reversal", "reflection")
TABLE = Table("reversal_classifications", _KEY, shards, rows, INVARIANTS, since=3)
