"""What acts on one slice before anything is solved: its weight, its loads and the water; and its base's strength."""

from typing import Any

import numpy as np

from msefe_solvers.slices.ground import NEAR, ON_JOINT, ON_LAYER, Conditions, kernel


@kernel
def add_side_water(s: Any, low: float, high: float, level: float, gamma_w: float) -> None:
    """Add the thrust of water on a vertical side: toward +x if `high` is above `low`, and else toward -x."""
    d0, d1 = max(level - low, 0.0), max(level - high, 0.0)
    thrust = gamma_w * (d0**2 - d1**2) / 2
    if thrust != 0:
        s.horizontal_load -= thrust
        s.px += thrust
        s.pm -= thrust * (level - s.y) - gamma_w * (d0**3 - d1**3) / 3


@kernel
def _set_known_forces(s: Any, strip: Any, sigma_v: float, lever: float, ru: float, conditions: Conditions) -> None:
    """Set a slice's known forces. `lever` is Σ γ h times its height above the base, for the moment of the inertia."""
    b, dx, gamma_w = s.width, s.x - strip.left, conditions.gamma_w
    head = strip.water + strip.water_slope * dx - s.y
    pond = gamma_w * max(head - s.height, 0.0)
    s.u = gamma_w * max(head, 0.0) + ru * sigma_v
    s.weight = sigma_v * b * (1 - conditions.kv)
    s.vertical_load = (strip.pressure + pond) * b
    shear_on_top = (strip.shear + pond * strip.top_slope) * b
    s.horizontal_load = conditions.kh * sigma_v * b - shear_on_top
    s.px = -s.horizontal_load - s.u * s.length * s.sin
    s.py = -s.weight - s.vertical_load + s.u * b
    s.pm = conditions.kh * lever * b - shear_on_top * s.height
    if head > s.height - NEAR:
        # Under a pond, each thrust acts at its centre of pressure, so that still water has no moment on the whole mass.
        top, base, water = strip.top_slope * b, s.length * s.sin, strip.water_slope * b
        s.pm += gamma_w * ((water - base) * base**2 - (water - top) * top**2) / 12
    s.tension = s.tx = s.ty = s.tm = s.drag = 0.0


@kernel
def _take_if_weaker(s: Any, c: float, tan_phi: float, base: int, sigma: float) -> None:
    """Give the base this strength, if it is less than the one that it has, at the effective stress σ."""
    if c + sigma * tan_phi <= s.c + sigma * s.tan_phi:
        s.c, s.tan_phi, s.base = c, tan_phi, base


@kernel
def load_slice(s: Any, strip: Any, rows: np.ndarray, regions: np.ndarray, conditions: Conditions) -> tuple[int, int]:
    """Weigh a slice and give it its soil. Return the regions above and below its base; -1 where there is none.

    Along a boundary the base takes the weaker side. In a solid, or outside the section, its c is infinite.
    """
    dx = s.x - strip.left
    sigma_v = lever = 0.0
    above = below = -1
    for r in range(strip.rows):
        row = rows[r]
        top, bottom = row.top + row.top_slope * dx, row.bottom + row.bottom_slope * dx
        if top < s.y - NEAR / 2:
            break
        low = max(bottom, s.y)
        weight = regions[row.region].unit_weight * max(top - low, 0.0)
        sigma_v += weight
        lever += weight * ((top + low) / 2 - s.y)
        if bottom < s.y + NEAR / 2 and above < 0:
            above = row.region
        if bottom < s.y - NEAR / 2:
            below = row.region
            break

    s.c, s.tan_phi, s.base = np.inf, 0.0, above
    head = strip.water + strip.water_slope * dx - s.y
    pore, pond = conditions.gamma_w * max(head, 0.0), conditions.gamma_w * max(head - s.height, 0.0)
    sigma = max(sigma_v + strip.pressure + pond - pore, 0.0)
    for side in (below, above):
        if side >= 0 and not regions[side].solid:
            soil = regions[side]
            # Each soil has its own ru, which is taken off its cohesion for this comparison alone.
            _take_if_weaker(s, soil.c - soil.ru * sigma_v * soil.tan_phi, soil.tan_phi, side, sigma)
    ru = 0.0
    if s.c < np.inf:
        s.c, ru = regions[s.base].c, regions[s.base].ru
    _set_known_forces(s, strip, sigma_v, lever, ru, conditions)
    return above, below


@kernel
def slide_along(s: Any, interface: Any) -> None:
    """Give a base that lies along a joint or a layer the strength of that, where it is the weaker."""
    if interface.sliding == 0:
        _take_if_weaker(s, interface.c, interface.tan_phi, ON_JOINT, max(-s.py / s.width, 0.0))
    elif s.c < np.inf:
        s.c, s.tan_phi, s.base = s.c * interface.sliding, s.tan_phi * interface.sliding, ON_LAYER
