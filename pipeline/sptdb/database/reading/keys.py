"""Refusing a key that no row could have: the filter would give a zero that looks true."""

from math import gcd
from typing import Any

from sptdb.algebra.groups import Orders, group_name, invariant_factors, structure
from sptdb.database.catalog import Connection
from sptdb.database.coverage import PARTIAL, Entries, prime_powers
from sptdb.database.parameters import Parameters
from sptdb.database.reading.phases_of import Pair
from sptdb.database.reading.reach import (
    ID_COLUMNS,
    given_values,
    implied,
    reached,
    unmatched_patterns,
)
from sptdb.database.reading.terms import Call, Column, Scan
from sptdb.errors import BadInput, CannotTell, quoted
from sptdb.readers.text.groups import read_group
from sptdb.readers.text.phases import read_phase_id, read_theta_id
from sptdb.theory.ids import phase_id, theta_id

Asked = list[tuple[str, str, Any]]  # a column, an operator and a value
_SITE = "site_factors"
_CHOICES = ("none", "keeps", "inverts")
_BEYOND = {
    "ring_responses": "`sptdb ring`",
    **dict.fromkeys(("phases", "orbits", "phase_thetas"), "phases_of(group, rank) or phase_of(id)"),
}


def check(session: Connection, scan: Scan, built: Parameters, pair: Pair | None) -> None:
    """A value that a join takes from the user's rows counts as a constant.

    `pair` is that of a scan of phases_of, which need not be in the built range.
    """
    asked: Asked = [
        (column, operator, int(v) if isinstance(v, float) and v.is_integer() else v)
        for column, operator, term in scan.comparisons
        if operator == "=" or not isinstance(term, Call | Column)
        for v in given_values(session, term)
    ]
    table = "phases" if pair else scan.table.removeprefix("listed_")
    entries, instead = PARTIAL[table].entries if table in PARTIAL else None, _instead(table)
    for column, operator, value in asked:
        if operator in ("=", "<>") and not (entries and column in (entries.column, _SITE)):
            _require_spelled(column, value)
        if operator == "<>" or pair:
            continue
        if outside := _outside(column, operator, value, built):
            raise CannotTell(f"{outside}: build a wider one, or use {instead}", "outside")
        if (column, operator) == ("ring_length", "=") and isinstance(value, int):
            _require_divisor(session, scan, value)
        is_group = (column, operator) == ("group_name", "=")
        if entries and is_group and not entries.factors(_group(value), 0):
            raise _no_row(entries, f"the group {value}", instead)
    if entries:
        sites, lists = _lists(asked, _SITE), _lists(asked, entries.column)
        for site in sites:
            _require_site(entries, site, lists if len(sites) == 1 else [], instead)
        if lists:
            pairs = [pair] if pair else reached(session, scan, "true", "group_factors, rank")
            _require_entries(entries, lists, sites, pairs)
    if not pair:
        _require_matched(session, scan)


def _lists(asked: Asked, wanted: str) -> list[Orders]:
    values = (v for column, sign, v in asked if column == wanted and sign in ("=", "<>"))
    lists = (v for v in values if isinstance(v, list) and all(type(n) is int for n in v))
    return list(dict.fromkeys(map(tuple, lists)))


def _no_row(entries: Entries, what: str, instead: str) -> BadInput:
    return BadInput(f"no row has {what}, as each has {entries.rule}: use {instead}", "spelling")


def _stored(entries: Entries, typed: Orders, factors: Orders) -> Orders | None:
    """The list as a row on these factors has it, if any does."""
    found = [n for n in map(entries.stored, typed, factors) if n is not None]
    return tuple(found) if len(found) == len(typed) == len(factors) else None


def _require_site(entries: Entries, site: Orders, lists: list[Orders], instead: str) -> None:
    """The entries go with their factors, so a hint that moves or splits the one does the other."""
    choices = entries.factors(invariant_factors(site), 0) if min(site, default=0) > 0 else []
    if site in choices:
        return
    if tuple(sorted(site)) in choices:
        pieces = sorted((n, place) for place, n in enumerate(site))
    elif choices and prime_powers(site) in choices:
        pieces = sorted((n, place) for place, m in enumerate(site) for n in prime_powers((m,)))
    else:
        raise _no_row(entries, f"the {_SITE} {list(site)}", instead)
    right, hint = tuple(n for n, _ in pieces), f", and give {entries.column} in that order"
    typed = lists[0] if len(lists) == 1 and len(lists[0]) == len(site) else ()
    if typed and (moved := _stored(entries, tuple(typed[place] for _, place in pieces), right)):
        hint = f" AND {entries.column} = {list(moved)}"
    raise BadInput(f"no {_SITE} is {list(site)}: write {_SITE} = {list(right)}{hint}", "spelling")


