"""How a modulated symmetry acts on a chain whose sites carry the group G."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from sptdb.algebra.groups import Orders
from sptdb.theory.multipoles.moments import moment, moment_name, multipoles
from sptdb.theory.symmetry import Symmetry


@dataclass(frozen=True, slots=True)
class Action:
    """Generator p of A acts on the site x as the element `at(x)[p]` of G."""

    group: Orders
    symmetry: Symmetry
    names: tuple[str, ...]
    at: Callable[[int], Sequence[Sequence[int]]]


def multipole_action(group: Orders, rank: int) -> Action:
    """
    >>> multipole_action((5,), 2).at(3)
    [(1,), (3,), (1,)]
    """
    moments = [(i, k) for i in range(len(group)) for k in range(rank + 1)]

    @cache
    def at(x: int) -> list[tuple[int, ...]]:
        zeros = (0,) * len(group)
        return [(*zeros[:i], moment(k, x) % group[i], *zeros[i + 1 :]) for i, k in moments]

    names = (f"the {moment_name(k)} moment U^({k}) of g{i + 1}" for i, k in moments)
    return Action(group, multipoles(group, rank), tuple(names), at)
