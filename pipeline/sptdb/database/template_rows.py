"""The integer θ tables and couplings that all groups share."""

from flint import fmpz_mat

from sptdb.chains.couplings import coupling_template
from sptdb.database.rows import Row, Tables, as_tables
from sptdb.errors import CheckFailed
from sptdb.theory.multipoles.boundary import boundary_violation
from sptdb.theory.multipoles.moments import moment
from sptdb.theory.multipoles.templates import Table, template, template_keys


def template_rows(rank: int) -> Tables:
    """The templates of one rank, each tested on the boundary action at every chain length."""
    rows: list[Row] = []
    couplings: list[Row] = []
    for same_factor, a in template_keys(rank):
        table = template(rank, same_factor, a)
        where = f"the template with rank {rank}, same_factor {same_factor}, a = {a}"
        if violation := boundary_violation(table):
            raise CheckFailed(f"{where} fails the boundary condition at (L, k, l) = {violation}")
        entries = [(k, l, c) for k, row in enumerate(table) for l, c in enumerate(row) if c]
        if same_factor and any(table[l][k] != -c for k, l, c in entries):
            raise CheckFailed(f"{where} is not alternating")
        rows += [(rank, same_factor, a, *entry) for entry in entries]
        gamma = coupling_template(rank, same_factor, a)
        if not _realises(gamma, table):
            raise CheckFailed(f"{where} is not the θ of its couplings")
        couplings += [(rank, same_factor, a, d, str(c)) for d, c in gamma.items()]
    return as_tables(theta_templates=rows, coupling_templates=couplings)


def _realises(gamma: dict[int, int], table: Table) -> bool:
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
