"""A graph state in any modulated phase, by solving for its couplings.

A coupling c between factor i at x and factor j at x+d enters linearly both in the charge of each
stabilizer under a profile, which must vanish, and in the θ of a cut that it crosses.
So it does in the conditions of a reversal whose unitary is |n⟩ → |±n⟩, and in that one's signs.
"""

from collections.abc import Sequence
from itertools import product
from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.chains.couplings import Field, dressed
from sptdb.chains.pauli import Word
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput, CannotTell, option
from sptdb.limits import MAX_COUPLING_RANGE, MAX_COUPLINGS
from sptdb.theory.cohomology.signs import Indices, tested
from sptdb.theory.forms import Form, dense
from sptdb.theory.symmetry import BOTH, K, R


class Coupling(NamedTuple):
    """`step`/gcd(Ni,Nj) turns between (i, x) and (j, x+d), in every cell."""

    d: int
    x: int
    i: int
    j: int
    step: int


def stabilizers(symmetry: SiteSymmetry, theta: Form) -> tuple[Word, ...]:
    """Of the least range: one for each site of a cell and factor of G, with its X at 0."""
    if theta.order == 1:
        return _words(symmetry, {})
    if (limit := _longest(symmetry)) < 1:
        raise BadInput(
            f"a model with {len(symmetry.group)} factors a site and a cell of {symmetry.cell} "
            f"is past the limit of {MAX_COUPLINGS:,} couplings to solve for"
        )
    if (found := _shortest(symmetry, Indices(symmetry.algebra, theta.entries, {}), limit)) is None:
        raise CannotTell(
            f"no graph state on these sites is in this phase, with couplings of range up to "
            f"{limit}; given by {option('orders')} and {option('translation')}, "
            "a symmetry has sites that hold every phase"
        )
    return _words(symmetry, found)


