"""A surface that the user gives: where it lies in the ground, and what is said when it is no slip surface."""

import math
from dataclasses import replace

import numpy as np
import shapely

from msefe.analysis.slices.families import NO_BOUND, SIDESTEP, SearchFamily, exit_path_along
from msefe.analysis.slices.oriented import OrientedSection, orient
from msefe.errors import InputError, refuse
from msefe.geometry.section import Section
from msefe.model.slices import Slices
from msefe.model.units import LENGTH, System
from msefe.site.columns import Floats
from msefe_solvers.slices.ground import CUTS_SOLID, FAMILY, MISSHAPEN, NEAR, SWEDISH
from msefe_solvers.slices.trials import CIRCLE, CUT_CIRCLE, GIVEN, Batch, SolvedSurface, solve_surface

# An end within this share of the height from the ground is on it, since a user's coordinates are rounded.
ROUNDING = 2e-3


def given_surfaces(
    section: Section, settings: Slices, kh: float, kv: float, units: System
) -> tuple[list[tuple[OrientedSection, Batch]], list[str]]:
    """Return the surface for each direction in which its mass may move, and warnings. Raises `InputError`."""
    found, errors = [], []
    warnings: list[str] = []
    for direction in (section.direction, -section.direction):
        try:
            oriented, batch = _placed(orient(section, settings, direction, kh, kv), settings, units, warnings)
        except InputError as error:
            errors.append(error)
            continue
        rise = batch.nodes[0, -1, 1] - batch.nodes[0, 0, 1]
        if rise > section.height / 2:  # the mass cannot move up such a slope, so the other direction is left out
            return [(oriented, batch)], warnings
        found.append((oriented, batch))
    if not found:
        raise errors[0]
    return found, warnings


def _placed(
    oriented: OrientedSection, settings: Slices, units: System, warnings: list[str]
) -> tuple[OrientedSection, Batch]:
    """Return the given surface as a batch of one, with the section to solve it in. Raises `InputError`."""
    key = f"slices.{settings.given}"
    batch = _batch(oriented, settings, key, warnings)
    sliced = _sliced(oriented, batch)
    if sliced.trial["status"] == MISSHAPEN:
        shallow = "lies wholly above the foot of the tension crack, or " if oriented.conditions.crack else ""
        raise refuse(key, f"{shallow}meets a step in the firm base that the mass cannot pass")
    if sliced.trial["status"] != CUTS_SOLID:
        return oriented, batch
    last_solid = np.flatnonzero(np.isinf(sliced.slices["c"]))[-1]
    beyond_solid = sliced.points[last_solid + 1 :]
    x, y = (LENGTH.show(value, units, 6) for value in oriented.axes.outward(beyond_solid[0]))
    if rerouted := _out_through_facing(oriented, settings, batch, beyond_solid):
        warnings.append(
            f"The given surface cuts the facing. From ({x}, {y}) it is taken out level, along a joint as strong "
            "as the nearest one."
        )
        return rerouted
    what = "the firm base" if sliced.slices["base"][last_solid] < 0 else "a facing or an elastic solid, off any joint"
    raise refuse(key, f"cuts {what}, as far as ({x}, {y})")


def _batch(oriented: OrientedSection, settings: Slices, key: str, warnings: list[str]) -> Batch:
    """Return the buried part of the given circle or polyline."""
    family = np.array([SearchFamily(upper_bound=NO_BOUND)], FAMILY)
    if not settings.circle:
        nodes = _polyline(oriented, oriented.axes.inward(settings.polyline or ()), key, warnings)
        return Batch.of(GIVEN, nodes[None], family)
    centre = oriented.axes.inward(settings.circle.centre)
    nodes = _arc(oriented, centre, settings.circle.radius, settings.count, key, warnings)
    batch = Batch(CIRCLE, nodes[None], family, centre[None])
    return replace(batch, shape=CUT_CIRCLE) if _sliced(oriented, batch).trial["on_plane"] else batch


def _sliced(oriented: OrientedSection, batch: Batch) -> SolvedSurface:
    """Return a surface's slices. They are the same by every method, so the simplest is used."""
    return solve_surface(oriented.ground, oriented.conditions, SWEDISH, batch)


def _out_through_facing(
    oriented: OrientedSection, settings: Slices, batch: Batch, beyond_solid: Floats
) -> tuple[OrientedSection, Batch] | None:
    """Return a surface that cuts a facing of units, taken out along a new joint; or None if that cannot be done."""
    if not (with_joint := _with_joint(oriented, settings, beyond_solid[0])):
        return None
    jointed, exit_path = with_joint
    nodes = np.vstack([exit_path, beyond_solid[1:]])
    if oriented.conditions.crack:  # the slices ended at the crack, and the surface must go on to the ground
        nodes = np.vstack([nodes, batch.nodes[0][batch.nodes[0, :, 0] > nodes[-1, 0] + NEAR]])
    batch = replace(batch, shape=GIVEN, nodes=nodes[None])
    return None if _sliced(jointed, batch).trial["status"] in (CUTS_SOLID, MISSHAPEN) else (jointed, batch)


