"""Whether a model passes, and what governs. `msefe run --strict` and the report's first lines both come from here."""

from collections.abc import Iterator

from msefe.report.blocks import Verdict
from msefe.report.run import seismic_summary
from msefe.report.run.context import Report
from msefe.report.run.names import (
    ANALYSES,
    capital,
    check_name,
    check_place,
    method_name,
    numbers,
    words,
    worst,
)
from msefe.report.text import factor, fixed
from msefe.runner import chosen_analyses


def verdict(report: Report) -> Verdict:
    """Return the verdict, with what fails ahead of what passes. A solver that stopped is no failure of the wall."""
    comparison, unfinished = report.part("comparison"), report.data["unfinished"]
    findings, falls = [*comparison.get("findings", ()), *_collapse_place(report)], _falls(report)
    failed = [*_stability(report), *_hand_checks(report), *_movements(report), *seismic_summary.failures(report)]
    reasons = [*findings, *failed] if falls else [*failed, *findings]
    reasons += _least_ratio(report)
    reasons += [f"The {ANALYSES[name]} did not finish. That says nothing of the wall." for name in unfinished]
    if skipped := [ANALYSES[name] for name in chosen_analyses(report.model, None) if name not in report.data]:
        unchecked = " Overall stability is not checked." if comparison.get("fs") is None else ""
        reasons.append(f"Not run: {', '.join(skipped)}.{unchecked}")
    if falls or failed:
        return Verdict("fails", "FAILS", reasons)
    if unfinished:
        return Verdict("open", "INCOMPLETE", reasons)
    if report.part("design") or comparison.get("passes"):
        whole = not skipped and comparison.get("passes")
        return Verdict("passes", "PASSES" if whole else "PASSES the checks that were made", reasons)
    return Verdict("open", "ANALYSED, but checked against no code", reasons)


def _falls(report: Report) -> bool:
    """Return whether the section as a whole is not safe enough. The comparison's findings say why."""
    comparison, statuses = report.part("comparison"), (report.part(name).get("status") for name in ANALYSES)
    too_low = comparison.get("fs") is not None and (comparison["passes"] is False or comparison["fs"] < 1)
    return too_low or any(status in ("collapsed", "no_equilibrium") for status in statuses)


def _collapse_place(report: Report) -> Iterator[str]:
    built = report.part("construction")
    if built.get("status") == "collapsed":
        place = (
            f"{axis} = {fixed(at, 1)} {report.length}" for axis, at in zip("xy", built["place"] or (), strict=False)
        )
        yield f"The collapse is in the stage “{built['stage']}”{', near ' * bool(built['place'])}{', '.join(place)}."


def _stability(report: Report) -> Iterator[str]:
    comparison = report.part("comparison")
    for check in report.data.get("stability_checks") or ():
        if not check["passes"]:
            fs = f"{factor(check['fs'], check['required'])} by {method_name(check['method'])}"
            yield f"{capital(check['id'])} stability fails: the factor is {fs}, under {check['required']:g}."
    shallow = [f["local_fs"] for f in comparison.get("factors", ()) if f["can_govern"] and f["local_fs"] is not None]
    if shallow and min(shallow) < 1:
        yield f"A shallow mechanism fails: its factor is {factor(min(shallow))}."


def _hand_checks(report: Report) -> Iterator[str]:
    design = report.part("design")
    for key in ("checks", "detailing"):
        failed = [check for check in design.get(key, ()) if not check["passes"]]
        for least in worst(failed):
            levels = [c["level"] for c in failed if check_name(c) == check_name(least) and c["level"] is not None]
            place = numbers(levels) if levels else check_place(report, least)
            name = f"{check_name(least)} fails" if key == "checks" else f"The rule on {words(least['id'])} is not met"
            ratio = "the least ratio" if len(levels) > 1 else "the ratio"
            yield f"{name}{place and f' at {place}'}: {ratio} is {factor(least['cdr'])}."


def _movements(report: Report) -> Iterator[str]:
    for check in report.part("construction").get("movement_checks", ()):
        if check["exceeded"]:
            value, limit = report.movement(check["value"]), report.movement(check["limit"])
            yield f"{capital(check['id'])} is {value}, over its limit of {limit}."


def _least_ratio(report: Report) -> Iterator[str]:
    checks = report.part("design").get("checks")
    if checks and all(check["passes"] for check in checks):
        least = min(checks, key=lambda check: check["cdr"])
        name, place = check_name(least).lower(), check_place(report, least)
        yield f"The hand checks pass; the least ratio is {factor(least['cdr'])}, for {name}{place and f' at {place}'}."