def with_reversals(symmetry: SiteSymmetry, indices: Indices) -> tuple[Word, ...] | None:
    """The same with these signs, but for each reversal's own; None if no short one has them."""
    if len(set(indices.signs.get(R, ()))) > 1:  # a graph state's are all +1
        return None
    if not indices.entries and not any(sign for _, sign in _signs(indices)):
        return _words(symmetry, {})
    per_factor = -(-len(symmetry.orders) // len(symmetry.group))
    limit = min(_longest(symmetry), 2 * symmetry.cell * (per_factor + 1))
    found = _shortest(symmetry, indices, limit) if limit > 0 else None
    return None if found is None else _words(symmetry, found)


def _words(symmetry: SiteSymmetry, counts: dict[Coupling, int]) -> tuple[Word, ...]:
    group, cell = symmetry.group, symmetry.cell
    fields: dict[tuple[int, int], Field] = {
        place: {} for place in product(range(cell), range(len(group)))
    }
    for (d, x, i, j, step), count in counts.items():
        order = gcd(group[i], group[j])
        # N more of a stabilizer's own Z can change its sign, which must be that of its image.
        steps = count * step % order if symmetry.ways else count * step
        fields[x, i][d, j] = steps * (group[j] // order)
        fields[(x + d) % cell, j][-d, i] = steps * (group[i] // order)
    return tuple(dressed(group, i, field) for (_, i), field in fields.items())


def _longest(symmetry: SiteSymmetry) -> int:
    factors = len(symmetry.group)
    on_site = symmetry.cell * factors * (factors + 1) // 2
    return min(MAX_COUPLING_RANGE, (MAX_COUPLINGS - on_site) // (symmetry.cell * factors**2))


def _shortest(symmetry: SiteSymmetry, indices: Indices, limit: int) -> dict[Coupling, int] | None:
    failed, reach = 0, 1
    while (found := _solution(symmetry, indices, reach, 1)) is None:
        if reach == limit:
            return None
        failed, reach = reach, min(2 * reach, limit)
    while reach - failed > 1:
        middle = (failed + reach) // 2
        if (shorter := _solution(symmetry, indices, middle, 1)) is None:
            failed = middle
        else:
            reach, found = middle, shorter
    # A stabilizer with an odd power of its own Z needs a Y, so prefer even ones.
    return _solution(symmetry, indices, reach, 2) or found


def _signs(indices: Indices) -> list[tuple[list[int], int]]:
    """Each a with its q(a)/q(0) or its commutator. Both are what couples a to a over a cut."""
    found = []
    for name in (name for name in (K, BOTH) if name in indices.signs):
        own = indices.signs[K][0] if name == K else 0
        for a, sign in zip(tested(indices.symmetry)[name], indices.signs[name], strict=True):
            found.append((list(dense(a, len(indices.symmetry.orders))), sign ^ own))
    return found


def _changes(symmetry: SiteSymmetry, unknowns: Sequence[Coupling]) -> Array:
    """A row for each coupling: what each reversal adds to every one, in 1/exponent turn."""
    group, exponent = symmetry.group, lcm(*symmetry.group)
    column = {coupling: n for n, coupling in enumerate(unknowns)}
    changes = np.zeros((len(unknowns), len(symmetry.ways), len(unknowns)), dtype=object)
    for n, (d, x, i, j, step) in enumerate(unknowns):
        unit = step * exponent // gcd(group[i], group[j])
        mirrored = Coupling(d, (1 - x - d) % symmetry.cell, *((j, i) if d else (i, j)), step)
        for place, (name, ways) in enumerate(symmetry.ways):
            changes[n, place, n] -= unit
            if name == R:
                changes[n, place, column[mirrored]] += ways[i] * ways[j] * unit
            elif (d, i) != (0, j):  # a qudit's own h n²/2N is real only if h is 0
                changes[n, place, n] -= ways[i] * ways[j] * unit
    return changes.reshape(len(unknowns), changes[:1].size)


def _solution(
    symmetry: SiteSymmetry, indices: Indices, reach: int, own_step: int
) -> dict[Coupling, int] | None:
    group, exponent = symmetry.group, lcm(*symmetry.group)
    factors = range(len(group))
    unknowns = [
        Coupling(d, x, i, j, own_step if (d, i) == (0, j) else 1)
        for d, x, i, j in product(range(reach + 1), range(symmetry.cell), factors, factors)
        if (d or i <= j) and gcd(group[i], group[j]) > 1
    ]
    sites = range(-reach, symmetry.cell + reach)
    profiles = {x: modular.reduced(symmetry.at(x), group).T for x in sites}
    above = np.triu_indices(len(symmetry.orders), 1)
    signs = _signs(indices)
    signed = modular.reduced([a for a, _ in signs], symmetry.orders).astype(object)
    rows = [_effect(symmetry, profiles, coupling, above, signed) for coupling in unknowns]
    changes = _changes(symmetry, unknowns)
    neutral = [0] * (symmetry.cell * len(group) * len(symmetry.orders))
    wanted = neutral + np.array(indices.theta.scaled(exponent), dtype=object)[above].tolist()
    wanted += [sign * exponent // 2 for _, sign in signs] + [0] * changes.shape[1]
    matrix = np.hstack([np.array(rows), changes.astype(rows[0].dtype)])
    [counts] = modular.solve(matrix, [wanted], [exponent] * len(wanted))
    return None if counts is None else dict(zip(unknowns, counts, strict=True))


def _effect(
    symmetry: SiteSymmetry,
    f: dict[int, Array],
    coupling: Coupling,
    above: tuple[Array, ...],
    signed: Array,
) -> Array:
    """Each stabilizer's charge under each profile, then θ and the signs, in 1/exponent turn."""
    (d, x, i, j, step), group, cell = coupling, symmetry.group, symmetry.cell
    exponent, size = lcm(*group), len(symmetry.orders)
    charges = np.zeros((cell, len(group), size), dtype=f[0].dtype)
    charges[x, i] += f[x + d][j]
    if (d, i) != (0, j):
        far = (x + d) % cell
        charges[far, j] += f[far - d][i]
    crossing = np.zeros((size, size), dtype=f[0].dtype)
    for left in range(1 - d, 1):
        if left % cell == x:
            crossing += np.outer(f[left + d][j], f[left][i]) % exponent
    signs = ((signed @ crossing * signed).sum(axis=1) % exponent).astype(crossing.dtype)
    effect = np.concatenate([charges.ravel(), (crossing - crossing.T)[above], signs]) % exponent
    return np.asarray(effect * (step * exponent // gcd(group[i], group[j])) % exponent)
