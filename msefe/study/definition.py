"""A study, read and resolved: its model, and the points at which it is run."""

import csv
import io
import json
import math
import os
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError

from msefe.design.seismic.record import with_record_inline, with_records_inline
from msefe.errors import InputError, refuse
from msefe.model.reading.files import load, read_toml
from msefe.model.reading.keys import parse_setting, plain_data
from msefe.model.reading.messages import problems_of
from msefe.model.reading.text import read_text
from msefe.model.schema import Model
from msefe.runner import chosen_analyses
from msefe.study.cases import Case
from msefe.study.inputs import Scale, scale_of, tidy, without_stars
from msefe.study.schema import FORMAT, RandomInput, StudyFile, Swing, Variation, dotted_items

MOST_CASES = 1_000_000
# A search's cases are known only once it has run. These are for the study's size, and for the time left.
USUAL_SOLVE_CASES, USUAL_FORM_STEPS, USUAL_RESULTS = 8, 5, 8


class Study:
    """`Study(**tables)` takes the keys of a study file, checks them all, and raises `InputError`.

    `model` is a `Model`, or the path of its file. A study's points are every combination of its cases and [vary].
    """

    def __init__(self, **tables: Any) -> None:
        self._read(tables, None)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], file: str | None = None) -> Self:
        """Build a study from the contents of a file. Errors will name `file`, and paths start from its folder."""
        study = cls.__new__(cls)
        try:
            study._read(dict(data), file)
        except InputError as error:
            raise error.in_file(file) from None
        return study

    def _read(self, data: dict[str, Any], file: str | None) -> None:
        from msefe.study.checking import check

        folder = Path(file).parent if file else Path()
        if isinstance(version := data.get("format"), int) and version > FORMAT:
            raise refuse("format", f"format {version} is from a newer msefe; this one reads format {FORMAT}")
        source = data.pop("model", None)
        if isinstance(data.get("table"), os.PathLike):
            data["table"] = os.fspath(data["table"])
        self.file = file
        self.tables = tables = _tables(data)
        self.model = with_record_inline(_model(source, folder))
        self._data = self.model.to_dict()
        try:
            self.analyses = chosen_analyses(self.model, tables.analyses)
        except InputError as error:
            raise InputError(("analyses", cause) for _, cause in error.problems) from None
        self.named = _table_of_cases(folder / tables.table) if tables.table else tables.cases or {}
        counts = [self._count(key, variation) for key, variation in (tables.vary or {}).items()]
        self.points = max(1, len(self.named)) * math.prod(counts)
        if self.size > MOST_CASES:
            about = "about " if self.searched_cases else ""
            raise refuse("", f"the study has {about}{self.size:,} cases, and the most is {MOST_CASES:,}")
        self.axes = {key: self._values(key, variation) for key, variation in (tables.vary or {}).items()}
        check(self)

    @property
    def title(self) -> str:
        return self.tables.title or self.model.title or "Study"

    @property
    def listed_cases(self) -> int:
        """How many cases of each point are known before any has run."""
        tables = self.tables
        if not (tables.solve or tables.sensitivity or tables.reliability):
            return 1
        swings = 1 + 2 * len(tables.sensitivity) if tables.sensitivity else 0
        return swings + (tables.reliability.samples * len(tables.reliability.samplers) if tables.reliability else 0)

    @property
    def searched_cases(self) -> int:
        """About how many more each point's search will ask for."""
        if (table := self.tables.reliability) and "form" in table.methods:
            each = USUAL_FORM_STEPS * (2 * len(table.inputs) + 1) + (table.importance_samples or 0)
            return each * (len(table.limits) if table.limits else USUAL_RESULTS)
        return USUAL_SOLVE_CASES if self.tables.solve else 0

    @property
    def size(self) -> int:
        return self.points * (self.listed_cases + self.searched_cases)

    def each_point(self) -> Iterator[Case]:
        """Yield the points in order: the last key of [vary] changes fastest."""
        for name in self.named or [None]:
            values = {} if name is None else self.named[name]
            for combination in product(*self.axes.values()):
                yield Case(values | dict(zip(self.axes, combination, strict=True)), name)

    def changes(self, case: Case) -> dict[str, Any]:
        """Return all that a case sets in the model, in order."""
        values = without_stars(self._data, Case(self.tables.set).moved(case.values, "").values)
        return with_records_inline(self.model, values)

    def model_of(self, case: Case) -> Model:
        return self.model.changed(self.changes(case))

    def order(self, case: Case) -> dict[str, Any]:
        """Return all that a worker needs for a case."""
        analyses, time_limit = case.only or self.analyses, self.tables.time_limit
        return {"model": self._data, "values": self.changes(case), "analyses": analyses, "time_limit": time_limit}

    def scale(self, key: str, example: Any = None) -> Scale:
        """Return a key's unit. An `example` of its value makes the table that holds it, if the model has none."""
        scale = scale_of(self.model, key)
        if scale.dimension is None:
            values = next(iter(self.named.values()), {}) | ({} if example is None else {key: example})
            try:
                return scale_of(self.model_of(Case(values)), key)
            except InputError:
                return scale
        return scale

    def _range(self, key: str, variation: Variation) -> tuple[float, float, float]:
        """Return a range's first value, step and count. Whole numbers stay whole."""
        assert variation.start is not None and variation.end is not None
        scale, where = self.scale(key, variation.start), f"vary.{key}"
        start, end = scale.number(variation.start, f"{where}.start"), scale.number(variation.end, f"{where}.end")
        if variation.step is None:
            assert variation.count is not None
            if (variation.count == 1) != (start == end):
                raise refuse(where, "a count of 1 needs start and end the same, and any other needs them different")
            step = (end - start) / max(1, min(variation.count, 10**18) - 1)
            return start, int(step) if step.is_integer() else step, variation.count
        step = scale.number(variation.step, f"{where}.step")
        if step == 0 or (end - start) / step < 0:
            raise refuse(where, f"the range is empty: steps of {step:g} do not lead from {start:g} to {end:g}")
        return start, step, math.floor(min((end - start) / step, 1e18) + 1e-9) + 1

    def _count(self, key: str, variation: Variation) -> int:
        return len(variation.values) if variation.values else int(self._range(key, variation)[2])

    def _values(self, key: str, variation: Variation) -> list[Any]:
        if variation.values:
            values = list(variation.values)
        else:
            start, step, count = self._range(key, variation)
            values = [start + i * step for i in range(int(count))]
            values = [v if isinstance(v, int) else tidy(v) if abs(v) > 1e-9 * abs(step) else 0.0 for v in values]
        if len({json.dumps(value) for value in values}) < len(values):
            raise refuse(f"vary.{key}", "holds the same value twice")
        return values


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read a study file and its model, and check the whole study. Raises `InputError`."""
    return Study.from_dict(read_toml(path), str(path))


def _model(source: Any, folder: Path) -> Model:
    if isinstance(source, Model):
        return source
    if not isinstance(source, str | os.PathLike):
        raise refuse("model", "is missing" if source is None else "must be the path of a model file")
    return load(folder / source)


def _tables(data: dict[str, Any]) -> StudyFile:
    written = plain_data(data)
    _join_keys(written, "set")
    _join_keys(written, "vary", "values", "start", "step")
    _join_keys(written, "sensitivity", *Swing.model_fields)
    _join_keys(written.get("reliability"), "inputs", *RandomInput.model_fields)
    _join_keys(written.get("reliability"), "limits")
    for name in written["cases"] if isinstance(written.get("cases"), dict) else ():
        _join_keys(written["cases"], name)
    try:
        return StudyFile.model_validate(written)
    except ValidationError as error:
        raise InputError(problems_of(error, written, StudyFile)) from None


def _join_keys(holder: Any, name: str, *own: str) -> None:
    """Rewrite one table with dotted keys."""
    if isinstance(holder, dict) and isinstance(holder.get(name), dict):
        items = list(dotted_items(holder[name], frozenset(own)))
        holder[name] = {}
        for key, value in items:
            if key in holder[name]:
                raise refuse(f"{name}.{key}", "is given twice")
            holder[name][key] = value


def _table_of_cases(path: Path) -> dict[str, dict[str, Any]]:
    """Read a CSV file whose heading holds keys, and perhaps `name`. An empty cell keeps the model's value."""
    reader = csv.reader(io.StringIO(read_text(path), newline=""), skipinitialspace=True)
    cases: dict[str, dict[str, Any]] = {}
    try:
        heading = [cell.strip() for cell in next(reader, [])]
        if not all(heading) or len(set(heading)) < len(heading):
            raise refuse("line 1", "each column needs a key of its own")
        for cells in filter(None, reader):
            where = f"line {reader.line_num}"
            if len(cells) != len(heading):
                raise refuse(where, f"has {len(cells)} cells, and the heading has {len(heading)}")
            row = {key: cell.strip() for key, cell in zip(heading, cells, strict=True) if cell.strip()}
            if not row:
                continue
            if (name := row.pop("name", where)) in cases:
                raise refuse(where, f"the name {name!r} is taken")
            cases[name] = plain_data({key: _cell(cell, where) for key, cell in row.items()}, where)
        if not cases:
            raise refuse("", "has no cases under its heading")
    except csv.Error as error:
        raise InputError([(f"line {reader.line_num}", f"is not CSV: {error}")], str(path)) from None
    except InputError as error:
        raise error.in_file(str(path)) from None
    return cases


def _cell(text: str, where: str) -> Any:
    try:
        return parse_setting(f"value={text}")[1]
    except InputError as error:
        raise InputError((where, cause) for _, cause in error.problems) from None
