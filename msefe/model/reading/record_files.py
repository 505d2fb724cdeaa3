"""Files of ground acceleration: PEER's AT2 format, and columns of text or CSV."""

import os
import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

from msefe.errors import refuse
from msefe.model.reading.csv_rows import split_line
from msefe.model.reading.text import read_text
from msefe.model.seismic import plain_unit

# In seconds. Steps of a second or more are no earthquake's: they count the rows, or are in milliseconds.
LONGEST_STEP = 0.999
# Only the start of a line is searched, which bounds the time that the patterns take on a file that is no record.
_LONGEST_LINE = 1000
_PEER_HEADER_LINES = 30
_COMMENT_MARKS = ("#", "%", "//", "!", "```")

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d{1,3})?"
_IS_NUMBER = re.compile(_NUMBER)
_STARTS_AS_NUMBER = re.compile(r"[(]?[-+]?[.,]?\d")
# What programs write for a missing value: NaN, n/a, or a spreadsheet's #DIV/0!
_NO_VALUE = re.compile(r"[-+]?(?:nan|inf(?:inity)?|n/?a|null|#n/a|#[a-z/0]+[!?])(?![a-z])", re.IGNORECASE)
# The last line of a PEER header, in its two forms: "NPTS= 6, DT= .05" and "6 .05 NPTS, DT".
_COUNT_AND_STEP = (
    re.compile(rf"NPTS\s*=\s*(\d{{1,9}})\s*[,;]?\s*DT\s*=\s*({_NUMBER})", re.IGNORECASE),
    re.compile(rf"^\s*(\d{{1,9}})\s+({_NUMBER})\s+NPTS\s*,\s*DT", re.IGNORECASE),
)
# A lone g is a unit only where one is expected, as in "(g)", "acc_g", "in g" or "units: g".
_UNIT = re.compile(
    r"(?<![a-z/])(?:(?:[cm]?m|ft|in)\s?/\s?s(?:ec)?\s?(?:\^?2|²|\*\*2|/\s?s(?:ec)?)|gals?|%\s?g)(?![a-z])"
    r"|(?:(?<=[(\[_])|(?<=\bin )|(?<=\bof )|(?<=[:=,] )|(?<=[:=]))g(?![a-z.])",
    re.IGNORECASE,
)
# A spreadsheet that parts cells with commas puts quotes round a number with a decimal comma: 0,"0,25".
_QUOTED_PAIR = re.compile(r'"[^"]*","[^"]*"|-?\d+,"[-+\d,eE]+"|"[-+\d,eE]+",-?\d+')
_SPACE_BETWEEN_CELLS = re.compile(r"[^,\s]\s+[^,\s]")
_NOT_ACCELERATION = re.compile(r"(?<![a-z])(vel(?:ocity)?|disp(?:lacement)?)(?![a-z])", re.IGNORECASE)
_MILLISECONDS = re.compile(r"[(\[_]\s?(?:ms|msec|milliseconds?)(?![a-z/^2²-])", re.IGNORECASE)


class RawRecord(NamedTuple):
    """Accelerations as they are written, in `unit` if that is known. It has `times` or a `step`, or neither."""

    values: list[float]
    times: list[float] | None
    step: float | None
    unit: str | None


def read_record_file(path: str | os.PathLike[str]) -> RawRecord:
    """Return what a file holds. Raises `InputError`."""
    lines = unicodedata.normalize("NFKC", read_text(path)).replace("\N{MINUS SIGN}", "-").split("\n")
    for number, line in enumerate(lines[:_PEER_HEADER_LINES], 1):
        for pattern in _COUNT_AND_STEP:
            if found := pattern.search(line[:200]):
                return _peer(lines, number, int(found[1]), _float(found[2]))
    return _columns(lines)


def _float(text: str) -> float:
    """Return a number, whose exponent may be Fortran's D."""
    return float(text.lower().replace("d", "e"))


def _stated_unit(header: list[str]) -> str | None:
    """Return the unit that a header names. The line nearest to the numbers counts."""
    for line in reversed(header):
        if units := {plain_unit(unit) for unit in _UNIT.findall(line[:_LONGEST_LINE])}:
            return units.pop() if len(units) == 1 else None
    return None


def _require_accelerations(header: list[str]) -> None:
    text = " ".join(line[:_LONGEST_LINE] for line in header)
    if (other := _NOT_ACCELERATION.search(text)) and "acc" not in text.lower():
        kind = "velocities" if other[1].lower().startswith("v") else "displacements"
        raise refuse("", f"holds {kind}, and the sliding block needs accelerations")


def _require_whole(cells: list[str]) -> None:
    """Refuse a file that breaks off inside its last number, which shows if all before it end in a full exponent."""
    others = cells[-50:-1]
    ending = re.compile(r"[eEdD][-+]\d\d$")
    if len(others) > 3 and all(map(ending.search, others)) and not ending.search(cells[-1]):
        raise refuse("", f"is truncated: its last number, {cells[-1]}, is cut short")


