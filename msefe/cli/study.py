"""`msefe study`: many cases of one model."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from msefe.cli.status import UNFINISHED

if TYPE_CHECKING:
    from msefe.api.studies import StudyResults
    from msefe.study.definition import Study
    from msefe.study.execution.engine import Standing

INTERRUPTED = 130
MOST_ROWS_PRINTED = 60
LOG_EVERY = 30.0  # s, between lines of progress where there is no terminal


def command(
    study: Annotated[Path, typer.Argument(help="The study file.", metavar="STUDY", readable=False)],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", readable=False, help="Folder for the files. Default: STUDY-results.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Cases to run at once. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the dask cluster at this address, as tcp://HOST:8786.")
    ] = None,
    case: Annotated[
        int | None, typer.Option(metavar="N", help="Run this case alone, and write its full report in DIR/case-N.")
    ] = None,
) -> None:
    """Run a sweep, solve for a value, or find sensitivity and reliability. A stopped study goes on where it was."""
    from rich.console import Console

    from msefe.api.studies import conduct, folder_of
    from msefe.errors import refuse
    from msefe.study.definition import load_study

    if case is not None and (jobs is not None or scheduler is not None):
        raise refuse("--case", "runs one case here, so it takes no --jobs or --scheduler")
    with Console(stderr=True).status("checking every case") if sys.stderr.isatty() else nullcontext():
        loaded = load_study(study)
    folder = folder_of(loaded, out)
    if case is not None:
        _run_alone(loaded, folder, case)
        return
    try:
        with _progress() as progress:
            results = conduct(loaded, folder, jobs, scheduler, progress, lambda text: print(text, file=sys.stderr))
    except KeyboardInterrupt:
        print(f"Stopped. Finished cases are saved in {folder}; the same command does the rest.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    _print(loaded, results, folder)
    if not results.finished:
        raise typer.Exit(UNFINISHED)


def _run_alone(study: "Study", folder: Path, case: int) -> None:
    import tomli_w

    from msefe.api.runs import run
    from msefe.api.studies import model_of_case
    from msefe.cli.run import progress_bar
    from msefe.report.render.terminal import print_summary, say
    from msefe.report.run.context import Report

    model = model_of_case(study, folder, case)
    with progress_bar() as progress:
        results = run(model, study.analyses, progress)
    print_summary(Report.of(results))
    report = results.save(folder / f"case-{case}")
    (report.parent / "model.toml").write_text(tomli_w.dumps(model.to_dict()), "utf-8")
    say(f"\nModel: {report.parent / 'model.toml'}\nReport: {report}")
    if results["unfinished"]:
        raise typer.Exit(UNFINISHED)


def _print(study: "Study", results: "StudyResults", folder: Path) -> None:
    from msefe.report.render.terminal import say
    from msefe.report.study.tables import summary_tables

    say(study.title)
    say(f"{results.cases:,} case{'s' * (results.cases > 1)}: {results.ran:,} run now, {results.failed:,} failed")
    for table in summary_tables(study, results.solved, results.reliability, MOST_ROWS_PRINTED):
        lines = [table.heading, *table.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        say(f"\n{table.title}")
        for line in lines:
            say("  ".join(map(str.ljust, line, widths)).rstrip())
        say(f"and {table.more:,} more rows in {table.file}\n" if table.more else "")
    for warning in results.warnings:
        say(f"Warning: {warning}")
    say(f"Results: {folder / 'results.csv'}\nReport: {folder / results.report.name}")


def _words(now: "Standing") -> str:
    parts = [f"{now.done:,} of {now.total:,} cases"]
    if now.failed:
        parts.append(f"{now.failed:,} failed")
    if now.workers == 0:
        parts.append("waiting for a worker to join")
    elif (left := now.seconds_left) is not None:
        parts.append(f"{timedelta(seconds=round(left))} left")
    return ", ".join(parts)


@contextmanager
def _progress() -> Iterator[Callable[["Standing"], None]]:
    """Yield a callback that draws a bar on standard error, or writes a line now and then if that is no terminal."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    terminal = sys.stderr.isatty()
    columns = BarColumn(24), TimeElapsedColumn(), TextColumn("{task.description}")
    bar = Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4)
    task, due = bar.add_task("starting", total=None), time.monotonic() + (0 if terminal else LOG_EVERY / 6)

    def show(now: "Standing") -> None:
        nonlocal due
        if time.monotonic() >= due or (terminal and now.done == now.total):
            due = time.monotonic() + (0.1 if terminal else LOG_EVERY)
            bar.update(task, completed=now.done, total=now.total, description=_words(now))
            if not terminal:
                print(_words(now), file=sys.stderr, flush=True)

    with bar if terminal else nullcontext():
        yield show
