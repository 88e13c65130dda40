"""Products of clock and shift operators, exactly: Z X = ω X Z, and X|n⟩ = |n+1⟩."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from math import gcd, lcm
from typing import NamedTuple

from sptdb.algebra.groups import Orders
from sptdb.algebra.integers import signed
from sptdb.chains.sites import SiteSymmetry
from sptdb.theory.forms import Element


class Letter(NamedTuple):
    kind: str  # "X", "Z", or "Y" for ω^(1/2) X Z, whose N-th power is 1
    factor: int  # from 0
    site: int
    power: int


Word = tuple[Letter, ...]  # an operator product in the order written
Powers = dict[tuple[int, int], tuple[int, int]]
_NO_PHASE = Fraction(0)


@dataclass(frozen=True, slots=True)
class Term:
    """The stabilizer exp(2πi·phase) × word, and how a message shows it."""

    word: Word
    phase: Fraction
    text: str

    @classmethod
    def spelled(cls, group: Orders, word: Word, phase: Fraction) -> "Term":
        return cls(word, phase, phased(pauli_string(word, group), phase))

    @classmethod
    def of(cls, operator: "Pauli") -> "Term":
        """With Y for a qubit's X Z."""
        group, word = operator.group, list[Letter]()
        for letter in operator.word():
            if group[letter.factor] > 2 or operator.powers[letter.site, letter.factor] != (1, 1):
                word.append(letter)
            elif letter.kind == "X":
                word.append(letter._replace(kind="Y"))
        return cls.spelled(group, tuple(word), (operator.phase - Pauli.of(group, word).phase) % 1)