def _require_entries(
    entries: Entries, lists: list[Orders], sites: list[Orders], pairs: list[Any]
) -> None:
    choices: set[Orders] = set()
    for group, rank in pairs:
        own = set(entries.factors(tuple(group), rank))
        choices |= own.intersection(sites) or own
    for typed in lists:
        found = {_stored(entries, typed, factors) for factors in choices}
        if choices and typed not in found:
            right = [list(stored) for stored in found if stored is not None]
            hint = f": write {entries.column} = {right[0]}" if len(right) == 1 else ""
            raise BadInput(
                f"no {entries.column} here is {list(typed)}, as a row has {entries.rule}{hint}",
                "spelling",
            )


def _require_matched(session: Connection, scan: Scan) -> None:
    for pattern in unmatched_patterns(session, scan, "group_name", "groups"):
        raise BadInput(
            f"no group_name in this database matches {quoted(pattern)}: a name has the invariant "
            "factors in rising order, as canonical_group(…) gives them",
            "spelling",
        )


def check_id_patterns(session: Connection, scan: Scan) -> None:
    """These are tried on the rows themselves, so the missing ones must have been made."""
    for column in ID_COLUMNS if scan.table in PARTIAL else ():
        for pattern in unmatched_patterns(session, scan, column, scan.rows):
            raise BadInput(
                f"no {column} that the query can reach in {scan.table} matches {quoted(pattern)}: "
                "its IDs are spelled as canonical_id(…) gives them, have no reversal, and keep to "
                f"the built range; past that, use {_instead(scan.table)}",
                "spelling",
            )


def _instead(table: str) -> str:
    """What gives the rows of a pair that was not built."""
    if table in _BEYOND:
        return _BEYOND[table]
    return PARTIAL[table].instead.format(group="G") if table in PARTIAL else "`sptdb classify`"


def _group(typed: str) -> Orders:
    try:
        return invariant_factors(read_group(typed))
    except BadInput as error:
        raise BadInput(f"{error}; the tables have names such as 'Z2xZ4'", "spelling") from error


def _require_spelled(column: str, typed: Any) -> None:
    right: Any
    if isinstance(typed, list) and all(type(n) is int and n > 0 for n in typed):
        right, hint = list(invariant_factors(typed)), ""  # it lists a group's factors
    elif not isinstance(typed, str):
        return
    elif column in ("time_reversal", "reflection"):
        right, hint = typed if typed in _CHOICES else "keeps", ", 'inverts' or 'none'"
    elif column == "group_name":
        right, hint = group_name(_group(typed)), f", or canonical_group({quoted(typed)})"
    elif column == "structure":  # its powers may be past the limit on factors
        pieces = [piece.partition("^") for piece in typed.split("x")]
        is_plain = all(
            n[:1] == "Z" and (n[1:] + c).isdecimal() and len(c) < 6 for n, _, c in pieces
        )
        counts = [n for name, _, c in pieces if is_plain for n in _group(name) * int(c or 1)]
        right, hint = structure(invariant_factors(counts) if is_plain else _group(typed)), ""
    elif column == "plane_phase_id":
        if (phase := read_phase_id(typed)).symmetry.dimension == 1:
            raise BadInput(f"no {column} is {quoted(typed)}, which names a chain", "spelling")
        right, hint = phase_id(phase), ""
    elif column in ID_COLUMNS:
        right, hint = theta_id(*read_theta_id(typed)), f", or canonical_id({quoted(typed)})"
    else:
        return
    if typed != right:
        spaces = " with a space before or after it" if str(typed) != str(typed).strip() else ""
        typed, right = (quoted(v) if isinstance(v, str) else v for v in (typed, right))
        raise BadInput(f"no {column} is {typed}{spaces}: write {right}{hint}", "spelling")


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
        if named > bounds[column] or (operator in ("=", "IS") and named < 0):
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
