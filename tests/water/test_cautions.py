"""Slips in giving water and clay, each beside the sound model that must get no warning."""

import pytest

import msefe
from msefe.analysis.audit.ground import ground_cautions
from msefe.analysis.job import Job
from msefe.report.run.chapters import water_cases
from msefe.report.run.context import Report
from msefe.report.run.verdict import verdict
from water.walls import changed, seeping_wall, slope, step, wall

CLAY = {"unit_weight": 17, "phi": 26, "undrained_strength": 30, "undrained_gradient": 4}
TIER = {"height": 3, "levels": [{"reinforcement": "grid", "length": 6, "spacing": 0.6}]}


def level(y):
    return [[-20, y], [40, y]]


def cautioned(model, words):
    return [text for text in ground_cautions(Job(model)) if words in text]


def warned(model, words, only="design"):
    return [text for text in msefe.run(model, only=only).warnings if words in text]


def test_one_clay_under_and_behind_a_wall_is_told_its_strength():
    model = wall(soils__clay=CLAY, wall__foundation="clay")
    assert not warned(model, "soils.clay.undrained")
    gained, drained = warned(changed(model, wall__retained="clay"), "soils.clay.undrained")
    assert "6 m lower, its undrained_strength is 54 kPa, and not 30 kPa" in gained
    assert "left out of the thrust" in drained
    deeper = wall(soils__back__c_gradient=2, wall__strata=[{"soil": "back", "depth": 3}])
    assert cautioned(deeper, "9 m lower, its c is 18 kPa")


@pytest.mark.parametrize(
    ("model", "keys"),
    [
        (wall(water__line=level(103)), ["water.line"]),
        (wall(soils__stiff__water_line=level(103)), ["soils.stiff.water_line"]),
        (seeping_wall(101, 104), ["seepage.left", "seepage.right"]),
        (wall(water__line=level(6)), []),
        (wall(water__line=[[-20, 0], [0, 0], [40, 9]], wall__backslope=20), []),
        (seeping_wall(0, 8, wall__backslope=20, wall__backslope_height=3), []),
    ],
)
def test_a_sites_elevations_are_warned_of(model, keys):
    assert [text.split()[3].rstrip(",") for text in cautioned(model, "stands over the top")] == keys


@pytest.mark.parametrize(
    ("model", "said"),
    [
        (wall(water__line=[[0.3, 3], [30, 3]]), "left. That makes a pond 2.4 m deep"),
        (wall(water__line=[[30, 3], [0, 3]], wall__batter=10), "left. That makes a pond 2.4 m deep"),
        (wall(water__line=[*step(0.3, 0.3)[:3], [10, 3.6]], wall__back_to_back=14), "right. That makes a pond 3 m"),
        (slope(water__line=[[22, 8], [36, 8]]), "left. That makes a pond 4 m deep"),
        (wall(water__line=level(3)), None),
        (wall(water__line=[[0.3, 0.5], [30, 3]]), None),
        (wall(water__line=[[0.3, 2], [0.3, 3]]), None),
        (slope(water__line=[[0, 8], [30, 8]]), None),
    ],
)
def test_a_pond_that_comes_only_of_running_a_line_on_is_warned_of(model, said):
    assert [said in text for text in cautioned(model, "runs on level")] == ([True] if said else [])


def test_the_hand_checks_alone_give_these_warnings():
    assert warned(wall(water__line=[[0.3, 3], [30, 3]]), "makes a pond")


@pytest.mark.parametrize(
    ("values", "is_warned_of"),
    [
        ({"water__line": level(4)}, True),
        ({"water_cases": {"flood": {"outside": 3}}}, True),
        ({"water__line": level(-1)}, False),
        ({"water__line": level(4), "soils__fill__saturated_unit_weight": 12}, False),
    ],
)
def test_a_buoyant_weight_under_water_is_warned_of(values, is_warned_of):
    assert bool(cautioned(wall(soils__fill__unit_weight=10, **values), "like a buoyant weight")) == is_warned_of


@pytest.mark.parametrize(("far_step", "is_warned_of"), [(13.7, False), (12.7, True)])
def test_steps_that_mirror_each_other_are_the_same_water(far_step, is_warned_of):
    line = [*step(0.3, 0.3)[:3], [far_step, 3.6], [far_step, 0.6], [30, 0.6]]
    assert bool(warned(wall(wall__back_to_back=14, water__line=line), "not the same")) == is_warned_of


@pytest.mark.parametrize("given", [{}, {"phi": 0}])
def test_a_clay_with_only_its_undrained_strength_is_told_what_to_write(given):
    with pytest.raises(msefe.InputError, match="write phi = 0 and give that strength as c"):
        wall(soils__stiff={"unit_weight": 18, "undrained_strength": 40, **given})


def test_the_table_of_cases_and_the_verdict_have_the_same_least_ratio():
    model = wall(
        80, wall__embedment=1.0, wall__levels__0__spacing=0.4, water_cases={"it": {"outside": 1, "scour": 0.39}}
    )
    results = msefe.run(model, only="design")
    [table] = water_cases.summary(Report.of(results))
    least = table.rows[0][[column.title for column in table.columns].index("Least ratio")]
    assert results.water_cases.it.design.detailing[0].cdr < least
    assert any(f"the least ratio is {least:.2f}" in text for text in verdict(Report.of(results)).reasons)


def test_no_tension_crack_is_advised_without_cohesion():
    model = wall(40, soils__stiff__c=0, water__line=level(4), slices__methods=["swedish"])
    [said] = warned(model, "negative normal force", only="slices")
    assert "tension_crack" not in said


@pytest.mark.parametrize(("offset", "is_warned_of"), [(0, True), (2, False)])
def test_a_load_before_the_top_of_tiers_that_are_one_block_is_said_to_be_left_out(offset, is_warned_of):
    model = wall(wall__height=None, wall__levels=None, wall__tiers=[TIER, TIER | {"offset": offset}], wall__batter=12)
    loaded = changed(model, surcharges=[{"x": [0.7, 1.2], "pressure": 50}])
    assert bool(warned(loaded, "surcharges.0 is left out")) == is_warned_of
    before, after = ([check.cdr for check in msefe.run(one, "design").design.checks] for one in (model, loaded))
    assert (before == after) == is_warned_of
