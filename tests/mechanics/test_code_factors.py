"""The factors that each code's checks really apply, against the codes' tables.

The tables here are typed from those in docs/hand-checks.md and docs/earthquakes.md, which name their sources. A factor
is found as a check's resistance over the nominal one. That is exact, so each must agree to rounding.
"""

from math import pi, radians, tan

import pytest
from pytest import approx

from design.walls import GRID, STRIP, Ka30, check, design, plain

MAT = {"type": "bar_mat", "wire": "W11", "wires": 4, "wire_spacing": 0.15, "transverse_spacing": 0.3}
PRODUCTS = {
    "steel strip": STRIP,
    "steel grid": MAT | {"yield_strength": 450e3},
    "sheet": GRID,
    "polymer strip": {"type": "polymer_strip", "width": 0.05, "strength": 20},
}
# Resistance factors, in the order of PRODUCTS. In allowable stress design they are one over the factor of safety,
# and an earthquake asks for 75 % of that factor.
RUPTURE = {
    ("fhwa-2009", "strength"): (0.75, 0.65, 0.9, 0.9),
    ("fhwa-2009", "seismic"): (1.0, 0.85, 1.2, 1.2),
    ("aashto-2020", "strength"): (0.75, 0.65, 0.8, 0.55),
    ("aashto-2020", "seismic"): (1.0, 0.85, 1.0, 1.0),
    ("fhwa-2001", "strength"): (0.55, 0.48, 1 / 1.5, 1 / 1.5),
    ("fhwa-2001", "seismic"): (0.55 / 0.75, 0.48 / 0.75, 1 / 1.125, 1 / 1.125),
}
PULLOUT = {
    ("fhwa-2009", "strength"): (0.9, 0.9, 0.9, 0.9),
    ("fhwa-2009", "seismic"): (1.2, 1.2, 1.2, 1.2),
    ("aashto-2020", "strength"): (0.9, 0.9, 0.7, 0.7),
    ("aashto-2020", "seismic"): (1.2, 1.2, 1.0, 1.0),
    ("fhwa-2001", "strength"): (1 / 1.5,) * 4,
    ("fhwa-2001", "seismic"): (1 / 1.125,) * 4,
}
SLIDING_AND_BEARING = {
    ("fhwa-2009", "strength"): (1.0, 0.65),
    ("fhwa-2009", "seismic"): (1.0, 1.0),
    ("aashto-2020", "strength"): (1.0, 0.65),
    ("aashto-2020", "seismic"): (1.0, 0.9),
    ("fhwa-2001", "strength"): (1 / 1.5, 1 / 2.5),
    ("fhwa-2001", "seismic"): (1 / 1.125, 1 / 1.875),
}


def shaken_wall(code, product="sheet", changes=None):
    """Return the checks of the plain wall, at rest and under a light earthquake."""
    values = {"design.code": code, "seismic.kh": 0.05, "reinforcement.layer": PRODUCTS[product]}
    spacing = {} if product == "sheet" else {"wall.levels.0.count": 2}
    return design(plain(values | spacing | (changes or {})))


@pytest.mark.parametrize(("code", "limit_state"), RUPTURE)
def test_the_factors_on_rupture_and_on_connections(code, limit_state):
    for product, factor in zip(PRODUCTS, RUPTURE[code, limit_state], strict=True):
        found = shaken_wall(code, product)
        for name in ("rupture", "connection"):
            assert check(found, name, 5, limit_state).resistance / found.levels[4].strength == approx(factor), product


@pytest.mark.parametrize(("code", "limit_state"), PULLOUT)
def test_the_factors_on_pullout(code, limit_state):
    """Shaking also lowers F* to 80 %."""
    kept = 0.8 if limit_state == "seismic" else 1.0
    for product, factor in zip(PRODUCTS, PULLOUT[code, limit_state], strict=True):
        found = shaken_wall(code, product)
        assert check(found, "pullout", 5, limit_state).resistance / found.levels[4].pullout == approx(kept * factor)


