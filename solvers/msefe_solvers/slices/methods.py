"""The equilibrium of the slices, in k = 1/F. The base carries N' and S = k (c l + N' tanφ).

All methods but the Swedish are one set of equations (Fredlund and Krahn 1977), with X = λ f(x) E between slices:
Bishop's takes λ = 0 and the moments, Janbu's λ = 0 and the horizontal forces, and Spencer's (f = 1) and
Morgenstern and Price's find the λ that satisfies both. Those two are the *rigorous* methods.

`active` says that the layers' forces act whole; otherwise the share k of them is mobilised.
"""

import math
from typing import Any

import numpy as np

from msefe_solvers.slices.ground import (
    BISHOP,
    HALF_SINE,
    JANBU,
    NO_SOLUTION,
    NOT_DRIVEN,
    SMALL_M_ALPHA,
    SOLVED,
    SWEDISH,
    kernel,
)

# Under this mα a base takes a normal force that cannot be trusted (Whitman and Bailey 1967).
LEAST_M_ALPHA = 0.2
# A factor above this is taken to mean that nothing drives the mass.
LARGEST_FS = 1e4

# The secants for one equation start at F = 1.4, a usual factor, and end when k changes by less than TOLERANCE of
# itself. Their limit leaves room to fall back on bisection all the way.
FIRST_K, TOLERANCE, MOST_SECANTS = 0.7, 1e-9, 80

# Newton's method for both equations works on k and θ = atan λ, the inclination of the interslice forces, in this range.
LEAST_THETA, MOST_THETA = math.radians(-20), math.radians(80)
# It starts at F = 2 where the simpler method gave no factor, and takes its derivatives over this small step.
FALLBACK_K, DIFFERENCE = 0.5, 1e-7
# One step changes k by at most this share and θ by at most this angle, lest it leap past a pole of 1/mα.
MOST_K_STEP, MOST_THETA_STEP, MOST_NEWTON_STEPS = 0.4, 0.25, 20
# It ends at steps this small. They may exceed the secants', since the last is still taken and squares the error.
K_TOLERANCE, THETA_TOLERANCE = 1e3 * TOLERANCE, 1e4 * TOLERANCE
# θ usually lies somewhat under the inclination of the surface's chord. The starts are these shares of that, and then
# that plus an angle.
USUAL_START, FLAT_START, STEEP_START = 0.8, 0.3, 0.15
# A factor that rises by less than this share for each radian of θ does not depend on it.
INDIFFERENT = 0.02
# Bases whose sinα agree to this lie in one plane.
COPLANAR = 1e-7


@kernel
def balance(slices: np.ndarray, k: float, lam: float, active: bool, x: float, y: float) -> tuple[float, float]:
    """Balance the slices in turn from the exit, with λ = `lam`. Return the E left over, and the moment about (x, y).

    Both are NaN where some slice cannot be balanced. Each slice keeps its N', S, mα, E and X.
    """
    mobilised = 1.0 if active else k
    E = X = moment = 0.0
    for s in slices:
        px, py = s.px + mobilised * s.tx, s.py + mobilised * s.ty
        friction, cohesion = k * s.tan_phi, k * s.c * s.length
        tan_theta = lam * s.f + k * s.drag  # X/E on the slice's right side
        s.m_alpha = s.cos + friction * s.sin + tan_theta * (s.sin - friction * s.cos)
        if s.m_alpha <= 0:
            return np.nan, np.nan
        s.normal = (tan_theta * (px + cohesion * s.cos + E) - py - cohesion * s.sin - X) * (1 / s.m_alpha)
        s.shear = cohesion + friction * s.normal
        fx, fy = px - s.normal * s.sin + s.shear * s.cos, py + s.normal * s.cos + s.shear * s.sin
        moment += s.pm + mobilised * s.tm + (s.x - x) * fy - (s.y - y) * fx
        E += fx
        X = tan_theta * E
        s.E, s.X = E, X
    return E, moment


@kernel
def _swedish(slices: np.ndarray, facing_slices: int, k: float, active: bool, x: float, y: float) -> float:
    """Return the moment about (x, y), with N' from each slice's own loads. A base's strength is never negative.

    The resistance of a facing is a load on the first slice behind it.
    """
    mobilised, behind = 1.0 if active else k, min(facing_slices, len(slices) - 1)
    E, moment = balance(slices[:behind], k, 0.0, active, x, y)
    X = slices[behind - 1].X if behind else 0.0
    E += slices[behind].water_left
    for s in slices[behind:]:
        px, py = s.px + mobilised * s.tx, s.py + mobilised * s.ty
        # This method leaves out all that acts between slices, and so the water there too.
        own_px = px - s.water_left + s.water_right
        s.normal, s.m_alpha = (own_px + E) * s.sin - (py + X) * s.cos, s.cos + k * s.tan_phi * s.sin
        E = X = 0.0
        s.shear = k * max(s.c * s.length + s.normal * s.tan_phi, 0.0)
        fx, fy = px - s.normal * s.sin + s.shear * s.cos, py + s.normal * s.cos + s.shear * s.sin
        moment += s.pm + mobilised * s.tm + (s.x - x) * fy - (s.y - y) * fx
    return moment


