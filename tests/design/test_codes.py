"""A design code is one module and one line, and it never takes a rule from another unless it says so."""

import ast
import pkgutil
from dataclasses import MISSING, fields, replace
from pathlib import Path

import pytest

import msefe
from design.walls import plain, results, warned
from msefe.design import codes
from msefe.design.codes import CODES, code_of
from msefe.design.provisions.code import Code
from msefe.design.provisions.seismic import SeismicProvisions
from msefe.model.base import folded
from msefe.model.design import CODE_CATALOGUE, Design
from msefe.model.seismic import OTHER_RULES

PACKAGE = Path(msefe.__file__).parent
DEFAULT = Design().code


def module_of(name):
    return name.replace("-", "_")


def test_every_catalogued_code_has_its_module_and_no_module_is_left_out():
    assert {module.name for module in pkgutil.iter_modules(codes.__path__)} == set(map(module_of, CODE_CATALOGUE))
    assert [code.name for code in CODES.values()] == list(CODE_CATALOGUE)
    assert not set(CODE_CATALOGUE) & set(OTHER_RULES)


def names_of_codes(source):
    """Return the lines that hold a code's name or title, or the start of one such as "fhwa", as a whole string."""
    names = {folded(text) for name, code in CODES.items() for text in (name, code.title)}
    families = {name.partition("-")[0] for name in CODES}
    lines = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and folded(node.value) in names:
            lines.append(node.lineno)
        # A family's name alone is also that of a pullout model, so it counts only in a test of a string.
        is_test = isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.In | ast.NotIn)
        if is_test and isinstance(node.left, ast.Constant) and node.left.value in families:
            lines.append(node.lineno)
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "startswith":
            lines += [node.lineno for arg in node.args if getattr(arg, "value", None) in families]
    return lines


@pytest.mark.parametrize(
    "branch",
    ['code == "fhwa-2001"', 'x = {"aashto-2020": 1}', 'code.startswith("fhwa")', '"aashto" in code'],
)
def test_the_search_for_names_finds_a_branch(branch):
    assert names_of_codes(branch) == [1]


def test_no_module_but_its_own_knows_a_codes_name():
    own = {PACKAGE / "design" / "codes" / f"{module_of(name)}.py" for name in CODES}
    catalogue, found = PACKAGE / "model" / "design.py", {}
    for file in set(PACKAGE.rglob("*.py")) - own:
        # The verification cases name a code as any model does.
        if PACKAGE / "verify" not in file.parents and (lines := names_of_codes(file.read_text(encoding="utf-8"))):
            found[file] = lines
    assert list(found) == [catalogue]
    assert len(found[catalogue]) == len(CODE_CATALOGUE) + 1  # each code's line, and the default


@pytest.mark.parametrize("provisions", [Code, SeismicProvisions])
def test_no_rule_has_a_default(provisions):
    assert [field.name for field in fields(provisions) if {field.default, field.default_factory} != {MISSING}] == []


def without(table, key):
    return {name: value for name, value in table.items() if name != key}


@pytest.mark.parametrize(
    ("field", "key", "words"),
    [
        ("load_factors", "EH_min", "the load factor EH_min"),
        ("factors", "impact", "a factor on rupture at the impact limit state"),
        ("eccentricity", "strength", "a limit on eccentricity"),
        ("clauses", "seismic", "a clause for seismic"),
    ],
)
def test_a_code_with_a_gap_cannot_be_made(field, key, words):
    code = CODES[DEFAULT]
    with pytest.raises(ValueError, match=f"{DEFAULT} lacks {words}"):
        replace(code, **{field: without(getattr(code, field), key)})


@pytest.fixture
def code_without_seismic_rules(monkeypatch):
    monkeypatch.setitem(CODES, DEFAULT, replace(CODES[DEFAULT], seismic=None))
    code_of.cache_clear()
    yield
    code_of.cache_clear()


@pytest.mark.usefixtures("code_without_seismic_rules")
@pytest.mark.parametrize("seismic", [{"kh": 0.2}, {"pga": 0.2}, {"pga": 0.2, "rule": "eurocode-8"}])
def test_a_code_with_no_seismic_rules_says_so(seismic):
    assert results(plain()).design.passes
    with pytest.raises(msefe.InputError, match=f"{DEFAULT} has no rules for earthquakes"):
        results(plain({"seismic": seismic}))


@pytest.mark.parametrize(("code", "borrows"), [("fhwa-2009", False), ("aashto-2020", True), ("fhwa-2001", True)])
def test_a_code_that_borrows_its_barrier_loads_says_so(code, borrows):
    assert warned(plain({"design.code": code, "wall.barrier": "concrete"}), "not this code's own") == borrows
