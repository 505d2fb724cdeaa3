"""The methods on given surfaces, against closed forms and invariants."""

import math
from itertools import pairwise

import numpy as np
import pytest
import shapely

import msefe
from msefe.analysis.slices.factors import slice_factors
from msefe.analysis.slices.warnings import TITLES
from msefe.geometry.build import build_section
from msefe.verify.rows import shipped
from msefe.verify.slices import factors, slope

CIRCLE = {"centre": [6, 18], "radius": 21}
PLANE = [[0, 0], [20, 10]]
# The wedge over that plane in `steep`: its weight, the plane's length and angle, and the soil's tanφ and c.
W, LENGTH, ALPHA, TAN_PHI, C = 1200, math.hypot(20, 10), math.atan(0.5), math.tan(math.radians(25)), 12
STEEP_SOIL = {"unit_weight": 20, "phi": 25, "c": C}
SIN, COS = math.sin(ALPHA), math.cos(ALPHA)


def steep(**changes):
    return slope(8, 10, 6, **STEEP_SOIL).changed(changes)


def wedge(down=W, out=0.0, water=0.0, length=LENGTH):
    return (C * length + (down * COS - out * SIN - water) * TAN_PHI) / (down * SIN + out * COS)


def each_fs(model, **settings):
    return [result.fs for result in factors(model, *TITLES, **settings).values()]


def layered(product, start=(4, 5), end=(16, 5), **layer):
    grid = {"type": "geogrid", "strength": 100, **product}
    return steep(reinforcement={"grid": grid}, layers=[{"reinforcement": "grid", "start": start, "end": end, **layer}])


@pytest.mark.parametrize("circle", [CIRCLE, {"centre": [5, 10.5], "radius": 14}])
def test_moment_methods_agree_on_a_circle_without_friction(circle):
    model = slope(8, 10, 6, unit_weight=20, phi=0, c=40)
    found = factors(model, "swedish", "bishop", "spencer", "morgenstern_price", circle=circle)
    assert [r.fs for r in found.values()] == pytest.approx([found["bishop"].fs] * 4, rel=2e-4)


def test_a_plane_in_sand_has_a_factor_though_no_force_acts_between_slices():
    assert each_fs(slope(8, 10, unit_weight=20, phi=35), polyline=PLANE) == pytest.approx(
        [math.tan(math.radians(35)) / 0.5] * 5, rel=1e-5
    )


def test_surcharge_and_its_shear_on_a_plane():
    model = steep(surcharges=[{"x": [10, 30], "pressure": 15, "shear": 3}])
    assert each_fs(model, polyline=PLANE) == pytest.approx([wedge(W + 150, 30)] * 5, rel=1e-5)


def test_inertia_on_a_plane():
    model = steep(slices={"methods": list(TITLES), "polyline": PLANE})
    found = slice_factors(build_section(model), model.slices, kh=0.2, kv=0.1).methods
    assert [r.fs for r in found.values()] == pytest.approx([wedge(0.9 * W, 0.2 * W)] * 5, rel=1e-5)


@pytest.mark.parametrize("water", [False, True])
def test_tension_crack_on_a_plane(water):
    found = factors(steep(), *TITLES, polyline=PLANE, tension_crack={"depth": 3, "water": water})
    expected = wedge(W - 20 * 6 * 3 / 2, water * 9.81 * 3**2 / 2, length=0.7 * LENGTH)
    assert [r.fs for r in found.values()] == pytest.approx([expected] * 5, rel=1e-5)
    assert np.array(found["spencer"].surface.points[-2:]) == pytest.approx(np.array([[14, 7], [14, 10]]), abs=1e-3)


@pytest.mark.parametrize("direction", ["axial", "tangent"])
@pytest.mark.parametrize("application", ["passive", "active"])
def test_a_layer_on_a_plane(direction, application):
    model = layered({"development_length": 0})
    along, across = (100 * COS, 100 * SIN) if direction == "axial" else (100, 0)
    for F in each_fs(model, polyline=PLANE, force_direction=direction, force_application=application):
        share = 1 / F if application == "passive" else 1
        strength = C * LENGTH + (W * COS + share * across) * TAN_PHI
        assert strength / F + share * along == pytest.approx(W * SIN, rel=1e-5)


