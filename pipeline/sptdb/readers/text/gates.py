"""A gate in the plane, as `sptdb model` prints it: a polynomial in the sites' values, in turns."""

from collections import defaultdict
from fractions import Fraction
from itertools import product

from sptdb.chains.plane.formulas import Difference, Formula, Product
from sptdb.limits import MAX_GATE_DEGREE, MAX_GATE_TERMS
from sptdb.readers.text.arithmetic import DECIMAL, Arithmetic

Polynomial = dict[Product, Fraction]
_PLACE = r"\s*(-?[0-9]{1,2})\s*"
_SITE = rf"n([0-9]{{0,2}})(?:_([xy]{{1,9}}))?\[{_PLACE},{_PLACE}\]"
_HINT = "write a gate in turns, such as n[0,0] n[1,0] n[1,1]/2"


def read_gate(text: str, factors: int) -> Formula:
    """With several factors, n2[x,y] is the second. With one, n10 is short for n[1,0].

    >>> read_gate("n00 (n10 + 3 n[1,0])/8", 1) == read_gate("n[2,1] * n[1,1] / 2", 1)
    True
    """
    reader = _Reader(text.translate(str.maketrans({"−": "-", "²": "^2", "³": "^3"})), factors)
    try:
        found = reader.polynomial()
    except RecursionError:
        reader.refuse("its brackets are too deep")
    if not reader.peek(r"\Z"):
        reader.unreadable(_HINT)
    return Formula.of(found.items()).as_gate()


class _Reader(Arithmetic):
    def __init__(self, text: str, factors: int) -> None:
        super().__init__(text, "the gate", {})
        self.factors = factors

    def polynomial(self) -> Polynomial:
        total: Polynomial = defaultdict(Fraction)
        sign: int | None = self.sign() or 1
        while sign:
            for factors, turns in self._product().items():
                total[factors] += sign * turns
            sign = self.sign()
        return total

    def _product(self) -> Polynomial:
        value = self._power()
        while True:
            if self.take("/"):
                value = self._times(value, {(): self.divided(Fraction(1), self._constant())})
            elif self.take(r"\*") or self.peek(r"[n(]|floor"):
                value = self._times(value, self._power())
            else:
                return value

    def _power(self) -> Polynomial:
        base = self._atom()
        power = self.take(r"(?:\^|\*\*)\s*([0-9]{1,2})")
        value: Polynomial = {(): Fraction(1)}
        for _ in range(int(power[1]) if power else 1):
            value = self._times(value, base)
        return value

    def _atom(self) -> Polynomial:
        if self.peek(DECIMAL):
            return {(): self.number()}
        if self.take(r"\("):
            value = self.polynomial()
        elif self.take(r"floor\s*\("):
            site = self._site()
            divisor = self.take(r"/\s*([1-9][0-9]{0,8})") or self.unreadable(_HINT)
            value = {(site._replace(divisor=int(divisor[1])),): Fraction(1)}
        else:
            return {(self._site(),): Fraction(1)}
        return value if self.take(r"\)") else self.unreadable(_HINT)

    def _constant(self) -> Fraction:
        return self.number() if self.peek(DECIMAL) else self.unreadable(_HINT)

    def _site(self) -> Difference:
        if match := self.take(_SITE):
            number, steps, x, y = match.groups("")
        else:
            short = self.take(r"n([0-9])([0-9])(?![0-9])") or self.unreadable(_HINT)
            number, steps, (x, y) = "", "", short.groups()
        if not 1 <= int(number or self.factors == 1) <= self.factors:
            self.refuse(f"name each site's factor of G, from n1[x,y] to n{self.factors}[x,y]")
        return Difference(int(x), int(y), int(number or 1) - 1, steps.count("x"), steps.count("y"))

    def _times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        degree = max(map(len, left)) + max(map(len, right))
        if len(left) * len(right) > MAX_GATE_TERMS or degree > MAX_GATE_DEGREE:
            self.refuse(f"it is limited to {MAX_GATE_TERMS:,} terms, and degree {MAX_GATE_DEGREE}")
        found: Polynomial = defaultdict(Fraction)
        for (first, a), (second, b) in product(left.items(), right.items()):
            found[tuple(sorted(first + second))] += a * b
        return found
