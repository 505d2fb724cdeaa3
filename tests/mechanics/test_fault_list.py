"""The list in benchmarks/planted_faults.py keeps up with the source, and faults.py counts only real catches."""

import ast
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
GROUPS = runpy.run_path(str(ROOT / "benchmarks" / "planted_faults.py"))["GROUPS"]
FAULTS = [fault for group in GROUPS.values() for fault in group]

FOUR_FAILURES = """
import msefe
from design.walls import plain
from msefe.analysis.design import analyse

def test_wrong_number():
    assert 1.04 == 2.0

def test_crash():
    assert 1 / 0

def test_import_error():
    import msefe.no_such_module

def test_crash_that_msefe_survives(monkeypatch):
    monkeypatch.setattr(analyse, "analyse", lambda job, progress: 1 / 0)
    assert "design" in msefe.run(plain(), only="design")
"""

every_fault = pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)


@every_fault
def test_a_fault_can_still_be_planted(fault):
    """If this fails after an edit, give the fault the new text, and run benchmarks/faults.py on it."""
    source = (ROOT / fault.file).read_text(encoding="utf-8")
    assert source.count(fault.text) == 1
    assert ast.dump(ast.parse(source.replace(fault.text, fault.replacement))) != ast.dump(ast.parse(source))


@every_fault
def test_a_fault_names_a_test_that_exists(fault):
    file, name = fault.test.split("::")
    assert f"\ndef {name.partition('[')[0]}(" in (ROOT / file).read_text(encoding="utf-8")


def test_no_two_faults_share_a_name():
    assert len({fault.name for fault in FAULTS}) == len(FAULTS)


def test_only_a_failed_assertion_with_no_crash_counts_as_a_catch(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    copy = runpy.run_path(str(ROOT / "benchmarks" / "faults.py"))["SourceCopy"](tmp_path, timeout=600)
    (tmp_path / "tests" / "test_four.py").write_text(FOUR_FAILURES, encoding="utf-8")
    run = copy.pytest(["-n0", "tests/test_four.py"])
    assert run.failed == ["test_wrong_number: assert 1.04 == 2.0"]
    assert len(run.broken) == 3
