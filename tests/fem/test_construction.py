"""Stages, joints, facings and service results, against statics and closed forms."""

import math

import numpy as np
import pytest

import msefe
from msefe.analysis.construction import stages as building
from msefe.analysis.phi_c import analyse as phi_c
from msefe.analysis.phi_c import paths
from msefe.design.movement import lateral_displacement
from msefe.geometry.build import build_section
from msefe.geometry.shapes import union
from msefe.model.layout import wall_layout
from msefe.site.site import Site
from msefe.verify import elements
from msefe.verify.elements import RIGID, box, constrained_modulus
from msefe.verify.rows import shipped
from msefe_solvers.fem.newton import Newton
from msefe_solvers.fem.reduction import Path


def low_wall(**values):
    small = {"wall.height": 2.4, "wall.embedment": 0.4, "wall.levels.0.length": 2.4, "fe.elements": 400}
    return shipped("geogrid-wall").changed(small | {key.replace("__", "."): value for key, value in values.items()})


def built(model):
    return msefe.run(model, "construction").construction


@pytest.fixture(scope="module")
def wall():
    return built(low_wall())


@pytest.mark.parametrize("case", elements.CASES[:-2], ids=lambda case: case.__name__)
def test_closed_forms(case):
    rows = list(case())
    assert rows
    assert [row for row in rows if not row.agrees] == []


def test_reactions_balance_the_weight_at_every_stage(wall):
    section = build_section(low_wall())
    assert [stage.name for stage in wall.stages] == [stage.name for stage in section.stages]
    for stage, result in zip(section.stages, wall.stages, strict=True):
        weight = sum(region.polygon.area * section.materials[region.material].unit_weight for region in stage.regions)
        weight += sum(load.pressure * (load.x1 - load.x0) for load in stage.loads)
        assert result.weight == pytest.approx(weight, rel=1e-9)
        assert result.reaction == pytest.approx(weight, rel=1e-4)


def test_level_ground_starts_at_rest_with_its_joints_in_balance():
    results = msefe.run(low_wall(soils__ground__k0=0.8), "construction")
    first = results._frames[0]
    assert np.abs(first.displacement).max() < 1e-9
    assert first.cells["sigma_xx"] == pytest.approx(0.8 * first.cells["sigma_yy"])


def test_the_base_carries_the_wall(wall):
    """Its weight and the traffic on it; the soil behind and in front drags on it by a few per cent."""
    weight = 2.4 * (0.3 * 22 + 2.4 * 20) + 12 * 2.4
    assert wall.base.mean_pressure * 2.7 == pytest.approx(weight, rel=0.06)
    assert wall.toe.facing_weight == pytest.approx(2.4 * 0.3 * 22)
    assert wall.toe.vertical > wall.toe.facing_weight


def test_a_smooth_facing_takes_only_its_own_weight():
    smooth = built(low_wall(wall__facing__interface=1e-6, wall__embedment=0))
    for cut in smooth.facing:
        assert cut.axial == pytest.approx((2.4 - cut.y) * 0.3 * 22, abs=0.05)


def test_layers_and_toe_hold_about_rankines_thrust():
    result = built(low_wall(wall__facing__interface=1e-6, wall__embedment=0, wall__compaction=0))
    Ka = math.tan(math.radians(45 - 34 / 2)) ** 2
    held = sum(level.connection for level in result.levels) + result.toe.horizontal
    assert held == pytest.approx(Ka * (20 * 2.4**2 / 2 + 12 * 2.4), rel=0.15)


def test_compaction_locks_load_into_the_top_layer():
    loose, rolled = (built(low_wall(wall__traffic=0, wall__compaction=q)) for q in (0, 20))
    assert rolled.levels[0].t_max > 1.2 * loose.levels[0].t_max
    assert rolled.stages[-1].weight == pytest.approx(loose.stages[-1].weight)


def test_a_stiffer_grid_moves_less_and_limits_are_checked(wall):
    stiff = built(low_wall(reinforcement__grid__stiffness=5000, fe__face_displacement_limit="0.1 mm"))
    assert 0 < stiff.post_construction_displacement < stiff.face_displacement < wall.face_displacement
    assert (stiff.movement_checks[0].id, stiff.movement_checks[0].exceeded) == ("face_displacement", True)


@pytest.mark.parametrize(("length", "traffic", "inches"), [(14, 0, 2), (20, 0, 2), (10, 0, 4), (14, 400, 2.5)])
def test_fhwas_estimate_for_a_geogrid_wall_of_20_ft(length, traffic, inches):
    values = {"wall.height": "20 ft", "wall.levels.0.length": f"{length} ft", "wall.traffic": f"{traffic} psf"}
    model = shipped("geogrid-wall").changed(values)
    assert lateral_displacement(Site.of(model), wall_layout(model)) == pytest.approx(0.0254 * inches)


@pytest.mark.parametrize(
    "facing", [{"type": "panel", "height": 1.2}, {"type": "plate", "EA": 8e6, "EI": 1e5}, {"type": "wrapped"}]
)
def test_every_facing_stands(facing):
    result = built(low_wall(wall__facing=facing, wall__batter=5))
    assert result.status == "converged"
    assert 0 < result.face_displacement < 0.024
    assert all(0 < level.t_max < 35 for level in result.levels)


def test_a_plate_has_the_stiffness_and_weight_that_it_is_given():
    section = build_section(low_wall(wall__facing={"type": "plate", "EA": 8e6, "EI": 1e5, "weight": 1.6}))
    plate, t = section.materials[-1], section.layout.facing.thickness
    assert (plate.E * t, plate.E * t**3 / 12, plate.unit_weight * t, plate.nu) == pytest.approx((8e6, 1e5, 1.6, 0))


