"""Files as people save and type them."""

import codecs
import tomllib

import pytest

from model.samples import refusal, shipped, text_of
from msefe import InputError, Model, load
from msefe.model import size_limits as limits
from msefe.model.reading.files import read_toml
from msefe.model.reading.text import read_text

WALL = text_of("geogrid-wall").replace("6 m geogrid wall", "Köprü – 6 m").replace("phi = 34", 'phi = "34°"')


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "mur à l'été 1.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF8 * 2, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (b"", "cp1252"),
    ],
)
def test_every_encoding_gives_the_clean_model(saved, mark, encoding, newline):
    assert load(saved(mark + WALL.replace("\n", newline).encode(encoding))).to_dict() == tomllib.loads(WALL)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"PK\x03\x04abc", "workbook"), (b"{\\rtf1 a", "rich text"), (bytes(range(256)), "not text"), (b"", "missing")],
)
def test_what_is_no_model_is_named(saved, content, cause):
    assert cause in str(refusal(load, saved(content)))


@pytest.mark.parametrize(
    "title", ["Подпорная стена".encode("cp1251"), "挡土墙".encode("gbk"), "Köprü".encode() + b"\xeb"]
)
def test_another_code_page_is_refused_and_not_garbled(saved, title):
    assert "save it as UTF-8" in refusal(load, saved(b'title = "' + title + b'"'))[""]


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    for path in (tmp_path / "none.toml", tmp_path, "a\0b"):
        with pytest.raises(InputError, match="cannot be read") as caught:
            load(path)
        assert caught.value.file == str(path)


def test_a_study_is_told_from_a_model(saved):
    assert "msefe study" in refusal(load, saved(text_of("study")))[""]


@pytest.mark.parametrize(
    ("right", "typed", "cause"),
    [
        ('"geogrid"', "“geogrid”", "curly quotes"),
        ('"geogrid"', '"geogrid”', "curly quotes"),
        ('"geogrid"', "‘geogrid’", "curly quotes"),
        ('"geogrid"', "geogrid", "needs quotes"),
        ('"geogrid"', '"geogrid', "no closing quote"),
        ("strength = 35", "strength = 35 kN/m", '"35 kN/m"'),
        ("embedment = 0.6", "embedment = 0,6", "decimal comma"),
        ("thickness = 0.3,", "thickness = 0,3,", "decimal comma"),
        ("stiffness = 900", "stiffness = 1,200.5", "thousands"),
        ("spacing = 0.6", "depths = [1,2, 3,4, 5]", "decimal comma"),
        ("embedment = 0.6", "embedment = .6", "digit before"),
        ("height = 6", "height = 6.", "digit after"),
        ("height = 6", "height\u00a0= 6", "non-breaking"),
        ("height = 6", "height = 6\u200b", "invisible"),
        ("traffic = 12", "abutment = True", "lower case"),
        ("traffic = 12", "height = 7", "already given"),
        ("traffic = 12", "[soils.select]", "already there"),
        ("traffic = 12", "traffic = \u221212", "typeset dash"),
        ("traffic = 12", "traffic = 12 000", "space in a number"),
        ("traffic = 12", "traffic = 12;", "semicolon"),
        ("traffic = 12", "traffic = 12 // kPa", "write # instead"),
        ("traffic = 12", "abutment = yes", "true or false"),
        ("traffic = 12", "lift = 2'", "mark for feet"),
        ("traffic = 12", "traffic = (1, 2)", "round brackets"),
        ('"geogrid"', "grid 3, km 12", '"grid 3, km 12"'),
        ("traffic = 12", "traffic: 12", "not valid TOML"),
        ('"geogrid"', "'geogrid", "no closing quote"),
        ('"geogrid"', "Bob's grid  # it’s 0,5", 'needs quotes around text, and around a number with its unit: "Bob'),
        ('"geogrid"', '"C:\\grids\\"', "backslash"),
        ('{ type = "block",', '{ type = "block",\n', "does not close"),
    ],
)
def test_a_typing_mistake_is_named_with_its_line_and_nothing_else_is_blamed(saved, right, typed, cause):
    line = WALL[: WALL.index(right)].count("\n") + 1
    causes = refusal(load, saved(WALL.replace(right, typed)))
    assert list(causes) == [f"line {line}"]
    assert cause in causes[f"line {line}"]


@pytest.mark.parametrize(
    "text",
    [
        'title = "“Quoted”, 1,5 and [1,2, 3,4]"  # it’s 0,5 “m”',
        "a = [1,-2, 3]  # 0,5",
        "title = '''\n[1,2, 3,4]'''",
        "a = [[0,0], [40,0], [40,8]]\nb = [1,2,3]\nc = [0.5,1, 2]\nd = {x=1,y=2}\ne = [1,2,3,\n4,5,6]",
    ],
)
def test_sound_text_is_not_taken_for_a_mistake(saved, text):
    assert read_toml(saved(text)) == tomllib.loads(text)


