"""LaTeX for groups, Pauli strings and users' text."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache

from sptdb.algebra.groups import runs

# Where pylatexenc's own spelling would not typeset as the character does in a formula or a row.
_SYMBOLS = {
    "|": "$|$",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "×": r"$\times$",
    "†": r"$\dagger$",
    "\u2010": "-{}",  # a hyphen that forms no dash with the next
    **{c: f"{{{c}}}" for c in "[]*"},  # or they are arguments of the \\ before them
}
# pylatexenc spells many other characters with macros that need further packages.
_TYPESET = re.compile("(?![«»ÐÞðþĄąĐđĘęĮįŉŊŋŲų‚„‹›∟])[ -~¡-žΑ-ω‐-›⁰-₉ℤ←-↛∀-∮≈≠≡≤≥⊕⊗⋊⟨⟩]")
_LETTER = re.compile(
    r"(?P<kind>[XYZ])(?P<factor>[0-9]*)\[(?P<site>-?[0-9]+)\](?:\^(?P<power>-?[0-9]+))?"
)


@cache
def _character(c: str) -> str:
    from pylatexenc.latexencode import unicode_to_latex

    spelled = _SYMBOLS.get(c) or unicode_to_latex(
        c, replacement_latex_protection="braces-after-macro", unknown_char_warning=False
    )
    return spelled if _TYPESET.match(c) and spelled.isascii() else f"{{[}}U+{ord(c):04X}{{]}}"


def escape(text: str) -> str:
    r"""Text that typesets as itself.

    >>> print(escape("50% of a_b & θ"))
    50\% of a\_b \& \ensuremath{\theta}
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


def letter(kind: str, subscript: str, power: int | str) -> str:
    return f"{kind}_{{{subscript}}}" + ("" if str(power) == "1" else f"^{{{power}}}")


def pauli(text: str) -> str | None:
    r"""A stored Pauli string for math mode, free to break at any letter; None for other text.

    >>> print(pauli("Z2[-1]^-3 X1[0]"))
    Z_{2,-1}^{-3}\allowbreak X_{1,0}
    """
    found = [_LETTER.fullmatch(part) for part in text.removeprefix("-").split(" ")]
    letters = [
        letter(m["kind"], ",".join(filter(None, m.group("factor", "site"))), m["power"] or 1)
        for m in found
        if m
    ]
    sign = "-" * text.startswith("-")
    return sign + r"\allowbreak ".join(letters) if all(found) else None
