"""Any modulated symmetry of a chain, and its phases."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, Any

from sptdb.api.phase_groups import P, SymmetryView
from sptdb.api.results import Result, as_json, call, turns_matrix
from sptdb.errors import BadInput, option
from sptdb.readers.symmetry import read_nu
from sptdb.render import modulations as render
from sptdb.render.text import integer
from sptdb.theory.forms import Form
from sptdb.theory.phases import theta_basis

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False)
class Constraint(Result):
    """What a projective action on the sites allows. Made by `Modulated.constraint`."""

    anomalous: bool  # if so, no symmetric short-range entangled state exists
    n_allowed: int  # `theta` plus any strong phase is allowed too
    least_edge_degeneracy: int | None  # that of `theta`; None if there are too many to compare
    _theta: Form | None
    _made_by: str = field(default="", compare=False)

    @property
    def theta(self) -> sympy.ImmutableMatrix | None:
        """An allowed θ for the cut just right of the site 0."""
        return None if self._theta is None else turns_matrix(self._theta)

    def to_dict(self) -> dict[str, Any]:
        return {
            "anomalous": self.anomalous,
            "n_allowed": integer(self.n_allowed),
            "least_edge_degeneracy": self.least_edge_degeneracy,
            "theta": self._theta and self._theta.texts(),
        }

    def text(self, full: bool = False) -> str:
        return render.constraint(self._theta, self.n_allowed, self.least_edge_degeneracy, full)

    def __repr__(self) -> str:
        return self._made_by


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Modulated(SymmetryView[P]):
    """A finite abelian group A of profiles with its translation. Made by `sptdb.modulated`."""

    @property
    def orders(self) -> tuple[int, ...]:
        """Of A's generators."""
        return self._sites.algebra.orders

    @cached_property
    def translation(self) -> tuple[tuple[int, ...], ...]:
        """Row p is the image of generator p, a cell on."""
        return tuple(map(tuple, self._sites.algebra.matrix()))

    @property
    def cell(self) -> int:
        """The sites by which translation moves."""
        return self._sites.cell

    @property
    def weak(self) -> tuple[int, ...]:
        """The charges per cell."""
        return self._groups["weak"]

    @cached_property
    def anomaly(self) -> tuple[int, ...]:
        """The group of Lieb-Schultz-Mattis anomalies."""
        from sptdb.theory.modulations import anomaly_group

        return anomaly_group(self._sites.algebra)

    @property
    def ring_period(self) -> int | None:
        """In sites; None if that needs the factors of a number too large to factor."""
        return self._sites.ring_period

    @property
    def generators(self) -> tuple[P, ...]:
        """The same as `generating_phases`."""
        return self.generating_phases

    def constraint(self, nu: Any = None, *, site_nu: Any = None) -> Constraint:
        """Decide what a projective action on each site allows.

        With u_a u_b = exp(2πiν_ab) u_b u_a on the cell that ends at the site 0, `nu` is ν in turns
        on the generators of A. `site_nu` is that of each site, on the factors of G. With neither,
        the file's own is used.
        """
        from sptdb.theory.anomalies import allowed_theta

        form = self._sites.nu if nu is site_nu is None else read_nu(self._sites, nu, site_nu)
        if form is None:
            raise BadInput(f"give the projective action, as {option('nu')} or {option('site_nu')}")
        made_by = f"{self!r}.constraint({form.texts()})"
        if (found := allowed_theta(self._sites.algebra, form)) is None:
            return Constraint(True, 0, None, None, made_by)
        theta, is_least = found
        least = theta.edge_degeneracy if is_least else None
        return Constraint(False, prod(self.strong), least, theta, made_by)

    def to_dict(self) -> dict[str, Any]:
        groups = ("strong", "weak", "total", "anomaly")
        generating = theta_basis(self._sites.algebra)
        has_ids = self._sites.algebra.is_uniform or self._sites.moments
        ids = [p.phase_id for p in self.generating_phases] if has_ids else None
        return as_json(self, *groups, "ring_period", "orders", "translation") | {
            **render.profile_facts(self._sites),
            "generators": [
                {
                    "order": order,
                    "theta_entries": render.entries(generating.entries(p), self.orders),
                    "phase_id": ids[p] if ids else None,
                }
                for p, order in enumerate(generating.orders)
            ],
            "notes": list(self._sites.notes),
            "constraint": self._sites.nu and self.constraint().to_dict(),
            "cell": self.cell,
        }

    def text(self, full: bool = False) -> str:
        own = render.symmetry(self._sites, self.to_dict(), full)
        return f"{own}\n\n{self.constraint().text(full)}" if self._sites.nu else own

    def __repr__(self) -> str:
        nu = {"nu": self._sites.nu.texts()} if self._sites.nu else {}
        return call("modulated", **self._sites.keys, **nu)
