"""The check of a lower bound's stress field, from the field and the problem alone. It shares no code with the solve."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from msefe_solvers.bounds.problem import FIXED, LEAST, MOST, ROLLER, Problem, StressField
from msefe_solvers.structure import Floats

# Rounding may leave this share of the largest stress unbalanced, or over the limit.
ALLOWED = 1e-5


class StressCheck(NamedTuple):
    """The worst want of equilibrium and the worst excess over a strength, as shares of the largest stress."""

    equilibrium: float
    excess: float

    @property
    def passes(self) -> bool:
        return self.equilibrium <= ALLOWED and self.excess <= ALLOWED


def check_stress(problem: Problem, field: StressField, F: float) -> StressCheck:
    """Return how nearly a field balances the loads within the strength divided by F."""
    pull = _pull(problem, field)
    through, unbalanced = _across_edges(problem, field, pull)
    equilibrium = [_in_elements(problem, field), unbalanced, _of_bodies(problem, field, through + pull[0])]
    excess = [_in_soil(problem, field, F), _on_faces(problem, through, F), _in_layers(problem, field, F)]
    worst = (np.concatenate([np.ravel(part) for part in parts]).max(initial=0) for parts in (equilibrium, excess))
    return StressCheck(*(float(value / problem.stress.max()) for value in worst))


def _slopes(problem: Problem, field: StressField) -> Floats:
    """Return dT/ds at the start and the end of each bar."""
    return field.tension @ np.array([[-3, 1], [4, -4], [-1, 3]]) / problem.length[problem.layers.sides, None]


def _pull(problem: Problem, field: StressField) -> Floats:
    """Return the layers' pull on the ends of each side: [on its element, on its edge], (2, 3m, 2, 2)."""
    layers, slopes = problem.layers, _slopes(problem, field)
    slopes = np.where(layers.forward[:, None], slopes, slopes[:, ::-1])
    pull = np.zeros((2, *problem.traction.shape))
    np.add.at(pull, (np.where(layers.gripped, 0, 1), layers.sides), slopes[..., None] * problem.bar_direction[:, None])
    return pull


def _in_elements(problem: Problem, field: StressField) -> Floats:
    """Return |div σ + weight| of each element of soil, times its least width."""
    soil = ~problem.rigid
    corners, stress = problem.corners[soil], field.stress[soil]
    sides = corners[:, 1:] - corners[:, :1]
    by_x, by_y = np.linalg.solve(sides, stress[:, 1:] - stress[:, :1]).swapaxes(0, 1)
    divergence = np.column_stack([by_x[:, 0] + by_y[:, 2], by_x[:, 2] + by_y[:, 1]])
    width = np.linalg.det(sides) / problem.length.reshape(-1, 3)[soil].max(axis=1)
    return np.abs(divergence + problem.weight[soil]) * width[:, None]


