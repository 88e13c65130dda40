"""Which phase a stabilizer chain is in."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from sptdb.api.groups import Group
from sptdb.api.identified import Identification, phase_fields
from sptdb.chains.sites import SiteSymmetry
from sptdb.readers.symmetry import resolve

if TYPE_CHECKING:
    from sptdb.detection.reversals import Reversal


def of_stabilizers(
    keys: Mapping[str, Any],
    sought: SiteSymmetry | Group,
    onsite: Any,
    block: int,
    reversals: Sequence[Reversal],
) -> Identification:
    from sptdb.detection.chain import Site
    from sptdb.detection.reversals import make_a_symmetry
    from sptdb.detection.stabilizer_signs import signs
    from sptdb.readers.terms import read_chain

    if isinstance(sought, Group):
        chain = read_chain(keys, sought.factors, block=block, onsite=onsite)
        rank, bound = chain.highest_rank()
        sought = resolve({"group": sought, "rank": rank})
    else:
        bound = None
        chain = read_chain(keys, sought.group, cell=sought.cell, block=block, onsite=onsite)
    theta = chain.theta(symmetry := sought.without_reversals())
    found = signs(chain, symmetry, reversals) if reversals else []
    are_ours = make_a_symmetry(reversals, list(map(Site, chain.tensors)))
    return Identification(**phase_fields(sought, theta, found, are_ours), highest_rank=bound)
