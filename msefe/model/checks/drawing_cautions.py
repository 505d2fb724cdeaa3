"""Warnings about a section that is drawn soundly, but perhaps not as it was meant."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from msefe.model.checks.drawing import SLOT_WIDTH, Drawing, checked_drawing
from msefe.model.checks.outlines import edges
from msefe.model.checks.staging import regions_by_stage
from msefe.model.freeform import Line
from msefe.model.schema import Model

# An edge is a step if it is this many times as tall as it is wide, and this share of the section's height.
STEP_SLOPE = 10.0
STEP_HEIGHT = 0.05
# A line lies on another if they share more than this part of its length. Lines that only cross share next to none.
SHARED_LENGTH = 0.25


def drawing_cautions(model: Model) -> Iterator[str]:
    """Yield a sentence for each warning. Raises `InputError` for a drawing that is not sound."""
    drawn = checked_drawing(model)
    finished = regions_by_stage(model)[-1].standing
    ground = shapely.orient_polygons(drawn.union(finished))
    _, low, _, high = ground.bounds
    yield from _outline_steps(drawn, ground)
    layers, joints = _linestrings(drawn, model.layers), _linestrings(drawn, model.joints)
    yield from _doubled_lines("layers", layers, drawn.tolerance)
    yield from _doubled_lines("joints", joints, drawn.tolerance)
    faces = [ground.boundary, drawn.union([i for i in finished if model.soils[model.regions[i].soil].elastic])]
    for i, (layer, line) in enumerate(zip(model.layers, layers, strict=True)):
        if layer.connection and not shapely.dwithin(line.boundary, faces, SLOT_WIDTH * (high - low)).any():
            yield f"layers.{i} has a connection, but neither of its ends is at a face."


def joints_on_outline(model: Model) -> list[int]:
    """Return the joints that lie along the outline of all the regions, and so part nothing at any stage."""
    if not model.joints:
        return []
    drawn = checked_drawing(model)
    outline = drawn.union(range(len(model.regions))).boundary.buffer(drawn.tolerance)
    return np.flatnonzero(shapely.covers(outline, _linestrings(drawn, model.joints))).tolist()


def _linestrings(drawn: Drawing, lines: Sequence[Line]) -> np.ndarray:
    return np.asarray(shapely.linestrings(np.reshape(drawn.snapped(lines), (-1, 2, 2))))


def _doubled_lines(key: str, lines: np.ndarray, tolerance: float) -> Iterator[str]:
    """Find each line that lies on an earlier one."""
    strips = shapely.buffer(lines, tolerance, cap_style="flat")
    for i, line in enumerate(lines):
        shared = shapely.length(shapely.intersection(line, strips[:i]))
        if len(beneath := np.flatnonzero(shared > SHARED_LENGTH * line.length)):
            yield f"{key}.{i} lies on {key}.{beneath[0]}; both are counted."


def _outline_steps(drawn: Drawing, ground: shapely.Polygon) -> Iterator[str]:
    """Find the steps that a region leaves when it stops short: in the underside, or just inside an end."""
    left, low, right, high = ground.bounds
    for (x0, y0), (x1, y1) in edges(ground.simplify(drawn.tolerance))[0]:
        at_end = max(x0, x1) == left or min(x0, x1) == right
        if at_end or abs(y1 - y0) < max(STEP_SLOPE * abs(x1 - x0), STEP_HEIGHT * (high - low)):
            continue
        edge = f"The edge from {drawn.place((x0, y0))} to {drawn.place((x1, y1))}"
        # The outline runs anticlockwise, so the outside lies to the right of a rising edge.
        outside = (x0 + x1) / 2 + math.copysign(abs(x1 - x0) / 2 + drawn.tolerance, y1 - y0)
        ground_above = ground.intersects(shapely.LineString([(outside, max(y0, y1)), (outside, high + 1)]))
        ground_below = ground.intersects(shapely.LineString([(outside, min(y0, y1)), (outside, low - 1)]))
        to_end = min(min(x0, x1) - left, right - max(x0, x1))
        if ground_above and not ground_below:
            yield f"{edge} is a step in the underside, all of which is taken as a firm base. Is a region missing?"
        elif not ground_above and to_end < 2 * SLOT_WIDTH * (high - low):
            yield f"{edge} is close to an end of the section but not on it, so it is a free face, with no rollers."
