"""The cases that a sized wall must pass besides the normal one: undrained, and each flood or drawdown."""

from collections.abc import Iterator
from typing import NamedTuple

from msefe.analysis.undrained import undrained_soils
from msefe.analysis.variant import Variant
from msefe.analysis.water_cases.by_hand import check_case
from msefe.analysis.water_cases.derived import case_model, is_undermined
from msefe.analysis.water_cases.shore import Shore
from msefe.design.codes import required_global_factor
from msefe.design.records import Check
from msefe.design.wall import CheckedWall
from msefe.model.schema import Model


class Situation(NamedTuple):
    """A case, with or without the earthquake, and the factor of safety that is `required` in it."""

    variant: Variant
    seismic: bool
    required: float


def situations(model: Model) -> Iterator[Situation]:
    """Yield those in which a run checks overall stability, the normal one first."""
    drainages = (False, True) if undrained_soils(model) else (False,)
    for undrained in drainages:
        yield Situation(Variant(undrained=undrained), False, required_global_factor(model))
        if model.seismic:
            yield Situation(Variant(undrained=undrained), True, model.seismic.global_factor)
    for name in _standing(model):
        required = required_global_factor(model_in(model, name))
        yield from (Situation(Variant(name, undrained), False, required) for undrained in drainages)


def model_in(model: Model, water_case: str | None) -> Model:
    """Return a design's model in one of its water cases, or as it is."""
    return model if water_case is None else case_model(model, model.water_cases[water_case], Shore.of(model))


def every_check(wall: CheckedWall) -> list[Check]:
    """Return a wall's checks and rules, and those of its water cases, whose limit states then name the case."""
    model, checks = wall.model, wall.checks + wall.detailing
    for name in _standing(model):
        flooded, where = check_case(model_in(model, name), model.water_cases[name]), f"in {Variant(name).spoken}"
        for check in flooded.checks + flooded.detailing:
            checks.append(check._replace(limit_state=f"service, {where}" if check.limit_state == "service" else where))
    return checks


def undermining(model: Model) -> Iterator[str]:
    """Yield a finding for each case that no reinforcement can meet."""
    for name, case in model.water_cases.items():
        if is_undermined(model, case):
            yield Variant(name).marked("Scour undermines the wall. No reinforcement can help: found it deeper.")


def _standing(model: Model) -> list[str]:
    return [name for name, case in model.water_cases.items() if not is_undermined(model, case)]
