"""Pauli operators as matrices. The basis is row-major in the sites, then in G's factors."""

from collections.abc import Iterable
from math import prod
from typing import Any

import numpy as np
from scipy import sparse

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Pauli
from sptdb.errors import BadInput
from sptdb.limits import MAX_SPARSE_STATES


def checked_states(group: Orders, length: int) -> int:
    states: int = prod(group) ** min(length, 64)
    if states > MAX_SPARSE_STATES or length > 64:
        raise BadInput(
            f"a chain of {length:,} sites is past the limit of {MAX_SPARSE_STATES:,} states "
            "for a matrix: shorten it, or use to_tenpy"
        )
    return states


def matrix(operator: Pauli, sites: range) -> Any:
    group = operator.group
    columns = np.arange(checked_states(group, len(sites)))
    rows, turns = columns.copy(), np.full(len(columns), float(operator.phase))
    for (site, i), (x, z) in operator.powers.items():
        stride = prod(group) ** (sites[-1] - site) * prod(group[i + 1 :])
        n = columns // stride % group[i]
        rows += ((n + x) % group[i] - n) * stride
        turns += n * z % group[i] / group[i]
    values = np.exp(2j * np.pi * (turns % 1))
    for part in (values.real, values.imag):
        part[abs(part) < 1e-14] = 0
    return sparse.csr_array((values, (rows, columns)), shape=(len(columns),) * 2)


def hamiltonian(group: Orders, terms: Iterable[Pauli], length: int) -> Any:
    """−Σ (term + h.c.) on the sites 1…L."""
    states, sites = checked_states(group, length), range(1, length + 1)
    # Terms with the same X's share their one entry in each row, so H is filled in place.
    alike: dict[frozenset[Any], list[Pauli]] = {}
    for term in terms:
        alike.setdefault(_shifts(term), []).append(term)
        alike.setdefault(_shifts(term**-1), [])
    slots = {shifts: slot for slot, shifts in enumerate(alike)}
    values = np.zeros((states, len(slots)), dtype=complex)
    columns = np.zeros(values.shape, dtype=np.int32 if values.size < 2**31 else np.int64)
    for shifts, same in alike.items():
        if same:
            part = matrix(same[0], sites)
            part.data = -sum((matrix(term, sites).data for term in same[1:]), part.data)
            for slot, half in ((shifts, part), (_shifts(same[0] ** -1), part.conj().T.tocsr())):
                values[:, slots[slot]] += half.data
                columns[:, slots[slot]] = half.indices
    starts = np.arange(states + 1, dtype=columns.dtype) * len(slots)
    total = sparse.csr_array((values.ravel(), columns.ravel(), starts), shape=(states, states))
    total.eliminate_zeros()
    total.sort_indices()
    return total


def _shifts(term: Pauli) -> frozenset[Any]:
    return frozenset((place, x) for place, (x, _) in term.powers.items() if x)