def test_a_refused_line_is_shown_without_its_comment(saved):
    path = saved('title = "No. #3"\n  height = 6,5  # m\nlength = 4,8')
    with pytest.raises(InputError) as caught:
        load(path)
    assert str(caught.value).startswith(f"{path}: line 2: `height = 6,5` has a decimal comma;")


def test_a_list_left_open_is_not_taken_for_a_repeated_key(saved):
    assert "closing ]" in refusal(load, saved("x = [1, 2\npressure = 80"))["line 2"]


def mistyped(changes):
    text = WALL
    for right, typed in changes.items():
        assert right in text
        text = text.replace(right, typed)
    return text


def test_mistakes_in_the_tables_come_at_once_in_the_order_of_the_file(saved):
    changes = {
        "unit_weight = 20": "unit_weight = 125",
        "c = 5": "c = -5",
        "strength": "strenght",
        "embedment = 0.6": "embedment = -1",
        "traffic = 12": 'traffic = "12 m"',
        '"select"': '"selct"',
    }
    assert list(refusal(load, saved(mistyped(changes)))) == [
        "soils.select.unit_weight",
        "soils.ground.c",
        "reinforcement.grid.strenght",
        "wall.embedment",
        "wall.traffic",
        "wall.fill",
    ]


def test_mistakes_of_the_layout_come_with_those_of_other_tables(saved):
    text = mistyped({"c = 5": "c = -5", "embedment = 0.6": "embedment = 6.5"})
    assert list(refusal(load, saved(text))) == ["soils.ground.c", "wall.embedment"]


@pytest.mark.parametrize("name", ["geogrid-wall", "steel-strip-wall", "tiered-wall", "section"])
def test_a_misspelt_or_invalid_table_gets_no_other_table_blamed(name):
    written = shipped(name).to_dict()
    for key in written:
        others = {other: value for other, value in written.items() if other != key}
        assert list(refusal(Model.from_dict, others | {f"{key}x": written[key]})) == [f"{key}x"]
        assert list(refusal(Model.from_dict, others | {key: 5})) == [key]


def test_a_light_fill_is_not_blamed_while_the_other_soil_is_invalid():
    changes = {"soils.select.unit_weight": 20, "soils.ground.phi": 95}
    assert list(refusal(shipped("steel-strip-wall").changed, changes)) == ["soils.ground.phi"]


def test_mistakes_of_the_drawing_come_with_those_of_the_keys(saved):
    text = text_of("section").replace("[[12, 8], [40, 8]", "[[12, 8], [40, 7]").replace("[26, 9.8]", "[46, 9.8]")
    causes = refusal(load, saved(text.replace("nu = 0.35", "poisson = 0.35")))
    assert list(causes) == ["soils.clay.poisson", "regions.1.polygon", "layers.1"]


def test_choices_may_be_in_any_case():
    model = shipped("steel-strip-wall").changed(
        {
            "units": " us",
            "reinforcement.strip.type": "Steel-Strip",
            "wall.facing.type": "PANEL",
            "design.code": "AASHTO 2020",
            "slices.methods": ["Bishop", "Morgenstern-Price"],
        }
    )
    assert (model.units, model.wall.height) == ("US", pytest.approx(9.144))
    assert (model.reinforcement["strip"].type, model.wall.facing.type) == ("steel_strip", "panel")
    assert (model.design.code, model.slices.methods) == ("aashto-2020", ("bishop", "morgenstern_price"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#" * (limits.MODEL_BYTES + 1), "1 MB"),
        ("a = " + "[" * 100_000, "nested"),
        ("a = " + "[" * 40 + "]" * 40, "nested"),
        ("a." * 100_000 + "a = 1", "nested"),
        ('"a".' * 100_000 + "a = 1", "nested"),
        ("a = " + "9" * 100_000, "digits"),
        ("a = [" + "1, " * limits.VALUES + "]", "values"),
        (f'title = "{"a" * 2000}"', "characters"),
        ('title = "\\u001b[2J"', "control character"),
        ("format = 2", "newer msefe"),
        ("".join(f"a{i} = 0\n" for i in range(5000)), "more than these"),
    ],
    ids=lambda value: value[:12],
)
def test_limits(saved, text, cause):
    assert cause in str(refusal(load, saved(text)))


def test_read_text_stops_at_its_limit(saved):
    assert "limit" in refusal(read_text, saved("a" * 11), 10)[""]
