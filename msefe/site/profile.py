"""The soil, the pore pressure and the vertical stress at any point of the ground."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from msefe.site.columns import Columns, Floats
from msefe.site.loads import StripLoad
from msefe.site.site import Site


@dataclass(frozen=True)
class SoilProfile:
    """A site as it stands at one stage: where its materials lie, and the loads on them. Stresses are in kPa."""

    site: Site
    columns: Columns
    loads: tuple[StripLoad, ...]

    def soil_weight(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Return the total weight of the soil above each point."""
        return self.columns.weight_above(x, y, self.site.table("unit_weight"))

    def pore_pressure(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Return u = γw (depth below the piezometric line) + ru (weight of soil above)."""
        ru = self.site.table("ru")[self.columns.material_at(x, y)]
        return self.site.water.pressure(x, y) + ru * self.soil_weight(x, y)

    def effective_stress(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Return σv' from the soil, the ponded water and the dead loads straight above each point."""
        x = np.asarray(x, float)
        pond = self.site.water.pressure(x, self.columns.ground(x))
        dead = sum(load.pressure * ((load.x0 <= x) & (x <= load.x1)) for load in self.loads if not load.live)
        return np.maximum(self.soil_weight(x, y) + pond + dead - self.pore_pressure(x, y), 0)
