"""The one grammar of IDs. Each is read from a phase's invariants, and so is permanent.

Z2xZ4.r2.0-1-0-0-1           a chain: G's invariant factors, the rank, and θ's label
Z4.r1.2.Tk010.Ri01.TR00      that, and for each reversal what it does to G and its signs
Z2.r1.d2.0-1-0-0             the plane: G, the rank, and the leading levels
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from sptdb.algebra.groups import Orders, group_name, invariant_factors
from sptdb.theory.forms import Label
from sptdb.theory.multipoles.isomorphism import standard_label, standard_symmetry
from sptdb.theory.multipoles.moments import Multipoles
from sptdb.theory.phases import StrongPhase, plane_basis
from sptdb.theory.symmetry import BOTH, K, R

# SQL and the page are given these two, so they keep to what RE2 and JavaScript read as Python does.
START = r"(?P<group>.+?)\.r(?P<rank>-?[0-9]+)"
PATTERN = (
    rf"{START}(?P<plane>\.d2)?\.(?P<entries>[0-9]+(?:-[0-9]+)*)"
    rf"(?:\.T(?P<{K}>[ki]+[01]+))?(?:\.R(?P<{R}>[ki]+[01]+))?(?:\.TR(?P<{BOTH}>[01]+))?"
)
_TOO_LONG = re.compile(r"(?<![0-9])[0-9]{4001}")  # Python reads no such integer
MARKS = {K: "T", R: "R", BOTH: "TR"}
_LETTERS = {1: "k", -1: "i"}  # keeps, inverts


class Parts(NamedTuple):
    """Of text that has the shape of an ID."""

    group: str
    rank: int
    dimension: int
    entries: list[int]
    ways: dict[str, list[int]]  # for each reversal, ±1 for each factor
    signs: dict[str, tuple[int, ...]]


def parts(text: str) -> Parts | None:
    """
    >>> parts("z3xz3.r0.1.tki00")[3:]
    ([1], {'time_reversal': [1, -1]}, {'time_reversal': (0, 0)})
    """
    if _TOO_LONG.search(text) or not (match := re.fullmatch(PATTERN, text, re.IGNORECASE)):
        return None
    marked = {name: match[name].lower() for name in MARKS if match[name]}
    if marked and match["plane"]:
        return None
    ways = {
        name: [1 if letter == "k" else -1 for letter in own.rstrip("01")]
        for name, own in marked.items()
        if name != BOTH
    }
    signs = {name: tuple(map(int, own.lstrip("ki"))) for name, own in marked.items()}
    entries = [int(n) for n in match["entries"].split("-")]
    return Parts(
        match["group"], int(match["rank"]), 2 if match["plane"] else 1, entries, ways, signs
    )


def id_prefix(group: Orders, rank: int) -> str:
    return f"{group_name(invariant_factors(group))}.r{rank}."


def theta_id(group: Orders, rank: int, label: Label) -> str:
    """Of a chain with no reversal.

    >>> theta_id((3, 5), 1, (1, 1))
    'Z15.r1.8'
    """
    entries = standard_label(group, rank, label)
    return id_prefix(group, rank) + ("-".join(map(str, entries)) or "0")


def standard(phase: StrongPhase) -> StrongPhase | None:
    """The same phase in the factors of its ID, or None if it has no ID."""
    own = phase.symmetry
    if not isinstance(own, Multipoles) or not phase.basis.is_complete:
        return None
    if (found := standard_symmetry(own)) is None:
        return None
    symmetry, images = found
    if symmetry == own:
        return phase
    if own.is_plain:
        return StrongPhase(symmetry, standard_label(own.group, own.rank, phase.label))
    return phase.pulled_back(images, symmetry)


def phase_id(phase: StrongPhase) -> str | None:
    """The name that people cite."""
    if (found := standard(phase)) is None:
        return None
    own = found.symmetry
    assert isinstance(own, Multipoles)
    if own.is_plain:
        return theta_id(own.group, own.rank, found.label)
    if own.dimension == 2:
        return f"{id_prefix(own.group, own.rank)}d2.{'-'.join(map(str, leading_levels(found)))}"
    start = theta_id(own.group, own.rank, found.without_reversals().label)
    return start + _reversals(own.ways, found.invariants.signs)


def leading_levels(phase: StrongPhase) -> list[int]:
    """The entries of its ID, for a phase of the plane."""
    levels = phase.invariants.levels
    return [levels.get(fluxes, 0) for fluxes in plane_basis(phase.symmetry).leading] or [0]


def _reversals(ways: Mapping[str, tuple[int, ...]], signs: Mapping[str, tuple[int, ...]]) -> str:
    letters = {name: "".join(_LETTERS[way] for way in own) for name, own in ways.items()}
    return "".join(
        f".{mark}{letters.get(name, '')}{''.join(map(str, signs[name]))}"
        for name, mark in MARKS.items()
        if signs.get(name)
    )
