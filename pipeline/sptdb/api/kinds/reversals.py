"""The signs of a chain's reversals, and the further ones that it can keep."""

from __future__ import annotations

from itertools import product
from typing import Any

from sptdb.api.kinds.chains import OfChain
from sptdb.chains.sites import WAYS
from sptdb.errors import BadInput, CannotTell
from sptdb.limits import (
    MAX_MIXED_FACTORS,
    MAX_MODEL_MOMENTS,
)
from sptdb.readers.symmetry import WaysLike, read_ways
from sptdb.render.reversals import sign_facts
from sptdb.theory.symmetry import K, R


class WithReversals(OfChain):
    def _signs(self) -> dict[str, Any]:
        return sign_facts(self._phase.invariants) if self._sites.ways else {}

    @property
    def reversals(self) -> dict[str, dict[str, Any]]:
        """For each reversal: its `sign`, the `elements` of A that it inverts, and their `signs`."""
        return dict(self._signs().get("reversals", {}))

    @property
    def commutator(self) -> dict[str, Any] | None:
        """With both reversals: the `elements` that RK fixes, and their `signs` under X_R X_K."""
        return self._signs().get("commutator")

    def can_keep(self, *, time_reversal: WaysLike = None, reflection: WaysLike = None) -> bool:
        """Whether a chain in this phase can also have these reversals, given as to `classify`."""
        phase, own = self._chain("reversals"), dict(self._sites.ways)
        try:
            ways = read_ways({K: time_reversal, R: reflection}, self._sites.group)
            wider = self._sites.reversed(**own | ways)
        except BadInput as error:
            if error.code != "leaves":  # a reversal that does not even keep the symmetry
                raise
            return False
        if not set(own.items()) <= set(wider.ways):
            raise CannotTell(
                f"{self} has another reversal of that kind: the two would make a further symmetry, "
                "which is not classified",
                "reversal",
            )
        return phase.extends_to(wider.algebra)

    def _can_keep(self) -> dict[str, dict[str, bool]] | None:
        """For each reversal that it lacks, by the ways in which that could act."""
        if len(self._sites.orders) > MAX_MODEL_MOMENTS:
            return None
        choices, group = list(WAYS), self._sites.group
        if sum(n > 2 for n in group) <= MAX_MIXED_FACTORS:
            for ways in product(*(list(WAYS) if n > 2 else ["keeps"] for n in group)):
                if len({way for way, n in zip(ways, group, strict=True) if n > 2}) > 1:
                    choices.append(",".join(ways))
        lacking = [name for name in (K, R) if name not in dict(self._sites.ways)]
        return {name: {way: self.can_keep(**{name: way}) for way in choices} for name in lacking}
