"""Cocycles of the plane, written out element by element."""

from fractions import Fraction
from itertools import combinations
from math import gcd, lcm

import numpy as np


def all_fluxes(orders):
    return [key for size in (1, 2, 3) for key in combinations(range(len(orders)), size)]


def steps(key, orders):
    return gcd(*(orders[p] for p in key))


def cocycle(turns, orders):
    """The standard ω with these invariants."""

    def omega(*elements):
        a, b, c = ([int(n) for n in np.mod(g, orders)] for g in elements)
        return sum(
            value * a[key[0]] * b[key[1]] * c[key[2]]
            if len(key) == 3
            else value
            * Fraction(steps(key, orders) * a[key[0]], orders[key[0]])
            * (b[key[-1]] + c[key[-1]] >= orders[key[-1]])
            for key, value in turns.items()
        )

    return omega


def measured(omega, generators, orders):
    """Wang and Levin's invariants, from any cocycle."""

    def chi(a, b, c):
        return omega(a, b, c) - omega(b, a, c) + omega(b, c, a)

    def loop(p, q):
        return sum(chi(generators[p], generators[q], n * generators[q]) for n in range(orders[q]))

    found = {}
    for key in all_fluxes(orders):
        if len(key) == 3:
            a, b, c = (generators[p] for p in key)
            found[key] = chi(a, b, c) - chi(a, c, b)
        else:
            p, q = key[0], key[-1]
            both = lcm(orders[p], orders[q])
            found[key] = sum(both // orders[j] * loop(i, j) for i, j in {(p, q), (q, p)})
    return found
