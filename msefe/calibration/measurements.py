"""Pullout tests, read from a laboratory's table. No row is passed over without a word."""

import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

from msefe.calibration.columns import COLUMN_KINDS, NEEDED, FoundColumn, Header, chosen_columns, find_header, squeezed
from msefe.calibration.table import Cell, CellTable, TableRow, read_tables
from msefe.errors import InputError, refuse
from msefe.model.reading.csv_rows import decimal_mark, is_ambiguous, number
from msefe.site.reinforcement import taylor
from msefe.site.reinforcement.pullout_forms import F_of_load

MOST_PROBLEMS, MOST_TESTS = 20, 2000
# A row that starts with one of these words is no test.
SUMMARIES = ("total", "totals", "sum", "mean", "average")
LONGEST_REMARK = 200  # characters; a longer lone cell is more likely rows swallowed by an open quote
ROWS_NAMED = 8
# Outside this range, which is much wider than real tests give, F suggests a wrong unit.
LIKELY_F = (0.05, 50.0)
# In kN/m³. A column of depths is used if σv over depth lies in this range, as a soil's unit weight does.
LIKELY_UNIT_WEIGHT = (8, 26)
# A test's σv over depth may differ from the table's median by this share before it gets a warning.
DEPTH_MISMATCH = 0.1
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
        """The measured pullout factor."""
        return float(F_of_load(self.load, self.sigma_v, self.w, self.Le))

    @property
    def single_wire(self) -> bool:
        """Whether only one transverse wire was embedded: Le/St rounds to 1 or less."""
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
        return _read(*_best(read_tables(Path(path), sheet)), load)
    except InputError as error:
        raise error.in_file(str(path)) from None


def rows_named(rows: list[int]) -> str:
    """Return "row 4" or "rows 4, 7, 9", cut short if there are many."""
    shown = ", ".join(map(str, rows[:ROWS_NAMED]))
    if len(rows) > ROWS_NAMED:
        shown += f" and {len(rows) - ROWS_NAMED} more"
    return f"rows {shown}" if len(rows) > 1 else f"row {shown}"


def _best(candidates: list[CellTable]) -> tuple[CellTable, Header, list[str]]:
    """Return the reading whose header names the most, and the other sheets that hold anything."""
    headed = [(table, header) for table in candidates if (header := find_header(table))]
    if not headed:
        needed = ", ".join(COLUMN_KINDS[key].example for key in NEEDED)
        raise refuse("", f"no row is a header of pullout tests; the columns that are needed are {needed}")
    full = [repr(table.sheet) for table, header in headed if table.sheet and len(header.found) >= len(NEEDED)]
    if len(full) > 1:
        raise refuse("", f"the sheets {', '.join(full)} all hold tests; choose one with --sheet")
    table, header = max(headed, key=lambda pair: len(pair[1].found))
    return table, header, [other.sheet for other in candidates if other.sheet and other.rows and other is not table]


def _read(table: CellTable, header: Header, other_sheets: list[str], load: str | None) -> Measurements:
    columns = chosen_columns(header, load)
    numeric = {key: column for key, column in columns.items() if key in POSSIBLE}
    passed = [f"Sheet {name!r} holds no table of tests." for name in other_sheets]
    if above := [row.number for row in table.rows if row.number < header.row.number]:
        passed.append(f"What stands above the header, in {rows_named(above)}, is taken as a title.")
    rows, warnings = [], []
    for row in table.rows[header.body :]:
        filled = [cell for cell in row.cells if cell != ""]
        if [squeezed(cell) for cell in row.cells] == [squeezed(cell) for cell in header.row.cells]:
            passed.append(f"Row {row.number} repeats the header.")
        elif squeezed(filled[0]) in SUMMARIES:
            warnings.append(f"Row {row.number} is headed {filled[0]!r}, and is not taken as a test.")
        elif len(filled) == 1 and _is_remark(filled[0], row, numeric):
            warnings.append(f"Row {row.number} holds only the remark {filled[0]!r}, and is not taken as a test.")
        else:
            rows.append(row)
    if not 0 < len(rows) <= MOST_TESTS:
        raise refuse(f"row {header.row.number}", f"has {len(rows)} tests beneath it; from 3 to {MOST_TESTS} are needed")
    if table.sheet is None:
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


def _at(row: TableRow, column: FoundColumn) -> Cell:
    return row.cells[column.place] if column.place < len(row.cells) else ""


def _is_remark(cell: Cell, row: TableRow, numeric: dict[str, FoundColumn]) -> bool:
    """Return whether a row's only cell is a remark: text outside the columns of numbers, or mostly letters."""
    if not isinstance(cell, str) or len(cell) >= LONGEST_REMARK:
        return False
    text = "".join(str(_at(row, column)) for column in numeric.values())
    return not text or sum(map(str.isalpha, text)) > sum(map(str.isdigit, text))


def _check_widths(rows: list[TableRow], header: Header) -> list[str]:
    """Refuse a row with too many cells, and return a warning of those with too few. Either may have shifted."""
    width, usual = len(header.row.cells), Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    for row in rows:
        if len(row.cells) > max(width, usual) or any(row.cells[width:]):
            cause = f"has {len(row.cells)} cells under a header of {width}; put quotes round a cell that holds a comma"
            raise refuse(f"row {row.number}, column {width + 1}", cause)
    short = [row.number for row in rows if len(row.cells) < min(width, usual)]
    return [f"There are fewer cells than usual in {rows_named(short)}: see that none has moved."] if short else []


