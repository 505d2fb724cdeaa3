"""The verdict and the methods side by side. The terminal prints this chapter."""

from collections.abc import Iterator
from functools import partial

from msefe.report.blocks import Block, Bullets, Column, Data, Picture, Table, tabulate
from msefe.report.figures import layers
from msefe.report.run.chapters import gathered
from msefe.report.run.context import Report
from msefe.report.run.names import layer_loads, words
from msefe.report.run.verdict import verdict

TITLE = "Summary"


def blocks(report: Report) -> Iterator[Block]:
    """Yield the verdict, the factors of safety, each analysis's own summary, the warnings and the layers' loads."""
    yield verdict(report)
    comparison = report.part("comparison")
    if comparison.get("factors"):
        yield _factors(comparison)
    yield from gathered(report, "summary")
    yield Bullets("Warnings", report.data["warnings"], alert=True)
    yield Bullets("Why the methods differ", [difference["text"] for difference in comparison.get("differences", ())])
    yield _layer_loads(report)
    if {"Slices", "Finite elements"} & set(layer_loads(report)):
        yield Picture("layer-loads", "Each layer's load by every method that applies.", partial(layers.loads, report))


def _factors(comparison: Data) -> Table:
    def remark(found: Data) -> str | None:
        if found["status"] != "converged":
            return f"no factor: {words(found['status'])}"
        if found["method"] == comparison["governing"]:
            return "governs"
        return "" if found["can_govern"] else "reference"

    def of_governing(key: str) -> object:
        """Return the cells of a column that is filled only in the governing row, and only if a code applies."""
        in_row = comparison["governing"] if comparison["required"] else None
        return lambda found: comparison[key] if found["method"] == in_row else ""

    columns = [
        (Column("Method"), "label"),
        (Column("Factor", ratio=True), "fs"),
        (Column("Mechanism"), lambda found: words(found["mechanism"])),
        (Column("Shallow", ratio=True), "local_fs"),
        (Column("Remark"), remark),
        (Column("Needed", ratio=True), of_governing("required")),
        (Column("Result"), of_governing("passes")),
    ]
    return tabulate("Factors of safety", comparison["factors"], columns, sheet="Summary")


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
