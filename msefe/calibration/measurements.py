"""Pullout tests, read from a laboratory's table. No row is passed over without a word."""

import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

from msefe.calibration.columns import NEEDED, QUANTITIES, Column, Header, chosen_columns, find_header, squeezed
from msefe.calibration.table import Cell, Grid, Row, grids
from msefe.errors import InputError, refuse
from msefe.model.reading.csv_rows import decimal_mark, is_ambiguous, number
from msefe.site.reinforcement import taylor
from msefe.site.reinforcement.pullout_forms import F_of_load

MOST_PROBLEMS, MOST_TESTS = 20, 2000
SUMMARIES = ("total", "totals", "sum", "mean", "average")
LIKELY_F = (0.05, 50.0)
# What a value can be, in kN, m and radians. Outside that, its unit is wrong.
POSSIBLE = {
    "load": (1e-3, 1e4), "sigma_v": (0.1, 1e4), "width": (5e-3, 5.0), "embedment": (0.01, 50.0),
    "diameter": (1e-3, 0.05), "spacing": (5e-3, 5.0), "count": (1, 1e3), "depth": (0.0, 500.0), "phi": (0.1, 1.05),
}  # fmt: skip


class Measurement(NamedTuple):
    """One test, in kN, m and radians. `row` is its row in the table."""

    row: int
    name: str
    configuration: str
    load: float
    sigma_v: float
    w: float
    Le: float
    d: float
    St: float
    depth: float | None
    phi: float | None

    @property
    def F(self) -> float:
        return float(F_of_load(self.load, self.sigma_v, self.w, self.Le))

    @property
    def single(self) -> bool:
        """Whether only one transverse wire was embedded."""
        return self.Le < 1.5 * self.St


@dataclass(frozen=True)
class Measurements:
    """A table's tests. `unit_weight` turns a σv into the depth that it stands for."""

    tests: tuple[Measurement, ...]
    unit_weight: float
    columns: dict[str, str]  # the title under which each quantity was found
    unused_columns: tuple[str, ...]
    passed_over: tuple[str, ...]  # titles and other rows that hold no test
    warnings: tuple[str, ...]


def read_measurements(path: str | os.PathLike[str], sheet: str | None = None, load: str | None = None) -> Measurements:
    """Read tests from CSV or xlsx. `load` names the load's column. Raises `InputError`, with rows and columns."""
    try:
        return _read(*_best(grids(Path(path), sheet)), load)
    except InputError as error:
        raise error.in_file(str(path)) from None


def rows_named(rows: list[int]) -> str:
    shown = ", ".join(map(str, rows[:8])) + (f" and {len(rows) - 8} more" if len(rows) > 8 else "")
    return f"row{'s' * (len(rows) > 1)} {shown}"


def _best(candidates: list[Grid]) -> tuple[Grid, Header, list[str]]:
    """Return the reading whose header names the most, and the other sheets that hold anything."""
    headed = [(grid, header) for grid in candidates if (header := find_header(grid))]
    if not headed:
        needed = ", ".join(QUANTITIES[key].example for key in NEEDED)
        raise refuse("", f"no row is a header of pullout tests; the columns that are needed are {needed}")
    full = [repr(grid.sheet) for grid, header in headed if grid.sheet and len(header.found) >= len(NEEDED)]
    if len(full) > 1:
        raise refuse("", f"the sheets {', '.join(full)} all hold tests; choose one with --sheet")
    grid, header = max(headed, key=lambda pair: len(pair[1].found))
    return grid, header, [other.sheet for other in candidates if other.sheet and other.rows and other is not grid]


