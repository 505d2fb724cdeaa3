"""Where water leaves the ground: its gradient, and the heave of the soil that it rises through.

At the corner of a tight solid the gradient has no bound, so that a mesh can make it anything. So both figures are
means over a finite length, and converge as the mesh is refined.
"""

import numpy as np

from msefe.analysis.seepage.records import Prism
from msefe.geometry.section import XY, Section
from msefe.geometry.seepage.solve import Seepage
from msefe.model.layout import SAME
from msefe.site.columns import Columns, Floats

# The length over which the exit gradient is taken, and the depth of the shallowest prism, as a share of the section's
# height: 0.3 m on a wall of 6 m. It is a matter of judgement.
EXIT_LENGTH = 0.05
# That length is followed in so many steps, and ends early at a tight solid or at the firm base.
EXIT_STEPS = 8
# Each prism is so many times as deep as the last. The boundaries between soils are tried too, up to so many.
DEEPER, MOST_BOUNDARIES = 1.1, 24
# Widths over depths. The first is Terzaghi's, and the others matter where cohesion holds a narrow prism by its sides.
WIDTHS = (0.5, 1, 2, 4, 8, 16, 32)
# An excess head under this share of the depth is rounding.
LEAST_GRADIENT = 1e-6


def exit_gradient(section: Section, seepage: Seepage) -> tuple[float, XY | None]:
    """Return the steepest gradient normal to the ground, out of the soil, and its place. With none it is 0."""
    mesh, flow = seepage.mesh, seepage.flow
    sides = mesh.open_ground()
    sides = sides[flow.saturated[sides].all(axis=1)]
    start, end = np.moveaxis(mesh.xy[sides], 1, 0)
    middle, inward = (start + end) / 2, (end - start)[:, ::-1] * (-1, 1) / np.hypot(*(end - start).T)[:, None]
    step = EXIT_LENGTH * seepage.problem.height / EXIT_STEPS
    on_the_way = middle[:, None] + inward[:, None] * step * np.arange(1, EXIT_STEPS + 1)[:, None]
    material = section.columns.material_at(on_the_way[..., 0], on_the_way[..., 1])
    pervious = np.array([soil.permeability is not None for soil in section.materials])
    length = step * np.cumprod((material >= 0) & pervious[material], axis=1).sum(axis=1)
    inner = middle + inward * length[:, None]
    gradient = (seepage.field.at(*inner.T) - flow.head[sides].mean(axis=1)) / np.maximum(length, step)
    if gradient.max(initial=0.0) < LEAST_GRADIENT:
        return 0.0, None
    x, y = middle[gradient.argmax()].tolist()
    return float(gradient.max()), (x, y)


def heave(section: Section, seepage: Seepage) -> tuple[Prism | None, Prism | None]:
    """Return the worst prism by its weight alone, and the worst with the cohesion on its two sides.

        F = (W' + 2 ∫ c dy) / U

    W' is its buoyant weight with the dead loads on it, and U the pore pressure on its base beyond that of water which
    stands at the ground, or at the pond over it. With c = 0 this is Terzaghi's check of a prism half as wide as it is
    deep. The sides have no friction, since soil about to heave has no effective stress. No prism cuts a solid.
    """
    columns, profile, site = section.columns, section.profile, section.site
    edges = np.unique(seepage.mesh.xy[seepage.mesh.on_ground, 0])
    edges = edges[np.r_[True, np.diff(edges) > SAME]]
    x, depths = (edges[:-1] + edges[1:]) / 2, _depths(columns, EXIT_LENGTH * seepage.problem.height)
    ground, thickness = columns.ground(x), np.diff(depths, prepend=0.0)[:, None]
    y = ground - depths[:, None] + SAME
    material = columns.material_at(x, y)
    solid_above = columns.weight_above(x, y, site.table("elastic").astype(float)) > 0
    hydrostatic = site.water.pond_pressure(x, ground) + site.water.unit_weight * depths[:, None]
    weight, uplift = profile.total_stress(x, y) - hydrostatic, profile.pore_pressure(x + 0 * y, y) - hydrostatic
    halfway = y + thickness / 2
    cohesion = np.cumsum(site.cohesion(columns.material_at(x, halfway), halfway) * thickness, axis=0)
    # Integrals along x of each quantity at each depth, (4, depths, edges).
    along = np.cumsum(np.stack([weight, uplift, cohesion, (material < 0) | solid_above]) * np.diff(edges), axis=2)
    along = np.pad(along, ((0, 0), (0, 0), (1, 0)))

    by_weight, with_cohesion = [], []
    for i, depth in enumerate(depths.tolist()):
        width = depth * np.array(WIDTHS)[:, None]
        left = np.hstack([edges + 0 * width, edges - width])
        right = left + width
        W, U, C, barred = (np.interp(right, edges, row) - np.interp(left, edges, row) for row in along[:, i])
        counts = (edges[0] <= left) & (right <= edges[-1]) & (barred < SAME)
        counts &= U > LEAST_GRADIENT * site.water.unit_weight * depth * width
        if counts.any():
            W, U, sides, left, right = (part[counts] for part in (W, U, 2 * C / width, left, right))
            by_weight.append(_worst(W / U, left, right, depth))
            with_cohesion.append(_worst((W + sides) / U, left, right, depth))
    return _least(by_weight), _least(with_cohesion)


def _depths(columns: Columns, least: float) -> Floats:
    """Return the prisms' depths. The soils' boundaries are among them, since a cap is lifted at its underside."""
    boundaries = np.unique(columns.top[:, :1] - columns.bottom)
    boundaries = boundaries[boundaries > least]
    count = int(np.log(boundaries.max(initial=least) / least) / np.log(DEEPER)) + 1
    return np.union1d(least * DEEPER ** np.arange(count), boundaries[:: len(boundaries) // MOST_BOUNDARIES + 1])


def _worst(factors: Floats, left: Floats, right: Floats, depth: float) -> Prism:
    i = factors.argmin()
    return Prism(max(float(factors[i]), 0.0), float(left[i]), float(right[i]), depth)


def _least(prisms: list[Prism]) -> Prism | None:
    return min(prisms, key=lambda prism: prism.factor, default=None)