def _with_joint(oriented: OrientedSection, settings: Slices, point: Floats) -> tuple[OrientedSection, Floats] | None:
    """Return a wall with one more joint, level through a point on the back of its facing, and the way out along it."""
    section, layout = oriented.section, oriented.section.layout
    x, y = oriented.axes.outward(point)
    if layout is None or oriented.axes.direction > 0:
        return None
    tier = next((i for i in range(len(layout.tiers)) if abs(layout.back(i, y) - x) < SIDESTEP), None)
    joints = [joint for joint in section.joints if joint.kind in ("units", "toe")]
    if tier is None or not any(joint.kind == "units" for joint in joints):
        return None
    nearest = min(joints, key=lambda joint: math.dist(joint.end, (x, y)))
    joint = replace(nearest, start=(layout.front(tier, y), y), end=(x, y))
    kh, kv = oriented.conditions.kh, oriented.conditions.kv
    jointed = orient(replace(section, joints=(joint, *section.joints)), settings, -1, kh, kv)
    line = oriented.axes.inward([joint.start, joint.end])
    return jointed, exit_path_along(line, oriented.columns, oriented.ground.regions)


def _arc(
    oriented: OrientedSection, centre: Floats, radius: float, chords: int, key: str, warnings: list[str]
) -> Floats:
    """Return the nodes of the circle's arc under the ground."""
    surface = oriented.ground.surface
    # Where the circle meets each segment a + t d of the ground, from its centre.
    a, d = surface[:-1] - centre, np.diff(surface, axis=0)
    A, B, C = (d * d).sum(axis=1), (a * d).sum(axis=1), (a * a).sum(axis=1) - radius**2
    with np.errstate(invalid="ignore"):
        t = (np.outer([-1, 1], np.sqrt(B**2 - A * C)) - B) / A
    hits = (a + t[..., None] * d)[abs(t - 0.5) <= 0.5 + 1e-9]
    # Those points and the section's sides, as angles from the circle's lowest point. Only its lower half counts.
    sides = np.arcsin(np.clip((surface[[0, -1], 0] - centre[0]) / radius, -1, 1))
    angles = np.arctan2(hits[:, 0], -hits[:, 1])
    marks = np.unique(np.r_[sides, angles[abs(angles) < math.pi / 2]])

    def on_circle(angle: Floats) -> Floats:
        return np.asarray(centre + radius * np.column_stack([np.sin(angle), -np.cos(angle)]))

    first, last = _buried(oriented, on_circle(marks), on_circle((marks[1:] + marks[:-1]) / 2), key, warnings)
    cause = "turns back under the ground; its centre must lie above its ends, or above the foot of a tension_crack"
    _require_on_ground(oriented, on_circle(marks[[first, last]]), key, cause)
    return on_circle(np.linspace(marks[first], marks[last], chords + 1))


def _polyline(oriented: OrientedSection, points: Floats, key: str, warnings: list[str]) -> Floats:
    """Return the part of a polyline that is under the ground."""
    points = points[np.argsort(points[:, 0])]
    line, surface = shapely.LineString(points), oriented.ground.surface
    hits = shapely.get_coordinates(line.intersection(shapely.LineString(surface)))
    x = np.unique(np.clip(np.r_[points[:, 0], hits[:, 0]], *surface[[0, -1], 0]))
    x = x[np.r_[True, np.diff(x) > NEAR] & (points[0, 0] <= x) & (x <= points[-1, 0])]
    nodes = np.column_stack([x, np.interp(x, *points.T)])
    first, last = _buried(oriented, nodes, (nodes[1:] + nodes[:-1]) / 2, key, warnings)
    cause = "ends under the ground; both its ends must reach the surface"
    _require_on_ground(oriented, nodes[[first, last]], key, cause)
    return nodes[first : last + 1]


def _buried(
    oriented: OrientedSection, marks: Floats, middles: Floats, key: str, warnings: list[str]
) -> tuple[int, int]:
    """Return the first and last mark of the part that is under the ground. `middles` lie between the marks.

    Of several parts, that under the ground which rises most is taken, or of equals the longest.
    """
    under = oriented.columns.ground(middles[:, 0]) - middles[:, 1] > NEAR
    parts = np.flatnonzero(np.diff(np.r_[False, under, False])).reshape(-1, 2)
    # A part that is no deeper than rounding is where the surface was meant to touch the ground.
    deep = [(a, b) for a, b in parts if not all(_on_ground(oriented, point) for point in middles[a:b])]
    if not deep:
        raise refuse(key, "misses the ground: no part of it lies in the soil")
    if len(deep) > 1:
        warnings.append(
            f"The given surface cuts {len(deep)} separate masses out of the ground. The one whose ends differ most in "
            "height is taken, and the rest are left out."
        )

    def extent(part: tuple[int, int]) -> tuple[float, float]:
        x, y = marks[list(part)].T
        top = [
            y[i] if _on_ground(oriented, marks[end]) else oriented.columns.ground(x[i]) for i, end in enumerate(part)
        ]
        return round(float(abs(top[1] - top[0])), 6), x[1] - x[0]

    return max(deep, key=extent)


def _on_ground(oriented: OrientedSection, point: Floats) -> bool:
    distance = shapely.Point(point).distance(shapely.LineString(oriented.ground.surface))
    return bool(distance <= ROUNDING * oriented.section.height)


def _require_on_ground(oriented: OrientedSection, ends: Floats, key: str, cause: str) -> None:
    """Refuse a surface that has an end under the ground: for this cause, unless it leaves through a side.

    The entry may lie as deep as the foot of a tension crack.
    """
    for is_entry, end in enumerate(ends):
        if _on_ground(oriented, end):
            continue
        if np.abs(oriented.columns.x[[0, -1]] - end[0]).min() < SIDESTEP:
            raise refuse(key, "leaves through the side of the section, so it does not cross the ground twice")
        crack, depth = oriented.conditions.crack, oriented.columns.ground(end[0]) - end[1]
        if not (is_entry and crack and depth <= crack + ROUNDING * oriented.section.height):
            raise refuse(key, cause)
