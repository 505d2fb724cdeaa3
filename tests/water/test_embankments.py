"""Water cases on a dam or a levee, which has a slope on each side."""

import numpy as np
import pytest

import msefe
from msefe.analysis.water_cases import remarks
from msefe.analysis.water_cases.shore import Shore
from msefe.model.water import WaterCase
from water.walls import changed, slope, wall

# The reservoir stands against the first slope. The other is the taller, and the steeper.
DAM = [[0, 0], [67, -0.5], [41, 10], [30, 10]]
LINE = [[0, 8], [24, 8], [58, 2], [67, -0.5]]


def dam(facing=1, line=LINE, **values):
    def turned(points):
        return [[facing * x, y] for x, y in points]

    model = msefe.Model(
        soils={"dam": {"unit_weight": 20, "phi": 30, "c": 8}},
        regions=[{"soil": "dam", "polygon": turned(DAM)}],
        slices={"methods": ["bishop"]},
    )
    return changed(model, **({"water__line": turned(line)} if line else {}), **values)


def test_a_case_acts_on_the_side_of_the_reservoir_whichever_way_it_is_drawn():
    cases = {"drawdown": {"outside": 0, "inside": 8}, "flood": {"outside": 9.5}}
    left, right = (msefe.run(dam(facing, water_cases=cases), only="slices") for facing in (1, -1))
    for name in cases:
        a, b = left.water_cases[name], right.water_cases[name]
        assert (a.front, b.front) == ("left", "right")
        assert a.slices.bishop.fs == pytest.approx(b.slices.bishop.fs, rel=5e-3)
    assert left.water_cases.drawdown.slices.bishop.surface.direction == -1
    for results, far in ((left, "right"), (right, "left")):
        [said] = [text for text in results.warnings if "far slope" in text]
        assert "“flood”" in said and f"is that of the far slope, on the {far}" in said
        assert not any("falls on both sides" in text for text in results.warnings)


def test_the_far_slope_keeps_its_own_water_and_a_flood_raises_it_without_a_jump():
    shore, x = Shore.of(dam()), np.linspace(41, 67, 27)
    drawn_down = shore.line(WaterCase(outside=0, inside=8))
    assert drawn_down.at([0, 15, 29]) == pytest.approx([0, 5, 8])
    assert drawn_down.at(x) == pytest.approx(shore.own.at(x))
    for rise in (0, 0.1, 1.5):
        assert shore.line(WaterCase(outside=8 + rise)).at(42) == pytest.approx(shore.own.at(42) + rise)


HILL = [[0, 0], [40, 0], [40, 9], [30, 9], [26, 10], [22, 10], [10, 4], [0, 4]]
PERVIOUS = {"soils__dam__permeability": 1e-6}


@pytest.mark.parametrize(
    ("model", "side", "is_in_doubt"),
    [
        (dam(line=None, seepage={"left": 8, "right": 2}, **PERVIOUS), "left", False),
        (dam(line=None, seepage={"left": 0.1, "right": -0.5}, **PERVIOUS), "left", False),
        (dam(line=None), "right", True),
        (dam(line=[[0, 3], [67, 3]]), "right", True),
        (slope({"permeability": 1e-6}, seepage={"left": 3, "right": 8}), "left", False),
        (slope({"permeability": 1e-6}, seepage={"left": 3, "right": 8}, regions__0__polygon=HILL), "left", False),
        (slope(regions__0__polygon=HILL, water__line=[[10, 3], [28, 9.5], [40, 9.5]]), "right", True),
    ],
    ids=["tailwater", "no pond", "dry", "level", "hillside", "hillside with a hollow", "pond in the hollow"],
)
def test_the_front_follows_the_water_and_a_doubt_is_said(model, side, is_in_doubt):
    shore = Shore.of(model)
    assert (shore.front.side, bool(list(remarks.of_the_front(shore)))) == (side, is_in_doubt)


def test_a_case_may_give_its_front():
    cases = {side: {"outside": 5, "front": side} for side in ("left", "right")}
    results = msefe.run(dam(line=None, water_cases=cases), only="slices")
    lines = {side: results.water_cases[side].model["water"]["line"] for side in cases}
    assert (lines["left"][0][1], lines["right"][-1][1]) == (5, 5)
    assert (lines["left"][-1][1], lines["right"][0][1]) == (-0.5, 0)
    assert not any("falls on both sides" in text for text in results.warnings)
    with pytest.raises(msefe.InputError, match="the front of a wall is its face"):
        wall(water_cases=cases)
