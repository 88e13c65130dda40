"""Refusing a constant that no row could have: the filter would give a zero that looks true."""

from collections.abc import Collection
from math import gcd
from typing import Any

from sptdb.algebra.groups import (
    Orders,
    elementary_divisors,
    group_name,
    invariant_factors,
    structure,
)
from sptdb.database.catalog import Connection
from sptdb.database.coverage import PARTIAL
from sptdb.database.parameters import Parameters
from sptdb.database.reading.plans import Column, Scan
from sptdb.database.reading.reach import ID_COLUMNS, implied, reached, unmatched_patterns
from sptdb.database.reading.values import identifier
from sptdb.errors import BadInput, CannotTell, quoted
from sptdb.readers.text.groups import read_group
from sptdb.readers.text.phases import read_theta_id
from sptdb.theory.ids import theta_id

_NAMING = ("group_name", "rank", "structure", "ring_length", *ID_COLUMNS)
_COUNTS = ("n_phases", "n_extending", "n_mirror_symmetric", "n_with_degeneracy")
_NO_GROUPS = ("label", "ranks", "multipliers")  # every other list gives a group's factors
_CHOICES = ("none", "keeps", "inverts")
_BEYOND = {
    "ring_responses": "`sptdb ring`",
    **dict.fromkeys(("phases", "orbits", "phase_thetas"), "phases_of(group, rank) or phase_of(id)"),
}


def check(session: Connection, scan: Scan, built: Parameters, files: Collection[str]) -> None:
    """A name or an ID that a join takes from one of the user's `files` counts as a constant."""
    asked = []
    for column, operator, value in scan.constants:
        if not isinstance(value, Column):
            asked.append((column, operator, value))
        elif value.scan.table in files and column in _NAMING:
            values = f"SELECT DISTINCT {identifier(value.name)} FROM {identifier(value.scan.table)}"
            asked += [(column, "=", v) for (v,) in session.execute(values).fetchall() if v]
    has_any_pair = scan.table.startswith("_")  # as phases_of has
    for column, operator, value in asked:
        if operator in ("=", "<>") and isinstance(value, str | list):
            _require_spelled(scan.table, column, value)
        if column in _COUNTS and operator in ("=", "<>", "::"):
            _require_unrounded(session, scan, column, value)
        if operator == "<>" or has_any_pair:
            continue
        if outside := _outside(column, operator, value, built):
            instead = _BEYOND.get(scan.table, "`sptdb classify`")
            if scan.table in PARTIAL.keys() - _BEYOND.keys():
                instead = PARTIAL[scan.table].instead.format(group="G")
            raise CannotTell(f"{outside}: build a wider one, or use {instead}", "outside")
        if (column, operator) == ("ring_length", "=") and isinstance(value, int):
            _require_divisor(session, scan, value)
    if not has_any_pair:
        _require_matched(session, scan)


def _require_matched(session: Connection, scan: Scan) -> None:
    for pattern in unmatched_patterns(session, scan):
        raise BadInput(
            f"no group_name in this database matches {quoted(pattern)}: a name has the invariant "
            "factors in rising order, as canonical_group(…) gives them",
            "spelling",
        )


def _group(typed: str) -> Orders:
    try:
        return invariant_factors(read_group(typed))
    except BadInput as error:
        raise BadInput(f"{error}; the tables have names such as 'Z2xZ4'", "spelling") from error


def _require_spelled(table: str, column: str, typed: Any) -> None:
    right: Any
    if isinstance(typed, list):
        if column in _NO_GROUPS or not all(type(n) is int and n > 0 for n in typed):
            return
        split = elementary_divisors(typed).elements() if "mixed" in table else typed
        right, hint = sorted(split if column == "site_factors" else invariant_factors(typed)), ""
    elif column in ("time_reversal", "reflection"):
        right, hint = typed if typed in _CHOICES else "keeps", ", 'inverts' or 'none'"
    elif column == "group_name":
        right, hint = group_name(_group(typed)), f", or canonical_group({quoted(typed)})"
    elif column == "structure" and "^" not in typed:
        right, hint = structure(_group(typed)), ""
    elif column == "structure":  # its powers may be past the limit on factors
        pieces = [piece.partition("^") for piece in typed.split("x")]
        is_plain = all(
            n[:1] == "Z" and (n[1:] + c).isdecimal() and len(c) < 6 for n, _, c in pieces
        )
        counts = [n for name, _, c in pieces if is_plain for n in _group(name) * int(c or 1)]
        right, hint = structure(invariant_factors(counts) if is_plain else _group(typed)), ""
    elif column in ID_COLUMNS:
        right, hint = theta_id(*read_theta_id(typed)), f", or canonical_id({quoted(typed)})"
    else:
        return
    if typed != right:
        typed, right = (quoted(v) if isinstance(v, str) else v for v in (typed, right))
        raise BadInput(f"no {column} is {typed}: write {right}{hint}", "spelling")


def _require_unrounded(session: Connection, scan: Scan, column: str, value: Any) -> None:
    """For a count that is compared with this value, or else cast to a type that looks exact."""
    if value is None or (isinstance(value, float) and value >= 2**53):
        for name, rank in reached(session, scan, "n_phases >= 2**53", "group_name, rank"):
            raise CannotTell(
                f"{column} is rounded from 2^53, as it may be for {name} at rank {rank}: "
                f"write {column}_exact, which has every digit",
                "rounded",
            )


def _outside(column: str, operator: str, value: Any, built: Parameters) -> str | None:
    pair = implied(column, value) if operator == "=" else {}
    if (name := pair.get("group_name")) and not built.covers(_group(name), 0):
        return f"{quoted(name)} is outside this database"
    orders = dict.fromkeys(() if built.groups else ("group_order", "exponent"), built.max_order)
    bounds = {"rank": built.max_rank} | orders
    if "rank" in pair:
        column, value = "rank", pair["rank"]
    if column in bounds and isinstance(value, int):
        named = value + {"<": -1, ">": 1}.get(operator, 0)
        if named > bounds[column] or (operator == "=" and named < 0):
            return f"{column} {named} is outside this database, which stops at {bounds[column]}"
    return None


def _require_divisor(session: Connection, scan: Scan, length: int) -> None:
    """A ring of any length has a row, but under a divisor of the ring period."""
    if length < 1:
        raise BadInput(f"there is no ring_length {length}: a ring has at least one site")
    columns = "group_name, rank, ring_period"
    for name, rank, period in reached(session, scan, f"ring_period % {length} <> 0", columns):
        raise BadInput(
            f"{length} does not divide {period}, the ring period of {name} at rank {rank}, so "
            f"there a ring of {length} sites has the row with ring_length = {gcd(length, period)}: "
            f"join classifications, and ask for ring_length = gcd({length}, ring_period)",
            "ring-length",
        )
