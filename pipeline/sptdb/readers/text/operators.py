r"""Terms as people write them: Z2[-1] X1[0]†, ZXZ, Z0*X1*Z2, or -\sum_j Z_{j-1} X_j Z_{j+1}.

    sum         = [sign] product {sign product} [+ h.c.]
    product     = {coefficient | Σ} {(operator | name | bracket) [power]} [/ number]
    operator    = (X | Y | Z | I) [tilde] [site]
    bracket     = ( sum )
    power       = † | ^ number | ^{ [†] expression [†] }

The text is read first, and given factors of G afterwards, once the whole chain is known.
"""

import re
from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import gcd

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Word
from sptdb.errors import BadInput, quoted
from sptdb.limits import MAX_LENGTH
from sptdb.readers.text.arithmetic import DECIMAL, DIGITS, Arithmetic
from sptdb.readers.text.equations import NAME, SUBSCRIPT, TILDE, Equation, bare, equations
from sptdb.readers.text.products import Bracket, Operator, Product, Site, factor_of

_HALF = Fraction(1, 2)
_TOO_LONG = 10**4000
_COUPLINGS = "JKUghtαβγΔκλμ"  # positive, unless the text gives them a value
_SITE = re.compile(
    rf"(?:(?P<stride>[1-9][0-9]{{0,8}})?\*?(?P<index>[A-Za-z])(?=[-+]|$))?(?P<offset>[-+]?{DIGITS})?"
)
_FACTOR = r"[0-9]{1,9}"
_SPACED = re.compile(r"[XYZIxyz_]{2} +[XYZIxyz_]|[XYZIxyz_] +[XYZIxyz_]{2}")
_NEW_LINE = re.compile(r" *\n\s*[XYZIxyz_]")
_PLACES = (
    rf"\s*_?\{{?(?P<factor>{_FACTOR})?\}}?\s*\[(?P<site>[^][]*)\]",
    r"\s*_\s*[{(](?P<site>[^(){}]*)[)}]",
    rf"\s*_(?P<site>-?{DIGITS}|(?![XYZI])[A-Za-z])(?P<unbraced>[-+][0-9])?",
    r"(?: +(?=\([-0-9]))?\((?P<site>[-+*0-9a-z\s]*)\)",
    rf"(?P<site>{DIGITS})",
)


Definitions = dict[tuple[str, str], list[Product]]  # by name and subscript


