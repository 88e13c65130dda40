"""A modulated symmetry in any of the forms that people give it."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import prod
from typing import Any

from sptdb.algebra.groups import Orders
from sptdb.errors import BadInput
from sptdb.limits import MAX_GENERATOR_ORDER, MAX_GENERATORS, checked_rank, whole_number
from sptdb.readers.text.groups import read_group
from sptdb.readers.text.matrices import read_form, read_symmetry
from sptdb.readers.text.phases import read_integers
from sptdb.readers.text.profiles import read_profiles
from sptdb.readers.text.toml import texts
from sptdb.theory.action import Action, multipole_action
from sptdb.theory.forms import Form
from sptdb.theory.modulations import require_tractable
from sptdb.theory.multipoles.moments import moment, multipoles
from sptdb.theory.profiles import Profile, Series, as_multipoles, generate
from sptdb.theory.symmetry import Element, Symmetry, sparse

KEYS = ("group", "profiles", "ranks", "orders", "translation", "nu", "site_nu")


@dataclass(frozen=True)
class Description:
    symmetry: Symmetry
    action: Action | None = None  # the matrix form does not say how A acts on sites
    profiles: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    nu: Form | None = None

    @cached_property
    def multipoles(self) -> tuple[Orders, int, list[Element]] | None:
        """G, the rank and each moment as an element of A, if that is what A is."""
        found = self.action and as_multipoles(self.action)
        return (self.action.group, *found) if self.action and found else None

    @property
    def standard_multipoles(self) -> tuple[Orders, int] | None:
        """G and the rank, if A's generators are the moments themselves."""
        if self.multipoles is None:
            return None
        group, rank, moments = self.multipoles
        orders = self.symmetry.orders
        reduced = [tuple((p, c % orders[p]) for p, c in m if c % orders[p]) for m in moments]
        return (group, rank) if reduced == [((p, 1),) for p in range(len(orders))] else None

    def read_nu(self, nu: Any, site_nu: Any) -> Form | None:
        if site_nu is None:
            return None if nu is None else read_form(nu, "nu", self.symmetry.orders)
        if nu is not None:
            raise BadInput("give the projective action once: as nu or as site_nu")
        if self.action is None:
            raise BadInput("site_nu needs a group with profiles; for a matrix, give nu")
        on_site = read_form(site_nu, "site_nu", self.action.group)
        return on_site.pulled_back(list(map(sparse, self.action.at(0))), self.symmetry.orders)


def describe(**given: Any) -> Description:
    group, profiles, ranks, orders, translation, nu, site_nu = map(given.get, KEYS)
    has_profiles = profiles is not None or ranks is not None
    if group is not None and has_profiles and orders is translation is None:
        described = _from_profiles(read_group(group), profiles, ranks)
    elif orders is not None and translation is not None and group is None and not has_profiles:
        described = _from_matrix(read_symmetry(orders, translation))
    else:
        raise BadInput("give a group with profiles or ranks, or else orders with a translation")
    require_tractable(described.symmetry)
    return replace(described, nu=described.read_nu(nu, site_nu))


def _from_matrix(symmetry: Symmetry) -> Description:
    # The matrix of multipoles, as the database orders them, says how they act.
    for rank in range(len(symmetry.orders)):
        group = symmetry.orders[:: rank + 1]
        standard = multipoles(group, rank)
        if (standard.orders, standard.matrix()) == (symmetry.orders, symmetry.matrix()):
            return Description(symmetry, multipole_action(group, rank))
    return Description(symmetry)


def _from_profiles(group: Orders, typed: Any, ranks: Any) -> Description:
    whole_number("a factor's order", max(group), 1, MAX_GENERATOR_ORDER)
    profiles = [] if ranks is None else _moments(group, read_integers("the ranks", ranks))
    listed = [] if typed is None else texts(typed, "profiles")
    whole_number("the number of profiles", len(listed) + len(profiles), 1, 4 * MAX_GENERATORS)
    profiles += read_profiles(listed, group)
    action = generate(group, profiles)
    return Description(
        action.symmetry, action, tuple(p.text for p in profiles), _notes(action, profiles)
    )


def _moments(group: Orders, ranks: list[int]) -> list[Profile]:
    ranks = ranks * len(group) if len(ranks) == 1 else ranks
    if len(ranks) != len(group):
        raise BadInput(f"give one rank, or one for each of the {len(group)} factors")
    count = sum(checked_rank(rank) + 1 for rank in ranks)
    whole_number("the number of generators", count, 1, MAX_GENERATORS)
    return [
        Profile(
            f"{i + 1}: " + ("1", "x", f"binom(x+{k - 1},{k})")[min(k, 2)],
            {i: Series(partial(moment, k), k + 1, is_polynomial=True)},
        )
        for i, rank in enumerate(ranks)
        for k in range(rank + 1)
    ]


def _notes(action: Action, profiles: list[Profile]) -> tuple[str, ...]:
    parts = [(i, series) for profile in profiles for i, series in profile.parts.items()]
    if not all(series.is_polynomial for _, series in parts):
        return ()
    depths = [
        max((s.depth for j, s in parts if j == i), default=0) for i in range(len(action.group))
    ]
    size = prod(action.symmetry.orders)
    whole = prod(n**depth for n, depth in zip(action.group, depths, strict=True))
    if size == whole or min(depths) == 0 or max(depths) == 1 or whole > 10**100:
        return ()
    ranks = ",".join(str(depth - 1) for depth in depths)
    return (
        f"These polynomials generate {size:,} elements, but the paper's multipoles of "
        f"rank {ranks}, binom(x+k-1,k), have {whole:,}. For those give --ranks {ranks}.",
    )
