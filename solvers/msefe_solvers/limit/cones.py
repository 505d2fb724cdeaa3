"""Second-order cones of three dimensions, s₀ ≥ ‖(s₁, s₂)‖, under Nesterov-Todd scaling. Arrays are (cones, 3).

The scaling W takes a slack s and its multiplier z to one point, λ = W z = W⁻¹ s. It is held as (w₀, w₁, w₂, η), with
W² = η² (2 w wᵀ − J) and J = diag(1, −1, −1). See Vandenberghe (2010), The CVXOPT linear and quadratic cone program
solvers, section 4.
"""

import math

import numpy as np

from msefe_solvers.compiling import compiled
from msefe_solvers.structure import Floats

Triple = tuple[float, float, float]
kernel = compiled(error_model="numpy")


@kernel
def _det(s0: float, s1: float, s2: float) -> float:
    return s0 * s0 - s1 * s1 - s2 * s2


@kernel
def _boost(w0: float, w1: float, w2: float, size: float, v0: float, v1: float, v2: float) -> Triple:
    """Return W v for η = `size`. With −w₁, −w₂ and 1/η it is W⁻¹ v."""
    along = w1 * v1 + w2 * v2
    t = v0 + along / (1 + w0)
    return size * (w0 * v0 + along), size * (v1 + t * w1), size * (v2 + t * w2)


@kernel
def scaling(s: Floats, z: Floats) -> Floats:
    """Return each cone's (w₀, w₁, w₂, η)."""
    W = np.empty((len(s), 4))
    for k in range(len(s)):
        a, b = math.sqrt(_det(s[k, 0], s[k, 1], s[k, 2])), math.sqrt(_det(z[k, 0], z[k, 1], z[k, 2]))
        half = 1 / math.sqrt(2 + 2 * (s[k, 0] * z[k, 0] + s[k, 1] * z[k, 1] + s[k, 2] * z[k, 2]) / (a * b))
        p, q = half / a, half / b
        W[k, 0], W[k, 1], W[k, 2] = p * s[k, 0] + q * z[k, 0], p * s[k, 1] - q * z[k, 1], p * s[k, 2] - q * z[k, 2]
        W[k, 3] = math.sqrt(a / b)
    return W


@kernel
def inverse_square(W: Floats, k: int, v0: float, v1: float, v2: float) -> Triple:
    """Return W⁻² v of cone k."""
    t, size = 2 * (W[k, 0] * v0 - W[k, 1] * v1 - W[k, 2] * v2), 1 / (W[k, 3] * W[k, 3])
    return size * (t * W[k, 0] - v0), size * (v1 - t * W[k, 1]), size * (v2 - t * W[k, 2])


@kernel
def corrector(W: Floats, z: Floats, ds: Floats, dz: Floats, mu: float) -> Floats:
    """Return g of dz = g − W⁻² ds, for the step that aims at λ∘λ = μ e.

    g = −z + W⁻¹ (λ \\ (μ e − W⁻¹ds ∘ W dz)), where ds and dz are an earlier guess of the step (Mehrotra).
    """
    g = np.empty_like(z)
    for k in range(len(z)):
        w0, w1, w2, eta = W[k, 0], W[k, 1], W[k, 2], W[k, 3]
        l0, l1, l2 = _boost(w0, w1, w2, eta, z[k, 0], z[k, 1], z[k, 2])
        a0, a1, a2 = _boost(w0, -w1, -w2, 1 / eta, ds[k, 0], ds[k, 1], ds[k, 2])
        b0, b1, b2 = _boost(w0, w1, w2, eta, dz[k, 0], dz[k, 1], dz[k, 2])
        d0, d1, d2 = mu - a0 * b0 - a1 * b1 - a2 * b2, -a0 * b1 - a1 * b0, -a0 * b2 - a2 * b0
        q0 = (l0 * d0 - l1 * d1 - l2 * d2) / _det(l0, l1, l2)
        g0, g1, g2 = _boost(w0, -w1, -w2, 1 / eta, q0, (d1 - q0 * l1) / l0, (d2 - q0 * l2) / l0)
        g[k, 0], g[k, 1], g[k, 2] = g0 - z[k, 0], g1 - z[k, 1], g2 - z[k, 2]
    return g


@kernel
def reach(s: Floats, ds: Floats) -> float:
    """Return the largest α, up to 2, for which every s + α ds stays in its cone."""
    alpha = 2.0
    for k in range(len(s)):
        end = s[k, 0] + alpha * ds[k, 0]
        if end > 0 and _det(end, s[k, 1] + alpha * ds[k, 1], s[k, 2] + alpha * ds[k, 2]) > 0:
            continue
        a, c = _det(ds[k, 0], ds[k, 1], ds[k, 2]), _det(s[k, 0], s[k, 1], s[k, 2])
        b = s[k, 0] * ds[k, 0] - s[k, 1] * ds[k, 1] - s[k, 2] * ds[k, 2]
        root = math.sqrt(max(b * b - a * c, 0.0))
        alpha = min(alpha, c / (root - b) if b <= 0 else (root + b) / -a)
    return alpha
