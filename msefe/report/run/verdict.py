"""Whether a model passes, and what governs. `msefe run --strict` and the report's first lines both come from here."""

from collections.abc import Iterator

from msefe.analysis.registry import ANALYSES
from msefe.report.blocks import Verdict
from msefe.report.run.chapters import gathered
from msefe.report.run.context import Report
from msefe.report.run.names import capital, check_name, check_place, method_name
from msefe.report.text import factor, fixed
from msefe.runner import chosen_analyses


def verdict(report: Report) -> Verdict:
    """Return the verdict, with what fails ahead of what passes. A solver that stopped is no failure of the wall."""
    comparison, unfinished = report.part("comparison"), report.data["unfinished"]
    findings = [*comparison.get("findings", ()), *_collapse_place(report)]
    cases = (report, *report.cases)
    failures = [case.variant.marked(text) for case in cases for text in _failures(case)]
    unstable = any(map(_is_unstable, cases))
    reasons = [*findings, *failures] if unstable else [*failures, *findings]
    reasons += _least_ratio(cases)
    reasons += [f"The {ANALYSES[name].title} did not finish. That says nothing of the wall." for name in unfinished]
    started = {*report.data, *unfinished}  # an analysis that stopped on a fault has no results
    # The bounds check the other methods, and not the wall, so a run without them lacks no check.
    wanted = (ANALYSES[name] for name in chosen_analyses(report.model, None) if name not in started)
    if skipped := [analysis.title for analysis in wanted if not analysis.brackets]:
        has_factor = any(case.get("fs") is not None for case in (comparison, *comparison.get("cases", ())))
        unchecked = "" if has_factor else " Overall stability is not checked."
        reasons.append(f"Not run: {', '.join(skipped)}.{unchecked}")
    if unstable or failures:
        return Verdict("fails", "FAILS", reasons)
    if unfinished:
        return Verdict("open", "INCOMPLETE", reasons)
    if report.part("design") or comparison.get("passes"):
        all_checked = not skipped and comparison.get("passes")
        return Verdict("passes", "PASSES" if all_checked else "PASSES the checks that were made", reasons)
    return Verdict("open", "ANALYSED, but checked against no code", reasons)


def _is_unstable(report: Report) -> bool:
    """Return whether the section as a whole is not safe enough. The comparison's findings say why."""
    comparison = report.part("comparison")
    too_low = comparison.get("fs") is not None and (comparison["passes"] is False or comparison["fs"] < 1)
    return too_low or any(report.part(name).get("status") in ("collapsed", "no_equilibrium") for name in ANALYSES)


def _collapse_place(report: Report) -> Iterator[str]:
    construction = report.part("construction")
    if construction.get("status") != "collapsed":
        return
    near = ""
    if construction["place"]:
        x, y = (f"{fixed(value, 1)} {report.length}" for value in construction["place"])
        near = f", near x = {x}, y = {y}"
    yield f"The collapse is in the stage “{construction['stage']}”{near}."


def _failures(report: Report) -> list[str]:
    return [*_stability_failures(report), *gathered(report, "failures")]


def _stability_failures(report: Report) -> Iterator[str]:
    """Yield the code's checks of global and compound stability that fail, and a shallow mechanism that does."""
    for check in report.data.get("stability_checks") or ():
        if not check["passes"]:
            fs = f"{factor(check['fs'], check['required'])} by {method_name(check['method'])}"
            yield f"{capital(check['id'])} stability fails: the factor is {fs}, under {check['required']:g}."
    factors = report.part("comparison").get("factors", ())
    shallow = [one["local_fs"] for one in factors if one["can_govern"] and one["local_fs"] is not None]
    if shallow and min(shallow) < 1:
        yield f"A shallow mechanism fails: its factor is {factor(min(shallow))}."


def _least_ratio(cases: tuple[Report, ...]) -> Iterator[str]:
    checks = [(check, case) for case in cases for check in case.part("design").get("checks", ())]
    is_undermined = any(case.data.get("status") == "undermined" for case in cases)
    if checks and all(check["passes"] for check, _ in checks) and not is_undermined:
        least, case = min(checks, key=lambda pair: pair[0]["cdr"])
        name, place = check_name(least).lower(), check_place(case, least)
        at = (f" at {place}" if place else "") + (f" in {case.variant.spoken}" if case.variant else "")
        yield f"The hand checks pass; the least ratio is {factor(least['cdr'])}, for {name}{at}."
