"""Records of ground acceleration: PEER's AT2 files, columns of text, and those written in the model."""

import os
import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from msefe.errors import InputError, refuse
from msefe.model.reading.files import read_text
from msefe.model.schema import Model
from msefe.model.seismic import RECORD_UNITS, Record, plain_unit

KEY = "seismic.record"
MOST_POINTS = 500_000
# Numbers that a model can hold beside its others.
MOST_INLINE = 40_000
# Peaks in g: outside the first two a record gets a warning, and above the third it is refused.
FAINT, STRONG, IMPOSSIBLE = 0.01, 1.5, 4.5
# Steps in seconds: a longer one gets a warning, and then is refused.
COARSE, LONGEST_STEP = 0.05, 0.999

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d{1,3})?"
_IS_NUMBER = re.compile(_NUMBER)
_STARTS_AS_NUMBER = re.compile(r"[(]?[-+]?[.,]?\d")
_NO_VALUE = re.compile(r"[-+]?(?:nan|inf(?:inity)?|n/?a|null|#n/a|#[a-z/0]+[!?])(?![a-z])", re.IGNORECASE)
_COUNT_AND_STEP = (
    re.compile(rf"NPTS\s*=\s*(\d{{1,9}})\s*[,;]?\s*DT\s*=\s*({_NUMBER})", re.IGNORECASE),
    re.compile(rf"^\s*(\d{{1,9}})\s+({_NUMBER})\s+NPTS\s*,\s*DT", re.IGNORECASE),
)
_UNIT = re.compile(
    r"(?<![a-z/])(?:(?:[cm]?m|ft|in)\s?/\s?s(?:ec)?\s?(?:\^?2|²|\*\*2|/\s?s(?:ec)?)|gals?|%\s?g)(?![a-z])"
    r"|(?:(?<=[(\[_])|(?<=\bin )|(?<=\bof )|(?<=[:=,] )|(?<=[:=]))g(?![a-z.])",
    re.IGNORECASE,
)
_NOT_ACCELERATION = re.compile(r"(?<![a-z])(vel(?:ocity)?|disp(?:lacement)?)(?![a-z])", re.IGNORECASE)
_MILLISECONDS = re.compile(r"[(\[_]\s?(?:ms|msec|milliseconds?)(?![a-z/^2²-])", re.IGNORECASE)


class Motion(NamedTuple):
    """Times in seconds and accelerations in g, which run straight from each point to the next."""

    times: tuple[float, ...]
    accelerations: tuple[float, ...]
    warnings: tuple[str, ...] = ()

    @property
    def peak(self) -> float:
        return max(map(abs, self.accelerations))


class _Columns(NamedTuple):
    """What a file holds, in its own unit. It has `times` or a `step`, or neither."""

    values: list[float]
    times: list[float] | None
    step: float | None
    unit: str | None


def read_motion(model: Model) -> Motion | None:
    """Return the model's record, scaled and in g, if it has one. Raises `InputError`."""
    record = model.seismic and model.seismic.record
    if not record:
        return None
    values, times, step, unit = _columns(model, record)
    size = RECORD_UNITS[unit or ""] * record.scale
    motion = Motion(tuple(times or (i * (step or 0) for i in range(len(values)))), tuple(a * size for a in values))
    if not motion.peak <= IMPOSSIBLE:
        cause = f"its peak comes to {motion.peak:.3g} g, more than any earthquake: is its unit really {unit}?"
        raise refuse(KEY, cause)
    return motion._replace(warnings=tuple(_doubts(motion, unit or "")))


def with_record_inline(model: Model) -> Model:
    """Return the model with its record written into it, so that it needs no file. Raises `InputError`."""
    record = model.seismic and model.seismic.record
    if not record or record.file is None:
        return model
    values, times, step, unit = _columns(model, record)
    if times and _is_even(times, 1e-6):
        step = (times[-1] - times[0]) / (len(times) - 1)
        times = None
    if len(values) + len(times or ()) > MOST_INLINE:
        raise refuse(KEY, f"has more than the {MOST_INLINE:,} numbers that a model can carry; trim its quiet ends")
    scale = record.scale if "scale" in record.model_fields_set else None
    return model.changed({KEY: dict(unit=unit, scale=scale, time_step=step, times=times, accelerations=values)})


def with_records_inline(model: Model, changes: dict[str, Any]) -> dict[str, Any]:
    """Return changes to a model that need no file either. They may name another record, as a study of several does."""
    if not any(key in ("seismic", KEY, f"{KEY}.file") for key in changes):
        return changes
    # A file takes the place of the whole record, with its unit and its step.
    first = {KEY: None} if f"{KEY}.file" in changes and KEY not in changes else {}
    changed = with_record_inline(model.changed(first | changes))
    others = {key: value for key, value in changes.items() if not key.startswith(KEY)}
    return others | {KEY: changed.to_dict().get("seismic", {}).get("record")}


