"""What the page shows, read from the catalog."""

import json
from collections.abc import Iterator

from sptdb.database.catalog import Connection
from sptdb.limits import MAX_PAGE_GENERATORS, MAX_PAGE_GROUPS, MAX_PAGE_ORBITS

_SHOWN = f"""
    SELECT group_name, group_order, row_number() OVER sizes AS place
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
            string_agg(concat_ws(',', i, j, a, generator_order), ';' ORDER BY position) AS entries
        FROM generators SEMI JOIN shown USING (group_name) GROUP BY ALL
    ), checks AS MATERIALIZED (
        SELECT group_name, rank, concat_ws('|', {", ".join(map(_structure, _ROUTES))}) AS routes
        -- IS TRUE keeps DuckDB from hashing the long lists, which thrashes.
        FROM fractional_checks WHERE (group_name IN (SELECT group_name FROM shown)) IS TRUE
    )
    SELECT group_name, group_order::VARCHAR, string_agg(
        concat_ws('|', structure, n_phases, ring_period, routes, orbits_listed,
            coalesce(entries, '')),
        chr(10) ORDER BY rank)
    FROM shown JOIN classifications USING (group_name) JOIN checks USING (group_name, rank)
        LEFT JOIN listed USING (group_name, rank)
    GROUP BY group_name, group_order, place ORDER BY place"""
_TEMPLATES = """
    SELECT concat_ws(',', rank, same_factor, a), string_agg(concat_ws(',', {0}), ';' ORDER BY {0})
    FROM {1} GROUP BY 1 ORDER BY 1"""
_ORBITS = f"""
    WITH pairs AS (
        FROM (SELECT group_name, rank, count(*) AS n FROM orbits GROUP BY ALL)
        SEMI JOIN ({_SHOWN}) USING (group_name)
        QUALIFY sum(n) OVER (ORDER BY n, group_name, rank) <= {MAX_PAGE_ORBITS}
    )
    SELECT group_name || '.r' || rank, string_agg(concat_ws(',', split_part(orbit_id, '.', 3),
        orbit_size, phase_order, edge_degeneracy), ';' ORDER BY orbits.rowid)
    FROM orbits SEMI JOIN pairs USING (group_name, rank) GROUP BY 1 ORDER BY 1"""


def page_parts(session: Connection) -> Iterator[tuple[str, str]]:
    """The index, as JSON, and then each pair's orbits. render/page/data.js reads them."""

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
        "named": rows("SELECT phase_id, phase_name, source FROM named_phases ORDER BY rowid"),
    }
    yield "index", json.dumps(index)
    yield from rows(_ORBITS)
