"""The terms of a stabilizer chain."""

from collections.abc import Mapping
from typing import Any

from sptdb.algebra.groups import Orders
from sptdb.chains.pauli import Word
from sptdb.errors import BadInput
from sptdb.readers.text.operators import read_word
from sptdb.readers.text.toml import texts


def read_terms(chain: Mapping[str, Any], group: Orders) -> list[Word]:
    if not (terms := texts(chain.get("stabilizers", []), "stabilizers")):
        raise BadInput('the chain has no terms: list them, as in stabilizers = ["Z[-1] X[0] Z[1]"]')
    return [read_word(term, group, f"stabilizer {n}") for n, term in enumerate(terms, 1)]
