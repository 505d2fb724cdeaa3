"""The water in the slices: its pressure at a point, and its thrust on a slice's sides.

`Ground.pore` holds the pore pressure of each row of each strip, at the middles of equal divisions across the row and
up it. It is interpolated between those, and carried on straight to the row's edges. Two divisions each way are exact
under a piezometric line. Above the water the values are negative, and count as 0.
"""

from typing import Any

import numpy as np

from msefe_solvers.slices.ground import NEAR, Conditions, kernel


@kernel
def _station(share: float, count: int) -> tuple[int, float]:
    """Return the station before a share of the way along, and the share of the way from it to the next."""
    place = share * count - 0.5
    before = min(max(int(place), 0), count - 2)
    return before, place - before


@kernel
def _signed_pressure(table: np.ndarray, across: float, up: float) -> float:
    i, s = _station(across, table.shape[0])
    j, t = _station(up, table.shape[1])
    below = table[i, j] + s * (table[i + 1, j] - table[i, j])
    above = table[i, j + 1] + s * (table[i + 1, j + 1] - table[i, j + 1])
    return float(below + t * (above - below))


@kernel
def pore_pressure(table: np.ndarray, strip: Any, row: Any, x: float, y: float) -> float:
    """Return the pore pressure at a point of a row, from that row's `table`."""
    dx = x - strip.left
    top, bottom = row.top + row.top_slope * dx, row.bottom + row.bottom_slope * dx
    up = min(max((y - bottom) / max(top - bottom, NEAR), 0.0), 1.0)
    return max(_signed_pressure(table, dx / (strip.right - strip.left), up), 0.0)


@kernel
def note_still_water(s: Any, strip: Any, rows: np.ndarray, low: float, high: float, conditions: Conditions) -> None:
    """Note the thrust of the still water on a slice's left side, from the height `low` to `high`, and its moment."""
    dx = s.x - s.width / 2 - strip.left
    for r in range(strip.rows):
        row = rows[r]
        level = min(conditions.still_water, row.water + row.water_slope * dx)
        shallow = max(level - min(row.top + row.top_slope * dx, high), 0.0)
        deep = level - max(row.bottom + row.bottom_slope * dx, low)
        if deep > shallow:
            thrust = conditions.gamma_w * (deep**2 - shallow**2) / 2
            s.water_left += thrust
            s.water_moment += thrust * level - conditions.gamma_w * (deep**3 - shallow**3) / 3


@kernel
def apply_side_thrusts(slices: np.ndarray) -> None:
    """Put the still water between slices on both, and so take it out of the interslice force E (Bishop 1955).

    The shear between slices and the drag on a facing are shares of E, and must not grow with the depth of a pond.
    The rest of the pore pressure stays in E, beside the pull of the layers that hold it.
    """
    for i in range(1, len(slices)):
        left, right = slices[i - 1], slices[i]
        thrust = left.water_right = right.water_left
        left.px -= thrust
        left.pm += right.water_moment - thrust * left.y
        right.px += thrust
        right.pm -= right.water_moment - thrust * right.y


@kernel
def add_free_water(s: Any, low: float, high: float, level: float, gamma_w: float) -> None:
    """Add the thrust of free water on a plumb face: toward +x if `high` is above `low`, and else toward -x."""
    d0, d1 = max(level - low, 0.0), max(level - high, 0.0)
    thrust = gamma_w * (d0**2 - d1**2) / 2
    if thrust != 0:
        s.horizontal_load -= thrust
        s.px += thrust
        s.pm -= thrust * (level - s.y) - gamma_w * (d0**3 - d1**3) / 3
