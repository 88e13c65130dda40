"""Questions about phases, asked of the default catalog from the shell."""

import subprocess
import tempfile

from measure import SPTDB, median_seconds

PAIR = "group_name = 'Z2xZ4' AND rank = 2"
QUERIES = {
    "start-up alone": "SELECT 1",
    "phase_theta of each Z5 dipole phase": """SELECT p.phase_id, t.*
        FROM phases p, phase_theta(p.phase_id) t WHERE group_name = 'Z5' AND rank = 1""",
    "phase_thetas of Z2xZ4 at rank 2": f"FROM phase_thetas WHERE {PAIR}",
    "stacking all pairs of those phases": f"""SELECT stack(p.phase_id, q.phase_id)
        FROM phases p JOIN phases q USING (group_name, rank) WHERE {PAIR}""",
    "the mirror-symmetric ones": f"FROM phases WHERE {PAIR} AND mirror_id = phase_id",
    "phases_of('Z4xZ4', 4)": "FROM phases_of('Z4xZ4', 4)",
}


def sql() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([SPTDB, "build", "--out", folder], check=True, capture_output=True)
        for name, query in QUERIES.items():
            command = (SPTDB, "query", query, "--db", folder, "--format", "csv")
            rows = subprocess.check_output(command).count(b"\n") - 1
            print(f"{name}: {rows:,} rows, {median_seconds(*command):.2f} s")
