"""A layer as links: three-node bars that slip along the soil, the bond between the two, and the connection.

Each node of a bar has one unknown, its movement along the layer. The soil stays whole across the layer.
"""

from dataclasses import dataclass

import numpy as np

from msefe.analysis.fe.nodes import Nodes, sides_along
from msefe.geometry.mesher import MeshError
from msefe.geometry.section import Layer, Section
from msefe.site.columns import Floats, Ints
from msefe_solvers.structure import Flags, Links, summed

AXIAL, BOND, CONNECTION = range(3)

# Two-point Gauss rule on a bar from 0 to 1, and dN/dξ of its start, middle and end there, times the weight of ½.
_XI = 0.5 + np.array([-0.5, 0.5]) / 3**0.5
_STRETCH = np.column_stack([4 * _XI - 3, 4 - 8 * _XI, 4 * _XI - 1]) / 2
# Before it slips, bond passes a layer's force to rigid soil over this share of the height of the works.
TRANSFER_LENGTH = 0.01
# Soil grips no more stiffly than a band of it shears. The band is this many times thinner than that length.
GRIP = 10


@dataclass(frozen=True)
class Bars:
    """The links of one layer, whose strengths are still to be set, with what each stands for.

    kind : AXIAL, BOND or CONNECTION;  s : distance from the layer's start
    tributary : the length of layer that each bond link stands for
    beside : the elements that must be there for the layer to act
    """

    links: Links
    kind: Ints
    s: Floats
    tributary: Floats
    beside: Ints

    def strength(self, layer: Layer, section: Section) -> Floats:
        """Return each link's strength under the overburden of `section`."""
        carries, bond = layer.capacity, self.kind == BOND
        strength = np.where(self.kind == AXIAL, carries.strength, min(carries.connection, carries.strength))
        # No node can pass on more than the layer carries, so the cap only keeps a full anchorage finite.
        strength[bond] = np.minimum(section.bond(layer, self.s[bond]) * self.tributary, 2 * carries.strength)
        return strength


def layer_bars(
    layer: Layer, nodes: Nodes, section: Section, G: Floats, elastic: Flags, first_dof: int, stiffer: float
) -> Bars:
    """Return a layer's links, numbering its unknowns from `first_dof`. G and `elastic` are those of the elements."""
    side_nodes, s, sides = _soil_along(layer, nodes, section, elastic)
    n, t = len(sides), np.subtract(layer.end, layer.start) / layer.length
    length = s[:, 1] - s[:, 0]
    bar = first_dof + 2 * np.arange(n)[:, None] + np.arange(3)

    bonded = np.stack([bar, side_nodes], axis=-1)
    # Where a joint crosses the layer, bond on both sides of one node would carry force over it past the layer's own
    # strength. So the first bar beyond the joint has all its bond at its far end.
    beyond_joint = np.r_[False, side_nodes[1:, 0] != side_nodes[:-1, 2]]
    bonded[beyond_joint] = bonded[beyond_joint, 2:]
    # A node that two bars share needs one bond link only.
    pairs, which = np.unique(bonded.reshape(-1, 2), axis=0, return_inverse=True)
    tributary = summed(which, np.outer(length, [1 / 6, 2 / 3, 1 / 6]))
    transfer = TRANSFER_LENGTH * section.works_height
    k_bond = stiffer * min(layer.capacity.stiffness / transfer**2, GRIP * np.median(G[sides // 3]) / transfer)
    k_slip = k_bond * tributary
    if layer.capacity.connection:
        wrapped = section.layout is not None and section.layout.facing.type == "wrapped"
        pairs = np.vstack([pairs, [first_dof, _holder(nodes, side_nodes[0, 0], elastic, upper=wrapped)]])
        k_slip = np.r_[k_slip, stiffer * 2 * layer.capacity.stiffness / transfer]
    held = np.column_stack([pairs[:, 0], 2 * pairs[:, 1], 2 * pairs[:, 1] + 1])
    slip = np.tile([1, -t[0], -t[1]], (len(held), 1))
    along = np.r_[(s[:, :1] + length[:, None] * _XI).ravel(), (nodes.xy[pairs[:, 1]] - layer.start) @ t]
    kind = np.repeat([AXIAL, BOND, CONNECTION], [2 * n, len(tributary), len(held) - len(tributary)])
    links = Links(
        dofs=np.concatenate([np.repeat(bar, 2, axis=0), held]),
        B=np.concatenate([np.tile(_STRETCH, (n, 1)), slip]),
        stiffness=np.r_[np.repeat(2 * layer.capacity.stiffness / length, 2), k_slip],
        strength=np.zeros(len(kind)),
        tension_only=kind == AXIAL,
    )
    twins = nodes.twin[sides]
    beside = np.concatenate([sides, twins[twins >= 0]]) // 3
    return Bars(links, kind, along, tributary, beside)


def _soil_along(layer: Layer, nodes: Nodes, section: Section, elastic: Flags) -> tuple[Ints, Floats, Ints]:
    """Return the sides along a layer: their start, middle and end nodes, their ends' distances, and their numbers.

    Where a joint runs along the layer too, it is bonded to the side that is soil, or else to the upper one.
    """
    all_sides = nodes.sides
    ends = nodes.xy[all_sides[:, :2]]
    forward, s = sides_along(ends, layer.start, layer.end, section)
    backward, r = sides_along(ends, layer.end, layer.start, section)
    sides = np.concatenate([forward, backward])
    s = np.concatenate([s, layer.length - r[:, ::-1]])
    ordered = np.concatenate([all_sides[forward][:, [0, 2, 1]], all_sides[backward][:, [1, 2, 0]]])
    # An element lies to the left of its sides, so those that run toward +x are under their element.
    merit = 2 * ~elastic[sides // 3] + (ends[sides, 1, 0] > ends[sides, 0, 0])
    # Of two sides that lie against each other, that of more merit is kept. The side's number breaks a tie.
    rank = dict(zip(sides.tolist(), merit + sides / (sides.max(initial=0) + 1), strict=True))
    best = np.flatnonzero([rank[side] > rank.get(nodes.twin[side], -1) for side in sides.tolist()])
    best = best[np.argsort(s[best, 0])]
    if not len(best) or np.abs(s[best[1:], 0] - s[best[:-1], 1]).max(initial=0) > 1e-6 * layer.length:
        raise MeshError(f"the mesh does not follow the layer at level {layer.level}")
    return ordered[best], s[best], sides[best]


def _holder(nodes: Nodes, start: int, elastic: Flags, upper: bool) -> int:
    """Return the node that holds a layer's start: the facing's, or the soil's where there is no facing.

    On a joint it is the lower unit's, so that the units above are free to slide on the layer, as in the slices.
    A wrap is the `upper` one, since the layer turns up around it.
    """
    facing = nodes.triangles[elastic, :3]
    element, corner = np.nonzero((nodes.xy[facing] == nodes.xy[start]).all(axis=2) & (facing != start))
    if not len(element):
        return start
    height = nodes.xy[facing[element], 1].mean(axis=1)
    chosen = height.argmax() if upper else height.argmin()
    return int(facing[element[chosen], corner[chosen]])
