"""pydantic's findings, reworded as keys and causes."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from msefe.errors import Problem
from msefe.model import size_limits as limits
from msefe.model.base import Table, folded
from msefe.model.reading.annotations import Key, all_tables, header, keys_of, types_of
from msefe.model.reading.keys import Path, dotted, value_at

# Our key, and what textbooks and other programs call it.
_OTHER_NAMES = {
    "unit_weight": ("gamma", "γ", "density", "weight", "gamma_w", "gamma_unsat"),
    "saturated_unit_weight": ("gamma_sat",),
    "phi": ("friction", "friction_angle", "φ", "ϕ"),
    "psi": ("dilation", "dilation_angle", "dilatancy", "ψ"),
    "c": ("cohesion", "adhesion"),
    "E": ("modulus", "youngs_modulus", "young", "stiffness"),
    "nu": ("poisson", "poissons_ratio", "ν"),
    "undrained_strength": ("cu", "su"),
    "stiffness": ("J", "EA"),
    "strength": ("Tal", "tensile_strength"),
    "yield_strength": ("Fy",),
    "height": ("H",),
    "length": ("L",),
    "spacing": ("Sv", "vertical_spacing"),
    "horizontal_spacing": ("Sh",),
    "polygon": ("points", "vertices", "coordinates"),
    "line": ("points", "level"),
    "levels": ("layers",),
    "soils": ("materials",),
    "pressure": ("q", "load"),
    "title": ("name",),
}
_TABLE = "must be a table, opened with [ ] or written as {{ key = value }}"
_LIST = "must be a list: values in [ ], or tables each opened with [[ ]]"
_CAUSES = {
    "missing": "is missing",
    "model_type": _TABLE,
    "model_attributes_type": _TABLE,
    "dict_type": _TABLE,
    "tuple_type": _LIST,
    "list_type": _LIST,
    "string_type": "must be text, in quotes",
    "float_type": "must be a plain number, with no quotes or unit",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false, with no quotes",
    "finite_number": "must be a finite number",
    "greater_than": "must be greater than {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be less than {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "too_short": "has {actual_length} entries, and needs at least {min_length}",
    "too_long": "has {actual_length} entries, and takes at most {max_length}",
}


class Finding(NamedTuple):
    """A problem, and the path of the value at fault. For a misspelt key, that is the path of the key that was meant."""

    problem: Problem
    path: Path


def nearest(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that was most likely meant, if any is close."""
    names = {folded(other): other for other in known}
    name = folded(name[:60])
    if name in names:
        return names[name]
    same_letters = [other for other in names if sorted(other) == sorted(name)]
    close = same_letters or get_close_matches(name, names, n=1)
    return names[close[0]] if close else None


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Return the cause for a name that is not among those `known`."""
    names = list(known)
    near = nearest(name, names)
    hint = f"did you mean {near!r}?" if near else f"there are: {', '.join(names[:20]) or 'none'}"
    return f"there is no {kind} named {name!r}; {hint}"


def shortened(problems: Iterable[Problem]) -> list[Problem]:
    """Return each problem once, and no more than anyone would read."""
    listed = list(dict.fromkeys(problems))
    if len(listed) <= limits.PROBLEMS_LISTED:
        return listed
    return [*listed[: limits.PROBLEMS_LISTED], Problem("", f"has more than these {limits.PROBLEMS_LISTED} mistakes")]


def in_file_order(problems: list[Problem], written: dict[str, Any]) -> list[Problem]:
    """Return the problems in the order in which their keys are written."""

    def place(problem: Problem) -> list[int]:
        """Return where each part of its key stands among its neighbours. A part that is not written comes last."""
        holder: Any = written
        places = []
        for part in problem.key.split("."):
            if isinstance(holder, list):
                holder = {str(i): entry for i, entry in enumerate(holder)}
            names = list(holder) if isinstance(holder, dict) else []
            places.append(names.index(part) if part in names else len(names))
            holder = holder[part] if part in names else None
        return places

    return sorted(problems, key=place)


def _rule_problem(path: Path, table: type[Table] | None, cause: str) -> Problem:
    """Return the problem for a table's broken rule. One that speaks of a single key is put under that key."""
    name, _, rest = cause.partition(" ")
    if table and name in table.model_fields and rest.startswith(("is ", "must ", "needs ", "gives ")):
        return Problem(dotted((*path, name)), rest)
    return Problem(dotted(path), cause)


def findings(error: ValidationError, written: dict[str, Any], root: type[Table]) -> list[Finding]:
    """Return a finding for each of pydantic's errors. A key that is missing because it is misspelt counts once."""
    errors = error.errors(include_url=False)[: 2 * limits.PROBLEMS_LISTED + 1]
    found = [(details["type"], _finding(details, written, root)) for details in errors]
    misspelt = {finding.path for kind, finding in found if kind == "extra_forbidden"}
    # pydantic counts only the valid entries of a list, and so may call one with a bad entry too short.
    with_bad_entry = {finding.path[:i] for _, finding in found for i in range(len(finding.path))}
    already_reported = {"missing": misspelt, "too_short": with_bad_entry}
    return [finding for kind, finding in found if finding.path not in already_reported.get(kind, ())]


