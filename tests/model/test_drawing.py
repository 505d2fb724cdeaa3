"""Free-form sections: what is joined, what is refused, and the stages."""

import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st

from model.samples import box, drawn, layer, refusal
from msefe.geometry.build import build_section
from msefe.model.checks.cautions import cautions

GROUND, BANK = box(0, 0, 40, 8), [[12, 8], [40, 8], [40, 14], [20, 14]]


def refused(*regions, **tables):
    return refusal(lambda: build_section(drawn(*regions, **tables)))


def shapes(*regions):
    return sorted(region.polygon.normalize().wkt for region in build_section(drawn(*regions)).regions)


def drawing_warnings(*regions, **tables):
    return " ".join(cautions(drawn(*regions, **tables)))


@pytest.mark.parametrize(
    "regions",
    [
        (BANK[::-1], GROUND),
        ([*GROUND, GROUND[0]], [BANK[0], *BANK]),
        (GROUND, [[12, 8.001], [40.001, 7.999], [39.9999, 14], [20, 14]]),
        ([[0, 0], [40.0000001, 0.0001], [39.999, 8.0004], [0.002, 8]], BANK),
        (GROUND, [[12, 7.998], [40, 8], [40, 14], [20, 14], [12.0001, 7.9981]]),
    ],
)
def test_winding_order_repeats_and_rounding_give_the_clean_section(regions):
    assert shapes(*regions) == shapes(GROUND, BANK)


def test_a_corner_at_a_t_becomes_a_corner_of_both_regions():
    below, above = build_section(drawn([[0, 0], [30, 0], [30, 9], [0, 8]], [[10, 8.333], [30, 9], [30, 14]])).regions
    shared = set(below.polygon.exterior.coords) & set(above.polygon.exterior.coords)
    assert len(shared) == 2
    assert below.polygon.area == pytest.approx(255, abs=1e-9)


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 2**32), st.sampled_from([0.0, 5e5, 6e6]))
@example(89, 6e6)  # a corner lies within rounding of the far side of its own sharp tip
def test_any_tiling_with_rounded_corners_is_made_whole(seed, origin):
    """Cut a slope at random, so that pieces meet at Ts on sloping edges, then round and shake every corner."""
    rng = np.random.default_rng(seed)
    pieces = [shapely.Polygon([(0, 0), (60, 0), (60, 20), (35, 20), (20, 10), (0, 10)])]
    whole = pieces[0]
    for _ in range(6):
        piece = pieces.pop(int(np.argmax([piece.area for piece in pieces])))
        angle, centre = rng.uniform(0, np.pi), np.array(piece.centroid.coords[0])
        along, across = 200 * np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        half = shapely.Polygon([centre - along, centre + along, centre + across])
        pieces += [*shapely.get_parts(piece & half), *shapely.get_parts(piece - half)]
    pieces = [piece for piece in pieces if piece.area > 1e-3]
    outlines = [shapely.get_coordinates(piece)[:-1][:: rng.choice([-1, 1])] for piece in pieces]
    outlines = [(points + origin + rng.uniform(-5e-4, 5e-4, points.shape)).round(3) for points in outlines]
    section = build_section(drawn(*outlines))
    polygons = [region.polygon for region in section.regions]
    assert shapely.coverage_is_valid(polygons)
    merged = shapely.union_all(polygons)
    assert merged.geom_type == "Polygon" and not merged.interiors
    assert merged.area == pytest.approx(whole.area, rel=3e-4)
    assert np.ptp(section.columns.underside[:, 1]) == 0
    assert section.columns.surface[:, 1].min() > origin + 9.99
    assert shapes(*outlines[::-1]) == shapes(*outlines)


