"""The water's nodal loads, for an analysis in effective stress.

The pore pressure of each element pushes outward, as ∫ ∇N u. Water pushes back on every side that is not joined to
another element: a pond on the ground and on the face, and the pore water in joints and at the model's boundaries.
What is left is the buoyancy and the seepage force. Every integral is exact, so a step in the pressure keeps its whole
thrust, however narrow it is.
"""

from collections.abc import Iterator

import numpy as np

from msefe.analysis.fe.nodes import Nodes
from msefe.geometry.section import Section
from msefe.site.columns import Floats, Ints
from msefe.site.water import ANY_SOIL, PressureCells
from msefe_solvers.fem.pressure import enclosing, pore_loads, side_loads, wet_shares
from msefe_solvers.structure import Flags, summed
from msefe_solvers.triangle import SIDES

# The pressure on a side is read this far from it, in m: enough to clear the rounding of survey coordinates.
BESIDE = 1e-7


def _limits(corners: Floats) -> tuple[float, float, float]:
    """Return a left, a right and a bottom that enclose these elements."""
    return float(corners[..., 0].min() - 1), float(corners[..., 0].max() + 1), float(corners[..., 1].min() - 1)


def _pressures(
    section: Section, corners: Floats, material: Ints, dry_too: bool = False
) -> Iterator[tuple[Flags, PressureCells]]:
    """Yield each part of the pore pressure, with the elements that have it. Its cells may cover dry ground too."""
    water = section.site.water
    follows = np.where(np.isin(material, list(water.own_lines)), material, ANY_SOIL)
    for source in np.unique(follows).tolist():
        if line := water.line_in(source):
            cells = water.cells(source, *_limits(corners))
            if dry_too and (source != ANY_SOIL or not water.seepage):
                x = line.breaks(*_limits(corners)[:2])
                level = line.ends(x)
                top = np.maximum(level, corners[..., 1].max()) + 1
                above = PressureCells.of_trapezia(np.column_stack([x[:-1], x[1:]]), level, top, 0 * top, 0 * top)
                cells = PressureCells(*map(np.concatenate, zip(cells, above, strict=True)))
            yield follows == source, cells
    for soil in np.unique(material).tolist():
        if section.materials[soil].ru:
            yield material == soil, section.profile.ru_cells(soil)


def enclosed_pressure(section: Section, corners: Floats, material: Ints) -> Floats:
    """Return two linear fields between which each element's pore pressure lies, at its corners, (m, 2, 3)."""
    fields = np.zeros((len(corners), 2, 3))
    for own, cells in _pressures(section, corners, material, dry_too=True):
        fields[own] += enclosing(corners[own], *cells)
    return fields


def saturation_weights(section: Section, corners: Floats, material: Ints) -> Floats:
    """Return what saturation adds to the weight on each element's nodes, (m, 6)."""
    water, weights = section.site.water, np.zeros((len(corners), 6))
    for soil in np.unique(material).tolist():
        added, line = section.materials[soil].weight_of_saturation, water.line_in(soil)
        if added and line:
            own = material == soil
            weights[own] = added * wet_shares(corners[own], *water.hydrostatic(line, *_limits(corners)))
    return weights


def water_loads(section: Section, nodes: Nodes, material: Ints, held: Flags) -> Floats:
    """Return the water's forces on the nodes, (n, 2), in one state of a section.

    material : of every element of the mesh, or -1 where it is not there;  held : which sides are on supports
    """
    there = np.flatnonzero(material >= 0)
    corners, sides, twin = nodes.xy[nodes.triangles[there, :3]], nodes.sides, nodes.twin
    present = np.repeat(material >= 0, 3)
    has_neighbour = (twin >= 0) & present[twin]
    ends, total = nodes.xy[sides[:, :2]], np.zeros(nodes.xy.shape)

    def add(node_numbers: Ints, forces: Floats) -> None:
        total[:] += summed(2 * node_numbers[..., None] + np.arange(2), forces, total.size).reshape(-1, 2)

    joint = leading_sides(section, nodes, material, present & has_neighbour & nodes.parted)
    for own, cells in _pressures(section, corners, material[there]):
        add(nodes.triangles[there[own]], pore_loads(corners[own], *cells))
        of_these = np.isin(np.arange(len(twin)) // 3, there[own])
        wetted = np.flatnonzero(of_these & (joint | held))
        forces = side_loads(ends[wetted], *cells, outside=-BESIDE)
        add(sides[wetted], forces)
        # The same water pushes the other face of a joint the other way. Its side runs backward.
        add(sides[twin[wetted[joint[wetted]]]][:, [1, 0, 2]], -forces[joint[wetted]])
    water = section.site.water
    if water.pond:
        bare = np.flatnonzero(present & ~has_neighbour & ~held)
        add(sides[bare], side_loads(ends[bare], *water.hydrostatic(water.pond, *_limits(corners)), outside=BESIDE))
    return total


def leading_sides(section: Section, nodes: Nodes, material: Ints, on_joint: Flags) -> Flags:
    """Return, of each two sides that face each other in a joint, the one whose pore water fills it.

    That is the soil's beside a solid, and else the one of the higher pressure.
    """
    sides = np.flatnonzero(on_joint)
    ends, leading = nodes.xy[nodes.sides[sides, :2]], np.zeros(len(on_joint), bool)
    along = ends[:, 1] - ends[:, 0]
    inside = ends.mean(axis=1) + BESIDE * along[:, ::-1] * (-1, 1) / np.hypot(*along.T)[:, None]
    is_soil = ~section.site.table("elastic")[material[sides // 3]]
    rank = np.zeros(len(on_joint), np.int64)
    rank[sides[np.lexsort((section.profile.pore_pressure(*inside.T), is_soil))]] = np.arange(len(sides))
    leading[sides] = rank[sides] > rank[nodes.twin[sides]]
    return leading


def buoyancy(section: Section, corners: Floats, material: Ints) -> Floats:
    """Return the water's forces on each element by itself, (m, 6, 2), with its own pore pressure on all its sides."""
    loads = np.zeros((len(corners), 6, 2))
    for own, cells in _pressures(section, corners, material):
        on_these = pore_loads(corners[own], *cells)
        for side in SIDES:
            on_these[:, side] += side_loads(corners[own][:, side[:2]], *cells, outside=-BESIDE)
        loads[own] += on_these
    return loads