class _Reader(Arithmetic):
    def __init__(
        self, equation: Equation, group: Orders, values: Mapping[str, Fraction], known: Definitions
    ) -> None:
        super().__init__(equation.text, equation.where, values)
        self.name, self.group, self.known = equation.name, group, known
        self.is_energy = self.name == "H" or "‡" in self.text or "Σ" in self.text
        self.used: list[tuple[str, str]] = []
        self.one = Product(self.where)

    def terms(self) -> list[Product]:
        """As written, without a Hamiltonian's constants."""
        terms = self._sum()
        self.need(r"\Z")
        kept = [term for term in terms if term.parts]
        if not kept or (len(kept) < len(terms) and not self.is_energy):
            self.refuse(f"{quoted(self.text)} has a term with no X, Y or Z")
        return kept

    def stabilizers(self, terms: Iterable[Product]) -> list[Product]:
        """H is minus their sum. A piece of H with no sign in front has left that minus out."""
        is_signed = self.name == "H" or re.match(r"[({[\s]*[-+]", self.text)
        return [self._scalar(-1 if self.is_energy and is_signed else 1) * term for term in terms]

    def _scalar(self, value: Fraction | int) -> Product:
        return Product(self.where, phase=_HALF * (value < 0), is_zero=not value)

    def _sum(self) -> list[Product]:
        terms: list[Product] = []
        scope, sign = self.one, self.sign() or 1
        while True:
            if terms and sign > 0 and self.take("‡"):
                pass  # H holds every term's conjugate anyway
            else:
                before, own = self._product(sign)
                # A Σ runs on to the next one, as in the paper's −Σ a + ã.
                if before is None and sign < 0 and scope.phase:
                    self.refuse(f"put brackets in {quoted(self.text)} to show where its sum ends")
                scope = before or scope
                terms += [scope * term for term in own]
            if following := self.sign():
                sign = following
            elif self._ends_line():
                sign = 1
            else:
                return terms

    def _ends_line(self) -> bool:
        """Stim's and PennyLane's terms stand one to a line. Other notations may wrap."""
        if not _NEW_LINE.match(self.text, self.place):
            return False
        line = self.text[self.text.rfind("\n", 0, self.place) + 1 : self.place]
        return bool(
            re.fullmatch(r"[-+i\s]*[XYZIxyz_][XYZIxyz_0-9*\s]*", line)
            and not re.search("_[0-9x]", line)
        ) or bool(re.search(r"\) *\* *[XYZI]\([^()]*\)+$", line))

    def _product(self, sign: int) -> tuple[Product | None, list[Product]]:
        """What stands before its Σ, if it has one, and the terms after that."""
        start, before, terms = self.place, None, [self._scalar(sign)]
        names = len(self.used)
        while not self._ends_line() or self.place == start:
            if not (has_operators := any(term.parts for term in terms)):
                first = self.place
            joined = self.place > start and self.take(r"\*")
            if self.place > start and not joined and self.take("/"):
                factors = [self._scalar(self.divided(Fraction(1), self.number()))]
            elif not has_operators and len(terms) == 1 and self._summation():
                before = (before or self.one) * replace(terms[0], is_summed=True)
                terms = [self.one]
                continue
            elif found := self._operators() or self._name() or self._bracket():
                factors = found
            elif not has_operators and (coefficient := self._coefficient()):
                factors = [coefficient]
            elif joined or self.place == start:
                self.unreadable()
            else:
                break
            is_composite = len(terms) > 1 or (has_operators and len(self.used) > names)
            if is_composite and (len(factors) > 1 or factors[0].parts):
                self.refuse(f"multiply out the sums and names in {quoted(self.text)}")
            terms = [term * factor for term in terms for factor in factors]
        is_dense = not any(operator.site for operator in terms[0].operators())
        if is_dense and _SPACED.search(self.text, first, self.place):
            self.refuse(f"{quoted(self.text)} may be one term or several: use commas, or no spaces")
        return before, terms

    def _summation(self) -> bool:
        if not self.take("Σ"):
            return False
        below = self.take(SUBSCRIPT)
        if below and not re.fullmatch(r"[a-z](,[a-z])?(=[^,]*)?", bare(below[0])):
            self.refuse(
                f"cannot sum over {quoted(below[0].strip('_{} '))}: "
                "sum over every j, and write the sites as 2j or 2j+1"
            )
        self.take(r"\^\s*(?:\{[^{}]*\}|\w)")
        return True

    def _coefficient(self) -> Product | None:
        if self.peek(rf"{DECIMAL}|\\frac\s*[0-9]"):
            return self._scalar(self.number())
        if self.take(r"\\frac"):
            above, below = self._bracket(), self._bracket()
            if not above or not below or len(below) > 1 or below[0].parts or below[0].is_zero:
                self.unreadable("a fraction needs a numerator, and a number other than 0 below it")
            return self._only([replace(self.one, phase=-below[0].phase) * a for a in above])
        if turns := self.take(rf"exp\(2πi +({DIGITS}/[1-9][0-9]{{0,99}})\)"):  # as we print a phase
            return replace(self.one, phase=Fraction(turns[1]) % 1)
        if self.take("i(?![xyz])"):
            return replace(self.one, phase=Fraction(self._power(), 4) % 1)
        if self.take("ω(?![0-9])"):
            if len(set(self.group)) != 1:
                self.refuse("ω is ambiguous, since the factors of the group differ in order")
            return replace(self.one, phase=Fraction(self._power(), self.group[0]) % 1)
        if (match := self.peek(rf"({NAME})\s*({SUBSCRIPT})?")) is None:
            return None
        value = self.values.get(match[1] + bare(match[2]))
        if value is None and match[1][0] not in _COUPLINGS:
            return None
        self.place = match.end()
        return self._scalar(1 if value is None else value)

    def _only(self, terms: Sequence[Product]) -> Product:
        if len(terms) > 1:
            self.refuse(f"multiply out the sums in {quoted(self.text)}")
        return terms[0]

    def _bracket(self) -> list[Product] | None:
        if not (opening := self.take(r"[({[]")):
            return None
        terms = self._sum()
        self.need({"(": r"\)", "{": r"\}", "[": r"\]"}[opening[0][-1]])
        if not any(term.parts for term in terms) and len(terms) > 1:
            self.refuse(f"write each coefficient in {quoted(self.text)} as one number")
        return self._raised(terms)

    def _name(self) -> list[Product] | None:
        """A name stands for its definition, and S_{i,x} for every S."""
        match = self.peek(rf"({NAME})(\^(?:†|\{{†\}}))?\s*({SUBSCRIPT})?")
        if not match or not (keys := [key for key in self.known if key[0] == match[1]]):
            return None
        if (exact := (match[1], bare(match[3]))) in keys:
            keys = [exact]
        elif not re.fullmatch("[a-z,]*", exact[1]):
            self.refuse(f"{quoted(match[0])} is not defined with that subscript")
        self.place = match.end()
        self.used += keys
        return self._raised([t for key in keys for t in self.known[key]], -1 if match[2] else 1)

    def _raised(self, terms: list[Product], power: int = 1) -> list[Product]:
        if (power := power * self._power()) == 1:
            return terms
        if power != -1:
            self._only(terms)
        return [
            replace(t, parts=t.parts and (Bracket(t.parts, power),), phase=t.phase * power % 1)
            for t in terms
        ]

    def _operators(self) -> list[Product] | None:
        run: list[Operator] = []
        while not (run and self._ends_line()) and (operator := self._operator()):
            run.append(operator)
        return [Product(self.where, tuple(run))] if run else None

    def _operator(self) -> Operator | None:
        start = self.place
        if not (match := self.take(rf"([XYZIxyz])({TILDE})?|_(?![0-9{{(])")):
            return None
        kind, power = (match[1] or "I").upper(), self._power()
        factor, site = self._place() if match[1] else (None, None)
        if site and power == 1:
            power = self._power()
        elif re.compile("-[0-9]").match(self.text, self.place) and not site:
            self.unreadable("put a negative site in brackets, as in Z[-1]")
        typed = self.text[start : self.place].strip()
        return Operator(kind, factor, bool(match[2]), site, power, typed)

    def _place(self) -> tuple[int | None, Site | None]:
        found = (re.compile(pattern).match(self.text, self.place) for pattern in _PLACES)
        if not (match := next(filter(None, found), None)):
            return None, None
        if match.groupdict().get("unbraced"):
            self.unreadable("put the whole subscript in braces, as in Z_{j-1}")
        factor = match.groupdict().get("factor")
        entries = [re.sub(r"(?<![0-9])\s+|\s+(?![0-9])", "", e) for e in match["site"].split(",")]
        numbers = [entry for entry in entries if re.fullmatch(_FACTOR, entry)]
        if len(entries) == 2 and len(numbers) == 1 and not factor and re.search("[a-z]", match[0]):
            entries.remove(factor := numbers[0])
        if len(entries) > 1 or not entries[0] or not (site := _SITE.fullmatch(entries[0])):
            self.unreadable("write a site as 3, j-1 or 2j+1, and a factor as in Z2[0] or Z_{2,j}")
        self.place = match.end()
        stride = int(site["stride"] or 1) if site["index"] else 0
        if abs(offset := int(site["offset"] or 0)) > MAX_LENGTH:
            self.refuse(f"the site {quoted(entries[0])} is past the limit of {MAX_LENGTH:,}")
        return int(factor) if factor else None, Site(stride, site["index"] or "", offset)

    def _power(self) -> int:
        if not self.peek(r"[†^]|\*\*"):
            return 1
        power = Fraction(1)
        if self.peek(r"\^\s*\{\s*\(\s*[0-9]+\s*\)\s*\}"):
            self.unreadable("it may be a power or a factor, so write Z_j^2 or Z_{2,j}")
        if self.take(r"\^|\*\*"):
            if self.take("[({]"):
                power = Fraction(-1 if self.take("†") else 1)
                if power > 0 or not self.peek("[)}]"):
                    power *= self.expression()
                power *= -1 if self.take("†") else 1
                self.need("[)}]")
            elif self.take("†"):
                power = -power
            else:
                power = (self.sign() or 1) * self.number()
                power *= -1 if self.take("†") else 1
        if power.denominator > 1 or abs(power) >= _TOO_LONG:
            self.refuse(f"a power in {quoted(self.text)} is too long, or is no whole number")
        return -int(power) if self.take("†") else int(power)


