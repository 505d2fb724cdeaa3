"""Fitting Taylor's five forms to tests. Every coefficient is kept from being negative, as in his own fits."""

import numpy as np
from scipy.optimize import minimize_scalar, nnls

from msefe.model.pullout import COEFFICIENTS
from msefe.site.reinforcement.pullout_forms import FORMS, RE3_DEPTHS, BuriedElement, Floats

SAME_STRESS = 1.1  # tests whose stresses lie within this ratio are repeats of one point on the curve
MOST_YU_EXPONENT = 0.99  # at 1, the resistance would no longer grow with the stress
# So many values of b are tried before the best is refined, since the misfit may have more than one minimum.
TRIALS_OF_B = 13


def stress_levels(sigma_v: Floats) -> int:
    """Return how many different stresses were tested."""
    count, last = 0, 0.0
    for stress in np.sort(sigma_v):
        if stress > SAME_STRESS * last:
            count, last = count + 1, stress
    return count


def tests_needed(form: str, elements: BuriedElement, spare: int = 1) -> str | None:
    """Return, in words, the tests that a form needs, or None if these fix its coefficients with `spare` tests over."""
    k = len(COEFFICIENTS[form])
    if len(elements.z) < k + spare or stress_levels(elements.sigma_v) < k:
        return f"{k + spare} tests at {k} different stresses"
    if form == "re3" and not elements.z.min() * SAME_STRESS < RE3_DEPTHS[1] < elements.z.max() / SAME_STRESS:
        return "tests both above and below a depth of 1.524 m (5 ft)"
    if form == "re3" and np.linalg.matrix_rank(_basis(form, elements)) < k:
        return "a test at a depth between 0 and 4.572 m (15 ft) besides its shallowest"
    return None


def fit(form: str, elements: BuriedElement, F: Floats) -> tuple[float, ...]:
    """Return a form's coefficients, by least squares on F; the power law's on the logarithms of P and z.

    Each form is linear in all but its b, so the search is along b alone, and needs no starting guess.
    """
    if form == "re3":
        return tuple(map(float, nnls(_basis(form, elements), F)[0]))
    if form == "power":
        log_P = np.log(F / FORMS[form](elements, 1.0, 0.0))
        b = max(0.0, float(np.polyfit(np.log(elements.z), log_P, 1)[0]))
        return float(np.exp(np.mean(log_P - b * np.log(elements.z)))), b

    def misfit(b: float) -> float:
        return float(nnls(_basis(form, elements, b), F)[1])

    # A faster decay than 1/z of the shallowest test would invent a peak above it, where nothing was measured.
    greatest_b = MOST_YU_EXPONENT if form == "yu" else 1 / elements.z.min()
    trials = greatest_b * np.linspace(0, 1, TRIALS_OF_B) ** 2
    best = int(np.argmin([misfit(b) for b in trials]))
    bounds = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
    b = float(minimize_scalar(misfit, bounds=bounds, method="bounded", options={"xatol": 1e-7}).x)
    return (*map(float, nnls(_basis(form, elements, b), F)[0]), b)


def _basis(form: str, elements: BuriedElement, *b: float) -> Floats:
    """Return (tests, linear coefficients): F for a unit value of each."""
    return np.column_stack([FORMS[form](elements, *unit, *b) for unit in np.eye(len(COEFFICIENTS[form]) - len(b))])


def _subset(elements: BuriedElement, chosen: np.ndarray) -> BuriedElement:
    return BuriedElement(*(values[chosen] for values in elements))


def left_out(form: str, elements: BuriedElement, F: Floats) -> Floats:
    """Return each test's F from a fit to all the others; NaN where those cannot fix the form."""
    predicted = np.full(len(F), np.nan)
    for i in range(len(F)):
        others = np.arange(len(F)) != i
        rest = _subset(elements, others)
        if not tests_needed(form, rest, spare=0):
            coefficients = fit(form, rest, F[others])
            predicted[i] = FORMS[form](_subset(elements, ~others), *coefficients)[0]
    return predicted
