"""A wedge on an inclined joint, whose factor of safety follows from statics, by every method.

              (8, 10) _________________ (20, 10)
                     /           _ - '
            face    /      _ - '
                   / _ - '   the joint, at 2H:1V
    ______________/'
               (0, 0)

The wedge is too strong to shear, and all ground weighs 20 kN/m³. So the wedge weighs 20 × 12 × 10/2 = 1,200 kN/m, and
slides as one body. With a load V down, a load H out of the slope, a water force U on the joint, and a level layer
that can carry T, its balance along and across the joint gives

    F (V sinα + H cosα) = c l + (V cosα − H sinα − U + T sinα / F) tanδ + T cosα.

Any mesh can represent that mechanism, so no method has an error of discretisation.
"""

from math import atan, cos, hypot, radians, sin, sqrt, tan

import pytest
from pytest import approx

import msefe

WEIGHT, LENGTH, ALPHA = 1200, hypot(20, 10), atan(10 / 20)
ADHESION, TAN_DELTA = 12, tan(radians(25))
# The slices solve the same equation. The limit analysis stops within about 0.1 % of its root. Phi-c allows a
# residual that is worth 0.3 % of the factor, and stops once the factor rises by less than that.
WITHIN = {"bishop": 1e-4, "spencer": 1e-4, "limit": 2e-3, "phi_c": 6e-3}
# A piezometric line along the ground. Its head over the joint is a triangle, 6 m high under the crest.
SATURATED = {"line": [[0, 0], [8, 10], [20, 10]], "unit_weight": 10}
UPLIFT = 10 * 6 / 2 * LENGTH
CLAY = {"unit_weight": 20, "phi": 0, "c": 400, "E": 1e6}

every_method = pytest.mark.parametrize("method", WITHIN)


def by_statics(V=WEIGHT, H=0.0, U=0.0, T=0.0):
    """Return the positive root of the equation above, which is a quadratic in F."""
    driving = V * sin(ALPHA) + H * cos(ALPHA)
    resisting = ADHESION * LENGTH + (V * cos(ALPHA) - H * sin(ALPHA) - U) * TAN_DELTA + T * cos(ALPHA)
    return (resisting + sqrt(resisting**2 + 4 * driving * T * sin(ALPHA) * TAN_DELTA)) / (2 * driving)


def wedge(changes=None, side=1):
    """Return the model. With a `side` of −1 it is mirrored, and faces right."""

    def points(*corners):
        return [[side * x, y] for x, y in corners]

    toe, top = points((0, 0), (20, 10))
    outlines = (
        points((0, 0), (8, 4), (8, 10)),  # parted under the crest, where the water's line bends
        points((8, 4), (20, 10), (8, 10)),
        points((-6, -4), (26, -4), (26, 10), (20, 10), (8, 4), (0, 0), (-6, 0)),
    )
    model = msefe.Model(
        min_depth=0,
        soils={"strong": {"unit_weight": 20, "phi": 30, "c": 400, "E": 1e6}},
        regions=[{"soil": "strong", "polygon": outline} for outline in outlines],
        joints=[{"start": toe, "end": top, "phi": 25, "c": ADHESION}],
        slices={"polyline": [toe, top], "methods": ["bishop", "spencer"]},
        fe={"elements": 150, "adapt": False},
    )
    return model.changed(changes or {})


def with_layer(strength, changes=None):
    """Return the wedge with a layer at half its height, fixed to the face, that runs 4 m past the joint."""
    grid = {"type": "geogrid", "strength": strength, "stiffness": 50_000, "interaction": 0.5}
    layer = {"reinforcement": "grid", "start": [4, 5], "end": [14, 5], "connection": strength}
    return wedge({"reinforcement": {"grid": grid}, "layers": [layer]} | (changes or {}))


def in_clay(model):
    """Return the model with its wedge made of clay."""
    return model.changed({"soils.clay": CLAY, "regions.0.soil": "clay", "regions.1.soil": "clay"})


def bond(sigma_v):
    """Return what holds those 4 m: 2 Ci tanφ σv' Le."""
    return 2 * 0.5 * tan(radians(30)) * sigma_v * 4


def factor(model, method):
    """Return the method's factor; in the earthquake, if the model has one."""
    by_slices = method in ("bishop", "spencer")
    results = msefe.run(model, only="slices" if by_slices else method)
    results = results.seismic if "seismic" in results else results
    return (results.slices[method] if by_slices else results[method]).fs


@every_method
def test_the_factor_divides_a_joints_adhesion_and_friction(method):
    assert factor(wedge(), method) == approx(by_statics(), rel=WITHIN[method])


@every_method
def test_water_that_seeps_toward_the_face(method):
    assert factor(wedge({"water": SATURATED}), method) == approx(by_statics(U=UPLIFT), rel=WITHIN[method])


@every_method
def test_soil_under_water_has_its_saturated_weight(method):
    model = wedge({"water": SATURATED, "soils.strong.saturated_unit_weight": 22})
    assert factor(model, method) == approx(by_statics(V=1.1 * WEIGHT, U=UPLIFT), rel=WITHIN[method])


