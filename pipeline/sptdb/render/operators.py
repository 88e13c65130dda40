"""A model as text, as LaTeX and as a file."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from sptdb.algebra.groups import group_name
from sptdb.chains.graph import GraphChain
from sptdb.chains.pauli import Letter
from sptdb.render import symbols, text
from sptdb.theory.symmetry import Symmetry

_LETTERS_PER_LINE = 7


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


def _subscript(chain: GraphChain, factor: int, site: int) -> str:
    numbered = f"{factor + 1}," if len(chain.group) > 1 else ""
    origin = "x" if chain.cell == 1 else f"{chain.cell}x"
    return f"_{{{numbered}{origin}{f'{site:+}' if site else ''}}}"


def _latex_letter(chain: GraphChain, letter: Letter) -> str:
    power = "" if letter.power == 1 else f"^{{{letter.power}}}"
    return f"{letter.kind}{_subscript(chain, letter.factor, letter.site)}{power}"


def hamiltonian_latex(chain: GraphChain) -> str:
    """For math mode, with amsmath. Long stabilizers run over several lines."""
    total = r"\sum_{i,x}(S_{i,x}" if len(chain.group) > 1 else r"\sum_x(S_{x}"
    lines = [rf"H&=-{total}+\mathrm{{h.c.}})"]
    for place, word in enumerate(chain.cell_words):
        x, i = divmod(place, len(chain.group))
        letters = [_latex_letter(chain, letter) for letter in word]
        for start in range(0, len(letters), _LETTERS_PER_LINE):
            lead = r"&\quad\times " if start else f"S{_subscript(chain, i, x)}&="
            lines.append(lead + " ".join(letters[start : start + _LETTERS_PER_LINE]))
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def chain_toml(keys: Mapping[str, Any], stabilizers: Sequence[str]) -> str:
    """JSON's strings, integers and lists are TOML's too."""
    head = "".join(f"{k} = {json.dumps(value, ensure_ascii=False)}\n" for k, value in keys.items())
    terms = "".join(f'    "{stabilizer}",\n' for stabilizer in stabilizers)
    return f"{head}stabilizers = [\n{terms}]\n"
