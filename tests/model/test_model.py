"""Models built and changed in code."""

import copy
import math
import pickle

import numpy as np
import pytest

from model.samples import box, drawn, layer, refusal, shipped
from msefe import Model
from msefe.model import size_limits as limits
from msefe.model.layout import wall_layout
from msefe.model.reading.keys import parse_setting
from msefe.model.reference.listing import inputs

WALL, E3 = shipped("geogrid-wall"), shipped("steel-strip-wall")


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("wall.trafic", 1, "did you mean 'traffic'"),
        ("wall.Batter", 1, "did you mean 'batter'"),
        ("wall.trafic", None, "not known"),
        ("soils.select.cohesion", 1, "did you mean 'c'"),
        ("soils.select.pis", 1, "did you mean 'psi'"),
        ("soils.selct.phi", 30, "did you mean 'select'"),
        ("soils.selct.c", None, "did you mean 'select'"),
        ("soils.select.units", "US", "top of the file"),
        ("wall.kh", 0.1, "belongs in [seismic]"),
        ("reinforcement.grid.zinc", 0, "steel_strip"),
        ("reinforcement.grid.type", "geogird", "did you mean 'geogrid'"),
        ("wall.facing.type", "blok", "did you mean 'block'"),
        ("wall.fill", "Select", "did you mean 'select'"),
        ("wall.levels.1.length", 5, "list of 1"),
        ("wall.height.x", 5, "single value"),
        ("wall..height", 5, "no dotted key"),
        ("surcharges.0.x", [1, 2], "no list"),
        ("wall.levels", {"length": 1}, "[[ ]]"),
        ("soils.select.nu", math.nan, "finite"),
        ("soils.select.phi", 95, "it is 95"),
        ("wall.height", object(), "not object"),
    ],
)
def test_a_wrong_key_or_value_is_named(key, value, cause):
    assert cause in refusal(WALL.changed, {key: value})[key]


def test_a_misspelt_key_is_not_also_missing():
    causes = refusal(WALL.changed, {"wall.height": None, "wall.hieght": 6, "wall.fill": None, "wall.fil": "select"})
    assert list(causes) == ["wall.hieght", "wall.fil"]


def test_a_bad_entry_does_not_make_its_list_too_short():
    assert list(refusal(drawn, [[0, 0], [1, 0], [1, 5, 1]])) == ["regions.0.polygon.2"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a=36", 36),
        ("a = 15 MPa", "15 MPa"),
        ("a=True", True),
        ("a=[1, 2.5]", [1, 2.5]),
        ("a={ b = 'c' }", {"b": "c"}),
        ("a=1\nb=2", "1\nb=2"),
        ("a=__import__('os')", "__import__('os')"),
    ],
)
def test_a_setting_is_toml_or_else_text(text, value):
    assert parse_setting(text) == ("a", value)


def test_a_setting_with_decimal_commas_is_refused():
    assert "decimal comma" in refusal(parse_setting, "a=[1,5, 2,5]")["--set a"]
    assert "decimal comma" in refusal(WALL.changed, dict([parse_setting("wall.height=6,5")]))["wall.height"]


def test_changed_reaches_any_key_and_leaves_the_original():
    soil = {"unit_weight": np.float32(18), "phi": np.int64(28)}
    values = {'soils."no. 2"': soil, 'soils."no. 2".c': 3, "wall.retained": "no. 2", "wall.traffic": None}
    model = WALL.changed(values | {"wall.levels.0.spacing": None, "wall.levels.0.depths": np.array([1.0, 2.0])})
    assert (model.soils["no. 2"].c, model.wall.traffic, model.wall.levels[0].depths) == (3, 0, (1, 2))
    assert "c" not in soil
    assert shipped("geogrid-wall") == WALL


@pytest.mark.parametrize(
    "there_and_back",
    [
        lambda model: pickle.loads(pickle.dumps(model)),
        copy.copy,
        copy.deepcopy,
        Model.from_dict,
        lambda model: model.model_copy(deep=True),
        lambda model: Model(**model.model_dump()),
        lambda model: Model.model_construct(**model.to_dict()),
        lambda model: Model.model_validate_json(model.model_dump_json()),
    ],
)
def test_copies_are_the_same_model(there_and_back):
    twin = there_and_back(E3)
    assert twin == E3 and hash(twin) == hash(E3) and vars(twin) == vars(E3)
    assert twin.changed({"wall.height": 40}).wall.height == pytest.approx(40 * 0.3048)


