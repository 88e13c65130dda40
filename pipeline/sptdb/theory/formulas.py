"""Formulas in N for groups of phases that have no closed form. They are fitted, and not proved.

A formula is a product of powers of cyclic groups, such as Z_gcd(2,N) and Z_(N/2). The number of
summands of each prime-power order is linear in those powers. So each N that is solved gives linear
equations for them, and a formula is given only if it meets all of these exactly.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, product

from flint import fmpz_mat

from sptdb.algebra.groups import Orders, elementary_divisors, invariant_factors
from sptdb.theory.multipoles.closed_form import Formula, GeneralGroup, GeneralOrder, letters

Parities = tuple[int, ...]  # each letter's remainder modulo 2, or () for any values
Point = tuple[int, ...]  # a value for each letter

# The solvers work a prime at a time, so only the prime powers here cost anything.
_VALUES = {1: (*range(1, 17), 27, 32, 64), 2: (*range(1, 10), 16)}  # by the number of letters


def checked_values(group: GeneralGroup) -> list[int]:
    """Those that each letter takes. Beside a number n, they tell gcd(n,N) from n and from N."""
    multiples = [m for n in group if isinstance(n, int) for m in (n, 2 * n, n * n)]
    return sorted({*_VALUES[len(letters(group))], *multiples})


def fitted(
    group: GeneralGroup, solve: Callable[[Orders], Sequence[Orders]]
) -> dict[Parities, list[Formula]] | None:
    """A formula for each of the groups that `solve` gives, by parity if need be; or None.

    >>> [(known, powers)] = fitted(("N",), lambda group: [(2, *group, *group)])[()]
    >>> known, powers[GeneralOrder(("N",))]
    ((2,), 2)
    """
    names = letters(group)
    # The largest first, as it may be past a limit.
    points = list(product(checked_values(group)[::-1], repeat=len(names)))
    solved = {point: solve(_substituted(group, point)) for point in points}
    at_one = solved[(1,) * len(names)]
    every_parity: list[Parities] = list(product((1, 0), repeat=len(names)))
    for cases in ([()], every_parity):
        found: dict[Parities, list[Formula]] = {parities: [] for parities in cases}
        for parities, position in product(cases, range(len(at_one))):
            own = [p for p in points if parities in ((), tuple(n % 2 for n in p))]
            answers = {point: solved[point][position] for point in own}
            if (formula := _fit(names, _candidates(group, at_one[position]), answers)) is None:
                break
            found[parities].append(formula)
        else:
            return found
    return None


def _substituted(group: GeneralGroup, point: Point) -> Orders:
    values = dict(zip(letters(group), point, strict=True))
    return tuple(values[n] if isinstance(n, str) else n for n in group)


def _candidates(group: GeneralGroup, at_one: Orders) -> list[GeneralOrder]:
    """The orders that a formula may use, the simplest first."""
    distinct = [n for n in dict.fromkeys(group) if n != 1]
    subsets = [some for size in (1, 2) for some in combinations(distinct, size)]
    gcds = [some for some in subsets if letters(some)]
    return [
        *(GeneralOrder((n,)) for n in sorted({2, *elementary_divisors(at_one)})),
        *(GeneralOrder((2, *letters(some))) for some in gcds),
        *(GeneralOrder(some) for some in gcds),
        *(GeneralOrder(some, scale) for scale in (Fraction(1, 2), Fraction(2)) for some in gcds),
    ]


def _fit(
    names: Sequence[str], candidates: list[GeneralOrder], answers: Mapping[Point, Orders]
) -> Formula | None:
    values = [dict(zip(names, point, strict=True)) for point in answers]
    usable = [order for order in candidates if all(order.at(v).denominator == 1 for v in values)]
    equations = []
    for own, answer in zip(values, answers.values(), strict=True):
        columns = [elementary_divisors([int(order.at(own))]) for order in usable]
        columns.append(elementary_divisors(answer))
        equations += [[column[q] for column in columns] for q in set().union(*columns)]
    # In echelon form, an order that the earlier ones can stand for gets no pivot, and is left out.
    echelon, denominator, rank = fmpz_mat(equations).rref()
    powers: dict[GeneralOrder, int] = {}
    for row in echelon.tolist()[:rank]:
        pivot = next(column for column, entry in enumerate(row) if entry)
        power, remainder = divmod(int(row[-1]), int(denominator))
        if pivot == len(usable) or remainder or power < 0:
            return None
        powers[usable[pivot]] = power
    known = {int(order.at({})): n for order, n in powers.items() if not letters(order.gcd_of)}
    # As a paper would write them: ascending, once N is large and even.
    large = dict.fromkeys(names, 2**10)
    unknown = sorted((o for o in powers if letters(o.gcd_of)), key=lambda order: order.at(large))
    return invariant_factors(+Counter(known)), +Counter({o: powers[o] for o in unknown})
