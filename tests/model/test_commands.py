"""`msefe new`, `msefe schema`, and the examples of the guide."""

import json
import re
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

import msefe
from model.samples import refusal
from msefe.cli.app import app
from msefe.geometry.build import build_section
from msefe.model import size_limits as limits
from msefe.model.checks.cautions import cautions
from msefe.model.reading.annotations import all_tables
from msefe.model.reading.keys import parse_setting
from msefe.model.reference.starters import starter, write_starter

GUIDE = (Path(__file__).parents[2] / "docs" / "model-file.md").read_text(encoding="utf-8")
WALLS = ["geogrid", "steel-strip", "tiered"]


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def output(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


def started(kind, units):
    return msefe.Model(**tomllib.loads(starter(kind, units)))


@pytest.mark.parametrize("kind", [*WALLS, "slope"])
def test_a_starter_is_nearly_the_same_section_in_both_systems(kind):
    si, us = (started(kind, units) for units in ("SI", "US"))
    assert (si.units, us.units, cautions(si), cautions(us)) == ("SI", "US", [], [])
    si, us = build_section(si), build_section(us)
    assert us.height == pytest.approx(si.height, rel=0.02)
    for measure in (lambda a: a.length, lambda a: a.capacity.strength):
        assert list(map(measure, us.layers)) == pytest.approx(list(map(measure, si.layers)), rel=0.05)
    assert not re.search(r"@US|# (m|kPa|kN/m³?)(;|$)", starter(kind, "US"), re.MULTILINE)


@pytest.mark.parametrize("units", ["SI", "US"])
@pytest.mark.parametrize("kind", WALLS)
def test_starter_walls_pass_their_checks(kind, units):
    assert min(check.cdr for check in msefe.run(started(kind, units), only=["design"]).design.checks if check.cdr) >= 1


@pytest.mark.parametrize("units", ["SI", "US"])
@pytest.mark.parametrize("kind", [*WALLS, "slope"])
def test_the_lines_that_a_starter_comments_out_work(kind, units):
    text = re.sub(r"^# (?=\w+ = |\[\w+\]$)", "", starter(kind, units), flags=re.MULTILINE)
    assert text != starter(kind, units)
    assert build_section(msefe.Model(**tomllib.loads(text))).layers


def test_new_takes_its_kind_from_the_name_and_never_overwrites():
    assert "msefe run 'my walls/Slope.toml'" in output("new", "my walls/Slope", "--units", "us")
    model = msefe.load("my walls/Slope.toml")
    assert model.regions and model.units == "US"
    assert "already exists" in refusal(write_starter, "my walls/Slope.toml", "tiered", "SI")[""]
    assert msefe.load("my walls/Slope.toml") == model


def test_a_new_study_brings_its_wall_or_writes_nothing():
    assert "msefe study" in output("new", "a", "--kind", "Study")
    study = tomllib.loads(Path("a.toml").read_text(encoding="utf-8"))
    assert msefe.load(study["model"]).changed({key: values[0] for key, values in study["vary"].items()}).wall
    Path("a.toml").unlink()
    assert "already exists" in refusal(write_starter, "a", "study", "SI")[""]
    assert not Path("a.toml").exists()


def test_new_names_what_is_wrong():
    assert "did you mean 'tiered'" in refusal(write_starter, "a", "teired", "SI")["--kind"]
    assert "--units" in refusal(write_starter, "a", None, "metric")
    assert "NAME" in refusal(write_starter, "", None, "SI")
    Path("file").touch()
    assert "cannot be written" in refusal(write_starter, "file/a", None, "SI")[""]


def test_the_schema_gives_defaults_and_ranges_as_users_write_them():
    text = output("schema")
    schema = json.loads(text)
    soil = schema["definitions"]["Soil"]
    assert (soil["required"], soil["additionalProperties"]) == (["unit_weight"], False)
    assert (soil["properties"]["phi"]["maximum"], soil["properties"]["E"]["default"]) == (60, "50 MPa")
    assert set(re.findall(r'"#/definitions/(\w+)"', text)) == set(schema["definitions"])
    assert "null" not in text


def test_the_reference_has_every_key():
    page = output("schema", "--markdown")
    tables = {table for _, table in all_tables(msefe.Model)}
    assert page.count("\n| `") == sum(len(table.model_fields) for table in tables)
    assert "9.81 kN/m³ (62.45 pcf)" in page


def test_the_guides_examples_work():
    wall, *additions, section, stages = re.findall(r"```toml\n(.*?)```", GUIDE, re.DOTALL)
    models = [msefe.Model(**tomllib.loads(text)) for text in ("".join([wall, *additions]), section + stages)]
    settings = re.findall(r"--set '?([\w.]+=(?:[^' \n]+ MPa|[^' \n]+))", GUIDE)
    for model in [*models, models[0].changed(dict(map(parse_setting, settings)))]:
        assert build_section(model).layers and cautions(model) == []
    output("new", "wall")
    exec(re.search(r"```python\n(.*?)```", GUIDE, re.DOTALL)[1], {})


def test_the_guide_states_the_limits():
    table = GUIDE[GUIDE.index("## Limits") :]
    counts = (limits.VALUES, limits.VERTICES, limits.LEVELS, limits.LIFTS, limits.QUANTITY_LENGTH)
    for most in (*counts, *limits.ENTRIES.values()):
        assert f" {most:,} " in table
