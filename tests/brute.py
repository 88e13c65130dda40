"""The definitions, by enumeration. Nothing here comes from sptdb."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import gcd, isqrt, lcm, prod


def elements(orders):
    return list(product(*map(range, orders)))


def apply(matrix, a, orders):
    return tuple(
        sum(c * row[q] for c, row in zip(a, matrix, strict=True)) % n for q, n in enumerate(orders)
    )


def pair(theta, a, b):
    return sum(x * y * theta[p][q] for p, x in enumerate(a) for q, y in enumerate(b) if x * y) % 1


def alternating_forms(orders):
    places = list(combinations(range(len(orders)), 2))
    for values in product(*(range(gcd(orders[p], orders[q])) for p, q in places)):
        theta = [[Fraction(0)] * len(orders) for _ in orders]
        for (p, q), n in zip(places, values, strict=True):
            theta[p][q] = Fraction(n, gcd(orders[p], orders[q]))
            theta[q][p] = -theta[p][q] % 1
        yield tuple(map(tuple, theta))


def translated(theta, matrix):
    return tuple(tuple(pair(theta, a, b) for b in matrix) for a in matrix)


def proposition_1(group, rank):
    """Every alternating θ that meets the paper's two conditions."""
    size, factors = rank + 1, range(len(group))
    for theta in alternating_forms([n for n in group for _ in range(size)]):
        corners = [(i * size, j * size) for i in factors for j in factors]
        if all(
            (k + l >= rank or theta[p + k][q + l] == 0)
            and (theta[p + k][q + l] - theta[p + k + 1][q + l] - theta[p + k][q + l + 1]) % 1 == 0
            for p, q in corners
            for k in range(rank)
            for l in range(rank)
        ):
            yield theta


def form_order(theta):
    return lcm(*(value.denominator for row in theta for value in row))


def edge_degeneracy(theta, orders):
    units = [tuple(int(p == q) for q in range(len(orders))) for p in range(len(orders))]
    radical = sum(all(pair(theta, a, b) == 0 for b in units) for a in elements(orders))
    return isqrt(prod(orders) // radical)


def element_order(a, orders):
    return lcm(*(n // gcd(n, c) for c, n in zip(a, orders, strict=True)))


def order_census(orders):
    """How many elements have each order, which tells finite abelian groups apart."""
    return Counter(element_order(a, orders) for a in elements(orders))


def automorphisms(orders):
    everything = elements(orders)
    choices = [[a for a in everything if n % element_order(a, orders) == 0] for n in orders]
    for matrix in product(*choices):
        if len({apply(matrix, a, orders) for a in everything}) == len(everything):
            yield matrix


def fractions(texts):
    return tuple(tuple(map(Fraction, row)) for row in texts)


def automorphism(rng, orders):
    while True:
        matrix = [[rng.randrange(gcd(n, m)) * (m // gcd(n, m)) for m in orders] for n in orders]
        if len({apply(matrix, a, orders) for a in elements(orders)}) == prod(orders):
            return matrix
