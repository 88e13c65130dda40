"""Nine rows per pair (G, r): time reversal and reflection are each absent, keep G or invert it."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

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


def shards(parameters: Parameters, runner: Runner) -> Iterator[Batch]:
    """A cut of its own, so that its long lists do not wait in memory beside other tables'."""
    return batches(parameters, runner)


def rows(batch: Batch) -> Columns:
    count = len(batch.ranks) * len(_CHOICES)
    by_group = [
        # The factor for trivial G comes once, with the 2-part.
        [_primary(p, part, batch.ranks) for p, part in ({2: ()} | dict(primary_parts(g))).items()]
        for g in batch.groups
    ]
    owners, steps, choices = np.indices((len(batch.groups), len(batch.ranks), 9)).reshape(3, -1)
    return {
        "group_name": pa.array(list(map(group_name, batch.groups))).take(owners),
        "rank": steps + batch.ranks.start,
        "time_reversal": pa.array([choice[0] for choice in _CHOICES]).take(choices),
        "reflection": pa.array([choice[1] for choice in _CHOICES]).take(choices),
    } | {
        f"reversal_{name}": as_lists(
            [multiplied([p[c] for p in parts], count) for parts in by_group]
        )
        for c, name in enumerate(reversals.ReversalGroups._fields)
    }


@lru_cache(maxsize=128)
def _primary(prime: int, part: Orders, ranks: range) -> list[Array]:
    found = []
    for rank, choice in product(ranks, _CHOICES):
        trivial = reversals.without_charges(_cyclic(1, 0, choice))
        summands = [list(orders) if prime == 2 else [] for orders in trivial]
        for later, order in enumerate(reversed(part)):
            # For odd p a block is a sum of eigenspaces, whose ranks are the same for every order.
            within, between = _blocks(order if prime == 2 else 3, rank, choice, later > 0)
            for own, single, pair in zip(summands, within, between, strict=True):
                own += [n if prime == 2 else order for n in single + pair * later]
        found.append([tuple(sorted(own)) for own in summands])
    return list(map(padded, zip(*found, strict=True)))


@lru_cache(maxsize=1 << 14)
def _blocks(
    order: int, rank: int, choice: Choice, is_paired: bool
) -> list[reversals.ReversalGroups]:
    """Of one factor, and between it and a later one."""
    own = _cyclic(order, rank, choice)
    return [
        reversals.solved(Block(own, other, order)).groups
        for other in (None, own if is_paired else None)
    ]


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
