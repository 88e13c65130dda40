"""One row per pair (G, r) and divisor of its ring period."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from sptdb.algebra.groups import Orders, group_name, primary_parts
from sptdb.algebra.integers import factorise
from sptdb.database import stored_rings
from sptdb.database.factor_lists import Array, as_lists, multiplied, padded
from sptdb.database.invariant import Invariant
from sptdb.database.parameters import Parameters, ring_count, ring_width
from sptdb.database.table import Columns, Table
from sptdb.theory.multipoles.moments import ring_period
from sptdb.theory.multipoles.responses import primary_ring
from sptdb.workers import Runner

_SHARD_WEIGHT = 300_000  # list entries, counting every row of a piece as its longest


class Piece(NamedTuple):
    """A group's rows at these ranks, for some of the divisors of the last rank's ring period."""

    group: Orders
    ranks: range
    places: range  # among those divisors, ascending


def shards(parameters: Parameters, _: Runner) -> Iterator[list[Piece]]:
    shard: list[Piece] = []
    weight = 0
    for group in parameters.all_groups():
        for piece in _pieces(group, range(parameters.max_rank + 1)):
            shard.append(piece)
            weight += len(piece.ranks) * len(piece.places) * ring_width(group, piece.ranks[-1])
            if weight >= _SHARD_WEIGHT:
                yield shard
                shard, weight = [], 0
    if shard:
        yield shard


def _pieces(group: Orders, ranks: range) -> Iterator[Piece]:
    """A ring period can have 10^5 divisors, so even one pair may need many shards."""
    places = range(ring_count(group, ranks[-1]))
    step = max(1, _SHARD_WEIGHT // ring_width(group, ranks[-1]))
    if len(ranks) > 1 and len(ranks) * len(places) > step:
        for rank in ranks:
            yield from _pieces(group, range(rank, rank + 1))
    else:
        yield from (Piece(group, ranks, places[start : start + step]) for start in places[::step])


def rows(shard: list[Piece]) -> Columns:
    ranks, lengths, kept, responses = zip(*map(_piece_rows, shard), strict=True)
    owners = np.repeat(np.arange(len(shard)), [len(own) for own in ranks])
    return {
        "group_name": pa.array([group_name(piece.group) for piece in shard]).take(owners),
        "rank": np.concatenate(ranks),
        "ring_length": np.concatenate(lengths),
        "kept_factors": as_lists(kept),
        "response_factors": as_lists(responses),
    }


def _piece_rows(piece: Piece) -> tuple[Array, Array, Array, Array]:
    """Ranks, lengths, and two arrays with a row of invariant factors each, padded with ones."""
    group, ranks, places = piece
    periods = np.array([ring_period(group, rank) for rank in ranks])
    divisors, powers = _divisors(int(periods[-1]))
    steps, chosen = np.nonzero(periods[:, None] % divisors[places.start : places.stop] == 0)
    chosen += places.start
    parts = []
    for prime, part in primary_parts(group):
        power = powers[prime][chosen] if prime in powers else 0
        parts.append([table[steps, power] for table in _primary_tables(prime, part, ranks)])
    kept, responses = (multiplied([part[c] for part in parts], len(steps)) for c in (0, 1))
    return steps + ranks.start, divisors[chosen], kept, responses


@lru_cache(maxsize=1)
def _divisors(period: int) -> tuple[Array, dict[int, NDArray[np.uint8]]]:
    """The divisors in ascending order, and each prime's exponent in them."""
    primes = factorise(period)
    divisors = np.ones(1, np.int64)
    for prime, exponent in primes:
        divisors = np.outer(divisors, prime ** np.arange(exponent + 1)).ravel()
    order = divisors.argsort()
    exponents = np.indices([e + 1 for _, e in primes], np.uint8).reshape(len(primes), len(order))
    return divisors[order], {p: row[order] for (p, _), row in zip(primes, exponents, strict=True)}


@lru_cache(maxsize=256)
def _primary_tables(prime: int, part: Orders, ranks: range) -> list[Array]:
    """A p-group's kept factors and its response factors, by rank and the power of p in L."""
    powers = 1 + dict(factorise(ring_period(part, ranks[-1]))).get(prime, 0)
    found = [primary_ring(prime, part, rank, prime**s) for rank in ranks for s in range(powers)]
    tables = map(padded, zip(*found, strict=True))
    return [table.reshape(len(ranks), powers, table.shape[1]) for table in tables]


INVARIANTS = (
    Invariant(
        ("group_name", "rank", "ring_length"),
        "each pair has a row for every divisor of its ring period",
        stored_rings.wrong_lengths,
    ),
    Invariant(("kept_factors",), "it is the subgroup that T^L fixes", stored_rings.wrong_kept),
    Invariant(
        ("response_factors",),
        "it is the group of the phases' θ on A × A_L",
        stored_rings.wrong_responses,
    ),
)
TABLE = Table(
    "ring_responses", ("group_name", "rank", "ring_length"), shards, rows, INVARIANTS, since=2
)
