"""Mohr-Coulomb with dilation and a tension cut-off: the exact return in principal stresses, and its derivative.

With s1 ≥ s2 ≥ s3 and tension positive, the soil obeys

    k s1 − s3 ≤ σc    and    s1 ≤ t,        k = (1 + sinφ)/(1 − sinφ),  σc = 2c√k,  t ≤ c/tanφ,

and flows along (m, 0, −1), m being k with ψ for φ, and normal to the cut-off. Every surface is a plane, so in each
of the cases below the returned stress is linear in the trial stress (Clausen, Damkilde and Andersen 2007).
"""

import numpy as np

from msefe_solvers.compiling import compiled
from msefe_solvers.structure import Floats, GaussPoints, Ints, Solids

Triple = tuple[float, float, float]

ELASTIC, FACE, EDGE_12, EDGE_23, CUT, CUT_EDGE, CUT_APEX, BOTH, BOTH_12, BOTH_23 = range(10)


class MohrCoulomb:
    """Linear elastic, then perfectly plastic. The stress is its whole state."""

    variables = 0

    def constants(self, solids: Solids, F: float) -> Floats:
        """Return [λ, G, k, m, σc, t] of each element."""
        phi, psi = np.arctan(reduced_friction(solids.phi, solids.psi, F))
        strength = strength_constants(solids.c / F, phi, psi, solids.tension)
        strength[solids.elastic] = 1, 1, np.inf, np.inf
        return np.column_stack([solids.moduli, strength])

    def update(self, elements: Ints, constants: Floats, points: GaussPoints) -> None:
        _update(elements, constants, points.strain, points.stress, points.tangent, points.plastic)


def reduced_friction(phi: Floats, psi: Floats, F: float) -> tuple[Floats, Floats]:
    """Return tanφ and tanψ under a factor F. ψ never exceeds φ, and is raised with it where F is under 1."""
    return np.tan(phi) / F, np.minimum(np.tan(psi) / min(F, 1), np.tan(phi) / F)


def strength_constants(c: Floats, phi: Floats, psi: Floats, tension: Floats) -> Floats:
    """Return [k, m, σc, t], (..., 4)."""
    k, m = ((1 + np.sin(angle)) / (1 - np.sin(angle)) for angle in (phi, psi))
    apex = np.divide(c, np.tan(phi), out=np.full(np.shape(c), np.inf), where=phi > 0)
    return np.stack([k, m, 2 * c * np.sqrt(k), np.minimum(tension, apex)], axis=-1)


@compiled(error_model="numpy")
def returned(case: int, s: Triple, lam: float, G: float, k: float, m: float, sigma_c: float, t: float) -> Triple:
    """Return the principal stresses of one case. With σc = t = 0 this is the return's derivative along s."""
    s1, s2, s3 = s
    if case == ELASTIC:
        return s
    if case <= EDGE_23:
        # On an edge two stresses are equal, and share their plastic strain.
        n1, n2, n3 = m, 0.0, -1.0
        if case == EDGE_12:
            s1 = s2 = (s1 + s2) / 2
            n1 = n2 = m / 2
        elif case == EDGE_23:
            s2 = s3 = (s2 + s3) / 2
            n2 = n3 = -0.5
        volume = lam * (m - 1)
        d1, d2, d3 = volume + 2 * G * n1, volume + 2 * G * n2, volume + 2 * G * n3
        multiplier = (k * s1 - s3 - sigma_c) / (k * d1 - d3)
        return s1 - multiplier * d1, s2 - multiplier * d2, s3 - multiplier * d3
    nu, least = lam / (2 * (lam + G)), k * t - sigma_c
    if case == CUT:
        relief = (t - s1) * nu / (1 - nu)
        return t, s2 + relief, s3 + relief
    if case == CUT_EDGE:
        return t, t, s3 + nu * (2 * t - s1 - s2)
    if case == CUT_APEX:
        return t, t, t
    if case == BOTH:
        return t, s2 + nu * (t - s1 + least - s3), least
    return t, t if case == BOTH_12 else least, least


@compiled(error_model="numpy")
def return_case(s: Triple, lam: float, G: float, k: float, m: float, sigma_c: float, t: float) -> int:
    """Return the case whose result is admissible, for sorted trial stresses s."""
    case = ELASTIC
    if k * s[0] - s[2] > sigma_c:
        s1, s2, s3 = returned(FACE, s, lam, G, k, m, sigma_c, t)
        case = EDGE_12 if s1 < s2 else EDGE_23 if s2 < s3 else FACE
    s1, _, s3 = returned(case, s, lam, G, k, m, sigma_c, t)
    if max(s1, s3) <= t:
        return case
    case = CUT
    while case < CUT_APEX and returned(case, s, lam, G, k, m, sigma_c, t)[case - CUT + 1] > t:
        case += 1
    least = k * t - sigma_c
    if case == CUT_APEX or returned(case, s, lam, G, k, m, sigma_c, t)[2] >= least:
        return case
    s2 = returned(BOTH, s, lam, G, k, m, sigma_c, t)[1]
    return BOTH_12 if s2 > t else BOTH_23 if s2 < least else BOTH


