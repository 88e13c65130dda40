"""The phases with time reversal or a reflection, or on the square lattice."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from sptdb.algebra.groups import Orders, units
from sptdb.api.phase_groups import P, SymmetryView
from sptdb.api.results import as_json, call
from sptdb.errors import BadInput
from sptdb.limits import MAX_TYPESET_GENERATORS
from sptdb.render import cohomology as render
from sptdb.render.latex import formulas
from sptdb.theory.phases import theta_basis


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Cohomology(SymmetryView[P]):
    """Made by `sptdb.classify` or `sptdb.modulated`, given a reversal or a second dimension.

    The groups that do not apply are None.

    >>> from sptdb import classify
    >>> classify("Z3", 1, reflection="keeps").thetas, classify("Z2", 1, dimension=2).total
    ((3,), (2, 2, 2, 2, 2, 2, 4))
    """

    @property
    def thetas(self) -> Orders | None:
        """The image of `total` in H²(A, U(1))."""
        return self._groups.get("thetas")

    @property
    def chains(self) -> Orders | None:
        """The stacks of chains."""
        return self._groups.get("chains")

    @property
    def charges(self) -> Orders | None:
        """The charges per site."""
        return self._groups.get("charges")

    def _of_thetas(self, most: int | None = None) -> list[P] | None:
        from sptdb.theory.cohomology.reversals import surviving

        if self.thetas is None or len(self.thetas) > MAX_TYPESET_GENERATORS:
            return None
        plain = self._sites.without_reversals()
        labelled, stacks = theta_basis(plain.algebra), surviving(self._sites.algebra)
        return [self._phase_type(plain, labelled.label_of(g.entries)) for g in stacks[:most]]

    @cached_property
    def generators(self) -> tuple[P, ...] | None:
        """Phases with no reversal that generate `thetas`, in its factors. None past 500."""
        return None if (found := self._of_thetas()) is None else tuple(found)

    def _listed(self, most: int | None = None) -> list[P] | None:
        """The first of `generating_phases`, unless they are too many to work out unasked."""
        if len(self.strong) > MAX_TYPESET_GENERATORS:
            return None
        return list(map(self._member, islice(units(len(self.strong)), most)))

    def to_dict(self) -> dict[str, Any]:
        def named(phases: Any, *more: str) -> list[dict[str, Any]] | None:
            return phases if phases is None else [as_json(p, "phase_id", *more) for p in phases]

        facts = {**self._sites.keys, **as_json(self, *self._groups)}
        if self.thetas is not None:
            facts["generators"] = named(self.generators, "label")
        return facts | {"generating_phases": named(self._listed(), "label", "phase_order")}

    def text(self, full: bool = False) -> str:
        most = None if full else render.MOST_SHOWN
        strong = [(p._phase, p.phase_id) for p in self._listed(most) or ()]
        thetas = [p.phase_id or f"label {list(p.label)}" for p in self._of_thetas(most) or ()]
        return render.text(self._sites, self._groups, strong, thetas, full)

    def latex(
        self, *, generators: bool = False, radians: bool = False, display: bool = False
    ) -> str:
        """The symmetry and its groups, for math mode. With `display`, what `--latex` prints.

        `generators` adds each generating phase.
        """
        if (listed := self._listed() if generators else []) is None:
            raise BadInput(f"at most {MAX_TYPESET_GENERATORS} generating phases can be typeset")
        phases = [(p._phase, p.phase_id) for p in listed]
        return formulas.groups(self._sites, self._groups, phases, radians).written(display)

    def __repr__(self) -> str:
        return call("classify" if "rank" in self._sites.keys else "modulated", **self._sites.keys)

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"
