"""What the search is led to: the joints of a facing, and the boundaries and layers that a mass may slide on."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from msefe.site.columns import Columns, Floats
from msefe_solvers.slices import ground as arrays
from msefe_solvers.slices.ground import NEAR, NO_LINE

# The lines that follow the firm base: a ceiling of no points, and that of the ground and the solids on it.
NO_CEILING, ROOF = 1, 2
# A boundary or joint that is steeper than this is not followed.
STEEPEST_FLOOR = math.tan(math.radians(80))


def tracks_of(
    columns: Columns,
    polygons: list[shapely.Polygon],
    regions: np.ndarray,
    interfaces: np.ndarray,
    layers: np.ndarray,
    wall_top: float,
) -> tuple[list[Floats], np.ndarray]:
    """Return the lines that guide the search, with the firm base first, and the tracks made of them."""
    base, roof = _between_solids(columns, regions["solid"])
    lines = [base, np.zeros((0, 2)), np.unique(np.vstack([columns.surface, roof]), axis=0)]
    tracks = [(NO_LINE, NO_LINE, ROOF)]

    def added(line: Floats) -> int:
        lines.append(line)
        return len(lines) - 1

    if regions["reinforced"].any():
        zone = shapely.get_coordinates([polygons[i] for i in np.flatnonzero(regions["reinforced"])])
        tracks.append(
            (NO_LINE, NO_LINE, added(np.unique(np.vstack([lines[ROOF], zone[zone[:, 1] < wall_top]]), axis=0)))
        )
    planes = np.column_stack([interfaces[key] for key in ("x0", "y0", "x1", "y1")]).reshape(-1, 2, 2)
    run, rise = np.diff(planes, axis=1)[:, 0].T
    gentle, middle = abs(rise) < STEEPEST_FLOOR * run, planes.mean(axis=1)
    solid = np.r_[regions["solid"], 0].astype(bool)
    through_solid = (interfaces["share"] == 0) & solid[columns.material_at(middle[:, 0], middle[:, 1] + 100 * NEAR)]
    gates = [gate for gate in _chains(planes[through_solid & (abs(rise) < run)]) if _opens(gate, columns, solid)]
    leads = [added(lead_out(gate, columns, regions)) for gate in gates]
    tracks += [(lead, added(_extended(gate[-2:], columns)), ROOF) for lead, gate in zip(leads, gates, strict=True)]
    for floor in (*_undersides(polygons, regions, base), *_chains(planes[gentle & ~through_solid])):
        index = added(_extended(floor, columns))
        # A layer behind a facing is reached through the joints next to it.
        behind = [(gate[-1], lead) for gate, lead in zip(gates, leads, strict=True)]
        faced = gates and solid[columns.material_at(floor[0, 0] - 100 * NEAR, floor[0, 1] + 100 * NEAR)]
        over = [(y - floor[0, 1], lead) for (_, y), lead in behind if y > floor[0, 1] - NEAR]
        if not faced or floor[0, 1] < min(y for (_, y), _ in behind) + NEAR:
            tracks.append((NO_LINE, index, ROOF))
        elif over and min(over)[0] > NEAR:
            tracks.append((min(over)[1], index, ROOF))
    tracks += [(added(point[None]), NO_LINE, ROOF) for point in _outcrops(layers, columns, solid)]
    return lines, np.array(tracks, arrays.TRACK)


def _outcrops(layers: np.ndarray, columns: Columns, solid: np.ndarray) -> Iterator[Floats]:
    """Yield the points of a bare face that are level with the layers. The factor has a cusp at each."""
    surface = shapely.LineString(columns.surface)
    for x, y, length in layers[["x", "y", "length"]]:
        hits = shapely.get_coordinates(surface.intersection(shapely.LineString([(x - length, y), (x + 1e-3, y)])))
        if len(hits):
            point = hits[hits[:, 0].argmax()]
            if not solid[columns.material_at(point[0] + 1e3 * NEAR, y - NEAR)]:
                yield point


def _between_solids(columns: Columns, solid: np.ndarray) -> tuple[Floats, Floats]:
    """Return the top of the solids that rest on the firm base, and the corners under those that reach the surface."""
    base, roof = [], [np.zeros((0, 2))]
    for i, rows in enumerate(columns.rows):
        soft = np.flatnonzero(solid[columns.material[i, :rows]] == 0)
        x = columns.x[i : i + 2]
        base.append(np.column_stack([x, columns.bottom[i, soft[-1]] if len(soft) else columns.top[i, 0]]))
        if len(soft) and soft[0]:
            roof.append(np.column_stack([x, columns.top[i, soft[0]]]))
    line = shapely.simplify(shapely.LineString(np.vstack(base)), NEAR / 10, preserve_topology=False)
    return shapely.get_coordinates(line), np.vstack(roof)


def _chains(segments: Floats) -> list[Floats]:
    """Join segments (n, 2, 2), each from left to right, where one starts at the end of another."""
    chains: list[list[Floats]] = []
    for a, b in sorted(segments, key=lambda segment: segment[0, 0]):
        chain = next((chain for chain in chains if math.dist(chain[-1], a) < 10 * NEAR), None)
        if chain is None:
            chains.append([a, b])
        else:
            chain.append(b)
    return [np.array(chain) for chain in chains]


def _undersides(polygons: list[shapely.Polygon], regions: np.ndarray, base: Floats) -> Iterator[Floats]:
    """Yield the lower boundaries of each soil, except along the firm base. A thin weak layer is one of them."""
    for soil in np.unique(regions):
        alike = shapely.union_all([polygons[i] for i in np.flatnonzero(regions == soil)], grid_size=NEAR / 100)
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(alike)))
        sides = np.array([side for ring in rings for side in pairwise(shapely.get_coordinates(ring))])
        (run, rise), (x, y) = np.diff(sides, axis=1)[:, 0].T, sides.mean(axis=1).T
        steepest = 1.0 if soil["solid"] else STEEPEST_FLOOR
        yield from _chains(sides[(abs(rise) < steepest * run) & (y > np.interp(x, *base.T) + 10 * NEAR)])


def _extended(line: Floats, columns: Columns) -> Floats:
    """Return a line run on straight from both its ends, past the section's."""
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = line[[0, 1, -2, -1]]
    left, right = columns.x[0] - 1, columns.x[-1] + 1
    ends = (left, y0 + (y1 - y0) / (x1 - x0) * (left - x0)), (right, y3 + (y3 - y2) / (x3 - x2) * (right - x3))
    return np.vstack([ends[0], line[1:-1], ends[1]])


def _opens(gate: Floats, columns: Columns, solid: np.ndarray) -> bool:
    """Say whether a joint through a solid has soil behind it."""
    region = int(columns.material_at(gate[-1, 0] + 1e3 * NEAR, gate[-1, 1] + 100 * NEAR))
    return region >= 0 and not solid[region]


def lead_out(gate: Floats, columns: Columns, regions: np.ndarray) -> Floats:
    """Return the way out along a joint. From a buried one it goes on up a passive wedge, at 45° − φ/2."""
    x, y = gate[0]
    region = int(columns.material_at(x - 1e3 * NEAR, y + 100 * NEAR))
    if region < 0:
        return gate
    slope = math.tan(math.pi / 4 - math.atan(regions["tan_phi"][region]) / 2)
    left = columns.x[0]
    ray = shapely.LineString([(x - 1e3 * NEAR, y + 1e3 * NEAR * slope), (left, y + (x - left) * slope)])
    hits = shapely.get_coordinates(ray.intersection(shapely.LineString(columns.surface)))
    return np.vstack([hits[hits[:, 0].argmax()] if len(hits) else ray.coords[-1], gate])
