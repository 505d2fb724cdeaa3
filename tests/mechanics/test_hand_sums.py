"""Water, loads and earthquakes in the hand checks, against sums that are written out here.

The wall is 6 m high and 5 m long, behind a panel 0.14 m thick. Its ten levels lie at z = 0.3, 0.9 and so on, and each
serves 0.6 m of the face. Every soil weighs 20 kN/m³; φ is 34° in the fill and 30° elsewhere. Forces are in kN/m.
The hand checks are plain arithmetic, so every figure must agree to rounding: pytest's default of one in a million.
"""

from math import atan, cos, radians, sin, sqrt, tan

import pytest
from pytest import approx

from design.walls import GRID, Ka30, Ka34, check, design, plain, results, tiered

WEIGHT, THRUST = 20 * 6 * 5, Ka30 * 20 * 6**2 / 2
# The failure plane in the fill rises at 45° + φ/2, and so runs back by this much for each metre of height.
RUN = tan(radians(45 - 34 / 2))
ACTIVE_WEIGHT = 20 * 6 * (6 * RUN) / 2
# 100 kPa on a width of 2 m, from 1 m to 3 m behind the facing.
FOOTING = {"x": [1.14, 3.14], "pressure": 100}
# The water stands 1 m above the base at the toe and in front of it, and 3 m at the heel and behind it.
SEEPAGE = {"line": [[0.14, 1], [5.14, 3]], "unit_weight": 10}


def combination(found, name):
    return next(state for state in found.tiers[0].combinations if state.name == name)


def lowest_pullout(sigma_v):
    """Return 2 F* α σv Le of level 10, which lies 0.3 m above the base. A geogrid has F* = ⅔ tanφ and α = 0.8."""
    return 2 * (2 / 3 * tan(radians(34))) * 0.8 * sigma_v * (5 - 0.3 * RUN)


def mononobe_okabe(kh):
    """Return Kae of the retained soil, under level ground and with δ = φ."""
    phi, xi = radians(30), atan(kh)
    root = sqrt(sin(2 * phi) * sin(phi - xi) / cos(phi + xi))
    return cos(phi - xi) ** 2 / (cos(xi) * cos(phi + xi) * (1 + root) ** 2)


def test_the_waters_thrust_and_uplift_act_at_their_centres_of_pressure():
    """With rock behind there is no earth thrust, so the water alone tilts the block.

    Water h deep has a moment of γw h³/6 about the base: 10 × (3³ − 1³)/6 in all. The uplift is a rectangle of
    10 × 5 = 50 at L/2 from the toe, and a triangle of 20 × 5/2 = 50 at 2L/3.
    """
    found = design(plain({"water": SEEPAGE, "soils.behind": {"unit_weight": 24, "elastic": True}}))
    moment = WEIGHT * 2.5 - 50 * 2.5 - 50 * 10 / 3 - 10 * (3**3 - 1**3) / 6
    assert check(found, "eccentricity", limit_state="service").demand == approx(2.5 - moment / (WEIGHT - 100))


def test_a_submerged_anchorage_holds_by_its_effective_stress():
    """Level 10 lies under 5.7 m of fill, and 3.7 m under still water: σv' = 114 − 37 kPa."""
    found = design(plain({"water": {"line": [[0, 4], [1, 4]], "unit_weight": 10}}))
    assert found.levels[9].pullout == approx(lowest_pullout(114 - 37))


def test_a_layer_holds_the_waters_net_push_on_the_facing():
    """Level 9 lies under 5.1 m of fill, 3.1 m under the inner water and 1.1 m under the outer. Water is unfactored."""
    found = design(plain({"water": {"line": [[0, 2], [0, 4]], "unit_weight": 10}}))
    assert found.levels[8].t_max == approx((1.35 * Ka34 * (102 - 31) + 31 - 11) * 0.6)


