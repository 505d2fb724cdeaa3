"""Nodal loads of weight, inertia and surcharges. Those of the water are in `water`."""

from collections.abc import Iterable

import numpy as np

from msefe.analysis.fe.water import saturation_weights
from msefe.geometry.section import Section
from msefe.site.columns import Floats, Ints
from msefe.site.loads import StripLoad
from msefe_solvers.triangle import GAUSS, areas, shape


def element_loads(section: Section, corners: Floats, material: Ints, kh: float = 0.0, kv: float = 0.0) -> Floats:
    """Return each element's nodal loads, (m, 6, 2): its total weight, with kh of it out of the slope and kv upward."""
    gamma = section.site.table("unit_weight")[material]
    weights = np.outer(gamma * areas(corners), shape(GAUSS).mean(axis=0)) + saturation_weights(
        section, corners, material
    )
    return weights[..., None] * (kh * section.direction, kv - 1)


def strip_loads(loads: Iterable[StripLoad], ends: Floats) -> Floats:
    """Return the loads, (s, 3, 2), on the first, last and middle node of sides of the ground, with ends (s, 2, 2)."""
    x0, run = ends[:, 0, 0], ends[:, 1, 0] - ends[:, 0, 0]
    total = np.zeros((len(ends), 3, 2))
    for load in loads:
        xi = np.sort(np.clip((np.array([[load.x0], [load.x1]]) - x0) / run, 0, 1), axis=0)
        # The integrals of the three shape functions from 0 to ξ.
        integral = np.stack(
            [xi - 1.5 * xi**2 + 2 / 3 * xi**3, 2 / 3 * xi**3 - xi**2 / 2, 2 * xi**2 - 4 / 3 * xi**3], -1
        )
        total += (np.abs(run)[:, None] * (integral[1] - integral[0]))[..., None] * (load.shear, -load.pressure)
    return total
