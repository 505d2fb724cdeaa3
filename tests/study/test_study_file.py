"""What a study file means, and what is refused before any case runs."""

from importlib.resources import files

import numpy as np
import pytest

from msefe import InputError, load
from msefe.study.definition import Study, load_study
from msefe.study.reliability.assessment import ReliabilityProblem
from msefe.study.sensitivity import swung_cases

PHI, C, LENGTH = "soils.select.phi", "soils.ground.c", "wall.levels.0.length"
MODELS = files("msefe.models")


def points(path):
    return [(case.name, case.values) for case in load_study(path).each_point()]


def test_the_shipped_studies_load():
    studies = {path.name: load_study(str(path)) for path in MODELS.iterdir() if path.name.startswith("study")}
    assert len(studies) == 3
    values = [tuple(case.values.values()) for case in studies["study.toml"].each_point()]
    assert values == [(length, phi) for length in (3.6, 4.2, 4.8, 5.4) for phi in (30, 34, 38)]


@pytest.mark.parametrize(
    ("key", "written", "values"),
    [
        (LENGTH, "{ start = 3.6, end = 5.4, step = 0.6 }", [3.6, 4.2, 4.8, 5.4]),
        (LENGTH, "{ start = 5, end = 3.9, step = -0.5 }", [5.0, 4.5, 4.0]),
        (LENGTH, '{ start = "10 ft", end = "20 ft", count = 3 }', [3.048, 4.572, 6.096]),
        ("fe.elements", "{ start = 500, end = 1500, count = 3 }", [500, 1000, 1500]),
        ("seismic.kh", "{ start = 0.3, end = 0, step = -0.1 }", [0.3, 0.2, 0.1, 0.0]),
    ],
)
def test_ranges(bench, key, written, values):
    assert repr(load_study(bench.study(f"[vary]\n{key} = {written}")).axes[key]) == repr(values)


def test_named_cases_combine_with_vary_and_overrule_set(bench):
    path = bench.study(f'set.{PHI} = 31\ncases.a = {{}}\ncases.b."{PHI}" = 40\nvary."{LENGTH}" = [4, 5]')
    study = load_study(path)
    models = [(case.name, study.model_of(case).to_dict()) for case in study.each_point()]
    found = [(name, m["soils"]["select"]["phi"], m["wall"]["levels"][0]["length"]) for name, m in models]
    assert found == [("a", 31, 4), ("a", 31, 5), ("b", 40, 4), ("b", 40, 5)]


def test_a_table_of_cases(bench):
    (bench.folder / "cases.csv").write_text(f"\ufeffname, {PHI},{LENGTH}\r\nloose,30,15 ft\r\n\r\n,36,\r\n", "utf-8")
    assert points(bench.study('table = "cases.csv"')) == [("loose", {PHI: 30, LENGTH: "15 ft"}), ("line 4", {PHI: 36})]


@pytest.mark.parametrize(("delimiter", "encoding"), [(";", "cp1252"), ("\t", "utf-16")])
def test_a_table_of_cases_from_a_spreadsheet_with_decimal_commas(bench, delimiter, encoding):
    text = f"name;{PHI};{LENGTH};\r\n1,5 lâche;30,5;4,5 m;\r\n;;;\r\n;36;;\r\n"
    (bench.folder / "cases.csv").write_bytes(text.replace(";", delimiter).encode(encoding))
    expected = [("1,5 lâche", {PHI: 30.5, LENGTH: "4.5 m"}), ("line 4", {PHI: 36})]
    assert points(bench.study('table = "cases.csv"')) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no cases"),
        (f"{PHI}\n", "no cases"),
        (f"{PHI},{C}\n30\n", "line 2: has 1 cells"),
        (f"{C},{C}\n1,2\n", "key of its own"),
        (f"name,{C}\nwet,1\nwet,2\n", "line 3: the name 'wet' is taken"),
        (f"{PHI};{C}\n30;1,250\n", "line 2: '1,250' could be a decimal or over a thousand"),
    ],
)
def test_a_bad_table_of_cases(bench, text, words):
    (bench.folder / "cases.csv").write_text(text)
    with pytest.raises(InputError, match=rf"cases\.csv.*{words}"):
        load_study(bench.study('table = "cases.csv"'))


def test_reliability_needs_limits_where_no_analysis_gives_a_factor(bench):
    reliability = {"inputs": {PHI: {"distribution": "normal", "sd": 2}}}
    with pytest.raises(InputError, match="construction gives no factor"):
        Study(model=bench.wall, analyses=["construction"], reliability=reliability)
    assert Study(model=bench.wall, analyses=["construction", "limit"], reliability=reliability).size == 1024


def test_a_star_is_every_group_and_amounts_follow_the_models_units():
    model = load(f"{MODELS}/steel-strip-wall.toml")
    study = Study(model=model, sensitivity={"wall.levels.*.length": {"plus_minus": "24 in"}, PHI: {"percent": 10}})
    _, short, _, loose, _ = swung_cases(study, next(study.each_point()))
    assert [group["length"] for group in study.model_of(short).to_dict()["wall"]["levels"]] == [22, 22]
    assert loose.values == {PHI: 30.6}


