"""A study's table of cases: a CSV file with one row for each case."""

from pathlib import Path
from typing import Any

from msefe.errors import InputError, refuse
from msefe.model.reading.csv_rows import CsvTable, read_csv
from msefe.model.reading.keys import parse_setting, plain_data


def read_cases(path: Path) -> dict[str, dict[str, Any]]:
    """Return each case's values by its name. Raises `InputError`.

    The heading holds keys, and perhaps `name`. A case with no name is called after its line, and an empty cell keeps
    the model's value.
    """
    table = read_csv(path)
    try:
        return _cases(table)
    except InputError as error:
        raise error.in_file(str(path)) from None


def _cases(table: CsvTable) -> dict[str, dict[str, Any]]:
    if len(table.rows) < 2:
        raise refuse("", "has no cases under its heading")
    heading, *rows = table.rows
    keys = heading.cells
    if not all(keys) or len(set(keys)) < len(keys):
        raise refuse(f"line {heading.line}", "each column needs a key of its own")
    cases: dict[str, dict[str, Any]] = {}
    for row in rows:
        where = f"line {row.line}"
        if len(row.cells) != len(keys):
            raise refuse(where, f"has {len(row.cells)} cells, and the heading has {len(keys)}")
        filled = {key: cell for key, cell in zip(keys, row.cells, strict=True) if cell}
        name = filled.pop("name", where)
        if name in cases:
            raise refuse(where, f"the name {name!r} is taken")
        cases[name] = plain_data({key: _value(table, cell, where) for key, cell in filled.items()}, where)
    return cases


def _value(table: CsvTable, cell: str, where: str) -> Any:
    """Return a cell's value, read as `--set` would read it."""
    try:
        return parse_setting(f"value={table.with_decimal_point(cell)}")[1]
    except InputError as error:
        raise InputError((where, cause) for _, cause in error.problems) from None
    except ValueError as error:
        raise refuse(where, str(error)) from None
