"""The earthquake in the verdict and in the summary, which the terminal prints."""

from collections.abc import Iterator

from msefe.report.blocks import Block, Column, Data, Paragraph, Table, tabulate
from msefe.report.run.context import Report
from msefe.report.run.names import capital, method_name, words
from msefe.report.text import factor, fixed

SHEET = "Earthquake"
# The slice methods that err low count only where no other ran.
ROUGH = ("swedish", "janbu")
STATUSES = {"unstable": "unstable without shaking", "never_yields": "never yields", "only_local": "no deep mechanism"}


def method_title(method: str) -> str:
    return "Base sliding" if method == "sliding" else method_name(method)


def rule_title(rule: str) -> str:
    from msefe.design.seismic.rules import TITLES

    return TITLES[rule]


def slip_source(slip: Data) -> str:
    titles = {estimate["method"]: estimate["title"] for estimate in slip["estimates"]}
    return titles.get(slip["method"], "Newmark's block on the record")


def _factors(results: Data) -> Data:
    """Return the slice methods' results and the limit analysis's, by method."""
    return (results.get("slices") or {}) | ({"limit": results["limit"]} if results.get("limit") else {})


def failures(report: Report) -> Iterator[str]:
    """Yield what fails in the earthquake, but for the hand checks, which stand with the static ones."""
    shaken = report.part("seismic")
    if not shaken:
        return
    failed = [check for check in shaken["stability_checks"] if not check["passes"]]
    for check in failed:
        fs = f"{factor(check['fs'], check['required'])} by {method_name(check['method'])}"
        name = f"{capital(check['id'])} stability"
        yield f"{name} fails in the earthquake: the factor is {fs}, under {check['required']:g}."
    found = {name: result["fs"] for name, result in _factors(shaken).items() if result["fs"] is not None}
    counted = {name: fs for name, fs in found.items() if name not in ROUGH} or found
    required = report.model.seismic.global_factor if report.model.seismic and report.model.wall else 1.0
    name = min(counted, key=counted.__getitem__, default="")
    if name and counted[name] < min([required, *(check["fs"] for check in failed)]):
        fs = f"{factor(counted[name], required)} ({method_name(name)})"
        yield f"In the earthquake the least factor of safety is {fs}, under {required:g}."
    if (shaken["limit"] or {}).get("status") == "no_equilibrium":
        yield "In the earthquake, the limit analysis finds that no strength of the soil would hold it up."
    if (shaken["construction"] or {}).get("status") == "collapsed":
        yield "Under kh, the finite element model of the finished section finds no equilibrium."
    if (slip := shaken["slip"]) and slip["passes"] is False:
        moved, tolerable = report.movement(slip["displacement"]), report.movement(slip["tolerable"])
        yield f"The earthquake's slip is {moved}, over the {tolerable} that is tolerable."


def blocks(report: Report) -> Iterator[Block]:
    shaken = report.part("seismic")
    if not shaken:
        return
    yield Paragraph(headline(report))
    yield side_by_side(report, "Summary")


def headline(report: Report) -> str:
    shaken = report.part("seismic")
    kv = f" and kv = {fixed(shaken['kv'], 3)}" if shaken["kv"] else ""
    source = "as given" if shaken["rule"] == "given" else f"by {rule_title(shaken['rule'])}"
    text = f"Earthquake: kh = {fixed(shaken['kh'], 3)}{kv}, {source}."
    if shaken["yield_coefficient"] is not None:
        method = method_title(shaken["yield_method"])
        text += f" The yield coefficient is {fixed(shaken['yield_coefficient'], 3)} ({method})."
    if slip := shaken["slip"]:
        moved = f"is about {report.movement(slip['displacement'])}" if slip["displacement"] else "is nil"
        text += f" The permanent slip {moved} ({slip_source(slip)})."
    if (built := shaken["construction"]) and built["status"] == "converged":
        text += f" In the finite elements, kh moves the face a further {report.movement(built['face_displacement'])}."
    return text


def side_by_side(report: Report, sheet: str) -> Table:
    """Return each method's factor without shaking and with it, and its yield coefficient."""
    shaken = report.part("seismic")
    static, factors = _factors(report.data), _factors(shaken)
    yields = {found["method"]: found for found in shaken["yields"]}

    def remark(method: str) -> str | None:
        found, result = yields.get(method), factors.get(method)
        if result and result["fs"] is None:
            return f"no factor: {words(result['status'])}"
        if found and found["status"] != "converged":
            return STATUSES.get(found["status"], words(found["status"]))
        if method == shaken["yield_method"]:
            return "governs"
        return "for reference" if found and not found["can_govern"] else ""

    columns = [
        (Column("Method"), method_title),
        (Column("Static", ratio=True), lambda method: static.get(method, {}).get("fs")),
        (Column("Under kh", ratio=True), lambda method: factors.get(method, {}).get("fs")),
        (Column("Shallow", ratio=True), lambda method: factors.get(method, {}).get("local_fs")),
        (Column("Yields at", decimals=3), lambda method: yields.get(method, {}).get("kh")),
        (Column("Mechanism"), lambda method: words(yields.get(method, {}).get("mechanism"))),
        (Column("Remark"), remark),
    ]
    note = "The shallow factor is under kh. The mechanism is the one that yields first." if factors else ""
    return tabulate("Stability in the earthquake", dict.fromkeys([*yields, *factors]), columns, note=note, sheet=sheet)