def read_products(texts: Iterable[tuple[str, str]], group: Orders) -> list[Product]:
    """The stabilizers in these pairs of a text and where it is, which may define names."""
    given, own = [], dict[str, Fraction]()
    orders = dict(zip("NMK", (*group, gcd(*group)), strict=True)) if len(group) == 2 else {}
    orders = {"N": group[0]} if len(group) == 1 else orders
    values = ChainMap(own, {name: Fraction(n) for name, n in orders.items()})
    try:
        for equation in equations(texts):
            if equation.name.startswith(tuple("XYZI")):
                raise BadInput(f"{equation.where}: {equation.name} cannot be given a new meaning")
            if equation.name in ("", "H") or re.search("[XYZxyz]", equation.text):
                given.append(equation)
                continue
            reader = Arithmetic(equation.text, equation.where, values)
            value = reader.expression()
            reader.need(r"\Z")
            if own.setdefault(equation.name + equation.subscript, value) != value:
                reader.refuse(f"{equation.name} is given two values")
        return _substituted(given, group, values)
    except RecursionError:
        raise BadInput("the stabilizers have too many brackets within brackets") from None


def _substituted(
    given: Sequence[Equation], group: Orders, values: Mapping[str, Fraction]
) -> list[Product]:
    """With no H to use them, the definitions are the stabilizers."""
    known: Definitions = {}
    unused: Definitions = {}
    for equation in given:
        if equation.name not in ("", "H"):
            reader, key = _Reader(equation, group, values, {}), (equation.name, equation.subscript)
            known.setdefault(key, []).extend(terms := reader.terms())
            unused.setdefault(key, []).extend(reader.stabilizers(terms))
    products = []
    for equation in given:
        if equation.name in ("", "H"):
            reader = _Reader(equation, group, values, known)
            products += reader.stabilizers(reader.terms())
            unused = {key: terms for key, terms in unused.items() if key not in reader.used}
    if len(hamiltonians := [e for e in given if e.name == "H"]) > 1:
        raise BadInput(f"{hamiltonians[1].where}: a second H: give one Hamiltonian")
    if hamiltonians and unused:
        (name, _), terms = unused.popitem()
        raise BadInput(f"{terms[0].where}: {name} is defined, but is not in H")
    return products + [term for terms in unused.values() for term in terms]


