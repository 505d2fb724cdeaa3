"""A structure's strength as cones on the variables of its `Points`.

Every condition has the form  s = h + m ω e − G x  in the cone s₀ ≥ ‖(s₁, s₂)‖,  with G = diag(a, b, b), e = (1, 0, 0):

    soil        ‖(σxx − σyy, 2τ)‖ ≤ 2c cosφ − (σxx + σyy) sinφ         cut-off   the same with sinφ = 1 and t for c cosφ
    link        |q − middle of its range| ≤ half its range
    contact     |S| ≤ c − N tanφ,  and  N ≤ 0

m is the strength that is lacking. ω is about each point's own strength, so that m is nearly F/F_collapse − 1.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msefe_solvers.limit.points import Points
from msefe_solvers.structure import Flags, Floats, Ints, Structure
from msefe_solvers.triangle import areas

# No stress is measured in a unit smaller than this share of the mean stress.
LEAST_UNIT = 0.05
# Limits on tension may be passed by this share of the stress there, so that some state lies strictly within them.
# It must be tiny: the spalling of a cut that takes no tension gains 1 % from a share of 2e-4.
TENSION_ALLOWANCE = 1e-6
# Their ω. F does not divide them, and m enters them only so that equilibrium is always possible.
TENSION_OMEGA = 1e-4


@dataclass(frozen=True)
class Cones:
    """point : (k,) whose variables each cone limits;  G, h : (k, 3);  omega : (k,)

    The yielding Gauss points come first, then the links, the contacts' friction, their opening, and the cut-offs.
    """

    point: Ints
    G: Floats
    h: Floats
    omega: Floats

    def slack(self, x: Floats, m: float) -> Floats:
        s = self.h - self.G * x.take(self.point, axis=0)
        s[:, 0] += m * self.omega
        return s


def divisor(F: float, phi: Floats, psi: Floats) -> Floats:
    """Return Davis B's q = F (1 − sinψ_F sinφ_F)/(cosψ_F cosφ_F), which is F where ψ = φ.

    Tschuchnigg, Schweiger and Sloan (2015), Computers and Geotechnics 70, 169-177.
    """
    tan_phi, tan_psi = np.tan(phi) / F, np.tan(psi) / F
    return F * (np.sqrt((1 + tan_phi**2) * (1 + tan_psi**2)) - tan_phi * tan_psi)


def elastic_state(structure: Structure, points: Points, load: Floats) -> Floats | None:
    """Return x of the linear elastic solution, or None if the structure is not held."""
    solids, links, contacts = structure.solids, structure.links, structure.contacts
    G = 4 * solids.E / (2 + 2 * solids.nu) / (areas(solids.corners) / 3)
    stiffness = np.zeros((points.count, 3))
    stiffness[points.parts[0]] = np.repeat(np.column_stack([G / (1 - 2 * solids.nu), G, G]), 3, axis=0)
    stiffness[points.parts[1], 1] = links.stiffness * (links.strength > 0)
    stiffness[points.parts[2], :2] = np.column_stack([contacts.kn, contacts.ks])
    if not points.factorise(stiffness[:, :, None] * np.eye(3)):
        return None
    return stiffness * points.strains(points.cholesky.solve(load))


def units(structure: Structure, points: Points, x: Floats) -> Floats:
    """Return the size to be expected of each point's variables, from an elastic state x."""
    solids, contacts = structure.solids, structure.contacts
    size, area = np.linalg.norm(x, axis=1), areas(solids.corners)
    stress = size[points.parts[0]].reshape(-1, 3).mean(axis=1)
    stress = stress + LEAST_UNIT * np.average(stress, weights=area)
    nodal = np.zeros(len(structure.load))
    np.maximum.at(nodal, solids.dofs[:, ::2], (stress * np.sqrt(area))[:, None])
    contact = size[points.parts[2]] + 0.1 * nodal[contacts.dofs[:, ::2]].min(axis=1)
    return np.concatenate([np.repeat(stress, 3), structure.links.strength, contact])


class Friction(NamedTuple):
    """The unreduced strength of points of soil, or of contacts."""

    c: Floats
    phi: Floats
    psi: Floats


