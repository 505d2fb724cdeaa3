"""The first-order reliability method: the nearest point of g(u) = 0, in standard normal space.

The search is sequential quadratic programming on ½|u|². Its first step is that of Hasofer, Lind, Rackwitz and Fiessler;
later ones learn the curvature, without which a uniform input makes the steps swing. Gradients are central differences,
whose cases can all run at once.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

# Distances in u are in standard deviations. The search goes no further than P = 6e-16, which is far past anything that
# a distribution's tail can vouch for, and it counts as having got there within AT_FARTHEST of that.
FARTHEST, AT_FARTHEST = 8.0, 0.5
# Limits on one step, on their number and on the halvings of each. Every trial costs a case. Found by trial.
LONGEST_STEP, ITERATIONS, HALVINGS = 3.0, 20, 5
# A gradient under this is rounding: no input changes g.
NO_SLOPE = 1e-10
# The probes for another way of failing lie at this share of β, so that one which fails is surely nearer.
PROBE_RADIUS = 0.95
# A probe starts a second search if g is lower there than predicted by this share of g at the medians. Found by trial.
UNEXPECTED_DROP = 0.25
# Design points that lie further apart than this are different ways of failing.
DISTINCT = 1.0
# Powell's damping keeps the curvature along a step above this share of what it was. It is his value.
LEAST_CURVATURE = 0.2


@dataclass(frozen=True)
class LimitState:
    """g < 0 is failure. It maps (points, inputs) to (points,), is NaN for no answer, and is asked only where `allowed`.

    h is the step of the differences, and `tolerance` is on β; both are in standard deviations.
    """

    g: Callable[[np.ndarray], np.ndarray]
    allowed: Callable[[np.ndarray], bool]
    h: float
    tolerance: float


@dataclass(frozen=True)
class DesignPoint:
    """`status` is "converged", "beyond", "out_of_range", "no_effect", "no_answer" or "no_convergence".

    Only the first has `beta` and `alpha`, the unit normal toward failure. `u` is where the search ended.
    """

    status: str
    u: np.ndarray
    beta: float | None = None
    alpha: np.ndarray | None = None
    other_beta: float | None = None  # of a second way of failing


def design_point(state: LimitState, axes: np.ndarray) -> DesignPoint:
    """Search from the medians, and then look for a nearer failure of another kind.

    A least factor has several mechanisms, and the one that governs at the medians need not be the first to fail. So g
    is probed at the distance found, both ways along each of the unit `axes`, (inputs, inputs). If it is far lower at
    one of them than the first search predicted, a second search starts there.
    """
    origin = np.zeros(len(axes))
    first = _search(state, origin)
    [g_0] = state.g(origin[None])
    if not g_0 > 0 or first.status == "no_answer":
        return first
    radius = FARTHEST if first.beta is None else PROBE_RADIUS * first.beta
    probes = np.array([_within_range(state, radius * axis) for axis in np.vstack([axes, -axes])])
    values = np.nan_to_num(state.g(probes) / g_0, nan=np.inf)
    predicted = 1 - probes @ first.u / (first.u @ first.u) if first.beta else np.ones(len(probes))
    fails = bool(values.min() < 0)
    worst = int(np.argmin(values if fails else values - np.minimum(predicted, 1)))
    if not fails and values[worst] > min(predicted[worst], 1) - UNEXPECTED_DROP:
        return first
    second = _search(state, probes[worst])
    found = sorted((point for point in (first, second) if point.beta is not None), key=lambda point: point.beta or 0)
    if fails and (not found or np.linalg.norm(found[0].u) > np.linalg.norm(probes[worst]) + state.tolerance):
        return DesignPoint("no_convergence", probes[worst])
    if len(found) == 2 and np.linalg.norm(first.u - second.u) > DISTINCT:
        return replace(found[0], other_beta=found[1].beta)
    return found[0] if found else first


def _within_range(state: LimitState, u: np.ndarray) -> np.ndarray:
    """Return u, or else the first allowed point of a few on the way back to the medians."""
    return next((u * share for share in (1, 0.75, 0.5, 0.25) if state.allowed(u * share)), 0 * u)


def _search(state: LimitState, u: np.ndarray) -> DesignPoint:
    """Return the design point that the steps lead to from u."""
    B = np.eye(len(u))  # the Hessian of the Lagrangian, ½|u|² + λ g
    last: tuple[np.ndarray, np.ndarray, float] | None = None  # u, the gradient and λ of the step before
    for _ in range(ITERATIONS):
        g_u, gradient = _linearised(state, u)
        slope = float(np.linalg.norm(gradient))
        if np.isnan(g_u + slope):
            return DesignPoint("no_answer", u)
        if slope < NO_SLOPE:
            return DesignPoint("no_effect", u)
        alpha = -gradient / slope
        beta, distance = float(alpha @ u + g_u / slope), float(np.linalg.norm(u))
        if abs(g_u) / slope < state.tolerance and distance - abs(alpha @ u) < state.tolerance:
            return DesignPoint("converged", u + g_u / slope * alpha, beta, alpha)
        if abs(beta) > FARTHEST and distance > FARTHEST - AT_FARTHEST:
            return DesignPoint("beyond", u)
        if last and abs(g_u) / slope < 1:  # far from the surface, λ says little
            last_u, last_gradient, last_multiplier = last
            B = _updated(B, s=u - last_u, y=u - last_u + last_multiplier * (gradient - last_gradient))
        B_u, B_gradient = np.linalg.solve(B, u), np.linalg.solve(B, gradient)
        multiplier = float((g_u - gradient @ B_u) / (gradient @ B_gradient))
        aim = u - B_u - multiplier * B_gradient
        aim *= FARTHEST / max(FARTHEST, float(np.linalg.norm(aim)))
        moved = _line_search(state, u, aim - u, g_u, c=2 * max(abs(multiplier), distance / slope))
        if isinstance(moved, str):
            return DesignPoint(moved, u)
        last, u = (u, gradient, multiplier), moved
    return DesignPoint("no_convergence", u)


def _updated(B: np.ndarray, s: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the BFGS update for a step s that changed the gradient by y, with Powell's damping to keep it positive."""
    Bs = B @ s
    theta = 1.0
    if s @ y < LEAST_CURVATURE * s @ Bs:
        theta = (1 - LEAST_CURVATURE) * s @ Bs / (s @ Bs - s @ y)
    r = theta * y + (1 - theta) * Bs
    return B - np.outer(Bs, Bs) / (s @ Bs) + np.outer(r, r) / (s @ r)


def _linearised(state: LimitState, u: np.ndarray) -> tuple[float, np.ndarray]:
    """Return g and its gradient. A difference is one-sided at the edge of what is allowed."""
    n = len(u)
    around = np.array([at if state.allowed(at) else u for at in u + state.h * np.vstack([np.eye(n), -np.eye(n)])])
    values = state.g(np.vstack([u, around]))
    with np.errstate(invalid="ignore"):
        return float(values[0]), (values[1 : n + 1] - values[n + 1 :]) / np.diag(around[:n] - around[n:])


def _line_search(state: LimitState, u: np.ndarray, step: np.ndarray, g_u: float, c: float) -> np.ndarray | str:
    """Return a point along `step` that lowers the merit ½|u|² + c|g|, or the status that says why there is none."""
    step = step * LONGEST_STEP / max(LONGEST_STEP, float(np.linalg.norm(step)))
    status = "no_convergence"
    for halving in range(HALVINGS + 1):
        trial = u + step / 2**halving
        if not state.allowed(trial):
            status = "out_of_range"
        elif trial @ trial / 2 + c * abs(state.g(trial[None])[0]) < u @ u / 2 + c * abs(g_u):
            return trial
    return status
