"""The columns that the tables of modulated symmetries share."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import lcm
from typing import Any

from sptdb.algebra.groups import Orders, group_name, invariant_factors
from sptdb.database.invariant import Invariant, holds
from sptdb.database.table import Row
from sptdb.errors import CheckFailed
from sptdb.theory.direct import direct
from sptdb.theory.modulations import anomaly_group, weak_indices
from sptdb.theory.period import translation_order
from sptdb.theory.symmetry import Symmetry


@lru_cache(maxsize=1024)
def _once(solve: Callable[[Symmetry], Any], component: Symmetry) -> Any:
    """Thousands of symmetries are direct sums of the same few components."""
    return solve(component)


def solved_row(
    site: Orders,
    given: Row,
    symmetry: Symmetry,
    strong: Sequence[int],
    weak: Sequence[int],
    period: int,
) -> Row:
    """Solve the symmetry directly, and stop unless these closed forms agree."""
    parts = [part for _, part in symmetry.components()]
    solved: Row = {
        "strong": direct(symmetry),
        "weak": invariant_factors(n for part in parts for n in _once(weak_indices, part)),
        "anomaly": anomaly_group(symmetry),
        "ring_period": lcm(*(_once(translation_order, part) for part in parts)),
    }
    closed = {
        "strong": invariant_factors(strong),
        "weak": invariant_factors(weak),
        "anomaly": invariant_factors(strong),
        "ring_period": period,
    }
    if solved != closed:
        raise CheckFailed(
            f"the direct route and the closed form disagree for {group_name(site)} with {given}"
        )
    return {
        "group_name": group_name(invariant_factors(site)),
        "site_factors": site,
        "total": invariant_factors(solved["strong"] + solved["weak"]),
        **given,
        **solved,
    }


def group_invariants(strong: str, weak: str) -> list[Invariant]:
    """From SQL for the cyclic factors of the strong and the weak part."""
    return [
        holds("strong", "it has the closed form's factors", f"is_group(strong, {strong})"),
        holds("weak", "it is the subgroup that translation fixes", f"is_group(weak, {weak})"),
        holds("total", "total = strong × weak", "is_group(total, strong || weak)"),
        holds("anomaly", "for these symmetries it is the strong group", "anomaly = strong"),
    ]
