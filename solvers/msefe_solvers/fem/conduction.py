"""Linear triangles as a network of conductances, and the changes to a mesh that make those positive.

A side's conductance is T = -K_ij. It is negative where the two angles that face it add up to more than 180°, in the
space in which the soil is isotropic. Water would then run uphill, and a free surface need not have a solution.
"""

import numpy as np

from msefe_solvers.structure import Flags, Floats, Ints
from msefe_solvers.triangle import SIDES, areas

# The four linear triangles of a six-node one.
QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])
# A conductance counts as negative beyond this share of its triangles' own, so that rounding flips nothing.
SLIGHT = 1e-6
# A side on a boundary is halved at most so often, since in a sharp corner that need never end.
MOST_HALVINGS = 5


def links_of(triangles: Ints) -> tuple[Ints, Ints, Ints]:
    """Return both ends of every link, and the link along each side of each triangle, (m, 3)."""
    ends, nodes = np.sort(triangles[:, SIDES[:, :2]].reshape(-1, 2), axis=1), triangles.max() + 1
    pairs, link = np.unique(ends[:, 0] * nodes + ends[:, 1], return_inverse=True)
    return pairs // nodes, pairs % nodes, link.reshape(-1, 3)


def twins_of(triangles: Ints) -> Ints:
    """Return, for each of the 3m sides, the same side in the neighbouring triangle; or itself, on the outline."""
    start, end = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    key = np.minimum(start, end) * (start.max() + 1) + np.maximum(start, end)
    order, twin = np.argsort(key), np.arange(len(key))
    shared = np.diff(key[order]) == 0
    twin[order[:-1][shared]], twin[order[1:][shared]] = order[1:][shared], order[:-1][shared]
    return twin


def conductances(corners: Floats, k: Floats) -> Floats:
    """Return what each triangle adds to the T of its sides, -A ∇N_i · k ∇N_j, (m, 3). k is along x and y, (m, 2)."""
    normal = (np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1))[..., ::-1]  # 2A ∇N, but for its signs
    return -(normal * np.roll(normal, -1, axis=1) * k[:, None]).sum(axis=2) / (4 * areas(corners)[:, None])


def quartered(xy: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """Return the nodes and the triangles of a mesh with each triangle cut into four, which follow each other."""
    i, j, link = links_of(triangles)
    six_node = np.hstack([triangles, len(xy) + link])
    return np.concatenate([xy, (xy[i] + xy[j]) / 2]), six_node[:, QUARTERS].reshape(-1, 3)


def without_negatives(xy: Floats, triangles: Ints, zone: Ints, k: Floats) -> tuple[Floats, Ints, Ints]:
    """Return nodes, triangles and their zones, with hardly a negative conductance left. k is by zone, (zones, 2).

    Within a zone such a side is flipped, which ends in Delaunay's triangles (Lawson). On a boundary it is halved.
    """
    triangles = triangles.copy()
    for _ in range(MOST_HALVINGS):
        T, twin = _flip_all(xy, triangles, zone, k)
        sides = _apart(twin, _negative(T, twin))
        if not len(sides):
            return xy, triangles, zone
        a, b, _ = _around(triangles, sides)
        middle, shared = len(xy) + np.arange(len(sides)), twin[sides] != sides
        xy = np.concatenate([xy, (xy[a] + xy[b]) / 2])
        sides, middle = np.r_[sides, twin[sides[shared]]], np.r_[middle, middle[shared]]
        a, b, c = _around(triangles, sides)
        triangles[sides // 3] = np.column_stack([a, middle, c])
        triangles, zone = np.vstack([triangles, np.column_stack([middle, b, c])]), np.r_[zone, zone[sides // 3]]
    _flip_all(xy, triangles, zone, k)
    return xy, triangles, zone


def _flip_all(xy: Floats, triangles: Ints, zone: Ints, k: Floats) -> tuple[Floats, Ints]:
    """Flip the negative sides within each zone, in place, and return the conductances and the twins."""
    T = conductances(xy[triangles], k[zone])
    while True:
        twin, side = twins_of(triangles), np.arange(triangles.size)
        sides = _apart(twin, _negative(T, twin) & (twin != side) & (zone[twin // 3] == zone[side // 3]))
        if not len(sides):
            return T, twin
        (a, b, c), d = _around(triangles, sides), _around(triangles, twin[sides])[2]
        changed = np.r_[sides, twin[sides]] // 3
        triangles[changed] = np.vstack([np.column_stack([a, d, c]), np.column_stack([d, b, c])])
        T[changed] = conductances(xy[triangles[changed]], k[zone[changed]])


def _negative(T: Floats, twin: Ints) -> Flags:
    """Return the sides whose link has a negative conductance."""
    beyond_rounding = (T + SLIGHT * T.sum(axis=1, keepdims=True)).ravel()
    return beyond_rounding + beyond_rounding[twin] < 0


def _apart(twin: Ints, wanted: Flags) -> Ints:
    """Return some of the `wanted` sides, of which no two share a triangle. There is one at least, if any is wanted."""
    side = np.arange(len(twin))
    rank = np.where(wanted, np.minimum(side, twin) * 2654435761 % 2**32, 2**32)  # scattered, so that many are first
    first = rank == np.repeat(rank.reshape(-1, 3).min(axis=1), 3)
    return np.flatnonzero(wanted & first & first[twin] & (side <= twin))


def _around(triangles: Ints, sides: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the start and the end of some sides, and the corners that face them."""
    triangle, corner = np.divmod(sides, 3)
    return triangles[triangle, corner], triangles[triangle, (corner + 1) % 3], triangles[triangle, (corner + 2) % 3]
