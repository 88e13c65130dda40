"""TeNPy's sites: their charges, and the order of their states, which it sorts by charge."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from math import prod
from typing import Any, NamedTuple

import numpy as np

from sptdb.algebra.elimination import Array
from sptdb.detection.chain import Charge, Site
from sptdb.errors import BadInput, CannotTell
from sptdb.limits import MAX_TENSOR_ENTRIES
from sptdb.readers.states.tenpy.saved import class_name


class SavedSite(NamedTuple):
    site: Site
    places: Array  # the index in TeNPy's tensors of each standard state


def read_site(site: Any) -> SavedSite:
    dimension = int(site.leg.slices[-1])
    if dimension**2 > MAX_TENSOR_ENTRIES:
        raise BadInput(f"a site's operators are past the limit of {MAX_TENSOR_ENTRIES:,} entries")
    if np.any(site.JW_exponent):
        raise CannotTell(
            f"the sites hold fermions ({class_name(site)}), "
            "whose phases are not those of the spins and bosons classified here",
            "fermions",
        )
    parts = [read_site(part) for part in getattr(site, "sites", ())]
    places = _grouped_places(site, parts) if parts else np.argsort(site.perm)
    if sorted(places) != list(range(dimension)):
        raise ValueError("a site's states are not each listed once")
    charges = _charges(site.leg, places)
    if parts:
        shared = _shared_out(charges, [part.site for part in parts])
        return SavedSite(Site(dimension, charges=charges, parts=shared), places)
    is_spin = _is_spin(site, places)
    is_ascending = is_spin and _is_ascending(site, places)
    return SavedSite(
        Site(dimension, is_spin, charges, (), is_ascending, _shifts_down(site, places)), places
    )


def _shifts_down(site: Any, places: Array) -> bool:
    """As the X of a ClockSite does."""
    if len(places) < 3 or getattr(getattr(site, "X", None), "shape", ()) != (len(places),) * 2:
        return False
    x = site.X.to_ndarray()[np.ix_(places, places)]
    return np.allclose(x, np.roll(np.eye(len(places)), -1, axis=0))


def _blocks(leg: Any) -> Array:
    """The block that each index is in."""
    return np.repeat(np.arange(len(leg.charges)), np.diff(leg.slices))


def _flat_charges(leg: Any) -> Array:
    return np.asarray(leg.charges[_blocks(leg)] * leg.qconj)


def _charges(leg: Any, places: Array) -> tuple[Charge, ...]:
    """All but the dipole moments, which the profiles make from the charges."""
    kinds, values = leg.chinfo, _flat_charges(leg)[places]
    dipoles = list(getattr(kinds, "_dipole_idcs", ()))
    return tuple(
        Charge(str(name or ""), 0 if n == 1 else int(n), tuple(map(int, values[:, c])))
        for c, (name, n) in enumerate(zip(kinds.names, kinds.mod, strict=True))
        if c not in dipoles
    )


def _is_spin(site: Any, places: Array) -> bool:
    """Told by the operators too, since a file gives a subclass's own name alone."""
    if class_name(site) in ("SpinSite", "SpinHalfSite"):
        return True
    operators = [getattr(site, name, None) for name in ("Sz", "Sp")]
    if any(getattr(each, "shape", None) != (len(places),) * 2 for each in operators):
        return False
    z, raising = (getattr(site, name).to_ndarray()[np.ix_(places, places)] for name in ("Sz", "Sp"))
    spin = (len(places) - 1) / 2
    m = np.arange(len(places)) - spin
    ascending = np.diag(m), np.diag(np.sqrt(spin * (spin + 1) - m * (m + 1))[:-1], -1)
    return any(np.allclose([z[::s, ::s], raising[::s, ::s]], ascending) for s in (1, -1))


def _is_ascending(spin: Any, places: Array) -> bool:
    if class_name(spin) in ("SpinSite", "SpinHalfSite"):
        return class_name(spin) == "SpinSite"
    return bool(spin.Sz.to_ndarray()[places[0], places[0]].real < 0)


