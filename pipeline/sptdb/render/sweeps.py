"""A sweep's rows, as a file, a DataFrame or text. A column has one type, and None is its gap."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sptdb.errors import BadInput, quoted
from sptdb.files import PathLike
from sptdb.render import tables
from sptdb.version import VERSION

if TYPE_CHECKING:
    import pandas as pd

# In their order. A type in brackets is a list of that type.
COLUMNS: dict[str, Any] = {
    "phase_id": str,
    "theta_id": str,
    "label": [int],
    "reason": str,
    "message": str,
    "id_if_gapped": str,
    "residual": float,
    "highest_rank": str,
    "asymmetry": float,
    "predicted_degeneracy": int,
    "measured_degeneracy": int,
    "onsite": str,
    "block": int,
    "bond_dimension": int,
    "correlation_length": float,
    "entropy": float,
    "mean_entropy": float,
    "entropy_gain": float,
    "lightest_weight": float,
    "truncation": float,
    "read_at": [int],
    "charge_per_site": [str],
    "charge_generators": [[int]],
    "no_charge_reason": str,
    "whole_degeneracy": int,
    "is_length_bound": bool,
    "central_charge": float,
    "spin_basis": str,
    "are_indices_complete": bool,
    "full_phase_id": str,
    "full_profiles": [str],
    "full_label": [int],
    "full_predicted_degeneracy": int,
    "full_note": str,
    "local_symmetry": str,
    "broken_monopole": str,
}
_FOR_PAPERS = ("bond_dimension", "correlation_length", "entropy", "reason")


def reversal_columns(names: Iterable[str], generators: int) -> dict[str, Any]:
    """A reversal has a sign of its own, and at most one more for each generator of A."""
    own: dict[str, Any] = {"sign": int, "elements": [[int]], "signs": [int]}
    own |= {f"sign_{n + 1}": int for n in range(generators)}
    return {f"reversals_{n.replace('-', '_')}_{key}": own[key] for n in names for key in own}


@dataclass(frozen=True, slots=True)
class Sweep:
    types: dict[str, Any]  # of each column
    rows: list[dict[str, Any]]
    parameters: Sequence[str] = ()  # the columns that are the model's

    def column(self, name: str) -> list[Any]:
        """With the source as text, which in Python may be any key."""
        return [str(row[name]) if name == "source" else row[name] for row in self.rows]


def as_table(sweep: Sweep) -> tables.Rows:
    values = zip(*map(sweep.column, sweep.types), strict=True)
    return tables.Rows(list(sweep.types), values, VERSION, "sptdb identify")


def as_frame(sweep: Sweep) -> pd.DataFrame:
    """Text stays in objects, so that an empty `reason` is None, and false."""
    import pandas as pd

    numbers: dict[Any, Any] = {int: "Int64", float: "float64", bool: "boolean"}
    columns = {"source": pd.Series([row["source"] for row in sweep.rows])}
    for name, kind in sweep.types.items():
        dtype = object if isinstance(kind, list) else numbers.get(kind, object)
        columns.setdefault(name, pd.Series(sweep.column(name), dtype=dtype))
    return pd.DataFrame(columns)


def _short(row: dict[str, Any], name: str) -> Any:
    """To three digits, and a bound as a bound."""
    if not isinstance(value := row[name], float):
        return value
    if name == "correlation_length" and row["is_length_bound"]:
        return f"≥{value:.3g}"
    return float(f"{value:.3g}")


def _for_papers(sweep: Sweep) -> tables.Rows:
    """Where each state is, what it is, and the least that shows it."""
    has_ids = all(row["phase_id"] or row["reason"] for row in sweep.rows)
    points = [tuple(row[name] for name in sweep.parameters) for row in sweep.rows]
    places = sweep.parameters if all(set(point) - {None} for point in points) else ["source"]
    signs = [n for n in sweep.types if n.startswith("reversals_") and n.endswith("_sign")]
    names = ["phase_id" if has_ids else "label", *signs, *_FOR_PAPERS]
    names = [name for name in names if any(row[name] is not None for row in sweep.rows)]
    values = [[*(row[p] for p in places), *(_short(row, n) for n in names)] for row in sweep.rows]
    headings = [*places, *(name.removeprefix("reversals_") for name in names)]
    return tables.Rows(headings, values, VERSION, "sptdb identify")


def writer(output: PathLike) -> Callable[[Sweep, Path], object]:
    if (suffix := Path(output).suffix.lower()) == ".parquet":
        return _write_parquet
    if suffix not in tables.FORMATS:
        raise BadInput(f"end {quoted(output)} in one of {', '.join(tables.FORMATS)} or .parquet")
    rows = _for_papers if suffix in (".tex", ".md") else as_table
    return lambda sweep, path: tables.write_file(rows(sweep), path, tables.FORMATS[suffix])


def _write_parquet(sweep: Sweep, path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def arrow(kind: Any) -> Any:
        plain = {str: pa.string(), int: pa.int64(), float: pa.float64(), bool: pa.bool_()}
        return pa.list_(arrow(kind[0])) if isinstance(kind, list) else plain[kind]

    fields = [(name, arrow(kind)) for name, kind in sweep.types.items()]
    schema = pa.schema(fields, {"sptdb_version": VERSION})
    pq.write_table(pa.table([sweep.column(name) for name in sweep.types], schema=schema), path)


def text(sweep: Sweep, full: bool) -> str:
    """Unless `full`, the evidence is only the numbers, to three digits."""

    def cell(row: dict[str, Any], name: str) -> str:
        is_whole = full or name in ("source", *sweep.parameters)
        return tables.cell_text(row[name] if is_whole else _short(row, name))

    filled = [name for name in sweep.types if any(row[name] is not None for row in sweep.rows)]
    numeric = [name for name in filled if sweep.types[name] in (int, float)]
    evidence = [name for name in (sweep.types if full else numeric) if name != "message"]
    first = ["source", *sweep.parameters, "phase_id", "label", "reason"]
    if any(row["reason"] and row["id_if_gapped"] for row in sweep.rows):
        first.append("id_if_gapped")
    names = [*dict.fromkeys([*first, *evidence]), "message"]
    grid = [names, *([cell(row, name) for name in names] for row in sweep.rows)]
    return "\n".join(tables.aligned(grid, [name in numeric for name in names]))
