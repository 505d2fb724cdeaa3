"""The comparison names the governing factor, and only causes that are really there."""

from dataclasses import replace

import msefe
from limit.sections import one_soil
from msefe.analysis.comparison.analyse import analyse as compare
from msefe.analysis.job import Job
from msefe.analysis.limit import analyse as limit
from msefe.analysis.outcome import no_progress
from msefe.analysis.registry import ANALYSES
from msefe.analysis.slices import analyse as slices
from msefe.verify.rows import shipped


def comparison(model, only="slices,limit", **changes):
    return msefe.run(model.changed({key.replace("__", "."): v for key, v in changes.items()}), only=only).comparison


def causes(found, method):
    return next(difference.causes for difference in found.differences if difference.method == method)


def test_a_wall_that_passes_its_hand_checks_is_told_that_it_fails():
    found = comparison(shipped("steel-strip-wall"), "design,limit", fe__elements=600)
    assert (found.governing, found.required, found.passes) == ("limit", 1.3, False)
    assert "passes every hand check" in found.findings[0]
    assert causes(found, "limit_davis") == ["flow_rule"]


def test_circles_miss_a_weak_layer():
    model = shipped("cases/acads-3-weak-layer")
    assert causes(comparison(model, "slices"), "bishop") == ["surface_shape"]
    assert "surface_shape" in causes(comparison(model, fe__elements=500, slices__methods=["bishop"]), "bishop")


def test_the_swedish_method_is_explained_and_does_not_govern():
    found = comparison(one_soil(phi=25, c=10), "slices")
    assert found.governing != "swedish"
    assert causes(found, "swedish") == ["interslice_forces"]
    assert comparison(one_soil(phi=25, c=10), "slices", slices__methods=["swedish"]).governing == "swedish"


def test_a_tension_crack_is_found_by_trial():
    crack = {"depth": 5, "water": True}
    found = comparison(one_soil(elements=600, phi=15, c=30), slices__methods=["bishop"], slices__tension_crack=crack)
    assert causes(found, "bishop")[0] == "tension"


def test_a_sharp_turn_under_a_wall_on_clay_does_not_govern():
    """Spencer's surface runs along the clay and turns sharply. The lower bound shows that it errs low."""
    sand = {"unit_weight": 18, "phi": 32}
    model = msefe.Model(
        soils={"fill": {**sand, "phi": 39}, "sand": sand, "clay": {"unit_weight": 17, "phi": 0, "c": 21}},
        reinforcement={"sheet": {"type": "geotextile", "strength": 56}},
        wall={
            "height": 4.2,
            "embedment": 0.4,
            "traffic": 20,
            "fill": "fill",
            "retained": "sand",
            "foundation": "sand",
            "foundation_depth": 5,
            "strata": [{"soil": "clay", "depth": 1.5}],
            "facing": {"type": "panel"},
            "levels": [{"reinforcement": "sheet", "length": 3.9, "spacing": 0.75}],
        },
        fe={"elements": 1500},
    )
    found = comparison(model, "slices,limit,bounds", slices__methods=["spencer"])
    assert causes(found, "spencer")[:2] == ["method_error", "interslice_forces"]
    assert found.governing == "limit"
    assert any("does not govern: its surface turns sharply" in text for text in found.findings)


def test_a_difference_without_a_cause_is_called_so():
    model = one_soil(elements=1000, phi=25, psi=25, c=10).changed({"slices.methods": ["bishop"]})
    job = Job(model, [ANALYSES["slices"], ANALYSES["limit"]])
    job.outcomes = {"slices": slices.analyse(job, no_progress), "limit": limit.analyse(job, no_progress)}
    assert compare(job).results["comparison"].differences == ()
    (bishop,) = job.outcomes["slices"].factors
    methods = job.outcomes["slices"].results["slices"]
    methods["bishop"] = replace(methods["bishop"], fs=0.8 * bishop.fs)
    job.outcomes["slices"] = replace(job.outcomes["slices"], factors=(replace(bishop, fs=0.8 * bishop.fs),))
    (difference,) = compare(job).results["comparison"].differences
    assert difference.causes == ()
    assert "No cause was found" in difference.text
