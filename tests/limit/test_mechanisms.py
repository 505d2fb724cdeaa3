"""Local against deep, and the names of mechanisms, on sections that can fail in one way only."""

import math

import pytest

import msefe
from limit.sections import LEVEL, limit, one_soil, wall

ROCK = {"unit_weight": 22, "phi": 40, "c": 300}
FIRM = {"unit_weight": 19, "phi": 34, "c": 10}
CLAY = {"unit_weight": 18, "phi": 0, "c": 25}
PLATE = {"type": "plate", "EA": 4e6, "EI": 1e4}


def modes(result):
    return [layer.mode for layer in result.failure.layers]


def test_a_heavy_load_at_the_face_gives_both_factors():
    results = msefe.run(wall(surcharges=[{"x": (0.3, 2.3), "pressure": 100}]), only="limit")
    result = results.limit
    assert (result.local_mechanism, result.mechanism) == ("facing", "internal")
    assert result.local_fs < 1 < result.fs
    assert result.local_failure.depth < result.min_depth < result.failure.depth
    assert result.local_failure.at[1] > 5.5
    assert any("held back" in text for text in results.assumptions)
    assert {frame.analysis for frame in results._frames} == {"limit", "limit_local"}


def test_sand_ravels_locally_and_is_hardly_stronger_at_depth():
    result, infinite_slope = limit(one_soil(elements=800, phi=35)), 2 * math.tan(math.radians(35))
    assert result.local_mechanism == "surface_ravelling"
    assert result.local_fs == pytest.approx(infinite_slope, rel=0.01)
    assert result.local_fs < result.fs < 1.04 * infinite_slope
    assert result.failure.depth >= 1


def test_weak_layers_rupture_at_their_reduced_strength():
    result = limit(wall(soils__ground=ROCK, reinforcement__grid__strength=5, wall__facing=PLATE, wall__embedment=0))
    assert result.mechanism == "internal"
    assert result.fs < 1
    assert set(modes(result)) <= {"rupture", "connection"}
    assert [layer.force for layer in result.failure.layers] == pytest.approx([5 / result.fs] * 10, rel=0.02)


def test_smooth_layers_pull_out():
    result = limit(wall(soils__ground=ROCK, reinforcement__grid__strength=200, reinforcement__grid__interaction=0.05))
    assert result.mechanism == "internal"
    assert set(modes(result)) == {"pullout"}


def test_a_facing_without_connections_falls_alone():
    result = limit(wall(400, wall__facing=PLATE, wall__levels__0__connection=0.3, min_depth=0))
    assert result.mechanism == "facing"
    assert set(modes(result)) == {"connection"}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("sliding", dict(soils__below={"unit_weight": 19, "phi": 12}, wall__strata=[{"soil": "rock", "depth": 0.1}])),
        ("bearing", dict(soils__below={"unit_weight": 19, "phi": 28}, wall__levels__0__length=3.6)),
        ("global", dict(soils__below=FIRM, soils__clay=CLAY, wall__strata=[{"soil": "clay", "depth": 3}])),
    ],
)
def test_a_strong_wall_fails_in_its_foundation(name, changes):
    strong = dict(reinforcement__grid__strength=300, soils__select__phi=42, wall__facing=PLATE, soils__rock=ROCK)
    assert limit(wall(**strong, wall__foundation="below", **changes)).mechanism == name


def test_a_load_on_level_ground_is_a_bearing_failure():
    assert (
        limit(one_soil(LEVEL, 200, {"surcharges": [{"x": (9, 11), "pressure": 100}]}, phi=0, c=20)).mechanism
        == "bearing"
    )


def test_a_narrow_model_is_warned_of():
    narrow = [(8, -10), (32, -10), (32, 15), (30, 15), (10, 5), (8, 5)]
    assert any(
        "side of the model" in text for text in msefe.run(one_soil(narrow, 200, phi=0, c=30), only="limit").warnings
    )
    assert limit(one_soil(elements=200, phi=30, c=5)).failure.boundaries == []


def test_with_no_room_for_a_deep_mechanism_there_is_a_local_factor_only():
    result = limit(one_soil(elements=100, tables={"min_depth": 50}, phi=25, c=10))
    assert (result.status, result.fs) == ("only_local", None)
    assert result.local_fs == pytest.approx(limit(one_soil(elements=100, phi=25, c=10)).fs, rel=0.03)


def test_an_assumed_base_that_is_reached_is_warned_of():
    soft = dict(soils__clay=CLAY, wall__foundation="clay", wall__levels__0__length=20)
    for depth, warned in (({}, True), ({"wall__foundation_depth": 9}, False)):
        results = msefe.run(wall(400, **soft, **depth, reinforcement__grid__strength=300), only="limit")
        assert "base" in results.limit.failure.boundaries
        assert any("only assumed" in text for text in results.warnings) == warned
