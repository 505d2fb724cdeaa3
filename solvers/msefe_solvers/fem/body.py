"""A structure's response to a displacement: its internal forces and its tangent stiffness."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msefe_solvers.fem.materials.mohr_coulomb import strength_constants
from msefe_solvers.fem.solids import add_stiffness, update_solids
from msefe_solvers.fem.springs import update_contacts, update_links
from msefe_solvers.sparse.pattern import Pattern
from msefe_solvers.structure import Flags, Floats, Structure
from msefe_solvers.triangle import gradients

# Interfaces are far stiffer than the soil beside them, so a small r counts only by this share for them.
SPRING_SHARE = 0.05


@dataclass(frozen=True)
class State:
    """A converged state. See `springs` for what `links` (k,) and `contacts` (j, 2) hold.

    u : (unknowns,);  stress : (m, 3, 4) as [σxx, σyy, σxy, σzz];  plastic_shear, yielding : (m, 3)
    """

    u: Floats
    stress: Floats
    plastic_shear: Floats
    yielding: Flags
    links: Floats
    contacts: Floats

    @classmethod
    def unstressed(cls, unknowns: int, solids: int, links: int, contacts: int) -> "State":
        points = np.zeros((solids, 3))
        stress = np.zeros((solids, 3, 4))
        return cls(np.zeros(unknowns), stress, points, points > 0, np.zeros(links), np.zeros((contacts, 2)))

    @classmethod
    def at_rest(cls, structure: Structure) -> "State":
        return cls.unstressed(len(structure.load), len(structure.solids), len(structure.links), len(structure.contacts))


class Strength(NamedTuple):
    """A structure's strength under one factor of safety, as the kernels take it."""

    solids: Floats
    links: Floats
    contacts: Floats


@dataclass(frozen=True)
class Trial:
    """The response to a displacement du from a converged state. Nothing of it is kept until it is `committed`."""

    before: State
    du: Floats
    internal: Floats
    stress: Floats
    plastic: Floats
    D: Floats
    links: tuple[Floats, Floats, Floats]
    contacts: tuple[Floats, Floats, Floats]

    def committed(self) -> State:
        plastic = self.plastic.reshape(-1, 3)
        shear = self.before.plastic_shear + np.maximum(plastic, 0)
        stress = self.stress.reshape(-1, 3, 4)
        return State(self.before.u + self.du, stress, shear, plastic >= 0, self.links[0], self.contacts[0])


class Body:
    """A structure with its shape functions and the pattern of its matrices."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        solids, links = structure.solids, structure.links
        self.dN, self._w = gradients(solids.corners)
        G = solids.E / (2 + 2 * solids.nu)
        self._moduli = np.column_stack([2 * G * solids.nu / (1 - 2 * solids.nu), G])
        self._link_blocks = links.stiffness[:, None, None] * links.B[:, :, None] * links.B[:, None, :]
        self._contact_B = structure.contacts.B
        self.pattern = Pattern.of(structure, lower=False)

    def strength(self, F: float) -> Strength:
        """Divide c, tanφ and the passive links' strength by F. ψ never exceeds φ, and is raised with it."""
        solids, links, contacts = self.structure.solids, self.structure.links, self.structure.contacts

        def reduced(phi: Floats, psi: Floats) -> tuple[Floats, Floats]:
            return np.tan(phi) / F, np.minimum(np.tan(psi) / min(F, 1), np.tan(phi) / F)

        phi, psi = np.arctan(reduced(solids.phi, solids.psi))
        constants = strength_constants(solids.c / F, phi, psi, solids.tension)
        constants[solids.elastic] = 1, 1, np.inf, np.inf
        on_contacts = np.stack([contacts.c / F, *reduced(contacts.phi, contacts.psi)])
        return Strength(constants, links.strength / (1 if self.structure.active else F), on_contacts)

    def respond(self, state: State, du: Floats, strength: Strength) -> Trial:
        solids, links, contacts = self.structure.solids, self.structure.links, self.structure.contacts
        on_links = update_links(links, strength.links, state.links, du)
        on_contacts = update_contacts(contacts, self._contact_B, strength.contacts, state.contacts, du)
        internal = np.zeros(len(du))
        np.add.at(internal, links.dofs.ravel(), (links.B * on_links[1][:, None]).ravel())
        np.add.at(internal, contacts.dofs.ravel(), np.einsum("jab,ja->jb", self._contact_B, on_contacts[1]).ravel())
        before = state.stress.reshape(-1, 4)
        points = update_solids(solids.dofs, self.dN, self._w, self._moduli, strength.solids, before, du, internal)
        return Trial(state, du, internal, *points, on_links, on_contacts)

    def tangent(self, trial: Trial, r: float) -> Floats:
        """Return the tangent's stored values, with the share r of the elastic stiffness left to whatever yields."""
        contacts, B = self.structure.contacts, self._contact_B
        on_springs = r * max(r, SPRING_SHARE)
        kept = trial.links[2] + np.where(self.structure.links.tension_only, r, on_springs) * (1 - trial.links[2])
        D = (1 - on_springs) * trial.contacts[2]
        D[:, 0, 0] += on_springs * contacts.kn
        D[:, 1, 1] += on_springs * contacts.ks
        pattern = self.pattern
        values = np.zeros(len(pattern.rows) + 1)
        np.add.at(values, pattern.places(1), (kept[:, None, None] * self._link_blocks).ravel())
        np.add.at(values, pattern.places(2), (B.swapaxes(1, 2) @ D @ B).ravel())
        add_stiffness(values, pattern.places(0), self.dN, self._w, self._moduli, trial.plastic, trial.D, r)
        return values[:-1]
