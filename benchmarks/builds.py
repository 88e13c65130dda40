"""The build at its default size and at about ten times that, and the commands' start-up."""

import json
import os
import shutil
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

import psutil
from measure import SPTDB, Cost, cost, median_seconds

ROUNDS = 3


def _build(folder: str, *flags: str, command: str = SPTDB) -> tuple[Cost, dict[str, int]]:
    spent = cost(command, "build", "--out", folder, "--jobs", "2", *flags)
    counts = json.loads(Path(folder, "manifest.json").read_text())["row_counts"]
    name = " ".join(flags) or ("default" if command == SPTDB else f"default, by {command}")
    print(f"build {name}: {spent}, {sum(counts.values()):,} rows")
    return spent, counts


def _floor(built: str) -> Cost:
    """The time to write a database's tables to Parquet and load them, once they are in memory."""
    import pyarrow.parquet as pq

    from sptdb.database.building.loading import write_catalog
    from sptdb.database.building.parquet import write_tables
    from sptdb.database.manifest import MANIFEST, read_manifest
    from sptdb.database.tables import schemas_of
    from sptdb.files import parquet_name

    manifest = read_manifest(Path(built, MANIFEST))
    schemas = schemas_of(manifest.format_version)
    tables = [{name: pq.read_table(Path(built, parquet_name(name)))} for name in schemas]
    with tempfile.TemporaryDirectory() as folder:
        start, cpu_start = time.perf_counter(), time.process_time()
        write_tables(Path(folder), schemas, tables)
        write_catalog(Path(folder), manifest.parameters)
        seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
    print(f"floor, Parquet and DuckDB alone: {seconds:.1f} s, {cpu_seconds:.1f} s of CPU")
    return Cost(seconds, cpu_seconds, 0)


def _compare(what: str, ours: list[Cost], theirs: list[Cost], name: str) -> None:
    (own, own_cpu, _), (other, other_cpu, _) = (
        map(median, zip(*costs, strict=True)) for costs in (ours, theirs)
    )
    print(
        f"median {what}: {own:.1f} s, {own / other:.2f}x {name} ({other:.1f} s); "
        f"in CPU time {own_cpu:.1f} s, {own_cpu / other_cpu:.2f}x ({other_cpu:.1f} s)"
    )


def _require_same_values(ours: str, theirs: str) -> None:
    """Of every table and column that the other build has."""
    import pyarrow.parquet as pq

    paths = sorted(Path(theirs).glob("*.parquet"))
    for path in paths:
        for column in pq.read_schema(path).names:
            own, other = (pq.read_table(p, columns=[column]) for p in (Path(ours, path.name), path))
            if not own.equals(other):
                raise SystemExit(f"the two builds differ in {path.stem}.{column}")
    print(f"the other build's {len(paths)} tables have the same values as ours")


def build() -> None:
    """OTHER_SPTDB may name another installation's command, which then runs in turn with ours."""
    other = os.environ.get("OTHER_SPTDB")
    builds: dict[str, list[Cost]] = defaultdict(list)
    checks: dict[str, list[Cost]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as others:
        folders = {SPTDB: folder} | ({other: others} if other else {})
        for _ in range(ROUNDS):
            print(f"load: {psutil.getloadavg()[0]:.1f}")
            for command, own in folders.items():
                shutil.rmtree(own)  # or the build would first check the earlier one
                builds[command].append(_build(own, command=command)[0])
            builds["its floor"].append(_floor(folder))
            for command, own in folders.items():
                checks[command].append(spent := cost(command, "verify", "--db", own, "--jobs", "2"))
                print(f"verify by {command}: {spent}")
        for what, costs in (("build", builds), ("verify", checks)):
            for name in sorted(costs.keys() - {SPTDB}):
                _compare(what, costs[SPTDB], costs[name], name)
        if other:
            _require_same_values(folder, others)
        classify = median_seconds(SPTDB, "classify", "Z2xZ4", "--rank", "3")
        print(f"classify Z2xZ4 --rank 3: {classify:.2f} s")
        sql = "FROM phases WHERE group_name = canonical_group('Z2 x Z4') AND rank = 2"
        print(f"query {sql}: {median_seconds(SPTDB, 'query', sql, '--db', folder):.2f} s")


def scale() -> None:
    with tempfile.TemporaryDirectory() as folder:
        base, base_counts = _build(folder)
        for flag, value, table in (
            ("--max-order", "10240", "classifications"),
            ("--max-phases", "1048576", "phases"),
        ):
            spent, counts = _build(folder, flag, value, "--force")
            per_row = (spent.cpu_seconds / counts[table]) / (base.cpu_seconds / base_counts[table])
            print(
                f"  {counts[table]:,} {table}: {per_row:.2f}x the default's CPU time per row, "
                f"{spent.megabytes / base.megabytes:.2f}x its memory"
            )


def page() -> None:
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium")):
        print("chromium is not installed")
        return
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        _build(folder)
        path = Path(folder, "index.html")
        tab = playwright.chromium.launch(executable_path=chromium).new_page(offline=True)
        start = time.perf_counter()
        tab.goto(path.as_uri())
        tab.wait_for_selector("#groups")
        seconds = time.perf_counter() - start
        print(f"page: {path.stat().st_size / 1e6:.1f} MB, opens in {seconds:.2f} s")