def test_a_random_input_takes_its_mean_from_each_point(bench):
    inputs = {PHI: {"distribution": "normal", "cov": 0.1}}
    study = Study(model=bench.wall, vary={PHI: np.array([30, 40])}, reliability={"inputs": inputs})
    marginals = [ReliabilityProblem(study, point).nataf.marginals[PHI] for point in study.each_point()]
    assert [(marginal.mean, marginal.sd) for marginal in marginals] == [(30, 3), (40, 4)]


def random(settings="", a='distribution = "normal", sd = 2', b='distribution = "lognormal", cov = 1'):
    more = '"wall.traffic" = { distribution = "normal", sd = 1 }'
    return f'[reliability]\n{settings}\n[reliability.inputs]\n"{PHI}" = {{ {a} }}\n"{C}" = {{ {b} }}\n{more}'


def solve(between="[3, 6]", result="design.cdr", key=LENGTH):
    return f'[solve]\nkey = "{key}"\nbetween = {between}\nresult = "{result}"\ntarget = 1'


TRIANGLE = f'[["{PHI}", "{C}", 0.7], ["{PHI}", "wall.traffic", 0.7], ["{C}", "wall.traffic", -0.7]]'
REFUSED = {
    "": "give .vary.",
    "format = 2\nnew = 1": "format 2 is from a newer msefe",
    "varry = 1": "varry",
    'vary."soils.select.phii" = [30]': "soils.select.phii",
    'vary."wall.levels.3.length" = [4]': "wall.levels.3.length",
    'vary."wall.tiers.*.height" = [4]': "nothing for . to stand for",
    f'vary."{PHI}" = []': "empty",
    f'vary."{PHI}" = 30': "must be a list",
    f'vary."{PHI}" = [30, 30]': "twice",
    f'vary."{PHI}" = [30, 95]': f"in the case with {PHI} = 95",
    f'vary."{PHI}" = {{ start = 38, end = 30, step = 2 }}': "empty",
    f'vary."{PHI}" = {{ start = 30, end = 38, step = 0 }}': "empty",
    f'vary."{PHI}" = {{ start = 30, end = 38, count = 0 }}': "count",
    f'vary."{PHI}" = {{ start = 30, end = inf, step = 1 }}': "finite",
    f'vary."{PHI}" = {{ start = "3 kPa", end = 38, step = 1 }}': "no unit of angle",
    f'[vary]\n"{PHI}" = {{ start = 30, end = 38, count = 1000000 }}\n"{C}" = [1, 2, 3]': "3,000,000 cases",
    'vary.units = ["SI", "US"]': "units|spacing",
    f'set."{PHI}" = 31\nvary."soils.*.phi" = [30]': "would be lost",
    f'cases.a."{PHI}" = 31\nvary."{PHI}" = [30]': "would be lost",
    f'vary."{LENGTH}" = [4]\n{solve()}': "would be lost",
    f'vary."{PHI}" = [30]\n' + random(a='distribution = "normal", mean = 30, sd = 2'): "would be lost",
    solve(between="[6, 3]"): "empty",
    solve(result="limit.fs"): "no result named 'limit.fs'",
    solve(key="fe.elements", between="[100, 900]"): "fe.elements",
    f'sensitivity."{PHI}" = [36, 32]': "empty",
    'sensitivity."soils.select.ru" = { percent = 10 }': "empty",
    'sensitivity."wall.fill" = { percent = 10 }': "no number",
    random(f'correlations = [["{PHI}", "{C}", 1.2]]'): "impossible",
    random(f'correlations = [["{PHI}", "{C}", 0.9]]'): "between -0.833 and 0.833",
    random(f"correlations = {TRIANGLE}"): "impossible together",
    random(f'correlations = [["{PHI}", "soils.ground.phi", 0.5]]'): "no random input",
    random('methods = ["sobol"]\nsamples = 1000'): "512 or 1024",
    random("samples = 2000000"): "2,000,000 cases",
    random('limits."design.slide.cdr" = 1'): "did you mean 'design.sliding.cdr'",
    random(a='distribution = "normal", sd = -1'): "greater than 0",
    random(a='distribution = "normal", mean = 70, sd = 1'): PHI,
    random(a='distribution = "uniform", low = 36, high = 30'): "empty",
    random(b='distribution = "lognormal", mean = 0, sd = 1'): "mean above 0",
}


@pytest.mark.parametrize(("text", "words"), REFUSED.items(), ids=range(len(REFUSED)))
def test_a_mistake_is_refused_by_name(bench, text, words):
    with pytest.raises(InputError, match=rf"(?s)study\.toml: .*({words})"):
        load_study(bench.study(text))


def test_the_command_exits_with_2_and_writes_nothing(bench):
    process = bench.start("-m", "msefe", "study", bench.study('vary."wall.hieght" = [5]'))
    _, said = process.communicate()
    assert (process.returncode, "wall.hieght" in said, "Traceback" in said) == (2, True, False)
    assert not (bench.folder / "study-results").exists()