def test_the_thrust_of_a_surcharge_acts_at_half_the_height():
    """30 kPa pushes with Ka q H = 60 at H/2, and the soil with 120 at H/3. On the block it weighs 150, at L/2."""
    state = combination(design(plain({"wall.surcharge": 30})), "Service I")
    assert state.eccentricity == approx((60 * 3 + THRUST * 2) / (WEIGHT + 150))


def test_the_shear_of_a_footing_acts_at_the_top_of_the_wall():
    """The footing weighs 200 at 2 m from the toe, and pushes with 2 × 10 = 20 at 6 m above it."""
    state = combination(design(plain({"surcharges": [FOOTING | {"shear": 10}]})), "Service I")
    assert state.overturning_moment == approx(THRUST * 2 + 20 * 6)
    assert state.resisting_moment == approx(WEIGHT * 2.5 + 200 * 2)


def test_a_live_footing_does_not_resist_sliding():
    """It may be absent, so the block slides on its lowest sheet, at ⅔ tanφ, under its own weight alone."""
    found = design(plain({"surcharges": [FOOTING | {"kind": "live"}]}))
    assert check(found, "sliding").resistance == approx(2 / 3 * tan(radians(34)) * WEIGHT)


@pytest.mark.parametrize(("kind", "load_factor"), [("dead", 1.5), ("live", 1.75)])
def test_a_footing_loads_a_layer_with_the_factor_of_its_kind(kind, load_factor):
    """Over the top 0.6 m its 200 spreads from a width of 2 m to one of 2.6 m. The soil's own σv is 6 kPa."""
    found = design(plain({"surcharges": [FOOTING | {"kind": kind}]}))
    spread = (200 / 2 + 200 / 2.6) / 2
    assert found.levels[0].t_max == approx(Ka34 * (1.35 * 6 + load_factor * spread) * 0.6)


def test_a_dead_footing_spreads_over_a_deep_anchorage():
    """At 2V:1H it has spread from the face to 3 + 5.7/2 m behind it, which takes in all of level 10."""
    found = design(plain({"surcharges": [FOOTING]}))
    assert found.levels[9].pullout == approx(lowest_pullout(114 + 200 / 5.85))


def test_the_moments_of_an_upper_tier():
    """A tier 3 m high stands 2 m back on a block 6 m long. It weighs 60 kPa on 4 m, whose middle is 4 m from the toe.

    The two tiers together take the thrust of one wall 9 m high.
    """
    state = combination(design(tiered(2)), "Service I")
    assert state.resisting_moment == approx(20 * 6 * 6 * 3 + 60 * 4 * 4)
    assert state.overturning_moment == approx(Ka30 * 20 * 9**3 / 6)


def test_an_upper_tier_weighs_only_on_the_anchorage_within_its_reach():
    """The tier stands 5 m back. At 0.3 m under it, its 60 kPa fade out between lines that fall at 45° + φ/2 and at φ.

    The top layer ends at 6 m. The checks take the mean in twelve parts, which 1 % allows for.
    """
    top = next(level for level in design(tiered(5)).levels if level.tier == 1)
    loaded = 6 - 5 + 0.3 * (RUN + 1 / tan(radians(34))) / 2
    sum_of_stress = 20 * 0.3 * (6 - 5.7 * RUN) + 60 * loaded
    assert top.pullout == approx(2 * (2 / 3 * tan(radians(34))) * 0.8 * sum_of_stress, rel=0.01)


def test_soil_slides_on_soil_in_the_gaps_between_sheets():
    """Half of the plane is sheet, at 0.6 tanφ, and half is soil, at tanφ."""
    found = design(plain({"reinforcement.layer": GRID | {"coverage": 0.5, "interaction": 0.6}}))
    assert check(found, "sliding").resistance == approx((0.5 * 0.6 + 0.5) * tan(radians(34)) * WEIGHT)


