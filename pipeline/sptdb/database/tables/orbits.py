"""One row per orbit of Aut(G), taken from the row of its least phase."""

import pyarrow as pa

from sptdb.database.invariant import holds
from sptdb.database.table import Columns, Table
from sptdb.database.tables.phases import Shard, shards


def rows(shard: Shard) -> Columns:
    if shard.orbits is None:
        return {}
    sizes = shard.orbits[1]
    shared = ("orbit_id", "group_name", "rank", "phase_order", "edge_degeneracy")
    columns = {name: shard.column(name) for name in shared} | {"orbit_size": sizes}
    least = pa.table(columns).filter(sizes > 0)
    return {name: least[name] for name in columns}


INVARIANTS = (
    holds(
        "orbit_id, group_name, rank, phase_order, edge_degeneracy",
        "they are those of the orbit's least phase",
        "its_own = (group_name, rank, phase_order, edge_degeneracy)",
        """LEFT JOIN (SELECT orbit_id, (group_name, rank, phase_order, edge_degeneracy) AS its_own
            FROM phases WHERE phase_id = orbit_id) USING (orbit_id)""",
    ),
    holds(
        "orbit_size",
        "it counts the orbit's rows in phases",
        "orbit_size = members",
        "LEFT JOIN (SELECT orbit_id, count(*) AS members FROM phases GROUP BY 1) USING (orbit_id)",
    ),
)
TABLE = Table("orbits", ("orbit_id",), shards, rows, INVARIANTS)
