"""Floods and drawdowns: the hand checks and the factors of safety again, on a model derived for each case."""

from dataclasses import dataclass, replace
from typing import Any

from msefe.analysis import undrained, uplift
from msefe.analysis.design.analyse import checked_wall
from msefe.analysis.job import Job
from msefe.analysis.outcome import CaseOutcome, Outcome, Progress, part_of
from msefe.analysis.repeat import CaseResults, of_cases, repeat
from msefe.analysis.undrained.analyse import run_undrained
from msefe.analysis.variant import Variant
from msefe.analysis.water_cases import is_repeated, remarks
from msefe.analysis.water_cases.by_hand import check_case
from msefe.analysis.water_cases.derived import case_model, is_undermined
from msefe.analysis.water_cases.shore import Shore
from msefe.errors import InputError
from msefe.model.units import Length


@dataclass(frozen=True)
class CaseWater:
    """The water that a case came to, and its whole `model` as it would be written; None if the wall is undermined.

    inside : the level under the crest
    front : the side of a free-form section on which the water outside stands
    """

    outside: Length
    inside: Length
    scour: Length
    extreme: bool
    front: str | None = None
    model: dict[str, Any] | None = None


def analyse(job: Job, progress: Progress) -> Outcome:
    """Return each case's results, by its name, under the key "water_cases"."""
    model = job.model
    sides: set[str | None] = {case.front for case in model.water_cases.values()}
    shores = {side: Shore.of(model, side) for side in sides}
    results, outcomes, warnings = {}, [], list(remarks.of_the_soils(model))
    for i, (name, case) in enumerate(model.water_cases.items()):
        share = part_of(progress, i / len(model.water_cases), (i + 1) / len(model.water_cases))
        shore = shores[case.front]
        try:
            results[name], of_case = _run(job, name, shore, share)
        except InputError as error:
            where = Variant(name).spoken
            raise InputError((key, f"{cause} (in {where})") for key, cause in error.problems) from None
        outcomes += of_case
        warnings += map(Variant(name).marked, remarks.warnings(model, case, shore))
        for one in of_case:
            warnings += map(one.variant.marked, remarks.of_the_far_slope(case, shore, one.outcome))
    if None in shores:
        warnings += remarks.of_the_front(shores[None])
    said = Outcome({}, tuple(warnings), tuple(remarks.assumptions(job, shores)))
    return of_cases({"water_cases": results}, outcomes, said)


def _run(job: Job, name: str, shore: Shore, progress: Progress) -> tuple[CaseResults, list[CaseOutcome]]:
    """Return one case's results, and its outcome: drained, and then undrained if the job has clay."""
    case, variant = job.model.water_cases[name], Variant(name)
    inside = max(float(shore.line(case).at(shore.crest, from_left)) for from_left in (False, True))
    water = CaseWater(shore.outside(case), inside, case.scour, case.extreme, shore.front.side if shore.front else None)
    if is_undermined(job.model, case):
        outcome = CaseOutcome(variant, "undermined", None, Outcome({"unfinished": []}))
        return CaseResults(outcome.status, water, outcome.outcome.results), [outcome]

    derived = case_model(job.model, case, shore)
    analyses = [
        *filter(is_repeated, job.analyses),
        *([uplift.ANALYSIS] if uplift.may_lift(derived) and not job.for_study else []),
    ]
    flooded = Job(derived, analyses, job.for_study, variant)
    flooded.instead_of(checked_wall, lambda job, progress: check_case(derived, case))
    has_clay = undrained.ANALYSIS in job.analyses
    outcomes = [repeat(flooded, part_of(progress, 0, 0.5 if has_clay else 1), [job])]
    results = dict(outcomes[0].outcome.results)
    if has_clay:
        outcome, results["undrained"] = run_undrained(flooded, part_of(progress, 0.5, 1), job)
        outcomes.append(outcome)
    status = "converged" if all(outcome.status == "converged" for outcome in outcomes) else "unfinished"
    return CaseResults(status, replace(water, model=derived.to_dict()), results), outcomes
