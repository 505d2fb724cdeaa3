"""Observed orders of convergence: of the six-node triangle, and of the limit analysis on its adapted meshes.

Run with `pytest -n0 -s` to see the measured figures.
"""

from functools import cache
from math import pi

import numpy as np
import pytest
from pytest import approx

from limit.sections import LEVEL, limit, one_soil
from msefe.analysis.limit.adapt import ORDER
from msefe_solvers.fem.newton import Newton
from msefe_solvers.structure import Contacts, Links, Solids, Structure
from msefe_solvers.triangle import GAUSS, gradients, shape, strains

# Lamé's constants of a solid with E = 2.6 and ν = 0.3.
E, NU, LAME, G = 2.6, 0.3, 1.5, 1.0
# The exact displacement is AMPLITUDE sin(πx) sin(πy), which is zero all around the unit square.
AMPLITUDE = np.array([1.0, -0.5])

CUT = [(0, 0), (30, 0), (30, 15), (10, 15), (10, 5), (0, 5)]
STRIP_LOAD = {"surcharges": [{"x": [9, 11], "pressure": 100}]}
# Each model, with its exact factor. Prandtl's load is (2 + π) c, and a vertical cut stands to γH/c = 3.776.
CLOSED_FORMS = {
    "strip load on clay": (one_soil(LEVEL, tables=STRIP_LOAD, phi=0, c=20), (2 + pi) * 20 / 100),
    "vertical cut in clay": (one_soil(CUT, phi=0, c=50), 3.776 * 50 / (20 * 10)),
}


def observed_order(resolutions, errors):
    """Return p of the power law, error ∝ resolution^−p, that fits best."""
    return -np.polyfit(np.log(resolutions), np.log(errors), 1)[0]


def exact_solution(points):
    """Return the displacement, the strain [εxx, εyy, γxy] and the body force at (..., 2) points.

    Navier's equation gives the force: f = −G ∇²u − (λ + G) ∇(∇·u).
    """
    (sx, sy), (cx, cy) = (np.moveaxis(wave(pi * points), -1, 0) for wave in (np.sin, np.cos))
    a, b = AMPLITUDE
    u = (sx * sy)[..., None] * AMPLITUDE
    strain = pi * np.stack([a * cx * sy, b * sx * cy, a * sx * cy + b * cx * sy], axis=-1)
    grad_div = pi**2 * ((cx * cy)[..., None] * (b, a) - u)
    return u, strain, 2 * pi**2 * G * u - (LAME + G) * grad_div


def warped_square(n):
    """Return the corners (m, 3, 2) and nodes (m, 6) of 2n² triangles, and whether each node is inside the square.

    The grid is warped, since errors can cancel on a regular one and flatter the order.
    """
    row, column = np.divmod(np.arange((2 * n + 1) ** 2), 2 * n + 1)
    xy = np.column_stack([column, row]) / (2 * n)
    xy += np.sin(2 * pi * xy).prod(axis=1, keepdims=True) * (0.05, 0.03)
    first = np.flatnonzero((row % 2 == 0) & (column % 2 == 0) & (row < 2 * n) & (column < 2 * n))
    right, up = 2, 2 * (2 * n + 1)
    vertices = (first[:, None, None] + np.array([[0, right, right + up], [0, right + up, up]])).reshape(-1, 3)
    middles = (vertices + np.roll(vertices, -1, axis=1)) // 2
    return xy[vertices], np.hstack([vertices, middles]), (row % (2 * n) > 0) & (column % (2 * n) > 0)


def fine_rule():
    """Return area coordinates and weights of 16 points: Gauss's rule on a square, collapsed onto the triangle."""
    t, w = np.polynomial.legendre.leggauss(4)
    r, s = (grid.ravel() for grid in np.meshgrid((t + 1) / 2, (t + 1) / 2))
    return np.column_stack([r, (1 - r) * s, (1 - r) * (1 - s)]), np.outer(w, w).ravel() * (1 - r) / 2


def elastic_errors(n):
    """Return the L2 norms of the errors in displacement and in stress, on a grid of n by n."""
    corners, nodes, inside = warped_square(n)
    dofs = (2 * nodes[:, :, None] + np.arange(2)).reshape(-1, 12)
    dN, third_of_area = gradients(corners)
    L, weights = fine_rule()
    dA = 3 * third_of_area[:, None] * weights
    u_exact, _, force = exact_solution(L @ corners)
    load = np.bincount(dofs.ravel(), np.einsum("mp,pn,mpd->mnd", dA, shape(L), force).ravel())

    one, none, no_dofs = np.ones(len(nodes)), np.zeros(0), np.zeros((0, 4), np.int64)
    solids = Solids(dofs, corners, E * one, NU * one, 0 * one, 0 * one, 0 * one, np.inf * one, elastic=one > 0)
    links = Links(no_dofs[:, :3], np.zeros((0, 3)), none, none, none > 0)
    contacts = Contacts(no_dofs, np.zeros((0, 2)), none, none, none, none, none)
    u = Newton(Structure(solids, links, contacts, load, np.repeat(inside, 2)), 1.0).elastic(load)[dofs]

    u_error = shape(L) @ u.reshape(-1, 6, 2) - u_exact
    D = np.array([[LAME + 2 * G, LAME, 0], [LAME, LAME + 2 * G, 0], [0, 0, G]])
    stress_error = (strains(dN, u) - exact_solution(GAUSS @ corners)[1]) @ D
    return np.sqrt([np.sum(dA[..., None] * u_error**2), np.sum(third_of_area[:, None, None] * stress_error**2)])


def test_six_node_triangles_converge_at_third_order_in_displacement_and_second_in_stress():
    """Theory gives h³ and h² for quadratic elements. 0.1 allows for the higher terms that 16 by 16 still feels.

    A wrong stiffness would converge to another solution, and so show an order near 0.
    """
    grids = [16, 32, 64]
    displacement, stress = (observed_order(grids, errors) for errors in np.transpose([*map(elastic_errors, grids)]))
    print(f"\nsix-node triangle: order {displacement:.2f} in displacement, {stress:.2f} in stress")
    assert (displacement, stress) == approx((3, 2), abs=0.1)


@cache
def limit_on(name, elements):
    return limit(CLOSED_FORMS[name][0].changed({"fe.elements": elements}))


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_the_limit_analysis_converges_as_fast_as_its_error_estimate_assumes(name):
    """The first mesh is not adapted, and would flatter the order, so the fit leaves it out."""
    adapted = limit_on(name, 5000).meshes[1:]
    errors = [abs(mesh.fs - CLOSED_FORMS[name][1]) for mesh in adapted]
    order = observed_order([mesh.elements for mesh in adapted], errors)
    print(f"\n{name}: order {order:.2f} in the count of elements, over {len(adapted)} meshes")
    assert len(adapted) >= 3
    assert order >= ORDER


@pytest.mark.parametrize("elements", [300, 1200, None, 5000], ids=lambda count: str(count or "default"))
@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_the_limit_analysis_estimates_an_error_that_covers_the_true_one(name, elements):
    result, exact = limit_on(name, elements), CLOSED_FORMS[name][1]
    true_error = abs(result.fs - exact)
    print(f"\n{name}, {result.elements} elements: error {true_error / exact:.2%}, estimate {result.error / exact:.2%}")
    assert true_error <= result.error
