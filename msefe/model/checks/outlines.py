"""Drawn polygons and lines, made to meet exactly where they meet within rounding."""

import numpy as np
import shapely
from numpy.typing import NDArray

Floats = NDArray[np.float64]
XY = tuple[float, float]

# A point this near an edge, in m, is on it: it is the noise of the arithmetic.
NOISE = 2e-9
# Two points are one within this share of the section's diagonal, and within so many m at most.
ROUNDING_SHARE, MOST_ROUNDING = 1e-4, 0.01
# An end slides along its line to reach a side only if the sine of their angle is more than this. It would otherwise
# slide more than ten tolerances.
LEAST_SINE = 0.1


def rounding(points: Floats) -> float:
    """Return the distance within which two points of a section are one."""
    diagonal = float(np.hypot(*np.ptp(points, axis=0)))
    return min(ROUNDING_SHARE * diagonal, MOST_ROUNDING)


def edges(shapes: object) -> tuple[Floats, NDArray[np.int64]]:
    """Return the edges of all rings of the polygons, (n, 2 ends, 2), and the polygon of each."""
    rings, polygon = shapely.get_rings(shapely.get_parts(shapes), return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    same = ring[:-1] == ring[1:]
    return np.stack([points[:-1], points[1:]], axis=1)[same], polygon[ring[:-1][same]]


def joined(outlines: list[Floats], tolerance: float, unit: float) -> list[Floats]:
    """Return the outlines with near corners merged, and each corner that meets an edge at a T made part of that edge.

    The answer does not depend on their order. `unit` is the length in which they were written.
    """
    points = np.concatenate(outlines)
    decimals = _decimals(points / unit)
    # The ends are on rollers and the base is firm only if they are plumb and level. So the points near each of
    # them take one coordinate: that with the fewest decimals.
    for axis, extreme in ((0, np.min), (0, np.max), (1, np.min)):
        near = np.flatnonzero(np.abs(points[:, axis] - extreme(points[:, axis])) <= tolerance)
        roundest = near[np.lexsort((points[near, axis], decimals[near, axis]))[0]]
        points[near, axis] = points[roundest, axis]
    corners, corner_of = _merged(points, _decimals(points / unit).sum(axis=1), tolerance)
    rings = np.split(corner_of, np.cumsum([len(outline) for outline in outlines])[:-1])
    rings = [ring[ring != np.roll(ring, 1)] for ring in rings]  # without a corner that repeats the last
    return [_without_spikes(corners[ring], tolerance / 100) for ring in _with_junctions(corners, rings, tolerance)]


def _decimals(values: Floats) -> NDArray[np.int64]:
    """Return the number of decimals with which each value was written."""
    return np.sum([np.abs(values - values.round(n)) > 1e-14 * np.abs(values) for n in range(15)], axis=0)


def _merged(points: Floats, decimals: NDArray[np.int64], tolerance: float) -> tuple[Floats, NDArray[np.int64]]:
    """Return the distinct corners, and the corner of each point. Of near points, that with fewest decimals stays."""
    tree = shapely.STRtree(shapely.points(points))
    merged_into = np.full(len(points), -1)
    for i in np.lexsort((points[:, 1], points[:, 0], decimals)):
        if merged_into[i] < 0:
            near = tree.query(tree.geometries[i], "dwithin", tolerance)
            merged_into[near[merged_into[near] < 0]] = i
            merged_into[i] = i
    kept, corner_of = np.unique(merged_into, return_inverse=True)
    return points[kept], corner_of


def _with_junctions(corners: Floats, rings: list[NDArray[np.int64]], tolerance: float) -> list[NDArray[np.int64]]:
    """Move each corner that lies by another ring's edge onto that edge, and return the rings with those corners."""
    drawn, moved = corners.copy(), np.zeros(len(corners), bool)
    tree = shapely.STRtree(shapely.points(drawn))
    found = [np.empty(0, int)] * len(rings)
    # The rings are taken in the order of their coordinates, so that their order in the model does not matter.
    for k in sorted(range(len(rings)), key=lambda k: sorted(map(tuple, drawn[rings[k]]))):
        ring = rings[k]
        a, b = drawn[ring], drawn[np.roll(ring, -1)]
        edge, corner = tree.query(shapely.linestrings(np.stack([a, b], axis=1)), "dwithin", tolerance)
        foreign = ~np.isin(corner, ring)
        edge, corner = edge[foreign], corner[foreign]
        along = (b - a)[edge]
        t = np.sum((drawn[corner] - a[edge]) * along, axis=1) / np.sum(along**2, axis=1)
        nearest = a[edge] + t[:, None] * along
        distance = np.hypot(*(nearest - drawn[corner]).T)
        # A corner that is near two edges joins the nearer.
        order = np.argsort(distance, kind="stable")
        first = order[np.unique(corner[order], return_index=True)[1]]
        edge, corner, t, nearest, distance = edge[first], corner[first], t[first], nearest[first], distance[first]
        move = (distance > NOISE) & ~moved[corner]
        corners[corner[move]] = nearest[move]
        moved[corner] = True
        # Sort old and new corners by edge, and then along it. An edge's own first corner comes first, at t = -1.
        all_edges, all_t = np.r_[range(len(ring)), edge], np.r_[np.full(len(ring), -1.0), t]
        found[k] = np.r_[ring, corner][np.lexsort((all_t, all_edges))]
    return found


def _without_spikes(outline: Floats, width: float) -> Floats:
    """Drop each corner at which the outline turns straight back, as it does where a sharp tip has been pressed flat."""
    while len(outline) > 3:
        back, on = np.roll(outline, 1, axis=0) - outline, np.roll(outline, -1, axis=0) - outline
        twice_area = np.abs(back[:, 0] * on[:, 1] - back[:, 1] * on[:, 0])
        longer = np.maximum(np.hypot(*back.T), np.hypot(*on.T))
        tips = np.flatnonzero((np.sum(back * on, axis=1) >= 0) & (twice_area <= width * longer))
        if not len(tips):
            break
        outline = np.delete(outline, tips[0], axis=0)
    return outline


def snapped_line(start: XY, end: XY, sides: Floats, tolerance: float) -> tuple[XY, XY]:
    """Return a line whose ends lie exactly on the corners or the `sides` that they meet within rounding.

    An end slides along the line to reach a side where it can, so that a level layer stays level.
    """
    a, along = sides[:, 0], sides[:, 1] - sides[:, 0]

    def snap(point: Floats, direction: Floats) -> XY:
        t = np.clip(np.sum((point - a) * along, axis=1) / np.sum(along**2, axis=1), 0, 1)
        nearest = a + t[:, None] * along
        distance, to_corner = np.hypot(*(nearest - point).T), np.hypot(*(a - point).T)
        i = distance.argmin()
        if to_corner.min() <= tolerance:
            point = a[to_corner.argmin()]
        elif NOISE < distance[i] <= tolerance:
            normal = (nearest[i] - point) / distance[i]
            sine = float(normal @ direction)
            point = point + direction * distance[i] / sine if abs(sine) > LEAST_SINE else nearest[i]
        return float(point[0]), float(point[1])

    direction = np.subtract(end, start) / np.hypot(*np.subtract(end, start))
    return snap(np.array(start), direction), snap(np.array(end), direction)
