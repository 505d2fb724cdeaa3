"""The finite element frames as VTU files, in the model's units, with collections that ParaView plays in order."""

import json
from pathlib import Path

import numpy as np

from msefe.analysis.outcome import CELL_FIELDS, Frame, LayerForces
from msefe.model.units import LENGTH, LINE_FORCE, STRESS
from msefe.report.figures.fields import cell_values, is_mechanism, movement, nearest_nodes
from msefe.report.run.context import Report

INDEX = "stages.json"


def write_stages(report: Report, folder: Path) -> None:
    """Make `folder`, and write in it each frame's mesh and layers, their index, and the collections."""
    folder.mkdir()
    index = []
    for number, frame in enumerate(report.frames):
        stem = f"{number:03d}-{frame.analysis.replace('_', '-')}"
        files = {"mesh": f"{stem}.vtu", "layers": f"{stem}_layers.vtu" if frame.layers else None}
        _write_mesh(report, frame, folder / f"{stem}.vtu")
        if files["layers"]:
            _write_layers(report, frame, folder / files["layers"])
        index.append({"name": frame.name, "analysis": frame.analysis, "mechanism": is_mechanism(frame), **files})
    (folder / INDEX).write_text(json.dumps(index, indent=1), "utf-8")
    for name, key in (("stages.pvd", "mesh"), ("layers.pvd", "layers")):
        sets = [f'    <DataSet timestep="{i}" file="{stage[key]}"/>\n' for i, stage in enumerate(index) if stage[key]]
        if sets:
            head = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n  <Collection>\n'
            (folder / name).write_text(f"{head}{''.join(sets)}  </Collection>\n</VTKFile>\n", "utf-8")


def _in_space(xy: np.ndarray, dtype: type = np.float64) -> np.ndarray:
    return np.pad(xy, ((0, 0), (0, 1))).astype(dtype)


def _write_mesh(report: Report, frame: Frame, file: Path) -> None:
    import meshio

    cells = {name: [cell_values(report, frame, name).astype(np.float32)] for name in CELL_FIELDS if name in frame.cells}
    meshio.Mesh(
        _in_space(frame.xy / report.size(LENGTH)),
        [("triangle6", frame.triangles.astype(np.int32))],
        point_data={"displacement": _in_space(movement(report, frame), np.float32)},
        cell_data={"material": [frame.material.astype(np.int32)], **cells},
    ).write(file, compression=None)


def _write_layers(report: Report, frame: Frame, file: Path) -> None:
    import meshio

    xy = np.vstack([layer.xy for layer in frame.layers])
    which = np.repeat(np.arange(len(frame.layers)), [len(layer.xy) for layer in frame.layers])
    first = np.flatnonzero(which[:-1] == which[1:])
    meshio.Mesh(
        _in_space(xy / report.size(LENGTH)),
        [("line", np.column_stack([first, first + 1]))],
        point_data={
            "force": np.concatenate([layer.force for layer in frame.layers]) / report.size(LINE_FORCE),
            "level": np.array([layer.level for layer in frame.layers])[which],
            "displacement": _in_space(movement(report, frame)[nearest_nodes(frame, xy)]),
        },
    ).write(file, compression=None)


def read_stages(report: Report, folder: Path) -> tuple[Frame, ...]:
    """Return the frames that `write_stages` wrote, in kN and m again."""
    import meshio

    frames, length = [], report.size(LENGTH)
    for stage in json.loads((folder / INDEX).read_text("utf-8")):
        mesh, layers = meshio.vtu.read(folder / stage["mesh"]), []
        if stage["layers"]:
            lines = meshio.vtu.read(folder / stage["layers"])
            joined = lines.cells[0].data[:, 1]
            for run in np.split(np.arange(len(lines.points)), np.setdiff1d(np.arange(1, len(lines.points)), joined)):
                force = lines.point_data["force"][run] * report.size(LINE_FORCE)
                layers.append(
                    LayerForces(int(lines.point_data["level"][run[0]]), lines.points[run, :2] * length, force)
                )
        sizes = {name: report.size(STRESS) if is_stress else 1.0 for name, (_, is_stress) in CELL_FIELDS.items()}
        cells = {name: values * sizes[name] for name, (values,) in mesh.cell_data.items() if name in sizes}
        xy, u = mesh.points[:, :2] * length, mesh.point_data["displacement"][:, :2].astype(float) * length
        (material,), triangles = mesh.cell_data["material"], mesh.cells[0].data
        frames.append(Frame(stage["analysis"], stage["name"], xy, triangles, material, u, cells, tuple(layers)))
    return tuple(frames)
