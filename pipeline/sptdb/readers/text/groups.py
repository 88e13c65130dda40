"""Groups as people type them, or paste them from a paper or its source.

The catalog's `canonical_group` macro and the page are given the tables below, so their patterns
must mean the same to Python, RE2 and JavaScript. One list of spellings tests all three.
"""

import re
from collections.abc import Iterable
from math import prod
from numbers import Integral

from sptdb.algebra.groups import Orders
from sptdb.errors import BadInput, quoted
from sptdb.limits import MAX_FACTORS, MAX_ORDER_DIGITS

GroupLike = str | int | Iterable[int]

_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789" * 2)
_SPACES = "\t-\r\x85\xa0\u1680\u2000-\u200f\u2028\u2029\u202f\u205f\u2060\u3000\ufeff"
# These lead every spelling to z4xz6^2, with z<2^3> for an order that is a power. A ? is unreadable.
REWRITES = [
    (r"\\(left|right|big|math(bb|bf|rm|ds|sf|tt|cal)|bbb|bb|texttt|text|rm|bf)", " "),
    (rf"""\\[,;:! ()\[\]]|[$~{_SPACES}"'`“”‘’„«»]""", " "),
    (r"[.,;]([ )\]}]*)$", r"\1"),  # what closes a sentence
    (r"\*\*", "^"),
    (r"\\times|\\oplus|\\cdot|[×✕⨯⊕·⋅*+,]", "x"),
    # A PDF pastes C^(2)(G) as C(2)(G), which is not the cyclic group C2 beside G.
    (r"[ch𝒞ℋ][ {}^_]*([(⁽][ {}^0-9r]+[)⁾]|[0-9r]+)[ {}]*[(\[zℤ]", "<of>"),
    (r"\\?(zz|[zcℤ𝐙𝑍])", "z"),
    (r"([0-9]) +([0-9])", r"\1?\2"),  # dropping spaces must not join two numbers
    (r" ", ""),
    (r"^g=", ""),
    (r"\{([zvk])\}", r"\1"),  # the braces left by a font
    (r"\^(\{x?([0-9]+)\}|x([0-9]+))", r"^{\2\3}"),
    (r"z(\^\{[0-9]+\}|\^[0-9]+)_(\{[0-9]+\}|[0-9]+)", r"z_\2\1"),  # z^3_2 is z_2^3
    (r"z[_/]?[{(]([0-9]+)\^\{?([0-9]+)\}?[})]", r"z<\1^\2>"),  # z_{2^3} is one factor
    (r"z/([0-9]+)\^", "?"),  # z/2^3 could be one factor or three
    (r"z/([0-9]+)z($|[x)^}])", r"z\1\2"),
    (r"\}[0-9]", "?"),
    (r"z(_?\{([0-9]+)\}|_?\(([0-9]+)\)|[_/]([0-9]+))", r"z\2\3\4"),
    (r"\^\{([0-9]+)\}", r"^\1"),
    (r"[{\[]", "("),
    (r"[}\]]", ")"),
    (r"[vk]_?(4|\(4\))", "(z2xz2)"),  # Klein's group
    (r"([0-9>)])([z(])", r"\1x\2"),  # factors side by side
    (r"^(trivial|\(\))$", "z1"),
]
# What physicists write, as the rewrites leave it, and why it is refused.
_SEMIDIRECT = r"(⋊|⋉|[rl]times|x\||\|x|><\||:)"
_MARKED = r"\^?\(*[tᵀ𝒯]"  # as antiunitary
_TIME = rf"z[0-9n_()]*{_MARKED}($|[^a-w])"
MISTAKES = [
    ("<of>", "C^(r)(G) and H^2(G) are groups of phases; give G alone, as in Z4xZ6, and r as rank"),
    (
        rf"z([013-9]|[0-9][0-9]+){_MARKED}($|[^a-w])",
        "T marks time reversal, which is covered only where it squares to 1, as Z2^T",
    ),
    (
        rf"{_SEMIDIRECT}.*{_TIME}|{_TIME}.*{_SEMIDIRECT}|z2{_MARKED}{_SEMIDIRECT}",
        "T marks time reversal: give G without it, and add --time-reversal inverts, or a list "
        "with a word for each factor if it inverts only some",
    ),
    (
        _TIME,
        "T marks time reversal: give G without it, which may be Z1, and add --time-reversal keeps",
    ),
    (
        r"(^|[x(])d_?\(?2($|[x)^])",
        "D2 has order 4 or 2, by convention; for the π rotations of a spin, write Z2xZ2",
    ),
]
# Groups of other kinds, in either case, as typed without spaces and LaTeX.
KINDS = [
    (r"(^|[x*0-9)⋊⋉])(S?[UO]|Sp|Spin)\(?[0-9N]", "it names a continuous group"),
    (
        r"⋊|⋉|[rl]times|(^|[x*0-9)])([SD][3-9]|A[4-9]|[SADQ][1-9][0-9]|Q8)",
        "it names a nonabelian group",
    ),
    (r"⊗|otimes", "⊗ could be a tensor or a direct product"),
    (r"(^|x)[Zℤ](\^[0-9]+)?($|x)", "Z without an order is infinite"),
    (
        r"[ZℤC][/(]?[klmnpqₖₗₘₙₚ](?![a-wy])",
        "an order in letters is for `table`, which gives formulas in N, and for `model ZN`",
    ),
]
_TOO_MANY = f"the group is past the limit of {MAX_FACTORS} cyclic factors"
_TOO_LARGE = f"the group's order is past the limit of 10^{MAX_ORDER_DIGITS}"
_NUMBER = "(?:0|[1-9][0-9]*)"
_BARE = re.compile(rf"{_NUMBER}(x{_NUMBER})*|\({_NUMBER}(x{_NUMBER})*x?\)")
_FACTOR = re.compile(rf"z(?:({_NUMBER})|<({_NUMBER})\^({_NUMBER})>)(?:\^({_NUMBER}))?")
_BRACKET = re.compile(rf"(?<![^x(])\(([^()]+)\)(?:\^({_NUMBER}))?(?![^x)])")