@dataclass(frozen=True, slots=True)
class Pauli:
    """exp(2πi·phase) ∏ X^x Z^z, where powers[site, factor] = (x, z) is reduced and not (0, 0).

    >>> x, z = (Pauli.of((5,), [Letter(kind, 0, 0, 1)]) for kind in "XZ")
    >>> (z * x).phase, z.commutator(x)
    (Fraction(1, 5), Fraction(1, 5))
    """

    group: Orders
    powers: Powers
    phase: Fraction = _NO_PHASE

    @classmethod
    def of(cls, group: Orders, word: Iterable[Letter]) -> "Pauli":
        return product(group, (cls._letter(group, *letter) for letter in word))

    @classmethod
    def _letter(cls, group: Orders, kind: str, i: int, site: int, n: int) -> "Pauli":
        if kind != "Y":
            return cls(group, {(site, i): (n, 0) if kind == "X" else (0, n)})
        # At odd N, the square root of ω that is a power of ω.
        root = Fraction(1 + group[i] * (group[i] % 2), 2 * group[i])
        return cls(group, {(site, i): (1, 1)}, root) ** n

    def word(self) -> Word:
        """The same operator up to its phase, with the smallest signed powers."""
        return tuple(
            Letter(kind, i, site, signed(n, self.group[i]))
            for (site, i), pair in sorted(self.powers.items())
            for kind, n in zip("XZ", pair, strict=True)
            if n
        )

    @property
    def sites(self) -> range:
        """From the first site that it acts on to the last."""
        return range(min(self.powers)[0], max(self.powers)[0] + 1) if self.powers else range(0)

    @property
    def order(self) -> int:
        """The least power that is a multiple of the identity."""
        return lcm(*(self.group[i] // gcd(self.group[i], *p) for (_, i), p in self.powers.items()))

    def shifted(self, distance: int) -> "Pauli":
        powers = {(site + distance, i): pair for (site, i), pair in self.powers.items()}
        return Pauli(self.group, powers, self.phase)

    def within(self, sites: range) -> "Pauli":
        """Its factors on these sites."""
        return Pauli(self.group, {k: pair for k, pair in self.powers.items() if k[0] in sites})

    def rephased(self, turns: Fraction) -> "Pauli":
        return Pauli(self.group, self.powers, (self.phase + turns) % 1)

    def fourier(self) -> "Pauli":
        """In the basis where Z is the shift: Z becomes X, and X becomes Z†."""
        powers, swaps = {}, [0] * len(self.group)
        for (site, i), (x, z) in self.powers.items():
            powers[site, i] = z, -x % self.group[i]
            swaps[i] -= x * z
        return Pauli(self.group, powers, turns(self.group, swaps, self.phase))

    def root_of_one(self, n: int) -> "Pauli":
        """Rephased so that its n-th power, which must be a phase, is 1."""
        return self.rephased(-(self**n).phase / n)

    def nearest_stabilizer(self) -> "Pauli":
        """Rephased so that its eigenvalue nearest to 1 is 1."""
        phase = (self**self.order).phase
        return self.rephased(-(phase - round(phase)) / self.order)

    def __mul__(self, other: "Pauli") -> "Pauli":
        return product(self.group, (self, other))

    def __pow__(self, n: int) -> "Pauli":
        powers: Powers = {}
        swaps = [0] * len(self.group)
        for (site, i), (x, z) in self.powers.items():
            swaps[i] += x * z * (n * (n - 1) // 2)
            if any(pair := (n * x % self.group[i], n * z % self.group[i])):
                powers[site, i] = pair
        return Pauli(self.group, powers, turns(self.group, swaps, self.phase and n * self.phase))

    def commutator(self, other: "Pauli") -> Fraction:
        """The c in P Q = exp(2πi c) Q P."""
        swaps = [0] * len(self.group)
        for place in self.powers.keys() & other.powers.keys():
            (x, z), (other_x, other_z) = self.powers[place], other.powers[place]
            swaps[place[1]] += z * other_x - x * other_z
        return turns(self.group, swaps)


def single(group: Orders, i: int, x: int = 0, z: int = 0) -> Pauli:
    """X^x Z^z on the qudit i of the site 0."""
    return Pauli(group, {(0, i): (x, z)}) ** 1


def turns(group: Orders, counts: Sequence[int], phase: Fraction = _NO_PHASE) -> Fraction:
    """The phase of exp(2πi·phase) ∏ ω_i^counts[i], summed in integers, as fractions are slow."""
    if not phase and not any(counts):
        return _NO_PHASE
    whole = lcm(phase.denominator, *group)
    total = phase.numerator * (whole // phase.denominator)
    for count, n in zip(counts, group, strict=True):
        total += count * (whole // n)
    total %= whole
    return Fraction(total, whole) if total else _NO_PHASE


def product(group: Orders, factors: Iterable[Pauli]) -> Pauli:
    powers: Powers = {}
    swaps, phase = [0] * len(group), _NO_PHASE
    for factor in factors:
        if factor.phase:
            phase += factor.phase
        for place, (x, z) in factor.powers.items():
            old_x, old_z = powers.get(place, (0, 0))
            swaps[place[1]] += old_z * x
            powers[place] = (old_x + x) % group[place[1]], (old_z + z) % group[place[1]]
    kept = {place: pair for place, pair in powers.items() if any(pair)}
    return Pauli(group, kept, turns(group, swaps, phase))


def combination(group: Orders, generators: Sequence[Pauli], counts: Iterable[int]) -> Pauli:
    return product(group, (p ** int(n) for p, n in zip(generators, counts, strict=True) if n))


def shifts(group: Orders, elements: Iterable[tuple[int, Sequence[int]]]) -> Pauli:
    """The product of g on site x, over the pairs (x, g): a symmetry acting on some sites."""
    return Pauli(group, {(x, i): (n, 0) for x, g in elements for i, n in enumerate(g) if n})


def symmetry_on(symmetry: SiteSymmetry, p: int, sites: Iterable[int]) -> Pauli:
    """U_a on these sites alone, for generator p of A."""
    return shifts(symmetry.group, ((x, symmetry.at(x)[p]) for x in sites))


def element_on(symmetry: SiteSymmetry, a: Element, sites: range) -> Pauli:
    """The same for any element of A."""
    return product(symmetry.group, (symmetry_on(symmetry, p, sites) ** c for p, c in a))


def pauli_string(word: Word, group: Orders) -> str:
    """The form that `identify` reads. The identity is the empty string."""
    return " ".join(
        f"{kind}{i + 1 if len(group) > 1 else ''}[{site}]{'' if power == 1 else f'^{power}'}"
        for kind, i, site, power in word
    )


def phased(pauli: str, turns: Fraction) -> str:
    """
    >>> phased("X[1]", Fraction(1, 2)), phased("X[1] Z[1]", Fraction(2, 5))
    ('-X[1]', 'exp(2πi 2/5) X[1] Z[1]')
    """
    factor = f"exp(2πi {turns}) " if turns.denominator > 2 else "-" * turns.numerator
    return f"{factor}{pauli or 1}"


def tenpy_term(operator: Pauli) -> list[tuple[str, int]]:
    """Without its phase, in the names of `tenpy_model.clock_site`. TeNPy's site 0 is our 1."""
    return [
        (" ".join(map(_tenpy_name, letters)), site - 1)
        for site, letters in groupby(operator.word(), lambda letter: letter.site)
    ]


def _tenpy_name(letter: Letter) -> str:
    name = f"{letter.kind}{letter.factor + 1}{'hc' if letter.power < 0 else ''}"
    return " ".join([name] * abs(letter.power))


def moved(word: Word, distance: int) -> Word:
    return tuple(letter._replace(site=letter.site + distance) for letter in word)
