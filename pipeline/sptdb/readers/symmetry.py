"""A symmetry, in any of the ways that people give it. Every command reads it here."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import prod
from typing import TYPE_CHECKING, Any

from sptdb import limits
from sptdb.algebra.groups import Orders, group_name, units
from sptdb.chains.sites import WAYS, SiteSymmetry, moments_on_sites, sites_of
from sptdb.errors import BadInput, option, quoted
from sptdb.files import user_path
from sptdb.limits import whole_number
from sptdb.readers.text.groups import read_group
from sptdb.readers.text.matrices import read_form, read_plane, read_symmetry
from sptdb.readers.text.phases import plane_multipoles, read_images, read_integers
from sptdb.theory.forms import Form
from sptdb.theory.multipoles.moments import moment
from sptdb.theory.symmetry import K, R

if TYPE_CHECKING:
    from sptdb.chains.profiles import Profile

SOURCES = ("rank", "profiles", "ranks", "orders", "translation")  # with a group, but for a matrix
KEYS = ("group", *SOURCES, "cell", "subgroup", "images", "nu", "site_nu")
EXTENSIONS = (K, R, "dimension", "second_translation")  # these give A more actions
# A chain's file serves for its symmetry.
FILE_KEYS = (*KEYS, *EXTENSIONS, "block", "onsite", "stabilizers")
WaysLike = str | Sequence[str] | None  # keeps or inverts: one for all of G, or one for each factor


def read_nu(sites: SiteSymmetry, nu: Any, site_nu: Any) -> Form | None:
    if site_nu is None:
        return None if nu is None else read_form(nu, "nu", sites.orders)
    if nu is not None:
        raise BadInput(
            f"give the projective action once: as {option('nu')} or as {option('site_nu')}"
        )
    if not sites.has_sites:
        raise BadInput(
            f"{option('site_nu')} needs a group with profiles; for a matrix, give {option('nu')}"
        )
    return sites.cell_nu(read_form(site_nu, "site_nu", sites.group))


def resolve(given: Mapping[str, Any], stored: Mapping[str, Any] | None = None) -> SiteSymmetry:
    """From a caller's keys, where None is not given, which override those stored in a file.

    >>> resolve({"cell": 2}, {"group": "4,6", "rank": 1}).keys
    {'group': 'Z4xZ6', 'ranks': [1], 'cell': 2}
    """
    keys = dict.fromkeys(KEYS) | dict(stored or {})
    keys |= {key: value for key, value in given.items() if value is not None}
    values: list[Any] = [keys[key] for key in KEYS]
    group, rank, profiles, ranks, orders, matrix, cell, subgroup, images, *nu = values
    cell = 1 if cell is None else whole_number("the cell", cell, 1, limits.MAX_CELL)
    ways = {key for key in SOURCES if keys[key] is not None}
    if "rank" in ways and len(ways) > 1:
        raise BadInput("give the symmetry once: by a rank, by profiles and ranks, or by a matrix")
    if group is None and ways == {"orders", "translation"}:
        bare = SiteSymmetry.of(read_symmetry(orders, matrix))
        own = {"orders": list(bare.orders), "translation": bare.algebra.matrix()}
        sites = replace(bare.with_cell(cell) if cell > 1 else bare, keys=own)
    elif group is None and ways & {"rank", "ranks", "profiles"}:
        raise BadInput(f"give the on-site group, with {option('group')}")
    elif not ways or ways & {"orders", "translation"}:
        raise BadInput("give a group with profiles or ranks, or else orders with a translation")
    elif rank is not None and cell == 1:
        sites = moments_on_sites(read_group(group), limits.checked_rank(rank))
    else:
        ranks = ranks if rank is None else limits.checked_rank(rank)
        sites = _from_profiles(read_group(group), profiles, ranks, cell)
    if cell > 1:
        sites = sites.given(cell=cell)
    if subgroup is not None or images is not None:
        sites = _within(sites, read_group(subgroup), images)
    if sites.rank is None:
        from sptdb.theory.cohomology.theta import require_tractable

        require_tractable(sites.algebra)
    if (form := read_nu(sites, *nu)) is not None:
        sites = replace(sites, nu=form)
    return _extended(sites, keys)


def _extended(chain: SiteSymmetry, keys: Mapping[str, Any]) -> SiteSymmetry:
    matrix, ways = keys.get("second_translation"), read_ways(keys, chain.group)
    dimension = whole_number("the dimension", keys.get("dimension", 1 + (matrix is not None)), 1, 2)
    if dimension == 1 and matrix is None and not ways:
        return chain
    if chain.nu or (dimension == 2 and (ways or chain.cell > 1 or "subgroup" in chain.keys)):
        raise BadInput(
            "reversals and cells are only for chains, and anomalies for chains with no reversal",
            "chains-only",
        )
    if dimension == 1 and matrix is None:
        return _reversed(chain, ways).given(**{name: keys[name] for name in ways})
    if dimension == 2 and matrix is None and chain.rank is not None:
        return sites_of(plane_multipoles(chain.group, chain.rank))
    if dimension == 2 and matrix is not None and "orders" in chain.keys:
        plane = read_plane(chain.algebra, matrix)
        keys = {**chain.keys, "second_translation": plane.matrix("second_translation")}
        return SiteSymmetry(plane, plane.orders, (tuple(units(len(plane.orders))),), keys=keys)
    raise BadInput(
        f"in two dimensions give a group with {option('rank')}, or else {option('orders')} "
        f"with {option('translation')} and {option('second_translation')}"
    )


def _reversed(chain: SiteSymmetry, ways: Mapping[str, Sequence[int]]) -> SiteSymmetry:
    if R in ways and not chain.has_sites and chain.reflection() is None:
        raise BadInput(
            "a bare matrix has no reflection, since it does not say how A acts on the sites: "
            f"give {option('group')} with {option('profiles')}",
            "leaves",
        )
    try:
        return chain.reversed(**ways)
    except BadInput as error:
        typed = "".join(f"; {line}" for line in chain.definitions)
        advice = f"{typed}: add its image to the profiles" if chain.has_sites else ""
        raise BadInput(f"{error}{advice}", error.code) from error


def read_ways(given: Mapping[str, Any], group: Orders) -> dict[str, list[int]]:
    """For each reversal that is given, 1 for each factor that it keeps and else −1.

    >>> read_ways({"reflection": "Inverts, keep", "time_reversal": None}, (3, 3))
    {'reflection': [-1, 1]}
    """
    found = {}
    for name in (K, R):
        if (words := re.findall(r"[^\s,;\[\]()'\"]+", str(given.get(name)).lower())) == ["none"]:
            continue
        ways = [WAYS.get(word.removesuffix("s") + "s", 0) for word in words]
        if 0 in ways or len(ways) not in (1, len(group)):
            raise BadInput(
                f"cannot read {option(name)} {quoted(given[name])}: give keeps or inverts, "
                f"or a list with one of them for each of the {len(group)} factor(s)"
            )
        found[name] = ways * (len(group) // len(ways))
    return found


def _within(whole: SiteSymmetry, subgroup: Orders, given: Any) -> SiteSymmetry:
    from sptdb.algebra.modular import span_order

    images = read_images(given, subgroup, whole.group)
    if span_order(images, whole.group) < prod(subgroup):
        raise BadInput(
            f"these images make no subgroup {group_name(subgroup)}: only multipoles have a "
            "pullback along a map that is not one to one"
        )
    keys = {**whole.keys, "subgroup": group_name(subgroup), "images": images}
    return replace(whole.within(subgroup, images).recognised(), keys=keys, profiles=whole.profiles)


def _from_profiles(group: Orders, typed: Any, ranks: Any, cell: int) -> SiteSymmetry:
    from sptdb.chains.profiles import generate
    from sptdb.readers.text.profiles import read_profiles
    from sptdb.readers.text.toml import texts

    whole_number("a factor's order", max(group), 1, limits.MAX_GENERATOR_ORDER)
    ranks = None if ranks is None else read_integers("the ranks", ranks)
    profiles = [] if ranks is None else _moments(group, ranks)
    listed = [] if typed is None else texts(typed, "profiles")
    whole_number("the number of profiles", len(listed) + len(profiles), 1, limits.MAX_PROFILES)
    profiles += read_profiles(listed, group)
    symmetry = generate(group, profiles, cell)
    keys = {"group": group_name(group), "profiles": listed, "ranks": ranks}
    return replace(
        symmetry,
        keys={key: value for key, value in keys.items() if value},
        profiles=tuple(profile.text for profile in profiles),
        notes=_notes(symmetry, profiles),
    )


def _moments(group: Orders, ranks: list[int]) -> list[Profile]:
    from sptdb.chains.profiles import Profile, Series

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


def _notes(symmetry: SiteSymmetry, profiles: list[Profile]) -> tuple[str, ...]:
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
    from sptdb.readers.text.toml import read_toml

    if not isinstance(file, str | os.PathLike):
        raise BadInput("give a file's name, or keywords such as orders= and translation=")
    return read_toml(user_path(file), FILE_KEYS)
