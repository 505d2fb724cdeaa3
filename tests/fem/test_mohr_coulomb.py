"""The return mapping against what defines it: admissibility, the flow rule, and its own derivative."""

import clarabel
import numpy as np
import pytest
from scipy import sparse

from msefe_solvers.fem.materials.mohr_coulomb import return_case, strength_constants, update_point

LAM, G = 30_000.0, 20_000.0
ELASTIC = np.array([[LAM + 2 * G, LAM, 0], [LAM, LAM + 2 * G, 0], [0, 0, G], [LAM, LAM, 0]])
SOILS = [(10, 30, 30, np.inf), (10, 35, 5, 2.0), (0, 34, 0, np.inf), (25, 0, 0, np.inf), (25, 0, 0, 0.0)]


def constants(c, phi, psi, tension):
    return tuple(strength_constants(*np.array([[c], [np.radians(phi)], [np.radians(psi)], [tension]], float))[0])


def returned(trial, strength):
    stress, D = np.array([trial], float), np.zeros((1, 3, 3))
    plastic = update_point(stress, D, 0, LAM, G, strength)
    return stress[0], D[0] if plastic >= 0 else ELASTIC[:3]


def principal(stress):
    sxx, syy, sxy, szz = stress
    return np.linalg.eigvalsh([[sxx, sxy, 0], [sxy, syy, 0], [0, 0, szz]])[::-1]


def trials(count=300):
    rng = np.random.default_rng(1)
    return rng.normal(0, 40, (count, 4)) + rng.normal(-20, 50, (count, 1)) * [1, 1, 0, 1]


@pytest.mark.parametrize("soil", SOILS)
def test_returned_stress_is_admissible_and_stays(soil):
    k, _, sigma_c, t = strength = constants(*soil)
    for trial in trials():
        stress, _ = returned(trial, strength)
        s1, _, s3 = principal(stress)
        assert k * s1 - s3 <= sigma_c + 1e-9
        assert s1 <= t + 1e-9
        assert returned(stress, strength)[0] == pytest.approx(stress, abs=1e-8)


@pytest.mark.parametrize("soil", SOILS)
def test_tangent_is_the_derivative_of_the_return(soil):
    strength, h = constants(*soil), 1e-10
    for trial in trials():
        stress, D = returned(trial, strength)
        differences = [(returned(trial + h * column, strength)[0] - stress)[:3] / h for column in ELASTIC.T]
        assert np.transpose(differences) == pytest.approx(D, abs=1e-3 * G)


def test_associated_return_is_the_closest_point_in_energy():
    k, m, sigma_c, t = strength = constants(10, 30, 30, 3.0)
    compliance = np.linalg.inv(LAM + 2 * G * np.eye(3)) * G
    planes = [k * np.eye(3)[i] - np.eye(3)[j] for i in range(3) for j in range(3) if i != j]
    A, b = sparse.csc_matrix(np.vstack([*planes, np.eye(3)])), np.r_[[sigma_c] * 6, [t] * 3]
    settings, cases = clarabel.DefaultSettings(), set()
    settings.verbose = False
    for trial in trials(600):
        s = principal(trial)
        cones = [clarabel.NonnegativeConeT(9)]
        closest = clarabel.DefaultSolver(
            sparse.triu(compliance).tocsc(), -compliance @ s, A, b, cones, settings
        ).solve()
        assert principal(returned(trial, strength)[0]) == pytest.approx(closest.x, abs=0.02)
        cases.add(return_case(tuple(s), LAM, G, k, m, sigma_c, t))
    assert len(cases) == 10


def test_plastic_volume_change_follows_the_dilation_angle():
    trial = np.array([-20.0, -200.0, 0.0, -100.0])
    stress, _ = returned(trial, constants(0, 35, 10, np.inf))
    e1, e3, e2 = np.linalg.solve(LAM + 2 * G * np.eye(3), (trial - stress)[[0, 1, 3]])
    assert e2 == pytest.approx(0, abs=1e-12)
    assert (e1 + e3) / (e1 - e3) == pytest.approx(np.sin(np.radians(10)))
