"""The integer θ tables that all groups share."""

from collections.abc import Iterator

from sptdb.database.invariant import holds
from sptdb.database.parameters import Parameters
from sptdb.database.table import Row, Table
from sptdb.errors import CheckFailed
from sptdb.theory.multipoles.boundary import boundary_violation
from sptdb.theory.multipoles.templates import template, template_keys
from sptdb.workers import Runner


def ranks(parameters: Parameters, _: Runner) -> range:
    return range(parameters.max_rank + 1)


def rows(rank: int) -> Iterator[Row]:
    """Each template is tested on the boundary action, at every chain length."""
    for same_factor, a in template_keys(rank):
        table = template(rank, same_factor, a)
        key = {"rank": rank, "same_factor": same_factor, "a": a}
        where = f"the template with {key}"
        if violation := boundary_violation(table):
            raise CheckFailed(f"{where} fails the boundary condition at (L, k, l) = {violation}")
        entries = [(k, l, c) for k, row in enumerate(table) for l, c in enumerate(row) if c]
        if same_factor and any(table[l][k] != -c for k, l, c in entries):
            raise CheckFailed(f"{where} is not alternating")
        yield from (key | {"k": k, "l": l, "coefficient": c} for k, l, c in entries)


def _neighbour(name: str, k: str, l: str) -> str:
    return f"""LEFT JOIN (SELECT rank, same_factor, a, {k} AS k, {l} AS l,
        coefficient::HUGEINT AS {name} FROM theta_templates) USING (rank, same_factor, a, k, l)"""


INVARIANTS = (
    # Joined to every place of every table, so that a missing row counts as a zero.
    holds(
        "rank, same_factor, a, k, l, coefficient",
        "θ obeys Proposition 1, and of its free entries only θ(a, r) is not 0",
        """wanted AND coefficient IS DISTINCT FROM 0
            AND (NOT same_factor OR k <> l OR coefficient IS NULL)
            AND (k + l >= rank OR coefficient IS NULL)
            AND (k = rank OR l = rank
                OR coalesce(coefficient, 0) = coalesce(below, 0) + coalesce(beside, 0))
            AND (l < rank OR NOT is_free(rank, same_factor, k)
                OR coalesce(coefficient, 0) = (k = a)::INTEGER)""",
        f"""FULL JOIN (
            SELECT *, true AS wanted FROM templates(), range(65) ks(k), range(65) ls(l)
            WHERE k <= rank AND l <= rank
        ) USING (rank, same_factor, a, k, l)
        {_neighbour("below", "k - 1", "l")} {_neighbour("beside", "k", "l - 1")}""",
    ),
)
TABLE = Table("theta_templates", ("rank", "same_factor", "a", "k", "l"), ranks, rows, INVARIANTS)
