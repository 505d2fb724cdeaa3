"""The nodes of six-node triangles on a mesh, doubled along the section's joints."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from msefe.geometry.linework import MERGED
from msefe.geometry.mesh import Mesh
from msefe.geometry.section import XY, Section
from msefe.site.columns import Floats, Ints
from msefe_solvers.triangle import SIDES


@dataclass(frozen=True)
class Nodes:
    """Side k of element e has the number 3e + k, and runs anticlockwise around it.

    xy : (n, 2);  triangles : (m, 6)
    twin : (3m,) the side that lies against each, or -1
    joint : (3m,) the section's joint along each side, or -1
    """

    xy: Floats
    triangles: Ints
    twin: Ints
    joint: Ints

    @property
    def sides(self) -> Ints:
        """(3m, 3): each side's first, last and middle node."""
        return self.triangles[:, SIDES].reshape(-1, 3)


def sides_along(ends: Floats, start: XY, end: XY, section: Section) -> tuple[Ints, Floats]:
    """Return the sides, of (s, 2, 2) `ends`, that lie on a segment and run its way; and where along it they end."""
    tolerance = 2.1 * MERGED * section.height
    length = np.hypot(*np.subtract(end, start))
    t = np.subtract(end, start) / length
    near = np.flatnonzero(np.abs((ends[:, 0] - start) @ (-t[1], t[0])) < tolerance)
    s, off = (ends[near] - start) @ t, (ends[near, 1] - start) @ (-t[1], t[0])
    middle, run = s.mean(axis=1), s[:, 1] - s[:, 0]
    parallel = run > 0.9 * np.hypot(*(ends[near, 1] - ends[near, 0]).T)
    on = (np.abs(off) < tolerance) & parallel & (middle > 0) & (middle < length)
    order = np.argsort(middle[on])
    return near[on][order], s[on][order]


def number_nodes(mesh: Mesh, section: Section) -> Nodes:
    """Give each element its six nodes. Elements share a node unless joints part them all around it."""
    pairs = mesh.triangles[:, SIDES[:, :2]].reshape(-1, 2)
    key = pairs.min(axis=1) * len(mesh.xy) + pairs.max(axis=1)
    order = np.argsort(key, kind="stable")
    same = np.flatnonzero(key[order][:-1] == key[order][1:])
    twin = np.full(len(pairs), -1)
    twin[order[same]], twin[order[same + 1]] = order[same + 1], order[same]

    ends, joint = mesh.xy[pairs], np.full(len(pairs), -1)
    for i, line in enumerate(section.joints):
        sides = sides_along(ends, line.start, line.end, section)[0]
        sides = sides[twin[sides] >= 0]
        joint[sides] = joint[twin[sides]] = i

    # Start with six nodes to an element, and merge them across every side that is no joint.
    own = np.arange(6 * len(mesh.triangles)).reshape(-1, 6)
    slots = own[:, SIDES].reshape(-1, 3)
    glued = np.flatnonzero((twin >= 0) & (joint < 0))
    a, b = slots[glued].ravel(), slots[twin[glued]][:, [1, 0, 2]].ravel()
    count, node = connected_components(coo_array((np.ones(len(a)), (a, b)), shape=(own.size, own.size)), directed=False)
    xy = np.empty((count, 2))
    xy[node] = np.concatenate([mesh.corners, ends.mean(axis=1).reshape(-1, 3, 2)], axis=1).reshape(-1, 2)
    return Nodes(xy, node.astype(np.int64).reshape(-1, 6), twin, joint)