def test_a_wall_that_falls_is_a_finding_with_its_stage_and_place():
    results = msefe.run(low_wall(reinforcement__grid__strength=0.5), "construction")
    result = results.construction
    assert (result.status, results.unfinished, result.face_displacement) == ("collapsed", [], None)
    assert result.stage.startswith("lift")
    assert result.stage_fs < 1
    assert 0 <= result.place[0] < 1.5
    assert any(result.stage in warning for warning in results.warnings)


@pytest.mark.parametrize(("beta", "status"), [(28, "converged"), (32, "collapsed")])
def test_a_block_slides_once_the_slope_is_steeper_than_its_joint(beta, status):
    assert built(elements.block_on_slope(beta, 30)).status == status


def test_a_failing_solver_is_never_passed_off_as_the_wall(monkeypatch):
    monkeypatch.setattr(Newton, "equilibrate", lambda *args: None)
    for module in (building, paths):
        monkeypatch.setattr(module, "reduce_strength", lambda *args, **more: Path("not_converged", np.ones((2, 2))))
    results = msefe.run(shipped("cases/acads-1a").changed({"fe.elements": 200}), ["construction", "phi_c"])
    assert results.construction.status == results.phi_c.status == "not_converged"
    assert results.phi_c.fs is None
    assert results.unfinished == ["construction", "phi_c"]


def column(stages, **soil):
    soils = {"rock": RIGID, "soil": {"unit_weight": 20, "phi": 35, "c": 50, "E": 20_000, **soil}}
    regions = [box("rock", 0, -1, 2, 0), box("soil", 0, 0, 2, 20), box("soil", 0, 20, 2, 22, "top")]
    loads = [{"x": [0, 2], "pressure": 10, "name": "load"}]
    return msefe.Model(soils=soils, regions=regions, stages=stages, surcharges=loads, fe={"elements": 300})


def test_excavation_heaves_and_a_reset_forgets_it():
    dig = {"name": "dig", "remove": ["top"], "lifts": 2}
    strain = 20 / constrained_modulus(20_000, 0.3)
    results = msefe.run(column([dig, {"name": "load", "place": ["load"]}]), "construction")
    assert results._frames[-1].displacement[:, 1].max() == pytest.approx((40 - 10) * strain)
    assert built(column([dig, {"name": "load", "place": ["load"], "reset": True}])).settlement == pytest.approx(
        10 * strain
    )


def test_stiffness_grows_with_confinement_as_janbu_says():
    """∫ q dz / [M (K0 γ z / pa)^½] down the column, with σ3 no less than a tenth of pa."""
    z = np.linspace(0, 22, 20_001)
    M = constrained_modulus(20_000, 0.3) * (np.maximum(0.5 * 20 * z, 10.1325) / 101.325) ** 0.5
    result = built(column([], stiffness_exponent=0.5, k0=0.5))
    assert result.settlement == pytest.approx(np.trapezoid(10 / M, z), rel=0.01)


def test_under_water_a_slope_acts_as_a_dry_one_of_buoyant_weight():
    slope = shipped("cases/griffiths-lane-1").changed({"fe.elements": 300})
    sunk = built(slope.changed({"water.line": [[0, 12], [32, 12]]}))
    light = built(slope.changed({"soils.soil.unit_weight": 20 - 9.81}))
    assert (sunk.settlement, sunk.face_displacement) == pytest.approx(
        (light.settlement, light.face_displacement), rel=0.01
    )


def test_a_tension_cut_off_lowers_the_factor_of_a_vertical_cut():
    """Without tension a vertical cut in clay stands to between 2c/γ and 3.78c/γ."""
    cut = {"soil": "clay", "polygon": [[-6, -2], [10, -2], [10, 5], [0, 5], [0, 0], [-6, 0]]}
    clay = {"unit_weight": 20, "phi": 0, "c": 50, "tensile_strength": 0}
    model = msefe.Model(soils={"clay": clay}, regions=[cut], min_depth=0, fe={"elements": 400, "adapt": False})
    results = msefe.run(model, ["phi_c", "limit"])
    assert 2 < results.phi_c.fs * 100 / 50 < 3.6
    assert results.phi_c.fs <= results.limit.fs


def test_the_last_stage_is_the_finished_section():
    for model in (
        low_wall(wall__backslope=20, wall__backslope_height=1),
        shipped("tiered-wall"),
        shipped("aslan/model-2"),
    ):
        section = build_section(model)
        assert union(section.regions).symmetric_difference(union(section.stages[-1].regions)).area < 1e-5


def test_the_blocks_above_the_top_layer_slide_as_the_slices_say():
    """They are a local mechanism even on a low wall, and the layer under them does not hold them."""
    results = msefe.run(low_wall(fe__elements=700).changed({"slices.methods": ["spencer"]}), ["slices", "limit"])
    assert results.limit.local_mechanism == "facing"
    assert results.limit.local_fs == pytest.approx(results.slices.spencer.local_fs, rel=0.08)


def test_every_panel_holds_a_layer():
    section = build_section(low_wall(wall__height=3.5, wall__facing={"type": "panel"}, wall__levels__0__spacing=0.75))
    assert [joint.start[1] for joint in section.joints if joint.kind == "units"] == [1.5]


def test_a_local_mechanism_is_told_even_if_phi_c_cannot_follow_it(monkeypatch):
    monkeypatch.setattr(phi_c, "reduce_locally", lambda on: phi_c.Reduction(on, on.assembly, "not_converged", 0))
    results = msefe.run(low_wall(wall__height=6, wall__levels__0__length=4.8, fe__elements=700), "phi_c")
    assert results.phi_c.local_fs is None
    assert any("there is a local mechanism with a factor of 1.2" in warning for warning in results.warnings)
