"""Rows that are not stored: any pair's, made as the build makes them, or any one phase's.

Each column of a pair's phases is a function, so DuckDB makes only those that a query reads.
"""

from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import pairwise
from math import prod
from threading import Lock
from typing import Any

from sptdb.algebra.groups import Orders, group_name, invariant_factors
from sptdb.database.catalog import Connection
from sptdb.database.reading import syntax, values
from sptdb.database.reading.functions import Function, remembered
from sptdb.database.schema import stored_tables, view_definitions
from sptdb.errors import BadInput, SptdbError, quoted
from sptdb.limits import MAX_STORED_INTEGER, MAX_SURVEYED_PHASES, checked_rank
from sptdb.readers.text.groups import read_group
from sptdb.readers.text.phases import read_theta_id
from sptdb.steps import counted
from sptdb.theory.ids import theta_id
from sptdb.theory.multipoles import properties
from sptdb.theory.multipoles.labels import label_orders, theta_of

NAME = "phases_of"
Pair = tuple[Orders, int]


@dataclass
class Maker:
    session: Connection
    version: int
    refusals: list[SptdbError] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._lock, self._least = Lock(), cache(_representatives)
        self.views: dict[str, Pair] = {}  # one for each call of phases_of

    def provide(self, sql: str) -> str:
        """Make the pairs that the query calls for, and return the query that reads them."""
        pairs: dict[Pair, int] = {}

        def numbered_call(_: str, arguments: str) -> str:
            pair = _pair(syntax.constants(self.session, NAME, arguments))
            return f"{NAME}({pairs.setdefault(pair, len(pairs))})"

        # Every call is read before any is worked out, so that a refusal comes at once.
        sql = syntax.replace_calls(self.session, sql, [NAME], numbered_call)
        for pair, number in pairs.items():
            self.views[view := f"_{NAME}_{number}"] = pair
            self._create_view(view, [pair])
        self.session.execute(
            f"CREATE TEMP MACRO {NAME}(n) AS TABLE FROM query_table('_{NAME}_' || n)"
        )
        if "phase_of" in sql.lower():
            self._create_phase_of()
        return sql

    def add(self, table: str, pairs: list[Pair]) -> None:
        """From now on this partial table has these pairs too."""
        import pyarrow as pa

        from sptdb.database.building.shards import make
        from sptdb.database.tables import TABLES, schemas_of

        if (missing := TABLES[table].missing) is None:
            return self._add_phases(pairs)
        makers = [(table, TABLES[table].rows, schemas_of(self.version)[table])]
        shards = [shard for pair in counted("pairs", pairs) for shard in missing(*pair)]
        made = [make(makers, shard) for shard in counted("sets of rows", shards)]
        parts = [makers[0][2].empty_table(), *(part[table] for part in made if part)]
        self.session.register(f"_added_{table}", pa.concat_tables(parts))
        values.show(self.session, table, f"FROM sptdb.{table} UNION ALL FROM _added_{table}")

    def _add_phases(self, pairs: list[Pair]) -> None:
        """For `phases`, `orbits` and `phase_thetas`."""
        self._create_view("_added", pairs)
        thetas = view_definitions()["phase_thetas"].replace("c.phases_listed", "true")
        # A bare count(*) reads a union's first column, so that one costs nothing.
        self.session.execute(
            f"""CREATE OR REPLACE TEMP VIEW phases AS SELECT * EXCLUDE (free)
            FROM (SELECT 0 AS free, * FROM sptdb.phases UNION ALL SELECT 0, * FROM _added);
            CREATE OR REPLACE TEMP VIEW phase_thetas AS {thetas};
            CREATE OR REPLACE TEMP VIEW orbits AS FROM sptdb.orbits UNION ALL BY NAME
            SELECT orbit_id, group_name, rank, any_value(phase_order) AS phase_order,
                any_value(edge_degeneracy) AS edge_degeneracy, count(*) AS orbit_size
            FROM _added GROUP BY ALL"""
        )

    def _orbit_ids(self, pair: Pair, indices: Any) -> Any:
        from sptdb.database.tables.phases import ids

        with self._lock:
            least = self._least(*pair)
        return ids(*pair, least[indices].astype("int64"))

    def _create_view(self, name: str, pairs: list[Pair]) -> None:
        import numpy as np
        import pyarrow as pa
        from duckdb.func import FunctionNullHandling, PythonUDFType

        from sptdb.database.tables import phases, schemas_of

        self.session.execute("SET threads = 1")  # in any other thread, Python hears no Ctrl-C
        shards = [shard for pair in pairs for shard in phases.shards_of(*pair, None)]
        recent = lru_cache(maxsize=4)(lambda n: replace(shards[n]))  # a copy frees its columns

        def whole(column: str, number: int) -> Any:
            shard = recent(number)
            if column == "orbit_id":
                indices = np.arange(shard.indices.start, shard.indices.stop)
                return self._orbit_ids((shard.group, shard.rank), indices)
            return shard.column(column)

        made = remembered(whole, self.refusals, most=16)

        def reader(column: str) -> Function:
            def read(numbers: Any, places: Any) -> Any:
                owners, rows = numbers.to_numpy(), places.to_numpy()
                ends = pairwise([0, *np.flatnonzero(np.diff(owners)) + 1, len(rows)])
                return pa.chunked_array([made(column, owners[a]).take(rows[a:b]) for a, b in ends])

            return read

        types = {column.name: column.sql_type for column in stored_tables()["phases"]}
        sql = {column: column for column in schemas_of(self.version)["phases"].names}
        for column in sql.keys() - {"group_name", "rank"}:
            self.session.create_function(
                f"{name}_{column}",
                reader(column),
                ["INTEGER", "BIGINT"],
                types[column],
                type=PythonUDFType.ARROW,
                null_handling=FunctionNullHandling.SPECIAL,
            )
            sql[column] = f"{name}_{column}(shard, place) AS {column}"
        listed = ", ".join(
            str((n, group_name(s.group), s.rank, len(s.indices))) for n, s in enumerate(shards)
        )
        self.session.execute(
            f"""CREATE TEMP VIEW {name} AS SELECT {", ".join(sql.values())} FROM (
                SELECT *, unnest(range(size)) AS place
                FROM (VALUES {listed}) shards(shard, group_name, rank, size))"""
        )

    def _create_phase_of(self) -> None:
        import numpy as np

        row = remembered(lambda typed: _row(*read_theta_id(typed)), self.refusals)

        def orbit(typed: str) -> list[str]:
            own = row(typed)
            if prod(orders := label_orders(*own["pair"])) > MAX_SURVEYED_PHASES:
                return []
            index = np.ravel_multi_index(([0], *([n] for n in own["label"])), (1, *orders))
            return list(self._orbit_ids(own["pair"], index).to_pylist())

        types = {column.name: column.sql_type for column in stored_tables()["phases"]}
        kind = f"STRUCT({', '.join(map(' '.join, types.items()))})"
        self.session.create_function(
            "_row", lambda t: {n: row(t).get(n) for n in types}, ["VARCHAR"], kind
        )
        self.session.create_function("_orbit", orbit, ["VARCHAR"], "VARCHAR[]")
        # Field by field, so that DuckDB asks for the orbit only if the query reads it.
        sql = {name: f"_row(id).{name}" for name in types} | {"orbit_id": "_orbit(id)[1]"}
        fields = ", ".join(f"{name} := {value}" for name, value in sql.items())
        self.session.execute(f"CREATE TEMP MACRO phase_of(id) AS struct_pack({fields})")


