"""Studies and sizing meet the undrained case and the water cases too."""

from pathlib import Path

import pytest

import msefe
from msefe.runner import run_analyses
from msefe.sizing.search import size
from msefe.study.cases import Answer, Case
from msefe.study.columns import columns_of, is_outcome, result_names
from msefe.study.solve import Goal, solve
from water.walls import changed, wall

MODELS = Path(__file__).parents[2] / "models/water"
BISHOP = {"slices__methods": ["bishop"]}


def solved(name, target, row):
    def ask(cases):
        return [Answer("converged", 0, row(case.values["x"])) for case in cases]

    return solve(Goal("x", 1, 10, name, target, 0.001), Case(), ask)


def test_a_study_keeps_every_case_under_a_name_that_it_can_solve_for():
    cases = {"design": {"outside": 2}, "1.5": {"outside": 2, "scour": 1}}
    model = changed(msefe.load(MODELS / "soft-clay.toml"), water_cases=cases, **BISHOP)
    results = run_analyses(model, ["design", "slices"], for_study=True).to_dict()
    row, flooded = columns_of(results), results["water_cases"]["design"]
    assert row["undrained.slices.bishop.fs"] == pytest.approx(1.053, abs=0.005)
    assert row["water_cases.design.undrained.slices.bishop.fs"] == flooded["undrained"]["slices"]["bishop"]["fs"]
    assert row["water_cases.design.design.cdr"] == min(check["cdr"] for check in flooded["design"]["checks"])
    assert (row['water_cases."1.5".status'], row['water_cases."1.5".design.cdr']) == ("undermined", 0)
    assert set(filter(is_outcome, row)) <= set(result_names(model, ["design", "slices"]))


def test_a_solve_meets_its_target_in_the_worst_case():
    def row(x):
        return {
            "limit.fs": x,
            "undrained.limit.fs": x / 2,
            "water_cases.a.limit.fs": x / 5,
            "water_cases.a.extreme": True,
        }

    found = solved("limit.fs", 1.5, row)
    assert found.value == pytest.approx(3, abs=0.001)
    assert found.note == "undrained.limit.fs decides; water_cases.a.limit.fs is under 1 at this value"
    assert solved("water_cases.a.limit.fs", 1, row).value == pytest.approx(5, abs=0.001)
    assert solved("limit.fs", 1.5, lambda x: row(x) | {"undrained.limit.fs": None}).status == "no_answer"


def test_a_limit_of_a_reliability_study_holds_in_every_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.toml").write_text(f"""
        model = '{MODELS / "river-wall.toml"}'
        analyses = ["design"]
        [reliability]
        methods = ["latin_hypercube"]
        samples = 10
        limits."design.rupture.cdr" = 1
        inputs."reinforcement.grid.strength" = {{ distribution = "uniform", low = 27, high = 28 }}
    """)
    found = {row["result"]: row["probability"] for row in msefe.run_study(tmp_path / "study.toml", jobs=1).reliability}
    assert (found["design.rupture.cdr"], found["water_cases.drawdown.design.rupture.cdr"]) == (0, 1)


def test_a_wall_is_sized_for_its_drawdown():
    model = wall(60, water_cases={"drawdown": {"outside": 0.6, "inside": 5}}, **BISHOP)
    sized, dry = (size(one, ["length"], "hand") for one in (model, changed(model, water_cases=None)))
    assert sized.levels[0].length > dry.levels[0].length
    assert "in the water case “drawdown”" in sized.governs["length"]
    assert msefe.run(sized.model, only="design").water_cases.drawdown.design.passes
    shorter = changed(sized.model, wall__levels__0__length=sized.levels[0].length - 0.1)
    assert not msefe.run(shorter, only="design").water_cases.drawdown.design.passes
    undermined = size(changed(model, water_cases__drawdown__scour=1), ["length"], "hand")
    assert not undermined.passes and "Scour undermines the wall" in undermined.findings[0]


def test_sizing_does_not_pass_a_wall_that_fails_undrained():
    sized = size(changed(msefe.load(MODELS / "soft-clay.toml"), **BISHOP), ["spacing"], "all")
    [failed] = [factor for factor in sized.stability if factor.id == "global" and not factor.passes]
    assert (failed.case, failed.fs) == ("the undrained case", pytest.approx(1.053, abs=0.005))
    assert not sized.passes
