"""A laboratory's table as rows of cells, from CSV or from a workbook."""

import re
import unicodedata
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from msefe.errors import refuse
from msefe.model.reading.csv_rows import readings_by_delimiter
from msefe.model.reading.messages import unknown_name
from msefe.model.reading.text import OLD_OFFICE_SIGNATURE, ZIP_SIGNATURE

Cell = str | float
MOST_ROWS, MOST_COLUMNS = 20_000, 500


class TableRow(NamedTuple):
    """One row of a table. An empty cell is "", and only a workbook has cells that are numbers."""

    number: int  # from 1, as a spreadsheet counts
    cells: tuple[Cell, ...]


class CellTable(NamedTuple):
    """The rows that hold anything. `sheet` is None for text."""

    sheet: str | None
    rows: list[TableRow]


def read_tables(path: Path, sheet: str | None = None) -> list[CellTable]:
    """Return the ways to read a file: one for each sheet of a workbook, or for each delimiter of text."""
    start = b""
    if path.is_file():
        try:
            with path.open("rb") as file:
                start = file.read(4)
        except OSError as error:
            raise refuse("", f"cannot be read: {error.strerror}") from None
    if start == OLD_OFFICE_SIGNATURE:
        raise refuse("", "is an old or encrypted Excel workbook; save it as .xlsx or CSV")
    if start == ZIP_SIGNATURE:
        return _sheets(path, sheet)
    if sheet is not None:
        raise refuse("--sheet", "is for a workbook, and this file is text")
    readings = readings_by_delimiter(path).values()
    return [CellTable(None, _rows((row.number, row.cells) for row in rows)) for rows in readings]


def _sheets(path: Path, name: str | None) -> list[CellTable]:
    import openpyxl

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            found = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs state them wrongly, which would hide rows
                found[sheet.title] = [row[:MOST_COLUMNS] for row in sheet.iter_rows(values_only=True)]
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise refuse("", f"is not an .xlsx workbook that can be read ({type(error).__name__})") from None
    if name is not None and name not in found:
        raise refuse("--sheet", unknown_name("sheet", name, found))
    return [CellTable(title, _rows(enumerate(rows, 1))) for title, rows in found.items() if name in (None, title)]


def _rows(numbered: Iterable[tuple[int, Iterable[object]]]) -> list[TableRow]:
    rows = [TableRow(number, tuple(map(_cell, values))) for number, values in numbered]
    rows = [row for row in rows if any(cell != "" for cell in row.cells)]
    if len(rows) > MOST_ROWS:
        raise refuse("", f"has more than {MOST_ROWS} rows")
    return rows


def _cell(value: object) -> Cell:
    """Return a number, or text without invisible characters and runs of spaces."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value)
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFC", text) if unicodedata.category(c) != "Cf")
    return re.sub(r"[^\S\n]+", " ", text).strip()
