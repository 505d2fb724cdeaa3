"""The probability that each check or method fails, at one point of a study."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from msefe.analysis.variant import without_case
from msefe.errors import InputError, refuse
from msefe.study.cases import Ask, Case, side_by_side
from msefe.study.columns import (
    ResultSeries,
    in_every_case,
    is_demand,
    is_hand_check,
    is_judged_by_default,
    local_name,
    margin,
    number_in,
    result_scale,
)
from msefe.study.inputs import number_at
from msefe.study.reliability import form
from msefe.study.reliability.distributions import Marginal, NatafModel
from msefe.study.reliability.sampling import Estimate, counted, index_of, normal_samples, probability_of, weighted
from msefe.study.resolved import ResolvedStudy
from msefe.study.schema import RandomInput

# FORM's difference step and its tolerance on β, in standard deviations, found by trial. A hand check is smooth. A
# search for the critical surface, or a new mesh, scatters a factor, so that needs wider ones.
SMOOTH, SCATTERED = (0.05, 0.002), (0.3, 0.03)
# These are the least of many checks, each with a design point of its own, and FORM finds only one.
LEAST_OF_ALL = ("design.cdr", "seismic.design.cdr")
# With fewer failed samples than this, a probability's standard error is over a third of it.
FEW_FAILURES = 10
# A lognormal input with a greater coefficient of variation is taken for a mistake.
MOST_LOGNORMAL_COV = 10


@dataclass(frozen=True)
class FailureProbability:
    """One result's probability of failure, by one method. `low` and `high` bound its confidence interval."""

    result: str
    limit: float
    method: str
    status: str
    probability: float | None = None
    low: float | None = None
    high: float | None = None
    beta: float | None = None
    beta_low: float | None = None
    beta_high: float | None = None
    samples: int | None = None
    failures: int | None = None
    unanswered: int | None = None
    mean: float | None = None
    sd: float | None = None
    note: str = ""
    design_point: dict[str, float] = field(default_factory=dict)
    importance: dict[str, float] = field(default_factory=dict)


class ReliabilityProblem:
    """One point of a study, with its random inputs. u are their independent standard normal variables."""

    def __init__(self, study: ResolvedStudy, point: Case) -> None:
        assert study.tables.reliability
        self.study, self.point, self.table = study, point, study.tables.reliability
        marginals = {key: _marginal(study, point, key, given) for key, given in self.table.inputs.items()}
        self.nataf = NatafModel(marginals, self.table.correlations)
        # A search starts again after each batch of answers, so what it has worked out is kept.
        self._allowed: dict[bytes, bool] = {}
        self._settled: dict[str, list[FailureProbability]] = {}

    def case(self, u: np.ndarray, role: str) -> Case:
        """Return the case whose inputs are those at u."""
        return self.point.moved(self.nataf.values(u), role)

    def samples(self, method: str) -> Iterator[Case]:
        """Return a method's samples. Every point takes the same u, so that a curve through the points is smooth."""
        points = normal_samples(method, self.table.samples, len(self.nataf.keys), self.table.seed)
        return (self.case(u, method) for u in points)

    def limits(self, names: Iterable[str]) -> dict[str, float]:
        """Return the results to judge, with the value at which each fails. `names` are those that the cases gave.

        A limit holds for its result in the undrained case and in the water cases too, unless they have their own.
        """
        if self.table.limits is None:
            return {name: 1.0 for name in names if is_judged_by_default(name)}
        given = {
            name: result_scale(name, self.study.model).number(limit, f"reliability.limits.{name}")
            for name, limit in self.table.limits.items()
        }
        columns = list(names)
        return {column: limit for name, limit in given.items() for column in in_every_case(name, columns)} | given

    def by_counting(self, method: str, series: ResultSeries) -> Iterator[FailureProbability]:
        """Yield every result's probability, from the answers of a method's samples."""
        for name, limit in self.limits(series.values).items():
            values = np.array(series.values.get(name, [math.nan] * series.count))
            margins = limit - values if is_demand(name) else values - limit
            answered = values[~np.isnan(values)]
            failures, unanswered = int((margins < 0).sum()), series.count - len(answered)
            estimate = counted(failures, unanswered, series.count, self.table.confidence)
            found = _sampled(name, limit, method, estimate, margins)
            if len(answered) > 1 and np.isfinite(answered).all():
                found = replace(found, mean=float(answered.mean()), sd=float(answered.std(ddof=1)))
            local = series.values.get(local_name(name))
            shallow = int(((np.array(local) < limit) & (margins >= 0)).sum()) if local else 0
            if shallow:
                note = f"a further {shallow:,} samples fail by a shallow mechanism, which is not counted"
                found = replace(found, note=f"{found.note}; {note}" if found.note else note)
            yield found

    def by_form(self, ask: Ask) -> list[FailureProbability]:
        """Search for every result's design point. This is a search: see `Ask`."""
        [start] = ask([self.case(np.zeros(len(self.nataf.keys)), "form")])
        limits = self.limits(name for name in start.results if without_case(name) not in LEAST_OF_ALL)
        found = side_by_side(partial(self._by_form, ask, name, limit) for name, limit in limits.items())
        return [one for probabilities in found for one in probabilities]

    def _by_form(self, ask: Ask, name: str, limit: float) -> list[FailureProbability]:
        """Return one result's probability by FORM, and then by importance sampling if that is asked for."""
        by_hand = is_hand_check(name)
        only = ("design",) if by_hand and len(self.study.analyses) > 1 else ()

        def g(points: np.ndarray, role: str = "form") -> np.ndarray:
            answers = ask([replace(self.case(u, role), only=only) for u in points])
            values = [number_in(answer.results, name) for answer in answers]
            return np.array([math.nan if value is None else margin(value, limit, name) for value in values])

        if name in self._settled:
            return self._settled[name]
        step, tolerance = SMOOTH if by_hand else SCATTERED
        found = form.design_point(form.LimitState(g, self._allows, step, tolerance), self.nataf.L)
        [medians] = ask([replace(self.case(0 * found.u, "form"), only=only)])
        note = "; ".join(self._remarks(found, name, limit, medians.results))
        if found.beta is None or found.alpha is None:
            return [FailureProbability(name, limit, "form", found.status, note=note)]
        probabilities = [
            FailureProbability(
                name,
                limit,
                "form",
                found.status,
                probability=probability_of(found.beta),
                beta=found.beta,
                note=note,
                design_point=self.nataf.values(found.u),
                importance=dict(zip(self.nataf.keys, self.nataf.importance(found.alpha).tolist(), strict=True)),
            )
        ]
        if count := self.table.importance_samples:
            u = found.u + normal_samples("latin_hypercube", count, len(found.u), self.table.seed)
            margins = g(u, "importance")
            estimate = weighted(u, found.u, found.beta, margins, self.table.confidence)
            probabilities.append(_sampled(name, limit, "importance", estimate, margins))
        self._settled[name] = probabilities
        return probabilities

    def _allows(self, u: np.ndarray) -> bool:
        """Return whether the inputs at u make a model: a normal input's tail may hold a negative cohesion."""
        if (key := u.tobytes()) not in self._allowed:
            try:
                self._allowed[key] = bool(self.study.model_of(self.case(u, "form")))
            except InputError:
                self._allowed[key] = False
        return self._allowed[key]

    def _remarks(self, found: form.DesignPoint, name: str, limit: float, medians: dict[str, Any]) -> Iterator[str]:
        there = ", ".join(f"{key} = {value:.4g}" for key, value in self.nataf.values(found.u).items())
        safe = margin(number_in(medians, name) or 0.0, limit, name) >= 0
        state = "it does not fail" if safe else "it fails"
        if found.beta is None:
            yield {
                "beyond": f"β is above {form.FARTHEST:g}" if safe else f"it fails, and β is below −{form.FARTHEST:g}",
                "no_effect": f"{state} at the medians, and no random input changes it",
                "out_of_range": f"{state} at the medians, and the search met the end of an input's range at {there}",
                "no_answer": f"a case near {there} has no answer",
                "no_convergence": f"the search did not settle near {there}; use sampling",
            }[found.status]
        if found.other_beta is not None:
            yield f"a second way of failing, with β = {found.other_beta:.2f}, is not added"
        elif name in LEAST_OF_ALL:
            yield "FORM follows one check alone, so this may be too low"
        if (local := medians.get(local_name(name))) is not None:
            yield f"a shallow mechanism, with a factor of {local:.3g} at the medians, is not counted"


