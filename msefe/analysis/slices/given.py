"""A surface that the user gives: where it lies in the ground, and what is said when it is no slip surface."""

import math
from dataclasses import replace

import numpy as np
import shapely

from msefe.analysis.slices.families import NO_CEILING, lead_out
from msefe.analysis.slices.ground import Side, side_of
from msefe.errors import InputError, refuse
from msefe.geometry.section import Section
from msefe.model.slices import Slices
from msefe.model.units import LENGTH, System
from msefe.site.columns import Floats
from msefe_solvers.slices.ground import CUTS_SOLID, MISSHAPEN, NEAR, NO_LINE, SWEDISH, TRACK
from msefe_solvers.slices.trials import CIRCLE, CUT_CIRCLE, GIVEN, Batch, solution

# An end within this share of the height from the ground is on it.
ROUNDING = 2e-3


def given_surfaces(
    section: Section, settings: Slices, kh: float, kv: float, units: System
) -> tuple[list[tuple[Side, Batch]], list[str]]:
    """Return the surface for each direction in which its mass may move, and warnings. Raises `InputError`."""
    found, errors = [], []
    warnings: list[str] = []
    for direction in (section.direction, -section.direction):
        side = side_of(section, settings, direction, kh, kv)
        try:
            found.append(_placed(side, settings, units, warnings))
        except InputError as error:
            errors.append(error)
        if found and found[-1][1].nodes[0, -1, 1] - found[-1][1].nodes[0, 0, 1] > section.height / 2:
            return found[-1:], warnings
    if not found:
        raise errors[0]
    return found, warnings


def _placed(side: Side, settings: Slices, units: System, warnings: list[str]) -> tuple[Side, Batch]:
    key, track = f"slices.{settings.given}", np.array([(NO_LINE, NO_LINE, NO_CEILING)], TRACK)
    if settings.circle:
        centre = side.axes.inward(settings.circle.centre)
        nodes = _arc(side, centre, settings.circle.radius, settings.count, key)
        batch = Batch(CIRCLE, nodes[None], track, centre[None])
        if solution(side.ground, side.rules, SWEDISH, batch).trial["cut"]:
            batch = replace(batch, shape=CUT_CIRCLE)
    else:
        batch = Batch.of(GIVEN, _polyline(side, side.axes.inward(settings.polyline or ()), key)[None], track)
    found = solution(side.ground, side.rules, SWEDISH, batch)
    if found.trial["status"] == MISSHAPEN:
        shallow = "lies wholly above the foot of the tension crack, or " if side.rules.crack else ""
        raise refuse(key, f"{shallow}meets a step in the firm base that the mass cannot pass")
    if found.trial["status"] != CUTS_SOLID:
        return side, batch
    solid = np.flatnonzero(np.isinf(found.slices["c"]))
    point = found.points[solid[-1] + 1]
    x, y = (LENGTH.show(value, units, 6) for value in side.axes.outward(point))
    jointed = _with_joint(side, settings, point)
    if jointed:
        nodes = np.vstack([jointed[1], found.points[solid[-1] + 2 :]])
        if side.rules.crack:
            nodes = np.vstack([nodes, batch.nodes[0][batch.nodes[0, :, 0] > nodes[-1, 0] + NEAR]])
        batch = replace(batch, shape=GIVEN, nodes=nodes[None])
        if solution(jointed[0].ground, side.rules, SWEDISH, batch).trial["status"] < CUTS_SOLID:
            warnings.append(
                f"The given surface cuts the facing. From ({x}, {y}) it is taken out level, along a joint as strong "
                "as the nearest one."
            )
            return jointed[0], batch
    what = "the firm base" if found.slices["base"][solid[-1]] < 0 else "a facing or an elastic solid, off any joint"
    raise refuse(key, f"cuts {what}, as far as ({x}, {y})")


def _with_joint(side: Side, settings: Slices, point: Floats) -> tuple[Side, Floats] | None:
    """Return a wall with one more joint, level through a point on the back of its facing, and the way out along it."""
    section, layout = side.section, side.section.layout
    x, y = side.axes.outward(point)
    if layout is None or side.axes.direction > 0:
        return None
    tier = next((i for i in range(len(layout.tiers)) if abs(layout.back(i, y) - x) < 1e3 * NEAR), None)
    joints = [joint for joint in section.joints if joint.kind in ("units", "toe")]
    if tier is None or not any(joint.kind == "units" for joint in joints):
        return None
    nearest = min(joints, key=lambda joint: math.dist(joint.end, (x, y)))
    joint = replace(nearest, start=(layout.front(tier, y), y), end=(x, y))
    jointed = side_of(replace(section, joints=(joint, *section.joints)), settings, -1, side.rules.kh, side.rules.kv)
    return jointed, lead_out(side.axes.inward([joint.start, joint.end]), side.columns, side.ground.regions)


