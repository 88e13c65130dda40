"""A state as a list of sites, each with its own dimension, basis and charges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sptdb.algebra.elimination import Array


class Charge(NamedTuple):
    """A conserved charge, by its value on each basis state of one site."""

    name: str
    modulus: int  # N for Z_N, and 0 for U(1)
    values: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Site:
    """What the source of a state says about the physical index of one tensor."""

    dimension: int
    is_spin: bool = False  # its basis is that of S^z, in ascending or descending order
    charges: tuple[Charge, ...] = ()  # the same kinds on every site; none that depends on x
    parts: tuple["Site", ...] = ()  # if it is several sites in one, its basis is row-major in these
    # Whether its basis starts from the lowest S^z, if the source says.
    is_ascending: bool = False
    shifts_down: bool = False  # whether the operator that it calls X is our X†


@dataclass(frozen=True, slots=True)
class State:
    """Tensors of shape (left, physical, right) in their order along the chain, the first at x = 1.

    They are an open chain, or the unit cell of an infinite one.
    """

    tensors: Sequence[Array]
    finite: bool
    sites: Sequence[Site]
    block: int | None = None  # the tensors to a step along the chain, if the source says
    unitaries: Sequence[Array] = ()  # for each factor of G, if the source has them
    program: str = "the state"  # that made it, for messages
    is_ring: bool = False  # a finite chain whose last site is next to its first
    doubts: tuple[str, ...] = ()  # why, by its source, it may not be the ground state meant
    largest_bond: int | None = None  # that its run allowed, if the source says
    guess: tuple[str, str] | None = None  # an option that was not given, and the value taken
    others: Sequence["State"] = ()  # the state under each other value of that option
    reversals: Mapping[str, Array] = field(default_factory=dict)  # each one's unitary, if stored
