"""The generating phases of the plane, each with its ID."""

from measure import SPTDB, cost

TARGET_SECONDS = 5  # for the first


def plane_generators() -> None:
    for group, rank in [("Z4xZ4", 2), ("Z2^4", 2), ("Z2", 5)]:
        command = f"classify {group} --rank {rank} --dimension 2 --json"
        found = cost(SPTDB, *command.split())
        print(f"{command}: {found}")
        if group == "Z4xZ4" and found.cpu_seconds > TARGET_SECONDS:
            raise SystemExit(f"that is over the target of {TARGET_SECONDS} s")
