"""Probabilities against closed forms."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize

from msefe.api.studies import run_study
from msefe.study.columns import number_in
from msefe.study.reliability.distributions import Marginal, NatafModel, normal_correlation
from msefe.study.reliability.form import LimitState, design_point
from msefe.study.reliability.sampling import counted, normal_samples, weighted
from msefe.verify.reliability import CASES


@pytest.mark.parametrize("case", CASES)
def test_whole_studies_match_closed_forms(case, no_charts):
    rows = list(case())
    assert rows
    assert [row for row in rows if not row.agrees] == []


def test_correlations_match_the_exact_ones_of_liu_and_der_kiureghian():
    normal, uniform = Marginal("normal", 3, 2), Marginal("uniform", 5, 1)
    a, b = Marginal("lognormal", 10, 3), Marginal("lognormal", 2, 1)
    zeta_a, zeta_b = math.sqrt(math.log(1.09)), math.sqrt(math.log(1.25))
    assert normal_correlation(a, b, -0.6) == pytest.approx(math.log(1 - 0.6 * 0.3 * 0.5) / zeta_a / zeta_b)
    assert normal_correlation(normal, a, 0.5) == pytest.approx(0.5 * 0.3 / zeta_a)
    assert normal_correlation(uniform, uniform, 0.5) == pytest.approx(2 * math.sin(math.pi * 0.5 / 6))
    assert normal_correlation(normal, uniform, 0.5) == pytest.approx(0.5 * math.sqrt(math.pi / 3))


@pytest.mark.parametrize("method", ["latin_hypercube", "sobol"])
def test_samples_have_the_moments_asked_for_and_follow_their_seed(method):
    marginals = {"n": Marginal("normal", 34, 2), "l": Marginal("lognormal", 5, 2), "u": Marginal("uniform", 12, 3)}
    nataf = NatafModel(marginals, [("n", "l", -0.5), ("l", "u", 0.3)])
    u = normal_samples(method, 4096, 3, seed=1)
    x = np.array([list(nataf.values(point).values()) for point in u])
    assert x.mean(0) == pytest.approx([34, 5, 12], rel=0.005)
    assert x.std(0) == pytest.approx([2, 2, 3], rel=0.03)
    assert np.corrcoef(x.T)[[0, 1, 0], [1, 2, 2]] == pytest.approx([-0.5, 0.3, 0], abs=0.04)
    assert (u == normal_samples(method, 4096, 3, seed=1)).all()
    assert (u != normal_samples(method, 4096, 3, seed=2)).any()


@pytest.mark.parametrize("failures", [0, 7, 200])
def test_the_interval_is_the_exact_binomial_one(failures):
    exact, ours = stats.binomtest(failures, 200).proportion_ci(0.9), counted(failures, 0, 200, 0.9)
    assert (ours.probability, ours.low, ours.high) == pytest.approx((failures / 200, exact.low, exact.high))


@pytest.mark.parametrize("beta", [4.0, -2.0])
def test_importance_intervals_hold_the_truth_as_often_as_they_claim(beta):
    rng, centre, held = np.random.default_rng(0), np.array([0.6, 0.8]) * beta, 0
    for _ in range(400):
        u = centre + rng.standard_normal((300, 2))
        estimate = weighted(u, centre, beta, beta - u @ [0.6, 0.8], 0.95)
        held += estimate.low <= stats.norm.cdf(-beta) <= estimate.high
    assert held / 400 == pytest.approx(0.95, abs=0.035)


def search(g, allowed=lambda u: True):
    return design_point(LimitState(lambda u: g(*u.T), allowed, 0.05, 0.002), np.eye(2))


@pytest.mark.parametrize(
    "g",
    [
        lambda a, b: 3 - a + 0.3 * (b - 1) ** 2,  # curved enough that plain Rackwitz-Fiessler steps swing for ever
        lambda a, b: (10 + 5 * a) ** 3 + (9.9 + 5 * b) ** 3 - 18,
        lambda a, b: np.exp(0.2 * a) - 2 + 0.1 * b,  # fails at the medians
        lambda a, b: 0.38 + 0.08 * a + 0.25 * (stats.norm.cdf(b) - 0.5),  # b is uniform
    ],
)
def test_form_finds_the_point_that_a_general_optimiser_finds(g):
    nearest = minimize(lambda u: u @ u, [-1.0, -1.5], constraints={"type": "eq", "fun": lambda u: g(*u)})
    assert search(g).beta == pytest.approx(np.sign(g(0, 0)) * math.sqrt(nearest.fun), abs=0.005)


def test_form_finds_the_nearer_failure_that_does_not_govern_at_the_medians():
    found = search(lambda a, b: np.minimum(0.6 - 0.1 * a, 1.2 + 0.4 * (0.8 * b + 0.6 * a)))
    assert (found.beta, found.other_beta) == pytest.approx((3, 6))
    assert search(lambda a, b: np.minimum(1, 5 - b)).beta == pytest.approx(5)


def test_form_gives_no_number_where_it_finds_no_point():
    found = {
        "no_effect": search(lambda a, b: 1 + 0 * a),
        "beyond": search(lambda a, b: 12 - a),
        "out_of_range": search(lambda a, b: 4 - a, allowed=lambda u: u[0] < 2.5),
        "no_answer": search(lambda a, b: np.where(b > 0, np.nan, 3 - a)),
    }
    assert [(point.status, point.beta) for point in found.values()] == [(status, None) for status in found]


def test_samples_without_an_answer_are_shown_and_widen_the_interval(bench, no_charts):
    strength = '"reinforcement.grid.strength" = { distribution = "uniform", low = -10, high = 90 }'
    results = run_study(bench.study(f"[reliability]\nsamples = 100\n[reliability.inputs]\n{strength}"), jobs=1)
    rupture = next(row for row in results.reliability if row["result"] == "design.rupture.cdr")
    failures = sum(row["status"] == "converged" and row["design.rupture.cdr"] < 1 for row in results.rows())
    assert (rupture["status"], rupture["unanswered"], rupture["failures"]) == ("partial", 10, failures)
    assert rupture["probability"] == failures / 90
    assert rupture["low"] == pytest.approx(stats.binomtest(failures, 100).proportion_ci().low)
    assert rupture["high"] == pytest.approx(stats.binomtest(failures + 10, 100).proportion_ci().high)
    assert not results.finished
    assert "10 of 100 samples have no answer" in results.report.read_text("utf-8")
    assert bench.table("study-results/results.csv")[0].keys() >= {"reinforcement.grid.strength", "role"}
    assert sum(row["reinforcement.grid.strength"].startswith("-") for row in bench.rows("study-results")) == 10


def test_a_finding_counts_and_a_solvers_failure_does_not():
    assert number_in({"limit.status": "no_equilibrium", "limit.fs": None}, "limit.fs") == 0
    assert number_in({"limit.status": "breakdown", "limit.fs": None}, "limit.fs") is None
    assert number_in({"construction.status": "collapsed"}, "construction.settlement") == math.inf
    assert number_in({"construction.status": "iteration_limit"}, "construction.settlement") is None
