"""A laboratory's table as rows of cells, from text or a workbook, and its numbers however they are written."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from msefe.errors import refuse
from msefe.model.reading.files import read_text
from msefe.model.reading.messages import unknown_name

Cell = str | float
MOST_ROWS, MOST_COLUMNS = 20_000, 500

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in (".", ",", " '’")}


class Row(NamedTuple):
    number: int  # from 1, as a spreadsheet counts
    cells: tuple[Cell, ...]


class Grid(NamedTuple):
    """The rows that hold anything. `sheet` is None for text."""

    sheet: str | None
    rows: list[Row]


def grids(path: Path, sheet: str | None = None) -> list[Grid]:
    """Return the ways to read a file: one for each sheet of a workbook, or for each delimiter of text."""
    start = b""
    if path.is_file():
        try:
            with path.open("rb") as file:
                start = file.read(4)
        except OSError as error:
            raise refuse("", f"cannot be read: {error.strerror}") from None
    if start == b"\xd0\xcf\x11\xe0":
        raise refuse("", "is an old or encrypted Excel workbook; save it as .xlsx or CSV")
    if start == b"PK\x03\x04":
        return _sheets(path, sheet)
    if sheet is not None:
        raise refuse("--sheet", "is for a workbook, and this file is text")
    text = read_text(path)
    try:
        return [Grid(None, _rows(_split(text, mark))) for mark in ",;\t|"]
    except csv.Error as error:
        raise refuse("", f"is not a table: {error}") from None


def _split(text: str, mark: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=mark, skipinitialspace=True))


def _sheets(path: Path, name: str | None) -> list[Grid]:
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
    return [Grid(title, _rows(rows)) for title, rows in found.items() if name in (None, title)]


def _rows(lines: Iterable[Iterable[object]]) -> list[Row]:
    rows = [Row(number, tuple(map(_cell, line))) for number, line in enumerate(lines, 1)]
    rows = [row for row in rows if any(cell != "" for cell in row.cells)]
    if len(rows) > MOST_ROWS:
        raise refuse("", f"has more than {MOST_ROWS} rows")
    return rows


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value)
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFC", text) if unicodedata.category(c) != "Cf")
    return re.sub(r"[^\S\n]+", " ", text).strip()


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """Return "." or "," where some cell proves that it is the decimal mark, and none proves the other."""
    proved = {mark for cell in cells if isinstance(cell, str) and (mark := _own_mark(cell))}
    return proved.pop() if len(proved) == 1 else None


def _own_mark(text: str) -> str | None:
    marks = re.findall(r"[.,]", text)
    if not marks or is_ambiguous(text) or not re.fullmatch(r"[-+−\d., '’eE]+", text):
        return None
    return {".": ",", ",": "."}[marks[-1]] if marks.count(marks[-1]) > 1 else marks[-1]


def is_ambiguous(text: str) -> bool:
    """Return whether a cell such as 1,234 could be either a decimal or over a thousand."""
    return re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text) is not None


def number(cell: Cell, mark: str | None) -> float:
    """Return a cell's number. `mark` is the table's decimal mark, if it is known. Raises ValueError with the cause."""
    if not isinstance(cell, str):
        return cell
    if not cell:
        raise ValueError("is empty")
    text = cell.replace("−", "-")
    if mark is None and is_ambiguous(text) and "," in text:
        raise ValueError(f"{cell!r} could be a decimal or over a thousand; write it without a thousands separator")
    whole, point, fraction = text.partition(_own_mark(text) or mark or ".")
    for group, pattern in _GROUPED.items():
        if pattern.fullmatch(whole):
            whole = re.sub(f"[{group}]", "", whole)
    plain = f"{whole}.{fraction}" if point else whole
    if not _NUMBER.fullmatch(plain):
        raise ValueError(f"{cell[:40]!r} is not a number")
    return float(plain)
