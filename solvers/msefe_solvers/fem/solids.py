"""Compiled loops over the triangles: strains, internal forces and the tangent stiffness, for any soil model.

Gauss point p of element e has the row 3e + p. `moduli` is (m, 2), Lamé's λ and G. Indices are cast to
unsigned, which spares numba's test for negative ones.
"""

import numpy as np

from msefe_solvers.compiling import compiled
from msefe_solvers.structure import Floats, Ints


@compiled(fastmath={"contract"}, nogil=True)
def point_strains(dofs: Ints, dN: Floats, du: Floats) -> Floats:
    """Return [εxx, εyy, γxy] = B du at each Gauss point."""
    strain = np.empty((3 * len(dofs), 3))
    for e in range(len(dofs)):
        for p in range(3):
            exx = eyy = gxy = 0.0
            for n in range(6):
                ux, uy = du[np.uint64(dofs[e, 2 * n])], du[np.uint64(dofs[e, 2 * n + 1])]
                exx += dN[e, p, n, 0] * ux
                eyy += dN[e, p, n, 1] * uy
                gxy += dN[e, p, n, 1] * ux + dN[e, p, n, 0] * uy
            strain[3 * e + p, 0], strain[3 * e + p, 1], strain[3 * e + p, 2] = exx, eyy, gxy
    return strain


@compiled(fastmath={"contract"}, nogil=True)
def add_forces(force: Floats, dofs: Ints, dN: Floats, w: Floats, stress: Floats) -> None:
    """Add the internal forces, Σ w Bᵀσ, to `force`."""
    for e in range(len(dofs)):
        for p in range(3):
            i = 3 * e + p
            sxx, syy, sxy = w[e] * stress[i, 0], w[e] * stress[i, 1], w[e] * stress[i, 2]
            for n in range(6):
                force[np.uint64(dofs[e, 2 * n])] += dN[e, p, n, 0] * sxx + dN[e, p, n, 1] * sxy
                force[np.uint64(dofs[e, 2 * n + 1])] += dN[e, p, n, 1] * syy + dN[e, p, n, 0] * sxy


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
                    C[a, b] = w[e] * (D[i, a, b] if plastic[i] < 0 else (1 - r) * D[i, a, b] + r * elastic[a][b])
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
