"""Water and clay in the slices, and beside them in the limit analysis."""

import math

import pytest

import msefe
from msefe.verify.rows import shipped
from water.walls import changed, slope, step, wall

GAMMA_W = 9.81
METHODS = ["swedish", "bishop", "janbu", "spencer", "morgenstern_price"]
CIRCLE = {"centre": [13, 16], "radius": 14}


def factors(model):
    results = msefe.run(model, "slices")
    return {name: results.slices[name].fs for name in results.slices}, results


def test_a_wall_under_still_water_is_a_dry_one_on_buoyant_weights():
    buoyant = {f"soils__{name}__unit_weight": 20 - GAMMA_W for name in ("fill", "back", "stiff")}
    dry, _ = factors(wall(slices__methods=METHODS, wall__facing__unit_weight=22 - GAMMA_W, **buoyant))
    wet, results = factors(wall(slices__methods=METHODS, water__line=step(0, 0, 9, 9)))
    for name in METHODS[1:]:
        assert wet[name] == pytest.approx(dry[name], rel=0.005), name
    assert any("Swedish" in warning and "unreliable" in warning for warning in results.warnings)


def test_a_slope_half_under_water_is_one_of_two_dry_soils():
    wet = slope(
        {"saturated_unit_weight": 22}, water__line=[[0, 7], [36, 7]], slices={"methods": METHODS, "circle": CIRCLE}
    )
    dry = changed(
        wet,
        water=None,
        soils__under={"unit_weight": 22 - GAMMA_W, "phi": 28, "c": 8},
        regions=[
            {"soil": "under", "polygon": [[0, 0], [36, 0], [36, 7], [16, 7], [10, 4], [0, 4]]},
            {"soil": "soil", "polygon": [[16, 7], [36, 7], [36, 10], [22, 10]]},
        ],
    )
    wet, dry = factors(wet)[0], factors(dry)[0]
    assert [wet[name] for name in METHODS[1:]] == pytest.approx([dry[name] for name in METHODS[1:]], rel=0.001)


@pytest.mark.parametrize(("corrected", "share"), [(False, 1), (True, 0.8)])
def test_flow_along_a_slope_gives_the_factor_of_an_infinite_one(corrected, share):
    """On a plane at depth z under a wet slope, F = (γ cos²β − u/z) tanφ / (γ sinβ cosβ), and cos²β is 0.8 here."""
    model = msefe.Model(
        soils={"sand": {"unit_weight": 20, "phi": 35}},
        regions=[{"soil": "sand", "polygon": [[0, -10], [400, -10], [400, 200], [0, 0]]}],
        water={"line": [[0, 0], [400, 200]], "slope_correction": corrected},
        slices={"methods": ["janbu"], "polyline": [[1, 0.5], [2, 0.5], [398, 198.5], [398.5, 199.25]]},
    )
    expected = (20 * 0.8 - GAMMA_W * share) * math.tan(math.radians(35)) / (20 * 0.4)
    assert factors(model)[0]["janbu"] == pytest.approx(expected, rel=0.003)


def test_a_soil_with_its_own_line_takes_that_and_no_pond():
    given = {"methods": ["bishop"], "circle": CIRCLE}
    line = [[0, 4], [10, 4], [22, 8], [36, 9]]
    general = factors(slope(water__line=line, slices=given))[0]
    assert factors(slope({"water_line": line}, slices=given))[0] == pytest.approx(general, rel=1e-4)
    assert factors(slope({"dry": True}, water__line=line, slices=given))[0] == pytest.approx(
        factors(slope(slices=given))[0], rel=1e-3
    )


@pytest.mark.parametrize("line", [step(0, 0), step(0, 0.3), step(0.3, 0.3), step(0.3, 0.31)])
def test_the_tension_map_takes_the_net_head_wherever_it_falls_across_the_facing(line):
    """Rankine's thrust on effective stress, and the net thrust of the water."""
    Ka = math.tan(math.radians(45 - 34 / 2)) ** 2
    expected = Ka * (20 * 6**2 - GAMMA_W * 3.6**2) / 2 + GAMMA_W * (3.6**2 - 0.6**2) / 2
    total = factors(wall(water__line=line, slices__methods=["bishop"], slices__tension_map=True))[1].tension_map.total
    assert expected <= total < 1.1 * expected


def test_a_plumb_step_at_a_face_is_the_limit_of_a_narrow_one():
    plumb, narrow = (factors(wall(water__line=step(0, width)))[0] for width in (0, 0.001))
    assert plumb == pytest.approx(narrow, rel=0.005)


def test_strength_that_rises_with_depth():
    """Duncan and Wright's embankment on clay with cu = 300 + 15 z psf: Slide2's problem 84, and RS2's 1.15."""
    model = shipped("cases/duncan-wright-rising-strength").changed({"soils.clay.c_gradient": 15})
    results = msefe.run(model, ["slices", "limit"])
    assert results.slices.bishop.fs == pytest.approx(1.154, rel=0.01)
    assert results.slices.spencer.fs == pytest.approx(1.134, rel=0.01)
    assert results.limit.fs == pytest.approx(1.15, rel=0.02)
