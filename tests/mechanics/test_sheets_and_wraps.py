"""In the elements, soil slides on either face of a sheet, a wrap shears, and a connection in soil is spread."""

import math

import pytest

import msefe
from msefe.verify.bounds import bank_on_a_sheet


def bank(**values):
    model = bank_on_a_sheet()[0].changed({"fe.elements": 200, "soils.below": {"unit_weight": 20, "phi": 30, "c": 40}})
    return model.changed(
        {"regions.0.soil": "below", **{key.replace("__", "."): value for key, value in values.items()}}
    )


def by_statics(share=0.2, c=40, phi=30):
    return share * (c * 8 + 260 * math.tan(math.radians(phi))) / 180


@pytest.mark.parametrize(
    ("values", "exact"),
    [
        ({}, by_statics()),
        ({"soils__below__phi": 0}, by_statics(phi=0)),
        ({"soils__soil__c": 30}, by_statics(c=30)),
        ({"soils__below": {"unit_weight": 24, "elastic": True}}, by_statics()),
        ({"reinforcement__sheet__coverage": 0.9}, by_statics(share=0.9 * 0.2 + 0.1)),
    ],
    ids=["both faces alike", "clay below", "weaker above", "on rock", "with gaps"],
)
def test_a_bank_slides_on_the_weaker_face_of_its_sheet(values, exact):
    results = msefe.run(bank(**values), ["limit", "phi_c"])
    assert (results.limit.fs, results.phi_c.fs) == pytest.approx((exact, exact), rel=0.01)


def test_a_bank_that_slides_on_its_sheet_cannot_be_loaded():
    assert msefe.run(bank(), "construction").construction.status == "collapsed"
    assert msefe.run(bank(reinforcement__sheet__interaction=0.6), "construction").construction.status == "converged"


def test_a_wall_on_smooth_sheets_agrees_with_spencer():
    model = msefe.Model(
        soils={
            "fill": {"unit_weight": 20, "phi": 34},
            "behind": {"unit_weight": 19, "phi": 28},
            "ground": {"unit_weight": 19, "phi": 35, "c": 40},
        },
        reinforcement={"sheet": {"type": "geotextile", "strength": 200, "interaction": 0.4}},
        wall={
            "height": 4,
            "embedment": 0.5,
            "fill": "fill",
            "retained": "behind",
            "foundation": "ground",
            "levels": [{"reinforcement": "sheet", "length": 2.8, "spacing": 0.4}],
        },
        slices={"methods": ["spencer"]},
        fe={"elements": 1500},
    )
    results = msefe.run(model, ["slices", "limit"])
    assert results.limit.fs == pytest.approx(results.slices.spencer.fs, rel=0.1)


def test_wraps_do_not_stand_as_masonry():
    """A steep wrapped slope on a firm floor, after Zornberg, Sitar and Mitchell (1998), whose models failed at 1."""
    model = msefe.Model(
        soils={"sand": {"unit_weight": 15.6, "phi": 39.5}, "floor": {"unit_weight": 24, "elastic": True}},
        reinforcement={"sheet": {"type": "geotextile", "strength": 4.6, "interaction": 0.9}},
        wall={
            "height": 8.4,
            "batter": "1H:2V",
            "fill": "sand",
            "retained": "sand",
            "foundation": "floor",
            "foundation_depth": 1,
            "facing": {"type": "wrapped", "thickness": 0.2},
            "levels": [{"reinforcement": "sheet", "length": 7.3, "depths": [0.47 + 0.93 * i for i in range(9)]}],
        },
        slices={"methods": ["spencer"]},
        fe={"elements": 1500},
    )
    results = msefe.run(model, ["slices", "limit"])
    assert results.limit.fs == pytest.approx(results.slices.spencer.fs, rel=0.1)
    assert results.limit.local_fs is None


def test_a_connection_in_soil_holds_as_the_slices_have_it():
    """Nails with plates and little bond hold a cut in clay by their connections alone."""
    nails = [{"reinforcement": "nail", "start": [10, y], "end": [18, y]} for y in (6, 7.5, 9)]
    model = msefe.Model(
        soils={"clay": {"unit_weight": 20, "phi": 0, "c": 30}},
        regions=[{"soil": "clay", "polygon": [[0, 0], [25, 0], [25, 10], [10, 10], [10, 5], [0, 5]]}],
        reinforcement={"nail": {"type": "geogrid", "strength": 100, "development_length": 60}},
        layers=nails,
        slices={"methods": ["bishop"]},
        fe={"elements": 1000},
    )
    plated = model.changed({"layers": [nail | {"connection": 8} for nail in nails]})
    free, held = (msefe.run(one, ["slices", "limit"]) for one in (model, plated))
    gain = held.slices.bishop.fs - free.slices.bishop.fs
    assert gain > 0.02
    assert held.limit.fs - free.limit.fs == pytest.approx(gain, rel=0.35)
