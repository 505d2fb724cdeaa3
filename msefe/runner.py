"""One model through its analyses."""

import logging
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from importlib import import_module

from msefe.analysis.job import Job
from msefe.analysis.outcome import Outcome, Progress, no_progress
from msefe.errors import InputError, SetupError, refuse
from msefe.model.checks.cautions import cautions
from msefe.model.reading.messages import unknown_name
from msefe.model.schema import FORMAT, Model
from msefe.records import export
from msefe.results import RunResults
from msefe.version import VERSION

# In the order in which they run. Each is a module of msefe.analysis, imported only if it is asked for, with:
#   analyse(job, progress) -> Outcome
#   load_kernels(), if it has compiled ones, so that their loading stays out of the timings
ANALYSES = ("design", "slices", "construction", "limit", "phi_c")

Watcher = Callable[[str, float, str], None]


def run_analyses(
    model: Model, only: Iterable[str] | str | None, progress: Watcher | None, compare: bool = True
) -> RunResults:
    """Do as `run` does. The comparison tries out the causes of differences, which a study has no use for."""
    job, timings = Job(model), {}
    try:
        names = chosen_analyses(model, only)
        needs_section = names != ["design"]
        warnings = [*cautions(model), *(job.section.warnings if needs_section else ())]
        assumptions = list(job.section.assumptions if needs_section else ())
        if model.seismic:
            import_module("msefe.analysis.seismic.analyse").prepare(job)
            names.append("seismic")
        if compare and {"slices", "limit", "phi_c"} & set(names):
            names.append("comparison")
        for name in names:
            job.outcomes[name], timings[name] = _timed(name, job, partial(progress, name) if progress else no_progress)
    except InputError as error:
        raise error.in_file(model.file) from None
    outcomes = job.outcomes.values()
    data = {
        "format": FORMAT,
        "version": VERSION,
        "title": model.title,
        "units": model.units,
        "warnings": list(dict.fromkeys(warnings + [text for outcome in outcomes for text in outcome.warnings])),
        "assumptions": list(dict.fromkeys(assumptions + [text for o in outcomes for text in o.assumptions])),
        "unfinished": [name for name, outcome in job.outcomes.items() if not outcome.finished],
        "timings": timings,
        **{key: export(record, model.units) for outcome in outcomes for key, record in outcome.results.items()},
        "model": model.to_dict(),
    }
    return RunResults(data, model, tuple(frame for outcome in outcomes for frame in outcome.frames))


def _timed(name: str, job: Job, progress: Progress) -> tuple[Outcome, float]:
    """Return one analysis's outcome and its seconds."""
    progress(0.0, "loading")
    module = import_module(f"msefe.analysis.{name}.analyse")
    getattr(module, "load_kernels", lambda: None)()
    with _one_thread():
        started = time.perf_counter()
        outcome = _guarded(name, partial(module.analyse, job, progress))
        seconds = time.perf_counter() - started
    progress(1.0, "done")
    return outcome, seconds


def _one_thread() -> AbstractContextManager[object]:
    """Keep BLAS on one thread. Our dense blocks are small, so more only wait, and stall two runs at once."""
    if "msefe_solvers.sparse.pattern" not in sys.modules:
        return nullcontext()
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1)


def _guarded(name: str, analyse: Callable[[], Outcome]) -> Outcome:
    """A fault of ours in one analysis does not cost the user the others."""
    try:
        return analyse()
    except (InputError, SetupError):
        raise
    except Exception as error:
        logging.getLogger("msefe").info("The %s analysis stopped", name, exc_info=True)
        warning = (
            f"The {name} analysis stopped on a fault in msefe ({type(error).__name__}: {error}), and has no result."
        )
        return Outcome({}, (warning,), finished=False)


def chosen_analyses(model: Model, only: Iterable[str] | str | None) -> list[str]:
    """Return the analyses to run, in their order."""
    if only is None:
        return [name for name in ANALYSES if name != "design" or model.wall]
    asked = [name.strip().lower().replace("-", "_") for name in (only.split(",") if isinstance(only, str) else only)]
    for name in asked or [""]:
        if name not in ANALYSES:
            raise refuse("only", unknown_name("analysis", name, ANALYSES))
    if "design" in asked and not model.wall:
        raise refuse("only", "the hand checks need a [wall], and this is a free-form section")
    return [name for name in ANALYSES if name in asked]
