"""The water's loads on the finite elements, against statics."""

import numpy as np
import pytest

import msefe
from msefe.analysis.fe.discretise import Discretisation
from msefe.geometry.build import build_section
from msefe.geometry.linework import linework
from msefe.geometry.mesh import graded_sizes, triangulate
from water.walls import changed, slope, step, wall

GAMMA_W = 9.81


def discretised(model, elements=400):
    section = build_section(model)
    lines = linework(section)
    return Discretisation(section, triangulate(lines, graded_sizes(section, lines), elements))


def added_forces(wet, dry):
    """Return the mesh, and the forces on its nodes that one model has beyond another's."""
    d = discretised(dry)
    added = Discretisation(build_section(wet), d.mesh).finished().structure.load - d.finished().structure.load
    return d, added[: d.nodes.xy.size].reshape(-1, 2)


@pytest.mark.parametrize("start", [0, 0.13, 0.3, 2.71])
@pytest.mark.parametrize("width", [0, 1e-6, 0.01, 0.17])
def test_a_step_keeps_its_whole_thrust_and_its_moment(start, width):
    d, forces = added_forces(wall(water__line=step(start, start + width)), wall())
    (x, y), base = d.nodes.xy.T, d.nodes.xy[:, 1].min()
    (left, right), middle = (x.min(), x.max()), start + width / 2
    outer, inner = 0.6 - base, 3.6 - base
    assert -forces[:, 0].sum() == pytest.approx(GAMMA_W * (inner**2 - outer**2) / 2, rel=1e-5)
    assert -forces[:, 0] @ (y - base) == pytest.approx(GAMMA_W * (inner**3 - outer**3) / 6, rel=1e-5)
    assert forces[:, 1].sum() == pytest.approx(GAMMA_W * (outer * (middle - left) + inner * (right - middle)), rel=1e-5)


@pytest.mark.parametrize("start", [0, 0.3])
def test_the_facing_takes_the_net_head_and_the_uplift_in_its_joints(start):
    d, forces = added_forces(wall(water__line=step(start, start)), wall())
    facing = np.unique(d.nodes.triangles[d.section.site.table("elastic")[d.material]])
    assert -forces[facing, 0].sum() == pytest.approx(GAMMA_W * (3.6**2 - 0.6**2) / 2, rel=1e-5)
    assert forces[facing, 1].sum() == pytest.approx(GAMMA_W * 0.3 * (0.6 if start else 3.6), rel=1e-5)


def test_a_pond_against_dry_fill_only_pushes():
    d, forces = added_forces(wall(water__line=step(0, 0, 3, 3), soils__fill__dry=True), wall())
    facing = np.unique(d.nodes.triangles[d.section.site.table("elastic")[d.material]])
    assert forces[facing, 0].sum() == pytest.approx(GAMMA_W * 3**2 / 2, rel=1e-5)


def test_ru_pushes_on_a_facing_and_lifts_the_soil_by_its_share():
    d, forces = added_forces(wall(soils__fill__ru=0.25), wall())
    facing = np.unique(d.nodes.triangles[d.section.site.table("elastic")[d.material]])
    assert -forces[facing, 0].sum() == pytest.approx(0.25 * 20 * 6**2 / 2, rel=1e-5)
    _, forces = added_forces(slope({"ru": 0.25}), slope())
    assert forces[:, 1].sum() == pytest.approx(0.25 * 20 * (36 * 4 + 6 * (14 + 26) / 2), rel=1e-5)


def test_saturation_adds_the_weight_of_what_lies_under_the_line():
    wet = slope(water__line=[[0, 1], [36, 3.3]])
    _, forces = added_forces(changed(wet, soils__soil__saturated_unit_weight=22), wet)
    assert -forces[:, 1].sum() == pytest.approx(2 * 36 * (1 + 3.3) / 2)


