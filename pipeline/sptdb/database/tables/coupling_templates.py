"""The integer couplings that all groups' models share."""

from collections.abc import Iterator, Sequence
from math import comb

from flint import fmpz_mat

from sptdb.chains.couplings import coupling_template
from sptdb.database.invariant import holds
from sptdb.database.table import Row, Table
from sptdb.database.tables.theta_templates import ranks
from sptdb.errors import CheckFailed
from sptdb.theory.multipoles.moments import moment
from sptdb.theory.multipoles.templates import template, template_keys


def rows(rank: int) -> Iterator[Row]:
    for same_factor, a in template_keys(rank):
        gamma = coupling_template(rank, same_factor, a)
        key = {"rank": rank, "same_factor": same_factor, "a": a}
        if not _realises(gamma, template(rank, same_factor, a)):
            raise CheckFailed(f"the template with {key} is not the θ of its couplings")
        yield from (key | {"distance": d, "coupling": str(c)} for d, c in gamma.items())


def _realises(gamma: dict[int, int], table: Sequence[Sequence[int]]) -> bool:
    """Whether the couplings keep every moment, and those across a cut add up to θ."""
    size = len(table)
    if any(sum(c * moment(k, d) for d, c in gamma.items()) for k in range(size)):
        return False
    left, right = range(-size, 1), range(1, size + 2)
    before, after = (
        fmpz_mat([[moment(k, x) for x in s] for k in range(size)]) for s in (left, right)
    )
    outward = fmpz_mat([[gamma.get(y - x, 0) for y in right] for x in left])
    inward = fmpz_mat([[gamma.get(x - y, 0) for x in left] for y in right])
    theta = after * inward * before.transpose() - before * outward * after.transpose()
    return bool(theta == fmpz_mat([list(row) for row in table]))


def _is_binomial_sum(
    coupling: str | None, rank: int, distance: int, last_column: list[list[int]] | None
) -> bool:
    if last_column is None:  # a row outside every template
        return False
    total = sum(n * comb(rank + 1 + k, rank + distance) for k, n in last_column)
    return coupling == (str(-total if distance % 2 else total) if total else None)


INVARIANTS = (
    holds(
        "rank, same_factor, a, distance, coupling",
        "γ(d) = (−1)^d Σ_k θ(k, r) binom(r + 1 + k, r + d)",
        _is_binomial_sum,
        """FULL JOIN (SELECT *, unnest(range(-rank, rank + 2)) AS distance FROM (
            SELECT rank, same_factor, a, list([k, coefficient]) AS last_column
            FROM theta_templates WHERE l = rank GROUP BY ALL
        )) USING (rank, same_factor, a, distance)""",
    ),
)
TABLE = Table(
    "coupling_templates", ("rank", "same_factor", "a", "distance"), ranks, rows, INVARIANTS
)
