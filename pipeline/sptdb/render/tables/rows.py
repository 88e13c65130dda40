"""What a table holds, and each value as text."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sptdb.database.reading.origins import Origin


class MathText(str):
    """Text that LaTeX sets as mathematics."""

    source: str

    def __new__(cls, text: str, source: str) -> "MathText":
        formula = super().__new__(cls, text)
        formula.source = source
        return formula


@dataclass(slots=True)
class Rows:
    """A stream of rows, with the version and the query or command that made them."""

    columns: Sequence[str]
    values: Iterable[Sequence[Any]]
    version: str
    source: str
    count: int = 0
    title: Sequence[str] = ()  # phrases of LaTeX, to stand above the headings
    longtable: bool = True  # whether LaTeX may run over several pages
    origins: Mapping[str, "Origin"] = field(default_factory=dict)  # of a query's columns

    def __iter__(self) -> Iterator[Sequence[Any]]:
        for row in self.values:
            self.count += 1
            yield row


def is_rounded(value: Any) -> bool:
    """From 2^53 on, a double stands for several whole numbers."""
    return isinstance(value, float) and 2**53 <= abs(value) < math.inf


def _float_text(value: float, for_people: bool) -> str:
    """A rounded count always has an exponent. A program needs the point, to guess the type.

    >>> _float_text(64.0, True), _float_text(64.0, False), _float_text(2.0**53, False)
    ('64', '64.0', '9.007199254740992e+15')
    """
    text = str(value)
    if is_rounded(value):
        return f"{Decimal(text).normalize():e}"
    return text.removesuffix(".0") if for_people else text


def json_text(value: Any, for_people: bool = False) -> str:
    """Compact JSON that keeps a decimal's digits, and spells out NaN, which JSON lacks."""
    if type(value) is int:
        return str(value)
    if type(value) is list and set(map(type, value)) <= {int}:  # a label, in every row of phases
        return str(value).replace(" ", "")
    if isinstance(value, Decimal):
        return f"{value:f}"  # str would give 0E-8
    if isinstance(value, list | tuple):
        return f"[{','.join(json_text(item, for_people) for item in value)}]"
    if isinstance(value, dict):
        fields = (
            f"{json_text(cell_text(k, for_people))}:{json_text(v, for_people)}"
            for k, v in value.items()
        )
        return "{" + ",".join(fields) + "}"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, float) and math.isfinite(value):
        return _float_text(value, for_people)
    return json.encoder.encode_basestring(str(value))


def cell_text(value: Any, for_people: bool = True) -> str:
    """
    >>> [cell_text(value) for value in (None, True, [0, 6], 2**70)]
    ['', 'true', '[0,6]', '1180591620717411303424']
    """
    if type(value) is str:
        return value
    if type(value) is int:
        return str(value)
    if type(value) is bool:
        return "true" if value else "false"
    if value is None:
        return ""
    if isinstance(value, float):
        return _float_text(value, for_people)
    is_json = isinstance(value, list | tuple | dict | Decimal)
    return json_text(value, for_people) if is_json else str(value)


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)
