"""One step of a primal-dual interior-point method for

    least m   such that   Bᵀx = load,   s = h + m ω e − G x  in the cones.

The multipliers u of equilibrium are a mechanism, and those of the cones, z, its plastic flow: B u = Gᵀz, Σ ω z₀ = 1.
Eliminating s, z and x leaves K = Σ BᵀCB with C = (GᵀW⁻²G + δ I)⁻¹, which has the pattern of a stiffness matrix, and
one border for m. δ damps the step in x without moving the solution; it alone acts at a point that never yields.
"""

from dataclasses import dataclass

import numpy as np

from msefe_solvers.limit.cones import corrector, inverse_square, kernel, reach, scaling
from msefe_solvers.limit.points import Points
from msefe_solvers.limit.strength import Cones
from msefe_solvers.structure import Floats, Ints

# δ as a share of the barrier parameter μ.
COMPLIANCE = 1e-2
# A step goes this share of the way to the nearest cone's surface.
STEP_SHARE = 0.9
# The first slacks, in each point's own strength.
START = 2.0


@dataclass(frozen=True)
class InteriorPoint:
    """A point of the iteration, or a step from one."""

    x: Floats
    s: Floats
    m: float
    u: Floats
    z: Floats

    @property
    def gap(self) -> float:
        return float(np.vdot(self.s, self.z))

    def moved(self, step: "InteriorPoint", primal: float, dual: float) -> "InteriorPoint":
        x, s, m = self.x + primal * step.x, self.s + primal * step.s, self.m + primal * step.m
        return InteriorPoint(x, s, m, self.u + dual * step.u, self.z + dual * step.z)


def first_iterate(cones: Cones, x: Floats, unknowns: int) -> InteriorPoint:
    """Return a start on the cones' axes, with all the products s₀z₀ alike."""
    s, z = np.zeros((2, len(cones.point), 3))
    s[:, 0] = START * np.maximum(cones.omega, np.median(cones.omega) if len(s) else 0.0)
    z[:, 0] = 1 / s[:, 0] / (cones.omega / s[:, 0]).sum()
    return InteriorPoint(x, s, START, np.zeros(unknowns), z)


class Optimality:
    """The optimality conditions at one iterate. The least m lies within about `uncertainty` of `estimate`."""

    def __init__(self, points: Points, cones: Cones, load: Floats, at: InteriorPoint) -> None:
        self._points, self._cones, self._at = points, cones, at
        self._r_load = load - points.forces(at.x)
        self._r_slack = cones.slack(at.x, at.m) - at.s
        self._r_flow = points.strains(at.u)
        _subtract_flow(self._r_flow, cones.point, cones.G, at.z)
        self._r_norm = 1 - cones.omega @ at.z[:, 0]
        dual = (load @ at.u - np.vdot(cones.h, at.z)) / (1 - self._r_norm)
        self.estimate = float(at.m + dual) / 2
        infeasibility = _work(self._r_slack, at.z) + _work(self._r_flow, at.x) + abs(self._r_load @ at.u)
        self.uncertainty = at.gap / 2 + float(infeasibility)

    def step(self) -> InteriorPoint | None:
        """Return the next iterate, by Mehrotra's predictor and corrector; None if the algebra breaks down."""
        at, cones, points = self._at, self._cones, self._points
        mu = at.gap / len(at.s)
        self._W = scaling(at.s, at.z)
        self._C, self._Cv, corner = _condense(self._W, cones.point, cones.G, cones.omega, points.count, COMPLIANCE * mu)
        if not points.factorise(self._C):
            return None
        self._border = points.forces(self._Cv)
        self._u_border = points.cholesky.solve(self._border)
        self._pivot = corner - self._border @ self._u_border

        step = self._direction(-at.z)
        primal, dual = self._lengths(step, 1.0)
        left = np.vdot(at.s + primal * step.s, at.z + dual * step.z) / at.gap
        step = self._direction(corrector(self._W, at.z, step.s, step.z, mu * min(max(left**2, 0.02), 1.0)))
        return at.moved(step, *self._lengths(step, STEP_SHARE)) if np.isfinite(step.m) else None

    def _lengths(self, step: InteriorPoint, share: float) -> tuple[float, float]:
        return min(1.0, share * reach(self._at.s, step.s)), min(1.0, share * reach(self._at.z, step.z))

    def _direction(self, g: Floats) -> InteriorPoint:
        """Solve the linearised conditions, with dz = g − W⁻² ds."""
        cones, points = self._cones, self._points
        Cy, known = _reduce(
            self._W, cones.point, cones.G, cones.omega, self._C, self._Cv, g, self._r_slack, self._r_flow
        )
        u = points.cholesky.solve(self._r_load - points.forces(Cy))
        m = float((self._r_norm - known - self._border @ u) / self._pivot)
        u -= m * self._u_border
        x = Cy + m * self._Cv
        _add_product(x, self._C, points.strains(u))
        s, z = _recover(self._W, cones.point, cones.G, cones.omega, g, self._r_slack, x, m)
        return InteriorPoint(x, s, m, u, z)