def _read(grid: Grid, header: Header, other_sheets: list[str], load: str | None) -> Measurements:
    columns = chosen_columns(header, load)
    numeric = {key: column for key, column in columns.items() if key in POSSIBLE}
    passed = [f"Sheet {name!r} holds no table of tests." for name in other_sheets]
    if above := [row.number for row in grid.rows if row.number < header.row.number]:
        passed.append(f"What stands above the header, in {rows_named(above)}, is taken as a title.")
    rows, warnings = [], []
    for row in grid.rows[header.body :]:
        filled = [cell for cell in row.cells if cell != ""]
        if [squeezed(cell) for cell in row.cells] == [squeezed(cell) for cell in header.row.cells]:
            passed.append(f"Row {row.number} repeats the header.")
        elif squeezed(filled[0]) in SUMMARIES:
            warnings.append(f"Row {row.number} is headed {filled[0]!r}, and is not taken as a test.")
        elif len(filled) == 1 and isinstance(filled[0], str) and len(filled[0]) < 200 and _is_remark(row, numeric):
            warnings.append(f"Row {row.number} holds only the remark {filled[0]!r}, and is not taken as a test.")
        else:
            rows.append(row)
    if not 0 < len(rows) <= MOST_TESTS:
        raise refuse(f"row {header.row.number}", f"has {len(rows)} tests beneath it; from 3 to {MOST_TESTS} are needed")
    if grid.sheet is None:
        warnings += _check_widths(rows, header)
    values = _numbers(rows, numeric, warnings)
    tests = _tests(rows, values, columns, warnings)
    used = {column.place for column in columns.values()}
    return Measurements(
        tests,
        _unit_weight(tests, columns, warnings),
        {key: column.title for key, column in columns.items()},
        tuple(title for place, title in enumerate(header.titles) if title and place not in used),
        tuple(passed),
        tuple(warnings),
    )


def _at(row: Row, column: Column) -> Cell:
    return row.cells[column.place] if column.place < len(row.cells) else ""


def _is_remark(row: Row, numeric: dict[str, Column]) -> bool:
    text = "".join(str(_at(row, column)) for column in numeric.values())
    return not text or sum(map(str.isalpha, text)) > sum(map(str.isdigit, text))


def _check_widths(rows: list[Row], header: Header) -> list[str]:
    """A stray delimiter, or a lost one, moves the cells after it into the wrong columns."""
    width, usual = len(header.row.cells), Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    for row in rows:
        if len(row.cells) > max(width, usual) or any(row.cells[width:]):
            cause = f"has {len(row.cells)} cells under a header of {width}; put quotes round a cell that holds a comma"
            raise refuse(f"row {row.number}, column {width + 1}", cause)
    short = [row.number for row in rows if len(row.cells) < min(width, usual)]
    return [f"There are fewer cells than usual in {rows_named(short)}: see that none has moved."] if short else []


def _numbers(rows: list[Row], columns: dict[str, Column], warnings: list[str]) -> list[dict[str, float]]:
    """Return each row's numbers in kN, m and radians. An empty cell that may be empty is left out."""
    table_mark = decimal_mark(_at(row, column) for row in rows for column in columns.values())
    values: list[dict[str, float]] = [{} for _ in rows]
    problems = []
    for key, column in columns.items():
        mark, thousands = decimal_mark(_at(row, column) for row in rows) or table_mark, []
        for row, found in zip(rows, values, strict=True):
            cell = _at(row, column)
            counted = key == "spacing" and "count" in columns and _at(row, columns["count"]) != ""
            if squeezed(cell) in ("", "na") and (
                counted or key == "depth" or (key == "count" and "spacing" in columns)
            ):
                continue
            try:
                found[key] = _possible(key, number(cell, mark), column)
            except ValueError as error:
                problems.append((row.number, column.place, f"row {row.number}, column {column.title}", str(error)))
            if mark and isinstance(cell, str) and is_ambiguous(cell) and mark not in cell:
                thousands.append(row.number)
        if thousands:
            warnings.append(f"In column {column.title}, {rows_named(thousands)}, a mark is read as parting thousands.")
    if problems:
        more = [("", f"and {len(problems) - MOST_PROBLEMS} more cells")] * (len(problems) > MOST_PROBLEMS)
        raise InputError([(key, cause) for _, _, key, cause in sorted(problems)[:MOST_PROBLEMS]] + more)
    return values


