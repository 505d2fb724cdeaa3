"""A layer as links: three-node bars that slip along the soil, the bond between the two, and the connection.

Each node of a bar has one unknown, its movement along the layer. A sheet is bonded to nodes of its own, on which the
soil above and the soil below can slide. Across any other layer the soil stays whole.
"""

from dataclasses import dataclass

import numpy as np

from msefe.analysis.fe.nodes import Nodes, sides_along
from msefe.geometry.mesher import MeshError
from msefe.geometry.section import Layer, Section
from msefe.site.columns import Floats, Ints
from msefe_solvers.structure import Flags, Links, summed

# TAIL is the part of a layer that runs on under its wrap.
AXIAL, BOND, CONNECTION, TAIL = range(4)

# Two-point Gauss rule on a bar from 0 to 1, and dN/dξ of its start, middle and end there, times the weight of ½.
_XI = 0.5 + np.array([-0.5, 0.5]) / 3**0.5
_STRETCH = np.column_stack([4 * _XI - 3, 4 - 8 * _XI, 4 * _XI - 1]) / 2
# Before it slips, bond passes a layer's force to rigid soil over this share of the height of the works.
TRANSFER_LENGTH = 0.01
# Soil grips no more stiffly than a band of it shears. The band is this many times thinner than that length.
GRIP = 10
# A solid holds a layer if one of its nodes lies within this share of the layer's length from the start.
ON_SOLID = 2e-3


