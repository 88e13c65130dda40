"""Tables for papers."""

from collections.abc import Sequence

from sptdb.algebra.groups import Orders, group_name, order_text, structure
from sptdb.render.tables import Rows
from sptdb.version import VERSION


def classifications(by_group: Sequence[tuple[Orders, Sequence[Orders]]], counts: bool) -> Rows:
    """Groups down and ranks across."""
    cell, ranks = order_text if counts else structure, range(len(by_group[0][1]))
    values = [[group_name(group), *map(cell, by_rank)] for group, by_rank in by_group]
    command = f"sptdb table {' '.join(row[0] for row in values)} --max-rank {ranks[-1]}"
    return Rows(
        ["G", *(f"r={r}" for r in ranks)],
        values,
        VERSION,
        command + (" --counts" if counts else ""),
        latex_header=["$G$", *(f"$r={r}$" for r in ranks)],
    )
