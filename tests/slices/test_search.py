"""The search: that it needs no hints, repeats itself, and says where it was limited."""

import numpy as np
import pytest

import msefe
from msefe.verify.rows import shipped
from msefe.verify.slices import factors, slope

SOIL = {"unit_weight": 20, "phi": 20, "c": 10}


def moved(model, place):
    regions = model.to_dict()["regions"]
    return model.changed({"regions": [{**r, "polygon": [place(*p) for p in r["polygon"]]} for r in regions]})


def warnings_of(model, **settings):
    return " ".join(msefe.run(model.changed({"slices": {"methods": ["bishop"], **settings}}), only="slices").warnings)


def test_the_search_repeats_itself():
    model = slope(20, 10, 5, **SOIL)
    assert factors(model, "spencer") == factors(model, "spencer")


@pytest.mark.parametrize("place", [lambda x, y: [-x, y], lambda x, y: [x + 4.5e6, y + 1200]])
def test_mirroring_and_survey_coordinates_change_nothing(place):
    model = shipped("cases/acads-1c")
    here, there = factors(model, "bishop")["bishop"], factors(moved(model, place), "bishop")["bishop"]
    assert there.fs == pytest.approx(here.fs, rel=1e-5)
    assert there.surface.points[0] == pytest.approx(place(*here.surface.points[0]), abs=0.05, rel=0)


def test_a_given_circle_gives_the_same_when_mirrored():
    model = shipped("cases/fredlund-krahn-ru")
    mirrored = moved(model, lambda x, y: [-x, y])
    here = factors(model, "swedish", "bishop", circle={"centre": [120, 90], "radius": 80})
    there = factors(mirrored, "swedish", "bishop", circle={"centre": [-120, 90], "radius": 80})
    assert [r.fs for r in there.values()] == pytest.approx([r.fs for r in here.values()], rel=1e-9)


def test_both_sides_of_an_embankment_are_searched():
    """The higher side is the flatter one, so the critical surface is on the other."""
    outline = [[-30, -8], [80, -8], [80, 2], [46, 2], [40, 10], [30, 10], [0, 0], [-30, 0]]
    model = msefe.Model(soils={"soil": SOIL}, regions=[{"soil": "soil", "polygon": outline}])
    found = factors(model, "bishop")["bishop"]
    assert found.surface.direction == 1
    assert found.fs == pytest.approx(factors(slope(6, 8, 10, **SOIL), "bishop")["bishop"].fs, rel=1e-3)


@pytest.mark.parametrize(
    ("case", "method"),
    [("acads-1c", "bishop"), ("leshchinsky-han-baseline", "bishop")],
)
def test_a_search_twenty_times_denser_finds_little_more(case, method):
    model = shipped(f"cases/{case}")
    default, dense = (factors(model, method, density=density)[method] for density in (1, 20))
    assert dense.flagged.surfaces > 8 * default.flagged.surfaces
    assert default.fs == pytest.approx(dense.fs, rel=3e-3)


def test_a_dipping_seam_two_centimetres_thick_is_found():
    """The block over the seam, as a given surface, bounds what the search must reach."""
    model = msefe.Model(
        soils={"rock": {"unit_weight": 22, "phi": 35, "c": 40}, "seam": {"unit_weight": 22, "phi": 10}},
        regions=[
            {"soil": "rock", "polygon": [[-20, -5], [50, -5], [50, 9.6], [2, 2], [0, 0], [-20, 0]]},
            {"soil": "seam", "polygon": [[2, 2], [50, 9.6], [50, 9.62], [2.02, 2.02]]},
            {"soil": "rock", "polygon": [[2.02, 2.02], [50, 9.62], [50, 14], [14, 14]]},
        ],
    )
    given = factors(model, "spencer", polyline=[[2, 2], [17, 4.375], [24, 14]])["spencer"]
    found = factors(model, "spencer")["spencer"]
    assert found.fs < given.fs < 0.8 * found.circular_fs


