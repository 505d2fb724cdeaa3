"""From the kernels' arrays back to records in the model's axes."""

import math

import numpy as np

from msefe.analysis.slices.ground import Side
from msefe.analysis.slices.records import Crossing, FactorMap, Slice, Surface
from msefe.site.columns import Floats
from msefe_solvers.slices.cutting import depth_of
from msefe_solvers.slices.ground import JANBU, ON_JOINT, ON_LAYER, SMALL_M_ALPHA
from msefe_solvers.slices.search import NOTABLE_TENSION
from msefe_solvers.slices.trials import CUT_CIRCLE, WEDGE, Canvas, Solution

LIMITS = ("strength", "pullout", "connection")
# Cells across the canvas that the search paints, and across the map that is reported.
CANVAS_CELLS, MAP_CELLS = 400, 64
# An interslice force under this share of the greatest is too small to have a meaningful line, or sign.
SMALL_THRUST = 0.02


def _pairs(points: Floats) -> tuple[tuple[float, float], ...]:
    return tuple((x, y) for x, y in points.tolist())


def surface_of(side: Side, found: Solution) -> Surface:
    points, centre = found.points, found.batch.centres[0]
    slope = found.slices["sin"]
    points = points[np.r_[True, abs(np.diff(slope)) > 1e-9, True]]
    depth = depth_of(side.ground.surface, found.slices, math.inf)
    if side.rules.crack:
        last = found.slices[-1]
        top = side.columns.ground(points[-1, 0] - 1e-3 * last["width"])
        points = np.vstack([points, (points[-1, 0], top)])
    outline, direction = _pairs(side.axes.outward(points)), side.axes.direction
    if np.isnan(centre[0]):
        return Surface("wedge" if found.batch.shape == WEDGE else "polyline", outline, depth, direction)
    cut = found.batch.shape == CUT_CIRCLE
    radius = math.dist(centre, found.batch.nodes[0, -1])
    return Surface(
        "cut_circle" if cut else "circle", outline, depth, direction, _pairs(side.axes.outward([centre]))[0], radius
    )


def _mobilised(side: Side, found: Solution) -> float:
    """Return the share of the layers' available force that acts."""
    return 1.0 if side.rules.active else 1 / float(found.trial["fs"])


def table_of(side: Side, found: Solution, method: int) -> tuple[Slice, ...]:
    s, section = found.slices, side.section
    names = {i: section.materials[region.material].name for i, region in enumerate(section.regions)}
    names |= {ON_JOINT: "joint", ON_LAYER: "layer"}
    known = method >= JANBU and not np.isnan(found.trial["ratio"])
    columns = [
        *side.axes.outward(np.column_stack([s["x"], s["y"]])).T.tolist(),
        s["width"].tolist(),
        np.arcsin(s["sin"]).tolist(),
        [names[base] for base in s["base"]],
        s["c"].tolist(),
        np.arctan(s["tan_phi"]).tolist(),
        *(s[key].tolist() for key in ("weight", "load", "push", "u")),
        (s["tension"] * _mobilised(side, found)).tolist(),
        *(s[key].tolist() for key in ("normal", "shear", "m_alpha")),
        *((s["E"].tolist(), s["X"].tolist()) if known else [[None] * len(s)] * 2),
    ]
    return tuple(Slice(*row) for row in zip(*columns, strict=True))


def crossings_of(side: Side, found: Solution) -> tuple[Crossing, ...]:
    crossings = []
    for given, layer, crossing in zip(side.section.layers, side.ground.layers, found.crossings, strict=True):
        if crossing["slice"] >= 0:
            at = [(layer["x"] + layer["cos"] * crossing["s"], layer["y"] + layer["sin"] * crossing["s"])]
            force, limit = float(crossing["available"]), LIMITS[crossing["limit"]]
            point = _pairs(side.axes.outward(at))[0]
            crossings.append(Crossing(given.level, point, force, force * _mobilised(side, found), limit))
    return tuple(crossings)


def _balance(side: Side, found: Solution) -> tuple[Floats, Floats, Floats]:
    """Return the running sums, from the foot, of the forces on the slices and of their moment about the foot."""
    s, share = found.slices, _mobilised(side, found)
    fx = s["px"] + share * s["tx"] - s["normal"] * s["sin"] + s["shear"] * s["cos"]
    fy = s["py"] + share * s["ty"] + s["normal"] * s["cos"] + s["shear"] * s["sin"]
    x0, y0 = found.points[0]
    moment = s["pm"] + share * s["tm"] + (s["x"] - x0) * fy - (s["y"] - y0) * fx
    return np.cumsum(fx), np.cumsum(fy), np.cumsum(moment)


