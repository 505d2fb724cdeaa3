"""A study's tables as text, for the page and the terminal alike."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from msefe.report.text import MISSING, factor, fixed, printable, rounded
from msefe.study.columns import is_code_ratio, is_factor, result_scale
from msefe.study.definition import Study
from msefe.study.findings import Findings, Row

METHODS = {"latin_hypercube": "Latin hypercube", "sobol": "Sobol", "form": "FORM", "importance": "Importance"}


class Grid(NamedTuple):
    """A table of text. `more` counts the rows that only the CSV `file` holds."""

    title: str
    heading: list[str]
    rows: list[list[str]]
    file: str
    more: int = 0


def written(value: Any) -> str:
    """Return an input's value in a few characters."""
    if isinstance(value, float):
        return f"{value:.5g}"
    if value is None:
        return MISSING
    return printable(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))


def with_unit(study: Study, name: str) -> str:
    """Return a key or a result with its unit in brackets."""
    unit = result_scale(name, study.model).unit or study.scale(name).unit
    return printable(f"{name} ({unit})" if unit else name)


def probability(value: float | None) -> str:
    """Return two significant figures, without rounding a near certainty up to 1."""
    if value is None or value in (0, 1):
        return fixed(value, 0)
    return f"{value:.1e}" if value < 1e-3 else "> 0.99" if value > 0.99 else rounded(value, 2)


def _point_columns(study: Study) -> list[str]:
    return [*(["name"] if study.named else []), *study.axes]


def summary_tables(study: Study, solved: Sequence[Row], reliability: Sequence[Row], most: int) -> Iterator[Grid]:
    """Yield the table of solved values or of probabilities, with at most `most` rows."""
    points = _point_columns(study)
    heading = [with_unit(study, key) for key in points]
    if goal := study.tables.solve:
        rows = [
            [written(row[key]) for key in [*points, goal.key]]
            + [_result(goal.result, row[goal.result]), written(row["case"]), _said(row, "solved")]
            for row in solved[:most]
        ]
        heading += [with_unit(study, goal.key), with_unit(study, goal.result), "case", "note"]
        title = f"{printable(goal.key)} at which {goal.result} meets {written(goal.target)}"
        yield Grid(title, heading, rows, "solved.csv", len(solved) - len(rows))
    if table := study.tables.reliability:
        rows = [[written(row[key]) for key in points] + _chance(row) for row in reliability[:most]]
        heading += ["result", "limit", "method", "probability", f"{100 * table.confidence:g} % interval", "β", "note"]
        yield Grid("Probability of failure", heading, rows, "reliability.csv", len(reliability) - len(rows))


def _chance(row: Row) -> list[str]:
    interval = MISSING if row["low"] is None else f"{probability(row['low'])} to {probability(row['high'])}"
    beta = fixed(row["beta"], 2)
    if row["probability"] == 0 and row["beta_low"] is not None:
        beta = f"> {fixed(row['beta_low'], 2)}"
    counted = (
        f"{row['failures']:,} of {row['samples']:,} failed" if row["method"] in ("latin_hypercube", "sobol") else ""
    )
    note = "; ".join(filter(None, (counted, printable(row["note"]))))
    method = METHODS[row["method"]]
    return [row["result"], written(row["limit"]), method, probability(row["probability"]), interval, beta, note]


def _said(row: Row, usual: str) -> str:
    status = "" if row["status"] == usual else row["status"].replace("_", " ")
    return printable(": ".join(filter(None, (status, row["note"]))))


def _result(name: str, value: Any) -> str:
    if is_factor(name) or is_code_ratio(name) or name.endswith(".local_fs"):
        return factor(value)
    return rounded(value) if isinstance(value, float) else written(value)


def table_of_cases(found: Findings, rows: Sequence[Row]) -> Grid:
    """Return the first rows of results.csv, without the columns that are empty in them."""
    layout = found.layout
    inputs = ["case", *layout.labels, *layout.inputs]
    results = [name for name in layout.results if any(row[name] is not None for row in rows)]
    cells = [
        [written(row[key]) for key in inputs]
        + [_result(name, row[name]) for name in results]
        + [row["status"], rounded(row["seconds"], 2)]
        for row in rows
    ]
    heading = [with_unit(found.study, name) for name in inputs + results] + ["status", "seconds"]
    return Grid("Cases", heading, cells, "results.csv", found.cases - len(rows))
