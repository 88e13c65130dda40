"""One name has one meaning, so a natural join loses no row to a coincidence of names."""

from itertools import combinations

import duckdb
import pytest

from sptdb.database.tables import TABLES
from support import released_database

KEYS = {name: set(table.key) for name, table in TABLES.items()} | {
    "theta": {"group_name", "rank", "position", "i", "k", "j", "l"},
    "couplings": {"group_name", "rank", "position", "i", "j", "distance"},
    "phase_thetas": {"phase_id", "i", "k", "j", "l"},
    "build_info": {"parameters"},
}
# The same property of two different things, where a join by it asks where they agree.
MODULATED = ("mixed_rank_symmetries", "exponential_symmetries")
COMPARED = {
    frozenset(MODULATED): {"strong", "weak", "total", "anomaly", "ring_period"},
    frozenset(("theta", "phase_thetas")): {"numerator", "denominator"},
    frozenset(("generators", "plane_generators")): {"generator_order"},
    **{frozenset(("classifications", name)): {"ring_period"} for name in MODULATED},
}


def clashes(folder):
    """The pairs of tables whose natural join is not their join by what identifies a row."""
    with duckdb.connect(folder / "catalog.duckdb", read_only=True) as catalog:
        listed = "SELECT table_name, list(column_name) FROM duckdb_columns() WHERE NOT internal"
        found = dict(catalog.sql(listed + " GROUP BY 1").fetchall())
        columns = {name: set(own) for name, own in found.items() if not name.startswith("listed_")}
        for left, right in combinations(sorted(columns), 2):
            shared = columns[left] & columns[right]
            compared = COMPARED.get(frozenset((left, right)), set())
            keys = [KEYS[name] for name in (left, right) if KEYS[name] <= shared]
            if keys and not compared:
                join = f"SELECT count(*) FROM {left} JOIN {right} USING"
                natural, by_key = (
                    catalog.sql(f"""{join} ("{'", "'.join(on)}")""").fetchall()
                    for on in (shared, keys[0])
                )
                if natural != by_key:
                    yield left, right
            elif shared - KEYS[left] - KEYS[right] - {"group_name", "rank"} != compared:
                yield left, right


def test_no_two_tables_mean_different_things_by_a_name(db):
    assert list(clashes(db)) == []


@pytest.mark.parametrize("view", ["couplings", "theta"])
def test_the_clash_of_format_2_is_found(tmp_path, view):
    assert {view, "generators"} in map(set, clashes(released_database(2, tmp_path)))
