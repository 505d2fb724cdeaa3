"""Trial shapes between an exit and an entry, from parameters that run from 0 to 1.

An arc is given by its half-angle at the centre: 0 is the chord, and a larger one is deeper.
"""

import math

import numpy as np

from msefe_solvers.slices.ground import FIRM_BASE, NEAR, NO_LINE, Ground, guide_line, kernel
from msefe_solvers.slices.trials import CIRCLE, POLYLINE, STEEPEST_RISE, WEDGE, Batch

# The least half-angle of an arc. That is as good as a plane, and still has a centre.
FLATTEST = math.radians(0.25)
# An arc is cut into chords, which lie inside it by up to (angle/chords)²/2 of the radius. So it is aimed under a point
# by a little more than that, wherever the point comes within this share of the angle that is needed so far.
CHORD_SAG, CLOSE_TO_BINDING = 0.6, 0.9
# An arc that touches a segment's line within this of the segment, in m, touches the segment.
TOUCH_MARGIN = 1e3 * NEAR

# The steepest that a wedge may dip from its exit. A passive wedge dips at 45° − φ/2, so this covers every soil.
STEEPEST_DIP = math.radians(50)
# A wedge's third part cuts off at most this share of each side, so that neither vanishes.
MOST_CUT_OFF = 0.9

# A polyline has three legs of this many segments, and bends in seven modes: see `bending_modes`.
LEG_SEGMENTS, MODES = 9, 7
# Each pass averages a node with its neighbours. These spread a corner over about a leg's length.
ROUNDING_PASSES = 12
# A corner's step in y, as a share of its step in x: a slip surface is usually longer than it is deep.
CORNER_ASPECT = 0.6


@kernel
def _angle_through(exit: np.ndarray, entry: np.ndarray, x: float, y: float) -> float:
    """Return the half-angle of the arc from exit to entry through (x, y); negative if that is above the chord."""
    ax, ay, bx, by = x - exit[0], y - exit[1], entry[0] - x, entry[1] - y
    return math.atan2(ax * by - ay * bx, ax * bx + ay * by)


@kernel
def _centre(exit: np.ndarray, entry: np.ndarray, angle: float) -> tuple[float, float]:
    rise = 0.5 / math.tan(angle)
    dx, dy = entry[0] - exit[0], entry[1] - exit[1]
    return exit[0] + dx / 2 - rise * dy, exit[1] + dy / 2 + rise * dx


@kernel
def _angle_under(exit: np.ndarray, entry: np.ndarray, upper_bound: np.ndarray, chords: int) -> float:
    """Return the least half-angle at which the arc's chords pass under every point of the upper bound."""
    least = FLATTEST
    for i in range(len(upper_bound)):
        x, y = upper_bound[i, 0], upper_bound[i, 1]
        if exit[0] + NEAR < x < entry[0] - NEAR:
            angle = _angle_through(exit, entry, x, y)
            if CLOSE_TO_BINDING * least < angle < math.pi / 2:
                xc, yc = _centre(exit, entry, angle)
                sag = CHORD_SAG * (angle / chords) ** 2 + 1e-9
                angle = _angle_through(exit, entry, x + (x - xc) * sag, y + (y - yc) * sag - 10 * NEAR)
            least = max(least, angle)
    return least


@kernel
def _angle_over(exit: np.ndarray, entry: np.ndarray, plane: np.ndarray) -> float:
    """Return the half-angle at which the arc first touches a weak plane or the firm base: at a corner, or tangent."""
    most = math.pi / 2
    dx, dy = entry[0] - exit[0], entry[1] - exit[1]
    chord = math.sqrt(dx**2 + dy**2)
    for i in range(len(plane) - 1):
        x0, y0, x1, y1 = plane[i, 0], plane[i, 1], plane[i + 1, 0], plane[i + 1, 1]
        if exit[0] + NEAR < x0 < entry[0] - NEAR:
            most = min(most, _angle_through(exit, entry, x0, y0))
        # a and b are the heights of the exit and the entry over the segment's line, along its normal (nx, ny).
        length = math.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2)
        nx, ny = (y0 - y1) / length, (x1 - x0) / length
        a, b = (exit[0] - x0) * nx + (exit[1] - y0) * ny, (entry[0] - x0) * nx + (entry[1] - y0) * ny
        if min(a, b) < -NEAR or x1 < exit[0] + NEAR or x0 > entry[0] - NEAR:
            continue
        # The centre lies `rise` from the chord's middle, and as far from the line as from the ends.
        mean = (a + b) / 2
        rise = (chord**2 / 4 - mean**2) / (mean * (dx * ny - dy * nx) / chord + math.sqrt(max(a * b, 0.0)))
        if not abs(rise) < np.inf:
            rise = np.inf if mean < NEAR else 0.0
        touch = exit[0] + dx / 2 - rise * dy / chord - nx * math.sqrt(rise**2 + chord**2 / 4)
        if rise == np.inf or max(x0, exit[0]) - TOUCH_MARGIN <= touch <= min(x1, entry[0]) + TOUCH_MARGIN:
            most = min(most, math.atan2(chord / 2, rise))
    return most


