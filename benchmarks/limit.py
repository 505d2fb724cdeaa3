"""CPU time of the limit analysis, its share in factorisation, and its growth from 5,000 to 50,000 elements.

Ten times the elements should take at most 25 times the time and 12 times the memory. Each row is a process of its
own, on one thread, with meshing and Davis B included. Memory is the peak, less that of the loaded program.
"""

import argparse
import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

MODELS = ("cases/griffiths-lane-1", "cases/acads-3-weak-layer", "geogrid-wall", "steel-strip-wall", "tiered-wall")


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(name: str, elements: int | None) -> tuple[str, float, float]:
    """Return a row of the table, with its seconds and megabytes."""
    from msefe import run
    from msefe.verify.rows import shipped
    from msefe_solvers.sparse.cholesky import Cholesky

    model, factorise, factorising = shipped(name), Cholesky.factorise, [0.0]
    run(shipped(MODELS[0]).changed({"fe.elements": 50}), only="limit")

    def timed(*arguments: object) -> bool:
        started = time.process_time()
        done = factorise(*arguments)
        factorising[0] += time.process_time() - started
        return done

    Cholesky.factorise = timed
    loaded, started = peak_megabytes(), time.process_time()
    result = run(model.changed({"fe.elements": elements}) if elements else model, only="limit").limit
    seconds, megabytes = time.process_time() - started, peak_megabytes() - loaded
    row = (
        f"| {name.removeprefix('cases/')} | {result.elements:,} | {result.fs:.4f} | {result.error:.4f} "
        f"| {result.factorisations} | {seconds:.2f} s | {factorising[0] / seconds:.0%} | {megabytes:.0f} MB |"
    )
    return row, seconds, megabytes


def apart(name: str, elements: int | None = None) -> tuple[float, float]:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        row, seconds, megabytes = process.submit(measure, name, elements).result()
    print(row, flush=True)
    return seconds, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("defaults", "scaling"))
    only = parser.parse_args().only
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    print("| Model | Elements | fs | error | Factorisations | Time | In factorisation | Memory |\n" + "|---" * 8 + "|")
    for name in MODELS if only != "scaling" else ():
        apart(name)
    if only != "defaults":
        (time_1, memory_1), (time_10, memory_10) = apart(MODELS[0], 5_000), apart(MODELS[0], 50_000)
        print(
            f"\nTen times the elements: {time_10 / time_1:.1f} times the time, {memory_10 / memory_1:.1f} the memory."
        )


if __name__ == "__main__":
    main()
