"""The equations of pullout, each giving F of P = F α σv 2 w Le. Equation numbers are those of Taylor (2018)."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from msefe.model.units import ATMOSPHERE, FT

Floats = NDArray[np.float64]
Values = Any  # a number, or an array with one for each point or test

RE3_DEPTHS = (0.0, 5 * FT, 15 * FT)
# The codes' Np for a steel grid, at the top of the wall and below the transition depth.
NP_TOP, NP_DEEP = 20, 10


class BuriedElement(NamedTuple):
    """A strip or a mat in the ground, in kN, m and radians."""

    z: Values  # depth
    sigma_v: Values  # effective vertical stress, above 0
    phi: Values
    w: Values  # the element's width
    d: Values  # diameter of the transverse wires
    St: Values  # their spacing
    n: Values  # how many of them are embedded


def F_of_load(P: Values, sigma_v: Values, w: Values, Le: Values) -> Values:
    """F = P/(2 w Le σv), Eq. 4-4."""
    return P / (2 * w * Le * sigma_v)


def F_of_Np(Np: Values, d: Values, St: Values) -> Values:
    """Np is AASHTO's factor, of P = Np (d/St) σv 2 w Le."""
    return Np * d / St


def F_of_Nq(Nq: Values, d: Values, St: Values) -> Values:
    """Nq is the bearing stress on the transverse wires over σv, of P = Nq σv n d w with n = Le/St. It is 2 Np."""
    return F_of_Np(Nq / 2, d, St)


def Np_of_F(F: Values, d: Values, St: Values) -> Values:
    """The inverse of `F_of_Np`."""
    return F / F_of_Np(1.0, d, St)


def Nq_of_F(F: Values, d: Values, St: Values) -> Values:
    """The inverse of `F_of_Nq`."""
    return F / F_of_Nq(1.0, d, St)


def code_line(z: Values, top: Values, deep: Values, transition: float) -> Values:
    """The codes' F*: straight from the top of the wall to the transition depth, and constant below."""
    return top + (deep - top) * np.clip(z / transition, 0, 1)


def code_grid(element: BuriedElement, transition: float = 20 * FT) -> Values:
    """Np from 20 to 10, Eqs. 2-70 to 2-72."""
    return F_of_Np(code_line(element.z, NP_TOP, NP_DEEP, transition), element.d, element.St)


def peterson_anderson(element: BuriedElement) -> Values:
    """General shear, the upper bound: Nq = exp(π tanφ) tan²(45° + φ/2), Eq. 2-65."""
    phi = element.phi
    return F_of_Nq(np.exp(math.pi * np.tan(phi)) * _root_Kp(phi) ** 2, element.d, element.St)


def jewell(element: BuriedElement) -> Values:
    """Punching, the lower bound: Nq = exp((π/2 + φ) tanφ) tan(45° + φ/2), Eq. 2-66."""
    phi = element.phi
    return F_of_Nq(np.exp((math.pi / 2 + phi) * np.tan(phi)) * _root_Kp(phi), element.d, element.St)


def bergado(element: BuriedElement) -> Values:
    """Modified punching with k = 1 and β = π/2: Nq = exp(π tanφ) tan(45° + φ/2)/cosφ.

    Eq. 2-69 squares the tangent, which would put it above the upper bound.
    """
    phi = element.phi
    return F_of_Nq(np.exp(math.pi * np.tan(phi)) * _root_Kp(phi) / np.cos(phi), element.d, element.St)


def yu_bathurst(element: BuriedElement) -> Values:
    """Nq = 46 (n σv/pa)^−0.5, Eq. 2-73."""
    return F_of_Nq(46 * (element.n * element.sigma_v / ATMOSPHERE) ** -0.5, element.d, element.St)


def re1(element: BuriedElement, a: float, b: float) -> Values:
    """F = a exp(−b z), Eq. 4-6."""
    return a * np.exp(-b * element.z)


def re2(element: BuriedElement, F0: float, A: float, b: float) -> Values:
    """F = F0 + A exp(−b z), Eq. 4-7."""
    return F0 + A * np.exp(-b * element.z)


def re3(element: BuriedElement, Fmax: float, F1: float, Fmin: float) -> Values:
    """Straight lines through the depths 0, 5 ft and 15 ft, and constant below, Eq. 4-8."""
    return np.interp(element.z, RE3_DEPTHS, (Fmax, F1, Fmin))


def yu(element: BuriedElement, a: float, b: float) -> Values:
    """Np = a (n σv/pa)^−b, Eq. 4-9. Taylor's coefficients are of Np, though his Eq. 4-10 takes them for Nq."""
    return F_of_Np(a * (element.n * element.sigma_v / ATMOSPHERE) ** -b, element.d, element.St)


def power(element: BuriedElement, a: float, b: float) -> Values:
    """P = a z^b Le, Eq. 4-1."""
    return F_of_load(a * element.z**b, element.sigma_v, element.w, 1.0)


def _root_Kp(phi: Values) -> Values:
    """tan(45° + φ/2), the square root of Rankine's passive coefficient."""
    return np.tan(math.pi / 4 + phi / 2)


FORMS: dict[str, Callable[..., Values]] = {
    form.__name__: form for form in (peterson_anderson, jewell, bergado, yu_bathurst, re1, re2, re3, yu, power)
}
