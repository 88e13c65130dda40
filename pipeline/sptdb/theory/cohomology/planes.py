"""The phases on the square lattice: H³(A⋊Z², U(1)), the dual of H_3(A⋊Z², Z).

The complex has a copy of A's own for each cell of the torus: its point, two circles and its face.
It splits by prime, and then by the components of A that a cell involves, which are at most three.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations, combinations_with_replacement, product
from math import comb, lcm, prod
from typing import NamedTuple

import numpy as np

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array, diagonalise
from sptdb.algebra.groups import Orders, direct_sum, order_of
from sptdb.algebra.integers import factorise
from sptdb.errors import BadInput, CheckFailed
from sptdb.limits import MAX_PLANE_CELLS
from sptdb.steps import counted
from sptdb.theory.cohomology.braiding import Fluxes, steps
from sptdb.theory.cohomology.layers import uniform_total, weak_layers
from sptdb.theory.cohomology.resolution import Cell, Chain, Resolution, times, total
from sptdb.theory.symmetry import Symmetry

Piece = tuple[Symmetry, ...]  # one, two or three components, of one prime
Place = tuple[str, Cell]  # a cell of the torus, and one of A


class PlaneGroups(NamedTuple):
    total: Orders
    strong: Orders  # its image in H³(A, U(1))
    chains: Orders
    charges: Orders


class Solved(NamedTuple):
    """Of a piece. Its phases in `total` that are strong stack from independent ones, a row each."""

    groups: PlaneGroups
    prime: int
    exponent: int  # of its A
    orders: Orders
    fluxes: list[Fluxes]  # a column each
    invariants: Array  # in units of 1/exponent turn


def classify(symmetry: Symmetry) -> PlaneGroups:
    """
    >>> from sptdb.theory.multipoles.moments import multipoles
    >>> classify(multipoles((2,), 1, 2)).total
    (2, 2, 2, 2, 2, 2, 4)
    """
    pieces = {piece: count for piece, count, _ in _pieces(symmetry)}
    for piece in pieces:
        require_small([len(part.orders) for part in piece])
    parts = [(solved(piece).groups, pieces[piece]) for piece in counted("pieces", pieces)]
    groups = PlaneGroups(*(direct_sum((own[n], count) for own, count in parts) for n in range(4)))
    if (known := uniform_total(symmetry)) not in (None, groups.total):
        raise CheckFailed(f"the total for uniform charges must be {known}, not {groups.total}")
    return groups


def require_small(sizes: Sequence[int]) -> None:
    """For components with so many generators."""
    own = (-1) ** len(sizes) * sum(  # by inclusion and exclusion, the cells that involve them all
        (-1) ** count * comb(sum(some) + 2, 3)
        for count in range(len(sizes) + 1)
        for some in combinations(sizes, count)
    )
    if own > MAX_PLANE_CELLS:
        raise BadInput(
            f"in two dimensions a piece of the complex is limited to {MAX_PLANE_CELLS:,} cells, "
            f"and one here has {own:,}: multipoles reach rank 5 if G is cyclic, and else rank 3"
        )


def _pieces(symmetry: Symmetry) -> Iterator[tuple[Piece, int, dict[Symmetry, list[list[int]]]]]:
    """Each with the number of times that it occurs, and A's generators in each component."""
    for p, e in sorted(factorise(lcm(*symmetry.orders))):
        kept = [row for row, order in enumerate(symmetry.orders) if order % p == 0]
        places = defaultdict(list)
        for rows, part in symmetry.modulo(p**e).without_ones().components():
            places[part].append([kept[row] for row in rows])
        for size in (1, 2, 3):
            for piece in combinations_with_replacement(places, size):
                if count := prod(comb(len(places[part]), n) for part, n in Counter(piece).items()):
                    yield piece, count, places


def placed_pieces(symmetry: Symmetry) -> Iterator[tuple[Piece, list[int]]]:
    """Each occurrence of a piece that has strong phases, with the generators of A that it has."""
    for piece, _, places in _pieces(symmetry):
        if solved(piece).groups.strong:
            choices = (combinations(places[part], n) for part, n in Counter(piece).items())
            for chosen in product(*choices):
                yield piece, [row for alike in chosen for rows in alike for row in rows]


