"""A structure's response to a displacement: its internal forces and its tangent stiffness."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msefe_solvers.fem.materials.mohr_coulomb import MohrCoulomb, reduced_friction
from msefe_solvers.fem.solids import add_forces, add_stiffness, point_strains
from msefe_solvers.fem.springs import update_contacts, update_links
from msefe_solvers.sparse.pattern import Pattern
from msefe_solvers.structure import Flags, Floats, GaussPoints, Ints, SoilModel, Solids, Structure
from msefe_solvers.triangle import gradients

# Yielding soil keeps the share r of its elastic stiffness in the tangent. Joints and bond are far stiffer than soil,
# and with the same share they would hardly slip in an iteration. So they keep r², or this share of r if that is more.
SPRING_SHARE = 0.05


@dataclass(frozen=True)
class State:
    """A converged state. See `springs` for what `links` (k,) and `contacts` (j, 2) hold.

    u : (unknowns,);  stress : (m, 3, 4) as [σxx, σyy, σxy, σzz];  plastic_shear, yielding : (m, 3)
    variables : (m, 3, v) the soil models' own
    """

    u: Floats
    stress: Floats
    variables: Floats
    plastic_shear: Floats
    yielding: Flags
    links: Floats
    contacts: Floats

    @classmethod
    def at_rest(cls, structure: Structure) -> "State":
        """Return the state of no stress and no displacement."""
        points = (len(structure.solids), 3)
        return cls(
            u=np.zeros(len(structure.load)),
            stress=np.zeros((*points, 4)),
            variables=np.zeros((*points, structure.solids.variables)),
            plastic_shear=np.zeros(points),
            yielding=np.zeros(points, bool),
            links=np.zeros(len(structure.links)),
            contacts=np.zeros((len(structure.contacts), 2)),
        )


class Strength(NamedTuple):
    """A structure's strength under one factor of safety, as the kernels take it. `solids` is by soil model."""

    solids: tuple[Floats, ...]
    links: Floats
    contacts: Floats


@dataclass(frozen=True)
class Trial:
    """The response to a displacement du from a converged state. Nothing of it is kept until it is `committed`.

    links, contacts : their new state, their forces and their tangents
    """

    before: State
    du: Floats
    internal: Floats
    points: GaussPoints
    links: tuple[Floats, Floats, Floats]
    contacts: tuple[Floats, Floats, Floats]

    def committed(self) -> State:
        before, plastic = self.before, self.points.plastic.reshape(-1, 3)
        return State(
            u=before.u + self.du,
            stress=self.points.stress.reshape(before.stress.shape),
            variables=self.points.variables.reshape(before.variables.shape),
            plastic_shear=before.plastic_shear + np.maximum(plastic, 0),
            yielding=plastic >= 0,
            links=self.links[0],
            contacts=self.contacts[0],
        )


def _by_model(solids: Solids) -> list[tuple[SoilModel, Ints, Solids]]:
    """Return each soil model, with the numbers of its elements and those elements."""
    if solids.model is None:
        return [(MohrCoulomb(), np.arange(len(solids)), solids)]
    numbers = [np.flatnonzero(solids.model == i) for i in range(len(solids.models))]
    return [(model, own, solids.take(own)) for model, own in zip(solids.models, numbers, strict=True)]


class Body:
    """A structure with its shape functions and the pattern of its matrices."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        solids, links = structure.solids, structure.links
        self.dN, self._w = gradients(solids.corners)
        self._moduli, self._soils = solids.moduli, _by_model(solids)
        self._link_blocks = links.stiffness[:, None, None] * links.B[:, :, None] * links.B[:, None, :]
        self._contact_B = structure.contacts.B
        self.pattern = Pattern.of(structure, lower=False)

    def strength(self, F: float) -> Strength:
        """Divide c, tanφ and the passive links' strength by F."""
        links, contacts = self.structure.links, self.structure.contacts
        return Strength(
            solids=tuple(model.constants(solids, F) for model, _, solids in self._soils),
            links=links.strength / (1 if self.structure.active else F),
            contacts=np.stack([contacts.c / F, *reduced_friction(contacts.phi, contacts.psi, F)]),
        )

    def respond(self, state: State, du: Floats, strength: Strength) -> Trial:
        """Return the stresses and internal forces after a displacement du from a converged state."""
        solids, links, contacts = self.structure.solids, self.structure.links, self.structure.contacts
        on_links = update_links(links, strength.links, state.links, du)
        on_contacts = update_contacts(contacts, self._contact_B, strength.contacts, state.contacts, du)
        points = self._update_soil(state, du, strength)
        internal = np.zeros(len(du))
        np.add.at(internal, links.dofs.ravel(), (links.B * on_links[1][:, None]).ravel())
        np.add.at(internal, contacts.dofs.ravel(), np.einsum("jab,ja->jb", self._contact_B, on_contacts[1]).ravel())
        add_forces(internal, solids.dofs, self.dN, self._w, points.stress)
        return Trial(state, du, internal, points, on_links, on_contacts)

    def _update_soil(self, state: State, du: Floats, strength: Strength) -> GaussPoints:
        solids = self.structure.solids
        n = 3 * len(solids)
        points = GaussPoints(
            strain=point_strains(solids.dofs, self.dN, du),
            stress=state.stress.reshape(n, 4).copy(),
            variables=state.variables.reshape(n, solids.variables).copy(),
            tangent=np.empty((n, 3, 3)),
            plastic=np.empty(n),
        )
        for (model, elements, _), constants in zip(self._soils, strength.solids, strict=True):
            model.update(elements, constants, points)
        return points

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
        add_stiffness(
            values, pattern.places(0), self.dN, self._w, self._moduli, trial.points.plastic, trial.points.tangent, r
        )
        return values[:-1]
