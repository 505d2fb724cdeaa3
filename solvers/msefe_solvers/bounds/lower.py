"""The lower bound: stress that is linear in each triangle, and may jump across every edge (Sloan 1988).

Each triangle has two equations of equilibrium, and each edge two at either end. What is linear and obeys a convex
limit at the corners obeys it everywhere. A layer's tension is quadratic along each bar, and stays between its three
Bézier control values; its slope is the bond. A rigid body need only be in equilibrium as a whole.
"""

from itertools import pairwise

import numpy as np

from msefe_solvers.bounds.problem import LEAST, MOST, Problem, StressField
from msefe_solvers.bounds.programme import (
    Programme,
    Work,
    bond_work,
    edge_slots,
    face_work,
    link_work,
    programme,
    ties,
    velocities,
)
from msefe_solvers.structure import Flags, Floats, Ints, summed
from msefe_solvers.triangle import areas

# A linear traction on a side equals two forces, each from one end's value, at a third of the side from that end.
THIRDS = np.array([[2, 1], [1, 2]]) / 3
# No soil can take a bond of this many times its stress and cohesion. An anchored layer's is cut down to that, which
# is on the safe side, and keeps the programme's variables of one size.
MOST_BOND = 10


class LowerBound:
    """The programme of a lower bound, and the field that a solution of it stands for."""

    def __init__(self, problem: Problem) -> None:
        self._problem, m, layers = problem, len(problem.corners), problem.layers
        most = np.where(problem.rigid, np.inf, MOST_BOND * (problem.stress + problem.c.max(axis=1)))
        self._bond = np.minimum(layers.bond[:, LEAST], most[layers.sides // 3, None])
        # The slots are those of the elements, the ends of the sides, the connections, and the ends of the edges.
        of_sides = m + np.arange(6 * m).reshape(-1, 2)
        held = 7 * m + np.arange(len(layers.first))
        of_edges = edge_slots(problem, 7 * m + len(held), 2)
        xy, element = np.empty((of_edges.max() + 1, 2)), np.full(of_edges.max() + 1, -1)
        xy[:m], xy[held] = problem.corners.mean(axis=1), problem.layer_starts
        xy[of_sides] = xy[of_edges] = THIRDS @ problem.ends
        element[:m], element[of_sides], element[held] = np.arange(m), np.arange(3 * m)[:, None] // 3, layers.holder
        of_bars = 2 * len(xy) + np.arange(2 * len(layers.sides)).reshape(-1, 2)

        load = np.zeros(2 * len(xy) + of_bars.size)
        load[: 2 * m] = (problem.weight * areas(problem.corners)[:, None]).ravel()
        load += summed(velocities(of_edges), problem.traction * problem.length[:, None, None] / 2, len(load))
        tension, strength = self._tension_work(of_bars, held)
        bond = self._bond.ravel()
        soil = ~problem.rigid
        self.programme: Programme = programme(
            problem,
            ties(problem, xy, element, of_sides, of_edges, of_bars.size),
            load,
            [
                self._stress_work(of_sides),
                tension,
                bond_work(problem, of_sides, of_edges, of_bars),
                face_work(problem, of_sides, of_edges),
            ],
            soil=(problem.c[soil], problem.pore[soil, MOST]),
            links=(np.r_[strength, bond], np.arange(len(strength) + len(bond)) < len(strength)),
            faces=(problem.faces.c, problem.faces.pore[:, MOST]),
            bare=self._bare(len(strength) + len(bond)),
        )

    def _stress_work(self, of_sides: Ints) -> Work:
        """Return the work of each corner's stress: on its element, and on the ends of its two sides."""
        problem, soil = self._problem, np.flatnonzero(~self._problem.rigid)
        # Half of each side's length times its normal. The divergence is what the two sides of a corner pass on.
        after = (problem.outward * problem.length[:, None] / 2).reshape(-1, 3, 2)[soil]
        before, ends = np.roll(after, 1, axis=1), of_sides.reshape(-1, 3, 2)[soil]
        normal = np.stack([after, before, -after - before], axis=2).reshape(-1, 3, 2) / 2
        slots = np.column_stack([ends[..., 0].ravel(), np.roll(ends[..., 1], 1, axis=1).ravel(), np.repeat(soil, 3)])
        return velocities(slots), np.stack([normal, normal * (1, -1), normal[..., ::-1]], axis=1).reshape(-1, 3, 6)

    def _tension_work(self, of_bars: Ints, held: Ints) -> tuple[Work, Floats]:
        """Return the work and the strength of the control values at each bar's start and middle.

        A bar ends with the next one's first value, and a layer with none.
        """
        layers, count = self._problem.layers, len(of_bars)
        numbers, stretch = np.zeros((count, 2, 3), np.int64), np.zeros((count, 2, 3))
        numbers[:, 0, 0], numbers[:, 0, 1], numbers[:, 1, :2] = of_bars[:, 0], np.roll(of_bars[:, 1], 1), of_bars
        stretch[:, 0, :2], stretch[:, 1, :2] = (1, -1), (-1, 1)
        numbers[layers.first, 0, 1:] = velocities(held[:, None])
        stretch[layers.first, 0, 1:] = -self._problem.bar_direction[layers.first]
        return link_work(numbers.reshape(-1, 3), stretch.reshape(-1, 3)), self._most_tension()

    def _most_tension(self) -> Floats:
        """Return the limit of each control value: the strength, or what the bond can build up from either end.

        The second follows from the other limits. But a value that they force to 0 must have no range of its own, or
        the programme would have no state that is strictly within every limit.
        """
        layers = self._problem.layers
        steps = (self._bond * self._problem.length[layers.sides, None] / 2).ravel()
        most = np.repeat(layers.strength, 2)
        for connection, (first, last) in zip(layers.connection, pairwise([*2 * layers.first, len(steps)]), strict=True):
            behind = np.cumsum(steps[first:last][::-1])[::-1]
            in_front = connection + np.r_[0, np.cumsum(steps[first : last - 1])]
            most[first:last] = np.minimum(most[first:last], np.minimum(in_front, behind))
        return most

    def _bare(self, links: int) -> Flags:
        """Return the points that lie on the free surface and have no cohesion. Their effective stress may be nil."""
        problem, soil = self._problem, ~self._problem.rigid
        at = np.concatenate([problem.corners[soil].reshape(-1, 2), problem.ends[problem.faces.sides].reshape(-1, 2)])
        bare = problem.on_surface(at) & (np.r_[problem.c[soil].ravel(), problem.faces.c.ravel()] == 0)
        return np.insert(bare, 3 * soil.sum(), np.zeros(links, bool))

    def field(self, x: Floats) -> StressField:
        """Return the field of the programme's variables."""
        problem, layers, soil = self._problem, self._problem.layers, ~self._problem.rigid
        x = x * self.programme.unit[:, None] - self.programme.pore
        in_soil, controls, _, on_faces = np.split(x, 3 * soil.sum() + 2 * len(layers.sides) * np.arange(3))
        stress = np.zeros((len(soil), 3, 3))
        stress[soil] = (in_soil @ np.array([[1, 1, 0], [1, -1, 0], [0, 0, 1]]) / 2).reshape(-1, 3, 3)
        frame = np.stack([problem.outward, problem.along], axis=1)[problem.faces.sides]
        start, middle = controls[:, 1].reshape(-1, 2).T
        end = np.roll(start, -1)
        end[layers.first - 1] = 0.0
        tension = np.column_stack([start, (start + 2 * middle + end) / 4, end])
        return StressField(stress, on_faces[:, :2].reshape(-1, 2, 2) @ frame, tension)
