"""Phases with a name in the literature."""

from sptdb.algebra.groups import group_name, invariant_factors
from sptdb.database.parameters import Parameters
from sptdb.database.rows import Tables, as_tables
from sptdb.detection.named import named_models


def named_rows(parameters: Parameters) -> Tables:
    """The named phases of the pairs that are built."""
    return as_tables(
        named_phases=[
            (
                m.phase_id(),
                group_name(invariant_factors(m.group)),
                m.rank,
                m.name,
                m.source,
                m.description,
            )
            for m in named_models()
            if parameters.covers(m.group, m.rank)
        ]
    )