def _numbers(rows: list[TableRow], columns: dict[str, FoundColumn], warnings: list[str]) -> list[dict[str, float]]:
    """Return each row's numbers in kN, m and radians. An empty cell that may be empty is left out."""
    table_mark = decimal_mark(_at(row, column) for row in rows for column in columns.values())
    values: list[dict[str, float]] = [{} for _ in rows]
    problems = []
    for key, column in columns.items():
        mark, thousands = decimal_mark(_at(row, column) for row in rows) or table_mark, []
        for row, found in zip(rows, values, strict=True):
            cell = _at(row, column)
            if squeezed(cell) in ("", "na") and _may_be_empty(key, row, columns):
                continue
            try:
                found[key] = _checked_value(key, number(cell, mark), column)
            except ValueError as error:
                problems.append((row.number, column.place, f"row {row.number}, column {column.title}", str(error)))
            if mark and isinstance(cell, str) and is_ambiguous(cell) and mark not in cell:
                thousands.append(row.number)
        if thousands:
            warnings.append(f"In column {column.title}, {rows_named(thousands)}, a mark is read as parting thousands.")
    if problems:
        listed = [(key, cause) for _, _, key, cause in sorted(problems)[:MOST_PROBLEMS]]
        if len(problems) > MOST_PROBLEMS:
            listed.append(("", f"and {len(problems) - MOST_PROBLEMS} more cells"))
        raise InputError(listed)
    return values


def _may_be_empty(key: str, row: TableRow, columns: dict[str, FoundColumn]) -> bool:
    """The depth is optional, and the wires' spacing and their count may stand for each other."""
    if key == "spacing":
        return "count" in columns and _at(row, columns["count"]) != ""
    return key == "depth" or (key == "count" and "spacing" in columns)


def _checked_value(key: str, value: float, column: FoundColumn) -> float:
    """Return a value in kN, m and radians. Raises ValueError for one that no test can have."""
    size, (least, most) = column.size or 1.0, POSSIBLE[key]
    if not least <= value * size <= most:
        span = f"from {least / size:.3g} to {most / size:.3g}"
        raise ValueError(f"{value:g} cannot be {COLUMN_KINDS[key].meaning}, which in this unit lies {span}")
    return value * size


def _tests(
    rows: list[TableRow], values: list[dict[str, float]], columns: dict[str, FoundColumn], warnings: list[str]
) -> tuple[Measurement, ...]:
    firsts: dict[str, Measurement] = {}  # the first test of each configuration, by its name in lower case
    tests, miscounted = [], []
    for row, numbers in zip(rows, values, strict=True):
        Le = numbers["embedment"]
        if "spacing" not in numbers and "count" not in numbers:
            column = columns.get("spacing") or columns["count"]
            raise refuse(f"row {row.number}, column {column.title}", "is empty")
        St = numbers.get("spacing") or Le / numbers["count"]
        if abs(numbers.get("count", Le / St) - Le / St) > 0.5:
            miscounted.append(row.number)
        test = Measurement(
            row=row.number,
            name=_text(row, columns.get("test")) or f"row {row.number}",
            configuration="",
            load=numbers["load"],
            sigma_v=numbers["sigma_v"],
            w=numbers["width"],
            Le=Le,
            d=numbers["diameter"],
            St=St,
            depth=numbers.get("depth"),
            phi=numbers.get("phi"),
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


def _text(row: TableRow, column: FoundColumn | None) -> str:
    cell = _at(row, column) if column else ""
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.12g}"


def _grouped(
    test: Measurement, row: TableRow, columns: dict[str, FoundColumn], firsts: dict[str, Measurement]
) -> Measurement:
    """Return the test in its configuration: the one that it names, or else the one of its dimensions."""
    if column := columns.get("configuration"):
        name = _text(row, column)
        if not name:
            raise refuse(f"row {row.number}, column {column.title}", "is empty")
    else:
        spacing = "1W" if test.single_wire else f"{test.St * 1e3:.0f}"
        alike = (first.configuration for first in firsts.values() if not _differing_dimension(test, first))
        name = next(alike, f"d{test.d * 1e3:.3g}-{test.w * 1e3:.3g}x{spacing}")
    first = firsts.setdefault(name.casefold(), test._replace(configuration=name))
    if key := _differing_dimension(test, first):
        cause = f"differs from row {first.row}, which is of the same configuration, {name}"
        raise refuse(f"row {row.number}, column {(columns.get(key) or columns['count']).title}", cause)
    return test._replace(configuration=first.configuration)


def _differing_dimension(a: Measurement, b: Measurement) -> str | None:
    ratios = {"diameter": a.d / b.d, "width": a.w / b.w, "spacing": a.St / b.St}
    return next((key for key, ratio in ratios.items() if abs(ratio - 1) > taylor.SAME_SIZE), None)


def _unit_weight(tests: tuple[Measurement, ...], columns: dict[str, FoundColumn], warnings: list[str]) -> float:
    """Return σv over depth. It only scales the depth in the fits, so it cannot change what they give at a stress."""
    ratios = {test.row: test.sigma_v / test.depth for test in tests if test.depth}
    if not ratios:
        return taylor.UNIT_WEIGHT
    gamma = float(f"{median(ratios.values()):.4g}")
    if not LIKELY_UNIT_WEIGHT[0] <= gamma <= LIKELY_UNIT_WEIGHT[1]:
        warnings.append(f"Column {columns['depth'].title} is not σv over a soil's unit weight, and is not used.")
        return taylor.UNIT_WEIGHT
    if odd := [row for row, ratio in ratios.items() if abs(ratio / gamma - 1) > DEPTH_MISMATCH]:
        warnings.append(f"The depth and the stress disagree in {rows_named(odd)}; the stress is used.")
    return gamma
