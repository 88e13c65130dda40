"""One row per small pair (G, r): its phases on the square lattice."""

from collections.abc import Iterator

from sptdb.algebra.groups import Orders, group_name
from sptdb.database.invariant import are_exactly, holds
from sptdb.database.parameters import Parameters
from sptdb.database.table import Row, Table
from sptdb.theory.cohomology import planes
from sptdb.theory.multipoles.moments import multipoles
from sptdb.workers import Runner


def shards(parameters: Parameters, _: Runner) -> Iterator[tuple[Orders, int]]:
    return parameters.plane_pairs()


def rows(pair: tuple[Orders, int]) -> Iterator[Row]:
    found = planes.classify(multipoles(*pair, 2))
    columns = {f"plane_{name}": orders for name, orders in found._asdict().items()}
    yield {"group_name": group_name(pair[0]), "rank": pair[1], **columns}


INVARIANTS = (
    are_exactly(
        "group_name, rank",
        "each pair in range has a row",
        """FROM classifications JOIN groups USING (group_name), asked
        WHERE group_order <= plane_order AND rank <= plane_rank""",
    ),
    holds(
        "plane_total, plane_strong, plane_chains, plane_charges",
        "the charges are G, and at rank 0 the layers are H³(G), H²(G)² and G",
        """plane_charges = group_factors AND (rank > 0 OR (
            plane_strong = repeated(group_factors, 1, 1, 1)
            AND plane_chains = repeated(group_factors, 0, 2, 0)
            AND plane_total = repeated(group_factors, 2, 3, 1)))""",
        "JOIN groups USING (group_name)",
    ),
    holds(
        "plane_total, plane_strong, plane_chains",
        "the layers' sizes multiply to the total's, and the strong phases divide it",
        """divides(plane_strong, plane_total) AND is_chain(plane_chains) AND 1e-6 > abs(list_sum(
            [0] || [-ln(n) FOR n IN plane_total]
            || [ln(n) FOR n IN plane_strong || plane_chains || plane_charges]))""",
    ),
)
TABLE = Table(
    "plane_classifications",
    ("group_name", "rank"),
    shards,
    rows,
    INVARIANTS,
    since=3,
    missing=lambda *pair: [pair],
)
