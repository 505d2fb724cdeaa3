"""Phi-c reduction: its factor of safety, its curve and its mechanisms."""

from collections.abc import Iterator
from functools import partial

from msefe.report.blocks import Block, Column, Picture, tabulate
from msefe.report.figures import charts
from msefe.report.run.context import Report
from msefe.report.run.elements import SHEET, mechanisms, mesh_if_first, no_factor

TITLE = "Phi-c reduction"


def blocks(report: Report) -> Iterator[Block]:
    """Yield the factor, the curve of the multiplier, and the mechanisms."""
    phi_c = report.part("phi_c")
    yield from mesh_if_first(report, "phi_c")
    if phi_c["fs"] is None:
        yield no_factor(phi_c["status"])
    columns = [
        (Column("Factor", ratio=True, decimals=3), "fs"),
        (Column("Shallow factor", ratio=True, decimals=3), "local_fs"),
        (Column("Elements"), "elements"),
    ]
    if phi_c["fs"] is not None or phi_c["local_fs"] is not None:
        yield tabulate("Factor by phi-c reduction", [phi_c], columns, sheet=SHEET)
    if phi_c["curve"]:
        caption = "The multiplier that divides the strengths. Where the curve turns level, a mechanism has formed."
        yield Picture("phi-c-curve", caption, partial(charts.reduction_curve, report, phi_c))
        curve = [
            (Column("Displacement", report.small), lambda p: report.in_small(p[0])),
            (Column("ΣMsf", decimals=3), 1),
        ]
        yield tabulate("ΣMsf against displacement", phi_c["curve"], curve, sheet=SHEET, page=False)
    yield from mechanisms(report, phi_c, "phi_c", "phi_c", "plastic-shear", report.part("slices"))