@pytest.mark.parametrize(
    ("layer", "force", "limit"),
    [
        ({"start": (4, 5), "end": (16, 5)}, 100, "strength"),
        ({"start": (4, 5), "end": (12, 5)}, 50, "pullout"),
        ({"start": (9, 5), "end": (20, 5)}, 25, "connection"),
        ({"start": (9, 5), "end": (20, 5), "connection": 30}, 55, "connection"),
    ],
)
def test_the_force_is_the_least_of_strength_pullout_and_connection(layer, force, limit):
    (crossing,) = factors(layered({"development_length": 4}, **layer), "bishop", polyline=PLANE)["bishop"].crossings
    assert (crossing.available, crossing.limit) == (pytest.approx(force, rel=1e-5), limit)
    assert crossing.at == pytest.approx((10, 5), abs=1e-4)


def test_a_layer_that_the_mass_pushes_on_carries_nothing():
    pushed = layered({"development_length": 0}, start=(-9, -1), end=(2, -1))
    assert each_fs(pushed, circle=CIRCLE) == pytest.approx(each_fs(steep(), circle=CIRCLE))


def test_sliding_along_a_layer_takes_its_friction():
    model = layered({"interaction": 0.6}, start=(4, 5), end=(10, 5))
    result = factors(model, "janbu", polyline=[[4, 5], [12, 5], [17, 10]])["janbu"]
    along = [s for s in result.table if s.base == "layer"]
    assert sum(s.width for s in along) == pytest.approx(6)
    assert [math.tan(s.phi) for s in along] == pytest.approx([0.6 * TAN_PHI] * len(along))
    assert not result.crossings


@pytest.mark.parametrize("run", [0, 8])
@pytest.mark.parametrize("level", [10, 40])
def test_still_water_acts_as_buoyancy(run, level):
    """Janbu balances the forces and Bishop the moments, so both must see the water's whole effect cancel."""
    settings = {"circle": CIRCLE, "tension_crack": {"depth": 1}}
    dry = factors(slope(run, 10, 6, unit_weight=20 - 9.81, phi=25, c=12), "bishop", "janbu", **settings)
    sunk = slope(run, 10, 6, unit_weight=20, phi=25, c=12).changed({"water.line": [[0, level], [1, level]]})
    for method, result in factors(sunk, "bishop", "janbu", **settings).items():
        assert result.fs == pytest.approx(dry[method].fs, rel=1e-6)


def test_the_swedish_method_warns_under_water():
    model = steep(water={"line": [[0, 12], [1, 12]]}, slices={"methods": ["swedish", "bishop"], "circle": CIRCLE})
    assert any("(Swedish): pore pressure" in text for text in msefe.run(model, only="slices").warnings)


@pytest.mark.parametrize("method", ["spencer", "morgenstern_price"])
def test_the_table_balances(method):
    """Each slice's forces, from the table alone; and the whole mass's moment, by the stated residual."""
    model = layered({}).changed({"water.line": [[-5, 2], [20, 7]], "surcharges": [{"x": [9, 14], "pressure": 20}]})
    result = factors(model, method, circle=CIRCLE)[method]
    E = X = 0.0
    for s in result.table:
        sin, cos = math.sin(s.alpha), math.cos(s.alpha)
        N = s.normal + s.pore_pressure * s.width / cos
        assert s.shear * result.fs == pytest.approx(s.c * s.width / cos + s.normal * math.tan(s.phi), rel=1e-6)
        assert E - N * sin + s.shear * cos + s.reinforcement - s.horizontal_load == pytest.approx(
            s.interslice_normal, abs=1e-6
        )
        assert X + N * cos + s.shear * sin - s.weight - s.vertical_load == pytest.approx(s.interslice_shear, abs=1e-6)
        E, X = s.interslice_normal, s.interslice_shear
    assert abs(E) < 1e-4
    assert result.residual < 1e-8


