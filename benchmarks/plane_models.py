"""A model in the plane, with the measurement that checks it."""

import sys

from measure import cost

TARGET_SECONDS = 10  # at ranks 0 and 1
CHECK = """
import sys, sptdb
phase = sum(sptdb.classify(sys.argv[1], int(sys.argv[2]), dimension=2).generating_phases)
sys.exit(sptdb.identify(phase.model()).phase != phase)
"""


def plane_models() -> None:
    """For the stack of all generating phases, whose gate has the terms of them all."""
    small = [(group, rank) for rank in (0, 1) for group in ("Z2", "Z3", "Z4", "Z5", "Z2xZ2")]
    for group, rank in [*small, ("Z5", 2), ("Z4xZ4", 2), ("Z2", 3)]:
        found = cost(sys.executable, "-c", CHECK, group, str(rank))
        print(f"{group} at rank {rank}: {found}")
        if rank < 2 and found.cpu_seconds > TARGET_SECONDS:
            raise SystemExit(f"that is over the target of {TARGET_SECONDS} s")
