"""A model in the plane, as text and LaTeX. `readers/text/gates.py` reads the text of a gate."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby
from math import prod
from typing import TYPE_CHECKING

from sptdb.algebra.groups import group_name
from sptdb.render import OWN
from sptdb.render.latex import layout
from sptdb.render.modulations import some

if TYPE_CHECKING:
    from sptdb.chains.plane.circuits import Circuit
    from sptdb.chains.plane.formulas import Difference, Formula

_LINE = 100  # characters
_ROOM = layout.COLUMN - 55  # points, to the right of a name
_MOST_TYPESET = 24  # terms of a Δ. A longer one is left to its definition


def _summands(
    formula: Formula, letter: Callable[[Difference, int], str]
) -> Iterator[tuple[int, list[list[str]]]]:
    """For each denominator, the terms over it: a sign, and then the factors."""
    terms = sorted(formula.terms, key=lambda term: term[1].denominator)
    for denominator, alike in groupby(terms, lambda term: term[1].denominator):
        found = []
        for factors, turns in alike:
            letters = [letter(d, power) for d, power in Counter(factors).items()]
            if abs(turns.numerator) > 1 or not letters:
                letters.insert(0, str(abs(turns.numerator)))
            found.append(["-" if turns < 0 else "+", *letters])
        yield denominator, found


def _text(formula: Formula, is_numbered: bool) -> list[str]:
    """A piece for each term."""

    def letter(d: Difference, power: int) -> str:
        steps = f"_{'x' * d.k}{'y' * d.l}".rstrip("_")
        name = f"n{d.factor + 1 if is_numbered else ''}{steps}[{d.x},{d.y}]"
        name = f"({name}{d.offset:+})" if d.offset else name
        name = f"floor({name}/{d.divisor})" if d.divisor > 1 else name
        return f"{name}^{power}" if power > 1 else name

    pieces: list[str] = []
    for denominator, terms in _summands(formula, letter):
        first, *rest = map(" ".join, terms)
        first = first.replace("- ", "-", 1).removeprefix("+ ")
        pieces += [f"{'+ ' if pieces else ''}({first}", *rest]
        pieces[-1] += f")/{denominator}"
    return pieces or ["0"]


def written(formula: Formula, circuit: Circuit) -> str:
    return " ".join(_text(formula, len(circuit.group) > 1))


def text(name: str, circuit: Circuit, full: bool) -> str:
    def block(formula: Formula) -> list[str]:
        lines: list[str] = []
        for piece in _text(formula, is_numbered):
            if not lines or len(lines[-1]) + len(piece) >= _LINE:
                lines.append(" ")
            lines[-1] += f" {piece}"
        return some(lines, full)

    is_numbered = len(circuit.group) > 1
    lines = [
        f"{name}, on sites {group_name(circuit.group)} with X|n⟩ = |n+1⟩ and n from 0 to N-1",
        "n has the amplitude exp(2πi Ψ), where Ψ is the sum over all translates of the gate",
        *block(circuit.gate),
    ]
    if any(d.k or d.l for d in circuit.gate.differences):
        lines.append("A suffix is a difference: n_x[1,0] = n[1,0] - n[0,0], and likewise for y.")
    lines += ["", "H = -Σ over translates of (X[0,0] exp(2πi Δ) + h.c.). Δ is what Ψ gains from X:"]
    for i, change in enumerate(circuit.changes, 1):
        if is_numbered:
            lines.append(f"for X{i}")
        lines += block(change)
    return "\n".join([*lines, "", OWN])


def _typeset(name: str, formula: Formula, is_numbered: bool) -> list[str]:
    def letter(d: Difference, power: int) -> str:
        steps = zip("xy", (d.k, d.l), strict=True)
        nabla = "".join(rf"\nabla_{axis}" + (f"^{n} " if n > 1 else " ") for axis, n in steps if n)
        n = f"n^{{({d.factor + 1})}}" if is_numbered else "n"
        site = (f"({nabla}{n})" if nabla else n) + f"_{{{d.x},{d.y}}}"
        site = f"({site}{d.offset:+})" if d.offset else site
        site = rf"\lfloor {site}/{d.divisor}\rfloor" if d.divisor > 1 else site
        return f"{{{site}}}^{power}" if power > 1 else site

    pieces: list[str] = []
    for denominator, terms in _summands(formula, letter):
        terms[0][0] = rf"{'+' if pieces else ''}\tfrac{{1}}{{{denominator}}}[" + terms[0][0].strip(
            "+"
        )
        terms[-1][-1] += "]"
        for sign, first, *rest in terms:
            whole = " ".join([sign + first, *rest])
            pieces += [whole] if layout.width(whole) < _ROOM else [sign + first, *rest]
    first, *others = layout.wrapped(pieces or ["0"], _ROOM, " ")
    return [f"{name} &= {first}", *(rf"&\quad {_joined(line)}" for line in others)]


def _joined(line: str) -> str:
    return f"{{}}{line}" if line[0] in "+-" else rf"{{}}\times {line}"


def latex(circuit: Circuit) -> layout.Formula:
    is_numbered = len(circuit.group) > 1
    j, over = ("^{(j)}", ",j") if is_numbered else ("", "")
    n, order = f"n{j}_{{0,0}}", "N_j" if is_numbered else str(prod(circuit.group))
    lines = [
        r"\langle n|\Psi\rangle &\propto e^{2\pi i\Psi},\quad \Psi=\sum_{\mathrm{translates}}\psi",
        *_typeset(r"\psi", circuit.gate, is_numbered),
        rf"0 &\le n{j}_{{x,y}}<{order}",
    ]
    if any(d.k or d.l for d in circuit.gate.differences):
        lines[-1] += r",\quad (\nabla_x n)_{1,0}=n_{1,0}-n_{0,0}"
    lines += [
        rf"H &= -\sum_{{\mathrm{{translates}}{over}}} (X{j}_{{0,0}}\,e^{{2\pi i\Delta{j}}}"
        r"+\mathrm{h.c.})",
        rf"\Delta{j} &= \Psi({n}+1\bmod {order})-\Psi({n})",
    ]
    if sum(len(change.terms) for change in circuit.changes) <= _MOST_TYPESET:
        for i, change in enumerate(circuit.changes, 1):
            lines += _typeset(r"\Delta" + j.replace("j", str(i)), change, is_numbered)
    return layout.Formula(lines, is_aligned=True)
