"""The arrays that the slice kernels work on.

The mass always moves to the left: a surface runs from its foot on the left to its head on the right. y points up,
and moments are positive anticlockwise. A straight line within a strip is kept as its height at the strip's left
edge and its slope.
"""

from typing import NamedTuple

import numpy as np

from msefe_solvers.compiling import compiled

# Points closer than this, in m, are one.
NEAR = 1e-6

SWEDISH, BISHOP, JANBU, SPENCER, HALF_SINE = range(5)
INTERNAL, COMPOUND, GLOBAL = range(3)
# How a trial ended. The last three are no slip surfaces at all, or have nothing that drives them.
SOLVED, SMALL_M_ALPHA, NO_SOLUTION, NOT_DRIVEN, CUTS_SOLID, MISSHAPEN = range(6)
STRENGTH, PULLOUT, CONNECTION = range(3)
# A slice's `base` is a region, or one of these.
ON_JOINT, ON_LAYER = -1, -2
# A track's line where it has none, and the line that is the firm base.
NO_LINE, BASE = -1, 0


# No slice kernel makes an array, so numba's counting of references is left out.
kernel = compiled(nogil=True, error_model="numpy", _nrt=False)


def _record(floats: str, integers: str = "") -> np.dtype:
    return np.dtype([(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()])


# `pressure` acts downward and `shear` toward +x. `rows` counts the strip's regions.
STRIP = _record("left right top top_slope water water_slope pressure shear", "rows")
# One region within one strip, from the top down.
ROW = _record("top top_slope bottom bottom_slope", "region")
REGION = _record("unit_weight c tan_phi ru", "solid reinforced")
# A joint has its own c and tan_phi, and a `share` of 0. Along a layer the soil keeps that share of its strength.
# `drag` is the friction on the back of the facing unit that stands on a joint.
INTERFACE = _record("x0 y0 x1 y1 c tan_phi share drag")
# From (x, y) along (cos, sin), toward the right. Each end is held with the force given.
LAYER = _record("x y cos sin length strength left_hold right_hold")
# s runs from the layer's left end. `slice` is -1 where the surface does not pull on the layer.
CROSSING = _record("s available cos sin", "slice limit")
# (x, y) is the middle of the base. px, py and pm are the force and the moment about that point of all that is known:
# weight, loads, inertia and the water on every side but those between slices. tx, ty and tm are the same of the
# layers' available force. On the right side, the shear X is (λ f + drag/F) times the normal force E.
SLICE = _record(
    "x y width length sin cos height c tan_phi weight load push u px py pm tension tx ty tm "
    "f drag normal shear m_alpha E X",
    "base",
)
# Lines of `Ground.lines`: the `lead` through a facing that the surface starts with, a `floor` that it may follow but
# not cross, and the `ceiling` of points, from left to right, that it must pass under.
TRACK = _record("", "lead floor ceiling")
# `ratio` is λ. `depth` is measured no further than `min_depth`. `tension` is the share of ΣN' that is negative.
# `slices` counts them all, and `tail` those up to the back of a facing. `cut` is 1 if the surface follows a floor.
# With no solution, `fs` is Bishop's on an arc and else Janbu's, whose moment is then out by `miss` of weight × width.
TRIAL = _record("fs ratio depth tension miss", "status kind slices tail cut")


class Rules(NamedTuple):
    """What holds for every surface of one analysis."""

    divisions: int  # slices before the breaks are added
    gamma_w: float
    kh: float  # toward the left
    kv: float  # upward
    crack: float  # depth of the tension crack
    flooded: bool  # the crack is full of water
    tangent: bool  # layers pull along the surface, not along themselves
    active: bool  # their forces are not divided by the factor
    min_depth: float
    wall_top: float  # reinforced regions count as such up to this height


class Ground(NamedTuple):
    """A section, cut into strips within which every boundary, the water and the loads are linear."""

    strips: np.ndarray  # (strips,) STRIP
    rows: np.ndarray  # (strips, most rows) ROW
    regions: np.ndarray  # REGION
    interfaces: np.ndarray  # INTERFACE
    layers: np.ndarray  # LAYER
    bond: np.ndarray  # (layers, stations) pullout resistance from the left end to evenly spaced stations
    surface: np.ndarray  # (n, 2) the ground
    lines: np.ndarray  # (n, 2) polylines, one after the other
    first: np.ndarray  # line i is lines[first[i] : first[i + 1]]

    def line(self, index: int) -> np.ndarray:
        return self.lines[self.first[index] : self.first[index + 1]]
