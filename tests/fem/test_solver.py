"""The arrays and the algebra under the elasto-plastic solver."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from msefe.analysis.fe.discretise import Discretisation
from msefe.geometry.build import build_section
from msefe.geometry.linework import linework
from msefe.geometry.mesh import graded_sizes, triangulate
from msefe.verify.rows import shipped
from msefe_solvers.fem.body import Body, State
from msefe_solvers.fem.newton import Newton, Settings
from msefe_solvers.fem.reduction import PathSettings, reduce_strength
from msefe_solvers.sparse.lu import FrontalLU
from msefe_solvers.sparse.pattern import Pattern


def discretised(name, elements):
    section = build_section(shipped(name))
    lines = linework(section)
    return Discretisation(section, triangulate(lines, graded_sizes(section, lines), elements))


@pytest.fixture(scope="module")
def wall():
    return discretised("geogrid-wall", 600).finished().structure


@pytest.fixture(scope="module")
def slope():
    return discretised("cases/griffiths-lane-1", 200)


def matrix(pattern, values):
    return sparse.csc_array((values, pattern.rows, pattern.starts))


def test_assembly_and_lu_agree_with_scipy_on_an_unsymmetric_matrix(wall):
    rng, pattern = np.random.default_rng(0), Pattern.of(wall, lower=False)
    groups = [part.dofs for part in (wall.solids, wall.links, wall.contacts)]
    blocks = [rng.normal(size=(*dofs.shape, dofs.shape[1])) + 8 * np.eye(dofs.shape[1]) for dofs in groups]
    expected = sum(
        sparse.coo_array(
            (block.ravel(), (np.repeat(dofs, dofs.shape[1], axis=1).ravel(), np.tile(dofs, dofs.shape[1]).ravel())),
            shape=(len(wall.free),) * 2,
        ).tocsr()
        for dofs, block in zip(groups, blocks, strict=True)
    )[wall.free][:, wall.free]
    values, lu, b = pattern.assemble(blocks), FrontalLU(pattern), rng.normal(size=pattern.size)
    assert abs(matrix(pattern, values) - expected).max() < 1e-12
    assert lu.factorise(values)
    assert expected @ lu.solve(b) == pytest.approx(b, abs=1e-10)
    assert not lu.factorise(0 * values)


def test_lu_exchanges_rows_past_a_zero_diagonal():
    pattern = Pattern([np.array([[0, 1, 2]])], np.ones(3, bool), lower=False)
    A, lu = np.array([[0.0, 2, 1], [3, 0, 1], [1, 4, 0]]), FrontalLU(pattern)
    assert lu.factorise(pattern.assemble([A[None]]))
    assert A @ lu.solve(np.array([1.0, 2, 3])) == pytest.approx([1, 2, 3])


def test_patch_test_with_shear(slope):
    """A linear displacement of the boundary gives that field inside, and one stress, on an irregular mesh."""
    structure, xy = slope.finished().structure, slope.nodes.xy
    exact = (xy @ np.array([[1e-4, 3e-4], [-1e-4, -2e-4]]).T).ravel()
    boundary = np.unique(slope.nodes.sides[slope.nodes.twin < 0])
    free = np.ones(len(exact), bool)
    free[2 * boundary] = free[2 * boundary + 1] = False
    solids = replace(structure.solids, elastic=~structure.solids.elastic)
    newton = Newton(replace(structure, solids=solids, free=free), 1.0)
    rest, imposed = State.at_rest(structure), exact * ~free
    u = imposed + newton.elastic(newton.evaluate(rest, imposed, 0 * exact, 1.0).residual)
    assert u == pytest.approx(exact, abs=1e-14)
    G, lam = 1e5 / 2.6, 1e5 * 0.3 / (1.3 * 0.4)
    expected = [-1e-4 * lam + 2e-4 * G, -1e-4 * lam - 4e-4 * G, 2e-4 * G, -1e-4 * lam]
    assert np.abs(newton.evaluate(rest, u, 0 * exact, 1.0).trial.points.stress - expected).max() < 1e-8


def test_tangent_of_a_yielding_wall_is_the_derivative_of_its_forces(wall):
    rng, body = np.random.default_rng(2), Body(wall)
    du = 3 * Newton(wall, 720.0).elastic(wall.load) + 1e-5 * rng.normal(size=len(wall.load)) * wall.free
    rest, strength, step = State.at_rest(wall), body.strength(1.5), 1e-11 * rng.normal(size=len(du)) * wall.free
    trial = body.respond(rest, du, strength)
    change = (body.respond(rest, du + step, strength).internal - trial.internal)[wall.free]
    predicted = matrix(body.pattern, body.tangent(trial, 0.0)) @ step[wall.free]
    assert (trial.points.plastic >= 0).mean() > 0.1
    assert np.linalg.norm(change - predicted) < 1e-4 * np.linalg.norm(change)


def test_a_path_cut_short_is_not_taken_for_collapse(slope):
    structure = slope.finished().structure
    newton, rest = Newton(structure, 2000.0), State.at_rest(structure)
    assert reduce_strength(newton, rest, structure.load, 1.0, settings=PathSettings(steps=3)).status == "not_converged"
    assert newton.equilibrate(rest, structure.load, 2.0, Settings(rounds=3)) is None


def test_the_factor_does_not_depend_on_where_the_path_starts(slope):
    structure = slope.finished().structure
    newton, rest = Newton(structure, 2000.0), State.at_rest(structure)
    low, high = (reduce_strength(newton, rest, structure.load, F) for F in (0.5, 3.0))
    assert low.status == high.status == "collapse"
    assert low.F == pytest.approx(high.F, rel=0.01)


def test_a_path_to_a_goal_never_passes_it(wall):
    """Beyond the goal the soil would be weaker than it is, and would keep the strains of that."""
    newton = Newton(wall, 2000.0)
    for goal in (0.9, 1.1):
        path = reduce_strength(newton, State.at_rest(wall), wall.load, 0.5, goal)
        assert (path.status, path.F, path.curve[:, 1].max()) == ("reached", goal, goal)
