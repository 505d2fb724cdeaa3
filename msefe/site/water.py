"""Ground water under a piezometric line: its level, its pressure and the force that it puts on the soil."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from msefe.model.soil import Water
from msefe.site.columns import Floats


@dataclass(frozen=True)
class Groundwater:
    """A piezometric `line` from left to right, which runs on level beyond its ends. With none it is dry, and false."""

    line: tuple[tuple[float, float], ...] = ()
    unit_weight: float = 9.81

    @classmethod
    def of(cls, water: Water | None) -> "Groundwater":
        """Return the ground water of a model's [water] table."""
        return cls(tuple(sorted(water.line)), water.unit_weight) if water else cls()

    def __bool__(self) -> bool:
        return bool(self.line)

    def level(self, x: ArrayLike) -> Floats:
        """Return the height of the piezometric line; -inf if there is none."""
        if not self.line:
            return np.full(np.shape(x), -np.inf)
        return np.interp(np.asarray(x, float), *np.transpose(self.line))

    def pressure(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Return u = γw (depth below the line), kPa, in the ground or in a pond. There is no suction above the line."""
        return self.unit_weight * np.maximum(self.level(x) - np.asarray(y), 0)

    def body_force(self, x: Floats, y: Floats, dx: float) -> Floats:
        """Return −∇u, (..., 2) in kN/m³: the seepage force down the line's slope, and the buoyancy.

        The slope is a central difference over ±dx.
        """
        if not self.line:
            return np.zeros((*x.shape, 2))
        slope = (self.level(x + dx) - self.level(x - dx)) / (2 * dx)
        buoyancy = self.unit_weight * (y < self.level(x))
        return np.stack([-buoyancy * slope, buoyancy], axis=-1)
