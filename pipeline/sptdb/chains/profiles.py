"""From profiles f: Z → G to the symmetry that they and their translates generate."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import lcm, prod

from sptdb.algebra import modular
from sptdb.algebra.groups import Orders, element_order
from sptdb.algebra.integers import signed
from sptdb.chains.sites import SiteSymmetry
from sptdb.errors import BadInput
from sptdb.limits import MAX_GENERATORS, MAX_RECURRENCE
from sptdb.theory.symmetry import Symmetry


@dataclass(frozen=True, slots=True)
class Series:
    """A function of x ≥ 0 that obeys a reversible linear recurrence of at most `depth` terms."""

    at: Callable[[int], int]
    depth: int
    is_polynomial: bool = False


@dataclass(frozen=True, slots=True)
class Profile:
    """One symmetry: the power of each factor of G that it involves, site by site."""

    text: str
    parts: dict[int, Series]


def generate(group: Orders, profiles: Sequence[Profile], cell: int) -> SiteSymmetry:
    """Close the profiles under translation by a cell, and choose independent generators."""
    places = [(i, x) for i in range(len(group)) for x in range(_depth(profiles, i))]
    orders = [group[i] for i, _ in places]

    def sampled(n: int, shift: int, places: list[tuple[int, int]] = places) -> list[int]:
        parts = profiles[n].parts
        return [parts[i].at(x + shift) % group[i] if i in parts else 0 for i, x in places]

    kept: list[tuple[int, int]] = []
    rows: list[list[int]] = []
    size, waiting = 1, deque((n, 0) for n in range(len(profiles)))
    while waiting:
        n, shift = waiting.popleft()
        if (larger := modular.span_order([*rows, row := sampled(n, shift)], orders)) > size:
            kept, rows, size = [*kept, (n, shift)], [*rows, row], larger
            waiting.append((n, shift + cell))
            if (
                len(rows) > MAX_GENERATORS
                and len(modular.span(rows, orders).orders) > MAX_GENERATORS
            ):
                raise BadInput(f"the profiles are past the limit of {MAX_GENERATORS} generators")
    sizes = [element_order(row, orders) for row in rows]
    vectors = modular.reduced(rows, orders)
    if prod(sizes) > size:
        basis = modular.span(rows, orders)
        vectors, sizes = basis.vectors, list(basis.orders)
    made_of = modular.reduced(modular.solved(rows, vectors, orders), [lcm(*group)] * len(rows))
    ahead = modular.reduced([sampled(n, shift + cell) for n, shift in kept], orders)
    step = modular.solved(vectors, modular.compose(made_of, ahead, orders), orders)
    bare = Symmetry.from_matrix(sizes, modular.power(step, -1, sizes).tolist())
    values = []
    for x in range(cell):
        site = [(i, x) for i in range(len(group))]
        on_site = modular.reduced([sampled(n, shift, site) for n, shift in kept], group)
        values.append(tuple(map(tuple, modular.compose(made_of, on_site, group).tolist())))
    names = (_name(kept, [signed(c, lcm(*group)) for c in row]) for row in made_of.tolist())
    return SiteSymmetry(bare, group, tuple(values), tuple(names)).recognised()


def _depth(profiles: Sequence[Profile], i: int) -> int:
    """On how many sites a combination of the profiles must vanish on factor i to vanish on all."""
    parts = [profile.parts[i] for profile in profiles if i in profile.parts]
    depth = max((s.depth for s in parts if s.is_polynomial), default=0)
    depth += sum(s.depth for s in parts if not s.is_polynomial)
    if depth > MAX_RECURRENCE:
        raise BadInput(
            f"the profiles on factor {i + 1} need a recurrence of over {MAX_RECURRENCE} terms"
        )
    return depth


def _name(kept: Sequence[tuple[int, int]], counts: Sequence[int]) -> str:
    terms = (
        f"{'-' if c < 0 else '+'} {'' if abs(c) == 1 else f'{abs(c)} '}"
        f"f{n + 1}(x{f'+{shift}' if shift else ''})"
        for (n, shift), c in zip(kept, counts, strict=True)
        if c
    )
    return " ".join(terms).removeprefix("+ ")