def test_a_constant_function_makes_morgenstern_price_spencer():
    found = factors(steep(), "spencer", "morgenstern_price", circle=CIRCLE, interslice="constant")
    assert found["spencer"].fs == found["morgenstern_price"].fs


def test_the_line_of_thrust_balances_the_moments_on_each_slice():
    """With no loads all of a slice's forces meet at the middle of its base, so the side forces' moments cancel."""
    result = factors(slope(20, 10, 6, unit_weight=20, phi=30), "spencer", circle=CIRCLE)["spencer"]
    line = {round(x, 6): y for x, y in result.thrust_line}
    assert len(line) > 30
    for before, s in pairwise(result.table):
        left, right = (line.get(round(s.x + side * s.width / 2, 6)) for side in (-1, 1))
        if left and right:
            turning = s.interslice_normal * (right - s.y) - before.interslice_normal * (left - s.y)
            assert turning == pytest.approx((s.interslice_shear + before.interslice_shear) * s.width / 2)


def test_slices_break_at_vertices_boundaries_water_and_loads():
    model = shipped("section")
    result = factors(model, "bishop", circle={"centre": [14, 20], "radius": 15})["bishop"]
    x, y = np.transpose([(s.x + s.width / 2, s.y + s.width / 2 * math.tan(s.alpha)) for s in result.table])
    for edge in (12, 20, 22):
        assert np.abs(x - edge).min() < 1e-6
    assert (np.abs(y - 8) < 1e-6).sum() == 1
    assert (np.abs(y - (7 + x / 80)) < 1e-6).sum() == 2


def test_the_error_falls_with_the_square_of_the_slices_width():
    fs = [factors(steep(), "bishop", circle=CIRCLE, count=n)["bishop"].fs for n in (20, 80, 1000)]
    assert abs(fs[1] - fs[2]) < abs(fs[0] - fs[2]) / 10
    assert fs[1] == pytest.approx(fs[2], rel=3e-4)


def test_a_circle_is_cut_off_by_the_firm_base():
    result = factors(steep(), "bishop", circle={"centre": [5, 14], "radius": 23})["bishop"]
    flat = sum(s.width for s in result.table if s.y == pytest.approx(-6))
    assert result.surface.type == "cut_circle"
    assert flat == pytest.approx(2 * math.sqrt(23**2 - 20**2), rel=5e-3)


@pytest.mark.parametrize(
    ("surface", "cause"),
    [
        ({"circle": {"centre": [0, 40], "radius": 5}}, "misses the ground"),
        ({"circle": {"centre": [500, 4], "radius": 5}}, "misses the ground"),
        ({"circle": {"centre": [6, 6], "radius": 8}}, "turns back"),
        ({"circle": {"centre": [20, 30], "radius": 33}}, "side of the section"),
        ({"polyline": [[0, 20], [9, 15]]}, "misses the ground"),
        ({"polyline": [[100, 0], [120, 5]]}, "misses the ground"),
        ({"polyline": [[0, 0], [15, 8]]}, "ends under the ground"),
        ({"polyline": [[-9, 0], [2, -8], [20, 10]]}, "firm base"),
        ({"polyline": [[0, 0], [5, 1], [5, 9]]}, "x must rise"),
        ({"polyline": [[7, 8.75], [12, 10]], "tension_crack": {"depth": 3}}, "tension crack"),
        ({"polyline": PLANE, "circle": CIRCLE}, "not both"),
    ],
)
def test_a_given_surface_that_is_none_is_refused_by_name(surface, cause):
    with pytest.raises(msefe.InputError, match=rf"slices.*{cause}"):
        msefe.run(steep(slices=surface), only="slices")


