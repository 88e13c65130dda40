"""Rows about whole classifications."""

from collections.abc import Sequence
from math import lcm, log2, prod
from typing import Any

import pyarrow as pa

from sptdb.algebra.groups import Orders, group_name, order_text, structure
from sptdb.database.parameters import Parameters
from sptdb.database.schema import arrow_schema
from sptdb.errors import CheckFailed
from sptdb.limits import MAX_SURVEYED_PHASES
from sptdb.theory.direct import direct
from sptdb.theory.multipoles.closed_form import closed_form
from sptdb.theory.multipoles.fractional import fractional_formula
from sptdb.theory.multipoles.labels import coordinates, generator_name
from sptdb.theory.multipoles.moments import multipoles, ring_period

Tables = dict[str, Any]  # Arrow tables by name
Row = tuple[Any, ...]


def as_tables(**rows: Sequence[Row]) -> Tables:
    """Arrow raises on a value that its column cannot hold, so no overflow passes unseen."""
    return {
        name: pa.table(list(zip(*values, strict=True)), schema=arrow_schema(name))
        for name, values in rows.items()
        if values
    }


def group_rows(groups: Sequence[Orders], parameters: Parameters) -> Tables:
    """Classify these groups at every rank, three ways."""
    classifications: list[Row] = []
    checks: list[Row] = []
    generators: list[Row] = []
    for group in groups:
        name = group_name(group)
        for rank, quotient in enumerate(fractional_formula(group, parameters.max_rank)):
            factors, solved = closed_form(group, rank), direct(multipoles(group, rank))
            entries = coordinates(group, rank)
            routes = {
                "closed form": factors,
                "fractional formula": quotient.result,
                "direct": solved,
                "generators": tuple(sorted(c.order for c in entries)),
            }
            agree = len(set(routes.values())) == 1
            if not agree:
                found = ", ".join(f"{route} {structure(f)}" for route, f in routes.items())
                raise CheckFailed(f"the routes disagree for {name} at rank {rank}: {found}")
            count = prod(factors)
            size = (order_text(factors), log2(count), len(entries))
            period, listed = ring_period(group, rank), parameters.lists(group, count)
            lists = (listed, listed and count <= MAX_SURVEYED_PHASES)
            classifications.append((name, rank, structure(factors), factors, *size, period, *lists))
            fraction = (quotient.numerator, quotient.denominator, quotient.result)
            checks.append((name, rank, *fraction, factors, solved, agree))
            generators += [
                (name, rank, position, *c, generator_name(c, rank))
                for position, c in enumerate(entries)
            ]
    return as_tables(
        groups=[(group_name(group), prod(group), group, lcm(*group)) for group in groups],
        classifications=classifications,
        fractional_checks=checks,
        generators=generators,
    )