def with_record_seen_from(model: Model, folder: Path) -> Model:
    """Return the model with its record's file named so that it is found from another folder."""
    record = model.seismic and model.seismic.record
    if not record or record.file is None or Path(record.file).is_absolute():
        return model
    path = _path(model, record.file).resolve()
    name = os.path.relpath(path, folder.resolve()) if path.drive == folder.resolve().drive else path
    return model.changed({KEY: record.model_dump(exclude_unset=True) | {"file": Path(name).as_posix()}})


def _path(model: Model, name: str) -> Path:
    return Path(model.file or "").parent / name.replace("\\", "/")


def _columns(model: Model, record: Record) -> _Columns:
    """Return the record with its unit, and with either its times or its step."""
    if record.file is None:
        times = list(record.times) if record.times else None
        return _Columns(list(record.accelerations or ()), times, record.time_step, record.unit)
    path = _path(model, record.file)
    try:
        return _completed(_parsed(read_text(path)), record)
    except InputError as error:
        raise InputError((KEY, f"{path}: {cause}") for _, cause in error.problems) from None


def _completed(found: _Columns, record: Record) -> _Columns:
    if len(found.values) < 2:
        raise refuse("", "holds fewer than two accelerations")
    if len(found.values) > MOST_POINTS:
        raise refuse("", f"holds more than the limit of {MOST_POINTS:,} accelerations")
    if not (found.unit or record.unit):
        units = ", ".join(RECORD_UNITS)
        raise refuse("", f'does not state its unit; write record = {{ file = "...", unit = "g" }}, with one of {units}')
    if found.unit and record.unit and found.unit != record.unit:
        raise refuse("", f"states that it is in {found.unit}, and {KEY}.unit says {record.unit}")
    if record.time_step and (found.times or found.step):
        raise refuse("", f"has times of its own, so leave out {KEY}.time_step")
    if not (found.times or found.step or record.time_step):
        raise refuse("", f"has one column and no times; give {KEY}.time_step")
    if found.times and len(found.times) > 50 and np.median(_steps(found.times)) > LONGEST_STEP:
        raise refuse("", "its steps are a second or longer; the first column must be the time in seconds")
    return found._replace(unit=found.unit or record.unit, step=found.step or record.time_step)


def _parsed(text: str) -> _Columns:
    lines = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-").split("\n")
    for i, line in enumerate(lines[:30]):
        if found := next(filter(None, (pattern.search(line[:200]) for pattern in _COUNT_AND_STEP)), None):
            return _peer(lines, i + 1, int(found[1]), _float(found[2]))
    return _table(lines)


def _float(text: str) -> float:
    return float(text.lower().replace("d", "e"))


def _stated_unit(header: list[str]) -> str | None:
    """Return the unit that a header names. The line nearest to the numbers counts."""
    for line in reversed(header):
        if units := {plain_unit(unit) for unit in _UNIT.findall(line[:1000])}:
            return units.pop() if len(units) == 1 else None
    return None


def _require_accelerations(header: list[str]) -> None:
    text = " ".join(line[:1000] for line in header)
    if (other := _NOT_ACCELERATION.search(text)) and "acc" not in text.lower():
        kind = "velocities" if other[1].lower().startswith("v") else "displacements"
        raise refuse("", f"holds {kind}, and the sliding block needs accelerations")


def _require_whole(last: str, others: list[str]) -> None:
    """Among numbers that all end in an exponent of two digits, one that does not has been cut short."""
    ending = re.compile(r"[eEdD][-+]\d\d$")
    if len(others) > 3 and all(map(ending.search, others)) and not ending.search(last):
        raise refuse("", f"is truncated: its last number, {last}, is cut short")


def _peer(lines: list[str], start: int, count: int, step: float) -> _Columns:
    _require_accelerations(lines[:start])
    if not 0 < step <= LONGEST_STEP:
        raise refuse("", f"line {start}: DT = {step:g} is no time step in seconds")
    cells = []
    for number, line in enumerate(lines[start:], start + 1):
        # Fortran leaves no space before a minus sign that fills its field.
        row = re.sub(r"(?<=\d)(?=-[\d.])", " ", line).split()
        if wrong := next((cell for cell in row if not _IS_NUMBER.fullmatch(cell)), None):
            cut = "; the file may be truncated" * (not "".join(lines[number:]).strip())
            raise refuse("", f"line {number}: {wrong[:30]!r} is no number{cut}")
        cells += row
    if len(cells) < count:
        raise refuse("", f"is truncated: its header promises {count:,} accelerations, and it holds {len(cells):,}")
    values = [_float(cell) for cell in cells]
    if any(values[count:]):  # zeros may pad the last line
        raise refuse("", f"holds {len(cells):,} numbers, and its header promises {count:,} accelerations")
    if cells:
        _require_whole(cells[-1], cells[-50:-1])
    return _Columns(values[:count], None, step, _stated_unit(lines[:start]))


