"""A study's files: the CSV tables, the charts and the page."""

import base64
import csv
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from msefe.folder import replacing
from msefe.report.study.tables import Grid, summary_tables, table_of_cases, written
from msefe.report.text import csv_safe, environment
from msefe.study.cases import Answer, Case
from msefe.study.findings import Findings, Layout, Row
from msefe.version import VERSION

MANIFEST = ".msefe-study-files"
PAGE = "study.html"
MOST_ROWS_SHOWN = 300


def clear_output(folder: Path) -> None:
    """Remove the last run's files, so that a run that is cut short leaves none that look like its own."""
    with replacing(folder, MANIFEST):
        pass


def write_partial(folder: Path, runs: Callable[[], Iterator[tuple[int, Case, Answer]]]) -> None:
    """Write the rows of a study that was stopped, under a name of their own."""
    layout = Layout()
    for _, case, answer in runs():
        layout.see(case, answer)
    with replacing(folder, MANIFEST) as staging:
        _write_csv(staging / "partial.csv", layout.columns, (layout.row(*run) for run in runs()))


def write_output(folder: Path, found: Findings, rows: Callable[[], Iterator[Row]]) -> Path:
    """Write every file, and return the page's path."""
    from msefe.report.study.charts import charts

    with replacing(folder, MANIFEST) as staging:
        _write_csv(staging / "results.csv", found.layout.columns, rows())
        for name in ("solved", "sensitivity", "reliability"):
            if table := getattr(found, name):
                _write_csv(staging / f"{name}.csv", list({key: None for row in table for key in row}), table)
        figures = []
        (staging / "figures").mkdir()
        for chart in charts(found):
            (staging / "figures" / f"{chart.name}.png").write_bytes(chart.png)
            figures.append((chart, base64.b64encode(chart.png).decode()))
        cases = table_of_cases(found, list(islice(rows(), MOST_ROWS_SHOWN)))
        (staging / PAGE).write_text(_page(found, figures, cases), "utf-8", "replace")
    return folder / PAGE


def _page(found: Findings, figures: list[Any], cases: Grid) -> str:
    study = found.study
    return (
        environment()
        .get_template("study.html")
        .render(
            study=study,
            found=found,
            version=VERSION,
            file=Path(study.file).name if study.file else "STUDY",
            tables=list(summary_tables(found.study, found.solved, found.reliability, MOST_ROWS_SHOWN)),
            figures=figures,
            cases=cases,
            written=written,
        )
    )


def _write_csv(path: Path, columns: Sequence[str], rows: Iterable[Row]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(csv_safe, columns))
        writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)


def _cell(value: Any) -> Any:
    return csv_safe(json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict | bool) else value)
