"""Any modulated symmetry of a chain, and its phases."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from math import prod
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sptdb.algebra.groups import invariant_factors
from sptdb.api.groups import Group
from sptdb.api.phases import Phase, turns_matrix
from sptdb.errors import BadInput
from sptdb.files import PathLike
from sptdb.readers.text.groups import GroupLike
from sptdb.readers.text.phases import IntegersLike, read_label
from sptdb.render import modulations as render
from sptdb.render.text import integer
from sptdb.theory.forms import Form
from sptdb.theory.multipoles import labels

if TYPE_CHECKING:
    import sympy

    from sptdb.readers.text.modulations import Description
    from sptdb.theory.modulations import Generator


@dataclass(frozen=True, repr=False)
class ModulatedPhase:
    """A strong phase of a `Modulated` symmetry. Its label counts that symmetry's generators."""

    symmetry: Modulated
    label: tuple[int, ...]

    @cached_property
    def _theta(self) -> Form:
        from sptdb.theory.modulations import combined, form_of

        terms = zip(self.label, self.symmetry._basis, strict=True)
        return form_of(combined((n, g.entries) for n, g in terms if n), self.symmetry.orders)

    @property
    def theta(self) -> sympy.ImmutableMatrix:
        """θ in turns, on the generators of A."""
        return turns_matrix(self._theta)

    @property
    def phase_order(self) -> int:
        return self._theta.order

    @property
    def edge_degeneracy(self) -> int:
        return self._theta.edge_degeneracy

    @property
    def multipole_phase(self) -> Phase | None:
        """The same phase with an ID, if the symmetry is all the multipoles of G to some rank."""
        if self.symmetry._described.multipoles is None:
            return None
        group, rank, moments = self.symmetry._described.multipoles
        theta = self._theta.pulled_back(moments, tuple(n for n in group for _ in range(rank + 1)))
        return Phase(Group(group), rank, labels.label_of(group, rank, theta))

    @property
    def phase_id(self) -> str | None:
        return None if (phase := self.multipole_phase) is None else phase.phase_id

    def to_dict(self) -> dict[str, Any]:
        return {
            "phase_id": self.phase_id,
            "label": list(self.label),
            "theta": self._theta.texts(),
            "phase_order": self.phase_order,
            "edge_degeneracy": self.edge_degeneracy,
        }

    def text(self, full: bool = False) -> str:
        return render.phase(self.label, self._theta, self.phase_id, full)

    def __repr__(self) -> str:
        return f"<phase {list(self.label)} of {self.symmetry!r}>"


@dataclass(frozen=True, repr=False)
class Constraint:
    """What a projective action on the sites allows. Made by `Modulated.constraint`."""

    anomalous: bool  # if so, no symmetric short-range entangled state exists
    n_allowed: int  # `theta` plus any strong phase is allowed too
    least_edge_degeneracy: int | None  # that of `theta`; None if there are too many to compare
    _theta: Form | None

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
        return self.text()


