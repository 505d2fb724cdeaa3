"""Speed and memory of studies, each through the whole command. Run it on a quiet machine with two cores or more.

python benchmarks/study.py [--small] [--only hand,workers,walls,cluster]
"""

import argparse
import csv
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import psutil
import tomli_w

from msefe.analysis.limit.analyse import load_kernels
from msefe.study.execution.executors import usable_cores

CLUSTER_WALLS, CLUSTER_CORES = 100_000, (64, 256, 1024)


class Run(NamedTuple):
    seconds: float
    parent_mb: float  # peaks of resident memory
    worker_mb: float
    rows: list[dict[str, str]]


def run(analysis: str, lengths: int, angles: int, *options: str) -> Run:
    """Sweep the geogrid wall's length and friction angle."""
    vary = {
        "wall.levels.0.length": {"start": 4.2, "end": 6.0, "count": lengths},
        "soils.select.phi": {"start": 30, "end": 39, "count": angles} if angles > 1 else [34],
    }
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        model = f"{files('msefe.models')}/geogrid-wall.toml"
        study.write_text(tomli_w.dumps({"model": model, "analyses": [analysis], "vary": vary}), "utf-8")
        command = [sys.executable, "-m", "msefe", "study", str(study), "--out", folder, *options]
        started, parent, worker = time.perf_counter(), 0, 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                parent = max(parent, process.memory_info().rss)
                worker = max([worker, *(child.memory_info().rss for child in process.children())])
            time.sleep(0.2)
        seconds = time.perf_counter() - started
        with open(Path(folder, "results.csv"), newline="", encoding="utf-8-sig") as file:
            return Run(seconds, parent / 1e6, worker / 1e6, list(csv.DictReader(file)))


def hand(small: bool) -> None:
    """Targets: 10,000 cases in under a minute, and no more memory than for 1,000."""
    for angles in (2, 10) if small else (10, 100):
        done = run("design", 100, angles)
        memory = f"{done.parent_mb:.0f} MB in the command and {done.worker_mb:.0f} MB in a worker"
        print(f"{len(done.rows):,} cases of hand checks: {done.seconds:.1f} s, {memory}")


def workers(small: bool) -> None:
    """Target: two workers 1.7 times as fast as one, with the start and the charts counted."""
    load_kernels()  # compiles them, if that has not been done
    one, two = (run("limit", *((2, 1) if small else (8, 4)), "--jobs", jobs) for jobs in "12")
    same = [row["limit.fs"] for row in one.rows] == [row["limit.fs"] for row in two.rows]
    times = f"{one.seconds:.1f} s on one worker and {two.seconds:.1f} s on two: {one.seconds / two.seconds:.2f} times"
    print(f"{len(one.rows)} walls by limit: {times} as fast, with {'the same' if same else 'DIFFERENT'} factors")


def walls(small: bool) -> None:
    """The time for each of 100 walls by the limit analysis, and from it an estimate for a cluster."""
    done = run("limit", *((2, 1) if small else (10, 10)))
    each = [float(row["seconds"]) for row in done.rows]
    converged, mean = sum(row["status"] == "converged" for row in done.rows), statistics.mean(each)
    print(f"{len(each)} walls by limit on {usable_cores()} workers: {done.seconds:.0f} s, {converged} converged")
    print(f"  each: mean {mean:.2f} s, median {statistics.median(each):.2f} s, {min(each):.2f} to {max(each):.2f} s")
    print(f"  all, in s: {' '.join(f'{seconds:.1f}' for seconds in each)}")
    print(f"  a worker's memory: {done.worker_mb:.0f} MB")
    hours = CLUSTER_WALLS * mean / 3600
    spread = ", ".join(f"{60 * hours / cores:.0f} min on {cores}" for cores in CLUSTER_CORES)
    print(f"  an estimate, not measured, for {CLUSTER_WALLS:,} walls: {hours:.0f} core-hours; {spread} such cores")


def cluster(small: bool) -> None:
    """How many cases a second pass through one scheduler, which bounds how many cores a study can keep busy."""
    from distributed import LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as local:
        done = run("design", 100, 2 if small else 10, "--scheduler", local.scheduler_address)
    rate = len(done.rows) / done.seconds
    print(f"{len(done.rows):,} cases of hand checks on two dask workers: {done.seconds:.1f} s, {rate:.0f} a second")


def main() -> None:
    parts = {part.__name__: part for part in (hand, workers, walls, cluster)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="a quick look, too short to meet the targets")
    parser.add_argument("--only", default=",".join(parts), help="some of: %(default)s")
    options = parser.parse_args()
    for name in options.only.split(","):
        parts[name](options.small)


if __name__ == "__main__":
    main()
