"""The plane's stored actions, read back from their text with none of the build's mathematics."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, permutations, product
from math import comb, gcd, lcm, prod

from sptdb.database.invariant import Key, Session

Field = tuple[int, int, int]  # the factor from 0, the degree k + l, and l: these sort as in an ID
Terms = dict[tuple[Field, ...], Fraction]  # two fields stand for A ∪ δA, and three for A ∪ A ∪ A
Flux = dict[Field, int]
Levels = dict[tuple[int, tuple[Field, ...]], int]  # by the number of fields, and then by those
_FIELD = r"A(\d+)\((\d+),(\d+)\)"


def _terms(action: str) -> Terms:
    found = {}
    for term in action.split(" + "):
        if not re.fullmatch(rf"\d+/\d+ {_FIELD} ∪ (δ|{_FIELD} ∪ ){_FIELD}", term):
            return {}
        numbers = (map(int, field) for field in re.findall(_FIELD, term))
        found[tuple((i - 1, k + l, l) for i, k, l in numbers)] = Fraction(term.split()[0])
    return found


def _theta(terms: Terms, fluxes: Sequence[Flux], orders: Sequence[int]) -> Fraction | int:
    """Wang and Levin's invariant of one, two or three elements of A, which have these orders."""

    def value(*elements: Flux) -> Fraction | int:
        return sum(
            terms[fields] * prod(a[field] for a, field in zip(elements, fields, strict=True))
            for fields in product(*elements)
            if fields in terms
        )

    if len(fluxes) == 3:
        signed = zip((1, -1, -1, 1, 1, -1), permutations(fluxes), strict=True)
        return sum(sign * value(*abc) for sign, abc in signed) % 1
    total: Fraction | int = 0
    for i, j in {(0, len(fluxes) - 1), (len(fluxes) - 1, 0)}:
        a, b, order = fluxes[i], fluxes[j], orders[j]
        cubic = value(a, b, b) - value(b, a, b) + value(b, b, a)
        total += lcm(*orders) // order * (order * value(a, b) + comb(order, 2) * cubic)
    return total % 1


def _levels(terms: Terms, group: Sequence[int]) -> Levels:
    found = {}
    for fields, turns in terms.items():
        orders, key = [group[i] for i, *_ in fields], tuple(sorted(set(fields)))
        found[len(key), key] = int(turns * (prod(orders) if len(fields) == 2 else gcd(*orders)))
    return found


def _steps(fields: Sequence[Field], group: Sequence[int]) -> int:
    return gcd(*(group[i] for i, *_ in fields))


def is_a_phase(
    response_action: str, generator_order: int, group_factors: list[int], rank: int
) -> bool:
    terms = _terms(response_action)
    for dl in (0, 1):  # T_x takes the moment (k−1,l) from (k,l), and T_y takes (k,l−1)
        raised = (product(*([(i, n, l), (i, n + 1, l + dl)] for i, n, l in t)) for t in terms)
        for fields in {tuple(sorted(set(some))) for choices in raised for some in choices}:
            if all(n <= rank for _, n, _ in fields):
                orders = [group_factors[i] for i, *_ in fields]
                moved = [{(i, n, l): 1, (i, n - 1, l - dl): -1} for i, n, l in fields]
                if _theta(terms, moved, orders) != _theta(terms, [{f: 1} for f in fields], orders):
                    return False
    levels = _levels(terms, group_factors).items()
    turns = (Fraction(level, _steps(fields, group_factors)) for (_, fields), level in levels)
    return lcm(*(t.denominator for t in turns)) == generator_order


def fits_the_total(
    order_with_translation: int,
    generator_order: int,
    plane_total: list[int],
    plane_strong: list[int],
    plane_chains: list[int],
    plane_charges: list[int],
) -> bool:
    """An extension that is isomorphic to the product splits, and then no phase's order grows."""
    if order_with_translation == generator_order:
        return True
    layers = plane_strong + plane_chains + plane_charges
    is_product = all(  # as many phases have an order that divides m
        prod(gcd(n, m) for n in plane_total) == prod(gcd(n, m) for n in layers)
        for m in {*plane_total, *layers}
    )
    is_between = not (
        order_with_translation % generator_order or plane_total[-1] % order_with_translation
    )
    return is_between and not is_product


def _echelon(phases: Sequence[Levels], group: Sequence[int]) -> Levels:
    """For each invariant that leads in some stack of these, how many values it then takes."""
    waiting = defaultdict(list)

    def wait(first: Levels, times: int, second: Levels) -> None:
        """Put first + times × second under its leading invariant."""
        keys = first.keys() | second.keys()
        row = {k: (first.get(k, 0) + times * second.get(k, 0)) % _steps(k[1], group) for k in keys}
        if row := {k: level for k, level in row.items() if level}:
            waiting[min(row)].append(row)

    for phase in phases:
        wait(phase, 0, {})
    counts = {}
    while waiting:
        rows = waiting[key := min(waiting)]
        while len(rows) > 1:  # Euclid's algorithm
            rows.sort(key=lambda row: row[key])
            last = rows.pop()
            wait(last, -(last[key] // rows[0][key]), rows[0])
        [pivot], steps = waiting.pop(key), _steps(key[1], group)
        counts[key] = steps // gcd(steps, pivot[key])
        wait({}, counts[key], pivot)
    return counts


def misnamed(session: Session, table: str, key: str) -> Iterator[Key]:
    query = f"""SELECT {key}, group_factors, generator_order, plane_phase_id, response_action
        FROM {table} JOIN groups USING (group_name) ORDER BY ALL"""
    for (name, rank), own in groupby(session.sql(query).iter_rows(), lambda row: row[:2]):
        *_, positions, groups, orders, ids, actions = zip(*own, strict=True)
        phases = [_levels(_terms(action), groups[0]) for action in actions]
        leading = _echelon(phases, groups[0])
        are_independent = prod(leading.values()) == prod(orders)
        for position, phase_id, levels in zip(positions, ids, phases, strict=True):
            entries = "-".join(str(levels.get(invariant, 0)) for invariant in leading)
            if not are_independent or phase_id != f"{name}.r{rank}.d2.{entries}":
                yield name, rank, position
