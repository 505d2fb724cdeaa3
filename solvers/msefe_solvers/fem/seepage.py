"""Steady seepage with a free surface, on linear triangles.

Their matrix is read as a network, in which the flow from node i to node j is

    Q = T s (h_i - h_j),   T = -K_ij,

with h the total head, and s the wetness of the node that the water leaves. A node is either saturated, with s = 1 and
a pressure head of 0 or more, or it has no pressure, and 0 <= s < 1. So dry soil carries nothing, however permeable it
is, and water that leaves a clay for a gravel trickles down through it. Still water is exact on any mesh.

Links whose T is negative carry nothing, so the mesh must have few: see `conduction.without_negatives`.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csc_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from msefe_solvers.fem.conduction import conductances, links_of, twins_of
from msefe_solvers.structure import Flags, Floats, Ints, summed

# The wetness falls from 1 to 0 over a small suction, the fringe. A thick fringe is easy to solve, so it is thinned in
# steps, as shares of the depth of the water. The last adds under 0.1 % to the flow.
FRINGES = (1.0, 0.25, 0.06, 0.015, 0.004, 0.001)
# Newton's method has settled once no head moves by this share of the fringe: roughly on the way, and closely at last.
# At last the nodes must also balance to that share of the flow, since a slight head in a gravel outdoes a clay's flow.
ROUGHLY, CLOSELY = 0.05, 1e-4
MOST_ITERATIONS = 40  # for one fringe
# This share is added to the Jacobian's diagonal, since a pool that no water reaches may stand at any level.
POOL_DAMPING = 1e-14


class Network(NamedTuple):
    """Links from node `i` to node `j`, each with its conductance T."""

    i: Ints
    j: Ints
    T: Floats

    def outflow(self, Q: Floats, nodes: int) -> Floats:
        """Return what leaves each node along the links, given the flow in each."""
        return summed(self.i, Q, nodes) - summed(self.j, Q, nodes)

    def matrix(self, by_i: Floats, by_j: Floats, free: Flags, diagonal: Floats) -> csc_array:
        """Return the derivative of the free nodes' outflow, given that of each link's flow by its two ends."""
        own = np.arange(len(free))
        rows, columns = np.r_[self.i, self.i, self.j, self.j, own], np.r_[self.i, self.j, self.i, self.j, own]
        values = np.r_[by_i, by_j, -by_i, -by_j, diagonal]
        kept, index, size = free[rows] & free[columns] & (values != 0), np.cumsum(free) - 1, int(free.sum())
        return csc_array((values[kept], (index[rows[kept]], index[columns[kept]])), shape=(size, size))

    def only(self, kept: Flags) -> "Network":
        """Return the network of some of the links."""
        return Network(self.i[kept], self.j[kept], self.T[kept])

    def parts(self, nodes: int) -> Ints:
        """Return a number for each node, which it shares with all that the links join it to."""
        graph = coo_array((np.ones(len(self.i)), (self.i, self.j)), shape=(nodes, nodes))
        return connected_components(graph, directed=False)[1]

    def reached(self, sources: Flags, passable: Flags) -> Flags:
        """Return the nodes that a path of passable nodes joins to a source."""
        part = self.only(passable[self.i] & passable[self.j]).parts(len(sources))
        return np.isin(part, part[sources])


@dataclass(frozen=True)
class Flow:
    """How a solve ended, and at each node the `head`, whether it is `saturated`, and the `inflow` from outside.

    `wetness` is the s of each link.
    """

    status: Literal["converged", "iteration_limit", "breakdown"]
    iterations: int
    head: Floats
    saturated: Flags
    inflow: Floats
    wetness: Floats


def network(xy: Floats, triangles: Ints, k: Floats) -> Network:
    """Return the links of linear triangles (m, 3), whose permeabilities along x and y are k, (m, 2)."""
    i, j, link = links_of(triangles)
    return Network(i, j, summed(link, conductances(xy[triangles], k), len(i)))


def steady_flow(links: Network, y: Floats, held: Floats, seeps: Flags, outlet: Floats) -> Flow:
    """Return the steady flow through nodes at the heights y.

    held : the head of each node that stands in free water, and nan at the others
    seeps : the nodes that let water out rather than take any pressure, as on a seepage face
    outlet : at the nodes of a drain, the head at which it discharges, and inf at the others. Above that a drain is dry,
        so that it carries off all that reaches it.
    """
    is_held = ~np.isnan(held)
    top = held[is_held].max(initial=y.min())
    live = links.only(links.T > 0).reached(is_held, is_held | (y < top))
    depth = top - y[live].min(initial=top)
    is_wetted, wetness = live[links.i] & live[links.j] & (links.T > 0), np.zeros(len(links.T))
    if depth <= 0:
        return Flow("converged", 0, np.where(is_held, held, y), is_held, np.zeros(len(y)), wetness)
    wetted = links.only(is_wetted)
    free, pressure = live & ~is_held, np.where(is_held, held, top) - y
    iterations, last = 0, FRINGES[0] * depth
    for share in FRINGES:
        fringe = share * depth
        most = np.minimum(np.where(seeps, 0.0, np.inf), np.maximum(outlet - y, -fringe))
        pressure = np.where(
            free, np.minimum(np.where(pressure < 0, pressure * fringe / last, pressure), most), pressure
        )
        tolerance = CLOSELY if share == FRINGES[-1] else ROUGHLY
        status, count, pressure = _newton(wetted, y, pressure, free, most, fringe, tolerance)
        iterations, last = iterations + count, fringe
    Q, _, _, wetness[is_wetted] = _link_flows(wetted, y, pressure, last)
    saturated = live & (is_held | (pressure >= 0))
    return Flow(status, iterations, y + pressure, saturated, wetted.outflow(Q, len(y)), wetness)


def _link_flows(links: Network, y: Floats, pressure: Floats, fringe: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the flow in each link, its derivatives by the pressure heads at i and at j, and its wetness."""
    i, j, T = links
    s, ds = np.clip(1 + pressure / fringe, 0, 1), (pressure < 0) / fringe
    drop = (y[i] - y[j]) + (pressure[i] - pressure[j])
    by_i = drop > 0
    wetness = np.where(by_i, s[i], s[j])
    return T * wetness * drop, T * (wetness + by_i * ds[i] * drop), T * (~by_i * ds[j] * drop - wetness), wetness


