"""The upper bound: velocity that is quadratic in each triangle (Makrodimopoulos and Martin 2007).

The strain rate is then linear, so a flow rule that holds at the corners holds everywhere. The unknowns are Bézier
control values, between which a quadratic stays: so the flow rule of a face holds along all of it, and the dissipation
of a bar's bond is never underrated. A bar may also stretch at its ends, as it does where it breaks.
"""

import numpy as np

from msefe_solvers.bounds.problem import LEAST, MOST, Problem, VelocityField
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
from msefe_solvers.structure import Floats, Ints, summed
from msefe_solvers.triangle import SIDES, areas

# The start, middle and end node of each side.
_ALONG = SIDES[:, [0, 2, 1]]
# The mean of a linear value, weighted by each of a side's three Bézier functions, from its values at the two ends;
# and weighted by each of a triangle's three area coordinates, from its values at the corners.
_ON_SIDE = np.array([[3, 2, 1], [1, 2, 3]]) / 4
_IN_TRIANGLE = (1 + np.eye(3)) / 4
# The values at a side's start, middle and end, from its control values.
_AT_NODES = np.array([[1, 0, 0], [0.25, 0.5, 0.25], [0, 0, 1]])


class UpperBound:
    """The programme of an upper bound, and the mechanism that its multipliers stand for."""

    def __init__(self, problem: Problem) -> None:
        self._problem, m, layers = problem, len(problem.corners), problem.layers
        # The slots are the six of each element, those of the connections, and three of each edge.
        self._of_elements = own = np.arange(6 * m).reshape(-1, 6)
        of_sides = own[:, _ALONG].reshape(-1, 3)
        held = 6 * m + np.arange(len(layers.first))
        self._of_edges = of_edges = edge_slots(problem, 6 * m + len(held), 3)
        xy, element = np.empty((of_edges.max() + 1, 2)), np.full(of_edges.max() + 1, -1)
        xy[of_sides] = xy[of_edges] = np.insert(problem.ends, 1, problem.ends.mean(axis=1), axis=1)
        xy[held], element[own], element[held] = problem.layer_starts, np.arange(m)[:, None], layers.holder
        self._of_bars = of_bars = 2 * len(xy) + np.arange(3 * len(layers.sides)).reshape(-1, 3)

        load = np.zeros(2 * len(xy) + of_bars.size)
        load[: 12 * m] = np.repeat(problem.weight * areas(problem.corners)[:, None] / 6, 6, axis=0).ravel()
        on_edges = _ON_SIDE.T @ problem.traction * problem.length[:, None, None] / 3
        load += summed(velocities(of_edges), on_edges, len(load))
        stretching, strength = self._stretch_work(held)
        bond = (layers.bond[:, MOST] @ _ON_SIDE).ravel()
        soil = ~problem.rigid
        self.programme: Programme = programme(
            problem,
            ties(problem, xy, element, of_sides, of_edges, of_bars.size),
            load,
            [
                self._strain_work(),
                stretching,
                bond_work(problem, of_sides, of_edges, of_bars),
                face_work(problem, of_sides, of_edges),
            ],
            soil=(problem.c[soil] @ _IN_TRIANGLE, problem.pore[soil, LEAST] @ _IN_TRIANGLE),
            links=(np.r_[strength, bond], np.arange(len(strength) + len(bond)) < len(strength)),
            faces=(problem.faces.c @ _ON_SIDE, problem.faces.pore[:, LEAST] @ _ON_SIDE),
        )

    def _strain_work(self) -> Work:
        """Return the work of each corner's stress, over a third of the area.

        The gradient at corner i is 2 Σ v_ij ∇L_j, where v_ii is its own control value and v_ij that of the side to j.
        """
        problem, soil = self._problem, ~self._problem.rigid
        opposite = np.roll((problem.outward * problem.length[:, None]).reshape(-1, 3, 2)[soil], -1, axis=1)
        dN = np.repeat(-opposite / 6, 3, axis=0)
        slots = self._of_elements[soil][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]].reshape(-1, 3)
        return velocities(slots), np.stack([dN, dN * (1, -1), dN[..., ::-1]], axis=1).reshape(-1, 3, 6)

    def _stretch_work(self, held: Ints) -> tuple[Work, Floats]:
        """Return the work and the strength of a link from each control value of a bar to the one before it."""
        layers, own = self._problem.layers, self._of_bars.ravel()
        numbers, stretch = np.column_stack([own, own - 1, own]), np.tile([1.0, -1.0, 0.0], (len(own), 1))
        strength, first = np.repeat(layers.strength, 3), 3 * layers.first
        numbers[first, 1:], stretch[first, 1:] = velocities(held[:, None]), -self._problem.bar_direction[layers.first]
        strength[first] = layers.connection
        return link_work(numbers, stretch), strength

    def field(self, u: Floats) -> VelocityField:
        """Return the mechanism of the programme's multipliers."""
        controls = self.programme.ties @ u
        of_slots = controls[: len(controls) - self._of_bars.size].reshape(-1, 2)
        elements = of_slots[self._of_elements]
        elements[:, 3:] = _AT_NODES[1] @ elements[:, _ALONG]
        return VelocityField(elements, _AT_NODES @ of_slots[self._of_edges], controls[self._of_bars] @ _AT_NODES.T)
