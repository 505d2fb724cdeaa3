"""A model's record of ground acceleration, from its file or from the model itself."""

import os
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from msefe.errors import InputError, refuse
from msefe.model.reading.record_files import LONGEST_STEP, RawRecord, read_record_file
from msefe.model.schema import Model
from msefe.model.seismic import RECORD_UNITS, Record

KEY = "seismic.record"
MOST_POINTS = 500_000
# How many numbers a record may bring into a model, which leaves room for the rest under the model's own limit.
MOST_INLINE = 40_000
# In g. A peak outside the usual range suggests a wrong unit and gets a warning. One above the greatest is refused.
USUAL_PEAKS, GREATEST_PEAK = (0.01, 1.5), 4.5
# In seconds. A longer step misses the peaks of the shaking, and gets a warning.
COARSE_STEP = 0.05
# Steps that differ by more than this share suggest missing rows, and get a warning.
UNEVEN_STEPS = 0.01
# A record that ends above this share of its peak may have been cut off, and gets a warning.
STILL_SHAKING = 0.2


class GroundMotion(NamedTuple):
    """Times in seconds and accelerations in g, which run straight from each point to the next."""

    times: tuple[float, ...]
    accelerations: tuple[float, ...]
    warnings: tuple[str, ...] = ()

    @property
    def peak(self) -> float:
        """The peak ground acceleration, in g."""
        return max(map(abs, self.accelerations))


def read_motion(model: Model) -> GroundMotion | None:
    """Return the model's record, scaled and in g, if it has one. Raises `InputError`."""
    record = model.seismic and model.seismic.record
    if not record:
        return None
    values, times, step, unit = _raw_record(model, record)
    size = RECORD_UNITS[unit or ""] * record.scale
    times = times or [i * (step or 0) for i in range(len(values))]
    motion = GroundMotion(tuple(times), tuple(value * size for value in values))
    if not motion.peak <= GREATEST_PEAK:
        cause = f"its peak comes to {motion.peak:.3g} g, more than any earthquake: is its unit really {unit}?"
        raise refuse(KEY, cause)
    return motion._replace(warnings=tuple(_warnings(motion, unit or "")))


def with_record_inline(model: Model) -> Model:
    """Return the model with its record written into it, so that it needs no file. Raises `InputError`."""
    record = model.seismic and model.seismic.record
    if not record or record.file is None:
        return model
    values, times, step, unit = _raw_record(model, record)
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


def _raw_record(model: Model, record: Record) -> RawRecord:
    """Return the record with its unit, and with either its times or its step."""
    if record.file is None:
        times = list(record.times) if record.times else None
        return RawRecord(list(record.accelerations or ()), times, record.time_step, record.unit)
    path = _path(model, record.file)
    try:
        return _completed(read_record_file(path), record)
    except InputError as error:
        raise InputError((KEY, f"{path}: {cause}") for _, cause in error.problems) from None


def _completed(found: RawRecord, record: Record) -> RawRecord:
    """Return a file's record with the unit and the step that the model adds, unless the two disagree."""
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


def _steps(times: Sequence[float]) -> list[float]:
    return [b - a for a, b in pairwise(times)]


def _is_even(times: Sequence[float], within: float) -> bool:
    steps = _steps(times)
    return max(steps) - min(steps) <= within * max(steps)


def _warnings(motion: GroundMotion, unit: str) -> Iterator[str]:
    steps, peak = _steps(motion.times), motion.peak
    if not USUAL_PEAKS[0] <= peak <= USUAL_PEAKS[1]:
        size = "high" if peak > USUAL_PEAKS[1] else "low"
        yield f"{KEY}: its peak of {peak:.3g} g is unusually {size}. Check that its unit is really {unit}."
    if not _is_even(motion.times, UNEVEN_STEPS):
        yield (
            f"{KEY} has uneven steps, from {min(steps):.3g} s to {max(steps):.3g} s. It is integrated at its own "
            "times, with straight lines between them, so check that no rows are missing."
        )
    if (step := np.median(steps)) > COARSE_STEP:
        yield f"{KEY}: a step of {step:.3g} s is too long to hold an earthquake's peaks."
    if abs(motion.accelerations[-1]) > STILL_SHAKING * peak:
        yield f"{KEY} ends while the ground still shakes, so it may be truncated. The ground is then taken as still."