def test_still_water_is_buoyancy_at_every_node():
    buoyant = {f"soils__{name}__unit_weight": 20 - GAMMA_W for name in ("fill", "back", "stiff")}
    dry = wall(wall__batter=8, wall__facing__unit_weight=22 - GAMMA_W, **buoyant)
    _, forces = added_forces(wall(wall__batter=8, water__line=step(0, 0, 40, 40)), dry)
    assert np.abs(forces).max() < 1e-4


@pytest.mark.parametrize("line", [[[0, 5.002], [30, 5.002]], [[0, 4.99], [30, 5.01]], [[0, 4.001], [30, 4.001]]])
def test_a_line_beside_a_layer_or_a_corner_leaves_the_mesh_as_it_is(line):
    layer = {"reinforcement": "grid", "start": [12, 5], "end": [18, 5]}
    dry = slope(
        {"saturated_unit_weight": 21}, reinforcement={"grid": {"type": "geogrid", "strength": 30}}, layers=[layer]
    )
    assert np.array_equal(discretised(changed(dry, water__line=line)).mesh.xy, discretised(dry).mesh.xy)


def test_a_blocked_drain_lowers_the_factor_whatever_the_width_of_its_step():
    """A plane from the joint at y = 0.8, through eight layers, gives 1.38 by hand. Still water gives 1.83."""
    factors = [msefe.run(wall(water__line=step(0, width), fe__elements=1500), "limit").limit.fs for width in (0, 0.1)]
    assert 1.3 < factors[0] <= factors[1] < min(1.52, 1.03 * factors[0])


def test_the_water_of_future_fill_is_not_put_on_bare_ground():
    model = wall(60, soils__stiff={"unit_weight": 20, "phi": 32}, water__line=step(0.3, 3.3), fe__elements=700)
    built = msefe.run(model, "construction").construction
    dry = msefe.run(changed(model, water__line=step(0, 0, 0.6, 0.6)), "construction").construction
    assert built.status == "converged"
    assert [stage.name for stage in built.stages] == [*(stage.name for stage in dry.stages), "the water rises"]
    assert built.stages[-2].face_displacement == pytest.approx(dry.face_displacement, rel=0.05)
    assert built.stages[-1].weight == pytest.approx(built.stages[-1].reaction, rel=1e-3)


def test_a_stage_that_lowers_the_water_settles_the_ground():
    """A fall of 2 m adds 2γw to the effective stress below it, and half of that within it."""
    model = msefe.Model(
        soils={"sand": {"unit_weight": 20, "phi": 35, "E": 20_000, "nu": 0.25, "k0": 0.5}},
        regions=[{"soil": "sand", "polygon": [[0, 0], [6, 0], [6, 8], [0, 8]]}],
        water={"line": [[0, 7], [6, 7]]},
        stages=[{"name": "pumping", "water_line": [[0, 5], [6, 5]]}],
        fe={"elements": 300},
    )
    assert msefe.run(model, "construction").construction.settlement == pytest.approx(
        2 * GAMMA_W * 6 / 24_000, rel=0.005
    )
    assert build_section(model).site.water.level(3) == 5


def test_an_embankment_is_placed_in_the_dry_and_its_loads_keep_their_stage():
    model = msefe.Model(
        soils={"soil": {"unit_weight": 20, "phi": 34, "c": 5}},
        regions=[
            {"soil": "soil", "polygon": [[0, 0], [30, 0], [30, 4], [0, 4]]},
            {"soil": "soil", "name": "bank", "polygon": [[8, 4], [30, 4], [30, 8], [16, 8]]},
        ],
        joints=[{"name": "cut", "start": [25, 4], "end": [25, 8], "phi": 30}],
        water={"line": [[0, 3], [14, 3], [17, 7], [30, 7]]},
        stages=[{"name": "fill", "place": ["bank"], "lifts": 2}, {"name": "saw", "place": ["cut"]}],
    )
    section = build_section(model)
    levels = {stage.name: float(section.at(stage).site.water.level(25)) for stage in section.stages}
    assert levels == {"gravity": 4, "fill 1": 4, "fill 2": 4, "the water rises": 7, "saw": 7}
    assert section.stages[section.joints[0].stage].name == "saw"
