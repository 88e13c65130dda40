"""What `verify` reports."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Failure:
    """One thing that is wrong: in a file, and where it can be said, in a row and column."""

    file: str
    message: str
    table: str | None = None
    key: tuple[Any, ...] | None = None
    column: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"key": None if self.key is None else list(self.key)}

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in asdict(self).items())
        return f"sptdb.Failure({fields})"

    def __str__(self) -> str:
        row = "row " + ", ".join(map(str, self.key)) if self.key else None
        table = None if self.file == f"{self.table}.parquet" else self.table
        return ": ".join(filter(None, (self.file, table, row, self.column, self.message)))
