"""Suppression of shallow failures, so that the deep one shows.

An apparent cohesion is added near the surface, and only where a shallow mechanism moved. What it adds to the deep
factor is known to first order from the limit analysis, and is taken off again.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from msefe.analysis.fe.discretise import Assembly, Discretisation
from msefe.analysis.fe.mechanism import VelocityField
from msefe.geometry.section import Section
from msefe.site.columns import Floats
from msefe_solvers.limit.solver import Collapse

# A patch surrounds the points that make up this share of a mechanism's shearing.
COVERED = 0.95


@dataclass(frozen=True)
class CohesionPatch:
    """A cohesion c on the soil and joints that lie within `min_depth` both of the surface and of these points."""

    points: KDTree
    c: float


def added_cohesion(section: Section, patches: tuple[CohesionPatch, ...], xy: Floats) -> Floats:
    """Return the cohesion that patches add at each of (n, 2) points."""
    c = np.zeros(len(xy))
    for patch in patches:
        c += patch.c * np.isfinite(patch.points.query(xy, distance_upper_bound=section.min_depth)[0])
    near = np.flatnonzero(c)
    c[near] *= section.depth(*xy[near].T) < section.min_depth
    return c


def patch_around(xy: Floats, shearing: Floats, c: float) -> CohesionPatch:
    """Return a patch of cohesion c around a mechanism, from the share of its shearing at each point."""
    order = np.argsort(-shearing)
    return CohesionPatch(KDTree(xy[order[: np.searchsorted(np.cumsum(shearing[order]), COVERED) + 1]]), c)


class ApparentCohesion:
    """The Gauss points and contacts of one mesh, and the cohesion that patches add to them."""

    def __init__(self, d: Discretisation, assembly: Assembly) -> None:
        self._d, self._assembly = d, assembly
        self._area = d.contact_area[assembly.contacts]
        contacts = d.nodes.xy[assembly.structure.contacts.dofs[:, 0] // 2]
        self._xy = np.concatenate([d.gauss_points(assembly).reshape(-1, 2), contacts])

    def at_points(self, patches: tuple[CohesionPatch, ...]) -> Floats:
        """Return the added c at each point."""
        return added_cohesion(self._d.section, patches, self._xy)

    def assembly(self, c: Floats) -> Assembly:
        """Return the assembly with that cohesion added."""
        structure, (in_soil, on_joints) = self._assembly.structure, self._split(c)
        solids = replace(structure.solids, c=structure.solids.c + in_soil)
        contacts = replace(structure.contacts, c=structure.contacts.c + on_joints)
        return replace(self._assembly, structure=replace(structure, solids=solids, contacts=contacts))

    def gain(self, c: Floats, collapse: Collapse) -> float:
        """Return what that cohesion adds to the factor of a mechanism, to first order."""
        in_soil, on_joints = self._split(c)
        return float(collapse.per_cohesion @ in_soil + collapse.per_adhesion @ on_joints)

    def around(self, motion: VelocityField, c: float) -> CohesionPatch:
        """Return a patch of cohesion c around a mechanism."""
        return patch_around(self._xy, motion.shearing, c)

    def patch(self, motion: VelocityField, collapse: Collapse, c: Floats, rise: float) -> CohesionPatch | None:
        """Return the patch that raises a mechanism's factor by `rise`, or None if cohesion does nothing for it.

        Where there is already a cohesion c, the patch adds half as much again at least.
        """
        unit = self.around(motion, 1.0)
        per_unit = self.gain(self.at_points((unit,)), collapse)
        if not per_unit > 0:
            return None
        already = float(c @ motion.shearing)
        return replace(unit, c=max(rise / per_unit, already / 2))

    def _split(self, c: Floats) -> tuple[Floats, Floats]:
        """Return a cohesion at the points as one for each element, and as a force for each contact."""
        gauss = len(c) - len(self._area)
        return c[:gauss].reshape(-1, 3).mean(axis=1), c[gauss:] * self._area
