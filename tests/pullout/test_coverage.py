"""The study's predictions, against the checks run again on the changed wall."""

import pytest

from msefe.api.runs import run
from msefe.report.blocks import Picture, Table
from msefe.report.figures.style import png, styled
from msefe.report.run.pullout_coverage import blocks
from msefe.verify.rows import shipped

TABAK, TAYLOR = shipped("cases/tabak-2021"), shipped("two-wire-wall")


def design(model, changes=None):
    return run(model.changed(changes or {}), ["design"])["design"]


def ratio(result, check, level=1):
    return next(c["cdr"] for c in result["checks"] if (c["id"], c["level"]) == (check, level))


@pytest.mark.parametrize("code", ["fhwa-2009", "fhwa-2001"])
@pytest.mark.parametrize("edges", [False, True])
def test_largest_spacing_just_holds(code, edges):
    changes = {"design.code": code, "reinforcement.strip.corrosion.edges": edges}
    other = design(TABAK, changes | {"reinforcement.strip.corrosion.edges": not edges})["coverage"][0]
    largest = other["edges_corroded" if edges else "edges_whole"]["largest_spacing"]
    assert design(TABAK, changes)["coverage"][0]["largest_spacing"] == pytest.approx(largest)
    spaced = {"wall.levels.0.count": None, "wall.levels.0.horizontal_spacing": largest}
    assert ratio(design(TABAK, changes | spaced), "pullout") == pytest.approx(1)


@pytest.mark.parametrize("pullout", ["aashto", "taylor_re2", "taylor_yu", "yu_bathurst"])
def test_anchorage_needed_just_holds(pullout):
    changes = {"reinforcement.ladder.pullout": pullout}
    first = design(TAYLOR, changes)
    level = first["coverage"][0]
    spacing, needed = level["spacings"][3], level["edges_whole"]["anchorage_needed"][3]
    changes |= {"wall.levels.0.count": None, "wall.levels.0.horizontal_spacing": spacing}
    changes |= {"wall.levels.0.length": first["levels"][0]["active_length"] + needed}
    assert ratio(design(TAYLOR, changes), "pullout") == pytest.approx(1, rel=1e-3)


def test_no_anchorage_is_enough_past_the_steels_cap():
    level = design(TAYLOR)["coverage"][-1]
    largest = level["edges_whole"]["largest_spacing"]
    assert [Le is None for Le in level["edges_whole"]["anchorage_needed"]] == [s > largest for s in level["spacings"]]


def test_ratios_through_life_are_those_of_a_shorter_life():
    level = design(TABAK)["coverage"][0]
    at = level["years"].index(45)
    younger = design(TABAK, {"design.life": 45, "reinforcement.strip.corrosion.edges": True})
    assert level["edges_corroded"]["ratios"][at] == pytest.approx(ratio(younger, "pullout"))
    assert level["rupture_ratios"][at] == pytest.approx(ratio(design(TABAK, {"design.life": 45}), "rupture"))
    assert level["rupture_ratios"][level["years"].index(16)] == pytest.approx(level["rupture_ratios"][0])


@pytest.mark.parametrize("changes", [{"wall.levels.0.length": 1.0}, {"design.life": 3000}])
def test_a_level_that_cannot_hold_has_no_spacing_and_is_still_reported(changes):
    levels = design(TABAK, changes)["coverage"]
    assert levels[0]["largest_spacing"] == 0
    assert levels[0]["edges_corroded"]["count"] is None
    found = blocks(levels, "m")
    assert all(block.shown() for block in found if isinstance(block, Table))
    with styled():
        assert all(png(block.draw()).startswith(b"\x89PNG") for block in found if isinstance(block, Picture))


def test_sheets_have_no_study():
    assert not design(shipped("geogrid-wall"))["coverage"]
