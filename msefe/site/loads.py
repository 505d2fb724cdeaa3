"""Loads on the ground."""

from dataclasses import dataclass, replace

from msefe.model.soil import Surcharge


@dataclass(frozen=True)
class StripLoad:
    """A uniform load from x0 to x1, for each unit of horizontal area: `pressure` downward, `shear` toward +x."""

    x0: float
    x1: float
    pressure: float
    shear: float = 0.0
    live: bool = False

    @classmethod
    def of(cls, given: Surcharge, direction: int) -> "StripLoad":
        """Return one of a model's surcharges, on a slope that faces left (-1) or right (+1)."""
        return cls(min(given.x), max(given.x), given.pressure, direction * given.shear, given.kind == "live")

    def mirrored(self, axis: float) -> "StripLoad":
        """Return the load's mirror image about x = axis."""
        return replace(self, x0=2 * axis - self.x1, x1=2 * axis - self.x0, shear=-self.shear)
