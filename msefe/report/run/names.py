"""The words for the keys of results.json, and figures that several chapters gather in the same way."""

from msefe.analysis.registry import METHODS
from msefe.report.blocks import Data
from msefe.report.run.context import Report


def words(key: str | None) -> str | None:
    """Return "surface_ravelling" as "surface ravelling"."""
    return key and key.replace("_", " ")


def capital(key: str) -> str:
    """Return "base_sliding" as "Base sliding"."""
    return key[:1].upper() + key[1:].replace("_", " ")


def case_title(spoken: str) -> str:
    """Return "the undrained case" as "Undrained case"."""
    name = spoken.removeprefix("the ")
    return name[:1].upper() + name[1:]


def method_name(method: str) -> str:
    """Return a method's label in the registry."""
    return METHODS[method].label if method in METHODS else capital(method)


def ranges(levels: list[int]) -> str:
    """Return levels as "3" or "1–4, 7"."""
    found = sorted(set(levels))
    starts = [n for n in found if n - 1 not in found]
    ends = [n for n in found if n + 1 not in found]
    return ", ".join(f"{a}–{b}" if b > a else str(a) for a, b in zip(starts, ends, strict=True))


def named_levels(levels: list[int]) -> str:
    """Return levels as "level 3" or "levels 1–4, 7"."""
    noun = "levels" if len(set(levels)) > 1 else "level"
    return f"{noun} {ranges(levels)}"


def check_name(check: Data) -> str:
    """Return a check's name, with its limit state unless that is strength."""
    name, state = capital(check["id"]), check["limit_state"]
    return name if state in ("strength", "detailing") else f"{name} ({state})"


def check_place(report: Report, check: Data) -> str:
    """Return a check's level, or its tier if the wall has several; else nothing."""
    if check["level"] is not None:
        return f"level {check['level']}"
    return f"tier {check['tier']}" if len(report.part("design")["tiers"]) > 1 else ""


def check_with_place(report: Report, check: Data) -> str:
    """Return a check's name and its place, as "Pullout, level 3"."""
    return ", ".join(filter(None, (check_name(check), check_place(report, check))))


def combination(check: Data) -> str:
    """Return a check's load combination. A rule on dimensions has none."""
    return "" if check["limit_state"] == "detailing" else check["combination"]


def clause(report: Report, check: Data) -> str:
    """Return a check's clause, without the name of the code where it is the model's own."""
    return check["clause"].removeprefix(f"{report.part('design')['code_title']}, ")


def worst(checks: list[Data]) -> list[Data]:
    """Return the check with the least ratio of each name, in the order in which the names first come."""
    names = dict.fromkeys(map(check_name, checks))
    return [min((c for c in checks if check_name(c) == name), key=lambda check: check["cdr"]) for name in names]


def layer_loads(report: Report) -> dict[str, dict[int, tuple[float, float]]]:
    """Return the unfactored load by each method: its name -> level -> (depth, Tmax)."""
    found: dict[str, dict[int, tuple[float, float]]] = {}
    for level in report.part("design").get("levels", ()):
        from msefe.design.records import METHOD_TITLES as titles

        for method, load in level["loads"].items():
            name = titles.get(method, capital(method)).removesuffix(" Method")
            found.setdefault(name, {})[level["level"]] = level["depth"], load
    for name, key in (("Slices", "tension_map"), ("Finite elements", "construction")):
        if levels := report.part(key).get("levels"):
            found[name] = {level["level"]: (level["depth"], level["t_max"]) for level in levels}
    return found
