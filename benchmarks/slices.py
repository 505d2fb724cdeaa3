"""The slice search: its CPU time on one thread and, with --dense, how close it is to one twenty times denser.

python benchmarks/slices.py [--dense]
"""

import os
import sys
import time

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"

from msefe.analysis.job import Job  # noqa: E402
from msefe.analysis.outcome import no_progress  # noqa: E402
from msefe.analysis.slices.analyse import analyse, load_kernels  # noqa: E402
from msefe.analysis.slices.warnings import TITLES  # noqa: E402
from msefe.model.schema import Model  # noqa: E402
from msefe.verify.rows import shipped  # noqa: E402
from msefe.verify.slices import factors, slope  # noqa: E402

DENSE_CASES = (
    "fredlund-krahn-dry",
    "fredlund-krahn-ru",
    "acads-1a",
    "acads-1c",
    "acads-3-weak-layer",
    "duncan-wright-geogrid-slope",
    "tandjiria-2002-sand-fill",
    "leshchinsky-han-baseline",
    "fhwa-e1",
)


def report_time(name: str, model: Model) -> None:
    """Print the least CPU time of three runs, with each method's factor."""
    seconds = []
    for _ in range(3):
        started = time.process_time()
        methods = analyse(Job(model), no_progress).results["slices"]
        seconds.append(time.process_time() - started)
    found = ", ".join(f"{method} {result.fs:.4f}" for method, result in methods.items())
    surfaces = sum(result.flagged.surfaces for result in methods.values())
    print(f"{name:44} {min(seconds):6.3f} s {surfaces:7} surfaces  {found}")


def report_density(case: str) -> None:
    """Print by how much each method's factor lies above that of the denser search. The target is 0.3 %."""
    default, dense = (factors(shipped(f"cases/{case}"), *TITLES, density=density) for density in (1, 20))
    print(f"{case:30}", *(f"{name} {100 * (default[name].fs / dense[name].fs - 1):+.2f} %" for name in TITLES))


def main() -> None:
    load_kernels()
    griffiths = slope(20, 10, 10, unit_weight=20, phi=20, c=10)
    for method, search in (("bishop", "circular"), ("spencer", "circular"), ("spencer", "non_circular")):
        report_time(
            f"2H:1V slope, {method}, {search}", griffiths.changed({"slices": {"methods": [method], "search": search}})
        )
    report_time("geogrid wall, bishop", shipped("geogrid-wall").changed({"slices.methods": ["bishop"]}))
    for wall in ("geogrid-wall", "steel-strip-wall", "tiered-wall"):
        report_time(f"{wall}, default methods and maps", shipped(wall))
    for case in DENSE_CASES if "--dense" in sys.argv else ():
        report_density(case)


if __name__ == "__main__":
    main()