def read_word(text: str, group: Orders, where: str) -> Word:
    """One product with no coefficient: its letters in the order written.

    >>> read_word("z2[-1]^3† * X1[0]", (4, 6), "here")
    (Letter(kind='Z', factor=1, site=-1, power=-3), Letter(kind='X', factor=0, site=0, power=1))
    """
    first, *others = read_products([(text, where)], group) or [Product(where)]
    tildes = any(operator.tilde for operator in first.operators())
    word, phase = first.spelled(group, lambda o, _: factor_of(o, group, tildes, where))
    if others or phase or first.is_zero or first.stride() > 1:
        raise BadInput(f"{where}: {quoted(text)} is more than one plain product of operators")
    return word


def looks_like_terms(text: str) -> bool:
    """Whether this is meant as terms, even mistyped ones, and not as the name of a file.

    >>> [looks_like_terms(text) for text in ("ZXZ", "Z[0] X[", "ZXZ.toml", "runs/Z2")]
    [True, True, False, False]
    """
    try:
        return bool(read_products([(text, "")], (2,))) and not re.search(r"\.[A-Za-z]\w+$", text)
    except BadInput:
        marks = r"(?i:[XYZ])[0-9]*\s*\[|[XYZ]_?[0-9]*[ *][XYZ]|_\{|[†^]|\\(sum|tilde)|^H\s*="
        marks += r"|[XYZ]\(|[XYZ]_?[0-9]{10}"
        return bool(re.search(marks, text)) and not re.search(r"\.[A-Za-z]\w+$", text)
