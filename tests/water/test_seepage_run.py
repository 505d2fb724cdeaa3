"""Seepage in a run: what the methods make of it, heave, bad input, a solve that does not settle, and the report."""

import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import msefe
from msefe.cli.app import main
from msefe.geometry.seepage import solve
from msefe.report.run.context import Report
from msefe.report.run.verdict import verdict
from msefe.study.execution.worker import answer
from msefe.verify.seepage import K, box, dam, sheet_pile
from msefe_solvers.fem import seepage as solver
from water.walls import changed, seeping_wall, slope

MODELS = Path(__file__).parents[2] / "models"
BISHOP = {"methods": ["bishop"], "search": "circular"}


def state(results):
    return verdict(Report.of(results)).headline


def test_slide2_problem_71():
    model = msefe.load(MODELS / "cases/duncan-wright-seepage.toml")
    found = msefe.run(changed(model, slices={"methods": ["spencer"], "search": "circular"}), "slices")
    assert found.slices.spencer.fs == approx(1.14, rel=0.02)
    # The seepage runs unasked, and its results are in feet. Slide2's surface, as XSLOPE traced it, has these points.
    x, y = np.transpose(list(found.seepage.line))
    assert np.interp([181.7, 232.3, 326.8], x, y) == approx([50.7, 56.7, 65.7], abs=1)


def test_the_flow_is_in_the_models_units():
    in_feet = msefe.Model(**dam(10, 10, 2, unit_weight="125 pcf").to_dict() | {"units": "US"})
    assert msefe.run(in_feet, "seepage").seepage.flow == approx(K * 96 / 20, rel=0.01)


@pytest.mark.parametrize("drainage", ["none", "chimney"])
def test_one_level_at_both_ends_is_a_level_line(drainage):
    still = seeping_wall(2.5, 2.5, wall__drainage=drainage, soils__fill__saturated_unit_weight=22, slices=BISHOP)
    line = changed(still, seepage=None, water={"line": [[0, 2.5], [1, 2.5]]})
    a, b = (msefe.run(model, ["design", "slices"]) for model in (still, line))
    assert (a.seepage.flow, a.seepage.heave) == (0, None)
    assert [check.cdr for check in a.design.checks] == approx([check.cdr for check in b.design.checks], rel=1e-4)
    assert a.slices.bishop.fs == approx(b.slices.bishop.fs, rel=0.002)


def test_soil_that_is_dug_from_under_the_water_moves_as_under_a_line():
    regions = [*slope().to_dict()["regions"], {"soil": "soil", "name": "cut", "polygon": box(0, 4, 10, 10)}]
    cut = slope({"permeability": K}, regions=regions, stages=[{"name": "dig", "remove": ["cut"]}], fe={"elements": 200})
    a, b = (
        msefe.run(changed(cut, soils__soil__c=200, **water), "construction").construction
        for water in ({"seepage": {"left": 7, "right": 7}}, {"water": {"line": [[0, 7], [1, 7]]}})
    )
    assert a.face_displacement == approx(b.face_displacement, rel=1e-4)


def test_a_drain_helps_the_hand_checks_and_the_slices():
    example = msefe.load(MODELS / "water/seepage.toml")
    runs = [
        msefe.run(changed(example, wall__drainage=drainage, slices=BISHOP), ["design", "slices"])
        for drainage in ("none", "face", "chimney")
    ]
    rupture = [min(check.cdr for check in run.design.checks if check.id == "rupture") for run in runs]
    bishop = [run.slices.bishop.fs for run in runs]
    assert rupture[0] < rupture[1] <= rupture[2]
    assert bishop[0] < bishop[1] < bishop[2]


def test_the_hand_checks_say_that_they_take_one_of_two_walls_with_unlike_water():
    warnings = msefe.run(seeping_wall(4, 0.6, wall__back_to_back=16), "design").warnings
    assert any("take only the left wall" in text for text in warnings)


def test_heave_beside_a_sheet_pile_is_terzaghis():
    """In deep soil the head is h/π Re arcsin(i z/s) in front of a pile of depth s, with z = x + i y.

    The exact mean on the base of his prism is about 0.35 h. A stratum of five times the pile's depth is deep enough.
    """
    s, h = 2.0, 3.0
    found = msefe.run(sheet_pile(s, h), "seepage").seepage
    z = np.linspace(1e-6, s / 2, 2001) - 1j * s
    mean = h / np.pi * np.arcsin(1j * z / s).real.mean()
    assert mean == approx(0.35 * h, rel=0.03)
    assert found.heave_factor == approx((20 - 9.81) * s / (9.81 * mean), rel=0.03)
    assert (found.heave.right, found.heave.depth) == approx((0, s), abs=0.15)


def capped(c, level):
    """Return 2 m of clay over a gravel that has the head of the right end, behind a tight wall."""
    return msefe.Model(
        soils={
            "clay": {"unit_weight": 18, "phi": 25, "c": c, "permeability": 1e-10},
            "gravel": {"unit_weight": 21, "phi": 38, "permeability": 1e-2},
            "wall": {"unit_weight": 24, "elastic": True},
        },
        regions=[
            {"soil": "clay", "polygon": box(1, -2, 21, 0)},
            {"soil": "gravel", "polygon": box(1, -6, 30, -2)},
            {"soil": "wall", "polygon": box(21, -2, 30, 6)},
            {"soil": "wall", "polygon": box(0, -6, 1, 0)},
        ],
        seepage={"left": 0, "right": level},
    )


