"""The range that a database covers."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod

from sptdb import limits
from sptdb.algebra.enumeration import groups_up_to
from sptdb.algebra.groups import Orders, group_name, invariant_factors
from sptdb.errors import BadInput, option, quoted
from sptdb.readers.text.groups import read_group
from sptdb.theory.multipoles.labels import label_orders
from sptdb.theory.multipoles.moments import ring_period


@dataclass(frozen=True, slots=True)
class Parameters:
    max_order: int
    max_rank: int
    list_order: int
    max_phases: int
    groups: tuple[str, ...]  # if any, these are built in place of all groups up to max_order

    def __post_init__(self) -> None:
        for field, least, most in (
            ("max_order", 1, limits.MAX_BUILD_ORDER),
            ("max_rank", 0, limits.MAX_BUILD_RANK),
            ("list_order", 0, limits.MAX_BUILD_ORDER),
            ("max_phases", 0, limits.MAX_LISTED_PHASES),
        ):
            value = limits.whole_number(option(field), getattr(self, field), least, most)
            object.__setattr__(self, field, value)
        chosen = {invariant_factors(read_group(name)) for name in self.groups}
        for group in chosen:
            _check_fits(group, self.max_rank)
        ordered = sorted(chosen, key=lambda group: (prod(group), len(group), group))
        object.__setattr__(self, "groups", tuple(map(group_name, ordered)))

    def all_groups(self) -> Iterator[Orders]:
        if self.groups:
            return (invariant_factors(read_group(name)) for name in self.groups)
        return groups_up_to(self.max_order)

    def listed_pairs(self) -> Iterator[tuple[Orders, int, int]]:
        """(G, r, number of phases) for each pair whose phases are listed."""
        largest = min(self.max_order, self.list_order)
        for group in self.all_groups() if self.groups else groups_up_to(largest):
            for rank in range(self.max_rank + 1):
                count = prod(label_orders(group, rank))
                if self.lists(group, count):
                    yield group, rank, count

    def expected_rows(self) -> dict[str, int]:
        """The sizes of the tables by which progress is measured."""
        return {
            "classifications": sum(self.max_rank + 1 for _ in self.all_groups()),
            "phases": sum(count for _, _, count in self.listed_pairs()),
        }

    def covers(self, group: Orders, rank: int) -> bool:
        name = group_name(invariant_factors(group))
        in_range = name in self.groups if self.groups else prod(group) <= self.max_order
        return in_range and rank <= self.max_rank

    def lists(self, group: Orders, n_phases: int) -> bool:
        return n_phases <= self.max_phases and (bool(self.groups) or prod(group) <= self.list_order)


def _check_fits(group: Orders, max_rank: int) -> None:
    for what, value in (("order", prod(group)), ("ring period", ring_period(group, max_rank))):
        if value > limits.MAX_STORED_INTEGER:
            raise BadInput(
                f"the {what} of {quoted(group_name(group))} does not fit the database's 64-bit "
                "columns; sptdb classify has no such limit"
            )
