"""The mesh of a seepage problem, and what the water may do at each of its nodes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from msefe.geometry.linework import MERGED, linework_of, sides_of
from msefe.geometry.mesh import sizes_toward, triangulate
from msefe.geometry.seepage.problem import SeepageProblem
from msefe.model.layout import SAME
from msefe.site.columns import Floats, Ints
from msefe.site.polyline import Polyline
from msefe_solvers.fem.seepage import QUARTERS, links_of, with_middles

# Relative sizes of the elements, as shares of the section's height. The gradient has no bound at the tip of a tight
# solid or of a drain, and the phreatic surface is found to within about a quarter of an element.
SIZE_AT = {"tip": 0.004, "corner": 0.025, "drain": 0.06, "phreatic": 0.04, "ground": 0.25}
# Of an outline with more corners than this, which is a traced one, only the sharpest are refined.
MOST_CORNERS = 24
# So near to its own size, the count of elements is close enough to save meshing again.
COUNT_WITHIN = 0.35


@dataclass(frozen=True)
class SeepageMesh:
    """Nodes (n, 2), and linear triangles (m, 3), four to an element, with their permeabilities k, (m, 2).

    held : the head at each node in free water, and nan at the others
    limit : the head at which a node lets water out, and inf where it cannot
    on_ground, on_drain : which nodes lie there
    """

    xy: Floats
    triangles: Ints
    k: Floats
    held: Floats
    limit: Floats
    on_ground: np.ndarray
    on_drain: np.ndarray

    @property
    def pervious(self) -> np.ndarray:
        """Which triangles let water through."""
        return self.k[:, 0] > 0

    def open_ground(self) -> Ints:
        """Return the sides of pervious triangles that lie on the ground, (k, 2 nodes), with the soil to their left."""
        link = links_of(self.triangles)[2]
        sides = np.stack([self.triangles, np.roll(self.triangles, -1, axis=1)], axis=-1)
        return sides[
            (np.bincount(link.ravel())[link] == 1) & self.on_ground[sides].all(axis=2) & self.pervious[:, None]
        ]


def seepage_mesh(problem: SeepageProblem, elements: int, phreatic: Polyline) -> SeepageMesh:
    """Return a mesh of about so many `elements`, which is finer along a first estimate of the `phreatic` surface."""
    polygons = [zone.polygon for zone in problem.zones]
    lines = linework_of(sides_of(polygons), _water_marks(problem), MERGED * problem.height)
    # Anisotropic soil is isotropic once x is shrunk by √(ky/kx), so the triangles are shaped in that space.
    pervious = [zone for zone in problem.zones if zone.k[0]]
    ratios, areas = [np.log(zone.k[1] / zone.k[0]) for zone in pervious], [zone.polygon.area for zone in pervious]
    shrink = np.array([np.exp(np.average(ratios, weights=areas) / 2), 1.0])
    features = [
        (shapely.transform(shape, lambda xy: xy * shrink), SIZE_AT[kind] * problem.height)
        for shape, kind in _features(problem, phreatic)
    ]
    shrunk = replace(lines, points=lines.points * shrink)
    mesh = triangulate(shrunk, sizes_toward(features, shrunk), elements, COUNT_WITHIN)
    xy, six_node = with_middles(mesh.xy / shrink, mesh.triangles)
    centres = shapely.points(xy[mesh.triangles].mean(axis=1))
    k = np.array([zone.k for zone in problem.zones])[shapely.STRtree(polygons).nearest(centres)]
    triangles = six_node[:, QUARTERS].reshape(-1, 3)
    return SeepageMesh(xy, triangles, np.repeat(k, len(QUARTERS), axis=0), *_conditions(problem, xy, triangles))


def _water_marks(problem: SeepageProblem) -> Floats:
    """Return the points at which free water ends: on the ground, on the model's ends and in the drains."""
    ends = problem.ground.x[[0, -1]]
    x = np.where(np.isfinite(problem.shores), problem.shores, ends)
    marks = [np.column_stack([x, (problem.left, problem.right)])]
    for drain in problem.drains:
        level = shapely.LineString([(end, drain.outlet) for end in ends])
        marks.append(shapely.get_coordinates(shapely.intersection(drain.lines, level)))
    return np.concatenate(marks)


def _features(problem: SeepageProblem, phreatic: Polyline) -> Iterator[tuple[shapely.Geometry, str]]:
    """Yield what the mesh is graded toward. Soil above the highest water is dry, and needs nothing."""
    ground = shapely.LineString(problem.ground.points)
    whole = shapely.union_all([zone.polygon for zone in problem.zones], grid_size=SAME)
    left, bottom, right, _ = whole.bounds
    wet = shapely.box(left - 1, bottom - 1, right + 1, max(problem.left, problem.right) + SAME)
    tight = shapely.union_all([zone.polygon for zone in problem.zones if not zone.k[0]], grid_size=SAME)
    yield ground, "ground"
    yield _corners(tight.boundary or shapely.LineString()) & wet, "tip"
    yield _corners(ground) & wet, "corner"
    yield shapely.multipoints(_water_marks(problem)[:2]), "drain"
    for drain in problem.drains:
        yield drain.lines & wet, "drain"
        yield _corners(drain.lines) & wet, "corner"
    if phreatic:
        yield shapely.LineString(phreatic.between(left, right)) - ground.buffer(SAME) & whole, "phreatic"


def _corners(lines: shapely.Geometry) -> shapely.Geometry:
    """Return the points at which lines bend, or the sharpest of them where they are many."""
    tolerance = SAME
    while len(points := np.unique(shapely.get_coordinates(lines.simplify(tolerance)), axis=0)) > MOST_CORNERS:
        if tolerance > lines.length:
            break
        tolerance *= 4
    return shapely.MultiPoint(points)


def _conditions(problem: SeepageProblem, xy: Floats, triangles: Ints) -> tuple[Floats, Floats, np.ndarray, np.ndarray]:
    """Return the `held`, `limit`, `on_ground` and `on_drain` of a `SeepageMesh`."""
    (x, y), near = xy.T, 1.5 * MERGED * problem.height  # the linework may have moved a point that far
    points = shapely.points(xy)
    i, j, link = links_of(triangles)
    lone = np.bincount(link.ravel()) == 1
    outline = np.union1d(i[lone], j[lone])
    on_ground, on_drain = np.zeros(len(xy), bool), np.zeros(len(xy), bool)
    on_ground[outline] = shapely.dwithin(points[outline], shapely.LineString(problem.ground.points), near)
    on_left, on_right = x < x.min() + near, x > x.max() - near
    held, limit = np.full(len(xy), np.nan), np.where(on_ground | on_left | on_right, y, np.inf)
    for drain in problem.drains:
        on_this = shapely.dwithin(points, drain.lines, near)
        limit[on_this] = np.minimum(limit, np.maximum(y, drain.outlet))[on_this]
        held[on_this & drain.flooded & (y < drain.outlet + near)] = drain.outlet
        on_drain |= on_this
    in_left = on_left | on_ground & (x < problem.shores[0] + near)
    in_right = on_right | on_ground & (x > problem.shores[1] - near)
    held[in_left & (y < problem.left + near)] = problem.left
    held[in_right & (y < problem.right + near)] = problem.right
    return held, limit, on_ground, on_drain
