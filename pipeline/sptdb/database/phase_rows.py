"""Rows about single phases, made as whole columns."""

from math import prod
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sptdb.algebra.elimination import Array
from sptdb.algebra.groups import Orders, group_name
from sptdb.database.rows import Tables
from sptdb.database.schema import arrow_schema
from sptdb.errors import CheckFailed
from sptdb.limits import MAX_SURVEYED_PHASES
from sptdb.theory.multipoles import bulk
from sptdb.theory.multipoles.isomorphism import id_prefix, phase_id
from sptdb.theory.multipoles.labels import label_orders, theta_of
from sptdb.theory.multipoles.orbits import representatives


def orbit_columns(group: Orders, rank: int) -> Array | None:
    """Two rows, by phase: its orbit's least index, and the orbit's size if it is that least."""
    if prod(label_orders(group, rank)) > MAX_SURVEYED_PHASES:
        return None
    least = representatives(group, rank)
    return np.array([least, np.bincount(least, minlength=len(least))], dtype=np.int32)


def phase_rows(group: Orders, rank: int, shard: range, orbits: Array | None) -> Tables:
    """The phases with these indices, and the orbits that they represent."""
    orders = label_orders(group, rank)
    indices = np.arange(shard.start, shard.stop)
    nulls = pa.nulls(len(indices), pa.string())
    labels = bulk.labels_at(orders, indices)
    offsets = np.arange(len(indices) + 1, dtype=np.int32) * len(orders)
    columns = {
        "phase_id": _ids(group, rank, indices),
        "group_name": pa.repeat(group_name(group), len(indices)),
        "rank": np.full(len(indices), rank, dtype=np.int32),
        "label": pa.ListArray.from_arrays(offsets, labels.T.ravel()),
        "phase_order": bulk.phase_orders(labels, orders),
        "edge_degeneracy": bulk.edge_degeneracies(group, rank, labels),
        "restricted_id": _ids(group, rank - 1, bulk.restricted_indices(group, rank, labels))
        if rank
        else nulls,
        "extends": bulk.extend(group, rank, labels),
        "orbit_id": nulls if orbits is None else _ids(group, rank, orbits[0].astype(np.int64)),
    }
    phases = pa.table(columns, schema=arrow_schema("phases"))
    _spot_check(group, rank, phases.slice(len(phases) * 5 // 7, 1).to_pylist()[0])
    if orbits is None:
        return {"phases": phases}
    schema = arrow_schema("orbits")
    sized = phases.append_column("orbit_size", pa.array(orbits[1], pa.int64()))
    return {
        "phases": phases,
        "orbits": sized.select(schema.names).filter(orbits[1] > 0).cast(schema),
    }


def _ids(group: Orders, rank: int, indices: Array) -> Any:
    """Each ID is a head and a tail, of which there are few enough to spell one by one."""
    orders = label_orders(group, rank)
    cut = next(p for p in range(len(orders) + 1) if prod(orders[p:]) <= 1024)
    heads, tails = np.divmod(indices, prod(orders[cut:]))
    distinct, which = np.unique(heads, return_inverse=True)
    head_texts = _spelled(orders[:cut], distinct, id_prefix(group, rank) + ("" if orders else "0"))
    tail_texts = _spelled(orders[cut:], np.arange(prod(orders[cut:])), "")
    dash = "-" if 0 < cut < len(orders) else ""
    return pc.binary_join_element_wise(head_texts.take(which), tail_texts.take(tails), dash)


def _spelled(orders: Orders, indices: Array, prefix: str) -> Any:
    labels = bulk.labels_at(orders, indices).T.tolist()
    return pa.array([prefix + "-".join(map(str, label)) for label in labels], pa.string())


def _spot_check(group: Orders, rank: int, row: dict[str, Any]) -> None:
    """One phase of the shard again, by the code for single phases."""
    label = tuple(row["label"])
    theta = theta_of(group, rank, label)
    single = {
        "phase_id": phase_id(group, rank, label),
        "phase_order": theta.order,
        "edge_degeneracy": theta.edge_degeneracy,
    }
    for column, value in single.items():
        if row[column] != value:
            raise CheckFailed(
                f"{single['phase_id']}: {column} is {row[column]} in bulk but {value} alone"
            )
