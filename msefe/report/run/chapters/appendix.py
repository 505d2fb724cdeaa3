"""The working that the chapter of hand checks leaves out."""

from collections.abc import Iterator

from msefe.report.blocks import Block, Working
from msefe.report.run.chapters.design import governing_levels, level_working
from msefe.report.run.context import Report
from msefe.report.run.names import placed, worst

TITLE = "Appendix: further working"


def blocks(report: Report) -> Iterator[Block]:
    design = report.part("design")
    for level in design.get("levels", ()):
        if level["level"] not in governing_levels(design):
            yield level_working(report, level)
    yield Working(
        "Rules on dimensions", [], {placed(report, rule): rule for rule in worst(design.get("detailing", []))}
    )