@kernel
def _arcs(
    ground: Ground,
    ends: np.ndarray,
    bulge: np.ndarray,
    families: np.ndarray,
    whole: bool,
    nodes: np.ndarray,
    centres: np.ndarray,
) -> None:
    lines, line_starts, chords = ground.lines, ground.line_starts, nodes.shape[1] - 1
    for i in range(len(ends)):
        exit, entry, family = ends[i, 0], ends[i, 1], families[i]
        nodes[i, 0, 0] = np.nan
        if not entry[0] > exit[0]:
            continue
        least = _angle_under(exit, entry, guide_line(lines, line_starts, family.upper_bound), chords)
        most = math.pi / 2 - abs(math.atan2(entry[1] - exit[1], entry[0] - exit[0]))
        for plane in (family.weak_plane, FIRM_BASE):
            if whole and plane != NO_LINE:
                most = min(most, _angle_over(exit, entry, guide_line(lines, line_starts, plane)))
        if most < least:
            continue
        angle = least + bulge[i] * (most - least)
        xc, yc = _centre(exit, entry, angle)
        centres[i, 0], centres[i, 1] = xc, yc
        cos, sin = math.cos(2 * angle / chords), math.sin(2 * angle / chords)
        x, y = exit[0] - xc, exit[1] - yc
        for j in range(chords):
            nodes[i, j, 0], nodes[i, j, 1] = xc + x, yc + y
            x, y = x * cos - y * sin, x * sin + y * cos
        nodes[i, chords, 0], nodes[i, chords, 1] = entry[0], entry[1]


def circles(ground: Ground, shape: int, chords: int, ends: np.ndarray, u: np.ndarray, families: np.ndarray) -> Batch:
    """Return arcs between ends (n, 2, 2). The circles through two points nest, so each limit bounds one angle.

    u (n, 1) runs from the flattest arc that passes under the upper bound to the deepest that does not overhang, or,
    for whole circles, that touches the weak plane or the firm base.
    """
    nodes, centres = np.empty((len(u), chords + 1, 2)), np.zeros((len(u), 2))
    _arcs(ground, ends, u[:, 0].copy(), families, shape == CIRCLE, nodes, centres)
    return Batch(shape, nodes, families, centres)


def wedges(ends: np.ndarray, u: np.ndarray, families: np.ndarray) -> Batch:
    """Return wedges. u (n, 4) sets the slopes of the two sides, and how much of each a third part cuts off.

    In a family with a weak plane, that plane is the third part. With u[0] = 0 the wedge is exactly a plane.
    """
    exit, entry = ends[:, 0], ends[:, 1]
    dx, dy = (entry - exit).T
    chord = np.arctan2(dy, dx)
    # The sides' angles with the chord, and from them the corner at which they meet, by the sine rule.
    dip = FLATTEST + u[:, 0] * np.maximum(chord + STEEPEST_DIP, 0)
    rise = FLATTEST + u[:, 1] * np.maximum(STEEPEST_RISE - chord, 0)
    side = np.hypot(dx, dy) * np.sin(rise) / np.sin(dip + rise)
    apex = exit + side[:, None] * np.column_stack([np.cos(chord - dip), np.sin(chord - dip)])
    off = np.where(families["weak_plane"][:, None] == NO_LINE, MOST_CUT_OFF * u[:, 2:], 0.0)
    nodes = np.stack([exit, apex + off[:, :1] * (exit - apex), apex + off[:, 1:] * (entry - apex), entry], axis=1)
    plane = u[:, 0] == 0
    nodes[plane, 1:3] = entry[plane, None]
    return Batch.of(WEDGE, nodes, families)


