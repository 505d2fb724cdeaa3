"""The checks refuse every field that is no proof, and the meshes that the bounds split stay whole."""

from dataclasses import replace

import numpy as np
import pytest

import msefe
from limit.sections import on_graded_mesh, wall
from msefe.analysis.bounds.problem import bounds_problem
from msefe.analysis.bounds.splitting import along_water, edges_of, split, splittable, with_fans
from msefe.analysis.fe.water import enclosed_pressure
from msefe.verify.bounds import vertical_cut
from msefe_solvers.bounds import solve
from msefe_solvers.bounds.check_mechanism import check_mechanism
from msefe_solvers.bounds.check_stress import StressCheck, check_stress
from msefe_solvers.limit.solver import FactorSearch
from msefe_solvers.triangle import areas
from water.walls import slope, step


@pytest.fixture(scope="module")
def proved():
    """Both bounds of a wet wall whose cohesion leaves it no shallow mechanism."""
    model = wall(water__line=step(0.3, 0.3), wall__traffic=0)
    d = on_graded_mesh(model.changed({f"soils.{name}.c": 5 for name in model.soils}), 400)
    problem = bounds_problem(d.section, with_fans(along_water(splittable(d), d.section), d.section))
    lower, upper = solve.lower_bound(problem, FactorSearch()), solve.upper_bound(problem, FactorSearch())
    assert lower.prove()
    assert upper.prove()
    return problem, lower, upper


def nudged(values, index, by):
    values = values.copy()
    values[index] += by
    return values


def test_a_field_proves_nothing_beyond_its_factor(proved):
    problem, lower, upper = proved
    assert lower.factor < upper.factor
    assert not check_stress(problem, lower.field, 1.01 * lower.factor).passes
    assert not check_mechanism(problem, upper.field, 0.99 * upper.factor).passes


def test_a_spoilt_stress_field_is_refused(proved):
    problem, lower, _ = proved
    field, soil = lower.field, np.flatnonzero(~problem.rigid)[7]
    between_units = np.flatnonzero(problem.rigid[problem.faces.sides // 3])[0]
    spoilt = [
        replace(field, stress=nudged(field.stress, (soil, 0, 1), 0.1)),
        replace(field, stress=nudged(field.stress, (soil, slice(None), 2), 0.1)),
        replace(field, on_faces=nudged(field.on_faces, between_units, 0.5)),
        replace(field, tension=nudged(field.tension, (3, 1), 0.05)),
        replace(field, tension=nudged(field.tension, problem.layers.first[2] - 1, 0.05)),
    ]
    assert [check_stress(problem, one, lower.factor).passes for one in [field, *spoilt]] == [True] + [False] * 5


def weaker(problem, by):
    """Yield the problem with one kind of strength multiplied, or one kind of load divided, at a time."""
    layers, faces = problem.layers, problem.faces
    yield replace(problem, c=by * problem.c)
    yield replace(problem, phi=by * problem.phi)
    yield replace(problem, faces=replace(faces, phi=by * faces.phi))
    yield replace(problem, layers=replace(layers, strength=by * layers.strength, connection=by * layers.connection))
    yield replace(problem, layers=replace(layers, bond=by * layers.bond))
    yield replace(problem, pore=problem.pore / by)
    yield replace(problem, weight=problem.weight + np.array([1 - 1 / by, 0.0]) * 10)


def test_the_stress_field_does_not_hold_up_a_weaker_wall(proved):
    problem, lower, _ = proved
    others = [*weaker(problem, 0.7), replace(problem, tension=0 * problem.phi - 1)]
    assert [check_stress(other, lower.field, lower.factor).passes for other in others] == [False] * 8


def test_the_mechanism_does_not_bring_down_a_stronger_wall(proved):
    problem, _, upper = proved
    assert [check_mechanism(other, upper.field, upper.factor).passes for other in weaker(problem, 1.5)] == [False] * 7


def test_a_spoilt_mechanism_is_refused(proved):
    problem, _, upper = proved
    field, size = upper.field, np.abs(upper.field.elements).max()
    spoilt = [
        replace(field, elements=nudged(field.elements, (np.flatnonzero(~problem.rigid)[7], 4), 1e-4 * size)),
        replace(field, elements=field.elements - (0, 1e-4 * size), edges=field.edges - (0, 1e-4 * size)),
        replace(field, bars=field.bars + size),
        replace(field, elements=-field.elements, edges=-field.edges, bars=-field.bars),
    ]
    assert [check_mechanism(problem, one, upper.factor).passes for one in [field, *spoilt]] == [True] + [False] * 4


def test_a_field_that_fails_its_check_is_not_called_a_bound(monkeypatch):
    monkeypatch.setattr(solve, "check_stress", lambda *_: StressCheck(1.0, 0.0))
    results = msefe.run(vertical_cut()[0].changed({"fe.elements": 100}), "bounds")
    assert (results.bounds.status, results.bounds.lower, results.bounds.width) == ("one_sided", None, None)
    assert results.bounds.upper > 0.944
    assert any("no lower bound" in warning for warning in results.warnings)


@pytest.mark.parametrize("seed", range(3))
def test_a_split_mesh_is_whole_and_keeps_its_lines(seed):
    d, rng = on_graded_mesh(wall(), 300), np.random.default_rng(seed)
    mesh = first = splittable(d)
    for _ in range(3):
        count = len(edges_of(mesh)[0])
        mesh = split(mesh, rng.random(count) < 0.4, rng.uniform(0.02, 0.98, count))
    before, after = (bounds_problem(d.section, one) for one in (first, mesh))
    assert areas(mesh.corners).min() > 0
    assert areas(mesh.corners).sum() == pytest.approx(areas(first.corners).sum())
    for sides in (lambda p: p.twin < 0, lambda p: p.faces.sides, lambda p: p.layers.sides):
        assert after.length[sides(after)].sum() == pytest.approx(before.length[sides(before)].sum())


@pytest.mark.parametrize(
    "values",
    [
        {"water": {"line": [[0, 3], [15, 3], [15, 6], [25, 9], [36, 8]], "slope_correction": True}},
        {"seepage": {"left": 5, "right": 9}, "soils__soil__permeability": 1e-6},
        {"soils__soil__ru": 0.3, "water__line": [[0, 2], [36, 7]]},
    ],
)
def test_two_linear_fields_enclose_the_pore_pressure(values):
    d = on_graded_mesh(slope(**values), 100)
    at = np.random.default_rng(0).dirichlet(np.ones(3), 200)
    pressure = d.section.profile.pore_pressure(*np.moveaxis(at @ d.corners, -1, 0))
    least, most = np.moveaxis(enclosed_pressure(d.section, d.corners, d.material) @ at.T, 1, 0)
    assert (least <= pressure + 1e-4).all()
    assert (pressure <= most + 1e-4).all()
    assert np.median(most - least) < 0.1 * pressure.max()
