"""A phase on a ring of any length."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic

from sptdb.api.phase_groups import P
from sptdb.api.results import Result, as_json
from sptdb.limits import MAX_RESPONSE_LENGTH, MAX_RESPONSE_MOMENTS, MAX_RESPONSE_ORDER, whole_number
from sptdb.render import responses as render
from sptdb.render.latex import formulas
from sptdb.render.text import integer
from sptdb.theory.responses import RingResponse
from sptdb.theory.rings import kept

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False)
class Response(Result, Generic[P]):
    """The symmetry A_L that a ring keeps, and θ on A × A_L. Made by a phase's `response`.

    >>> from sptdb import phase
    >>> [phase("Z3.r2.1").response(length).is_visible for length in (6, 7)]
    [True, False]
    """

    phase: P
    length: int
    _ring: RingResponse = field(init=False, compare=False)

    def __post_init__(self) -> None:
        length = whole_number("the ring's length", self.length, 1, MAX_RESPONSE_LENGTH)
        strong = self.phase._phase
        moments, largest = len(strong.symmetry.orders), max(strong.symmetry.orders, default=1)
        whole_number("a factor's order, on a ring,", largest, 1, MAX_RESPONSE_ORDER)
        whole_number("factors × (rank + 1), on a ring,", moments, 0, MAX_RESPONSE_MOMENTS)
        object.__setattr__(self, "length", length)
        cells = self.phase._sites.cells(length)
        object.__setattr__(self, "_ring", RingResponse(strong, cells, kept(strong.symmetry, cells)))

    @property
    def kept(self) -> tuple[tuple[int, ...], ...]:
        """Independent generators of A_L. Each lists a power of each generator of A."""
        return tuple(map(tuple, self._ring.kept.rows(len(self._ring.phase.symmetry.orders))))

    @property
    def kept_orders(self) -> tuple[int, ...]:
        """The order of each of `kept`."""
        return self._ring.kept.orders

    @property
    def kept_factors(self) -> tuple[int, ...]:
        """A_L, as ascending invariant factors."""
        return self._ring.kept_factors

    @property
    def response(self) -> sympy.ImmutableMatrix:
        """In turns, the charge under `kept[a]` that a flux of A's generator b binds: entry b, a."""
        import sympy

        rows = self._ring.charges
        entries = [sympy.Rational(turns) for row in rows for turns in row]
        return sympy.ImmutableMatrix(len(rows), len(self.kept_orders), entries)

    @property
    def response_factors(self) -> tuple[int, ...]:
        """The group of all phases' responses on this ring, as ascending invariant factors."""
        return self._ring.factors

    @property
    def is_visible(self) -> bool:
        """Whether this ring tells the phase from the trivial one."""
        return self._ring.is_visible

    @property
    def n_alike(self) -> int:
        """The phases with this response, this one included. If 1, the ring tells it from all."""
        return self._ring.n_alike

    def to_dict(self) -> dict[str, Any]:
        return self.phase._identity() | {
            "ring_length": self.length,
            **as_json(self, "kept_factors", "kept", "kept_orders"),
            "response": [list(map(str, row)) for row in self._ring.charges],
            **as_json(self, "response_factors", "is_visible"),
            "n_alike": integer(self.n_alike),
        }

    def text(self, full: bool = False) -> str:
        return render.response(self.phase._sites, self._ring, str(self.phase), full)

    def latex(self, *, radians: bool = False, display: bool = False) -> str:
        """A_L and the charges, for math mode. With `display`, what `--latex` prints."""
        formula = formulas.response(self.phase._sites, self._ring, self.phase.phase_id, radians)
        return formula.written(display)

    def __repr__(self) -> str:
        return f"{self.phase!r}.response({self.length})"

    def _repr_latex_(self) -> str | None:
        return None if len(self.phase._sites.orders) > 32 else f"$${self.latex()}$$"
