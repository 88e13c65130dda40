"""Handing each of DuckDB's types to text, Python or Parquet: exactly, or not at all."""

from collections.abc import Mapping
from dataclasses import dataclass

from duckdb.sqltypes import DuckDBPyType

from sptdb.database.catalog import literal
from sptdb.errors import BadInput, quoted

# Types go by DuckDB's ids. One that is named nowhere here is refused, as are UNION and VARIANT,
# whose values would lose their tags.
_WIDE = ("hugeint", "uhugeint")
_INTEGERS = [
    sign + size for sign in ("", "u") for size in ("tinyint", "smallint", "integer", "bigint")
]
_PLAIN = {"null", "boolean", "float", "double", "decimal", "varchar", "enum", "uuid", *_INTEGERS}
_BINARY = ("blob", "geometry")
_ZONED_TIME = "time with time zone"
_TIMES = (
    *("date", "time", "time_ns", "timestamp", "timestamp_s", "timestamp_ms", "timestamp_ns"),
    *("timestamp with time zone", "timestamptz_ns"),
)
_SPELLED = ("bignum", "bit", "type")
_KNOWN = {*_PLAIN, *_WIDE, *_BINARY, *_TIMES, *_SPELLED, _ZONED_TIME, "interval"}


@dataclass(frozen=True, slots=True)
class Medium:
    name: str
    casts: Mapping[str, str]  # the type that stands in for one that the medium lacks
    misfits: Mapping[str, str]  # a pattern for the text of the values that it would change
    has_empty_structs: bool = True


def _as_text(*kinds: str) -> dict[str, str]:
    return dict.fromkeys(kinds, "VARCHAR")


TEXT = Medium("text", _as_text(*_SPELLED, *_BINARY, *_TIMES, _ZONED_TIME, "interval"), {})
FRAME = Medium(
    "a DataFrame",
    _as_text(*_SPELLED),
    # Python's times end at microseconds. Its timedelta has no months, and under 10^9 days.
    dict.fromkeys(_TIMES, r"infinity|\.\d{7}") | {"interval": r"year|month|\d{9} days"},
)
PARQUET = Medium(
    "Parquet",
    _as_text(*_SPELLED, _ZONED_TIME, "interval") | dict.fromkeys(_WIDE, "DECIMAL(38,0)"),
    # Other programs would read infinity as a far date, and 24:00 as 00:00.
    dict.fromkeys(_TIMES, "infinity|^24:") | dict.fromkeys(_WIDE, r"\d{39}"),
    has_empty_structs=False,
)
REFUSAL = r"the column '.*?' holds a value .*? cast it to VARCHAR"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def exact(column: str, name: str, kind: DuckDBPyType, medium: Medium) -> str:
    """SQL for the column's values as the medium can hold them. It fails on any that it cannot."""
    try:
        stand_in = _stand_in(kind, medium)
    except NotImplementedError as error:
        raise BadInput(
            f"the column {quoted(name)} holds the type {quoted(error)}, which {medium.name} "
            "cannot keep exactly: cast it to VARCHAR, or to another type"
        ) from None
    if misfit := _misfit(column, kind, medium):
        refusal = (
            f"the column {quoted(name)} holds a value that {medium.name} cannot keep exactly, "
        )
        error_sql = f"error({literal(refusal)} || {misfit} || ': cast it to VARCHAR')"
        # Not a CASE round the column, which DuckDB lacks for some nested types.
        column = f"list_value({column})[if({misfit} IS NULL, 1, {error_sql})]"
    return column if stand_in == str(kind) else f"CAST({column} AS {stand_in})"


def _parts(kind: DuckDBPyType) -> list[tuple[str, DuckDBPyType]]:
    if kind.id not in ("list", "array", "map", "struct", "tuple"):
        return []
    return [(name, part) for name, part in kind.children if isinstance(part, DuckDBPyType)]


def _stand_in(kind: DuckDBPyType, medium: Medium) -> str:
    if not (parts := _parts(kind)):
        if kind.id in _KNOWN or (kind.id in ("struct", "tuple") and medium.has_empty_structs):
            return medium.casts.get(kind.id, str(kind))
        raise NotImplementedError(kind)
    inner = [_stand_in(part, medium) for _, part in parts]
    if inner == [str(part) for _, part in parts]:
        return str(kind)
    if kind.id in ("list", "array"):
        return f"{inner[0]}[{dict(kind.children).get('size', '')}]"
    if kind.id == "struct":
        inner = [f"{identifier(name)} {part}" for (name, _), part in zip(parts, inner, strict=True)]
    return f"{kind.id}({', '.join(inner)})"


def _misfit(value: str, kind: DuckDBPyType, medium: Medium) -> str | None:
    """SQL for the text of a part of the value that would change, or NULL. None if none can."""
    if pattern := medium.misfits.get(kind.id):
        text = f"CAST({value} AS VARCHAR)"
        return f"if(regexp_matches({text}, {literal(pattern)}), {text}, NULL)"
    found = []
    for number, (name, part) in enumerate(_parts(kind), 1):
        if kind.id in ("struct", "tuple"):
            found.append(_misfit(f"struct_extract_at({value}, {number})", part, medium))
        elif misfit := _misfit("item", part, medium):
            items = f"map_{name}s({value})" if kind.id == "map" else value
            found.append(f"list_min(list_transform({items}, lambda item: {misfit}))")
    return f"coalesce({', '.join(filter(None, found))})" if any(found) else None
