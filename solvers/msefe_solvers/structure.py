"""A discretised body, as both the elasto-plastic solver and the limit analysis take it.

Stress is effective, tension is positive, and all is for a unit thickness in plane strain. Equilibrium reads

    Σ w Bᵀσ (solids) + Σ Bᵀq (links) + Σ Bᵀ(N, S) (contacts) = load      on the free unknowns.

A factor of safety F divides c and tanφ of solids and contacts and, unless they are `active`, the links' strength.
"""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def summed(places: Ints, values: Floats, size: int = 0) -> Floats:
    """Return the sum of the values at each place, as when forces are assembled. Both arrays have one shape."""
    return np.asarray(np.bincount(places.ravel(), values.ravel(), size), float)


@dataclass(frozen=True)
class _Rows:
    """Arrays that share their first axis."""

    dofs: Ints

    def __len__(self) -> int:
        return len(self.dofs)

    def take(self, rows: Ints | Flags) -> Self:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(self, **{name: value[rows] for name, value in values.items() if isinstance(value, np.ndarray)})


class GaussPoints(NamedTuple):
    """The soil at every Gauss point during one step. Point p of element e has the row 3e + p.

    strain : (n, 3) the step's [εxx, εyy, γxy]
    stress : (n, 4) [σxx, σyy, σxy, σzz]
    variables : (n, v) the soil model's own state, such as its hardening. They are 0 in soil that is just placed.
    tangent : (n, 3, 3) the derivative of the in-plane stress by `strain`
    plastic : (n,) the step's plastic shear strain, or -1 where the point stays elastic
    """

    strain: Floats
    stress: Floats
    variables: Floats
    tangent: Floats
    plastic: Floats


class SoilModel(Protocol):
    """A stress-strain law of the elasto-plastic solver. The laws themselves are in `fem/materials/`."""

    @property
    def variables(self) -> int:
        """How many state variables each Gauss point needs beside its stress."""

    def constants(self, solids: "Solids", F: float) -> Floats:
        """Return what `update` needs to know of each of these solids, (m, k), with their strength divided by F."""

    def update(self, elements: Ints, constants: Floats, points: GaussPoints) -> None:
        """Take the points of these elements through their `strain`, in place. `constants` has a row for each element.

        `stress` and `variables` come as they were at the step's start. `tangent` and `plastic` must be filled in.
        """


@dataclass(frozen=True)
class Solids(_Rows):
    """Straight-sided six-node triangles. `dofs` is (m, 12): ux, uy of each node in turn.

    corners : (m, 3, 2) anticlockwise. Nodes 3, 4 and 5 are the middles of sides 01, 12 and 20.
    tension : cut-off on the major principal stress, or inf. F does not divide it.
    elastic : True where the material never yields
    models, model : the soil models, and each element's place among them. Without them all is Mohr-Coulomb, which
        the limit analysis takes in any case.
    """

    corners: Floats
    E: Floats
    nu: Floats
    c: Floats
    phi: Floats
    psi: Floats
    tension: Floats
    elastic: Flags
    models: tuple[SoilModel, ...] = ()
    model: Ints | None = None

    @property
    def moduli(self) -> Floats:
        """(m, 2): Lamé's λ and G."""
        G = self.E / (2 + 2 * self.nu)
        return np.column_stack([2 * G * self.nu / (1 - 2 * self.nu), G])

    @property
    def variables(self) -> int:
        """How many state variables a Gauss point has room for."""
        return max((model.variables for model in self.models), default=0)


@dataclass(frozen=True)
class Links(_Rows):
    """Springs that yield: a layer's integration points, its bond and its connection.

    A link stretches by B · u[dofs], both (k, 3). Its force lies within ±`strength`, which is finite and may be 0,
    or from 0 to `strength` where it is `tension_only`.
    """

    B: Floats
    stiffness: Floats
    strength: Floats
    tension_only: Flags


@dataclass(frozen=True)
class Contacts(_Rows):
    """Pairs of nodes on a frictional interface. `dofs` is (j, 4): ux, uy of side a, then of side b.

    The opening is n · (u_b − u_a), and the slip t · (u_b − u_a) with t = (n_y, −n_x). The forces that go with them
    obey N ≤ 0 and |S| ≤ c − N tanφ. Stiffnesses and c are already multiplied by the pair's share of the area.

    closed : those that never open, since another contact that carries the same N does so for them
    """

    normal: Floats
    kn: Floats
    ks: Floats
    c: Floats
    phi: Floats
    psi: Floats
    closed: Flags | bool = False

    @property
    def B(self) -> Floats:
        """(j, 2, 4): the rows that give the opening and the slip."""
        frame = np.stack([self.normal, self.normal[:, ::-1] * (1, -1)], axis=1)
        return np.concatenate([-frame, frame], axis=2)


@dataclass(frozen=True)
class Structure:
    """`load` and `free` have one entry for each unknown. Those that are not free are held, or belong to nothing."""

    solids: Solids
    links: Links
    contacts: Contacts
    load: Floats
    free: Flags
    active: bool = False
