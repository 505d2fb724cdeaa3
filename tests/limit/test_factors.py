"""The factor of the limit analysis: its accuracy, its error, and how it ends."""

import pytest

import msefe
from limit.sections import LEVEL, SLOPE, limit, one_soil, wall
from msefe.analysis.limit.collapse import find_collapse, yield_coefficient
from msefe.geometry.build import build_section
from msefe.verify import limit as verify
from msefe.verify.rows import shipped
from msefe_solvers.limit import solver

# Associated factors on 5,000 adapted elements, from a separate program.
FINE = {
    "griffiths-lane-1": 1.378,
    "griffiths-lane-5": 1.303,
    "acads-1a": 0.981,
    "acads-1c": 1.355,
    "acads-3-weak-layer": 1.268,
    "fredlund-krahn-dry": 1.988,
    "fredlund-krahn-ru": 1.694,
    "pruska-2003": 0.951,
    "sysala-2021-steep-slope": 1.527,
}


@pytest.mark.parametrize("case", verify.CASES)
def test_published_cases_and_closed_forms(case):
    assert [row for row in case() if not row.agrees] == []


@pytest.mark.parametrize("name", FINE)
def test_the_default_is_near_a_fine_mesh_and_says_how_near(name):
    result = verify.limit_of(f"cases/{name}")
    assert result.fs == pytest.approx(FINE[name], rel=0.01)
    assert abs(result.fs - FINE[name]) / 2 <= result.error < 0.02 * result.fs
    assert result.local_fs is None


def test_phi_c_with_associated_flow_agrees_on_the_same_mesh():
    results = msefe.run(one_soil(phi=25, psi=25, c=10), only="limit,phi_c")
    assert results.phi_c.elements == results.limit.elements == pytest.approx(400, rel=0.15)
    assert results.phi_c.fs == pytest.approx(results.limit.fs, rel=0.01)
    assert results.limit.fs_davis == results.limit.fs


def test_the_factor_keeps_to_a_mirror_image_at_survey_coordinates():
    far = [(500_000 - x, 1200 + y) for x, y in SLOPE]
    assert limit(one_soil(far, phi=25, c=10)).fs == pytest.approx(limit(one_soil(phi=25, c=10)).fs, rel=0.01)


def test_an_unadapted_mesh_errs_high_and_says_so():
    results = msefe.run(one_soil(phi=25, c=10).changed({"fe.adapt": False}), only="limit")
    assert results.limit.fs > limit(one_soil(phi=25, c=10)).fs
    assert results.limit.error is None
    assert any("unsafe side" in text for text in results.warnings)


@pytest.mark.parametrize(
    ("model", "status"),
    [
        (one_soil(LEVEL, phi=30), "no_mechanism"),
        (one_soil(phi=30, unit_weight=0, c=5), "no_mechanism"),
        (one_soil(elastic=True), "no_mechanism"),
        (one_soil(phi=30, ru=0.6, tables={"water": {"line": [(10, 5), (30, 15)]}}), "no_equilibrium"),
    ],
)
def test_a_section_without_a_factor_gets_a_finding(model, status):
    results = msefe.run(model, only="limit")
    assert (results.limit.status, results.limit.fs, results.unfinished) == (status, None, [])
    assert results.warnings


def test_a_failed_solver_gives_no_number(monkeypatch):
    monkeypatch.setattr(solver, "MOST_STEPS", 2)
    results = msefe.run(one_soil(phi=25, c=10), only="limit")
    assert (results.limit.status, results.limit.fs, results.unfinished) == ("iteration_limit", None, ["limit"])


def test_the_factor_is_one_at_the_yield_coefficient():
    model = one_soil(phi=30, c=15)
    section = build_section(model)
    kh = yield_coefficient(section, model.fe, kv_ratio=0.5).kh
    assert find_collapse(section, model.fe, kh, 0.5 * kh).deep[-1].fs == pytest.approx(1, abs=0.01)


def test_a_section_that_falls_unshaken_has_no_yield_coefficient():
    model = wall(400, reinforcement__grid__strength=4)
    found = yield_coefficient(build_section(model), model.fe)
    assert (found.status, found.kh) == ("unstable", None)


def test_an_earthquake_leaves_the_static_factor_alone():
    assert limit(shipped("cases/loukidis-2003-dry").changed({"fe.elements": 200})).fs > 2


def test_either_of_two_walls_back_to_back_is_named_alike():
    def name(x):
        load = [{"x": x, "pressure": 60}]
        values = {"wall.height": 3, "wall.back_to_back": 14, "wall.traffic": 0, "surcharges": load, "fe.elements": 900}
        wall = shipped("geogrid-wall").changed({**values, "reinforcement.grid.strength": 10})
        return msefe.run(wall, "limit").limit.mechanism

    assert name([1, 3]) == name([11, 13]) == "internal"
