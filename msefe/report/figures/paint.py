"""A sketch as SVG, or as a matplotlib figure.

The SVG is written here without matplotlib. The hand checks' report often has no other figure than the drawing, and
importing matplotlib would make that run much slower.
"""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from msefe.report.figures.sketch import SHEET_WIDTH, Label, Mark, Sketch
from msefe.report.figures.style import new_figure, png, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HALO = 1.6  # points by which a halo is wider than its line
ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def picture_bytes(draw: Callable[[], "Sketch | Figure"], kind: str) -> bytes:
    """Return the file of what `draw` returns: "png" or "pdf", or for a sketch "svg"."""
    if kind == "svg":
        sketch = draw()
        assert isinstance(sketch, Sketch)
        return svg(sketch).encode()
    with styled():
        drawn = draw()
        painted = figure(drawn) if isinstance(drawn, Sketch) else drawn
        if kind == "png":
            return png(painted)
        out = io.BytesIO()
        painted.savefig(out, format=kind)
        return out.getvalue()


def svg(sketch: Sketch) -> str:
    """Return a sketch as an SVG document, in which text stays text. A field's underlay is left out."""
    sheet = sketch.finish()

    def on_sheet(xy: Any) -> np.ndarray:
        return np.asarray((np.asarray(xy) - (sheet.left, sheet.top)) / (sketch.pt, -sketch.pt)).round(2)

    left, right, bottom, top = sketch.window
    (x0, y0), (x1, y1), (width, height) = on_sheet([(left, top), (right, bottom), (sheet.right, sheet.bottom)])
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}pt" height="{height}pt"'
        ' font-family="DejaVu Sans, Verdana, sans-serif" stroke-linejoin="round" fill-rule="evenodd">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        f'<clipPath id="frame"><path d="M{x0} {y0}H{x1}V{y1}H{x0}Z"/></clipPath>',
        *(part for mark in sketch.marks for part in _svg_mark(mark, [on_sheet(path) for path in mark.paths])),
        *(_svg_label(label, *on_sheet((label.x, label.y))) for label in sketch.labels),
        "</svg>",
    ]
    return "\n".join(parts)


def _svg_mark(mark: Mark, paths: list[np.ndarray]) -> Iterator[str]:
    pen = mark.pen
    d = "".join("M" + " ".join(f"{x} {y}" for x, y in path) + ("Z" if pen.fill else "") for path in paths)
    shape = f'd="{d}" fill="{pen.fill or "none"}"' + (' clip-path="url(#frame)"' if mark.clipped else "")
    dash = " ".join(f"{length * pen.width:g}" for length in pen.dash) or "none"
    if pen.halo:
        yield f'<path {shape} stroke="white" stroke-width="{pen.width + HALO}"/>'
    yield f'<path {shape} stroke="{pen.colour or "none"}" stroke-width="{pen.width}" stroke-dasharray="{dash}"/>'
    if pen.dot:
        yield from (f'<circle cx="{x}" cy="{y}" r="{pen.dot}" fill="{pen.colour}"/>' for path in paths for x, y in path)


def _svg_label(label: Label, x: float, y: float) -> str:
    look = f'font-size="{label.size}" fill="{label.colour}" text-anchor="{ANCHORS[label.anchor]}"'
    look += ' font-weight="bold"' if label.bold else ""
    look += ' stroke="white" stroke-width="2" stroke-opacity="0.85" paint-order="stroke"' if label.halo else ""
    place = f'transform="translate({x} {y}) rotate({-label.angle:g})" y="{0.35 * label.size:g}"'
    return f"<text {place} {look}>{escape(label.text)}</text>"


def figure(sketch: Sketch) -> "Figure":
    """Return a sketch as a matplotlib figure. Call it inside `styled()`."""
    from matplotlib.transforms import Bbox, TransformedBbox

    sheet = sketch.finish()
    drawn = new_figure((sheet.top - sheet.bottom) / sketch.pt / 72, SHEET_WIDTH / 72)
    axes = drawn.add_axes((0, 0, 1, 1), xlim=sheet[:2], ylim=sheet[2:])
    axes.set_axis_off()
    left, right, bottom, top = sketch.window
    frame = TransformedBbox(Bbox([[left, bottom], [right, top]]), axes.transData)
    if sketch.underlay:
        field = sketch.underlay(axes)
        field.set(zorder=0)
        field.set_clip_box(frame)
    for mark in sketch.marks:
        for artist in _artists(mark):
            axes.add_artist(artist).set_zorder(1)
            if mark.clipped:
                artist.set_clip_box(frame)
    for label in sketch.labels:
        _text(axes, label, sketch.pt)
    return drawn


def _joined(paths: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
    """Return paths end to end, each followed by a row of NaN."""
    if isinstance(paths, np.ndarray):
        return np.pad(paths, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)
    return np.vstack([part for path in paths for part in (path, [(np.nan, np.nan)])])


def _artists(mark: Mark) -> Iterator[Any]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    pen, xy = mark.pen, _joined(mark.paths)
    dash: Any = (0, pen.dash) if pen.dash else "-"
    if pen.fill:
        last = np.isnan(xy[:, 0])
        codes = np.select([last, np.roll(last, 1)], [Path.CLOSEPOLY, Path.MOVETO], Path.LINETO)
        edge = {"edgecolor": pen.colour or "none", "linewidth": pen.width, "linestyle": dash, "joinstyle": "round"}
        yield PathPatch(Path(np.nan_to_num(xy), codes), facecolor=pen.fill, **edge)
        return
    if pen.halo:
        yield Line2D(*xy.T, color="white", linewidth=pen.width + HALO, alpha=0.85, solid_capstyle="butt")
    dots: dict[str, Any] = {"marker": "o", "markersize": 2 * pen.dot, "markeredgewidth": 0} if pen.dot else {}
    yield Line2D(*xy.T, color=pen.colour, linewidth=pen.width, linestyle=dash, solid_capstyle="butt", **dots)


def _text(axes: Any, label: Label, pt: float) -> None:
    drop, turn = 0.35 * label.size * pt, math.radians(label.angle)
    axes.text(
        label.x + drop * math.sin(turn),
        label.y - drop * math.cos(turn),
        label.text,
        size=label.size,
        color=label.colour,
        ha=label.anchor,
        rotation=label.angle,
        rotation_mode="anchor",
        weight="bold" if label.bold else "normal",
        bbox={"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6} if label.halo else None,
    )
