"""The verdict and the methods side by side. The terminal prints this chapter."""

from collections.abc import Iterator
from functools import partial

from msefe.report.blocks import Block, Bullets, Column, Data, Picture, Table, tabulate
from msefe.report.figures import layers
from msefe.report.run import seismic_summary
from msefe.report.run.chapters.design import checks_table
from msefe.report.run.context import Report
from msefe.report.run.names import check_name, check_place, combination, layer_loads, words, worst
from msefe.report.run.verdict import verdict

TITLE = "Summary"


def blocks(report: Report) -> Iterator[Block]:
    yield verdict(report)
    comparison = report.part("comparison")
    if comparison.get("factors"):
        yield factors(comparison)
    if report.part("design"):
        yield from _code_ratios(report)
    if report.part("construction").get("status") == "converged":
        yield _movements(report)
    yield from seismic_summary.blocks(report)
    yield Bullets("Warnings", report.data["warnings"], alert=True)
    yield Bullets("Why the methods differ", [difference["text"] for difference in comparison.get("differences", ())])
    yield _layer_loads(report)
    if {"Slices", "Finite elements"} & set(layer_loads(report)):
        yield Picture("layer-loads", "Each layer's load by every method that applies.", partial(layers.loads, report))


def factors(comparison: Data, title: str = "Factors of safety") -> Table:
    def remark(found: Data) -> str | None:
        if found["status"] != "converged":
            return f"no factor: {words(found['status'])}"
        if found["method"] == comparison["governing"]:
            return "governs"
        return "" if found["can_govern"] else "reference"

    def of_governing(key: str) -> object:
        return lambda found: (
            comparison[key] if found["method"] == comparison["governing"] and comparison["required"] else ""
        )

    columns = [
        (Column("Method"), "label"),
        (Column("Factor", ratio=True), "fs"),
        (Column("Mechanism"), lambda found: words(found["mechanism"])),
        (Column("Shallow", ratio=True), "local_fs"),
        (Column("Remark"), remark),
        (Column("Needed", ratio=True), of_governing("required")),
        (Column("Result"), of_governing("passes")),
    ]
    return tabulate(title, comparison["factors"], columns, sheet="Summary")


def _code_ratios(report: Report) -> Iterator[Table]:
    design = report.part("design")
    columns = [
        (Column("Check"), check_name),
        (Column("Worst at"), lambda check: check_place(report, check)),
        (Column("Combination"), combination),
        (Column("Factor", ratio=True), "factor_of_safety"),
        (Column("Required", ratio=True), "required_factor"),
        (Column("Ratio", ratio=True), "cdr"),
        (Column("Result"), "passes"),
    ]
    unmet = worst([rule for rule in design["detailing"] if not rule["passes"]])
    note = "A ratio is resistance over demand, with the code's factors in both, and must reach 1."
    title, checks = f"Hand checks: {design['code_title']}", worst(design["checks"]) + unmet
    yield tabulate(title, checks, columns, note=note)
    yield checks_table(report, title, checks, note=note, sheet="Summary", page=False)


def _movements(report: Report) -> Table:
    built = report.part("construction")
    found = {
        "Face": built["face_displacement"],
        "Face, after construction": built["post_construction_displacement"],
        "Settlement": built["settlement"],
        "Settlement of the base": built["base"] and max(value for _, value in built["base"]["settlement"]),
        "Differential settlement": built["differential_settlement"],
    }
    columns, row = [Column(name, report.small) for name in found], list(map(report.in_small, found.values()))
    return Table("Largest movements, by finite elements", columns, [row], sheet="Summary").trimmed()


def _layer_loads(report: Report) -> Table:
    hand = {level["level"]: level for level in report.part("design").get("levels", ())}
    loads = layer_loads(report)
    depths = {level: depth for by_level in loads.values() for level, (depth, _) in by_level.items()}

    def load(name: str) -> object:
        return lambda n: loads.get(name, {}).get(n, (None, None))[1]

    columns = [
        (Column("Level"), lambda n: n),
        (Column("Depth", report.length, 2), depths.get),
        (Column("By hand, factored", report.force), lambda n: hand[n]["t_max"] if n in hand else None),
        (Column("By hand", report.force), lambda n: hand[n]["loads"].get(hand[n]["method"]) if n in hand else None),
        (Column("Slices", report.force), load("Slices")),
        (Column("Finite elements", report.force), load("Finite elements")),
    ]
    note = "Loads are unfactored, unless the column says otherwise."
    if "Slices" in loads:
        note += f" Slices give the load needed for a factor of {report.part('tension_map')['target_fs']:g} on the soil."
    return tabulate("Largest load in each layer", sorted(depths), columns, note=note)
