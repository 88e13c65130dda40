"""LaTeX for groups, Pauli strings and users' text."""

import re
import unicodedata
from collections.abc import Iterable

from sptdb.algebra.groups import runs

_SYMBOLS = {
    **{c: "\\" + c for c in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    # At the start of a row, LaTeX would read these as arguments of the \\ before it.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "×": r"$\times$",
    "†": r"$\dagger$",
    "−": "$-$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≠": r"$\ne$",
    "⊕": r"$\oplus$",
    "→": r"$\to$",
    "ℤ": r"$\mathbb{Z}$",
    "\u2010": "-{}",  # a hyphen that forms no dash with the next
    "–": "--",
    "—": "---",
    "’": "'",
    "ß": r"\ss{}",
    "ø": r"\o{}",
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_SYMBOLS |= {
    letter: f"$\\{name}$"
    for letter, name in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", _GREEK.split(), strict=True)
}
_SYMBOLS |= {digit: f"$^{n}$" for n, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_SYMBOLS |= {digit: f"$_{n}$" for n, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_LETTER = re.compile(
    r"(?P<kind>[XYZ])(?P<factor>[0-9]*)\[(?P<site>-?[0-9]+)\](?:\^(?P<power>-?[0-9]+))?"
)


def _character(c: str) -> str:
    if c in _SYMBOLS or " " <= c <= "~":
        return _SYMBOLS.get(c, c)
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(c):04X}{{]}}"  # pdfLaTeX would stop at it


def escape(text: str) -> str:
    r"""Text that typesets as itself.

    >>> print(escape("50% of a_b & θ"))
    50\% of a\_b \& $\theta$
    """
    text = re.sub(r"\s", " ", unicodedata.normalize("NFC", text))
    return "".join(map(_character, re.sub("-(?=-)", "\u2010", text)))


def group(orders: Iterable[int]) -> str:
    r"""A group, for math mode.

    >>> print(group((2, 2, 2, 4)))
    \mathbb{Z}_2^{3}\times\mathbb{Z}_4
    """
    return _product(runs(orders))


def _product(powers: Iterable[tuple[int, int]]) -> str:
    factors = (
        rf"\mathbb{{Z}}_{n if n < 10 else f'{{{n}}}'}" + (f"^{{{count}}}" if count > 1 else "")
        for n, count in powers
    )
    return r"\times".join(factors) or r"\mathbb{Z}_1"


def group_from_name(name: str) -> str | None:
    """The same for a `group_name` or a `structure`; None for any other text."""
    factor = r"Z([1-9][0-9]{0,99})(?:\^([1-9][0-9]{0,8}))?"
    if not re.fullmatch(f"{factor}(x{factor})*", name):
        return None
    powers: list[tuple[int, int]] = []
    for n, count in re.findall(factor, name):
        earlier = powers.pop()[1] if powers and powers[-1][0] == int(n) else 0
        powers.append((int(n), earlier + int(count or 1)))
    return _product(powers)


def fraction(text: str) -> str:
    numerator, _, denominator = text.partition("/")
    return rf"\frac{{{numerator}}}{{{denominator}}}" if denominator else numerator


def letter(kind: str, subscript: str, power: int | str) -> str:
    return f"{kind}_{{{subscript}}}" + ("" if str(power) == "1" else f"^{{{power}}}")


def pauli(text: str) -> str | None:
    r"""A stored Pauli string for math mode, free to break at any letter; None for other text.

    >>> print(pauli("Z2[-1]^-3 X1[0]"))
    Z_{2,-1}^{-3}\allowbreak X_{1,0}
    """
    found = [_LETTER.fullmatch(part) for part in text.split(" ")]
    letters = [
        letter(m["kind"], ",".join(filter(None, m.group("factor", "site"))), m["power"] or 1)
        for m in found
        if m
    ]
    return r"\allowbreak ".join(letters) if all(found) else None
