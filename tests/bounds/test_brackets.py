"""The bounds enclose closed forms and the limit analysis, whatever the mesh."""

import math

import pytest

import msefe
from limit.sections import one_soil, wall
from msefe.verify.bounds import CLOSED_FORMS, bank_on_a_sheet, strip_load, tied_block
from water.walls import slope, step

COARSE = {"fe.elements": 400}


def bounds(model, **values):
    return msefe.run(model.changed({key.replace("__", "."): value for key, value in values.items()}), "bounds").bounds


@pytest.mark.parametrize("mesh", [{"elements": 60, "adapt": False}, {"elements": 150}, {"elements": 600}])
@pytest.mark.parametrize("case", CLOSED_FORMS)
def test_a_closed_form_lies_inside_the_bracket_on_any_mesh(case, mesh):
    model, exact = CLOSED_FORMS[case][0]()
    found = bounds(model, fe=mesh)
    assert (found.status, found.added_cohesion) == ("converged", 0)
    assert found.lower <= exact <= found.upper
    assert found.upper < (1.02 if mesh["elements"] > 500 else 1.3) * exact


@pytest.mark.parametrize("problem", [bank_on_a_sheet, tied_block])
def test_a_slide_that_the_mesh_can_follow_is_bracketed_closely(problem):
    assert bounds(problem()[0], fe={"elements": 150}).width < 0.004


def test_active_layers_are_not_divided():
    """The tied block again, with F W sinβ = F T cosβ + c l + (W cosβ + T sinβ) tanφ."""
    found = bounds(tied_block()[0], fe={"elements": 150}, slices__force_application="active")
    W, T, beta, mu = 24 * 6, 20, math.atan(0.5), math.tan(math.radians(20))
    resisting = 8 * math.hypot(6, 3) + (W * math.cos(beta) + T * math.sin(beta)) * mu
    assert found.lower <= resisting / (W * math.sin(beta) - T * math.cos(beta)) <= found.upper < 1.004 * found.lower


def test_inertia_pushes_the_bank_along_its_sheet():
    model, static = bank_on_a_sheet()
    results = msefe.run(model.changed({"fe.elements": 150, "seismic": {"kh": 0.3}}), ["phi_c", "bounds"])
    # The load's shear is 180 kN/m, and the bank weighs 140.
    exact, shaken = static * 180 / (180 + 0.3 * 140), results.seismic
    assert shaken.bounds.lower <= exact <= shaken.bounds.upper < 1.03 * shaken.bounds.lower
    assert (results.phi_c.fs, shaken.phi_c.fs) == pytest.approx((static, exact), rel=0.01)


def test_water_under_the_bank_takes_off_its_weight():
    """A pond covers half the bank's height. That displaces 3.75 m² of water."""
    model, dry = bank_on_a_sheet()
    found = bounds(model, fe={"elements": 150}, water__line=[[0, 3.5], [20, 3.5]])
    exact = dry - 0.2 * 9.81 * 3.75 * math.tan(math.radians(30)) / 180
    assert found.lower <= exact <= found.upper < 1.03 * found.lower


def test_a_submerged_slope_has_the_bounds_of_its_buoyant_weight():
    wet = bounds(
        slope({"unit_weight": 17, "saturated_unit_weight": 21}), fe={"elements": 400}, water__line=step(0, 0, 12, 12)
    )
    dry = bounds(slope({"unit_weight": 21 - 9.81}), fe={"elements": 400})
    assert max(wet.lower, dry.lower) < min(wet.upper, dry.upper)
    assert (wet.lower, wet.upper) == pytest.approx((dry.lower, dry.upper), rel=0.015)


@pytest.mark.parametrize(
    "model",
    [
        wall(700),
        wall(700, wall__facing={"type": "wrapped"}),
        wall(700, water__line=step(0.3, 0.3)),
        slope({"ru": 0.3, "c_gradient": 2, "tensile_strength": 1}, fe__elements=500),
        slope({"permeability": 1e-6, "saturated_unit_weight": 22}, fe__elements=500, seepage={"left": 5, "right": 9}),
        slope(fe__elements=500, water={"line": [[0, 5], [12, 5], [22, 9], [36, 9.5]], "slope_correction": True}),
    ],
    ids=["blocks", "wraps", "a plumb step", "ru and a cut-off", "seepage", "a sloping line"],
)
def test_the_limit_analysis_lies_in_a_proved_bracket(model):
    """The two share a mesh's first lines and the cone solver, but no equation of equilibrium, load or strain."""
    results = msefe.run(model, ["limit", "bounds"])
    limit, found = results.limit, results.bounds
    assert found.status == "converged"
    assert found.lower <= limit.fs <= found.upper + limit.error
    assert found.width < 0.12
    assert max(found.proof.equilibrium, found.proof.excess) <= 1e-5
    assert found.proof.spare_work > 0


def test_splitting_narrows_the_bracket_from_both_sides():
    found = bounds(strip_load()[0])
    first, *_, last = found.meshes
    assert first.lower < last.lower < last.upper < first.upper


def test_shallow_mechanisms_that_are_held_back_are_named():
    results = msefe.run(wall(700), "bounds")
    assert results.bounds.added_cohesion > 0
    assert any("shallow mechanisms held back" in text for text in results.assumptions)


def test_level_ground_has_no_bounds_and_that_is_no_failure():
    results = msefe.run(one_soil([(0, 0), (20, 0), (20, 6), (0, 6)], 100, phi=30), "bounds")
    assert (results.bounds.status, results.bounds.lower, list(results.unfinished)) == ("no_mechanism", None, [])


def test_sand_that_meets_bent_water_at_its_surface_has_a_lower_bound():
    """The line bends just where the pond ends, and within an element."""
    line = [[0, 7], [16.0001, 7], [19, 7.2], [36, 7.3]]
    found = bounds(slope({"c": 0, "phi": 38}, water__line=line), fe={"elements": 500})
    assert found.status == "converged"
    assert found.width < 0.3