@kernel
def _surplus(slices: np.ndarray, facing_slices: int, method: int, k: float, active: bool, x: float, y: float) -> float:
    """Return by how much the resistance exceeds the drive, as the force or the moment that the method balances."""
    if method == SWEDISH:
        return _swedish(slices, facing_slices, k, active, x, y)
    force, moment = balance(slices, k, 0.0, active, x, y)
    return force if method == JANBU else moment


@kernel
def _one_equation(slices: np.ndarray, facing_slices: int, method: int, active: bool, x: float, y: float) -> float:
    """Return the k at which the resistance meets the drive, by secants in a bracket: 0 if there is no drive, or NaN."""
    low, high = 1 / LARGEST_FS, np.inf
    k0, g0 = low, _surplus(slices, facing_slices, method, low, active, x, y)
    if not g0 < 0:
        return 0.0
    k = FIRST_K
    for _ in range(MOST_SECANTS):
        g = _surplus(slices, facing_slices, method, k, active, x, y)
        if g < 0:
            low = k
        else:
            high = k
        new = k - g * (k - k0) / (g - g0)
        if abs(new - k) < TOLERANCE * k:
            return k
        if not low < new < high:
            new = (low + high) / 2 if high < np.inf else 2 * k
        if not math.isnan(g):
            k0, g0 = k, g
        k = new
        if k > LARGEST_FS:
            break
    return np.nan