@pytest.mark.parametrize(
    ("loads", "dead_weight"),
    [
        ({"wall.surcharge": 30}, 30 * 6 * RUN),
        ({"surcharges": [FOOTING]}, 200),
        ({"surcharges": [FOOTING | {"kind": "live"}], "wall.traffic": 12}, 0),
    ],
    ids=["surcharge", "footing", "live loads"],
)
def test_the_dead_load_on_the_active_zone_shakes_with_it(loads, dead_weight):
    """The zone is a triangle 6 × RUN = 3.19 m wide at the top. Its inertia is kh times its weight and its dead load."""
    (zone,) = results(plain({"seismic.kh": 0.2} | loads)).seismic.inertia
    assert zone.force == approx(0.2 * (ACTIVE_WEIGHT + dead_weight))


def test_an_upper_tier_on_the_active_zone_shakes_with_it():
    """The tier weighs 60 kPa, and starts 2 m behind the face."""
    zones = results(tiered(2, {"seismic.kh": 0.2})).seismic.inertia
    assert max(zone.force for zone in zones) == approx(0.2 * (ACTIVE_WEIGHT + 60 * (6 * RUN - 2)))


@pytest.mark.parametrize(
    ("model", "weight_times_height"),
    [
        (plain({"surcharges": [FOOTING]}), 20 * 6 * 3 * 3 + 200 * 6),
        (tiered(2), 20 * 6 * 4.5 * 3 + 60 * 4 * 7.5),
    ],
    ids=["footing", "upper tier"],
)
def test_inertia_acts_where_each_weight_lies(model, weight_times_height):
    """AASHTO shakes a width of half the whole height. One of its cases adds that inertia to the static loads."""
    found = design(model.changed({"design.code": "aashto-2020", "seismic.kh": 0.2}))
    shaken, at_rest = (combination(found, name) for name in ("Extreme I: static thrust and PIR", "Service I"))
    assert shaken.overturning_moment - at_rest.overturning_moment == approx(0.2 * weight_times_height)


def test_aashtos_seismic_thrust_acts_at_a_third_of_the_height():
    """With it goes half of the inertia of a width of 3 m, at H/2."""
    found = design(plain({"design.code": "aashto-2020", "seismic.kh": 0.2}))
    thrust = mononobe_okabe(0.2) * 20 * 6**2 / 2 * cos(radians(30))
    state = combination(found, "Extreme I: PAE and half of PIR")
    assert state.overturning_moment == approx(thrust * 2 + 0.5 * 0.2 * (20 * 6 * 3) * 3)


def test_the_overturning_moment_in_an_earthquake():
    """FHWA-NHI-10-024, Chapter 7, with kh = 0.2 and a surcharge of 30 kPa.

    Mononobe-Okabe's thrust acts at δ = φ, and that of the surcharge is level; both act at H/2. Half of the inertia
    goes with them: the block's at H/2, and that of the 150 on its top at H.
    """
    Kae = mononobe_okabe(0.2)
    thrusts = Kae * 20 * 6**2 / 2 * cos(radians(30)) + Kae * 30 * 6
    state = combination(design(plain({"seismic.kh": 0.2, "wall.surcharge": 30})), "Extreme I, nominal weight")
    assert state.overturning_moment == approx(thrusts * 3 + 0.5 * 0.2 * (WEIGHT * 3 + 150 * 6))


def test_downward_inertia_adds_to_a_layers_load():
    """With kv = −0.1 the fill weighs 1.1 times as much. Level 10 also takes a tenth of the active zone's inertia."""
    found = design(plain({"seismic": {"kh": 0.2, "kv": -0.1}}))
    static = 1.35 * Ka34 * 114 * 0.6
    assert check(found, "rupture", 10, "seismic").demand == approx(1.1 * static + 0.2 * ACTIVE_WEIGHT / 10)


def test_upward_inertia_takes_from_a_layers_bond():
    """With kv = 0.1 the fill weighs 0.9 times as much. Shaking leaves 80 % of F*, and the resistance factor is 1.2."""
    found = design(plain({"seismic": {"kh": 0.2, "kv": 0.1}}))
    assert check(found, "pullout", 10, "seismic").resistance == approx(1.2 * 0.8 * lowest_pullout(0.9 * 114))