@compiled(inline="always")
def _sorted(a: float, b: float, z: float, place: int) -> Triple:
    """Put the out-of-plane stress z in its place among the in-plane ones, a ≥ b."""
    return (z, a, b) if place == 0 else (a, z, b) if place == 1 else (a, b, z)


@compiled(inline="always")
def _circle(s: Triple, place: int) -> Triple:
    """Return the centre and radius of the in-plane Mohr circle, and the out-of-plane stress."""
    a, b, z = (s[1], s[2], s[0]) if place == 0 else (s[0], s[2], s[1]) if place == 1 else s
    return (a + b) / 2, (a - b) / 2, z


@compiled(error_model="numpy")
def update_point(stress: Floats, D: Floats, i: int, lam: float, G: float, strength: tuple[float, ...]) -> float:
    """Return stress[i], a trial [σxx, σyy, σxy, σzz], to the yield surface in place. Return the plastic shear strain.

    Where the point yields, D[i] (3, 3) becomes the consistent tangent, and elsewhere it is left alone. A point that
    stays elastic returns -1.
    """
    k, m, sigma_c, t = strength
    p, half, shear, z = (stress[i, 0] + stress[i, 1]) / 2, (stress[i, 0] - stress[i, 1]) / 2, stress[i, 2], stress[i, 3]
    R = np.sqrt(half * half + shear * shear)
    place = 0 if z > p + R else 2 if z < p - R else 1
    trial = _sorted(p + R, p - R, z, place)
    if k * trial[0] - trial[2] <= sigma_c and trial[0] <= t:
        return -1.0
    case = return_case(trial, lam, G, k, m, sigma_c, t)
    p, radius, stress[i, 3] = _circle(returned(case, trial, lam, G, k, m, sigma_c, t), place)
    cos, sin = (half / R, shear / R) if R > 0 else (1.0, 0.0)
    stress[i, 0], stress[i, 1], stress[i, 2] = p + radius * cos, p - radius * cos, radius * sin

    # How the circle answers a change of volume, and a shear along the principal axes. Shear across them turns it.
    p_v, R_v, _ = _circle(returned(case, _sorted(lam + G, lam + G, lam, place), lam, G, k, m, 0.0, 0.0), place)
    p_s, R_s, _ = _circle(returned(case, _sorted(G, -G, 0.0, place), lam, G, k, m, 0.0, 0.0), place)
    turning = G * radius / R if R > 1e-12 * G else R_s
    volume, along, across = (1.0, 1.0, 0.0), (cos, -cos, sin), (-sin, sin, cos)
    for a in range(3):
        for b in range(3):
            D[i, a, b] = (
                volume[a] * (p_v * volume[b] + p_s * along[b])
                + along[a] * (R_v * volume[b] + R_s * along[b])
                + across[a] * turning * across[b]
            )
    return max(R - radius, 0.0) / G


@compiled(fastmath={"contract"}, nogil=True)
def _update(elements: Ints, constants: Floats, strain: Floats, stress: Floats, D: Floats, plastic: Floats) -> None:
    """Add the elastic stress of each point's strain, and return it to the yield surface."""
    for row in range(len(elements)):
        lam, G = constants[row, 0], constants[row, 1]
        strength = (constants[row, 2], constants[row, 3], constants[row, 4], constants[row, 5])
        elastic = ((lam + 2 * G, lam, 0.0), (lam, lam + 2 * G, 0.0), (0.0, 0.0, G))
        for i in range(3 * elements[row], 3 * elements[row] + 3):
            exx, eyy, gxy = strain[i, 0], strain[i, 1], strain[i, 2]
            stress[i, 0] = stress[i, 0] + lam * (exx + eyy) + 2 * G * exx
            stress[i, 1] = stress[i, 1] + lam * (exx + eyy) + 2 * G * eyy
            stress[i, 2] += G * gxy
            stress[i, 3] += lam * (exx + eyy)
            for a in range(3):
                for b in range(3):
                    D[i, a, b] = elastic[a][b]
            plastic[i] = update_point(stress, D, i, lam, G, strength)
