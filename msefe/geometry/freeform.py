"""From a free-form model to its regions, layers and joints."""

import math
from dataclasses import replace

import numpy as np
import shapely

from msefe.errors import InputError, Problem
from msefe.geometry.section import XY, Joint, Layer, Region
from msefe.geometry.shapes import union
from msefe.geometry.strips import columns_of
from msefe.model.checks.drawing import checked_drawing, drawing
from msefe.model.reading.messages import shortened
from msefe.model.schema import Model
from msefe.site.site import Site

# Soil cannot hold a force at a point. So the elements spread a connection that no solid holds over this share of its
# layer's length, which is about the width of a facing unit or of a nail's plate.
ANCHORAGE = 0.05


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
    lines = drawn.snapped(model.layers)
    layers: list[Layer] = []
    problems: list[Problem] = []
    highest_ground = float(columns.surface[:, 1].max())
    top_down = sorted(range(len(lines)), key=lambda i: -(lines[i][0][1] + lines[i][1][1]))
    for level, i in enumerate(top_down, 1):
        given = model.layers[i]
        start, end = _face_end_first(*lines[i], surface, solid, drawn.tolerance)
        try:
            capacity = site.layer_capacity(i)
        except InputError as error:
            problems += error.problems
            continue
        stage = placed_in.get(given.name or "", 0)
        layer = Layer(given.reinforcement, level, highest_ground - start[1], start, end, capacity, stage=stage)
        if capacity.connection and not solid.dwithin(shapely.Point(start), drawn.tolerance):
            layer = replace(layer, anchorage=(0.0, ANCHORAGE * layer.length))
        layers.append(layer)
    if problems:
        raise InputError(shortened(problems))
    return tuple(layers)


def _face_end_first(
    start: XY, end: XY, surface: shapely.LineString, solid: shapely.Geometry, tolerance: float
) -> tuple[XY, XY]:
    """Return a layer's ends with the one at the face first. `solid` is all that is elastic.

    An end on a facing is the one. Otherwise it is the end from which the layer, if extended, would leave the ground
    sooner. Ties go to an end on any solid, then to the one nearer the ground, and then to the higher one.
    """

    def rank(this: XY, other: XY) -> tuple[float, ...]:
        at, length = shapely.Point(this), math.dist(this, other)
        outward = np.subtract(this, other) / length
        ray = shapely.LineString([this - tolerance * outward, this + surface.length * outward])
        to_air = at.distance(ray.intersection(surface)) if ray.intersects(surface) else math.inf
        on_solid = solid.dwithin(at, tolerance)
        on_facing = on_solid and to_air < length  # rock behind the fill is solid too, but far from the air
        # Distances that differ only by rounding must tie.
        rounded_to_air, rounded_cover = np.round(np.array([to_air, at.distance(surface)]) / tolerance)
        return not on_facing, rounded_to_air, not on_solid, rounded_cover, -this[1]

    return (end, start) if rank(end, start) < rank(start, end) else (start, end)


def drawn_joints(model: Model, placed_in: dict[str, int]) -> tuple[Joint, ...]:
    """Return the joints in the model's order. `placed_in` gives the stage that places each name."""
    lines = drawing(model).snapped(model.joints) if model.joints else []
    return tuple(
        Joint("joint", *ends, given.phi, given.c, stage=placed_in.get(given.name or "", 0))
        for given, ends in zip(model.joints, lines, strict=True)
    )
