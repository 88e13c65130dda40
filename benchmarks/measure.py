"""Timing a command, and the memory of its whole process tree."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from math import inf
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


def watched(command: Sequence[str], most_seconds: float = inf) -> tuple[Cost, int | None, str]:
    """The cost, the exit status (None if it had to be stopped), and stderr up to then."""
    with tempfile.TemporaryFile() as errors:
        before, start = os.times(), time.perf_counter()
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        peak, tree, samples = 0, [process], count()
        while (status := process.poll()) is None and time.perf_counter() - start < most_seconds:
            with suppress(psutil.Error):
                if next(samples) % 5 == 0:  # finding the children takes time from the command
                    tree = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in tree))
            time.sleep(0.05)
        seconds, after = time.perf_counter() - start, os.times()
        cpu = sum(after[2:4]) - sum(before[2:4])  # of the children that have ended
        if status is None:
            for member in tree:
                with suppress(psutil.Error):
                    cpu += sum(member.cpu_times()[:2])
                    member.kill()
            process.wait()
        errors.seek(0)
        return Cost(seconds, cpu, peak / 1e6), status, errors.read().decode(errors="replace")


def median_seconds(*command: str, runs: int = 9) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times)
