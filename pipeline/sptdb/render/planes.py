"""A phase of the plane, for people."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from sptdb.render import OWN, symbols
from sptdb.render.modulations import name, some
from sptdb.render.text import fields, integer, listed, shortened

if TYPE_CHECKING:
    from sptdb.chains.sites import SiteSymmetry
    from sptdb.theory.cohomology.braiding import Braiding


def invariants(symmetry: SiteSymmetry, braiding: Braiding) -> list[str]:
    names = symbols.plain(symmetry)
    return [f"Θ({', '.join(names[p] for p in key)}) = {t}" for key, t in braiding.turns.items()]


def phase(symmetry: SiteSymmetry, braiding: Braiding, facts: Mapping[str, Any], full: bool) -> str:
    shown = [
        ("symmetry", name(symmetry)),
        ("label", listed(facts["label"])),
        ("order under stacking", integer(facts["phase_order"])),
        ("order with translation", integer(facts["order_with_translation"])),
        ("restricts to", facts.get("restricted_id")),
        ("complex conjugate", facts.get("conjugate_id")),
    ]
    lines = [facts["phase_id"] or "A phase with no ID"]
    lines += fields([(key, shortened(value, full)) for key, value in shown if value])
    found = some([f"  {line}" for line in invariants(symmetry, braiding)], full)
    title = "The braiding of fluxes, in turns; the others are 0" if found else "Every Θ is 0."
    return "\n".join([*lines, "", title, *found, "", OWN])