def read_group(group: GroupLike) -> Orders:
    r"""The cyclic factors, in the order typed.

    >>> read_group(r"\mathbb{Z}_4\times\mathbb{Z}_6"), read_group("Z2^3"), read_group([4, 6])
    ((4, 6), (2, 2, 2), (4, 6))
    """
    if isinstance(group, str):
        return _checked(_parse(group))
    factors = list(group) if isinstance(group, Iterable) else [group]
    if not all(isinstance(n, Integral) and not isinstance(n, bool) for n in factors):
        raise BadInput(f"cannot read the group {quoted(group)}: give a name or whole numbers")
    return _checked([int(n) for n in factors] or [1])


def is_group(text: str) -> bool:
    try:
        return bool(read_group(text))
    except BadInput:
        return False


def _parse(typed: str) -> list[int]:
    if re.search(f"[0-9]{{{MAX_ORDER_DIGITS + 2}}}", typed.translate(_DIGITS)):
        raise BadInput(_TOO_LARGE)
    text = re.sub("([₀-₉]+)", r"_{\1}", re.sub("([⁰¹²³⁴-⁹]+)", r"^{\1}", typed))
    text = text.translate(_DIGITS).lower()
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text)
    if _BARE.fullmatch(text):
        return [int(n) for n in re.findall("[0-9]+", text)]
    for mistake, cause in MISTAKES:
        if re.search(mistake, text):
            raise BadInput(f"cannot use the group {quoted(typed)}: {cause}")
    while bracket := _BRACKET.search(text):
        inside = "x".join(_repeated(bracket[1].split("x"), bracket[2]))
        text = text[: bracket.start()] + inside + text[bracket.end() :]
    factors: list[int] = []
    for piece in text.split("x"):
        if not (factor := _FACTOR.fullmatch(piece)):
            raise _unreadable(typed)
        base, power = int(factor[1] or factor[2]), int(factor[3] or 1)
        if (base.bit_length() - 1) * power > 4 * MAX_ORDER_DIGITS:
            raise BadInput(_TOO_LARGE)
        factors += [base**power] * len(_repeated([piece], factor[4]))
    return factors


def _repeated(pieces: list[str], power: str | None) -> list[str]:
    count = int(power or 1)
    if count == 0:
        raise BadInput("a group's power must be at least 1; the trivial group is Z1")
    if count * len(pieces) > MAX_FACTORS:
        raise BadInput(_TOO_MANY)
    return pieces * count


def _checked(factors: list[int]) -> Orders:
    if len(factors) > MAX_FACTORS:
        raise BadInput(_TOO_MANY)
    if min(factors) < 1:
        raise BadInput(f"Z{min(factors)} is not a finite group: a factor's order is at least 1")
    if prod(factors) > 10**MAX_ORDER_DIGITS:
        raise BadInput(_TOO_LARGE)
    return tuple(factors)


def _unreadable(typed: str) -> BadInput:
    plain = re.sub(r"\\times|\\math[a-z]+|[\s_{}$]", "", typed).replace("×", "x")
    causes = (cause for kind, cause in KINDS if re.search(kind, plain, re.IGNORECASE))
    cause = next(causes, "it is not a product of cyclic groups in a form that is unambiguous")
    return BadInput(
        f"cannot use the group {quoted(typed)}: {cause}; "
        "give a finite abelian group such as Z2xZ4, Z2^3 or 4,6"
    )
