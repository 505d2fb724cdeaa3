"""Seeded samples, and the probability of failure that they give."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri


@dataclass(frozen=True)
class Estimate:
    """A probability, with its confidence interval. Each is None where it cannot be given."""

    probability: float | None
    low: float | None = None
    high: float | None = None


def normal_samples(method: str, count: int, inputs: int, seed: int) -> np.ndarray:
    """Return standard normal points, shape (count, inputs), by "latin_hypercube" or scrambled "sobol"."""
    from scipy.stats import qmc

    engine = qmc.Sobol if method == "sobol" else qmc.LatinHypercube
    return ndtri(np.clip(engine(inputs, seed=seed).random(count), 1e-12, 1 - 1e-12))


def counted(failures: int, unanswered: int, samples: int, confidence: float) -> Estimate:
    """Return the share of the answered samples that failed, with the exact interval of Clopper and Pearson (1934).

    The lower end takes every unanswered sample as safe, and the upper end takes every one as failed.
    The interval is that of independent samples; stratified ones usually scatter less.
    """
    tail, worst, answered = (1 - confidence) / 2, failures + unanswered, samples - unanswered
    low = betaincinv(failures, samples - failures + 1, tail) if failures else 0.0
    high = betaincinv(worst + 1, samples - worst, 1 - tail) if worst < samples else 1.0
    return Estimate(failures / answered if answered else None, float(low), float(high))


def weighted(u: np.ndarray, centre: np.ndarray, beta: float, margins: np.ndarray, confidence: float) -> Estimate:
    """Return the estimate from samples u, (n, inputs), drawn from a unit normal around a design point.

    P = mean(I w), with w = φ(u)/φ(u − centre). If β < 0, the rare event is survival, and that is what is counted.
    A margin is NaN where there was no answer; the interval's ends take those samples both ways.
    """
    w = np.exp(centre @ centre / 2 - u @ centre)
    rare = margins < 0 if beta >= 0 else margins >= 0
    unknown = np.isnan(margins)
    if not rare.any():
        return Estimate(None)
    spread = ndtri((1 + confidence) / 2) / math.sqrt(len(w))
    least, most = w * rare, w * (rare | unknown)
    lower_end = least.mean() - spread * least.std(ddof=1)
    upper_end = most.mean() + spread * most.std(ddof=1)
    p, low, high = np.clip([least[~unknown].mean(), lower_end, upper_end], 0, 1).tolist()
    return Estimate(p, low, high) if beta >= 0 else Estimate(1 - p, 1 - high, 1 - low)


def index_of(probability: float | None) -> float | None:
    """Return the reliability index β = −Φ⁻¹(P), or None where it has no bound."""
    return -float(ndtri(probability)) if probability is not None and 0 < probability < 1 else None


def probability_of(beta: float) -> float:
    """Return the probability of failure P = Φ(−β)."""
    return float(ndtr(-beta))