def _peer(lines: list[str], start: int, count: int, step: float) -> RawRecord:
    """Read an AT2 file, whose header of `start` lines promises `count` accelerations, several to a line."""
    _require_accelerations(lines[:start])
    if not 0 < step <= LONGEST_STEP:
        raise refuse("", f"line {start}: DT = {step:g} is no time step in seconds")
    cells = []
    for number, line in enumerate(lines[start:], start + 1):
        # Fortran leaves no space before a minus sign that fills its field.
        row = re.sub(r"(?<=\d)(?=-[\d.])", " ", line).split()
        if wrong := next((cell for cell in row if not _IS_NUMBER.fullmatch(cell)), None):
            hint = "" if "".join(lines[number:]).strip() else "; the file may be truncated"
            raise refuse("", f"line {number}: {wrong[:30]!r} is no number{hint}")
        cells += row
    if len(cells) < count:
        raise refuse("", f"is truncated: its header promises {count:,} accelerations, and it holds {len(cells):,}")
    values = [_float(cell) for cell in cells]
    if any(values[count:]):  # zeros may pad the last line
        raise refuse("", f"holds {len(cells):,} numbers, and its header promises {count:,} accelerations")
    _require_whole(cells)
    return RawRecord(values[:count], None, step, _stated_unit(lines[:start]))


def _columns(lines: list[str]) -> RawRecord:
    """Read a column of accelerations, with or without one of times before it."""
    header, rows = _header_and_rows(lines)
    if not rows:
        raise refuse("", "holds no rows of bare numbers: the time in seconds, then the acceleration")
    _require_accelerations(header)
    _require_one_width(rows)
    accelerations = [cells[-1] for cells in rows.values()]
    _require_whole(accelerations)
    return RawRecord([_float(cell) for cell in accelerations], _times(header, rows), None, _stated_unit(header))


def _header_and_rows(lines: list[str]) -> tuple[list[str], dict[int, list[str]]]:
    """Return the lines before the numbers, and the cells of each row of numbers by its line."""
    header: list[str] = []
    rows: dict[int, list[str]] = {}
    for number, line in enumerate(lines, 1):
        comment = line.lstrip().startswith(_COMMENT_MARKS) and not _NO_VALUE.match(line.lstrip())
        cells = [] if comment else _cells(line[:_LONGEST_LINE].partition(" # ")[0])
        wrong = next((cell for cell in cells if not _IS_NUMBER.fullmatch(cell)), None)
        if not rows and (comment or (wrong is not None and not _is_bad_data(cells))):
            header.append(line)
        elif wrong is not None:
            raise refuse("", f"line {number}: {wrong[:30]!r} is no number")
        elif cells:
            rows[number] = cells
    return header, rows


def _cells(line: str) -> list[str]:
    """Return a line's cells, with decimal points.

    A record's header and its rows often differ in their delimiter, and spaces may be one, so each line is judged alone.
    A comma is a decimal mark where semicolons, quotes or spaces part the cells.
    """
    line = line.strip(" \t\xa0,;")
    bare = line.replace('"', "").replace("'", "")
    if ";" in bare:
        cells = split_line(bare, ";")
    elif pair := _QUOTED_PAIR.fullmatch(re.sub(r'"\s*,\s*"', '","', line)):
        cells = split_line(pair[0].replace("'", ""), ",")
    elif _SPACE_BETWEEN_CELLS.search(bare) and "." not in bare and ", " not in bare:
        cells = re.split(r"\s+", bare)
    else:
        return re.split(r"\s*,\s*|\s+", bare) if bare else []
    return [cell.replace(",", ".") for cell in cells]


def _is_bad_data(cells: list[str]) -> bool:
    """Tell a first row with a bad cell from a line of the header, which may start with a year or a count."""
    if len(cells) > 4:
        return False
    numbers = sum(bool(_STARTS_AS_NUMBER.match(cell)) for cell in cells)
    mostly_numbers = numbers >= 2 and 2 * numbers > len(cells)
    starts_with_a_time = len(cells) == 2 and bool(_IS_NUMBER.fullmatch(cells[0])) and _float(cells[0]) < 1
    return bool(_NO_VALUE.match(cells[0])) or mostly_numbers or starts_with_a_time


def _require_one_width(rows: dict[int, list[str]]) -> None:
    first, last = min(rows), max(rows)
    width = len(rows[first])
    if width > 2:
        raise refuse("", f"line {first} has {width} columns; give two, the time and the acceleration")
    for number, cells in rows.items():
        if len(cells) != width:
            hint = "; the file may be truncated" if number == last else ""
            raise refuse("", f"lines {first} and {number} have {width} and {len(cells)} numbers{hint}")


def _times(header: list[str], rows: dict[int, list[str]]) -> list[float] | None:
    """Return the first of two columns in seconds, or None for a single column."""
    seconds = 1e-3 if header and _MILLISECONDS.search(header[-1][:_LONGEST_LINE]) else 1.0
    times = {number: seconds * _float(cells[0]) for number, cells in rows.items() if len(cells) == 2}
    for (_, before), (number, time) in pairwise(times.items()):
        if not 0 < time - before < 1e6:
            raise refuse("", f"line {number}: the time, in the first column, must rise from each line to the next")
    return list(times.values()) or None