@dataclass(frozen=True)
class Bars:
    """The links of one layer, whose strengths are still to be set, with what each stands for.

    kind : AXIAL, BOND, CONNECTION or TAIL;  s : distance from the layer's start
    tributary : the length of layer that a bond link stands for, or a link's share of the connection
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
        strength = np.where(self.kind == CONNECTION, carries.at_face, carries.strength)
        strength = strength * self.tributary
        # No node can pass on more than the layer carries, so the cap only keeps a full anchorage finite.
        strength[bond] = np.minimum(section.bond(layer, self.s[bond]) * self.tributary[bond], 2 * carries.strength)
        return strength


def layer_bars(
    layer: Layer, nodes: Nodes, section: Section, G: Floats, elastic: Flags, first_dof: int, stiffer: float
) -> Bars:
    """Return a layer's links, numbering its unknowns from `first_dof`. G and `elastic` are those of the elements."""
    sides, forward, s = sides_of_layer(layer, nodes, section, elastic)
    n, t = len(sides), np.subtract(layer.end, layer.start) / layer.length
    length, middle = s[:, 1] - s[:, 0], s.mean(axis=1)
    bar = first_dof + 2 * np.arange(n)[:, None] + np.arange(3)
    soil = np.where(is_gripped(layer, nodes, sides)[:, None], nodes.sides[sides], nodes.core[sides])
    soil = np.where(forward[:, None], soil[:, [0, 2, 1]], soil[:, [1, 2, 0]])

    tied = np.stack([bar, soil], axis=-1)
    # Where a joint crosses the layer, bond on both sides of one node would carry force over it past the layer's own
    # strength. So the first bar beyond the joint has all its bond at its far end.
    beyond_joint = np.r_[False, soil[1:, 0] != soil[:-1, 2]]
    tied[beyond_joint] = tied[beyond_joint, 2:]
    bonded, tributary = _shared_out(tied[middle > 0], length[middle > 0])
    held, share = np.zeros((0, 2), np.int64), np.zeros(0)
    if layer.anchorage:
        within = (layer.anchorage[0] < middle) & (middle < layer.anchorage[1])
        held, share = _shared_out(tied[within], length[within] / length[within].sum())
    elif layer.capacity.connection:
        holder = _holder(nodes, soil[0, 0], holding_element(layer, nodes, elastic))
        held, share = np.array([[first_dof, holder]]), np.ones(1)

    transfer = TRANSFER_LENGTH * section.works_height
    k_bond = stiffer * min(layer.capacity.stiffness / transfer**2, GRIP * np.median(G[sides // 3]) / transfer)
    k_connection = stiffer * 2 * layer.capacity.stiffness / transfer
    pairs = np.concatenate([bonded, held])
    along = np.r_[(s[:, :1] + length[:, None] * _XI).ravel(), (nodes.xy[pairs[:, 1]] - layer.start) @ t]
    stretching = np.repeat(np.where(middle > 0, AXIAL, TAIL), 2)
    kind = np.r_[stretching, np.repeat([BOND, CONNECTION], [len(bonded), len(held)])]
    slipping = np.column_stack([pairs[:, 0], 2 * pairs[:, 1], 2 * pairs[:, 1] + 1])
    links = Links(
        dofs=np.concatenate([np.repeat(bar, 2, axis=0), slipping]),
        B=np.concatenate([np.tile(_STRETCH, (n, 1)), np.tile([1, -t[0], -t[1]], (len(pairs), 1))]),
        stiffness=np.r_[np.repeat(2 * layer.capacity.stiffness / length, 2), k_bond * tributary, k_connection * share],
        strength=np.zeros(len(kind)),
        tension_only=np.isin(kind, (AXIAL, TAIL)),
    )
    buried = sides[middle > 0]
    twins = nodes.twin[buried]
    beside = np.concatenate([buried, twins[twins >= 0]]) // 3
    return Bars(links, kind, along, np.r_[np.ones(2 * n), tributary, share], beside)


def _shared_out(tied: Ints, length: Floats) -> tuple[Ints, Floats]:
    """Return the distinct pairs of a bar's unknown and a node, among (bars, 3, 2), and the length that each takes."""
    pairs, which = np.unique(tied.reshape(-1, 2), axis=0, return_inverse=True)
    return pairs, summed(which, np.outer(length, [1 / 6, 2 / 3, 1 / 6]))


def is_gripped(layer: Layer, nodes: Nodes, sides: Ints) -> Flags:
    """Return where a layer is bonded straight to the element of its side, and not through a sheet's two faces.

    A development length sets the pullout resistance outright, so the faces' friction must not limit it.
    """
    return (nodes.sheet[sides] < 0) | (layer.capacity.product.development_length is not None)


def sides_of_layer(layer: Layer, nodes: Nodes, section: Section, elastic: Flags) -> tuple[Ints, Flags, Floats]:
    """Return the sides along a layer in order, whether each runs its way, and the distances of their ends, (k, 2).

    Of two that lie against each other, it is the one of soil, or else that of the upper element.
    """
    first = min(layer.anchorage[0], 0.0) if layer.anchorage else 0.0
    start, ends = layer.between(first, 0.0)[0], nodes.xy[nodes.sides[:, :2]]
    forward, s = sides_along(ends, nodes.on_lines, start, layer.end, section)
    backward, r = sides_along(ends, nodes.on_lines, layer.end, start, section)
    sides = np.concatenate([forward, backward])
    s = np.concatenate([first + s, layer.length - r[:, ::-1]])
    # An element lies to the left of its sides, so those that run toward +x are under their element.
    merit = 2 * ~elastic[sides // 3] + (ends[sides, 1, 0] > ends[sides, 0, 0])
    # The side's number breaks a tie.
    rank = dict(zip(sides.tolist(), merit + sides / (sides.max(initial=0) + 1), strict=True))
    best = np.flatnonzero([rank[side] > rank.get(nodes.twin[side], -1) for side in sides.tolist()])
    best = best[np.argsort(s[best, 0])]
    if not len(best) or np.abs(s[best[1:], 0] - s[best[:-1], 1]).max(initial=0) > 1e-6 * layer.length:
        raise MeshError(f"the mesh does not follow the layer at level {layer.level}")
    return sides[best], best < len(forward), s[best]


def holding_element(layer: Layer, nodes: Nodes, elastic: Flags) -> int | None:
    """Return the element of the solid that holds a layer's start, if one touches it.

    On a joint it is the lower unit's, so that the units above are free to slide on the layer, as in the slices.
    """
    solids = np.flatnonzero(elastic)
    corners = nodes.xy[nodes.triangles[solids, :3]]
    distance = np.hypot(*(corners - layer.start).T).min(axis=0)
    if not len(solids) or distance.min() > ON_SOLID * layer.length:
        return None
    touching = np.flatnonzero(distance == distance.min())
    # An element that the layer passes through is tied to it by bond already, so one in front of the start comes first.
    centres = corners[touching].mean(axis=1)
    behind = (centres - layer.start) @ np.subtract(layer.end, layer.start) > 0
    return int(solids[touching[np.lexsort((centres[:, 1], behind))[0]]])


def _holder(nodes: Nodes, start: int, element: int | None) -> int:
    """Return an element's node at the place of the node `start`; or that node itself, where there is no element."""
    if element is None:
        return start
    own = nodes.triangles[element, :3]
    return int(own[np.hypot(*(nodes.xy[own] - nodes.xy[start]).T).argmin()])