@pytest.mark.parametrize(("code", "limit_state"), SLIDING_AND_BEARING)
def test_the_factors_on_sliding_and_bearing(code, limit_state):
    """On clay with cu = 35 kPa the nominal resistances do not depend on the load: cu L, and Prandtl's (2 + π) cu."""
    found = shaken_wall(code, changes={"soils.under": {"unit_weight": 18, "phi": 0, "c": 35}})
    sliding, bearing = SLIDING_AND_BEARING[code, limit_state]
    assert check(found, "sliding", None, limit_state).resistance == approx(sliding * 35 * 5)
    assert check(found, "bearing", None, limit_state).resistance == approx(bearing * (2 + pi) * 35)


@pytest.mark.parametrize(("code", "share"), [("fhwa-2009", 3 / 8), ("aashto-2020", 0.45), ("fhwa-2001", 1 / 4)])
def test_the_limit_on_eccentricity_on_rock(code, share):
    found = shaken_wall(code, changes={"soils.under": {"unit_weight": 25, "elastic": True}})
    assert check(found, "eccentricity").resistance == approx(share * 5)


@pytest.mark.parametrize("code", ["fhwa-2009", "aashto-2020"])
def test_the_load_factors(code):
    """EV is 1.35 or 1, EH 1.5 or 0.9, ES 1.5 or 0.75, and LL 1.75.

    The block weighs 600 and its surcharge of 30 kPa 150. The soil pushes with Ka × 360, the surcharge with Ka × 180,
    and 12 kPa of traffic with Ka × 72.
    """
    found = shaken_wall(code, changes={"wall.surcharge": 30, "wall.traffic": 12})
    states = {state.name: (state.vertical, state.horizontal / Ka30) for state in found.tiers[0].combinations}
    assert states["Strength I, max"] == approx((1.35 * 600 + 1.5 * 150, 1.5 * 360 + 1.5 * 180 + 1.75 * 72))
    assert states["Strength I, min"] == approx((600 + 0.75 * 150, 0.9 * 360 + 0.75 * 180 + 1.75 * 72))
    assert check(found, "sliding").resistance == approx(2 / 3 * tan(radians(34)) * (600 + 0.75 * 150))


@pytest.mark.parametrize(
    ("code", "on_rupture", "on_pullout"),
    [("fhwa-2009", 1.2, 1.0), ("aashto-2020", 1.0, 1.0), ("fhwa-2001", 2 / 3, 2 / 3)],
)
def test_the_factors_on_a_sheet_under_a_barriers_impact(code, on_rupture, on_pullout):
    """The impact draws on the whole 5 m of the top layer, under 0.3 m of fill: 2 F* α σv L, with F* = ⅔ tanφ."""
    found = shaken_wall(code, changes={"wall.barrier": "concrete"})
    bond = 2 * (2 / 3 * tan(radians(34))) * 0.8 * 6 * 5
    assert check(found, "rupture", 1, "impact").resistance == approx(on_rupture * 40)
    assert check(found, "pullout", 1, "impact").resistance == approx(on_pullout * bond)


def test_aashto_takes_nine_tenths_of_a_geosynthetic_with_another_load_method():
    found = shaken_wall("aashto-2020", changes={"design.method": "simplified"})
    assert check(found, "rupture", 5).resistance == approx(0.9 * 40)
    assert check(found, "pullout", 5).resistance == approx(0.9 * found.levels[4].pullout)


def test_allowable_stress_design_asks_for_two_against_overturning():
    found = shaken_wall("fhwa-2001")
    assert check(found, "overturning").resistance == approx(600 * 2.5 / 2)


@pytest.mark.parametrize(("code", "share"), [("fhwa-2009", 11 / 30), ("aashto-2020", 11 / 30), ("fhwa-2001", 1 / 3)])
def test_the_limit_on_eccentricity_in_an_earthquake(code, share):
    """The LRFD codes count half of the traffic, so their limit lies midway between L/3 and 0.4 L."""
    assert check(shaken_wall(code), "eccentricity", None, "seismic").resistance == approx(share * 5)


@pytest.mark.parametrize("code", ["fhwa-2009", "aashto-2020", "fhwa-2001"])
@pytest.mark.parametrize(("abutment", "required"), [(False, 1.3), (True, 1.5)])
def test_the_required_factor_on_global_stability(code, abutment, required):
    footing = {"x": [0.5, 2], "pressure": 50}
    found = shaken_wall(code, changes={"wall.abutment": abutment, "surcharges": [footing]})
    assert found.required_global_factor == required
