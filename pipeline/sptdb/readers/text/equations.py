"""Pasted mathematics, without its layout and cut into equations."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sptdb.errors import BadInput, quoted
from sptdb.readers.text.phases import DASHES

TILDE = "\u0303"  # follows its letter
NAME = rf"(?:[A-Za-z]|[Α-Ρα-ω]){TILDE}?"
SUBSCRIPT = r"(?:_\s*(?:\{[^{}]*\}|[0-9]+|[A-Za-z])|(?<!\s)[0-9]+)"  # J0 is J_0, and not zero

_GREEK = ("alpha", "beta", "gamma", "Delta", "kappa", "lambda", "mu", "xi", "sigma", "omega")
_LETTERS = dict(zip(_GREEK, "αβγΔκλμξσω", strict=True))
_LOWERED, _RAISED = "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₙₓ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ˣʸᶻ"
_ARGUMENT = r"\s*(?:\{\s*([^{}\s]+)\s*\}|(\w))"
_BREAK = "\v"  # LaTeX's end of a line
_EDGE = "L_{edge}"
_REWRITES = (
    (r"(?<!\\)%.*|\\(?:label|tag|begin|end)\s*\{[^{}]*\}", " "),
    (r"\\(?:begingroup|endgroup|allowdisplaybreaks)", " "),
    (r"\\\\\*?(?:\[[0-9.]+\w\w\])?", _BREAK),
    # What a model's LaTeX says of its edges is no part of H.
    (r"\\text\{(?:Left|Right) edge, \}x\\[gl]e [0-9]+\\text\{, up to phase factors:\}", " "),
    (r"\b[LR]_\{(?:[0-9]+\}\^\{\([0-9]+\)|a_\{[0-9]+\})\}\s*&=", f"{_EDGE}="),
    # PennyLane's qml.PauliZ(wires=[0]) is Z(0), and its sums have "+ -0.5 * ".
    (r"\b(?:(?:qml|qp|pennylane|cirq)\.)?(?:Pauli)?([XYZI])(?:dentity)?(?=\()", r"\1"),
    (r"(?<=[XYZI])\(\s*(?:wires\s*=\s*)?\[?([-+*\w ]*)\]?\s*\)", r"(\1)"),
    # So is Cirq's Z(q(0)). It and OpenFermion print a real coefficient as (-1+0j).
    (r"(?<=[XYZI])\((?:q|cirq\.LineQubit)(\(-?[0-9]+\))\)", r"\1"),
    (r"(?<=[0-9.])[-+]0\.?0*j(?=\))", ""),
    (r"\+\s*-", "-"),
    (r"(?i:\\dag(?:ger)?)", "†"),
    (r"\\(?:left|right|[bB]igg?[lr]?|q?quad|qty|nonumber|notag|displaystyle|limits)", " "),
    (r"\\[][(),;:!\s]|[$&]|~(?![XYZxyz])", " "),
    (r"\\([{}])", r"\1"),
    (r"\\(?:times|cdot(?!s)|otimes)|[×·⋅⊗@]", "*"),
    (r"\\sum|∑", "Σ"),
    (r"\\[dt]frac", r"\\frac"),
    (r":=|\\equiv|≡", "="),
    (rf"(?:\\|\b)({'|'.join(_GREEK)})", lambda match: _LETTERS[match[1]]),
    (r"\\(?:text|textrm|mathrm|mbox|operatorname)\s*\{([^{}]*)\}|\{\\rm\b([^{}]*)\}", r" \1\2"),
    (r"\b(?:where|with|and)\b", ","),
    (r"\\(?:hat|mathcal)" + _ARGUMENT, r"\1\2"),
    (r"\\(?:wide)?tilde" + _ARGUMENT, rf"\1\2{TILDE}"),
    (r"(?i:h\s*\.\s*c\b\.?|\bhc\b)", "‡"),
    (f"[{_LOWERED}]+", lambda match: f"_{{{_plain(match[0])}}}"),
    (f"[{_RAISED}]+", lambda match: f"^{{{_plain(match[0])}}}"),
    (
        rf"σ({TILDE}?)\s*({SUBSCRIPT})?\s*\^\s*(?:\{{\s*([xyzXYZ])\s*\}}|([xyzXYZ]))",
        lambda match: f"{(match[3] or match[4]).upper()}{match[1]}{match[2] or ''}",
    ),
    # The values that a parameter may take, as in k=0,...,N-1, do not give it one.
    (rf"{NAME}\s*=[0-9,\s]+(?:\.\.\.|…|\\[lc]?dots)\s*,\s*\w+(?:\s*-\s*1)?", " "),
    (rf"{_BREAK}(?=\s*[-+*=])|(?<=[-+*=])[ \n]*{_BREAK}", " "),
)
_HEAD = re.compile(rf"(?<![^\s,;.])(?P<name>{NAME})\s*(?P<index>{SUBSCRIPT})?\s*=")
_MARK = re.compile(rf"{_HEAD.pattern}|[][(){{}},;{_BREAK}]|\.(?![0-9])")


class Equation(NamedTuple):
    """`name`_`subscript` = `text`. Terms that stand alone have no name."""

    name: str
    subscript: str
    text: str
    where: str


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(DASHES)


def bare(subscript: str | None) -> str:
    return re.sub(r"[_{}\s]", "", subscript or "")


def without_layout(text: str) -> str:
    """One spelling for each symbol: † for a dagger, ‡ for h.c., Σ for a sum and * for a product.

    >>> without_layout(r"$\\sigma_j^x \\cdot \\hat{Z}_j^\\dagger$").split()
    ['X_j', '*', 'Z_j^†']
    """
    text = unicodedata.normalize("NFD", text).translate(DASHES)
    text = re.sub("[\u200b\ufeff]", "", text)
    text = re.sub(r"\s+", lambda gap: "\n" if "\n" in gap[0] else " ", text)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text


def equations(texts: Iterable[tuple[str, str]]) -> list[Equation]:
    """From pairs of a text and where it is. A text that starts with × continues the one before."""
    found: list[Equation] = []
    for text, where in texts:
        text = without_layout(text).strip()
        if text.startswith("*") and found:
            last = found.pop()
            own = list(_cut(last.text + text, last.where))
            found += [own[0]._replace(name=last.name, subscript=last.subscript), *own[1:]]
        else:
            found += _cut(text, where)
    return [e for e in found if f"{e.name}_{{{e.subscript}}}" != _EDGE]


def _cut(text: str, where: str) -> Iterator[Equation]:
    """At each name with an equals sign, and at punctuation outside brackets."""
    name, index, start, depth, runs_on = "", "", 0, 0, False
    for mark in [*_MARK.finditer(text), None]:
        if mark and mark[0] in "([{}])":
            depth += 1 if mark[0] in "([{" else -1
        elif not (mark and depth):
            piece = text[start : mark.start() if mark else None].strip()
            if piece and runs_on and not name:
                raise BadInput(
                    f"{where}: {quoted(piece)} may be a new term or the rest of the line before: "
                    "start it with \\times, or give it a name"
                )
            if piece or name:
                yield Equation(name, index, piece, where)
            if mark:
                runs_on = bool(name) and mark[0] == _BREAK
                name, index, start = mark["name"] or "", bare(mark["index"]), mark.end()
