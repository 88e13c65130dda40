"""A modulated symmetry in any of the forms that people give it."""

import os
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from typing import Any

from sptdb import limits
from sptdb.algebra.groups import Orders, group_name
from sptdb.errors import BadInput, option
from sptdb.files import user_path
from sptdb.limits import whole_number
from sptdb.readers.text.groups import read_group
from sptdb.readers.text.matrices import read_form, read_symmetry
from sptdb.readers.text.phases import read_integers
from sptdb.readers.text.profiles import read_profiles
from sptdb.readers.text.toml import read_toml, texts
from sptdb.theory.anomalies import cell_nu
from sptdb.theory.forms import Form
from sptdb.theory.modulations import require_tractable
from sptdb.theory.multipoles.moments import moment
from sptdb.theory.multipoles.recognition import with_multipole_sites
from sptdb.theory.profiles import Profile, Series, generate
from sptdb.theory.symmetry import Symmetry

KEYS = ("group", "profiles", "ranks", "orders", "translation", "cell", "nu", "site_nu")


@dataclass(frozen=True)
class Description:
    symmetry: Symmetry
    keys: dict[str, Any]  # those that give it again, as text and integers
    profiles: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    nu: Form | None = None

    @property
    def has_sites(self) -> bool:
        """False for a bare matrix, whose sites carry A itself."""
        return "group" in self.keys or bool(self.symmetry.names)

    def read_nu(self, nu: Any, site_nu: Any) -> Form | None:
        if site_nu is None:
            return None if nu is None else read_form(nu, "nu", self.symmetry.orders)
        if nu is not None:
            raise BadInput(
                f"give the projective action once: as {option('nu')} or as {option('site_nu')}"
            )
        if not self.has_sites:
            raise BadInput(
                f"{option('site_nu')} needs a group with profiles; "
                f"for a matrix, give {option('nu')}"
            )
        return cell_nu(self.symmetry, read_form(site_nu, "site_nu", self.symmetry.group))


def describe(**given: Any) -> Description:
    group, profiles, ranks, orders, translation, cell, nu, site_nu = map(given.get, KEYS)
    cell = 1 if cell is None else whole_number("the cell", cell, 1, limits.MAX_CELL)
    has_profiles = profiles is not None or ranks is not None
    if group is not None and has_profiles and orders is translation is None:
        described = _from_profiles(read_group(group), profiles, ranks, cell)
    elif orders is not None and translation is not None and group is None and not has_profiles:
        bare = with_multipole_sites(read_symmetry(orders, translation))
        keys = {"orders": list(bare.orders), "translation": bare.matrix()}
        described = Description(bare.with_cell(cell), keys)
    else:
        raise BadInput("give a group with profiles or ranks, or else orders with a translation")
    require_tractable(described.symmetry)
    keys = described.keys | ({"cell": cell} if cell > 1 else {})
    return replace(described, keys=keys, nu=described.read_nu(nu, site_nu))


def _from_profiles(group: Orders, typed: Any, ranks: Any, cell: int) -> Description:
    whole_number("a factor's order", max(group), 1, limits.MAX_GENERATOR_ORDER)
    ranks = None if ranks is None else read_integers("the ranks", ranks)
    profiles = [] if ranks is None else _moments(group, ranks)
    listed = [] if typed is None else texts(typed, "profiles")
    whole_number("the number of profiles", len(listed) + len(profiles), 1, limits.MAX_PROFILES)
    profiles += read_profiles(listed, group)
    symmetry = generate(group, profiles, cell)
    keys = {"group": group_name(group), "profiles": listed, "ranks": ranks}
    return Description(
        symmetry,
        {key: value for key, value in keys.items() if value},
        tuple(profile.text for profile in profiles),
        _notes(symmetry, profiles),
    )


def _moments(group: Orders, ranks: list[int]) -> list[Profile]:
    ranks = ranks * len(group) if len(ranks) == 1 else ranks
    if len(ranks) != len(group):
        raise BadInput(f"give one rank, or one for each of the {len(group)} factors")
    count = sum(limits.checked_rank(rank) + 1 for rank in ranks)
    whole_number("the number of generators", count, 1, limits.MAX_GENERATORS)
    return [
        Profile(
            f"{i + 1}: " + ("1", "x", f"binom(x+{k - 1},{k})")[min(k, 2)],
            {i: Series(partial(moment, k), k + 1, is_polynomial=True)},
        )
        for i, rank in enumerate(ranks)
        for k in range(rank + 1)
    ]


def _notes(symmetry: Symmetry, profiles: list[Profile]) -> tuple[str, ...]:
    parts = [(i, series) for profile in profiles for i, series in profile.parts.items()]
    if not all(series.is_polynomial for _, series in parts):
        return ()
    group, size = symmetry.group, prod(symmetry.orders)
    depths = [max((s.depth for j, s in parts if j == i), default=0) for i in range(len(group))]
    whole = prod(n**depth for n, depth in zip(group, depths, strict=True))
    if size == whole or min(depths) == 0 or max(depths) == 1 or whole > 10**100:
        return ()
    ranks = [depth - 1 for depth in depths]
    return (
        f"These polynomials generate {size:,} elements, but the paper's multipoles of "
        f"rank {','.join(map(str, ranks))}, binom(x+k-1,k), have {whole:,}. "
        f"For those give {option('ranks', ranks)}.",
    )


def symmetry_file(file: object) -> dict[str, Any]:
    """Its keys. A chain's file serves too, and has more of them."""
    if not isinstance(file, str | os.PathLike):
        raise BadInput("give a file's name, or keywords such as orders= and translation=")
    return read_toml(user_path(file), (*KEYS, "block", "onsite", "stabilizers"))
