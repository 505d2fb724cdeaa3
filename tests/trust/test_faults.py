"""A fault in one analysis leaves the others standing, and is never passed off as the wall's."""

import json

from typer.testing import CliRunner

from msefe.analysis.slices import analyse as slices
from msefe.cli.app import app
from msefe.verify.rows import shipped


def test_the_other_analyses_are_still_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(slices, "analyse", lambda job, progress: 1 / 0)
    wall = shipped("geogrid-wall").file
    done = CliRunner().invoke(app, ["run", wall, "--only", "design,slices", "--out", str(tmp_path)])
    results = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    assert done.exit_code == 3
    assert "INCOMPLETE" in done.output
    assert (results["unfinished"], "slices" in results, results["design"]["passes"]) == (["slices"], False, True)
    assert any("a fault in msefe (ZeroDivisionError" in warning for warning in results["warnings"])