def residual_of(side: Side, found: Solution) -> float:
    """Return the largest of the unbalanced forces over the load, and of the moment over the load times the width."""
    fx, fy, moment = (float(abs(sums[-1])) for sums in _balance(side, found))
    s = found.slices
    return max(fx, fy, moment / float(s["width"].sum())) / float((s["weight"] + s["load"]).sum())


def thrust_line_of(side: Side, found: Solution) -> tuple[tuple[float, float], ...]:
    """Return where the interslice forces act, wherever they are in compression and not small."""
    E, X, moment = _balance(side, found)
    foot, sides = found.points[0], found.points[1:]
    shown = np.greater(E, max(SMALL_THRUST * abs(E).max(), 1e-6 * found.slices["weight"].sum()))
    y = foot[1] + ((sides[shown, 0] - foot[0]) * X[shown] - moment[shown]) / E[shown]
    return _pairs(side.axes.outward(np.column_stack([sides[shown, 0], y])))


def flags_of(side: Side, found: Solution, method: int) -> tuple[str, ...]:
    """Return the doubts about a solution. Tension between slices counts only beyond what the layers carry."""
    s = found.slices
    layers = _mobilised(side, found) * (s["tx"].sum() - np.cumsum(s["tx"]))
    in_soil = s["E"] + layers
    least = -max(SMALL_THRUST * in_soil.max(), 1e-6 * s["weight"].sum())
    doubts = {
        "small_m_alpha": found.trial["status"] == SMALL_M_ALPHA,
        "negative_normal": found.trial["tension"] > NOTABLE_TENSION,
        "interslice_tension": method > JANBU and in_soil.min() < least,
    }
    return tuple(name for name, holds in doubts.items() if holds)


def janbu_correction(found: Solution) -> float:
    """Return f0 = 1 + b1 (d/L − 1.4 (d/L)²), the usual fit to Janbu's (1973) chart, held at its peak beyond that.

    L is the chord and d the sag. b1 is 0.69 where φ = 0 throughout, 0.31 where c = 0, and else 0.5.
    """
    points, s = found.points - found.points[0], found.slices
    dx, dy = points[-1]
    d_L = min(float((points @ [dy, -dx]).max() / (dx**2 + dy**2)), 1 / 2.8)
    b1 = 0.69 if not s["tan_phi"].any() else 0.5 if s["c"].any() else 0.31
    return 1 + b1 * (d_L - 1.4 * d_L**2)


def blank_canvas(side: Side) -> Canvas:
    """Return a canvas over the section. It is the same for both directions, but for the mirroring."""
    width, height = side.columns.x[-1], side.ground.surface[:, 1].max()
    columns = int(np.clip(20 * width / side.section.height, CANVAS_CELLS, 4 * CANVAS_CELLS))
    cell = float(width / columns)
    return Canvas(0.0, 0.0, cell, np.full((min(int(height / cell) + 1, 4 * CANVAS_CELLS), columns), np.inf))


def factor_map(method: str, painted: list[tuple[Side, Canvas]], surfaces: list[Surface]) -> FactorMap:
    """Return the painted factors around these surfaces, in coarser cells."""
    least = np.minimum.reduce([canvas.least[:, :: -side.axes.direction] for side, canvas in painted])
    side, canvas = painted[0]
    corner = np.array([side.section.columns.x[0], side.axes.origin[1]])
    cells = (np.vstack([surface.points for surface in surfaces]) - corner) / canvas.cell
    margin = 0.2 * np.ptp(cells, axis=0).max()
    i0, j0 = np.maximum(cells.min(axis=0) - margin, 0).astype(int)
    i1, j1 = (cells.max(axis=0) + margin).astype(int) + 1
    least = least[j0:j1, i0:i1]
    merged = math.ceil(max(*least.shape, 1) / MAP_CELLS)
    rows, columns = (np.arange(0, size, merged) for size in least.shape)
    least = np.minimum.reduceat(np.minimum.reduceat(least, rows, axis=0), columns, axis=1)
    x, y = corner[0] + (i0 + columns + merged / 2) * canvas.cell, corner[1] + (j0 + rows + merged / 2) * canvas.cell
    return FactorMap(method, tuple(x.tolist()), tuple(y.tolist()), tuple(map(tuple, least.tolist())))