def test_model_copy_checks_and_converts():
    model = E3.model_copy(update={"min_depth": 10})
    assert model.min_depth == pytest.approx(3.048) and model.to_dict()["min_depth"] == 10 and model != E3
    assert "min_depth" in refusal(E3.model_copy, update={"min_depth": -1})


def test_a_dumped_table_means_the_same_in_any_model():
    assert E3.changed({"soils.select": WALL.soils["ground"].model_dump()}).soils["select"].c == 5
    assert vars(E3.changed({"wall": E3.wall.model_dump(exclude_unset=True)}).wall) == vars(E3.wall)


def test_a_model_cannot_be_changed_in_place():
    with pytest.raises(TypeError, match="frozen"):
        WALL.soils["select"] = WALL.soils["ground"]
    WALL.to_dict()["wall"]["height"] = 1
    assert WALL.to_dict()["wall"]["height"] == 6


def test_limits_on_counts():
    assert "limit" in refusal(drawn, box(0, 0, 1, 1), layers=[layer([0, 0], [1, 1])] * 501)["layers"]
    assert "vertices" in refusal(drawn, [[i, i * i] for i in range(limits.VERTICES + 1)])["regions"]
    assert "levels" in refusal(wall_layout, WALL.changed({"wall.levels.0.spacing": 1e-9}))["wall.levels.0.spacing"]


def test_even_levels_lie_on_block_joints():
    assert [level.y for level in wall_layout(WALL).levels] == pytest.approx([5.6 - 0.6 * i for i in range(10)])


def test_all_that_keeps_a_wall_from_being_built_is_listed():
    values = {"wall.embedment": 3, "wall.tiers.1.embedment": 0.5, "wall.tiers.1.offset": 0.2}
    model = shipped("tiered-wall").changed(values | {"wall.tiers.2.levels.0.depths": [1, 4]})
    assert set(refusal(wall_layout, model)) == {
        "wall.embedment",
        "wall.tiers.0.levels.0",
        "wall.tiers.1.offset",
        "wall.tiers.2.levels.0.depths",
    }


def test_the_listing_is_in_the_models_units_and_marks_defaults():
    listed = {row.key: row[1:] for row in inputs(E3)}
    assert listed["wall.height"] == (30, "ft", False, None)
    assert listed["wall.levels.1.depths"] == ([23.75, 26.25, 28.75], "ft", False, None)
    assert listed["reinforcement.strip.yield_strength"] == (65_000 * 144, "psf", False, "65 ksi")
    assert listed["soils.select.psi"] == (4, "°", True, None)
    assert listed["min_depth"] == (3, "ft", True, None)
    assert listed["wall.facing.unit_weight"][:3] == (pytest.approx(150.2, abs=0.1), "pcf", True)
    assert listed["wall.lift"] == ("one lift for each level", "", True, None)
    assert "wall.facing.EA" not in listed and "soils.select.saturated_unit_weight" not in listed


def test_the_listing_converts_only_the_quantities_of_a_pair():
    curve = [[0, 0.3], [1000, 0.6]]
    grid = {"type": "geogrid", "ultimate_strength": 9000, "connection_curve": curve}
    listed = {row.key: row.value for row in inputs(E3.changed({"reinforcement.grid": grid}))}
    assert listed["reinforcement.grid.connection_curve"] == curve


@pytest.mark.parametrize("name", ["geogrid-wall", "steel-strip-wall", "tiered-wall", "section"])
def test_the_listing_holds_exactly_what_was_written(name):
    def keys(data, path):
        if isinstance(data, list) and isinstance(data[0], dict):
            data = dict(enumerate(data))
        if not isinstance(data, dict):
            return {".".join(path)}
        return {key for part, value in data.items() for key in keys(value, [*path, str(part)])}

    model = shipped(name)
    assert {row.key for row in inputs(model) if not row.default} == keys(model.to_dict(), [])
