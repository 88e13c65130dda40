"""Run the benchmarks named on the command line, or all of them. See docs/benchmarks.md."""

import os
import platform
import sys

from builds import build, page, scale
from edges import limits
from hap import hap_planes, hap_reversals
from peers import modulated, peers
from plane_generators import plane_generators
from plane_models import plane_models
from queries import sql
from sweeps import sweep

from chains import gauge, identify, model, whole_symmetry

BENCHMARKS = {
    b.__name__: b
    for b in (
        build,
        scale,
        sql,
        page,
        model,
        gauge,
        identify,
        whole_symmetry,
        sweep,
        peers,
        modulated,
        hap_reversals,
        hap_planes,
        plane_generators,
        plane_models,
        limits,
    )
}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
        raise SystemExit(f"no benchmark {min(unknown)}: choose from {', '.join(BENCHMARKS)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"\n== {name}")
        BENCHMARKS[name]()
