"""Triangles that follow a section's lines, with a chosen distribution of sizes and a chosen count."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import Delaunay

from msefe.geometry.linework import Linework
from msefe.geometry.mesher import MeshError, fill_with_triangles
from msefe.geometry.section import Section
from msefe.site.columns import Floats, Ints
from msefe_solvers.triangle import areas

# Relative sizes at the features of a section, as shares of its height, and their growth with distance.
SIZE_AT = {"toe": 0.012, "face": 0.022, "layer": 0.042, "slope": 0.04, "ground": 0.25}
GROWTH = 0.2
EQUILATERAL = 3**0.5 / 4


@dataclass(frozen=True)
class Mesh:
    """Corner nodes (n, 2) and anticlockwise triangles (m, 3). Mid-side nodes are added when it is discretised."""

    xy: Floats
    triangles: Ints

    @property
    def corners(self) -> Floats:
        return self.xy[self.triangles]


@dataclass(frozen=True)
class Sizes:
    """Element sizes h (n,) at scattered points (n, 2), linear between them. Only their ratios matter."""

    points: Floats
    h: Floats


def graded_sizes(section: Section, lines: Linework) -> Sizes:
    """Return sizes that grow away from the toes, the face, the layers, the slopes and the edges of loads."""
    features = [(shape, size) for shape, size in _features(section) if not shape.is_empty]
    left, low, right, high = lines.polygon.bounds
    grid = np.stack(np.meshgrid(np.linspace(left, right, 30), np.linspace(low, high, 15)), axis=-1).reshape(-1, 2)
    near = [shapely.segmentize(shape, 4 * size) for shape, size in features]
    halo = [shapely.segmentize(shape.buffer(5 * size, quad_segs=2), 5 * size) for shape, size in features]
    points = np.concatenate([grid, shapely.get_coordinates([*near, *halo])])
    at = shapely.points(points)
    return Sizes(points, np.min([size + GROWTH * shapely.distance(at, shape) for shape, size in features], axis=0))


def _features(section: Section) -> Iterator[tuple[shapely.Geometry, float]]:
    """Yield what the mesh is graded toward, each with the size there."""
    H, surface, joints = section.height, section.columns.surface, section.joints
    yield shapely.LineString(surface), SIZE_AT["ground"] * H
    yield shapely.MultiPoint([joint.start for joint in joints if joint.kind == "toe"]), SIZE_AT["toe"] * H
    yield shapely.MultiLineString([(j.start, j.end) for j in joints if j.kind != "units"]), SIZE_AT["face"] * H
    layers = shapely.MultiLineString([(layer.start, layer.end) for layer in section.layers])
    yield layers, SIZE_AT["layer"] * section.works_height
    if not section.layout:
        sides = np.stack([surface[:-1], surface[1:]], axis=1)
        run, rise = np.abs(sides[:, 1] - sides[:, 0]).T
        yield shapely.MultiLineString(list(sides[rise > 0.05 * run])), SIZE_AT["slope"] * H
        x = np.array([x for load in section.loads for x in (load.x0, load.x1) if surface[0, 0] < x < surface[-1, 0]])
        yield shapely.MultiPoint(np.column_stack([x, section.columns.ground(x)])), SIZE_AT["slope"] * H


def triangulate(lines: Linework, sizes: Sizes, elements: int, within: float = 0.08) -> Mesh:
    """Return a mesh of about so many `elements`: `within` that share, unless the lines alone need more."""
    # gmsh's tolerances suit coordinates near 1, so survey coordinates must not reach it.
    origin, span = lines.points.min(axis=0), np.ptp(lines.points, axis=0).max()
    points = (lines.points - origin) / span
    background = _background((sizes.points - origin) / span, sizes.h / span)
    inside = shapely.contains_xy(shapely.Polygon(points[lines.outline]), *background[:, :2].mean(axis=2).T)
    area = np.abs(areas(background[:, :2].swapaxes(1, 2)))
    scale = np.sqrt((area / (EQUILATERAL * background[:, 2].mean(axis=1) ** 2))[inside].sum() / elements)
    tried: list[tuple[float, int]] = []
    for _ in range(4):
        xy, triangles = fill_with_triangles(points, lines.outline, lines.inner, background * [[1], [1], [scale]])
        count = len(triangles)
        if not count:
            raise MeshError("no triangles came back")
        # The count varies as scale**-2 where the lines leave it free, and less where they do not.
        power = np.log(tried[-1][1] / count) / np.log(scale / tried[-1][0]) if tried else 1.7
        if abs(count / elements - 1) <= within or (power < 0.5 and count > elements):
            break
        tried.append((scale, count))
        scale *= np.clip((count / elements) ** (1 / np.clip(power, 0.8, 2.2)), 1 / 3, 3)
    used, triangles = np.unique(triangles, return_inverse=True)
    xy, triangles = xy[used], triangles.reshape(-1, 3)
    signed = areas(xy[triangles])
    if abs(np.abs(signed).sum() * span**2 / lines.polygon.area - 1) > 1e-6 or not signed.all():
        raise MeshError("the triangles do not tile the section")
    return Mesh(origin + span * xy, np.where(signed[:, None] > 0, triangles, triangles[:, ::-1]))


def _background(points: Floats, h: Floats) -> Floats:
    """Return triangles (t, 3, 3) that cover more than the unit square: x, y and h at their corners."""
    points = np.concatenate([points, [(-9, -9), (10, -9), (10, 10), (-9, 10)]])
    h = np.concatenate([h, np.full(4, h.max())])
    return np.column_stack([points, h])[Delaunay(points).simplices].swapaxes(1, 2)