@pytest.mark.parametrize("method", ["bishop", "spencer", "limit", "phi_c"])
def test_pore_pressure_as_a_share_of_the_overburden(method):
    """u = ru γ h, and γ h sums to the weight over the joint's run, so U = ru W / cosα."""
    expected = by_statics(U=0.3 * WEIGHT / cos(ALPHA))
    assert factor(wedge({"soils.strong.ru": 0.3}), method) == approx(expected, rel=WITHIN[method])


@every_method
@pytest.mark.parametrize("side", [1, -1], ids=["facing left", "facing right"])
def test_a_strip_loads_shear_acts_out_of_the_slope(method, side):
    """The 10 m of the strip that lie on the wedge weigh 300 kN/m, and push with 100."""
    model = wedge({"surcharges": [{"x": sorted([side * 10, side * 24]), "pressure": 30, "shear": 10}]}, side)
    assert factor(model, method) == approx(by_statics(V=WEIGHT + 300, H=100), rel=WITHIN[method])


@pytest.mark.parametrize("method", ["bishop", "spencer", "limit"])
@pytest.mark.parametrize(("side", "kv"), [(1, 0.15), (-1, -0.15)], ids=["left and up", "right and down"])
def test_inertia_acts_out_of_the_slope_and_upward(method, side, kv):
    model = wedge({"seismic": {"kh": 0.2, "kv": kv, "find_yield": False}}, side)
    assert factor(model, method) == approx(by_statics(V=(1 - kv) * WEIGHT, H=0.2 * WEIGHT), rel=WITHIN[method])


@every_method
def test_the_factor_divides_a_layers_strength(method):
    """Its bond, under 5 m of soil, is 231 kN/m, so the layer ruptures first."""
    assert factor(in_clay(with_layer(150)), method) == approx(by_statics(T=150), rel=WITHIN[method])


@every_method
def test_an_active_layer_keeps_its_whole_strength(method):
    """The factor does not divide it, so it acts as a load of 150 kN/m into the slope."""
    model = in_clay(with_layer(150, {"slices.force_application": "active"}))
    assert factor(model, method) == approx(by_statics(H=-150), rel=WITHIN[method])


@every_method
def test_a_connection_adds_to_the_bond_in_the_wedge(method):
    """Over the layer's 6 m in the wedge, σv rises to 100 kPa in the first 4, and so sums to 400 kN/m."""
    model = with_layer(1000, {"layers.0.connection": 60, "layers.0.end": [20, 5]})
    assert factor(model, method) == approx(by_statics(T=60 + 400 * tan(radians(30))), rel=WITHIN[method])


def test_a_layer_from_the_far_face_is_anchored_by_its_connection():
    """The ground behind the joint ends in a second face at x = 22, and puts 100 kPa on 12 m of the layer."""
    behind = [[-6, -4], [30, -4], [30, 4], [22, 4], [22, 10], [20, 10], [8, 4], [0, 0], [-6, 0]]
    layer = {"layers.0.start": [22, 5], "layers.0.end": [6, 5], "layers.0.connection": 60}
    model = in_clay(with_layer(2000, {"regions.2.polygon": behind, **layer}))
    assert factor(model, "spencer") == approx(by_statics(T=60 + 1200 * tan(radians(30))), rel=WITHIN["spencer"])


@pytest.mark.parametrize("method", ["spencer", "limit"])
@pytest.mark.parametrize(("kind", "sigma_v"), [("dead", 100 + 40), ("live", 100)])
def test_only_a_dead_load_adds_to_the_bond(method, kind, sigma_v):
    """Either kind puts 40 × 12 = 480 kN/m on the wedge."""
    model = with_layer(600, {"surcharges": [{"x": [8, 26], "pressure": 40, "kind": kind}]})
    assert factor(model, method) == approx(by_statics(V=WEIGHT + 480, T=bond(sigma_v)), rel=WITHIN[method])


@pytest.mark.parametrize("method", ["spencer", "limit"])
def test_pore_pressure_takes_from_the_bond(method):
    """The anchorage lies 5 m under the ground and the water, so σv' = 100 − 50 kPa."""
    model = with_layer(600, {"water": SATURATED})
    assert factor(model, method) == approx(by_statics(U=UPLIFT, T=bond(50)), rel=WITHIN[method])


@pytest.mark.parametrize("method", ["spencer", "limit"])
def test_a_pond_leaves_the_buoyant_weight_to_the_wedge_and_to_the_bond(method):
    """Still water stands 3 m above the crest. It halves every weight, however deep it is."""
    model = with_layer(600, {"water": {"line": [[0, 13], [1, 13]], "unit_weight": 10}})
    assert factor(model, method) == approx(by_statics(V=WEIGHT / 2, T=bond(50)), rel=WITHIN[method])


def test_ru_takes_from_the_bond():
    model = with_layer(600, {"soils.strong.ru": 0.3})
    expected = by_statics(U=0.3 * WEIGHT / cos(ALPHA), T=bond(0.7 * 100))
    assert factor(model, "spencer") == approx(expected, rel=WITHIN["spencer"])