def test_the_critical_surface_gives_the_same_factor_when_it_is_given():
    model = shipped("section")
    found = factors(model, "bishop", "spencer")
    circle = {"centre": found["bishop"].surface.centre, "radius": found["bishop"].surface.radius}
    assert factors(model, "bishop", circle=circle)["bishop"].fs == pytest.approx(found["bishop"].fs, rel=1e-3)
    again = factors(model, "spencer", polyline=found["spencer"].surface.points)["spencer"]
    assert again.fs == pytest.approx(found["spencer"].fs, rel=1e-3)


def test_a_footing_on_clay_gives_the_circles_bearing_factor():
    """Fellenius: 5.52 c, for a circle whose centre is over the footing's edge."""
    model = msefe.Model(
        soils={"clay": {"unit_weight": 18, "phi": 0, "c": 20}},
        regions=[{"soil": "clay", "polygon": [[0, 0], [30, 0], [30, 10], [0, 10]]}],
        surcharges=[{"x": [14, 16], "pressure": 100}],
    )
    found = msefe.run(model.changed({"slices.methods": ["bishop", "spencer"]}), only="slices")
    assert found.slices.bishop.fs * 100 / 20 == pytest.approx(5.52, rel=3e-3)
    # A V of two planes gives 4 c, but the mass cannot move on it at that factor. Prandtl's is the right one.
    assert found.slices.spencer.fs * 100 / 20 == pytest.approx(2 + np.pi, rel=0.04)


def test_spencer_stays_near_the_limit_analysis_on_a_slope_of_clay():
    model = slope(8, 10, 6, unit_weight=20, phi=0, c=40).changed({"slices.methods": ["spencer"]})
    found = msefe.run(model, only=["slices", "limit"])
    assert found.slices.spencer.fs == pytest.approx(found.limit.fs, rel=0.04)


def test_a_surface_that_is_lifted_onto_a_weak_layer_keeps_to_the_range():
    """The weak layer crops out high on the face, and every surface along it leaves there."""
    model = msefe.Model(
        soils={"firm": {**SOIL, "c": 60}, "weak": {"unit_weight": 20, "phi": 0, "c": 12}},
        regions=[
            {"soil": "firm", "polygon": [[-20, -5], [40, -5], [40, 6], [6, 6], [0, 0], [-20, 0]]},
            {"soil": "weak", "polygon": [[6, 6], [40, 6], [40, 12], [12, 12]]},
        ],
    )
    for crack in (None, {"depth": 2}):
        found = factors(model, "janbu", foot=[-20, 2], head=[20, 30], tension_crack=crack)["janbu"]
        assert found.surface.points[0][0] < 2 + 1e-3
        assert 20 - 1e-3 < found.surface.points[-1][0] < 30 + 1e-3


def test_the_search_takes_circles_that_a_crack_cuts_off():
    """A strong sheet has the least arm on a circle with a low centre, which would overhang but for the crack."""
    model = msefe.Model(
        soils={"fill": {"unit_weight": 20, "phi": 35}, "clay": {"unit_weight": 17, "phi": 0, "c": 8}},
        reinforcement={"sheet": {"type": "geotextile", "strength": 200, "development_length": 0}},
        regions=[
            {"soil": "fill", "polygon": [[0, 0], [20, 0], [20, 3], [2, 3]]},
            {"soil": "clay", "polygon": [[-15, -6], [20, -6], [20, 0], [-15, 0]]},
        ],
        layers=[{"reinforcement": "sheet", "start": [0, 0], "end": [20, 0], "connection": 200}],
    )
    found = factors(model, "bishop", tension_crack={"depth": 2})["bishop"]
    circle = {"centre": found.surface.centre, "radius": found.surface.radius}
    assert found.surface.centre[1] < 2
    assert factors(model, "bishop", circle=circle, tension_crack={"depth": 2})["bishop"].fs == pytest.approx(
        found.fs, rel=2e-3
    )


