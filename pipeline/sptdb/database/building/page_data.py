"""What the page shows, read from the catalog."""

import json
from collections.abc import Iterator
from itertools import groupby
from math import gcd, prod
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from sptdb.algebra.groups import Orders, group_name, primary_parts
from sptdb.database.catalog import Connection, literal
from sptdb.limits import (
    MAX_PAGE_COUNTS,
    MAX_PAGE_GENERATORS,
    MAX_PAGE_GROUPS,
    MAX_PAGE_ORBITS,
    MAX_PAGE_PLANE_BYTES,
)

_BATCH = 2**14  # orbits
_SHOWN = f"""
    SELECT group_name, group_order, group_factors, row_number() OVER sizes AS place
    FROM groups JOIN (SELECT group_name, sum(n_generators) AS n FROM classifications GROUP BY 1)
        USING (group_name)
    WINDOW sizes AS (ORDER BY group_order, len(group_factors), group_factors)
    QUALIFY place = 1 OR place <= {MAX_PAGE_GROUPS}
        AND sum(n) OVER sizes <= {MAX_PAGE_GENERATORS}"""


def _structure(column: str) -> str:
    powers = f"""['Z' || n || '^' || len(list_filter({column}, lambda m: m = n))
        FOR n IN list_sort(list_distinct({column}))]"""
    return f"coalesce(nullif(array_to_string({powers}, 'x'), ''), 'Z1')"


_ROUTES = ("numerator_factors", "denominator_factors", "fractional", "closed_form", "direct")
_GROUPS = f"""
    WITH shown AS ({_SHOWN}), listed AS (
        SELECT group_name, rank,
            string_agg(concat_ws(',', first_factor, second_factor, a, generator_order), ';'
                ORDER BY position) AS entries
        FROM generators SEMI JOIN shown USING (group_name) GROUP BY ALL
    ), checks AS MATERIALIZED (
        SELECT group_name, rank, concat_ws('|', {", ".join(map(_structure, _ROUTES))}) AS routes
        -- IS TRUE keeps DuckDB from hashing the long lists, which thrashes.
        FROM fractional_checks WHERE (group_name IN (SELECT group_name FROM shown)) IS TRUE
    )
    SELECT group_name, group_order::VARCHAR, string_agg(
        concat_ws('|', structure, n_phases_exact, ring_period, routes, orbits_listed,
            degeneracies_counted, coalesce(entries, '')),
        chr(10) ORDER BY rank)
    FROM shown JOIN classifications USING (group_name) JOIN checks USING (group_name, rank)
        LEFT JOIN listed USING (group_name, rank)
    GROUP BY group_name, group_order, place ORDER BY place"""
_TEMPLATES = """
    SELECT concat_ws(',', rank, same_factor, a), string_agg(concat_ws(',', {0}), ';' ORDER BY {0})
    FROM {1} GROUP BY 1 ORDER BY 1"""
_RESPONSES = """
    SELECT group_name, rank, ring_length, response_factors
    FROM ring_responses JOIN classifications USING (group_name, rank)
    WHERE group_name IN (SELECT unnest([{}]::VARCHAR[])) AND response_period % ring_length = 0
    ORDER BY group_name, rank, ring_length"""
_REVERSALS = ", ".join(_structure(f"reversal_{name}") for name in ("total", "strong", "thetas"))
_RESULTS = f"""
    WITH wanted AS (SELECT unnest([{{}}]::VARCHAR[]) AS group_name), counts AS (
        SELECT group_name, rank, string_agg(edge_degeneracy || ',' || n_with_degeneracy_exact, ';'
            ORDER BY edge_degeneracy) AS counted
        FROM degeneracy_counts SEMI JOIN wanted USING (group_name) GROUP BY group_name, rank
        QUALIFY sum(count(*)) OVER (ORDER BY count(*), group_name, rank) <= {{}}
    ), choices AS MATERIALIZED (
        SELECT group_name, rank, concat_ws(',', time_reversal, reflection, {_REVERSALS}) AS choice
        FROM reversal_classifications WHERE (group_name IN (FROM wanted)) IS TRUE
    ), reversals AS (
        SELECT group_name, rank, string_agg(choice, ';' ORDER BY choice) AS reversed
        FROM choices GROUP BY ALL
    )
    SELECT group_name, string_agg(concat_ws('|', n_extending_exact, n_mirror_symmetric_exact,
        reversed, coalesce(counted, '')), chr(10) ORDER BY rank)
    FROM classifications JOIN reversals USING (group_name, rank)
        LEFT JOIN counts USING (group_name, rank)
    GROUP BY 1 ORDER BY 1"""
_LAYERS = ", ".join(_structure(f"plane_{n}") for n in ("total", "strong", "chains", "charges"))
_PLANES = f"SELECT group_name || '.r' || rank, [{_LAYERS}] FROM plane_classifications ORDER BY 1"
_PLANE_GENERATORS = """
    WITH lines AS (
        SELECT group_name || '.r' || rank || '.d2' AS pair, position, concat_ws('|',
            plane_phase_id, generator_order, order_with_translation, response_action) AS line
        FROM plane_generators
    ), shorter AS (
        SELECT pair FROM lines GROUP BY pair
        QUALIFY sum(sum(strlen(line))) OVER (ORDER BY count(*), pair) <= {}
    )
    SELECT pair, string_agg(line, chr(10) ORDER BY position)
    FROM lines SEMI JOIN shorter USING (pair) GROUP BY pair ORDER BY pair"""
