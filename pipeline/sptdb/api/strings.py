"""A model's string order parameter."""

from __future__ import annotations

import cmath
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import Any

from sptdb import limits
from sptdb.api.results import Result, as_json
from sptdb.chains.pauli import Pauli, pauli_string, phased, tenpy_term
from sptdb.errors import BadInput


@dataclass(frozen=True, repr=False)
class StringOrder(Result):
    """The operator exp(2πi·turns) × pauli, whose expectation is 1 in the model that made it.

    >>> import sptdb
    >>> print(sptdb.model("Z2.r1.1").string_order([0, 1], 1, 5))
    -Z[0] X[1] X[3] X[5] Z[6]
    """

    _operator: Pauli = field(hash=False)
    _made_by: str = field(compare=False)

    @property
    def pauli(self) -> str:
        """Spelt as a model's stabilizers are. The identity is the empty string."""
        return pauli_string(self._operator.word(), self._operator.group)

    @property
    def turns(self) -> Fraction:
        return self._operator.phase

    def matrix(self, length: int) -> Any:
        """A scipy sparse matrix on the sites 1…L, in the basis of the model's `hamiltonian`."""
        from sptdb.chains import sparse

        length = limits.whole_number("the length", length, 1, limits.MAX_LENGTH)
        if (own := self._operator.sites) and (own[0] < 1 or own[-1] > length):
            raise BadInput(
                f"with its ends the string covers the sites {own[0]} to {own[-1]}, "
                f"and the chain has 1 to {length}: move its start or stop inwards"
            )
        return sparse.matrix(self._operator, range(1, length + 1))

    def to_tenpy(self) -> tuple[complex, list[tuple[str, int]]]:
        """A factor and a term: the expectation is `factor * psi.expectation_value_term(term)`.

        The names are those of the sites of the model's `to_tenpy`, and TeNPy's site 0 is our 1.
        """
        states = prod(self._operator.group)
        limits.whole_number("a site's dimension", states, 2, limits.MAX_TENPY_SITE)
        return cmath.exp(2j * cmath.pi * self.turns), tenpy_term(self._operator) or [("Id", 0)]

    def to_dict(self) -> dict[str, Any]:
        return as_json(self, "pauli", "turns")

    def text(self, full: bool = False) -> str:
        return phased(self.pauli, self.turns)

    def __repr__(self) -> str:
        return self._made_by
