"""A place in a text, and the exact numbers that powers and coefficients are made of."""

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import NoReturn

from sptdb.errors import BadInput, quoted
from sptdb.readers.text.equations import NAME

DIGITS = r"[0-9]{1,4000}(?![0-9])"  # Python converts no more than 4,300
DECIMAL = rf"(?:{DIGITS}(?:\.{DIGITS})?|\.{DIGITS})(?:[eE][-+]?[0-9]{{1,3}})?"


@cache
def _after_space(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\s*(?:{pattern})")


class Arithmetic:
    """Reads sums, products and fractions of numbers and of the symbols in `values`.

    >>> Arithmetic(r"\\frac{2N}{4} - 1", "here", {"N": Fraction(6)}).expression()
    Fraction(2, 1)
    """

    def __init__(self, text: str, where: str, values: Mapping[str, Fraction]) -> None:
        self.text, self.where, self.values, self.place = text, where, values, 0

    def peek(self, pattern: str) -> re.Match[str] | None:
        return _after_space(pattern).match(self.text, self.place)

    def take(self, pattern: str) -> re.Match[str] | None:
        if match := self.peek(pattern):
            self.place = match.end()
        return match

    def need(self, pattern: str) -> re.Match[str]:
        return self.take(pattern) or self.unreadable()

    def refuse(self, cause: str) -> NoReturn:
        raise BadInput(f"{self.where}: {cause}")

    def unreadable(self, hint: str = "write a product such as Z[-1]^3 X[0]† or ZXZ") -> NoReturn:
        rest = self.text[self.place :].replace("‡", "h.c.").strip()
        self.refuse(
            f"cannot read {quoted(rest) if rest else f'the end of {quoted(self.text)}'}: {hint}"
        )

    def sign(self) -> int | None:
        match = self.take("[-+]")
        return (-1 if match[0].endswith("-") else 1) if match else None

    def expression(self) -> Fraction:
        total = (self.sign() or 1) * self._monomial()
        while sign := self.sign():
            total += sign * self._monomial()
        return total

    def _monomial(self) -> Fraction:
        value = self.number()
        while True:
            if self.take("/"):
                value = self.divided(value, self.number())
                if self.peek(rf"{NAME}|\("):
                    self.unreadable("put the denominator in brackets")
            elif self.take(r"\*") or self.peek(rf"{NAME}|\(|\\frac"):
                value *= self.number()
            else:
                return value

    def divided(self, value: Fraction, divisor: Fraction) -> Fraction:
        return value / divisor if divisor else self.refuse("a division by zero")

    def number(self) -> Fraction:
        if match := self.take(DECIMAL):
            return Fraction(match[0].strip())
        if match := self.take(r"\\frac\s*([0-9])\s*([0-9])"):
            return self.divided(Fraction(match[1]), Fraction(match[2]))
        if self.take(r"\\frac"):
            return self.divided(self.number(), self.number())
        if self.take("[({]"):
            value = self.expression()
            self.need("[)}]")
            return value
        name = self.need(rf"(?![XYZ])({NAME})")[1]
        if name not in self.values:
            self.refuse(f"{name} has no value: write a number in its place, or add '{name} = 1'")
        return self.values[name]
