"""Whatever the input, the readers give a model or an `InputError`, and nothing else."""

import math
import os
import tomllib
from contextlib import suppress

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from model.samples import drawn, layer, shipped, text_of
from msefe import InputError, Model, load
from msefe.geometry.build import build_section
from msefe.model import units
from msefe.model.checks.cautions import cautions
from msefe.model.layout import wall_layout
from msefe.model.reading.annotations import all_tables
from msefe.model.reading.keys import dotted, parse_setting
from msefe.model.reading.syntax import parse_toml
from msefe.model.reference.listing import inputs

# FUZZ_EXAMPLES=5000 makes a longer hunt.
fuzz = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 60)),
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
NAMES = ("geogrid-wall", "steel-strip-wall", "tiered-wall", "section", "starters/slope")
MODELS = [shipped(name) for name in NAMES]
KEYS = sorted(
    {
        dotted({"N": "0", "NAME": name}.get(part, part) for part in (*path, key))
        for path, table in all_tables(Model)
        for key in table.model_fields
        for name in ("select", "grid", "strip")
    }
)
PIECES = [*"[]{}=,.\"'#\n\\ “”-0", '"""', "'''", ",5", "nan", "1e400", "true", "1979-05-27", "\u00a0", "é", "\0", "a.b"]
leaves = st.one_of(
    st.sampled_from([0, 1, -1, 0.5, 30, 1e-20, 1e7, 1e300, 2**70, math.nan, True, None, "", "grid", "plate", "2 ft"]),
    st.floats(),
    st.text(max_size=6),
)
names = st.sampled_from(["type", "phi", "name", "soil", "x", "height", "levels", "", "a.b"])
values = st.recursive(leaves, lambda v: st.lists(v, max_size=3) | st.dictionaries(names, v, max_size=3), max_leaves=6)


def use(model):
    if model.wall:
        wall_layout(model)
    cautions(model)
    inputs(model)
    assert Model(**model.to_dict()) == model


@fuzz
@given(st.sampled_from(NAMES), st.lists(st.tuples(st.integers(0, 3000), st.integers(0, 9), st.sampled_from(PIECES))))
def test_mangled_files(tmp_path_factory, name, edits):
    text = text_of(name)
    for at, length, piece in edits:
        text = text[: at % len(text)] + piece + text[at % len(text) + length :]
    path = tmp_path_factory.getbasetemp() / "mangled.toml"
    path.write_text(text, encoding="utf-8")
    with suppress(InputError):
        model = load(path)
        assert model.to_dict() == tomllib.loads(text)
        use(model)


@fuzz
@given(st.binary(max_size=40), st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"\x00\x00\xfe\xff"]))
def test_any_bytes(tmp_path_factory, content, mark):
    path = tmp_path_factory.getbasetemp() / "bytes.toml"
    path.write_bytes(mark + content)
    try:
        load(path)
    except InputError as error:
        assert error.problems and error.file == str(path)


@fuzz
@given(st.lists(st.sampled_from([*PIECES, "a = ", "\nb = ", "1"]), max_size=12).map("".join))
def test_text_is_accepted_only_if_it_is_toml_as_it_stands(text):
    with suppress(InputError):
        assert repr(parse_toml(text)) == repr(tomllib.loads(text))
    with suppress(InputError):
        MODELS[0].changed(dict([parse_setting(text)]))


@fuzz
@given(st.sampled_from(MODELS), st.dictionaries(st.sampled_from(KEYS), values, min_size=1, max_size=3))
def test_any_value_at_any_key(model, changes):
    with suppress(InputError):
        use(model.changed(changes))


@fuzz
@given(st.lists(st.sampled_from([*"1.e-/*^² :HV°_", "kN", "m", "ft", "pi", "dB", "degF", "nan", "9", "%"]), max_size=8))
def test_any_quantity(pieces):
    for dimension in (units.STRESS, units.LENGTH, units.ANGLE):
        try:
            assert math.isfinite(dimension.read("1" + "".join(pieces), "US"))
        except ValueError as error:
            assert type(error) is ValueError


coordinates = st.builds(float.__add__, st.integers(0, 4).map(float), st.sampled_from([0.0] * 5 + [1e-9, 3e-4, -5e-4]))
points = st.tuples(coordinates, coordinates)


@fuzz
@given(
    st.lists(st.lists(points, min_size=3, max_size=4), min_size=1, max_size=2),
    st.lists(st.tuples(points, points), max_size=1),
)
def test_any_drawing(polygons, lines):
    with suppress(InputError):
        model = drawn([[0, -2], [4, -2], [4, 0], [0, 0]], *polygons, layers=[layer(*ends) for ends in lines])
        cautions(model)
        regions = [region.polygon for region in build_section(model).regions]
        assert all(region.is_valid and region.area > 0 for region in regions)
