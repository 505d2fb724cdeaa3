"""A study with its model, its named cases and its ranges resolved into the points at which it is run."""

import json
import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from msefe.design.seismic.record import with_records_inline
from msefe.errors import InputError, refuse
from msefe.model.schema import Model
from msefe.runner import chosen_analyses
from msefe.study.cases import Case, Task
from msefe.study.inputs import Scale, scale_of, tidy, without_wildcards
from msefe.study.schema import StudyFile, Variation

MOST_CASES = 1_000_000
# A search's cases are known only once it has run. These guesses serve for the study's size, and for the time left.
USUAL_SOLVE_CASES, USUAL_FORM_STEPS, USUAL_RESULTS = 8, 5, 8
# A range's count is capped here, which keeps the arithmetic finite until the study is refused as too large.
MOST_COUNT = 10**18
# A value within this share of a step from a range's end, or from 0, is taken to be on it.
STEP_ROUNDING = 1e-9


class _Range(NamedTuple):
    """Evenly spaced values, in the model's units. Whole numbers stay whole."""

    start: float
    step: float
    length: int

    def values(self) -> list[float]:
        return [self._rounded(self.start + i * self.step) for i in range(self.length)]

    def _rounded(self, value: float) -> float:
        if isinstance(value, int):
            return value
        return tidy(value) if abs(value) > STEP_ROUNDING * abs(self.step) else 0.0


class ResolvedStudy:
    """A study whose cases are known but not yet checked. Raises `InputError`.

    named : the values of each named case
    axes : the values of each key of [vary]
    points : how many combinations there are of those two
    """

    def __init__(self, tables: StudyFile, model: Model, named: dict[str, dict[str, Any]]) -> None:
        self.tables, self.model, self.named = tables, model, named
        self._data = model.to_dict()
        try:
            self.analyses = chosen_analyses(model, tables.analyses, for_study=True)
        except InputError as error:
            raise InputError(("analyses", cause) for _, cause in error.problems) from None
        varied = (tables.vary or {}).items()
        self.points = max(1, len(named)) * math.prod(self._count(key, variation) for key, variation in varied)
        if self.size > MOST_CASES:
            about = "about " if self.searched_cases else ""
            raise refuse("", f"the study has {about}{self.size:,} cases, and the most is {MOST_CASES:,}")
        self.axes = {key: self._values(key, variation) for key, variation in varied}

    @property
    def title(self) -> str:
        """The heading of its page."""
        return self.tables.title or self.model.title or "Study"

    @property
    def listed_cases(self) -> int:
        """How many cases of each point are known before any has run."""
        tables = self.tables
        if not (tables.solve or tables.sensitivity or tables.reliability):
            return 1
        swings = 1 + 2 * len(tables.sensitivity) if tables.sensitivity else 0
        samples = tables.reliability.samples * len(tables.reliability.samplers) if tables.reliability else 0
        return swings + samples

    @property
    def searched_cases(self) -> int:
        """About how many more each point's search will ask for."""
        if (table := self.tables.reliability) and "form" in table.methods:
            each = USUAL_FORM_STEPS * (2 * len(table.inputs) + 1) + (table.importance_samples or 0)
            return each * (len(table.limits) if table.limits else USUAL_RESULTS)
        return USUAL_SOLVE_CASES if self.tables.solve else 0

    @property
    def size(self) -> int:
        """How many cases it has in all; an estimate if it has a search."""
        return self.points * (self.listed_cases + self.searched_cases)

    def each_point(self) -> Iterator[Case]:
        """Yield the points in order: the last key of [vary] changes fastest."""
        for name in self.named or [None]:
            values = {} if name is None else self.named[name]
            for combination in product(*self.axes.values()):
                yield Case(values | dict(zip(self.axes, combination, strict=True)), name)

    def changes(self, case: Case) -> dict[str, Any]:
        """Return all that a case sets in the model, in order: [set] first, and then its own values."""
        values = Case(self.tables.set).moved(case.values, "").values
        return with_records_inline(self.model, without_wildcards(self._data, values))

    def model_of(self, case: Case) -> Model:
        """Return a case's model. Raises `InputError`."""
        return self.model.changed(self.changes(case))

    def task(self, case: Case) -> Task:
        """Return all that a worker needs for a case."""
        analyses = case.only or self.analyses
        return Task(model=self._data, values=self.changes(case), analyses=analyses, time_limit=self.tables.time_limit)

    def scale(self, key: str, example: Any = None) -> Scale:
        """Return a key's unit.

        The model may lack the table that holds the key. The first named case, or an `example` of the key's value, is
        then set in it to make that table.
        """
        scale = scale_of(self.model, key)
        if scale.dimension is not None:
            return scale
        values = dict(next(iter(self.named.values()), {}))
        if example is not None:
            values[key] = example
        try:
            return scale_of(self.model_of(Case(values)), key)
        except InputError:
            return scale

    def _range(self, key: str, variation: Variation) -> _Range:
        assert variation.start is not None and variation.end is not None
        scale, where = self.scale(key, variation.start), f"vary.{key}"
        start, end = scale.number(variation.start, f"{where}.start"), scale.number(variation.end, f"{where}.end")
        if variation.step is None:
            assert variation.count is not None
            if (variation.count == 1) != (start == end):
                raise refuse(where, "a count of 1 needs start and end the same, and any other needs them different")
            step = (end - start) / max(1, min(variation.count, MOST_COUNT) - 1)
            return _Range(start, int(step) if step.is_integer() else step, variation.count)
        step = scale.number(variation.step, f"{where}.step")
        if step == 0 or (end - start) / step < 0:
            raise refuse(where, f"the range is empty: steps of {step:g} do not lead from {start:g} to {end:g}")
        steps = math.floor(min((end - start) / step, MOST_COUNT) + STEP_ROUNDING)
        return _Range(start, step, steps + 1)

    def _count(self, key: str, variation: Variation) -> int:
        return len(variation.values) if variation.values else self._range(key, variation).length

    def _values(self, key: str, variation: Variation) -> list[Any]:
        values = list(variation.values or self._range(key, variation).values())
        if len({json.dumps(value) for value in values}) < len(values):
            raise refuse(f"vary.{key}", "holds the same value twice")
        return values
