"""Nodal loads for an analysis in effective stress: weight, water, inertia and surcharges."""

from collections.abc import Iterable

import numpy as np

from msefe.geometry.section import Section
from msefe.site.columns import Floats, Ints
from msefe.site.loads import StripLoad
from msefe_solvers.triangle import GAUSS, gauss_points, gradients, shape


def element_loads(section: Section, corners: Floats, material: Ints, kh: float = 0.0, kv: float = 0.0) -> Floats:
    """Return each element's nodal loads, (m, 6, 2).

    Water under a piezometric line acts as the body force −∇u. By the divergence theorem that is the pore pressure
    together with the water's pressure on ponded ground and inside joints. The pore pressure of ru, which jumps
    between soils, acts as ∫ ∇N u. Inertia is kh times the total weight, out of the slope, and kv times it, upward.
    """
    dN, w = gradients(corners)
    x, y = np.moveaxis(gauss_points(corners), -1, 0)
    gamma = section.site.table("unit_weight")[material][:, None, None]
    body = gamma * (kh * section.direction, kv - 1) + section.site.water.body_force(x, y, dx=1e-6 * section.height)
    loads = shape(GAUSS).T @ body
    if (ru := section.site.table("ru")[material]).any():
        loads += np.einsum("mp,mpnd->mnd", ru[:, None] * section.profile.soil_weight(x, y), dN)
    return loads * w[:, None, None]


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
