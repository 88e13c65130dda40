"""Timing a command, and the memory of its whole process tree."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

import psutil

SPTDB = str(Path(sys.executable).with_name("sptdb"))


class Cost(NamedTuple):
    """Of a command with all its processes. The memory is the peak of their resident sum."""

    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.1f} s of CPU, {self.megabytes:.0f} MB"


def time_and_memory(*command: str) -> tuple[float, float]:
    seconds, _, megabytes = cost(*command)
    return seconds, megabytes


def cost(*command: str) -> Cost:
    found, status, _ = watched(command)
    if status:
        raise SystemExit(f"{' '.join(command)} exited with {status}")
    return found


def watched(
    command: Sequence[str], stop: Callable[[Cost, str], bool] | None = None
) -> tuple[Cost, int | None, str]:
    """The cost, the exit status and stderr. The status is None if `stop` said so of those two."""
    with tempfile.TemporaryFile() as errors:
        before, start = os.times(), time.perf_counter()
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        peak, running, tree, samples = 0, 0.0, [process], count()

        def so_far() -> tuple[Cost, str]:
            ended = sum(os.times()[2:4]) - sum(before[2:4])
            said = os.pread(errors.fileno(), 1 << 20, 0).decode(errors="replace")
            return Cost(time.perf_counter() - start, ended + running, peak / 1e6), said

        while (status := process.poll()) is None and not (stop and stop(*so_far())):
            with suppress(psutil.Error):
                if next(samples) % 5 == 0:  # finding the children takes time from the command
                    tree = [process, *process.children(recursive=True)]
                    running = sum(sum(member.cpu_times()[:4]) for member in tree)
                peak = max(peak, sum(member.memory_info().rss for member in tree))
            time.sleep(0.05)
        if status is not None:
            running = 0.0
        found, said = so_far()
        if status is None:
            for member in tree:
                with suppress(psutil.Error):
                    member.kill()
            process.wait()
        return found, status, said


def median_seconds(*command: str, runs: int = 9) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times)
