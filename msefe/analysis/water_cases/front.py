"""Which side of a free-form section is its front, where the water of a case rises and falls."""

from typing import NamedTuple

import numpy as np

from msefe.model.water import Seepage
from msefe.site.polyline import Polyline

# A difference in level under this share of the height is a matter of how a line was traced.
NOTABLE = 0.02
# A slope that is at least this share as tall as the tallest could as well be the front. It is a matter of judgement.
AS_TALL = 0.5


class Front(NamedTuple):
    """The side, "left" or "right"; the `reason`, which can follow "the side"; and whether it may be the wrong one."""

    side: str
    reason: str
    is_in_doubt: bool = False


def slope_facing_left(ground: Polyline, up_to: float = np.inf) -> tuple[float, float]:
    """Return the x of the crest of the tallest slope that faces left, and its height. No crest lies beyond `up_to`."""
    x, y = np.array(ground.points).T
    rise = np.where(x <= up_to, y - np.minimum.accumulate(y), 0.0)
    return float(x[rise.argmax()]), float(rise.max())


def front_of(ground: Polyline, own: Polyline, crest: float, tallest: str, seepage: Seepage | None) -> Front:
    """Return the front of ground whose tallest slope rises to `crest`. An embankment's is the side with the water."""
    x, y = np.array(ground.points).T
    halves = {"left": x <= crest, "right": x >= crest}
    fall = {side: float(np.ptp(y[half])) for side, half in halves.items()}
    other, notable = "right" if tallest == "left" else "left", NOTABLE * fall[tallest]
    if fall[other] <= notable:
        return Front(tallest, "that the slope faces")
    is_as_tall = fall[other] >= AS_TALL * fall[tallest]
    ponds = {"left": _pond(ground, own, x[0], crest, notable), "right": _pond(ground, own, crest, x[-1], notable)}
    levels = [(ponds, "with the higher pond" if min(ponds.values()) > -np.inf else "with the pond")]
    if seepage and is_as_tall:  # or else it is a hillside, whose water comes from behind
        levels.append(({"left": seepage.left, "right": seepage.right}, "with the higher level of [seepage]"))
    for level, reason in levels:
        for side, opposite in ((tallest, other), (other, tallest)):
            if level[side] > level[opposite] + notable:
                return Front(side, reason, is_in_doubt=side == other and not is_as_tall)
    return Front(tallest, "that the tallest slope faces", is_in_doubt=is_as_tall)


def _pond(ground: Polyline, own: Polyline, left: float, right: float, notable: float) -> float:
    """Return the level of the deepest pond between two x, or -inf if there is none."""
    if not own or right <= left:
        return -np.inf
    depth, x = own.height_over(ground, left, right)
    return float(min(own.at(x), own.at(x, from_left=True))) if depth > notable else -np.inf