@pytest.mark.parametrize(
    ("surface", "alone"),
    [
        ({"circle": {"centre": [-6, 12], "radius": 13}}, None),
        ({"polyline": [[-9, 0], [-6, -1], [0, 2], [15, 10]]}, {"polyline": [[0, 2], [15, 10]]}),
    ],
)
def test_of_two_masses_on_a_given_surface_the_one_on_the_slope_is_taken(surface, alone):
    """The ground in front is cut away, or the surface is cut short, to leave the one mass."""
    results = msefe.run(steep(slices={"methods": ["bishop"], **surface}), only="slices")
    single = factors(steep(), "bishop", **alone) if alone else factors(slope(8, 10, **STEEP_SOIL), "bishop", **surface)
    assert results.slices.bishop.fs == pytest.approx(single["bishop"].fs, rel=1e-4)
    assert any("2 separate masses" in text for text in results.warnings)


def test_a_circle_may_overhang_where_a_crack_cuts_it_off():
    """In clay, F = c R² θ over the moment of the weight, which is taken from the polygon of the mass."""
    model, (x, y), R = slope(8, 10, 6, unit_weight=20, phi=0, c=40), (4, 8.5), 11
    angles = np.linspace(-math.acos(y / R), math.acos((y - 8) / R), 2000)
    arc = np.column_stack([x + R * np.sin(angles), y - R * np.cos(angles)])
    mass = shapely.Polygon([*arc, (arc[-1, 0], 10), (8, 10), (0, 0)])
    found = factors(model, "bishop", circle={"centre": [x, y], "radius": R}, tension_crack={"depth": 2}, count=200)
    expected = 40 * R**2 * np.ptp(angles) / (20 * mass.area * (mass.centroid.x - x))
    assert found["bishop"].fs == pytest.approx(expected, rel=1e-3)


def test_a_soil_with_no_strength_acts_as_a_surcharge():
    cap = {"soil": "cap", "polygon": [[10, 10], [16, 10], [16, 12], [10, 12]]}
    capped = steep(regions=[*steep().to_dict()["regions"], cap], **{"soils.cap": {"unit_weight": 15, "phi": 0, "c": 0}})
    assert each_fs(capped, polyline=PLANE) == pytest.approx([wedge(W + 6 * 30)] * 5, rel=1e-5)
    assert any("weight but no strength" in text for text in msefe.run(capped, only="slices").warnings)
    with pytest.raises(msefe.InputError, match="write c = 0"):
        capped.changed({"soils.cap": {"unit_weight": 15, "phi": 0}})
    with pytest.raises(msefe.InputError, match=r"wall\.foundation.*no strength"):
        shipped("geogrid-wall").changed({"soils.ground.phi": 0, "soils.ground.c": 0})


@pytest.mark.parametrize("method", ["spencer", "morgenstern_price"])
def test_touching_a_buried_solid_makes_no_step(method):
    around = [[-30, 0], [-30, -6], [38, -6], [38, 10], [12, 10], [12, 2], [11.5, 2], [11.5, 10], [8, 10], [0, 0]]
    pile = {"soil": "pile", "polygon": [[11.5, 2], [12, 2], [12, 10], [11.5, 10]]}
    solid = {"soils.pile": {"unit_weight": 20, "elastic": True}}
    model = steep(regions=[{"soil": "soil", "polygon": around}, pile], **solid)
    touching, under = (
        factors(model, method, polyline=[[0, 0], [11.5, y], [12, y], [19, 10]])[method].fs for y in (2, 1.999)
    )
    assert touching == pytest.approx(under, rel=1e-3)


def test_a_surface_that_nothing_drives_has_no_factor():
    results = msefe.run(steep(slices={"circle": {"centre": [25, 13], "radius": 5}}), only="slices")
    assert {(r.status, r.fs) for r in results.slices.values()} == {("not_driven", None)}


def test_a_small_m_alpha_is_flagged():
    model = slope(8, 10, 20, unit_weight=20, phi=40).changed({"surcharges": [{"x": [-12, -2], "pressure": 9000}]})
    given = {"methods": ["janbu"], "polyline": [[-15, 0], [-12, -7], [-4, 0]]}
    results = msefe.run(model.changed({"slices": given}), only="slices")
    assert "small_m_alpha" in results.slices.janbu.flags
    assert any("m-alpha" in text for text in results.warnings)