def test_a_method_with_no_root_near_the_critical_circle_gives_no_factor():
    """A very strong fill on soft clay is in tension, and Spencer has roots only on circles of a far higher factor."""
    model = msefe.Model(
        soils={"fill": {"unit_weight": 20, "phi": 15, "c": 100}, "clay": {"unit_weight": 20, "phi": 0, "c": 16}},
        regions=[
            {"soil": "fill", "polygon": [[0, 0], [30, 0], [30, 8], [16, 8]]},
            {"soil": "clay", "polygon": [[-10, -8], [30, -8], [30, 0], [-10, 0]]},
        ],
        slices={"methods": ["bishop", "spencer"]},
    )
    found = msefe.run(model, only="slices")
    assert (found.slices.spencer.status, found.slices.spencer.fs) == ("no_solution", None)
    assert found.slices.spencer.flagged.least_unsolved >= 0.999 * found.slices.bishop.fs
    assert found.comparison.fs == found.slices.bishop.fs
    assert any("(Spencer): the equations have no root near" in text for text in found.warnings)


def test_local_surfaces_are_kept_apart_and_not_hidden():
    model = shipped("cases/duncan-wright-geogrid-slope")
    found = factors(model, "bishop")["bishop"]
    assert found.local_fs == pytest.approx(np.tan(np.radians(37)) / 0.8, rel=2e-3)
    assert found.local_surface.depth < model.min_depth <= found.surface.depth
    assert factors(model.changed({"min_depth": 0}), "bishop")["bishop"].fs == pytest.approx(found.local_fs, rel=2e-3)


def test_cut_circles_are_lower_on_a_shallow_base():
    model = slope(20, 10, 2, unit_weight=20, phi=0, c=40)
    whole, cut = (factors(model, "bishop", cut_circles=flag)["bishop"] for flag in (False, True))
    assert (whole.surface.type, cut.surface.type) == ("circle", "cut_circle")
    assert cut.fs < whole.fs


def test_each_limit_that_is_touched_is_named():
    clay, soil = slope(20, 10, 40, unit_weight=20, phi=0, c=40), slope(20, 10, 8, **SOIL)
    assert "side of the model" in warnings_of(clay)
    assert "firm base" in warnings_of(slope(20, 10, 3, unit_weight=20, phi=0, c=40))
    assert "limit of slices.head" in warnings_of(soil, head=[30, 40])
    assert "min_depth" in warnings_of(slope(20, 10, 8, unit_weight=20, phi=35))
    assert not any(word in warnings_of(soil) for word in ("side", "base", "limit", "min_depth"))


def test_keys_that_have_no_effect_are_named():
    said = warnings_of(slope(20, 10, 8, **SOIL), polyline=[[0, 0], [30, 10]], density=2, tension_map=True, target_fs=2)
    assert all(f"slices.{key} has no effect" in said for key in ("density", "tension_map", "target_fs"))


def test_level_ground_has_no_factor():
    model = msefe.Model(soils={"soil": SOIL}, regions=[{"soil": "soil", "polygon": [[0, 0], [30, 0], [30, 9], [0, 9]]}])
    results = msefe.run(model, only="slices")
    assert {(r.status, r.fs) for r in results.slices.values()} == {("no_surface", None)}


def test_the_map_is_least_along_the_critical_surface():
    results = msefe.run(shipped("cases/fredlund-krahn-dry").changed({"slices.methods": ["bishop"]}), only="slices")
    chart, found = results.factor_map, results.slices.bishop
    fs = np.array(chart.fs, float)
    assert np.nanmin(fs) == pytest.approx(found.fs)
    for s in found.table[1:-1]:
        cell = np.abs(np.subtract(chart.y, s.y)).argmin(), np.abs(np.subtract(chart.x, s.x)).argmin()
        assert fs[cell] == pytest.approx(found.fs, rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_no_random_circle_beats_the_search(seed):
    random = np.random.default_rng(seed)
    run, water = random.uniform(3, 25), random.uniform(-3, 8)
    model = slope(run, 10, 12, unit_weight=19, phi=random.uniform(5, 35), c=random.uniform(8, 30))
    model = model.changed({"water.line": [[0, min(water, 1)], [run + 10, water]]})
    found = factors(model, "bishop")["bishop"]
    (x, y), tried = found.surface.centre, []
    for dx, dy, dr in random.normal(0, 1, (15, 3)):
        circle = {"centre": [x + dx, y + abs(dy)], "radius": np.hypot(x + dx, y + abs(dy)) + abs(dr)}
        tried.append(factors(model, "bishop", circle=circle)["bishop"].fs)
    assert found.fs < min(tried) * 1.0005
