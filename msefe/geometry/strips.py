"""Cutting a set of polygons into vertical strips."""

from collections.abc import Sequence

import numpy as np
import shapely

from msefe.site.columns import SAME_X, Columns, Floats, Ints


def columns_of(polygons: Sequence[shapely.Polygon], materials: Sequence[int]) -> Columns:
    """Return polygons that do not overlap as vertical strips, each part marked with its polygon's material."""
    x = np.unique(shapely.get_coordinates(np.array(polygons))[:, 0])
    x = x[np.r_[True, np.diff(x) > SAME_X]]
    strips: list[list[tuple[Floats, Floats, int]]] = [[] for _ in x[1:]]
    for polygon, material in zip(polygons, materials, strict=True):
        strip, y = _crossings(polygon, x)
        # Going up a strip, the sides enter and leave the polygon in turn.
        for i, low, high in zip(strip[::2], y[::2], y[1::2], strict=True):
            strips[i].append((high, low, material))
    rows = np.array([len(found) for found in strips])
    top, bottom = np.zeros((2, len(rows), rows.max(), 2))
    which = np.full(top.shape[:2], -1)
    for i, found in enumerate(strips):
        found.sort(key=_mean_height, reverse=True)
        if found:
            top[i] = bottom[i] = found[-1][1]  # the unused rows lie on the base
            top[i, : rows[i]], bottom[i, : rows[i]], which[i, : rows[i]] = zip(*found, strict=True)
    return Columns(x, top, bottom, which, rows)


def _mean_height(trapezium: tuple[Floats, Floats, int]) -> float:
    top, bottom, _ = trapezium
    return (top[0] + top[1] + bottom[0] + bottom[1]) / 4


def _crossings(polygon: shapely.Polygon, x: Floats) -> tuple[Ints, Floats]:
    """Return the strip, and the heights at its two edges, of each side that spans one: by strip, then upward."""
    rings = [shapely.get_coordinates(ring) for ring in (polygon.exterior, *polygon.interiors)]
    a, b = np.concatenate([ring[:-1] for ring in rings]), np.concatenate([ring[1:] for ring in rings])
    middle = (x[:-1] + x[1:]) / 2
    side, strip = np.nonzero((a[:, :1] < middle) != (b[:, :1] < middle))
    a, b = a[side], b[side]
    t = np.clip((np.column_stack([x[strip], x[strip + 1]]) - a[:, :1]) / (b[:, :1] - a[:, :1]), 0, 1)
    y = a[:, 1:] + t * (b[:, 1:] - a[:, 1:])
    order = np.lexsort((y.sum(axis=1), strip))
    return strip[order], y[order]
