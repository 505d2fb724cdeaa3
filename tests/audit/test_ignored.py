"""What a run says of the inputs that it leaves out: all of them in its results, and few of them in its warnings."""

import pytest

import msefe
from audit.scenes.common import GRID, LINE, LOAD, QUICK, SLOPE, STRIP, WALL
from msefe.analysis.audit.findings import Audit
from msefe.analysis.job import Job
from msefe.analysis.registry import ANALYSES
from msefe.model.reference.listing import inputs
from msefe.runner import chosen_analyses
from msefe.verify.rows import shipped

CLAY = {"unit_weight": 17, "phi": 22, "undrained_strength": 20}


def said(base, changes, only=None):
    model = msefe.Model(**base).changed(changes)
    return Audit(Job(model, [ANALYSES[name] for name in chosen_analyses(model, only)])).warnings()


def test_the_results_and_the_report_list_what_is_obvious_and_no_warning_does(tmp_path):
    results = msefe.run(msefe.Model(**WALL), only="design")
    assert {
        "key": "fe.elements",
        "analysis": "design",
        "reason": "Only the finite elements take such a setting.",
    } in results.to_dict()["ignored"]
    assert not any("fe.elements" in warning for warning in results.warnings)
    page = results.save(tmp_path).read_text(encoding="utf-8")
    assert "Only the finite elements take such a setting." in page.partition("an analysis does not take")[2]


@pytest.mark.parametrize("name", ["geogrid-wall", "steel-strip-wall", "tiered-wall", "section"])
def test_an_ordinary_model_gets_no_warning_whatever_runs(name):
    model = shipped(name).changed({"seismic": None, **QUICK})
    for only in [None, *chosen_analyses(model, None)]:
        assert said(model.to_dict(), {}, only) == []


@pytest.mark.parametrize(
    ("base", "changes", "key"),
    [
        (WALL, {"wall.drainage": "chimney", "water.line": LINE}, "wall.drainage"),
        (WALL, {"soils.fill.permeability": 1e-4}, "soils.fill.permeability"),
        (WALL, {"soils.fill.saturated_unit_weight": 21}, "soils.fill.saturated_unit_weight"),
        (WALL, {"soils.spare": CLAY}, "soils.spare"),
        (WALL, {"reinforcement.spare": STRIP}, "reinforcement.spare"),
        (WALL, {"slices.interslice": "constant"}, "slices.interslice"),
        (WALL, {"seismic": {"pga": 0.2, "r": 2}}, "seismic.r"),
        (SLOPE, {"design.code": "fhwa-2001"}, "design.code"),
        (SLOPE, {"slices.force_direction": "axial"}, "slices.force_direction"),
        (SLOPE, {"joints": [{"start": [1, 2], "end": [3, 2], "phi": 20}]}, "joints.0"),
        (SLOPE, {"water.line": [[0, -3], [12, -3]]}, "water.line"),
        (SLOPE, {"water_cases.flood": {"outside": 3, "extreme": True}}, "water_cases.flood.extreme"),
    ],
)
def test_what_no_analysis_can_take_gets_one_warning(base, changes, key):
    (warning,) = said(base, changes)
    assert warning.startswith(f"{key} has no effect, since ")


@pytest.mark.parametrize(
    ("base", "changes", "key", "left_out_of", "taken_by"),
    [
        (WALL, {"wall.strata": [{"soil": "behind", "depth": 1}]}, "wall.strata", "design", "slices"),
        (WALL, {"surcharges": [LOAD | {"x": [-3, -1]}]}, "surcharges.0", "design", "slices"),
        (WALL, {"wall.barrier": "concrete"}, "wall.barrier", "limit", "design"),
        (WALL, {"soils.behind": CLAY}, "soils.behind.undrained_strength", "design", "slices"),
        (WALL, {"soils.below": CLAY}, "soils.below.undrained_strength", "construction", "limit"),
        (SLOPE, {"slices.tension_crack": {"depth": 1, "water": True}}, "slices.tension_crack", "limit", "slices"),
        (SLOPE, {"soils.bank.tensile_strength": 0}, "soils.bank.tensile_strength", "slices", "limit"),
        (SLOPE, {"water_cases.flood.outside": 3}, "water_cases", "construction", "construction,slices"),
    ],
)
def test_a_load_or_a_weakness_that_a_method_cannot_take_gets_a_warning(base, changes, key, left_out_of, taken_by):
    (warning,) = said(base, changes, left_out_of)
    assert warning.startswith(f"{key} is left out of the {ANALYSES[left_out_of].title}, since ")
    assert said(base, changes, taken_by) == []


def test_a_key_that_only_says_there_is_none_is_not_listed():
    assert said(WALL, {"wall.drainage": "none", "wall.barrier": "none", "soils.fill.dry": False}) == []


def test_a_name_with_a_dot_is_quoted():
    (warning,) = said(WALL, {'reinforcement."1.5 m"': GRID})
    assert warning.startswith('reinforcement."1.5 m" has no effect')


@pytest.mark.parametrize(("top_layer", "expected"), [(0.1, 0.2), (0.5, 0.6), (1.0, 2 / 3)])
def test_the_listed_default_of_min_depth_is_the_one_in_use(top_layer, expected):
    """A tenth of the height of 2 m; or 1.2 times the top layer's depth; or at most a third of the height."""
    model = msefe.Model(**WALL).changed({"wall.levels.0.depths": [top_layer, 1.5]})
    (listed,) = (one.value for one in inputs(model) if one.key == "min_depth")
    assert (listed, Job(model).section.min_depth) == pytest.approx((expected, expected))
