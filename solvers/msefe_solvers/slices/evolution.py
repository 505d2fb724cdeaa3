"""Many small minimisations side by side, so that each step of all of them is one call of a compiled kernel.

The factor of safety has ridges and jumps, at boundaries and at the ends of layers, which defeat gradients and
simplexes. This is the matrix adaptation evolution strategy of Beyer and Sendhoff (2017), with a fixed seed. In each
generation, a run in N dimensions

1. draws a population of λ points y + M z, where z is standard normal;
2. moves y to the mean of the best μ of them, with weights w;
3. adds that move to its path s, a fading sum of the moves so far;
4. stretches M toward the path and toward the best points, so that it learns the direction of a valley;
5. scales M up if the path is longer than a random walk's, and else down. So M holds the step size σ too.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

# The rules below were found by trial. A run has settled when the costs of its better half agree to this share.
SETTLED = 2e-5
# No run ends in its first generations, whose points may all be misshapen or miss a narrow valley.
LEAST_GENERATIONS = 3
# ln σ grows by no more than this in one generation, so that one lucky move cannot throw a run out of its valley.
MOST_GROWTH = 0.3
# A run is dropped, to save time, once its cost is too many times its group's best. At first it may lag by a further
# EARLY_LAG, since it has had no time to descend; that allowance falls by e^-LAG_DECAY over all the generations.
FINAL_LAG, EARLY_LAG, LAG_DECAY = 1.003, 0.5, 8


class Effort(NamedTuple):
    """How one minimisation is run: its first step size σ, its population λ, and the most generations."""

    sigma: float
    population: int
    generations: int


def spread_points(count: int, dimensions: int) -> np.ndarray:
    """Return points that fill the unit cube evenly, by the additive recurrence on the generalised golden ratio."""
    ratio = 2.0
    for _ in range(30):  # to the root of x^(dimensions + 1) = x + 1
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return (0.5 + np.outer(np.arange(count), ratio ** -np.arange(1.0, dimensions + 1))) % 1


def minimise(
    cost: Callable[[np.ndarray, np.ndarray], np.ndarray], starts: np.ndarray, groups: np.ndarray, effort: Effort
) -> None:
    """Make one run from each start (runs, N). Nothing is returned: `cost` itself keeps the best that it is shown.

    `cost(runs, u)` takes the numbers of the runs that are still going and their points u (runs, λ, N), and returns
    (runs, λ). Runs with the same number in `groups` seek the same thing, and those that fall far behind are dropped.
    """
    count, N = starts.shape
    mu = effort.population // 2
    w = np.log(mu + 0.5) - np.log(np.arange(1, mu + 1))
    w /= w.sum()
    mu_eff = 1 / (w**2).sum()
    # The rates at which the path learns, and M from the path and from the best points.
    c_s = (mu_eff + 2) / (mu_eff + N + 5)
    c_1 = 2 / ((N + 1.3) ** 2 + mu_eff)
    c_w = min(1 - c_1, 4 * (mu_eff - 2 + 1 / mu_eff) / ((N + 2) ** 2 + mu_eff))

    y, s, M = starts.copy(), np.zeros((count, N)), np.tile(effort.sigma * np.eye(N), (count, 1, 1))
    runs, best, random = np.arange(count), np.full(count, np.inf), np.random.default_rng(0)
    for generation in range(effort.generations):
        z = random.standard_normal((len(runs), effort.population, N))
        costs = cost(runs, y[:, None] + z @ M.mT)
        selected = np.arange(len(runs))[:, None], np.argsort(costs, axis=1)[:, :mu]
        z, costs = z[selected], costs[selected]

        z_w = w @ z
        y += (M @ z_w[..., None])[..., 0]
        s = (1 - c_s) * s + np.sqrt(mu_eff * c_s * (2 - c_s)) * z_w
        learnt = c_1 * s[:, :, None] * s[:, None] + c_w * (z.mT * w) @ z
        M = M @ ((1 - (c_1 + c_w) / 2) * np.eye(N) + learnt / 2)
        M *= np.exp(np.minimum(c_s / 2 * ((s**2).sum(axis=1) / N - 1), MOST_GROWTH))[:, None, None]

        best[runs] = np.minimum(best[runs], costs[:, 0])
        if generation < LEAST_GENERATIONS:
            continue
        group_best = np.where(groups[runs, None] == groups, best, np.inf).min(axis=1)
        allowed_lag = FINAL_LAG + EARLY_LAG * np.exp(-LAG_DECAY * generation / effort.generations)
        behind = best[runs] > group_best * allowed_lag
        going = ~behind & (costs[:, -1] - costs[:, 0] > SETTLED * costs[:, 0])
        if not going.all():
            runs, y, s, M = runs[going], y[going], s[going], M[going]
        if not len(runs):
            break
