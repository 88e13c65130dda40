"""Pauli words as text and as LaTeX."""

from collections.abc import Sequence

from sptdb.algebra.groups import Orders, group_name
from sptdb.chains.pauli import Letter, Word, pauli_string

_LETTERS_PER_LINE = 7


def _latex_letter(letter: Letter, numbered: bool) -> str:
    factor = f"{letter.factor + 1}," if numbered else ""
    site = f"x{letter.site:+}" if letter.site else "x"
    power = "" if letter.power == 1 else f"^{{{letter.power}}}"
    return f"{letter.kind}_{{{factor}{site}}}{power}"


def hamiltonian_latex(words: Sequence[Word], group: Orders) -> str:
    """For math mode, with amsmath. Long stabilizers run over several lines."""
    numbered = len(group) > 1
    total = r"\sum_{i,x}(S_{i,x}" if numbered else r"\sum_x(S_{x}"
    lines = [rf"H&=-{total}+\mathrm{{h.c.}})"]
    for i, word in enumerate(words):
        letters = [_latex_letter(letter, numbered) for letter in word]
        for start in range(0, len(letters), _LETTERS_PER_LINE):
            name = f"S_{{{i + 1},x}}" if numbered else "S_{x}"
            lead = r"&\quad\times " if start else f"{name}&="
            lines.append(lead + " ".join(letters[start : start + _LETTERS_PER_LINE]))
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def chain_toml(words: Sequence[Word], group: Orders, rank: int) -> str:
    terms = "".join(f'    "{pauli_string(word, group)}",\n' for word in words)
    return f'group = "{group_name(group)}"\nrank = {rank}\nstabilizers = [\n{terms}]\n'
