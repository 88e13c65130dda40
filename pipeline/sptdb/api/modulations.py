"""Any modulated symmetry of a chain, and its phases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, Any

from sptdb.algebra.groups import elements, invariant_factors, units
from sptdb.api.any_phase import AnyPhase
from sptdb.api.groups import Group
from sptdb.api.phases import Phase
from sptdb.api.results import Result, call, turns_matrix
from sptdb.errors import BadInput, option
from sptdb.files import PathLike
from sptdb.readers.text.groups import GroupLike
from sptdb.readers.text.matrices import read_phase
from sptdb.readers.text.phases import IntegersLike, exact_label
from sptdb.render import modulations as render
from sptdb.render.text import integer
from sptdb.theory.forms import Form
from sptdb.theory.phases import StrongPhase, basis, has_ids

if TYPE_CHECKING:
    import sympy

    from sptdb.readers.text.modulations import Description
    from sptdb.theory.symmetry import Symmetry


@dataclass(frozen=True, repr=False)
class ModulatedPhase(AnyPhase):
    """A strong phase of a `Modulated` symmetry. Its label counts that symmetry's generators."""

    symmetry: Modulated
    label: tuple[int, ...]

    def __post_init__(self) -> None:
        orders = basis(self.symmetry._symmetry).orders
        object.__setattr__(self, "label", exact_label(self.label, orders, "this symmetry"))

    @cached_property
    def _phase(self) -> StrongPhase:
        return StrongPhase(self.symmetry._symmetry, self.label)

    @property
    def _owner(self) -> str:
        return render.given(self._keys())

    def _like(self, phase: StrongPhase) -> ModulatedPhase:
        return ModulatedPhase(self.symmetry, phase.label)

    def _keys(self) -> dict[str, Any]:
        return self.symmetry._described.keys

    @cached_property
    def multipole_phase(self) -> Phase | None:
        """The same phase with an ID: of G's multipoles, or else of a uniform A at rank 0."""
        if (found := self._phase.as_multipoles() or self._phase.as_uniform()) is None:
            return None
        moments, label = found
        return Phase(Group(moments.group), moments.rank, label)

    @property
    def phase_id(self) -> str | None:
        return None if self.multipole_phase is None else self.multipole_phase.phase_id

    @property
    def ring_period(self) -> int | None:
        return self.symmetry.ring_period

    def to_dict(self) -> dict[str, Any]:
        is_uniform = self.phase_id and not self._phase.as_multipoles()
        note = render.id_note(self._phase.symmetry, self.symmetry._described.profiles)
        return super().to_dict() | {
            "cell": self.symmetry.cell,
            "id_note": note if is_uniform else None,
        }

    def text(self, full: bool = False) -> str:
        return render.phase(self._phase, self.to_dict(), full)

    def __str__(self) -> str:
        return f"phase {list(self.label)} of {self._owner}"

    def __repr__(self) -> str:
        return f"{self.symmetry!r}.phase({list(self.label)})"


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


