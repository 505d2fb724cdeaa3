"""The tables of a study file. Its numbers are in the model's units."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from msefe.model.base import ANY_CASE, POSITIVE, Count, Number, Table

FORMAT = 1


def _amount(value: Any) -> float | str:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError('must be a number, or text such as "12 kPa"')
    if not isinstance(value, str) and not abs(value) < 1e300:
        raise ValueError("must be a finite number")
    return value


# A value of some key of the model: a bare number, or text with a unit.
Amount = Annotated[float | str, PlainValidator(_amount)]


def _one_of(table: Table, *keys: str) -> None:
    if sum(getattr(table, key) is not None for key in keys) != 1:
        raise ValueError(f"give one of {', '.join(keys[:-1])} and {keys[-1]}")


class Variation(Table):
    """The values of one key: a list, which is written bare, or a range."""

    values: tuple[Any, ...] | None = None
    start: Amount | None = None
    end: Amount | None = None
    step: Amount | None = None
    count: Count | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_list(cls, written: Any) -> Any:
        if not isinstance(written, list | dict):
            raise ValueError("must be a list of values, or a range such as { start = 30, end = 38, step = 2 }")
        return {"values": written} if isinstance(written, list) else written

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        _one_of(self, "values", "step", "count")
        if self.values == ():
            raise ValueError("the list of values is empty")
        ends_given = sum(end is not None for end in (self.start, self.end))
        if ends_given != (2 if self.values is None else 0):
            raise ValueError("give either a list of values, or a range with both start and end")
        return self


class Solve(Table):
    """The value of `key` at which `result` meets `target`."""

    key: str
    between: tuple[Amount, Amount]
    result: str
    target: Amount
    tolerance: Amount | None = None
    """On the value. Default: a thousandth of the range."""


class Swing(Table):
    """The two values that one input takes in turn: a bare [low, high], or a change from the model's value."""

    values: tuple[Amount, Amount] | None = None
    plus_minus: Amount | None = None
    percent: Annotated[Number, POSITIVE] | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_list(cls, written: Any) -> Any:
        if not (isinstance(written, dict) or (isinstance(written, list) and len(written) == 2)):
            raise ValueError("must be [low, high], { plus_minus = 2 } or { percent = 10 }")
        return {"values": written} if isinstance(written, list) else written

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        _one_of(self, "values", "plus_minus", "percent")
        return self


class RandomInput(Table):
    """`mean` and `sd` are the input's own, and not its logarithm's. The mean defaults to the model's value."""

    distribution: Annotated[Literal["normal", "lognormal", "uniform"], ANY_CASE]
    mean: Amount | None = None
    sd: Amount | None = None
    cov: Annotated[Number, POSITIVE] | None = None
    low: Amount | None = None
    high: Amount | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.distribution == "uniform":
            if self.model_fields_set != {"distribution", "low", "high"}:
                raise ValueError("a uniform input takes low and high, and nothing else")
        elif self.model_fields_set & {"low", "high"}:
            raise ValueError(f"a {self.distribution} input takes no low or high")
        else:
            _one_of(self, "sd", "cov")
        return self


ReliabilityMethod = Annotated[Literal["latin_hypercube", "sobol", "form"], ANY_CASE]


class Reliability(Table):
    """Random inputs, and how the probability of failure is found."""

    inputs: Annotated[dict[str, RandomInput], Field(min_length=1)]
    correlations: tuple[tuple[str, str, Number], ...] = ()
    methods: Annotated[tuple[ReliabilityMethod, ...], Field(min_length=1)] = ("latin_hypercube",)
    samples: Annotated[int, Field(strict=True, ge=2)] = 1024
    importance_samples: Annotated[int, Field(strict=True, ge=30)] | None = None
    """Drawn around each of FORM's design points, to check it and give it an interval."""
    seed: Annotated[int, Field(strict=True, ge=0)] = 0
    confidence: Annotated[Number, Field(ge=0.5, lt=1)] = 0.95
    limits: Annotated[dict[str, Amount], Field(min_length=1)] | None = None
    """The results to judge, each with the value at which it fails. Default: every factor and ratio, at 1."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if len(set(self.methods)) < len(self.methods):
            raise ValueError("methods names one method twice")
        if "sobol" in self.methods and self.samples.bit_count() != 1:
            above = 2 ** self.samples.bit_length()
            raise ValueError(f"Sobol's points are even only at a power of 2: set samples to {above // 2} or {above}")
        if self.importance_samples and "form" not in self.methods:
            raise ValueError('importance_samples needs "form" among the methods')
        if self.methods == ("form",) and "samples" in self.model_fields_set:
            raise ValueError('samples needs "latin_hypercube" or "sobol" among the methods')
        return self

    @property
    def samplers(self) -> list[str]:
        """The methods that draw samples."""
        return [method for method in self.methods if method != "form"]


class StudyFile(Table):
    """Everything but the model."""

    format: Literal[1] = 1
    title: str = ""
    analyses: tuple[str, ...] | None = None
    time_limit: Annotated[Number, Field(gt=0, le=1e6)] = 3600.0
    """Seconds for one case."""
    set: dict[str, Any] = Field(default_factory=dict)
    cases: Annotated[dict[str, dict[str, Any]], Field(min_length=1)] | None = None
    table: str | None = None
    vary: Annotated[dict[str, Variation], Field(min_length=1)] | None = None
    solve: Solve | None = None
    sensitivity: Annotated[dict[str, Swing], Field(min_length=1)] | None = None
    reliability: Reliability | None = None

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if self.cases and self.table is not None:
            raise ValueError("give either [cases] or a table of cases, not both")
        if self.solve and (self.sensitivity or self.reliability):
            raise ValueError("[solve] cannot stand beside [sensitivity] or [reliability]; make it a study of its own")
        if not (self.cases or self.table or self.vary or self.solve or self.sensitivity or self.reliability):
            raise ValueError("give [vary], [cases], a table, [solve], [sensitivity] or [reliability]")
        return self


def dotted_items(table: Mapping[Any, Any], own: frozenset[str], above: str = "") -> Iterator[tuple[str, Any]]:
    """Yield a table's values by their dotted keys, so that `soils.select.phi = 30` needs no quotation marks.

    A table is one value if its key was quoted with dots in it, or if it holds any of the `own` keys.
    """
    for key, value in table.items():
        if value and isinstance(value, dict) and "." not in str(key) and own.isdisjoint(value):
            yield from dotted_items(value, own, f"{above}{key}.")
        else:
            yield f"{above}{key}", value
