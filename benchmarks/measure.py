"""Timing a command, and the memory of its whole process tree."""

import os
import statistics
import subprocess
import sys
import time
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
    before = os.times()
    start = time.perf_counter()
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    peak, tree, samples = 0, [process], count()
    while process.poll() is None:
        with suppress(psutil.Error):
            if next(samples) % 5 == 0:  # finding the children takes time from the command
                tree = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in tree))
        time.sleep(0.05)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} exited with {process.returncode}")
    seconds, after = time.perf_counter() - start, os.times()
    user = after.children_user - before.children_user
    return Cost(seconds, user + after.children_system - before.children_system, peak / 1e6)


def median_seconds(*command: str, runs: int = 9) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times)
