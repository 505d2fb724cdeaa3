"""From a free-form model to its regions, layers and joints."""

import math

import numpy as np
import shapely

from msefe.errors import InputError, Problem
from msefe.geometry.freeform_stages import drawn_stages
from msefe.geometry.section import XY, Joint, Layer, Region
from msefe.geometry.shapes import union
from msefe.geometry.strips import columns_of
from msefe.model.checks.drawing import checked_drawing, drawing
from msefe.model.reading.messages import shortened
from msefe.model.schema import Model
from msefe.site.site import Site

__all__ = ["drawn_joints", "drawn_layers", "drawn_regions", "drawn_stages"]


def drawn_regions(model: Model, site: Site) -> list[Region]:
    """Return the regions, joined where they meet within rounding or at a T. Raises `InputError` for a bad drawing."""
    polygons = checked_drawing(model).polygons
    return [Region(site.index(region.soil), polygon) for region, polygon in zip(model.regions, polygons, strict=True)]


def drawn_layers(model: Model, regions: tuple[Region, ...], site: Site, placed_in: dict[str, int]) -> tuple[Layer, ...]:
    """Return the layers from the top down, each starting at its end at the face."""
    if not model.layers:
        return ()
    drawn = drawing(model)
    columns = columns_of([region.polygon for region in regions], [region.material for region in regions])
    solid = union(region for region in regions if site.materials[region.material].elastic)
    surface = shapely.LineString(columns.surface)
    lines = drawn.landed(model.layers)
    layers: list[Layer] = []
    problems: list[Problem] = []
    for level, i in enumerate(sorted(range(len(lines)), key=lambda i: -(lines[i][0][1] + lines[i][1][1])), 1):
        given = model.layers[i]
        start, end = lines[i]
        if _burial(end, start, surface, solid, drawn.tolerance) < _burial(start, end, surface, solid, drawn.tolerance):
            start, end = end, start
        try:
            carries = site.layer_capacity(i)
        except InputError as error:
            problems += error.problems
            continue
        depth, stage = float(columns.surface[:, 1].max()) - start[1], placed_in.get(given.name or "", 0)
        layers.append(Layer(given.reinforcement, level, depth, start, end, carries, stage=stage))
    if problems:
        raise InputError(shortened(problems))
    return tuple(layers)


def _burial(
    end: XY, other: XY, surface: shapely.LineString, solid: shapely.Geometry, tolerance: float
) -> tuple[float, ...]:
    """Rank an end of a layer: the lower, the more surely it is the one at the face.

    First comes an end on a solid that stands in the open, which is a facing and not rock behind the fill; then the
    end from which the layer, drawn on, reaches the air sooner.
    """
    at = shapely.Point(end)
    outward = np.subtract(end, other) / math.dist(end, other)
    ray = shapely.LineString([end - tolerance * outward, end + surface.length * outward])
    to_air = at.distance(ray.intersection(surface)) if ray.intersects(surface) else math.inf
    on_solid = solid.dwithin(at, tolerance)
    run, cover = np.round(np.array([to_air, at.distance(surface)]) / tolerance)
    return not (on_solid and to_air < math.dist(end, other)), run, not on_solid, cover, -end[1]


def drawn_joints(model: Model, placed_in: dict[str, int]) -> tuple[Joint, ...]:
    lines = drawing(model).landed(model.joints) if model.joints else []
    return tuple(
        Joint("joint", *ends, given.phi, given.c, stage=placed_in.get(given.name or "", 0))
        for given, ends in zip(model.joints, lines, strict=True)
    )
