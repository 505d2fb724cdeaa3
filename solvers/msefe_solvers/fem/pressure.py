"""Nodal loads of a pressure that is linear within cells of its own, integrated exactly wherever the mesh lies.

The cells are triangles, (k, 3, 2), with the pressure at their corners, (k, 3). It is 0 outside them and wherever it
would be negative, and may jump from one to the next. Each element is cut along the cells, and each piece is
integrated by a rule that is exact for it.
"""

import numpy as np

from msefe_solvers.compiling import compiled
from msefe_solvers.structure import Floats
from msefe_solvers.triangle import GAUSS, areas, gradients

# A triangle that is cut by four straight lines has at most seven corners.
MOST_CORNERS = 8
# A share of an element that is too small to matter, and well above rounding.
HAIR = 1e-7


@compiled(error_model="numpy")
def _area_coordinates(triangle: Floats, x: float, y: float) -> tuple[float, float, float]:
    x0, y0 = triangle[0, 0] - x, triangle[0, 1] - y
    x1, y1 = triangle[1, 0] - x, triangle[1, 1] - y
    x2, y2 = triangle[2, 0] - x, triangle[2, 1] - y
    a, b, c = x1 * y2 - x2 * y1, x2 * y0 - x0 * y2, x0 * y1 - x1 * y0
    return a / (a + b + c), b / (a + b + c), c / (a + b + c)


@compiled()
def _keep_positive(polygon: Floats, count: int, column: int, kept: Floats) -> int:
    """Write the part of a convex polygon in which one of its linear values is positive. Return its count of corners."""
    n = 0
    for i in range(count):
        j = (i + 1) % count
        here, there = polygon[i, column], polygon[j, column]
        if here > 0:
            for k in range(polygon.shape[1]):
                kept[n, k] = polygon[i, k]
            n += 1
        if (here > 0) != (there > 0):
            for k in range(polygon.shape[1]):
                kept[n, k] = polygon[i, k] + here / (here - there) * (polygon[j, k] - polygon[i, k])
            n += 1
    return n


@compiled()
def _add_point(L: Floats, weight: float, first: Floats, second: Floats) -> None:
    """Add one point's part of ∫ u L, and of ∫ N. `L` holds its three area coordinates, and then u."""
    for i in range(3):
        first[i] += weight * L[3] * L[i]
        second[i] += weight * L[i] * (2 * L[i] - 1)
        second[3 + i] += weight * 4 * L[i] * L[(i + 1) % 3]


@compiled(error_model="numpy")
def _shared_part(element: Floats, cell: Floats, pressure: Floats, polygon: Floats, spare: Floats) -> int:
    """Write the part of a cell that lies in an element as a `polygon`, and return its count of corners.

    Each corner has its three area coordinates in the element, and then its pressure.
    """
    for i in range(3):
        spare[i, 0], spare[i, 1], spare[i, 2] = _area_coordinates(element, cell[i, 0], cell[i, 1])
        spare[i, 3] = pressure[i]
    count = _keep_positive(spare, 3, 0, polygon)
    return _keep_positive(spare, _keep_positive(polygon, count, 1, spare), 2, polygon)


@compiled(error_model="numpy")
def _departures(corners: Floats, linear: Floats, cells: Floats, pressure: Floats, pairs: np.ndarray) -> Floats:
    """Return the least and the most of the pressure less a linear field, in each element, (m, 2)."""
    found = np.zeros((len(corners), 2))
    shared, wet = np.empty((2 * MOST_CORNERS, 4)), np.empty((2 * MOST_CORNERS, 4))
    for pair in range(pairs.shape[1]):
        e, cell = pairs[0, pair], pairs[1, pair]
        count = _shared_part(corners[e], cells[cell], pressure[cell], shared, wet)
        # The extremes lie at the corners of the shared part, or at those of its wet part.
        for i in range(count + _keep_positive(shared, count, 3, wet)):
            L = shared[i] if i < count else wet[i - count]
            departure = max(L[3], 0.0) - L[0] * linear[e, 0] - L[1] * linear[e, 1] - L[2] * linear[e, 2]
            found[e, 0], found[e, 1] = min(found[e, 0], departure), max(found[e, 1], departure)
    return found


@compiled(error_model="numpy")
def _moments(corners: Floats, cells: Floats, pressure: Floats, pairs: np.ndarray) -> tuple[Floats, Floats]:
    """Return ∫ u L, (m, 3), and ∫ N where u > 0, (m, 6), of each element, over its area."""
    of_pressure, of_wet = np.zeros((len(corners), 3)), np.zeros((len(corners), 6))
    polygon, other, point = np.empty((2 * MOST_CORNERS, 4)), np.empty((2 * MOST_CORNERS, 4)), np.empty(4)
    for pair in range(pairs.shape[1]):
        e, cell = pairs[0, pair], pairs[1, pair]
        count = _keep_positive(other, _shared_part(corners[e], cells[cell], pressure[cell], other, polygon), 3, polygon)
        # Cut the wet part into a fan of triangles, and take the middles of their sides.
        for i in range(1, count - 1):
            a, b, c = polygon[0], polygon[i], polygon[i + 1]
            share = abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
            for start, end in ((0, i), (i, i + 1), (i + 1, 0)):
                for k in range(4):
                    point[k] = (polygon[start, k] + polygon[end, k]) / 2
                _add_point(point, share / 3, of_pressure[e], of_wet[e])
    return of_pressure, of_wet


