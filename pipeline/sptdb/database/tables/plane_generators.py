"""One row per generating phase of a small pair (G, r) on the square lattice."""

from collections.abc import Iterator

from sptdb.algebra.groups import Orders, group_name, units
from sptdb.database import stored_braiding
from sptdb.database.invariant import Invariant, are_exactly, holds
from sptdb.database.table import Row, Table
from sptdb.database.tables.plane_classifications import shards
from sptdb.limits import MAX_PLANE_GENERATORS
from sptdb.theory import actions, ids
from sptdb.theory.cohomology import planes
from sptdb.theory.multipoles.moments import multipoles
from sptdb.theory.phases import StrongPhase, plane_basis


def rows(pair: tuple[Orders, int]) -> Iterator[Row]:
    symmetry = multipoles(*pair, 2)
    if len(planes.classify(symmetry).strong) > MAX_PLANE_GENERATORS:
        return
    basis, fields = plane_basis(symmetry), symmetry.names(actions.FIELD)
    for position, label in enumerate(units(len(basis.orders))):
        phase = StrongPhase(symmetry, label)
        yield {
            "group_name": group_name(pair[0]),
            "rank": pair[1],
            "position": position,
            "generator_order": basis.orders[position],
            "plane_phase_id": ids.phase_id(phase),
            "order_with_translation": basis.order_with_translation(label),
            "response_action": actions.integrand(actions.terms(phase), fields),
        }


def missing(group: Orders, rank: int) -> list[tuple[Orders, int]]:
    plane_basis(multipoles(group, rank, 2))  # it refuses where `rows` would give none
    return [(group, rank)]


INVARIANTS = (
    are_exactly(
        "group_name, rank, position, generator_order",
        "a pair has a generator for each factor of its strong phases",
        f"""SELECT group_name, rank, unnest(range(len(plane_strong))) AS position,
            unnest(plane_strong) AS generator_order
        FROM plane_classifications WHERE len(plane_strong) <= {MAX_PLANE_GENERATORS}""",
    ),
    holds(
        "response_action",
        "the action has the generator's order, and both translations keep it",
        stored_braiding.is_a_phase,
        "JOIN groups USING (group_name)",
    ),
    Invariant(
        ("plane_phase_id", "response_action"),
        "a pair's actions are independent, and an ID has its action's leading levels",
        stored_braiding.misnamed,
    ),
    holds(
        "order_with_translation",
        "it lies between the generator's order and the total's exponent, and is the first if the "
        "total is the product of its layers",
        stored_braiding.fits_the_total,
        "JOIN plane_classifications USING (group_name, rank)",
    ),
)
KEY = ("group_name", "rank", "position")
TABLE = Table("plane_generators", KEY, shards, rows, INVARIANTS, since=4, missing=missing)