def _arc(side: Side, centre: Floats, radius: float, chords: int, key: str) -> Floats:
    """Return the nodes of the circle's arc under the ground."""
    surface = side.ground.surface
    a, d = surface[:-1] - centre, np.diff(surface, axis=0)
    A, B, C = (d * d).sum(axis=1), (a * d).sum(axis=1), (a * a).sum(axis=1) - radius**2
    with np.errstate(invalid="ignore"):
        t = (np.outer([-1, 1], np.sqrt(B**2 - A * C)) - B) / A
    hits = (a + t[..., None] * d)[abs(t - 0.5) <= 0.5 + 1e-9]
    sides = np.arcsin(np.clip((surface[[0, -1], 0] - centre[0]) / radius, -1, 1))
    angles = np.arctan2(hits[:, 0], -hits[:, 1])
    marks = np.unique(np.r_[sides, angles[abs(angles) < math.pi / 2]])

    def on_circle(angle: Floats) -> Floats:
        return np.asarray(centre + radius * np.column_stack([np.sin(angle), -np.cos(angle)]))

    first, last = _buried(side, on_circle(marks), on_circle((marks[1:] + marks[:-1]) / 2), key)
    for end in on_circle(marks[[first, last]]):
        if _gap(side, end) > ROUNDING * side.section.height:
            raise refuse(key, _unfinished(side, end, "turns back under the ground; its centre must lie above its ends"))
    return on_circle(np.linspace(marks[first], marks[last], chords + 1))


def _polyline(side: Side, points: Floats, key: str) -> Floats:
    """Return the part of a polyline that is under the ground."""
    points = points[np.argsort(points[:, 0])]
    line, surface = shapely.LineString(points), side.ground.surface
    hits = shapely.get_coordinates(line.intersection(shapely.LineString(surface)))
    x = np.unique(np.clip(np.r_[points[:, 0], hits[:, 0]], *surface[[0, -1], 0]))
    x = x[np.r_[True, np.diff(x) > NEAR] & (points[0, 0] <= x) & (x <= points[-1, 0])]
    nodes = np.column_stack([x, np.interp(x, *points.T)])
    first, last = _buried(side, nodes, (nodes[1:] + nodes[:-1]) / 2, key)
    for end in nodes[[first, last]]:
        if _gap(side, end) > ROUNDING * side.section.height:
            raise refuse(key, _unfinished(side, end, "ends under the ground; both its ends must reach the surface"))
    return nodes[first : last + 1]


def _buried(side: Side, marks: Floats, middles: Floats, key: str) -> tuple[int, int]:
    """Return the first and last mark of the one stretch that is under the ground."""
    under = side.columns.ground(middles[:, 0]) - middles[:, 1] > NEAR
    edges = np.flatnonzero(np.diff(np.r_[False, under, False])).reshape(-1, 2)
    # A stretch that is no deeper than rounding is where the surface was meant to touch the ground.
    deep = [(a, b) for a, b in edges if max(_gap(side, p) for p in middles[a:b]) > ROUNDING * side.section.height]
    if not deep:
        raise refuse(key, "misses the ground: no part of it lies in the soil")
    if len(deep) > 1:
        ends = marks[np.ravel(deep)]
        crossings = sum(_gap(side, end) <= ROUNDING * side.section.height for end in ends)
        raise refuse(key, f"crosses the ground more than twice ({max(crossings, 3)} times), and so cuts several masses")
    return deep[0]


def _gap(side: Side, point: Floats) -> float:
    return float(shapely.Point(point).distance(shapely.LineString(side.ground.surface)))


def _unfinished(side: Side, end: Floats, otherwise: str) -> str:
    at_side = np.abs(side.columns.x[[0, -1]] - end[0]).min() < 1e3 * NEAR
    return "leaves through the side of the section, so it does not cross the ground twice" if at_side else otherwise
