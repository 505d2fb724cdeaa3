"""The flow net of a seepage."""

from collections.abc import Iterator

import numpy as np
import shapely

from msefe.geometry.seepage.solve import Seepage, seepage_of
from msefe.model.units import LENGTH
from msefe.report.figures import ground
from msefe.report.figures.ground import scaled
from msefe.report.figures.sketch import LETTER, Pen, Sketch, round_values
from msefe.report.figures.style import BLUE, GREEN, GREY, INK, VERMILION
from msefe.report.run.context import Report
from msefe.site.columns import Floats
from msefe_solvers.fem.seepage import stream_function

# The flow lines part the flow into so many equal shares, and there are at most about so many drops of head.
CHANNELS, MOST_DROPS = 8, 20
FLOW_LINE, EQUIPOTENTIAL = Pen(BLUE, 0.6), Pen(VERMILION, 0.5, (5, 2))
DRAIN, PRISM = Pen(GREEN, 2.2), Pen(INK, 0.7, (1.5, 1.5))
LABEL_SIZE = 6.5
# A prism is drawn if its factor against heave is under this.
NOTABLE_HEAVE = 3


def flow_net(report: Report) -> Sketch:
    """Draw the whole section, with its flow lines, its equipotentials, its drains and the steepest exit."""
    seepage, found = seepage_of(report.model, report.section), report.part("seepage")
    sketch = ground.new_sketch(report, "Flow net", ground.whole(report))
    ground.draw_regions(sketch, report)
    ground.draw_layers(sketch, report, Pen(GREY, 0.3))
    for drain in seepage.problem.drains:
        sketch.draw(_paths(report, drain.lines), DRAIN, "Drain")
    if seepage.discharge:
        _draw_equipotentials(sketch, report, seepage)
        sketch.draw(_flow_lines(report, seepage), FLOW_LINE, f"Flow lines, 1/{CHANNELS} of the flow apart")
    ground.draw_water(sketch, report)
    if (prism := found["heave"]) and prism["factor"] < NOTABLE_HEAVE:
        x = np.linspace(prism["left"], prism["right"], 20)
        inside = x.clip(x[0] + 1e-4 * np.ptp(x), x[-1] - 1e-4 * np.ptp(x))
        top = np.column_stack([x, scaled(report, report.section.columns.ground(inside * report.size(LENGTH)))])
        sketch.draw([[top[0], *(top - (0, prism["depth"])), top[-1]]], PRISM, "Prism nearest to heave")
    if found["exit_point"]:
        sketch.draw([[found["exit_point"]]], Pen(INK, 0, dot=2), "Steepest exit")
    return sketch


def _flow_lines(report: Report, seepage: Seepage) -> Iterator[Floats]:
    """Yield the lines down the middles of the channels, since the outermost ones would lie on the boundaries."""
    mesh = seepage.mesh
    triangles = mesh.triangles[mesh.pervious]
    psi = stream_function(mesh.xy, triangles, mesh.k[mesh.pervious], seepage.flow, mesh.on_drain)
    for share in (np.arange(CHANNELS) + 0.5) / CHANNELS:
        yield from _paths(report, _contour(mesh.xy[triangles], psi, share * seepage.discharge))


def _draw_equipotentials(sketch: Sketch, report: Report, seepage: Seepage) -> None:
    """Draw the lines of equal head in saturated soil, and write each head at the foot of its line where it fits."""
    field, pervious, size = seepage.field, seepage.mesh.pervious, report.size(LENGTH)
    wet = pervious & (field.head > field.corners[..., 1]).any(axis=1)
    heads = seepage.flow.head[seepage.flow.saturated] / size
    margin, written = 1e-3 * np.ptp(heads), [np.full(2, np.inf)]
    for head in round_values(heads.min(), heads.max(), MOST_DROPS):
        if not heads.min() + margin < head < heads.max() - margin:
            continue
        left, bottom, right, _ = np.multiply(sketch.window, size)[[0, 2, 1, 3]]
        line = _contour(field.corners[wet], field.head[wet], head * size)
        # Where the head is less than the height, the soil is not saturated.
        paths = _paths(report, shapely.clip_by_rect(line, left, bottom, right, head * size))
        sketch.draw(paths, EQUIPOTENTIAL, f"Equal head ({report.length})")
        if paths:
            points, text = np.concatenate(paths), f"{head:z.6g}".replace("-", "−")
            foot, room = points[points[:, 1].argmin()], (LETTER * LABEL_SIZE * len(text) + 6, 9)
            if (np.abs(written - foot) > np.multiply(room, sketch.pt)).any(axis=1).all():
                sketch.write(foot, text, dy=6, size=LABEL_SIZE, colour=VERMILION, halo=True)
                written.append(foot)


def _contour(corners: Floats, values: Floats, level: float) -> shapely.Geometry:
    """Return the lines on which a field has a level, given its values (m, 3) at the corners of triangles."""
    ends, at_ends = (np.stack([part, np.roll(part, -1, axis=1)], axis=2) for part in (corners, values - level))
    crosses = (at_ends[..., 0] > 0) != (at_ends[..., 1] > 0)
    (a, b), (at_a, at_b) = np.moveaxis(ends[crosses], 1, 0), at_ends[crosses].T[..., None]
    # Written so that the two triangles of a side find the very same point, and their segments join.
    points = (a * np.abs(at_b) + b * np.abs(at_a)) / (np.abs(at_a) + np.abs(at_b))
    return shapely.MultiLineString(list(points.reshape(-1, 2, 2)))


def _paths(report: Report, lines: shapely.Geometry) -> list[Floats]:
    """Return lines in the model's unit, joined end to end."""
    joined = shapely.simplify(shapely.line_merge(lines), 1e-3 * report.section.height)
    return [scaled(report, shapely.get_coordinates(part)) for part in shapely.get_parts(joined)]
