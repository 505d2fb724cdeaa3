"""Solving, sensitivity, and the files that a study writes."""

import json

import pytest

from msefe.api.studies import run_study
from msefe.study.cases import Answer, Case
from msefe.study.columns import columns_of
from msefe.study.solve import Goal, solve

STRENGTH = "reinforcement.grid.strength"


def test_the_strength_that_meets_rupture_is_the_hand_calculations(bench, no_charts):
    goal = f'[solve]\nkey = "{STRENGTH}"\nbetween = [20, 50]\nresult = "design.rupture.cdr"\ntarget = 1.2'
    results = run_study(bench.study(f'vary."soils.select.phi" = [15, 32, 36, 55]\n{goal}'), jobs=1)
    assert [row["status"] for row in results.solved] == ["never_met", "solved", "solved", "always_met"]
    rows = results.rows()
    for row in results.solved[1:3]:
        # The ratio is in proportion to the strength, so any one case gives the answer.
        case = rows[row["case"] - 1]
        first = next(other for other in rows if other["soils.select.phi"] == row["soils.select.phi"])
        assert 0 <= row[STRENGTH] - first[STRENGTH] * 1.2 / first["design.rupture.cdr"] + 1e-9 <= 0.03
        assert (case[STRENGTH], case["design.rupture.cdr"]) == (row[STRENGTH], row["design.rupture.cdr"])


def solved(name, result, target):
    def ask(cases):
        return [Answer("converged", 0, {name: result(case.values["x"])}) for case in cases]

    return solve(Goal("x", 1, 10, name, target, 0.001), Case(), ask)


def test_a_solved_value_is_on_the_side_that_meets_the_target():
    assert 3.999 <= solved("limit.fs", lambda x: 6 / x, 1.5).value <= 4
    assert 5 <= solved("construction.settlement", lambda x: 1 / x**2, 0.04).value <= 5.001
    assert 4 <= solved("detailing.cdr", lambda x: min(1, x / 4), 1).value <= 4.001
    jump = solved("limit.fs", lambda x: 1.2 if x < 3 else 1.8, 1.5)
    assert (jump.value, jump.achieved, "jumps" in jump.note) == (pytest.approx(3, abs=0.001), 1.8, True)
    lost = solved("limit.fs", lambda x: None if 2 < x < 9 else x, 5)
    assert (lost.status, lost.value) == ("no_answer", None)


def test_a_row_sets_slices_beside_finite_elements():
    slices = {"bishop": {"fs": 1.5}, "spencer": {"fs": None}}
    row = columns_of({"slices": slices, "limit": {"fs": 1.2, "mechanism": "compound"}, "seismic": {"slices": slices}})
    assert (row["ratio.bishop_to_limit"], row["ratio.spencer_to_limit"]) == (1.25, None)
    assert (row["limit.mechanism"], row["seismic.slices.bishop.fs"]) == ("compound", 1.5)
    assert columns_of({"seismic": {"slip": {"displacement": 0.1}}}) == {"seismic.slip.displacement": 0.1}


def test_sensitivity_and_reliability_are_drawn(bench):
    text = f"""
    sensitivity = {{ "{STRENGTH}" = {{ percent = 20 }}, "soils.ground.E" = ["10 MPa", "90 MPa"] }}
    [reliability]
    methods = ["latin_hypercube", "form"]
    samples = 20
    limits."design.rupture.cdr" = 1
    inputs."{STRENGTH}" = {{ distribution = "lognormal", cov = 0.2 }}
    """
    results = run_study(bench.study(text), jobs=1)
    strength, stiffness = (row for row in results.sensitivity if row["result"] == "design.rupture.cdr")
    assert (strength["low"], strength["high"], stiffness["low"], stiffness["swing"]) == (28, 42, 10_000, 0)
    assert (strength["at_low"], strength["at_high"]) == pytest.approx((0.8 * strength["base"], 1.2 * strength["base"]))
    figures = {path.stem for path in (results.folder / "figures").iterdir()}
    assert figures == {"tornado-1", "reliability", "histograms", "importance"}


@pytest.mark.filterwarnings("error::UserWarning")
def test_slices_against_finite_elements_are_drawn(bench, monkeypatch):
    def answer(self, task):
        length, phi = task["values"].values()
        found = {"slices": {"bishop": {"fs": length * phi / 120}}, "limit": {"fs": length / 4 if phi < 38 else None}}
        return Answer("converged", 0, columns_of(found))

    monkeypatch.setattr("msefe.study.execution.worker_pool.WorkerPool.run", answer)
    sweep = '[vary]\n"wall.levels.0.length" = [4.8, 3.6]\n"soils.select.phi" = [30, 34, 38]'
    results = run_study(bench.study(sweep, '["slices", "limit"]'))
    kinds = ("curves-1", "curves-2", "contours-1-2")
    expected = {"comparison", *(f"{family}-{kind}" for family in ("factors", "ratios") for kind in kinds)}
    assert {path.stem for path in (results.folder / "figures").iterdir()} == expected
    assert results.report.read_text("utf-8").count("<img") == len(expected)


def test_users_text_stays_text_and_a_case_runs_alone(bench):
    name = "=cmd|<script>$x^$"
    path = bench.study(f'title = "<script>"\ncases."{name}"."wall.traffic" = 5')
    printed, said = bench.start("-m", "msefe", "study", path).communicate()
    assert "1 case: 1 run now" in printed, said
    [row] = bench.rows("study-results")
    assert row["name"] == f"'{name}"
    assert "<script>" not in (bench.folder / "study-results/study.html").read_text("utf-8")
    alone = bench.start("-m", "msefe", "study", path, "--case", "1")
    assert (alone.communicate()[1], alone.returncode) == ("", 0)
    full = json.loads((bench.folder / "study-results/case-1/results.json").read_text("utf-8"))
    assert min(check["cdr"] for check in full["design"]["checks"]) == float(row["design.cdr"])