def _across_edges(problem: Problem, field: StressField, pull: Floats) -> tuple[Floats, Floats]:
    """Return the traction that passes from its edge to each side, and what is left unbalanced on the edges."""
    at_ends = np.stack([field.stress, np.roll(field.stress, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    through = np.einsum("seij,sj->sei", at_ends[..., [[0, 2], [2, 1]]], problem.outward) - pull[0]
    rigid, faces, twin = np.repeat(problem.rigid, 3), problem.faces.sides, problem.twin
    through[rigid] = 0.0
    through[faces[rigid[faces]]] = field.on_faces[rigid[faces]]
    left = problem.traction + pull[1] - through
    left = left + (twin >= 0)[:, None, None] * left[twin, ::-1]
    left[problem.support == FIXED] = left[problem.support == ROLLER, :, 0] = 0.0
    # A rigid side that is stuck to its edge takes whatever is left there.
    takes = rigid.copy()
    takes[faces] = False
    takers = takes.astype(int) + ((twin >= 0) & takes[twin])
    through[takes] = left[takes] / takers[takes, None, None]
    return through, np.abs(left[takers == 0])


def _of_bodies(problem: Problem, field: StressField, traction: Floats) -> Floats:
    """Return what is left unbalanced of each rigid body's forces and moment, as stresses on its perimeter."""
    m, twin, layers = len(problem.rigid), problem.twin, problem.layers
    stuck = np.repeat(problem.rigid, 3)
    stuck[problem.faces.sides] = False
    joined = np.flatnonzero(stuck & (twin >= 0) & stuck[twin])
    graph = coo_array((np.ones(len(joined)), (joined // 3, twin[joined] // 3)), shape=(m, m))
    count, body = connected_components(graph, directed=False)
    total, origin = np.zeros((count, 3)), np.zeros((count, 2))
    origin[body] = problem.corners[:, 0]

    def add(element: np.ndarray, at: Floats, force: Floats) -> None:
        arm = at - origin[body[element]]
        np.add.at(total, body[element], np.column_stack([force, arm[:, 0] * force[:, 1] - arm[:, 1] * force[:, 0]]))

    area = np.linalg.det(problem.corners[:, 1:] - problem.corners[:, :1]) / 2
    add(np.arange(m), problem.corners.mean(axis=1), problem.weight * area[:, None])
    owner = np.repeat(np.arange(m), 3)
    for share, simpson in ((0.0, 1 / 6), (0.5, 2 / 3), (1.0, 1 / 6)):
        mix = np.array([1 - share, share])
        add(owner, mix @ problem.ends, mix @ traction * simpson * problem.length[:, None])
    held = layers.holder >= 0
    first = layers.first[held]
    add(layers.holder[held], problem.layer_starts[held], field.tension[first, :1] * problem.bar_direction[first])

    outer = np.ones(3 * m)
    outer[joined] = 0.0
    perimeter = np.bincount(body[owner], problem.length * outer)
    total /= np.column_stack([perimeter, perimeter, perimeter**2])
    total[body[owner[stuck & (problem.support == FIXED)]]] = 0.0
    total[body[owner[stuck & (problem.support == ROLLER)]], ::2] = 0.0
    return np.abs(total[body[problem.rigid]])


def _in_soil(problem: Problem, field: StressField, F: float) -> Floats:
    """Return by how much Mohr's circle passes Coulomb's line, or the cut-off, at each corner."""
    sxx, syy, tau = np.moveaxis(field.stress, -1, 0)
    centre, radius = (sxx + syy) / 2 + problem.pore[:, MOST], np.hypot((sxx - syy) / 2, tau)
    phi = np.arctan(np.tan(problem.phi) / F)[:, None]
    shear = radius + centre * np.sin(phi) - problem.c / F * np.cos(phi)
    return np.maximum(shear, centre + radius - problem.tension[:, None])[~problem.rigid]


def _on_faces(problem: Problem, through: Floats, F: float) -> Floats:
    """Return the tension at the ends of each face, or the excess of its shear."""
    faces = problem.faces
    N, S = (np.einsum("kei,ki->ke", through[faces.sides], way[faces.sides]) for way in (problem.outward, problem.along))
    N = N + faces.pore[:, MOST]
    return np.maximum(N, np.abs(S) - (faces.c - N * np.tan(faces.phi)[:, None]) / F)


def _in_layers(problem: Problem, field: StressField, F: float) -> Floats:
    """Return each excess of bond, tension or connection, and each jump in tension. A force is spread along its bar."""
    layers, divisor = problem.layers, 1.0 if problem.active else F
    start, middle, end = field.tension.T
    slopes, length = _slopes(problem, field), problem.length[layers.sides]
    # The tension has its extreme where its slope, which is linear, is 0.
    turning = np.clip(slopes[:, 0] / np.where(slopes[:, 0] == slopes[:, 1], np.inf, slopes[:, 0] - slopes[:, 1]), 0, 1)
    extremes = np.stack([start, end, start + slopes[:, 0] * turning * length / 2, middle])
    following = np.roll(start, -1)
    following[layers.first - 1] = 0.0
    forces = np.maximum(np.maximum(-extremes, extremes - layers.strength / divisor).max(axis=0), abs(end - following))
    forces[layers.first] = np.maximum(forces[layers.first], start[layers.first] - layers.connection / divisor)
    return np.r_[forces / length, (np.abs(slopes) - layers.bond[:, LEAST] / divisor).ravel()]