_WITH_ORBITS = f"""
    SELECT group_name || '.r' || rank
    FROM (SELECT group_name, rank, count(*) AS n FROM orbits GROUP BY ALL)
    SEMI JOIN ({_SHOWN}) USING (group_name)
    QUALIFY sum(n) OVER (ORDER BY n, group_name, rank) <= {MAX_PAGE_ORBITS}"""
_ORBITS = """
    SELECT group_name || '.r' || rank,
        concat_ws(',', split_part(orbit_id, '.', 3), orbit_size, phase_order, edge_degeneracy)
    FROM orbits"""


def _rings(session: Connection, shown: dict[str, list[tuple[int, Orders]]]) -> dict[str, Any]:
    """Responses split by prime, so each p-part is held once, and each group lists its own.

    A part has p and, for each rank, its number of responses on rings of 1, p, p², … sites.
    """
    places: dict[tuple[int, Orders], tuple[int, str]] = {}  # and the first group with it
    parts_of: dict[str, list[int]] = {}
    for name, own in shown.items():
        parts_of[name] = [places.setdefault(part, (len(places), name))[0] for part in own]
    names = ", ".join(literal(name) for _, name in places.values())
    found = session.execute(_RESPONSES.format(names)).fetchall()
    stored = {name: list(rows) for name, rows in groupby(found, lambda row: row[0])}
    parts = []
    for (p, part), (_, name) in places.items():
        counts: dict[int, list[str]] = {}
        for _, rank, length, factors in stored[name]:
            if p ** length.bit_length() % length == 0:
                counts.setdefault(rank, []).append(str(prod(gcd(n, part[-1]) for n in factors)))
        parts.append((str(p), list(counts.values())))
    return {"parts": parts, "parts_of": parts_of}


def _results(
    session: Connection, shown: dict[str, list[tuple[int, Orders]]]
) -> Iterator[tuple[str, str]]:
    """Counts and reversals multiply over p-parts. A group whose parts were not built is its own."""
    sources = {}
    for name, own in shown.items():
        names = [group_name(part) for _, part in own]
        sources[name] = names if names and all(part in shown for part in names) else [name]
    yield "sources", json.dumps(sources)
    wanted = ", ".join(map(literal, set().union(*sources.values())))
    yield from session.execute(_RESULTS.format(wanted, MAX_PAGE_COUNTS)).fetchall()


def _orbits(session: Connection) -> Iterator[tuple[str, str]]:
    """Joined as they stream by, in stored order: an ordered aggregate would hold and sort them."""
    pieces: dict[str, list[str]] = {p: [] for (p,) in session.execute(_WITH_ORBITS).fetchall()}
    for pairs, lines in (batch.columns for batch in session.sql(_ORBITS).to_arrow_reader(_BATCH)):
        runs = pc.run_end_encode(pairs)
        stretches = pa.ListArray.from_arrays([0, *runs.run_ends.to_pylist()], lines)
        joined = pc.binary_join(stretches, ";")
        for pair, text in zip(runs.values.to_pylist(), joined.to_pylist(), strict=True):
            if pair in pieces:
                pieces[pair].append(text)
    for pair in sorted(pieces):
        yield pair, ";".join(pieces.pop(pair))


def page_parts(session: Connection) -> Iterator[tuple[str, str]]:
    """The index, the rings, the p-parts' results, the plane and the orbits, for data.js."""

    def rows(sql: str) -> list[tuple[str, str]]:
        return session.execute(sql).fetchall()

    [(version, parameters)] = rows("SELECT package_version, parameters FROM build_info")
    index = {
        "version": version,
        "parameters": json.loads(parameters),
        "n_groups": rows("SELECT count(*) FROM groups")[0][0],
        "groups": rows(_GROUPS),
        "names": dict(rows("SELECT DISTINCT rank || ',' || a, name FROM generators ORDER BY 1")),
        "thetas": dict(rows(_TEMPLATES.format("k, l, coefficient", "theta_templates"))),
        "couplings": dict(rows(_TEMPLATES.format("distance, coupling", "coupling_templates"))),
        "planes": dict(rows(_PLANES)),
        "named": rows(
            "SELECT phase_id, phase_name, source, model FROM named_phases ORDER BY rowid"
        ),
    }
    yield "index", json.dumps(index)
    groups = session.sql(f"SELECT group_name, group_factors FROM ({_SHOWN}) ORDER BY place")
    shown = {name: primary_parts(tuple(factors)) for name, factors in groups.fetchall()}
    yield "rings", json.dumps(_rings(session, shown))
    yield from _results(session, shown)
    yield from rows(_PLANE_GENERATORS.format(MAX_PAGE_PLANE_BYTES))
    yield from _orbits(session)
