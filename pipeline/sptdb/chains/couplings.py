"""The graph state in a multipole phase: stabilizers X_(i,x) ∏ Z_(j,x+d)^Γ_ij(d)."""

from collections.abc import Sequence

from sptdb.algebra.groups import Orders
from sptdb.algebra.integers import signed
from sptdb.chains.pauli import Letter, Word
from sptdb.theory.forms import Label
from sptdb.theory.multipoles.labels import last_columns
from sptdb.theory.multipoles.templates import free_ranks, last_column

Field = dict[tuple[int, int], int]  # the power of Z_j at the distance d, by (d, j)


def coupling(column: Sequence[int]) -> dict[int, int]:
    """γ(t) = (−1/t)^r Σ_a column[a] (1−t)^(r+1+a), by distance, from θ's last column.

    Γ_ij(d) = γ(d)·Nj/gcd and Γ_ji(−d) = γ(d)·Ni/gcd. For i = j the column makes γ symmetric.

    >>> coupling([1, 0])
    {-1: -1, 0: 2, 1: -1}
    """
    rank = len(column) - 1
    gamma: list[int] = []
    for constant in [*reversed(column), *[0] * (rank + 1)]:  # Horner's rule in 1−t
        gamma = [now - before for now, before in zip([*gamma, 0], [0, *gamma], strict=True)]
        gamma[0] += constant
    return {place - rank: -c if rank % 2 else c for place, c in enumerate(gamma) if c}


def coupling_template(rank: int, same_factor: bool, a: int) -> dict[int, int]:
    """The integer γ of the generator with θ(a, r) = 1/gcd."""
    free = [int(b == a) for b in free_ranks(rank, same_factor)]
    return coupling(last_column(rank, same_factor, free))


def stabilizers(group: Orders, rank: int, label: Label) -> tuple[Word, ...]:
    """One for each factor of G, with its X on the site 0."""
    fields: list[Field] = [{} for _ in group]
    for i, j, order, column in last_columns(group, rank, label):
        gamma = coupling(column)
        for d, c in gamma.items():
            fields[i][d, j] = c * (group[j] // order)
            fields[j][-d, i] = c * (group[i] // order)
        if i == j:
            # γ sums to zero. Its own γ(0) holds only modulo N, too little to halve at even N.
            fields[i][0, i] = -2 * sum(c for d, c in gamma.items() if d > 0)
    return tuple(dressed(group, i, field) for i, field in enumerate(fields))


def general_word(rank: int, label: Sequence[str]) -> list[tuple[str, int, str]]:
    """The stabilizer of ZN for a label in letters: each operator, its site and its power."""
    templates = [coupling_template(rank, True, a) for a in free_ranks(rank, True)]
    word = []
    for d in sorted({0}.union(*templates)):
        counts = (gamma.get(d, 0) // (1 if d else 2) for gamma in templates)
        terms = zip(counts, label, strict=True)
        power = "".join(f"{c:+}".removesuffix("1" * (abs(c) == 1)) + k for c, k in terms if c)
        clock = [("Z", d, power.removeprefix("+"))] if power else []
        word += clock if d else [*clock, ("X", 0, "1"), *clock]
    return word


def dressed(group: Orders, i: int, field: Field) -> Word:
    """X_i on the site 0 in its field. Its own Z is split round it, so that its N-th power is 1."""
    own, n = field.get((0, i), 0), group[i]
    half, odd = divmod(own + n * (own % 2) * (n % 2), 2)
    clocks = [
        Letter("Z", j, d, signed(c, group[j]))
        for (d, j), c in sorted((field | {(0, i): half}).items())
        if c % group[j]
    ]
    before = [z for z in clocks if (z.site, z.factor) <= (0, i)]
    after = [z for z in clocks if (z.site, z.factor) >= (0, i)]
    return (*before, Letter("Y" if odd else "X", i, 0, 1), *after)