@dataclass(frozen=True)
class Strengths:
    """The strength of every point, in the order of `Points`. See `Structure` for the meaning of each.

    yields, tension : of each point of soil
    bare : the points, of any kind, that may have no strength to spare whatever the factor, as sand at a free surface
    """

    soil: Friction
    yields: Flags
    tension: Floats
    links: Floats
    tension_only: Flags
    contacts: Friction
    active: bool
    bare: Flags | None = None

    @classmethod
    def of(cls, structure: Structure) -> "Strengths":
        """Return those of a structure, whose Gauss points have their element's."""
        solids, links, contacts = structure.solids, structure.links, structure.contacts
        soil = Friction(*np.repeat([solids.c, solids.phi, solids.psi], 3, axis=1))
        yields, tension = np.repeat(~solids.elastic, 3), np.repeat(solids.tension, 3)
        joints = Friction(contacts.c, contacts.phi, contacts.psi)
        return cls(soil, yields, tension, links.strength, links.tension_only, joints, structure.active)


class YieldCones:
    """The cones of some strengths at any factor F, for variables in the given `unit`s."""

    def __init__(self, strengths: Strengths, unit: Floats, davis: bool = False) -> None:
        self._strengths, self._davis = strengths, davis
        self._soil = np.flatnonzero(strengths.yields)
        self._cut = np.flatnonzero(strengths.yields & np.isfinite(strengths.tension))
        self._links = np.flatnonzero(strengths.links > 0)
        pairs = len(strengths.yields) + len(strengths.links) + np.arange(len(strengths.contacts.c))
        groups = [self._soil, len(strengths.yields) + self._links, pairs, pairs, self._cut]
        self._point, self._unit = np.concatenate(groups), [unit[group] for group in groups]
        ends = np.cumsum([0, *map(len, groups)])
        self._parts = [slice(ends[i], ends[i + 1]) for i in range(len(groups))]

    def at(self, F: float) -> Cones:
        strengths = self._strengths
        soil, link, friction, opening, cut = self._parts
        G, h, omega = np.ones((len(self._point), 3)), np.zeros((len(self._point), 3)), np.zeros(len(self._point))
        G[soil, 0], per_c = self._in_soil(F)
        h[soil, 0] = per_c * strengths.soil.c[self._soil]
        omega[soil] = h[soil, 0] + G[soil, 0]

        one_way, most = strengths.tension_only[self._links], 1.0 if strengths.active else 1 / F
        G[link, 0], h[link, 0], h[link, 1] = 0.0, np.where(one_way, most / 2, most), np.where(one_way, most / 2, 0.0)
        omega[link] = h[link, 0] * (TENSION_OMEGA if strengths.active else 1.0)

        G[friction, 0], per_c = self._on_contacts(F)
        h[friction, 0] = per_c * strengths.contacts.c + TENSION_ALLOWANCE / F
        omega[friction] = h[friction, 0] + G[friction, 0]
        G[opening, 1:] = 0.0
        h[cut, 0] = 2 * strengths.tension[self._cut] / self._unit[4]
        h[opening.start :, 0] += TENSION_ALLOWANCE
        omega[opening.start :] = TENSION_OMEGA
        # A soil with no strength at all is as bare as sand at a free surface.
        bare = omega == 0
        if strengths.bare is not None:
            bare[: opening.start] |= strengths.bare[self._point[: opening.start]]
        h[bare, 0] += TENSION_ALLOWANCE
        omega[bare] = TENSION_OMEGA
        return Cones(self._point, G, h, omega)

    def cohesion_work(self, F: float, z: Floats) -> tuple[Floats, Floats]:
        """Return −∂m/∂c of each point of soil and of each contact, from the cones' multipliers z."""
        in_soil = np.zeros(len(self._strengths.yields))
        in_soil[self._soil] = self._in_soil(F)[1] * z[self._parts[0], 0]
        return in_soil, self._on_contacts(F)[1] * z[self._parts[2], 0]

    def _in_soil(self, F: float) -> tuple[Floats, Floats]:
        """Return sinφ_F at the yielding points of soil, and h₀ for a unit of unreduced cohesion."""
        phi, psi = self._strengths.soil.phi[self._soil], self._strengths.soil.psi[self._soil]
        q, tan_phi = divisor(F, phi, psi) if self._davis else F, np.tan(phi)
        hypotenuse = np.sqrt(q**2 + tan_phi**2)
        return tan_phi / hypotenuse, 2 / hypotenuse / self._unit[0]

    def _on_contacts(self, F: float) -> tuple[Floats, Floats]:
        """Return tanφ_F of the contacts, and h₀ for a unit of unreduced adhesion."""
        _, phi, psi = self._strengths.contacts
        q = divisor(F, phi, psi) if self._davis else F
        return np.tan(phi) / q, 1 / (q * self._unit[2])
