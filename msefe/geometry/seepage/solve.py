"""Solving a section's seepage, once for each problem, and giving its site the water that results."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from msefe.errors import UnsettledSeepage
from msefe.geometry.mesher import MeshError
from msefe.geometry.section import Section
from msefe.geometry.seepage.mesh import SeepageMesh, seepage_mesh
from msefe.geometry.seepage.phreatic import phreatic_line
from msefe.geometry.seepage.problem import SeepageProblem, seepage_problem
from msefe.model.schema import Model
from msefe.site.columns import Floats
from msefe.site.head_field import HeadField
from msefe.site.polyline import Polyline
from msefe.site.water import PressureCells
from msefe_solvers.fem.seepage import Flow, network, spread, steady_flow

# Elements in the mesh that finds the phreatic surface roughly, and in the one that is refined along it. Each is then
# cut in four, which is far quicker than meshing so finely.
ELEMENTS = (300, 1500)
# One run builds its section several times, and its cases of water have a few more.
REMEMBERED = 8
# Heads that differ by less than this share of the section's height differ by rounding alone.
STILL = 1e-9


@dataclass(frozen=True, eq=False)
class Seepage:
    """A solved problem. Unlike the `flow`'s own head, the `field` goes on through dry soil and tight solids."""

    problem: SeepageProblem
    mesh: SeepageMesh
    flow: Flow
    field: HeadField
    line: Polyline

    @property
    def is_still(self) -> bool:
        """Whether no water flows, as where both ends have one level or a tight wall parts them."""
        flow, triangles = self.flow, self.mesh.triangles[self.mesh.pervious]
        wet = triangles[flow.saturated[triangles].all(axis=1)]
        return bool(np.ptp(flow.head[wet], axis=1).max(initial=0.0) < STILL * self.problem.height)

    @property
    def discharge(self) -> float:
        """All that flows in, and so out again, m²/s."""
        return 0.0 if self.is_still else float(np.maximum(self.flow.inflow, 0).sum())

    @property
    def drained(self) -> float:
        """What the drains take out, m²/s."""
        inflow = self.flow.inflow[self.mesh.on_drain]
        return float(-inflow[inflow < 0].sum()) if self.discharge else 0.0


def with_seepage(model: Model, section: Section) -> Section:
    """Return the section with the water of its seepage. Raises `InputError`, and `UnsettledSeepage`."""
    seepage = seepage_of(model, section)
    field = _over_the_ground(seepage) if model.stages else seepage.field
    water = replace(section.site.water, line=seepage.line, pond=seepage.problem.pond, seepage=field)
    return replace(section, site=replace(section.site, water=water))


def _over_the_ground(seepage: Seepage) -> HeadField:
    """Return the field with the ponds' head above the finished ground, for the soil that is yet to be dug away."""
    ground, pond, field = seepage.problem.ground, seepage.problem.pond, seepage.field
    x = np.unique(ground.shared_breaks(pond).clip(*ground.x[[0, -1]]))
    bottom, head = ground.ends(x), pond.ends(x)
    top = np.full(bottom.shape, max(bottom.max(), head.max()) + seepage.problem.height)
    corners, head = PressureCells.of_trapezia(np.column_stack([x[:-1], x[1:]]), bottom, top, head, head)
    return HeadField(np.concatenate([field.corners, corners]), np.concatenate([field.head, head]))


def seepage_of(model: Model, section: Section) -> Seepage:
    """Return the seepage through a model's section. Raises `InputError`, and `UnsettledSeepage`."""
    try:
        seepage = solved(seepage_problem(model, section))
    except MeshError as error:
        raise UnsettledSeepage("mesh_failed", f"its mesh could not be made ({error})") from None
    if seepage.flow.status == "breakdown":
        raise UnsettledSeepage("breakdown", "its equations became singular")
    if seepage.flow.status != "converged":
        cause = f"the phreatic surface was still moving after {seepage.flow.iterations} iterations"
        raise UnsettledSeepage(seepage.flow.status, cause)
    return seepage


@lru_cache(maxsize=REMEMBERED)
def solved(problem: SeepageProblem, elements: tuple[int, ...] = ELEMENTS) -> Seepage:
    """Return the solution on the last of these meshes, each of which is refined by the one before."""
    line = Polyline()
    for count in elements:
        mesh = seepage_mesh(problem, count, line)
        links = network(mesh.xy, mesh.triangles[mesh.pervious], mesh.k[mesh.pervious] / mesh.k.max())
        flow = steady_flow(links, mesh.xy[:, 1], mesh.held, mesh.on_ground | mesh.on_end, mesh.outlet)
        head = _head_everywhere(mesh, flow)
        line = phreatic_line(problem, mesh, head)
    flow = replace(flow, inflow=flow.inflow * mesh.k.max())
    field = HeadField(mesh.xy[mesh.triangles], head[mesh.triangles])
    return Seepage(problem, mesh, flow, field, line)


def _head_everywhere(mesh: SeepageMesh, flow: Flow) -> Floats:
    """Return the head at every node.

    In dry soil it is carried on from the saturated soil, though not across a drain, so that the pressure passes through
    0 between the nodes. In a tight solid it is what a leak too small to matter would give, as in a facing's joints.
    """
    y, pervious, same = mesh.xy[:, 1], mesh.pervious, np.ones(mesh.k.shape)
    in_soil = np.isin(np.arange(len(y)), mesh.triangles[pervious])
    head = np.where(flow.saturated, flow.head, np.minimum(y, np.nanmin(np.r_[mesh.held, y.max()])))
    soil, dry_drain = network(mesh.xy, mesh.triangles[pervious], same[pervious]), mesh.on_drain & ~flow.saturated
    head = spread(soil.only(~dry_drain[soil.i] & ~dry_drain[soil.j]), head, flow.saturated)
    head = spread(soil, head, ~dry_drain)
    head = np.where(flow.saturated, head, np.minimum(head, y))
    if pervious.all():
        return head
    tight, known = network(mesh.xy, mesh.triangles[~pervious], same[~pervious]), in_soil | flow.saturated
    head = spread(tight, head, known)
    limit = np.where(mesh.on_ground | mesh.on_end, y, np.inf)
    seeping = ~known & (head > limit)
    head = spread(tight, np.where(seeping, limit, head), known | seeping)
    return np.where(known, head, np.minimum(head, limit))
