"""A study from start to finish."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from msefe.errors import refuse
from msefe.model.schema import Model
from msefe.report.study.output import clear_output, write_output, write_partial
from msefe.study.cases import Answer, Case
from msefe.study.definition import Study, load_study
from msefe.study.execution.engine import Engine, StudyProgress
from msefe.study.execution.executors import ClusterExecutor, LocalExecutor
from msefe.study.execution.store import Store, opened
from msefe.study.findings import CsvLayout, Findings, Row
from msefe.study.plan import numbered

MOST_JOBS = 100_000


@dataclass(frozen=True)
class StudyResults:
    """What a study found. `solved`, `sensitivity` and `reliability` hold the rows of the CSV files of those names."""

    folder: Path
    report: Path
    cases: int
    ran: int  # in this run; the others were saved already
    failed: int
    finished: bool  # every case and every search came to an answer
    warnings: tuple[str, ...]
    solved: list[Row] = field(repr=False)
    sensitivity: list[Row] = field(repr=False)
    reliability: list[Row] = field(repr=False)
    _study: Study = field(repr=False)
    _layout: CsvLayout = field(repr=False)

    def rows(self) -> list[Row]:
        """Return the rows of results.csv, read from the folder, with numbers as numbers and None for an empty cell."""
        with opened(self.folder, self._study) as store:
            rows = [self._layout.row(*run) for run in _answered(self._study, store)]
        if len(rows) < self.cases:
            raise refuse(str(self.folder), "no longer holds every case of this study; run it again")
        return rows

    def model(self, case: int) -> Model:
        """Return the model of a case, by its number, for `msefe.run`."""
        return model_of_case(self._study, self.folder, case)


def run_study(
    study: Study | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> StudyResults:
    """Run the cases that the folder `out` does not hold yet, and write the results there.

    `out` defaults to NAME-results, after the study's file. `jobs` cases run at once: by default one for each core, or
    for each thread of the dask cluster at the address `scheduler`. `progress` is called with the cases done and their
    total. Raises `InputError` or `SetupError`.
    """
    study = study if isinstance(study, Study) else load_study(study)
    return run_and_write(
        study, folder_of(study, out), jobs, scheduler, lambda now: progress and progress(now.done, now.total)
    )


def folder_of(study: Study, out: str | os.PathLike[str] | None) -> Path:
    """Return the folder for a study's files: `out`, or else NAME-results."""
    return Path(f"{Path(study.file or 'study').stem}-results" if out is None else out)


def run_and_write(
    study: Study,
    folder: Path,
    jobs: int | None,
    scheduler: str | None,
    progress: Callable[[StudyProgress], object],
    notify: Callable[[str], object] = lambda text: None,
) -> StudyResults:
    """Do the work of `run_study`. `notify` is told at once if saved cases cannot be used."""
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, int) or not 1 <= jobs <= MOST_JOBS):
        raise refuse("jobs", f"must be a whole number from 1 to {MOST_JOBS:,}")
    executor = LocalExecutor(jobs) if scheduler is None else ClusterExecutor(scheduler, jobs)
    with closing(executor), opened(folder, study) as store:
        clear_output(folder)
        if changed := store.begin(study.tables.time_limit):
            notify(f"The {' and the '.join(changed)} changed since the last run, whose results are therefore not used.")
        engine = Engine(study, store, executor, progress)
        try:
            engine.run()
        except KeyboardInterrupt:
            executor.close()
            write_partial(folder, lambda: _answered(study, store))
            raise
        executor.close()
        found = Findings(study, store)
        report = write_output(folder, found, lambda: (found.layout.row(*run) for run in _answered(study, store)))
    return StudyResults(
        folder=folder.absolute(),
        report=report.absolute(),
        cases=found.cases,
        ran=engine.progress.ran,
        failed=found.failed,
        finished=found.finished,
        warnings=tuple(found.warnings()),
        solved=found.solved,
        sensitivity=found.sensitivity,
        reliability=found.reliability,
        _study=study,
        _layout=found.layout,
    )


def _answered(study: Study, store: Store) -> Iterator[tuple[int, Case, Answer]]:
    """Yield each case that has an answer, with its number."""
    return ((number, case, answer) for number, case, answer in numbered(study, store) if answer)


def model_of_case(study: Study, folder: Path, wanted: int) -> Model:
    """Return the model of one case. A search's cases are known only from the answers that `folder` holds."""
    last = 0
    with opened(folder, study) as store:
        for last, case, _ in numbered(study, store):
            if last == wanted:
                return study.model_of(case)
    known = f"the cases are 1 to {last:,}" if last else f"{folder} holds no run of this study as it now stands"
    raise refuse("case", f"there is no case {wanted}; {known}")
