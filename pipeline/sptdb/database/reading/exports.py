"""A query's result as a file."""

from dataclasses import replace
from pathlib import Path
from typing import TextIO

from sptdb.database.reading.queries import Result
from sptdb.spreadsheets import FORMULA, NEEDS_QUOTES, NUMBER, csv_line, is_formula, report_guarded

_QUOTED = f"""if(regexp_matches({{0}}, '{NEEDS_QUOTES}'),
    '"' || replace({{0}}, '"', '""') || '"', {{0}})"""
_IS_FORMULA = "(regexp_matches({0}, '{1}') AND NOT regexp_full_match({0}, '{2}'))"
_CSV_CELLS = dict.fromkeys(("BOOLEAN", "INTEGER", "BIGINT"), "{0}::VARCHAR") | {
    "VARCHAR": _QUOTED,
    "BIGINT[]": """if(len({0}) > 1, '"' || to_json({0}) || '"', to_json({0})::VARCHAR)""",
}


def has_plain_columns(result: Result) -> bool:
    """Whether `write_plain_csv` applies. A lone column does not: its empty cell needs quotes."""
    has_plain_heading = len(result.columns) > 1 and not any(map(is_formula, result.columns))
    return has_plain_heading and set(map(str, result.relation.types)) <= _CSV_CELLS.keys()


def write_plain_csv(result: Result, file: TextIO) -> int:
    """DuckDB spells the lines, several times faster than Python: lists of phases are long."""
    kinds = {f"#{number}": str(kind) for number, kind in enumerate(result.relation.types, 1)}
    tests = {c: _IS_FORMULA.format(c, FORMULA, NUMBER) for c in kinds if kinds[c] == "VARCHAR"}
    values = [f"if({tests[c]}, '''' || {c}, {c})" if c in tests else c for c in kinds]
    marked = result.relation.project(", ".join([*values, " OR ".join([*tests.values(), "false"])]))
    cells = ", ',', ".join(_CSV_CELLS[kind].format(column) for column, kind in kinds.items())
    spelled = marked.project(f"concat({cells}, chr(10)), #{len(kinds) + 1} IS TRUE")
    lines = replace(result, relation=spelled).rows()
    file.write(csv_line(result.columns))
    count = guarded = 0
    for line, is_guarded in lines:
        file.write(line)
        count += 1
        guarded += is_guarded
    report_guarded(guarded)
    return count


def write_parquet(result: Result, path: Path) -> int:
    import pyarrow.parquet as pq

    batches = result.arrow()
    provenance = {"sptdb_version": result.version, "sptdb_query": result.sql}
    provenance |= {"sptdb_notes": "\n".join(result.notes)} if result.notes else {}
    count = 0
    with pq.ParquetWriter(
        path, batches.schema.with_metadata(provenance), compression="zstd"
    ) as writer:
        for batch in batches:
            writer.write_batch(batch)
            count += len(batch)
    return count
