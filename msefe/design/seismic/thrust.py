"""The thrust of shaken soil on a wall's back: Mononobe-Okabe, and a trial wedge on any ground.

The back rises h from its heel and leans ω into the soil. The thrust acts at δ to its normal. x runs into the soil,
and y up, from the heel. kv is positive where the inertia acts upward, so that the soil weighs (1 − kv) γ.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from msefe.design.sheet import Sheet
from msefe.model.units import ANGLE

XY = tuple[float, float]

_ROOT = "sqrt(sin(φb + δe) * sin(max(0, φb - ξ - βe)) / (cos(δe - ω + ξ) * cos(βe + ω)))"
# In the symbols of a block's sheet. Past its limit, φ < ξ + β, the root stays at 0.
MONONOBE_OKABE = f"cos(φb - ξ + ω)^2 / (cos(ξ) * cos(ω)^2 * cos(δe - ω + ξ) * (1 + {_ROOT})^2)"
# The formula grows without bound as δ − ω + ξ nears a right angle. Within its limit, that needs φ > 42°.
STEEPEST = math.radians(85)
# Each piece of ground is scanned in so many trials, and the best is refined by so many steps of golden section.
TRIALS, GOLDEN_STEPS = 24, 30
GOLDEN = (math.sqrt(5) - 1) / 2
# Enough to find a back-analysed kh to rounding.
BISECTIONS = 50


class Backfill(NamedTuple):
    """The soil behind a back of height h."""

    h: float
    gamma: float
    phi: float
    delta: float
    omega: float = 0.0
    c: float = 0.0

    @property
    def unit_thrust(self) -> float:
        """γh²/2, the thrust at a coefficient of 1."""
        return self.gamma * self.h**2 / 2


class Wedge(NamedTuple):
    """The wedge that pushes hardest. `at_end` is set where it reaches the end of the ground that was given."""

    thrust: float
    angle: float
    at_end: bool


def inertia_angle(kh: float, kv: float = 0.0) -> float:
    """Return ξ, by which the inertia turns gravity."""
    return math.atan2(kh, 1 - kv)


def mononobe_okabe(
    phi: float, delta: float, kh: float, kv: float = 0.0, beta: float = 0.0, omega: float = 0.0
) -> float | None:
    """Return KAE of PAE = KAE (1 − kv) γ h²/2, or None where there is no solution (FHWA-NHI-10-024, Chapter 7)."""
    xi = inertia_angle(kh, kv)
    if xi + beta > phi + 1e-12 or delta - omega + xi > STEEPEST:
        return None
    sheet = Sheet()
    sheet.give(ANGLE, φb=phi, δe=delta, ξ=xi, βe=beta, ω=omega)
    return sheet.evaluate(MONONOBE_OKABE)


def trial_wedge(soil: Backfill, ground: Sequence[XY], kh: float, kv: float = 0.0) -> Wedge:
    """Return the greatest thrust among plane wedges from the heel. `ground` runs from the top of the back.

    A wedge of weight W on a plane of length l at α is in balance, across the reaction of the soil below, when
        P cos(α − φ − δ + ω) = (1 − kv) W sin(α − φ) + kh W cos(α − φ) − c l cosφ.
    There is no adhesion on the back, and no tension crack.
    """
    best, area = Wedge(-math.inf, 0.0, False), 0.0
    for start, end in pairwise(ground):
        best = max(best, _greatest(_wedges(soil, kh, kv, start, end, area, ground[-1][0])))
        area += _swept_area(start, end)
    return best._replace(thrust=max(best.thrust, 0.0))


def _swept_area(start: XY, end: XY) -> float:
    """Return the area of the triangle between the heel and one piece of ground."""
    return (end[0] * start[1] - start[0] * end[1]) / 2


def _wedges(
    soil: Backfill, kh: float, kv: float, start: XY, end: XY, area: float, last_x: float
) -> Callable[[float], Wedge]:
    """Return the wedge as a function of t, the share of the way from `start` to `end` at which it meets the ground.

    `area` is that of the wedge which ends at `start`, and `last_x` is where all the ground ends.
    """
    (x0, y0), (x1, y1), swept = start, end, _swept_area(start, end)

    def wedge(t: float) -> Wedge:
        x, y = x0 + t * (x1 - x0), y0 + t * (y1 - y0)
        alpha, W = math.atan2(y, x), soil.gamma * (area + t * swept)
        across = math.cos(alpha - soil.phi - soil.delta + soil.omega)
        driving = W * ((1 - kv) * math.sin(alpha - soil.phi) + kh * math.cos(alpha - soil.phi))
        resisting = soil.c * math.hypot(x, y) * math.cos(soil.phi)
        at_end = x >= last_x - 1e-4 * soil.h
        return Wedge((driving - resisting) / max(across, math.cos(STEEPEST)), alpha, at_end)

    return wedge


def _greatest(wedge: Callable[[float], Wedge]) -> Wedge:
    """Return the wedge with the greatest thrust for t from 0 to 1."""
    # The trials crowd toward the near end, where a long piece of ground has its critical wedge.
    ts = [(i / TRIALS) ** 3 for i in range(TRIALS + 1)]
    best = max(range(len(ts)), key=lambda i: wedge(ts[i]))
    low, high = ts[max(best - 1, 0)], ts[min(best + 1, TRIALS)]
    for _ in range(GOLDEN_STEPS):
        a, b = high - GOLDEN * (high - low), low + GOLDEN * (high - low)
        low, high = (low, b) if wedge(a) > wedge(b) else (a, high)
    return max(wedge(low), wedge(high))


def back_analysed(
    increments: float, H: float, gamma: float, phi: float, beta: float = 0.0, omega: float = 0.0
) -> float | None:
    """Return the kh at which KAE(kh) = KA + ΣΔTmax/(γH²/2), or None if none does (Yazdandoust et al. 2023).

    Both coefficients are Mononobe-Okabe's, with δ = β as in the static checks.
    """
    static = mononobe_okabe(phi, beta, 0.0, 0.0, beta, omega)
    if static is None:
        return None
    target, low, high = static + increments / (gamma * H**2 / 2), 0.0, math.tan(phi - beta)
    if (mononobe_okabe(phi, beta, high, 0.0, beta, omega) or 0.0) < target:
        return None
    for _ in range(BISECTIONS):
        kh = (low + high) / 2
        low, high = (kh, high) if (mononobe_okabe(phi, beta, kh, 0.0, beta, omega) or 0.0) < target else (low, kh)
    return low
