"""Sections of walls, and their meshes."""

import builtins
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely

import msefe
from msefe.analysis.fe.bars import AXIAL, BOND
from msefe.analysis.fe.discretise import Discretisation
from msefe.geometry.build import build_section
from msefe.geometry.linework import linework
from msefe.geometry.mesh import graded_sizes, triangulate
from msefe.geometry.mesher import load_gmsh
from msefe.verify.rows import shipped
from msefe_solvers.triangle import areas

AWKWARD = {
    "wall.batter": 8,
    "wall.embedment": 1,
    "wall.backslope": 15,
    "wall.backslope_height": 2,
    "wall.tiers.1.embedment": 0.2,
    "wall.tiers.2.offset": 0.1,
    "water.line": [[0, 0.9], [9, 3.3]],
    "soils.fill.saturated_unit_weight": 21,
}
MODELS = {
    "geogrid": shipped("geogrid-wall"),
    "steel": shipped("steel-strip-wall"),
    "awkward": shipped("tiered-wall").changed(AWKWARD),
    "back to back": shipped("geogrid-wall").changed({"wall.back_to_back": 8}),
    "section": shipped("section"),
}


def meshed(model, elements=2000):
    section = build_section(model)
    lines = linework(section, section.stages)
    return section, triangulate(lines, graded_sizes(section, lines), elements)


@pytest.mark.parametrize("name", MODELS)
def test_the_mesh_follows_every_stage_layer_and_joint(name):
    section, mesh = meshed(MODELS[name])
    d, area = Discretisation(section, mesh), areas(mesh.corners)
    assert area.min() > 0
    assert len(area) == pytest.approx(2000, rel=0.15)
    for stage in section.stages:
        material = d.materials_in(section.at(stage))
        for i in range(len(section.materials)):
            drawn = sum(region.polygon.area for region in stage.regions if region.material == i)
            assert area[material == i].sum() == pytest.approx(drawn, rel=1e-4, abs=1e-3)
    for i, layer in enumerate(section.layers):
        axial = (d.link_layer == i) & (d.link_kind == AXIAL)
        links = d.finished().structure.links
        assert (layer.capacity.stiffness / links.stiffness[axial]).sum() == pytest.approx(layer.length, rel=1e-3)
    along = np.bincount(d.contact_joint + 1, d.contact_area, len(section.joints) + 1)[1:]
    assert along == pytest.approx([np.hypot(*np.subtract(j.end, j.start)) for j in section.joints], rel=1e-3)


def test_bond_links_sum_to_the_closed_form():
    section, mesh = meshed(MODELS["geogrid"])
    d = Discretisation(section, mesh)
    top = d.finished().structure.links.strength[(d.link_layer == 0) & (d.link_kind == BOND)]
    assert top.sum() == pytest.approx(2 * 0.8 * 2 / 3 * np.tan(np.radians(34)) * 20 * 0.4 * 4.8, rel=1e-4)


def test_the_mesh_is_graded_toward_the_face():
    _, mesh = meshed(MODELS["geogrid"])
    area, (x, y) = areas(mesh.corners), mesh.corners.mean(axis=1).T
    assert area[(abs(x - 0.3) < 0.3) & (y > 0)].mean() < area[y < -5].mean() / 50


def test_levels_lie_on_block_joints_and_the_fill_is_as_described():
    section = build_section(MODELS["geogrid"])
    joints = [joint.start[1] for joint in section.joints if joint.kind == "units"]
    assert len(section.layers) == 10
    assert all(layer.start[1] in joints for layer in section.layers)
    fill = shapely.union_all([region.polygon for region in section.regions if region.role == "fill"])
    assert fill.bounds == pytest.approx((0.3, 0, 5.1, 6))


def test_the_tiered_wall_has_the_published_geometry():
    """Leshchinsky and Han (2004): faces 1.2 m apart, and layers that end 6.3 m behind them."""
    ends = [layer.end for layer in build_section(shipped("tiered-wall")).layers]
    assert np.array(ends)[[0, 5, 14]] == pytest.approx(np.array([(8.7, 8.7), (7.5, 5.7), (6.3, 0.3)]))


def test_meshing_is_silent_and_the_same_from_worker_threads(capfd):
    here = meshed(MODELS["section"], 300)[1]
    with ThreadPoolExecutor(2) as pool:
        for _, mesh in pool.map(meshed, [MODELS["section"]] * 3, [300] * 3):
            assert np.array_equal(mesh.xy, here.xy)
    assert capfd.readouterr() == ("", "")


def test_a_program_that_uses_gmsh_itself_keeps_its_model():
    gmsh = load_gmsh()
    gmsh.initialize(interruptible=False)
    try:
        gmsh.model.add("theirs")
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        assert meshed(MODELS["section"], 300)[1].triangles.shape[1] == 3
        assert (gmsh.model.getCurrent(), gmsh.option.getNumber("Mesh.ElementOrder")) == ("theirs", 2)
    finally:
        gmsh.finalize()


def test_a_missing_system_library_gives_the_remedy(monkeypatch):
    real = builtins.__import__

    def without_glu(name, *args, **kwargs):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file")
        return real(name, *args, **kwargs)

    monkeypatch.setattr(builtins, "__import__", without_glu)
    with pytest.raises(msefe.SetupError, match=r"(?s)libGLU.*apt-get install libglu1-mesa"):
        msefe.run(MODELS["section"], "limit")


def test_meshing_leaves_the_signal_handlers_and_the_paths_alone():
    script = """
import os, signal, subprocess, msefe.verify.rows
signal.signal(signal.SIGTERM, lambda *_: print("handled"))
before = subprocess.check_output("env")
from msefe.geometry import build, linework, mesh
section = build.build_section(msefe.verify.rows.shipped("section"))
lines = linework.linework(section)
mesh.triangulate(lines, mesh.graded_sizes(section, lines), 100)
os.kill(os.getpid(), signal.SIGPIPE)
os.kill(os.getpid(), signal.SIGTERM)
print(subprocess.check_output("env") == before)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["handled", "True"]