@compiled(error_model="numpy")
def _along_sides(ends: Floats, cells: Floats, pressure: Floats, pairs: np.ndarray) -> Floats:
    """Return ∫ u N over the length of each side, (s, 3), for its first, last and middle node."""
    total = np.zeros((len(ends), 3))
    for pair in range(pairs.shape[1]):
        s, cell = pairs[0, pair], pairs[1, pair]
        La = _area_coordinates(cells[cell], ends[s, 0, 0], ends[s, 0, 1])
        Lb = _area_coordinates(cells[cell], ends[s, 1, 0], ends[s, 1, 1])
        ua = La[0] * pressure[cell, 0] + La[1] * pressure[cell, 1] + La[2] * pressure[cell, 2]
        ub = Lb[0] * pressure[cell, 0] + Lb[1] * pressure[cell, 1] + Lb[2] * pressure[cell, 2]
        # The side lies in the cell, with a positive pressure, from the share `low` of its length to `high`.
        low, high = 0.0, 1.0
        for first, last in ((La[0], Lb[0]), (La[1], Lb[1]), (La[2], Lb[2]), (ua, ub)):
            if not (first > 0 or last > 0):
                high = 0.0
            elif first < 0:
                low = max(low, first / (first - last))
            elif last < 0:
                high = min(high, first / (first - last))
        if low < high:
            for t, simpson in ((low, 1 / 6), ((low + high) / 2, 2 / 3), (high, 1 / 6)):
                force = simpson * (high - low) * (ua + t * (ub - ua))
                total[s, 0] += force * (1 - t) * (1 - 2 * t)
                total[s, 1] += force * t * (2 * t - 1)
                total[s, 2] += force * 4 * t * (1 - t)
    return total


@compiled()
def _overlapping(a: Floats, b: Floats) -> np.ndarray:
    """Return the pairs of boxes that meet, (2, n). A box is [left, bottom, right, top]."""
    found = []
    for i in range(len(a)):
        for j in range(len(b)):
            if a[i, 0] <= b[j, 2] and b[j, 0] <= a[i, 2] and a[i, 1] <= b[j, 3] and b[j, 1] <= a[i, 3]:
                found.append((i, j))
    pairs = np.empty((2, len(found)), np.int64)
    for k in range(len(found)):
        pairs[0, k], pairs[1, k] = found[k]
    return pairs


def _with_pairs(
    shapes: Floats, cells: Floats, pressure: Floats, dry_too: bool = False
) -> tuple[Floats, Floats, Floats, np.ndarray]:
    """Return the kernels' arguments: the shapes, the cells that have an area and a pressure, and which may meet."""
    wet = ((pressure.max(axis=1, initial=0) > 0) | dry_too) & (areas(cells) != 0)
    boxes = [np.hstack([part.min(axis=1), part.max(axis=1)]) for part in (shapes, cells[wet])]
    return np.ascontiguousarray(shapes), cells[wet], pressure[wet], _overlapping(*boxes)


def pore_loads(corners: Floats, cells: Floats, pressure: Floats) -> Floats:
    """Return ∫ ∇N u over each element, (m, 6, 2): the nodal forces with which its pore pressure pushes outward."""
    moments = _moments(*_with_pairs(corners, cells, pressure))[0]
    # ∇N is linear, so the integral is that of a pressure which is linear too and has the same moments. That
    # pressure's values at the Gauss points follow from the moments, which are GAUSSᵀ u / 3.
    dN, w = gradients(corners)
    return np.einsum("m,mp,mpnd->mnd", w, 3 * moments @ np.linalg.inv(GAUSS), dN)


def enclosing(corners: Floats, cells: Floats, pressure: Floats) -> Floats:
    """Return two linear fields between which the pressure lies, at each element's corners, (m, 2, 3).

    Where the pressure is itself linear in an element, both equal it. The cells must cover the dry ground too.
    """
    # The pressure may jump at a side, so each element is drawn in by a hair.
    centres = corners.mean(axis=1, keepdims=True)
    inside, *of_cells = _with_pairs(centres + (1 - HAIR) * (corners - centres), cells, pressure, dry_too=True)
    moments = _moments(inside, *of_cells)[0]
    nearest = 12 * moments - 3 * moments.sum(axis=1, keepdims=True)
    return nearest[:, None] + _departures(inside, nearest, *of_cells)[..., None]


def wet_shares(corners: Floats, cells: Floats, pressure: Floats) -> Floats:
    """Return ∫ N over the part of each element that has a pressure, (m, 6)."""
    return _moments(*_with_pairs(corners, cells, pressure))[1] * areas(corners)[:, None]


def side_loads(ends: Floats, cells: Floats, pressure: Floats, outside: float) -> Floats:
    """Return the forces, (s, 3, 2), of a pressure on the first, last and middle node of sides with `ends` (s, 2, 2).

    Each side has its element to its left. The pressure may jump at a side, so it is read the distance `outside` away
    from the element, or inside it if that is negative.
    """
    along = ends[:, 1] - ends[:, 0]
    outward = along[:, ::-1] * (1, -1)
    read_at = ends + (outside * outward / np.hypot(*along.T)[:, None])[:, None]
    return -_along_sides(*_with_pairs(read_at, cells, pressure))[..., None] * outward[:, None]