def _marginal(study: ResolvedStudy, point: Case, key: str, given: RandomInput) -> Marginal:
    """Return one input's distribution at a point, in the model's units. Raises `InputError`."""
    where = f"reliability.inputs.{key}"
    if given.low is not None and given.high is not None:
        low, high = (study.scale(key, end).number(end, where) for end in (given.low, given.high))
        if low >= high:
            raise refuse(where, f"the range from {low:g} to {high:g} is empty")
        return Marginal("uniform", (low + high) / 2, (high - low) / math.sqrt(12))
    written = number_at(study.model_of(point), key, where) if given.mean is None else given.mean
    scale = study.scale(key, written)
    mean = scale.number(written, f"{where}.mean")
    sd = abs(mean) * (given.cov or 0) if given.sd is None else scale.number(given.sd, f"{where}.sd")
    if given.distribution == "lognormal" and mean <= 0:
        raise refuse(where, f"a lognormal input needs a mean above 0, and this one's is {mean:g}")
    if sd <= 0:
        raise refuse(where, f"the standard deviation must be greater than 0, and is {sd:g}")
    if given.distribution == "lognormal" and sd > MOST_LOGNORMAL_COV * mean:
        raise refuse(
            where, f"a lognormal input's standard deviation may be at most {MOST_LOGNORMAL_COV} times its mean"
        )
    return Marginal(given.distribution, mean, sd)


def _sampled(name: str, limit: float, method: str, estimate: Estimate, margins: np.ndarray) -> FailureProbability:
    samples, failures, unanswered = len(margins), int((margins < 0).sum()), int(np.isnan(margins).sum())
    notes = []
    if unanswered:
        notes.append(
            f"{unanswered:,} of {samples:,} samples have no answer: the probability leaves them out, and the "
            "interval takes them as all safe and as all failed"
        )
    if failures < FEW_FAILURES and unanswered < samples:
        notes.append("too few samples failed to fix the probability; go by the interval")
    status = "partial" if unanswered else "converged"
    return FailureProbability(
        name,
        limit,
        method,
        "no_answer" if estimate.probability is None else status,
        probability=estimate.probability,
        low=estimate.low,
        high=estimate.high,
        beta=index_of(estimate.probability),
        beta_low=index_of(estimate.high),
        beta_high=index_of(estimate.low),
        samples=samples,
        failures=failures,
        unanswered=unanswered,
        note="; ".join(notes),
    )
