"""Groups of phases, a file for each kind: what tells them apart, and which of them exist."""

from typing import Protocol, TypeVar

from sptdb.algebra.groups import Orders
from sptdb.theory.forms import Label

Invariants = TypeVar("Invariants")


class PhaseBasis(Protocol[Invariants]):
    """Generating phases. A label counts copies of each, and stands for the stack's invariants."""

    @property
    def orders(self) -> Orders: ...

    @property
    def is_complete(self) -> bool:
        """Whether the invariants tell all the phases apart."""

    def invariants(self, label: Label) -> Invariants: ...

    def label(self, invariants: Invariants, /) -> Label:
        """Of a phase with these invariants. If there is none, of some other phase."""
