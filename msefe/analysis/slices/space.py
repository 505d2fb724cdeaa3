"""Where the search looks: which way the mass may move, and where its foot and head may lie."""

from itertools import pairwise

import numpy as np

from msefe.analysis.slices.ground import Side
from msefe.geometry.section import Section
from msefe.model.slices import Slices
from msefe.site.columns import Floats
from msefe_solvers.slices.ground import COMPOUND, GLOBAL, INTERNAL, NEAR, NO_LINE
from msefe_solvers.slices.search import Space, Stretch

# The shortest chord, and the least rise that makes a slope, as shares of the section's height.
SHORTEST, LEAST_RISE = 0.02, 0.02
# The share of a stretch's parameter that its toes take, so that surfaces can leave exactly there.
AT_TOES = 0.12


def directions(section: Section) -> list[int]:
    """Return the main direction of sliding, and the other too where the ground falls that way or a load pushes so."""
    main = section.direction
    y = section.columns.surface[::-main, 1]
    falls_back = (np.maximum.accumulate(y) - y).max() > LEAST_RISE * section.height
    level = np.ptp(y) < section.height / 2
    pushed_back = any(load.shear * main < 0 for load in section.loads)
    return [main, -main] if falls_back or level or pushed_back else [main]


def space_of(side: Side, settings: Slices) -> Space | None:
    """Return the space of the search, or None where the given ranges hold no ground."""
    surface, strips, H = side.ground.surface, side.ground.strips, side.section.height
    left, right = surface[[0, -1], 0]
    # What may drive a slide, as ranges of x: rising ground, and the edges of loads.
    rising = np.diff(surface[:, 1]) > NEAR
    edges = strips["left"][1:][(np.diff(strips["pressure"]) != 0) | (np.diff(strips["shear"]) != 0)]
    drives = np.vstack([np.column_stack([surface[:-1, 0], surface[1:, 0]])[rising], np.column_stack([edges, edges])])
    if not len(drives):
        drives = np.array([[left, right]])
    foot = np.sort(side.axes.x_inward(settings.foot)) if settings.foot else (left, drives.max())
    head = np.sort(side.axes.x_inward(settings.head)) if settings.head else (drives.min(), right)
    layers = side.ground.layers
    reach = np.column_stack([layers["x"], layers["x"] + layers["cos"] * layers["length"]])
    feet, heads = (
        _stretch(side, foot[0], foot[1], drives, toes=True),
        _stretch(side, head[0], head[1], np.vstack([drives, reach])),
    )
    exits = side.ground.lines[side.ground.first[:-1][side.tracks["lead"]], 0]
    allowed = (side.tracks["lead"] == NO_LINE) | (foot[0] - NEAR <= exits) & (exits <= foot[1] + NEAR)
    if feet is None or heads is None:
        return None
    kinds = (INTERNAL, COMPOUND, GLOBAL) if side.section.layout else (GLOBAL,)
    return Space(feet, heads, side.tracks[allowed], kinds, SHORTEST * H)


def _stretch(side: Side, low: float, high: float, near: Floats, toes: bool = False) -> Stretch | None:
    """Return the ground from x = low to high. Its parameter is spent mostly `near` those ranges, and off solids."""
    H = side.section.height
    pieces = []
    for a, b in pairwise(side.ground.surface):
        if b[0] - a[0] > NEAR:
            t = np.clip((np.array([low, high]) - a[0]) / (b[0] - a[0]), 0, 1)
            a, b = a + t[0] * (b - a), a + t[1] * (b - a)
        if np.hypot(*(b - a)) > NEAR and low - NEAR <= a[0] <= high + NEAR:
            pieces.append(np.linspace(a, b, int(np.clip(8 * np.hypot(*(b - a)) / H, 2, 200))))
    if not pieces:
        return None
    points = np.vstack(pieces)
    step, (x, y) = np.diff(points, axis=0), ((points[1:] + points[:-1]) / 2).T
    length = np.hypot(*step.T)
    away = np.maximum(np.maximum(near[:, 0] - x[:, None], x[:, None] - near[:, 1]), 0).min(axis=1)
    inward = 100 * NEAR / np.maximum(length, NEAR)
    under = side.columns.material_at(x + inward * step[:, 1], y - inward * step[:, 0])
    weight = length / (1 + away / H) ** 2 * np.where(side.ground.regions["solid"][under], 0.01, 1)
    if toes and len(pieces) > 1:
        turn = np.diff([np.arctan2(*(piece[-1] - piece[0])[::-1]) for piece in pieces]).clip(0)
        weight[np.cumsum([len(piece) for piece in pieces[:-1]]) - 1] = (
            AT_TOES * weight.sum() * turn / max(turn.sum(), 0.3)
        )
    u = np.r_[0, np.cumsum(weight)]
    return Stretch(u / u[-1], points)
