"""The factors of safety by finite elements, and their mechanisms."""

from collections.abc import Iterator
from functools import partial

from msefe.analysis.limit.records import MECHANISMS
from msefe.report.blocks import Block, Column, Data, Heading, Paragraph, Picture, tabulate
from msefe.report.figures import charts, mesh
from msefe.report.figures.surfaces import critical_surfaces
from msefe.report.run.chapters.construction import SHEET
from msefe.report.run.context import Report
from msefe.report.run.names import numbers, words
from msefe.report.text import factor, rounded

TITLE = "Safety by finite elements"
FINDINGS = {
    "no_mechanism": "No mechanism can bring the section down, so there is no factor of safety.",
    "no_equilibrium": "No strength of the soil would hold the section up, so there is no factor of safety.",
    "only_local": "Only shallow mechanisms were met, so there is no factor for a deep one.",
}
MODES = {"rupture": "Rupture", "pullout": "Pullout", "connection": "Failure of the connection"}


def blocks(report: Report) -> Iterator[Block]:
    frame = report.last_frame("limit") or report.last_frame("phi_c")
    if frame and not report.last_frame("construction"):
        yield Picture(
            "mesh", "The mesh. Its underside is fixed, and its ends are on rollers.", partial(mesh.mesh, report, frame)
        )
    if limit := report.part("limit"):
        yield Heading("Limit analysis")
        yield from limit_blocks(report, limit, "limit", report.part("slices"))
    if phi_c := report.part("phi_c"):
        yield Heading("Phi-c reduction")
        yield from _phi_c(report, phi_c)


def _no_factor(status: str) -> Paragraph:
    text = f"The solver stopped ({words(status)}) and gives no factor. That is no finding about the wall."
    return Paragraph(FINDINGS.get(status, text), alert=True)


def _described(report: Report, failure: Data) -> str:
    depth = f"{rounded(failure['depth'])} {report.length}"
    text = f"{words(failure['name'])}: {MECHANISMS[failure['name']]}. It reaches {depth} below the surface."
    for mode, name in MODES.items():
        if levels := [layer["level"] for layer in failure["layers"] if layer["mode"] == mode]:
            text += f" {name} at {numbers(levels)}."
    return text


def limit_blocks(report: Report, limit: Data, analysis: str, slices: Data) -> Iterator[Block]:
    """Yield a limit analysis, with the frames of `analysis` under the critical surfaces of `slices`."""
    if limit["fs"] is None:
        yield _no_factor(limit["status"])
    columns = [
        (Column("Factor, associated flow", ratio=True, decimals=3), "fs"),
        (Column("Error left by the mesh", decimals=3), "error"),
        (Column("Factor, the soils' own ψ", ratio=True, decimals=3), "fs_davis"),
        (Column("Shallow factor", ratio=True, decimals=3), "local_fs"),
        (Column("Elements"), "elements"),
    ]
    note = f"A mechanism less than {rounded(limit['min_depth'])} {report.length} deep (min_depth) counts as shallow."
    if len(limit["meshes"]) > 1:
        steps = (f"{factor(step['fs'], decimals=3)} on {step['elements']:,}" for step in limit["meshes"])
        note += f" As the mesh was refined, the factor went: {'; '.join(steps)} elements."
    if limit["fs"] is not None or limit["local_fs"] is not None:
        yield tabulate("Factors by limit analysis", [limit], columns, note=note, sheet=SHEET)
    name = "mechanism" if analysis == "limit" else f"{analysis}-mechanism"
    yield from _mechanisms(report, limit, analysis, name, "Limit analysis", slices)


def _mechanisms(report: Report, result: Data, analysis: str, name: str, method: str, slices: Data) -> Iterator[Block]:
    for key, which in (("failure", "mechanism"), ("local_failure", "shallow mechanism")):
        if result[key]:
            yield Paragraph(f"The {which} is {_described(report, result[key])}")
    if frame := report.last_frame(analysis):
        slips, fs = critical_surfaces(slices), result["fs"]
        heading = f"{method}: " + ("the last state reached" if fs is None else f"collapse at a factor of {factor(fs)}")
        caption = "Where the soil shears, and how it moves" + (
            ", under the slices' critical surfaces." if slips else "."
        )
        yield Picture(name, caption, partial(mesh.mechanism, report, frame, heading, slips))
    if frame := report.last_frame(f"{analysis}_local"):
        heading = f"{method}: a shallow mechanism at a factor of {factor(result['local_fs'])}"
        yield Picture(f"{name}-shallow", "The shallow mechanism.", partial(mesh.mechanism, report, frame, heading, []))


def _phi_c(report: Report, phi_c: Data) -> Iterator[Block]:
    if phi_c["fs"] is None:
        yield _no_factor(phi_c["status"])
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
    yield from _mechanisms(report, phi_c, "phi_c", "plastic-shear", "Phi-c reduction", report.part("slices"))
