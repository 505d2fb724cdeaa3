"""From a trial shape to the path that is cut into slices.

A path is (n, 3): x, y, and 1 where the segment that ends at the point may lie along a joint or a layer.
Each function fills a buffer and returns the number of points, or 0 where there is no such path.
"""

import numpy as np

from msefe_solvers.slices.ground import LEAST_GAP, NEAR, kernel

# Segments whose slopes agree to this are joined, so that they make no needless break between slices.
SAME_SLOPE = 1e-9


@kernel
def _add_to_hull(path: np.ndarray, n: int, x: float, y: float) -> int:
    """Add a point on the right, and drop those that it leaves on or above a chord."""
    if x < path[n - 1, 0] + NEAR:  # of two points on one vertical, the lower stays; but the exit always does
        if n == 1 or y > path[n - 1, 1]:
            return n
        n -= 1
    while n > 1:
        ax, ay = path[n - 2, 0], path[n - 2, 1]
        if (path[n - 1, 0] - ax) * (y - ay) > (path[n - 1, 1] - ay) * (x - ax):
            break
        n -= 1
    path[n, 0], path[n, 1], path[n, 2] = x, y, 0.0
    return n + 1


@kernel
def lower_hull(nodes: np.ndarray, upper_bound: np.ndarray, path: np.ndarray) -> int:
    """Make the shape concave upward, as a mass that slides on it needs, and take it under the upper bound."""
    path[0, 0], path[0, 1], path[0, 2] = nodes[0, 0], nodes[0, 1], 0.0
    n, j, last = 1, 0, len(nodes) - 1
    for i in range(1, len(nodes)):
        x = nodes[i, 0]
        if i < last and not path[n - 1, 0] < x < nodes[last, 0] - 2 * NEAR:
            continue
        reach = x - 2 * NEAR if i == last else x  # a point of the bound at the entry must not take its place
        while j < len(upper_bound) and upper_bound[j, 0] < reach:
            n = _add_to_hull(path, n, upper_bound[j, 0], upper_bound[j, 1])
            j += 1
        n = _add_to_hull(path, n, x, nodes[i, 1])
    return n


@kernel
def clears(plane: np.ndarray, path: np.ndarray, n: int) -> bool:
    """Return whether the whole path lies above the highest point of a weak plane or the firm base."""
    highest = -np.inf
    for j in range(len(plane)):
        highest = max(highest, plane[j, 1])
    for i in range(n):  # noqa: SIM110
        if path[i, 1] < highest + NEAR:
            return False
    return True


@kernel
def lift_onto(plane: np.ndarray, path: np.ndarray, n: int, lifted: np.ndarray) -> int:
    """Make `lifted` the higher of the path and a weak plane or the firm base. A step that stands in the way gives 0."""
    m = j = 0  # m points are lifted so far, and j is the plane's segment under the next
    for i in range(1, n):
        x0, y0, x1 = path[i - 1, 0], path[i - 1, 1], path[i, 0]
        slope = (path[i, 1] - y0) / (x1 - x0)
        a = x0
        while a < x1 - NEAR:
            # From a to b, both lines are straight and do not cross.
            while j < len(plane) - 2 and plane[j + 1, 0] < a + NEAR:
                j += 1
            b = x1 if j == len(plane) - 2 else min(x1, plane[j + 1, 0])
            rise = (plane[j + 1, 1] - plane[j, 1]) / (plane[j + 1, 0] - plane[j, 0])
            ya = y0 + slope * (a - x0)
            gap = ya - plane[j, 1] - rise * (a - plane[j, 0])
            meets = a + gap / (rise - slope)
            if a + NEAR < meets < b - NEAR:
                b = meets
            on_plane = gap + (slope - rise) * (b - a) / 2 < NEAR / 10
            start, gradient = (ya - gap, rise) if on_plane else (ya, slope)
            if m == 0:
                lifted[0, 0], lifted[0, 1], lifted[0, 2] = a, start, 0.0
                m = 1
            elif abs(start - lifted[m - 1, 1]) > LEAST_GAP or m == len(lifted):
                return 0
            elif m > 1 and (on_plane or a > x0):
                run = lifted[m - 1, 0] - lifted[m - 2, 0]
                if abs(lifted[m - 1, 1] - lifted[m - 2, 1] - gradient * run) < SAME_SLOPE * run:
                    m -= 1
            lifted[m, 0], lifted[m, 1], lifted[m, 2] = b, start + gradient * (b - a), 1.0 if on_plane else path[i, 2]
            m += 1
            a = b
    return m


@kernel
def prepend(exit_path: np.ndarray, path: np.ndarray, n: int) -> int:
    """Put the points of an exit path, whose last is the path's first, before the path."""
    extra = len(exit_path) - 1
    if n == 0 or n + extra > len(path) or abs(path[0, 1] - exit_path[extra, 1]) > LEAST_GAP:
        return 0
    for i in range(n - 1, -1, -1):
        for column in range(3):
            path[i + extra, column] = path[i, column]
    for i in range(extra + 1):
        path[i, 0], path[i, 1], path[i, 2] = exit_path[i, 0], exit_path[i, 1], 1.0
    return n + extra
