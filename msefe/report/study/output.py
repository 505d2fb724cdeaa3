"""A study's files: the CSV tables, the charts and the page."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from msefe.folder import replacing
from msefe.report.render.csv import write_csv
from msefe.report.study.document import MOST_ROWS_SHOWN, document
from msefe.study.cases import Answer, Case
from msefe.study.findings import CsvLayout, Findings, Row

MANIFEST = ".msefe-study-files"
PAGE = "study.html"


def clear_output(folder: Path) -> None:
    """Remove the last run's files, so that a run that is cut short leaves none that look like its own."""
    with replacing(folder, MANIFEST):
        pass


def write_partial(folder: Path, runs: Callable[[], Iterator[tuple[int, Case, Answer]]]) -> None:
    """Write the rows of a study that was stopped, under a name of their own."""
    layout = CsvLayout()
    for _, case, answer in runs():
        layout.see(case, answer)
    with replacing(folder, MANIFEST) as staging:
        _write_rows(staging / "partial.csv", layout.columns, (layout.row(*run) for run in runs()))


def write_output(folder: Path, found: Findings, rows: Callable[[], Iterator[Row]]) -> Path:
    """Write every file, and return the page's path. `rows` reads the cases anew, since they may not fit in memory."""
    from msefe.report.render.files import write_document

    with replacing(folder, MANIFEST) as staging:
        _write_rows(staging / "results.csv", found.layout.columns, rows())
        tables = {"solved": found.solved, "sensitivity": found.sensitivity, "reliability": found.reliability}
        for name, table in tables.items():
            if table:
                _write_rows(staging / f"{name}.csv", list(dict.fromkeys(key for row in table for key in row)), table)
        first_cases = list(islice(rows(), MOST_ROWS_SHOWN))
        write_document(document(found, first_cases), staging / PAGE, staging / "figures")
    return folder / PAGE


def _write_rows(file: Path, columns: Sequence[str], rows: Iterable[Row]) -> None:
    write_csv(file, columns, ([_cell(row.get(column)) for column in columns] for row in rows))


def _cell(value: Any) -> Any:
    """Return a list, a table or a Boolean as JSON, and any other value as it is."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict | bool) else value
