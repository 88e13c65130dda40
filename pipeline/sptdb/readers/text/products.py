"""A term as it was typed, before its letters have factors of G."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Letter, Pauli, Word
from sptdb.errors import BadInput, quoted


class Site(NamedTuple):
    """stride × letter + offset, such as 2j+1. A plain number has no letter."""

    stride: int
    letter: str
    offset: int


class Operator(NamedTuple):
    kind: str
    factor: int | None  # from 1
    tilde: bool
    site: Site | None  # None in ZXZ
    power: int
    typed: str


class Bracket(NamedTuple):
    parts: tuple["Operator | Bracket", ...]
    power: int


@dataclass(frozen=True, slots=True)
class Product:
    """One term as typed. Of its coefficient, only the phase and whether it is zero matter."""

    where: str
    parts: tuple[Operator | Bracket, ...] = ()
    phase: Fraction = Fraction(0)
    is_zero: bool = False
    is_summed: bool = False  # it stands under a Σ

    def __mul__(self, other: "Product") -> "Product":
        return Product(
            other.where,
            self.parts + other.parts,
            (self.phase + other.phase) % 1,
            self.is_zero or other.is_zero,
            self.is_summed or other.is_summed,
        )

    def operators(self) -> list[Operator]:
        return list(_operators(self.parts))

    def stride(self) -> int:
        """The 2 of the sites 2j+1, or 0 if the sites have no letter."""
        operators = self.operators()
        if len(kinds := set(map(_kind, operators))) > 1:
            other = next(o for o in operators if _kind(o) != _kind(operators[0]))
            raise BadInput(
                f"{self.where}: {quoted(operators[0].typed)} and {quoted(other.typed)} count "
                "sites in different ways, so the distance between them is unknown"
            )
        return max((kind[0] for kind in kinds if kind), default=0)

    def spelled(
        self, group: Orders, factor_of: Callable[[Operator, int], int], shift: int = 0
    ) -> tuple[Word, Fraction]:
        """Its letters and phase, moved by `shift`. `factor_of` takes an operator and its site."""
        unnumbered = count()

        def spell(parts: Iterable[Operator | Bracket]) -> tuple[Word, Fraction]:
            letters, phase = list[Letter](), Fraction(0)
            for part in parts:
                if isinstance(part, Bracket):
                    word, inner = spell(part.parts)
                    raised = Pauli.of(group, word).rephased(inner) ** part.power
                    letters += raised.word()
                    phase += raised.phase
                    continue
                site = shift + (part.site.offset if part.site else next(unnumbered))
                if part.kind != "I":
                    letters.append(Letter(part.kind, factor_of(part, site), site, part.power))
            return tuple(letters), phase

        word, phase = spell(self.parts)
        return word, (phase + self.phase) % 1


def _kind(operator: Operator) -> tuple[int, str] | None:
    return operator.site and operator.site[:2]


def _operators(parts: Iterable[Operator | Bracket]) -> Iterator[Operator]:
    for part in parts:
        yield from _operators(part.parts) if isinstance(part, Bracket) else [part]


def factor_of(operator: Operator, group: Orders, has_tildes: bool, where: str) -> int:
    """From 0. If some letters have a tilde, they are the second of two, and the rest the first."""
    name = f"{where}: {quoted(operator.typed)}"
    if operator.tilde and (operator.factor is not None or len(group) != 2):
        raise BadInput(f"{name}: a tilde marks the second of two factors, in place of a number")
    if operator.factor is None:
        if len(group) > 1 and not has_tildes:
            raise BadInput(
                f"{name} needs the number of its factor, 1 to {len(group)}, as in Z2[0], Z_{{2,j}}"
            )
        return int(operator.tilde)
    if not 1 <= operator.factor <= len(group):
        raise BadInput(
            f"{name} names factor {operator.factor}, "
            f"but the group's factors count from 1 to {len(group)}"
        )
    return operator.factor - 1
