"""The nodes of six-node triangles on a mesh, doubled along the section's joints and sheets."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from msefe.geometry.linework import MERGED
from msefe.geometry.mesh import Mesh
from msefe.geometry.section import XY, Section
from msefe.site.columns import Floats, Ints
from msefe_solvers.structure import Flags
from msefe_solvers.triangle import SIDES


@dataclass(frozen=True)
class Nodes:
    """Side k of element e has the number 3e + k, and runs anticlockwise around it.

    xy : (n, 2);  triangles : (m, 6)
    twin : (3m,) the side that lies against each, or -1
    joint : (3m,) the section's joint along each side, or -1
    sheet : (3m,) the layer along each side, if soil can slide on it and no joint lies there; or -1
    core : (3m, 3) the sheet's own nodes opposite those of such a side, or -1. They belong to no element.
    on_lines : (3m,) the sides that may lie along a joint or a layer
    """

    xy: Floats
    triangles: Ints
    twin: Ints
    joint: Ints
    sheet: Ints
    core: Ints
    on_lines: Flags

    @property
    def sides(self) -> Ints:
        """(3m, 3): each side's first, last and middle node."""
        return self.triangles[:, SIDES].reshape(-1, 3)

    @property
    def parted(self) -> Flags:
        """(3m,): whether a joint or a sheet parts each side from its twin."""
        return (self.joint >= 0) | (self.sheet >= 0)


def sides_along(ends: Floats, among: Flags, start: XY, end: XY, section: Section) -> tuple[Ints, Floats]:
    """Return the sides, of (s, 2, 2) `ends`, that lie on a segment and run its way; and where along it they end."""
    tolerance = 2.1 * MERGED * section.height
    length = np.hypot(*np.subtract(end, start))
    t = np.subtract(end, start) / length
    near = np.flatnonzero(among & (np.abs((ends[:, 0] - start) @ (-t[1], t[0])) < tolerance))
    s, off = (ends[near] - start) @ t, (ends[near, 1] - start) @ (-t[1], t[0])
    middle, run = s.mean(axis=1), s[:, 1] - s[:, 0]
    parallel = run > 0.9 * np.hypot(*(ends[near, 1] - ends[near, 0]).T)
    on = (np.abs(off) < tolerance) & parallel & (middle > 0) & (middle < length)
    order = np.argsort(middle[on])
    return near[on][order], s[on][order]


def number_nodes(mesh: Mesh, section: Section) -> Nodes:
    """Give each element its six nodes. Elements share a node unless joints and sheets part them all around it."""
    pairs = mesh.triangles[:, SIDES[:, :2]].reshape(-1, 2)
    key = pairs.min(axis=1) * len(mesh.xy) + pairs.max(axis=1)
    order = np.argsort(key, kind="stable")
    same = np.flatnonzero(key[order][:-1] == key[order][1:])
    twin = np.full(len(pairs), -1)
    twin[order[same]], twin[order[same + 1]] = order[same + 1], order[same]

    ends = mesh.xy[pairs]
    on_lines = np.ones(len(pairs), bool) if mesh.on_lines is None else mesh.on_lines.ravel()

    def numbered(lines: dict[int, tuple[XY, XY]]) -> Ints:
        number = np.full(len(pairs), -1)
        for i, line in lines.items():
            sides = sides_along(ends, on_lines, *line, section)[0]
            sides = sides[twin[sides] >= 0]
            number[sides] = number[twin[sides]] = i
        return number

    joint = numbered({i: (line.start, line.end) for i, line in enumerate(section.joints)})
    sheet = numbered(_sheets(section))
    solid = np.repeat(section.site.table("elastic")[section.columns.material_at(*mesh.corners.mean(axis=1).T)], 3)
    sheet[(joint >= 0) | (solid & solid[twin])] = -1

    # Start with six nodes to an element, and merge them across every side that is not parted.
    own = np.arange(6 * len(mesh.triangles)).reshape(-1, 6)
    slots = own[:, SIDES].reshape(-1, 3)
    glued = np.flatnonzero((twin >= 0) & (joint < 0) & (sheet < 0))
    a, b = slots[glued].ravel(), slots[twin[glued]][:, [1, 0, 2]].ravel()
    count, node = connected_components(coo_array((np.ones(len(a)), (a, b)), shape=(own.size, own.size)), directed=False)
    xy = np.empty((count, 2))
    xy[node] = np.concatenate([mesh.corners, ends.mean(axis=1).reshape(-1, 3, 2)], axis=1).reshape(-1, 2)
    triangles = node.astype(np.int64).reshape(-1, 6)
    return _with_cores(Nodes(xy, triangles, twin, joint, sheet, np.full(slots.shape, -1), on_lines))


def _sheets(section: Section) -> dict[int, tuple[XY, XY]]:
    """Return the part of each layer on which soil can slide, by the layer's index."""
    return {
        i: layer.between(layer.anchorage[1] if layer.anchorage else 0.0, layer.length)
        for i, layer in enumerate(section.layers)
        if layer.capacity.sliding < 1
    }


def _with_cores(nodes: Nodes) -> Nodes:
    """Add a node between each two that a sheet parts. At its tip, the soil's one node is the sheet's too."""
    sides = np.flatnonzero(nodes.sheet >= 0)
    facing = np.stack([nodes.sides[sides], nodes.sides[nodes.twin[sides]][:, [1, 0, 2]]], axis=-1)
    pairs, which = np.unique(np.sort(facing.reshape(-1, 2), axis=1), axis=0, return_inverse=True)
    apart, core = pairs[:, 0] != pairs[:, 1], nodes.core.copy()
    core[sides] = np.where(apart, len(nodes.xy) + np.cumsum(apart) - 1, pairs[:, 0])[which].reshape(-1, 3)
    return replace(nodes, xy=np.concatenate([nodes.xy, nodes.xy[pairs[apart, 0]]]), core=core)


def supported_sides(nodes: Nodes, section: Section) -> tuple[Flags, Flags]:
    """Return which sides are on the rollers at the section's ends, and which are held on its underside."""
    ends, step = nodes.xy[nodes.sides[:, :2]], 1e-3 * section.height
    along = ends[:, 1] - ends[:, 0]
    x, y = (ends.mean(axis=1) + step * along[:, ::-1] * (1, -1) / np.hypot(*along.T)[:, None]).T
    left, right = nodes.xy[:, 0].min(), nodes.xy[:, 0].max()
    roller = (np.abs(ends[..., 0] - left) < step).all(axis=1) | (np.abs(ends[..., 0] - right) < step).all(axis=1)
    outer = nodes.twin < 0
    return outer & roller, outer & ~roller & (y < section.columns.base(x))


def ground_sides(nodes: Nodes, state: Section, material: Ints) -> Flags:
    """Return the sides on which a strip load can stand, in one state. `material` is -1 where no element is."""
    there, ends, near = np.repeat(material >= 0, 3), nodes.xy[nodes.sides[:, :2]], 1e-3 * state.height
    x, y = ends.mean(axis=1).T
    upward = ends[:, 0, 0] - ends[:, 1, 0] > 1e-6 * near
    return there & ((nodes.twin < 0) | ~there[nodes.twin]) & upward & (y > state.columns.ground(x) - near)