@lru_cache(maxsize=256)
def solved(piece: Piece) -> Solved:
    whole = Symmetry.joined(piece)
    owners = [n for n, part in enumerate(piece) for _ in part.orders]

    def cells(degree: int) -> list[Cell]:
        size = range(len(owners))
        return [
            Cell((), e, f)
            for count in range(degree // 2 + 1)
            for e in combinations(size, degree - 2 * count)
            for f in combinations_with_replacement(size, count)
            if len({owners[p] for p in e + f}) == len(piece)
        ]

    own = {degree: cells(degree) for degree in range(5)}
    exponent = max(whole.orders)
    # A's exponent kills each of the three layers, so no torsion is as large as this.
    modulus = min(whole.orders) * exponent**3
    matrix = _relations(whole, own, modulus).T
    diagonal = diagonalise(matrix, modulus, tracked=len(own[3]))
    # A row over its order is a cocycle, in turns. Its values on A's own cycles are the Θ.
    orders = diagonal.pivots + [modulus] * (len(matrix) - len(diagonal.pivots))
    fluxes, cycles = _cycles(own[3], whole.orders, modulus)
    values = modular.compose(diagonal.rows, cycles.T, [modulus] * len(fluxes))
    column = np.array(orders, dtype=values.dtype)[:, None]
    invariants = modular.reduced(values % column * exponent // column, [exponent] * len(fluxes))
    strong = np.flatnonzero((invariants != 0).any(axis=1))
    found = PlaneGroups(
        tuple(n for n in diagonal.pivots if n > 1),
        modular.span(invariants[strong], [exponent] * len(fluxes)).orders,
        *weak_layers(whole, owners),
    )
    # Each charge per site is a phase already of the subgroup A^T × Z², so no layer loses any.
    if order_of(found.total) != order_of(found.strong + found.chains + found.charges):
        raise CheckFailed(f"the layers do not make up the total, for A = {whole.orders}: {found}")
    [(prime, _)] = factorise(exponent)
    kept = tuple(orders[row] for row in strong)
    return Solved(found, prime, exponent, kept, fluxes, invariants[strong])


def _cycles(cells: list[Cell], orders: Orders, modulus: int) -> tuple[list[Fluxes], Array]:
    """Generators of A's own H_3: e_p f_p, (N_p e_p f_q + N_q e_q f_p) / N_pq, and e_p e_q e_r."""
    cycles: dict[Fluxes, dict[Place, int]] = defaultdict(dict)
    for cell in cells:
        fluxes = tuple(sorted({*cell.e, *cell.f}))
        cycles[fluxes]["point", cell] = orders[cell.e[0]] // steps(fluxes, orders) if cell.f else 1
    return list(cycles), _matrix(
        list(cycles.values()), [("point", cell) for cell in cells], modulus
    )


def _boundary(cell: Cell, orders: Orders) -> Chain:
    """In A's own complex. A repeated f stands for its divided power."""
    return total(
        (orders[p], times({Cell(e=(p,)): 1}, {Cell((), cell.e, cell.f[:n] + cell.f[n + 1 :]): 1}))
        for p, n in {p: n for n, p in enumerate(cell.f)}.items()
    )


def _relations(symmetry: Symmetry, cells: dict[int, list[Cell]], modulus: int) -> Array:
    """The boundaries in degree 3, modulo which the torsion is H_3. A's own cells come first."""
    resolution, orders = Resolution(symmetry.orders), symmetry.orders
    x, y = (resolution.lift(symmetry.matrix(name)) for name in symmetry.actions)
    first, second = x.after(y), y.after(x)
    homotopy = resolution.homotopy(first, second)
    x, y, first, second = (lift.augmented() for lift in (x, y, first, second))
    for cell in cells[2]:
        if cell.e:
            p, q = cell.e
            h_p, h_q = homotopy[Cell(e=(p,))], homotopy[Cell(e=(q,))]
            homotopy[cell] = total([(1, times(h_p, second.e[q])), (-1, times(first.e[p], h_q))])

    @cache
    def boundary(side: str, cell: Cell) -> dict[Place, int]:
        own = {cell: 1}
        parts = [(side, 1 if side in ("point", "face") else -1, _boundary(cell, orders))]
        if side == "face":
            parts += [("point", 1, homotopy[cell]), ("x", -1, total([(1, y(own)), (-1, own)]))]
            parts += [("y", 1, total([(1, x(own)), (-1, own)]))]
        elif side != "point":
            parts += [("point", 1, total([(1, (x if side == "x" else y)(own)), (-1, own)]))]
        return {(to, c): sign * n for to, sign, chain in parts for c, n in chain.items()}

    def places(degree: int) -> list[Place]:
        shifts = {"point": 0, "x": 1, "y": 1, "face": 2}
        return [(side, cell) for side, shift in shifts.items() for cell in cells[degree - shift]]

    rows = [row for place in places(4) if (row := boundary(*place))]
    for row in rows:
        twice: Counter[Place] = Counter()
        for place, n in row.items():
            twice.update({target: n * m for target, m in boundary(*place).items()})
        if any(twice.values()):
            raise CheckFailed(f"the boundary of a boundary is not zero, for A = {orders}")
    return _matrix(rows, places(3), modulus)


def _matrix(rows: list[dict[Place, int]], places: list[Place], modulus: int) -> Array:
    columns = {place: n for n, place in enumerate(places)}
    distinct = list({frozenset(row.items()): row for row in rows}.values())
    matrix = np.zeros((len(distinct), len(places)), dtype=modular.wide_dtype(modulus))
    for line, row in zip(matrix, distinct, strict=True):
        line[[columns[place] for place in row]] = [n % modulus for n in row.values()]
    return matrix
