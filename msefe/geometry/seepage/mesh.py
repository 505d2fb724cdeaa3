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
from msefe_solvers.fem.conduction import quartered, twins_of, without_negatives
from msefe_solvers.structure import Flags

# Relative sizes of the elements, as shares of the section's height, or of the water's depth if that is less. The
# gradient has no bound at the tip of a tight solid or of a drain, and the flow errs by a share of the top wet element.
SIZE_AT = {"tip": 0.004, "corner": 0.025, "drain": 0.06, "phreatic": 0.025, "ground": 0.25}
# Water that is more than so many times as long as it is deep takes more elements in proportion, up to so many times.
SLENDER, MOST_MORE = 6, 3
# Of an outline with more corners than this, which is a traced one, only the sharpest are refined.
MOST_CORNERS = 24
# So near to its own size, the count of elements is close enough to save meshing again.
COUNT_WITHIN = 0.35


@dataclass(frozen=True)
class SeepageMesh:
    """Nodes (n, 2), and linear triangles (m, 3), with their permeabilities k, (m, 2).

    held : the head at each node in free water, and nan at the others
    outlet : the head at which a node's drain discharges, and inf where it lies on none
    on_ground, on_end : which nodes lie on the ground, and on the model's two ends
    """

    xy: Floats
    triangles: Ints
    k: Floats
    held: Floats
    outlet: Floats
    on_ground: Flags
    on_end: Flags

    @property
    def on_drain(self) -> Flags:
        """Which nodes lie on a drain."""
        return np.isfinite(self.outlet)

    @property
    def pervious(self) -> Flags:
        """Which triangles let water through."""
        return self.k[:, 0] > 0

    def open_ground(self) -> Ints:
        """Return the sides of pervious triangles that lie on the ground, (k, 2 nodes), with the soil to their left."""
        sides, triangle = _outline(self.triangles)
        return sides[self.on_ground[sides].all(axis=1) & self.pervious[triangle]]


def seepage_mesh(problem: SeepageProblem, elements: int, phreatic: Polyline) -> SeepageMesh:
    """Return a mesh of about so many `elements`, each cut in four, and finer along a first `phreatic` surface."""
    polygons = [zone.polygon for zone in problem.zones]
    lines = linework_of(sides_of(polygons), _water_marks(problem), MERGED * problem.height)
    # Anisotropic soil is isotropic once x is shrunk by √(ky/kx), so the triangles are shaped in that space.
    pervious = [zone for zone in problem.zones if zone.k[0]]
    ratios, areas = [np.log(zone.k[1] / zone.k[0]) for zone in pervious], [zone.polygon.area for zone in pervious]
    shrink = np.array([np.exp(np.average(ratios, weights=areas) / 2), 1.0])
    features = [
        (shapely.transform(shape, lambda xy: xy * shrink), SIZE_AT[kind] * min(problem.height, problem.depth))
        for shape, kind in _features(problem, phreatic)
    ]
    shrunk = replace(lines, points=lines.points * shrink)
    more = np.clip(np.ptp(shrunk.points[:, 0]) / problem.depth / SLENDER, 1, MOST_MORE)
    mesh = triangulate(shrunk, sizes_toward(features, shrunk), round(more * elements), COUNT_WITHIN)
    zone = shapely.STRtree(polygons).nearest(shapely.points(mesh.corners.mean(axis=1) / shrink))
    k = np.array([zone.k for zone in problem.zones])
    xy, triangles, zone = without_negatives(*quartered(mesh.xy / shrink, mesh.triangles), np.repeat(zone, 4), k)
    return SeepageMesh(xy, triangles, k[zone], *_conditions(problem, xy, triangles))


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


def _outline(triangles: Ints) -> tuple[Ints, Ints]:
    """Return the sides that have no neighbour, (k, 2 nodes), and the triangle of each."""
    triangle, corner = np.divmod(np.flatnonzero(twins_of(triangles) == np.arange(triangles.size)), 3)
    return np.column_stack([triangles[triangle, corner], triangles[triangle, (corner + 1) % 3]]), triangle


def _conditions(problem: SeepageProblem, xy: Floats, triangles: Ints) -> tuple[Floats, Floats, Flags, Flags]:
    """Return the `held`, `outlet`, `on_ground` and `on_end` of a `SeepageMesh`."""
    (x, y), near = xy.T, 1.5 * MERGED * problem.height  # the linework may have moved a point that far
    points = shapely.points(xy)
    outline = np.unique(_outline(triangles)[0])
    on_ground = np.zeros(len(xy), bool)
    on_ground[outline] = shapely.dwithin(points[outline], shapely.LineString(problem.ground.points), near)
    on_left, on_right = x < x.min() + near, x > x.max() - near
    held, outlet = np.full(len(xy), np.nan), np.full(len(xy), np.inf)
    for drain in problem.drains:
        on_this = shapely.dwithin(points, drain.lines, near)
        outlet[on_this] = np.minimum(outlet[on_this], drain.outlet)
        held[on_this & drain.flooded & (y < drain.outlet + near)] = drain.outlet
    in_left = on_left | on_ground & (x < problem.shores[0] + near)
    in_right = on_right | on_ground & (x > problem.shores[1] - near)
    held[in_left & (y < problem.left + near)] = problem.left
    held[in_right & (y < problem.right + near)] = problem.right
    return held, outlet, on_ground, on_left | on_right