@pytest.mark.parametrize(
    ("regions", "key", "cause"),
    [
        ((GROUND, box(10, 7, 20, 12)), "regions.1.polygon", "overlaps regions.0 around (15, 7.5)"),
        ((GROUND, box(10, 2, 20, 4)), "regions.1.polygon", "overlaps"),
        ((GROUND, GROUND), "regions.1.polygon", "overlaps"),
        ((GROUND, box(10, 7.99, 20, 12)), "regions.1.polygon", "overlaps"),
        ((GROUND, box(10, 8.01, 20, 12)), "regions", "gap under regions.1 at (15, 8.01)"),
        ((GROUND, [[12, 8], [40, 8.1], [40, 14], [20, 14]]), "regions", "gap under regions.1"),
        ((GROUND, [[12, 8], [25, 8.5], [40, 8], [40, 14], [20, 14]]), "regions", "gap under regions.1"),
        ((GROUND, box(41, 0, 50, 8)), "regions", "gap between regions.1 and the rest"),
        ((GROUND, box(40, 8, 50, 12)), "regions", "gap between"),
        ((GROUND, box(10, 8, 20, 14), box(20.05, 8, 40, 14)), "regions", "narrow gap between regions.1 and regions.2"),
        ((GROUND, box(10, 8, 20, 14), [[20, 8], [40, 8], [40, 14], [20.1, 14]]), "regions", "narrow gap"),
        ((box(0, 0, 20, 8), box(20.05, 0, 40, 8), BANK), "regions", "narrow gap"),
        (([[0, 0], [40, 0], [0, 8], [40, 8]],), "regions.0.polygon", "crosses or touches itself at (20, 4)"),
        ((GROUND, [[0, 8], [10, 8], [20, 8]]), "regions.1.polygon", "no area"),
        (([[1, 1]] * 3,), "regions.0.polygon", "no area"),
        ((GROUND, box(0, 8, 40, 8.001)), "regions.1.polygon", "too thin"),
    ],
)
def test_an_impossible_drawing_is_refused_with_its_place(regions, key, cause):
    assert cause in refused(*regions)[key]


@pytest.mark.parametrize(
    "regions",
    [
        (GROUND, box(0, 8, 40, 8.02), box(10, 8.02, 40, 12)),
        (GROUND, box(0, 8, 18, 14), box(20, 8, 40, 14)),
        (GROUND, [[0, 8], [20, 8], [18, 14], [0, 14]], [[20, 8], [40, 8], [40, 14], [22, 14]]),
        (GROUND, [[10, 8], [40, 8], [40, 14], [25.05, 14], [25, 11], [24.95, 14], [20, 14]]),
        (GROUND, box(0, 8, 18, 10), box(20, 8, 40, 10), {"soil": "concrete", "polygon": box(0, 10, 40, 11)}),
        ([[0, 0], [15, 3], [40, -2], [40, 8], [0, 8]], BANK),
        (GROUND, [[5, 8], [40, 8], [40, 8.2]]),
    ],
    ids=["thin seam", "trench", "ditch", "crack", "culvert", "uneven base", "thin wedge"],
)
def test_an_unusual_but_sound_drawing_is_kept_as_drawn(regions):
    section = build_section(drawn(*regions))
    areas = [shapely.Polygon(r["polygon"] if isinstance(r, dict) else r).area for r in regions]
    assert [region.polygon.area for region in section.regions] == pytest.approx(areas)
    assert not drawing_warnings(*regions)


def test_all_mistakes_of_a_drawing_are_listed():
    lines = [layer([5, 9], [26, 9]), layer([0, 20], [5, 20]), layer([14, 9], [26, 9]), layer([20, 9], [20.001, 9])]
    joints = [{"start": [30, 1], "end": [45, 1], "phi": 20}]
    causes = refused(GROUND, BANK, box(1, 1, 2, 2), box(50, 0, 55, 2), layers=lines, joints=joints)
    assert list(causes) == ["regions.2.polygon", "regions", "layers.0", "layers.1", "layers.3", "joints.0"]
    assert "from (5, 9) to about (13.3" in causes["layers.0"]


def test_places_are_in_the_models_units():
    model = drawn(GROUND, box(10, 7, 20, 12))
    model = model.changed({"units": "US", "soils": {"sand": {"unit_weight": 120, "phi": 30}}})
    assert "(15, 7.5)" in refusal(build_section, model)["regions.1.polygon"]


@pytest.mark.parametrize(
    ("regions", "tables", "words"),
    [
        ((box(0, 0, 38, 8), BANK), {}, "step in the underside"),
        ((GROUND, [[12, 8], [39.9, 8], [39.9, 14], [20, 14]]), {}, "free face"),
        (([[0, 0], [40, 0], [39.95, 8], [10, 8]],), {}, "free face"),
        ((GROUND,), {"layers": [layer([1, 4], [9, 4]), layer([8, 4], [2, 4])]}, "layers.1 lies on layers.0"),
        ((GROUND, BANK), {"layers": [layer([20, 9], [26, 9], connection=10)]}, "neither of its ends"),
    ],
)
def test_a_doubtful_drawing_gets_a_warning(regions, tables, words):
    assert words in drawing_warnings(*regions, **tables)


