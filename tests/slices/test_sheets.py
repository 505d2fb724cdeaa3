"""Each face of a layer in its own soil, and the slips that pass a layer or run along it."""

import math

import numpy as np
import pytest

import msefe
from msefe.geometry.build import build_section
from msefe.verify.slices import factors, slope

TAN_FILL, CU, SHARE = math.tan(math.radians(35)), 15, 0.8
CIRCLE = {"centre": [2, 5], "radius": 8}


def embankment(y=0.0, clay=None, **product):
    """Return 5 m of sand on 3 m of clay, with a sheet at this height over the clay."""
    return msefe.Model(
        soils={"fill": {"unit_weight": 22, "phi": 35}, "clay": {"unit_weight": 19, "phi": 0, "c": CU, **(clay or {})}},
        reinforcement={"sheet": product or {"type": "geotextile", "strength": 1000, "interaction": SHARE}},
        regions=[
            {"soil": "clay", "polygon": [[-15, -3], [35, -3], [35, 0], [-15, 0]]},
            {"soil": "fill", "polygon": [[0, 0], [35, 0], [35, 5], [10, 5]]},
        ],
        layers=[{"reinforcement": "sheet", "start": [max(2 * y, 0), y], "end": [35, y]}],
    )


def bond(model, s=20.0):
    section = build_section(model)
    return float(section.bond(section.layers[0], s))


@pytest.mark.parametrize(("y", "top"), [(0, SHARE * TAN_FILL * 22 * (math.sqrt(39) + 2) ** 2 / 4), (-0.02, None)])
def test_each_face_of_a_sheet_takes_the_soil_that_touches_it(y, top):
    """The front of the sheet pulls out from under a triangle of fill."""
    (crossing,) = factors(embankment(y), "bishop", circle=CIRCLE)["bishop"].crossings
    on_clay = SHARE * CU * crossing.at[0]
    assert crossing.available == pytest.approx(on_clay + (top or on_clay), rel=2e-3)


def test_cohesion_fades_from_the_bond_as_friction_rises():
    angles = np.arange(0, 31, 2.0)
    found = np.array([bond(embankment(-1, {"phi": phi})) for phi in angles])
    friction = 2 * SHARE * (110 + 19) * np.tan(np.radians(angles))
    assert found - friction == pytest.approx(2 * SHARE * CU * np.clip(1 - angles / 20, 0, 1), abs=1e-6)


def test_adhesion_rises_with_the_clays_strength_and_never_exceeds_it():
    rough = {"type": "geogrid", "strength": 100, "interaction": 1.3}
    assert bond(embankment(-2, {"c_gradient": 3}, **rough)) == pytest.approx(2 * (CU + 2 * 3))


def test_a_wire_grid_in_clay_has_only_the_bearing_on_its_wires_and_says_so():
    wires = {"wire": 0.01, "wire_spacing": 0.15, "transverse_spacing": 0.3, "yield_strength": 450e3}
    model = embankment(-1, type="welded_wire", **wires)
    assert bond(model) == pytest.approx((2 + math.pi) * CU * 0.01 / 0.3)
    assert any("touches clay" in text for text in build_section(model).warnings)


@pytest.mark.parametrize("under", [{"elastic": True}, None])
def test_a_face_on_rock_or_on_the_firm_base_is_taken_as_the_other(under):
    model = embankment(0, under) if under else embankment(-3)
    assert bond(model) == pytest.approx(2 * SHARE * (110 * TAN_FILL if under else CU), rel=1e-5)


@pytest.mark.parametrize(("strength", "face"), [(10, "underside"), (1000, "top")])
def test_a_slip_along_a_sheet_takes_one_face_and_must_cut_the_sheet_to_leave_the_other(strength, face):
    model = embankment(type="geotextile", strength=strength, interaction=SHARE)
    found = factors(model, "janbu", polyline=[[0, 0], [6, 0], [9.5, 4.75]])["janbu"]
    along = {(round(s.c, 6), round(math.tan(s.phi), 6)) for s in found.table if s.base == "layer"}
    assert along == {(0, round(SHARE * TAN_FILL, 6)) if face == "top" else (SHARE * CU, 0)}
    assert [crossing.available for crossing in found.crossings] == ([] if face == "top" else [strength])


def test_a_sheet_on_the_clay_does_about_as_well_as_one_just_above_it():
    sheet = {"type": "geotextile", "strength": 400, "interaction": SHARE}
    on, above = (factors(embankment(y, **sheet), "spencer")["spencer"].fs for y in (0, 0.01))
    assert on == pytest.approx(above, rel=0.03)


def nailed(start, end, **product):
    nail = {"type": "geogrid", "strength": 60, "development_length": 0, **product}
    layer = {"reinforcement": "nail", "start": start, "end": end, "connection": 60}
    return slope(0, 8, 4, unit_weight=20, phi=38, c=3).changed({"reinforcement": {"nail": nail}, "layers": [layer]})


@pytest.mark.parametrize("angle", [75, 79.9, 80.1, 85])
def test_a_dipping_nail_holds_a_plane_however_steep(angle):
    """The wedge's closed form. At 80° the plane stands square to the nail."""
    alpha, dip, tan_phi = math.radians(angle), math.radians(10), math.tan(math.radians(38))
    model, run = nailed([0, 6], [6, 6 - 6 * math.tan(dip)]), 8 / math.tan(alpha)
    W, F = 20 * 8 * run / 2, factors(model, "janbu", polyline=[[0, 0], [run, 8]])["janbu"].fs
    normal = W * math.cos(alpha) + 60 / F * math.sin(alpha + dip)
    resisting = 3 * math.hypot(run, 8) + normal * tan_phi + 60 * math.cos(alpha + dip)
    assert resisting / F == pytest.approx(W * math.sin(alpha), rel=1e-5)


@pytest.mark.parametrize("direction", ["axial", "tangent"])
def test_the_factor_has_no_step_as_a_layer_turns_through_every_angle(direction):
    def fs(angle):
        half = 1.5 * np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))])
        model = nailed((np.array([4, 3.2]) - half).tolist(), (np.array([4, 3.2]) + half).tolist())
        return factors(model, "janbu", polyline=[[0, 0], [10, 8]], force_direction=direction)["janbu"].fs

    for angles in (np.arange(-96, -80), np.arange(-55, -47)):  # past the vertical, and past square to the plane
        assert np.abs(np.diff([fs(angle) for angle in angles])).max() < 0.035


def test_no_layer_acts_across_an_open_crack():
    settings = {"polyline": [[0, 0], [6, 8]], "tension_crack": {"depth": 3}}
    model = nailed([0, 6], [9, 6])
    held, bare = (factors(one, "janbu", **settings)["janbu"] for one in (model, model.changed({"layers": []})))
    assert (held.fs, held.crossings) == (pytest.approx(bare.fs), ())
