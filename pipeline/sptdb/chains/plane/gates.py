"""Gates with given invariants Θ, from linear equations on the coefficients of their terms."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np

from sptdb.algebra.elimination import Array, diagonalise, exact_dtype
from sptdb.algebra.groups import Orders
from sptdb.chains.plane.fields import Candidate, Field
from sptdb.chains.plane.formulas import Difference, Formula
from sptdb.errors import CheckFailed
from sptdb.theory.cohomology.braiding import Fluxes

Turns = Mapping[Fluxes, Fraction]

# CCZ on each triangle, CZ on each edge and Z on each site: −1 for each domain wall, up to a sign.
LEVIN_GU = Formula.of(
    ((Difference(0, 0), *(Difference(*site) for site in others)), Fraction(1, 2))
    for others in ([(1, 0), (1, 1)], [(0, 1), (1, 1)], [(1, 0)], [(0, 1)], [(1, 1)], [])
)


def gates(group: Orders, rank: int, targets: Sequence[Turns]) -> list[Formula]:
    """For invariants that each involve all of up to three factors. Each sum has period N in n."""
    if (group, rank) == ((2,), 0):
        return [LEVIN_GU] * len(targets)
    field = Field(group, rank)
    found: dict[int, Formula] = {}
    for candidates in _ever_more(field):
        for place, counts in enumerate(_solved(field, candidates, targets)):
            if counts is not None and place not in found:
                found[place] = _gate(field, candidates, counts.tolist())
        if len(found) == len(targets):
            return [found[place] for place in range(len(targets))]
    raise CheckFailed(f"no gate has the invariants of this phase, on the factors {group}")


def _ever_more(field: Field) -> Iterator[list[Candidate]]:
    """The plainest terms first, since they give the shortest formulas."""
    yield (on_squares := list(field.on_squares()))
    yield [*on_squares, *field.on_edges(is_fine=False)]
    yield [*on_squares, *field.on_edges(is_fine=True)]


def _solved(
    field: Field, candidates: Sequence[Candidate], targets: Sequence[Turns]
) -> list[Array | None]:
    """For each target, multiples of the candidates with its Θ and no defect."""
    modulus = lcm(*(candidate.denominator for candidate in candidates))

    def scaled(turns: Turns) -> dict[Any, int]:
        return {fluxes: int(t * modulus) for fluxes, t in turns.items()}

    def row(candidate: Candidate) -> dict[Any, int]:
        unit = modulus // candidate.denominator
        defects = {key: n * unit for key, n in field.defects(candidate).items()}
        return defects | scaled(candidate.invariants)

    rows = [*map(row, candidates), *map(scaled, targets)]
    keys = dict.fromkeys(key for own in rows for key, n in own.items() if n % modulus)
    columns = {key: place for place, key in enumerate(keys)}
    matrix = np.zeros((len(rows), len(columns)), exact_dtype(modulus))
    for line, own in zip(matrix, rows, strict=True):
        for key in own.keys() & keys:
            line[columns[key]] = own[key] % modulus
    size = len(candidates)
    return diagonalise(matrix[:size], modulus, targets=matrix[size:]).solutions


def _gate(field: Field, candidates: Sequence[Candidate], counts: Sequence[int]) -> Formula:
    return Formula.of(
        (factors, Fraction(count * n, candidate.denominator))
        for candidate, count in zip(candidates, counts, strict=True)
        if count
        for word, n in candidate.words.items()
        if (factors := field.in_sites(word))
    ).as_gate()
