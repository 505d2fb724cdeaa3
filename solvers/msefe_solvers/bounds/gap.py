"""Where the two bounds disagree.

By virtual work, the gap between them is the strength that the lower bound's stress leaves unused where the upper
bound's mechanism shears (Ciria, Peraire and Bonet 2008).
"""

import numpy as np

from msefe_solvers.bounds.check_mechanism import corner_strains
from msefe_solvers.bounds.problem import MOST, Problem, StressField, VelocityField
from msefe_solvers.structure import Floats, summed
from msefe_solvers.triangle import SIDES


def gap_shares(problem: Problem, stresses: StressField, mechanism: VelocityField, F: float) -> Floats:
    """Return each element's share of the gap, with half that of its faces. F is the lower bound's factor."""
    strain, area = corner_strains(problem.corners, mechanism.elements)
    sxx, syy, tau = np.moveaxis(stresses.stress, -1, 0)
    phi = np.arctan(np.tan(problem.phi) / F)[:, None]
    radius = problem.c / F * np.cos(phi) - ((sxx + syy) / 2 + problem.pore[:, MOST]) * np.sin(phi)
    unused = radius * np.hypot(strain[..., 1], strain[..., 2]) - (sxx - syy) / 2 * strain[..., 1] - tau * strain[..., 2]
    gap = np.maximum(unused, 0).mean(axis=1) * area * ~problem.rigid

    faces = problem.faces
    jump = (mechanism.edges[:, ::2] - mechanism.elements[:, SIDES[:, :2]].reshape(-1, 2, 2))[faces.sides]
    slip = np.einsum("kei,ki->ke", jump, problem.along[faces.sides])
    N, S = (np.einsum("kei,ki->ke", stresses.on_faces, way[faces.sides]) for way in (problem.outward, problem.along))
    strength = (faces.c - (N + faces.pore[:, MOST]) * np.tan(faces.phi)[:, None]) / F
    on_faces = np.maximum(strength * np.abs(slip) - S * slip, 0).mean(axis=1) * problem.length[faces.sides]
    gap += beside_faces(problem, on_faces)
    return gap / max(gap.sum(), 1e-300)


def beside_faces(problem: Problem, of_faces: Floats) -> Floats:
    """Return a value of each face, shared between the two elements beside it."""
    sides = problem.faces.sides
    return summed(np.r_[sides, problem.twin[sides]] // 3, np.tile(of_faces / 2, 2), len(problem.rigid))
