"""What a plan says of a query's values: the scans that they come from, and how."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import isfinite
from typing import Any, NamedTuple

from sptdb.database.catalog import literal

INTEGERS = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT")
SPELLING_MACROS = ("canonical_group", "canonical_id")
GIVEN = "_given_"  # begins the name of a view of the user's own rows
_MIRRORED = {"=": "=", "<>": "<>", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(eq=False)
class Scan:
    table: str  # empty for rows that the query spells out
    rows: str  # as SQL
    columns: list[str]
    is_plain: bool = False  # named without a catalog, so that a temporary view can take its place
    conditions: list["Term"] = field(default_factory=list)
    # Each column, operator and value that are compared anywhere in the query.
    comparisons: list[tuple[str, str, "Term"]] = field(default_factory=list)

    @property
    def is_given(self) -> bool:
        """Whether the rows are the user's own."""
        return not self.table or self.table.startswith(GIVEN)


class Column(NamedTuple):
    scan: Scan
    name: str
    is_direct: bool = True  # false once other rows may have decided which of its values are left

    @property
    def is_never_null(self) -> bool:
        return self.name in ("group_name", "rank", "phase_id") and not self.scan.is_given


@dataclass(frozen=True)
class Call:
    name: str
    arguments: list["Term"]
    kinds: tuple[str, ...] = ()  # the types of the arguments, and last that of the result

    @cached_property
    def indirect(self) -> "Call":
        """Kept, as a macro's calls share their arguments many times over."""
        return replace(self, arguments=[_marked(part, False) for part in self.arguments])


class Partner(NamedTuple):
    """Another scan has a row that meets these conditions, and has these columns' values."""

    scan: Scan
    equal: list[tuple[Column, "Term"]]
    conditions: list["Term"]


Term = Column | Call | Partner | str | float | list[Any] | None  # None if unknown


def columns_in(*terms: Term) -> Iterator[Column]:
    for term in terms:
        if isinstance(term, Call):
            yield from columns_in(*term.arguments)
        elif isinstance(term, Column):
            yield term


def only_scan(term: Term) -> Scan | None:
    scans = {column.scan for column in columns_in(term)}
    return scans.pop() if len(scans) == 1 else None


def is_direct(term: Term) -> bool:
    return all(column.is_direct for column in columns_in(term))


def _marked(term: Term, direct: bool) -> Term:
    if isinstance(term, Call):
        if not direct:
            return term.indirect
        return replace(term, arguments=[_marked(part, True) for part in term.arguments])
    return term._replace(is_direct=direct) if isinstance(term, Column) else term


def indirect(term: Term) -> Term:
    """A constant becomes unknown, as an outer join may put NULL in its place."""
    return _marked(term, False) if isinstance(term, Call | Column) else None


def in_own_row(term: Term) -> Term:
    """As it is in the row that it comes from."""
    return _marked(term, True)


def alternatives(term: Term) -> list[Term]:
    """A value from a UNION is one of these."""
    if isinstance(term, Call) and term.name == "either":
        return [choice for part in term.arguments for choice in alternatives(part)]
    return [term]


def unwidened(term: Term) -> Term:
    """An integer without the cast that compares it with a fraction, as in rank = 9.0."""
    match term:
        case Call("cast", [inner], (source, "DECIMAL" | "LONG DECIMAL" | "DOUBLE")) if (
            source in INTEGERS
        ):
            return inner
    return term


def spelled(constant: Term) -> str:
    """As SQL, or NULL if it is none that is known."""
    match constant:
        case str():
            return literal(constant)
        case list() if all(type(n) is int for n in constant):
            return str(constant)
        case float() if isfinite(constant):
            return f"'{constant!r}'::DOUBLE"
        case int():
            return f"({constant})"
    return "NULL"


def call(name: str, arguments: list[Term], kinds: tuple[str, ...] = ()) -> Term:
    """With IN and comparisons of rows spelled out. Each scan is told what it is compared with."""
    match name, arguments:
        case "IN", [tested, *choices]:
            return Call("OR", [call("=", [tested, choice]) for choice in choices])
        case "=", [Call("row", parts), list(values)]:
            return Call("AND", [call("=", list(pair)) for pair in zip(parts, values, strict=True)])
        case "replace", [_, str(mark), typed] if mark.removeprefix("macro ") in SPELLING_MACROS:
            return Call(mark.removeprefix("macro "), [typed])
        case "IS", [Call("cast", [Column(scan, column)]), str(text)] if text.lstrip(
            "-"
        ).isdecimal():
            scan.comparisons.append((column, "IS", int(text)))  # a PIVOT compares text
        case "IS", [_, other]:
            equal = call("=", arguments)
            return None if spelled(other) == "NULL" else equal  # they differ on two NULLs
        case _, [str() | int() | float() | list() as value, Column() | Call() as tested] if (
            name in _MIRRORED
        ):
            return call(_MIRRORED[name], [tested, value])
        case _, [_, _] if name in _MIRRORED:
            arguments = list(map(unwidened, arguments))
            for operator, (own, other) in ((name, arguments), (_MIRRORED[name], arguments[::-1])):
                for tested in alternatives(own):
                    if isinstance(tested, Column):
                        found = [(tested.name, operator, v) for v in alternatives(other)]
                        tested.scan.comparisons += found
    return Call(name, arguments, kinds)
