"""Which phase a stabilizer chain is in: under the symmetry that is asked for, and under its own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import prod
from typing import TYPE_CHECKING, Any

from sptdb.api.groups import Group
from sptdb.api.identified import Identification, phase_fields
from sptdb.chains.sites import SiteSymmetry, moments_on_sites
from sptdb.errors import BadInput, CannotTell, CheckFailed, option
from sptdb.limits import MAX_CELL, whole_number
from sptdb.readers.symmetry import resolve

if TYPE_CHECKING:
    from sptdb.detection.reversals import Reversal
    from sptdb.detection.stabilizers import StabilizerChain


def of_stabilizers(
    keys: Mapping[str, Any],
    sought: SiteSymmetry | Group,
    onsite: Any,
    cell: Any,
    block: int,
    reversals: Sequence[Reversal],
) -> Identification:
    """`cell` counts only if no symmetry is sought."""
    from sptdb.readers.terms import read_chain

    if isinstance(sought, Group):
        group, cell = sought.factors, whole_number("the cell", cell, 1, MAX_CELL)
    else:
        group, cell = sought.group, sought.cell
    chain, bound = read_chain(keys, group, cell=cell, block=block, onsite=onsite), None
    if isinstance(sought, Group):
        monopoles = moments_on_sites(group, 0)
        broken = chain.breach(monopoles.with_cell(cell))
        if broken or cell > 1:
            return _under_its_own(keys, chain, block, reversals, broken)
        rank, bound = chain.highest_rank()
        sought = resolve({"group": sought, "rank": rank})
    found = replace(_under(chain, sought, reversals), highest_rank=bound)
    return replace(found, **_whole(keys, chain, block, reversals))


def _under(
    chain: StabilizerChain, sought: SiteSymmetry, reversals: Sequence[Reversal]
) -> Identification:
    from sptdb.detection.chain import Site
    from sptdb.detection.reversals import make_a_symmetry
    from sptdb.detection.stabilizer_signs import signs

    gapped = chain.gapped(symmetry := sought.without_reversals())
    if gapped.kept.index > 1:
        from sptdb.render.gapped import broken

        raise CannotTell(broken(gapped, symmetry), "broken-symmetry")
    found = signs(chain, symmetry, reversals) if reversals else []
    are_ours = make_a_symmetry(reversals, list(map(Site, chain.tensors)))
    return Identification(
        **phase_fields(sought, gapped.theta, found, are_ours), _chain=chain.as_model()
    )


def _under_its_own(
    keys: Mapping[str, Any],
    chain: StabilizerChain,
    block: int,
    reversals: Sequence[Reversal],
    broken: str | None,
) -> Identification:
    """Where the whole symmetry is the answer, whatever keeps it from being found is a refusal."""
    opening = f"{broken}; " if broken else ""
    try:
        chain.require_gap()
        whole = _whole(keys, chain, block, reversals, is_the_answer=True)
    except CannotTell as error:
        raise CannotTell(f"{opening}{error}", error.code) from error
    if whole.get("full") is None:
        advice = f"give {option('rank')} or {option('profiles')} for a part of it"
        raise CannotTell(f"{opening}{whole['full_note']}: {advice}")
    found: Identification = whole["full"]
    if not found.phase._sites.orders:
        own, other, action = ("Z", "X", "shift") if chain.clock else ("X", "Z", "clock")
        raise CannotTell(
            f"{opening}no product of {own} commutes with the chain, so its whole symmetry is "
            f"trivial: if the symmetry acts as {other}, give {option('onsite', action)}"
        )
    return replace(found, full=found, broken_monopole=broken)


def _whole(
    keys: Mapping[str, Any],
    chain: StabilizerChain,
    block: int,
    reversals: Sequence[Reversal],
    is_the_answer: bool = False,
) -> dict[str, Any]:
    """The fields of an `Identification` that tell of the whole symmetry."""
    from sptdb.chains.commutant import Commutant
    from sptdb.chains.profile_names import profile_names
    from sptdb.readers.terms import read_chain, typed_product

    # Its profiles may differ between the sites of a block, so those are taken as a cell.
    cell, left = chain.cell * chain.copies, block // chain.copies
    onsite = "clock" if chain.clock else "shift"
    try:
        if chain.copies > 1:
            chain = read_chain(keys, chain.site, cell=cell, block=left, onsite=onsite)
        commutant = Commutant(chain.terms.values(), chain.site, cell)
        if not commutant.is_finite:
            local = typed_product(commutant.local_product(), left, chain.clock)
            note = f"the whole symmetry is infinite, since {local} commutes with every term"
            return {"local_symmetry": local, "full_note": note}
        unnamed = commutant.symmetry()
        sites = resolve({"group": chain.site, "profiles": profile_names(unnamed), "cell": cell})
    except BadInput as error:
        return {"full_note": f"the whole symmetry was not found: {error}"}
    if prod(sites.orders) != prod(unnamed.orders) or chain.breach(sites):
        raise CheckFailed("the profiles that were written do not give the chain's whole symmetry")
    fields: dict[str, Any] = {}
    try:
        if left < block and any(each.name == "reflection-of-blocks" for each in reversals):
            raise BadInput(
                "the whole symmetry acts on single sites, so it takes reflection and not "
                "reflection-of-blocks",
                "reversal",
            )
        found = _under(chain, sites, reversals)
    except (BadInput, CannotTell) as error:
        if is_the_answer:
            raise
        found = _under(chain, sites, ())
        fields["full_note"] = f"the phase under the whole symmetry has no reversals: {error}"
    return fields | {"full": replace(found, block=left if block > 1 else None)}
