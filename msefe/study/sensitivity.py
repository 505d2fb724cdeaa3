"""One input at a time, low and then high, while the others keep their values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from msefe.errors import refuse
from msefe.study.cases import Answer, Case
from msefe.study.columns import is_outcome, number_in
from msefe.study.inputs import number_at, tidy
from msefe.study.resolved import ResolvedStudy


@dataclass(frozen=True)
class Effect:
    """What one input does to one result. `swing` is from the least of the three results to the greatest."""

    result: str
    input: str
    low: float
    high: float
    at_low: float | None
    base: float | None
    at_high: float | None
    swing: float | None


def swung_cases(study: ResolvedStudy, point: Case) -> list[Case]:
    """Return the point itself, and then each input's low and high case."""
    cases = [point.moved({}, "base")]
    for key in study.tables.sensitivity or ():
        low, high = _ends(study, point, key)
        cases += [point.moved({key: low}, f"low {key}"), point.moved({key: high}, f"high {key}")]
    return cases


def _ends(study: ResolvedStudy, point: Case, key: str) -> tuple[float, float]:
    assert study.tables.sensitivity
    swing, where = study.tables.sensitivity[key], f"sensitivity.{key}"
    if swing.values:
        low, high = (study.scale(key, value).number(value, where) for value in swing.values)
    else:
        base = number_at(study.model_of(point), key, where)
        by: Any = abs(base) * swing.percent / 100 if swing.percent else swing.plus_minus
        by = study.scale(key, base).number(by, where)
        low, high = (end if isinstance(end, int) else tidy(end) for end in (base - by, base + by))
    if low >= high:
        raise refuse(where, f"the range from {low:g} to {high:g} is empty")
    return low, high


def effects(keys: Sequence[str], runs: Sequence[tuple[Case, Answer]]) -> Iterator[Effect]:
    """Yield the effects on every factor, ratio and movement. `runs` are in the order of `swung_cases`."""
    names = dict.fromkeys(name for _, answer in runs for name in answer.results)
    for name in filter(is_outcome, names):
        for key, low, high in zip(keys, runs[1::2], runs[2::2], strict=True):
            at_low, base, at_high = (number_in(answer.results, name) for _, answer in (low, runs[0], high))
            swing = _swing(at_low, base, at_high)
            yield Effect(name, key, low[0].values[key], high[0].values[key], at_low, base, at_high, swing)


def _swing(*results: float | None) -> float | None:
    """Return the range of the results, or None if one has no answer. It is 0 if all are infinite."""
    known = [result for result in results if result is not None]
    if len(known) < len(results):
        return None
    return 0.0 if max(known) == min(known) else max(known) - min(known)
