"""All that can be known to be wrong with a study before any case runs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from msefe.errors import InputError, refuse
from msefe.model.layout import wall_layout
from msefe.model.reading.messages import unknown_name
from msefe.model.schema import Model
from msefe.study.cases import Case
from msefe.study.columns import result_names
from msefe.study.inputs import overwrites
from msefe.study.sensitivity import swung_cases
from msefe.study.solve import goal_of

if TYPE_CHECKING:
    from msefe.study.definition import Study


def check(study: "Study") -> None:
    """Raise `InputError` for the first mistake.

    Every case that the file spells out must make a model. A random sample that makes none gets a row that says so.
    """
    for values in {tuple(values): values for values in study.named.values()}.values() or [{}]:
        _check_no_key_is_lost(study, list(values))
    if table := study.tables.reliability:
        for key, given in table.inputs.items():
            _check_is_free(study, key, given.mean is None and given.distribution != "uniform")
    known: dict[str, None] = {}
    for case in _spelled_out(study):
        model = _model_of(study, case)
        known |= dict.fromkeys(result_names(model, study.analyses))
    if study.tables.solve and study.tables.solve.result not in known:
        raise refuse("solve.result", unknown_name("result", study.tables.solve.result, known))
    for name in table.limits or () if table else ():
        if name not in known:
            raise refuse(f"reliability.limits.{name}", unknown_name("result", name, known))
    if table and not table.limits and study.analyses == ["construction"]:
        raise refuse("reliability.limits", "is missing: construction gives no factor, so give a movement's limit")


def _spelled_out(study: "Study") -> Iterator[Case]:
    tables = study.tables
    goal = goal_of(study) if tables.solve else None
    for point in study.each_point():
        if goal:
            yield from (goal.trial(point, goal.low), goal.trial(point, goal.high))
        elif not tables.reliability or tables.sensitivity:
            yield point
        if tables.sensitivity:
            yield from swung_cases(study, point)[1:]
        if tables.reliability:
            yield _at_the_means(study, point)


def _at_the_means(study: "Study", point: Case) -> Case:
    from msefe.study.reliability.assessment import Uncertain

    try:
        uncertain = Uncertain(study, point)
    except InputError as error:
        raise _in_case(error, point) from None
    for name, limit in uncertain.limits(()).items():
        if limit <= 0:
            raise refuse(f"reliability.limits.{name}", "must be greater than 0")
    return point.moved({key: float(marginal.mean) for key, marginal in uncertain.joint.marginals.items()}, "mean")


def _model_of(study: "Study", case: Case) -> Model:
    try:
        model = study.model_of(case)
        if model.wall:
            wall_layout(model)
    except InputError as error:
        raise _in_case(error, case) from None
    if model.units != study.model.units:
        raise refuse("units", "a study keeps the model's units; give a value its own unit instead")
    return model


def _in_case(error: InputError, case: Case) -> InputError:
    values = ", ".join(f"{key} = {value}" for key, value in case.values.items())
    which = " ".join(filter(None, (case.name and repr(case.name), values and f"with {values}")))
    return InputError((key, f"{cause} (in the case {which})" if which else cause) for key, cause in error.problems)


def _check_no_key_is_lost(study: "Study", named: list[str]) -> None:
    """Keys are set in this order. A named case may overrule [set], and a swing or a random input starts from any."""
    tables = study.tables
    keys = [(key, "[set]") for key in tables.set] + [(key, "the cases") for key in named]
    keys += [(key, "[vary]") for key in study.axes] + ([(tables.solve.key, "[solve]")] if tables.solve else [])
    keys += [(key, "[reliability]") for key in (tables.reliability.inputs if tables.reliability else ())]
    for i, (later, over) in enumerate(keys):
        for earlier, under in keys[:i]:
            meant = (under, over) == ("[set]", "the cases") or (over == "[reliability]" and later == earlier)
            if overwrites(later, earlier) and not meant:
                raise refuse(earlier, f"its value in {under} would be lost to {later} in {over}")


def _check_is_free(study: "Study", key: str, takes_its_mean: bool) -> None:
    given = key in study.axes or key in study.tables.set or any(key in values for values in study.named.values())
    if given and not takes_its_mean:
        raise refuse(key, "its value would be lost to the random input; leave out `mean`, and that value is the mean")
