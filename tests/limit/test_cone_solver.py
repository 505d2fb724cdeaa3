"""The interior-point solver against a general cone solver, and against the conditions that its answer must meet."""

import clarabel
import numpy as np
import pytest
from scipy import sparse

from limit.sections import LEVEL, on_graded_mesh, one_soil, wall
from msefe_solvers.limit import solver
from msefe_solvers.limit.solver import FactorSearch, LimitSolver
from msefe_solvers.limit.strength import divisor
from msefe_solvers.triangle import gradients

LOW_WALL = dict(wall__height=2.4, wall__facing__height=0.6, wall__levels__0__length=2, soils__select__c=2)
MODELS = {
    "wet slope with a cut-off": lambda: one_soil(
        phi=25, c=15, tensile_strength=0, tables={"water": {"line": [(0, 7), (50, 12)]}}
    ),
    "spalling cut": lambda: one_soil(
        [(0, 0), (16, 0), (16, 7), (6, 7), (6, 2), (0, 2)], phi=0, c=50, tensile_strength=0
    ),
    "wall": lambda: wall(**LOW_WALL, reinforcement__grid__strength=8),
    "wall with active forces": lambda: wall(
        **LOW_WALL, reinforcement__grid__strength=5, slices__force_application="active"
    ),
}


def collapse_of(structure, **search):
    return LimitSolver(structure).collapse(structure, FactorSearch(**search))


def equilibrium_matrix(structure):
    """Return A of A (σxx, σyy, τ at each Gauss point; link forces; N, S of each contact) = load."""
    dN, w = gradients(structure.solids.corners)
    B = np.zeros((len(w), 3, 3, 6, 2))
    B[:, :, 0, :, 0] = B[:, :, 2, :, 1] = dN[..., 0]
    B[:, :, 1, :, 1] = B[:, :, 2, :, 0] = dN[..., 1]
    blocks = (
        (B.reshape(-1, 9, 12) * w[:, None, None], structure.solids.dofs),
        (structure.links.B[:, None], structure.links.dofs),
        (structure.contacts.B, structure.contacts.dofs),
    )
    parts = []
    for rows, dofs in blocks:
        count = rows.shape[0] * rows.shape[1]
        at = np.repeat(dofs, rows.shape[1], axis=0).ravel(), np.repeat(np.arange(count), rows.shape[2])
        parts.append(sparse.coo_array((rows.ravel(), at), shape=(len(structure.load), count)))
    return sparse.hstack(parts).tocsr()[structure.free]


def load_multiplier(structure, F):
    """Return the most, up to 2, by which the load can be multiplied with the strength divided by F, by Clarabel."""
    solids, links, contacts = structure.solids, structure.links, structure.contacts
    A = sparse.hstack([equilibrium_matrix(structure), -structure.load[structure.free, None]])
    pick = sparse.eye_array(A.shape[1], format="csr")
    first = 9 * len(solids)
    q, pairs = pick[first : first + len(links)], pick[first + len(links) : -1]
    N, S, mu = pairs[::2], pairs[1::2], sparse.diags_array(np.tan(contacts.phi) / F)
    most = links.strength / (1 if structure.active else F)
    rows = [A, pick[-1:], q, -q, N, mu @ N + S, mu @ N - S]
    bounds = [np.zeros(A.shape[0]), [2.0], most, most * ~links.tension_only, 0 * contacts.c, *[contacts.c / F] * 2]
    cones = [clarabel.ZeroConeT(A.shape[0]), clarabel.NonnegativeConeT(sum(map(len, bounds[1:])))]
    phi = np.arctan(np.tan(solids.phi) / F)
    for sine, size in ((np.sin(phi), solids.c / F * np.cos(phi)), (np.ones(len(phi)), solids.tension)):
        points = np.flatnonzero(np.repeat(~solids.elastic & np.isfinite(size), 3))
        xx, yy, xy = (pick[3 * points + k] for k in range(3))
        stacked = sparse.vstack([sparse.diags_array(sine[points // 3]) @ (xx + yy), xx - yy, 2 * xy]).tocsr()
        rows.append(stacked[np.arange(3 * len(points)).reshape(3, -1).T.ravel()])
        bounds.append(np.outer(2 * size[points // 3], (1, 0, 0)).ravel())
        cones += [clarabel.SecondOrderConeT(3)] * len(points)
    settings = clarabel.DefaultSettings()
    settings.verbose, cost = False, -pick[-1:].toarray().ravel()
    programme = (
        sparse.csc_matrix((len(cost),) * 2),
        cost,
        sparse.csc_matrix(sparse.vstack(rows)),
        np.concatenate(bounds),
    )
    solution = clarabel.DefaultSolver(*programme, cones, settings).solve()
    assert "Solved" in str(solution.status)
    return solution.x[-1]


@pytest.mark.parametrize("name", MODELS)
def test_clarabel_brackets_the_factor(name):
    structure = on_graded_mesh(MODELS[name](), 150).finished().structure
    collapse = collapse_of(structure)
    assert collapse.status == "converged"
    assert load_multiplier(structure, 0.998 * collapse.factor) > 1 > load_multiplier(structure, 1.002 * collapse.factor)


@pytest.fixture(scope="module")
def slope():
    return on_graded_mesh(one_soil(phi=30, c=8, psi=5), 150).finished().structure


def test_the_stresses_balance_the_load_within_the_reduced_strength(slope):
    collapse = collapse_of(slope, tolerance=1e-5)
    load = slope.load[slope.free]
    assert np.linalg.norm(equilibrium_matrix(slope) @ collapse.stress.ravel() - load) < 1e-5 * np.linalg.norm(load)
    xx, yy, xy = collapse.stress.reshape(-1, 3).T
    phi = np.arctan(np.tan(np.radians(30)) / collapse.factor)
    strength = 2 * 8 / collapse.factor * np.cos(phi) - (xx + yy) * np.sin(phi)
    assert (np.hypot(xx - yy, 2 * xy) - strength).max() == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize("start", [0.02, 0.5, 8, 100])
def test_the_factor_does_not_depend_on_the_start(slope, start):
    assert collapse_of(slope, start=start).factor == pytest.approx(collapse_of(slope).factor, rel=1e-3)


def test_in_one_soil_davis_b_solves_q_equals_the_associated_factor(slope):
    q = divisor(collapse_of(slope, davis=True).factor, np.radians(30), np.radians(5))
    assert q == pytest.approx(collapse_of(slope).factor, rel=1e-3)


def test_the_derivative_by_cohesion_matches_a_difference(slope):
    def with_c(c):
        return collapse_of(on_graded_mesh(one_soil(phi=30, c=c), 150).finished().structure, tolerance=1e-5).factor

    by_multipliers = collapse_of(slope, tolerance=1e-5).per_cohesion.sum()
    assert by_multipliers == pytest.approx((with_c(8.2) - with_c(7.8)) / 0.4, rel=0.02)


def test_a_small_mechanism_bears_a_tight_tolerance():
    model = one_soil(LEVEL, tables={"surcharges": [{"x": (9.9, 10.1), "pressure": 30}]}, phi=35)
    structure = on_graded_mesh(model, 300).finished().structure
    tight = collapse_of(structure, tolerance=1e-4)
    assert tight.status == "converged"
    assert collapse_of(structure).factor == pytest.approx(tight.factor, rel=1e-3)


def test_running_out_of_steps_is_said(slope, monkeypatch):
    monkeypatch.setattr(solver, "MOST_STEPS", 2)
    assert collapse_of(slope).status == "iteration_limit"