@pytest.mark.parametrize("x", [13.33, 13.336])
def test_a_layer_that_ends_within_rounding_of_the_face_ends_on_it_and_stays_level(x):
    (found,) = build_section(drawn(GROUND, BANK, layers=[layer([26, 9], [x, 9])])).layers
    assert found.start == (pytest.approx(40 / 3, abs=1e-12), 9) and found.end == (26, 9)


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("regions", "face_end", "far_end"),
    [
        ([("sand", BANK)], (21, 13.8), (30, 13.8)),
        ([("sand", [[12, 8], [40, 8], [40, 11.2], [30, 11.2], [20, 14]])], (17, 11), (35, 11)),
        ([("sand", box(12, 8, 18, 14)), ("concrete", box(18, 8, 40, 14))], (12, 11), (18, 11)),
        ([("concrete", box(12, 8, 12.3, 14)), ("sand", box(12.3, 8, 20, 14))], (12.3, 11), (20, 11)),
    ],
    ids=["under the crest", "falling ground", "rock behind", "facing"],
)
def test_a_layer_starts_at_the_face(regions, face_end, far_end, order, mirror):
    flip = np.array([mirror, 1])
    tables = [{"soil": soil, "polygon": polygon * flip} for soil, polygon in [("sand", GROUND), *regions]]
    (found,) = build_section(drawn(*tables, layers=[layer(*([face_end, far_end] * flip)[::order])])).layers
    assert found.start == pytest.approx(tuple(face_end * flip))


def named(name, polygon):
    return {"name": name, "polygon": polygon}


def test_soil_may_be_dug_out_and_replaced_in_lifts():
    base = [[0, 0], [40, 0], [40, 8], [30, 8], [30, 6], [10, 6], [10, 8], [0, 8]]
    stages = [
        {"name": "dig", "remove": ["peat"], "lifts": 2},
        {"name": "mat", "place": ["mat"]},
        {"name": "fill", "place": ["fill"], "lifts": 2, "compaction": 8, "reset": True},
        {"name": "house", "place": ["house"]},
    ]
    loads = [{"x": [12, 14], "pressure": 50, "name": "house"}, {"x": [20, 24], "pressure": 12}]
    regions = base, named("peat", box(10, 6, 30, 8)), named("fill", box(10, 6, 30, 10))
    section = build_section(
        drawn(*regions, stages=stages, surcharges=loads, layers=[layer([11, 6], [29, 6], name="mat")])
    )
    found = [(s.name, sum(r.polygon.area for r in s.regions), len(s.loads), s.reset) for s in section.stages]
    assert found == [
        ("gravity", 320, 0, False),
        ("dig 1", 300, 0, True),
        ("dig 2", 280, 0, False),
        ("mat", 280, 0, False),
        ("fill 1", 320, 0, True),
        ("fill 2", 360, 0, False),
        ("house", 360, 1, False),
        ("service loads", 360, 2, False),
    ]
    assert section.layers[0].stage == 3
    assert [(load.x0, load.x1, load.pressure) for load in section.stages[4].compaction] == [(11, 29, 8)]


@pytest.mark.parametrize(
    ("stages", "key", "cause"),
    [
        ([{"place": ["bnak"]}], "stages.0.place", "did you mean 'bank'"),
        ([{"place": ["bank"]}, {"place": ["bank"]}], "stages.1.place", "already placed"),
        ([{"remove": ["cap"]}, {"place": ["cap"]}], "stages.0.remove", "not there"),
        ([{"remove": ["cap"]}, {"remove": ["cap"]}], "stages.1.remove", "not there"),
        ([{"place": ["ground", "bank", "cap"]}], "stages", "no ground to start from"),
        ([{"remove": ["ground", "bank", "cap"]}], "stages.0", "leaves no ground"),
        ([{"place": ["cap"]}, {"place": ["bank"]}], "stages.0", "gap under regions.2"),
        ([{"remove": ["bank"]}], "stages.0", "gap under regions.2"),
        ([{"remove": ["cap"], "compaction": 8}], "stages.0.compaction", "places no region"),
        ([{"place": ["cap"], "compaction": 8}], "stages.0.compaction", "level top"),
        ([{"lifts": 3}], "stages.0.lifts", "no region"),
    ],
)
def test_impossible_stages_are_refused(stages, key, cause):
    regions = named("ground", GROUND), named("bank", BANK), named("cap", [[22, 14], [40, 14], [40, 16]])
    assert cause in refused(*regions, stages=[{"name": "step", **stage} for stage in stages])[key]
