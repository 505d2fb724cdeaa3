"""The one reader of CSV, which takes it as spreadsheets save it in any locale.

That means any of the encodings that `read_text` knows, commas, semicolons or tabs between the cells, quotes, Excel's
`sep=` line, and numbers with a decimal comma.
"""

import csv
import io
import os
import re
from collections.abc import Iterable
from typing import NamedTuple

from msefe.errors import InputError
from msefe.model.reading.text import read_text

DELIMITERS = ",;\t|"

_SEP_LINE = re.compile(r'"?sep=(?P<delimiter>[^\w"\n ])"?[,;\t ]*(?=\n|\Z)', re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?")
_IN_THOUSANDS = {marks: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{marks}]\d{{3}})+") for marks in (".", ",", " '’")}
# A cell that holds one number, perhaps with a unit after it: "30,5" or "4,5 kN/m2".
_QUANTITY = re.compile(r"(?P<number>[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?)(?P<unit>[^\d.,][^,]*)?")


class CsvRow(NamedTuple):
    """A row that holds something. Its cells have no spaces around them.

    `number` is its row in a spreadsheet and `line` its last line in the file, both from 1. They differ only after a
    cell that holds a line break.
    """

    number: int
    line: int
    cells: tuple[str, ...]


class CsvTable(NamedTuple):
    """A file's rows, the first of which is its heading. `decimal_mark` is None if its numbers do not show one."""

    rows: list[CsvRow]
    delimiter: str
    decimal_mark: str | None

    def with_decimal_point(self, cell: str) -> str:
        """Return a cell as a model file would have it: "4,5 m" becomes "4.5 m", and other text stays as it is.

        Raises ValueError, with the cause, for a number such as 1,234 that could be read in two ways.
        """
        found = _QUANTITY.fullmatch(cell)
        if not found or self.delimiter == ",":
            return cell
        digits, unit = found["number"].replace("−", "-"), found["unit"] or ""
        mark = "," if "," in digits else "."
        if is_ambiguous(digits) and mark != (self.decimal_mark or "."):
            raise ValueError(f"{cell!r} could be a decimal or over a thousand; write it with more or fewer digits")
        if mark == ".":
            return cell
        try:
            return f"{number(digits, ',')!r}{unit}"
        except ValueError:
            return cell


def read_csv(path: str | os.PathLike[str]) -> CsvTable:
    """Read a file whose first row is its heading, with the delimiter that fits it. Raises `InputError`.

    Empty rows are left out, and so are empty columns at the right. The rows may still differ in length.
    """
    readings = readings_by_delimiter(path)
    delimiter = _likeliest_delimiter(readings)
    rows = _without_empty_columns(readings[delimiter])
    quantities = (_QUANTITY.fullmatch(cell) for row in rows[1:] for cell in row.cells)
    return CsvTable(rows, delimiter, decimal_mark(found["number"] for found in quantities if found))


def readings_by_delimiter(path: str | os.PathLike[str]) -> dict[str, list[CsvRow]]:
    """Return a file's rows as each delimiter would split them, the likeliest first. Raises `InputError`.

    It serves a caller that knows its own heading, wherever in the file that stands.
    """
    text, delimiters = read_text(path), DELIMITERS
    if stated := _SEP_LINE.match(text):
        text, delimiters = text[stated.end() :], stated["delimiter"] + DELIMITERS
    readings, errors = {}, []
    for delimiter in dict.fromkeys(delimiters):
        try:
            readings[delimiter] = _rows(text, delimiter)
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0].in_file(str(path))
    return readings


def split_line(line: str, delimiter: str) -> list[str]:
    """Return the cells of one line."""
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _rows(text: str, delimiter: str) -> list[CsvRow]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [CsvRow(i, reader.line_num, tuple(map(str.strip, cells))) for i, cells in enumerate(reader, 1)]
    except csv.Error as error:
        raise InputError([(f"line {reader.line_num}", f"is not CSV: {error}")]) from None
    return [row for row in rows if any(row.cells)]


def _likeliest_delimiter(readings: dict[str, list[CsvRow]]) -> str:
    """Return the first delimiter that splits every row alike, or else the first that splits the heading and a row.

    Where none does, the table has one column or a fault, and is read with the first delimiter of all.
    """
    widths = {delimiter: [len(row.cells) for row in rows] for delimiter, rows in readings.items()}
    splitting = [delimiter for delimiter, each in widths.items() if each[1:] and each[0] > 1 and max(each[1:]) > 1]
    even = [delimiter for delimiter in splitting if len(set(widths[delimiter])) == 1]
    return next(iter(even or splitting or readings))


def _without_empty_columns(rows: list[CsvRow]) -> list[CsvRow]:
    """Drop the empty columns that a spreadsheet writes to the right of a table, where cells once were."""
    width = max((place for row in rows for place, cell in enumerate(row.cells, 1) if cell), default=0)
    return [row._replace(cells=row.cells[:width]) for row in rows]


def decimal_mark(cells: Iterable[str | float]) -> str | None:
    """Return "." or "," where some cell proves that it is the decimal mark, and none proves the other."""
    proved = {mark for cell in cells if isinstance(cell, str) and (mark := _proved_mark(cell))}
    return proved.pop() if len(proved) == 1 else None


def _proved_mark(text: str) -> str | None:
    """Return the decimal mark that one number shows: its last mark, unless that is repeated and so parts thousands."""
    marks = re.findall(r"[.,]", text)
    if not marks or is_ambiguous(text) or not re.fullmatch(r"[-+−\d., '’eE]+", text):
        return None
    last = marks[-1]
    if marks.count(last) == 1:
        return last
    return "," if last == "." else "."


def is_ambiguous(text: str) -> bool:
    """Return whether a cell such as 1,234 could be either a decimal or over a thousand."""
    return re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text) is not None


def number(cell: str | float, mark: str | None) -> float:
    """Return a cell's number. `mark` is the table's decimal mark, if it is known. Raises ValueError with the cause."""
    if not isinstance(cell, str):
        return cell
    if not cell:
        raise ValueError("is empty")
    text = cell.replace("−", "-")
    if mark is None and is_ambiguous(text) and "," in text:
        raise ValueError(f"{cell!r} could be a decimal or over a thousand; write it without a thousands separator")
    whole, point, fraction = text.partition(_proved_mark(text) or mark or ".")
    for separators, pattern in _IN_THOUSANDS.items():
        if pattern.fullmatch(whole):
            whole = re.sub(f"[{separators}]", "", whole)
    plain = f"{whole}.{fraction}" if point else whole
    if not _NUMBER.fullmatch(plain):
        raise ValueError(f"{cell[:40]!r} is not a number")
    return float(plain)
