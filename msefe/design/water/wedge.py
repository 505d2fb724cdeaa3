"""Trial wedges with pore pressure, and the level water table that pushes as hard as the real water does.

The codes give a thrust in closed form, which takes a level table but no other water. So the wedges are used only to
find the equivalent table. A dry wall then keeps the code's figure, and a level table gives the textbook's.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from msefe.design.water.field import SoilWater, positive_part
from msefe.site.columns import Floats
from msefe.site.materials import Material
from msefe.site.polyline import XY, Polyline

# Planes meet the ground at these distances behind the back, in heights of the back. They crowd toward the near end,
# where the wedges of a shallow point lie, and are close enough to find the greatest thrust within 0.2 %.
EXITS = np.geomspace(0.002, 5, 96)
# With no friction the pore pressure has no effect on a thrust, and no table could be told from another.
LEAST_PHI = math.radians(5)
# The equivalent table is sought up to this head, in m, until it is known to this many m, in at most so many steps.
MOST_HEAD, HEAD_TOLERANCE, MOST_STEPS = 1000.0, 1e-8, 60
# Water that adds less than this share to a thrust is rounding.
ROUNDING = 1e-10


class LevelTable(NamedTuple):
    """Still water at one `level` for each foot of the wedges, (n, 1). It answers as a `SoilWater` does."""

    level: Floats
    unit_weight: float

    def saturated_depth(self, start: Floats, end: Floats) -> Floats:
        return positive_part(self.level - start[..., 1], self.level - end[..., 1])[0]

    def pore_pressure(self, start: Floats, end: Floats) -> Floats:
        return self.unit_weight * self.saturated_depth(start, end)

    def pond_pressure(self, start: Floats, end: Floats) -> Floats:
        return self.pore_pressure(start, end)


class Wedges:
    """Plane wedges from each of n feet on a back, to each of m points of the ground behind its `top`."""

    def __init__(self, soil: Material, feet: Sequence[XY], top: XY, ground: Polyline) -> None:
        self.soil, self.feet = soil, np.array(feet)[:, None]
        exits = top[0] + EXITS * (top[1] - self.feet[..., 1].min())
        x = np.union1d(exits, ground.breaks(top[0], exits[-1]))
        self.surface = np.array(Polyline.of_pieces(x, ground.ends(x)).points)
        if self.surface[0, 1] > top[1]:
            self.surface = np.vstack([top, self.surface])
        self.steps = np.diff(self.surface, axis=0)
        rays = self.surface - self.feet
        self.back, self.planes = rays[:, :1], rays[:, 1:]
        self.length = np.hypot(*np.moveaxis(self.planes, -1, 0))
        swept = rays[:, 1:, 0] * rays[:, :-1, 1] - rays[:, :-1, 0] * rays[:, 1:, 1]
        self.area = np.cumsum(swept, axis=1) / 2

        alpha, omega = np.arctan2(self.planes[..., 1], self.planes[..., 0]), np.arctan2(*self.back.T).T
        self.phi = max(soil.phi, LEAST_PHI)
        self.sin, self.cos = np.sin(alpha - self.phi), np.cos(alpha - self.phi)
        self.across = np.cos(alpha - self.phi + omega)
        # A plane that is steeper than an earlier one has left the ground on its way, over a bench.
        self.in_ground = alpha <= np.minimum.accumulate(alpha, axis=1)

    def balance(self, W: Floats, Q: Floats | float = 0.0, U: Floats | float = 0.0) -> Floats:
        """Return the thrust of soil and water together, normal to a smooth back, for each wedge, (n, m).

        A wedge on a plane at α, behind a back that leans ω, is in balance across the reaction of the soil below when
            P cos(α − φ + ω) = W sin(α − φ) − Q cos(α − φ) + U sinφ.
        W is its weight with all that lies on it, Q the level push on it away from the back, and U the pore pressure's
        force on the plane. With a smooth back, P does not depend on how much of it the water on the back carries.
        """
        return np.where(self.in_ground, (W * self.sin - Q * self.cos + U * math.sin(self.phi)) / self.across, -np.inf)

    def carried(self, pressure: Floats) -> tuple[Floats, Floats]:
        """Return each wedge's W and Q from a mean pressure normal to each piece of the `surface`."""
        return np.cumsum(pressure * self.steps[:, 0], axis=-1), np.cumsum(pressure * self.steps[:, 1], axis=-1)

    def thrusts(self, water: SoilWater | LevelTable | None) -> Floats:
        """Return the thrust of each wedge under its own weight and this water, (n, m)."""
        W = self.soil.unit_weight * self.area
        if not water:
            return self.balance(W)
        if self.soil.weight_of_saturation:
            W = W + self.soil.weight_of_saturation * self._saturated_area(water)
        pond, Q = self.carried(water.pond_pressure(self.surface[:-1], self.surface[1:]))
        return self.balance(W + pond, Q, water.pore_pressure(self.feet, self.surface[1:]) * self.length)

    def _saturated_area(self, water: SoilWater | LevelTable) -> Floats:
        """Return what lies under the water and over each plane, less what lies over the back and the ground."""
        over_planes = water.saturated_depth(self.feet, self.surface[1:]) * self.planes[..., 0]
        over_back = water.saturated_depth(self.feet, self.surface[:1]) * self.back[..., 0]
        over_ground = water.saturated_depth(self.surface[:-1], self.surface[1:]) * self.steps[:, 0]
        return over_planes - over_back - np.cumsum(over_ground, axis=-1)

    def heads_for(self, thrust: Floats, unit_weight: float) -> Floats:
        """Return the height over each foot of the level table that gives this greatest thrust there.

        What a table adds grows nearly as the square of its head, so the secant method soon settles on the root of
        that. A step that would leave the bracket is a bisection.
        """
        dry = self.thrusts(None).max(axis=1)
        target = np.sqrt(np.where(thrust - dry > ROUNDING * np.abs(thrust), thrust - dry, 0))
        low, high = np.zeros(len(thrust)), np.full(len(thrust), MOST_HEAD)
        last, missed, head = low, -target, target / math.sqrt(unit_weight / 3)
        for _ in range(MOST_STEPS):
            if (is_found := np.abs(head - last) < HEAD_TOLERANCE).all():
                break
            wet = self.thrusts(LevelTable(self.feet[..., 1] + head[:, None], unit_weight)).max(axis=1)
            miss = np.sqrt(np.maximum(wet - dry, 0)) - target
            low, high = np.where(miss < 0, head, low), np.where(miss < 0, high, head)
            secant = head - miss * (head - last) / np.where(miss == missed, np.nan, miss - missed)
            step = np.where((low <= secant) & (secant <= high), secant, (low + high) / 2)
            last, missed, head = head, miss, np.where(is_found, head, step)
        return head