def under_toe(ends: np.ndarray, u: np.ndarray, surface: np.ndarray) -> np.ndarray:
    """Return wedges' u (n, 4), changed so that each has two parts that meet under the first toe after its exit.

    A wedge that cannot do so keeps its u.
    """
    exit, entry = ends[:, 0], ends[:, 1]
    toes = np.r_[surface[:-1, 0][np.diff(surface[:, 1]) > NEAR], np.nan]
    run = toes[np.searchsorted(toes[:-1], exit[:, 0] + NEAR)] - exit[:, 0]
    dx, dy = (entry - exit).T
    chord = np.arctan2(dy, dx)
    exit_slope = np.tan(chord - FLATTEST - u[:, 0] * np.maximum(chord + STEEPEST_DIP, 0))
    entry_angle = np.arctan2(dy - run * exit_slope, dx - run)
    u_rise = (entry_angle - chord - FLATTEST) / np.maximum(STEEPEST_RISE - chord, FLATTEST)
    aimed = np.column_stack([u[:, 0], u_rise, np.zeros((len(u), 2))])
    return np.where(((u_rise > 0) & (u_rise < 1))[:, None], aimed, u)


def three_legs(path: np.ndarray) -> np.ndarray:
    """Return a path (n, 3) as the nodes of a polyline of three legs.

    They meet at the ends of its part on a weak plane, or else at a wedge's corners, or else at the path's thirds.
    """
    s = np.r_[0, np.cumsum(np.hypot(*np.diff(path[:, :2], axis=0).T))]
    on_plane = np.flatnonzero(path[1:, 2])
    if len(on_plane):
        corners = s[[on_plane[0], on_plane[-1] + 1]]
    elif len(path) == 4:
        corners = s[1:3]
    elif len(path) == 3:
        corners = np.array([s[1], (s[1] + s[2]) / 2])
    else:
        corners = s[-1] * np.array([1, 2]) / 3
    at = np.interp(np.arange(3 * LEG_SEGMENTS + 1) / LEG_SEGMENTS, range(4), [0, *corners, s[-1]])
    return np.column_stack([np.interp(at, s, path[:, 0]), np.interp(at, s, path[:, 1])])


def rounded(nodes: np.ndarray) -> np.ndarray:
    """Return a polyline with its corners spread over several segments each."""
    nodes = nodes.copy()
    for _ in range(ROUNDING_PASSES):
        nodes[1:-1] = (nodes[:-2] + 2 * nodes[1:-1] + nodes[2:]) / 4
    return nodes


def bending_modes(nodes: np.ndarray) -> np.ndarray:
    """Return the ways to bend three legs, (MODES, nodes × 2): each corner in x and in y, and a bow in each leg."""
    t = np.arange(len(nodes)) / LEG_SEGMENTS
    corners = nodes[::LEG_SEGMENTS]
    size = np.hypot(*(corners[3] - corners[0]))
    moves = []
    for corner in (1, 2):
        nearness = np.maximum(1 - abs(t - corner), 0)
        moves += [np.outer(nearness, size * way) for way in np.diag([1, CORNER_ASPECT])]
    for leg, (dx, dy) in enumerate(np.diff(corners, axis=0)):
        moves.append(np.outer(np.sin(np.pi * np.clip(t - leg, 0, 1)), [dy, -dx]))
    return np.reshape(moves, (MODES, -1))


def polylines(seeds: np.ndarray, modes: np.ndarray, ends: np.ndarray, u: np.ndarray, families: np.ndarray) -> Batch:
    """Return the seeds (runs, nodes, 2), bent by u (runs, n, MODES) − ½ and stretched to ends (runs n, 2, 2)."""
    bends = ((u - 0.5) @ modes).reshape(*u.shape[:2], -1, 2)
    nodes = (seeds[:, None] + bends).reshape(len(ends), -1, 2)
    t = np.linspace(0, 1, nodes.shape[1])
    return Batch.of(POLYLINE, nodes + np.column_stack([1 - t, t]) @ (ends - nodes[:, [0, -1]]), families)
