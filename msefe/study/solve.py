"""The value of one key at which a result meets a target."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from msefe.errors import refuse
from msefe.study.cases import Ask, Case
from msefe.study.columns import (
    DETAILING,
    in_every_case,
    is_factor,
    is_of_extreme_case,
    local_name,
    margin,
    number_in,
    result_scale,
)
from msefe.study.resolved import ResolvedStudy

# A solution whose result lies this share past its target gets a note, since the result must jump there.
JUMP = 0.01
# The margin of a result that is exactly on its target. It may stay there over a range of values, and a margin of 0
# would end the search anywhere in that range instead of at its edge.
JUST_MET = 1e-300
# Far more than Brent's method needs for the finest tolerance that is allowed.
MOST_ITERATIONS = 1000


@dataclass(frozen=True)
class Goal:
    """A study's [solve], in bare numbers."""

    key: str
    low: float
    high: float
    result: str
    target: float
    tolerance: float

    def trial(self, point: Case, value: float) -> Case:
        """Return the case with this value. Ten figures keep rounding from making a saved case a new one."""
        return point.moved({self.key: float(f"{value:.10g}")}, "solve")


@dataclass(frozen=True)
class Solution:
    """`status` is "solved", "always_met", "never_met" or "no_answer". Only the first has a `value`."""

    status: str
    value: float | None = None
    achieved: float | None = None
    note: str = ""


def goal_of(study: ResolvedStudy) -> Goal:
    """Return a study's [solve] in the model's units. Raises `InputError`."""
    table = study.tables.solve
    assert table
    scale = study.scale(table.key, table.between[1])
    low, high = (scale.number(end, "solve.between") for end in table.between)
    if low >= high:
        raise refuse("solve.between", "the range is empty; give [low, high]")
    target = result_scale(table.result, study.model).number(table.target, "solve.target")
    if target <= 0:
        raise refuse("solve.target", "must be greater than 0")
    tolerance = (high - low) / 1000 if table.tolerance is None else scale.number(table.tolerance, "solve.tolerance")
    if not 1e-9 * max(abs(low), abs(high)) <= tolerance < high - low:
        raise refuse("solve.tolerance", "must be smaller than the range, and at least a billionth of the values")
    return Goal(table.key, low, high, table.result, target, tolerance)


class _NoAnswer(Exception):
    """A trial gave no value of the result."""


def solve(goal: Goal, point: Case, ask: Ask) -> Solution:
    """Narrow a bracket by Brent's method, and return the end of it that meets the target: a case that was run."""
    from scipy.optimize import brentq

    tried: dict[float, float] = {}

    def surplus(value: float) -> float:
        """Return the result's margin over the target, which is positive where the target is met."""
        case = goal.trial(point, value)
        [answer] = ask([case])
        name = _deciding(goal, answer.results)
        if (result := number_in(answer.results, name)) is None:
            raise _NoAnswer(f"{name} has no value at {value:g}: {answer.note or 'the analysis gives none'}")
        tried[case.values[goal.key]] = result
        found = margin(result, goal.target, goal.result)
        return JUST_MET if found == 0 else found

    ask([goal.trial(point, goal.low), goal.trial(point, goal.high)])  # so that the two ends run at once
    try:
        met = surplus(goal.low) > 0
        if met == (surplus(goal.high) > 0):
            ends = " and ".join(f"{result:.4g} at {value:g}" for value, result in tried.items())
            return Solution("always_met" if met else "never_met", note=f"{goal.result} is {ends}")
        root = brentq(surplus, goal.low, goal.high, xtol=goal.tolerance, maxiter=MOST_ITERATIONS)
    except _NoAnswer as error:
        return Solution("no_answer", note=str(error))

    nearest_first = sorted(tried, key=lambda value: abs(value - root))
    meeting = next(value for value in nearest_first if surplus(value) > 0)
    missing = next(value for value in nearest_first if surplus(value) < 0)
    notes = []
    if surplus(meeting) > JUMP:
        notes.append(f"{goal.result} jumps past the target: it is {tried[missing]:.4g} at {missing:g}")
    [answer] = ask([goal.trial(point, meeting)])
    if (name := _deciding(goal, answer.results)) != goal.result:
        notes.append(f"{name} decides")
    notes += _other_shortfalls(goal, answer.results)
    return Solution("solved", meeting, tried[meeting], "; ".join(notes))


def _deciding(goal: Goal, results: Mapping[str, Any]) -> str:
    """Return the column of the goal's result in its worst case, or in one that has no answer.

    A target for a factor of safety is not meant for an extreme event, which needs only 1.
    """

    def surplus(name: str) -> float:
        value = number_in(results, name)
        return -math.inf if value is None else margin(value, goal.target, name)

    own, *others = in_every_case(goal.result, results)
    if own.endswith(("fs", "fs_davis")):
        others = [name for name in others if not is_of_extreme_case(results, name)]
    return min([own, *others], key=surplus)


def _other_shortfalls(goal: Goal, results: Mapping[str, Any]) -> Iterator[str]:
    """Yield a note for each other way in which a case that meets the target falls short."""
    others = [name for ratio in ("design.cdr", DETAILING) for name in in_every_case(ratio, results)]
    if is_factor(goal.result):
        others += [name for name in in_every_case(goal.result, results) if is_of_extreme_case(results, name)]
    failed = [name for name in others if name != goal.result and results.get(name) is not None and results[name] < 1]
    if failed:
        verb = "is" if len(failed) == 1 else "are"
        yield f"{' and '.join(failed)} {verb} under 1 at this value"
    local = results.get(local_name(_deciding(goal, results)))
    if local is not None and local < goal.target:
        yield f"a shallow mechanism has a factor of {local:.3g}"