def _cells(line: str) -> list[str]:
    """Split a line at semicolons, tabs or spaces, which leave a comma to be the decimal mark; or else at commas."""
    line = line.strip(" \t\xa0,;")
    if quoted := re.fullmatch(r'"([^"]*)"\s*,\s*"([^"]*)"', line):
        line = ";".join(quoted.groups())
    line = line.replace('"', "").replace("'", "")
    if ";" in line or (re.search(r"[^,\s]\s+[^,\s]", line) and "." not in line and ", " not in line):
        return [cell.replace(",", ".") for cell in re.split(r"\s*;\s*" if ";" in line else r"\s+", line)]
    return re.split(r"\s*,\s*|\s+", line) if line else []


def _table(lines: list[str]) -> _Columns:
    header: list[str] = []
    rows: list[tuple[int, list[str]]] = []
    for number, line in enumerate(lines, 1):
        comment = line.lstrip().startswith(("#", "%", "//", "!", "```")) and not _NO_VALUE.match(line.lstrip())
        cells = [] if comment else _cells(line[:1000].partition(" # ")[0])
        wrong = next((cell for cell in cells if not _IS_NUMBER.fullmatch(cell)), None)
        if not rows and (comment or (wrong is not None and not _is_spoilt_row(cells))):
            header.append(line)
        elif wrong is not None:
            raise refuse("", f"line {number}: {wrong[:30]!r} is no number")
        elif cells:
            rows.append((number, cells))
    if not rows:
        raise refuse("", "holds no rows of bare numbers: the time in seconds, then the acceleration")
    _require_accelerations(header)
    width = len(rows[0][1])
    if width > 2:
        raise refuse("", f"line {rows[0][0]} has {width} columns; give two, the time and the acceleration")
    for number, cells in rows:
        if len(cells) != width:
            cut = "; the file may be truncated" * (number == rows[-1][0])
            raise refuse("", f"lines {rows[0][0]} and {number} have {width} and {len(cells)} numbers{cut}")
    _require_whole(rows[-1][1][-1], [cells[-1] for _, cells in rows[-50:-1]])
    second = 1e-3 if header and _MILLISECONDS.search(header[-1][:1000]) else 1.0
    times = [second * _float(cells[0]) for _, cells in rows] if width == 2 else None
    for (number, _), step in zip(rows[1:], _steps(times or []), strict=False):
        if not 0 < step < 1e6:
            raise refuse("", f"line {number}: the time, in the first column, must rise from each line to the next")
    return _Columns([_float(cells[-1]) for _, cells in rows], times, None, _stated_unit(header))


def _is_spoilt_row(cells: list[str]) -> bool:
    """Tell a first row with a bad cell from a line of the header, which may start with a year or a count."""
    numbers = sum(bool(_STARTS_AS_NUMBER.match(cell)) for cell in cells)
    if _NO_VALUE.match(cells[0]) or (len(cells) <= 4 and numbers >= 2 and numbers * 2 > len(cells)):
        return len(cells) <= 4
    return len(cells) == 2 and bool(_IS_NUMBER.fullmatch(cells[0])) and _float(cells[0]) < 1


def _steps(times: list[float] | tuple[float, ...]) -> list[float]:
    return [b - a for a, b in pairwise(times)]


def _is_even(times: list[float] | tuple[float, ...], within: float) -> bool:
    steps = _steps(times)
    return max(steps) - min(steps) <= within * max(steps)


def _doubts(motion: Motion, unit: str) -> Iterator[str]:
    steps, peak = _steps(motion.times), motion.peak
    if not FAINT <= peak <= STRONG:
        size = "high" if peak > STRONG else "low"
        yield f"{KEY}: its peak of {peak:.3g} g is unusually {size}. Check that its unit is really {unit}."
    if not _is_even(motion.times, 0.01):
        yield (
            f"{KEY} has uneven steps, from {min(steps):.3g} s to {max(steps):.3g} s. It is integrated at its own "
            "times, with straight lines between them, so check that no rows are missing."
        )
    if (step := np.median(steps)) > COARSE:
        yield f"{KEY}: a step of {step:.3g} s is too long to hold an earthquake's peaks."
    if abs(motion.accelerations[-1]) > 0.2 * peak:
        yield f"{KEY} ends while the ground still shakes, so it may be truncated. The ground is then taken as still."
