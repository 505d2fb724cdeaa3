"""How the results were found, and on whose authority."""

from collections.abc import Iterator

from msefe.report.blocks import Block, Column, Paragraph, Table
from msefe.report.run.context import Report
from msefe.report.run.names import method_name

TITLE = "Methods and sources"

SLICES = {
    "swedish": ("Moments about a circle's centre, with no forces between slices.", "Fellenius (1936)"),
    "bishop": ("Moments about a circle's centre and each slice's vertical balance.", "Bishop (1955)"),
    "janbu": ("Balance of forces, with no shear between slices.", "Janbu (1973)"),
    "spencer": ("Balance of forces and moments, with parallel forces between slices.", "Spencer (1967)"),
    "morgenstern_price": ("Balance of forces and moments, with X = λ f(x) E.", "Morgenstern and Price (1965)"),
}
# Key of the results -> (name, what it does, source).
METHODS = {
    "tension_map": (
        "Tension needed",
        "The force along each layer that holds every trial surface at the target factor, found from the top down.",
        "FHWA-HIF-17-004",
    ),
    "construction": (
        "Construction",
        "Plane strain on six-node triangles, in effective stress. Elastic, perfectly plastic Mohr-Coulomb soil; layers "
        "that carry tension only, yield and pull out; joints that slide and open. No creep and no consolidation.",
        "Stiffness by Janbu (1963), where it is asked for",
    ),
    "limit": (
        "Limit analysis",
        "The state of collapse, solved directly as a cone programme with associated flow. A second factor allows for "
        "the soils' own dilation by reducing their strength (Davis B).",
        "Davis (1968); Tschuchnigg, Schweiger and Sloan (2015)",
    ),
    "phi_c": (
        "Phi-c reduction",
        "The strengths are divided by a growing multiplier, ΣMsf, and the path of equilibrium is followed to collapse.",
        "Brinkgreve and Bakker (1991); Griffiths and Lane (1999)",
    ),
}


def blocks(report: Report) -> Iterator[Block]:
    rows = []
    if design := report.part("design"):
        text = "The reinforced zone as a rigid block, and each level for its own load. Each check gives its clause."
        rows.append(("Hand checks", text, design["code_title"]))
    rows += [(method_name(name), *SLICES[name]) for name in report.part("slices") if name in SLICES]
    rows += [row for key, row in METHODS.items() if report.part(key)]
    yield Table("Methods used", [Column("Method"), Column("What it does"), Column("Source")], rows)
    if report.part("comparison"):
        active = report.model.slices.force_application == "active"
        yield Paragraph(
            "A factor of safety means the same in every method: it divides tanφ and c"
            + (", and leaves the layers' forces whole." if active else ", the bond and the layers' strength.")
            + " A ratio of the hand checks has the code's margins in it already, and is not a factor of safety."
        )
    yield Paragraph(
        f"Calculated by msefe {report.data['version']}. results.json holds the model and every figure, unrounded."
    )
