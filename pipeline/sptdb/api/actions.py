"""A phase's response action."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic

from sptdb.api.phase_groups import P
from sptdb.api.results import Result
from sptdb.render import actions as render
from sptdb.render import symbols
from sptdb.theory import actions


@dataclass(frozen=True, repr=False)
class ResponseAction(Result, Generic[P]):
    """The action S in A's gauge fields, and how translation carries them. Made by `Phase.action`.

    >>> from sptdb import phase
    >>> phase("Z2.r0.d2.1").action().integrand
    '1/4 A1(0,0) ∪ δA1(0,0)'
    """

    phase: P

    @cached_property
    def terms(self) -> tuple[actions.CupProduct, ...]:
        """Of S/2π: each has its `turns`, its `fields` from 0, and `has_delta` on the last."""
        return tuple(actions.terms(self.phase._phase))

    @property
    def integrand(self) -> str:
        """Of S/2π, in one line."""
        return actions.integrand(self.terms, symbols.gauge_fields(self.phase._sites))

    def to_dict(self) -> dict[str, Any]:
        names = symbols.gauge_fields(sites := self.phase._sites)
        rules = render.rules(sites, names)
        return self.phase._identity() | {
            "integrand": self.integrand,
            "fields": names,
            "terms": [
                term._asdict() | {"turns": str(term.turns), "fields": list(term.fields)}
                for term in self.terms
            ],
            "carried": [{"along": x, "field": a, "to": " ".join(image)} for x, a, image in rules],
        }

    def text(self, full: bool = False) -> str:
        return render.text(self.phase._sites, self.terms, str(self.phase), full)

    def latex(self, *, display: bool = False) -> str:
        """For math mode. With `display`, what `--latex` prints."""
        return render.latex(self.phase._sites, self.terms, self.phase.phase_id).written(display)

    def __repr__(self) -> str:
        return f"{self.phase!r}.action()"

    def _repr_latex_(self) -> str | None:
        return None if len(self.terms) > 100 else f"$${self.latex()}$$"