class Equivalent(NamedTuple):
    """The head of the equivalent table over each foot.

    unbounded : the water makes the flattest wedge from the lowest foot push hardest, so the ground slides by itself
    """

    heads: tuple[float, ...]
    unbounded: bool = False


@lru_cache(maxsize=256)
def equivalent_table(
    water: SoilWater, feet: tuple[XY, ...], top: XY, least: tuple[float, ...] | float = 0.0
) -> Equivalent:
    """Return the level table that pushes as hard as the water, on the part of a back above each foot.

    The feet run from the lowest up. The thrust of soil and water is taken as no less than `least`.
    """
    if not (water.reaches(feet[0][1]) or np.any(least)):
        return Equivalent((0.0,) * len(feet))
    level = water.still_level(min(x for x, _ in feet))
    if level is not None and not np.any(least):
        return Equivalent(tuple(max(0.0, level - y) for _, y in feet))
    wedges = Wedges(water.soil, feet, top, water.ground)
    wet, dry = wedges.thrusts(water), wedges.thrusts(None)
    thrust = np.where(np.greater(least, 0), np.maximum(wet.max(axis=1), least), wet.max(axis=1))
    heads = wedges.heads_for(thrust, water.unit_weight)
    return Equivalent(tuple(heads.tolist()), bool(dry[0].argmax() < wet[0].argmax() == wet.shape[1] - 1))