def _possible(key: str, value: float, column: Column) -> float:
    size, (least, most) = column.size or 1.0, POSSIBLE[key]
    if not least <= value * size <= most:
        span = f"from {least / size:.3g} to {most / size:.3g}"
        raise ValueError(f"{value:g} cannot be {QUANTITIES[key].meaning}, which in this unit lies {span}")
    return value * size


def _tests(
    rows: list[Row], values: list[dict[str, float]], columns: dict[str, Column], warnings: list[str]
) -> tuple[Measurement, ...]:
    firsts: dict[str, Measurement] = {}
    tests, miscounted = [], []
    for row, v in zip(rows, values, strict=True):
        Le = v["embedment"]
        if "spacing" not in v and "count" not in v:
            column = columns.get("spacing") or columns["count"]
            raise refuse(f"row {row.number}, column {column.title}", "is empty")
        St = v.get("spacing") or Le / v["count"]
        if abs(v.get("count", Le / St) - Le / St) > 0.5:
            miscounted.append(row.number)
        name = _text(row, columns.get("test")) or f"row {row.number}"
        test = Measurement(
            row.number,
            name,
            "",
            v["load"],
            v["sigma_v"],
            v["width"],
            Le,
            v["diameter"],
            St,
            v.get("depth"),
            v.get("phi"),
        )
        tests.append(_grouped(test, row, columns, firsts))
    if miscounted:
        warnings.append(
            f"The number of transverse wires in {rows_named(miscounted)} is not the embedment over their spacing. "
            "The models take that ratio, as they do in a wall."
        )
    if odd := [test.row for test in tests if not LIKELY_F[0] <= test.F <= LIKELY_F[1]]:
        warnings.append(f"F lies outside {LIKELY_F[0]:g} to {LIKELY_F[1]:g} in {rows_named(odd)}: check the units.")
    return tuple(tests)


def _text(row: Row, column: Column | None) -> str:
    cell = _at(row, column) if column else ""
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.12g}"


def _grouped(test: Measurement, row: Row, columns: dict[str, Column], firsts: dict[str, Measurement]) -> Measurement:
    """Return the test in its configuration: the one that it names, or else the one of its dimensions."""
    if column := columns.get("configuration"):
        name = _text(row, column)
        if not name:
            raise refuse(f"row {row.number}, column {column.title}", "is empty")
    else:
        spacing = "1W" if test.single else f"{test.St * 1e3:.0f}"
        alike = (first.configuration for first in firsts.values() if not _unlike(test, first))
        name = next(alike, f"d{test.d * 1e3:.3g}-{test.w * 1e3:.3g}x{spacing}")
    first = firsts.setdefault(name.casefold(), test._replace(configuration=name))
    if key := _unlike(test, first):
        cause = f"differs from row {first.row}, which is of the same configuration, {name}"
        raise refuse(f"row {row.number}, column {(columns.get(key) or columns['count']).title}", cause)
    return test._replace(configuration=first.configuration)


def _unlike(a: Measurement, b: Measurement) -> str | None:
    ratios = {"diameter": a.d / b.d, "width": a.w / b.w, "spacing": a.St / b.St}
    return next((key for key, ratio in ratios.items() if abs(ratio - 1) > taylor.SAME_SIZE), None)


def _unit_weight(tests: tuple[Measurement, ...], columns: dict[str, Column], warnings: list[str]) -> float:
    """Return σv over depth. It only scales the depth in the fits, so it cannot change what they give at a stress."""
    ratios = {test.row: test.sigma_v / test.depth for test in tests if test.depth}
    if not ratios:
        return taylor.UNIT_WEIGHT
    gamma = float(f"{median(ratios.values()):.4g}")
    if not 8 <= gamma <= 26:
        warnings.append(f"Column {columns['depth'].title} is not σv over a soil's unit weight, and is not used.")
        return taylor.UNIT_WEIGHT
    if odd := [row for row, ratio in ratios.items() if abs(ratio / gamma - 1) > 0.1]:
        warnings.append(f"The depth and the stress disagree in {rows_named(odd)}; the stress is used.")
    return gamma
