"""The pore pressure that the site gives, and the lines that it comes from."""

import math

import numpy as np
import pytest

import msefe
from msefe.geometry.build import build_section
from msefe.site.polyline import Polyline
from water.walls import slope, step, wall

GAMMA_W = 9.81


def random_line(rng):
    x = np.sort(rng.integers(0, 8, 7)).astype(float)  # whole numbers repeat, which makes plumb steps
    return Polyline(tuple(zip(x, rng.uniform(0, 5, 7), strict=True)))


def test_the_lower_and_the_higher_of_two_lines_are_so_everywhere():
    rng = np.random.default_rng(1)
    for _ in range(100):
        a, b, x = random_line(rng), random_line(rng), rng.uniform(-3, 11, 200)
        assert a.lower(b).at(x) == pytest.approx(np.minimum(a.at(x), b.at(x)))
        assert a.higher(b).at(x) == pytest.approx(np.maximum(a.at(x), b.at(x)))
        assert a.joined(b, 3.0).at(x) == pytest.approx(np.where(x < 3, a.at(x), b.at(x)))


@pytest.mark.parametrize("way", [1, -1])
def test_a_plumb_step_has_one_level_on_each_side(way):
    profile = build_section(wall(water__line=step(2, 2)[::way])).profile
    assert profile.pore_pressure([1.999, 2.001], 0.1) == pytest.approx([0.5 * GAMMA_W, 3.5 * GAMMA_W])


def test_a_line_that_turns_back_is_refused():
    with pytest.raises(msefe.InputError, match=r"water.line.*must run one way"):
        wall(water__line=step(2, 1))


def test_each_soil_may_have_its_own_water_or_none():
    model = wall(water__line=step(0, 0, 2, 2), soils__fill__dry=True, soils__stiff__water_line=[[0, 5], [1, 5]])
    in_fill, behind, under = build_section(model).profile.pore_pressure([3, 9, 3], [1, 1, -1])
    assert (in_fill, behind, under) == pytest.approx((0, GAMMA_W, 6 * GAMMA_W))


def test_the_slope_correction_is_that_of_flow_along_the_line():
    model = slope(water={"line": [[10, 4], [22, 8]], "slope_correction": True})
    on_slope, on_level = build_section(model).profile.pore_pressure([16, 30], 3)
    assert on_slope == pytest.approx(3 * GAMMA_W * math.cos(math.atan(1 / 3)) ** 2)
    assert on_level == pytest.approx(5 * GAMMA_W)


def test_soil_is_heavier_under_its_own_water():
    model = slope({"saturated_unit_weight": 22, "water_line": [[0, 3], [1, 3]]})
    assert build_section(model).profile.effective_stress(30, 1) == pytest.approx(20 * 7 + (22 - GAMMA_W) * 2)


@pytest.mark.parametrize(("line", "batter", "warned"), [(step(-1, -1), 0, True), (step(0, 0), 15, False)])
def test_no_water_stands_in_the_air_to_prop_a_facing(line, batter, warned):
    section = build_section(wall(water__line=line, wall__batter=batter))
    face, back = section.layout.front(0, 1.0), section.layout.back(0, 1.0)
    assert section.site.water.pond_pressure(face - 1e-6, 1.0) == 0
    assert section.profile.pore_pressure(back + 1e-6, 1.0) == pytest.approx(2.6 * GAMMA_W)
    assert any("is not level" in warning for warning in section.warnings) == warned


def test_a_drawn_section_is_warned_of_a_sloping_pond():
    assert "is not level" in build_section(slope(water__line=[[0, 4], [22, 9]])).warnings[0]
    assert not build_section(slope(water__line=[[0, 6], [14, 6], [22, 9]])).warnings


@pytest.mark.parametrize(
    ("text", "si"), [("1e-3 cm/s", 1e-5), ("8.64 m/day", 1e-4), ("1 ft/min", 0.00508), (2e-6, 2e-6)]
)
def test_a_permeability_may_carry_its_unit(text, si):
    assert slope({"permeability": text}).soils["soil"].permeability == pytest.approx(si)


@pytest.mark.parametrize(
    ("values", "key"),
    [
        ({"soils__soil__permeability": "3 kPa"}, "soils.soil.permeability"),
        ({"soils__soil__undrained_gradient": 2}, "soils.soil.undrained_gradient"),
        ({"water__unit_weight": 10}, "water.line"),
        ({"water__line": [[0, 4], [1, 4]], "seepage": {"left": 4, "right": 8}}, "water.line"),
        ({"water_cases": {"flood": {"outside": 6, "scour": 1}}}, "water_cases.flood.scour"),
    ],
)
def test_bad_water_is_refused_by_its_key(values, key):
    with pytest.raises(msefe.InputError) as refusal:
        slope(**values)
    assert [problem.key for problem in refusal.value.problems] == [key]


@pytest.mark.parametrize(
    ("values", "warned"),
    [
        ({"water__line": step(0, 0, 3, 3), "soils__fill__dry": True}, True),
        ({"water__line": step(0, 0, 3, 3), "soils__stiff__water_line": step(0, 0, 1, 1)}, True),
        ({"water__line": step(0, 0, 3, 3), "soils__stiff__water_line": step(0, 0, 3.2, 3.2)}, False),
        ({"water__line": step(0, 0, 3, 3), "soils__back__dry": True}, False),
        ({"water__line": step(0.3, 0.3), "soils__fill__dry": True}, False),
    ],
)
def test_a_pond_that_props_a_dry_soil_is_warned_of(values, warned):
    assert any("watertight lining" in warning for warning in build_section(wall(**values)).warnings) == warned
