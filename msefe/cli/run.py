"""`msefe run`: one model through its analyses."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from msefe.cli.status import CHECK_FAILED, UNFINISHED

if TYPE_CHECKING:
    from msefe.model.schema import Model

ModelFile = Annotated[Path, typer.Argument(help="The model file.", metavar="MODEL", readable=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change one value, as in soils.select.phi=36. May be repeated."),
]


def command(
    model: ModelFile,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="NAMES", help="Some of design, slices, construction, phi_c, limit, with commas between."),
    ] = None,
    settings: Settings = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", readable=False, help="Folder for the files. Default: MODEL-results.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the results as JSON, and write files only if --out is given.")
    ] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 1 if a check fails.")] = False,
) -> None:
    """Analyse a model, print the comparison, and write the report."""
    from msefe.api.runs import run
    from msefe.folder import check_writable
    from msefe.report.render.terminal import print_summary, say
    from msefe.report.run.context import Report
    from msefe.report.run.verdict import verdict

    loaded = changed_model(model, settings)
    folder = out or (None if as_json else Path(f"{model.stem}-results"))
    if folder:
        check_writable(folder)
    with progress_bar() as progress:
        results = run(loaded, ",".join(only) if only else None, progress)
    report = Report.of(results)
    if as_json:
        print(results.to_json(), flush=True)
    else:
        print_summary(report)
    if folder:
        page = results.save(folder)
        say(f"\nReport: {page}", error=as_json)
    if results["unfinished"]:
        raise typer.Exit(UNFINISHED)
    if strict and verdict(report).state == "fails":
        raise typer.Exit(CHECK_FAILED)


def changed_model(file: Path, settings: list[str] | None) -> "Model":
    """Return a file's model, with the values of --set."""
    from msefe.model.reading.files import load
    from msefe.model.reading.keys import parse_setting

    model = load(file)
    return model.changed(dict(map(parse_setting, settings))) if settings else model


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float, str], None] | None]:
    """Yield a callback that draws a bar for each analysis on standard error, or None if that is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskID, TextColumn, TimeElapsedColumn

    from msefe.report.text import printable

    columns = TextColumn("{task.description:<12}"), BarColumn(24), TimeElapsedColumn()
    doing = TextColumn("{task.fields[doing]}", markup=False, style="dim")
    tasks: dict[str, TaskID] = {}
    with Progress(*columns, doing, console=Console(stderr=True), transient=True, refresh_per_second=5) as bar:

        def show(analysis: str, share: float, what: str) -> None:
            if analysis not in tasks:
                tasks[analysis] = bar.add_task(analysis, total=1.0, doing="")
            bar.update(tasks[analysis], completed=share, doing=printable(what))

        yield show
