"""The checks that drawn regions, layers and joints make a section, and the drawing that passes them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from msefe.errors import InputError, Problem
from msefe.model.checks.outlines import XY, Floats, edges, joined, rounding, snapped_line
from msefe.model.checks.staging import regions_by_stage, stage_problems
from msefe.model.freeform import Line
from msefe.model.reading.messages import shortened
from msefe.model.tables import ModelTables
from msefe.model.units import LENGTH, System

# A slot between two regions is taken for a mistake if it is narrower than this share of the section's height, and
# SLOT_DEPTH times as deep as it is wide. Both are a matter of judgement.
SLOT_WIDTH = 0.025
SLOT_DEPTH = 4.0
# An overlap whose area over its perimeter is less than this, in m, is the noise of the arithmetic.
LEAST_OVERLAP = 1e-7
# In tolerances. Each end of a line may move by one, so a shorter line could lose its direction.
SHORTEST_LINE = 4


@dataclass(frozen=True)
class Drawing:
    """The regions' polygons in the model's order, joined. `tolerance` is the rounding that was allowed for."""

    polygons: tuple[shapely.Polygon, ...]
    tolerance: float
    units: System

    def place(self, point: Sequence[float] | Floats) -> str:
        """Return a point as text, in the model's units."""
        x, y = (round(float(value) / LENGTH.size(self.units), 3) + 0.0 for value in point)  # + 0.0 rids it of -0
        return f"({x:.12g}, {y:.12g})"

    def union(self, regions: Sequence[int]) -> shapely.Geometry:
        """Return the shape that some of the regions cover."""
        return shapely.union_all([self.polygons[i] for i in regions])

    def snapped(self, lines: Sequence[Line]) -> list[tuple[XY, XY]]:
        """Return the lines, with the ends that meet a boundary within rounding put on it."""
        sides, _ = edges(self.polygons)
        return [snapped_line(line.start, line.end, sides, self.tolerance) for line in lines]


def drawing(model: ModelTables) -> Drawing:
    """Return the joined polygons. Raises `InputError` for an outline that makes no polygon."""
    outlines = [np.array(region.polygon) for region in model.regions]
    tolerance = rounding(np.concatenate(outlines))
    polygons, problems = [], []
    for i, outline in enumerate(joined(outlines, tolerance, LENGTH.size(model.units))):
        polygon = shapely.Polygon(outline if len(outline) > 2 else None)
        hull = polygon.convex_hull
        if hull.area <= tolerance * hull.length / 4:
            problems.append((f"regions.{i}.polygon", "encloses no area, or is too thin to tell from rounding"))
        elif not polygon.is_valid:
            # The reason ends with the place: "Self-intersection[2 3]".
            point = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
            place = Drawing((), tolerance, model.units).place([float(value) for value in point])
            problems.append((f"regions.{i}.polygon", f"crosses or touches itself at {place}; list its corners in turn"))
        polygons.append(polygon)
    if problems:
        raise InputError(problems)
    return Drawing(tuple(polygons), tolerance, model.units)


def checked_drawing(model: ModelTables) -> Drawing:
    """Return the drawing of a sound section. Raises `InputError`, which lists all that is wrong with it."""
    drawn = drawing(model)
    if problems := shortened(_problems(model, drawn)):
        raise InputError(problems)
    return drawn


def drawing_problems(model: ModelTables) -> Iterator[Problem]:
    """Yield what is wrong with a section."""
    try:
        drawn = drawing(model)
    except InputError as error:
        yield from error.problems
        return
    if not any(stage_problems(model)):
        yield from _problems(model, drawn)


def _problems(model: ModelTables, drawn: Drawing) -> Iterator[Problem]:
    original, *later = regions_by_stage(model)
    # Each set of regions that stand together, with the key to blame for it.
    states = {tuple(original.kept): "regions"}
    for i, stage in enumerate(later):
        states.setdefault(tuple(stage.kept), f"stages.{i}")
        states.setdefault(tuple(stage.standing), f"stages.{i}")
    yield from _overlaps(drawn, list(states))
    # A soil that is not defined, or is invalid, might be elastic, and so is not blamed for bridging a void.
    solid = [region.soil not in model.soils or model.soils[region.soil].elastic for region in model.regions]
    whole, finished = drawn.union(range(len(solid))), [original, *later][-1].standing
    shapely.prepare(whole)
    for state, key in states.items():
        if gaps := list(_gaps(drawn, state, solid, whole)):
            yield from (Problem(key, cause) for cause in gaps)
            break  # a gap stays in every later stage
    else:
        yield from (Problem("regions", cause) for cause in _slots(drawn, finished))
    if finished:
        ground = drawn.union(finished).buffer(drawn.tolerance * 1.01)  # a buffer's arcs fall a little short
        shapely.prepare(ground)
        for key in ("layers", "joints"):
            yield from _lines_outside(drawn, key, getattr(model, key), ground)


