"""A model as text and as a file."""

import json
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from sptdb.algebra.groups import group_name
from sptdb.render import symbols, text
from sptdb.theory.symmetry import Symmetry


def model(
    name: str, symmetry: Symmetry, facts: Mapping[str, Any], length: int | None, full: bool
) -> str:
    step = "" if symmetry.cell == 1 else f" by {symmetry.cell} sites"
    has_y = any("Y" in stabilizer for stabilizer in facts["stabilizers"])
    lines = [
        f"{name}, on sites {group_name(symmetry.group)} with Z X = ω X Z"
        + (" and Y = exp(iπ/N) X Z" if has_y else ""),
        f"H = -Σ over translates{step} of (stabilizer + h.c.), for the stabilizers",
        *(f"  {stabilizer}" for stabilizer in facts["stabilizers"]),
    ]
    ends = {"Left edge, on the sites from 1": facts["left_edge"]}
    if length is not None:
        ends[f"Right edge, on the sites up to {length}"] = facts["right_edge"]
    for title, strings in ends.items():
        shown = [text.shortened(string or "1", full) for string in strings]
        rows = list(zip(symbols.plain(symmetry), shown, strict=True))
        lines += ["", f"{title}:", *(text.fields(rows) if rows else [])]
    return "\n".join([*lines, "", "The left edge's commutators give this phase's θ."])


def phased(pauli: str, turns: Fraction) -> str:
    """
    >>> phased("X[1]", Fraction(1, 2)), phased("X[1] Z[1]", Fraction(2, 5))
    ('-X[1]', 'exp(2πi 2/5) X[1] Z[1]')
    """
    factor = f"exp(2πi {turns}) " if turns.denominator > 2 else "-" * turns.numerator
    return f"{factor}{pauli or 1}"


def chain_toml(keys: Mapping[str, Any], stabilizers: Sequence[str]) -> str:
    """JSON's strings, integers and lists are TOML's too."""
    head = "".join(f"{k} = {json.dumps(value, ensure_ascii=False)}\n" for k, value in keys.items())
    terms = "".join(f'    "{stabilizer}",\n' for stabilizer in stabilizers)
    return f"{head}stabilizers = [\n{terms}]\n"
