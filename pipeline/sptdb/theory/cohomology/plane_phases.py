"""The strong phases of the plane: generators, from the invariants of all the phases in `total`."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd, lcm

from sptdb.algebra import modular
from sptdb.algebra.elimination import Array
from sptdb.limits import MAX_PLANE_GENERATORS, whole_number
from sptdb.theory.cohomology import planes
from sptdb.theory.cohomology.braiding import Braiding, Fluxes, ascending, in_order, steps
from sptdb.theory.cohomology.summands import DirectSum, Summand
from sptdb.theory.forms import Label
from sptdb.theory.symmetry import Symmetry


class _Part:
    """A piece's phases as phases of A, whose invariant n is `scales[n]` times its `columns[n]`."""

    def __init__(self, piece: planes.Piece, columns: Sequence[int], scales: Sequence[int]) -> None:
        self._solved = solved = planes.solved(piece)
        moduli = [solved.exponent] * len(columns)
        scaled = solved.invariants[:, list(columns)] * modular.reduced([scales], moduli)
        rows = modular.reduced(scaled, moduli)
        form = modular.howell(rows, moduli)
        self.summand = Summand.spanned(form, solved.exponent, len(columns), form[:, :0])
        self.leading: list[int] = (form != 0).argmax(axis=1).tolist()
        self._from_total = rows[:, self.leading]

    @cached_property
    def _obstructions(self) -> dict[int, Array]:
        """For m = 1, p, p², …: each generator, modulo what phases of order m in `total` leave."""
        solved, found, order = self._solved, {}, 1
        moduli, own = [solved.exponent] * len(self.leading), self.summand.rows[:, self.leading]
        while order <= max(solved.orders):
            copies = modular.reduced([[n // gcd(n, order)] for n in solved.orders], moduli[:1])
            found[order] = modular.classes(own, copies * self._from_total, moduli, solved.exponent)
            if not found[order].any():
                break
            order *= solved.prime
        return found

    def order_with_translation(self, counts: Label) -> int:
        copies, exponent = modular.reduced([counts], self.summand.orders), self._solved.exponent
        return next(
            order
            for order, classes in self._obstructions.items()
            if not modular.compose(copies, classes, [exponent] * classes.shape[1]).any()
        )


_part = lru_cache(maxsize=256)(_Part)


def _parts(symmetry: Symmetry) -> Iterator[tuple[_Part, list[Fluxes]]]:
    for piece, rows in planes.placed_pieces(symmetry):
        small = [n for component in piece for n in component.orders]
        placed = []
        for column, own in enumerate(planes.solved(piece).fluxes):
            fluxes, scale = ascending([rows[p] for p in own])
            if len(own) < 3:  # the piece has only one prime's part of each order
                scale = lcm(*(symmetry.orders[p] for p in fluxes)) // max(small[p] for p in own)
            placed.append((in_order(fluxes), column, scale % max(small)))
        keys, columns, scales = zip(*sorted(placed), strict=True)
        yield _part(piece, columns, scales), [fluxes for _, fluxes in keys]


class PlaneBasis:
    """Generating phases whose orders are the invariant factors of `strong`, ascending.

    >>> from sptdb.theory.multipoles.moments import multipoles
    >>> dipole = PlaneBasis(multipoles((3,), 1, 2))
    >>> dipole.orders, dipole.invariants((0, 0, 0, 1)).levels
    ((3, 3, 3, 3), {(0, 1, 2): 1})
    """

    is_complete = True  # the invariants are the coordinates of H³(A, U(1))

    def __init__(self, symmetry: Symmetry) -> None:
        count = len(planes.classify(symmetry).strong)
        whole_number("the number of generating phases in the plane", count, 0, MAX_PLANE_GENERATORS)
        self.symmetry, self._parts = symmetry, list(_parts(symmetry))
        self._sum = DirectSum((part.summand, keys) for part, keys in self._parts)
        self.orders = self._sum.orders

    def invariants(self, label: Label) -> Braiding:
        return Braiding(self.symmetry, self._sum.values(label))

    def label(self, braiding: Braiding, /) -> Label:
        zero = Fraction(0)
        return self._sum.label(lambda fluxes: braiding.turns.get(fluxes, zero))

    @cached_property
    def leading(self) -> list[Fluxes]:
        """Each invariant that is the first nonzero one of some phase. Their values fix the rest."""
        return sorted({keys[n] for part, keys in self._parts for n in part.leading}, key=in_order)

    def with_leading(self, levels: Sequence[int]) -> Label:
        """Of the phase with these levels at `leading`. If there is none, of some other phase."""
        turns = {
            fluxes: Fraction(level, steps(fluxes, self.symmetry.orders))
            for fluxes, level in zip(self.leading, levels, strict=True)
        }
        shown = []
        for part, keys in self._parts:
            whole, columns = part.summand, part.leading
            summand = Summand(whole.orders, whole.rows[:, columns], whole.modulus, len(columns))
            shown.append((summand, [keys[n] for n in columns]))
        return DirectSum(shown).label(turns.__getitem__)

    def order_with_translation(self, label: Label) -> int:
        """The least order of a phase in `total` that leaves this strong phase."""
        counts = self._sum.counts(label)
        return lcm(*(self._parts[n][0].order_with_translation(own) for n, own in counts.items()))