def _overlaps(drawn: Drawing, states: list[tuple[int, ...]]) -> Iterator[Problem]:
    """Yield each pair of regions that overlap and stand at the same time."""
    together = np.zeros((len(drawn.polygons),) * 2, bool)
    for state in states:
        together[np.ix_(state, state)] = True
    pairs = shapely.STRtree(drawn.polygons).query(drawn.polygons, "intersects").T
    for i, j in sorted((int(i), int(j)) for i, j in pairs if i < j and together[i, j]):
        a, b = drawn.polygons[i], drawn.polygons[j]
        shared = max(shapely.get_parts(a.intersection(b)), key=lambda part: part.area)
        if shared.area > LEAST_OVERLAP * shared.length:
            place = drawn.place(shared.point_on_surface().coords[0])
            yield Problem(f"regions.{j}.polygon", f"overlaps regions.{i} around {place}")


def _gaps(drawn: Drawing, state: tuple[int, ...], solid: list[bool], whole: shapely.Geometry) -> Iterator[str]:
    """Yield a cause for each region that has air under its soil, or else for one that stands apart."""
    if not state:
        yield "leaves no ground"
        return
    ground = drawn.union(state)
    shapely.prepare(ground)
    hanging = {i: point for i in state if not solid[i] and (point := _hanging(drawn, i, ground, whole))}
    for i, point in hanging.items():
        yield f"there is a gap under regions.{i} at {drawn.place(point)}, where its soil would hang in the air"
    if hanging:
        return
    main, *apart = sorted(shapely.get_parts(ground), key=lambda part: -part.area)
    for part in apart:
        i = next(i for i in state if part.intersects(drawn.polygons[i].point_on_surface()))
        place = drawn.place(shapely.shortest_line(part, main).coords[0])
        yield f"there is a gap between regions.{i} and the rest at {place}; the regions must form one piece"


def _hanging(drawn: Drawing, region: int, ground: shapely.Geometry, whole: shapely.Geometry) -> XY | None:
    """Return a point of a region's underside that rests neither on the ground nor on the firm base.

    The base is the underside of the `whole` of the regions, so nothing is drawn beneath it.
    """
    sides, _ = edges(shapely.orient_polygons(drawn.polygons[region]))
    under = sides[sides[:, 1, 0] - sides[:, 0, 0] > drawn.tolerance]  # going anticlockwise, the underside runs right
    near = drawn.tolerance / 100
    x, y = under.mean(axis=1).T
    for (x0, y0), (x1, y1) in under[~shapely.intersects_xy(ground, x, y - near)]:
        # Look for any region in the column beneath this side, drawn in a little so as not to touch its neighbours.
        inset, bottom = near * (y1 - y0) / (x1 - x0), whole.bounds[1] - 1
        corners = [
            (x0 + near, y0 + inset - near),
            (x1 - near, y1 - inset - near),
            (x1 - near, bottom),
            (x0 + near, bottom),
        ]
        if whole.intersects(shapely.Polygon(corners)):
            return (x0 + x1) / 2, (y0 + y1) / 2
    return None


def _slots(drawn: Drawing, state: list[int]) -> Iterator[str]:
    """Yield a cause for each narrow slot between two regions. One within a single polygon is drawn on purpose."""
    ground = drawn.union(state)
    _, low, _, high = ground.bounds
    reach = SLOT_WIDTH * (high - low) / 2
    # Growing the ground and shrinking it again fills every slot that is narrower than twice the reach.
    closed = ground.buffer(reach, join_style="mitre").buffer(-reach, join_style="mitre")
    noise = drawn.tolerance / 10
    for slot in shapely.get_parts(closed.difference(ground.buffer(noise, join_style="mitre"))):
        depth = slot.length / 2  # the perimeter of a thin shape is twice its length
        if slot.is_empty or depth < SLOT_DEPTH * max(slot.area / depth, reach):
            continue
        # A region is a side of the slot if it runs along a fair part of it, and does not merely touch its end.
        rim = slot.buffer(drawn.tolerance / 2)
        sides = [i for i in state if drawn.polygons[i].boundary.intersection(rim).length > depth / 8]
        if len(sides) > 1 and slot.area > noise * depth:
            place = drawn.place(slot.point_on_surface().coords[0])
            yield f"there is a narrow gap between regions.{sides[-2]} and regions.{sides[-1]} around {place}"


def _lines_outside(drawn: Drawing, key: str, lines: Sequence[Line], ground: shapely.Geometry) -> Iterator[Problem]:
    for i, line in enumerate(lines):
        shape = shapely.LineString([line.start, line.end])
        if shape.length <= SHORTEST_LINE * drawn.tolerance:
            yield Problem(f"{key}.{i}", "is too short to tell from rounding")
        elif not ground.intersects(shape):
            yield Problem(f"{key}.{i}", "lies outside the soil")
        elif not ground.covers(shape):
            yield Problem(
                f"{key}.{i}", f"lies partly outside the soil, {_longest_part(drawn, shape.difference(ground))}"
            )


def _longest_part(drawn: Drawing, outside: shapely.Geometry) -> str:
    start, *_, end = max(shapely.get_parts(outside), key=lambda part: part.length).coords
    return f"from {drawn.place(start)} to about {drawn.place(end)}"
