"""Phi-c reduction must find its own factor, whatever the limit analysis says."""

import math
from dataclasses import replace

import pytest

import msefe
from msefe.verify import elements
from msefe_solvers.fem.body import Body
from msefe_solvers.limit.solver import LimitSolver

BLOCK = (elements.block_on_slope(20, 30), math.tan(math.radians(30)) / math.tan(math.radians(20)))
RUPTURE = (elements.pulled_layer(22, 100), 22 / 20)


def mislead(monkeypatch, ratio):
    """Make the limit analysis wrong by a ratio."""
    collapse = LimitSolver.collapse

    def wrong(*args):
        found = collapse(*args)
        return replace(found, factor=ratio * found.factor)

    monkeypatch.setattr(LimitSolver, "collapse", wrong)


@pytest.mark.parametrize("ratio", [0.5, 0.9, 1.0, 1.3, 2.0])
@pytest.mark.parametrize(("model", "closed_form"), [BLOCK, RUPTURE], ids=["block", "rupture"])
def test_a_wrong_limit_analysis_does_not_move_the_factor(monkeypatch, model, closed_form, ratio):
    mislead(monkeypatch, ratio)
    results = msefe.run(model, ["limit", "phi_c"])
    assert results.limit.fs == pytest.approx(ratio * closed_form, rel=0.005)
    assert results.phi_c.fs == pytest.approx(closed_form, rel=0.005)
    assert any("above the limit analysis's" in warning for warning in results.warnings) == (ratio < 1)
    assert results.comparison.fs == min(results.limit.fs, results.phi_c.fs)


def test_a_slope_gets_its_own_factor_above_a_limit_analysis_that_is_too_low(monkeypatch):
    """With ψ = φ, Griffiths and Lane's first slope has the 1.38 of Bishop and Morgenstern's charts."""
    slope = elements.shipped("cases/griffiths-lane-1").changed({"soils.soil.psi": 20, "fe.elements": 700})
    mislead(monkeypatch, 0.8)
    assert msefe.run(slope, "phi_c").phi_c.fs == pytest.approx(1.38, rel=0.02)


def test_what_cannot_fail_does_not_collapse_at_the_limit_analysis_factor(monkeypatch):
    strength = Body.strength
    monkeypatch.setattr(Body, "strength", lambda body, F: strength(body, F)._replace(links=strength(body, 1).links))
    results = msefe.run(RUPTURE[0], "phi_c")
    assert (results.phi_c.status, results.phi_c.fs) == ("no_collapse", None)
    assert results.unfinished == ["phi_c"]
    assert any("though the limit analysis gives 1.10" in warning for warning in results.warnings)
