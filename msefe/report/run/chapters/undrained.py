"""The undrained case: its strengths, its factors and its mechanisms, without shaking and with it."""

from collections.abc import Iterator

from msefe.analysis.variant import Variant
from msefe.model.units import STRESS, STRESS_GRADIENT
from msefe.report.blocks import Block, Column, Heading, Paragraph, Table, tabulate
from msefe.report.run.cases import labelled, stability
from msefe.report.run.chapters import seismic
from msefe.report.run.context import Report

TITLE = SHEET = "Undrained case"


def blocks(report: Report) -> Iterator[Block]:
    """Yield the undrained strengths, and what each analysis gives on them."""
    case = _case(report)
    yield Paragraph(
        "Clay that is loaded faster than it drains holds by its undrained strength cu, on total stress. "
        "The chapters above are drained, but for the hand checks, which take the lesser of the two strengths."
    )
    yield _strengths(case)
    yield from labelled(case, stability(case), "undrained", SHEET)
    if case.part("seismic"):
        yield Heading("Undrained, in the earthquake")
        yield from labelled(case, seismic.repeated(case), "undrained", SHEET)


def summary(report: Report) -> Iterator[Block]:
    """Yield the earthquake on the undrained strengths. The comparison brings the static factors to the summary."""
    case = _case(report)
    if case.part("seismic"):
        for block in labelled(case, seismic.summary(case), "undrained", "Summary"):
            yield Paragraph(case.variant.marked(block.text)) if isinstance(block, Paragraph) else block


def _case(report: Report) -> Report:
    return next(case for case in report.cases if case.variant == Variant(undrained=True))


def _strengths(case: Report) -> Table:
    soils, stress, gradient = case.model.soils, case.size(STRESS), case.size(STRESS_GRADIENT)
    columns = [
        (Column("Soil"), str),
        (Column("cu at its top", case.stress), lambda name: (soils[name].undrained_strength or 0.0) / stress),
        (Column("Rise with depth", case.unit(STRESS_GRADIENT)), lambda name: soils[name].undrained_gradient / gradient),
    ]
    return tabulate("Undrained strengths", case.data["soils"], columns, sheet=SHEET)
