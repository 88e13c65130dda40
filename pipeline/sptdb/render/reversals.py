"""The signs of reversals, and which reversals a phase can keep."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from sptdb.chains.sites import WAYS, SiteSymmetry
from sptdb.render import symbols
from sptdb.render.text import fields, word
from sptdb.theory.forms import Element, dense
from sptdb.theory.symmetry import BOTH

if TYPE_CHECKING:
    from sptdb.theory.cohomology.signs import Indices


def facts(
    signs: Iterable[tuple[str, Sequence[Element], Sequence[int]]], size: int
) -> dict[str, Any]:
    """For JSON, from each name with its elements and their signs as 0 and 1."""
    found = {}
    for name, elements, own in signs:
        signs_of = {a: (-1) ** n for a, n in zip(elements, own, strict=True)}
        first = {"sign": signs_of.pop(())} if () in signs_of else {}
        others = {"elements": [dense(a, size) for a in signs_of], "signs": list(signs_of.values())}
        found[name] = {**first, **others}
    commutator = found.pop(BOTH, None)
    return {"reversals": found, "commutator": commutator}


def sign_facts(indices: Indices) -> dict[str, Any]:
    from sptdb.theory.cohomology.signs import tested

    each = ((name, own, indices.signs[name]) for name, own in tested(indices.symmetry).items())
    return facts(each, len(indices.symmetry.orders))


def _in_words(signs: Mapping[str, Any], symmetry: SiteSymmetry) -> str:
    names, pairs = symbols.plain(symmetry), zip(signs["signs"], signs["elements"], strict=True)
    others = ", ".join(f"{sign:+d} with {word(names, a)}" for sign, a in pairs)
    if "sign" not in signs:
        return others
    return f"{signs['sign']:+d} ({others})" if others else f"{signs['sign']:+d}"


def rows(found: Mapping[str, Any], symmetry: SiteSymmetry) -> list[tuple[str, str]]:
    """From the `reversals` and the `commutator` of a phase or an identification."""
    named = {name.replace("_", " "): signs for name, signs in found["reversals"].items()}
    if found["commutator"] and found["commutator"]["signs"]:
        named["commutator of both"] = found["commutator"]
    return [(name, _in_words(signs, symmetry)) for name, signs in named.items()]


def block(found: Mapping[str, Any], symmetry: SiteSymmetry) -> list[str]:
    title = "Signs of the reversals (our own computation, not the paper's):"
    return [title, *fields(rows(found, symmetry))]


def kept(can_keep: Mapping[str, Mapping[str, bool]] | None) -> str:
    """Of those that keep some factors and invert others, only the ones that it can keep."""
    if can_keep is None:
        return "Too large to say here which reversals it can keep: use `can_keep` in Python."
    lines = []
    for name, by_ways in can_keep.items():
        title = name.replace("_", " ")
        lines += [(f"{title} that {way} G", "yes" if by_ways[way] else "no") for way in WAYS]
        lines += [
            (f"{title} {ways}", "yes") for ways, can in by_ways.items() if can and "," in ways
        ]
    return "\n".join(
        ["A chain in this phase can also keep, by sptdb's own computation", *fields(lines)]
    )
