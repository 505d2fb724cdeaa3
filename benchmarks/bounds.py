"""CPU time and width of the strict bounds: at default settings, and against the number of elements.

The bounds should add about 5 s to a wall at most. The times are on one thread, without those of the limit analysis.
"""

import os
import time

MODELS = ("cases/griffiths-lane-1", "cases/acads-3-weak-layer", "geogrid-wall", "steel-strip-wall", "tiered-wall")
COUNTS = (500, 1000, 2000, 4000, 8000)


def row(name: str, elements: int | None = None) -> str:
    from msefe.analysis.bounds.analyse import bounds_outcome
    from msefe.analysis.job import Job
    from msefe.analysis.limit.collapse import static_collapse
    from msefe.analysis.outcome import no_progress
    from msefe.verify.rows import shipped

    job = Job(shipped(name).changed({"fe.elements": elements}))
    states = static_collapse(job)
    started = time.process_time()
    found = bounds_outcome(job, states, no_progress, None).results["bounds"]
    seconds = time.process_time() - started
    return (
        f"| `{name.removeprefix('cases/')}` | {found.elements:,} | {found.lower:.3f} | {found.upper:.3f} "
        f"| {100 * found.width:.1f} % | {states.deep[-1].fs:.3f} | {seconds:.1f} s |"
    )


def main() -> None:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    row("geogrid-wall", 300)  # loads the kernels
    print("| Model | Elements | Lower | Upper | Width | Limit analysis | CPU time |\n" + "|---" * 7 + "|")
    for name, elements in [*((name, None) for name in MODELS), *(("geogrid-wall", count) for count in COUNTS)]:
        print(row(name, elements), flush=True)


if __name__ == "__main__":
    main()