@kernel
def _work(a: Floats, b: Floats) -> float:
    """Return Σ |a · b| over the rows."""
    total = 0.0
    for i in range(len(a)):
        total += abs(a[i, 0] * b[i, 0] + a[i, 1] * b[i, 1] + a[i, 2] * b[i, 2])
    return total


@kernel
def _subtract_flow(strain: Floats, point: Ints, G: Floats, z: Floats) -> None:
    for k in range(len(point)):
        for j in range(3):
            strain[point[k], j] -= G[k, j] * z[k, j]


@kernel
def _add_product(total: Floats, C: Floats, v: Floats) -> None:
    for i in range(len(v)):
        for j in range(3):
            total[i, j] += C[i, j, 0] * v[i, 0] + C[i, j, 1] * v[i, 1] + C[i, j, 2] * v[i, 2]


@kernel
def _condense(
    W: Floats, point: Ints, G: Floats, omega: Floats, count: int, delta: float
) -> tuple[Floats, Floats, float]:
    """Return C, C v with v = GᵀW⁻² e ω, and the border's corner vᵀC v − Σ ω² eᵀW⁻² e."""
    C, v, corner = np.zeros((count, 3, 3)), np.zeros((count, 3)), 0.0
    for k in range(len(point)):
        i = point[k]
        for j in range(3):
            a, b, c = inverse_square(W, k, 1.0 if j == 0 else 0.0, 1.0 if j == 1 else 0.0, 1.0 if j == 2 else 0.0)
            C[i, j, 0] += G[k, j] * a * G[k, 0]
            C[i, j, 1] += G[k, j] * b * G[k, 1]
            C[i, j, 2] += G[k, j] * c * G[k, 2]
            v[i, j] += G[k, j] * a * omega[k]
            if j == 0:
                corner -= a * omega[k] * omega[k]
    for i in range(count):
        # The inverse through L D Lᵀ stays positive definite, which that through cofactors does not.
        # The shift bounds its condition; with less, rounding swamps the flow rule of a small mechanism.
        shift = delta + 1e-10 * (C[i, 0, 0] + C[i, 1, 1] + C[i, 2, 2])
        d0 = 1 / (C[i, 0, 0] + shift)
        l10, l20 = C[i, 1, 0] * d0, C[i, 2, 0] * d0
        d1 = 1 / (C[i, 1, 1] + shift - l10 * C[i, 1, 0])
        rest = C[i, 2, 1] - l20 * C[i, 1, 0]
        l21 = rest * d1
        d2 = 1 / (C[i, 2, 2] + shift - l20 * C[i, 2, 0] - l21 * rest)
        n = l10 * l21 - l20
        C[i, 0, 0], C[i, 1, 1], C[i, 2, 2] = d0 + l10 * l10 * d1 + n * n * d2, d1 + l21 * l21 * d2, d2
        C[i, 0, 1] = C[i, 1, 0] = -l10 * d1 - n * l21 * d2
        C[i, 0, 2] = C[i, 2, 0] = n * d2
        C[i, 1, 2] = C[i, 2, 1] = -l21 * d2
    Cv = np.zeros((count, 3))
    _add_product(Cv, C, v)
    for i in range(count):
        corner += v[i, 0] * Cv[i, 0] + v[i, 1] * Cv[i, 1] + v[i, 2] * Cv[i, 2]
    return C, Cv, corner


@kernel
def _reduce(
    W: Floats, point: Ints, G: Floats, omega: Floats, C: Floats, Cv: Floats, g: Floats, r_slack: Floats, r_flow: Floats
) -> tuple[Floats, float]:
    """Return C y and Σ ω g'₀ + vᵀC y, where g' = g − W⁻² r_slack and y = r_flow − Gᵀg'."""
    y, known = r_flow.copy(), 0.0
    for k in range(len(point)):
        a, b, c = inverse_square(W, k, r_slack[k, 0], r_slack[k, 1], r_slack[k, 2])
        y[point[k], 0] -= G[k, 0] * (g[k, 0] - a)
        y[point[k], 1] -= G[k, 1] * (g[k, 1] - b)
        y[point[k], 2] -= G[k, 2] * (g[k, 2] - c)
        known += omega[k] * (g[k, 0] - a)
    Cy = np.zeros_like(y)
    _add_product(Cy, C, y)
    for i in range(len(y)):
        known += Cv[i, 0] * y[i, 0] + Cv[i, 1] * y[i, 1] + Cv[i, 2] * y[i, 2]
    return Cy, known


@kernel
def _recover(
    W: Floats, point: Ints, G: Floats, omega: Floats, g: Floats, r_slack: Floats, dx: Floats, dm: float
) -> tuple[Floats, Floats]:
    """Return ds and dz."""
    ds, dz = np.empty_like(g), np.empty_like(g)
    for k in range(len(point)):
        for j in range(3):
            ds[k, j] = r_slack[k, j] - G[k, j] * dx[point[k], j]
        ds[k, 0] += omega[k] * dm
        a, b, c = inverse_square(W, k, ds[k, 0], ds[k, 1], ds[k, 2])
        dz[k, 0], dz[k, 1], dz[k, 2] = g[k, 0] - a, g[k, 1] - b, g[k, 2] - c
    return ds, dz
