"""One Hamiltonian for every N and every label."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from sptdb.api.results import Result, as_json, call
from sptdb.chains.couplings import general_word
from sptdb.errors import BadInput, option, quoted
from sptdb.limits import checked_rank
from sptdb.readers.text.general_groups import read_general_group
from sptdb.render import latex
from sptdb.render.latex.formulas import equation
from sptdb.render.latex.layout import HELD, Formula
from sptdb.theory.multipoles.templates import free_ranks


@dataclass(frozen=True, repr=False)
class GeneralModel(Result):
    """Made by `sptdb.general_model`. With numbers for its letters it is `sptdb.model`."""

    group: str
    rank: int
    label: tuple[str, ...]

    @property
    def stabilizers(self) -> tuple[str]:
        letters = general_word(self.rank, self.label)
        return (" ".join(f"{k}[{x}]" + f"^({n})" * (n != "1") for k, x, n in letters),)

    def to_dict(self) -> dict[str, Any]:
        return as_json(self, "group", "rank", "label", "stabilizers")

    def text(self, full: bool = False) -> str:
        return (
            f"{self.group} at rank {self.rank} with the label {','.join(self.label) or 0}, on "
            f"sites {self.group} with Z X = ω X Z\n"
            "H = -Σ over translates of (stabilizer + h.c.), for the stabilizers\n"
            f"  {self.stabilizers[0]}"
        )

    def latex(self, *, display: bool = False) -> str:
        """The Hamiltonian, for math mode. With `display`, what `--latex` prints."""
        pieces = [
            latex.letter(kind, f"x{x:+}" if x else "x", re.sub(r"([a-z])([0-9]+)", r"\1_{\2}", n))
            for kind, x, n in general_word(self.rank, self.label)
        ]
        lines = [rf"H&=-\sum_x(S_{{x}}+\mathrm{{h.c.}}){HELD}", *equation("S_{x}", pieces, 24)]
        return Formula(lines, is_aligned=True).written(display)

    def __repr__(self) -> str:
        return call("general_model", self.group, self.rank, ",".join(self.label))


def general_model(group: str, rank: int, label: str | None = None) -> GeneralModel:
    """The model of ZN, with a letter for each entry of the label: by default k, or k1, k2, ….

    >>> general_model("ZN", 1).stabilizers
    ('Z[-1]^(-k) Z[0]^(k) X[0] Z[0]^(k) Z[1]^(-k)',)
    """
    order, *others = read_general_group(group)
    if others or not isinstance(order, str):
        raise BadInput(f"a model in letters is for ZN alone, not for {quoted(group)}")
    count = len(free_ranks(rank := checked_rank(rank), same_factor=True))
    usual = ["k"] if count == 1 else [f"k{n + 1}" for n in range(count)]
    letters = usual if label is None else str(label).replace(",", " ").replace("_", "").split()
    if len(letters) != count or not all(re.fullmatch("[a-z][0-9]{0,2}", k) for k in letters):
        raise BadInput(
            f"at rank {rank} the label of Z{order} is {count} letter(s), not {quoted(label)}: "
            f"leave out {option('label')}, or give a number for {order}"
        )
    return GeneralModel(f"Z{order}", rank, tuple(letters))
