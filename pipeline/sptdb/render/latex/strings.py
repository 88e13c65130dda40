"""A model's string order parameters as displayed mathematics."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING

from sptdb.chains.sites import SiteSymmetry
from sptdb.render import symbols, text
from sptdb.render.latex.formulas import angle, equation, factor, letters
from sptdb.render.latex.layout import HELD, SPACED, Formula
from sptdb.theory.forms import Label

if TYPE_CHECKING:
    from sptdb.chains.stabilizers import PauliChain
    from sptdb.chains.strings import Dressed

_INDENT = 28  # of the widest name
_MOST_DIGITS = 8  # of a number of phases that fits a line whole


def _charges(charges: Sequence[Fraction]) -> list[str]:
    listed = ", ".join(angle(q, radians=False) for q in charges)
    return f"({listed})".replace(r"\frac", r"\tfrac").split()


def _shared(others: int) -> str:
    digits = text.integer(others)
    if len(digits) > _MOST_DIGITS:
        digits = rf"$\ge10^{{{len(digits) - 1}}}$"
    count = f"{digits if others else 'no'} other phase{'s' * (others > 1)}"
    return rf"&\quad\text{{shared with {count}}}{SPACED}"


def strings(
    chain: PauliChain,
    symmetry: SiteSymmetry,
    length: int,
    found: Sequence[Dressed],
    unseen: Sequence[Mapping[Label, int]],
) -> Formula:
    """Each generator's string, the charges of its ends, and how many other phases share it."""
    lines = [
        rf"&\text{{Strings on }}1\le x\le {length}\text{{, with their}}" + HELD,
        r"&\text{ends' charges in turns:}" + HELD,
    ]
    names = symbols.edge_operators(symmetry, r"\mathcal{O}")
    for name, dressed, stacks in zip(names, found, unseen, strict=True):
        pieces = factor(dressed.whole.phase) + letters(chain, dressed.whole.word())
        lines += equation(name, pieces, _INDENT)
        lines += equation(r"q_{\mathrm{L}}", _charges(dressed.left_charges), _INDENT, "")
        lines += equation(r"q_{\mathrm{R}}", _charges(dressed.right_charges), _INDENT, "")
        lines[-1] += HELD
        lines.append(_shared(prod(stacks.values()) - 1))
    return Formula(lines, is_aligned=True)