def _newton(
    links: Network, y: Floats, pressure: Floats, free: Flags, most: Floats, fringe: float, tolerance: float
) -> tuple[Literal["converged", "iteration_limit", "breakdown"], int, Floats]:
    """Return how the iteration for one fringe ended, its count, and the pressure heads, which `most` limits."""
    nodes = len(y)
    scale = summed(links.i, np.abs(links.T), nodes) + summed(links.j, np.abs(links.T), nodes)
    for iteration in range(1, MOST_ITERATIONS + 1):
        Q, by_i, by_j, _ = _link_flows(links, y, pressure, fringe)
        residual = links.outflow(Q, nodes)
        moving = free & ~((pressure >= most) & (residual <= 0))
        rounding = np.finfo(float).eps * np.abs(pressure).max() * scale.sum()
        balanced = np.abs(residual[moving]).sum() <= CLOSELY * np.abs(residual[~moving]).sum() + rounding
        step = np.zeros(nodes)
        try:
            step[moving] = _solved(links.matrix(by_i, by_j, moving, POOL_DAMPING * scale), -residual[moving])
        except RuntimeError:  # SuperLU's word for a singular matrix
            return "breakdown", iteration, pressure
        trial = np.clip(pressure + step, -fringe, most)
        # The equations change where a node wets or dries, so it stops just past that point.
        trial = np.where((pressure >= 0) & (trial < 0), np.maximum(trial, -0.01 * fringe), trial)
        trial = np.where((pressure < 0) & (trial > 0), 0.0, trial)
        if np.abs(step).max() < tolerance * fringe and (balanced or tolerance == ROUGHLY):
            return "converged", iteration, pressure
        pressure = np.where(moving, trial, pressure)
    return "iteration_limit", MOST_ITERATIONS, pressure


def _solved(matrix: csc_array, right: Floats) -> Floats:
    """Return x of A x = b. The matrix is nearly symmetric, and its diagonal nearly dominates."""
    options = {"SymmetricMode": True}
    return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, relax=1, panel_size=1, options=options).solve(right)


def spread(links: Network, head: Floats, known: Flags) -> Floats:
    """Return the head, carried smoothly from the `known` nodes to all others that the links join to them."""
    unknown = links.reached(known, np.ones(len(head), bool)) & ~known
    T, given = np.maximum(links.T, 1e-3 * np.abs(links.T).mean()), np.where(known, head, 0.0)
    residual = links.outflow(T * (given[links.i] - given[links.j]), len(head))
    head = head.copy()
    head[unknown] = _solved(links.matrix(T, -T, unknown, np.zeros(len(head))), -residual[unknown])
    return head


def stream_function(xy: Floats, triangles: Ints, k: Floats, flow: Flow, drained: Flags) -> Floats:
    """Return ψ at the corners of the network's triangles, (m, 3). Its difference is the flow between two points.

    At the middle of each side, ψ is the flow that the triangle passes along that side, plus a constant of the triangle
    on which its neighbours agree. It jumps across the lines of `drained` nodes, and is 0 at its least in each part.
    """
    (i, j, link), count = links_of(triangles), len(triangles)
    drop = flow.head[triangles] - flow.head[np.roll(triangles, -1, axis=1)]
    q = conductances(xy[triangles], k) * flow.wetness[link] * drop
    twin = twins_of(triangles)
    side = np.flatnonzero((np.arange(len(twin)) < twin) & ~(drained[i] & drained[j])[link.ravel()])
    twin = twin[side]
    neighbours = Network(side // 3, twin // 3, np.ones(len(side)))
    part, constant = neighbours.parts(count), np.zeros(count)
    free = ~np.isin(np.arange(count), np.unique(part, return_index=True)[1])
    misfit = neighbours.outflow(q.ravel()[side] - q.ravel()[twin], count)
    constant[free] = _solved(neighbours.matrix(neighbours.T, -neighbours.T, free, np.zeros(count)), -misfit[free])
    at_sides, least = q + constant[:, None], np.full(count, np.inf)
    np.minimum.at(least, part, at_sides.min(axis=1))
    at_sides -= least[part, None]
    at_corners = at_sides.sum(axis=1, keepdims=True) - 2 * np.roll(at_sides, -1, axis=1)
    node = np.unique(part[:, None].astype(np.int64) * len(xy) + triangles, return_inverse=True)[1].reshape(-1, 3)
    return (summed(node, at_corners, node.max() + 1) / np.bincount(node.ravel()))[node]
