"""Compiled loops over the triangles: stresses and internal forces, and the tangent stiffness.

Gauss point p of element e has the row 3e + p. `moduli` is (m, 2), Lamé's λ and G.
"""

import numpy as np

from msefe_solvers.compiling import compiled
from msefe_solvers.fem.materials.mohr_coulomb import update_point
from msefe_solvers.structure import Floats, Ints


@compiled(fastmath={"contract"}, nogil=True)
def update_solids(
    dofs: Ints, dN: Floats, w: Floats, moduli: Floats, strength: Floats, before: Floats, du: Floats, force: Floats
) -> tuple[Floats, Floats, Floats]:
    """Add the internal forces after a displacement du to `force`. Return stress, plastic shear (or -1) and tangent."""
    stress, plastic, D = np.empty((len(before), 4)), np.empty(len(before)), np.empty((len(before), 3, 3))
    for e in range(len(dofs)):
        lam, G = moduli[e, 0], moduli[e, 1]
        constants = (strength[e, 0], strength[e, 1], strength[e, 2], strength[e, 3])
        for p in range(3):
            i = 3 * e + p
            exx = eyy = gxy = 0.0
            for n in range(6):
                ux, uy = du[np.uint64(dofs[e, 2 * n])], du[np.uint64(dofs[e, 2 * n + 1])]
                exx += dN[e, p, n, 0] * ux
                eyy += dN[e, p, n, 1] * uy
                gxy += dN[e, p, n, 1] * ux + dN[e, p, n, 0] * uy
            stress[i, 0] = before[i, 0] + lam * (exx + eyy) + 2 * G * exx
            stress[i, 1] = before[i, 1] + lam * (exx + eyy) + 2 * G * eyy
            stress[i, 2] = before[i, 2] + G * gxy
            stress[i, 3] = before[i, 3] + lam * (exx + eyy)
            plastic[i] = update_point(stress, D, i, lam, G, constants)
            sxx, syy, sxy = w[e] * stress[i, 0], w[e] * stress[i, 1], w[e] * stress[i, 2]
            for n in range(6):
                force[np.uint64(dofs[e, 2 * n])] += dN[e, p, n, 0] * sxx + dN[e, p, n, 1] * sxy
                force[np.uint64(dofs[e, 2 * n + 1])] += dN[e, p, n, 1] * syy + dN[e, p, n, 0] * sxy
    return stress, plastic, D


@compiled(fastmath={"contract"}, nogil=True)
def add_stiffness(
    values: Floats, places: np.ndarray, dN: Floats, w: Floats, moduli: Floats, plastic: Floats, D: Floats, r: float
) -> None:
    """Add Σ w Bᵀ C B to a matrix's `values`, with C = (1 − r) D + r D_elastic where a point yields."""
    C, CB, K = np.empty((3, 3)), np.empty((3, 12)), np.empty((12, 12))
    for e in range(len(w)):
        lam, G = moduli[e, 0], moduli[e, 1]
        elastic = ((lam + 2 * G, lam, 0.0), (lam, lam + 2 * G, 0.0), (0.0, 0.0, G))
        for a in range(12):
            for b in range(12):
                K[a, b] = 0.0
        for p in range(3):
            i = 3 * e + p
            for a in range(3):
                for b in range(3):
                    C[a, b] = w[e] * (elastic[a][b] if plastic[i] < 0 else (1 - r) * D[i, a, b] + r * elastic[a][b])
                for n in range(6):
                    CB[a, 2 * n] = C[a, 0] * dN[e, p, n, 0] + C[a, 2] * dN[e, p, n, 1]
                    CB[a, 2 * n + 1] = C[a, 1] * dN[e, p, n, 1] + C[a, 2] * dN[e, p, n, 0]
            for n in range(6):
                dx, dy = dN[e, p, n, 0], dN[e, p, n, 1]
                for b in range(12):
                    K[2 * n, b] += dx * CB[0, b] + dy * CB[2, b]
                    K[2 * n + 1, b] += dy * CB[1, b] + dx * CB[2, b]
        for a in range(12):
            for b in range(12):
                values[np.uint64(places[np.uint64(144 * e + 12 * a + b)])] += K[a, b]