def _grouped_places(site: Any, parts: Sequence[SavedSite]) -> Array:
    """A GroupedSite's `perm` does not hold its order. Its labels do, and so does its leg pipe."""
    if prod(part.site.dimension for part in parts) != site.leg.slices[-1]:
        raise ValueError("a GroupedSite is not the size of its parts")
    names = []
    for own, part, suffix in zip(site.sites, parts, site.labels, strict=True):
        labels = {int(index): label for label, index in own.state_labels.items()}
        if len(labels) < part.site.dimension:
            return _piped_places(site, parts)
        names.append([f"{labels[place]}_{suffix}" for place in part.places])
    return np.array([site.state_labels[" ".join(words)] for words in product(*names)])


def _piped_places(site: Any, parts: Sequence[SavedSite]) -> Array:
    """A pipe sorts by total charge, then by the blocks of its legs, then by their indices."""
    if not hasattr(site.leg, "legs"):
        raise CannotTell(
            "the order of a GroupedSite's states is lost, since its charges were changed "
            "and its parts have no state_labels"
        )
    places = [part.places for part in parts]
    if site.charges == "independent":  # it is then made of sorted copies of its parts
        ranks = [_ranks(_flat_charges(own.leg).T, len(own.perm)) for own in site.sites]
        places = [rank[place] for rank, place in zip(ranks, places, strict=True)]
    indices = [grid.ravel() for grid in np.meshgrid(*places, indexing="ij")]
    legs = list(zip(site.leg.legs, indices, strict=True))
    total = sum(_flat_charges(leg)[index] for leg, index in legs)
    moduli = site.leg.chinfo.mod
    total = np.where(moduli > 1, total % moduli, total)
    blocks = [_blocks(leg)[index] for leg, index in legs]
    return _ranks([*indices[::-1], *blocks[::-1], *total.T], len(total))


def _ranks(keys: Any, count: int) -> Array:
    """Where a stable sort, by the last key first, puts each entry."""
    return np.argsort(np.lexsort([np.arange(count), *keys]))


def _shared_out(charges: Sequence[Charge], parts: Sequence[Site]) -> tuple[Site, ...]:
    """The parts, each with its share of the group's charges, which need not be its own kinds."""
    shape = [part.dimension for part in parts]
    if not parts:
        return ()
    shares: list[list[Charge]] = [[] for _ in parts]
    for charge in charges:
        table = np.reshape(charge.values, shape)
        # A sum fixes its terms up to constants, which only multiply the unitaries by phases.
        for k, share in enumerate(shares):
            values = np.moveaxis(table, k, 0).reshape(shape[k], -1)[:, 0]
            values = values - (table.flat[0] if k else 0)
            share.append(charge._replace(values=tuple(map(int, _reduced(values, charge)))))
    return tuple(
        part
        if _alike(part.charges, share)
        else replace(part, charges=tuple(share), parts=_shared_out(share, part.parts))
        for part, share in zip(parts, shares, strict=True)
    )


def _reduced(values: Array, charge: Charge) -> Array:
    return values % charge.modulus if charge.modulus else values


def _alike(own: Sequence[Charge], shares: Sequence[Charge]) -> bool:
    """Whether they differ by constants alone."""
    if [(c.name, c.modulus) for c in own] != [(c.name, c.modulus) for c in shares]:
        return False
    pairs = zip(own, shares, strict=True)
    return not any(np.ptp(_reduced(np.subtract(a.values, b.values), a)) for a, b in pairs)


def without_moments(sites: Sequence[Site], block: int) -> list[Site]:
    """Drop each dipole moment made by hand: a charge that grows by another at every step."""
    steps = [pair for n in range(block) for pair in pairwise(sites[n::block])]
    if len(steps) < 2 * block or any(a.dimension != b.dimension for a, b in steps):
        return list(sites)

    def is_moment(c: int, of: int) -> bool:
        kind = sites[0].charges[c]
        # Modulo 2 a moment is the charge of a sublattice, which may well be a factor of G.
        return kind.modulus != 2 and all(
            a.charges[of] == b.charges[of]
            and not _reduced(
                np.subtract(b.charges[c].values, a.charges[c].values) - a.charges[of].values, kind
            ).any()
            for a, b in steps
        )

    kinds = range(len(sites[0].charges))
    varying = [c for c in kinds if any(a.charges[c] != b.charges[c] for a, b in steps)]
    moments = [c for c in varying if any(is_moment(c, of) for of in kinds)]

    def kept(site: Site) -> Site:
        charges = tuple(q for c, q in enumerate(site.charges) if c not in moments)
        return replace(site, charges=charges, parts=tuple(map(kept, site.parts)))

    return list(map(kept, sites))