def problems_of(error: ValidationError, written: dict[str, Any], root: type[Table]) -> list[Problem]:
    """Return the problems of any table that failed to validate."""
    return shortened(finding.problem for finding in findings(error, written, root))


def _finding(details: ErrorDetails, written: dict[str, Any], root: type[Table]) -> Finding:
    kind, context = details["type"], details.get("ctx", {})
    path, table, key = _located(details["loc"], written, root)
    value = value_at(written, path)
    if kind == "extra_forbidden" and table:
        cause, meant = _unknown_key(str(path[-1]), table, value_at(written, path[:-1]) or {}, root)
        return Finding(Problem(dotted(path), cause), (*path[:-1], meant or path[-1]))
    if kind.startswith("union_tag") and key and isinstance(value, dict):
        types = [name for option in key.kinds for name in types_of(option)]
        cause = _not_a_choice(value["type"], types) if "type" in value else f"is missing; it is {_any_of(types)}"
        return Finding(Problem(dotted((*path, "type")), cause), path)
    if kind == "value_error" and isinstance(value, dict):
        return Finding(_rule_problem(path, key.kind(value) if key else root, str(context["error"])), path)
    if kind == "missing" and path and isinstance(path[-1], int):
        return Finding(Problem(dotted(path[:-1]), "must be a pair of numbers, such as [0, 5]"), path[:-1])
    if kind == "literal_error" and (choices := re.findall(r"'([^']*)'", context["expected"])):
        return Finding(Problem(dotted(path), _not_a_choice(details["input"], choices)), path)
    if kind == "too_long" and context["max_length"] == 2:
        cause = "must be a pair of numbers, such as [0, 5.5]; a decimal comma splits a number in two"
    elif kind in _CAUSES:
        cause = _CAUSES[kind].format(**context)
    else:
        cause = details["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if isinstance(value, int | float | str) and cause.startswith("must") and str(value) not in cause.split():
        cause += f"; it is {_shown(value)}"
    return Finding(Problem(dotted(path), cause), path)


def _located(location: Path, written: Any, root: type[Table]) -> tuple[Path, type[Table] | None, Key | None]:
    """Return a location without pydantic's tags for unions, with the last table on the way and its key."""
    path: Path = ()
    inside: type[Table] | None = root  # the table whose key comes next; None where an entry of a list or dict does
    table, key, entry_next = None, None, False
    for part in location:
        here = value_at(written, path)
        is_tag = inside and key and len(key.kinds) > 1 and part in types_of(inside)
        is_entry = isinstance(part, int) or (isinstance(here, dict) and part in here)
        if inside and not is_tag:
            table, key = inside, keys_of(inside).get(str(part))
            entry_next = bool(key and key.container)
        elif not inside and is_entry:
            entry_next = False
        else:
            continue
        path = (*path, part)
        inside = key.kind(value_at(written, path)) if key and key.kinds and not entry_next else None
    return path, table, key


def _unknown_key(name: str, table: type[Table], given: dict[str, Any], root: type[Table]) -> tuple[str, str | None]:
    """Return the cause, and the key that was probably meant."""
    not_given = [key for key in table.model_fields if key not in given]
    alias = next((key for key in not_given if folded(name) in map(folded, (key, *_OTHER_NAMES.get(key, ())))), None)
    if not alias and name in root.model_fields and not keys_of(root)[name].kinds:
        return "this key is not known here; it belongs at the top of the file, before any [table]", None
    meant = alias or nearest(name, not_given)
    near = meant or nearest(name, table.model_fields)
    home = None if alias else _belongs(name, table, root)
    hints = [home] if home else []
    hints += [f"did you mean {near!r}?"] if near else []
    cause = "; or ".join(hints) or f"the keys here are: {', '.join(table.model_fields)}"
    return f"this key is not known{' here' if home else ''}; {cause}", meant


def _belongs(name: str, table: type[Table], root: type[Table]) -> str | None:
    """Say where a key belongs, if anywhere: to another type of the same table, or else in another table."""
    here = {path for path, other in all_tables(root) if other is table}
    homes = [(path, other) for path, other in all_tables(root) if name in other.model_fields]
    if types := [type_name for path, other in homes if path in here for type_name in types_of(other)]:
        return f"it belongs to the type {_any_of(types)}"
    places = dict.fromkeys(f"in {header(path)}" if path else "at the top level" for path, _ in homes)
    return f"it belongs {' or '.join(list(places)[:4])}" if places else None


def _not_a_choice(value: Any, choices: list[str]) -> str:
    near = nearest(value, choices) if isinstance(value, str) else None
    hint = f": did you mean {near!r}?" if near else ""
    return f"must be {_any_of(choices)}; it is {_shown(value)}{hint}"


def _any_of(choices: Iterable[str]) -> str:
    *others, last = (f'"{choice}"' for choice in choices)
    return f"{', '.join(others)} or {last}" if others else last


def _shown(value: Any) -> str:
    text = str(value).lower() if isinstance(value, bool) else repr(value)
    return text if len(text) <= 40 else f"{text[:40]}..."
