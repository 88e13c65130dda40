"""How a phase was identified, as text for people."""

from collections.abc import Mapping
from typing import Any

from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import option
from sptdb.render import reversals, symbols
from sptdb.render.text import fields, word


def _weak_index(facts: Mapping[str, Any], symmetry: SiteSymmetry) -> tuple[str, str]:
    step = "cell" if symmetry.cell > 1 else "block" if facts["block"] > 1 else "site"
    if facts["charge_per_site"] is None:
        value = f"none: {facts['no_charge_reason']}"
    elif not facts["charge_per_site"]:
        value = "none: translation fixes no part of the symmetry"
    else:
        names = symbols.plain(symmetry)
        pairs = zip(facts["charge_per_site"], facts["charge_generators"], strict=True)
        value = ", ".join(f"{q} under {word(names, a)}" for q, a in pairs) + " (in turns)"
    return f"charge per {step}", value


def evidence(facts: Mapping[str, Any], symmetry: SiteSymmetry) -> str:
    """How a phase was identified, and the signs of its reversals."""
    if facts["squares"]:
        return (
            "Measured on squares of {} and {} sites a side, which agree.\n".format(
                *facts["squares"]
            )
            + f"This assumes gates at most {facts['gate_width']} sites wide: {option('width')} "
            "raises that.\nThe width and the symmetry were tested on seeded configurations."
        )
    lines = [_of_theta(facts, symmetry)]
    if facts["reversals"]:
        lines += ["", *reversals.block(facts, symmetry)]
    if "spin-time" in facts["reversals"]:
        basis = facts["spin_basis"] or "that of each qudit's Z, taken for S^z"
        lines.append(f"The basis of spin-time is {basis}.")
    if facts["are_indices_complete"] is False:
        lines.append("These indices are not complete: different phases can share them all.")
        lines.append("So the phase has no ID, and what stands at the top is that of its θ alone.")
    return "\n".join(lines)


def _of_theta(facts: Mapping[str, Any], symmetry: SiteSymmetry) -> str:
    if facts["highest_rank"] == "every rank":
        return "The chain has no Z: it is trivial at every rank."
    if facts["highest_rank"]:
        bound = "at least " if facts["highest_rank"] == "at least" else ""
        title = f"The highest rank that the chain respects is {bound}{facts['rank']}."
        shown = [(f"rank {rank}", phase_id) for rank, phase_id in enumerate(facts["by_rank"])]
    elif facts["asymmetry"] is None:
        return "Found exactly, from the stabilizers."
    else:
        title = "Found numerically, from the MPS:"
        predicted, measured = facts["predicted_degeneracy"], facts["measured_degeneracy"]
        degeneracy = f"{predicted} predicted, {measured} measured"
        bound = "at least " if facts["is_length_bound"] else ""
        shown = [
            ("on-site action", facts["onsite"]),
            ("tensors to a site", str(facts["block"])),
            ("bond dimension", str(facts["bond_dimension"])),
            ("correlation length", f"{bound}{facts['correlation_length']:.3g} sites"),
            ("θ read just right of x =", ", ".join(map(str, facts["read_at"]))),
            ("residual", f"{facts['residual']:.1e}"),
            ("asymmetry per site", f"{facts['asymmetry']:.1e}"),
            ("entanglement degeneracy", f"{degeneracy} at the largest Schmidt value"),
            _weak_index(facts, symmetry),
            ("whole spectrum", f"{facts['whole_degeneracy']}-fold degenerate"),
            ("entanglement entropy", f"{facts['entropy']:.4f}"),
            ("lightest Schmidt weight", f"{facts['lightest_weight']:.1e}"),
        ]
        if facts["central_charge"] is not None:
            shown.append(("central charge", f"{facts['central_charge']:z.2f}"))
    return "\n".join([title, *fields(shown)])
