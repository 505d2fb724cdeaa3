"""Drawn polygons and lines, made to meet exactly where they meet within rounding."""

import numpy as np
import shapely
from numpy.typing import NDArray

Floats = NDArray[np.float64]
XY = tuple[float, float]

# A point this near an edge, in m, is on it: it is the noise of the arithmetic.
NOISE = 2e-9


def rounding(points: Floats) -> float:
    """Return the distance within which two points of a section are one: 1/10,000 of its size, and 1 cm at most."""
    return min(1e-4 * float(np.hypot(*np.ptp(points, axis=0))), 0.01)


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
    # The ends are on rollers and the base is firm only if they are plumb and level.
    for axis, extreme in ((0, np.min), (0, np.max), (1, np.min)):
        near = np.flatnonzero(np.abs(points[:, axis] - extreme(points[:, axis])) <= tolerance)
        points[near, axis] = points[near[np.lexsort((points[near, axis], decimals[near, axis]))[0]], axis]
    corners, corner_of = _merged(points, _decimals(points / unit).sum(axis=1), tolerance)
    rings = np.split(corner_of, np.cumsum([len(outline) for outline in outlines])[:-1])
    rings = [ring[ring != np.roll(ring, 1)] for ring in rings]
    return [_without_spikes(corners[ring], tolerance / 100) for ring in _with_junctions(corners, rings, tolerance)]


def _decimals(values: Floats) -> NDArray[np.int64]:
    """Return the number of decimals with which each value was written."""
    return np.sum([np.abs(values - values.round(n)) > 1e-14 * np.abs(values) for n in range(15)], axis=0)


def _merged(points: Floats, decimals: NDArray[np.int64], tolerance: float) -> tuple[Floats, NDArray[np.int64]]:
    """Return the distinct corners, and the corner of each point. Of points that are one, the roundest stands."""
    tree = shapely.STRtree(shapely.points(points))
    leader = np.full(len(points), -1)
    for i in np.lexsort((points[:, 1], points[:, 0], decimals)):
        if leader[i] < 0:
            near = tree.query(tree.geometries[i], "dwithin", tolerance)
            leader[near[leader[near] < 0]] = i
            leader[i] = i
    leaders, corner_of = np.unique(leader, return_inverse=True)
    return points[leaders], corner_of


def _with_junctions(corners: Floats, rings: list[NDArray[np.int64]], tolerance: float) -> list[NDArray[np.int64]]:
    """Move each corner that lies by another ring's edge onto that edge, and return the rings with those corners."""
    drawn, moved = corners.copy(), np.zeros(len(corners), bool)
    tree = shapely.STRtree(shapely.points(drawn))
    found = [np.empty(0, int)] * len(rings)
    for k in sorted(range(len(rings)), key=lambda k: sorted(map(tuple, drawn[rings[k]]))):
        ring = rings[k]
        a, b = drawn[ring], drawn[np.roll(ring, -1)]
        edge, corner = tree.query(shapely.linestrings(np.stack([a, b], axis=1)), "dwithin", tolerance)
        foreign = ~np.isin(corner, ring)
        edge, corner = edge[foreign], corner[foreign]
        along = (b - a)[edge]
        t = np.sum((drawn[corner] - a[edge]) * along, axis=1) / np.sum(along**2, axis=1)
        foot = a[edge] + t[:, None] * along
        distance = np.hypot(*(foot - drawn[corner]).T)
        order = np.argsort(distance, kind="stable")
        first = order[np.unique(corner[order], return_index=True)[1]]
        edge, corner, t, foot, distance = edge[first], corner[first], t[first], foot[first], distance[first]
        move = (distance > NOISE) & ~moved[corner]
        corners[corner[move]] = foot[move]
        moved[corner] = True
        found[k] = np.r_[ring, corner][np.lexsort((np.r_[np.full(len(ring), -1.0), t], np.r_[range(len(ring)), edge]))]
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


def landed(start: XY, end: XY, sides: Floats, tolerance: float) -> tuple[XY, XY]:
    """Return a line whose ends lie exactly on the corners or the `sides` that they meet within rounding.

    An end slides along the line to reach a side where it can, so that a level layer stays level.
    """
    a, along = sides[:, 0], sides[:, 1] - sides[:, 0]

    def land(point: Floats, direction: Floats) -> XY:
        t = np.clip(np.sum((point - a) * along, axis=1) / np.sum(along**2, axis=1), 0, 1)
        feet = a + t[:, None] * along
        distance, to_corner = np.hypot(*(feet - point).T), np.hypot(*(a - point).T)
        i = distance.argmin()
        if to_corner.min() <= tolerance:
            point = a[to_corner.argmin()]
        elif NOISE < distance[i] <= tolerance:
            normal = (feet[i] - point) / distance[i]
            cosine = float(normal @ direction)
            point = point + direction * distance[i] / cosine if abs(cosine) > 0.1 else feet[i]
        return float(point[0]), float(point[1])

    direction = np.subtract(end, start) / np.hypot(*np.subtract(end, start))
    return land(np.array(start), direction), land(np.array(end), direction)