@kernel
def _both_equations(slices: np.ndarray, k: float, theta: float, active: bool) -> tuple[float, float, bool]:
    """Return k and λ = tanθ by Newton's method from this start, or NaN, and whether that is the true root.

    With the forces kept in balance, a steeper θ lowers the resisting moment at the true root, and raises it at a
    false one. A root at θ < 0 is false too: the shear between slices would drive the slide. False roots give absurdly
    low factors, but where the factor hardly rises with θ any root will do.
    """
    x, y = slices[len(slices) // 2].x, slices[len(slices) // 2].y
    dk, dtheta, h = 0.0, theta, DIFFERENCE
    for _ in range(MOST_NEWTON_STEPS):
        lam = math.tan(theta)
        force, moment = balance(slices, k, lam, active, x, y)
        if math.isnan(force):  # take back half of the last step
            dk, dtheta = dk / 2, dtheta / 2
            k, theta = k - dk, theta - dtheta
            continue
        # [[a, b], [c, d]] is h times the Jacobian of (force, moment) with respect to (ln k, θ).
        force_k, moment_k = balance(slices, k * (1 - h), lam, active, x, y)
        force_theta, moment_theta = balance(slices, k, lam - h * (1 + lam**2), active, x, y)
        a, b, c, d = force - force_k, force - force_theta, moment - moment_k, moment - moment_theta
        determinant = a * d - b * c
        dk, dtheta = h * k * (b * moment - d * force) / determinant, h * (c * force - a * moment) / determinant
        if abs(dk) < K_TOLERANCE * k and abs(dtheta) < THETA_TOLERANCE:
            any_root_will_do, moment_falls = b / a < INDIFFERENT, d < b * c / a
            return k + dk, math.tan(theta + dtheta), any_root_will_do or (moment_falls and theta > 0)
        scale = max(1.0, abs(dk) / (MOST_K_STEP * k), abs(dtheta) / MOST_THETA_STEP)
        dk, dtheta = dk / scale, dtheta / scale
        k, theta = k + dk, theta + dtheta
        if not LEAST_THETA < theta < MOST_THETA:
            break
    return np.nan, np.nan, False


@kernel
def _is_plane(slices: np.ndarray) -> bool:
    for s in slices:  # noqa: SIM110
        if abs(s.sin - slices[0].sin) > COPLANAR or s.tan_phi != slices[0].tan_phi:
            return False
    return True


@kernel
def _is_frictionless(slices: np.ndarray) -> bool:
    for s in slices:  # noqa: SIM110
        if s.tan_phi > 0:
            return False
    return True


@kernel
def _rigorous(slices: np.ndarray, trial: Any, method: int, k: float, active: bool, arc: bool) -> tuple[float, float]:
    """Return k and λ, from a simpler method's k. A facing is a body of its own: λ applies only behind it.

    A solid that is buried is no facing, and λ applies in front of it too, to the extent that it is.

    On a plane the forces alone fix the factor, and on an arc with φ = 0 the moments alone. There it stands even where
    no λ gives the other balance, and λ is NaN. On any arc the moments hardly depend on λ, so any root will do.
    """
    facing_slices, buried = trial.facing_slices, trial.buried
    first, last = slices[min(facing_slices, len(slices) - 1)], slices[-1]
    left = (1 - buried) * (first.x - first.width / 2) + buried * (slices[0].x - slices[0].width / 2)
    right = last.x + last.width / 2
    for i in range(0 if buried else facing_slices, len(slices)):
        s = slices[i]
        s.f = math.sin(math.pi * max(s.x + s.width / 2 - left, 0.0) / (right - left)) if method == HALF_SINE else 1.0
        s.f *= buried if i < facing_slices else 1.0
    chord = math.atan2(last.y - first.y, last.x - first.x)
    for theta in (USUAL_START * chord, FLAT_START * chord, chord + STEEP_START):
        found, lam, is_true_root = _both_equations(slices, k if k > 0 else FALLBACK_K, theta, active)
        if is_true_root or (arc and found > 0):
            return found, lam
    if _is_plane(slices[0 if buried else facing_slices :]):
        return _one_equation(slices, facing_slices, JANBU, active, 0.0, 0.0), np.nan
    if arc and _is_frictionless(slices):
        return k, np.nan
    return np.nan, np.nan


@kernel
def _unbalanced_moment(slices: np.ndarray, k: float, active: bool) -> float:
    """Return the moment that Janbu's solution leaves, over weight × width."""
    weight = 0.0
    for s in slices:
        weight += s.weight + s.vertical_load
    moment = balance(slices, k, 0.0, active, slices[0].x, slices[0].y)[1]
    return abs(moment) / (weight * (slices[-1].x - slices[0].x))


@kernel
def _note_doubts(slices: np.ndarray, method: int, lam: float, trial: Any) -> None:
    """Mark a solution that has a small mα on a base that rises toward the exit, and measure its negative N'.

    Such a base wedges the mass tight. A negative λ would hide that, by lifting the slice with the shear on its side.
    """
    pressed = pulled = 0.0
    for s in slices:
        tan_theta = lam * s.f
        s.m_alpha /= math.sqrt(1 + tan_theta**2)
        if tan_theta < 0 and s.sin < 0:
            s.m_alpha, tan_theta = min(s.m_alpha, s.cos + s.sin * s.tan_phi / trial.fs), 0.0
        if method != SWEDISH and s.m_alpha < LEAST_M_ALPHA and s.sin < tan_theta * s.cos:
            trial.status = SMALL_M_ALPHA
        pressed, pulled = pressed + max(s.normal, 0.0), pulled - min(s.normal, 0.0)
    trial.negative_normal = pulled / (pressed + pulled)


@kernel
def solve(slices: np.ndarray, method: int, active: bool, x: float, y: float, arc: bool, trial: Any) -> None:
    """Set the trial's status, fs, λ and doubts, with moments about (x, y), the centre if the base is an `arc`.

    Where a rigorous method has no solution, a simpler one's fs tells the caller what may have been missed.
    """
    for s in slices:
        s.f = 0.0
    rigorous, simpler = method > JANBU, method
    if rigorous:
        simpler = BISHOP if arc else JANBU
    k, lam = _one_equation(slices, trial.facing_slices, simpler, active, x, y), 0.0
    trial.fs, trial.interslice_ratio, trial.unbalanced = 1 / k, 0.0, np.inf
    if rigorous and not arc and k > 0:
        trial.unbalanced = _unbalanced_moment(slices, k, active)
    if rigorous and k != 0:
        k, trial.interslice_ratio = _rigorous(slices, trial, method, k, active, arc)
        lam = 0.0 if math.isnan(trial.interslice_ratio) else trial.interslice_ratio
        # Balance once more, which leaves the root's own forces in the slices.
        if k > 0 and math.isnan(balance(slices, k, lam, active, x, y)[0]):
            k = np.nan
    if not k > 1 / LARGEST_FS:
        trial.status = NO_SOLUTION if math.isnan(k) else NOT_DRIVEN
        return
    trial.fs, trial.status = 1 / k, SOLVED
    _note_doubts(slices, method, lam, trial)
