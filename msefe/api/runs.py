"""Running one model from Python, and its results."""

import os
from collections.abc import Iterable
from pathlib import Path

from msefe.model.schema import Model
from msefe.results import RunResults, read_results
from msefe.runner import Watcher, run_analyses


class Results(RunResults):
    """The contents of results.json, in the model's units, by key or by attribute."""

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write results.json, the report, the workbook, the figures and the VTU files; return the report's path."""
        from msefe.report.run.output import write_output

        return write_output(self, Path(folder))

    def _repr_html_(self) -> str:
        from msefe.report.run.notebook import results_html

        return results_html(self)


def run(model: Model, only: Iterable[str] | str | None = None, progress: Watcher | None = None) -> Results:
    """Run every analysis that applies, or `only` those named, and return the results. Raises `InputError`.

    `progress` is called with an analysis's name, the share of it that is done, and what it is doing.
    """
    return _public(run_analyses(model, only, progress))


def load_results(path: str | os.PathLike[str]) -> Results:
    """Open saved results: results.json, or the folder that holds it."""
    return _public(read_results(path))


def _public(found: RunResults) -> Results:
    return Results(found._data, found._model, found._frames)
