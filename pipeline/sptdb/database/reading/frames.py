"""A user's DataFrame as an Arrow table, with no number rounded."""

import json
from decimal import Decimal
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from sptdb.errors import BadInput, quoted

_KINDS = {"f": pa.float64(), "i": pa.int64(), "b": pa.bool_()}


def as_arrow(frame: object, name: str, is_queried: bool) -> Any:
    """An index is kept unless it only numbers the rows. What fits no type of column becomes text.

    Numbers as text would sort and compare as text, so if `is_queried` they are refused.
    """
    if not isinstance(frame, pd.DataFrame):
        raise BadInput(f"{name} must be a pandas DataFrame, not a {type(frame).__name__}")
    if any(level is not None for level in frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    parts = (label if isinstance(label, tuple) else [label] for label in frame.columns)
    headings = ["_".join(str(part) for part in own if part != "") for own in parts]
    spelled = [heading.lower() if is_queried else heading for heading in headings]
    if not headings or len(set(spelled)) < len(spelled):
        raise BadInput(f"{name} needs columns, each with a name of its own: it has {headings}")
    columns = []
    for heading, (_, series) in zip(headings, frame.items(), strict=True):
        cells = [_plain(cell) for cell in series.tolist()]
        if (column := _typed(cells, series.dtype.kind)) is None:
            if is_queried and any(isinstance(cell, Number) for cell in cells):
                raise BadInput(
                    f"no type in SQL holds all the column {quoted(heading)} of {name} exactly: "
                    "drop it, or convert it with astype(float) or astype(str)"
                )
            column = pa.array([None if cell is None else str(cell) for cell in cells], pa.string())
        columns.append(column)
    return pa.table(columns, headings)


def _plain(cell: Any) -> Any:
    if isinstance(cell, np.ndarray | np.generic):
        cell = cell.tolist()
    if isinstance(cell, list | tuple):
        return [_plain(entry) for entry in cell]
    if isinstance(cell, dict):
        return json.dumps(cell, default=str, ensure_ascii=False)
    return None if pd.isna(cell) is True else cell


def _typed(cells: list[Any], kind: str) -> Any:
    """A column with no value keeps the `kind` that NumPy gives its type."""
    kinds = {type(cell) for cell in cells if cell is not None}
    try:
        if kinds == {int} and max(abs(n or 0) for n in cells) >= 2**63:
            return pa.array([n and Decimal(n) for n in cells], pa.decimal128(38, 0))
        column = pa.array(cells, None if kinds else _KINDS.get(kind, pa.string()))
    except (pa.ArrowException, OverflowError, TypeError):
        return None
    return None if pa.types.is_decimal256(column.type) else column  # DuckDB would round that
