"""Which phase a chain or a state is in."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import prod
from typing import Any

from sptdb.api.groups import Group
from sptdb.api.identified import Identification as Identification
from sptdb.api.models import Model
from sptdb.api.phase_groups import PhaseGroup
from sptdb.api.phases import Phase
from sptdb.api.plane_states import is_in_the_plane, of_plane
from sptdb.api.stabilizer_chains import of_stabilizers
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput, option
from sptdb.files import PathLike
from sptdb.limits import MAX_BLOCK, require_few_moments, whole_number
from sptdb.readers.symmetry import SOURCES, resolve, symmetry_file
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.readers.text.phases import IntegersLike


def _sought(
    symmetry: SiteSymmetry | None, given: dict[str, Any], stored: Mapping[str, Any]
) -> SiteSymmetry | Group:
    """The symmetry to identify under, or the group if that is all there is.

    What the caller gives comes before what the source has stored.
    """
    is_given = any(given.get(key) is not None for key in SOURCES)
    group, cell = _first(given["group"], stored.get("group")), given["cell"]
    if symmetry is not None:
        if is_given:
            raise BadInput("give the symmetry once: by a rank, by profiles and ranks, or by a file")
        if cell not in (None, symmetry.cell):
            raise BadInput(f"the symmetry has a cell of {symmetry.cell}, not of {cell}")
    elif is_given:
        symmetry = resolve(given, {"group": group, "cell": stored.get("cell")})
    elif stored.keys() & SOURCES:
        symmetry = resolve(given | {"group": None if "orders" in stored else group}, stored)
    elif group is None:
        raise BadInput(f"give the on-site group, with {option('group')}")
    elif prod(read_group(group)) == 1:  # it is the same at every rank
        symmetry = resolve({"group": group, "rank": 0, "cell": cell})
    else:
        return Group(read_group(group))
    sites, whole = symmetry, symmetry.keys.get("group")
    if sites.algebra.dimension == 2:
        raise BadInput(
            "stabilizers and states are those of a chain, not of the plane", "chains-only"
        )
    typed = Group(read_group(_first(group, sites.group or 1)))
    if group is not None and typed.name != whole and typed.factors != sites.group:
        raise BadInput(f"the symmetry is for {Group(sites.group)}, not for {typed}")
    if sites.rank is not None:
        require_few_moments(len(sites.group), sites.rank)
    return symmetry


def identify(
    source: Any,
    group: GroupLike | None = None,
    rank: int | None = None,
    *,
    profiles: Iterable[str] | str | None = None,
    ranks: IntegersLike | None = None,
    symmetry: PhaseGroup[Phase] | PathLike | None = None,
    onsite: Any = None,
    finite: bool | None = None,
    cell: int | None = None,
    block: int | None = None,
    key: str | None = None,
    assume_gapped: bool = False,
    as_saved: bool = False,
    ring: bool = False,
    axes: str | None = None,
    site_order: str | None = None,
    reversal: str | Iterable[str] | Mapping[str, Any] | None = None,
    dimension: int | None = None,
    width: int | None = None,
) -> Identification:
    """Name the phase of a stabilizer chain or an MPS, or raise `CannotTell` with the reason.

    `source` is a file, a `Model`, stabilizers as text, a TeNPy or quimb MPS, tensors of shape
    (left, physical, right), or a state vector; `key` picks one of a file's states. In place of
    `rank`, the symmetry may be given by `profiles`, `ranks` or `symmetry`, with a `cell`, as to
    `sptdb.modulated`. `block` takes so many tensors as one site. `onsite` says how G acts: one
    unitary per factor, an .npz file with U1, U2, ..., or one of "shift", "clock", "spin",
    "spin-x", "spin-z" and "charges". `finite` says that tensors are a whole open chain. `axes`
    orders the letters "lpr" as the tensors' axes are, and `site_order` says whether a vector's
    "first" or "last" site is slowest. A label that rests on a guess at one of these is refused.
    `reversal` asks for the signs of "spin-time", "conjugation", "reflection" or
    "reflection-of-blocks", or of several; "NAME:FILE.npz" or {NAME: matrix} adds a unitary.
    `assume_gapped` skips the test of the gap, and `as_saved` names a state that by its source may
    not be the one meant, such as that of an unfinished run.
    Stabilizers need no symmetry: the result's `full` is their phase under their whole symmetry.

    With `dimension=2`, `source` is a gate as text, or a function that gives the phase Ψ of an array
    n[x − 1, y − 1, factor] in turns. Its gates are taken to be at most `width` sites wide.

    >>> identify(["Z[-1] X[0] Z[1]"], "Z2").phase_id
    'Z2.r1.1'
    """
    from sptdb.api.states import Inquiry
    from sptdb.detection.chain import State
    from sptdb.readers.onsite import site_dimensions
    from sptdb.readers.reversals import read_reversals, with_stored
    from sptdb.readers.sources import read_source
    from sptdb.readers.text.operators import looks_like_terms

    sites, beside = _given_symmetry(symmetry, cell)
    if is_in_the_plane(source, sites, dimension, width):
        others = {"profiles": profiles, "ranks": ranks, "onsite": onsite, "cell": cell}
        others |= {"block": block, "key": key, "finite": finite, "ring": ring, "axes": axes}
        others |= {"site_order": site_order, "reversal": reversal}
        return of_plane(source, sites, {"group": group, "rank": rank}, width, others)
    reversals = read_reversals(reversal)
    stored: Mapping[str, Any] = {}
    if isinstance(source, Model):
        stored, reversals = source.phase._sites.keys, with_stored(reversals, source.reversals)
        source = source._source()
    elif isinstance(source, str) and not os.path.exists(source) and looks_like_terms(source):
        source = [source]
    block, onsite = _first(block, beside.get("block")), _first(onsite, beside.get("onsite"))
    block = None if block is None else _block(block)
    site = sites.group if sites else read_group(_first(group, 1))
    read = read_source(
        source, finite, key, site_dimensions(onsite, site, block or 1), axes, site_order
    )
    given = {"group": group, "rank": rank, "profiles": profiles, "ranks": ranks, "cell": cell}
    if isinstance(read, State):
        if ring and not read.finite:
            raise BadInput(f"{option('ring')} is for a finite state, and this was read as infinite")
        state = replace(read, is_ring=True) if ring else read
        sought, reversals = _sought(sites, given, stored), with_stored(reversals, read.reversals)
        if isinstance(sought, Group):
            raise BadInput(
                f"a state needs its symmetry: give {option('rank')}, or {option('profiles')}"
            )
        size = block or _block(state.block or 1)
        inquiry = Inquiry(state, sought, onsite, size, block is not None, reversals)
        return inquiry.identification(assume_gapped, as_saved)
    if ring or finite is not None:
        raise BadInput(
            f"{option('ring' if ring else 'finite')} is for a state, not for a stabilizer chain"
        )
    block, onsite = _first(block, read.get("block"), 1), _first(onsite, read.get("onsite"))
    sought, cell = _sought(sites, given, read), _first(cell, read.get("cell"), 1)
    return of_stabilizers(read, sought, onsite, cell, _block(block), reversals)


def _given_symmetry(
    symmetry: PhaseGroup[Phase] | PathLike | None, cell: int | None
) -> tuple[SiteSymmetry | None, Mapping[str, Any]]:
    """That of a classification or of a file, and the file's keys."""
    if symmetry is None or isinstance(symmetry, PhaseGroup):
        return symmetry._sites if symmetry else None, {}
    keys = symmetry_file(symmetry)
    return resolve({"cell": cell}, keys), keys


def _first(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)


def _block(block: object) -> int:
    return whole_number("the block", block, 1, MAX_BLOCK)
