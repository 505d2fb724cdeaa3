"""The order in which a free-form section is built."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from msefe.errors import refuse
from msefe.geometry.section import Region, Stage
from msefe.geometry.sequence import PLANT_CLEARANCE
from msefe.geometry.shapes import below, snapped, union
from msefe.model import freeform
from msefe.model.checks.staging import regions_by_stage
from msefe.model.layout import SAME
from msefe.model.schema import Model
from msefe.model.units import LENGTH
from msefe.site.loads import StripLoad
from msefe.site.materials import Material
from msefe.site.polyline import Polyline
from msefe.site.water import Groundwater

# The top of a lift moves onto a corner, a layer or a joint within a lift's thickness over this, to avoid a thin strip.
SNAP_DIVISOR = 5


def drawn_stages(
    model: Model, regions: list[Region], materials: tuple[Material, ...], loads: tuple[StripLoad, ...]
) -> tuple[tuple[Stage, ...], dict[str, int]]:
    """Return the stages, and the stage in which each name is first placed. `loads` are the model's surcharges."""
    original, *later = regions_by_stage(model)
    stages = [Stage("gravity", "initial", tuple(regions[i] for i in original.kept))]
    placed_in: dict[str, int] = {}
    acting: tuple[StripLoad, ...] = ()
    for number, (given, indices) in enumerate(zip(model.stages, later, strict=True)):
        key, first = f"stages.{number}", len(stages)
        dug, kept, placed = (tuple(regions[i] for i in part) for part in indices)
        for name, y in _lifts(given, dug, model, downward=True):
            stages.append(Stage(name, "excavation", kept + below(dug, y), acting))
        placed_in |= dict.fromkeys(given.place, len(stages))
        for name, y in _lifts(given, placed, model, downward=False):
            lift = below(placed, y)
            compaction = _compaction_loads(lift, y, given.compaction, materials)
            stages.append(Stage(name, "lift", kept + lift, acting, compaction))
        added = tuple(load for load, s in zip(loads, model.surcharges, strict=True) if s.name in given.place)
        # Loads and water get a step of their own. So does a stage that places only layers or joints, or nothing.
        places_no_soil = not placed and (given.place or not dug)
        if added or places_no_soil or given.water_line:
            acting += added
            water = Groundwater().with_line(Polyline.of(given.water_line)) if given.water_line else None
            stages.append(Stage(given.name, "service", stages[-1].regions, acting, water=water))
        stages[first] = replace(stages[first], reset=given.reset or number == 0)
        _check_lifts(key, given, stages[first:], model)
    if len(acting) < len(loads):
        stages.append(Stage("service loads", "service", stages[-1].regions, loads))
    return tuple(stages), placed_in


def _lifts(
    stage: freeform.Stage, regions: tuple[Region, ...], model: Model, downward: bool
) -> Iterator[tuple[str, float]]:
    """Yield the name of each lift, and the level up to which the regions stand after it."""
    if not regions:
        return
    heights = shapely.get_coordinates([region.polygon for region in regions])[:, 1]
    marks = [*heights, *(y for line in (*model.layers, *model.joints) for _, y in (line.start, line.end))]
    levels = np.linspace(heights.min(), heights.max(), stage.lifts + 1)
    reach = (levels[1] - levels[0]) / SNAP_DIVISOR
    for number, y in enumerate(levels[-2::-1] if downward else levels[1:], 1):
        name = stage.name if stage.lifts == 1 else f"{stage.name} {number}"
        yield name, float(y if number == stage.lifts else snapped(y, marks, reach))


def _compaction_loads(
    lift: tuple[Region, ...], y: float, pressure: float, materials: tuple[Material, ...]
) -> tuple[StripLoad, ...]:
    """Return the compaction loads on the level top of a lift, clear of its edges."""
    soil = [region for region in lift if not materials[region.material].elastic]
    if not pressure or not soil:
        return ()
    shape, level = union(soil), y - SAME
    cut = shape.intersection(shapely.LineString([(shape.bounds[0], level), (shape.bounds[2], level)]))
    tops = shapely.get_parts(shapely.line_merge(cut))
    spans = [(top.bounds[0] + PLANT_CLEARANCE, top.bounds[2] - PLANT_CLEARANCE) for top in tops]
    return tuple(StripLoad(x0, x1, pressure, live=True) for x0, x1 in spans if x0 < x1)


def _check_lifts(key: str, given: freeform.Stage, stages: list[Stage], model: Model) -> None:
    if given.compaction and not any(stage.compaction for stage in stages):
        width = LENGTH.show(2 * PLANT_CLEARANCE, model.units, 2)
        raise refuse(f"{key}.compaction", f"no lift has a level top of soil over {width} wide to compact")
    if given.lifts == 1:
        return  # the checks of the drawing have seen the ground after each whole stage
    for stage in stages:
        if not isinstance(union(stage.regions), shapely.Polygon):
            raise refuse(f"{key}.lifts", f"the ground is not in one piece after {stage.name!r}; use fewer lifts")
