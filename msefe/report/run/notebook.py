"""Results in a notebook: the summary's tables, and the main figures."""

from dataclasses import replace

from msefe.report.blocks import Picture
from msefe.report.render.html import page
from msefe.report.run.context import Report
from msefe.report.run.document import chapter, every, paint_all
from msefe.results import RunResults

FIGURES = ("section", "slip-surfaces", "displacement", "mechanism", "plastic-shear")


def results_html(results: RunResults) -> str:
    """Return a piece of HTML whose styles reach no further than itself, and which needs no script."""
    report = Report.of(results)
    summary, *others = (chapter(report, name) for name in ("summary", "inputs", "slices", "construction", "safety"))
    figures = [picture for picture in every(Picture, others) if picture.name in FIGURES]
    document = [replace(summary, blocks=[*summary.blocks, *figures])]
    return page(report, document, paint_all(document), "notebook.html")
