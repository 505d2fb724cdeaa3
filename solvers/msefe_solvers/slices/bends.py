"""What it takes for a mass to move round the bends of its surface.

Only on a circle, a plane or a spiral does a mass move as one body. On any other surface it must shear through itself.
The slice methods make the shear between slices a share of the normal force, and so leave out most of the work of the
cohesion there. A search would exploit that: a V under a footing on clay gives 4 c for Prandtl's 5.14 c.

That work is found here on a mechanism of the slices. They all tilt alike, so that the speed toward the exit is
u = 1 − ω (y − the lowest y). Each sinks by v = u tan(α − φ/F), to follow its base, and slips past the next by
Δv − ω Δx. On a circle in clay, ω = 1/radius leaves no slip at all.
"""

import numpy as np

from msefe_solvers.slices.ground import NEAR, kernel

# A solution may leave out this share of the work on its base, and so errs low by no more than about that. It may leave
# out more by this many times the share by which circles lie above its mechanism.
MOST_LEFT_OUT, MORE_FOR_GAIN = 0.08, 2.0
# The work is convex in ω. Its least is sought by this many golden sections, to about 3 % of the range.
SECTIONS, GOLDEN = 6, 0.381966
# A short chord stands for a curve, and its slices move as one. It is at most one of this many in the width.
LEAST_CHORDS = 10
# A base that nearly wedges the mass is set aside for its mα anyway. This keeps its speed finite.
LEAST_COS = 0.05


@kernel
def _work_left_out(slices: np.ndarray, k: float, lowest: float, omega: float) -> float:
    """Return the work of the cohesion between slices that their shear does not do, over the work on their bases."""
    longest = (slices[-1].x - slices[0].x) / LEAST_CHORDS
    inside = on_base = v_before = x_before = spare_before = 0.0
    for i in range(len(slices)):
        s = slices[i]
        speed = (1 - omega * (s.y - lowest)) / max(s.cos + k * s.tan_phi * s.sin, LEAST_COS)
        on_base += abs(s.shear) * speed
        if i and abs(s.sin - slices[i - 1].sin) < NEAR and s.x - x_before < longest:
            continue
        v, spare = speed * (s.sin - k * s.tan_phi * s.cos), max(k * s.cohesion - abs(s.X), 0.0)
        inside += min(spare, spare_before) * abs(v - v_before - omega * (s.x - x_before))
        v_before, x_before, spare_before = v, s.x, spare
    return inside / on_base if inside else 0.0


@kernel
def _beyond_allowed(work: float, fs: float, on_circles: float) -> float:
    gain_on_circles = max(on_circles / (fs * (1 + work)) - 1, 0.0)
    return max(work - MOST_LEFT_OUT - MORE_FOR_GAIN * gain_on_circles, 0.0)


@kernel
def stuck(slices: np.ndarray, fs: float, on_circles: float) -> float:
    """Return how much more work a solution leaves out than it may, as a share of that on the base; 0 if it can move.

    `on_circles` is the least factor among circles. A surface whose mechanism is well under that even with all its
    work is no artefact, as along a weak layer, and must not be lost. So it may leave out more.
    """
    lowest, highest, cohesive = np.inf, -np.inf, False
    for s in slices:
        lowest, highest, cohesive = min(lowest, s.y), max(highest, s.y), cohesive or s.cohesion > fs * abs(s.X)
    if not cohesive:
        return 0.0
    a, b = 0.0, 1 / (highest - lowest + NEAR)
    omega = a + GOLDEN * (b - a)
    least = _work_left_out(slices, 1 / fs, lowest, omega)
    for _ in range(SECTIONS):  # the wider side of the bracket runs from omega to b
        if _beyond_allowed(least, fs, on_circles) == 0:
            break
        other = omega + GOLDEN * (b - omega)
        work = _work_left_out(slices, 1 / fs, lowest, other)
        if work < least:
            a, omega, least = omega, other, work
        else:
            a, b = other, a
    return _beyond_allowed(least, fs, on_circles)
