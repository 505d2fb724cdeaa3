"""The phreatic surface of a field of head: at each x, the highest point that is saturated."""

import numpy as np
import shapely

from msefe.geometry.seepage.mesh import SeepageMesh
from msefe.geometry.seepage.problem import SeepageProblem
from msefe.site.columns import Floats
from msefe.site.polyline import Polyline

# The surface is simplified to within this share of the section's height, or more if it would keep too many points,
# since the slices break at each of them.
TOLERANCE, MOST_POINTS = 0.002, 40
# As shares of the height: a pressure head that counts as none, and a width that counts as a plumb step.
NO_PRESSURE, PLUMB = 1e-9, 1e-5


def phreatic_line(problem: SeepageProblem, mesh: SeepageMesh, head: Floats) -> Polyline:
    """Return the surface. It is a pond's level over a pond, and lies on the firm base where all is dry."""
    H, (left, right) = problem.height, problem.ground.x[[0, -1]]
    if problem.left == problem.right and not problem.drains and np.ptp(head) < PLUMB * H:
        return Polyline.of([(left, problem.left), (right, problem.left)]).lower(problem.ground).higher(problem.pond)
    segments = _wet_outline(mesh, head - mesh.xy[:, 1] - NO_PRESSURE * H)
    x = np.unique(np.r_[left, segments[..., 0].ravel(), right].clip(left, right))
    x = np.r_[x[np.r_[True, np.diff(x) > PLUMB * H]][:-1], right]
    line = Polyline.of_pieces(x, _highest(segments, x, float(mesh.xy[:, 1].min())))
    points, tolerance = shapely.LineString(line.points), TOLERANCE * H
    while len(kept := shapely.get_coordinates(points.simplify(tolerance, preserve_topology=False))) > MOST_POINTS:
        tolerance *= 1.5
    line, (near, far) = Polyline.of(kept).lower(problem.ground), problem.shores
    if near >= far:
        return problem.pond
    line = problem.pond.joined(line, near) if np.isfinite(near) else line
    return Polyline.of((line.joined(problem.pond, far) if np.isfinite(far) else line).between(left, right))


def _wet_outline(mesh: SeepageMesh, pressure: Floats) -> Floats:
    """Return segments (k, 2 ends, 2) that bound the saturated zone: where the pressure is 0, and wet ground."""
    start, end = mesh.triangles, np.roll(mesh.triangles, -1, axis=1)
    wet = pressure > 0
    crosses = wet[start] != wet[end]
    share = pressure[start] / np.where(crosses, pressure[start] - pressure[end], 1.0)
    crossing = mesh.xy[start] + share[..., None] * (mesh.xy[end] - mesh.xy[start])
    on_ground = mesh.on_ground[start] & mesh.on_ground[end] & (wet[start] | wet[end])
    wet_part = np.stack([np.where(wet[node][..., None], mesh.xy[node], crossing) for node in (start, end)], axis=2)
    return np.concatenate([crossing[crosses].reshape(-1, 2, 2), wet_part[on_ground]])


def _highest(segments: Floats, x: Floats, floor: float) -> Floats:
    """Return the heights, at both ends of each stretch of x, of the highest segment over its middle; or the `floor`."""
    (x0, y0), (x1, y1) = np.moveaxis(segments, 0, -1)
    middle = (x[:-1, None] + x[1:, None]) / 2
    slope = (y1 - y0) / np.where(x1 == x0, 1.0, x1 - x0)
    over = np.where((x0 - middle) * (x1 - middle) < 0, y0 + slope * (middle - x0), -np.inf)
    if not over.size:
        return np.full((len(middle), 2), floor)
    top = over.argmax(axis=1)[:, None]
    heights = y0[top] + slope[top] * (np.column_stack([x[:-1], x[1:]]) - x0[top])
    heights = heights.clip(np.minimum(y0, y1)[top], np.maximum(y0, y1)[top])
    return np.where(np.isfinite(over.max(axis=1))[:, None], heights, floor)