@dataclass(frozen=True, repr=False)
class Modulated:
    """A finite abelian group A of profiles with its translation T. Made by `sptdb.modulated`.

    Groups of phases are given as ascending invariant factors.
    """

    orders: tuple[int, ...]  # of A's generators
    translation: tuple[tuple[int, ...], ...]  # row p is the image of generator p
    _described: Description = field(compare=False)

    @cached_property
    def strong(self) -> tuple[int, ...]:
        """H²(A, U(1))^T: the phases that θ tells apart."""
        from sptdb.theory.direct import direct

        return direct(self._described.symmetry)

    @cached_property
    def weak(self) -> tuple[int, ...]:
        """The charges per site."""
        from sptdb.theory.modulations import weak_indices

        return weak_indices(self._described.symmetry)

    @property
    def total(self) -> tuple[int, ...]:
        """H²(A⋊Z, U(1)): the phases with translation counted as a symmetry."""
        return invariant_factors(self.strong + self.weak)

    @cached_property
    def anomaly(self) -> tuple[int, ...]:
        """The group of Lieb-Schultz-Mattis anomalies."""
        from sptdb.theory.modulations import anomaly_group

        return anomaly_group(self._described.symmetry)

    @cached_property
    def ring_period(self) -> int | None:
        """The order of T; None if that needs the factors of a number too large to factor."""
        from sptdb.theory.period import translation_order

        return translation_order(self._described.symmetry)

    @cached_property
    def _basis(self) -> list[Generator]:
        from sptdb.theory.modulations import multipole_generators, strong_generators

        if self._described.standard_multipoles:
            return multipole_generators(*self._described.standard_multipoles)
        return strong_generators(self._described.symmetry)

    @property
    def generators(self) -> tuple[ModulatedPhase, ...]:
        """A basis of the strong phases."""
        size = range(len(self._basis))
        return tuple(ModulatedPhase(self, tuple([int(p == q) for q in size])) for p in size)

    def phase(self, label: IntegersLike) -> ModulatedPhase:
        """The stack of this many copies of each generator."""
        orders = tuple(generator.order for generator in self._basis)
        return ModulatedPhase(self, read_label(label, orders, "this symmetry"))

    def constraint(self, nu: Any = None, *, site_nu: Any = None) -> Constraint:
        """Decide what a projective action on each site allows.

        With u_a u_b = exp(2πiν_ab) u_b u_a at the site 0, `nu` is ν in turns on the generators
        of A, and `site_nu` on the factors of G. With neither, the file's own is used.
        """
        from sptdb.theory.anomalies import allowed_theta

        form = self._described.nu if nu is site_nu is None else self._described.read_nu(nu, site_nu)
        if form is None:
            raise BadInput("give the projective action, as nu or site_nu")
        if (found := allowed_theta(self._described.symmetry, form)) is None:
            return Constraint(True, 0, None, None)
        theta, least = found
        return Constraint(False, prod(self.strong), theta.edge_degeneracy if least else None, theta)

    def _groups(self) -> dict[str, tuple[int, ...]]:
        return {name: getattr(self, name) for name in ("strong", "weak", "total", "anomaly")}

    def _generator_rows(self) -> list[dict[str, Any]]:
        ids = [p.phase_id for p in self.generators] if self._described.multipoles else []
        return [
            {
                "order": generator.order,
                "theta_entries": render.entries(generator.entries, self.orders),
                "phase_id": phase_id,
            }
            for generator, phase_id in zip_longest(self._basis, ids)
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        action, has_nu = self._described.action, self._described.nu is not None
        return {name: list(factors) for name, factors in self._groups().items()} | {
            "ring_period": self.ring_period,
            "orders": list(self.orders),
            "translation": list(map(list, self.translation)),
            "profiles": list(action.names) if action else None,
            "generators": self._generator_rows(),
            "notes": list(self._described.notes),
            "constraint": self.constraint().to_dict() if has_nu else None,
        }

    def text(self, full: bool = False) -> str:
        given = self._described
        parts = [
            render.summary(self._groups(), self.ring_period, full),
            render.generators_of_a(given.symmetry, given.action, given.profiles, full),
            render.basis(self._generator_rows(), full),
            *given.notes,
            self.constraint().text(full) if given.nu is not None else "",
        ]
        return "\n\n".join(filter(None, parts))

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        rows = list(map(list, self.translation))
        return f"sptdb.modulated(orders={list(self.orders)}, translation={rows})"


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
) -> Modulated:
    """Classify a symmetry given by a TOML file, or by keywords that override the file's keys.

    Give `group` with `profiles` or `ranks`; or else `orders` with `translation`.

    >>> modulated(group="Z7xZ7", profiles=["2^x", "4^x"]).strong
    (7,)
    """
    from sptdb.readers.text.modulations import KEYS, describe
    from sptdb.readers.text.toml import read_toml

    if not isinstance(file, str | os.PathLike | None):
        raise BadInput("give a file's name, or keywords such as orders= and translation=")
    values = {} if file is None else read_toml(Path(file).expanduser(), KEYS)
    given = zip(KEYS, (group, profiles, ranks, orders, translation, nu, site_nu), strict=True)
    described = describe(**values | {key: value for key, value in given if value is not None})
    symmetry = described.symmetry
    return Modulated(symmetry.orders, tuple(map(tuple, symmetry.matrix())), described)