def _representatives(group: Orders, rank: int) -> Any:
    from sptdb.theory.multipoles.orbits import representatives

    return representatives(group, rank)


def _row(group: Orders, rank: int, label: tuple[int, ...]) -> dict[str, Any]:
    theta, own = theta_of(group, rank, label), theta_id(group, rank, label)
    if max(degeneracy := theta.edge_degeneracy, *group) > MAX_STORED_INTEGER:
        raise BadInput(f"{quoted(own)} does not fit the columns' 64 bits: use `sptdb phase`")
    below = properties.restriction(group, rank, label) if rank else ()
    return {
        "pair": (group, rank),
        "phase_id": own,
        "group_name": group_name(group),
        "rank": rank,
        "label": list(label),
        "phase_order": theta.order,
        "edge_degeneracy": degeneracy,
        "restricted_id": theta_id(group, rank - 1, below) if rank else None,
        "extends": properties.extends(group, rank, label),
        "mirror_id": theta_id(group, rank, properties.mirror_image(group, rank, label)),
    }


def _pair(given: list[Any]) -> tuple[Orders, int]:
    if len(given) != 2 or None in given:
        raise BadInput(f"{NAME} takes a group and a rank, neither NULL: {NAME}('Z7xZ7', 2)")
    group, rank = invariant_factors(read_group(given[0])), checked_rank(given[1])
    if prod(label_orders(group, rank)) > MAX_SURVEYED_PHASES:
        raise BadInput(
            f"{quoted(group_name(group))} at rank {rank} is past the limit of "
            f"{MAX_SURVEYED_PHASES:,} phases for {NAME}: choose a lower rank or a smaller group"
        )
    return group, rank
