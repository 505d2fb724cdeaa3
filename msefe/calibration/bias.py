"""The statistics of a model's bias, measured over calculated, and the resistance factor that they give."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from msefe.site.reinforcement.pullout_forms import Floats

SIGNIFICANCE = 0.05  # of Taylor's two acceptance tests
LEAST_TESTS = 3  # the fewest that leave a correlation any freedom
# Bias and COV of Tmax in steel grids by the Simplified Method. Recalled from Allen, Nowak and Bathurst (2005),
# Transportation Research Circular E-C079, and not confirmed against it.
GRID_LOAD = (0.973, 0.462)


@dataclass(frozen=True)
class ReliabilityTarget:
    """The target, and the statistics of the load: its bias is measured over calculated Tmax."""

    beta: float
    load_factor: float
    load_bias: float
    load_cov: float

    def resistance_factor(self, bias: float, cov: float) -> float:
        """Return φ for a lognormal resistance and load, from φ Rn = γ Qn and P(R < Q) = Φ(−β).

        φ = γ (λR/λQ) √((1 + VQ²)/(1 + VR²)) / exp(β √ln((1 + VQ²)(1 + VR²)))
        """
        Q, R = 1 + self.load_cov**2, 1 + cov**2
        margin = math.exp(self.beta * math.sqrt(math.log(Q * R)))
        return self.load_factor * bias / self.load_bias * math.sqrt(Q / R) / margin


@dataclass(frozen=True)
class Bias:
    """One model against some tests. What too few tests leave open is None.

    `p_correlation` and `p_trend` are Pearson's p of the calculated load against the measured one, and against the bias.
    Taylor accepts a model where the first is under 0.05 and the second over it. The `left_out_` figures are of each
    test against a fit to the others. For a fit they give `error`, the root mean square of ln(bias), and φ.
    """

    tests: int
    bias_mean: float
    bias_cov: float | None
    bias_min: float
    bias_max: float
    p_correlation: float | None
    p_trend: float | None
    accepted: bool | None
    left_out_tests: int | None
    left_out_mean: float | None
    left_out_cov: float | None
    error: float | None
    resistance_factor: float | None


def bias_of(measured: Floats, calculated: Floats, left_out: Floats | None, reliability: ReliabilityTarget) -> Bias:
    """Return the statistics of loads. `left_out` is None for a model that was not fitted to these tests."""
    bias, fitted = measured / calculated, left_out is not None
    # A model is judged on tests that it has not seen. For a fit, those are the ones left out in turn.
    unseen = bias if left_out is None else (measured / left_out)[np.isfinite(left_out)]
    mean, cov = _moments(unseen) if len(unseen) >= LEAST_TESTS else (None, None)
    bias_mean, bias_cov = _moments(bias)
    r, p_correlation = pearson(calculated, measured)
    _, p_trend = pearson(calculated, bias)
    accepted = None
    if p_correlation is not None and p_trend is not None:
        accepted = r > 0 and p_correlation < SIGNIFICANCE < p_trend
    return Bias(
        tests=len(bias),
        bias_mean=bias_mean,
        bias_cov=bias_cov,
        bias_min=float(bias.min()),
        bias_max=float(bias.max()),
        p_correlation=p_correlation,
        p_trend=p_trend,
        accepted=accepted,
        left_out_tests=len(unseen) if fitted else None,
        left_out_mean=mean if fitted else None,
        left_out_cov=cov if fitted else None,
        error=None if mean is None else float(np.sqrt(np.mean(np.log(unseen) ** 2))),
        resistance_factor=None if mean is None or cov is None else reliability.resistance_factor(mean, cov),
    )


def _moments(bias: Floats) -> tuple[float, float | None]:
    """Return the mean, and the sample standard deviation over it."""
    mean = float(bias.mean())
    return mean, float(bias.std(ddof=1)) / mean if len(bias) > 1 else None


def pearson(x: Floats, y: Floats) -> tuple[float, float | None]:
    """Return r and its two-sided p. A `y` that does not vary has no trend; an `x` that does not leaves it open."""
    if len(x) < LEAST_TESTS or np.ptp(x) <= 1e-9 * x.max():
        return 0.0, None
    if np.ptp(y) <= 1e-6 * y.max():
        return 0.0, 1.0
    r, freedom = float(np.corrcoef(x, y)[0, 1]), len(x) - 2
    unexplained = max(1 - r**2, 1e-300)  # a perfect correlation must not divide by zero
    t = abs(r) * math.sqrt(freedom / unexplained)
    return r, float(2 * stdtr(freedom, -t))
