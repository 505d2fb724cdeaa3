"""The field viewer, and the data that templates/viewer.js draws."""

import base64
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from msefe.analysis.outcome import Frame
from msefe.model.units import LINE_FORCE
from msefe.report.blocks import Block, Data, Paragraph, Viewer
from msefe.report.figures import ground
from msefe.report.figures.fields import (
    Field,
    band_colours,
    band_labels,
    construction_warp,
    contour_levels,
    fields,
    first_shown,
    is_mechanism,
    nearest_nodes,
    stage_title,
    warp,
)
from msefe.report.figures.ground import scaled
from msefe.report.figures.mesh import mechanism_window
from msefe.report.figures.surfaces import critical_surfaces
from msefe.report.run.context import Report

TITLE = "Explore the fields"
# Elements of all the stages together. Each adds about 45 bytes to the page.
MOST_ELEMENTS = 50_000
STEPS = 65_535  # the most that 16 bits can count


def blocks(report: Report) -> Iterator[Block]:
    """Yield the viewer, if there are finite element frames."""
    frames = _thinned(report.frames)
    if not frames:
        return
    times = construction_warp(report, frames)
    stages = [_stage(report, frame, warp(report, 1.0) if is_mechanism(frame) else times) for frame in frames]
    names = [material.name for material in report.section.materials]
    units = {"length": report.length, "force": report.force}
    yield Viewer({**units, "materials": names, "stages": stages, "first": first_shown(frames)})
    if len(frames) < len(report.frames):
        yield Paragraph("To keep this page small, it leaves out some stages. The VTU files hold them all.")


def _thinned(frames: tuple[Frame, ...]) -> list[Frame]:
    """Return the frames, with only as many stages of construction as there is room for, counted back from the last."""
    stages = [frame for frame in frames if frame.analysis == "construction"]
    others = [frame for frame in frames if frame.analysis != "construction"]
    room = MOST_ELEMENTS - sum(len(frame.triangles) for frame in others)
    for every in range(1, len(stages)):
        kept = stages[::-every][::-1]
        if sum(len(frame.triangles) for frame in kept) <= room:
            return kept + others
    return stages[-1:] + others


def _window_and_surfaces(report: Report, frame: Frame) -> Data:
    """Return where the viewer looks, and the slip surfaces that belong over a frame."""
    results = report.part("seismic") if frame.analysis.startswith("seismic") else report.data
    slips = critical_surfaces(results.get("slices") or {})
    window = mechanism_window(report, frame, slips) if is_mechanism(frame) else ground.framed(report)
    lines = [
        {"label": label, "xy": xy.round(4).tolist(), "colour": pen.colour, "dash": pen.dash} for label, xy, pen in slips
    ]
    return {"window": list(map(float, window)), "slips": lines}


def _encoded(values: np.ndarray, dtype: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, dtype).tobytes()).decode()


def _packed(values: np.ndarray) -> Data:
    """Return values as 16-bit steps from the least to the largest."""
    low, step = float(values.min()), float(np.ptp(values)) / STEPS
    return {"low": low, "step": step, "data": _encoded(np.rint((values - low) / (step or 1.0)), "<u2")}


def _field(field: Field, frame: Frame, corners: np.ndarray) -> Data:
    edges = contour_levels(field, frame)
    return {
        "label": field.label,
        "onNodes": field.on_nodes,
        "values": _packed(field.values[corners] if field.on_nodes else field.values),
        "edges": edges.tolist(),
        "ticks": band_labels(field, edges),
        "colours": band_colours(field, edges),
    }


def _stage(report: Report, frame: Frame, times: float) -> Data:
    corners, triangles = np.unique(frame.triangles[:, :3], return_inverse=True)
    wide = len(corners) > STEPS
    layers = []
    if frame.layers:
        cornered = replace(frame, xy=frame.xy[corners], triangles=triangles)
        points = np.vstack([layer.xy for layer in frame.layers])
        cuts = np.cumsum([len(layer.xy) for layer in frame.layers])[:-1]
        for layer, nodes in zip(frame.layers, np.split(nearest_nodes(cornered, points), cuts), strict=True):
            layers.append(
                {
                    "level": layer.level,
                    "xy": _encoded(scaled(report, layer.xy), "<f4"),
                    "nodes": _encoded(nodes, "<u4" if wide else "<u2"),
                    "force": _packed(np.nan_to_num(layer.force) / report.size(LINE_FORCE)),
                }
            )
    return {
        "name": stage_title(frame),
        "mechanism": is_mechanism(frame),
        "warp": times,
        "wide": wide,
        "xy": _encoded(scaled(report, frame.xy[corners]), "<f4"),
        "triangles": _encoded(triangles, "<u4" if wide else "<u2"),
        "material": _encoded(frame.material, "<u2"),
        "toLength": 1.0 if is_mechanism(frame) else 1 / report.in_small(1.0),
        "fields": {name: _field(field, frame, corners) for name, field in fields(report, frame).items()},
        "layers": layers,
        **_window_and_surfaces(report, frame),
    }
