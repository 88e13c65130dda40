"""All the phases of one pair (G, r)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

from sptdb.algebra.groups import Orders, order_of, order_text
from sptdb.api.groups import Group
from sptdb.api.phase_groups import PhaseGroup
from sptdb.api.results import call
from sptdb.errors import BadInput, quoted
from sptdb.limits import (
    MAX_SHOWN_PHASES,
    MAX_SURVEYED_PHASES,
    MAX_TYPESET_GENERATORS,
    checked_rank,
    whole_number,
)
from sptdb.readers.text.groups import GroupLike, read_group
from sptdb.render import text
from sptdb.render.latex import formulas
from sptdb.theory.forms import Label
from sptdb.theory.multipoles import counts, properties
from sptdb.theory.multipoles.labels import Coordinate, coordinates, generator_name
from sptdb.theory.multipoles.moments import multipoles, ring_period
from sptdb.theory.multipoles.responses import response_period
from sptdb.theory.phases import groups

if TYPE_CHECKING:
    from sptdb.api.phases import Phase
    from sptdb.chains.sites import SiteSymmetry
    from sptdb.readers.symmetry import WaysLike


@dataclass(frozen=True, repr=False)
class Classification(PhaseGroup["Phase"]):
    """The group C^(r)(G) of phases under stacking. Made by `sptdb.classify`."""

    group: Group
    rank: int

    @cached_property
    def _sites(self) -> SiteSymmetry:
        from sptdb.chains.sites import moments_on_sites

        return moments_on_sites(self.group.factors, self.rank)

    def _member(self, label: Label) -> Phase:
        from sptdb.api.phases import Phase

        return Phase(self._sites, label)

    @cached_property
    def _groups(self) -> dict[str, Orders]:
        return groups(multipoles(self.group.factors, self.rank))

    @property
    def factors(self) -> tuple[int, ...]:
        """The same as `strong`."""
        return self.strong

    @property
    def n_phases(self) -> int:
        return order_of(self.factors)

    @property
    def n_extending(self) -> int:
        """How many phases are restrictions of a phase of the next rank."""
        return order_of(counts.extending(self.group.factors, self.rank))

    @property
    def n_mirror_symmetric(self) -> int:
        return order_of(counts.mirror_symmetric(self.group.factors, self.rank))

    @cached_property
    def degeneracy_counts(self) -> dict[int, int] | None:
        """How many phases have each edge degeneracy, or None if that is past the limits."""
        return self._spread(MAX_SURVEYED_PHASES)

    def _spread(self, most: int) -> dict[int, int] | None:
        """The same, listing no p-part of more than so many phases."""
        if (parts := counts.parts_to_list(self.group.factors, self.rank, most)) is None:
            return None
        listed = {part: counts.by_listing(part, self.rank) for part in parts}
        return counts.degeneracy_counts(self.group.factors, self.rank, listed)

    @property
    def ring_period(self) -> int:
        return ring_period(self.group.factors, self.rank)

    @property
    def response_period(self) -> int:
        """A ring tells all the phases apart if its length is a multiple of this."""
        return response_period(self.group.factors, self.rank)

    @property
    def numerator_factors(self) -> tuple[int, ...]:
        """H²(G^(r+1), U(1)), of which the fractional formula takes a quotient."""
        return properties.numerator_factors(self.group.factors, self.rank)

    @property
    def denominator_factors(self) -> tuple[int, ...]:
        """The product of C^(i)(G)² over i < r."""
        return properties.denominator_factors(self.group.factors, self.rank)

    @property
    def generators(self) -> tuple[Coordinate, ...]:
        """For each entry of a label, its `i`, `j`, `a` and `order`."""
        return coordinates(self.group.factors, self.rank)

    def generator(self, position: int) -> Phase:
        """The phase whose label is 1 at this position, from 0, and 0 elsewhere."""
        count = len(self.generators)
        position = whole_number("a generator's position", position, 0, count - 1)
        return self.phase([int(p == position) for p in range(count)])

    def to_dict(self) -> dict[str, Any]:
        pair, spread = (self.group.factors, self.rank), self._spread(MAX_SHOWN_PHASES)
        return {
            "group": self.group.name,
            "rank": self.rank,
            "factors": list(self.factors),
            "n_phases": order_text(self.factors),
            "ring_period": self.ring_period,
            "response_period": self.response_period,
            "generators": [
                c.to_dict() | {"name": generator_name(c, self.rank)} for c in self.generators
            ],
            "numerator_factors": list(self.numerator_factors),
            "denominator_factors": list(self.denominator_factors),
            "n_extending": order_text(counts.extending(*pair)),
            "n_mirror_symmetric": order_text(counts.mirror_symmetric(*pair)),
            "degeneracy_counts": spread and {str(d): str(n) for d, n in spread.items()},
        }

    def text(self, full: bool = False) -> str:
        spread = self._spread(MAX_SURVEYED_PHASES if full else MAX_SHOWN_PHASES)
        return text.classification(self.group.factors, self.rank, self.factors, spread, full)

    def latex(
        self, *, generators: bool = False, radians: bool = False, display: bool = False
    ) -> str:
        """The classification, for math mode. With `display`, what `--latex` prints.

        `generators` adds each generator's ID and θ.
        """
        pair = self.group.factors, self.rank, self.factors
        if not generators:
            return formulas.classification(*pair).written(display)
        count = len(self.generators)
        whole_number("the number of generators to typeset", count, 0, MAX_TYPESET_GENERATORS)
        ids = [str(self.generator(position)) for position in range(count)]
        return formulas.basis(*pair, ids, radians).written(display)

    def __repr__(self) -> str:
        return call("classify", self.group.name, rank=self.rank)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


@overload
def classify(group: GroupLike, rank: int) -> Classification: ...
@overload
def classify(
    group: GroupLike,
    rank: int,
    *,
    time_reversal: WaysLike = ...,
    reflection: WaysLike = ...,
    dimension: int = ...,
) -> Any: ...
def classify(
    group: GroupLike,
    rank: int,
    *,
    time_reversal: WaysLike = None,
    reflection: WaysLike = None,
    dimension: int = 1,
) -> Any:
    """Classify the phases with G's multipole moments conserved up to `rank`. Needs no database.

    `time_reversal` and `reflection` each "keeps" or "inverts" G, or are a list of these words with
    one for each factor. With either, or with `dimension=2`, the result is a `Cohomology`.

    >>> c = classify("Z2xZ4", rank=2)
    >>> c.factors, c.n_phases, c.ring_period
    ((2, 2, 2, 2, 4), 64, 8)
    """
    on_site, rank = Group(read_group(group)), checked_rank(rank)
    if (time_reversal, reflection, dimension) != (None, None, 1):
        from sptdb.api.realisation import classified

        more = {"time_reversal": time_reversal, "reflection": reflection, "dimension": dimension}
        found = classified({"group": on_site, "rank": rank, **more})
        if not found._sites.algebra.is_plain:
            return found
    return Classification(on_site, rank)


def surveyable(group: GroupLike, rank: int) -> Classification:
    """The same, for work that visits every phase."""
    if (pair := classify(group, rank)).n_phases > MAX_SURVEYED_PHASES:
        raise BadInput(
            f"{quoted(pair.group)} at rank {rank} is past the limit of {MAX_SURVEYED_PHASES:,} "
            "phases to go through: choose a lower rank or a smaller group",
            "too-large",
        )
    return pair
