"""Polygon operations that both kinds of section need."""

from collections.abc import Iterable
from dataclasses import replace

import shapely

from msefe.geometry.section import Region

# Overlays are snapped to this grid, in m, so that shared corners stay shared.
GRID = 1e-8
# A polygon whose area over its perimeter is less than this, in m, is a sliver that the snapping has left.
SLIVER = 100 * GRID


def pieces(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """Return the polygons of a shape, without the slivers that rounding leaves."""
    parts = shapely.get_parts(shapely.get_parts(shape))  # twice, since a collection may hold a multipolygon
    return [part for part in parts if isinstance(part, shapely.Polygon) and part.area > SLIVER * part.length]


def within(regions: Iterable[Region], shape: shapely.Geometry) -> tuple[Region, ...]:
    """Return the parts of the regions that lie in a shape."""
    cut = ((region, shapely.intersection(region.polygon, shape, grid_size=GRID)) for region in regions)
    return tuple(replace(region, polygon=piece) for region, part in cut for piece in pieces(part))


def outside(regions: Iterable[Region], shape: shapely.Geometry) -> tuple[Region, ...]:
    """Return the parts of the regions that lie outside a shape."""
    cut = ((region, shapely.difference(region.polygon, shape, grid_size=GRID)) for region in regions)
    return tuple(replace(region, polygon=piece) for region, part in cut for piece in pieces(part))


def union(regions: Iterable[Region]) -> shapely.Geometry:
    """Return the shape that the regions cover."""
    return shapely.union_all([region.polygon for region in regions], grid_size=GRID)


def below(regions: Iterable[Region], y: float) -> tuple[Region, ...]:
    """Return the parts of the regions under a level."""
    kept: list[Region] = []
    for region in regions:
        left, low, right, high = region.polygon.bounds
        if high <= y:
            kept.append(region)
        elif low < y:
            kept += within([region], shapely.box(left - 1, low - 1, right + 1, y))
    return tuple(kept)


def snapped(y: float, levels: Iterable[float], reach: float) -> float:
    """Return the nearest of `levels` if it is within reach of y, and else y. It spares the mesh a thin strip."""
    nearest = min(levels, key=lambda level: abs(level - y), default=y)
    return nearest if abs(nearest - y) <= reach else y