@pytest.mark.parametrize(
    ("c", "level", "warned", "fails"), [(0, 1, False, False), (0, 2, True, True), (20, 2, True, False)]
)
def test_a_cap_of_clay_is_lifted_when_the_water_under_it_outweighs_it(c, level, warned, fails):
    results = msefe.run(capped(c, level), "seepage")
    buoyant, uplift = (18 - 9.81) * 2, 9.81 * level
    assert results.seepage.heave_factor == approx(buoyant / uplift, rel=0.01)
    # The whole cap is 20 m wide. The prisms come in steps of size, and so may miss that by a tenth.
    assert results.seepage.heave_with_cohesion.factor == approx((buoyant + 2 * c * 2 / 20) / uplift, rel=0.03)
    assert any("against heave" in text for text in results.warnings) == warned
    assert (state(results) == "FAILS") == fails


def test_a_corner_at_which_the_gradient_has_no_bound_raises_no_alarm(monkeypatch):
    """A weir lies flat on sand, with a creep ratio of 12. Its gradient is h/(π √(x² − b²)) in deep soil."""
    weir = msefe.Model(
        soils={"sand": {"unit_weight": 20, "phi": 33, "permeability": K}, "weir": {"unit_weight": 24, "elastic": True}},
        regions=[{"soil": "sand", "polygon": box(-40, -16, 40, 0)}, {"soil": "weir", "polygon": box(-6, 0, 6, 3)}],
        seepage={"left": 0, "right": 1},
    )
    coarse = msefe.run(weir, "seepage")
    assert coarse.seepage.heave_factor > 3
    assert not coarse.warnings
    real = solve.solved
    monkeypatch.setattr(solve, "solved", lambda problem: real(problem, (300, 5000)))
    fine = msefe.run(weir, "seepage").seepage
    assert fine.elements > 2 * coarse.seepage.elements
    assert fine.exit_gradient == approx(coarse.seepage.exit_gradient, rel=0.05)
    assert fine.heave_factor == approx(coarse.seepage.heave_factor, rel=0.05)


def test_water_behind_a_battered_facing_is_not_taken_for_heave():
    model = seeping_wall(0, 5.5, wall__batter=15, soils__stiff={"unit_weight": 24, "elastic": True})
    assert msefe.run(model, "seepage").seepage.heave is None


@pytest.mark.parametrize(
    ("values", "key"),
    [
        ({"soils__back__permeability": None}, "soils.back.permeability"),
        ({"seepage__left": -9.5}, "seepage.left"),
        ({"seepage__right": -9.5}, "seepage.right"),
        ({"seepage__right": 6.1}, "seepage.right"),
    ],
)
def test_bad_input_is_refused_by_its_key_even_for_the_hand_checks(values, key):
    with pytest.raises(msefe.InputError) as refusal:
        msefe.run(seeping_wall(0, 5, **values), "design")
    assert [problem.key for problem in refusal.value.problems] == [key]


def test_seepage_cannot_be_asked_of_a_model_without_its_table():
    with pytest.raises(msefe.InputError, match=r"needs a \[seepage\] table"):
        msefe.run(slope(), "seepage")


@pytest.fixture
def unsettled(monkeypatch):
    """Give the solver too few iterations."""
    monkeypatch.setattr(solver, "MOST_ITERATIONS", 1)
    solve.solved.cache_clear()
    yield msefe.load(MODELS / "water/seepage.toml")
    solve.solved.cache_clear()


@pytest.mark.parametrize("only", [None, "design"])
def test_a_solve_that_does_not_settle_gives_no_factor(unsettled, only, tmp_path):
    results = msefe.run(unsettled, only)
    assert (results.seepage.status, results.seepage.flow) == ("iteration_limit", None)
    assert list(results.unfinished) == ["seepage"]
    assert not {"design", "slices", "limit", "phi_c", "construction", "comparison"} & set(results)
    assert state(results) == "INCOMPLETE"
    assert "did not settle" in results.save(tmp_path / "out").read_text(encoding="utf-8")


def test_a_study_and_sizing_say_that_it_did_not_settle(unsettled, monkeypatch, capsys, tmp_path):
    case = answer({"model": unsettled.to_dict(), "values": {}, "analyses": ["design"]})
    assert case.note == "seepage did not finish (iteration_limit)"
    assert "design.cdr" not in case.results
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["msefe", "size", str(MODELS / "water/seepage.toml")])
    with pytest.raises(SystemExit) as stop:
        main()
    assert stop.value.code == 3
    assert "The seepage did not settle" in capsys.readouterr().err


def test_saved_results_draw_their_flow_net_again(tmp_path):
    msefe.run(msefe.load(MODELS / "water/seepage.toml"), "seepage").save(tmp_path / "first")
    page = msefe.load_results(tmp_path / "first").save(tmp_path / "again")
    assert "The flow net." in page.read_text(encoding="utf-8")
    (picture,) = page.parent.rglob("flow-net.*")
    assert all(words in picture.read_text(encoding="utf-8") for words in ("Flow lines", "Equal head (m)", "Drain"))