@dataclass(frozen=True, repr=False)
class Modulated(Result):
    """A finite abelian group A of profiles with its translation. Made by `sptdb.modulated`.

    Groups of phases are given as ascending invariant factors. A loop gives every strong phase.
    """

    orders: tuple[int, ...]  # of A's generators
    translation: tuple[tuple[int, ...], ...]  # row p is the image of generator p, a cell on
    _described: Description = field(compare=False)
    cell: int = 1  # the sites by which translation moves

    @property
    def _symmetry(self) -> Symmetry:
        return self._described.symmetry

    @cached_property
    def strong(self) -> tuple[int, ...]:
        """H²(A, U(1))^T: the phases that θ tells apart."""
        from sptdb.theory.direct import direct

        return direct(self._symmetry)

    @cached_property
    def weak(self) -> tuple[int, ...]:
        """The charges per cell."""
        from sptdb.theory.modulations import weak_indices

        return weak_indices(self._symmetry)

    @property
    def total(self) -> tuple[int, ...]:
        """H²(A⋊Z, U(1)): the phases with translation counted as a symmetry."""
        return invariant_factors(self.strong + self.weak)

    @cached_property
    def anomaly(self) -> tuple[int, ...]:
        """The group of Lieb-Schultz-Mattis anomalies."""
        from sptdb.theory.modulations import anomaly_group

        return anomaly_group(self._symmetry)

    @cached_property
    def ring_period(self) -> int | None:
        """In sites; None if that needs the factors of a number too large to factor."""
        from sptdb.theory.period import translation_order

        return translation_order(self._symmetry)

    @property
    def generators(self) -> tuple[ModulatedPhase, ...]:
        """A basis of the strong phases."""
        return tuple(ModulatedPhase(self, n) for n in units(len(basis(self._symmetry).orders)))

    def phase(self, label: IntegersLike | None = None, *, theta: Any = None) -> ModulatedPhase:
        """The stack of this many copies of each generator, or the phase with this θ in turns."""
        return ModulatedPhase(self, read_phase(self._symmetry, label, theta, "this symmetry").label)

    def __iter__(self) -> Iterator[ModulatedPhase]:
        return (ModulatedPhase(self, label) for label in elements(basis(self._symmetry).orders))

    def constraint(self, nu: Any = None, *, site_nu: Any = None) -> Constraint:
        """Decide what a projective action on each site allows.

        With u_a u_b = exp(2πiν_ab) u_b u_a on the cell that ends at the site 0, `nu` is ν in turns
        on the generators of A. `site_nu` is that of each site, on the factors of G. With neither,
        the file's own is used.
        """
        from sptdb.theory.anomalies import allowed_theta

        form = self._described.nu if nu is site_nu is None else self._described.read_nu(nu, site_nu)
        if form is None:
            raise BadInput(f"give the projective action, as {option('nu')} or {option('site_nu')}")
        made_by = f"{self!r}.constraint({form.texts()})"
        if (found := allowed_theta(self._symmetry, form)) is None:
            return Constraint(True, 0, None, None, made_by)
        theta, is_least = found
        least = theta.edge_degeneracy if is_least else None
        return Constraint(False, prod(self.strong), least, theta, made_by)

    def to_dict(self) -> dict[str, Any]:
        groups = ("strong", "weak", "total", "anomaly")
        generating = basis(self._symmetry)
        ids = [p.phase_id for p in self.generators] if has_ids(self._symmetry) else None
        return {name: list(getattr(self, name)) for name in groups} | {
            "ring_period": self.ring_period,
            "orders": list(self.orders),
            "translation": list(map(list, self.translation)),
            "profiles": list(self._symmetry.names) if self._described.has_sites else None,
            "generators": [
                {
                    "order": order,
                    "theta_entries": render.entries(generating.entries(p), self.orders),
                    "phase_id": ids[p] if ids else None,
                }
                for p, order in enumerate(generating.orders)
            ],
            "notes": list(self._described.notes),
            "constraint": self._described.nu and self.constraint().to_dict(),
            "cell": self.cell,
        }

    def text(self, full: bool = False) -> str:
        own = render.symmetry(self._symmetry, self._described.profiles, self.to_dict(), full)
        return f"{own}\n\n{self.constraint().text(full)}" if self._described.nu else own

    def __repr__(self) -> str:
        nu = {"nu": self._described.nu.texts()} if self._described.nu else {}
        return call("modulated", **self._described.keys, **nu)


def modulated(
    file: PathLike | None = None,
    *,
    group: GroupLike | None = None,
    profiles: Iterable[str] | str | None = None,
    ranks: IntegersLike | None = None,
    orders: IntegersLike | None = None,
    translation: Any = None,
    nu: Any = None,
    site_nu: Any = None,
    cell: int | None = None,
) -> Modulated:
    """Classify a symmetry given by a TOML file, or by keywords that override the file's keys.

    Give `group` with `profiles` or `ranks`; or else `orders` with the one-site `translation`.
    With a `cell`, only translation by that many sites is a symmetry.

    >>> modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).strong
    (7,)
    """
    from sptdb.readers.text.modulations import KEYS, describe, symmetry_file

    values = {} if file is None else symmetry_file(file)
    given = zip(KEYS, (group, profiles, ranks, orders, translation, cell, nu, site_nu), strict=True)
    described = describe(**values | {key: value for key, value in given if value is not None})
    symmetry = described.symmetry
    matrix = tuple(map(tuple, symmetry.matrix()))
    return Modulated(symmetry.orders, matrix, described, symmetry.cell)
