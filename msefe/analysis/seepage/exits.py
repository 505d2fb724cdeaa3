"""The gradient where water leaves the ground.

At the corner of a tight solid the gradient has no bound, so that a mesh can make it anything. So it is a mean over a
finite length, and converges as the mesh is refined.
"""

import numpy as np

from msefe.analysis.uplift.prisms import EXIT_LENGTH, LEAST_GRADIENT
from msefe.geometry.section import XY, Section
from msefe.geometry.seepage.solve import Seepage

# The exit length is followed in so many steps, and ends early at a tight solid or at the firm base.
EXIT_STEPS = 8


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
